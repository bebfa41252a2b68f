//! Solves in the bundled HiGHS, on models small enough to enumerate or with an answer known by hand.

use splitcut::host::HostError;
use splitcut::host::highs::{Solved, solve_problem};
use splitcut::{Bounds, Col, Column, Observer, Options, Problem, RoundRecord, Sense};

const EXACT: (&str, &str) = ("mip_rel_gap", "0");
const NO_PRESOLVE: (&str, &str) = ("presolve", "off");

/// Leaves the root to the cuts, so that a small model is still open when they come.
const NO_HEURISTICS: [(&str, &str); 2] =
    [("mip_heuristic_run_feasibility_jump", "false"), ("mip_heuristic_effort", "0")];

fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    for (name, value) in [("goal", "bound"), ("work_limit", "0.05")].iter().chain(settings) {
        options.set(name, value).unwrap();
    }
    options
}

fn solve(problem: &Problem, parameters: &[(&str, &str)]) -> Solved {
    solve_problem(problem, Some(&options(&[])), parameters, &mut ()).unwrap()
}

fn problem(sense: Sense, columns: &[(f64, Bounds, bool)], rows: &[(Bounds, &[f64])]) -> Problem {
    let mut problem = Problem::new(sense, 100.0).unwrap();
    for &(cost, bounds, integer) in columns {
        problem.add_column(Column { cost, bounds, integer }).unwrap();
    }
    for (sides, values) in rows {
        problem.add_row(*sides, values.iter().enumerate().map(|(at, &a)| (Col::new(at), a)).collect()).unwrap();
    }
    problem
}

/// Fill four sacks with the most valuable of some items. The objective has a constant.
fn knapsacks(seed: u64, sense: Sense, items: usize) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut draw = |low: u8, high: u8| (0..items).map(|_| f64::from(random.u8(low..high))).collect::<Vec<_>>();
    let column = |value: f64| (-sense.sign() * (value + 0.01 * value.sqrt()), Bounds::new(0.0, 1.0), true);
    let columns: Vec<_> = draw(50, 99).into_iter().map(column).collect();
    let weights = [(); 4].map(|()| draw(10, 60));
    let rows: Vec<_> = weights.iter().map(|row| (Bounds::at_most(16.0 * items as f64), &row[..])).collect();
    problem(sense, &columns, &rows)
}

/// The objective of a point that satisfies the rows.
fn value_of(problem: &Problem, point: &[f64]) -> Option<f64> {
    let holds = problem.matrix().iter().all(|(row, entries)| {
        let activity: f64 = entries.iter().map(|&(col, a)| a * point[col.index()]).sum();
        (problem.sides()[row].lower - 1e-6..=problem.sides()[row].upper + 1e-6).contains(&activity)
    });
    holds.then(|| problem.constant() + problem.columns().iter().zip(point).map(|(c, x)| c.cost * x).sum::<f64>())
}

fn optimum_by_enumeration(problem: &Problem) -> f64 {
    let (items, sign) = (problem.columns().len(), problem.sense().sign());
    let point = |bits: u32| (0..items).map(|at| f64::from(bits >> at & 1)).collect::<Vec<_>>();
    let values = (0..1 << items).filter_map(|bits| value_of(problem, &point(bits)));
    sign * values.map(|value| sign * value).fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn assert_near(value: Option<f64>, expected: f64) {
    assert!(value.is_some_and(|value| (value - expected).abs() < 1e-5), "{value:?} is not {expected}");
}

#[test]
fn the_solution_is_the_enumerated_optimum_in_either_sense_with_presolve_on_and_off() {
    for (sense, presolve) in [(Sense::Minimize, "on"), (Sense::Maximize, "on"), (Sense::Maximize, "off")] {
        let mut cuts = 0;
        for seed in 0..6 {
            let problem = knapsacks(seed, sense, 16);
            let Solved { report, solution } = solve(&problem, &[EXACT, ("presolve", presolve)]);
            let optimum = optimum_by_enumeration(&problem);
            assert_eq!(report.status, "optimal");
            for value in [report.objective, report.dual_bound, value_of(&problem, &solution.unwrap())] {
                assert_near(value, optimum);
            }
            assert!(sense.sign() * (report.root_bound.unwrap() - optimum) < 1e-5);
            cuts += report.cuts_applied;
        }
        assert!(cuts > 0, "{sense:?}, presolve {presolve}");
    }
}

#[test]
fn the_bound_of_our_own_lp_arrives_in_highs_whatever_the_finders_and_the_base() {
    let problem = knapsacks(1, Sense::Maximize, 30);
    let parameters = [&NO_HEURISTICS[..], &[("mip_max_nodes", "1"), ("mip_allow_restart", "false")]].concat();
    let root = |options| solve_problem(&problem, options, &parameters, &mut ()).unwrap().report;
    let alone = root(None);
    assert_eq!((alone.cuts_found, alone.cuts_applied), (0, 0));
    let settings = [("base", "model"), ("base", "lp"), ("finders", "pmilp")];
    let settings = settings.map(|setting| options(&[("work_limit", "0.5"), setting]));
    for options in &settings {
        let report = root(Some(options));
        let (ours, theirs) = (report.trace.last().unwrap().bound, report.root_bound.unwrap());
        assert!(report.cuts_applied > 0, "{options:?}");
        assert!(ours < alone.root_bound.unwrap() - 0.01, "{options:?}");
        assert!(theirs < ours + 1e-3, "{ours} and {theirs} with {options:?}");
    }
}

/// No solution meets the objective bound. Left to itself after such cuts, HiGHS would report an optimum all the same.
#[test]
fn cuts_that_close_the_root_under_an_objective_bound_invent_no_optimum() {
    let mut closed = 0;
    for seed in 0..6 {
        let problem = knapsacks(seed, Sense::Minimize, 14);
        let limit = (optimum_by_enumeration(&problem) - 1.0).to_string();
        let Solved { report, .. } = solve(&problem, &[NO_PRESOLVE, ("objective_bound", &limit)]);
        assert_eq!(report.status == "optimal", report.objective.is_some(), "{report:?}");
        closed += usize::from(report.cuts_applied > 0 && report.nodes <= 1);
    }
    assert!(closed > 0);
}

#[test]
fn a_model_without_an_optimum_gets_its_status_and_no_bound() {
    let (binary, free) = ((1.0, Bounds::new(0.0, 1.0), true), (1.0, Bounds::FREE, true));
    let odd_cycle = [[1.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 0.0, 1.0]];
    let odd_cycle: Vec<_> = odd_cycle.iter().map(|row| (Bounds::exactly(1.0), &row[..])).collect();
    let cases = [
        (problem(Sense::Minimize, &[binary; 3], &odd_cycle), "infeasible"),
        (problem(Sense::Minimize, &[(1.0, Bounds::new(0.25, 0.75), true)], &[]), "infeasible"),
        (problem(Sense::Minimize, &[binary], &[(Bounds::new(1.0, 0.0), &[1.0])]), "infeasible"),
        (problem(Sense::Minimize, &[], &[(Bounds::at_least(1.0), &[])]), "infeasible"),
        (problem(Sense::Maximize, &[free; 2], &[(Bounds::at_most(1.0), &[2.0, -2.0])]), "unbounded"),
    ];
    for (problem, status) in cases {
        for presolve in ["on", "off"] {
            let Solved { report, .. } = solve(&problem, &[("presolve", presolve)]);
            assert!(report.status.ends_with(status), "{} is not {status}", report.status);
            assert_eq!((report.root_bound, report.dual_bound), (None, None));
        }
    }
}

#[test]
fn a_linear_program_is_solved_without_cuts() {
    let column = |cost| (cost, Bounds::new(0.0, 1.0), false);
    let lp = problem(Sense::Maximize, &[column(3.0), column(2.0)], &[(Bounds::at_most(3.0), &[2.0, 2.0])]);
    let Solved { report, solution } = solve(&lp, &[]);
    assert_eq!((report.status, report.objective, report.dual_bound), ("optimal", Some(104.0), Some(104.0)));
    assert_eq!((solution, report.cuts_found), (Some(vec![1.0, 0.5]), 0));
    assert_eq!(solve(&problem(Sense::Minimize, &[], &[]), &[]).report.objective, Some(100.0));
}

#[test]
fn a_bad_option_of_highs_is_an_error_that_names_it() {
    let problem = knapsacks(0, Sense::Minimize, 4);
    for bad in [("presolv", "on"), ("presolve", "maybe"), ("time_limit", "-1"), ("threads", ""), ("solution_file", "x")]
    {
        let error = solve_problem(&problem, None, &[bad], &mut ()).unwrap_err();
        assert!(matches!(&error, HostError::Input(message) if message.contains(bad.0)), "{error}");
    }
}

#[test]
fn one_thread_can_solve_with_different_numbers_of_threads() {
    let problem = knapsacks(2, Sense::Minimize, 16);
    for threads in ["1", "3", "2"] {
        let report = solve(&problem, &[EXACT, ("threads", threads), ("parallel", "on")]).report;
        assert_near(report.objective, optimum_by_enumeration(&problem));
    }
}

#[test]
fn an_interrupt_during_separation_ends_the_whole_solve() {
    struct OnceAfterARound(bool);
    impl Observer for OnceAfterARound {
        fn round(&mut self, _: &RoundRecord) {
            self.0 = true;
        }

        fn is_interrupted(&mut self) -> bool {
            std::mem::take(&mut self.0)
        }
    }
    let (problem, endless) = (knapsacks(1, Sense::Minimize, 60), options(&[("work_limit", "1e6")]));
    let report = solve_problem(&problem, Some(&endless), &[], &mut OnceAfterARound(false)).unwrap().report;
    assert_eq!((report.status, report.nodes), ("interrupted", 0));
}
