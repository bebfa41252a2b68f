//! An estimate of the work that the host has left. A subsolver may interrupt the host only if it promises to be quicker.

use super::parameters::{LATE, MAX_HORIZON, ROOT_HORIZON};
use super::shared::{Shared, share_of};

/// The pace at which the host is expected to close the whole gap.
pub fn host_pace(shared: &Shared) -> f64 {
    let usual = if shared.host.is_at_root() { ROOT_HORIZON } else { 1.0 };
    let horizon = if shared.is_late { MAX_HORIZON } else { (usual * lead(shared)).min(MAX_HORIZON) };
    (horizon * shared.host_work).recip()
}

/// The host's gap over ours. Cuts that the host is about to get count for the host.
fn lead(shared: &Shared) -> f64 {
    let offered = shared.best_offer().filter(|(_, price)| price.repays).map(|(offer, _)| offer.bound);
    let (ours, theirs) = (shared.best_bound(), offered.into_iter().fold(shared.host.dual_bound, f64::max));
    let target = Some(shared.known_target()).filter(|it| it.is_finite()).unwrap_or_else(|| shared.guessed_target(ours));
    if ours > theirs { share_of(target - ours, target - theirs).recip() } else { 1.0 }
}

/// Whether a search of so many seconds has used most of its time, and closed a smaller share of the gap than of the time.
/// A tree speeds up towards its end, so one that has explored as large a share as is left of the time may well make it.
pub fn is_late(shared: &Shared, seconds: f64) -> bool {
    let (host, root_bound) = (&shared.host, shared.lp.bound);
    let time_used = if host.seconds_left > 0.0 { seconds / (seconds + host.seconds_left) } else { 1.0 };
    let closed = share_of(host.dual_bound - root_bound, shared.known_target() - root_bound);
    time_used >= LATE && closed < time_used && host.explored < 1.0 - LATE
}
