//! A problem's relaxation plus extra rows, solved over a working set of its columns.
//!
//! Cuts are dense on models with many columns, and nearly all of those columns stay at zero. They are kept
//! out of the LP, and come back when their reduced cost d = c − yA turns negative.

use std::sync::Arc;

use super::LpError;
use super::program::{Lines, Program};
use super::simplex::{Basis, BasisStatus, Lp, LpStatus, Solution, Tuning};
use crate::model::{Bounds, Col, Matrix, PerCol, Problem, Row};
use crate::work::Meter;

/// A column outside the LP enters when its reduced cost is below minus this, the LP's own tolerance.
const PRICE_TOLERANCE: f64 = 1e-9;

/// The largest cost of an LP that HiGHS has failed on. Its ratio test gives up on duals near 1e13.
const TAME_COST: f64 = 1e3;

/// With fewer idle columns than this, an LP gains nothing from dropping them.
const MIN_SPARE: usize = 200;

/// A row beyond the problem's own: a cut of ours, or of a host.
#[derive(Clone, Debug)]
pub struct ExtraRow {
    pub sides: Bounds,
    /// By increasing column.
    pub entries: Arc<[(Col, f64)]>,
}

/// An optimal solution over all columns, of the objective turned into one to minimise, without its constant.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub objective: f64,
    pub x: PerCol<f64>,
    pub reduced_costs: PerCol<f64>,
    /// For the problem's rows, then the extra ones.
    pub duals: Vec<f64>,
    pub basis: Basis,
}

#[derive(Debug)]
pub struct Relaxation<'a> {
    problem: &'a Problem,
    columns: &'a Matrix<Col, Row>,
    costs: PerCol<f64>,
    /// The LP's costs are in this unit, a power of two.
    cost_unit: f64,
    extra: Vec<ExtraRow>,
    lp: Lp,
    working: Vec<Col>,
    position: PerCol<Option<u32>>,
    /// Columns to drop before the next change; until then the basis stays factorised.
    leaving: Vec<Col>,
    solution: Solution,
}

impl<'a> Relaxation<'a> {
    /// `columns` is the transpose of the problem's matrix. `start` is a basis over the rows and the extra rows.
    pub fn new(
        problem: &'a Problem,
        columns: &'a Matrix<Col, Row>,
        extra: Vec<ExtraRow>,
        start: Option<&Basis>,
    ) -> Result<Self, LpError> {
        let costs: PerCol<f64> = problem.columns().iter().map(|c| problem.sense().sign() * c.cost).collect();
        let is_needed = |col: &Col| start.is_none_or(|basis| !is_idle(problem, basis, *col));
        let mut working: Vec<Col> = costs.indices().filter(is_needed).collect();
        if costs.len() <= 3 * working.len() + MIN_SPARE || working.is_empty() {
            working = costs.indices().collect();
        }
        let mut position: PerCol<Option<u32>> = costs.iter().map(|_| None).collect();
        let mut program = Program::default();
        for &col in &working {
            position[col] = Some(program.add_column(costs[col], problem.columns()[col].bounds) as u32);
        }
        let own = problem.matrix().iter().map(|(row, entries)| (problem.sides()[row], entries));
        for (sides, entries) in own.chain(extra.iter().map(|row| (row.sides, &row.entries[..]))) {
            program.rows.push(sides, entries.iter().filter_map(|&(col, a)| Some((position[col]? as usize, a))));
        }
        let mut lp = Lp::new(&program, Tuning::Master)?;
        if let Some(start) = start {
            let columns = working.iter().map(|col| start.columns[col.index()]).collect();
            lp.set_basis(&Basis { columns, rows: start.rows.clone() })?;
        }
        Ok(Self {
            problem,
            columns,
            costs,
            cost_unit: 1.0,
            extra,
            lp,
            working,
            position,
            leaving: Vec::new(),
            solution: Solution::default(),
        })
    }

    pub fn add_rows(&mut self, rows: Vec<ExtraRow>, meter: &mut Meter) -> Result<(), LpError> {
        self.shrink()?;
        let mut lines = Lines::default();
        for row in &rows {
            lines.push(row.sides, row.entries.iter().filter_map(|&(col, a)| Some((self.position[col]? as usize, a))));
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

    /// Replaces the objective to minimise.
    pub fn set_costs(&mut self, costs: PerCol<f64>) -> Result<(), LpError> {
        self.costs = costs;
        self.lp.set_costs(&self.lp_costs(&self.working))
    }

    /// Solves over all columns, within the meter's allowance. `Err(status)` where there is no optimum.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Result<Optimum, LpStatus>, LpError> {
        self.shrink()?;
        loop {
            let status = self.lp.solve(meter.left(), meter).or_else(|_| {
                // A basis that has gone bad numerically is the usual cause.
                self.lp.restart()?;
                self.lp.solve(meter.left(), meter).or_else(|error| self.solve_with_tame_costs(error, meter))
            })?;
            let entering: Vec<Col> = match status {
                LpStatus::Optimal => {
                    let optimum = self.optimum(meter);
                    let mut columns = self.position.iter().zip(&optimum.reduced_costs);
                    if columns.all(|(at, &cost)| at.is_some() || cost >= -PRICE_TOLERANCE) {
                        self.leaving = self.dearest_idle(&optimum);
                        return Ok(Ok(optimum));
                    }
                    self.most_promising(&optimum)
                }
                LpStatus::Infeasible if self.working.len() < self.costs.len() => self.outside(),
                _ => return Ok(Err(status)),
            };
            self.add_columns(&entering, meter)?;
        }
    }

    /// The basic columns of the last optimum, each with its position in the basis.
    pub fn basic_columns(&self) -> Vec<(Col, usize)> {
        self.lp.basic_columns().into_iter().map(|(at, position)| (self.working[at], position)).collect()
    }

    /// See [`Lp::inverse_row`].
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) -> Result<(), LpError> {
        self.lp.inverse_row(position, row, meter)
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
        self.lp.set_costs(&self.lp_costs(&self.working))?;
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
        if self.working.len() < self.costs.len() {
            let rows = self.problem.matrix().iter().map(|(_, entries)| entries);
            let rows = rows.chain(self.extra.iter().map(|row| &row.entries[..]));
            for (entries, &y) in rows.zip(&duals).filter(|&(_, &y)| y != 0.0) {
                entries.iter().for_each(|&(col, a)| reduced_costs[col] -= y * a);
                meter.charge_entries(entries.len() / 2);
            }
        }
        let mut x: PerCol<f64> = self.costs.iter().map(|_| 0.0).collect();
        let mut basis = Basis { columns: vec![BasisStatus::Lower; x.len()], rows: local.rows };
        for (at, &col) in self.working.iter().enumerate() {
            x[col] = self.solution.values[at];
            reduced_costs[col] = self.solution.reduced_costs[at];
            basis.columns[col.index()] = local.columns[at];
        }
        meter.charge_entries(4 * x.len());
        let objective = self.working.iter().map(|&col| self.costs[col] * x[col]).sum();
        Optimum { objective, x, reduced_costs, duals, basis }
    }

    /// How many non-basic columns at zero the LP holds on to.
    fn spare_columns(optimum: &Optimum) -> usize {
        let basic = optimum.basis.columns.iter().filter(|&&status| status == BasisStatus::Basic).count();
        MIN_SPARE + 3 * basic / 2
    }

    /// The columns outside with the least reduced costs: the negative ones, and those likely to follow.
    fn most_promising(&self, optimum: &Optimum) -> Vec<Col> {
        let mut cheapest = cheapest_first(self.outside(), Self::spare_columns(optimum) / 2, optimum).0;
        cheapest.sort_unstable();
        cheapest
    }

    fn outside(&self) -> Vec<Col> {
        self.costs.indices().filter(|&col| self.position[col].is_none()).collect()
    }

    /// The dearest non-basic columns at zero, once they are many.
    fn dearest_idle(&self, optimum: &Optimum) -> Vec<Col> {
        let idle: Vec<Col> =
            self.working.iter().copied().filter(|&col| is_idle(self.problem, &optimum.basis, col)).collect();
        let spare = Self::spare_columns(optimum);
        if idle.len() > 2 * spare { cheapest_first(idle, spare, optimum).1 } else { Vec::new() }
    }

    fn shrink(&mut self) -> Result<(), LpError> {
        if self.leaving.is_empty() {
            return Ok(());
        }
        for col in self.leaving.drain(..) {
            self.position[col] = None;
        }
        self.lp.retain_columns(|at| self.position[self.working[at]].is_some())?;
        self.working.retain(|&col| self.position[col].is_some());
        for (at, &col) in self.working.iter().enumerate() {
            self.position[col] = Some(at as u32);
        }
        Ok(())
    }

    fn add_columns(&mut self, entering: &[Col], meter: &mut Meter) -> Result<(), LpError> {
        let own = self.problem.sides().len();
        let mut lines = Lines::default();
        for &col in entering {
            let in_extra = self.extra.iter().enumerate().filter_map(|(at, row)| {
                row.entries
                    .binary_search_by_key(&col, |entry| entry.0)
                    .ok()
                    .map(|found| (own + at, row.entries[found].1))
            });
            let in_own = self.columns[col].iter().map(|&(row, a)| (row.index(), a));
            lines.push(self.problem.columns()[col].bounds, in_own.chain(in_extra));
            self.position[col] = Some(self.working.len() as u32);
            self.working.push(col);
        }
        meter.charge_entries(16 * entering.len() * self.extra.len() + 4 * lines.nonzeros());
        self.lp.add_columns(&self.lp_costs(entering), &lines)
    }
}

/// Whether the column is non-basic at a lower bound of zero, so that the LP can do without it.
fn is_idle(problem: &Problem, basis: &Basis, col: Col) -> bool {
    problem.columns()[col].bounds.lower == 0.0 && basis.columns[col.index()] == BasisStatus::Lower
}

/// Splits `columns` into the `count` with the least reduced costs, and the rest.
fn cheapest_first(mut columns: Vec<Col>, count: usize, optimum: &Optimum) -> (Vec<Col>, Vec<Col>) {
    if columns.len() <= count {
        return (columns, Vec::new());
    }
    columns.select_nth_unstable_by(count, |&a, &b| {
        optimum.reduced_costs[a].total_cmp(&optimum.reduced_costs[b]).then(a.cmp(&b))
    });
    let rest = columns.split_off(count);
    (columns, rest)
}
