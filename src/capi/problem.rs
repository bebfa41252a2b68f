//! The C functions that make a problem from arrays or from a file.

use std::ffi::{c_char, c_int};
use std::sync::Arc;

use super::failure::Failure;
use super::header::splitcut_arrays;
use super::options::OptionsHandle;
use super::pointer::{self, array, count};
use crate::closure::Observer;
use crate::model::{self, Bounds, Col, Column, Model, Problem, ReadOptions, Sense};

/// Shared with the results, which may outlive the handle.
pub struct ProblemHandle {
    pub model: Arc<Model>,
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_problem_new(
    arrays: *const splitcut_arrays,
    problem: *mut *mut ProblemHandle,
) -> c_int {
    // SAFETY: the header asks for null or arrays of the lengths given, and for null or room for a handle.
    unsafe {
        pointer::make(problem, "problem", || {
            let arrays = pointer::shared(arrays, "arrays")?;
            let sense = if arrays.maximize == 0 { Sense::Minimize } else { Sense::Maximize };
            let mut problem = Problem::new(sense, arrays.constant).map_err(Failure::input)?;
            add_columns(&mut problem, arrays)?;
            add_rows(&mut problem, arrays)?;
            Ok(ProblemHandle { model: Arc::new(Model::numbered(problem)) })
        })
    }
}

unsafe fn add_columns(problem: &mut Problem, arrays: &splitcut_arrays) -> Result<(), Failure> {
    let columns = count(arrays.columns, "columns")?;
    // SAFETY: each is null or has a value for each column.
    let (cost, lower, upper, is_integer) = unsafe {
        (
            array(arrays.cost, columns, "cost")?,
            array(arrays.column_lower, columns, "column_lower")?,
            array(arrays.column_upper, columns, "column_upper")?,
            array(arrays.is_integer, columns, "is_integer")?,
        )
    };
    for j in 0..columns {
        let column = Column { cost: cost[j], bounds: Bounds::new(lower[j], upper[j]), integer: is_integer[j] != 0 };
        problem.add_column(column).map_err(Failure::input)?;
    }
    Ok(())
}

unsafe fn add_rows(problem: &mut Problem, arrays: &splitcut_arrays) -> Result<(), Failure> {
    let (rows, nonzeros) = (count(arrays.rows, "rows")?, count(arrays.nonzeros, "nonzeros")?);
    // SAFETY: each is null or has the length that the header gives it.
    let (lower, upper, starts) = unsafe {
        (
            array(arrays.row_lower, rows, "row_lower")?,
            array(arrays.row_upper, rows, "row_upper")?,
            array(arrays.starts, rows + 1, "starts")?,
        )
    };
    check_starts(starts, arrays.nonzeros)?;
    // SAFETY: each is null or has a value for each non-zero.
    let (indices, values) =
        unsafe { (array(arrays.indices, nonzeros, "indices")?, array(arrays.values, nonzeros, "values")?) };
    if let Some(at) = indices.iter().position(|index| !(0..arrays.columns).contains(index)) {
        let (index, columns) = (indices[at], arrays.columns);
        let row = starts.partition_point(|&start| start as usize <= at) - 1;
        return Err(Failure::input(format!(
            "indices[{at}], in row {row}, is {index}, but there are {columns} columns"
        )));
    }
    for i in 0..rows {
        let entries =
            (starts[i] as usize..starts[i + 1] as usize).map(|at| (Col::new(indices[at] as usize), values[at]));
        problem.add_row(Bounds::new(lower[i], upper[i]), entries.collect()).map_err(Failure::input)?;
    }
    Ok(())
}

fn check_starts(starts: &[c_int], nonzeros: c_int) -> Result<(), Failure> {
    let refuse = |at: usize, cause: String| Err(Failure::input(format!("starts[{at}] is {}, {cause}", starts[at])));
    let last = starts.len() - 1;
    if starts[0] != 0 {
        refuse(0, "not 0".into())
    } else if let Some(at) = starts.windows(2).position(|pair| pair[1] < pair[0]) {
        refuse(at + 1, format!("below starts[{at}]"))
    } else if starts[last] != nonzeros {
        refuse(last, format!("but nonzeros is {nonzeros}"))
    } else {
        Ok(())
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_problem_read(
    path: *const c_char,
    capacity: f64,
    options: *const OptionsHandle,
    problem: *mut *mut ProblemHandle,
) -> c_int {
    // SAFETY: the header asks for null or else a terminated string, a live handle and room for a handle.
    unsafe {
        pointer::make(problem, "problem", || {
            if !(0.0..model::INFINITE).contains(&capacity) {
                return Err(Failure::input(format!("capacity is {capacity}, not a positive number or 0")));
            }
            let read_options = ReadOptions { capacity: (capacity > 0.0).then_some(capacity) };
            let mut callbacks = OptionsHandle::or_default(options).callbacks;
            let model =
                model::read_and_warn(pointer::path(path, "path")?, &read_options, |text| callbacks.warning(&text));
            Ok(ProblemHandle { model: Arc::new(model.map_err(Failure::file)?) })
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_problem_free(problem: *mut ProblemHandle) {
    // SAFETY: the header asks for null or a live handle.
    unsafe { pointer::free(problem) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_problem_columns(problem: *const ProblemHandle) -> c_int {
    // SAFETY: the header asks for null or a live handle.
    unsafe { problem.as_ref() }.map_or(0, |handle| handle.model.problem.columns().len() as c_int)
}
