//! Solves in a SCIP of our own, for the commands.

use std::ffi::{CString, OsString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};

use super::api::{Instance, Var};
use super::console::Console;
use super::library::Library;
use super::owned::Owned;
use super::separator::Separator;
use super::{constants, nodes, parameters, plugin, solution};
use crate::host::quiet::LogToStderr;
use crate::host::{HostError, Report, Request, Solved, Source, cpu, rounding};
use crate::model::{Row, Sense};

/// With these only presolve and cuts move the bound.
const ROOT_ONLY: [(&str, &str); 3] =
    [("limits/nodes", "1"), ("heuristics", "off"), ("branching/pscost/priority", "1000000")];

/// With these and [`ROOT_ONLY`], the first LP is that of the model as given, and little follows it.
const FIRST_LP_ONLY: [(&str, &str); 4] =
    [("presolving", "off"), ("separating", "off"), ("propagating/maxroundsroot", "0"), ("misc/usesymmetry", "0")];

/// Solves a model, with or without the separator. Also returns the names of the solution's columns.
pub fn solve(library: &Library, request: &Request) -> Result<(Solved, Vec<String>), HostError> {
    let _log = LogToStderr::start();
    let owned = Owned::new(library)?;
    let (_console, Instance { api, raw }) = (Console::attach(&owned.0)?, owned.0);
    // SAFETY: a live SCIP made by this library, used on this thread only; the separator lives as long as it does.
    unsafe {
        let separator = request.with_splitcut.then(|| plugin::include(library, raw)).transpose()?;
        configure(&owned, request)?;
        owned.set_quiet(!request.with_log);
        separator.inspect(|separator| separator.is_scip_quiet.set(!request.with_log));
        let vars = match request.source {
            Source::Model(model) => owned.build(model)?,
            Source::File(path) => owned.read(path)?,
        };
        let cpu_before = cpu::seconds();
        let notes = nodes::solve(owned.0)?;
        let cpu_seconds = cpu::seconds() - cpu_before;
        if request.with_statistics {
            (api.printStatistics)(raw, null_mut()).or_fail("print its statistics")?;
        }

        let finite = |value: f64| Some(owned.0.widen(value)).filter(|value| value.is_finite());
        let (dual_bound, nodes) = (finite((api.getDualbound)(raw)), (api.getNTotalNodes)(raw));
        let objective = finite((api.getPrimalbound)(raw));
        let root_bound = notes.root_bound.filter(|_| !request.root_only).map_or(dual_bound, finite);
        let account = separator.map(Separator::account).unwrap_or_default();
        let warning = check_solution(owned.0, request.source, &vars)?;
        warning.iter().for_each(|text| log::warn!("{text}"));
        let report = Report {
            host: "scip",
            host_version: api.version(),
            status: match owned.0.status() {
                "node_limit" if notes.was_interrupted => "interrupted",
                status => status,
            },
            root_bound,
            dual_bound,
            objective,
            gap: objective.and_then(|_| finite((api.getGap)(raw))),
            fails_once_rounded: warning.is_some(),
            nodes,
            iterations: (api.getNLPIterations)(raw),
            seconds: (api.getSolvingTime)(raw),
            cpu_seconds,
            goal: account.goal,
            cuts_found: account.cuts,
            cuts_applied: separator.map_or(0, Separator::cuts_applied),
            solutions: account.solutions,
            fixings: account.fixings,
            proved_bound: account.proved_bound,
            splitcut_seconds: account.seconds,
            summary: account.summary(),
            hint: account.hint(),
            decisions: account.decisions,
            start: account.start,
            finders: account.finders,
            trace: account.trace,
        };
        Ok((Solved { report, solution: solution::best(owned.0, &vars) }, solution::names(owned.0, &vars)))
    }
}

/// Later settings override earlier ones.
fn configure(owned: &Owned, request: &Request) -> Result<(), HostError> {
    owned.set(ROOT_ONLY.into_iter().filter(|_| request.root_only))?;
    owned.set_quiet(false);
    request.settings.map_or(Ok(()), |path| owned.read_settings(path))?;
    owned.set(request.parameters.iter().cloned())?;
    let options = request.options.iter().filter(|_| request.with_splitcut);
    owned.set(options.map(|(name, value)| (parameters::name_of(name), value)))
}

/// SCIP's first LP of a model that only it can read.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct FirstLp {
    pub status: &'static str,
    pub sense: Sense,
    pub lp_bound: Option<f64>,
    pub seconds: f64,
}

pub fn solve_first_lp(library: &Library, path: &Path) -> Result<FirstLp, HostError> {
    let _log = LogToStderr::start();
    let owned = Owned::new(library)?;
    let Instance { api, raw } = owned.0;
    owned.set(ROOT_ONLY.into_iter().chain(FIRST_LP_ONLY))?;
    owned.read(path)?;
    // SAFETY: a live SCIP with a problem, which is asked for its first LP only if it has solved one.
    unsafe {
        let maximises = (api.getObjsense)(raw) == constants::OBJSENSE_MAXIMIZE;
        (api.solve)(raw).or_fail("solve the relaxation")?;
        let bound = ((api.getNLPs)(raw) > 0).then(|| owned.0.widen((api.getFirstLPDualboundRoot)(raw)));
        Ok(FirstLp {
            status: owned.0.status(),
            sense: if maximises { Sense::Maximize } else { Sense::Minimize },
            lp_bound: bound.filter(|bound| bound.is_finite()),
            seconds: (api.getSolvingTime)(raw),
        })
    }
}

/// A warning, if the best solution fails once it is rounded. `vars` are the columns of a model that we have built.
fn check_solution(scip: Instance, source: Source, vars: &[*mut Var]) -> Result<Option<String>, HostError> {
    let Source::Model(model) = source else {
        return Ok(solution::fails_once_rounded(scip)?.then(|| rounding::FAILS.into()));
    };
    let name = |row: Row| format!("{:?}", model.row_names[row]);
    Ok(solution::best(scip, vars).and_then(|x| rounding::check(&model.problem, &x, scip.feasibility_tolerance(), name)))
}

/// Runs SCIP's own shell with the separator included.
pub fn shell(library: &Library, arguments: &[OsString]) -> Result<(), HostError> {
    let owned = Owned::new(library)?;
    let _console = Console::attach(&owned.0)?;
    let arguments = arguments.iter().map(|argument| CString::new(argument.as_bytes()).unwrap_or_default());
    let arguments: Vec<CString> = [c"splitcut scip".into()].into_iter().chain(arguments).collect();
    let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).chain([null()]).collect();
    // SAFETY: a live SCIP made by this library, and terminated strings that outlive the call.
    unsafe {
        plugin::include(library, owned.0.raw)?;
        (library.0.processShellArguments)(
            owned.0.raw,
            arguments.len() as c_int,
            pointers.as_ptr(),
            c"scip.set".as_ptr(),
        )
        .or_fail("run its shell")
    }
}

#[cfg(test)]
mod tests;
