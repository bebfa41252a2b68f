//! What the subsolvers and the host know together: the one owner of the dual bound, the incumbent, the domains, the cuts on
//! offer and the latest state of our LP.
//!
//! A step works on a copy, which is cheap, and returns an [`Update`]. Objective values are those of the host's root LP.

use std::sync::Arc;

use super::host::State;
use super::proved::ProvedBound;
use super::root_lp::{LpSummary, RootLp};
use crate::closure::Outcome;
use crate::engine::{HostCut, Scaled, Solution, Vertex};
use crate::model::{Bounds, PerCol};
use crate::options::Options;

/// Without a good incumbent, a cut loop is taken to have closed so many times the gap that it leaves, since it is long only
/// where its cuts are strong. A tree is taken to leave so many times the gap that it has closed.
const GAP_GUESS: f64 = 4.0;

#[derive(Clone, Default)]
pub struct Shared {
    pub options: Arc<Options>,
    /// Counts the roots that the host has had. Each has other columns.
    pub run: usize,
    /// The first copy of this run's root LP, which has the names, and the latest, with the cuts handed over since.
    pub first_root: Arc<RootLp>,
    pub root: Arc<RootLp>,
    pub lp: LpSummary,
    /// As of the host's last callback in this run.
    pub host: State,
    pub host_work: f64,
    pub domains: Arc<PerCol<Bounds>>,
    pub spare_threads: usize,
    /// Whether the solve is unlikely to end within its time limit.
    pub is_late: bool,
    /// In a step's copy, the seconds after which that step will be stopped.
    pub step_seconds: f64,

    /// The best one that a subsolver has proved.
    pub dual_bound: Option<ProvedBound>,
    /// The host's, or a better one of ours that the host has yet to check.
    pub incumbent: Option<Arc<Incumbent>>,
    /// The least objective of any integer point of ours, even if the host may not have it.
    pub best_point: Option<f64>,
    /// A solution that a subsolver has proved optimal.
    pub optimum: Option<Arc<Solution>>,
    pub our_lp: Option<Arc<LpSnapshot>>,
    /// None of them is both weaker and denser than another.
    pub offers: Vec<Offer>,
    /// The offers that the host has got in this run.
    pub handed_over: Vec<Offer>,
}

pub struct Incumbent {
    pub x: Vec<f64>,
    pub objective: f64,
}

/// An optimum of our LP, from which that LP can be built again.
pub struct LpSnapshot {
    pub scaled: Scaled,
    pub vertex: Vertex,
}

/// Cuts that the host lacks.
#[derive(Clone, Default)]
pub struct Offer {
    pub cuts: Arc<[HostCut]>,
    /// The root LP's objective with them.
    pub bound: f64,
    pub nonzeros: usize,
    /// The non-zeros of the host's own cuts that still bind beside them.
    pub host_nonzeros: usize,
}

/// What a step has found.
#[derive(Default)]
pub struct Update {
    /// The subsolver's own, which may be below the host's.
    pub dual_bound: Option<f64>,
    /// Whether it [races the host](super::race) from now on.
    pub is_rival: bool,
    pub solution: Option<Solution>,
    pub optimum: Option<Solution>,
    pub our_lp: Option<LpSnapshot>,
    pub offers: Vec<Offer>,
    pub news: News,
}

/// The part of an update that is for the host's log and the report.
#[derive(Default)]
pub struct News {
    pub line: Option<String>,
    /// What the cut loop has done.
    pub outcome: Option<Outcome>,
    pub has_built_on_host_cuts: bool,
}

impl Shared {
    /// Takes in the update of a step that began in the state `seen`. After a restart, only its dual bound is still of use.
    pub fn merge(&mut self, update: Update, seen: &Shared, prover: &'static str) -> News {
        if let Some(bound) = update.dual_bound {
            self.raise_dual_bound(ProvedBound::new(bound, prover, &seen.host));
        }
        if seen.run != self.run {
            return update.news;
        }
        if let Some(solution) = update.solution.filter(|_| self.root.is_whole_model) {
            self.offer_solution(solution);
        }
        self.optimum = update.optimum.map(Arc::new).or(self.optimum.take());
        self.our_lp = update.our_lp.map(Arc::new).or(self.our_lp.take());
        // The step has not seen any cuts that were handed over meanwhile, and would offer them again.
        if seen.handed_over.len() == self.handed_over.len() {
            for offer in update.offers {
                self.offers.retain(|other| other.bound > offer.bound || other.nonzeros < offer.nonzeros);
                self.offers.push(offer);
            }
        }
        update.news
    }

    pub fn raise_dual_bound(&mut self, bound: ProvedBound) {
        if self.our_bound().is_none_or(|old| bound.value(&self.host) > old) {
            self.dual_bound = Some(bound);
        }
    }

    fn offer_solution(&mut self, Solution { x, objective, needs_tolerance }: Solution) {
        self.best_point = Some(self.best_point.map_or(objective, |best| best.min(objective)));
        // A point that owes its objective to the tolerance would pass the host's check, and change its answer.
        if objective < self.cutoff() && !needs_tolerance && self.host.allows_heuristics {
            self.incumbent = Some(Arc::new(Incumbent { x: x.raw, objective }));
        }
    }

    /// Only a solution with a lower objective is of use.
    pub fn cutoff(&self) -> f64 {
        let ours = self.incumbent.as_ref().map(|incumbent| incumbent.objective);
        ours.into_iter().chain(self.host.primal_bound).fold(f64::INFINITY, f64::min)
    }

    pub fn our_bound(&self) -> Option<f64> {
        self.dual_bound.map(|bound| bound.value(&self.host))
    }

    /// The better of the host's dual bound and ours.
    pub fn best_bound(&self) -> f64 {
        self.our_bound().map_or(self.host.dual_bound, |bound| bound.max(self.host.dual_bound))
    }

    /// Whether the solve ends once the host has all that is known.
    pub fn is_solved(&self) -> bool {
        let target = (self.cutoff() - self.host.allowed_gap).min(self.host.dual_limit.unwrap_or(f64::INFINITY));
        self.best_bound() >= target
    }

    /// The dual bound at which the solve would end, going by the best point known. Our own point counts until the host's
    /// dual bound passes it, which shows that it breaks a constraint that the LP lacks.
    pub fn known_target(&self) -> f64 {
        let ours = self.best_point.filter(|&objective| objective >= self.host.dual_bound);
        let best = self.host.primal_bound.into_iter().chain(ours).fold(f64::INFINITY, f64::min);
        (best - self.host.allowed_gap).min(self.host.dual_limit.unwrap_or(f64::INFINITY))
    }

    /// The same going by the dual bounds alone, of which `bound` is one, since first solutions are often far off. Cuts are
    /// taken to leave at least as much of the gap as they close.
    pub fn guessed_target(&self, bound: f64) -> f64 {
        let bound = self.our_bound().map_or(bound, |ours| ours.max(bound)).max(self.lp.bound);
        let by_host_cuts = if self.host.is_in_cut_loop { self.lp.rise / GAP_GUESS } else { self.lp.rise };
        bound + (bound - self.lp.bound).max(by_host_cuts).max(GAP_GUESS * (self.host.dual_bound - self.lp.bound))
    }

    /// Between those two, so that the gap from `bound` is the geometric mean of theirs.
    pub fn likely_target(&self, bound: f64) -> f64 {
        let (known, guessed) = (self.known_target(), self.guessed_target(bound));
        if guessed < known && known.is_finite() {
            bound + ((known - bound) * (guessed - bound)).sqrt()
        } else {
            known.min(guessed)
        }
    }
}

/// From 0 to 1, also where no gap is left.
pub fn share_of(part: f64, gap: f64) -> f64 {
    if part <= 0.0 {
        0.0
    } else if part >= gap {
        1.0
    } else {
        part / gap
    }
}
