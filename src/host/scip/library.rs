//! Finding SCIP's shared library: on disk for the command line, or in the process for a SCIP that someone else made.

use std::ffi::{CStr, CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::ptr::NonNull;

use super::api::Api;
use crate::c_string::c_string;
use crate::host::HostError;

/// The major versions whose headers the table of functions was checked against.
const SUPPORTED: [c_int; 2] = [9, 10];

/// Set this to the library's path to choose a SCIP.
const VARIABLE: &str = "SPLITCUT_SCIP_LIB";

/// The names under which the system's loader may know SCIP.
const SONAMES: [&str; 6] =
    ["libscip.so", "libscip.so.10.0", "libscip.so.9.2", "libscip.so.9.1", "libscip.so.9.0", "libscip.dylib"];

/// A supported SCIP, which stays loaded for as long as the SCIPs made with it.
#[derive(Clone, Copy, Debug)]
pub struct Library(pub(super) Api);

impl Library {
    /// Loads the SCIP at `given`, or else the first that the environment, the loader or Python knows.
    pub fn find(given: Option<&Path>) -> Result<Self, HostError> {
        let from_variable = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()).map(PathBuf::from);
        let in_installation = || {
            let root = PathBuf::from(std::env::var_os("SCIPOPTDIR")?);
            ["lib", "lib64"].iter().find_map(|folder| library_in(&root.join(folder)))
        };
        if let Some(path) = given.map(Path::to_owned).or(from_variable).or_else(in_installation) {
            return Self::load(&path);
        }
        if let Some(object) = SONAMES.iter().find_map(|name| Object::open(Path::new(name), 0).ok()) {
            return object.keep();
        }
        let missing = format!(
            "SCIP was not found: run `pip install pyscipopt`, or name libscip.so with --scip-lib or {VARIABLE}"
        );
        Self::load(&of_python().ok_or(HostError::Unavailable(missing))?)
    }

    fn load(path: &Path) -> Result<Self, HostError> {
        let refuse =
            |cause: String| HostError::Unavailable(format!("cannot load SCIP from {}: {cause}", path.display()));
        // Given a bare name, the loader would not look in the current folder.
        let path = &if path.exists() { std::path::absolute(path).unwrap_or_default() } else { path.to_owned() };
        Object::open(path, 0).or_else(|_| open_after_neighbours(path)).map_err(refuse)?.keep()
    }

    /// The SCIP that the process has loaded already: the one in `object`, a loaded library's path, or else the only one.
    pub fn loaded(object: Option<&Path>) -> Result<Self, HostError> {
        if let Some(path) = object {
            let refuse = |_| HostError::Unavailable(format!("{} is not loaded in this process", path.display()));
            return Object::open(path, libc::RTLD_NOLOAD).map_err(refuse)?.bind();
        }
        let mut copies: Vec<(*mut c_void, Object)> = (loaded_objects().into_iter())
            .filter_map(|path| Object::open(&path, libc::RTLD_NOLOAD).ok())
            .map(|object| (object.symbol("SCIPincludeSepaBasic"), object))
            .filter(|(address, _)| !address.is_null())
            .collect();
        copies.sort_by_key(|copy| copy.0);
        copies.dedup_by_key(|copy| copy.0);
        match &copies[..] {
            [(_, only)] => only.bind(),
            [] => Err(HostError::Unavailable(
                "this process exports no SCIP; if it links SCIP statically, link with -rdynamic".into(),
            )),
            _ => Err(HostError::Unavailable(
                "this process holds several SCIPs; name the right one with splitcut_include_scip_from".into(),
            )),
        }
    }
}

/// A reference to a shared object.
struct Object(NonNull<c_void>);

impl Object {
    /// The empty path stands for the program itself.
    fn open(path: &Path, flags: c_int) -> Result<Self, String> {
        let name = CString::new(path.as_os_str().as_bytes()).map_err(|error| error.to_string())?;
        let name = if name.is_empty() { std::ptr::null() } else { name.as_ptr() };
        // SAFETY: null or a terminated string. The user vouches for what the object runs as it loads.
        let handle = unsafe { libc::dlopen(name, libc::RTLD_LAZY | libc::RTLD_LOCAL | flags) };
        NonNull::new(handle).map(Self).ok_or_else(|| {
            // SAFETY: null, or a terminated string that lasts until this thread's next call to the loader.
            let cause =
                unsafe { libc::dlerror().as_ref().map(|text| CStr::from_ptr(text).to_string_lossy().into_owned()) };
            cause.unwrap_or_default()
        })
    }

    fn symbol(&self, name: &str) -> *mut c_void {
        // SAFETY: a live handle and a terminated string.
        unsafe { libc::dlsym(self.0.as_ptr(), c_string(name).as_ptr()) }
    }

    fn bind(&self) -> Result<Library, HostError> {
        let address = self.symbol("SCIPmajorVersion");
        if address.is_null() {
            return Err(HostError::Unavailable("the library given is not SCIP: it lacks SCIPmajorVersion".into()));
        }
        // SAFETY: every SCIP has this function with this signature.
        let major = unsafe { std::mem::transmute::<*mut c_void, unsafe extern "C" fn() -> c_int>(address)() };
        if !SUPPORTED.contains(&major) {
            return Err(HostError::Unavailable(format!("SCIP {major} is not supported: splitcut needs SCIP 9 or 10")));
        }
        // SAFETY: the version is a supported one.
        let api = unsafe { Api::bind(|name| self.symbol(name)) };
        api.map(Library).map_err(|name| HostError::Unavailable(format!("this SCIP {major} does not export {name}")))
    }

    /// Binds, and leaves the object loaded for good.
    fn keep(self) -> Result<Library, HostError> {
        self.bind().inspect(|_| std::mem::forget(self))
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        // SAFETY: gives up the reference that `open` took.
        unsafe { libc::dlclose(self.0.as_ptr()) };
    }
}

/// The paths of the program, which is the empty one, and of its shared objects.
fn loaded_objects() -> Vec<PathBuf> {
    unsafe extern "C" fn note(info: *mut libc::dl_phdr_info, _size: usize, paths: *mut c_void) -> c_int {
        // SAFETY: the loader describes an object with a terminated name, and `paths` is the vector below.
        let (name, paths) = unsafe { (CStr::from_ptr((*info).dlpi_name), &mut *paths.cast::<Vec<PathBuf>>()) };
        paths.push(std::ffi::OsStr::from_bytes(name.to_bytes()).into());
        0
    }
    let mut paths = Vec::<PathBuf>::new();
    // SAFETY: `note` gets the vector that it expects.
    unsafe { libc::dl_iterate_phdr(Some(note), (&raw mut paths).cast()) };
    paths
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    files.sort();
    files
}

/// `libscip.so…`, or a wheel's `libscip-HASH.so…`; not NumPy's `libscipy…`.
fn library_in(folder: &Path) -> Option<PathBuf> {
    let is_scip = |name: &str| name.starts_with("libscip.so") || (name.starts_with("libscip-") && name.contains(".so"));
    files_in(folder).into_iter().find(|file| file.file_name().and_then(|name| name.to_str()).is_some_and(is_scip))
}

/// Some wheels' SCIP does not say where its dependencies are. They lie beside it, and need each other in some order.
fn open_after_neighbours(path: &Path) -> Result<Object, String> {
    let folder = path.parent().filter(|folder| folder.extension().is_some_and(|extension| extension == "libs"));
    let (mut waiting, mut held) = (folder.map(files_in).unwrap_or_default(), Vec::new());
    loop {
        let before = waiting.len();
        waiting.retain(|file| Object::open(file, 0).map(|object| held.push(object)).is_err());
        if waiting.len() == before {
            return Object::open(path, 0);
        }
    }
}

/// The SCIP in the PySCIPOpt of the Python that installed the command, or else of the active environment.
fn of_python() -> Option<PathBuf> {
    const WHERE: &str =
        "import importlib.util as u, sys; sys.stdout.buffer.write(u.find_spec('pyscipopt').origin.encode())";
    // `-c` would put the current folder on the module path, and a model's folder is not to be trusted with that.
    let ask =
        |python: &str| Command::new(python).args(["-c", WHERE]).current_dir("/").stdin(Stdio::null()).output().ok();
    let own = std::env::var("SPLITCUT_PYTHON").ok();
    let answer = own
        .as_deref()
        .into_iter()
        .chain(["python3", "python"])
        .filter_map(ask)
        .find(|output| output.status.success())?;
    let site = Path::new(std::ffi::OsStr::from_bytes(&answer.stdout)).parent()?.parent()?;
    ["pyscipopt.libs", "PySCIPOpt.libs"].iter().find_map(|folder| library_in(&site.join(folder)))
}
