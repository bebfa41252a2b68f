//! The hunt for invalid cuts. Every cut that `certify` makes on small random problems, whether it is used or not, must
//! hold at every enumerated point without any tolerance, and must pass the exact verifier.
//!
//! `SPLITCUT_HUNT=1000 cargo test --release --lib hunt` tries that many seeds of each kind, and `1000..2000` the
//! next ones. With `-- --nocapture` it prints its counts. The model of a seed that fails is written to `target/hunt`.

pub mod kinds;
mod oracle;
pub mod probe;
mod trial;

use fastrand::Rng;

pub use oracle::Oracle;
use probe::Fault;
use trial::Findings;

use crate::closure::{Outcome, Status};
use crate::model::{Problem, Sense};
use crate::options::FinderKind;

const SEEDS: u64 = 8;

/// The usual ones, and those that `SPLITCUT_HUNT` names by their count or as a range.
fn seeds() -> Vec<u64> {
    let given = std::env::var("SPLITCUT_HUNT").unwrap_or("0".into());
    let (first, end) = given.split_once("..").unwrap_or(("0", &given));
    (0..SEEDS).chain(first.parse::<u64>().unwrap().max(SEEDS)..end.parse().unwrap()).collect()
}

fn trials(seeds: &[u64], fault: Option<Fault>, kind: impl Fn(&mut Rng) -> Problem) -> (Findings, Vec<Outcome>) {
    let mut findings = Findings::default();
    let trial = |&seed: &u64| trial::run(kind(&mut Rng::with_seed(seed)), seed, fault, &mut findings);
    let outcomes = seeds.iter().filter_map(trial).collect();
    (findings, outcomes)
}

/// Asserts that nothing is wrong and that each finder had cuts to check. Returns each seed's outcome.
#[track_caller]
fn hunt(kind: impl Fn(&mut Rng) -> Problem) -> Vec<Outcome> {
    hunt_sparing(None, kind)
}

/// The same for a kind that has no cuts of the sort that one finder looks for.
#[track_caller]
fn hunt_sparing(spared: Option<FinderKind>, kind: impl Fn(&mut Rng) -> Problem) -> Vec<Outcome> {
    let (Findings { cuts, cuts_assuming_bound, invalid, unproved, wrong }, outcomes) = trials(&seeds(), None, kind);
    let faults = [invalid, unproved, wrong].concat();
    println!(
        "{}: {} seeds, {} cuts by finder {cuts:?}, of which {cuts_assuming_bound} assume a bound, {} faults",
        std::thread::current().name().unwrap_or_default(),
        seeds().len(),
        cuts.iter().sum::<usize>(),
        faults.len(),
    );
    assert!(
        faults.is_empty(),
        "{} faults, the first of them:\n{}",
        faults.len(),
        faults[..faults.len().min(9)].join("\n")
    );
    for finder in FinderKind::ALL {
        assert!(cuts[finder as usize] > 0 || spared == Some(finder), "{} made no cut", finder.name());
    }
    outcomes
}

fn bounds(outcomes: &[Outcome]) -> Vec<Option<f64>> {
    outcomes.iter().flat_map(|outcome| [outcome.lp_bound, outcome.bound]).collect()
}

#[test]
fn a_weakened_certify_is_caught_by_enumeration_and_by_the_verifier() {
    for fault in [Fault::RoundingInward, Fault::IgnoredResiduals] {
        let (findings, _) = trials(&[0, 2, 5], Some(fault), |random| kinds::mixed(random).problem());
        assert!(!findings.invalid.is_empty() && !findings.unproved.is_empty(), "{fault:?}: {findings:?}");
    }
}

#[test]
fn cuts_hold_on_knapsacks() {
    hunt(kinds::knapsacks);
}

#[test]
fn cuts_hold_on_one_row_of_decimals_from_hundreds_to_tens_of_thousands() {
    hunt(kinds::one_wide_row);
}

#[test]
fn cuts_hold_where_coefficients_nearly_cancel() {
    hunt(kinds::cancelling);
}

#[test]
fn cuts_hold_where_binaries_are_at_one_half() {
    hunt_sparing(Some(FinderKind::Aggregate), kinds::halves);
}

#[test]
fn cuts_hold_on_thin_ranges_with_one_fractional_side() {
    hunt(kinds::thin_range);
}

#[test]
fn cuts_hold_where_integers_have_fractional_bounds() {
    hunt(kinds::fractional_bounds);
}

#[test]
fn cuts_hold_without_upper_bounds_however_infinity_is_written() {
    let [inf, e20, e30] = [f64::INFINITY, 1e20, 1e30].map(|inf| kinds::unbounded_above(&mut Rng::with_seed(0), inf));
    assert!(inf == e20 && inf == e30);
    hunt(|random| kinds::unbounded_above(random, 1e20));
}

#[test]
fn cuts_hold_with_free_non_basic_columns() {
    let outcomes = hunt(kinds::free_columns);
    assert!(outcomes.iter().flat_map(|outcome| &outcome.cuts).any(|cut| cut.assumes_bound()));
}

#[test]
fn cuts_hold_with_a_big_m_of_up_to_1e9() {
    hunt(kinds::big_m);
}

#[test]
fn cuts_hold_where_several_columns_share_a_fixed_charge() {
    hunt(kinds::shared_charge);
}

#[test]
fn cuts_hold_with_an_objective_near_1e13() {
    hunt(kinds::huge_objective);
}

#[test]
fn cuts_hold_with_integer_bounds_of_1e3_1e4_1e9_and_none() {
    for size in [1e3, 1e4, 1e9, f64::INFINITY] {
        hunt_sparing(Some(FinderKind::Aggregate), |random| kinds::wide_integers(random, size));
    }
}

#[test]
fn cuts_hold_on_a_maximisation_with_a_constant_whose_bounds_mirror_those_of_its_negative() {
    let [most, least] =
        [Sense::Maximize, Sense::Minimize].map(|sense| hunt(|random| kinds::mixed(random).posed(sense, 1234.5)));
    assert_eq!(bounds(&most), bounds(&least).iter().map(|bound| bound.map(|bound| -bound)).collect::<Vec<_>>());
}

#[test]
fn without_rows_or_non_zeros_the_rounded_bounds_give_the_optimum() {
    for rows in [0, 2] {
        assert!(hunt(|random| kinds::empty(random, rows)).iter().all(|outcome| outcome.status == Status::Integral));
    }
}

#[test]
fn cuts_hold_with_fixed_columns_and_duplicate_rows() {
    hunt(kinds::redundant);
}

#[test]
fn cuts_are_proved_where_only_the_relaxation_is_feasible() {
    let outcomes = hunt(kinds::integer_infeasible);
    assert!(outcomes.iter().all(|outcome| outcome.lp_bound.is_some() && outcome.status != Status::Integral));
    assert!(outcomes.iter().any(|outcome| outcome.status == Status::Infeasible));
}

#[test]
fn cuts_and_bounds_hold_at_a_point_that_rounded_data_have_left_just_outside() {
    let outcomes = hunt(kinds::rounded);
    assert!(outcomes.iter().any(|outcome| outcome.needs_tolerance));
}

#[test]
fn sparsified_cuts_hold_and_keep_to_their_length() {
    let mut findings = Findings::default();
    for kind in [kinds::rounded, kinds::redundant, kinds::shared_charge, kinds::free_columns, kinds::wild] {
        let trial = |seed| trial::run_with_short_cuts(kind(&mut Rng::with_seed(seed)), seed, &mut findings);
        assert!(seeds().into_iter().map(trial).sum::<usize>() > 0);
    }
    assert_eq!([findings.invalid, findings.unproved, findings.wrong].concat(), [""; 0]);
}

#[test]
fn cuts_hold_on_problems_of_no_kind_at_all() {
    hunt(kinds::wild);
}

#[test]
fn the_reported_bound_is_proved_where_a_basic_column_has_a_bound_of_1e9_and_a_near_implied_one() {
    let (findings, outcomes) = trials(&[233, 236, 1601, 1806], None, kinds::wild);
    assert_eq!((findings.wrong, outcomes.len()), (Vec::new(), 4));
}

#[test]
fn the_reported_bound_is_proved_where_a_big_m_hides_a_better_vertex_from_the_lp_solver() {
    let (findings, outcomes) = trials(&[1852], None, kinds::big_m);
    assert_eq!((findings.wrong, outcomes.len()), (Vec::new(), 1));
}

#[test]
fn a_solution_is_not_called_optimal_while_the_tolerance_leaves_a_wide_gap() {
    let (findings, outcomes) = trials(&[209, 503], None, kinds::rounded);
    assert_eq!(findings.wrong, [""; 0]);
    assert!(outcomes.len() == 2 && outcomes.iter().all(|outcome| outcome.status == Status::Stalled));
}
