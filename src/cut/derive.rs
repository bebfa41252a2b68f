//! From row multipliers λ to a strengthened split cut, in ordinary floating point.
//!
//! 1. λ gives g·z = 0 with g = (λA, −λ).
//! 2. Measuring each z_k from a bound, t_k ≥ 0, gives Σ ḡ_k t_k = b̄. Let f = frac(b̄).
//! 3. For integer t_k take p_k = ⌊ḡ_k⌋ if frac(ḡ_k) ≤ f, else ⌈ḡ_k⌉; otherwise p_k = 0. Let ρ = ḡ − p.
//! 4. The disjunction is p·t ≤ ⌊b̄⌋ or p·t ≥ ⌊b̄⌋ + 1; the cut is Σ max((1 − f) ρ_k, −f ρ_k) t_k ≥ f (1 − f).
//! 5. Substituting back gives α, π and π0. The multiplier of t_k ≥ 0 is max(0, −ρ_k) on the down side and
//!    max(0, ρ_k) on the up side; the split's are 1 − f and f.
//! 6. Multiples of the equations make the cut shorter: see [`form`].
//!
//! Step 3 is the strengthening. Since λ is applied to whole rows, it also lifts the cut out of the subspace
//! (modification M4 of Balas and Saxena).
//!
//! The bounds of step 2 are those of the feasibility tolerance, which changes the cut's coefficients rather than its side. Equations
//! stay out of α. Their tolerance moves b̄ by up to Δ, so f moves by Δ towards the nearer integer. The cut then holds in
//! full on that side, and gives up 2Δ min(f, 1 − f) on the other. A change below [`MIN_CHANGE`] is left out.
//!
//! Nothing here is trusted: the result is a draft for `certify`.

use super::certify::{Draft, Multipliers};
use super::disjunction::{Disjunction, Limits};
use super::point::Point;
use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use super::{MIN_VIOLATION, NOISE, form, fractionality, nearest_integer};
use crate::model::{Accumulator, Bounds, Col, Matrix, Row, SparseVec};

/// With f nearer than this to 0 or 1, the errors in λ are no longer small beside the cut. A big M scales f, those errors
/// and the flows' ḡ_k down alike, and the limit with them, as far as the second value.
const MIN_FRACTION: f64 = 1e-5;
const MIN_SCALED_FRACTION: f64 = 1e-12;

/// A flow is a continuous term, or an integer one whose ḡ_k is below this.
const MAX_INTEGER_FLOW: f64 = 1e-3;

/// The most that a free column's g_k may differ from zero, or from an integer on an integer column.
const FREE_RESIDUAL: f64 = 1e-9;

/// Beyond this magnitude too few digits of ḡ_k are left for its fractional part.
const MAX_MAGNITUDE: f64 = 1e9;

/// The least share by which the tolerance may change a cut's coefficients; below it, `certify` shifts the cut instead.
/// A host would take 4499.999999 / 4500 for 1 in a cut of its own, and that error can grow into a wrong fixing.
const MIN_CHANGE: f64 = 1e-7;

/// What a separator proposes: multipliers, and the bounds to measure from.
#[derive(Clone, Debug, Default)]
pub struct Proposal {
    /// λ, with each row at most once.
    pub multipliers: SparseVec<Row>,
    /// The bounds to measure from, where they may differ from the nearer one.
    pub sides: Vec<(Var, Side)>,
    /// The π, over the interior columns, that λ was made for. It replaces step 3 on those columns
    /// and on the rows if that step would break the user's limits.
    pub split: SparseVec<Col>,
}

/// One summand ḡ_k t_k of step 2.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub var: Var,
    pub side: Side,
    /// The value that z_k is measured from; zero for a free column.
    origin: f64,
    pub g: f64,
    /// t_k at the point.
    pub t: f64,
    pub integer: bool,
    /// An equation or a fixed column: t_k is zero throughout P.
    fixed: bool,
    /// How far from zero such a t_k can be at a tolerated point.
    slack: f64,
}

impl Term {
    /// Measures g·z_k from `side`, or from the nearer bound. `None` for a free column that cannot be measured.
    #[inline]
    pub fn measure(p: &Polyhedron, point: &Point, var: Var, g: f64, side: Option<Side>) -> Option<Self> {
        let (bounds, value, integer) = (p.bounds(var), point.value(var), p.is_integer(var));
        if bounds == Bounds::FREE {
            let whole = if integer { nearest_integer(g) } else { 0.0 };
            let term =
                Self { var, side: Side::Lower, origin: 0.0, g: whole, t: value, integer, fixed: false, slack: 0.0 };
            return ((g - whole).abs() <= FREE_RESIDUAL).then_some(term);
        }
        let side = side.filter(|side| side.of(bounds).is_finite()).unwrap_or_else(|| Side::nearer(bounds, value));
        let (tolerated, sign, fixed) = (p.tolerated(var), side.sign(), bounds.is_fixed());
        let origin = side.of(if fixed { bounds } else { tolerated });
        let slack = if fixed { (tolerated.upper - origin).max(origin - tolerated.lower) } else { 0.0 };
        let integer = integer && !fixed && origin == nearest_integer(origin);
        Some(Self { var, side, origin, g: sign * g, t: sign * (value - origin), integer, fixed, slack })
    }

    /// t_k at the model's own bound, which the tolerance has moved to `origin`.
    fn widening(&self, p: &Polyhedron) -> f64 {
        let bound = self.side.of(p.bounds(self.var));
        if bound.is_finite() { self.side.sign() * (bound - self.origin) } else { 0.0 }
    }

    /// p_k of step 3 for the coefficient `g`.
    #[inline]
    fn rounded(&self, g: f64, f: f64) -> f64 {
        if self.integer { nearest_integer(g - f + 0.5) } else { 0.0 }
    }

    /// The cut's coefficient of t_k, for ρ_k = `rho`.
    #[inline]
    fn gamma(&self, rho: f64, f: f64) -> f64 {
        if self.fixed { 0.0 } else { ((1.0 - f) * rho).max(-f * rho) }
    }
}

/// The violation at the point of the cut from `scale` times these terms, and the sum of its squared
/// coefficients in t; `None` unless it is violated. Terms with t = 0 do not change the violation.
pub fn violation(terms: &[Term], scale: f64) -> Option<(f64, f64)> {
    let RightHandSide { f, beta, .. } = RightHandSide::of(terms, scale)?;
    let (mut violation, mut squares) = (beta, 0.0);
    for term in terms {
        let g = scale * term.g;
        let gamma = term.gamma(g - term.rounded(g, f), f);
        violation -= gamma * term.t;
        squares += gamma * gamma;
    }
    is_enough(violation, f).then_some((violation, squares))
}

/// No violation exceeds f (1 − f), and a big M makes f tiny. So η holds at f = ½, and shrinks with that limit.
fn is_enough(violation: f64, f: f64) -> bool {
    violation >= MIN_VIOLATION * 4.0 * f * (1.0 - f)
}

/// What steps 3 to 5 need of b̄.
struct RightHandSide {
    floor: f64,
    f: f64,
    /// The side of the cut in t.
    beta: f64,
}

impl RightHandSide {
    /// The equation of step 2 holds at every point, so b̄ is its left side at ours; unlike a sum over the bounds, that does
    /// not cancel when the bounds are large. `None` if b̄ may be an integer.
    fn of(terms: &[Term], scale: f64) -> Option<Self> {
        let sums = |(b, delta), term: &Term| (b + term.g * term.t, delta + term.g.abs() * term.slack);
        let (b, delta) = terms.iter().fold((0.0, 0.0), sums);
        let (b, delta) = (scale * b, scale.abs() * delta);
        let margin = fractionality(b) - delta;
        let scaled_limit = || {
            let sizes = terms.iter().filter(|term| !term.fixed).map(|term| (term.integer, (scale * term.g).abs()));
            let flows = sizes.filter(|&(integer, g)| !integer || (NOISE..MAX_INTEGER_FLOW).contains(&g));
            let size = flows.map(|(_, g)| g).reduce(f64::max).map_or(1.0, |size| size.min(1.0));
            (MIN_FRACTION * size).max(MIN_SCALED_FRACTION)
        };
        (b.abs() < MAX_MAGNITUDE && (margin >= MIN_FRACTION || margin >= scaled_limit())).then(|| {
            let (floor, fraction) = (b.floor(), b - b.floor());
            let f = if fraction <= 0.5 { fraction - delta } else { fraction + delta };
            Self { floor, f, beta: f * (1.0 - f) - 2.0 * delta * margin }
        })
    }

    /// With the f of the model's own bounds, if the tolerance hardly moves it.
    fn without_tiny_change(self, p: &Polyhedron, terms: &[Term]) -> Self {
        let exact = terms.iter().map(|term| term.g * (term.t - term.widening(p))).sum::<f64>() - self.floor;
        let is_tiny = (self.f - exact).abs() < MIN_CHANGE * self.f * (1.0 - self.f);
        if is_tiny { Self { f: exact, ..self } } else { self }
    }
}

/// The workspace of `derive`; it allocates only while it grows.
#[derive(Debug)]
pub struct Deriver<'a> {
    p: &'a Polyhedron,
    limits: Limits,
    g: Accumulator<Col, f64>,
    col_sides: Accumulator<Col, Option<Side>>,
    row_sides: Accumulator<Row, Option<Side>>,
    terms: Vec<Term>,
    alpha: Accumulator<Col, f64>,
    pi: Accumulator<Col, f64>,
    draft: Draft,
    /// Entries read since the caller last took the count.
    pub entries: usize,
}

impl<'a> Deriver<'a> {
    pub fn new(p: &'a Polyhedron, limits: Limits) -> Self {
        Self {
            p,
            limits,
            g: p.column_accumulator(),
            col_sides: p.column_accumulator(),
            row_sides: p.row_accumulator(),
            terms: Vec::new(),
            alpha: p.column_accumulator(),
            pi: p.column_accumulator(),
            draft: Draft::default(),
            entries: 0,
        }
    }

    /// The cut's violation and π over the interior columns alone, which is far cheaper than `derive`.
    /// It assumes that every other column is measured from the bound that it is at.
    pub fn screen(&mut self, point: &Point, proposal: &Proposal) -> Option<(f64, SparseVec<Col>)> {
        self.measure(point, proposal, point.interior_rows())?;
        let (violation, _) = violation(&self.terms, 1.0)?;
        let f = RightHandSide::of(&self.terms, 1.0)?.f;
        self.pi.clear();
        for term in &self.terms {
            match (term.var, term.side.sign() * term.rounded(term.g, f)) {
                (_, 0.0) => {}
                (Var::Col(col), p) => *self.pi.at(col) += p,
                (Var::Row(row), p) => self.pi.add(p, &point.interior_rows()[row]),
            }
        }
        self.pi.sort();
        Some((violation, self.pi.nonzeros().collect()))
    }

    /// The draft of the cut, if its disjunction is within the limits, and the point violates it or need not.
    pub fn derive(&mut self, point: &Point, proposal: &Proposal, must_cut_off: bool) -> Option<&Draft> {
        self.measure(point, proposal, self.p.rows())?;
        let within_limits = |this: &Self| this.limits.admit(this.draft.disjunction.interior(point));
        self.substitute(point, None, must_cut_off)?;
        if !within_limits(self) && !proposal.split.is_empty() {
            self.substitute(point, Some(&proposal.split), must_cut_off)?;
        }
        within_limits(self).then(|| {
            self.shorten();
            &self.draft
        })
    }

    /// Step 6.
    fn shorten(&mut self) {
        self.g.clear();
        for term in self.terms.iter().filter(|term| term.fixed) {
            let Var::Row(row) = term.var else { continue };
            if !form::is_exact(&self.p.rows()[row]) {
                return;
            }
            self.g.add(term.side.sign() * term.g, &self.p.rows()[row]);
            self.entries += 3 * self.p.rows()[row].len();
        }
        form::shorten(self.p, &mut self.draft, &mut self.alpha, &self.g);
    }

    /// Steps 1 and 2, over the entries of A that `matrix` holds.
    fn measure(&mut self, point: &Point, proposal: &Proposal, matrix: &Matrix<Row, Col>) -> Option<()> {
        self.g.clear();
        self.col_sides.clear();
        self.row_sides.clear();
        self.terms.clear();
        for &(var, side) in &proposal.sides {
            *match var {
                Var::Col(col) => self.col_sides.at(col),
                Var::Row(row) => self.row_sides.at(row),
            } = Some(side);
        }
        for &(row, lambda) in &proposal.multipliers {
            let largest = || self.p.rows()[row].iter().fold(1.0, |largest: f64, &(_, a)| largest.max(a.abs()));
            let is_noise = lambda.abs() < NOISE && lambda.abs() * largest() < NOISE;
            if !is_noise && self.p.bounds(Var::Row(row)) != Bounds::FREE {
                self.g.add(lambda, &matrix[row]);
                self.terms.push(Term::measure(self.p, point, Var::Row(row), -lambda, self.row_sides.get(row))?);
                self.entries += matrix[row].len();
            }
        }
        for (col, g) in self.g.nonzeros() {
            self.terms.push(Term::measure(self.p, point, Var::Col(col), g, self.col_sides.get(col))?);
        }
        self.entries += 4 * self.terms.len() + proposal.sides.len();
        self.terms.iter().all(|term| term.g.abs() < MAX_MAGNITUDE).then_some(())
    }

    /// Steps 3 to 5. `split` is the π to keep on the interior columns, if any.
    fn substitute(&mut self, point: &Point, split: Option<&[(Col, f64)]>, must_cut_off: bool) -> Option<()> {
        let RightHandSide { floor, f, beta } =
            RightHandSide::of(&self.terms, 1.0)?.without_tiny_change(self.p, &self.terms);
        let Draft { alpha, disjunction: Disjunction { pi, pi0 }, down, up } = &mut self.draft;
        let reset = |side: &mut Multipliers, split| {
            side.split = split;
            side.rows.clear();
        };
        reset(down, 1.0 - f);
        reset(up, f);
        self.alpha.clear();
        self.pi.clear();
        *pi0 = floor;

        let mut violation = beta;
        for term in &self.terms {
            let sign = term.side.sign();
            let p = match (split, term.var) {
                (Some(_), Var::Row(_)) => 0.0,
                (Some(split), Var::Col(col)) if point.is_interior(col) => {
                    split.binary_search_by_key(&col, |entry| entry.0).map_or(0.0, |at| sign * split[at].1)
                }
                _ => term.rounded(term.g, f),
            };
            let rho = term.g - p;
            let gamma = term.gamma(rho, f);
            violation -= gamma * term.t;
            *pi0 += p * sign * term.origin;

            let unit;
            let entries = match term.var {
                Var::Col(col) => {
                    unit = [(col, 1.0)];
                    &unit[..]
                }
                Var::Row(row) => {
                    let (u, v) = if term.fixed { (-(1.0 - f) * rho, f * rho) } else { ((-rho).max(0.0), rho.max(0.0)) };
                    down.rows.extend((u != 0.0).then_some((row, sign * u)));
                    up.rows.extend((v != 0.0).then_some((row, sign * v)));
                    &self.p.rows()[row]
                }
            };
            for (sum, factor) in [(&mut self.alpha, gamma), (&mut self.pi, p)] {
                if factor != 0.0 {
                    sum.add(sign * factor, entries);
                    self.entries += 2 * entries.len();
                }
            }
        }
        (!must_cut_off || is_enough(violation, f)).then(|| {
            for (sum, vector) in [(&mut self.alpha, alpha), (&mut self.pi, pi)] {
                sum.sort();
                vector.clear();
                vector.extend(sum.nonzeros());
            }
        })
    }
}

#[cfg(test)]
mod tests;
