//! Errors and panics, as a code and a message for the calling thread.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};

use super::types::{self, splitcut_code};
use crate::guard;
use crate::host::HostError;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub struct Failure {
    code: splitcut_code,
    message: String,
}

impl Failure {
    pub fn null(argument: &str) -> Self {
        Self { code: types::SPLITCUT_ERROR_INPUT, message: format!("{argument} is a null pointer") }
    }
}

impl From<HostError> for Failure {
    fn from(error: HostError) -> Self {
        let code = match error {
            HostError::Unavailable(_) => types::SPLITCUT_ERROR_HOST,
            HostError::Input(_) => types::SPLITCUT_ERROR_INPUT,
            HostError::Failed(_) => types::SPLITCUT_ERROR_SOLVER,
        };
        Self { code, message: error.to_string() }
    }
}

/// Runs the body of a function of the C ABI, and returns its code.
pub fn call(body: impl FnOnce() -> Result<(), Failure>) -> c_int {
    let panicked =
        |panic| Err(Failure { code: types::SPLITCUT_ERROR_INTERNAL, message: format!("internal error: {panic}") });
    let Err(Failure { code, message }) = guard::contain(body).unwrap_or_else(panicked) else {
        return types::SPLITCUT_OK as c_int;
    };
    let message = CString::new(message.replace('\0', "?")).unwrap_or_default();
    LAST_ERROR.try_with(|last| last.replace(message)).ok();
    code as c_int
}

#[unsafe(no_mangle)]
pub extern "C" fn splitcut_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
