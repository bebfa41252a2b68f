//! Options by name, and the caller's callbacks.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

use super::failure::{Failure, call};
use super::header::{self, splitcut_interrupt, splitcut_level, splitcut_log};
use super::pointer;
use crate::c_string::c_string;
use crate::closure::{Observer, RoundRecord};
use crate::options::Options;

#[derive(Clone, Default)]
pub struct OptionsHandle {
    pub options: Options,
    pub callbacks: Callbacks,
}

impl OptionsHandle {
    /// A copy, so that a callback may change or free the handle. Null gives the defaults.
    pub unsafe fn or_default(handle: *const Self) -> Self {
        // SAFETY: null or a live handle.
        unsafe { handle.as_ref() }.cloned().unwrap_or_default()
    }
}

/// Each callback with its context.
#[derive(Clone, Copy)]
pub struct Callbacks {
    log: (splitcut_log, *mut c_void),
    interrupt: (splitcut_interrupt, *mut c_void),
}

impl Default for Callbacks {
    fn default() -> Self {
        Self { log: (None, null_mut()), interrupt: (None, null_mut()) }
    }
}

impl Callbacks {
    pub fn log(&self, level: splitcut_level, message: &str) {
        if let (Some(log), context) = self.log {
            // SAFETY: the caller's function with its own context, and a terminated string that outlives the call.
            unsafe { log(context, level as c_int, c_string(message).as_ptr()) };
        }
    }
}

impl Observer for Callbacks {
    fn is_interrupted(&mut self) -> bool {
        let (interrupt, context) = self.interrupt;
        // SAFETY: the caller's function with its own context.
        interrupt.is_some_and(|interrupt| unsafe { interrupt(context) } != 0)
    }

    fn round(&mut self, &RoundRecord { seconds, bound, cuts, .. }: &RoundRecord) {
        self.log(header::SPLITCUT_INFO, &format!("{seconds:.2} s: bound {bound:.9e} after {cuts} more cuts"));
    }

    fn warning(&mut self, message: &str) {
        self.log(header::SPLITCUT_WARNING, message);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_options_new(options: *mut *mut OptionsHandle) -> c_int {
    // SAFETY: the header asks for null or room for a handle.
    unsafe { pointer::make(options, "options", || Ok(OptionsHandle::default())) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_options_free(options: *mut OptionsHandle) {
    // SAFETY: the header asks for null or a live handle.
    unsafe { pointer::free(options) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_options_set(
    options: *mut OptionsHandle,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    // SAFETY: the header asks for null or a live handle, and for null or terminated strings.
    call(|| unsafe {
        let options = &mut pointer::exclusive(options, "options")?.options;
        options.set(pointer::text(name, "name")?, pointer::text(value, "value")?).map_err(Failure::input)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_options_set_log(
    options: *mut OptionsHandle,
    log: splitcut_log,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the header asks for null or a live handle.
    call(|| unsafe { pointer::exclusive(options, "options") }.map(|handle| handle.callbacks.log = (log, context)))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_options_set_interrupt(
    options: *mut OptionsHandle,
    interrupt: splitcut_interrupt,
    context: *mut c_void,
) -> c_int {
    call(|| {
        // SAFETY: the header asks for null or a live handle.
        unsafe { pointer::exclusive(options, "options") }?.callbacks.interrupt = (interrupt, context);
        Ok(())
    })
}
