//! A SCIP of our own, for the commands `solve` and `scip`.

use std::ffi::{CString, OsString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::ptr::{null, null_mut};

use super::api::{self, Instance, Var};
use super::constraint::{Role, add_linear};
use super::library::Library;
use super::plugin;
use super::separator::Separator;
use super::{nodes, parameters, solution};
use crate::c_string::c_string;
use crate::host::quiet::LogToStderr;
use crate::host::{HostError, Report, Request, Source, rounding};
use crate::model::{Bounds, Model, Row};

/// With these only presolve and cuts move the bound.
const ROOT_ONLY: [(&str, &str); 3] =
    [("limits/nodes", "1"), ("heuristics", "off"), ("branching/pscost/priority", "1000000")];

/// Solves a model, with or without the separator.
pub fn solve(library: &Library, request: &Request) -> Result<Report, HostError> {
    let _log = LogToStderr::start();
    let owned = Owned::new(library)?;
    let Instance { api, raw } = owned.0;
    // SAFETY: a live SCIP made by this library, used on this thread only; the separator lives as long as it does.
    unsafe {
        let separator = request.with_splitcut.then(|| plugin::include(library, raw)).transpose()?;
        owned.configure(request)?;
        (api.setMessagehdlrQuiet)(raw, (!request.with_log).into());
        separator.inspect(|separator| separator.is_scip_quiet.set(!request.with_log));
        let mut vars = Vec::new();
        match request.source {
            Source::Model(model) => vars = owned.build(model)?,
            Source::File(path) => {
                let name = CString::new(path.as_os_str().as_bytes()).unwrap_or_default();
                let unreadable = |_| HostError::Input(format!("{}: SCIP cannot read it", path.display()));
                (api.readProb)(raw, name.as_ptr(), null()).or_fail("read").map_err(unreadable)?;
            }
        }
        let notes = nodes::solve(owned.0)?;
        if request.with_statistics {
            (api.printStatistics)(raw, null_mut()).or_fail("print its statistics")?;
        }

        let finite = |value: f64| Some(owned.0.widen(value)).filter(|value| value.is_finite());
        let (dual_bound, nodes) = (finite((api.getDualbound)(raw)), (api.getNTotalNodes)(raw));
        let root_bound = notes.root_bound.filter(|_| !request.root_only).map_or(dual_bound, finite);
        let account = separator.map(Separator::account).unwrap_or_default();
        let warning = check_solution(owned.0, request.source, &vars)?;
        warning.iter().for_each(|text| log::warn!("{text}"));
        Ok(Report {
            host: "scip",
            host_version: api.version(),
            status: match owned.0.status() {
                "node_limit" if notes.was_interrupted => "interrupted",
                status => status,
            },
            root_bound,
            dual_bound,
            objective: finite((api.getPrimalbound)(raw)),
            fails_once_rounded: warning.is_some(),
            nodes,
            seconds: (api.getSolvingTime)(raw),
            goal: account.goal,
            cuts_found: account.cuts,
            cuts_applied: separator.map_or(0, Separator::cuts_applied),
            splitcut_seconds: account.seconds,
            decisions: account.decisions,
            finders: account.finders,
            trace: account.trace,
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

/// A SCIP with its default plug-ins, freed on drop.
struct Owned<'a>(Instance<'a>);

impl<'a> Owned<'a> {
    fn new(Library(api): &'a Library) -> Result<Self, HostError> {
        let mut raw = null_mut();
        // SAFETY: SCIP fills the pointer, and only a live SCIP is wrapped.
        unsafe {
            (api.create)(&mut raw).or_fail("start")?;
            let owned = Self(Instance { api, raw });
            (api.includeDefaultPlugins)(raw).or_fail("include its plug-ins").map(|()| owned)
        }
    }

    /// Sets the parameters. SCIP is kept from printing, since our one line names a bad value.
    fn configure(&self, request: &Request) -> Result<(), HostError> {
        let root_only = ROOT_ONLY.iter().filter(|_| request.root_only).map(|&(name, value)| (name.to_owned(), value));
        let options = request.options.iter().filter(|_| request.with_splitcut);
        let options = options.map(|(name, value)| (parameters::name_of(name), value.as_str()));
        let given = request.parameters.iter().map(|(name, value)| (name.clone(), value.as_str()));
        // SAFETY: a live SCIP; without a function, SCIP prints no errors.
        unsafe {
            (self.0.api.setMessagehdlrQuiet)(self.0.raw, 1);
            (self.0.api.messageSetErrorPrinting)(None, null_mut());
            let result = root_only
                .chain(given)
                .chain(options)
                .try_for_each(|(name, value)| parameters::set(self.0, &name, value));
            (self.0.api.messageSetErrorPrintingDefault)();
            result
        }
    }

    /// Builds the problem as SCIP's own MPS reader would, and returns its variables.
    fn build(&self, model: &Model) -> Result<Vec<*mut Var>, HostError> {
        let (Instance { api, raw }, problem, infinity) = (self.0, &model.problem, self.0.infinity());
        let narrow = |bounds: Bounds| (bounds.lower.max(-infinity), bounds.upper.min(infinity));
        // SAFETY: a live SCIP, which copies names and arrays, and holds each variable from when it is added.
        unsafe {
            (api.createProbBasic)(raw, c_string(&model.name).as_ptr()).or_fail("make a problem")?;
            (api.setObjsense)(raw, problem.sense().sign() as c_int).or_fail("take the objective's sense")?;
            (api.addOrigObjoffset)(raw, problem.constant()).or_fail("take the objective's constant")?;
            let mut vars: Vec<*mut Var> = Vec::new();
            let mut crossed = Vec::new();
            for (column, name) in problem.columns().iter().zip(&model.column_names) {
                let (mut var, (lower, upper)) = (null_mut(), narrow(column.bounds));
                let kind = if !column.integer {
                    api::VAR_CONTINUOUS
                } else if (lower, upper) == (0.0, 1.0) {
                    api::VAR_BINARY
                } else {
                    api::VAR_INTEGER
                };
                // SCIP refuses a variable without a value, so its upper bound becomes a row.
                let is_crossed = if column.integer { lower.ceil() > upper } else { lower > upper };
                let own_upper = if is_crossed { infinity } else { upper };
                (api.createVarBasic)(raw, &mut var, c_string(name).as_ptr(), lower, own_upper, column.cost, kind)
                    .or_fail("make a variable")?;
                crossed.extend(is_crossed.then_some((name, var, upper)));
                vars.push(var);
                let added = (api.addVar)(raw, var).or_fail("add a variable");
                (api.releaseVar)(raw, &mut var).or_fail("release a variable").and(added)?;
            }
            let add_row = |name: &str, vars: &[*mut Var], values: &[f64], sides: (f64, f64)| {
                add_linear(Instance { api, raw }, Role::ModelRow, name, vars, values, sides)
            };
            for (row, entries) in problem.matrix().iter() {
                let (row_vars, values): (Vec<_>, Vec<_>) =
                    entries.iter().map(|&(col, a)| (vars[col.index()], a)).unzip();
                add_row(&model.row_names[row], &row_vars, &values, narrow(problem.sides()[row]))?;
            }
            crossed.into_iter().try_for_each(|(name, var, upper)| add_row(name, &[var], &[1.0], (-infinity, upper)))?;
            Ok(vars)
        }
    }
}

impl Drop for Owned<'_> {
    fn drop(&mut self) {
        // SAFETY: this owns the SCIP.
        let _ = unsafe { (self.0.api.free)(&mut self.0.raw) };
    }
}

#[cfg(test)]
mod tests;
