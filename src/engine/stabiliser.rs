//! Keeps the master LP's last few optima, and picks a point between them to separate, as in in-out separation.
//!
//! A cut that is made for one vertex gets arbitrary coefficients on the columns at their bounds, so the next optimum
//! just moves to those columns. A cut for a mix of recent optima takes all of their columns into account, which stops
//! this zigzag.

use std::collections::VecDeque;

use crate::cut::{Point, Polyhedron};
use crate::model::PerCol;
use crate::work::Meter;

/// How many earlier optima the mix holds, and their weight in it.
const LENGTH: usize = 12;
const WEIGHT: f64 = 0.85;

#[derive(Debug, Default)]
pub struct Stabiliser(VecDeque<PerCol<f64>>);

impl Stabiliser {
    /// With it even the first optimum has a mix, which is itself. That opens it to the separators' rough methods.
    pub fn starting_at(x: &PerCol<f64>) -> Self {
        Self([x.clone()].into())
    }

    /// The mix of the optimum `x` with those before it, if there are any.
    pub fn mix(&mut self, p: &Polyhedron, x: &PerCol<f64>, meter: &mut Meter) -> Option<Point> {
        let stabilised = (!self.0.is_empty()).then(|| {
            let mut mix: PerCol<f64> = x.iter().map(|value| (1.0 - WEIGHT) * value).collect();
            let share = WEIGHT / self.0.len() as f64;
            for earlier in &self.0 {
                mix.iter_mut().zip(earlier).for_each(|(value, earlier)| *value += share * earlier);
            }
            let point = Point::new(p, mix);
            meter.charge_entries(12 * x.len() + 4 * point.interior_rows().nonzeros());
            point
        });
        self.0.push_front(x.clone());
        self.0.truncate(LENGTH);
        stabilised
    }
}
