//! The dual simplex method, with exact steepest edges (Forrest and Goldfarb, 1992) and a bound-flipping ratio test
//! (Koberstein, 2005).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tableau::Pivot;
use super::{Breakpoints, DenseLp, LEAST_PIVOT, Step};
use crate::lp::BasisStatus;

/// Harris's ratio test lets a reduced cost get this much of the wrong sign, for the sake of a larger pivot.
const HARRIS: f64 = 1e-9;

/// The step is cut short rather than take a pivot below this share of one that it has passed.
const STABLE_SHARE: f64 = 0.05;

impl DenseLp {
    /// Flips bounds, or else shifts costs, until the basis is dual feasible. Then moves each cost by about the share
    /// `perturbation`, so that no two breakpoints tie.
    pub(super) fn prepare_dual(&mut self, perturbation: f64) {
        let tableau = &mut self.tableau;
        self.breakpoints.free.clear();
        self.breakpoints.candidates.resize(tableau.variables.len(), 0);
        for at in 0..tableau.variables.len() {
            let variable = &tableau.variables[at];
            let shift = perturbation * (1.0 + variable.cost.abs()) * (1.0 + self.random.f64());
            self.breakpoints.free.extend((variable.status == BasisStatus::Zero).then_some(at));
            if tableau.gain(at) > shift && (variable.bounds.upper - variable.bounds.lower).is_finite() {
                tableau.flip(at);
            }
            let direction = tableau.directions[at];
            tableau.reduced_costs[at] = direction * ((direction * tableau.reduced_costs[at]).max(0.0) + shift);
        }
        tableau.cost.sparse += 8 * tableau.variables.len();
    }

    pub(super) fn dual_step(&mut self) -> Step {
        let Some(leaving) = self.steepest_infeasibility() else { return Step::Done };
        self.compute_row(leaving);
        let variable = &self.tableau.variables[leaving];
        let shortfall = variable.shortfall();
        let Some(entering) = self.ratio_test(shortfall.signum(), shortfall.abs() - variable.tolerance) else {
            return Step::Blocked;
        };
        let side = if shortfall > 0.0 { BasisStatus::Lower } else { BasisStatus::Upper };
        Step::after(self.tableau.pivot(Pivot { entering, leaving, side, flips: &self.breakpoints.passed }))
    }

    fn steepest_infeasibility(&self) -> Option<usize> {
        let tableau = &self.tableau;
        let mut best = (0.0, None);
        let mut offer = |at: usize| {
            let variable = &tableau.variables[at];
            let square = variable.shortfall().powi(2);
            if square > best.0 * variable.weight {
                best = (square / variable.weight, Some(at));
            }
        };
        tableau.basic_columns.iter().copied().for_each(&mut offer);
        (tableau.columns..tableau.variables.len()).for_each(offer);
        best.1
    }

    /// The entering variable, for a leaving one that must move with this `sign`. The dual objective rises with `slope`,
    /// less at each breakpoint, and the variables whose breakpoints the step passes will flip.
    fn ratio_test(&mut self, sign: f64, mut slope: f64) -> Option<usize> {
        let (tableau, Breakpoints { free, candidates, ahead, passed }) = (&mut self.tableau, &mut self.breakpoints);
        free.retain(|&at| !tableau.variables[at].is_basic());
        free.iter().for_each(|&at| tableau.directions[at] = (sign * tableau.row[at]).signum());
        let mut count = 0;
        for (at, (alpha, direction)) in tableau.row.iter().zip(&tableau.directions).enumerate() {
            candidates[count] = at;
            count += usize::from(sign * alpha * direction > LEAST_PIVOT);
        }
        tableau.cost.sparse += tableau.row.len() + 4 * count;

        let pivot = |at: usize| tableau.row[at].abs();
        let room = |at: usize| (tableau.directions[at] * tableau.reduced_costs[at]).max(0.0) + 0.0;
        let descent = |at: usize| pivot(at) * (tableau.variables[at].bounds.upper - tableau.variables[at].bounds.lower);
        // No step passes a breakpoint that takes the whole slope.
        let mut longest = f64::INFINITY;
        ahead.clear();
        for &at in &candidates[..count] {
            if room(at) <= longest * pivot(at) {
                ahead.push(Reverse(((room(at) / pivot(at)).to_bits(), at)));
                if descent(at) >= slope {
                    longest = longest.min((room(at) + HARRIS) / pivot(at));
                }
            }
        }
        ahead.retain(|breakpoint| f64::from_bits(breakpoint.0.0) <= longest);
        let mut heap = BinaryHeap::from(std::mem::take(ahead));
        let (mut entering, heaped) = (None, heap.len());
        passed.clear();
        while let Some(Reverse((_, at))) = heap.pop().filter(|step| f64::from_bits(step.0.0) <= longest) {
            if entering.is_none() && descent(at) < slope {
                slope -= descent(at);
                passed.push(at);
            } else {
                longest = longest.min((room(at) + HARRIS) / pivot(at));
                entering = entering.filter(|&best| pivot(best) >= pivot(at)).or(Some(at));
            }
        }
        *ahead = heap.into_vec();

        let stable = STABLE_SHARE * passed.iter().map(|&at| pivot(at)).fold(0.0, f64::max);
        let mut entering = entering?;
        while pivot(entering) < stable {
            entering = passed.pop()?;
        }
        tableau.reduced_costs[entering] = tableau.directions[entering] * room(entering);
        tableau.cost.sparse += 10 * heaped + 50 * passed.len();
        Some(entering)
    }
}
