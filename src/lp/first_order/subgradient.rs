//! Subgradient steps towards good multipliers for a Lagrangian relaxation of rows.
//!
//! Each step has Polyak's length for a bound to aim at, along a running mean of the rows' violations (Camerini, Fratta and
//! Maffioli, 1975).

use crate::model::Bounds;
use crate::work::Meter;

/// Polyak's step begins at this share of its full length, and shrinks by this factor with each fifth of the steps that fails.
const FIRST_LENGTH: f64 = 0.4;
const SHRINKAGE: f64 = 0.6;

/// The weight of the latest violation in the direction, which keeps that from zigzagging.
const DEFLECTION: f64 = 0.4;

/// The steps of a round that has no better aim than a guess.
const ROUND_STEPS: usize = 40;

/// What is left of a problem once its rows are priced into the objective.
pub trait Subproblem {
    /// Minimises (c − yA) x, and writes Ax. Returns the bound that the multipliers y prove, with their [`priced_sides`].
    fn minimise(&mut self, duals: &[f64], activities: &mut [f64], meter: &mut Meter) -> f64;
}

/// The sum of each multiplier times the side that it prices.
pub fn priced_sides(sides: &[Bounds], duals: &[f64]) -> f64 {
    sides.iter().zip(duals).filter(|it| *it.1 != 0.0).map(|(&sides, &dual)| dual * priced_side(sides, dual)).sum()
}

fn priced_side(sides: Bounds, dual: f64) -> f64 {
    if dual > 0.0 { sides.lower } else { sides.upper }
}

/// The relaxed rows, with their best multipliers so far.
pub struct Subgradient {
    pub sides: Vec<Bounds>,
    /// For each row, a cost over the square of an activity. The multiplier of a row with zero stays at its start.
    pub scales: Vec<f64>,
    pub duals: Vec<f64>,
    /// It takes so many steps for each that it is asked for.
    pub patience: usize,
}

impl Subgradient {
    /// Takes up to so many `steps` towards the bound `aim`, and stops beyond `enough`. Returns the first bound and the best.
    pub fn ascend(
        &mut self,
        problem: &mut impl Subproblem,
        steps: usize,
        aim: impl Fn(f64) -> f64,
        enough: f64,
        meter: &mut Meter,
    ) -> [f64; 2] {
        let steps = steps * self.patience;
        let project = |dual: f64, sides: Bounds| if priced_side(sides, dual).is_finite() { dual } else { 0.0 };
        let mut duals: Vec<f64> =
            self.duals.iter().zip(&self.sides).map(|(&dual, &sides)| project(dual, sides)).collect();
        let (mut violations, mut direction) = (vec![0.0; duals.len()], vec![0.0; duals.len()]);
        let (mut first, mut best) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        let (mut length, mut failures) = (FIRST_LENGTH, 0);
        for step in 0..steps {
            let bound = problem.minimise(&duals, &mut violations, meter);
            meter.charge_entries(4 * duals.len());
            first = if step == 0 { bound } else { first };
            failures += 1;
            if bound > best {
                (best, failures) = (bound, 0);
                self.duals.clone_from(&duals);
            } else if 5 * failures >= steps {
                (length, failures) = (SHRINKAGE * length, 0);
            }
            for ((activity, &sides), &dual) in violations.iter_mut().zip(&self.sides).zip(&duals) {
                let side =
                    if dual == 0.0 { activity.min(sides.upper).max(sides.lower) } else { priced_side(sides, dual) };
                *activity = side - *activity;
            }
            let latest = if step == 0 { 1.0 } else { DEFLECTION };
            direction.iter_mut().zip(&violations).for_each(|(old, new)| *old += latest * (new - *old));
            // A direction in which the violations cancel must not make the step long.
            let norm = self.norm(&direction).max(0.5 * DEFLECTION * self.norm(&violations));
            let factor = length * (aim(first) - best) / norm;
            if best > enough || !(factor > 0.0 && factor.is_finite()) || meter.stop().is_raised() {
                break;
            }
            for (((dual, &sides), scale), by) in duals.iter_mut().zip(&self.sides).zip(&self.scales).zip(&direction) {
                *dual = project(*dual + factor * scale * by, sides);
            }
        }
        [first, best]
    }

    /// A round of steps that aims to add `rise` to the bound, which it returns. It adapts `rise` to what it has reached.
    pub fn climb(&mut self, problem: &mut impl Subproblem, rise: &mut f64, meter: &mut Meter) -> f64 {
        let [first, best] = self.ascend(problem, ROUND_STEPS, |first| first + *rise, f64::INFINITY, meter);
        *rise *= match (best - first) / *rise {
            reached if reached >= 2.0 / 3.0 => 2.0,
            reached if reached >= 1.0 / 3.0 => 1.0,
            _ => 0.5,
        };
        best
    }

    fn norm(&self, direction: &[f64]) -> f64 {
        self.scales.iter().zip(direction).map(|(scale, by)| scale * by * by).sum()
    }
}
