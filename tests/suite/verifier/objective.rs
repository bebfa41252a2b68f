//! The objective bound follows from the rows and from cuts that are proved.

use splitcut::proof::{ImpliedBound, ObjectiveProof, Side};

use super::*;

fn after_objective(change: impl FnOnce(&mut ObjectiveProof)) -> Verdict {
    after(|c| change(c.objective.as_mut().unwrap()))
}

#[test]
fn a_maximum_is_bounded_from_above_with_its_constant() {
    assert_eq!(after_objective(|o| o.bound = 17.0).bound, Some(17.0));
    assert_fails(
        &after_objective(|o| o.bound = 16.0),
        "objective bound: the proof falls short of the claim, by 5.000e-1",
    );
}

#[test]
fn an_objective_proof_that_uses_an_invalid_cut_fails() {
    let verdict = after(|c| c.cuts[1].beta = 0.0);
    assert_eq!(verdict.failures[1].to_string(), r#"objective bound: it uses cut "split_2", which is not proved"#);
    assert_eq!(verdict.bound, None);
}

#[test]
fn an_invalid_cut_spoils_the_verdict_even_if_the_objective_does_not_use_it() {
    let verdict = after(|c| c.cuts.push(plain_cut(&[], 1.0, &[])));
    assert_fails(&verdict, r#"cut "c""#);
    assert_eq!(verdict.failures.len(), 1);
}

#[test]
fn bad_numbers_in_the_objective_proof_fail() {
    for value in NOT_FINITE {
        assert_fails(&after_objective(|o| o.bound = value), "objective bound: the bound is");
        assert_fails(&after_objective(|o| o.rows[0] = value), r#"objective bound: the number for "stock""#);
    }
    for value in NOT_FINITE.into_iter().chain([-5e-324]) {
        assert_fails(&after_objective(|o| o.cuts[0] = value), r#"objective bound: the multiplier of cut "split_1""#);
    }
    assert_fails(&after_objective(|o| o.rows = map(&[("cap", 1.0)])), "objective bound: the proof uses the lower side");
}

#[test]
fn rows_and_cuts_are_not_taken_for_each_other() {
    assert_fails(&after_objective(|o| o.rows = map(&[("split_1", 1.0)])), r#"objective bound: "split_1" is not a row"#);
    assert_fails(&after_objective(|o| o.cuts = map(&[("cap", 1.0)])), r#"objective bound: "cap" is not a cut"#);
}

#[test]
fn the_bound_rests_on_the_box_through_a_cut_only_if_it_uses_that_cut() {
    assert!(after(|_| ()).bound_assumes_box);
    // In place of split_3, f ≥ 0.5 − y.
    let mut certificate = stored();
    let objective = certificate.objective.as_mut().unwrap();
    (objective.bound, objective.cuts["split_3"]) = (100.0, 0.0);
    objective.rows.insert("right".into(), 0.1f64.next_down());
    let floor = ImpliedBound { column: "f".into(), side: Side::Lower, value: -0.5, row: "left".into() };
    certificate.implied_bounds.push(floor);
    let verdict = verify(&stored_model(), &certificate).unwrap();
    assert_eq!((verdict.bound, verdict.cuts_assuming_bound, verdict.bound_assumes_box), (Some(100.0), 1, false));
}

#[test]
fn the_objective_may_put_a_residual_of_any_size_on_the_box() {
    let model = model_of(&[("z", Column { cost: 3.0, ..continuous(Bounds::FREE) })], &[]);
    let check = |bound, assumed_bound| {
        let objective = Some(ObjectiveProof { bound, ..ObjectiveProof::default() });
        verify(&model, &Certificate { objective, assumed_bound, ..Certificate::default() }).unwrap()
    };
    let verdict = check(-30.0, Some(10.0));
    assert_eq!((verdict.bound, verdict.bound_assumes_box), (Some(-30.0), true));
    assert_fails(&check((-30f64).next_up(), Some(10.0)), "objective bound: the proof falls short");
    assert_fails(&check(-30.0, None), r#"objective bound: column "z" has no lower bound"#);
}
