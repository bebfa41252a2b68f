//! An estimate of the work that the host has left. A subsolver may interrupt the host only if it promises to be quicker.

use super::parameters::{LATE, MAX_HORIZON};
use super::shared::{Shared, share_of};

/// The pace at which the host is expected to close the whole gap. As a rule it has as much work left as it has done.
pub fn host_pace(shared: &Shared) -> f64 {
    let horizon = if shared.is_late { MAX_HORIZON } else { 1.0 };
    (horizon * shared.host_work).recip()
}

/// Whether a search of so many seconds has used most of its time, and closed a smaller share of the gap than of the time.
/// A tree speeds up towards its end, so one that has explored as large a share as is left of the time may well make it.
pub fn is_late(shared: &Shared, seconds: f64) -> bool {
    let (host, root_bound) = (&shared.host, shared.lp.bound);
    let time_used = if host.seconds_left > 0.0 { seconds / (seconds + host.seconds_left) } else { 1.0 };
    let closed = share_of(host.dual_bound - root_bound, shared.known_target() - root_bound);
    time_used >= LATE && closed < time_used && host.explored < 1.0 - LATE
}
