//! Decides which cuts the host gets as rows under the goal `time`.
//!
//! A dual bound or a solution costs the host's search nothing. Rows shrink the tree but make each node dearer, so the host
//! gets a set of cuts only once the product of the two factors is clearly below 1.

use std::sync::Arc;

use super::root_lp::LpSummary;
use super::shared::{Offer, Shared, share_of};
use crate::engine::as_row;
use crate::lp::BasisStatus;

/// A node's time grows with this power of the LP's non-zeros: cuts bind, so they add iterations and fill the basis too.
pub const COST_POWER: f64 = 2.0;

/// A small tree shrinks with this power of the gap that is left.
const GAP_POWER: f64 = 1.5;

/// In a large tree each share of the gap takes the same factor of nodes (Le Bodic and Nemhauser, 2017). But cuts and
/// branching close much the same gap, so cuts that are far ahead of a tree of n nodes save only n to this power.
const OVERLAP_POWER: f64 = 1.0 / 3.0;

/// The time that cuts must promise to leave. The estimate does not see what rows cost the host's branching and heuristics.
const WORTH_ROWS: f64 = 0.5;

/// Any change to a search moves its time by about this share, by chance. So a smaller share of the gap is no signal.
const NOISE: f64 = 0.2;

/// What an offer would do.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// The share of the gap that it closes.
    pub gain: f64,
    /// The factor on the LP's non-zeros.
    pub growth: f64,
    /// The time of the remaining search with it, over that without.
    pub time_ratio: f64,
    /// Late in a solve, rows have no time to pay off.
    pub repays: bool,
}

impl Shared {
    pub fn best_offer(&self) -> Option<(&Offer, Price)> {
        let priced = self.offers.iter().map(|offer| (offer, self.price(offer)));
        priced.rev().min_by(|a, b| a.1.time_ratio.total_cmp(&b.1.time_ratio))
    }

    pub fn price(&self, offer: &Offer) -> Price {
        let (host, lp, known) = (&self.host, &self.lp, self.known_target());
        let is_guessed = host.is_in_cut_loop || known.is_infinite();
        let gap = if is_guessed { known.min(self.guessed_target(offer.bound)) } else { known } - lp.bound;
        let gain = if lp.is_below(offer.bound) && gap > 0.0 { share_of(offer.bound - lp.bound, gap) } else { 0.0 };
        // In the cut loop even a small gain saves the host rounds.
        let mut node_ratio = if gain >= NOISE || host.is_in_cut_loop { (1.0 - gain).powf(GAP_POWER) } else { 1.0 };
        // Cuts that a tree has already passed do little for it.
        if host.bound_shows_pace && offer.bound >= host.dual_bound {
            let progress = share_of(host.dual_bound - lp.bound, gap).max(NOISE);
            node_ratio = node_ratio.min((host.nodes as f64).powf(-OVERLAP_POWER * gain / (gain + progress)));
        }
        let growth = self.lp_with(offer).nonzeros.max(1) as f64 / lp.nonzeros.max(1) as f64;
        let time_ratio = growth.powf(COST_POWER) * node_ratio;
        Price { gain, growth, time_ratio, repays: time_ratio <= WORTH_ROWS && !self.is_late }
    }

    /// The host has got the offer, so its cuts count among the rows of its root LP.
    pub fn hand_over(&mut self, offer: Offer) {
        let root = &mut Arc::make_mut(&mut self.root).root;
        root.host_rows.extend(offer.cuts.iter().map(|cut| as_row(&cut.for_host)));
        root.basis.iter_mut().for_each(|basis| basis.rows.extend(offer.cuts.iter().map(|_| BasisStatus::Basic)));
        self.lp = self.lp_with(&offer);
        self.offers.clear();
        self.handed_over.push(offer);
    }

    fn lp_with(&self, offer: &Offer) -> LpSummary {
        let lp = self.lp;
        let others = if self.host.drops_slack_cuts { lp.model_nonzeros + offer.host_nonzeros } else { lp.nonzeros };
        let nonzeros = (others + offer.nonzeros).max(lp.nonzeros);
        LpSummary { bound: offer.bound, rise: lp.rise + offer.bound - lp.bound, nonzeros, ..lp }
    }
}
