//! The bound that the goal `time` has proved, and the one place that decides whether it ends the host's solve.
//!
//! A host takes it only as its solve ends, since equal bounds on all nodes would blind its search.

use crate::host::interface::{Host, State};

/// A restart moves the costs of many columns into the objective's constant, with a rounding error each. A bound that is carried
/// over gives way by this share of the values involved.
const RESTART_ERROR: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prover {
    Lp,
    Tree,
}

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

/// It holds for the solutions that the host still looks for. That has cut off others, so it may pass the best one.
#[derive(Clone, Copy, Debug)]
pub struct ProvedBound {
    /// In the terms of the host's LP after so many restarts, and in the user's terms, which outlast a restart.
    value: f64,
    restarts: i64,
    carried: f64,
    /// In the user's terms, and no better than the best solution.
    pub reported: f64,
    pub prover: Prover,
    pub effect: Option<Effect>,
}

impl ProvedBound {
    pub fn new(value: f64, prover: Prover, host: &impl Host) -> Self {
        let state = host.state();
        let [carried, reported] = [value, capped(value, state)].map(|value| host.in_user_terms(value));
        Self { value, restarts: state.restarts, carried, reported, prover, effect: None }
    }

    /// In the terms of the host's present LP.
    pub fn value(&self, host: &impl Host) -> f64 {
        if host.state().restarts == self.restarts {
            return self.value;
        }
        let value = host.in_lp_terms(self.carried);
        value - RESTART_ERROR * (value.abs() + self.value.abs() + host.in_lp_terms(0.0).abs())
    }

    /// The bound, if it is better than the host's, and either ends the solve or this `is_last` chance to take it.
    pub fn hand_over(&mut self, host: &impl Host, is_last: bool) -> Option<DueBound> {
        let (state, value) = (host.state(), self.value(host));
        let target = state.search.target().unwrap_or(f64::INFINITY);
        let effect = if !state.takes_bound || state.search.dual_bound >= capped(value, state).min(target) {
            return None;
        } else if value >= state.closing_bound {
            Effect::Closes { has_solution: state.has_solution }
        } else if value >= target {
            Effect::MeetsLimit
        } else {
            is_last.then_some(Effect::Raises)?
        };
        self.effect = Some(effect);
        Some(DueBound { value: capped(value, state), effect })
    }

    /// Notes whether the host has stopped short of this bound.
    pub fn compare(&mut self, host: &impl Host) {
        let state = host.state();
        let leads =
            capped(self.value(host), state).min(state.closing_bound) > state.search.dual_bound + state.precision;
        if matches!(self.effect, None | Some(Effect::Leads(_))) {
            self.effect = leads.then(|| Effect::Leads(host.in_user_terms(state.search.dual_bound)));
        }
    }
}

fn capped(bound: f64, state: State) -> f64 {
    bound.min(state.search.primal_bound.unwrap_or(f64::INFINITY))
}
