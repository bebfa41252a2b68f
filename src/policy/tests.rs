//! The policy without a solver: on made-up situations, and on the histories of real solves.
//!
//! `SPLITCUT_LOG=trace splitcut solve MODEL` logs a history, with a line of JSON for each set of cuts that was priced.

use super::{Action, HostLp, Offer, Prospect, Search, Situation, Task};

/// The host's own cuts have 400 of the non-zeros.
const LP: HostLp = HostLp { bound: 100.0, rise: 30.0, nonzeros: 1000, model_nonzeros: 600 };

fn offer(bound: f64, nonzeros: usize) -> Offer {
    Offer { bound, nonzeros, max_length: nonzeros / 10, host_nonzeros: 100 }
}

/// With a solution of 200.
fn search(nodes: i64, dual_bound: f64) -> Search {
    Search { nodes, dual_bound, primal_bound: Some(200.0), bound_shows_pace: nodes >= 500, ..Search::default() }
}

fn situation(search: Search, offers: &[Offer]) -> Situation {
    Situation { search, lp: LP, offers: offers.to_vec(), effort: 0.04, ..Situation::default() }
}

fn hands_over(situation: &Situation) -> bool {
    matches!(situation.next_action(), Action::HandOver { .. })
}

fn repays(search: Search, bound: f64, nonzeros: usize) -> bool {
    hands_over(&situation(search, &[offer(bound, nonzeros)]))
}

fn gain(search: Search, bound: f64) -> f64 {
    situation(search, &[]).price(&offer(bound, 0)).gain
}

fn prospect(work: f64, host_work: f64) -> Prospect {
    Prospect { work: Some(work), gain: None, host_work }
}

fn task(situation: &Situation) -> Option<Task> {
    if let Action::Work { task, .. } = situation.next_action() { Some(task) } else { None }
}

fn history(text: &str) -> Vec<Situation> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn only_much_gain_for_little_growth_repays_but_a_large_tree_repays_more() {
    let at_root = [(160.0, 200), (160.0, 1000), (115.0, 0)].map(|(bound, size)| repays(search(1, 100.0), bound, size));
    let in_tree =
        [(160.0, 1000), (115.0, 0), (100.5, 0)].map(|(bound, size)| repays(search(100_000, 100.0), bound, size));
    assert_eq!((at_root, in_tree), ([true, false, false], [true, true, false]));
}

#[test]
fn a_small_gain_counts_only_if_the_tree_has_not_passed_it() {
    assert_eq!([110.0, 111.0].map(|dual_bound| repays(search(2000, dual_bound), 110.0, 50)), [true, false]);
}

#[test]
fn it_aims_at_the_users_gap_and_cutoff() {
    let plain = search(1, 100.0);
    let searches = [plain, Search { allowed_gap: 80.0, ..plain }, Search { primal_bound: Some(120.0), ..plain }];
    assert_eq!(searches.map(|search| gain(search, 110.0)), [0.1, 0.5, 0.5]);
    assert_eq!(searches.map(|search| repays(search, 110.0, 50)), [false, true, true]);
}

#[test]
fn cuts_take_the_place_of_the_hosts_own_only_where_it_drops_idle_ones() {
    let growth = |nonzeros, drops_slack_cuts| {
        situation(Search { drops_slack_cuts, ..search(1, 100.0) }, &[]).price(&offer(150.0, nonzeros)).growth
    };
    assert_eq!([growth(500, false), growth(500, true), growth(100, true)], [1.5, 1.2, 1.0]);
}

#[test]
fn without_a_solution_only_a_proof_of_infeasibility_closes_over_half() {
    let search = Search { primal_bound: None, ..search(1, 100.0) };
    assert_eq!([110.0, 1e6, f64::INFINITY].map(|bound| gain(search, bound)), [0.25, 0.5, 1.0]);
    let subset = Situation { our_bound: Some(300.0), ..situation(search, &[]) }.price(&offer(200.0, 0));
    assert_eq!(subset.gain, 0.25);
}

#[test]
fn a_poor_solution_hides_no_gain_in_the_cut_loop_nor_beside_a_better_point_of_ours() {
    let poor = |dual_bound| Search { primal_bound: Some(2100.0), ..search(1, dual_bound) };
    assert_eq!([false, true].map(|is_in_cut_loop| gain(Search { is_in_cut_loop, ..poor(100.0) }, 110.0)), [0.005, 0.5]);
    let with_ours =
        |search| Situation { our_solution: Some(120.0), ..situation(search, &[]) }.price(&offer(110.0, 0)).gain;
    assert_eq!([100.0, 125.0].map(poor).map(with_ours), [0.5, 0.005], "the host's bound refutes our point");
}

#[test]
fn a_rising_bound_earns_more_work_most_at_the_root_and_never_more_than_the_hosts_own() {
    let share = |rise, nodes| {
        let advance = Prospect { gain: Some(rise), ..Prospect::default() };
        Situation { advance, ..situation(search(nodes, 150.0), &[]) }.share(Task::Advance)
    };
    assert!([share(0.0, 500), share(30.0, 500), share(30.0, 1), share(90.0, 1)].is_sorted_by(|a, b| a < b));
    assert_eq!([share(0.0, 1), share(5.0, 1), share(1e6, 1)], [0.04, 0.04, 1.0]);
}

#[test]
fn an_lp_that_the_tree_has_left_far_behind_gets_less_than_the_least_effort() {
    let share = |our_rise| Situation { our_rise, ..situation(search(500, 150.0), &[]) }.share(Task::Advance);
    assert!(share(Some(5.0)) < 0.01);
    assert_eq!([Some(20.0), None].map(share), [0.04; 2]);
}

#[test]
fn the_core_is_searched_sooner_where_the_solution_is_poor_and_again_where_that_has_helped() {
    let share = |primal_bound, gain| {
        let local_search = Prospect { gain, ..Prospect::default() };
        Situation { local_search, ..situation(Search { primal_bound, ..search(1, 100.0) }, &[]) }.share(Task::Improve)
    };
    assert_eq!([share(Some(120.0), None), share(None, None), share(None, Some(0.0))], [0.04, 0.2, 0.04]);
    assert_eq!([25.0, 1e6].map(|gain| share(Some(200.0), Some(gain))), [0.2, 0.5]);
}

#[test]
fn a_tree_with_a_local_search_of_its_own_waits_for_ours_only_once_that_has_helped() {
    let share = |nodes, gain| {
        let search = Search { has_own_local_search: true, ..search(nodes, 150.0) };
        let local_search = Prospect { gain: Some(gain), ..Prospect::default() };
        Situation { local_search, ..situation(search, &[]) }.share(Task::Improve)
    };
    assert!(share(500, 0.0) < 0.01);
    assert_eq!([share(1, 0.0), share(500, 50.0)], [0.04, 0.5]);
}

#[test]
fn our_tree_comes_first_while_it_gains_and_falls_back_to_the_least_effort() {
    let at = |nodes, tree_in_vain| {
        let (advance, tree) = (prospect(0.05, 2.0), prospect(0.05, 2.0));
        Situation { advance, tree, tree_in_vain, ..situation(search(nodes, 120.0), &[]) }
    };
    let shares = [at(1, 0.0), at(500, 0.0), at(500, 0.5), at(500, 0.99)].map(|it| it.share(Task::Branch));
    assert_eq!((task(&at(500, 0.0)), shares), (Some(Task::Branch), [3.0, 1.0, 0.25, 0.04]));
}

/// Whether the next turn is on spare threads, if there is one.
fn is_beside(situation: &Situation) -> Option<bool> {
    if let Action::Work { beside, .. } = situation.next_action() { Some(beside) } else { None }
}

#[test]
fn a_short_solve_is_left_alone_and_a_spare_thread_does_not_hold_cuts_back() {
    let at = |host_work, has_spare_threads, offers: &[Offer]| {
        let advance = prospect(0.05, host_work);
        Situation { advance, host_work, has_spare_threads, ..situation(search(1, 120.0), offers) }
    };
    let turns = [(0.2, false), (0.02, true), (0.2, true)].map(|(work, spare)| is_beside(&at(work, spare, &[])));
    assert_eq!(turns, [None, None, Some(true)]);
    assert_eq!(is_beside(&at(9.0, false, &[offer(150.0, 9)])), Some(false));
    assert_eq!(at(9.0, true, &[offer(150.0, 9)]).next_action(), Action::HandOver { offer: 0, restarts: true });
}

#[test]
fn beside_spare_threads_the_host_waits_only_for_a_promising_task_that_is_behind() {
    let at = |gain, unclaimed| Situation {
        advance: Prospect { gain: Some(gain), ..prospect(0.05, unclaimed) },
        host_work: 9.0,
        has_spare_threads: true,
        ..situation(search(1, 100.0), &[])
    };
    let turns = [(50.0, 9.0), (50.0, -9.0), (0.0, 9.0)].map(|(gain, unclaimed)| is_beside(&at(gain, unclaimed)));
    assert_eq!(turns, [Some(false), Some(true), Some(true)]);
    assert_eq!(is_beside(&Situation { time_used: 0.8, ..at(50.0, 9.0) }), Some(true));
    assert_eq!(is_beside(&Situation { effort: 0.0, ..at(0.0, 9.0) }), None);
}

#[test]
fn once_our_bound_meets_the_gap_there_is_nothing_to_do() {
    let busy = Situation { advance: prospect(0.05, 9.0), ..situation(search(1, 120.0), &[offer(150.0, 9)]) };
    assert_eq!(Situation { our_bound: Some(200.0), ..busy }.next_action(), Action::Wait);
}

#[test]
fn a_solve_that_runs_out_of_time_gets_unpaid_work_and_no_rows() {
    let at = |time_used, dual_bound| Situation {
        advance: Prospect { gain: Some(1.0), ..prospect(1.0, 0.0) },
        local_search: prospect(2.0, 0.0),
        our_bound: Some(110.0),
        our_rise: Some(10.0),
        time_used,
        ..situation(search(2000, dual_bound), &[offer(180.0, 9)])
    };
    let [early, late, far_ahead, on_course] = [at(0.5, 120.0), at(0.7, 120.0), at(0.7, 160.0), at(0.7, 190.0)];
    assert!(hands_over(&early) && task(&on_course).is_none());
    assert_eq!([&late, &far_ahead].map(task), [Some(Task::Advance), Some(Task::Improve)]);
    assert_eq!(task(&Situation { search: Search { explored: 0.6, ..late.search }, ..late.clone() }), None);
    let in_vain = |has_spare_threads| Situation { search_in_vain: 0.15, has_spare_threads, ..far_ahead.clone() };
    assert_eq!([false, true].map(|spare| is_beside(&in_vain(spare))), [None, Some(true)]);
    let quicker = Situation { local_search: Prospect { gain: Some(1.0), ..prospect(0.1, 0.0) }, ..late };
    assert!(task(&quicker) == Some(Task::Improve) && quicker.share(Task::Advance) == 0.2);
}

#[test]
fn dense_cuts_limit_the_length_of_the_next_ones() {
    let offers = [offer(150.0, 3000), offer(130.0, 300), offer(110.0, 50)];
    let situation = situation(search(1, 100.0), &offers);
    assert_eq!([&offers[0], &offers[1]].map(|all| situation.max_length(all)), [Some(30), None]);
}

#[test]
fn recorded_networks_and_mixed_knapsacks_get_their_cuts_at_the_root() {
    let histories = [
        include_str!("../../tests/data/histories/scip-beasleyC2.jsonl"),
        include_str!("../../tests/data/histories/scip-mik-250-20-75-1.jsonl"),
        include_str!("../../tests/data/histories/highs-beasleyC2.jsonl"),
    ];
    for history in histories.map(history) {
        assert!(history.iter().any(|situation| situation.search.is_at_root() && hands_over(situation)));
    }
}

#[test]
fn recorded_solves_that_cuts_only_slow_down_get_none_and_little_work() {
    let histories = [
        include_str!("../../tests/data/histories/scip-ran12x21.jsonl"),
        include_str!("../../tests/data/histories/highs-air05.jsonl"),
    ];
    for history in histories.map(history) {
        assert!(history.len() > 1 && !history.iter().any(hands_over));
        assert!(history[history.len() - 1].share(Task::Advance) < 0.25);
    }
}
