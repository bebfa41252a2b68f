//! Converts problems and cuts to the arrays of the C++ shim, and reads HiGHS's root LP from such arrays.

use super::shim::{shim_model, shim_root, shim_rows};
use crate::engine::Root;
use crate::host::HostError;
use crate::lp::{Basis, BasisStatus, ExtraRow};
use crate::model::{Bounds, Col, Column, Measure, Names, Problem, Sense, SparseVec, Tolerance};
use crate::options::Base;
use crate::session::{RootLp, UniqueNames};

pub struct Rows {
    lower: Vec<f64>,
    upper: Vec<f64>,
    start: Vec<i32>,
    index: Vec<i32>,
    value: Vec<f64>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { lower: Vec::new(), upper: Vec::new(), start: vec![0], index: Vec::new(), value: Vec::new() }
    }
}

impl Rows {
    pub fn push(&mut self, sides: Bounds, entries: impl Iterator<Item = (Col, f64)>) -> Result<(), HostError> {
        for (col, value) in entries {
            self.index.push(narrow(col.index())?);
            self.value.push(value);
        }
        self.start.push(narrow(self.index.len())?);
        self.lower.push(sides.lower);
        self.upper.push(sides.upper);
        Ok(())
    }

    pub fn view(&self) -> shim_rows {
        shim_rows {
            count: self.lower.len(),
            lower: self.lower.as_ptr(),
            upper: self.upper.as_ptr(),
            start: self.start.as_ptr(),
            index: self.index.as_ptr(),
            value: self.value.as_ptr(),
        }
    }
}

fn narrow(count: usize) -> Result<i32, HostError> {
    count.try_into().map_err(|_| HostError::Input("the model is too large for HiGHS, which counts in 32 bits".into()))
}

/// Lends `problem` to `task` as the shim takes it.
pub fn with_model<T>(problem: &Problem, task: impl FnOnce(&shim_model) -> T) -> Result<T, HostError> {
    narrow(problem.columns().len().max(problem.sides().len()))?;
    let mut rows = Rows::default();
    for (row, entries) in problem.matrix().iter() {
        rows.push(problem.sides()[row], entries.iter().copied())?;
    }
    let each = |field: fn(&Column) -> f64| problem.columns().iter().map(field).collect::<Vec<_>>();
    let (cost, lower, upper) = (each(|c| c.cost), each(|c| c.bounds.lower), each(|c| c.bounds.upper));
    let is_integer: Vec<u8> = problem.columns().iter().map(|column| column.integer.into()).collect();
    Ok(task(&shim_model {
        maximises: problem.sense() == Sense::Maximize,
        constant: problem.constant(),
        columns: cost.len(),
        cost: cost.as_ptr(),
        lower: lower.as_ptr(),
        upper: upper.as_ptr(),
        is_integer: is_integer.as_ptr(),
        rows: rows.view(),
    }))
}

/// Copies HiGHS's root LP, with `names` from those of the model that it was presolved from.
///
/// # Safety
/// The arrays of `root` have the lengths that it gives.
pub unsafe fn read_root(root: &shim_root, base: Base, names: Option<Names>) -> Result<RootLp, HostError> {
    let (lp, rows) = (&root.lp, &root.lp.rows);
    let mut problem = Problem::new(Sense::Minimize, lp.constant)?;
    let (mut basis, mut host_rows) = (Basis::default(), Vec::new());
    // SAFETY: every index is below the length of its array.
    unsafe {
        for at in 0..lp.columns {
            let bounds = Bounds::new(*lp.lower.add(at), *lp.upper.add(at));
            problem.add_column(Column { cost: *lp.cost.add(at), bounds, integer: *lp.is_integer.add(at) != 0 })?;
            basis.columns.push(basis_status(*root.column_status.add(at)));
        }
        for at in 0..rows.count {
            let sides = Bounds::new(*rows.lower.add(at), *rows.upper.add(at));
            let span = *rows.start.add(at) as usize..*rows.start.add(at + 1) as usize;
            let entries: SparseVec<Col> =
                span.map(|entry| (Col::new(*rows.index.add(entry) as usize), *rows.value.add(entry))).collect();
            if at < root.model_rows || base == Base::Lp {
                problem.add_row(sides, entries)?;
            } else {
                host_rows.push(ExtraRow { sides, entries: entries.into() });
            }
            basis.rows.push(basis_status(*root.row_status.add(at)));
        }
    }
    let first_bound = Some(root.objective_without_cuts).filter(|bound| bound.is_finite());
    let tolerance = Tolerance { epsilon: root.feasibility_tolerance, measure: Measure::Absolute };
    let (basis, objective, epsilon) = (Some(basis), root.objective, root.epsilon);
    let (mut column_names, mut row_names) = (UniqueNames::default(), UniqueNames::default());
    if let Some(Names { columns, rows }) = names {
        // SAFETY: there is an index for each column and for each of the model's rows.
        let name =
            |names: &[String], indices: *const i32, at: usize| names.get(unsafe { *indices.add(at) } as usize).cloned();
        (0..lp.columns).for_each(|at| column_names.push(&name(columns, root.original_column, at).unwrap_or_default()));
        for at in 0..problem.sides().len() {
            row_names
                .push(&(at < root.model_rows).then(|| name(rows, root.original_row, at)).flatten().unwrap_or_default());
        }
    }
    let root = Root { problem: problem.into(), host_rows, basis, first_bound, epsilon, tolerance };
    Ok(RootLp { root, objective, is_whole_model: true, column_names: column_names.names, row_names: row_names.names })
}

fn basis_status(code: u8) -> BasisStatus {
    match code.into() {
        highs_sys::kHighsBasisStatusLower => BasisStatus::Lower,
        highs_sys::kHighsBasisStatusBasic => BasisStatus::Basic,
        highs_sys::kHighsBasisStatusUpper => BasisStatus::Upper,
        _ => BasisStatus::Zero,
    }
}
