//! How the feasibility tolerance enters a cut.

use super::*;
use crate::cut::{Certifier, HOST_EPSILON};
use crate::model::{Column, Problem, Tolerance};

/// The cut x ≤ slope · y + offset from x ≤ 2 `capacity` · y, for a flow x up to `capacity` and a binary y.
fn variable_upper_bound(capacity: f64) -> (f64, f64) {
    let mut problem = Problem::default();
    let [x, y] = [(capacity, false), (1.0, true)]
        .map(|(upper, integer)| problem.add_column(Column { cost: 0.0, bounds: Bounds::new(0.0, upper), integer }))
        .map(Result::unwrap);
    let row = problem.add_row(Bounds::new(f64::NEG_INFINITY, 0.0), vec![(x, 1.0), (y, -2.0 * capacity)]).unwrap();
    let p = Polyhedron::new(&problem, Tolerance::default());
    let point = Point::new(&p, [capacity, 0.5].into_iter().collect());
    let proposal = Proposal { multipliers: vec![(row, 0.5 / capacity)], ..Proposal::default() };
    let mut deriver = Deriver::new(&p, Limits { support: None, coefficient: None });
    let cut = Certifier::new(&p, 1e7, HOST_EPSILON).certify(deriver.derive(&point, &proposal, true).unwrap()).unwrap();
    let &[(_, of_x), (_, of_y)] = cut.alpha() else { panic!("{cut:?}") };
    (-of_y / of_x, cut.beta() / of_x)
}

#[test]
fn the_tolerance_rotates_a_cut_so_that_it_stays_tight_on_one_side() {
    let (slope, offset) = variable_upper_bound(4.0);
    assert!((offset - 1e-6).abs() < 1e-11 && (slope + offset - 4.0).abs() < 1e-12, "{slope} {offset}");
}

#[test]
fn a_rotation_that_a_host_would_take_for_rounding_error_becomes_a_shift() {
    for capacity in [100.0, 4500.0, 1e6] {
        let (slope, offset) = variable_upper_bound(capacity);
        assert!((slope / capacity - 1.0).abs() < 1e-14, "{slope}");
        assert!((1e-6..1.01e-6).contains(&offset), "{offset}");
    }
}
