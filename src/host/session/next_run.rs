//! The plan for the next run under the goal `time`: its work, and the longest cut that it may make.

use super::offer::{Baseline, Offer};
use crate::closure::{Status, WarmStart};

/// The work of the first run. Each further one has twice that of the last.
const FIRST_WORK: f64 = 0.1;

/// The bound is still rising if the last run has brought this share of the whole rise.
const RISING: f64 = 0.1;

/// Cuts may get longer while they grow the LP by less than the first factor, and must get shorter above the second.
const GROWTH: [f64; 2] = [1.15, 1.5];

/// A lower limit is at most this share of the longest cut, but not below the least length.
const SHORTENING: f64 = 0.7;
const LEAST_LENGTH: usize = 8;

pub struct NextRun {
    pub work: f64,
    /// There is none until an offer grows the LP too much, since a limit costs much of the bound.
    pub max_length: Option<usize>,
    pub warm_start: WarmStart,
    pub is_rising: bool,
    /// The best bound of the runs before it.
    bound: f64,
}

impl NextRun {
    pub fn first(Baseline { bound, .. }: Baseline) -> Self {
        Self { work: FIRST_WORK, max_length: None, warm_start: WarmStart::default(), is_rising: false, bound }
    }

    /// The run after this one, unless the finders have nothing more to give.
    pub fn successor(self, status: Status, warm_start: WarmStart, offer: &Offer, baseline: Baseline) -> Option<Self> {
        let max_length = next_length(self.max_length, offer.longest(), offer.growth(baseline));
        let is_exhausted = match status {
            Status::Integral | Status::Infeasible | Status::Unbounded => true,
            Status::Stalled => max_length == self.max_length,
            _ => false,
        };
        let is_rising = offer.bound - self.bound >= RISING * (offer.bound - baseline.bound);
        let bound = offer.bound.max(self.bound);
        (!is_exhausted).then_some(Self { work: 2.0 * self.work, max_length, warm_start, is_rising, bound })
    }
}

fn next_length(last: Option<usize>, longest: usize, growth: f64) -> Option<usize> {
    if growth > GROWTH[1] {
        let share = ((GROWTH[1] - 1.0) / (growth - 1.0)).min(SHORTENING);
        Some(((share * longest as f64) as usize).max(LEAST_LENGTH))
    } else if growth < GROWTH[0] {
        last.map(|length| length.saturating_mul(2))
    } else {
        last
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_on_length_steers_towards_moderate_growth() {
        assert_eq!(
            [1.1, 1.3, 3.0, 99.0].map(|growth| next_length(None, 400, growth)),
            [None, None, Some(100), Some(8)]
        );
        assert_eq!([1.1, 1.3, 2.0].map(|growth| next_length(Some(40), 40, growth)), [Some(80), Some(40), Some(20)]);
    }
}
