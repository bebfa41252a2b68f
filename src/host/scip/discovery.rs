//! Where the commands look for SCIP's shared library.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use indexmap::IndexMap;

use super::library::{Library, files_in};
use crate::host::HostError;

/// Set this to the library's path to choose a SCIP.
const VARIABLE: &str = "SPLITCUT_SCIP_LIB";

impl Library {
    /// Loads the SCIP that the user has chosen, or else the first that conda, the system's loader or Python knows.
    pub fn find(given: Option<&Path>) -> Result<Self, HostError> {
        let installed = || libraries_under(&variable("SCIPOPTDIR")?).into_iter().next();
        let Some(path) = given.map(Path::to_owned).or_else(|| variable(VARIABLE)).or_else(installed) else {
            return first_that_loads();
        };
        // Given a bare name, the loader would not look in the current folder.
        let located = if path.exists() { std::path::absolute(&path).unwrap_or_default() } else { path.clone() };
        Self::load(&located).map_err(|cause| HostError::Unavailable(cannot_load(&path, &cause)))
    }
}

fn first_that_loads() -> Result<Library, HostError> {
    let in_conda = variable("CONDA_PREFIX").into_iter().flat_map(|prefix| libraries_under(&prefix));
    let search_path = variable("LD_LIBRARY_PATH").unwrap_or_default();
    let on_search_path = std::env::split_paths(&search_path)
        .filter(|folder| folder.is_absolute())
        .flat_map(|folder| libraries_in(&folder));
    let of_python = std::iter::once_with(of_python).flatten();
    // By their cause, which the links to one file share.
    let mut failures = IndexMap::new();
    for path in in_conda.chain(on_search_path).chain(sonames()).chain(of_python) {
        match Library::load(&path) {
            Ok(library) => {
                failures.values().for_each(|failure| log::warn!("{failure}; using {}", path.display()));
                return Ok(library);
            }
            Err(cause) if cause.starts_with(&format!("{}: cannot open shared object", path.display())) => {}
            Err(cause) => {
                let failure = cannot_load(&path, &cause);
                failures.entry(cause.rsplit(": ").next().map(String::from)).or_insert(failure);
            }
        }
    }
    Err(HostError::Unavailable(match Vec::from_iter(failures.into_values()).join("; ") {
        failures if failures.is_empty() => {
            format!("SCIP was not found: run `pip install pyscipopt`, or name libscip.so with --scip-lib or {VARIABLE}")
        }
        failures => failures,
    }))
}

fn cannot_load(path: &Path, cause: &str) -> String {
    format!("cannot load SCIP from {}: {cause}", path.display())
}

fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The names under which the system's loader may know a supported SCIP, the latest first.
fn sonames() -> impl Iterator<Item = PathBuf> {
    let of_major = |major| (0..10).rev().map(move |minor| format!("libscip.so.{major}.{minor}"));
    let versioned = [10, 9].into_iter().flat_map(move |major| of_major(major).chain([format!("libscip.so.{major}")]));
    ["libscip.so".into()].into_iter().chain(versioned).map(PathBuf::from)
}

fn libraries_under(prefix: &Path) -> Vec<PathBuf> {
    ["lib", "lib64"].iter().flat_map(|folder| libraries_in(&prefix.join(folder))).collect()
}

/// `libscip.so…`, or a wheel's `libscip-HASH.so…`; not NumPy's `libscipy…`.
fn libraries_in(folder: &Path) -> Vec<PathBuf> {
    let is_scip = |name: &str| name.starts_with("libscip.so") || (name.starts_with("libscip-") && name.contains(".so"));
    files_in(folder).into_iter().filter(|file| file.file_name().and_then(OsStr::to_str).is_some_and(is_scip)).collect()
}

/// A wheel of PySCIPOpt holds its SCIP. Conda's, in PREFIX/lib/python3.N/site-packages, uses that in PREFIX/lib.
fn of_python() -> Vec<PathBuf> {
    let Some(site) = site_of_pyscipopt() else { return Vec::new() };
    ["pyscipopt.libs", "PySCIPOpt.libs", "../.."].iter().flat_map(|folder| libraries_in(&site.join(folder))).collect()
}

/// For the Python that installed the command, or else that of the active environment.
fn site_of_pyscipopt() -> Option<PathBuf> {
    const WHERE: &str =
        "import importlib.util as u, sys; sys.stdout.buffer.write(u.find_spec('pyscipopt').origin.encode())";
    // `-c` would put the current folder on the module path, and a model's folder is not to be trusted with that.
    let ask = |python| Command::new(python).args(["-c", WHERE]).current_dir("/").stdin(Stdio::null()).output().ok();
    let pythons = variable("SPLITCUT_PYTHON").into_iter().chain(["python3", "python"].map(PathBuf::from));
    let answer = pythons.filter_map(ask).find(|output| output.status.success())?;
    Some(Path::new(OsStr::from_bytes(&answer.stdout)).parent()?.parent()?.to_owned())
}
