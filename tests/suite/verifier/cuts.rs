//! A cut needs a true split, and a proof on each side of it.

use super::*;

#[test]
fn one_ulp_on_beta_fails_with_the_cut_the_side_and_the_amount() {
    let verdict = after(|c| c.cuts[0].beta = (-3f64).next_up());
    assert_fails(&verdict, r#"cut "split_1", down side: the proof falls short of the claim, by 4.441e-16"#);
    assert_eq!(verdict.failures[0].shortfall, Some(2.0 * f64::EPSILON));
}

#[test]
fn one_ulp_on_alpha_or_on_a_multiplier_fails() {
    assert_fails(&after(|c| c.cuts[0].alpha["x"] = (-1f64).next_down()), r#"cut "split_1", down side"#);
    assert_fails(&after(|c| c.cuts[0].up.split = 1f64.next_down()), r#"cut "split_1", up side"#);
    assert_fails(&after(|c| c.cuts[1].up.rows["mix"] = (-1f64).next_down()), r#"cut "split_2", up side"#);
}

#[test]
fn a_shifted_disjunction_fails_on_the_side_that_grew() {
    assert_fails(&after(|c| c.cuts[0].pi0 = 4.0), r#"cut "split_1", down side: the proof falls short"#);
    assert_fails(&after(|c| c.cuts[0].pi0 = 2.0), r#"cut "split_1", up side: the proof falls short"#);
}

#[test]
fn multipliers_of_the_wrong_sign_fail() {
    let negative = after(|c| c.cuts[0].down.split = -5e-324);
    assert_fails(&negative, r#"cut "split_1", down side: the split multiplier is -5e-324"#);
    let missing_side = after(|c| c.cuts[0].up.rows["cap"] = 1.0);
    assert_fails(&missing_side, r#"cut "split_1", up side: the proof uses the lower side of row "cap""#);
    let other_side_of_range = after(|c| c.cuts[1].up.rows["mix"] = 1.0);
    assert_fails(&other_side_of_range, r#"cut "split_2", up side: the proof falls short"#);
}

#[test]
fn a_disjunction_that_is_no_split_fails() {
    assert_fails(&after(|c| c.cuts[0].pi0 = 3f64.next_down()), r#"cut "split_1": pi0 is 2.9999999999999996, not an"#);
    assert_fails(&after(|c| c.cuts[0].pi["x"] = 1f64.next_up()), r#"cut "split_1": pi is 1.0000000000000002 on "x""#);
    let on_s = |value| after(|c| c.cuts[0].pi.extend(map(&[("s", value)])));
    assert_fails(&on_s(1.0), r#"cut "split_1": pi is not zero on the continuous column "s""#);
    assert_valid(&on_s(0.0));
}

#[test]
fn an_unknown_name_fails_even_with_a_zero() {
    for value in [0.0, 1.0] {
        let extra = || map(&[("X", value)]);
        assert_fails(&after(|c| c.cuts[0].alpha.extend(extra())), r#"cut "split_1": "X" is not a column"#);
        assert_fails(&after(|c| c.cuts[0].pi.extend(extra())), r#"cut "split_1": "X" is not a column"#);
        assert_fails(&after(|c| c.cuts[0].up.rows.extend(extra())), r#"cut "split_1", up side: "X" is not a row"#);
    }
}

#[test]
fn neither_a_cut_nor_the_objective_can_be_used_as_a_row() {
    for row in ["split_1", "c", "profit"] {
        let verdict = after(|c| c.cuts.push(plain_cut(&[("x", -1.0), ("y", -1.0)], -3.0, &[(row, 1.0)])));
        assert_fails(&verdict, &format!(r#"cut "c", down side: "{row}" is not a row of the model"#));
    }
}

#[test]
fn two_cuts_of_one_name_fail() {
    let verdict = after(|c| c.cuts.push(c.cuts[0].clone()));
    assert_fails(&verdict, r#"cut "split_1": an earlier cut has the same name"#);
}

#[test]
fn a_number_that_is_not_finite_fails_wherever_it_stands() {
    let places: [fn(&mut CutProof) -> &mut f64; 7] = [
        |cut| &mut cut.alpha[0],
        |cut| &mut cut.beta,
        |cut| &mut cut.pi[0],
        |cut| &mut cut.pi0,
        |cut| &mut cut.down.split,
        |cut| &mut cut.up.split,
        |cut| &mut cut.up.rows[0],
    ];
    for place in places {
        for value in NOT_FINITE {
            assert_fails(&after(|c| *place(&mut c.cuts[0]) = value), r#"cut "split_1""#);
        }
    }
}

#[test]
fn products_beyond_the_range_of_doubles_neither_overflow_nor_vanish() {
    let sides = Bounds::exactly(1e19);
    let model = model_of(
        &[("x", integer(0.0, 1e-300)), ("z", continuous(Bounds::FREE))],
        &[
            ("a", sides, &[("z", 1e19)]),
            ("b", sides, &[("z", 1e19)]),
            ("tiny", Bounds::at_least(0.0), &[("z", 1e-300)]),
        ],
    );
    let cancelling = |beta| plain_cut(&[("x", 1.0)], beta, &[("a", f64::MAX), ("b", -f64::MAX)]);
    assert_valid(&verify_cut(&model, cancelling(0.0), None));
    assert_eq!(verify_cut(&model, cancelling(5e-324), None).failures[0].shortfall, Some(5e-324));
    let underflowing = verify_cut(&model, plain_cut(&[], 0.0, &[("tiny", 1e-300)]), None);
    assert_fails(&underflowing, r#"cut "c", down side: column "z" has no upper bound"#);
}

#[test]
fn the_successor_of_pi0_is_exact_where_it_is_no_double() {
    // Rounded, π0 + 1 would be π0 + 2, and the up side would prove x ≥ π0 + 2.
    let pi0 = 2f64.powi(53) + 2.0;
    assert_eq!(pi0 + 1.0, pi0 + 2.0);
    let model = model_of(&[("x", integer(pi0 + 2.0, f64::INFINITY))], &[]);
    let mut cut = CutProof { pi: map(&[("x", 1.0)]), pi0, ..plain_cut(&[("x", 1.0)], pi0 + 2.0, &[]) };
    cut.up.split = 1.0;
    assert_fails(&verify_cut(&model, cut, None), r#"cut "c", up side: the proof falls short of the claim, by 1.0"#);
}

#[test]
fn only_the_bounds_of_integer_columns_are_rounded_inward() {
    let model = model_of(&[("x", integer(-1.5, 2.5)), ("z", continuous(Bounds::new(-1.5, 2.5)))], &[]);
    for (name, sign, best) in [("x", 1.0, -1f64), ("x", -1.0, -2.0), ("z", 1.0, -1.5), ("z", -1.0, -2.5)] {
        assert_valid(&verify_cut(&model, plain_cut(&[(name, sign)], best, &[]), None));
        assert!(!verify_cut(&model, plain_cut(&[(name, sign)], best.next_up(), &[]), None).valid);
    }
}

#[test]
fn an_empty_alpha_proves_infeasibility_only_of_an_infeasible_model() {
    let half = |sides| model_of(&[("x", integer(f64::NEG_INFINITY, f64::INFINITY))], &[("r", sides, &[("x", 2.0)])]);
    let cut = CutProof {
        pi: map(&[("x", 1.0)]),
        down: SideProof { split: 2.0, rows: map(&[("r", 1.0)]) },
        up: SideProof { split: 2.0, rows: map(&[("r", -1.0)]) },
        ..plain_cut(&[], 1.0, &[])
    };
    assert_valid(&verify_cut(&half(Bounds::exactly(1.0)), cut.clone(), None));
    assert_fails(&verify_cut(&half(Bounds::new(1.0, 2.0)), cut, None), r#"cut "c", up side"#);
}

#[test]
fn an_empty_pi_leaves_one_side_that_needs_a_real_proof() {
    let model = model_of(&[("x", integer(0.0, 1.0))], &[]);
    for (pi0, side) in [(0.0, "down"), (5.0, "down"), (-1.0, "up"), (-5.0, "up")] {
        let cut = |beta| {
            let mut cut = CutProof { pi0, ..plain_cut(&[("x", 1.0)], beta, &[]) };
            (if side == "down" { &mut cut.up } else { &mut cut.down }).split = 1e9;
            cut
        };
        assert_valid(&verify_cut(&model, cut(0.0), None));
        assert_fails(&verify_cut(&model, cut(5e-324), None), &format!(r#"cut "c", {side} side"#));
    }
}

#[test]
fn crossed_bounds_are_each_used_as_they_stand() {
    // Rounding makes the bounds 1 ≤ x ≤ 0.
    let model = model_of(&[("x", integer(0.25, 0.75))], &[]);
    assert_valid(&verify_cut(&model, plain_cut(&[("x", 1.0)], 1.0, &[]), None));
    assert_valid(&verify_cut(&model, plain_cut(&[("x", -1.0)], 0.0, &[]), None));
    let mut infeasible = CutProof { pi: map(&[("x", 1.0)]), ..plain_cut(&[], 1.0, &[]) };
    assert!(!verify_cut(&model, infeasible.clone(), None).valid);
    (infeasible.down.split, infeasible.up.split) = (1.0, 1.0);
    assert_valid(&verify_cut(&model, infeasible, None));
}

#[test]
fn each_bad_cut_is_reported_in_order_and_leaves_no_trace_in_the_next() {
    let cut = |k: usize| {
        let mut cut = CutProof { name: format!("c{k}"), ..stored().cuts.swap_remove(k % 2) };
        cut.up.rows.extend(k.is_multiple_of(7).then(|| ("nowhere".into(), 1.0)));
        cut
    };
    let verdict = after(|c| c.cuts.extend((0..100).map(cut)));
    let found: Vec<_> = verdict.failures.iter().map(|failure| failure.claim.to_string()).collect();
    assert_eq!(found, (0..100).step_by(7).map(|k| format!(r#"cut "c{k}", up side"#)).collect::<Vec<_>>());
}
