//! The master LP's last few optima, and a point between them to separate.
//!
//! A cut that is best for one vertex is lifted blindly to the columns at their bounds, and the next optimum just
//! moves to those. A cut for a mix of recent optima is made for all their columns at once, which ends the zigzag.

use std::collections::VecDeque;

use crate::cut::{Point, Polyhedron};
use crate::lp::Optimum;
use crate::model::PerCol;
use crate::work::Meter;

#[derive(Debug, Default)]
pub struct Trail(VecDeque<(f64, PerCol<f64>)>);

impl Trail {
    /// The mix of `optimum` with those before it, if any is near enough beside the bound's whole `rise`.
    pub fn blend(&mut self, p: &Polyhedron, optimum: &Optimum, rise: f64, meter: &mut Meter) -> Option<Point> {
        self.0.retain(|&(objective, _)| {
            optimum.objective - objective <= crate::knob("BNEAR", 0.2) * rise + 1e-9 * objective.abs()
        });
        let weight = crate::knob("BW", 0.6);
        let blend = (!self.0.is_empty() && weight > 0.0).then(|| {
            let mut x: PerCol<f64> = optimum.x.iter().map(|value| (1.0 - weight) * value).collect();
            let share = weight / self.0.len() as f64;
            for (_, earlier) in &self.0 {
                x.iter_mut().zip(earlier).for_each(|(value, earlier)| *value += share * earlier);
            }
            let point = Point::new(p, x);
            meter.charge_entries(12 * optimum.x.len() + 4 * point.interior_rows().nonzeros());
            point
        });
        self.0.push_front((optimum.objective, optimum.x.clone()));
        self.0.truncate(crate::knob("BK", 6.0) as usize);
        blend
    }
}
