//! The parameters of the [scheduler](super::scheduler). The option `effort` is one more.

/// No larger share of the gap counts as closed. The host often ends a small tree sooner than a fast rising bound would, so a
/// subsolver that only seems to make progress must cost it less than half its work.
pub const MAX_CLOSED: f64 = 2.0 / 3.0;

/// At the root node the effort counts so many times, since cuts help most before the host has built a tree without them.
pub const ROOT_EFFORT: f64 = 2.0;

/// The most work that a host is expected to have left, over what it has done. However good our subsolvers look, the host keeps
/// a share in which to show that it is better.
pub const MAX_HORIZON: f64 = 8.0;

/// A host that has hardly begun may take seconds until its next callback. So a [rival](super::race) that is ahead gets a head start: so many
/// times the work that it took to get ahead, up to this work.
pub const HEAD_START: [f64; 2] = [40.0, 1.0];

/// From this share of its time limit on, a solve that lags is unlikely to end, and the gap at the limit is all that counts.
pub const LATE: f64 = 2.0 / 3.0;

/// A dual bound that is behind the best one closes no gap. Its rise counts only if so many further steps would catch up.
pub const CATCH_UP_STEPS: f64 = 4.0;

/// The most work of one step on a spare thread. Results are shared, and the thread is given out again, only between steps.
pub const MAX_SPARE_STEP: f64 = 1.0;

/// Spare threads stop when this share of the host's time limit is left, so that a last callback can take their results.
pub const LAST_CALL: f64 = 0.03;
