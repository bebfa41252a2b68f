//! The sets of cuts that the host could get as rows, and their handing over.

use std::sync::Arc;

use super::Follower;
use crate::cut::Cut;
use crate::engine::as_row;
use crate::host::interface::Host;
use crate::host::session::{Account, Books, Decision};
use crate::lp::BasisStatus;
use crate::policy::{Action, Offer, Price};
use crate::select::Subset;

impl Follower {
    /// Returns the offer of the first subset, which has all the cuts.
    pub(super) fn add_offers(&mut self, subsets: Vec<Subset>) -> Option<Offer> {
        let all = subsets.first().map(offer_of);
        // The host's cuts that we build on would have to stay.
        let adopted = self.kept.lp.root.problem.matrix().nonzeros().saturating_sub(self.situation.lp.model_nonzeros);
        for subset in subsets {
            let offer = Offer { host_nonzeros: subset.host_nonzeros + adopted, ..offer_of(&subset) };
            self.retain_offers(|other| !offer.dominates(other));
            self.situation.offers.push(offer);
            self.cuts.push(subset.cuts);
        }
        all
    }

    pub(super) fn retain_offers(&mut self, keep: impl Fn(&Offer) -> bool) {
        let pairs = self.situation.offers.drain(..).zip(self.cuts.drain(..));
        (self.situation.offers, self.cuts) = pairs.filter(|(offer, _)| keep(offer)).unzip();
    }

    /// Logs the price of the best offer, and asks for the restart that goes with it.
    pub(super) fn announce(&self, action: Action, account: &mut Account, host: &mut impl Host) {
        let Some((at, Price { gain, growth, time_ratio })) = self.situation.best_offer() else { return };
        let decision = Decision {
            seconds: host.seconds(),
            nodes: self.situation.search.nodes,
            cuts: self.cuts[at].len(),
            nonzeros: self.situation.offers[at].nonzeros,
            gap_closed: 100.0 * gain,
            growth,
            time_ratio,
            handed_over: matches!(action, Action::HandOver { .. }),
            restarted: matches!(action, Action::HandOver { restarts: true, .. }) && host.restart(),
        };
        account.decide(decision, host);
    }

    pub(super) fn hand_over(&mut self, offer: usize, books: &mut Books) -> Vec<Arc<Cut>> {
        let cuts = self.kept.engine.as_mut().map(|engine| engine.hand_over(&self.cuts[offer])).unwrap_or_default();
        // The engine may have yet to see this copy of the LP.
        let root = &mut self.kept.lp.root;
        root.host_rows.extend(cuts.iter().map(|cut| as_row(cut)));
        root.basis.iter_mut().for_each(|basis| basis.rows.extend(cuts.iter().map(|_| BasisStatus::Basic)));
        self.situation.lp = self.situation.lp_with(&self.situation.offers[offer]);
        self.retain_offers(|_| false);
        if self.situation.search.is_in_cut_loop {
            books.host_work.cap_nonzeros();
        }
        books.account.cuts += cuts.len();
        cuts
    }
}

fn offer_of(subset: &Subset) -> Offer {
    let max_length = subset.cuts.iter().map(|cut| cut.alpha().len()).max().unwrap_or_default();
    Offer { bound: subset.bound, nonzeros: subset.nonzeros(), max_length, host_nonzeros: subset.host_nonzeros }
}
