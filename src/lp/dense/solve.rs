//! One solve of the dense method: invert the basis, run the dual or the primal simplex method as needed, and check the
//! optimum.

use super::matrix::Layout;
use super::tableau::{Pivot, Variable};
use super::{DenseLp, LEAST_PIVOT, Step};
use crate::lp::{BasisStatus, LpStatus, Tuning};
use crate::work::Meter;

/// A solve is given up after this many phases, or in one after this many steps for each variable.
const MAX_PHASES: usize = 12;
const MAX_STEPS: usize = 10;

/// The perturbation of the costs until a phase has reached its end, and afterwards.
const PERTURBATIONS: [f64; 2] = [1e-6, 2e-8];

/// A reduced cost may have the wrong sign by this much: in a separator's LP, and at least and at most in a master LP.
const FINDER_TOLERANCE: f64 = 1e-4;
const MASTER_TOLERANCES: [f64; 2] = [1e-11, 1e-9];

impl DenseLp {
    /// Solves from the last basis, spending about `limit` at most. `None` where HiGHS should take over: the kernel has
    /// grown too large, the numbers are too hard, or the LP seems unbounded. A claim of infeasibility is not checked.
    pub fn solve(&mut self, limit: f64, meter: &mut Meter) -> Option<LpStatus> {
        #[cfg(test)]
        if crate::hunt::probe::fails_dense_solve() {
            return None;
        }
        let status = self.run_phases(&mut Meter::new(limit, meter.stop()));
        meter.charge(std::mem::take(&mut self.tableau.cost).work());
        status
    }

    fn run_phases(&mut self, limit: &mut Meter) -> Option<LpStatus> {
        self.prepare()?;
        let (mut was_feasible, mut is_accurate, mut has_stalled) = (false, true, false);
        for _ in 0..MAX_PHASES {
            if !(is_accurate && self.tableau.compute_values() && self.tableau.compute_reduced_costs()) {
                self.invert();
                (self.tableau.compute_values() && self.tableau.compute_reduced_costs()).then_some(())?;
            }
            let count = self.tableau.variables.len();
            let is_feasible = self.tableau.variables.iter().all(|variable| variable.shortfall() == 0.0);
            if is_feasible && !(0..count).any(|at| self.is_improving(at)) {
                return Some(LpStatus::Optimal);
            }
            let is_primal = is_feasible && !has_stalled;
            let mut weights = vec![1.0; if is_primal { count } else { 0 }];
            if !is_primal {
                self.prepare_dual(PERTURBATIONS[usize::from(was_feasible)]);
                self.tableau.compute_values();
            }
            let (mut step, mut steps_left) =
                (Step::Made, if is_primal { 100 + 4 * self.tableau.size() } else { MAX_STEPS * count });
            while step == Step::Made && steps_left > 0 {
                if limit.is_out() || self.tableau.cost.work() >= limit.left() {
                    return Some(LpStatus::Stopped);
                }
                (self.tableau.size() <= self.max_kernel).then_some(())?;
                step = if is_primal { self.primal_step(&mut weights) } else { self.dual_step() };
                steps_left -= 1;
            }
            match step {
                Step::Blocked if !is_accurate => return (!is_primal).then_some(LpStatus::Infeasible),
                Step::Made if !is_primal => return None,
                _ => {}
            }
            was_feasible |= step == Step::Done;
            (is_accurate, has_stalled) = (matches!(step, Step::Done | Step::Made), step == Step::Made);
        }
        None
    }

    pub(super) fn is_improving(&self, at: usize) -> bool {
        let [least, most] = MASTER_TOLERANCES;
        let tolerance = || match self.tuning {
            Tuning::Separator => FINDER_TOLERANCE,
            _ => (most * self.tableau.variables[at].scale / self.cost_unit).clamp(least, most),
        };
        self.tableau.gain(at) > least && self.tableau.gain(at) > tolerance()
    }

    /// Catches up with the changes since the last solve.
    fn prepare(&mut self) -> Option<()> {
        let tableau = &mut self.tableau;
        if !std::mem::replace(&mut self.is_laid_out, true) {
            tableau.layout = Layout::new(&self.rows, tableau.columns, &mut tableau.cost);
            for vector in [&mut tableau.reduced_costs, &mut tableau.directions, &mut tableau.row] {
                vector.resize(tableau.variables.len(), 0.0);
            }
            tableau.activities.resize(self.rows.len(), [0.0; 4]);
        }
        let (columns, rows) = tableau.variables.split_at(tableau.columns);
        let basic = columns.iter().filter(|column| column.is_basic()).count();
        (basic.min(rows.iter().filter(|row| !row.is_basic()).count()) <= self.max_kernel).then_some(())?;
        tableau.variables.iter().all(|variable| variable.bounds.lower <= variable.bounds.upper).then_some(())?;
        if !std::mem::replace(&mut self.is_inverted, true) {
            self.invert();
        }
        for (at, entries) in (self.tableau.columns..).zip(&self.rows) {
            if self.tableau.variables[at].weight == 0.0 {
                self.tableau.compute_inverse_row(at, entries);
            }
        }
        Some(())
    }

    /// Builds the inverse anew. From the slack basis, each row that should be tight is exchanged for a column that should
    /// be basic, the shortest rows first. So any statuses give a basis.
    fn invert(&mut self) {
        let tableau = &mut self.tableau;
        let (columns, statuses): (_, Vec<_>) =
            (tableau.columns, tableau.variables.iter().map(|each| each.status).collect());
        let mut waiting: Vec<usize> = (0..columns).filter(|&at| statuses[at] == BasisStatus::Basic).collect();
        let mut tight: Vec<usize> =
            (columns..statuses.len()).filter(|&at| statuses[at] != BasisStatus::Basic).collect();
        tight.sort_by_key(|&at| self.rows[at - columns].len());
        for (at, variable) in tableau.variables.iter_mut().enumerate() {
            let status = match statuses[at] {
                _ if at >= columns => BasisStatus::Basic,
                BasisStatus::Basic => BasisStatus::Lower,
                status => status,
            };
            *variable = Variable { status, place: None, weight: 1.0, ..*variable };
        }
        tableau.inverse.clear();
        tableau.basic_columns.clear();
        tableau.tight_rows.clear();
        for leaving in tight {
            self.compute_row(leaving);
            let pivots = waiting.iter().map(|&column| self.tableau.row[column].abs()).enumerate();
            if let Some((at, _)) = pivots.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|best| best.1 > LEAST_PIVOT) {
                self.tableau.pivot(Pivot {
                    entering: waiting.swap_remove(at),
                    leaving,
                    side: statuses[leaving],
                    flips: &[],
                });
            }
        }
        self.tableau.variables.iter_mut().for_each(|variable| variable.value = 0.0);
    }

    pub(super) fn compute_row(&mut self, basic: usize) {
        let entries = basic.checked_sub(self.tableau.columns).map_or(&[][..], |row| &self.rows[row]);
        self.tableau.compute_row(basic, entries);
    }
}
