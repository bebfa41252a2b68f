//! Tests that the reductions keep the LP optimum, and that every proof can be mapped back to the whole problem.

use super::reduce;
use crate::closure::{Status, strengthen};
use crate::cut::Polyhedron;
use crate::hunt::kinds;
use crate::model::{Bounds, Col, Column, Model, Problem, Tolerance};
use crate::options::Options;
use crate::proof::verify;

/// Two binaries, an integer and three free continuous columns, in a row that stays and in the given ones.
fn sizes_left(rows: &[(Bounds, [f64; 6])]) -> Option<(usize, usize)> {
    let mut problem = Problem::default();
    for at in 0..6 {
        let bounds = [Bounds::new(0.0, 1.0), Bounds::at_least(0.0), Bounds::FREE][at.clamp(1, 3) - 1];
        problem.add_column(Column { cost: 1.0, bounds, integer: at < 3 }).unwrap();
    }
    for (sides, row) in rows.iter().chain([&(Bounds::at_least(0.5), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0])]) {
        problem.add_row(*sides, (0..6).map(Col::new).zip(*row).collect()).unwrap();
    }
    reduce(&Polyhedron::new(&problem, Tolerance::default())).map(|(p, _)| (p.rows().lines(), p.columns().lines()))
}

#[test]
fn bounds_aliases_and_forced_columns_leave_the_problem() {
    let bound = (Bounds::at_most(7.0), [0.0, 0.0, 0.0, 2.0, 0.0, 0.0]);
    let alias = (Bounds::exactly(1.0), [0.0, 0.0, 0.0, 1.0, -3.0, 0.0]);
    let forcing = (Bounds::at_most(0.0), [1.0, 0.0, 2.0, 0.0, 0.0, 0.0]);
    let redundant = (Bounds::at_most(2.0), [1.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(sizes_left(&[bound]), Some((1, 6)));
    assert_eq!(sizes_left(&[bound, alias]), Some((1, 5)));
    assert_eq!(sizes_left(&[bound, alias, forcing, redundant]), Some((1, 3)));
}

#[test]
fn a_step_that_would_round_an_integer_column_is_not_taken() {
    assert_eq!(sizes_left(&[(Bounds::at_most(7.0), [0.0, 0.0, 2.0, 0.0, 0.0, 0.0])]), None);
    assert_eq!(sizes_left(&[(Bounds::exactly(0.0), [3.0, 0.0, -2.0, 0.0, 0.0, 0.0])]), None);
}

#[test]
fn the_bound_that_a_reduced_run_reaches_is_proved_on_the_model() {
    let options = Options { work_limit: Some(0.01), threads: Some(1), ..Options::default() };
    let mut closed = [0, 0];
    for seed in 0..100 {
        let random = || fastrand::Rng::with_seed(seed);
        let (plain, model) = (kinds::mixed(&mut random()).problem(), Model::numbered(kinds::modelled(&mut random())));
        let [expected, outcome] = [&plain, &model.problem].map(|it| strengthen(it, &options, &mut ()).unwrap());
        let (Some(lp_bound), Some(bound)) = (expected.lp_bound, outcome.bound) else { continue };
        assert!((outcome.lp_bound.unwrap() - lp_bound).abs() < 1e-7, "seed {seed}");
        let verdict = verify(&model, &outcome.certificate(&model)).unwrap();
        assert_eq!(verdict.bound, Some(bound), "seed {seed}");
        if expected.status == Status::Integral && !expected.cuts.is_empty() {
            let is_same = (bound - expected.bound.unwrap()).abs() < 1e-3 && !outcome.cuts.is_empty();
            closed[usize::from(is_same)] += 1;
        }
    }
    assert!(closed[1] > 50 && closed[0] <= 3, "{closed:?}");
}
