//! An LP in HiGHS, whose sparse factorisation serves bases of any size.

use std::ffi::CStr;

use super::calls as highs;
use super::effort::Effort;
use super::handle::{Handle, check};
use super::interruptible;
use super::weights::{EdgeWeights, MANY_WEIGHTS};
use crate::lp::program::{Lines, Program, to_highs};
use crate::lp::{Basis, BasisStatus, LpError, LpStatus, Solution, Tuning};
use crate::model::Bounds;
use crate::work::Meter;

/// HiGHS's codes for its pricing rules, and for its two methods.
const DEVEX: i32 = 1;
const STEEPEST_EDGE: i32 = 2;
const DUAL: i32 = 1;
const PRIMAL: i32 = 4;

/// A warm solve may have stalled after so many iterations, and one more for each row.
const STALL_ITERATIONS: usize = 500;

/// A cold solve that needs more iterations for each row is degenerate, and the interior-point method is quicker.
const COLD_ITERATIONS: usize = 2;

/// That of an LP whose duals prove a bound, and HiGHS's default, with which a cold solve is quicker.
const DUAL_TOLERANCE: f64 = 1e-9;
const USUAL_DUAL_TOLERANCE: f64 = 1e-7;

/// With fewer rows, the interior-point method is no quicker than the rest of a simplex solve.
const BARRIER_ROWS: usize = 1000;

/// What the next solve starts from, which decides its method and its pricing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// The basis of slacks, whose edge weights are all 1.
    Slack,
    /// A caller's guess, from which a few pivots will do. They would not repay exact edge weights.
    Guess,
    /// The last optimum, as it was.
    Optimum,
    /// The same with new columns, so it is still feasible.
    Feasible,
    /// Any other basis.
    Other,
}

#[derive(Debug)]
pub struct SparseLp {
    handle: Handle,
    /// Asking HiGHS for rows of a basis that it has not factorised crashes the process.
    is_factorised: bool,
    tuning: Tuning,
    weights: EdgeWeights,
    start: Start,
}

impl SparseLp {
    pub fn new(program: &Program, tuning: Tuning) -> Result<Self, LpError> {
        let (handle, weights) = (Handle::new(program)?, EdgeWeights::default());
        let lp = Self { handle, tuning, is_factorised: false, weights, start: Start::Slack };
        lp.set_options().map(|()| lp)
    }

    /// Those of a warm start.
    fn set_options(&self) -> Result<(), LpError> {
        self.handle.set_text(c"presolve", c"off")?;
        self.handle.set_text(c"solver", c"simplex")?;
        match self.tuning {
            Tuning::Master | Tuning::Verdict => self.handle.set_real(c"dual_feasibility_tolerance", DUAL_TOLERANCE),
            Tuning::Separator => self.handle.set_int(c"simplex_scale_strategy", 0),
        }
    }

    pub fn nonzeros(&self) -> usize {
        self.handle.nonzeros()
    }

    /// Solves from the last basis, spending about `limit` at most. Once the run is stopping, the LP may be left empty.
    ///
    /// HiGHS perturbs no costs when it starts near feasibility, as it does after shallow cuts, and can then stall on a
    /// dual degenerate LP. So a long warm solve is broken off once, and starts again from where it is.
    pub fn solve(&mut self, limit: f64, meter: &mut Meter) -> Result<LpStatus, LpError> {
        let patience = (STALL_ITERATIONS + self.handle.rows()) as f64 * self.effort().iteration(self.is_steepest());
        if self.start != Start::Other || patience >= limit {
            return self.iterate(limit, meter);
        }
        let end = meter.spent() + limit;
        match self.iterate(patience, meter)? {
            LpStatus::Stopped if !meter.stop().is_raised() => self.iterate((end - meter.spent()).max(0.0), meter),
            status => Ok(status),
        }
    }

    fn iterate(&mut self, limit: f64, meter: &mut Meter) -> Result<LpStatus, LpError> {
        let is_steepest = self.is_steepest();
        let start = std::mem::replace(&mut self.start, Start::Other);
        self.handle
            .set_int(c"simplex_iteration_limit", (limit / self.effort().iteration(is_steepest)).ceil() as i32)?;
        self.handle.set_int(c"simplex_dual_edge_weight_strategy", if is_steepest { STEEPEST_EDGE } else { DEVEX })?;
        self.handle.set_int(c"simplex_strategy", if start == Start::Feasible { PRIMAL } else { DUAL })?;
        let unknown_weights = match is_steepest && start != Start::Slack {
            true => std::mem::take(&mut self.weights).restore(&mut self.handle).unwrap_or(self.handle.rows()),
            false => 0,
        };
        // HiGHS cannot be interrupted while it computes edge weights.
        let status = match unknown_weights > MANY_WEIGHTS {
            true => interruptible::solve_lp(&mut self.handle, meter.stop())?,
            false => self.handle.run(meter.stop()),
        };
        if is_steepest {
            self.weights = EdgeWeights::of(&self.handle);
        }
        if status == highs::MODEL_STATUS_OPTIMAL {
            self.start = Start::Optimum;
        }
        let effort = self.effort();
        meter.charge(effort.call(unknown_weights) + self.handle.iterations() as f64 * effort.iteration(is_steepest));
        self.is_factorised = status == highs::MODEL_STATUS_OPTIMAL && self.handle.nonzeros() > 0;
        match status {
            highs::MODEL_STATUS_OPTIMAL | highs::MODEL_STATUS_MODEL_EMPTY => Ok(LpStatus::Optimal),
            highs::MODEL_STATUS_INFEASIBLE => Ok(LpStatus::Infeasible),
            highs::MODEL_STATUS_UNBOUNDED | highs::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE => Ok(LpStatus::Unbounded),
            highs::MODEL_STATUS_REACHED_ITERATION_LIMIT | highs::MODEL_STATUS_REACHED_INTERRUPT => {
                Ok(LpStatus::Stopped)
            }
            _ => Err(LpError("solve an LP")),
        }
    }

    /// Looks for an optimal basis as HiGHS does by default: by presolve and the simplex method. False if that is slow.
    pub fn crash_by_simplex(&mut self, meter: &mut Meter) -> Result<bool, LpError> {
        let status = self.crash(c"simplex", STALL_ITERATIONS + COLD_ITERATIONS * self.handle.rows(), meter)?;
        meter.charge(self.effort().cold_solve(self.handle.iterations()));
        Ok(status != highs::MODEL_STATUS_REACHED_ITERATION_LIMIT)
    }

    /// The same by the interior-point method and crossover.
    pub fn crash_by_barrier(&mut self, meter: &mut Meter) -> Result<(), LpError> {
        if self.handle.rows() >= BARRIER_ROWS {
            self.restart()?;
            self.crash(c"ipx", self.handle.rows(), meter)?;
            meter.charge(self.effort().barrier());
        }
        Ok(())
    }

    /// Returns HiGHS's status. Without an optimum, the next solve starts afresh.
    fn crash(&mut self, solver: &CStr, iterations: usize, meter: &Meter) -> Result<i32, LpError> {
        self.handle.set_text(c"presolve", c"on")?;
        self.handle.set_text(c"solver", solver)?;
        self.handle.set_int(c"simplex_iteration_limit", to_highs(iterations))?;
        self.handle.set_real(c"dual_feasibility_tolerance", USUAL_DUAL_TOLERANCE)?;
        // Presolve cannot be interrupted.
        let status = interruptible::solve_lp(&mut self.handle, meter.stop())?;
        self.set_options()?;
        self.start = Start::Guess;
        if status != highs::MODEL_STATUS_OPTIMAL {
            self.restart()?;
        }
        Ok(status)
    }

    /// Whether the next solve prices by steepest edges.
    fn is_steepest(&self) -> bool {
        self.tuning != Tuning::Separator && self.start != Start::Guess
    }

    fn effort(&self) -> Effort {
        Effort::of(&self.handle)
    }

    /// Reads the last solve's solution into `solution`, whose arrays are reused.
    pub fn read_solution(&self, solution: &mut Solution) {
        let Solution { values, reduced_costs, activities, duals } = solution;
        for (array, length) in [
            (&mut *values, self.handle.columns()),
            (reduced_costs, self.handle.columns()),
            (activities, self.handle.rows()),
            (duals, self.handle.rows()),
        ] {
            array.clear();
            array.resize(length, 0.0);
        }
        let Solution { values, reduced_costs, activities, duals } = solution;
        let (x, d, ax, y) =
            (values.as_mut_ptr(), reduced_costs.as_mut_ptr(), activities.as_mut_ptr(), duals.as_mut_ptr());
        // SAFETY: HiGHS writes at most one value for each column or row.
        unsafe { highs::Highs_getSolution(self.handle.raw(), x, d, ax, y) };
    }

    pub fn basis(&self) -> Basis {
        let (mut columns, mut rows) =
            (vec![0; self.handle.columns()], vec![highs::kHighsBasisStatusBasic; self.handle.rows()]);
        // SAFETY: HiGHS writes at most one status for each column or row.
        unsafe { highs::Highs_getBasis(self.handle.raw(), columns.as_mut_ptr(), rows.as_mut_ptr()) };
        let read = |statuses: Vec<i32>| {
            let read = |status| match status {
                highs::kHighsBasisStatusBasic => BasisStatus::Basic,
                highs::kHighsBasisStatusUpper => BasisStatus::Upper,
                highs::kHighsBasisStatusZero => BasisStatus::Zero,
                _ => BasisStatus::Lower,
            };
            statuses.into_iter().map(read).collect()
        };
        Basis { columns: read(columns), rows: read(rows) }
    }

    pub fn set_basis(&mut self, basis: &Basis, start: Start) -> Result<(), LpError> {
        assert_eq!((basis.columns.len(), basis.rows.len()), (self.handle.columns(), self.handle.rows()));
        if self.handle.nonzeros() == 0 {
            return Ok(());
        }
        (self.weights, self.start) = (EdgeWeights::default(), start);
        let code = |status: &BasisStatus| match status {
            BasisStatus::Lower => highs::kHighsBasisStatusLower,
            BasisStatus::Basic => highs::kHighsBasisStatusBasic,
            BasisStatus::Upper => highs::kHighsBasisStatusUpper,
            BasisStatus::Zero => highs::kHighsBasisStatusZero,
        };
        let [columns, rows]: [Vec<i32>; 2] =
            [&basis.columns, &basis.rows].map(|statuses| statuses.iter().map(code).collect());
        // SAFETY: the lengths were checked above.
        self.change("take a basis", |raw| unsafe { highs::Highs_setBasis(raw, columns.as_ptr(), rows.as_ptr()) })
    }

    /// Forgets the basis, so that the next solve starts afresh.
    pub fn restart(&mut self) -> Result<(), LpError> {
        (self.weights, self.start) = (EdgeWeights::default(), Start::Slack);
        // SAFETY: a live instance.
        self.change("clear a basis", |raw| unsafe { highs::Highs_clearSolver(raw) })
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), LpError> {
        assert_eq!(costs.len(), self.handle.columns());
        let last = to_highs(costs.len()) - 1;
        // SAFETY: there is one cost for each column of the range.
        self.change("change costs", |raw| unsafe { highs::Highs_changeColsCostByRange(raw, 0, last, costs.as_ptr()) })
    }

    /// Sets the bounds of all columns, followed by those of all rows.
    pub fn set_bounds(&mut self, bounds: &[Bounds]) -> Result<(), LpError> {
        let (columns, rows) = (self.handle.columns(), self.handle.rows());
        assert_eq!(bounds.len(), columns + rows);
        let (lower, upper): (Vec<_>, Vec<_>) = bounds.iter().map(|bounds| (bounds.lower, bounds.upper)).unzip();
        // SAFETY: there is one pair of bounds for each column and row of the ranges.
        self.change("change bounds", |raw| unsafe {
            let (row_lower, row_upper) = (lower[columns..].as_ptr(), upper[columns..].as_ptr());
            highs::Highs_changeColsBoundsByRange(raw, 0, to_highs(columns) - 1, lower.as_ptr(), upper.as_ptr())
                .min(highs::Highs_changeRowsBoundsByRange(raw, 0, to_highs(rows) - 1, row_lower, row_upper))
        })
    }

    pub fn add_rows(&mut self, rows: &Lines) -> Result<(), LpError> {
        if matches!(self.start, Start::Optimum | Start::Feasible) {
            self.start = Start::Other;
        }
        let Lines { lower, upper, start, index, value } = rows;
        let (count, nonzeros) = (to_highs(rows.len()), to_highs(rows.nonzeros()));
        // SAFETY: `Lines` keeps its arrays at these lengths, and HiGHS checks the indices.
        self.change("add rows", |raw| unsafe {
            highs::Highs_addRows(
                raw,
                count,
                lower.as_ptr(),
                upper.as_ptr(),
                nonzeros,
                start.as_ptr(),
                index.as_ptr(),
                value.as_ptr(),
            )
        })
    }

    pub fn add_columns(&mut self, costs: &[f64], columns: &Lines) -> Result<(), LpError> {
        assert_eq!(costs.len(), columns.len());
        if self.start == Start::Optimum {
            self.start = Start::Feasible;
        }
        let Lines { lower, upper, start, index, value } = columns;
        let (count, nonzeros) = (to_highs(columns.len()), to_highs(columns.nonzeros()));
        let (start, index, value) = (start.as_ptr(), index.as_ptr(), value.as_ptr());
        // SAFETY: `Lines` keeps its arrays at these lengths, and HiGHS checks the indices.
        self.change("add columns", |raw| unsafe {
            highs::Highs_addCols(
                raw,
                count,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                nonzeros,
                start,
                index,
                value,
            )
        })
    }

    /// Deletes the rows for which `keep` is false.
    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), LpError> {
        self.weights.retain_rows(&keep);
        let mut mask: Vec<i32> = (0..self.handle.rows()).map(|row| (!keep(row)).into()).collect();
        // SAFETY: the mask has one entry for each row.
        self.change("delete rows", |raw| unsafe { highs::Highs_deleteRowsByMask(raw, mask.as_mut_ptr()) })
    }

    /// Deletes the columns for which `keep` is false.
    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), LpError> {
        self.weights.retain_columns(&keep);
        let mut mask: Vec<i32> = (0..self.handle.columns()).map(|column| (!keep(column)).into()).collect();
        // SAFETY: the mask has one entry for each column.
        self.change("delete columns", |raw| unsafe { highs::Highs_deleteColsByMask(raw, mask.as_mut_ptr()) })
    }

    fn change(&mut self, action: &'static str, call: impl FnOnce(*mut std::ffi::c_void) -> i32) -> Result<(), LpError> {
        self.is_factorised = false;
        check(call(self.handle.raw()), action)
    }

    /// The basic columns of the optimal basis, each with its position in it. Empty if there is no such basis.
    pub fn basic_columns(&self) -> Vec<(usize, usize)> {
        let mut basic = vec![-1; self.handle.rows()];
        // SAFETY: the basis is factorised, and has one entry for each row.
        let known = self.is_factorised
            && unsafe { highs::Highs_getBasicVariables(self.handle.raw(), basic.as_mut_ptr()) } == highs::STATUS_OK;
        let column = |(position, variable)| usize::try_from(variable).ok().map(|column| (column, position));
        if known { basic.into_iter().enumerate().filter_map(column).collect() } else { Vec::new() }
    }

    /// Multipliers of the rows that show the last solve's LP to be infeasible, if HiGHS has any.
    pub fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        let (mut has_ray, mut ray) = (0, vec![0.0; self.handle.rows()]);
        // SAFETY: a live instance, and `ray` has one entry for each row.
        let status = unsafe { highs::Highs_getDualRay(self.handle.raw(), &mut has_ray, ray.as_mut_ptr()) };
        (status != highs::STATUS_ERROR && has_ray != 0).then_some(ray)
    }

    /// Writes the row of the inverse basis at `position`, one value for each row, into `row`.
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) -> Result<(), LpError> {
        if !self.is_factorised {
            return Err(LpError("keep a factorised basis"));
        }
        row.resize(self.handle.rows(), 0.0);
        meter.charge_entries(200 + 8 * row.len());
        let none = std::ptr::null_mut();
        // SAFETY: the basis is factorised, `row` has one entry for each row, and HiGHS checks the position.
        let status = unsafe {
            highs::Highs_getBasisInverseRow(self.handle.raw(), to_highs(position), row.as_mut_ptr(), none, none)
        };
        check(status, "invert a basis")
    }
}
