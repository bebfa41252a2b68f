//! Detects tailing off: whether the bound still improves enough for the work spent.

/// A rise below this, relative to the bound, is the LP solver's noise.
const NOISE: f64 = 1e-9;

/// The bound tails off once the later half of the work has brought less than this share of its rise.
const TAIL: f64 = 0.02;

const EARLY_WORK: f64 = 0.15;
const EARLY_ROUNDS: usize = 10;

/// The objective to minimise, over the work done.
#[derive(Debug)]
pub struct Progress {
    /// The objective before any cut, the host's included.
    origin: f64,
    /// The work at which the objective reached each value.
    steps: Vec<(f64, f64)>,
    work: f64,
}

impl Progress {
    pub fn new(origin: f64, work: f64, objective: f64) -> Self {
        Self { origin: origin.min(objective), steps: vec![(work, objective)], work }
    }

    pub fn note(&mut self, work: f64, objective: f64) {
        self.work = work;
        self.steps.extend((objective != self.steps[self.steps.len() - 1].1).then_some((work, objective)));
    }

    /// Whether the bound has all but stopped moving. A few moves are too early to tell, unless they were dear.
    pub fn is_tailing_off(&self) -> bool {
        let work = self.work;
        let spent = work - self.steps[0].0;
        let has_begun =
            spent >= EARLY_WORK && (self.steps.len() > EARLY_ROUNDS || spent >= EARLY_ROUNDS as f64 * EARLY_WORK);
        has_begun && self.recent_share(work) < TAIL
    }

    /// The part of the whole rise that came in the later half of the work so far.
    fn recent_share(&self, work: f64) -> f64 {
        let halfway = (self.steps[0].0 + work) / 2.0;
        let then = self.steps[self.steps.partition_point(|step| step.0 <= halfway).saturating_sub(1)].1;
        let now = self.steps[self.steps.len() - 1].1;
        if now - then <= NOISE * now.abs().max(1.0) { 0.0 } else { (now - then) / (now - self.origin) }
    }
}
