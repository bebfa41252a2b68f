//! The box stands in for missing bounds only, at rounding level only, and never unreported.

use splitcut::proof::{ImpliedBound, Side};

use super::*;

fn with_free_column() -> Model {
    model_of(
        &[("x", integer(0.0, 1.0)), ("z", continuous(Bounds::FREE))],
        &[("r", Bounds::at_most(8.0), &[("z", 1.0)])],
    )
}

#[test]
fn a_cut_that_needs_the_box_fails_without_it_or_with_a_larger_one() {
    for none in [None, Some(f64::INFINITY)] {
        let verdict = after(|c| c.assumed_bound = none);
        assert_fails(
            &verdict,
            r#"cut "split_3", down side: column "f" has no upper bound for its residual of -5.551e-17"#,
        );
    }
    assert_fails(&after(|c| c.assumed_bound = Some(1e8)), r#"cut "split_3", down side: the proof falls short"#);
}

#[test]
fn a_box_that_is_not_positive_fails() {
    for size in [0.0, -1e7, f64::NAN, f64::NEG_INFINITY] {
        assert_fails(&after(|c| c.assumed_bound = Some(size)), "assumed bound: ");
    }
}

#[test]
fn the_box_takes_up_residuals_to_exactly_1e_11_of_the_largest_coefficient() {
    for scale in [1.0, 1024.0, 1.0 / 1024.0] {
        for sign in [1.0, -1.0] {
            let cut = |d: f64| plain_cut(&[("x", -scale), ("z", sign * d)], -2.0 * scale, &[]);
            let within = verify_cut(&with_free_column(), cut(1e-11 * scale), Some(1e7));
            assert_eq!((within.valid, within.cuts_assuming_bound), (true, 1));
            let beyond = verify_cut(&with_free_column(), cut((1e-11 * scale).next_up()), Some(1e7));
            assert!(beyond.failures[0].reason.ends_with("too large for the assumed bound"));
        }
    }
}

#[test]
fn an_empty_alpha_cannot_rest_on_the_box() {
    // The model is feasible, but not within the box.
    let model = model_of(&[("z", continuous(Bounds::FREE))], &[("r", Bounds::at_least(2e7), &[("z", 1.0)])]);
    for alpha in [&[][..], &[("z", 0.0)]] {
        let verdict = verify_cut(&model, plain_cut(alpha, 1e-14, &[("r", 1e-20)]), Some(1e7));
        assert_fails(&verdict, r#"cut "c", down side: column "z" has no upper bound"#);
    }
}

#[test]
fn a_columns_own_bound_is_used_even_where_the_box_is_tighter() {
    let model = model_of(&[("x", integer(0.0, 1.0)), ("z", continuous(Bounds::at_most(1e12)))], &[]);
    let verdict = verify_cut(&model, plain_cut(&[("x", 1.0), ("z", -1e-12)], -0.5, &[]), Some(1e7));
    assert_fails(&verdict, r#"cut "c", down side: the proof falls short of the claim, by 5.000e-1"#);
}

#[test]
fn an_implied_bound_is_used_before_the_box() {
    let cuts = vec![plain_cut(&[("x", 1.0), ("z", -1e-12)], -0.5, &[])];
    let mut certificate = Certificate { cuts, assumed_bound: Some(1e7), ..Certificate::default() };
    assert_eq!(verify(&with_free_column(), &certificate).unwrap().cuts_assuming_bound, 1);
    certificate.implied_bounds.push(ImpliedBound {
        column: "z".into(),
        side: Side::Upper,
        value: 8.0,
        row: "r".into(),
    });
    let verdict = verify(&with_free_column(), &certificate).unwrap();
    assert_eq!((verdict.valid, verdict.cuts_assuming_bound), (true, 0));
}

#[test]
fn a_cut_rests_on_the_box_if_either_side_does() {
    let exact = SideProof { split: 0.0, rows: map(&[("r", -1e-12)]) };
    let cut = plain_cut(&[("x", 1.0), ("z", -1e-12)], -0.5, &[]);
    for cut in [CutProof { down: exact.clone(), ..cut.clone() }, CutProof { up: exact, ..cut }] {
        assert_eq!(verify_cut(&with_free_column(), cut, Some(1e7)).cuts_assuming_bound, 1);
    }
}
