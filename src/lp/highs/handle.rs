//! Ownership of a HiGHS instance: silent, on one thread, and stopped with the run.

use std::ffi::{CStr, c_int, c_void};
use std::ptr::NonNull;

use super::calls as highs;
pub use super::calls::shim;
use crate::lp::LpError;
use crate::lp::program::{Program, to_highs};
use crate::work::Stop;

#[derive(Debug)]
pub struct Handle(NonNull<c_void>);

// SAFETY: an instance shares no state with others, and between calls holds nothing of the thread that ran it.
unsafe impl Send for Handle {}

impl Handle {
    /// An instance that holds `program`.
    pub fn new(program: &Program) -> Result<Self, LpError> {
        // SAFETY: takes no arguments, and returns an owned instance or null.
        let handle = Self(NonNull::new(unsafe { highs::Highs_create() }).ok_or(LpError("start"))?);
        handle.set_bool(c"output_flag", false)?;
        handle.set_int(c"threads", 1)?;
        let rows = &program.rows;
        // SAFETY: `Program` keeps its arrays at the lengths given here, and HiGHS copies them.
        let status = unsafe {
            highs::Highs_passLp(
                handle.raw(),
                to_highs(program.columns()),
                to_highs(rows.len()),
                to_highs(rows.nonzeros()),
                highs::MATRIX_FORMAT_ROW_WISE,
                highs::OBJECTIVE_SENSE_MINIMIZE,
                0.0,
                program.cost.as_ptr(),
                program.lower.as_ptr(),
                program.upper.as_ptr(),
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.start.as_ptr(),
                rows.index.as_ptr(),
                rows.value.as_ptr(),
            )
        };
        check(status, "take a problem").map(|()| handle)
    }

    pub fn raw(&self) -> *mut c_void {
        self.0.as_ptr()
    }

    pub fn columns(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumCol(self.raw()) as usize }
    }

    pub fn rows(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumRow(self.raw()) as usize }
    }

    pub fn nonzeros(&self) -> usize {
        // SAFETY: a live instance.
        unsafe { highs::Highs_getNumNz(self.raw()) as usize }
    }

    pub fn set_bool(&self, name: &CStr, value: bool) -> Result<(), LpError> {
        // SAFETY: a live instance and a terminated string.
        check(unsafe { highs::Highs_setBoolOptionValue(self.raw(), name.as_ptr(), value.into()) }, "set an option")
    }

    pub fn set_int(&self, name: &CStr, value: i32) -> Result<(), LpError> {
        // SAFETY: a live instance and a terminated string.
        check(unsafe { highs::Highs_setIntOptionValue(self.raw(), name.as_ptr(), value) }, "set an option")
    }

    pub fn set_real(&self, name: &CStr, value: f64) -> Result<(), LpError> {
        // SAFETY: a live instance and a terminated string.
        check(unsafe { highs::Highs_setDoubleOptionValue(self.raw(), name.as_ptr(), value) }, "set an option")
    }

    pub fn set_text(&self, name: &CStr, value: &CStr) -> Result<(), LpError> {
        // SAFETY: a live instance and terminated strings.
        check(unsafe { highs::Highs_setStringOptionValue(self.raw(), name.as_ptr(), value.as_ptr()) }, "set an option")
    }

    /// The simplex iterations of the last run.
    pub fn iterations(&self) -> usize {
        let mut count = 0;
        // SAFETY: a live instance, a terminated string and room for one integer.
        unsafe { highs::Highs_getIntInfoValue(self.raw(), c"simplex_iteration_count".as_ptr(), &mut count) };
        usize::try_from(count).unwrap_or(0)
    }

    /// Solves an LP, unless `stop` is raised first, and returns HiGHS's model status.
    pub fn run(&mut self, stop: &Stop) -> c_int {
        #[cfg(test)]
        if crate::hunt::probe::fails_solve() {
            return highs::MODEL_STATUS_SOLVE_ERROR;
        }
        // SAFETY: `stop` outlives the run, is only read, and is unregistered before this function returns.
        unsafe {
            let status = highs::splitcut_lp_run(self.raw(), Some(is_stopped), std::ptr::from_ref(stop).cast());
            if status == highs::STATUS_ERROR {
                highs::MODEL_STATUS_SOLVE_ERROR
            } else {
                highs::Highs_getModelStatus(self.raw())
            }
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: this handle owns the instance.
        unsafe { highs::Highs_destroy(self.raw()) }
    }
}

unsafe extern "C" fn is_stopped(stop: *const c_void) -> bool {
    // SAFETY: `Handle::run` has passed a live `Stop`.
    unsafe { (*stop.cast::<Stop>()).is_raised() }
}

/// Turns HiGHS's status into a result; a warning is a success.
pub fn check(status: c_int, action: &'static str) -> Result<(), LpError> {
    if status == highs::STATUS_ERROR { Err(LpError(action)) } else { Ok(()) }
}
