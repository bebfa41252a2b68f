//! Propositions 2.1 to 2.3 and Theorem 2.5, on our own MILP(θ) and cut-generating LP.
//!
//! The problem is a polygon, so whether a point lies in its split closure can be settled by enumeration.

use super::*;
use crate::cut::{HOST_EPSILON, Limits, Point, Polyhedron};
use crate::model::{Bounds, Col, Column, Problem};
use crate::separators::CutRules;
use crate::work::{Meter, Stop};

/// The rows a·(x, y) ≤ b, with 0 ≤ x, y ≤ 3.
const ROWS: [([f64; 2], f64); 3] = [([-2.0, 1.0], 0.0), ([2.0, 1.0], 6.0), ([2.0, -2.0], 3.0)];
const UPPER: f64 = 3.0;

/// The largest |π_j|, for the MILP and the enumeration alike.
const LARGEST: i32 = 2;

/// The rows' determinants divide 12, and so do the denominators of the θ that matter.
const THETAS: [f64; 6] = [1.0 / 12.0, 1.0 / 6.0, 0.25, 1.0 / 3.0, 5.0 / 12.0, 0.5];

const TOLERANCE: f64 = 1e-6;

type Pair = [f64; 2];

fn dot(a: Pair, b: Pair) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// The corners of P ∩ {a·x ≤ b}, from all pairs of its lines.
fn corners(cut: (Pair, f64)) -> Vec<Pair> {
    let bounds = [([-1.0, 0.0], 0.0), ([0.0, -1.0], 0.0), ([1.0, 0.0], UPPER), ([0.0, 1.0], UPPER)];
    let lines = [&ROWS[..], &bounds, &[cut]].concat();
    let meet = |(a, s): (Pair, f64), (b, t): (Pair, f64)| {
        [s * b[1] - t * a[1], a[0] * t - b[0] * s].map(|numerator| numerator / (a[0] * b[1] - a[1] * b[0]))
    };
    let points = lines.iter().flat_map(|&one| lines.iter().map(move |&other| meet(one, other)));
    points.filter(|&x| lines.iter().all(|&(a, b)| dot(a, x) <= b + 1e-9)).collect()
}

/// Whether x lies outside the hull of the two sides of the split: some line through two corners separates it.
fn is_cut_off_by(pi: Pair, x: Pair) -> bool {
    let pi0 = dot(pi, x).floor();
    let corners = [corners((pi, pi0)), corners((pi.map(|p| -p), -pi0 - 1.0))].concat();
    let mut normals = corners.iter().flat_map(|a| corners.iter().map(move |b| [a[1] - b[1], b[0] - a[0]]));
    normals.any(|normal| corners.iter().all(|&corner| dot(normal, corner) < dot(normal, x) - TOLERANCE))
}

fn splits() -> impl Iterator<Item = Pair> {
    (-LARGEST..=LARGEST).flat_map(|a| (0..=LARGEST).map(move |b| [a.into(), b.into()]))
}

/// Calls `check` on points of P that lie at no column's bound, some in the closure and some outside it.
fn for_each_point(mut check: impl FnMut(Pair, &Round, &System)) {
    let mut problem = Problem::default();
    for _ in 0..2 {
        problem.add_column(Column { cost: 0.0, bounds: Bounds::new(0.0, UPPER), integer: true }).unwrap();
    }
    for (a, b) in ROWS {
        problem.add_row(Bounds::at_most(b), vec![(Col::new(0), a[0]), (Col::new(1), a[1])]).unwrap();
    }
    let (p, stop) = (Polyhedron::new(&problem, crate::model::Tolerance::default()), Stop::default());
    let rules = CutRules {
        limits: Limits::default(),
        assumed_bound: 1e7,
        host_epsilon: HOST_EPSILON,
        max_range: f64::INFINITY,
        max_length: None,
    };
    for x in [[1.5, 2.75], [1.5, 2.25], [1.5, 2.0], [1.5, 1.25], [2.5, 1.0], [2.25, 1.25], [1.25, 0.125], [0.5, 0.75]] {
        let point = &Point::new(&p, x.into_iter().collect());
        let round = Round::at(&p, rules, point, &stop);
        check(
            x,
            &round,
            &System::new(&round, Block::around(&round, [Col::new(0)], MAX_NONZEROS, &mut Meter::new(1.0, &stop))),
        );
    }
}

/// MILP(θ) without M2, as the propositions have it.
fn plain(system: &System, theta: f64, lifted: bool) -> crate::lp::Program {
    milp::program(system, &Shape { theta, sigma: 0.0, largest: vec![LARGEST.into(); 2], support: None, lifted })
}

/// The improving solutions of a complete search, each with its objective.
fn solutions(system: &System, theta: f64, lifted: bool) -> Vec<(Vec<f64>, f64)> {
    let limits = MilpLimits { cutoff: 1e3, work: f64::INFINITY, work_once_found: f64::INFINITY, seed: 0 };
    let program = plain(system, theta, lifted);
    let found = solve_milp(&program, limits, &mut Meter::new(f64::INFINITY, &Stop::default())).unwrap();
    assert!(!found.is_empty());
    found.into_iter().map(|values| (values.clone(), program.objective_at(&values, TOLERANCE).unwrap())).collect()
}

fn optimum(system: &System, theta: f64, lifted: bool) -> f64 {
    solutions(system, theta, lifted).iter().map(|solution| solution.1).fold(f64::INFINITY, f64::min)
}

fn for_each_solution(mut check: impl FnMut(&Round, &System, f64, &[f64], f64)) {
    for_each_point(|_, round, system| {
        for theta in THETAS {
            solutions(system, theta, false).iter().for_each(|(values, z)| check(round, system, theta, values, *z));
        }
    });
}

#[test]
fn proposition_2_1_the_objective_is_a_sum_over_the_slacks() {
    for_each_solution(|_, system, theta, values, z| {
        let Split { u, v, .. } = Split::read(system, values);
        let terms = system.inequalities.iter().zip(u.iter().zip(v));
        let sum: f64 = terms.map(|(row, (u, v))| ((1.0 - theta) * u + theta * v) * row.slack).sum();
        assert!((z - (sum - theta * (1.0 - theta))).abs() < TOLERANCE);
    });
}

#[test]
fn proposition_2_2_no_objective_is_below_minus_theta_times_its_complement_and_a_vertex_attains_that() {
    let mut is_attained = false;
    for_each_solution(|_, _, theta, _, z| {
        assert!(z >= -theta * (1.0 - theta) - TOLERANCE);
        is_attained |= z <= -theta * (1.0 - theta) + TOLERANCE;
    });
    assert!(is_attained);
}

#[test]
fn proposition_2_3_a_solutions_mirror_image_solves_the_milp_of_one_minus_theta_equally_well() {
    for_each_solution(|_, system, theta, values, z| {
        let Split { u, v, pi } = Split::read(system, values);
        let mirror = [v, u, &[-pi[0], -pi[1], -values[values.len() - 1] - 1.0]].concat();
        assert!((plain(system, 1.0 - theta, false).objective_at(&mirror, TOLERANCE).unwrap() - z).abs() < TOLERANCE);
    });
}

#[test]
fn theorem_2_5_the_optimum_is_negative_exactly_outside_the_closure() {
    let mut seen = [false; 2];
    for_each_point(|x, _, system| {
        let is_outside = splits().any(|pi| is_cut_off_by(pi, x));
        assert_eq!(THETAS.iter().any(|&theta| optimum(system, theta, false) < -TOLERANCE), is_outside, "{x:?}");
        seen[usize::from(is_outside)] = true;
    });
    assert_eq!(seen, [true; 2]);
}

#[test]
fn theorem_2_5_each_negative_solution_gives_a_violated_cut() {
    let mut cuts = 0;
    for_each_solution(|round, system, _, values, z| {
        let Split { u, v, pi } = Split::read(system, values);
        if z < -TOLERANCE {
            assert!(is_cut_off_by([pi[0], pi[1]], [0, 1].map(|j| round.point.x()[Col::new(j)])));
            assert!(CutBuilder::new(round, 1.0).add_if_violated(&system.proposal(u, v, 1.0, &pi)).is_some());
            cuts += 1;
        }
    });
    assert!(cuts > 0);
}

#[test]
fn the_cut_generating_lp_cuts_off_each_point_outside_the_hull_of_a_split() {
    let mut cuts = 0;
    for_each_point(|x, round, system| {
        for pi in splits().filter(|&pi| is_cut_off_by(pi, x)) {
            let mut builder = CutBuilder::new(round, 1.0);
            let proposal = cglp::best_proposal(system, &pi, &mut builder.meter).unwrap().unwrap();
            assert!(builder.add_if_violated(&proposal).is_some(), "{pi:?} at {x:?}");
            cuts += 1;
        }
    });
    assert!(cuts > 0);
}

#[test]
fn the_one_lifting_changes_no_optimum() {
    for_each_point(|x, _, system| {
        for theta in [0.25, 1.0 / 3.0] {
            assert!((optimum(system, theta, true) - optimum(system, theta, false)).abs() < 1e-4, "{x:?}");
        }
    });
}
