//! The search against enumeration, and its limits.

use super::*;
use crate::work::Stop;

const UNLIMITED: MilpLimits =
    MilpLimits { cutoff: f64::INFINITY, work: f64::INFINITY, work_once_found: f64::INFINITY, seed: 0 };

const RANGE: i32 = 2;

/// Integer columns within ±`RANGE` and four narrow rows, so that some have no solution.
fn random_program(columns: usize, seed: u64) -> Program {
    let (mut program, mut random) = (Program::default(), fastrand::Rng::with_seed(seed));
    for _ in 0..columns {
        program.add_integer(random.i32(-9..=9).into(), Bounds::new((-RANGE).into(), RANGE.into()));
    }
    for _ in 0..4 {
        let lower = f64::from(random.i32(-9..=4)) + 0.5;
        program.rows.push(Bounds::new(lower, lower + 6.0), (0..columns).map(|at| (at, random.i32(-9..=9).into())));
    }
    program
}

fn enumerated_optimum(program: &Program) -> Option<f64> {
    let (base, columns) = (2 * RANGE + 1, program.columns() as u32);
    let point = |code: i32| (0..columns).map(|at| f64::from(code / base.pow(at) % base - RANGE)).collect::<Vec<_>>();
    (0..base.pow(columns)).filter_map(|code| program.objective_at(&point(code), 0.0)).reduce(f64::min)
}

/// The objectives of the solutions, which must be feasible, and the work.
fn search(program: &Program, limits: MilpLimits, stop: &Stop) -> (Vec<f64>, f64) {
    let mut meter = Meter::new(f64::INFINITY, stop);
    let objective = |values: Vec<f64>| {
        assert!(values.iter().all(|value| (value - value.round()).abs() < 1e-5), "{values:?}");
        program.objective_at(&values, 1e-5).unwrap().round()
    };
    (solve_milp(program, limits, &mut meter).unwrap().into_iter().map(objective).collect(), meter.spent())
}

#[test]
fn a_complete_search_ends_with_the_optimum_or_with_nothing() {
    let mut feasible = 0;
    for seed in 0..200 {
        let program = random_program(5, seed);
        let (objectives, _) = search(&program, MilpLimits { seed, ..UNLIMITED }, &Stop::default());
        assert!(objectives.is_sorted_by(|earlier, later| earlier >= later), "seed {seed}");
        assert_eq!(objectives.last().copied(), enumerated_optimum(&program), "seed {seed}");
        feasible += usize::from(!objectives.is_empty());
    }
    assert!((20..200).contains(&feasible), "{feasible}");
}

#[test]
fn only_solutions_below_the_cutoff_are_found() {
    for program in (0..20).map(|seed| random_program(5, seed)) {
        let Some(optimum) = enumerated_optimum(&program) else { continue };
        let best = |cutoff| search(&program, MilpLimits { cutoff, ..UNLIMITED }, &Stop::default()).0.first().copied();
        assert_eq!([optimum + 0.5, optimum - 0.5].map(best), [Some(optimum), None]);
    }
}

#[test]
fn a_search_keeps_to_its_work_and_repeats() {
    let mut program = random_program(40, 0);
    // No sum of even numbers is odd, which no LP can tell.
    program.rows.push(Bounds::exactly(1.0), (0..40).map(|at| (at, 2.0)));
    let run = || search(&program, MilpLimits { work: 0.01, ..UNLIMITED }, &Stop::default());
    let (objectives, work) = run();
    assert!(objectives.is_empty() && (0.01..0.0101).contains(&work), "{work}");
    assert_eq!(run().1, work);
}

#[test]
fn a_solution_ends_it_sooner() {
    let count = |work_once_found| {
        let limits = MilpLimits { work_once_found, ..UNLIMITED };
        (0..20).map(|seed| search(&random_program(8, seed), limits, &Stop::default()).0.len()).max().unwrap()
    };
    assert!(count(0.0) == 1 && count(f64::INFINITY) > 1);
}

#[test]
fn a_run_that_is_stopping_solves_no_node() {
    let (program, stop) = (random_program(8, 0), Stop::default());
    assert!(!search(&program, UNLIMITED, &stop).0.is_empty());
    stop.raise();
    assert!(search(&program, UNLIMITED, &stop).0.is_empty());
}
