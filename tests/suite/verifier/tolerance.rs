//! With a feasibility tolerance, a proof may use exactly the sides and bounds that `docs/certificate.md` gives.

use splitcut::proof::ObjectiveProof;

use super::*;

const EPSILON: f64 = 1e-6;

fn verify_within(model: &Model, cut: CutProof, feasibility_tolerance: f64) -> Verdict {
    verify(model, &Certificate { cuts: vec![cut], feasibility_tolerance, ..Certificate::default() }).unwrap()
}

fn lowered(value: f64, size: f64) -> f64 {
    (-EPSILON).mul_add(size, value).next_down()
}

/// Asserts that the row `entries` ≥ `side` proves itself with the side `expected` and no higher, and so does its mirror image.
#[track_caller]
fn assert_side(entries: Entries, side: f64, expected: f64) {
    let columns = [("x", integer(-9.0, 9.0)), ("y", integer(0.0, 1.0)), ("z", continuous(Bounds::FREE))];
    let negated: Vec<_> = entries.iter().map(|&(name, a)| (name, -a)).collect();
    let model =
        model_of(&columns, &[("lower", Bounds::at_least(side), entries), ("upper", Bounds::at_most(-side), &negated)]);
    for row in [("lower", 1.0), ("upper", -1.0)] {
        let proves = |beta| verify_within(&model, plain_cut(entries, beta, &[row]), EPSILON).valid;
        assert_eq!((proves(expected), proves(expected.next_up())), (true, false), "{row:?}");
    }
}

/// The same for a column's bound.
#[track_caller]
fn assert_bound(integer: bool, bound: f64, expected: f64) {
    for (bounds, sign) in [(Bounds::at_least(bound), 1.0), (Bounds::at_most(-bound), -1.0)] {
        let model = model_of(&[("x", Column { cost: 0.0, bounds, integer })], &[]);
        let proves = |beta| verify_within(&model, plain_cut(&[("x", sign)], beta, &[]), EPSILON).valid;
        assert_eq!((proves(expected), proves(expected.next_up())), (true, false), "{bounds:?}");
    }
}

#[test]
fn a_side_gives_way_by_the_tolerance_times_its_size_or_one() {
    assert_side(&[("z", 1.0)], 0.25, lowered(0.25, 1.0));
    assert_side(&[("z", 1.0)], -300.0, lowered(-300.0, 300.0));
    assert_side(&[("x", 0.33333333)], 1.0, lowered(1.0, 1.0));
}

#[test]
fn a_row_of_integers_gives_way_by_whole_steps_only() {
    let entries = &[("x", 3.0), ("y", 2.0)];
    assert_side(entries, 7.0, 7.0);
    assert_side(entries, 7.5, 7.5);
    assert_side(entries, 7.0000001, 7.0);
    assert_side(entries, 2_500_000.0, 2_499_998.0);
}

#[test]
fn multiples_of_a_big_m_do_not_count_towards_the_size_of_a_side() {
    assert_side(&[("y", 1e7), ("z", 1.0)], 1e7, lowered(1e7, 1.0));
    assert_side(&[("y", 1e7), ("z", 1.0)], 1e7 - 40.0, lowered(1e7 - 40.0, 40.0));
    assert_side(&[("y", 1e7), ("z", 1e4)], 1e7, lowered(1e7, 1e7));
    assert_side(&[("y", 1.0), ("z", 1e7)], 1e7, lowered(1e7, 1e7));
}

#[test]
fn only_a_bound_that_is_no_integer_gives_way() {
    assert_bound(false, 3.0, 3.0);
    assert_bound(false, 2.5, lowered(2.5, 2.5));
    assert_bound(true, 2.5, 3.0);
    assert_bound(true, 2.0000001, 2.0);
}

#[test]
fn a_cut_that_removes_a_tolerated_point_is_proved_only_without_a_tolerance() {
    let model = model_of(&[("x", integer(0.0, 9.0))], &[("third", Bounds::at_least(1.0), &[("x", 0.33333333)])]);
    let (down, up) = (SideProof { split: 1e9, rows: map(&[("third", 3e9)]) }, SideProof { split: 1.0, rows: map(&[]) });
    let mut cut = CutProof { pi: map(&[("x", 1.0)]), pi0: 3.0, down, up, ..plain_cut(&[("x", 1.0)], 4.0, &[]) };
    cut.down.split -= 11.0;
    assert_valid(&verify_within(&model, cut.clone(), 0.0));
    assert_fails(&verify_within(&model, cut, EPSILON), r#"cut "c", down side: the proof falls short"#);
}

#[test]
fn an_exact_proof_does_not_pass_for_one_with_a_tolerance() {
    assert!(!after(|c| c.feasibility_tolerance = EPSILON).valid);
}

#[test]
fn a_tolerance_out_of_range_fails() {
    for value in [-1e-9, 1.0, f64::NAN] {
        assert_fails(&after(|c| c.feasibility_tolerance = value), "feasibility tolerance: ");
    }
}

#[test]
fn a_bound_for_the_model_as_given_uses_its_own_sides_and_bounds_and_says_so() {
    let column = |bounds| Column { cost: 1.0, ..continuous(bounds) };
    let columns = [("x", column(Bounds::FREE)), ("y", column(Bounds::at_least(0.5)))];
    let model = model_of(&columns, &[("demand", Bounds::at_least(300.0), &[("x", 1.0)])]);
    let verdict = |bound, as_given| {
        let objective = Some(ObjectiveProof { bound, as_given, rows: map(&[("demand", 1.0)]), cuts: map(&[]) });
        let (certificate, mut text) =
            (Certificate { objective, feasibility_tolerance: EPSILON, ..Certificate::default() }, Vec::new());
        certificate.write_json(&mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert_eq!(text.contains(r#""version":3"#), as_given);
        let verdict = verify(&model, &Certificate::from_json(&text).unwrap()).unwrap();
        (verdict.valid, verdict.bound_as_given)
    };
    assert_eq!([verdict(300.5, true), verdict(300.5_f64.next_up(), true)], [(true, true), (false, false)]);
    assert_eq!([verdict(300.5, false), verdict(300.499, false)], [(false, false), (true, false)]);
}
