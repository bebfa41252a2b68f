//! What becomes of a job's result: a solution for the host, a bound, duals to fix by, and news for the policy.

use super::Follower;
use super::job::{Advanced, Done, Findings};
use crate::closure::Status;
use crate::engine::Solution;
use crate::host::interface::Host;
use crate::host::session::proved::{ProvedBound, Prover};
use crate::host::session::{Account, Books};
use crate::policy::{Situation, Task};

/// With less work in a turn, an engine has hardly got past the kinds of cuts that the host has itself. So its rise tells little.
const FAIR_TRIAL: f64 = 0.5;

impl Follower {
    /// Tells which task that was.
    pub(super) fn learn(&mut self, done: Done, started: f64, books: &mut Books, host: &mut impl Host) -> Task {
        let Done { work, solution, findings } = done;
        books.account.work += work;
        let task = match findings {
            Findings::Advanced(engine, advanced) => {
                self.kept.engine = Some(engine);
                self.learn_cuts(*advanced, started, books, host);
                self.pass_on(solution, &mut books.account, host);
                Task::Advance
            }
            Findings::Searched(engine, search) => {
                (self.kept.engine, books.local_search) = (Some(engine), search);
                books.local_search.book(self.pass_on(solution, &mut books.account, host), work);
                self.situation.local_search.gain = books.local_search.gain;
                Task::Improve
            }
            Findings::Branched(tree) => {
                let before = self.situation.best_bound();
                let gain = self.pass_on(solution, &mut books.account, host);
                // The host's own sum for an optimum may differ from ours in the last digits.
                let is_optimal = host.best_solution().is_some_and(|x| tree.is_optimal(&x));
                let optimum = host.state().search.primal_bound.filter(|_| is_optimal);
                self.learn_bound(optimum.unwrap_or(tree.bound()), Prover::Tree, &mut books.account, host);
                if books.tree.all == 0.0 {
                    books.account.begin_tree(tree.knapsacks(), self.situation.lp.bound, host);
                }
                let has_gained = gain > 0.0 || self.situation.best_bound() > before;
                books.tree.all += work;
                books.tree.in_vain = if has_gained { 0.0 } else { books.tree.in_vain + work };
                self.situation.tree_in_vain = books.tree.share_in_vain();
                // A turn without work would come again at once.
                self.tree = (!tree.is_complete() && work > 0.0).then_some(tree);
                Task::Branch
            }
        };
        let situation = &mut self.situation;
        situation.search = host.state().search;
        log::debug!(
            "{task:?} at {:.1} s, with {work:.2} of work to the host's {:.1}: its bound {}, ours {:?}, solution {:?}, share {:.2}",
            host.seconds(),
            books.host_work.total(),
            situation.search.dual_bound,
            situation.our_bound,
            situation.search.primal_bound,
            situation.share(task)
        );
        task
    }

    /// Lets the host try a solution. Returns what that has taken off its primal bound.
    fn pass_on(&mut self, solution: Option<Solution>, account: &mut Account, host: &mut impl Host) -> f64 {
        let Some(solution) = solution.filter(|_| self.kept.lp.is_whole_model) else { return 0.0 };
        let (ours, state) = (&mut self.situation.our_solution, host.state());
        *ours = Some(ours.map_or(solution.objective, |best| best.min(solution.objective)));
        let gain = state.search.primal_bound.unwrap_or(f64::INFINITY) - solution.objective;
        // A point that owes its objective to the tolerance would pass the host's check, and change its answer.
        let is_wanted = state.allows_heuristics && gain > 0.0 && !solution.needs_tolerance && !account.withholds;
        let is_taken = is_wanted && host.try_solution(&solution.x.raw);
        account.solutions += usize::from(is_taken);
        if is_taken { gain } else { 0.0 }
    }

    fn learn_bound(&mut self, bound: f64, prover: Prover, account: &mut Account, host: &impl Host) {
        if account.proved.is_none_or(|old| bound > old.value(host)) {
            account.proved = Some(ProvedBound::new(bound, prover, host));
            self.situation.our_bound = Some(bound);
        }
    }

    fn learn_cuts(&mut self, advanced: Advanced, started: f64, books: &mut Books, host: &mut impl Host) {
        let (Advanced { mut outcome, subsets, dual }, account) = (advanced, &mut books.account);
        books.store.remember(&mut outcome, self.kept.lp.names()).unwrap_or_else(|message| host.warning(&message));
        let lp_bound = self.situation.lp.bound;
        let rise = account.book(lp_bound, &outcome, started, host) - lp_bound;
        self.situation.our_rise = (outcome.work >= FAIR_TRIAL).then_some(rise);

        // What the host could get as rows, and as a bound.
        let reach = |it: &Situation| {
            [it.affordable_offer().map_or(it.lp.bound, |offer| offer.bound.max(it.lp.bound)), it.best_bound()]
        };
        let before = reach(&self.situation);
        self.retain_offers(|_| !account.withholds);
        let all = self.add_offers(subsets);
        if let Some(dual) = dual {
            self.learn_bound(dual.value, Prover::Lp, account, host);
            self.fixing.add(dual);
        }
        let after = reach(&self.situation);
        self.situation.advance.gain = Some((after[0] - before[0]).max(after[1] - before[1]));

        // A stall under a limit on the length leaves longer cuts to try.
        let is_stalled = outcome.status == Status::Stalled;
        let is_final = matches!(outcome.status, Status::Integral | Status::Infeasible | Status::Unbounded);
        self.work.take_if(|_| is_final || account.withholds || (is_stalled && self.max_length.is_none()));
        self.max_length = all.and_then(|all| self.situation.max_length(&all)).filter(|_| !is_stalled);
    }
}
