//! Tests of what a caller may expect from an engine that is paused and resumed.

use std::sync::Arc;

use super::{Engine, Link, Root, Status, Workers, as_row};
use crate::model::{Bounds, Col, Column, Problem, Sense};
use crate::options::Options;

/// Binaries under five knapsack rows, with a gap that takes seconds to narrow.
pub fn knapsacks() -> Problem {
    let (mut problem, mut random) = (Problem::new(Sense::Minimize, 0.0).unwrap(), fastrand::Rng::with_seed(1));
    for _ in 0..40 {
        let cost = -f64::from(random.u8(50..100));
        problem.add_column(Column { cost, bounds: Bounds::new(0.0, 1.0), integer: true }).unwrap();
    }
    for _ in 0..5 {
        let row = (0..40).map(|col| (Col::new(col), f64::from(random.u8(1..100)))).collect();
        problem.add_row(Bounds::at_most(1000.0), row).unwrap();
    }
    problem
}

fn engine() -> Engine {
    Engine::new(Root::of(knapsacks()), Vec::new(), &Options::default())
}

fn on<T: Send>(threads: usize, job: impl FnOnce(&Link) -> T + Send) -> T {
    Workers { threads, seconds: f64::INFINITY }.run(&mut (), job).unwrap()
}

pub fn advance(engine: &mut Engine, work: f64) -> Status {
    on(1, |link| engine.advance(work, link).unwrap())
}

pub fn bound(engine: &Engine) -> f64 {
    engine.scaled.in_model_terms(engine.best().unwrap().objective)
}

#[test]
fn ten_short_advances_give_the_cuts_of_one_long_one() {
    for threads in [1, 2, 5] {
        let (mut once, mut often) = (engine(), engine());
        on(threads, |link| once.advance(10.0 / 32.0, link).unwrap());
        (0..10).for_each(|_| _ = on(threads, |link| often.advance(1.0 / 32.0, link).unwrap()));
        assert!(once.cuts().len() > 3 && once.work() == often.work());
        assert_eq!(format!("{:?}", once.cuts()), format!("{:?}", often.cuts()));
    }
}

#[test]
fn a_work_limit_is_a_cap() {
    for (threads, limit) in [1, 2, 8].into_iter().flat_map(|threads| [0.01, 0.05, 0.3].map(|limit| (threads, limit))) {
        let mut engine = engine();
        engine.limit_work(limit);
        assert_eq!(on(threads, |link| engine.advance(f64::INFINITY, link).unwrap()), Status::WorkLimit);
        assert!((0.5 * limit..=limit).contains(&engine.work()), "{} of {limit} on {threads}", engine.work());
    }
}

#[test]
fn more_threads_have_more_work_beside_the_critical_path() {
    let parallelism = [1, 2, 16].map(|threads| {
        let mut engine = engine();
        on(threads, |link| engine.advance(0.3, link).unwrap());
        engine.parallelism()
    });
    assert!(parallelism[0] == 1.0 && parallelism.is_sorted_by(|a, b| a < b), "{parallelism:?}");
}

#[test]
fn it_goes_on_after_an_interrupt() {
    let mut engine = engine();
    advance(&mut engine, 0.01);
    let before = bound(&engine);
    let stopped = Workers { threads: 1, seconds: 0.0 }.run(&mut (), |link| engine.advance(0.1, link));
    assert_eq!(stopped.unwrap().unwrap(), Status::TimeLimit);
    assert!(advance(&mut engine, 0.0) == Status::WorkLimit && bound(&engine) > before);
}

#[test]
fn new_bounds_and_rows_raise_the_bound_and_the_cuts_so_far_stay() {
    let mut engine = engine();
    advance(&mut engine, 0.1);
    let (before, cuts) = (bound(&engine), engine.cuts());
    engine.update(engine.root().clone());
    advance(&mut engine, 0.0);
    on(1, |link| engine.advance_until(link, |it| it.is_solved()).unwrap());
    assert!((bound(&engine) - before).abs() < 1e-6 && engine.cuts().iter().any(|cut| Arc::ptr_eq(cut, &cuts[0])));

    let fix = |col: Col, column: Column| if col.index() < 10 { Bounds::exactly(0.0) } else { column.bounds };
    let mut tighter = knapsacks().with_bounds(fix, |_, sides| sides);
    tighter.add_row(Bounds::at_most(15.0), (0..40).map(|col| (Col::new(col), 1.0)).collect()).unwrap();
    let mut fresh = Engine::new(Root::of(tighter.clone()), Vec::new(), &Options::default());
    on(1, |link| fresh.advance_until(link, |it| it.first.is_some()).unwrap());
    engine.update(Root::of(tighter));
    on(1, |link| engine.advance_until(link, |it| it.is_solved()).unwrap());
    assert!(bound(&engine) > before && bound(&engine) >= bound(&fresh) - 1e-6);
}

#[test]
fn cuts_that_the_host_has_keep_their_bound_and_are_not_offered_again() {
    let mut engine = engine();
    advance(&mut engine, 0.05);
    let (before, given) = (bound(&engine), engine.for_host(&engine.cuts()));
    engine.count_as_hosts(&given);
    on(1, |link| engine.advance_until(link, |it| it.is_solved()).unwrap());
    assert!(!given.is_empty() && engine.cuts().is_empty() && (bound(&engine) - before).abs() < 1e-6);

    engine.update(Root { host_rows: given.iter().map(|cut| as_row(&cut.for_host)).collect(), ..engine.root().clone() });
    advance(&mut engine, 0.2);
    assert!(
        bound(&engine) > before
            && !engine.cuts().iter().any(|cut| given.iter().any(|old| Arc::ptr_eq(cut, &old.scaled)))
    );
}

#[test]
fn it_stops_at_the_bound_that_ends_the_solve() {
    let (mut plain, mut aimed) = (engine(), engine());
    advance(&mut plain, 0.05);
    aimed.aim_at(bound(&plain) - 1e-6);
    assert!(advance(&mut aimed, 10.0) == Status::Stalled && aimed.work() <= plain.work());
}
