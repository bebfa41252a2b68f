//! The primal simplex method, with Devex pricing (Harris, 1973). It restores optimality after columns are added, and
//! after the dual method's cost perturbation is removed.

use super::tableau::Pivot;
use super::{DenseLp, LEAST_PIVOT, Step};
use crate::lp::BasisStatus;

/// The share of its tolerance by which a variable may pass a bound, for the sake of a larger pivot.
const HARRIS_SHARE: f64 = 0.1;

impl DenseLp {
    /// `weights` are Devex's, one for each variable.
    pub(super) fn primal_step(&mut self, weights: &mut [f64]) -> Step {
        let improving = (0..weights.len()).filter(|&at| self.is_improving(at));
        let steepness = improving.map(|at| (self.tableau.gain(at).powi(2) / weights[at], at));
        let Some((_, entering)) = steepness.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Step::Done };
        let tableau = &mut self.tableau;
        let sign = -tableau.reduced_costs[entering].signum();
        let changes: Vec<_> = tableau.column(entering).map(|(basic, change)| (basic, sign * change)).collect();
        tableau.cost.sparse += 4 * weights.len() + 10 * changes.len();

        let reach = |&(basic, change): &(usize, f64), share: f64| {
            let variable = &tableau.variables[basic];
            let room = if change > 0.0 {
                variable.bounds.upper - variable.value
            } else {
                variable.value - variable.bounds.lower
            };
            // A variable that is past its bound still gets its share. Otherwise it would force its pivot, however small.
            (room.max(0.0) + share * variable.tolerance) / change.abs()
        };
        let blocking = || changes.iter().filter(|change| change.1.abs() > LEAST_PIVOT);
        let longest = blocking().map(|change| reach(change, HARRIS_SHARE)).fold(f64::INFINITY, f64::min);
        let range = tableau.variables[entering].bounds.upper - tableau.variables[entering].bounds.lower;
        if range.is_finite() && range <= longest {
            tableau.flip(entering);
            changes.iter().for_each(|&(basic, change)| tableau.variables[basic].value += range * change);
            return Step::Made;
        }
        let reached = blocking().filter(|change| longest.is_finite() && reach(change, 0.0) <= longest);
        let Some(&(leaving, change)) = reached.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            return Step::Blocked;
        };

        self.compute_row(leaving);
        let weight = weights[entering] / (change * change);
        weights.iter_mut().zip(&self.tableau.row).for_each(|(own, alpha)| *own = own.max(alpha * alpha * weight));
        weights[leaving] = weight.max(1.0);
        let side = if change > 0.0 { BasisStatus::Upper } else { BasisStatus::Lower };
        let has_pivot = self.tableau.row[entering] != 0.0;
        Step::after(has_pivot && self.tableau.pivot(Pivot { entering, leaving, side, flips: &[] }))
    }
}
