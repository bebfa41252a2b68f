//! The best solution found by rounding the master LP's optima. A run ends when its bound reaches this solution.
//!
//! Testing the LP optimum for integrality would not do. Cuts that respect the feasibility tolerance leave the last
//! optimum slightly fractional, and with a big M, a point that looks integral may be far from any solution.

use std::sync::Arc;

use super::root::Root;
use super::scaled::Scaled;
use super::tolerated;
use super::workers::{Link, Workers};
use crate::cut::{Polyhedron, fractionality};
use crate::lp::{Basis, Optimum, Relaxation, Tuning};
use crate::model::{Bounds, Col, Column, Measure, PerCol, Problem, Rounded, Tolerance};
use crate::options::Options;
use crate::work::Meter;

/// Two objective values are the same if they differ by this much at most, relative to their size.
pub const SAME_OBJECTIVE: f64 = 1e-6;

/// A run is not integral if the tolerance lets a point beat the solution by more than this share, HiGHS's default gap.
pub const INTEGRAL_GAP: f64 = 1e-4;

/// An optimum is rounded if no integer column is farther than this from an integer.
const NEARLY_INTEGRAL: f64 = 0.05;

/// A near miss breaks no row by more than so many times the tolerance.
const NEAR_MISS: f64 = 1000.0;

/// The work for completing a host's solution.
const COMPLETION_WORK: f64 = 1.0;

/// A tolerated point, in the model's own units.
#[derive(Clone, Debug)]
pub struct Solution {
    pub x: PerCol<f64>,
    /// In the problem's own sense, and with its constant.
    pub objective: f64,
    pub needs_tolerance: bool,
}

impl Solution {
    /// `None` unless the point is tolerated.
    pub fn at(point: Rounded, tolerance: Tolerance) -> Option<Self> {
        let (objective, needs_tolerance) =
            point.worst_violation(tolerance).is_none().then(|| (point.objective(), !point.is_exact()))?;
        Some(Self { objective, x: point.into_values(), needs_tolerance })
    }
}

#[derive(Debug, Default)]
pub struct Incumbent {
    pub best: Option<Solution>,
    /// Whether a solution's integer values meet the rows only within the feasibility tolerance, or a point has
    /// narrowly missed that.
    pub needs_tolerance: bool,
    /// The integer values that were tried last.
    tried: Option<Vec<f64>>,
}

impl Incumbent {
    /// How much worse the incumbent is than `bound`, in P's units.
    pub fn gap(&self, p: &Polyhedron, bound: f64) -> f64 {
        let gap = |best: &Solution| p.problem().sense().sign() * (best.objective / p.objective_unit() - bound);
        self.best.as_ref().map_or(f64::INFINITY, gap)
    }

    /// Rounds the optimum, and keeps the result if it is a better solution.
    pub fn round(&mut self, p: &Polyhedron, optimum: &Optimum, meter: &mut Meter) {
        let integers = || p.problem().columns().iter().zip(&optimum.x).filter(|(c, _)| c.integer).map(|(_, &x)| x);
        if integers().any(|x| fractionality(x) > NEARLY_INTEGRAL) {
            return;
        }
        let values = Some(integers().map(f64::round).collect());
        if values == self.tried {
            return;
        }
        self.tried = values;
        let rows = optimum.basis.rows[..p.rows().lines()].to_vec();
        let basis = Basis { columns: optimum.basis.columns.clone(), rows };
        match solution_near(p, &optimum.x.raw, Some(&basis), meter) {
            Some(solution) if self.gap(p, solution.objective / p.objective_unit()) > 0.0 => {
                self.needs_tolerance |= solution.needs_tolerance;
                self.best = Some(solution);
            }
            Some(_) => {}
            None => self.needs_tolerance |= !meter.is_out() && is_near_miss(p, &optimum.x.raw),
        }
    }
}

/// Whether `x`, rounded, may be a solution of the model that P was presolved from. HiGHS's presolve adds multiples of
/// equations to rows, which multiplies their rounding errors, while its tolerance stays absolute.
fn is_near_miss(p: &Polyhedron, x: &[f64]) -> bool {
    let wide = Tolerance { epsilon: NEAR_MISS * p.tolerance().epsilon, ..p.tolerance() };
    wide.measure == Measure::Absolute && Rounded::new(p.model(), p.in_model_units(x)).worst_violation(wide).is_none()
}

/// A solution that has the rounded integer values of `x`, if a little work finds one.
pub fn completed_solution(problem: &Problem, x: &[f64], tolerance: Tolerance) -> Option<Solution> {
    let complete = |link: &Link| {
        let scaled = Scaled::new(&Root { tolerance, ..Root::of(problem.clone()) }, &Options::default());
        let meter = &mut Meter::new(COMPLETION_WORK, link.stop);
        solution_near(&scaled.p, &scaled.point(x).raw, None, meter)
    };
    Workers { threads: 1, seconds: f64::INFINITY }.run(&mut (), complete).ok()?
}

/// A solution with the integer columns of `x`, a point of P, rounded. If rounding
/// breaks a row, the continuous columns are solved for again: within the model's own sides, or else the tolerated ones.
pub fn solution_near(p: &Polyhedron, x: &[f64], basis: Option<&Basis>, meter: &mut Meter) -> Option<Solution> {
    let problem = p.problem();
    let integers = problem.columns().iter().filter(|column| column.integer).count();
    let round = |x: &[f64]| Rounded::new(p.model(), p.in_model_units(x));
    let solution = |needs_tolerance, point: Rounded| Solution {
        objective: point.objective(),
        x: point.into_values(),
        needs_tolerance,
    };
    let judge = |point| Solution::at(point, p.tolerance());
    let point = round(x);
    if integers == 0 {
        return Some(solution(false, point));
    }
    meter.charge_entries(4 * p.rows().nonzeros());
    let rounded = judge(point);
    if integers == problem.columns().len() || rounded.as_ref().is_some_and(|it| !it.needs_tolerance) {
        return rounded;
    }
    let mut complete = |within: &Problem| with_integers_fixed(p, within, x, basis, meter);
    complete(problem).and_then(|x| judge(round(&x))).or(rounded).or_else(|| {
        let x = (p.tolerance().epsilon > 0.0).then(|| complete(&tolerated::widened(p)))??;
        // This point lies on the widened sides, give or take the LP solver's own tolerance.
        let (point, ample) = (round(&x), Tolerance { epsilon: 2.0 * p.tolerance().epsilon, ..p.tolerance() });
        point.worst_violation(ample).is_none().then(|| solution(true, point))
    })
}

/// The best point of `problem`, which has P's matrix, with the rounded integer values of `x`.
fn with_integers_fixed(
    p: &Polyhedron,
    problem: &Problem,
    x: &[f64],
    basis: Option<&Basis>,
    meter: &mut Meter,
) -> Option<Vec<f64>> {
    let fix = |col: Col, column: Column| match column.integer {
        true => Bounds::exactly(x[col.index()].round()),
        false => column.bounds,
    };
    let fixed = Arc::new(problem.with_bounds(fix, |_, sides| sides));
    meter.charge_entries(40_000 + 20 * p.rows().nonzeros());
    Some(
        Relaxation::new(&fixed, p.columns(), Vec::new(), basis, Tuning::Verdict, meter)
            .ok()?
            .solve(meter)
            .ok()?
            .ok()?
            .x
            .raw,
    )
}
