//! A simplex method for LPs whose bases have a few hundred columns, and which are solved again and again.
//!
//! Cuts fill such a basis in, so a sparse factorisation gains nothing. The explicit inverse is updated in vector registers,
//! and outlasts every change of costs, bounds, slack rows and non-basic columns, as do the steepest-edge weights.
//!
//! This file holds the LP, scaled by powers of two, and its changes.

mod cost;
mod dual;
mod inverse;
mod matrix;
mod primal;
mod refine;
mod solve;
mod tableau;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use super::program::{Lines, Program};
use super::scaling::scales;
use super::{Basis, BasisStatus, Solution, Tuning};
use crate::model::{Bounds, Matrix, power_of_two};
use crate::work::Meter;
use matrix::Entries;
use tableau::{Tableau, Variable};

const LEAST_PIVOT: f64 = 1e-7;

/// By how much a value may pass a bound, both as the caller sees it and scaled; but by this share of its size at least.
const TOLERANCE: f64 = 1e-7;
const LEAST_TOLERANCE: f64 = 1e-12;

/// The result of a step of either method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Made,
    /// It was made, but the inverse must be built anew.
    Inaccurate,
    /// None is needed.
    Done,
    /// The ratio test has found no pivot.
    Blocked,
}

impl Step {
    fn after(is_accurate: bool) -> Self {
        if is_accurate { Self::Made } else { Self::Inaccurate }
    }
}

/// The workspace of the dual ratio test.
#[derive(Debug, Default)]
struct Breakpoints {
    /// The non-basic variables without bounds.
    free: Vec<usize>,
    candidates: Vec<usize>,
    /// Those that the step may reach, by the bits of its length there.
    ahead: Vec<Reverse<(u64, usize)>>,
    passed: Vec<usize>,
}

#[derive(Debug)]
pub struct DenseLp {
    tuning: Tuning,
    max_kernel: usize,
    rows: Vec<Entries>,
    /// The caller's costs over ours.
    cost_unit: f64,
    tableau: Tableau,
    /// Whether the tableau's layout is that of `rows`, and its inverse that of the statuses.
    is_laid_out: bool,
    is_inverted: bool,
    breakpoints: Breakpoints,
    random: fastrand::Rng,
}

impl Variable {
    fn new(bounds: Bounds, scale: f64, status: BasisStatus) -> Self {
        let mut variable =
            Self { bounds, value: 0.0, tolerance: 0.0, weight: 0.0, status, place: None, cost: 0.0, scale };
        variable.set_bounds(bounds);
        variable
    }

    fn set_bounds(&mut self, Bounds { lower, upper }: Bounds) {
        self.bounds = Bounds::new(lower / self.scale, upper / self.scale);
        let size = Some(self.bounds.lower.abs().min(self.bounds.upper.abs())).filter(|size| size.is_finite());
        self.tolerance = (TOLERANCE / self.scale.max(1.0)).max(LEAST_TOLERANCE * (1.0 + size.unwrap_or(0.0)));
    }

    fn given_bounds(&self) -> Bounds {
        Bounds::new(self.bounds.lower * self.scale, self.bounds.upper * self.scale)
    }
}

impl DenseLp {
    /// It gives up on a basis with more than `max_kernel` columns.
    pub fn new(program: &Program, tuning: Tuning, max_kernel: usize) -> Self {
        let mut column_scales = vec![1.0; program.columns()];
        if tuning != Tuning::Separator {
            let mut matrix = Matrix::default();
            program.rows.iter().for_each(|(_, entries)| _ = matrix.push(entries));
            column_scales = scales(&matrix, &vec![false; program.columns()]).0;
        }
        let column = |(bounds, scale)| Variable::new(bounds, scale, BasisStatus::Lower);
        let variables = program.bounds().zip(column_scales).map(column).collect();
        let mut lp = Self {
            tuning,
            max_kernel,
            rows: Vec::new(),
            cost_unit: 1.0,
            tableau: Tableau { variables, columns: program.columns(), ..Tableau::default() },
            is_laid_out: false,
            is_inverted: true,
            breakpoints: Breakpoints::default(),
            random: fastrand::Rng::with_seed(0),
        };
        lp.set_costs(&program.cost);
        lp.add_rows(&program.rows);
        lp
    }

    /// The LP as the caller has given and changed it.
    pub fn program(&self) -> Program {
        let (mut program, (columns, rows)) = (Program::default(), self.variables());
        for column in columns {
            program.add_column(column.cost * self.cost_unit / column.scale, column.given_bounds());
        }
        for (row, entries) in rows.iter().zip(&self.rows) {
            program
                .rows
                .push(row.given_bounds(), entries.iter().map(|&(at, a)| (at, a * row.scale / columns[at].scale)));
        }
        program
    }

    /// The columns, and the rows.
    fn variables(&self) -> (&[Variable], &[Variable]) {
        self.tableau.variables.split_at(self.tableau.columns)
    }

    /// Whether the basis is its own work, and not the caller's.
    pub fn has_pivoted(&self) -> bool {
        self.is_inverted
    }

    pub fn nonzeros(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn read_solution(&self, solution: &mut Solution) {
        let (columns, rows) = self.variables();
        let mut reduced_costs = self.tableau.reduced_costs.iter();
        let mut read = |variables: &[Variable], values: &mut Vec<f64>, duals: &mut Vec<f64>| {
            values.clear();
            values.extend(variables.iter().map(|variable| variable.value * variable.scale));
            duals.clear();
            duals.extend(variables.iter().zip(&mut reduced_costs).map(|(each, d)| d * self.cost_unit / each.scale));
        };
        read(columns, &mut solution.values, &mut solution.reduced_costs);
        read(rows, &mut solution.activities, &mut solution.duals);
    }

    pub fn basis(&self) -> Basis {
        let statuses = |variables: &[Variable]| variables.iter().map(|variable| variable.status).collect();
        Basis { columns: statuses(self.variables().0), rows: statuses(self.variables().1) }
    }

    pub fn set_basis(&mut self, basis: &Basis) {
        let statuses = basis.columns.iter().chain(&basis.rows);
        self.tableau.variables.iter_mut().zip(statuses).for_each(|(variable, &status)| variable.status = status);
        self.is_inverted = false;
    }

    pub fn set_costs(&mut self, costs: &[f64]) {
        let columns = &mut self.tableau.variables[..self.tableau.columns];
        if self.tuning != Tuning::Separator {
            let sizes = columns.iter().zip(costs).filter(|(_, cost)| **cost != 0.0);
            let mut sizes: Vec<f64> = sizes.map(|(column, cost)| (cost * column.scale).abs()).collect();
            sizes.sort_unstable_by(f64::total_cmp);
            self.cost_unit = sizes.get(sizes.len() / 2).map_or(1.0, |&median| power_of_two(median));
        }
        columns.iter_mut().zip(costs).for_each(|(column, cost)| column.cost = cost * column.scale / self.cost_unit);
    }

    pub fn set_bounds(&mut self, bounds: &[Bounds]) {
        self.tableau.variables.iter_mut().zip(bounds).for_each(|(variable, &bounds)| variable.set_bounds(bounds));
    }

    pub fn add_rows(&mut self, rows: &Lines) {
        let variables = &mut self.tableau.variables;
        for (sides, entries) in rows.iter() {
            let mut entries: Entries = entries.map(|(column, a)| (column, a * variables[column].scale)).collect();
            let scale = scale_of(&entries);
            entries.iter_mut().for_each(|entry| entry.1 /= scale);
            variables.push(Variable::new(sides, scale, BasisStatus::Basic));
            self.rows.push(entries);
        }
        self.is_laid_out = false;
    }

    pub fn add_columns(&mut self, costs: &[f64], columns: &Lines) {
        let tableau = &mut self.tableau;
        let rows = tableau.variables.split_off(tableau.columns);
        for (cost, (bounds, entries)) in costs.iter().zip(columns.iter()) {
            let entries: Entries = entries.map(|(row, a)| (row, a / rows[row].scale)).collect();
            let scale = scale_of(&entries).recip();
            entries.into_iter().for_each(|(row, a)| self.rows[row].push((tableau.variables.len(), a * scale)));
            let column = Variable::new(bounds, scale, BasisStatus::Lower);
            tableau.variables.push(Variable { cost: cost * scale / self.cost_unit, ..column });
        }
        tableau.columns = tableau.variables.len();
        tableau.variables.extend(rows);
        self.renumber();
    }

    pub fn retain_rows(&mut self, keep: impl Fn(usize) -> bool) {
        let (mut indices, first) = (0.., self.tableau.columns);
        self.rows.retain(|_| indices.next().is_some_and(&keep));
        self.retain_variables(|at| at < first || keep(at - first));
    }

    pub fn retain_columns(&mut self, keep: impl Fn(usize) -> bool) {
        let (mut next, count) = (0.., self.tableau.columns);
        let positions: Vec<_> = (0..count).map(|column| if keep(column) { next.next() } else { None }).collect();
        for entries in &mut self.rows {
            entries.retain_mut(|entry| positions[entry.0].map(|position| entry.0 = position).is_some());
        }
        self.tableau.columns = next.start;
        self.retain_variables(|at| at >= count || keep(at));
    }

    fn retain_variables(&mut self, keep: impl Fn(usize) -> bool) {
        let mut indices = 0..;
        let removed = self.tableau.variables.extract_if(.., |_| !indices.next().is_some_and(&keep));
        self.is_inverted &= removed.filter(|variable| variable.place.is_some()).count() == 0;
        self.renumber();
    }

    /// Finds the inverse's variables again, after others have come or gone.
    fn renumber(&mut self) {
        let Tableau { variables, columns, basic_columns, tight_rows, .. } = &mut self.tableau;
        for (at, place) in variables.iter().enumerate().filter_map(|(at, variable)| Some((at, variable.place?))) {
            (if at < *columns { &mut *basic_columns } else { &mut *tight_rows })[place as usize] = at;
        }
        self.is_laid_out = false;
    }

    /// After a solve: the basic columns, each with its position in the basis.
    pub fn basic_columns(&self) -> Vec<(usize, usize)> {
        self.tableau.basic_columns.iter().copied().zip(0..).collect()
    }

    /// After a solve: the row of the inverse basis at `position`, one value for each row.
    pub fn inverse_row(&self, position: usize, row: &mut Vec<f64>, meter: &mut Meter) {
        let Tableau { variables, columns, basic_columns, tight_rows, inverse, .. } = &self.tableau;
        row.clear();
        row.resize(self.rows.len(), 0.0);
        for (&tight, value) in tight_rows.iter().zip(inverse.line(position)).filter(|entry| entry.1.abs() > 1e-12) {
            row[tight - columns] = value * variables[basic_columns[position]].scale / variables[tight].scale;
        }
        meter.charge_entries(20 + row.len());
    }
}

/// The power of two next to the largest entry.
fn scale_of(entries: &[(usize, f64)]) -> f64 {
    entries.iter().map(|entry| entry.1.abs()).reduce(f64::max).map_or(1.0, power_of_two)
}
