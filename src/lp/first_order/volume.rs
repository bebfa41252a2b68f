//! The volume algorithm (Barahona and Anbil, 2000): good multipliers for a Lagrangian relaxation of rows.
//!
//! It steps from the best multipliers so far, along the rows' violation at a running mean of the subproblem's solutions.

use crate::model::{Bounds, PerRow};
use crate::work::Meter;

/// The first step moves a multiplier by this share of its scale, for each unit of violation.
const FIRST_LENGTH: f64 = 1e-3;

/// A step aims at a rise of the bound. That grows with each success, and shrinks after so many failures in a row.
const GROWTH: f64 = 1.1;
const SHRINKAGE: f64 = 0.66;
const PATIENCE: usize = 5;

/// The ascent ends once a step aims at less than this share of the whole rise, or after so many steps.
const PRECISION: f64 = 1e-5;
const MAX_STEPS: usize = 1000;

/// The least and the most weight of the latest solution in the mean.
const WEIGHTS: [f64; 2] = [0.01, 0.1];

/// What is left of a problem once its rows are priced into the objective.
pub trait Subproblem {
    /// Minimises (c − yA) x, and returns cx and Ax.
    fn minimise(&mut self, duals: &PerRow<f64>, meter: &mut Meter) -> (f64, PerRow<f64>);
}

/// Multipliers, with the bound that they prove and the subproblem's Ax under them.
struct Iterate {
    duals: PerRow<f64>,
    bound: f64,
    activities: PerRow<f64>,
}

/// The relaxed rows.
pub struct Volume<'a> {
    pub sides: &'a PerRow<Bounds>,
    /// For each row, a cost over the square of an activity. The multiplier of a row with zero stays at its start.
    pub scales: PerRow<f64>,
}

impl Volume<'_> {
    /// Multipliers with a clearly better bound than `start`, if it finds any.
    pub fn ascend(&self, problem: &mut impl Subproblem, start: &PerRow<f64>, meter: &mut Meter) -> Option<PerRow<f64>> {
        let mut best = self.evaluate(problem, start.iter().copied(), meter);
        let (first_bound, mut mean) = (best.bound, best.activities.clone());
        let violation = self.violation(&best.duals, &mean);
        let first_rise = FIRST_LENGTH * self.product(&violation, &violation);
        let (mut rise, mut failures) = (first_rise, 0);
        for _ in 0..MAX_STEPS {
            let direction = self.violation(&best.duals, &mean);
            let length = rise / self.product(&direction, &direction);
            if meter.is_out() || !length.is_finite() || rise <= PRECISION * first_rise.max(best.bound - first_bound) {
                break;
            }
            let moved = |(row, dual): (_, &f64)| dual + length * self.scales[row] * direction[row];
            let trial = self.evaluate(problem, best.duals.iter_enumerated().map(moved), meter);
            let weight = self.weight(&direction, &self.violation(&best.duals, &trial.activities));
            mean.iter_mut().zip(&trial.activities).for_each(|(mean, latest)| *mean += weight * (latest - *mean));
            if trial.bound > best.bound {
                (best, rise, failures) = (trial, GROWTH * rise, 0);
            } else if failures + 1 == PATIENCE {
                (rise, failures) = (SHRINKAGE * rise, 0);
            } else {
                failures += 1;
            }
        }
        log::debug!("the Lagrangian bound rose from {first_bound} to {} in {:.3} work", best.bound, meter.spent());
        (best.bound > first_bound + first_rise).then_some(best.duals)
    }

    /// A multiplier that has the sign of a side which its row lacks counts as zero.
    fn evaluate(&self, problem: &mut impl Subproblem, duals: impl Iterator<Item = f64>, meter: &mut Meter) -> Iterate {
        let project = |(dual, &sides)| if priced_side(sides, dual).is_finite() { dual } else { 0.0 };
        let duals: PerRow<f64> = duals.zip(self.sides).map(project).collect();
        let (cost, activities) = problem.minimise(&duals, meter);
        let penalty: f64 = duals.iter().zip(&self.violation(&duals, &activities)).map(|(dual, by)| dual * by).sum();
        meter.charge_entries(10 * duals.len());
        Iterate { duals, bound: cost + penalty, activities }
    }

    /// For each row, the side that its multiplier prices less its activity. Without a multiplier, the side that it misses.
    fn violation(&self, duals: &PerRow<f64>, activities: &PerRow<f64>) -> PerRow<f64> {
        let of = |((&sides, &dual), &activity): ((&Bounds, &f64), &f64)| {
            let side = if dual == 0.0 { activity.min(sides.upper).max(sides.lower) } else { priced_side(sides, dual) };
            side - activity
        };
        self.sides.iter().zip(duals).zip(activities).map(of).collect()
    }

    /// The weight of the `latest` violation that leaves the least in the mean.
    fn weight(&self, mean: &PerRow<f64>, latest: &PerRow<f64>) -> f64 {
        let (old, cross, new) = (self.product(mean, mean), self.product(mean, latest), self.product(latest, latest));
        let (best, [least, most]) = ((old - cross) / (old - 2.0 * cross + new), WEIGHTS);
        if best.is_nan() { most } else { best.clamp(least, most) }
    }

    fn product(&self, a: &PerRow<f64>, b: &PerRow<f64>) -> f64 {
        self.scales.iter().zip(a).zip(b).map(|((scale, a), b)| scale * a * b).sum()
    }
}

fn priced_side(sides: Bounds, dual: f64) -> f64 {
    if dual > 0.0 { sides.lower } else { sides.upper }
}
