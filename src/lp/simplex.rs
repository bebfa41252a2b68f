//! A warm-started LP. Its solves are charged to a meter and end when the run stops.

use highs_sys as highs;

use super::effort::Effort;
use super::handle::{Handle, check};
use super::program::{Lines, Program, to_highs};
use super::{LpError, interruptible};
use crate::model::Bounds;
use crate::work::Meter;

/// HiGHS's codes for its choice of exact edge weights, and for Devex.
const CHOOSE: i32 = -1;
const DEVEX: i32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    Unbounded,
    /// The work allowed is used up, or the run is stopping.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    Lower,
    Basic,
    Upper,
    /// Non-basic and free.
    Zero,
}

/// The status of each column and row. As a start it may be singular or have any number of basic entries.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// Values and duals, with cost = duals·A + reduced costs.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub activities: Vec<f64>,
    pub duals: Vec<f64>,
}

/// What an LP is for, which decides how HiGHS is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    /// Its bound is reported and proved.
    Master,
    /// It is scaled already, and solved again and again for proposals.
    Finder,
}

#[derive(Debug)]
pub struct Lp {
    handle: Handle,
    /// Asking HiGHS for rows of a basis that it has not factorised crashes the process.
    is_factorised: bool,
    tuning: Tuning,
    /// Of the last solve: a guess at the next one's.
    last_iterations: usize,
}

impl Lp {
    pub fn new(program: &Program, tuning: Tuning) -> Result<Self, LpError> {
        let handle = Handle::new(program)?;
        // Presolve cannot be interrupted, and a warm start skips it anyway.
        handle.set_text(c"presolve", c"off")?;
        handle.set_text(c"solver", c"simplex")?;
        match tuning {
            Tuning::Master => handle.set_real(c"dual_feasibility_tolerance", 1e-9)?,
            Tuning::Finder => handle.set_int(c"simplex_scale_strategy", 0)?,
        }
        Ok(Self { handle, tuning, is_factorised: false, last_iterations: usize::MAX })
    }

    pub fn columns(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumCol(self.handle.raw()) as usize }
    }

    pub fn rows(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumRow(self.handle.raw()) as usize }
    }

    pub fn nonzeros(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumNz(self.handle.raw()) as usize }
    }

    /// Solves from the last basis, spending about `limit` at most. Once the run is stopping, the LP may be left empty.
    pub fn solve(&mut self, limit: f64, meter: &mut Meter) -> Result<LpStatus, LpError> {
        let pricing = self.pricing();
        self.handle.set_int(c"simplex_iteration_limit", (limit / self.effort().iteration()).ceil() as i32)?;
        self.handle.set_int(c"simplex_dual_edge_weight_strategy", pricing)?;
        let status = match pricing {
            DEVEX => self.handle.run(meter.stop()),
            _ => interruptible::solve_lp(&mut self.handle, meter.stop())?,
        };
        self.last_iterations = self.handle.iterations();
        let effort = self.effort();
        meter.charge(effort.call(pricing != DEVEX) + self.last_iterations as f64 * effort.iteration());
        self.is_factorised = status == highs::MODEL_STATUS_OPTIMAL && self.nonzeros() > 0;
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

    fn effort(&self) -> Effort {
        Effort::new(&self.handle, self.rows(), self.columns(), self.nonzeros())
    }

    /// Exact edge weights cost a solve with the basis for each row after every change. That pays only on a large master
    /// LP that takes many iterations; elsewhere Devex is quicker.
    fn pricing(&self) -> i32 {
        let is_long = self.rows() > 2000 && self.last_iterations > self.rows() / 15;
        if self.tuning == Tuning::Master && is_long { CHOOSE } else { DEVEX }
    }

    /// Reads the last solve's solution into `solution`, whose arrays are reused.
    pub fn read_solution(&self, solution: &mut Solution) {
        let Solution { values, reduced_costs, activities, duals } = solution;
        for (array, length) in [
            (&mut *values, self.columns()),
            (reduced_costs, self.columns()),
            (activities, self.rows()),
            (duals, self.rows()),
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
        let (mut columns, mut rows) = (vec![0; self.columns()], vec![highs::kHighsBasisStatusBasic; self.rows()]);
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

    pub fn set_basis(&mut self, basis: &Basis) -> Result<(), LpError> {
        assert_eq!((basis.columns.len(), basis.rows.len()), (self.columns(), self.rows()));
        if self.nonzeros() == 0 {
            return Ok(());
        }
        self.last_iterations = 0;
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
        // SAFETY: a live instance.
        self.change("clear a basis", |raw| unsafe { highs::Highs_clearSolver(raw) })
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), LpError> {
        assert_eq!(costs.len(), self.columns());
        let last = to_highs(costs.len()) - 1;
        // SAFETY: there is one cost for each column of the range.
        self.change("change costs", |raw| unsafe { highs::Highs_changeColsCostByRange(raw, 0, last, costs.as_ptr()) })
    }

    /// Sets the bounds of all columns, followed by those of all rows.
    pub fn set_bounds(&mut self, bounds: &[Bounds]) -> Result<(), LpError> {
        let (columns, rows) = (self.columns(), self.rows());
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
        let mut mask: Vec<i32> = (0..self.rows()).map(|row| (!keep(row)).into()).collect();
        // SAFETY: the mask has one entry for each row.
        self.change("delete rows", |raw| unsafe { highs::Highs_deleteRowsByMask(raw, mask.as_mut_ptr()) })
    }

    /// Deletes the columns for which `keep` is false.
    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), LpError> {
        let mut mask: Vec<i32> = (0..self.columns()).map(|column| (!keep(column)).into()).collect();
        // SAFETY: the mask has one entry for each column.
        self.change("delete columns", |raw| unsafe { highs::Highs_deleteColsByMask(raw, mask.as_mut_ptr()) })
    }

    fn change(&mut self, action: &'static str, call: impl FnOnce(*mut std::ffi::c_void) -> i32) -> Result<(), LpError> {
        self.is_factorised = false;
        check(call(self.handle.raw()), action)
    }

    /// The basic columns of the optimal basis, each with its position in it. Empty if there is no such basis.
    pub fn basic_columns(&self) -> Vec<(usize, usize)> {
        let mut basic = vec![-1; self.rows()];
        // SAFETY: the basis is factorised, and has one entry for each row.
        let known = self.is_factorised
            && unsafe { highs::Highs_getBasicVariables(self.handle.raw(), basic.as_mut_ptr()) } == highs::STATUS_OK;
        let column = |(position, variable)| usize::try_from(variable).ok().map(|column| (column, position));
        if known { basic.into_iter().enumerate().filter_map(column).collect() } else { Vec::new() }
    }

    /// Writes the row of the inverse basis at `position`, one value for each row, into `row`.
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) -> Result<(), LpError> {
        if !self.is_factorised {
            return Err(LpError("keep a factorised basis"));
        }
        row.resize(self.rows(), 0.0);
        meter.charge_entries(200 + 8 * row.len());
        let none = std::ptr::null_mut();
        // SAFETY: the basis is factorised, `row` has one entry for each row, and HiGHS checks the position.
        let status = unsafe {
            highs::Highs_getBasisInverseRow(self.handle.raw(), to_highs(position), row.as_mut_ptr(), none, none)
        };
        check(status, "invert a basis")
    }
}
