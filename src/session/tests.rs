//! The scheduler against a fake host and fake subsolvers, and the price of cuts in made-up states.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier};

use super::account::Account;
use super::for_time::ForTime;
use super::limits::Usage;
use super::parameters::MAX_HORIZON;
use super::root_lp::LpSummary;
use super::{Host, Offer, RootLp, Shared, State, Subsolver, Update, WorkModel};
use crate::closure::{Error, Observer};
use crate::engine::{Link, Solution};
use crate::memory::Memory;
use crate::model::{Bounds, PerCol};
use crate::options::Options;
use crate::work::Meter;

/// The work of each fake step, and that of the host between two callbacks.
const STEP: f64 = 0.1;

/// In its tree, with a dual bound of 100 and an incumbent of 200. A point's only value is its objective.
fn in_tree() -> State {
    State {
        nodes: 1000,
        scale: 1.0,
        dual_bound: 100.0,
        primal_bound: Some(200.0),
        has_solution: true,
        closing_bound: 200.0,
        seconds_left: f64::INFINITY,
        takes_cuts: true,
        takes_bound: true,
        allows_heuristics: true,
        ..State::default()
    }
}

struct FakeHost {
    state: State,
    accepts: bool,
}

impl Observer for FakeHost {}

impl Host for FakeHost {
    fn seconds(&self) -> f64 {
        STEP * self.state.iterations as f64
    }

    fn in_user_terms(&self, objective: f64) -> f64 {
        self.state.scale * objective + self.state.offset
    }

    fn state(&self) -> State {
        self.state
    }

    fn was_interrupted(&self) -> bool {
        false
    }

    fn domains(&self) -> PerCol<Bounds> {
        PerCol::new()
    }

    fn incumbent(&self) -> Option<Vec<f64>> {
        self.state.primal_bound.map(|objective| vec![objective])
    }

    fn try_solution(&mut self, x: &[f64]) -> bool {
        self.state.primal_bound = self.accepts.then_some(x[0]).or(self.state.primal_bound);
        self.accepts
    }

    fn log(&mut self, _: &str) {}
}

struct FakeSubsolver<F> {
    steps: Arc<AtomicUsize>,
    find: F,
}

impl<F: FnMut(&Shared, &Link) -> Update + Send> Subsolver for FakeSubsolver<F> {
    fn name(&self) -> &'static str {
        "fake"
    }

    fn next_work(&self, _: &Shared) -> Option<f64> {
        Some(STEP)
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error> {
        meter.charge(STEP);
        self.steps.fetch_add(1, Ordering::SeqCst);
        Ok((self.find)(shared, link))
    }
}

type Find = Box<dyn FnMut(&Shared, &Link) -> Update + Send>;

fn finds_nothing() -> Find {
    Box::new(|_, _| Update::default())
}

/// Each step closes this share of the gap from below.
fn raises_bound(share: f64) -> Find {
    let mut gap = 100.0;
    Box::new(move |_, _| {
        gap *= 1.0 - share;
        Update { dual_bound: Some(200.0 - gap), ..Update::default() }
    })
}

fn finds_solution(objective: f64) -> Find {
    let solution = Solution { x: [objective].into_iter().collect(), objective, needs_tolerance: false };
    Box::new(move |_, _| Update { solution: Some(solution.clone()), ..Update::default() })
}

struct Solve {
    host: FakeHost,
    session: ForTime,
    account: Account,
    options: Options,
    counters: Vec<Arc<AtomicUsize>>,
}

impl Solve {
    fn new(state: State, options: Options, subsolvers: Vec<Find>) -> Self {
        let mut session = ForTime::new(WorkModel { iteration: [STEP, 0.0], lp: [0.0; 2], root_round: [0.0; 2] });
        let counters: Vec<_> = subsolvers.iter().map(|_| Arc::default()).collect();
        let boxed = |(find, steps): (Find, _)| Box::new(FakeSubsolver { steps: Arc::clone(steps), find }) as _;
        session.set_subsolvers(subsolvers.into_iter().zip(&counters).map(boxed).collect(), Usage::default());
        let host = FakeHost { state, accepts: true };
        let mut solve = Self { host, session, account: Account::default(), options, counters };
        solve.begin_run();
        solve
    }

    fn begin_run(&mut self) {
        let lp = RootLp { objective: self.host.state.dual_bound, is_whole_model: true, ..RootLp::default() };
        let spare_threads = self.options.threads.map_or(0, |threads| threads - 1);
        self.session.begin_run(lp, &self.options, spare_threads, Memory::default(), self.host.state);
    }

    /// The steps of each subsolver after so many more callbacks.
    fn after(&mut self, callbacks: usize) -> Vec<usize> {
        for _ in 0..callbacks {
            self.host.state.iterations += 1;
            self.host.state.seconds_left -= STEP;
            self.session.poll(&mut self.account, &mut self.host).unwrap();
        }
        self.counters.iter().map(|steps| steps.load(Ordering::SeqCst)).collect()
    }
}

fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    settings.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    options
}

fn steps(state: State, subsolvers: Vec<Find>, callbacks: usize) -> Vec<usize> {
    Solve::new(state, options(&[("effort", "0.02")]), subsolvers).after(callbacks)
}

#[test]
fn a_short_solve_is_left_alone() {
    assert_eq!(steps(in_tree(), vec![raises_bound(0.5)], 45), [0]);
}

#[test]
fn each_subsolver_that_finds_nothing_gets_the_effort_and_twice_that_at_the_root() {
    let at = |nodes| steps(State { nodes, ..in_tree() }, vec![finds_nothing(), finds_nothing()], 510);
    assert_eq!([at(1000), at(1)], [[10, 10], [20, 20]]);
}

#[test]
fn work_goes_to_the_one_that_closes_most_and_the_other_keeps_its_floor() {
    let counts = steps(in_tree(), vec![finds_nothing(), raises_bound(0.02), raises_bound(0.001)], 110);
    assert!(counts[0] >= 2 && counts[1] > 5 * counts[2] && counts[2] >= counts[0], "{counts:?}");
}

#[test]
fn a_single_gain_earns_more_steps_but_fades() {
    let mut solve = Solve::new(in_tree(), options(&[("effort", "0.02")]), vec![finds_solution(150.0)]);
    let [soon, later] = [100, 9900].map(|callbacks| solve.after(callbacks)[0]);
    assert!(soon >= 4 && later < 210, "{soon} steps where the effort gives 2, and {later} for 200");
}

#[test]
fn a_bound_that_will_not_catch_up_with_the_hosts_earns_nothing() {
    let mut solve = Solve::new(in_tree(), options(&[("effort", "0.02")]), vec![raises_bound(0.02)]);
    solve.host.state.dual_bound = 180.0;
    assert_eq!(solve.after(510), [10]);
}

#[test]
fn a_solve_that_lags_gets_more_once_it_is_late() {
    let before_and_after = |dual_bound| {
        let limited = State { seconds_left: 60.0, ..in_tree() };
        let mut solve = Solve::new(limited, options(&[("effort", "0.02")]), vec![finds_nothing()]);
        solve.host.state.dual_bound = dual_bound;
        [390, 20].map(|callbacks| solve.after(callbacks)[0])
    };
    assert_eq!([120.0, 190.0].map(before_and_after), [[7, (0.02 * MAX_HORIZON * 410.0) as usize], [7, 8]]);
}

/// Its bound is 150 from its first step on.
fn rival() -> Find {
    Box::new(|_, _| Update { dual_bound: Some(150.0), is_rival: true, ..Update::default() })
}

#[test]
fn a_rival_gets_most_of_the_work_until_the_host_has_caught_up() {
    let mut solve = Solve::new(in_tree(), options(&[("effort", "0.02")]), vec![rival()]);
    let ahead = solve.after(100)[0];
    solve.host.state.dual_bound = 151.0;
    assert!(ahead.abs_diff(100 * MAX_HORIZON as usize) <= 1 && solve.after(100) == [ahead], "{ahead}");
}

#[test]
fn the_host_waits_for_a_rival_although_there_are_spare_threads() {
    let mut solve = Solve::new(in_tree(), options(&[("threads", "2")]), vec![]);
    let (mut find, steps) = (rival(), Arc::new(AtomicUsize::new(0)));
    // A step that the host does not wait for lasts until it is stopped, unless it is the first.
    let mut is_first = true;
    let find = move |shared: &Shared, link: &Link| {
        while !std::mem::take(&mut is_first) && link.threads == 1 && !link.stop.is_raised() {
            std::thread::yield_now();
        }
        find(shared, link)
    };
    solve.session.set_subsolvers(vec![Box::new(FakeSubsolver { steps: Arc::clone(&steps), find })], Usage::default());
    solve.after(1);
    while steps.load(Ordering::SeqCst) < 2 {
        std::thread::yield_now();
    }
    solve.after(9);
    assert!(steps.load(Ordering::SeqCst) >= 2 * 10 * MAX_HORIZON as usize);
}

#[test]
fn the_users_work_limit_holds_and_a_solved_problem_gets_no_more_steps() {
    let eager = |subsolver| Solve::new(in_tree(), options(&[("effort", "1000"), ("work_limit", "2")]), vec![subsolver]);
    assert_eq!([finds_nothing(), raises_bound(1.0)].map(|subsolver| eager(subsolver).after(5)[0]), [19, 1]);
}

#[test]
fn the_host_checks_our_solution_and_a_refused_one_is_not_the_incumbent() {
    let outcome = |accepts| {
        let (mut find, seen) = (finds_solution(150.0), Arc::new(AtomicUsize::new(0)));
        let last_seen = Arc::clone(&seen);
        let watching = move |shared: &Shared, link: &Link| {
            last_seen.store(shared.incumbent.as_ref().unwrap().x[0] as usize, Ordering::SeqCst);
            find(shared, link)
        };
        let mut solve = Solve::new(in_tree(), options(&[("effort", "1")]), vec![Box::new(watching)]);
        solve.host.accepts = accepts;
        solve.after(5);
        (solve.account.solutions, seen.load(Ordering::SeqCst))
    };
    assert_eq!([true, false].map(outcome), [(1, 150), (0, 200)]);
}

#[test]
fn our_bound_survives_a_restart_that_shifts_and_scales_the_objective() {
    let mut solve =
        Solve::new(in_tree(), options(&[("effort", "1.5"), ("work_limit", "0.1")]), vec![raises_bound(0.5)]);
    assert_eq!(solve.after(1), [1]);
    solve.host.state = State { restarts: 1, scale: 2.0, offset: 30.0, ..in_tree() };
    solve.begin_run();
    let carried = solve.session.dual_bound().unwrap().value(&solve.host.state);
    assert!((60.0 - 1e-9..60.0).contains(&carried), "2 × {carried} + 30 must be just below 150");
}

#[test]
fn spare_threads_run_side_by_side_and_take_step_after_step_without_the_host() {
    let meeting = Arc::new(Barrier::new(3));
    let meets_twice = || -> Find {
        let (meeting, mut meetings) = (Arc::clone(&meeting), 0..2);
        Box::new(move |_, link| {
            if meetings.next().is_some() {
                meeting.wait();
                return Update::default();
            }
            while !link.stop.is_raised() {
                std::thread::yield_now();
            }
            Update::default()
        })
    };
    let mut solve = Solve::new(in_tree(), options(&[("threads", "3")]), vec![meets_twice(), meets_twice()]);
    // The host gets through its callbacks although no step can end.
    solve.after(3);
    meeting.wait();
    meeting.wait();
    solve.session.pause(&mut solve.account);
    assert!(solve.after(0).iter().all(|&steps| steps >= 2));
}

#[test]
fn a_subsolver_that_panics_is_an_error_of_the_callback() {
    let mut solve = Solve::new(in_tree(), options(&[("effort", "2")]), vec![Box::new(|_, _| panic!("broken"))]);
    solve.host.state.iterations = 1;
    assert_eq!(solve.session.poll(&mut solve.account, &mut solve.host).err(), Some(Error::Internal("broken".into())));
}

/// The host's own cuts have 400 of the LP's non-zeros.
fn shared(host: State) -> Shared {
    let lp = LpSummary { bound: 100.0, rise: 30.0, nonzeros: 1000, model_nonzeros: 600 };
    Shared { host: State { bound_shows_pace: host.nodes >= 500, ..host }, lp, ..Shared::default() }
}

fn at_root() -> State {
    State { nodes: 1, ..in_tree() }
}

fn offer(bound: f64, nonzeros: usize) -> Offer {
    Offer { bound, nonzeros, host_nonzeros: 100, ..Offer::default() }
}

fn repays(host: State, bound: f64, nonzeros: usize) -> bool {
    shared(host).price(&offer(bound, nonzeros)).repays
}

fn gain(host: State, bound: f64) -> f64 {
    shared(host).price(&offer(bound, 0)).gain
}

#[test]
fn only_much_gain_for_little_growth_repays_but_a_large_tree_repays_more() {
    let large = State { nodes: 100_000, ..in_tree() };
    let at_root = [(160.0, 200), (160.0, 1000), (115.0, 0)].map(|(bound, size)| repays(at_root(), bound, size));
    let in_tree = [(160.0, 1000), (115.0, 0), (100.5, 0)].map(|(bound, size)| repays(large, bound, size));
    assert_eq!((at_root, in_tree), ([true, false, false], [true, true, false]));
    assert!(!Shared { is_late: true, ..shared(large) }.price(&offer(160.0, 0)).repays);
}

#[test]
fn a_small_gain_counts_only_if_the_tree_has_not_passed_it() {
    let repays_at = |dual_bound| repays(State { nodes: 2000, dual_bound, ..in_tree() }, 110.0, 50);
    assert_eq!([110.0, 111.0].map(repays_at), [true, false]);
}

#[test]
fn a_gain_is_held_against_the_users_gap_and_cutoff() {
    let hosts = [at_root(), State { allowed_gap: 80.0, ..at_root() }, State { primal_bound: Some(120.0), ..at_root() }];
    assert_eq!(hosts.map(|host| gain(host, 110.0)), [0.1, 0.5, 0.5]);
}

#[test]
fn cuts_take_the_place_of_the_hosts_own_only_where_it_drops_slack_ones() {
    let growth = |nonzeros, drops_slack_cuts| {
        shared(State { drops_slack_cuts, ..at_root() }).price(&offer(150.0, nonzeros)).growth
    };
    assert_eq!([growth(500, false), growth(500, true), growth(100, true)], [1.5, 1.2, 1.0]);
}

#[test]
fn without_an_incumbent_only_a_proof_of_infeasibility_closes_over_half() {
    let host = State { primal_bound: None, ..at_root() };
    assert_eq!([110.0, 1e6, f64::INFINITY].map(|bound| gain(host, bound)), [0.25, 0.5, 1.0]);
}

#[test]
fn a_poor_incumbent_hides_no_gain_in_the_cut_loop_nor_beside_a_better_point_of_ours() {
    let poor = |dual_bound| State { primal_bound: Some(2100.0), dual_bound, ..at_root() };
    assert_eq!([false, true].map(|is_in_cut_loop| gain(State { is_in_cut_loop, ..poor(100.0) }, 110.0)), [0.005, 0.5]);
    let with_ours = |host| Shared { best_point: Some(120.0), ..shared(host) }.price(&offer(110.0, 0)).gain;
    assert_eq!([100.0, 125.0].map(poor).map(with_ours), [0.5, 0.005], "the host's bound refutes our point");
}
