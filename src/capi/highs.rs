//! A solve in the bundled HiGHS.

use std::ffi::{CString, c_char, c_int};
use std::ptr::null;

use super::failure::Failure;
use super::header::splitcut_report;
use super::options::OptionsHandle;
use super::pointer;
use super::problem::ProblemHandle;
use crate::c_string::c_string;
use crate::closure;
use crate::host::highs::{self, Solved};

pub struct SolveHandle {
    report: splitcut_report,
    /// What the report points to: the status, the JSON and the solution.
    _parts: (CString, CString, Option<Vec<f64>>),
}

impl SolveHandle {
    fn new(Solved { report, solution }: Solved) -> Self {
        let (status, json) = (c_string(report.status), c_string(&serde_json::json!(report).to_string()));
        let report = splitcut_report {
            status: status.as_ptr(),
            root_bound: report.root_bound.unwrap_or(f64::NAN),
            dual_bound: report.dual_bound.unwrap_or(f64::NAN),
            objective: report.objective.unwrap_or(f64::NAN),
            solution: solution.as_ref().map_or(null(), Vec::as_ptr),
            nodes: report.nodes,
            cuts_applied: report.cuts_applied,
            seconds: report.seconds,
            json: json.as_ptr(),
        };
        Self { report, _parts: (status, json, solution) }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_solve_highs(
    problem: *const ProblemHandle,
    highs_options: *const *const c_char,
    options: *const OptionsHandle,
    solve: *mut *mut SolveHandle,
) -> c_int {
    // SAFETY: as the header asks.
    unsafe { splitcut_solve_highs_from(problem, null(), highs_options, options, solve) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_solve_highs_from(
    problem: *const ProblemHandle,
    start: *const f64,
    highs_options: *const *const c_char,
    options: *const OptionsHandle,
    solve: *mut *mut SolveHandle,
) -> c_int {
    // SAFETY: the header asks for null or else live handles, a value for each column, a terminated list and room for a handle.
    unsafe {
        pointer::make(solve, "solve", || {
            let model = &pointer::shared(problem, "problem")?.model;
            let OptionsHandle { options, mut callbacks } = OptionsHandle::or_default(options);
            closure::check_files(&options)?;
            let start = (!start.is_null()).then(|| std::slice::from_raw_parts(start, model.problem.columns().len()));
            let solved = highs::solve_model(model, Some(&options), &pairs(highs_options)?, start, &mut callbacks)?;
            Ok(SolveHandle::new(solved))
        })
    }
}

/// The names and values of a list that ends with a null pointer, or is one.
unsafe fn pairs<'a>(mut list: *const *const c_char) -> Result<Vec<(&'a str, &'a str)>, Failure> {
    let mut pairs = Vec::new();
    // SAFETY: nothing is read beyond the first null pointer, and the others are terminated strings.
    unsafe {
        while list.as_ref().is_some_and(|name| !name.is_null()) {
            let name = pointer::text(*list, "a name in highs_options")?;
            pairs.push((name, pointer::text(*list.add(1), &format!("the value of {name} in highs_options"))?));
            list = list.add(2);
        }
    }
    Ok(pairs)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_solve_free(solve: *mut SolveHandle) {
    // SAFETY: the header asks for null or a live handle.
    unsafe { pointer::free(solve) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_solve_report(
    solve: *const SolveHandle,
    report: *mut *const splitcut_report,
) -> c_int {
    // SAFETY: the header asks for null or else a live handle and room for a pointer.
    unsafe { pointer::lend(report, "report", || Ok(&pointer::shared(solve, "solve")?.report)) }
}
