//! Binding SCIP's shared library: one on disk, or the one in the process for a SCIP that someone else made.

use std::ffi::{CStr, CString, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::ptr::NonNull;

use super::api::Api;
use crate::c_string::c_string;
use crate::host::HostError;

/// The major versions whose headers the table of functions was checked against.
const SUPPORTED: [c_int; 2] = [9, 10];

/// A supported SCIP, which stays loaded for as long as the SCIPs made with it.
#[derive(Clone, Copy, Debug)]
pub struct Library(pub(super) Api);

impl Library {
    /// Loads a file, or a name that the system's loader looks up. A failure is the loader's message, or what is wrong with that SCIP.
    pub(super) fn load(path: &Path) -> Result<Self, String> {
        let object = Object::open(path, 0).or_else(|_| open_after_neighbours(path))?;
        object.keep().map_err(|error| error.to_string())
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

pub(super) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    files.sort();
    files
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
