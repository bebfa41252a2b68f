//! The goal `bound`: the host waits at its root, and gets every cut that binds.

use std::sync::Arc;

use super::books::Books;
use super::kept::KeptRoot;
use super::limits::{self, Waiting};
use crate::closure::{self, Error, Outcome, Status};
use crate::cut::Cut;
use crate::engine::Workers;
use crate::host::interface::Host;
use crate::options::{Goal, Options};

/// A root gets another run if the last one brought this share of its whole rise, the host's own included.
const PAID: f64 = 0.03;

/// The share of the budget left that a run may use. The rest waits for the host's answer to the cuts, or a restart.
const SHARE: f64 = 0.7;

/// The cuts, and whether this root has little more to give.
pub fn run(
    kept: &mut KeptRoot,
    options: &Options,
    Books { account, store, memory, .. }: &mut Books,
    host: &mut impl Host,
) -> Result<(Vec<Arc<Cut>>, bool), Error> {
    let Some(deadline) = limits::deadline(account, host) else {
        account.decline("the host's time is up");
        return Ok(Default::default());
    };
    let ((work, seconds), started) = (limits::limits(options, Goal::Bound), host.seconds());
    let mut engine = kept.take_engine(options, store);
    host.state().search.target().into_iter().for_each(|target| engine.aim_at(target));
    let workers = Workers { threads: options.threads.unwrap_or(1), seconds: SHARE * (seconds - account.seconds) };
    let work = if engine.is_safe_for_host() { SHARE * (work - account.work) } else { 0.0 };
    let mut outcome = memory.watch(&mut Waiting::new(host, deadline), |observer| {
        workers.run(observer, |link| {
            closure::cut_loop_in_host(&mut engine, work, options, link)
                .map(|status| Outcome::unproved(&mut engine, status, link))
        })?
    })?;
    let cuts = if engine.is_safe_for_host() { engine.hand_over(&engine.cuts()) } else { Vec::new() };
    kept.engine = Some(engine);
    store.remember(&mut outcome, kept.lp.names()).unwrap_or_else(|message| host.warning(&message));
    let (lp, bound) = (kept.lp.summary(), account.book(kept.lp.objective, &outcome, started, host));
    account.seconds += host.seconds() - started;
    account.work += outcome.work;
    account.cuts += cuts.len();

    let rise = bound - lp.bound;
    let has_paid = rise > PAID * (rise + lp.rise) && rise > 1e-6 * bound.abs().max(1.0);
    let has_limit = options.work_limit.is_some() || options.time_limit.is_some();
    let was_cut_short = has_limit && matches!(outcome.status, Status::WorkLimit | Status::TimeLimit);
    // A solve that was stopped may be resumed.
    let is_last = (cuts.is_empty() || !(has_paid || was_cut_short)) && outcome.status != Status::Interrupted;
    Ok((cuts, is_last))
}
