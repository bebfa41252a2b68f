//! A warm-started LP. Its solves count their work, and end early when the run stops.
//!
//! It uses a [`DenseLp`] for as long as the dense method can solve it, and HiGHS from then on.

use super::dense::DenseLp;
use super::highs::{SparseLp, Start};
use super::program::{Lines, Program};
use super::{Basis, LpError, LpStatus, Solution, Tuning};
use crate::model::Bounds;
use crate::work::Meter;

/// The most basic columns with which the explicit inverse beats HiGHS: in a master LP, and in a separator's.
const MAX_KERNEL: [usize; 2] = [420, 350];

/// A dense iteration passes over all rows and columns, so it pays only up to so many.
const MAX_VARIABLES: usize = 30_000;

/// The work that the simplex method gets for a small LP without a basis.
const PATIENCE: f64 = 0.6;

#[derive(Debug)]
pub struct Lp {
    tuning: Tuning,
    solver: Solver,
}

#[derive(Debug)]
enum Solver {
    Dense(Box<DenseLp>),
    Sparse(SparseLp),
}

impl Lp {
    pub fn new(program: &Program, tuning: Tuning) -> Result<Self, LpError> {
        let (rows, columns) = (program.rows.len(), program.columns());
        let [master, separator] = MAX_KERNEL;
        // A master LP's kernel is often far smaller than it could be, and a separator's hardly ever.
        let max_kernel = match tuning {
            Tuning::Master => Some(master).filter(|_| rows.min(columns) <= 4 * master),
            Tuning::Separator => Some(separator).filter(|_| rows.min(columns) <= separator),
            Tuning::Verdict => None,
        };
        let solver = match max_kernel.filter(|_| rows + columns <= MAX_VARIABLES) {
            Some(max_kernel) => Solver::Dense(Box::new(DenseLp::new(program, tuning, max_kernel))),
            None => Solver::Sparse(SparseLp::new(program, tuning)?),
        };
        Ok(Self { tuning, solver })
    }

    /// Solves from the last basis, spending about `limit` at most. Once the run is stopping, the LP may be left empty.
    pub fn solve(&mut self, limit: f64, meter: &mut Meter) -> Result<LpStatus, LpError> {
        let (before, dense) = match &mut self.solver {
            Solver::Sparse(lp) => return lp.solve(limit, meter),
            Solver::Dense(lp) => (meter.spent(), lp),
        };
        if let Some(status) = dense.solve(limit, meter) {
            return Ok(status);
        }
        let mut sparse = SparseLp::new(&dense.program(), self.tuning)?;
        sparse.set_basis(&dense.basis(), if dense.has_pivoted() { Start::Other } else { Start::Guess })?;
        self.solver = Solver::Sparse(sparse);
        self.solve((limit + before - meter.spent()).max(0.0), meter)
    }

    /// [`Self::solve`] for an LP without a basis. Unless there is a limit, HiGHS's presolve gets it, and where the simplex
    /// method is slow the interior-point method: the work of neither can be counted.
    pub fn solve_cold(&mut self, limit: f64, meter: &mut Meter) -> Result<LpStatus, LpError> {
        if limit.is_infinite() {
            let is_slow = match &mut self.solver {
                Solver::Sparse(lp) => !lp.crash_by_simplex(meter)?,
                Solver::Dense(_) => match self.solve(PATIENCE, meter)? {
                    LpStatus::Stopped => true,
                    status => return Ok(status),
                },
            };
            if let (Solver::Sparse(lp), true) = (&mut self.solver, is_slow && !meter.stop().is_raised()) {
                lp.crash_by_barrier(meter)?;
            }
        }
        // An LP that a stop has left empty would pass for solved.
        if meter.stop().is_raised() { Ok(LpStatus::Stopped) } else { self.solve(limit, meter) }
    }

    /// Forgets the basis, so that HiGHS starts afresh with the next solve.
    pub fn restart(&mut self) -> Result<(), LpError> {
        match &mut self.solver {
            Solver::Dense(lp) => SparseLp::new(&lp.program(), self.tuning).map(|lp| self.solver = Solver::Sparse(lp)),
            Solver::Sparse(lp) => lp.restart(),
        }
    }

    pub fn nonzeros(&self) -> usize {
        match &self.solver {
            Solver::Dense(lp) => lp.nonzeros(),
            Solver::Sparse(lp) => lp.nonzeros(),
        }
    }

    /// Reads the last solve's solution into `solution`, whose arrays are reused.
    pub fn read_solution(&self, solution: &mut Solution) {
        match &self.solver {
            Solver::Dense(lp) => lp.read_solution(solution),
            Solver::Sparse(lp) => lp.read_solution(solution),
        }
    }

    pub fn basis(&self) -> Basis {
        match &self.solver {
            Solver::Dense(lp) => lp.basis(),
            Solver::Sparse(lp) => lp.basis(),
        }
    }

    pub fn set_basis(&mut self, basis: &Basis) -> Result<(), LpError> {
        self.change(|lp| lp.set_basis(basis), |lp| lp.set_basis(basis, Start::Guess))
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), LpError> {
        self.change(|lp| lp.set_costs(costs), |lp| lp.set_costs(costs))
    }

    /// Sets the bounds of all columns, followed by those of all rows.
    pub fn set_bounds(&mut self, bounds: &[Bounds]) -> Result<(), LpError> {
        self.change(|lp| lp.set_bounds(bounds), |lp| lp.set_bounds(bounds))
    }

    pub fn add_rows(&mut self, rows: &Lines) -> Result<(), LpError> {
        self.change(|lp| lp.add_rows(rows), |lp| lp.add_rows(rows))
    }

    pub fn add_columns(&mut self, costs: &[f64], columns: &Lines) -> Result<(), LpError> {
        self.change(|lp| lp.add_columns(costs, columns), |lp| lp.add_columns(costs, columns))
    }

    /// Deletes the rows for which `keep` is false.
    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), LpError> {
        self.change(|lp| lp.retain_rows(&keep), |lp| lp.retain_rows(&keep))
    }

    /// Deletes the columns for which `keep` is false.
    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) -> Result<(), LpError> {
        self.change(|lp| lp.retain_columns(&keep), |lp| lp.retain_columns(&keep))
    }

    fn change(
        &mut self,
        dense: impl FnOnce(&mut DenseLp),
        sparse: impl FnOnce(&mut SparseLp) -> Result<(), LpError>,
    ) -> Result<(), LpError> {
        match &mut self.solver {
            Solver::Dense(lp) => dense(lp),
            Solver::Sparse(lp) => sparse(lp)?,
        }
        Ok(())
    }

    /// The basic columns of the optimal basis, each with its position in it. Empty if there is no such basis.
    pub fn basic_columns(&self) -> Vec<(usize, usize)> {
        match &self.solver {
            Solver::Dense(lp) => lp.basic_columns(),
            Solver::Sparse(lp) => lp.basic_columns(),
        }
    }

    /// See [`SparseLp::farkas_ray`]. The dense method keeps none.
    pub fn farkas_ray(&mut self) -> Option<Vec<f64>> {
        if let Solver::Sparse(lp) = &mut self.solver { lp.farkas_ray() } else { None }
    }

    /// Writes the row of the inverse basis at `position`, one value for each row, into `row`.
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) -> Result<(), LpError> {
        match &self.solver {
            Solver::Dense(lp) => lp.inverse_row(position, row, meter),
            Solver::Sparse(lp) => lp.inverse_row(position, row, meter)?,
        }
        Ok(())
    }
}
