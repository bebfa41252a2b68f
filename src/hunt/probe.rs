//! A test hook that records every cut that `certify` makes during a run, and can inject a fault.
//!
//! A probe belongs to the thread that installs it and to the runs started there, so tests stay independent.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::cut::{Cut, Polyhedron};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// `certify` rounds β up rather than down.
    RoundingInward,
    /// `certify` takes a small residual for zero.
    IgnoredResiduals,
    /// Whichever finder asks for a proof panics.
    Panic,
    /// The dense method gives up on each LP, and HiGHS fails on each n-th.
    EveryNthLp(usize),
}

#[derive(Debug, Default)]
pub struct Probe {
    fault: Option<Fault>,
    /// Each with the assumed bound that it was allowed.
    cuts: Mutex<Vec<(Cut, f64)>>,
    lps: AtomicUsize,
}

thread_local! {
    pub static CURRENT: RefCell<Arc<Probe>> = RefCell::default();
}

/// The result of `task` under `fault`, and every cut made on the way with the assumed bound that it was allowed.
pub fn observe<T>(fault: Option<Fault>, task: impl FnOnce() -> T) -> (T, Vec<(Cut, f64)>) {
    CURRENT.set(Arc::new(Probe { fault, ..Probe::default() }));
    let result = task();
    (result, std::mem::take(&mut CURRENT.take().cuts.lock().unwrap()))
}

pub fn injects(fault: Fault) -> bool {
    CURRENT.with_borrow(|probe| probe.fault == Some(fault))
}

/// A cut for a scaled or reduced problem is left out: nobody sees it before it is proved again, for the model.
pub fn record(p: &Polyhedron, cut: &Cut, assumed_bound: f64) {
    assert!(!injects(Fault::Panic), "an injected panic");
    if p.is_of_model() {
        CURRENT.with_borrow(|probe| probe.cuts.lock().unwrap().push((cut.clone(), assumed_bound)));
    }
}

/// Whether the solve that HiGHS is about to start should fail.
pub fn fails_solve() -> bool {
    CURRENT.with_borrow(|probe| match probe.fault {
        Some(Fault::EveryNthLp(n)) => probe.lps.fetch_add(1, Ordering::Relaxed) % n == n - 1,
        _ => false,
    })
}

pub fn fails_dense_solve() -> bool {
    CURRENT.with_borrow(|probe| matches!(probe.fault, Some(Fault::EveryNthLp(_))))
}
