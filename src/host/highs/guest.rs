//! The callbacks that the C++ shim calls during HiGHS's solve. Any failure becomes a warning, and the solve goes on.

use std::ffi::{CStr, CString, c_char, c_void};
use std::sync::Arc;
use std::time::Instant;

use super::arrays::{self, Rows};
use super::shim::{shim_bound, shim_guest, shim_host, shim_root, shim_rows, shim_search};
use crate::closure::{Observer, RoundRecord};
use crate::cut::Cut;
use crate::guard;
use crate::host::HostError;
use crate::lp::MIP_ITERATION_WORK;
use crate::memory::LpSize;
use crate::model::{Bounds, Model, Names, PerCol, Sense};
use crate::options::Options;
use crate::session::{Host, State};
use crate::session::{Session, WorkModel};

/// Set from the times of the bundled HiGHS, and often off by a factor of three. HiGHS counts no LPs, so its nodes stand in.
const WORK_MODEL: WorkModel = WorkModel { iteration: MIP_ITERATION_WORK, lp: [2e-4, 6e-8], root_round: [0.0, 2.5e-6] };

pub struct Guest<'a> {
    /// `None` leaves HiGHS alone.
    options: Option<&'a Options>,
    names: Names<'a>,
    pub session: Session,
    solve: Solve<'a>,
    /// What the shim was last given.
    cuts: Rows,
    summary: CString,
}

/// HiGHS's solve, as a session sees it.
struct Solve<'a> {
    observer: &'a mut dyn Observer,
    sense: Sense,
    started: Instant,
    /// Known once HiGHS has offered a root.
    shim: Option<shim_host>,
    /// An observer need say so only once.
    was_interrupted: bool,
}

impl<'a> Guest<'a> {
    pub fn new(options: Option<&'a Options>, model: &'a Model, observer: &'a mut dyn Observer) -> Self {
        let sense = model.problem.sense();
        let mut solve = Solve { observer, sense, started: Instant::now(), shim: None, was_interrupted: false };
        let mut session = Session::new(WORK_MODEL, crate::subsolvers::all);
        options.inspect(|options| session.open_files(options, &mut solve));
        Self { options, names: model.names(), session, solve, cuts: Rows::default(), summary: CString::default() }
    }

    pub fn seconds(&self) -> f64 {
        self.solve.seconds()
    }

    /// The callbacks, which point at `self`.
    pub fn callbacks(&mut self) -> shim_guest {
        shim_guest {
            data: std::ptr::from_mut(self).cast(),
            is_interrupted: Some(is_interrupted),
            leave_root: Some(leave_root),
            wants_root: Some(wants_root),
            separate_root: Some(separate_root),
            keeps_root: Some(keeps_root),
            poll: Some(poll),
            bound: Some(bound),
            summary: Some(summary),
        }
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
        self.sense.sign() * (objective + self.offset())
    }

    fn state(&self) -> State {
        let convert = |search: shim_search| State {
            nodes: search.nodes,
            scale: self.sense.sign(),
            offset: self.sense.sign() * search.offset,
            dual_bound: search.dual_bound,
            primal_bound: search.primal_bound.is_finite().then_some(search.primal_bound),
            allowed_gap: if search.target.is_finite() { search.primal_bound - search.target } else { 0.0 },
            dual_limit: None,
            explored: search.explored,
            is_in_cut_loop: search.is_in_cut_loop,
            takes_cuts: !search.is_in_cut_loop,
            drops_slack_cuts: true,
            bound_shows_pace: false,
            iterations: search.iterations,
            lps: search.nodes,
            root_rounds: search.root_rounds,
            threads: search.threads as usize,
            workers: search.workers as usize,
            seconds_left: search.seconds_left,
            is_root_only: search.is_root_only,
            is_restart_due: search.is_restart_due,
            cutoff: search.cutoff,
            allows_heuristics: search.allows_heuristics,
            takes_bound: true,
            closing_bound: search.closing_bound,
            precision: search.precision,
            has_solution: search.has_solution,
            restarts: search.restarts,
        };
        self.search().map(convert).unwrap_or_default()
    }

    fn was_interrupted(&self) -> bool {
        self.was_interrupted
    }

    fn domains(&self) -> PerCol<Bounds> {
        let of = |it: shim_search| {
            // SAFETY: both arrays have an entry for each column.
            (0..it.columns).map(move |at| unsafe { Bounds::new(*it.lower.add(at), *it.upper.add(at)) })
        };
        self.search().into_iter().flat_map(of).collect()
    }

    fn incumbent(&self) -> Option<Vec<f64>> {
        let search = self.search().filter(|search| !search.solution.is_null())?;
        // SAFETY: it has a value for each column.
        Some(unsafe { std::slice::from_raw_parts(search.solution, search.columns) }.to_vec())
    }

    fn try_solution(&mut self, x: &[f64]) -> bool {
        let is_whole = self.search().is_some_and(|search| search.columns == x.len());
        // SAFETY: there is a value for each column.
        is_whole && self.shim.and_then(|host| Some(unsafe { host.try_solution?(host.data, x.as_ptr()) })) == Some(true)
    }

    fn log(&mut self, line: &str) {
        if let (Some(shim_host { log: Some(log), data, .. }), Ok(line)) = (self.shim, CString::new(line)) {
            // SAFETY: the shim is live during its callbacks, and the string is terminated.
            unsafe { log(data, line.as_ptr()) }
        }
    }
}

impl Solve<'_> {
    fn offset(&self) -> f64 {
        self.search().map_or(0.0, |search| search.offset)
    }

    /// As it is now.
    fn search(&self) -> Option<shim_search> {
        // SAFETY: the shim is live during its callbacks.
        self.shim.and_then(|host| Some(unsafe { host.state?(host.data) }))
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
    guest.session.give_up(message);
    None
}

unsafe extern "C" fn is_interrupted(data: *mut c_void) -> bool {
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, |guest| Ok(guest.solve.is_interrupted())) }.unwrap_or(true)
}

unsafe extern "C" fn leave_root(data: *mut c_void, is_restart: bool) {
    let body = |guest: &mut Guest| {
        guest.session.leave_root(is_restart);
        Ok(())
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, body) };
}

unsafe extern "C" fn wants_root(data: *mut c_void, host: *const shim_host, lines: usize, nonzeros: usize) -> bool {
    let body = |guest: &mut Guest| {
        // SAFETY: the shim passes its own table, which lasts for the solve.
        guest.solve.shim = Some(unsafe { *host });
        let size = LpSize { lines, nonzeros };
        Ok(guest.options.and_then(|options| guest.session.wants_root(options, size, &guest.solve)).is_some())
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, body) }.unwrap_or(false)
}

unsafe extern "C" fn keeps_root(data: *mut c_void) -> bool {
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, |guest| Ok(guest.session.keeps_root())) }.unwrap_or(false)
}

unsafe extern "C" fn separate_root(data: *mut c_void, root: *const shim_root) -> shim_rows {
    // SAFETY: the shim passes the guest, on the thread that lent it, and a whole LP.
    unsafe {
        lend_cuts(data, |guest| {
            let Some(options) = guest.options else { return Ok(Vec::new()) };
            let root = arrays::read_root(&*root, options.base, guest.session.wants_names().then_some(guest.names))?;
            Ok(guest.session.separate_root(root, options, &mut guest.solve))
        })
    }
}

unsafe extern "C" fn poll(data: *mut c_void) -> shim_rows {
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { lend_cuts(data, |guest| Ok(guest.session.poll(&mut guest.solve))) }
}

/// Runs a callback that finds cuts, and keeps them for the shim.
///
/// # Safety
/// As for [`callback`].
unsafe fn lend_cuts(data: *mut c_void, find: impl FnOnce(&mut Guest) -> Result<Vec<Arc<Cut>>, HostError>) -> shim_rows {
    let body = |guest: &mut Guest| {
        let mut rows = Rows::default();
        for cut in find(guest)? {
            // HiGHS's cuts have an upper side only.
            rows.push(Bounds::at_most(-cut.beta()), cut.alpha().iter().map(|&(col, a)| (col, -a)))?;
        }
        Ok(rows)
    };
    // SAFETY: as the caller promises.
    unsafe {
        let cuts = callback(data, body);
        let guest = &mut *data.cast::<Guest>();
        guest.cuts = cuts.unwrap_or_default();
        guest.cuts.view()
    }
}

unsafe extern "C" fn bound(data: *mut c_void, is_last: bool) -> shim_bound {
    let body = |guest: &mut Guest| {
        guest.session.pass_on_last_solution(&mut guest.solve, is_last);
        Ok(guest.session.due_bound(&guest.solve, is_last))
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    match unsafe { callback(data, body) }.flatten() {
        Some(bound) => shim_bound { value: bound.value, ends_solve: bound.ends_solve() },
        None => shim_bound { value: f64::NEG_INFINITY, ends_solve: false },
    }
}

unsafe extern "C" fn summary(data: *mut c_void, obstacle: *const c_char) -> *const c_char {
    // SAFETY: the shim passes a terminated string.
    let obstacle = unsafe { CStr::from_ptr(obstacle) }.to_string_lossy();
    let body = |guest: &mut Guest| {
        guest.session.settle_account(&mut guest.solve);
        guest.session.leave_root(false);
        let account = &mut guest.session.account;
        if !account.has_remark() {
            account.decline(obstacle);
        }
        guest.summary = CString::new(account.closing_lines()).unwrap_or_default();
        Ok(guest.options.map(|_| guest.summary.as_ptr()))
    };
    // SAFETY: the shim passes the guest, on the thread that lent it.
    unsafe { callback(data, body) }.flatten().unwrap_or(std::ptr::null())
}
