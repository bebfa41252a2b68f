//! A SCIP of our own, and how it gets its settings and its model.

use std::ffi::{CStr, CString, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::Mutex;

use super::api::{Code, Instance, Var, array};
use super::constraint::{Role, add_linear};
use super::library::Library;
use super::{constants, parameters};
use crate::c_string::c_string;
use crate::host::HostError;
use crate::model::{Bounds, Model, Sense};

/// A SCIP with its default plug-ins, freed on drop.
pub struct Owned<'a>(pub Instance<'a>);

impl<'a> Owned<'a> {
    pub fn new(Library(api): &'a Library) -> Result<Self, HostError> {
        let mut raw = null_mut();
        // SAFETY: SCIP fills the pointer, and only a live SCIP is wrapped.
        unsafe {
            (api.create)(&mut raw).or_fail("start")?;
            let owned = Self(Instance { api, raw });
            (api.includeDefaultPlugins)(raw).or_fail("include its plug-ins").map(|()| owned)
        }
    }

    /// Reads a settings file. SCIP warns of a name that it does not know, and its error becomes ours.
    pub fn read_settings(&self, path: &Path) -> Result<(), HostError> {
        let (Instance { api, raw }, name) = (self.0, c_path(path));
        // SAFETY: a live SCIP and a terminated string.
        let (code, errors) = self.with_errors_kept(|| unsafe { (api.readParams)(raw, name.as_ptr()) });
        // Each is "[FILE:LINE] ERROR: cause", and the last ones only retrace the calls.
        let causes = errors.lines().filter_map(|line| Some(line.split_once("ERROR: ")?.1.trim_end_matches('.')));
        let causes = causes.filter(|cause| !cause.starts_with("Error <")).collect::<Vec<_>>().join("; ");
        // At a malformed line SCIP stops reading, and reports success.
        if code == Code::OKAY && errors.is_empty() {
            Ok(())
        } else {
            Err(HostError::Input(format!("{}: {causes}", path.display())))
        }
    }

    /// Sets parameters in order. SCIP is kept from printing, since our one line names a bad value.
    pub fn set<N: AsRef<str>, V: AsRef<str>>(&self, values: impl IntoIterator<Item = (N, V)>) -> Result<(), HostError> {
        let set = |(name, value): (N, V)| parameters::set(self.0, name.as_ref(), value.as_ref());
        self.set_quiet(true);
        self.with_errors_kept(|| values.into_iter().try_for_each(set)).0
    }

    pub fn set_quiet(&self, is_quiet: bool) {
        // SAFETY: a live SCIP.
        unsafe { (self.0.api.setMessagehdlrQuiet)(self.0.raw, is_quiet.into()) }
    }

    /// The result of `call`, and the errors that SCIP would have printed meanwhile.
    fn with_errors_kept<T>(&self, call: impl FnOnce() -> T) -> (T, String) {
        static ERRORS: Mutex<String> = Mutex::new(String::new());
        unsafe extern "C" fn keep(_: *mut c_void, _: *mut libc::FILE, text: *const c_char) {
            if let (false, Ok(mut errors)) = (text.is_null(), ERRORS.lock()) {
                // SAFETY: a terminated string.
                errors.push_str(&unsafe { CStr::from_ptr(text) }.to_string_lossy());
            }
        }
        // SAFETY: `keep` needs no data.
        unsafe { (self.0.api.messageSetErrorPrinting)(Some(keep), null_mut()) };
        let result = call();
        // SAFETY: takes no arguments.
        unsafe { (self.0.api.messageSetErrorPrintingDefault)() };
        (result, ERRORS.lock().map(|mut errors| std::mem::take(&mut *errors)).unwrap_or_default())
    }

    /// Reads a model with SCIP's own reader, and returns its variables.
    pub fn read(&self, path: &Path) -> Result<Vec<*mut Var>, HostError> {
        let (Instance { api, raw }, name) = (self.0, c_path(path));
        let unreadable = |_| HostError::Input(format!("{}: SCIP cannot read it", path.display()));
        // SAFETY: a live SCIP and a terminated string. It then has so many variables.
        unsafe {
            (api.readProb)(raw, name.as_ptr(), null()).or_fail("read").map_err(unreadable)?;
            Ok(array((api.getOrigVars)(raw), (api.getNOrigVars)(raw)).to_vec())
        }
    }

    /// Builds the problem as SCIP's own MPS reader would, and returns its variables.
    pub fn build(&self, model: &Model) -> Result<Vec<*mut Var>, HostError> {
        let (Instance { api, raw }, problem, infinity) = (self.0, &model.problem, self.0.infinity());
        let narrow = |bounds: Bounds| (bounds.lower.max(-infinity), bounds.upper.min(infinity));
        // SAFETY: a live SCIP, which copies names and arrays, and holds each variable from when it is added.
        unsafe {
            (api.createProbBasic)(raw, c_string(&model.name).as_ptr()).or_fail("make a problem")?;
            let sense = match problem.sense() {
                Sense::Minimize => constants::OBJSENSE_MINIMIZE,
                Sense::Maximize => constants::OBJSENSE_MAXIMIZE,
            };
            (api.setObjsense)(raw, sense).or_fail("take the objective's sense")?;
            (api.addOrigObjoffset)(raw, problem.constant()).or_fail("take the objective's constant")?;
            let mut vars: Vec<*mut Var> = Vec::new();
            let mut crossed = Vec::new();
            for (column, name) in problem.columns().iter().zip(&model.column_names) {
                let (mut var, (lower, upper)) = (null_mut(), narrow(column.bounds));
                let kind = if !column.integer {
                    constants::VARTYPE_CONTINUOUS
                } else if (lower, upper) == (0.0, 1.0) {
                    constants::VARTYPE_BINARY
                } else {
                    constants::VARTYPE_INTEGER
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

fn c_path(path: &Path) -> CString {
    CString::new(path.as_os_str().as_bytes()).unwrap_or_default()
}
