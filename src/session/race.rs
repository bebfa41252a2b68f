//! The race between the host and a *rival*: a subsolver that searches the whole model, so that it can end the solve alone.
//!
//! A rival that proved the host's present dual bound with a k-th of the host's work is taken to be k times as fast. It may then
//! have k − 1 times the host's work, up to [`MAX_HORIZON`], whatever its pace is. Pace alone would not do, because the gap
//! that it is measured against is mostly that of a poor incumbent.

use super::parameters::{HEAD_START, MAX_HORIZON};
use super::proved::ProvedBound;
use super::shared::Shared;

#[derive(Default)]
pub struct Race {
    /// The rival's work after each of its steps, and its dual bound then.
    milestones: Vec<(f64, ProvedBound)>,
}

impl Race {
    /// A subsolver without a `bound` is no rival any more.
    pub fn record(&mut self, work: f64, bound: Option<ProvedBound>) {
        match bound {
            Some(bound) => self.milestones.push((work, bound)),
            None => self.milestones.clear(),
        }
    }

    /// The work that the rival may have had by now, on each thread.
    pub fn claim(&self, shared: &Shared) -> f64 {
        let (host, host_work) = (&shared.host, shared.host_work);
        let behind = self.milestones.partition_point(|(_, bound)| bound.value(host) < host.dual_bound - host.precision);
        let share = |work: f64| (host_work / work - 1.0).clamp(0.0, MAX_HORIZON);
        self.milestones
            .get(behind)
            .map_or(0.0, |&(work, _)| (HEAD_START[0] * work).min(HEAD_START[1]).max(share(work) * host_work))
    }
}
