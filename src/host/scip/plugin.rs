//! The plug-in as SCIP sees it: a delayed separator, which it calls once its own have stalled, a second one for each round
//! of the root, and an event handler that follows the search from there.
//!
//! None has a copy callback, so sub-SCIPs and concurrent solvers never see them.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, MutexGuard};

use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

use super::api::{self, Api, Bool, Code, EventHandler, Instance, Param, Scip, Sepa};
use super::constants;
use super::library::Library;
use super::parameters;
use super::separator::Separator;
use crate::closure::Observer;
use crate::guard;
use crate::host::HostError;
use crate::options::Goal;

const NAME: &CStr = c"splitcut";
const DESCRIPTION: &CStr = c"rank-1 split cuts, each with a proof";

/// SCIP calls a separator either in each round or once the others have stalled, so the former takes a second one.
const EACH_ROUND_NAME: &CStr = c"splitcut_rounds";
const EACH_ROUND_DESCRIPTION: &CStr = c"lets splitcut work during a long cut loop";

/// Ahead of SCIP's own delayed separators, any of which would starve it by finding a cut.
const PRIORITY: c_int = 100_000;

/// The address of each SCIP's separator, by the SCIP's. A callback cannot ask SCIP for its data, since which of the
/// process's SCIP libraries to ask is part of that data.
static SEPARATORS: Lazy<Mutex<FxHashMap<usize, usize>>> = Lazy::new(Mutex::default);

fn separators() -> MutexGuard<'static, FxHashMap<usize, usize>> {
    guard::locked(&SEPARATORS)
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
        if (api.getStage)(raw) > constants::STAGE_PROBLEM {
            return Err(HostError::Input(
                "splitcut must be included before the problem is transformed or solved".into(),
            ));
        }
        if !(api.findSepa)(raw, name).is_null() {
            return Err(HostError::Input("splitcut is included in this SCIP already".into()));
        }
        let own_order = separators_in_order(api, raw).to_vec();
        let data = Box::into_raw(Box::new(Separator::new(*api)));
        let (this, text) = (&*data, DESCRIPTION.as_ptr());
        (api.includeSepaBasic)(
            raw,
            this.sepa.as_ptr(),
            name,
            text,
            PRIORITY,
            0,
            0.0,
            0,
            1,
            on_stall,
            null(),
            null_mut(),
        )
        .or_fail("include a separator")
        .inspect_err(|_| drop(Box::from_raw(data)))?;
        separators().insert(raw as usize, data as usize);
        let callbacks: [(unsafe extern "C" fn(_, _, _) -> _, api::SepaCallback); 5] = [
            (api.setSepaFree, on_free),
            (api.setSepaInit, on_init),
            (api.setSepaExit, on_exit),
            (api.setSepaInitsol, on_initsol),
            (api.setSepaExitsol, on_exitsol),
        ];
        for (set, callback) in callbacks {
            set(raw, this.sepa.get(), callback).or_fail("take a callback")?;
        }
        let (second, about) = (EACH_ROUND_NAME.as_ptr(), EACH_ROUND_DESCRIPTION.as_ptr());
        (api.includeSepaBasic)(
            raw,
            &mut null_mut(),
            second,
            about,
            PRIORITY,
            0,
            0.0,
            0,
            0,
            on_round,
            null(),
            null_mut(),
        )
        .or_fail("include a separator")?;
        restore_order(api, raw, &own_order);
        (api.includeEventhdlrBasic)(raw, this.handler.as_ptr(), name, text, on_event, null_mut())
            .or_fail("include an event handler")?;
        parameters::add_all(Instance { api, raw }, on_parameter)?;
        Ok(this)
    }
}

/// Includes the separator in a SCIP 9 or 10, such as that of russcip's `Model::scip_ptr`.
///
/// Call it once for each SCIP, before the problem is transformed. The SCIP owns the separator and frees it. Each of the
/// [`Options`](crate::Options) becomes a parameter: `time_limit` is `separating/splitcut/timelimit`.
///
/// `Scip` is whatever the caller's bindings name SCIP's struct. Splitcut calls the SCIP that the program has loaded, so
/// a program that links SCIP statically must export its symbols (`-C link-arg=-rdynamic`).
///
/// # Errors
/// [`HostError::Input`] for a null pointer, a second call or a late one. [`HostError::Unavailable`] unless the process
/// holds exactly one SCIP library, of a supported version.
///
/// # Safety
/// `scip` is null or a live SCIP, which no other thread uses during the call.
pub unsafe fn include_scip<Scip>(scip: *mut Scip) -> Result<(), HostError> {
    if scip.is_null() {
        return Err(HostError::Input("scip is a null pointer".into()));
    }
    // SAFETY: a live SCIP, which only the one library loaded can have made.
    unsafe { include(&Library::loaded(None)?, scip.cast()) }.map(drop)
}

/// What the separator has done in SCIP's last solve, as JSON that lasts until the next call or until that SCIP is freed.
///
/// # Safety
/// No other thread uses the SCIP during the call.
pub unsafe fn report(raw: Scip) -> Result<*const c_char, HostError> {
    // SAFETY: as the caller promises.
    let separator = unsafe { separator_of(raw) };
    separator.ok_or_else(|| HostError::Input("splitcut is not included in this SCIP".into()))?.report(raw)
}

/// Writes the summary line now, if the SCIP has the separator and its solve still lacks that line.
pub(super) fn summarise(raw: Scip) {
    let _ = callback(raw, |this, scip| {
        this.summarise(scip);
        Ok(())
    });
}

/// # Safety
/// No other thread uses the SCIP while the result lives.
unsafe fn separator_of<'a>(raw: Scip) -> Option<&'a Separator> {
    // SAFETY: the entry is there from `include` until `on_free`.
    separators().get(&(raw as usize)).map(|&address| unsafe { &*(address as *const Separator) })
}

/// SCIP's own list of its separators, in the order in which it calls them.
///
/// # Safety
/// `raw` is a live SCIP, and is not used while the result lives.
unsafe fn separators_in_order<'a>(api: &Api, raw: Scip) -> &'a mut [*mut Sepa] {
    // SAFETY: as the caller promises. SCIP has so many, and no array if that is none.
    unsafe {
        let count = (api.getNSepas)(raw) as usize;
        if count > 0 { std::slice::from_raw_parts_mut((api.getSepas)(raw), count) } else { &mut [] }
    }
}

/// SCIP's sort is not stable, so ours may have swapped two of its own separators of equal priority, and changed its search.
///
/// # Safety
/// `raw` is a live SCIP that has all the separators of `own_order`.
unsafe fn restore_order(api: &Api, raw: Scip, own_order: &[*mut Sepa]) {
    // SAFETY: as the caller promises.
    let all = unsafe { separators_in_order(api, raw) };
    let places = all.iter_mut().filter(|sepa| own_order.contains(sepa));
    places.zip(own_order).for_each(|(place, &sepa)| *place = sepa);
}

/// Runs a callback. Whatever goes wrong in it is a warning: the host's solve goes on.
fn callback(raw: Scip, body: impl FnOnce(&Separator, Instance) -> Result<(), HostError>) -> Code {
    // SAFETY: SCIP calls back on one thread at a time.
    let Some(this) = (unsafe { separator_of(raw) }) else { return Code::OKAY };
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

unsafe extern "C" fn on_stall(raw: Scip, _: *mut Sepa, result: *mut c_int, _allow_local: Bool, depth: c_int) -> Code {
    let answer = separate(raw, depth, |this, scip| this.separate(scip, &[Goal::Bound, Goal::Time]));
    // SAFETY: SCIP passes a place for the result.
    unsafe { result.write(answer) };
    Code::OKAY
}

unsafe extern "C" fn on_round(raw: Scip, _: *mut Sepa, result: *mut c_int, _allow_local: Bool, depth: c_int) -> Code {
    let answer = separate(raw, depth, Separator::separate_if_due);
    // SAFETY: SCIP passes a place for the result.
    unsafe { result.write(answer) };
    Code::OKAY
}

fn separate(raw: Scip, depth: c_int, body: fn(&Separator, Instance) -> Result<c_int, HostError>) -> c_int {
    let mut answer = constants::DIDNOTRUN;
    // Aggressive separation overrides the frequency, and would call us in the tree.
    if depth == 0 {
        let _ = callback(raw, |this, scip| {
            answer = body(this, scip)?;
            this.end_round(scip)
        });
    }
    answer
}

extern "C" fn on_init(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, scip| {
        this.begin_solve(scip);
        Ok(())
    })
}

/// A solve that ends in the presolve of a restart has had no last `on_exitsol`.
extern "C" fn on_exit(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, _| {
        this.session.borrow_mut().leave_root(false);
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
        // A solution of ours makes SCIP delete nodes at once.
        if this.session.try_borrow_mut().is_err() {
            return Ok(());
        }
        if kind & this.api.lp_solved() != 0 && scip.is_at_root() {
            return this.keep_root(scip).and_then(|()| this.end_round(scip));
        } else if kind == this.api.node_focused() {
            return this.begin_node(scip);
        } else if kind & this.api.node_solved() != 0 {
            return this.end_node(scip);
        }
        if kind == this.api.best_solution_found() && scip.is_solving() {
            this.share_incumbent(scip);
        }
        // Any other event may be the last of a solve. SCIP also deletes nodes while it frees its tree.
        if scip.is_solving() && this.solve(scip).is_interrupted() {
            this.summarise(scip);
        }
        Ok(())
    })
}

extern "C" fn on_exitsol(raw: Scip, _: *mut Sepa) -> Code {
    callback(raw, |this, scip| {
        this.summarise(scip);
        this.leave_root(scip);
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
