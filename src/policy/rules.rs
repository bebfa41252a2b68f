//! When to work, on what, and which cuts to hand over.
//!
//! We work in proportion to the host, and the more the more of the gap our last work has closed. A bound, a solution or a fixing
//! costs the host's search nothing. Rows shrink the tree but make each node dearer, so the host gets a set of cuts only once the
//! product of the two factors is clearly below 1.

use super::situation::{HostLp, Offer, Prospect, Situation, Task};

/// From this share of its time limit on, a solve that lags is unlikely to end. Then the gap at the limit is all that counts.
const LATE: f64 = 2.0 / 3.0;

/// Late work is unpaid, and costs a solve that would have ended. So a local search gives up once it has had this share of the
/// host's work in vain: the best solution is then likely to be optimal.
const PATIENCE: f64 = 0.1;

/// A task that is in doubt gets this part of the effort, which is enough to show if the doubt was wrong.
const DOUBTFUL: f64 = 0.2;

/// At its root, a host has about so many times its work so far still to do. In its tree it has about as much again.
const ROOT_HORIZON: f64 = 3.0;

/// A node's time grows with this power of the LP's non-zeros: cuts bind, so they add iterations and fill the basis too.
const COST_POWER: f64 = 2.0;

/// A small tree shrinks with this power of the gap that is left.
const GAP_POWER: f64 = 1.5;

/// In a large tree each share of the gap takes the same factor of nodes (Le Bodic and Nemhauser, 2017). But cuts and
/// branching close much the same gap, so cuts that are far ahead of a tree of n nodes save only n to this power.
const OVERLAP_POWER: f64 = 1.0 / 3.0;

/// The time that cuts must promise to leave. Their bound and fixings can be had without rows, and the estimate does not see what
/// rows cost the host's branching and heuristics.
const WORTH_ROWS: f64 = 0.5;

/// Any change to a search moves its time by about this share, by chance. So a smaller share of the time or the gap is no signal.
const NOISE: f64 = 0.2;

/// Without a good solution, a cut loop is taken to have closed so many times the gap that it leaves, since it is long only
/// where its cuts are strong. A tree is taken to leave so many times the gap that it has closed.
const GAP_GUESS: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Wait,
    /// Gives a task this much work, of which the host's pays for this `share` of its own. The host waits for it, unless it is
    /// `beside` that on spare threads.
    Work {
        task: Task,
        work: f64,
        share: f64,
        beside: bool,
    },
    /// Gives the host the offer at this place. A restart loses nothing if that lifts the root LP past the whole tree.
    HandOver {
        offer: usize,
        restarts: bool,
    },
}

/// A task's next turn.
#[derive(Clone, Copy)]
struct Turn {
    task: Task,
    work: f64,
    share: f64,
    /// What the host has yet to work until that is paid for.
    unpaid: f64,
}

impl Turn {
    fn taken(self, beside: bool) -> Action {
        Action::Work { task: self.task, work: self.work, share: self.share, beside }
    }
}

/// What an offer would do.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// The share of the gap that it closes.
    pub gain: f64,
    /// The factor on the LP's non-zeros.
    pub growth: f64,
    /// The time of the remaining search with it, over that without.
    pub time_ratio: f64,
}

impl Price {
    fn repays(self) -> bool {
        self.time_ratio <= WORTH_ROWS
    }
}

impl Situation {
    pub fn next_action(&self) -> Action {
        if self.search.target().is_some_and(|target| self.best_bound() >= target) {
            return Action::Wait;
        }
        let is_given_up = |task| self.runs_out_of_time() && self.is_hopeless(task) && !self.has_spare_threads;
        let turns = Task::ALL.into_iter().filter(|&task| !is_given_up(task)).filter_map(|task| {
            let (Prospect { work, host_work, .. }, share) = (self.prospect(task), self.share(task));
            work.map(|work| Turn { task, work, share, unpaid: work / share - host_work })
        });
        let turn = turns.min_by(|a, b| a.unpaid.total_cmp(&b.unpaid));
        if self.runs_out_of_time() {
            return turn.map_or(Action::Wait, |turn| turn.taken(self.has_spare_threads));
        }
        // Spare threads take turns ahead of their payment. So one that is paid for shows that they have not kept up, and
        // then the host waits for a task that promises a gain.
        let is_worth_waiting = |turn: &Turn| !self.has_spare_threads || turn.share >= NOISE;
        let paid = turn.filter(|turn| turn.unpaid <= 0.0).filter(is_worth_waiting).map(|turn| turn.taken(false));
        let ahead = turn.filter(|turn| self.has_spare_threads && turn.share > 0.0 && turn.work <= self.host_work);
        let hand_over = self
            .best_offer()
            .filter(|(_, price)| price.repays())
            .map(|(offer, _)| Action::HandOver { offer, restarts: self.offers[offer].bound > self.search.dual_bound });
        // Work that is paid for makes the offer better. But a spare thread would hold the offer back.
        paid.or(hand_over).or(ahead.map(|turn| turn.taken(true))).unwrap_or(Action::Wait)
    }

    /// Whether it is late, and the host's search has closed less of the gap than it has used of its time. A tree speeds up
    /// towards its end, so one that has done as large a share as is left of the time may well make it.
    pub fn runs_out_of_time(&self) -> bool {
        let closed = share_of(self.search.dual_bound - self.lp.bound, self.known_gap());
        self.time_used >= LATE && closed < self.time_used && self.search.explored < 1.0 - LATE
    }

    /// Whether a tree has left our LP far behind, or the host has long waited for the local search in vain.
    fn is_hopeless(&self, task: Task) -> bool {
        let tree_rise = self.best_bound() - self.lp.bound;
        match task {
            Task::Advance => self.our_rise.is_some_and(|rise| tree_rise - rise > GAP_GUESS * rise),
            Task::Improve => self.search_in_vain > PATIENCE,
            Task::Branch => false,
        }
    }

    /// Whether the host would wait for what its tree does anyway.
    fn repeats_host(&self, task: Task) -> bool {
        task == Task::Improve && self.search.has_own_local_search && !self.search.is_at_root()
    }

    /// The better of the host's and ours.
    pub fn best_bound(&self) -> f64 {
        self.our_bound.map_or(self.search.dual_bound, |bound| bound.max(self.search.dual_bound))
    }

    fn prospect(&self, task: Task) -> Prospect {
        match task {
            Task::Advance => self.advance,
            Task::Improve => self.local_search,
            Task::Branch => self.tree,
        }
    }

    /// The work that the host waits for, over its own. Spare threads divide their time in the same proportions.
    pub fn share(&self, task: Task) -> f64 {
        let (known, horizon) = (self.known_gap(), if self.search.is_at_root() { ROOT_HORIZON } else { 1.0 });
        let promise = match (task, self.prospect(task).gain) {
            // Of two trees for one problem, that which leads is likely to end first.
            (Task::Branch, _) => horizon * (1.0 - self.tree_in_vain).powi(2),
            // At the limit only the gap counts, so what is left goes by what each has lately closed for its work.
            _ if self.runs_out_of_time() => {
                let pace = |it: Prospect| it.work.map_or(0.0, |work| it.gain.unwrap_or(0.0).min(known) / work);
                share_of(pace(self.prospect(task)), pace(self.advance) + pace(self.local_search)).max(NOISE)
            }
            (Task::Advance, gain) => {
                let rise = gain.unwrap_or(0.0);
                // The host's best solution may be poor, and would hide the promise.
                let closed = share_of(rise, known.min(self.guessed_gap(rise)));
                // A bound ends a solve, and fixes columns, only once it leaves little of the gap.
                (horizon * closed * closed).min(1.0)
            }
            // The first search is for the part of the gap that seems to be the solution's fault.
            (Task::Improve, None) => NOISE * share_of(known - self.guessed_gap(0.0), known),
            (Task::Improve, Some(gain)) => {
                // To improve on a first solution is no sign of more to come, so no more counts than is left.
                let left = known + self.lp.bound - self.best_bound();
                share_of(gain.min(left), gain.min(left) + left)
            }
        };
        promise.max(if self.is_hopeless(task) || self.repeats_host(task) {
            DOUBTFUL * self.effort
        } else {
            self.effort
        })
    }

    /// Whether cuts with this bound would be handed over if they had no non-zeros.
    pub fn could_repay(&self, bound: f64) -> bool {
        let offer = Offer { bound, nonzeros: 0, max_length: 0, host_nonzeros: 0 };
        !self.runs_out_of_time() && self.price(&offer).repays()
    }

    pub fn best_offer(&self) -> Option<(usize, Price)> {
        let priced = self.offers.iter().map(|offer| self.price(offer)).enumerate();
        priced.rev().min_by(|a, b| a.1.time_ratio.total_cmp(&b.1.time_ratio))
    }

    pub fn price(&self, offer: &Offer) -> Price {
        let (search, rise) = (self.search, offer.bound - self.lp.bound);
        let gap = self.gap(rise);
        let gain = if self.lp.is_raised_by(offer) && gap > 0.0 { share_of(rise, gap) } else { 0.0 };
        // In the cut loop even a small gain saves the host rounds.
        let mut node_ratio = if gain >= NOISE || search.is_in_cut_loop { (1.0 - gain).powf(GAP_POWER) } else { 1.0 };
        // Cuts that a tree has already passed do little for it.
        if search.bound_shows_pace && offer.bound >= search.dual_bound {
            let progress = share_of(search.dual_bound - self.lp.bound, gap).max(NOISE);
            node_ratio = node_ratio.min((search.nodes as f64).powf(-OVERLAP_POWER * gain / (gain + progress)));
        }
        let growth = self.lp_with(offer).nonzeros.max(1) as f64 / self.lp.nonzeros.max(1) as f64;
        Price { gain, growth, time_ratio: growth.powf(COST_POWER) * node_ratio }
    }

    /// The host's LP once it has the offer.
    pub fn lp_with(&self, offer: &Offer) -> HostLp {
        let lp = self.lp;
        let others = if self.search.drops_slack_cuts { lp.model_nonzeros + offer.host_nonzeros } else { lp.nonzeros };
        let nonzeros = (others + offer.nonzeros).max(lp.nonzeros);
        HostLp { bound: offer.bound, rise: lp.rise + offer.bound - lp.bound, nonzeros, ..lp }
    }

    /// The strongest offer that at most doubles a node's time, or else the sparsest. Work is judged by it.
    pub fn affordable_offer(&self) -> Option<&Offer> {
        let is_affordable =
            |offer: &&Offer| (1.0 + offer.nonzeros as f64 / self.lp.nonzeros as f64).powf(COST_POWER) <= 2.0;
        let strongest = self.offers.iter().filter(is_affordable).max_by(|a, b| a.bound.total_cmp(&b.bound));
        strongest.or(self.offers.iter().min_by_key(|offer| offer.nonzeros))
    }

    /// Where all the cuts together would double the LP, new ones may be no longer than the affordable ones.
    pub fn max_length(&self, all: &Offer) -> Option<usize> {
        self.affordable_offer().filter(|_| all.nonzeros > self.lp.nonzeros).map(|offer| offer.max_length)
    }

    /// The distance from the LP's bound to the end of the solve, given cuts that raise that by `rise`.
    fn gap(&self, rise: f64) -> f64 {
        let (known, guessed) = (self.known_gap(), self.guessed_gap(rise));
        // The first solutions are often far off.
        if self.search.is_in_cut_loop || known.is_infinite() { known.min(guessed) } else { known }
    }

    /// Our own point counts until the host's bound passes it, which shows that it breaks a constraint that the LP lacks.
    fn known_gap(&self) -> f64 {
        let ours = self.our_solution.filter(|&objective| objective >= self.search.dual_bound);
        let best = self.search.primal_bound.into_iter().chain(ours).fold(f64::INFINITY, f64::min);
        (best - self.search.allowed_gap).min(self.search.dual_limit.unwrap_or(f64::INFINITY)) - self.lp.bound
    }

    /// Cuts are taken to leave at least as much as they close. All offers share that guess for the whole set, or else the
    /// smallest would seem to close as much.
    fn guessed_gap(&self, rise: f64) -> f64 {
        let rise = self.our_bound.map_or(rise, |bound| rise.max(bound - self.lp.bound));
        let by_cuts = if self.search.is_in_cut_loop { self.lp.rise / GAP_GUESS } else { self.lp.rise };
        rise + rise.max(by_cuts).max(GAP_GUESS * (self.search.dual_bound - self.lp.bound))
    }
}

impl HostLp {
    /// Whether the bound rises by more than two solves of one LP may differ.
    pub fn is_raised_by(&self, offer: &Offer) -> bool {
        offer.bound - self.bound > 1e-9 * self.bound.abs().max(1.0)
    }
}

/// From 0 to 1, also where no gap is left.
fn share_of(rise: f64, gap: f64) -> f64 {
    if rise <= 0.0 {
        0.0
    } else if rise >= gap {
        1.0
    } else {
        rise / gap
    }
}
