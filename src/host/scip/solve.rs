//! Solves in a SCIP of our own, for the commands.

use std::ffi::{CString, OsString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};

use super::api::Instance;
use super::console::Console;
use super::library::Library;
use super::owned::Owned;
use super::separator::Separator;
use super::{constants, nodes, parameters, plugin, solution};
use crate::cut::HOST_EPSILON;
use crate::host::ending::Ending;
use crate::host::quiet::LogToStderr;
use crate::host::rounding::{self, Mended};
use crate::host::{HostError, Request, Solved, Source, cpu};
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

        let [dual_bound, objective] = [api.getDualbound, api.getPrimalbound].map(|get| owned.0.widen(get(raw)));
        let solution = solution::best(owned.0, &vars);
        let mended = mend(owned.0, request.source, solution.as_deref())?;
        let ending = Ending {
            host: "scip",
            host_version: api.version(),
            status: match owned.0.status() {
                "node_limit" if notes.was_interrupted => "interrupted",
                status => status,
            },
            sense: sense(owned.0),
            root_bound: notes.root_bound.filter(|_| !request.root_only).map_or(dual_bound, |it| owned.0.widen(it)),
            dual_bound,
            objective,
            primal_dual_integral: f64::NAN,
            gap: relative_gap,
            solution,
            mended: mended.inspect_err(|warning| log::warn!("{warning}")),
            nodes: (api.getNTotalNodes)(raw),
            iterations: (api.getNLPIterations)(raw),
            seconds: (api.getSolvingTime)(raw),
            cpu_seconds,
            cuts_applied: separator.map_or(0, Separator::cuts_applied),
        };
        Ok((ending.with(separator.map(Separator::account).unwrap_or_default()), solution::names(owned.0, &vars)))
    }
}

fn sense(Instance { api, raw }: Instance) -> Sense {
    // SAFETY: a live SCIP with a problem.
    if unsafe { (api.getObjsense)(raw) } == constants::OBJSENSE_MAXIMIZE { Sense::Maximize } else { Sense::Minimize }
}

/// What SCIP compares with `limits/gap`.
fn relative_gap(objective: f64, dual_bound: f64) -> f64 {
    let (distance, smaller) = ((objective - dual_bound).abs(), objective.abs().min(dual_bound.abs()));
    if distance <= HOST_EPSILON {
        0.0
    } else if smaller <= HOST_EPSILON || objective * dual_bound < 0.0 {
        f64::INFINITY
    } else {
        distance / smaller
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
        (api.solve)(raw).or_fail("solve the relaxation")?;
        let bound = ((api.getNLPs)(raw) > 0).then(|| owned.0.widen((api.getFirstLPDualboundRoot)(raw)));
        Ok(FirstLp {
            status: owned.0.status(),
            sense: sense(owned.0),
            lp_bound: bound.filter(|bound| bound.is_finite()),
            seconds: (api.getSolvingTime)(raw),
        })
    }
}

/// The best solution with exact integers, or a warning if it fails once it is rounded. A file's gets only SCIP's verdict.
fn mend(scip: Instance, source: Source, best: Option<&[f64]>) -> Result<Result<Option<Mended>, String>, HostError> {
    let Source::Model(model) = source else {
        return Ok(if solution::fails_once_rounded(scip)? { Err(rounding::FAILS.into()) } else { Ok(None) });
    };
    let name = |row: Row| format!("{:?}", model.row_names[row]);
    Ok(best.map(|x| rounding::mend(&model.problem, x, scip.feasibility_tolerance(), name)).transpose())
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
