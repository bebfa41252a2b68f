//! The separator as the shim calls it. Whatever goes wrong in it is a warning: HiGHS's solve goes on.

use std::ffi::{CStr, CString, c_char, c_void};
use std::time::Instant;

use super::arrays::{self, Rows};
use super::shim::{shim_guest, shim_root, shim_rows};
use crate::closure::{Observer, RoundRecord};
use crate::guard;
use crate::host::HostError;
use crate::host::stay::{Host, Stay};
use crate::model::{Bounds, Sense};
use crate::options::Options;

pub struct Guest<'a> {
    /// `None` leaves HiGHS alone.
    options: Option<&'a Options>,
    pub stay: Stay,
    solve: Solve<'a>,
    /// What the shim was last given.
    cuts: Rows,
    summary: CString,
}

/// HiGHS's solve, as a run sees it.
struct Solve<'a> {
    observer: &'a mut dyn Observer,
    sense: Sense,
    started: Instant,
    /// An observer need say so only once.
    was_interrupted: bool,
}

impl<'a> Guest<'a> {
    pub fn new(options: Option<&'a Options>, sense: Sense, observer: &'a mut dyn Observer) -> Self {
        let solve = Solve { observer, sense, started: Instant::now(), was_interrupted: false };
        Self { options, stay: Stay::default(), solve, cuts: Rows::default(), summary: CString::default() }
    }

    pub fn seconds(&self) -> f64 {
        self.solve.seconds()
    }

    /// The callbacks, which point at `self`.
    pub fn callbacks(&mut self) -> shim_guest {
        shim_guest {
            data: std::ptr::from_mut(self).cast(),
            is_interrupted: Some(is_interrupted),
            wants_run: Some(wants_run),
            separate: Some(separate),
            summary: Some(summary),
        }
    }

    /// # Safety
    /// The arrays of `root` have the lengths that it gives.
    unsafe fn separate(&mut self, root: &shim_root) -> Result<Rows, HostError> {
        let mut rows = Rows::default();
        let Some(options) = self.options else { return Ok(rows) };
        // SAFETY: as the caller promises.
        let root = unsafe { arrays::read_root(root, options.base)? };
        for cut in self.stay.run(root, options, &mut self.solve) {
            // HiGHS's cuts have an upper side only.
            rows.push(Bounds::at_most(-cut.beta()), cut.alpha().iter().map(|&(col, a)| (col, -a)))?;
        }
        Ok(rows)
    }
}

impl Observer for Solve<'_> {
    fn is_interrupted(&mut self) -> bool {
        self.was_interrupted = self.was_interrupted || self.observer.is_interrupted();
        self.was_interrupted
    }

    fn round(&mut self, record: &RoundRecord) {
        self.observer.round(&RoundRecord {
            seconds: self.seconds(),
            bound: self.in_user_terms(record.bound),
            ..*record
        });
    }

    fn warning(&mut self, message: &str) {
        self.observer.warning(message);
    }
}

impl Host for Solve<'_> {
    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn in_user_terms(&self, objective: f64) -> f64 {
        self.sense.sign() * objective
    }
}

/// Runs a callback, and gives `None` if it fails.
///
/// # Safety
/// `data` is from [`Guest::callbacks`], and nothing else uses that guest during the call.
unsafe fn callback<T>(data: *mut c_void, body: impl FnOnce(&mut Guest) -> Result<T, HostError>) -> Option<T> {
    // SAFETY: as the caller promises.
    let guest = unsafe { &mut *data.cast::<Guest>() };
    let message = match guard::contain(|| body(guest)) {
        Ok(Ok(answer)) => return Some(answer),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => format!("internal error: {panic}"),
    };
    guard::contain(|| guest.solve.warning(&message)).ok();
    guest.stay.give_up(message);
    None
}

unsafe extern "C" fn is_interrupted(data: *mut c_void) -> bool {
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, |guest| Ok(guest.solve.is_interrupted())) }.unwrap_or(true)
}

unsafe extern "C" fn wants_run(data: *mut c_void, is_new_root: bool) -> bool {
    let body = |guest: &mut Guest| {
        if is_new_root {
            guest.stay.restart();
        }
        Ok(guest.options.is_some_and(|options| guest.stay.wants_run(options)))
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, body) }.unwrap_or(false)
}

unsafe extern "C" fn separate(data: *mut c_void, root: *const shim_root) -> shim_rows {
    // SAFETY: the shim passes the guest, on the thread that lent it, and a whole LP.
    unsafe {
        let cuts = callback(data, |guest| guest.separate(&*root));
        let guest = &mut *data.cast::<Guest>();
        guest.cuts = cuts.unwrap_or_default();
        guest.cuts.view()
    }
}

unsafe extern "C" fn summary(data: *mut c_void, obstacle: *const c_char) -> *const c_char {
    // SAFETY: the shim passes a terminated string.
    let obstacle = unsafe { CStr::from_ptr(obstacle) }.to_string_lossy();
    let body = |guest: &mut Guest| {
        if !guest.stay.has_remark() {
            guest.stay.decline(obstacle);
        }
        guest.summary = CString::new(guest.stay.to_string()).unwrap_or_default();
        Ok(guest.options.map(|_| guest.summary.as_ptr()))
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, body) }.flatten().unwrap_or(std::ptr::null())
}
