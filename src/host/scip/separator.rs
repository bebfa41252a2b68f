//! The separator plug-in. It is delayed, so SCIP calls it once its own separators have stalled. Its event handler
//! follows the search from there.
//!
//! It sets no copy callback, so sub-SCIPs and concurrent solvers never see it. It keeps none of SCIP's rows between calls,
//! and its variables only until the next restart.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

use super::api::{self, Api, Bool, Code, EventHandler, Instance, Param, Scip, Sepa};
use super::library::Library;
use super::parameters;
use super::root::{self, Columns};
use super::search::{Solve, WORK_MODEL};
use crate::closure::Observer;
use crate::guard;
use crate::host::HostError;
use crate::host::interface::RootLp;
use crate::host::session::{Account, Session};
use crate::options::{Goal, Options};

const NAME: &CStr = c"splitcut";
const DESCRIPTION: &CStr = c"rank-1 split cuts, each with a proof";

/// Ahead of SCIP's own delayed separators, any of which would starve it by finding a cut.
const PRIORITY: c_int = 100_000;

/// The address of each SCIP's separator, by the SCIP's. A callback cannot ask SCIP for its data, since which of the
/// process's SCIP libraries to ask is part of that data.
static SEPARATORS: Lazy<Mutex<FxHashMap<usize, usize>>> = Lazy::new(Mutex::default);

fn separators() -> MutexGuard<'static, FxHashMap<usize, usize>> {
    SEPARATORS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The plug-in's data, which lives until SCIP calls `on_free`.
pub struct Separator {
    api: Api,
    sepa: Cell<*mut Sepa>,
    handler: Cell<*mut EventHandler>,
    session: RefCell<Session>,
    /// Those of the latest copy of the root LP.
    columns: RefCell<Columns>,
    /// The cuts that have been added as constraints.
    constraints: Cell<i64>,
    is_summarised: Cell<bool>,
    /// Set by a command that has silenced SCIP. Warnings then go to the command's own log.
    pub(super) is_scip_quiet: Cell<bool>,
}

/// Registers the separator. The result lives until the SCIP is freed.
///
/// # Safety
/// `raw` is a live SCIP made by `library`, and no other thread uses it during the call.
pub unsafe fn include<'a>(library: &Library, raw: Scip) -> Result<&'a Separator, HostError> {
    let (api, name) = (&library.0, NAME.as_ptr());
    // SAFETY: as the caller promises. The data is freed here if SCIP refuses the separator, and else in `on_free`.
    unsafe {
        // Release builds of SCIP 9 check neither of these.
        if (api.getStage)(raw) > api::STAGE_PROBLEM {
            return Err(HostError::Input(
                "splitcut must be included before the problem is transformed or solved".into(),
            ));
        }
        if !(api.findSepa)(raw, name).is_null() {
            return Err(HostError::Input("splitcut is included in this SCIP already".into()));
        }
        let data = Box::into_raw(Box::new(Separator::new(*api)));
        let (this, text) = (&*data, DESCRIPTION.as_ptr());
        (api.includeSepaBasic)(raw, this.sepa.as_ptr(), name, text, PRIORITY, 0, 0.0, 0, 1, on_lp, null(), null_mut())
            .or_fail("include a separator")
            .inspect_err(|_| drop(Box::from_raw(data)))?;
        separators().insert(raw as usize, data as usize);
        let callbacks: [(unsafe extern "C" fn(_, _, _) -> _, api::SepaCallback); 4] = [
            (api.setSepaFree, on_free),
            (api.setSepaInit, on_init),
            (api.setSepaInitsol, on_initsol),
            (api.setSepaExitsol, on_exitsol),
        ];
        for (set, callback) in callbacks {
            set(raw, this.sepa.get(), callback).or_fail("take a callback")?;
        }
        (api.includeEventhdlrBasic)(raw, this.handler.as_ptr(), name, text, on_event, null_mut())
            .or_fail("include an event handler")?;
        parameters::add_all(Instance { api, raw }, on_parameter)?;
        Ok(this)
    }
}

impl Separator {
    fn new(api: Api) -> Self {
        let (sepa, handler, columns, constraints, is_summarised, is_scip_quiet) = Default::default();
        let session = RefCell::new(Session::new(WORK_MODEL));
        Self { api, sepa, handler, session, columns, constraints, is_summarised, is_scip_quiet }
    }

    fn events(&self) -> u64 {
        self.api.node_ended() | self.api.lp_solved()
    }

    fn solve<'a>(&self, scip: Instance<'a>) -> Solve<'a> {
        Solve { scip, is_scip_quiet: self.is_scip_quiet.get() }
    }

    /// What became of the solve.
    pub(super) fn account(&self) -> Account {
        self.session.borrow().account.clone()
    }

    /// How often a cut has entered SCIP's LP at the root, and how many have joined it later.
    pub(super) fn cuts_applied(&self) -> i64 {
        // SAFETY: the separator lives as long as this does.
        self.constraints.get() + unsafe { (self.api.sepaGetNCutsApplied)(self.sepa.get()) }
    }

    /// The options and a copy of the root LP, if the session wants that for one of these goals.
    fn copy_root(&self, scip: Instance, goals: &[Goal]) -> Result<Option<(RootLp, Options)>, HostError> {
        let session = &mut *self.session.borrow_mut();
        let options = parameters::options(scip).map_err(|error| HostError::Input(error.to_string()))?;
        if let Some(obstacle) = root::obstacle(scip) {
            session.account.decline(obstacle);
            return Ok(None);
        }
        if !session.wants_root(&options, &self.solve(scip)).is_some_and(|goal| goals.contains(&goal)) {
            return Ok(None);
        }
        let (root, columns) = root::read(scip, options.base)?;
        self.columns.replace(columns);
        self.is_summarised.set(false);
        Ok(Some((root, options)))
    }

    fn separate(&self, scip: Instance) -> Result<c_int, HostError> {
        let Some((root, options)) = self.copy_root(scip, &[Goal::Bound, Goal::Time])? else {
            return Ok(api::DID_NOT_RUN);
        };
        let session = &mut *self.session.borrow_mut();
        let first = session.account.cuts + 1;
        let cuts = session.separate_root(root, &options, &mut self.solve(scip));
        for (number, cut) in (first..).zip(&cuts) {
            if self.columns.borrow().add_row(scip, self.sepa.get(), cut, number)? {
                return Ok(api::CUTOFF);
            }
        }
        Ok(if cuts.is_empty() { api::DID_NOT_FIND } else { api::SEPARATED })
    }

    /// Keeps the root LP at the end of its cut loop, which SCIP reaches also where its separators never stall.
    fn keep_root(&self, scip: Instance) -> Result<(), HostError> {
        // SAFETY: a live SCIP that is solving, and its separator.
        let is_wanted = unsafe { (self.api.getDepth)(scip.raw) == 0 && (self.api.sepaGetFreq)(self.sepa.get()) >= 0 };
        if is_wanted
            && !parameters::is_exact(scip)
            && let Some((root, options)) = self.copy_root(scip, &[Goal::Time])?
        {
            self.session.borrow_mut().keep_root(root, &options);
        }
        Ok(())
    }

    /// Between two nodes: lets the session work, and gives its cuts to all open nodes.
    fn follow_search(&self, scip: Instance) -> Result<(), HostError> {
        let (session, mut solve) = (&mut *self.session.borrow_mut(), self.solve(scip));
        // Reoptimisation would carry a constraint over to the next objective, under which the presolved model differs.
        // SAFETY: a live SCIP that is solving.
        if unsafe { (self.api.isInRestart)(scip.raw) != 0 || (self.api.isReoptEnabled)(scip.raw) != 0 } {
            return Ok(());
        }
        let first = session.account.cuts + 1;
        let cuts = session.poll(&mut solve);
        for (number, cut) in (first..).zip(&cuts) {
            let is_added = self.columns.borrow().add_constraint(scip, cut, number)?;
            self.constraints.set(self.constraints.get() + i64::from(is_added));
        }
        Ok(())
    }

    /// Writes the summary line, once there is no more to do: after the last root, or when the search ends.
    fn summarise(&self, scip: Instance) {
        let session = &mut *self.session.borrow_mut();
        session.pause();
        // SAFETY: a live SCIP with a transformed problem.
        if unsafe { (self.api.isInRestart)(scip.raw) } != 0 || self.is_summarised.replace(true) {
            return;
        }
        if !session.account.has_remark() {
            session.account.decline(self.reason_for_no_call(scip));
        }
        scip.log(&session.account.to_string());
    }

    fn reason_for_no_call(&self, scip: Instance) -> &'static str {
        let (api, raw) = (&self.api, scip.raw);
        // SAFETY: a live SCIP with a transformed problem, its separator, and its store for concurrent solvers.
        unsafe {
            if (api.sepaGetFreq)(self.sepa.get()) < 0 {
                "it is switched off (separating/splitcut/freq = -1)"
            } else if parameters::is_exact(scip) {
                "SCIP is in exact mode, where it calls only its own exact separators"
            } else if (api.syncstoreIsInitialized)((api.getSyncstore)(raw)) != 0 {
                "the solve is concurrent, and SCIP's concurrent solvers do not get the separator"
            } else if (api.getNLPs)(raw) == 0 {
                "SCIP solved no LP at the root"
            } else {
                "the root was over before SCIP's own separators stalled"
            }
        }
    }
}

/// Runs a callback. Whatever goes wrong in it is a warning: the host's solve goes on.
fn callback(raw: Scip, body: impl FnOnce(&Separator, Instance) -> Result<(), HostError>) -> Code {
    let Some(address) = separators().get(&(raw as usize)).copied() else { return Code::OKAY };
    // SAFETY: the entry is there from `include` until `on_free`, and SCIP calls back on one thread at a time.
    let this = unsafe { &*(address as *const Separator) };
    let scip = Instance { api: &this.api, raw };
    let result = guard::contain(|| body(this, scip).map_err(|error| error.to_string()));
    if let Err(message) = result.map_err(|panic| format!("internal error: {panic}")).and_then(|result| result) {
        this.solve(scip).warning(&message);
        if let Ok(mut session) = this.session.try_borrow_mut() {
            session.give_up(message);
        }
    }
    Code::OKAY
}

unsafe extern "C" fn on_lp(raw: Scip, _: *mut Sepa, result: *mut c_int, _allow_local: Bool, depth: c_int) -> Code {
    let mut answer = api::DID_NOT_RUN;
    // Aggressive separation overrides the frequency, and would call us in the tree.
    let code = if depth > 0 {
        Code::OKAY
    } else {
        callback(raw, |this, scip| {
            answer = this.separate(scip)?;
            // A root that SCIP is stopped in may never end.
            if this.solve(scip).is_interrupted() {
                this.summarise(scip);
            }
            Ok(())
        })
    };
    // SAFETY: SCIP passes a place for the result.
    unsafe { result.write(answer) };
    code
}

/// A solve begins, with a whole budget.
extern "C" fn on_init(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, _| {
        this.session.replace(Session::new(WORK_MODEL));
        this.constraints.set(0);
        this.is_summarised.set(false);
        Ok(())
    })
}

/// The search begins, or begins again after a restart.
extern "C" fn on_initsol(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, scip| {
        if ["optimal", "infeasible", "unbounded", "infeasible_or_unbounded"].contains(&scip.status()) {
            this.session.borrow_mut().account.decline("presolve solved the problem");
            this.summarise(scip);
        }
        // SAFETY: a live SCIP with a transformed problem, and its event handler.
        unsafe {
            (this.api.catchEvent)(raw, this.events(), this.handler.get(), null_mut(), null_mut())
                .or_fail("report events")
        }
    })
}

extern "C" fn on_event(raw: Scip, _: *mut EventHandler, event: *mut c_void, _: *mut c_void) -> Code {
    callback(raw, |this, scip| {
        // SAFETY: SCIP passes a live event.
        let kind = unsafe { (this.api.eventGetType)(event) };
        if kind == this.api.lp_solved() {
            return this.keep_root(scip);
        }
        let is_following = || this.session.borrow().keeps_root();
        // SAFETY: a live SCIP. It also deletes nodes while it frees its tree.
        let goes_on = || unsafe { (this.api.getStage)(raw) } == api::STAGE_SOLVING && !this.solve(scip).is_ending();
        if is_following() && kind & this.api.node_solved() != 0 && goes_on() {
            this.follow_search(scip)?;
        }
        if !(is_following() && goes_on()) {
            this.summarise(scip);
        }
        Ok(())
    })
}

extern "C" fn on_exitsol(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, scip| {
        this.summarise(scip);
        this.session.borrow_mut().leave_root();
        this.columns.take();
        // SAFETY: a live SCIP, and the events that `on_initsol` caught.
        unsafe { (this.api.dropEvent)(raw, this.events(), this.handler.get(), null_mut(), -1) }
            .or_fail("stop reporting events")
    })
}

/// Refuses a value that SCIP's own range check cannot, and SCIP keeps the old one.
extern "C" fn on_parameter(raw: Scip, _: *mut Param) -> Code {
    let mut code = Code::OKAY;
    let _ = callback(raw, |_, scip| {
        if let Err(error) = parameters::options(scip) {
            scip.warn(&error.to_string());
            code = Code::PARAMETER_WRONG_VALUE;
        }
        Ok(())
    });
    code
}

extern "C" fn on_free(raw: Scip, _: *mut Sepa) -> Code {
    if let Some(address) = separators().remove(&(raw as usize)) {
        // SAFETY: `include` leaked this box, and no callback can find it any more.
        drop(unsafe { Box::from_raw(address as *mut Separator) });
    }
    Code::OKAY
}
