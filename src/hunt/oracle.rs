//! The tolerated points of a small problem, by enumeration in rational arithmetic.
//!
//! For each assignment of the integer columns, the rectangle of the at most two continuous ones is clipped by each row.
//! That leaves the vertices, and so the optimum of every LP over that assignment. A wide integer column takes its
//! values near zero and its two bounds. An infinite bound stands in at two sizes.

use std::cell::OnceCell;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::cut::Cut;
use crate::model::{Bounds, Col, Column, Problem};

/// The integers that are all tried.
const WINDOW: Bounds = Bounds::new(-4.0, 9.0);

/// The least assumed bound, within which every cut holds, and a size far beyond it.
const NEAR: f64 = 1e7;
const FAR: f64 = 1e18;

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// A point, exactly and as the nearest doubles.
#[derive(Clone, Debug, Default, PartialEq)]
struct Vertex {
    rounded: Vec<f64>,
    exact: Vec<BigRational>,
}

impl Vertex {
    fn new(exact: Vec<BigRational>) -> Self {
        Self { rounded: exact.iter().map(|value| value.to_f64().unwrap()).collect(), exact }
    }

    /// a·x − b.
    fn surplus(&self, a: &[(Col, f64)], b: f64) -> BigRational {
        a.iter().map(|&(col, a)| exact(a) * &self.exact[col.index()]).sum::<BigRational>() - exact(b)
    }

    /// Whether a·x ≥ b. Doubles decide only what is far from a tie.
    fn satisfies(&self, a: &[(Col, f64)], b: f64) -> bool {
        let terms = a.iter().map(|&(col, a)| a * self.rounded[col.index()]).chain([-b]);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
        if f64::abs(sum) > 1e-13 * size { sum > 0.0 } else { !self.surplus(a, b).is_negative() }
    }
}

pub struct Oracle<'a> {
    problem: &'a Problem,
    near: Vec<Vertex>,
    far: Vec<Vertex>,
    /// The points that meet the rows exactly.
    as_given: OnceCell<Vec<Vertex>>,
}

impl<'a> Oracle<'a> {
    /// The points that meet the rows within `epsilon`, as SCIP measures it unless the row has a big M.
    pub fn new(problem: &'a Problem, epsilon: f64) -> Self {
        let is_bounded = problem.columns().iter().all(|column| (column.bounds.upper - column.bounds.lower).is_finite());
        Self {
            problem,
            near: vertices(problem, NEAR, epsilon),
            far: if is_bounded { Vec::new() } else { vertices(problem, FAR, epsilon) },
            as_given: OnceCell::new(),
        }
    }

    /// Whether every value of every integer column was tried, and no bound needed a stand-in.
    pub fn is_complete(&self) -> bool {
        let is_covered = |column: &Column| match column.integer {
            true => WINDOW.hull(column.bounds) == WINDOW && column.bounds.lower.fract() == 0.0,
            false => (column.bounds.upper - column.bounds.lower).is_finite(),
        };
        self.problem.columns().iter().all(is_covered)
    }

    /// A tolerated point that the cut cuts off, by however little.
    pub fn victim_of(&self, cut: &Cut) -> Option<&[f64]> {
        let mut points = self.near.iter().chain(self.far.iter().filter(|_| !cut.assumes_bound()));
        points.find(|point| !point.satisfies(cut.alpha(), cut.beta())).map(|point| &point.rounded[..])
    }

    /// The best objective of the points found, if there are any: of the tolerated ones, or of those of the model as given.
    pub fn optimum(&self, is_as_given: bool) -> Option<f64> {
        let points =
            if is_as_given { self.as_given.get_or_init(|| vertices(self.problem, NEAR, 0.0)) } else { &self.near };
        let sign = self.problem.sense().sign();
        let cost =
            |point: &Vertex| self.problem.columns().iter().zip(&point.rounded).map(|(c, x)| c.cost * x).sum::<f64>();
        let least = points.iter().map(|point| sign * cost(point)).min_by(f64::total_cmp)?;
        Some(sign * least + self.problem.constant())
    }
}

fn vertices(problem: &Problem, infinity: f64, epsilon: f64) -> Vec<Vertex> {
    assert!(problem.columns().iter().filter(|column| !column.integer).count() <= 2);
    let mut polygons = vec![vec![Vertex::default()]];
    for column in problem.columns() {
        polygons = polygons.iter().flat_map(|polygon| extend(polygon, column, infinity)).collect();
    }
    for (row, entries) in problem.matrix().iter() {
        let Bounds { lower, upper } = problem.sides()[row];
        let sizes = || entries.iter().map(|entry| entry.1.abs());
        let has_big_m = sizes().any(|a| sizes().any(|m| m.fract() == 0.0 && m >= 8192.0 * a));
        let slack = |side: f64| epsilon * if has_big_m { 1.0 } else { side.abs().max(1.0) };
        for (sign, side) in [(1.0, lower), (-1.0, upper)].into_iter().filter(|(_, side)| side.is_finite()) {
            let a: Vec<_> = entries.iter().map(|&(col, a)| (col, sign * a)).collect();
            polygons.iter_mut().for_each(|polygon| *polygon = clip(polygon, &a, sign * side - slack(side)));
        }
    }
    polygons.concat()
}

/// The polygons with one more coordinate. Each lists its corners in order.
fn extend(polygon: &[Vertex], column: &Column, infinity: f64) -> Vec<Vec<Vertex>> {
    let finite = |bound: f64| if bound.is_finite() { bound } else { infinity.copysign(bound) };
    let (lower, upper) = (finite(column.bounds.lower), finite(column.bounds.upper));
    let at = |value: f64| {
        polygon.iter().cloned().map(move |mut vertex| {
            vertex.rounded.push(value);
            vertex.exact.push(exact(value));
            vertex
        })
    };
    if !column.integer {
        return Vec::from_iter((lower <= upper).then(|| at(lower).chain(at(upper).rev()).collect()));
    }
    let window = (WINDOW.lower as i32..=WINDOW.upper as i32).map(f64::from);
    let mut values: Vec<f64> = [lower.ceil()].into_iter().chain(window).chain([upper.floor()]).collect();
    values.retain(|value| (lower..=upper).contains(value));
    values.dedup();
    values.into_iter().map(|value| at(value).collect()).collect()
}

/// The part of a polygon where a·x ≥ b, after Sutherland and Hodgman.
fn clip(polygon: &[Vertex], a: &[(Col, f64)], b: f64) -> Vec<Vertex> {
    let is_kept: Vec<bool> = polygon.iter().map(|vertex| vertex.satisfies(a, b)).collect();
    let mut clipped = Vec::new();
    for (at, from) in polygon.iter().enumerate() {
        let next = (at + 1) % polygon.len();
        clipped.extend(is_kept[at].then(|| from.clone()));
        if is_kept[at] != is_kept[next] {
            let (to, surplus) = (&polygon[next], from.surplus(a, b));
            let step = &surplus / (&surplus - to.surplus(a, b));
            let between = |(x, y): (&BigRational, _)| if x == y { x.clone() } else { x + (y - x) * &step };
            clipped.push(Vertex::new(from.exact.iter().zip(&to.exact).map(between).collect()));
        }
    }
    clipped.dedup();
    clipped
}
