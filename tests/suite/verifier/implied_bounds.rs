//! An implied bound follows from its row and from what came before it.

use splitcut::proof::{ImpliedBound, Side};

use super::*;

fn verify_bounds(model: &Model, bounds: &[(&str, Side, f64, &str)]) -> Verdict {
    let implied_bounds = bounds
        .iter()
        .map(|&(column, side, value, row)| ImpliedBound { column: column.into(), side, value, row: row.into() })
        .collect();
    verify(model, &Certificate { implied_bounds, ..Certificate::default() }).unwrap()
}

#[test]
fn an_implied_bound_is_not_tightened_by_an_ulp_or_by_integer_rounding() {
    for value in [3.5f64.next_down(), 3.0] {
        let verdict = after(|c| c.implied_bounds[0].value = value);
        assert_fails(&verdict, r#"implied bound 0 (upper, on "y"): the proof falls short"#);
    }
    // Nor is y ≤ 3.5 rounded once it has been accepted.
    assert_fails(&after(|c| c.implied_bounds[1].value = 3.0), r#"implied bound 1 (upper, on "t")"#);
}

#[test]
fn what_rests_on_a_bad_implied_bound_fails_with_it() {
    let verdict = after(|c| c.implied_bounds[0].value = 3.0);
    assert_eq!(verdict.failures[1].reason, r#"row "stock" implies no such bound while "y" is unbounded"#);
}

#[test]
fn an_implied_bound_needs_a_row_that_bounds_its_column_on_that_side() {
    let reason =
        |change: &dyn Fn(&mut ImpliedBound)| after(|c| change(&mut c.implied_bounds[0])).failures.remove(0).reason;
    assert_eq!(reason(&|b| b.row = "mix".into()), r#"the column is not in row "mix""#);
    assert_eq!(reason(&|b| b.row = "split_1".into()), r#""split_1" is not a row of the model"#);
    assert_eq!(reason(&|b| b.column = "w".into()), r#""w" is not a column of the model"#);
    assert_eq!(reason(&|b| b.side = Side::Lower), r#"the proof uses the lower side of row "cap", which has none"#);
    for value in NOT_FINITE {
        assert_eq!(reason(&|b| b.value = value), format!("the value is {value}"));
    }
}

#[test]
fn an_implied_bound_cannot_use_a_later_one() {
    assert_fails(&after(|c| c.implied_bounds.reverse()), r#"implied bound 0 (upper, on "t")"#);
}

#[test]
fn bounds_that_imply_each_other_both_fail() {
    let column = continuous(Bounds::at_least(0.0));
    let model = model_of(&[("u", column), ("v", column)], &[("r", Bounds::exactly(0.0), &[("u", 1.0), ("v", -1.0)])]);
    assert_eq!(verify_bounds(&model, &[("u", Side::Upper, 1.0, "r"), ("v", Side::Upper, 1.0, "r")]).failures.len(), 2);
}

#[test]
fn a_row_that_is_used_again_sees_the_bounds_found_in_between() {
    let column = continuous(Bounds::new(0.0, 8.0));
    let model = model_of(
        &[("u", column), ("v", column)],
        &[("sum", Bounds::at_most(4.0), &[("u", 1.0), ("v", 1.0)]), ("floor", Bounds::at_least(1.0), &[("v", 1.0)])],
    );
    let [loose, tight] = [4.0, 3.0].map(|value| ("u", Side::Upper, value, "sum"));
    assert_valid(&verify_bounds(&model, &[loose, ("v", Side::Lower, 1.0, "floor"), tight]));
    assert!(!verify_bounds(&model, &[loose, ("v", Side::Upper, 4.0, "sum"), tight]).valid);
}

#[test]
fn a_weaker_implied_bound_leaves_the_stronger_one_in_force() {
    assert_valid(&after(|c| c.implied_bounds.insert(1, ImpliedBound { value: 1e6, ..c.implied_bounds[0].clone() })));
}
