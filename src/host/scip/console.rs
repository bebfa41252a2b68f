//! Additions to the SCIP that the commands run: the last lines of its log stay in order, and SIGTERM acts like Ctrl-C.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int};
use std::marker::PhantomData;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering};

use super::api::{Instance, MessageHandler};
use super::{constants, plugin};
use crate::host::HostError;

/// The SCIP of the live [`Console`]. SCIP's callbacks for messages and the signal's handler have no other way to it.
static CURRENT: AtomicPtr<Instance<'static>> = AtomicPtr::new(null_mut());

thread_local! {
    /// The same, on the thread that runs it.
    static OWN: Cell<*const Instance<'static>> = const { Cell::new(null()) };
    /// Whether the last warning has yet to end its line.
    static IS_IN_WARNING: Cell<bool> = const { Cell::new(false) };
}

/// It must be dropped before its SCIP is freed.
pub struct Console<'a>(PhantomData<&'a Instance<'a>>);

impl<'a> Console<'a> {
    pub fn attach(scip: &'a Instance<'a>) -> Result<Self, HostError> {
        let (Instance { api, raw }, mut handler) = (*scip, null_mut());
        // SAFETY: a live SCIP without a problem, which keeps the handler. Without a buffer, a handler may print in turn.
        unsafe {
            (api.messagehdlrCreate)(&mut handler, 0, null(), 0, warn, print, inform, null(), null_mut())
                .or_fail("make a message handler")?;
            let set = (api.setMessagehdlr)(raw, handler).or_fail("take a message handler");
            (api.messagehdlrRelease)(&mut handler).or_fail("release a message handler").and(set)?;
        }
        OWN.set(std::ptr::from_ref(scip).cast());
        CURRENT.store(OWN.get().cast_mut(), Ordering::SeqCst);
        // SAFETY: the handler reads SCIP's stage and sets a flag, as SCIP's own for SIGINT does.
        unsafe { libc::signal(libc::SIGTERM, on_sigterm as extern "C" fn(c_int) as libc::sighandler_t) };
        Ok(Self(PhantomData))
    }
}

/// From here on SIGTERM does nothing, since the command has its result to write.
impl Drop for Console<'_> {
    fn drop(&mut self) {
        CURRENT.store(null_mut(), Ordering::SeqCst);
        OWN.set(null());
    }
}

/// Before a solve there is nothing to save, and the signal ends the process.
extern "C" fn on_sigterm(signal: c_int) {
    // SAFETY: the SCIP outlives its console, and from the stage TRANSFORMED on it has its counters.
    unsafe {
        let Some(&Instance { api, raw }) = CURRENT.load(Ordering::SeqCst).as_ref() else { return };
        let stage = (api.getStage)(raw);
        if stage < constants::STAGE_TRANSFORMED || (stage == constants::STAGE_TRANSFORMED && (api.getNRuns)(raw) == 0) {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        } else if stage < constants::STAGE_FREETRANS {
            let _ = (api.interruptSolve)(raw);
        }
    }
}

/// Pyomo reads SCIP's last lines by their position, so our summary goes before them. A limit can end a solve without any
/// event, and then only this message tells.
unsafe extern "C" fn inform(handler: *mut MessageHandler, file: *mut libc::FILE, text: *const c_char) {
    // SAFETY: SCIP passes null or a terminated string, and is live while its console is.
    unsafe {
        let is_result = !text.is_null() && CStr::from_ptr(text).to_bytes().starts_with(b"SCIP Status");
        if let Some(scip) = OWN.get().as_ref().filter(|scip| is_result && scip.status() != "unknown") {
            plugin::summarise(scip.raw);
        }
        print(handler, file, text);
    }
}

unsafe extern "C" fn warn(handler: *mut MessageHandler, file: *mut libc::FILE, text: *const c_char) {
    // SAFETY: SCIP passes null or a terminated string, and an open file.
    unsafe {
        let bytes = if text.is_null() { &[] } else { CStr::from_ptr(text).to_bytes() };
        if !bytes.is_empty() && !IS_IN_WARNING.replace(!bytes.ends_with(b"\n")) && bytes != b"\n" {
            print(handler, file, c"WARNING: ".as_ptr());
        }
        print(handler, file, text);
    }
}

unsafe extern "C" fn print(_: *mut MessageHandler, file: *mut libc::FILE, text: *const c_char) {
    // SAFETY: SCIP passes null or a terminated string, and an open file.
    unsafe {
        if !text.is_null() {
            libc::fputs(text, file);
        }
        libc::fflush(file);
    }
}
