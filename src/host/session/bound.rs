//! The goal `bound`: the host waits at its root, and gets every cut that binds.

use std::sync::Arc;

use super::Account;
use super::budget::{self, Waiting};
use crate::closure::{self, Error, Memory, Setting, Status};
use crate::cut::Cut;
use crate::host::interface::{Host, RootLp};
use crate::options::{Goal, Options};

/// A root gets another run if the last one brought this share of its whole rise, the host's own included.
const PAID: f64 = 0.03;

/// The share of the budget left that a run may use. The rest waits for the host's answer to the cuts, or a restart.
const SHARE: f64 = 0.7;

#[derive(Default)]
pub struct Run {
    pub cuts: Vec<Arc<Cut>>,
    /// Whether this root has little more to give.
    pub is_last: bool,
}

pub fn run(
    root: &RootLp,
    options: &Options,
    account: &mut Account,
    memory: &mut Memory,
    host: &mut impl Host,
) -> Result<Run, Error> {
    let Some(deadline) = budget::deadline(account, host) else {
        account.decline("the host's time is up");
        return Ok(Run::default());
    };
    let ((work, seconds), started) = (budget::limits(options, Goal::Bound), host.seconds());
    let setting = Setting {
        work_limit: SHARE * (work - account.work),
        time_limit: SHARE * (seconds - account.seconds),
        ..root.setting(options)
    };
    let outcome = closure::optimise(&root.problem, options, &setting, &mut Waiting::new(host, deadline))?;
    let bound = account.book(root, &outcome, started, host);
    memory.remember(&outcome, root.names()).unwrap_or_else(|message| host.warning(&message));
    account.seconds += outcome.seconds;
    account.cuts += outcome.cuts.len();

    let (rise, whole_rise) = (bound - root.objective, bound - root.first_bound.unwrap_or(root.objective));
    let has_paid = rise > PAID * whole_rise && rise > 1e-6 * bound.abs().max(1.0);
    let was_cut_short = matches!(outcome.status, Status::WorkLimit | Status::TimeLimit);
    let is_done = outcome.cuts.is_empty() || !(has_paid || (was_cut_short && !setting.stops_on_tailing_off));
    // A solve that was stopped may be resumed.
    Ok(Run { cuts: outcome.cuts, is_last: is_done && outcome.status != Status::Interrupted })
}
