//! Counted work, and the flag that ends a run early.
//!
//! Every decision of a run depends on counted work, never on the clock, so that runs repeat. One
//! unit is about a second on one core.

use std::sync::atomic::{AtomicI32, Ordering};

/// The work of one pass over one entry of a sparse vector.
const PER_ENTRY: f64 = 2.5e-9;

/// A solve that is broken off loses some pace, so its pieces have at least this much work.
const LEAST_SLICE: f64 = 0.5;

/// Raised, by the thread that watches the clock and the host, when a run must end now.
#[derive(Debug, Default)]
pub struct Stop(AtomicI32);

impl Stop {
    pub fn raise(&self) {
        self.0.store(1, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// For HiGHS's MIP solver, which polls an integer.
    pub fn as_ptr(&self) -> *const i32 {
        self.0.as_ptr()
    }
}

/// Counts the work of one task against its allowance.
#[derive(Debug)]
pub struct Meter<'a> {
    spent: f64,
    /// The part of it that was off the critical path.
    beside: f64,
    allowance: f64,
    stop: &'a Stop,
}

impl<'a> Meter<'a> {
    pub fn new(allowance: f64, stop: &'a Stop) -> Self {
        Self { spent: 0.0, beside: 0.0, allowance, stop }
    }

    pub fn charge(&mut self, work: f64) {
        self.spent += work;
    }

    /// Charges tasks that ran side by side, and whose critical path has the work `span`.
    pub fn charge_parallel(&mut self, work: f64, span: f64) {
        self.spent += work;
        self.beside += work - span;
    }

    pub fn span(&self) -> f64 {
        self.spent - self.beside
    }

    /// Charges a pass over `count` entries of sparse vectors.
    pub fn charge_entries(&mut self, count: usize) {
        self.charge(count as f64 * PER_ENTRY);
    }

    pub fn spent(&self) -> f64 {
        self.spent
    }

    pub fn left(&self) -> f64 {
        (self.allowance - self.spent).max(0.0)
    }

    /// Whether the task should end: its allowance is used up, or the run is stopping.
    pub fn is_out(&self) -> bool {
        self.spent >= self.allowance || self.stop.is_raised()
    }

    /// A meter for one piece of a long solve, in a run that has `spent` so much, and needs `reserve` for something else.
    /// The run can be left between two pieces.
    pub fn slice(&self, spent: f64, reserve: f64) -> Self {
        Self::new((self.left() - reserve).min(spent.max(LEAST_SLICE)), self.stop)
    }

    pub fn stop(&self) -> &'a Stop {
        self.stop
    }
}
