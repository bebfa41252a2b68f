//! A problem's relaxation plus extra rows, solved over a working set of its columns.
//!
//! Cuts are dense on models with many columns, and nearly all of those columns stay at zero. They are kept
//! out of the LP, and come back when their reduced cost d = c − yA turns negative.

use std::sync::Arc;

use super::LpError;
use super::optimum::Optimum;
use super::program::{Lines, Program};
use super::simplex::Lp;
use super::terms::{Basis, BasisStatus, LpStatus, Solution, Tuning};
use super::working::{Regrouping, WorkingSet};
use crate::model::{Bounds, Col, Matrix, PerCol, Problem, Row};
use crate::work::Meter;

/// A column outside the LP enters when its reduced cost is below minus this, the LP's own tolerance.
const PRICE_TOLERANCE: f64 = 1e-9;

/// The largest cost of an LP that HiGHS has failed on. Its ratio test gives up on duals near 1e13.
const TAME_COST: f64 = 1e3;

/// The core columns stay until the extra rows have this many times the problem's non-zeros, and make columns dear.
const DENSE_EXTRA: usize = 2;

/// A row beyond the problem's own: a cut of ours, or of a host.
#[derive(Clone, Debug, PartialEq)]
pub struct ExtraRow {
    pub sides: Bounds,
    /// By increasing column.
    pub entries: Arc<[(Col, f64)]>,
}

impl Basis {
    /// The non-zeros of those of `rows` that bind. They are the basis's rows from `first` on.
    pub fn binding_nonzeros(&self, first: usize, rows: &[ExtraRow]) -> usize {
        let rows = rows.iter().zip(&self.rows[first..]);
        rows.filter(|&(_, &status)| status != BasisStatus::Basic).map(|(row, _)| row.entries.len()).sum()
    }
}

#[derive(Debug)]
pub struct Relaxation {
    problem: Arc<Problem>,
    columns: Arc<Matrix<Col, Row>>,
    costs: PerCol<f64>,
    /// The LP's costs are in this unit, a power of two.
    cost_unit: f64,
    extra: Vec<ExtraRow>,
    lp: Lp,
    working: WorkingSet,
    /// What to trade before the next change; until then the basis stays factorised.
    regrouping: Regrouping,
    solution: Solution,
    /// Whether the LP has yet to get a basis.
    is_cold: bool,
}

impl Relaxation {
    /// `columns` is the transpose of the problem's matrix. `start` is a basis over the rows and the extra rows.
    pub fn new(
        problem: &Arc<Problem>,
        columns: &Arc<Matrix<Col, Row>>,
        extra: Vec<ExtraRow>,
        start: Option<&Basis>,
        tuning: Tuning,
        meter: &mut Meter,
    ) -> Result<Self, LpError> {
        let costs: PerCol<f64> = problem.columns().iter().map(|c| problem.sense().sign() * c.cost).collect();
        let working = WorkingSet::new(problem, columns, &costs, start, meter);
        let mut program = Program::default();
        for &col in working.columns() {
            program.add_column(costs[col], problem.columns()[col].bounds);
        }
        let own = problem.matrix().iter().map(|(row, entries)| (problem.sides()[row], entries));
        for (sides, entries) in own.chain(extra.iter().map(|row| (row.sides, &row.entries[..]))) {
            program.rows.push(sides, working.restrict(entries));
        }
        let mut lp = Lp::new(&program, tuning)?;
        if let Some(start) = start {
            let columns = working.columns().iter().map(|col| start.columns[col.index()]).collect();
            lp.set_basis(&Basis { columns, rows: start.rows.clone() })?;
        }
        Ok(Self {
            problem: Arc::clone(problem),
            columns: Arc::clone(columns),
            costs,
            cost_unit: 1.0,
            extra,
            lp,
            working,
            regrouping: Regrouping::default(),
            solution: Solution::default(),
            is_cold: start.is_none(),
        })
    }

    pub fn add_rows(&mut self, rows: Vec<ExtraRow>, meter: &mut Meter) -> Result<(), LpError> {
        self.regroup(meter)?;
        let mut lines = Lines::default();
        for row in &rows {
            lines.push(row.sides, self.working.restrict(&row.entries));
            meter.charge_entries(row.entries.len());
        }
        meter.charge_entries(4 * (lines.nonzeros() + self.lp.nonzeros()));
        self.extra.extend(rows);
        self.lp.add_rows(&lines)
    }

    /// Deletes the extra rows for which `keep` is false.
    pub fn retain_extra(&mut self, keep: &[bool]) -> Result<(), LpError> {
        let own = self.problem.sides().len();
        let mut flags = keep.iter();
        self.extra.retain(|_| flags.next() == Some(&true));
        self.lp.retain_rows(|row| row < own || keep[row - own])
    }

    /// Makes the next solve start from this basis. False if the LP may lack columns that it needs.
    pub fn restart_from(&mut self, basis: &Basis) -> bool {
        let columns = self.working.columns().iter().map(|col| basis.columns[col.index()]).collect();
        self.regrouping = Regrouping::default();
        self.working.is_whole() && self.lp.set_basis(&Basis { columns, rows: basis.rows.clone() }).is_ok()
    }

    /// Replaces the objective to minimise.
    pub fn set_costs(&mut self, costs: PerCol<f64>) -> Result<(), LpError> {
        self.costs = costs;
        self.lp.set_costs(&self.lp_costs(self.working.columns()))
    }

    /// Solves over all columns, within the meter's allowance. `Err(status)` where there is no optimum.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Result<Optimum, LpStatus>, LpError> {
        self.regroup(meter)?;
        loop {
            let solve = if std::mem::take(&mut self.is_cold) { Lp::solve_cold } else { Lp::solve };
            let status = solve(&mut self.lp, meter.left(), meter).or_else(|_| {
                // A basis that has gone bad numerically is the usual cause.
                self.lp.restart()?;
                self.lp.solve(meter.left(), meter).or_else(|error| self.solve_with_tame_costs(error, meter))
            })?;
            let entering: Vec<Col> = match status {
                LpStatus::Optimal => {
                    let optimum = self.optimum(meter);
                    if self.working.outside().all(|col| optimum.reduced_costs[col] >= -PRICE_TOLERANCE) {
                        let extra: usize = self.extra.iter().map(|row| row.entries.len()).sum();
                        let keeps_core = extra < DENSE_EXTRA * self.columns.nonzeros();
                        self.regrouping = self.working.regroup(&self.problem, &optimum, keeps_core);
                        return Ok(Ok(optimum));
                    }
                    self.working.most_promising(&optimum)
                }
                LpStatus::Infeasible if !self.working.is_whole() => {
                    self.working.reinforcements(&self.columns, &self.costs)
                }
                _ => return Ok(Err(status)),
            };
            self.add_columns(&entering, meter)?;
        }
    }

    /// The basic columns of the last optimum, each with its position in the basis.
    pub fn basic_columns(&self) -> Vec<(Col, usize)> {
        self.lp.basic_columns().into_iter().map(|(at, position)| (self.working.columns()[at], position)).collect()
    }

    /// See [`Lp::inverse_row`].
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) -> Result<(), LpError> {
        self.lp.inverse_row(position, row, meter)
    }

    /// See [`Lp::farkas_ray`].
    pub fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        self.lp.farkas_ray()
    }

    /// Forgets the basis, so that the next solve starts afresh.
    pub fn restart(&mut self) -> Result<(), LpError> {
        self.lp.restart()
    }

    /// The last resort, since small costs beside the large ones drown in the tolerance.
    fn solve_with_tame_costs(&mut self, error: LpError, meter: &mut Meter) -> Result<LpStatus, LpError> {
        let largest = self.costs.iter().fold(0.0, |largest: f64, cost| largest.max(cost.abs()));
        if largest <= TAME_COST * self.cost_unit {
            return Err(error);
        }
        self.cost_unit = (largest / TAME_COST).log2().ceil().exp2();
        self.lp.set_costs(&self.lp_costs(self.working.columns()))?;
        self.lp.restart()?;
        self.lp.solve(meter.left(), meter)
    }

    fn lp_costs(&self, columns: &[Col]) -> Vec<f64> {
        columns.iter().map(|&col| self.costs[col] / self.cost_unit).collect()
    }

    fn optimum(&mut self, meter: &mut Meter) -> Optimum {
        self.lp.read_solution(&mut self.solution);
        self.solution.duals.iter_mut().chain(&mut self.solution.reduced_costs).for_each(|dual| *dual *= self.cost_unit);
        let (duals, local) = (self.solution.duals.clone(), self.lp.basis());
        let mut reduced_costs = self.costs.clone();
        if !self.working.is_whole() {
            let rows = self.problem.matrix().iter().map(|(_, entries)| entries);
            let rows = rows.chain(self.extra.iter().map(|row| &row.entries[..]));
            for (entries, &y) in rows.zip(&duals).filter(|&(_, &y)| y != 0.0) {
                entries.iter().for_each(|&(col, a)| reduced_costs[col] -= y * a);
                meter.charge_entries(entries.len() / 2);
            }
        }
        let mut x: PerCol<f64> = self.costs.iter().map(|_| 0.0).collect();
        let mut basis = Basis { columns: vec![BasisStatus::Lower; x.len()], rows: local.rows };
        for (at, &col) in self.working.columns().iter().enumerate() {
            x[col] = self.solution.values[at];
            reduced_costs[col] = self.solution.reduced_costs[at];
            basis.columns[col.index()] = local.columns[at];
        }
        meter.charge_entries(4 * x.len());
        let objective = self.working.columns().iter().map(|&col| self.costs[col] * x[col]).sum();
        Optimum { objective, x, reduced_costs, duals, basis }
    }

    fn regroup(&mut self, meter: &mut Meter) -> Result<(), LpError> {
        let Regrouping { leaving, arriving } = std::mem::take(&mut self.regrouping);
        if !leaving.is_empty() {
            let stays = self.working.remove(&leaving);
            self.lp.retain_columns(|at| stays[at])?;
        }
        if arriving.is_empty() { Ok(()) } else { self.add_columns(&arriving, meter) }
    }

    fn add_columns(&mut self, entering: &[Col], meter: &mut Meter) -> Result<(), LpError> {
        let (own, first) = (self.problem.sides().len(), self.working.columns().len());
        self.working.extend(entering);
        let mut by_row = Matrix::<usize, usize>::default();
        for row in &self.extra {
            by_row.push(self.working.restrict(&row.entries).filter_map(|(at, a)| Some((at.checked_sub(first)?, a))));
            meter.charge_entries(row.entries.len() / 2);
        }
        let mut lines = Lines::default();
        for (&col, (_, in_extra)) in entering.iter().zip(by_row.transposed(entering.len()).iter()) {
            let in_own = self.columns[col].iter().map(|&(row, a)| (row.index(), a));
            let in_extra = in_extra.iter().map(|&(at, a)| (own + at, a));
            lines.push(self.problem.columns()[col].bounds, in_own.chain(in_extra));
        }
        meter.charge_entries(8 * lines.nonzeros());
        self.lp.add_columns(&self.lp_costs(entering), &lines)
    }
}
