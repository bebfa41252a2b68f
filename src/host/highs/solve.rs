//! A solve in HiGHS, for the command `solve` and the C ABI.

use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;

use super::arrays::with_model;
use super::guest::Guest;
use super::options_file;
use super::shim::{self, shim_option};
use crate::closure::Observer;
use crate::host::ending::Ending;
use crate::host::quiet::LogToStderr;
use crate::host::{HostError, Request, Solved, Source, cpu, rounding};
use crate::model::{Model, Problem, Row};
use crate::options::Options;

/// With these only presolve and cuts move the bound. HiGHS's simple rounding has no switch.
const ROOT_ONLY: [(&str, &str); 7] = [
    ("mip_max_nodes", "1"),
    ("mip_pscost_minreliable", "0"),
    ("mip_heuristic_effort", "0"),
    ("mip_heuristic_run_feasibility_jump", "false"),
    ("mip_heuristic_run_rens", "false"),
    ("mip_heuristic_run_rins", "false"),
    ("mip_heuristic_run_root_reduced_cost", "false"),
];

/// Solves a model, with or without the separator.
pub fn solve(request: &Request, observer: &mut dyn Observer) -> Result<Solved, HostError> {
    let Source::Model(model) = request.source else {
        return Err(HostError::Input("HiGHS takes only the models that splitcut can read".into()));
    };
    let mut options = Options::default();
    for (name, value) in request.options {
        options.assign(name, value).map_err(|error| HostError::Input(error.to_string()))?;
    }
    let mut from_file = request.settings.map(options_file::read).transpose()?.unwrap_or_default();
    from_file.retain(|(name, _)| request.with_log || name != "output_flag");
    let given = from_file.iter().chain(request.parameters).map(|(name, value)| (name.as_str(), value.as_str()));
    let mut parameters: Vec<_> = ROOT_ONLY.into_iter().filter(|_| request.root_only).chain(given).collect();
    // The log starts last, so that HiGHS adds nothing to our one line about a bad option.
    if request.with_log && !parameters.iter().any(|parameter| parameter.0 == "output_flag") {
        parameters.push(("output_flag", "true"));
    }
    let _log = LogToStderr::start();
    let mut solved = solve_model(model, request.with_splitcut.then_some(&options), &parameters, None, observer)?;
    if request.root_only {
        solved.report.root_bound = solved.report.dual_bound;
    }
    Ok(solved)
}

/// Solves `problem` in HiGHS, with the separator at the root unless `options` is `None`.
///
/// `parameters` are HiGHS's options, by name. Its log is off unless they set `output_flag`. The observer can interrupt
/// the whole solve, and is warned of a solution that fails once it is rounded.
pub fn solve_problem(
    problem: &Problem,
    options: Option<&Options>,
    parameters: &[(&str, &str)],
    observer: &mut dyn Observer,
) -> Result<Solved, HostError> {
    run(&Model::numbered(problem.clone()), |row| row.index().to_string(), options, parameters, None, observer)
}

/// [`solve_problem`], with the model's names in the warning, and from a `start` that has a value for each column.
pub fn solve_model(
    model: &Model,
    options: Option<&Options>,
    parameters: &[(&str, &str)],
    start: Option<&[f64]>,
    observer: &mut dyn Observer,
) -> Result<Solved, HostError> {
    run(model, |row| format!("{:?}", model.row_names[row]), options, parameters, start, observer)
}

fn run(
    model: &Model,
    row_name: impl Fn(Row) -> String,
    options: Option<&Options>,
    parameters: &[(&str, &str)],
    start: Option<&[f64]>,
    observer: &mut dyn Observer,
) -> Result<Solved, HostError> {
    let columns = model.problem.columns().len();
    if start.is_some_and(|start| start.len() != columns || start.iter().any(|value| value.is_nan())) {
        return Err(HostError::Input(format!("a start must have {columns} values, none of them NaN")));
    }
    let start = start.map_or(std::ptr::null(), <[f64]>::as_ptr);
    let texts = parameters.iter().map(|&(name, value)| Ok((c_text(name)?, c_text(value)?)));
    let texts = texts.collect::<Result<Vec<_>, HostError>>()?;
    let pointers: Vec<_> =
        texts.iter().map(|(name, value)| shim_option { name: name.as_ptr(), value: value.as_ptr() }).collect();
    let (problem, mut guest) = (&model.problem, Guest::new(options, model, observer));
    let mut values = vec![0.0; problem.columns().len()];
    let cpu_before = cpu::seconds();
    // SAFETY: all arrays have the lengths given and outlive the call, and the shim always fills the result.
    let (code, result) = with_model(problem, |model| unsafe {
        let (callbacks, mut result) = (guest.callbacks(), MaybeUninit::uninit());
        let (first, count, solution) = (pointers.as_ptr(), pointers.len(), values.as_mut_ptr());
        let code = shim::splitcut_shim_solve(model, first, count, start, &callbacks, solution, result.as_mut_ptr());
        (code, result.assume_init())
    })?;
    // SAFETY: all three strings are terminated, and the status and the version are static.
    let (error, status, version) = unsafe {
        (
            CStr::from_ptr(result.error.as_ptr()),
            CStr::from_ptr(result.status),
            CStr::from_ptr(highs_sys::Highs_version()),
        )
    };
    match code {
        shim::SHIM_OK => {}
        shim::SHIM_BAD_INPUT => return Err(HostError::Input(error.to_string_lossy().into())),
        _ => return Err(HostError::Failed(error.to_string_lossy().into())),
    }

    let (seconds, account) = (guest.seconds(), std::mem::take(&mut guest.session.account));
    let solution = result.objective.is_finite().then_some(values);
    let integral = solution.as_ref().filter(|_| !result.is_relaxation);
    let mended = integral.map(|x| rounding::mend(problem, x, result.feasibility_tolerance, row_name)).transpose();
    let ending = Ending {
        host: "highs",
        host_version: version.to_string_lossy().into(),
        status: status.to_str().unwrap_or("unknown"),
        sense: problem.sense(),
        root_bound: result.root_bound,
        dual_bound: result.dual_bound,
        objective: result.objective,
        primal_dual_integral: result.primal_dual_integral,
        gap: relative_gap,
        solution,
        mended: mended.inspect_err(|warning| observer.warning(warning)),
        nodes: result.nodes,
        iterations: result.iterations,
        seconds,
        cpu_seconds: cpu::seconds() - cpu_before,
        cuts_applied: result.cuts_applied,
    };
    Ok(ending.with(account))
}

/// What HiGHS compares with `mip_rel_gap`.
fn relative_gap(objective: f64, dual_bound: f64) -> f64 {
    if objective == dual_bound { 0.0 } else { ((objective - dual_bound) / objective).abs() }
}

fn c_text(text: &str) -> Result<CString, HostError> {
    CString::new(text).map_err(|_| HostError::Input(format!("{text:?} has a null character, which HiGHS cannot take")))
}
