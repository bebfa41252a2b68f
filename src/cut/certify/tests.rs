//! Tests that `certify` rejects or repairs faulty drafts of cuts, which no separator should make.

use super::*;
use crate::cut::HOST_EPSILON;
use crate::model::{Column, Problem, Tolerance};

const X: Col = Col::from_raw_unchecked(0);
const Y: Col = Col::from_raw_unchecked(1);

/// One row over x and y, which share their bounds. Only x is an integer.
fn problem(bounds: Bounds, sides: Bounds, [a, b]: [f64; 2]) -> Problem {
    let mut problem = Problem::default();
    for integer in [true, false] {
        problem.add_column(Column { cost: 0.0, bounds, integer }).unwrap();
    }
    problem.add_row(sides, vec![(X, a), (Y, b)]).unwrap();
    problem
}

fn certify(problem: &Problem, draft: &Draft) -> Option<Cut> {
    Certifier::new(&Polyhedron::new(problem, Tolerance { epsilon: 0.0, ..Tolerance::default() }), 1e7, HOST_EPSILON)
        .certify(draft)
}

fn multipliers(split: f64, y: f64) -> Multipliers {
    Multipliers { split, rows: vec![(Row::new(0), y)] }
}

/// The rounding cut x + 2y ≥ 1 of x + y ≥ ½, after a change.
fn rounding_cut(change: impl FnOnce(&mut Draft)) -> Option<Cut> {
    let disjunction = Disjunction { pi: vec![(X, 1.0)], pi0: 0.0 };
    let up = Multipliers { split: 1.0, rows: Vec::new() };
    let mut draft = Draft { alpha: vec![(X, 1.0), (Y, 2.0)], disjunction, down: multipliers(1.0, 2.0), up };
    change(&mut draft);
    certify(&problem(Bounds::at_least(0.0), Bounds::at_least(0.5), [1.0, 1.0]), &draft)
}

#[test]
fn a_sound_draft_becomes_its_cut_with_a_largest_coefficient_of_one() {
    let cut = rounding_cut(|_| ()).unwrap();
    assert_eq!((cut.alpha(), cut.beta(), cut.assumes_bound()), (&[(X, 0.5), (Y, 1.0)][..], 0.5, false));
}

#[test]
fn a_draft_that_breaks_a_rule_gives_no_cut() {
    let changes: [fn(&mut Draft); 11] = [
        |draft| draft.disjunction.pi0 = 0.5,
        |draft| draft.disjunction.pi0 = 2e16,
        |draft| draft.disjunction.pi[0].1 = 0.5,
        |draft| draft.disjunction.pi[0].0 = Y,
        |draft| draft.up.split = -1.0,
        |draft| draft.up.split = f64::NAN,
        |draft| draft.down.rows[0].1 = -2.0,
        |draft| draft.down.rows[0].1 = f64::NAN,
        |draft| draft.alpha[0].1 = f64::NAN,
        |draft| draft.alpha[0].1 = f64::INFINITY,
        |draft| draft.alpha[1].1 = 1.99,
    ];
    for (index, change) in changes.into_iter().enumerate() {
        assert!(rounding_cut(change).is_none(), "change {index}");
    }
}

#[test]
fn a_small_multiple_of_a_row_over_free_columns_proves_no_infeasibility() {
    // 1e-13 times x + y ≥ 1e9 reads 0 ≥ 1e-4, if its left side passes for a rounding error.
    let side = multipliers(0.0, 1e-13);
    let draft = Draft { down: side.clone(), up: side, ..Draft::default() };
    assert!(certify(&problem(Bounds::FREE, Bounds::at_least(1e9), [1.0, 1.0]), &draft).is_none());
}

#[test]
fn a_coefficient_that_a_host_would_drop_is_paid_for_or_kept() {
    let side = multipliers(0.0, 1.0);
    let draft = Draft { alpha: vec![(X, 1.0), (Y, 5e-10)], down: side.clone(), up: side, ..Draft::default() };
    for upper in [1.0, 1e9, f64::INFINITY] {
        let cut = certify(&problem(Bounds::new(0.0, upper), Bounds::at_least(1.0), [1.0, 5e-10]), &draft).unwrap();
        let is_kept = cut.alpha().get(1).is_some_and(|entry| entry.1 > HOST_EPSILON);
        assert!(is_kept || (cut.alpha().len() == 1 && cut.beta() <= 1.0 - 5e-10 * upper), "{cut:?}");
    }
}
