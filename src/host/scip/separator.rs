//! The separator plug-in. It is delayed, so SCIP calls it once its own separators have stalled.
//!
//! It sets no copy callback, so sub-SCIPs and concurrent solvers never see it, and it keeps none of SCIP's rows or
//! variables between calls, so a restart cannot leave it a dangling pointer.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, MutexGuard, PoisonError};

use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

use super::api::{self, Api, Bool, Code, EventHandler, Instance, Param, Scip, Sepa};
use super::library::Library;
use super::{parameters, root};
use crate::closure::Observer;
use crate::guard;
use crate::host::HostError;
use crate::host::stay::{Host, Stay};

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
    pub(super) sepa: Cell<*mut Sepa>,
    node_ended: Cell<*mut EventHandler>,
    pub(super) stay: RefCell<Stay>,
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
        let (sepa, node_ended, stay, is_summarised, is_scip_quiet) = Default::default();
        let data =
            Box::into_raw(Box::new(Separator { api: *api, sepa, node_ended, stay, is_summarised, is_scip_quiet }));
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
        (api.includeEventhdlrBasic)(raw, this.node_ended.as_ptr(), name, text, on_node_ended, null_mut())
            .or_fail("include an event handler")?;
        parameters::add_all(Instance { api, raw }, on_parameter)?;
        Ok(this)
    }
}

impl Separator {
    fn solve<'a>(&self, scip: Instance<'a>) -> Solve<'a> {
        Solve { scip, is_scip_quiet: self.is_scip_quiet.get() }
    }

    fn separate(&self, scip: Instance) -> Result<c_int, HostError> {
        let stay = &mut *self.stay.borrow_mut();
        let options = parameters::options(scip).map_err(|error| HostError::Input(error.to_string()))?;
        if let Some(obstacle) = root::obstacle(scip) {
            stay.decline(obstacle);
            return Ok(api::DID_NOT_RUN);
        }
        if !stay.wants_run(&options) {
            return Ok(api::DID_NOT_RUN);
        }
        let (root, columns) = root::read(scip, options.base)?;
        let first = stay.cuts + 1;
        let cuts = stay.run(root, &options, &mut self.solve(scip));
        self.is_summarised.set(false);
        for (number, cut) in (first..).zip(&cuts) {
            if columns.hand_over(scip, self.sepa.get(), cut, number)? {
                return Ok(api::CUTOFF);
            }
        }
        Ok(if cuts.is_empty() { api::DID_NOT_FIND } else { api::SEPARATED })
    }

    /// Writes the summary line, once the last root is over.
    fn summarise(&self, scip: Instance) {
        // SAFETY: a live SCIP with a transformed problem.
        if unsafe { (self.api.isInRestart)(scip.raw) } != 0 || self.is_summarised.replace(true) {
            return;
        }
        let stay = &mut *self.stay.borrow_mut();
        if !stay.has_remark() {
            stay.decline(self.reason_for_no_call(scip));
        }
        scip.log(&stay.to_string());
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

/// SCIP's solve, as a run sees it.
struct Solve<'a> {
    scip: Instance<'a>,
    is_scip_quiet: bool,
}

impl Observer for Solve<'_> {
    fn is_interrupted(&mut self) -> bool {
        // SAFETY: a live SCIP, asked on its solving thread.
        unsafe { (self.scip.api.isStopped)(self.scip.raw) != 0 }
    }

    fn warning(&mut self, message: &str) {
        if self.is_scip_quiet { log::warn!("{message}") } else { self.scip.warn(message) }
    }
}

impl Host for Solve<'_> {
    fn seconds(&self) -> f64 {
        // SAFETY: a live SCIP that is solving.
        unsafe { (self.scip.api.getSolvingTime)(self.scip.raw) }
    }

    fn in_user_terms(&self, objective: f64) -> f64 {
        // SAFETY: a live SCIP that is solving.
        unsafe { (self.scip.api.retransformObj)(self.scip.raw, objective) }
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
        if let Ok(mut stay) = this.stay.try_borrow_mut() {
            stay.give_up(message);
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
        this.stay.take();
        this.is_summarised.set(false);
        Ok(())
    })
}

/// The search begins, or begins again after a restart.
extern "C" fn on_initsol(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, scip| {
        this.stay.borrow_mut().restart();
        if ["optimal", "infeasible", "unbounded", "infeasible_or_unbounded"].contains(&scip.status()) {
            this.stay.borrow_mut().decline("presolve solved the problem");
            this.summarise(scip);
        }
        // SAFETY: a live SCIP with a transformed problem, and its event handler.
        unsafe {
            (this.api.catchEvent)(raw, this.api.node_ended(), this.node_ended.get(), null_mut(), null_mut())
                .or_fail("report events")
        }
    })
}

extern "C" fn on_node_ended(raw: Scip, _: *mut EventHandler, _: *mut c_void, _: *mut c_void) -> Code {
    callback(raw, |this, scip| {
        this.summarise(scip);
        Ok(())
    })
}

extern "C" fn on_exitsol(raw: Scip, _: *mut Sepa) -> Code {
    // SAFETY: a live SCIP, and the event that `on_initsol` caught.
    callback(raw, |this, scip| unsafe {
        this.summarise(scip);
        (this.api.dropEvent)(raw, this.api.node_ended(), this.node_ended.get(), null_mut(), -1)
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
