//! The goal `bound`: the host waits at its root, and gets every cut that binds.

use std::sync::Arc;

use super::account::Account;
use super::host::Host;
use super::limits::{self, Usage, Waiting};
use super::root_engine::RootEngine;
use crate::closure::{self, Error, Outcome, ProofStore, Status};
use crate::cut::Cut;
use crate::engine::Workers;
use crate::memory::Memory;
use crate::options::{Goal, Options};

/// A root gets another run if the last one brought this share of its whole rise, the host's own included.
const PAID: f64 = 0.03;

/// The share of the budget left that a run may use. The rest waits for the host's answer to the cuts, or a restart.
const SHARE: f64 = 0.7;

/// The cuts, and whether this root has little more to give.
pub fn run(
    kept: &mut RootEngine,
    options: &Options,
    memory: Memory,
    store: &mut ProofStore,
    account: &mut Account,
    host: &mut impl Host,
) -> Result<(Vec<Arc<Cut>>, bool), Error> {
    let Some(deadline) = limits::deadline(Goal::Bound, account.waited, host) else {
        account.decline("the host's time is up");
        return Ok(Default::default());
    };
    let (Usage { work, seconds }, started) = (Usage::limit(options, Goal::Bound), host.seconds());
    let engine = kept.engine(options, |lp| store.proofs(&lp.root.problem, lp.names()));
    host.state().target().into_iter().for_each(|target| engine.aim_at(target));
    let workers = Workers { threads: options.threads.unwrap_or(1), seconds: SHARE * (seconds - account.used.seconds) };
    let work = if engine.is_safe_for_host() { SHARE * (work - account.used.work) } else { 0.0 };
    let mut outcome = memory.watch(&mut Waiting::new(host, deadline), |observer| {
        workers.run(observer, |link| {
            closure::cut_loop_in_host(engine, work, options, link).map(|status| Outcome::unproved(engine, status, link))
        })?
    })?;
    let cuts = engine.for_host(&engine.cuts());
    engine.count_as_hosts(&cuts);
    store.remember(&mut outcome, kept.lp.names()).unwrap_or_else(|message| host.warning(&message));
    let (lp, bound) = (kept.lp.summary(), account.book(kept.lp.objective, &outcome, started, host));
    let seconds = host.seconds() - started;
    account.waited += seconds;
    account.used.seconds += seconds;
    account.used.work += outcome.work;
    account.cuts += cuts.len();

    let rise = bound - lp.bound;
    let has_paid = rise > PAID * (rise + lp.rise) && rise > 1e-6 * bound.abs().max(1.0);
    let has_limit = options.work_limit.is_some() || options.time_limit.is_some();
    let was_cut_short = has_limit && matches!(outcome.status, Status::WorkLimit | Status::TimeLimit);
    // A solve that was stopped may be resumed.
    let is_last = (cuts.is_empty() || !(has_paid || was_cut_short)) && outcome.status != Status::Interrupted;
    Ok((cuts.into_iter().map(|cut| cut.for_host).collect(), is_last))
}
