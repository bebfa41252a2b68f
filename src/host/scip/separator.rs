//! What the plug-in does in a solve: it copies SCIP's root LP for the session, and gives the session's cuts to SCIP.
//!
//! It keeps none of SCIP's rows between calls, and its variables only until the next restart.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, CString, c_char, c_int};

use super::api::{Api, EventHandler, Instance, Scip, Sepa};
use super::parameters;
use super::root::{self, Columns};
use super::search::{Solve, WORK_MODEL};
use super::{assist, constants, dual_bound};
use crate::c_string::c_string;
use crate::closure::Observer;
use crate::host::HostError;
use crate::options::{Goal, Options};
use crate::session::RootLp;
use crate::session::{Account, Session};

/// The plug-in's data, which lives until SCIP calls `on_free`.
pub struct Separator {
    pub(super) api: Api,
    pub(super) sepa: Cell<*mut Sepa>,
    pub(super) handler: Cell<*mut EventHandler>,
    pub(super) session: RefCell<Session>,
    /// Those of the latest copy of the root LP.
    columns: RefCell<Columns>,
    /// The cuts that have been added as constraints.
    constraints: Cell<i64>,
    is_summarised: Cell<bool>,
    /// As of the latest copy.
    allows_heuristics: Cell<bool>,
    /// The JSON that was last lent out.
    report: RefCell<CString>,
    /// Set by a command that has silenced SCIP. Warnings then go to the command's own log.
    pub(super) is_scip_quiet: Cell<bool>,
}

impl Separator {
    pub(super) fn new(api: Api) -> Self {
        let (sepa, handler, columns, constraints, is_summarised, report, is_scip_quiet) = Default::default();
        let session = RefCell::new(Session::new(WORK_MODEL, crate::subsolvers::all));
        let allows_heuristics = Cell::default();
        Self {
            allows_heuristics,
            api,
            sepa,
            handler,
            session,
            columns,
            constraints,
            is_summarised,
            report,
            is_scip_quiet,
        }
    }

    /// A solve begins, with a whole budget.
    pub(super) fn begin_solve(&self, scip: Instance) {
        self.session.replace(Session::new(WORK_MODEL, crate::subsolvers::all));
        if let Some(options) = parameters::options(scip).ok().filter(|_| self.is_switched_on()) {
            self.session.borrow_mut().open_files(&options, &mut self.solve(scip));
        }
        self.constraints.set(0);
        self.is_summarised.set(false);
    }

    /// SCIP restarts, or frees its search.
    pub(super) fn leave_root(&self, scip: Instance) {
        self.session.borrow_mut().leave_root(scip.is_in_restart());
        self.columns.take();
    }

    pub(super) fn events(&self) -> u64 {
        self.api.node_focused() | self.api.node_ended() | self.api.lp_solved() | self.api.best_solution_found()
    }

    pub(super) fn solve<'a>(&self, scip: Instance<'a>) -> Solve<'a> {
        let (is_scip_quiet, allows_heuristics) = (self.is_scip_quiet.get(), self.allows_heuristics.get());
        let vars = self.columns.borrow().vars.clone();
        Solve { scip, vars, is_scip_quiet, is_in_cut_loop: false, allows_heuristics }
    }

    /// What became of the solve.
    pub(super) fn account(&self) -> Account {
        self.session.borrow_mut().account.clone()
    }

    /// Splitcut's own fields of `splitcut solve --json`, and the summary line.
    pub(super) fn report(&self, raw: Scip) -> Result<*const c_char, HostError> {
        let at_work = |_| HostError::Input("splitcut cannot report while it is running".into());
        let mut session = self.session.try_borrow_mut().map_err(at_work)?;
        let scip = Instance { api: &self.api, raw };
        if scip.is_solving() && !self.is_summarised.get() {
            session.settle_account(&mut self.solve(scip));
        }
        let account = &mut session.account;
        // A limit can end a solve without any event.
        if !account.has_remark() && stop_reason(scip).is_some() {
            account.decline(self.reason_for_no_call(scip));
        }
        let fields = serde_json::json!({
            "summary": account.summary(),
            "goal": account.goal,
            "cuts_found": account.cuts,
            "cuts_applied": self.cuts_applied(),
            "solutions": account.solutions,
            "fixings": 0,
            "proved_bound": account.proved_bound,
            "splitcut_seconds": account.waited,
            "hint": account.hint(),
            "decisions": account.decisions,
            "start": account.start,
            "finders": account.finders,
            "trace": account.trace,
        });
        self.report.replace(c_string(&fields.to_string()));
        Ok(self.report.borrow().as_ptr())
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
        if !session.wants_root(&options, root::size(scip)?, &self.solve(scip)).is_some_and(|goal| goals.contains(&goal))
        {
            return Ok(None);
        }
        let (root, columns) = root::read(scip, options.base, session.wants_names())?;
        if !self.columns.borrow().has_same_variables(&columns) {
            session.leave_root(true);
        }
        self.columns.replace(columns);
        self.allows_heuristics.set(assist::allows_heuristics(scip));
        Ok(Some((root, options)))
    }

    fn solve_in_cut_loop<'a>(&self, scip: Instance<'a>) -> Solve<'a> {
        Solve { is_in_cut_loop: true, ..self.solve(scip) }
    }

    fn is_switched_on(&self) -> bool {
        // SAFETY: the separator lives as long as this does.
        unsafe { (self.api.sepaGetFreq)(self.sepa.get()) >= 0 }
    }

    /// In a round of SCIP's own separators.
    pub(super) fn separate_if_due(&self, scip: Instance) -> Result<c_int, HostError> {
        let mut solve = self.solve_in_cut_loop(scip);
        let is_due = self.is_switched_on() && self.session.borrow_mut().is_due(root::size(scip)?.nonzeros, &mut solve);
        if is_due { self.separate(scip, &[Goal::Time]) } else { Ok(constants::DIDNOTRUN) }
    }

    pub(super) fn separate(&self, scip: Instance, goals: &[Goal]) -> Result<c_int, HostError> {
        let Some((root, options)) = self.copy_root(scip, goals)? else {
            return Ok(constants::DIDNOTRUN);
        };
        let session = &mut *self.session.borrow_mut();
        let first = session.account.cuts + 1;
        let columns = self.columns.borrow();
        let cuts = session.separate_root(root, &options, &mut self.solve_in_cut_loop(scip));
        for (number, cut) in (first..).zip(&cuts) {
            if columns.add_row(scip, self.sepa.get(), cut, number)? {
                return Ok(constants::CUTOFF);
            }
        }
        self.pass_on_bound(scip, session, false)?;
        Ok(if cuts.is_empty() { constants::DIDNOTFIND } else { constants::SEPARATED })
    }

    /// Keeps the first root LP, and that at the end of the cut loop, which SCIP reaches also where its separators never stall.
    pub(super) fn keep_root(&self, scip: Instance) -> Result<(), HostError> {
        if self.is_switched_on()
            && !parameters::is_exact(scip)
            && parameters::ban_on_cuts(scip, true).is_none()
            && let Some((root, options)) = self.copy_root(scip, &[Goal::Time])?
        {
            self.session.borrow_mut().keep_root(root, &options, &mut self.solve(scip));
        }
        Ok(())
    }

    /// SCIP has found a solution, perhaps in a heuristic that goes on for long.
    pub(super) fn share_incumbent(&self, scip: Instance) {
        self.session.borrow_mut().read_incumbent(&self.solve(scip));
    }

    /// SCIP is about to solve a node. A solution may prune its tree now, but not as a node ends: other handlers of that event
    /// count on the node's children.
    pub(super) fn begin_node(&self, scip: Instance) -> Result<(), HostError> {
        // The solve has been resumed, if it has its summary.
        if !self.solve(scip).is_near_time_limit() {
            self.is_summarised.set(false);
        }
        if !self.session.borrow().keeps_root() {
            // The goal `bound` has no more use for its engine once there is a tree.
            if !scip.is_at_root() {
                self.leave_root(scip);
            }
        } else if !parameters::is_at_node_limit(scip) {
            self.follow_search(scip)?;
        }
        self.pass_on_bound(scip, &mut self.session.borrow_mut(), false)
    }

    /// Lets the session work, and gives its cuts to all open nodes.
    fn follow_search(&self, scip: Instance) -> Result<(), HostError> {
        let (session, columns) = (&mut *self.session.borrow_mut(), self.columns.borrow());
        let mut solve = self.solve(scip);
        // Reoptimisation would carry a constraint over to the next objective, under which the presolved model differs.
        // SAFETY: a live SCIP that is solving.
        if scip.is_in_restart() || unsafe { (self.api.isReoptEnabled)(scip.raw) != 0 } {
            return Ok(());
        }
        if let Some(name) = parameters::ban_on_cuts(scip, scip.is_at_root()) {
            session.give_up(banned_by(name));
            return Ok(());
        }
        let first = session.account.cuts + 1;
        let cuts = session.poll(&mut solve);
        for (number, cut) in (first..).zip(&cuts) {
            let is_added = columns.add_constraint(scip, cut, number)?;
            self.constraints.set(self.constraints.get() + i64::from(is_added));
        }
        Ok(())
    }

    /// A node has ended.
    pub(super) fn end_node(&self, scip: Instance) -> Result<(), HostError> {
        let mut solve = self.solve(scip);
        if solve.is_ending() {
            self.pass_on_bound(scip, &mut self.session.borrow_mut(), true)?;
            self.summarise(scip);
        } else if solve.is_near_time_limit() {
            self.pass_on_bound(scip, &mut self.session.borrow_mut(), true)?;
            // The limit may come without an event. Without a root of ours, the line will not change any more.
            if !self.session.borrow().keeps_root() {
                self.summarise(scip);
            }
        }
        Ok(())
    }

    /// A round of cuts at the root has ended, or the whole loop. A root that SCIP is stopped in may never end.
    pub(super) fn end_round(&self, scip: Instance) -> Result<(), HostError> {
        let mut solve = self.solve(scip);
        let is_stopped = solve.is_interrupted();
        if is_stopped || solve.is_near_time_limit() {
            self.pass_on_bound(scip, &mut self.session.borrow_mut(), true)?;
        }
        if is_stopped {
            self.summarise(scip);
        }
        Ok(())
    }

    /// Gives SCIP our bound, if that ends its solve or this `is_last` chance.
    fn pass_on_bound(&self, scip: Instance, session: &mut Session, is_last: bool) -> Result<(), HostError> {
        let bound = session.due_bound(&self.solve(scip), is_last && !dual_bound::has_leaves(scip));
        bound.map_or(Ok(()), |bound| dual_bound::take(scip, bound, is_last))
    }

    /// Writes the summary line, when the solve ends or a limit stops it.
    pub(super) fn summarise(&self, scip: Instance) {
        let Ok(session) = &mut self.session.try_borrow_mut() else { return };
        if scip.is_in_restart() {
            return;
        }
        session.pause();
        if self.is_summarised.replace(true) {
            return;
        }
        if !session.account.has_remark() {
            session.account.decline(self.reason_for_no_call(scip));
        }
        if scip.is_solving() {
            session.settle_account(&mut self.solve(scip));
        }
        scip.log(&session.account.closing_lines());
    }

    fn reason_for_no_call(&self, scip: Instance) -> String {
        let (api, raw) = (&self.api, scip.raw);
        // SAFETY: a live SCIP with a transformed problem, its separator, and its store for concurrent solvers.
        unsafe {
            String::from(if !self.is_switched_on() {
                "it is switched off (separating/splitcut/freq = -1)"
            } else if let Some(name) = parameters::ban_on_cuts(scip, true) {
                return banned_by(name);
            } else if parameters::is_exact(scip) {
                "SCIP is in exact mode, where it calls only its own exact separators"
            } else if (api.syncstoreIsInitialized)((api.getSyncstore)(raw)) != 0 {
                "the solve is concurrent, and SCIP's concurrent solvers do not get the separator"
            } else if let Some(reason) = stop_reason(scip) {
                return format!("SCIP stopped ({reason}) before its own separators stalled");
            } else if (api.getNLPs)(raw) == 0 {
                "SCIP solved no LP at the root"
            } else {
                "the root was over before SCIP's own separators stalled"
            })
        }
    }
}

fn banned_by(parameter: &CStr) -> String {
    format!("{} allows no cuts", parameter.to_string_lossy())
}

/// The limit or the interrupt that has ended the solve, unless it is the limit on nodes, which lets the root end.
fn stop_reason(scip: Instance) -> Option<String> {
    let status = scip.status();
    let is_stopped = status == "interrupted" || (status.ends_with("_limit") && status != "node_limit");
    is_stopped.then(|| status.replace('_', " "))
}
