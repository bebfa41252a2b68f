//! Turns errors and panics into a return code, and a message that the calling thread can fetch.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::fmt::Display;

use super::header::{self, splitcut_code};
use crate::c_string::c_string;
use crate::closure::{Error, NotWritten};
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
    pub fn input(message: impl Display) -> Self {
        Self { code: header::SPLITCUT_ERROR_INPUT, message: message.to_string() }
    }

    pub fn file(message: impl Display) -> Self {
        Self { code: header::SPLITCUT_ERROR_FILE, message: message.to_string() }
    }

    pub fn null(argument: &str) -> Self {
        Self::input(format_args!("{argument} is a null pointer"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Input(_) => header::SPLITCUT_ERROR_INPUT,
            Error::Solver(_) => header::SPLITCUT_ERROR_SOLVER,
            Error::Internal(_) => header::SPLITCUT_ERROR_INTERNAL,
        };
        Self { code, message: error.to_string() }
    }
}

impl From<NotWritten> for Failure {
    fn from(cause: NotWritten) -> Self {
        match cause {
            NotWritten::Kept(_) => Self { code: header::SPLITCUT_ERROR_KEPT, message: cause.to_string() },
            NotWritten::Failed(_) => Self::file(cause),
        }
    }
}

impl From<HostError> for Failure {
    fn from(error: HostError) -> Self {
        let code = match error {
            HostError::Unavailable(_) => header::SPLITCUT_ERROR_HOST,
            HostError::Input(_) => header::SPLITCUT_ERROR_INPUT,
            HostError::Failed(_) => header::SPLITCUT_ERROR_SOLVER,
        };
        Self { code, message: error.to_string() }
    }
}

/// Runs the body of a function of the C ABI, and returns its code.
pub fn call(body: impl FnOnce() -> Result<(), Failure>) -> c_int {
    let panicked =
        |panic| Err(Failure { code: header::SPLITCUT_ERROR_INTERNAL, message: format!("internal error: {panic}") });
    let Err(Failure { code, message }) = guard::contain(body).unwrap_or_else(panicked) else {
        return header::SPLITCUT_OK as c_int;
    };
    LAST_ERROR.try_with(|last| last.replace(c_string(&message))).ok();
    code as c_int
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitcut_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
