//! The dual bound that the subsolvers have proved, and the one place that decides whether it ends the host's solve.
//!
//! The host takes the bound only as its solve ends. If all open nodes had the same bound, it could no longer rank them.

use super::host::State;

/// A restart moves the costs of many columns into the objective's constant, with a rounding error each. A bound that is carried
/// over gives way by this share of the values involved.
const RESTART_ERROR: f64 = 1e-13;

/// What the bound has done for the solve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// No solution beats the host's best, or else the user's cutoff.
    Closes { has_solution: bool },
    /// It meets the user's limit on the gap or on the dual bound.
    MeetsLimit,
    /// The host has taken it as another limit ended its solve.
    Raises,
    /// The host could not take it, and has stopped with this weaker bound, in the user's terms.
    Leads(f64),
}

/// A bound that the host is to take now, in the terms of its LP.
#[derive(Clone, Copy, Debug)]
pub struct DueBound {
    pub value: f64,
    pub effect: Effect,
}

impl DueBound {
    pub fn ends_solve(self) -> bool {
        matches!(self.effect, Effect::Closes { .. } | Effect::MeetsLimit)
    }
}

/// It holds for the solutions that the host still looks for. The host has cut off others, so it may pass the incumbent.
#[derive(Clone, Copy, Debug)]
pub struct ProvedBound {
    /// In the terms of the host's LP after so many restarts, when the user's objective had this scale and offset.
    value: f64,
    restarts: i64,
    scale: f64,
    offset: f64,
    /// The name of the subsolver.
    pub prover: &'static str,
}

impl ProvedBound {
    pub fn new(value: f64, prover: &'static str, host: &State) -> Self {
        Self { value, restarts: host.restarts, scale: host.scale, offset: host.offset, prover }
    }

    /// In the terms of the host's LP in this state.
    pub fn value(&self, host: &State) -> f64 {
        if host.restarts == self.restarts || self.value.is_infinite() {
            return self.value;
        }
        let terms = [self.scale * self.value, self.offset, -host.offset].map(|term| term / host.scale);
        terms.iter().sum::<f64>() - RESTART_ERROR * terms.iter().map(|term| term.abs()).sum::<f64>()
    }

    /// The same, but no better than the primal bound.
    pub fn capped(&self, host: &State) -> f64 {
        self.value(host).min(host.primal_bound.unwrap_or(f64::INFINITY))
    }

    /// The bound, if it is better than the host's, and either ends the solve or this `is_last` chance to take it.
    pub fn due(&self, host: &State, is_last: bool) -> Option<DueBound> {
        let (value, target) = (self.value(host), host.target().unwrap_or(f64::INFINITY));
        let effect = if !host.takes_bound || host.dual_bound >= self.capped(host).min(target) {
            return None;
        } else if value >= host.closing_bound {
            Effect::Closes { has_solution: host.has_solution }
        } else if value >= target {
            Effect::MeetsLimit
        } else {
            is_last.then_some(Effect::Raises)?
        };
        Some(DueBound { value: self.capped(host), effect })
    }

    /// Whether the host's own dual bound is short of it.
    pub fn leads(&self, host: &State) -> bool {
        self.capped(host).min(host.closing_bound) > host.dual_bound + host.precision
    }
}
