//! The proof of a cut, with every rounding error accounted for.
//!
//! For each side of the disjunction, with row multipliers y and split multiplier s ≥ 0, let
//! d = α − yA ± sπ. Then on that side
//!
//! ```text
//! αx ≥ Σ y_i side_i ∓ s (π0 or π0 + 1) + Σ min(d_j l_j, d_j u_j),
//! ```
//!
//! with sides and bounds that are widened by the feasibility tolerance. β is the smaller of the two bounds, rounded down.
//! α is first made into what a host will store.
//! Where a residual d_j needs a bound that its column lacks, in this order: α_j moves until the residual has
//! the safe sign; a bound that the rows imply stands in; or, at rounding level only, the assumed bound does.

use std::sync::Arc;

use super::ball::Ball;
use super::disjunction::Disjunction;
use super::point::Point;
use super::polyhedron::{Polyhedron, Var};
use super::side::Side;
use super::{MIN_VIOLATION, nearest_integer};
#[cfg(test)]
use crate::hunt::probe::{self, Fault};
use crate::model::{Accumulator, Bounds, Col, Row, SparseVec};

/// The least coefficient of a cut whose largest is 1, in units of what hosts drop.
const LEAST_COEFFICIENT: f64 = 10.0;

/// The largest residual, as a share of the cut's largest coefficient, that may rest on the assumed bound. Even far
/// outside the box its effect stays below a host's tolerance.
const ROUNDING_LEVEL: f64 = 1e-11;

/// α_j moves by no more than this; a larger residual is part of the cut, not an error.
const LARGEST_MOVE: f64 = 1e-7;

/// What one column may take off β before α_j moves instead: little if α_j is there anyway, more if
/// moving it would make the cut denser.
const TOLERATED_LOSS: f64 = 1e-10;
const TOLERATED_LOSS_AT_ZERO: f64 = 1e-7;

/// Integers up to this magnitude, and their successors, are exact doubles.
const LARGEST_INTEGER: f64 = 1e15;

/// A β beyond this means nothing to a host, which holds 16 digits and allows 1e-6.
const LARGEST_BETA: f64 = 1e12;

/// The multipliers that prove a cut on one side of its disjunction.
#[derive(Clone, Debug, Default)]
pub struct Multipliers {
    /// s, the multiplier of the split's inequality.
    pub split: f64,
    /// y. A positive entry uses the row's lower side, a negative one its upper side.
    pub rows: SparseVec<Row>,
}

/// A claim that αx is bounded below on both sides of a disjunction. Nothing in it is trusted.
#[derive(Debug, Default)]
pub struct Draft {
    pub alpha: SparseVec<Col>,
    pub disjunction: Disjunction,
    pub down: Multipliers,
    pub up: Multipliers,
}

/// A split cut αx ≥ β with its proof. Nothing but the certifier can make one.
#[derive(Debug)]
#[cfg_attr(test, derive(Clone))]
pub struct Cut {
    alpha: Arc<[(Col, f64)]>,
    beta: f64,
    disjunction: Disjunction,
    sides: [Multipliers; 2],
    assumes_bound: bool,
}

impl Cut {
    /// The non-zeros of α, by increasing column.
    pub fn alpha(&self) -> &[(Col, f64)] {
        &self.alpha
    }

    /// β.
    pub fn beta(&self) -> f64 {
        self.beta
    }

    /// The disjunction on both sides of which the cut holds.
    pub fn disjunction(&self) -> &Disjunction {
        &self.disjunction
    }

    /// Whether the proof rests on the option `assumed_bound`.
    pub fn assumes_bound(&self) -> bool {
        self.assumes_bound
    }

    /// By how much the point violates the cut, if by enough to count, and the entries read for that.
    pub(crate) fn violation(&self, point: &Point) -> (Option<f64>, usize) {
        let (activity, entries) = point.dot(&self.alpha);
        let violation = self.beta - activity;
        // Past 1e4 the noise in an LP's solution outgrows an absolute tolerance.
        ((violation >= MIN_VIOLATION * (1e-4 * self.beta.abs()).max(1.0)).then_some(violation), entries)
    }

    pub(crate) fn shared_alpha(&self) -> Arc<[(Col, f64)]> {
        Arc::clone(&self.alpha)
    }

    /// The multipliers of the down and the up side.
    pub(crate) fn sides(&self) -> &[Multipliers; 2] {
        &self.sides
    }

    /// The entries that the cut and its proof hold.
    pub(crate) fn size(&self) -> usize {
        self.alpha.len() + self.disjunction.pi.len() + self.sides.iter().map(|side| side.rows.len()).sum::<usize>()
    }
}

/// A column's α_j, and for each side the part of it that the rows and the split supply, (yA ∓ sπ)_j.
#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    alpha: f64,
    supplied: [Ball; 2],
}

/// The workspace of `certify`; it allocates only the cuts that it returns.
#[derive(Debug)]
pub struct Certifier<'a> {
    p: &'a Polyhedron,
    assumed_bound: f64,
    host_epsilon: f64,
    /// The most that a cut's coefficients may differ by, as a factor and in the model's units.
    max_range: f64,
    slots: Accumulator<Col, Slot>,
    alpha: SparseVec<Col>,
    /// Entries read since the caller last took the count.
    pub entries: usize,
}

impl<'a> Certifier<'a> {
    /// `assumed_bound` may be infinite. The host drops or rounds what lies within `host_epsilon` of an integer.
    pub fn new(p: &'a Polyhedron, assumed_bound: f64, host_epsilon: f64) -> Self {
        let slots = p.column_accumulator();
        Self { p, assumed_bound, host_epsilon, max_range: f64::INFINITY, slots, alpha: Vec::new(), entries: 0 }
    }

    /// Makes a coefficient zero or larger, if in the model's units it is smaller than the largest by more than this factor.
    pub fn within_range(self, max_range: f64) -> Self {
        Self { max_range, ..self }
    }

    /// The cut that the draft proves, scaled to a largest coefficient of 1.
    pub fn certify(&mut self, draft: &Draft) -> Option<Cut> {
        let largest = magnitude(&draft.alpha);
        self.prove(draft, if largest > ROUNDING_LEVEL { largest } else { 1.0 }, 1.0)
    }

    /// The cut that the draft proves, in the draft's own scale. Its terms α_j x_j are of about this `size`.
    pub fn certify_as_is(&mut self, draft: &Draft, size: f64) -> Option<Cut> {
        self.prove(draft, 1.0, size)
    }

    fn prove(&mut self, draft: &Draft, divisor: f64, size: f64) -> Option<Cut> {
        if !self.is_split(&draft.disjunction) {
            return None;
        }
        let sides = [&draft.down, &draft.up].map(|side| Multipliers {
            split: side.split / divisor,
            rows: side.rows.iter().map(|&(row, y)| (row, y / divisor)).collect(),
        });
        self.slots.clear();
        draft.alpha.iter().for_each(|&(col, a)| self.slots.at(col).alpha = a / divisor);
        let mut bounds = [self.combine(0, &sides[0], draft)?, self.combine(1, &sides[1], draft)?];

        self.slots.sort();
        self.entries += 8 * self.slots.iter().len();
        self.alpha.clear();
        let mut largest_assumed = 0.0;
        let in_model_units = draft.alpha.iter().map(|&(col, a)| a.abs() / self.p.column_unit(col));
        let least_in_range = in_model_units.fold(0.0, f64::max) / divisor / self.max_range;
        for (col, slot) in self.slots.iter() {
            let least = (LEAST_COEFFICIENT * self.host_epsilon).max(least_in_range * self.p.column_unit(col));
            let alpha = self.settle(col, &slot, size, least);
            for (bound, supplied) in bounds.iter_mut().zip(slot.supplied) {
                let mut residual = -supplied;
                residual.add(alpha);
                #[cfg(test)]
                if probe::injects(Fault::IgnoredResiduals) && residual.lower().abs() < LARGEST_MOVE {
                    continue;
                }
                let range = self.range(col, residual, &mut largest_assumed)?;
                bound.add_least_product(residual, range.lower, range.upper);
            }
            self.alpha.extend((alpha != 0.0).then_some((col, alpha)));
        }
        // Cleaning can leave α tiny or empty, and beside that no residual is a mere rounding error.
        if !bounds.iter().all(|bound| bound.is_finite()) || largest_assumed > ROUNDING_LEVEL * magnitude(&self.alpha) {
            return None;
        }
        let beta = bounds[0].lower().min(bounds[1].lower()) + 0.0;
        #[cfg(test)]
        let beta = if probe::injects(Fault::RoundingInward) { bounds[0].upper().min(bounds[1].upper()) } else { beta };
        if beta.abs() > LARGEST_BETA * size {
            return None;
        }
        let (alpha, disjunction) = (self.alpha[..].into(), draft.disjunction.clone());
        let cut = Cut { alpha, beta, disjunction, sides, assumes_bound: largest_assumed > 0.0 };
        #[cfg(test)]
        probe::record(self.p, &cut, self.assumed_bound);
        Some(cut)
    }

    /// The cuts that round the fractional bounds of integer columns inward.
    pub fn round_bounds(&mut self) -> Vec<Cut> {
        let p = self.p;
        let is_rounded = |&(col, side): &(Col, Side)| {
            side.sign() * side.of(p.bounds(Var::Col(col))) > side.sign() * side.of(p.problem().columns()[col].bounds)
        };
        let bounds = p.problem().columns().indices().flat_map(|col| [(col, Side::Lower), (col, Side::Upper)]);
        bounds.filter(is_rounded).filter_map(|(col, side)| self.round_bound(col, side)).collect()
    }

    fn round_bound(&mut self, col: Col, side: Side) -> Option<Cut> {
        let alpha = vec![(col, side.sign())];
        let disjunction =
            Disjunction { pi: alpha.clone(), pi0: side.sign() * side.of(self.p.bounds(Var::Col(col))) - 1.0 };
        let up = Multipliers { split: 1.0, rows: Vec::new() };
        self.certify(&Draft { alpha, disjunction, down: Multipliers::default(), up })
    }

    fn is_split(&self, Disjunction { pi, pi0 }: &Disjunction) -> bool {
        let is_integer = |value: f64| value.abs() <= LARGEST_INTEGER && value == nearest_integer(value);
        is_integer(*pi0) && pi.iter().all(|&(col, value)| is_integer(value) && self.p.is_integer(Var::Col(col)))
    }

    /// Adds up the rows and the split of the down (0) or up (1) side, and returns their right-hand side.
    fn combine(&mut self, index: usize, side: &Multipliers, draft: &Draft) -> Option<Ball> {
        let Disjunction { pi, pi0 } = &draft.disjunction;
        let (s, split_side) = if index == 0 { (-side.split, *pi0) } else { (side.split, pi0 + 1.0) };
        let rows = side
            .rows
            .iter()
            .map(|&(row, y)| (y, &self.p.rows()[row], Side::of_multiplier(y).of(self.p.tolerated(Var::Row(row)))));
        let mut bound = Ball::default();
        for (multiplier, entries, right_hand_side) in rows.chain([(s, &pi[..], split_side)]) {
            bound.add_product(multiplier, right_hand_side);
            entries.iter().for_each(|&(col, a)| self.slots.at(col).supplied[index].add_product(multiplier, a));
            self.entries += 2 * entries.len();
        }
        (side.split >= 0.0).then_some(bound)
    }

    /// The final α_j: one that the host stores unchanged, and moved to the safe side where that pays.
    /// It is zero, or has the magnitude `least` or more.
    fn settle(&self, col: Col, slot: &Slot, size: f64, least: f64) -> f64 {
        let alpha = self.as_stored(slot.alpha, least);
        let own = self.p.bounds(Var::Col(col));
        if own == Bounds::FREE {
            return alpha;
        }
        // Seen from the column's smaller bound, a residual of the wrong sign reaches for the other one.
        let sign = if own.lower.abs() <= own.upper.abs() { 1.0 } else { -1.0 };
        let [down, up] = slot.supplied.map(|ball| if sign > 0.0 { ball.upper() } else { -ball.lower() });
        let needed = down.max(up);
        let shortfall = needed - sign * alpha;
        if !(shortfall > 0.0 && shortfall <= least.max(LARGEST_MOVE * size.max(1.0))) {
            return alpha;
        }
        let is_tolerated = if alpha == 0.0 {
            let proved = self.p.proved_bounds(col);
            let width = proved.upper - proved.lower;
            let width =
                if width.is_infinite() && shortfall < ROUNDING_LEVEL / 2.0 { self.assumed_bound } else { width };
            shortfall * width <= TOLERATED_LOSS_AT_ZERO * size
        } else {
            shortfall * (own.upper - own.lower) <= TOLERATED_LOSS * size
        };
        if is_tolerated { alpha } else { sign * self.stored_at_least(needed, least) }
    }

    /// The nearest value that a host keeps as it is.
    fn as_stored(&self, value: f64, least: f64) -> f64 {
        let whole = nearest_integer(value);
        match value {
            _ if value.abs() < least => 0.0,
            _ if (value - whole).abs() < 2.0 * self.host_epsilon => whole,
            _ => value,
        }
    }

    /// The least value from `value` up that a host keeps as it is.
    fn stored_at_least(&self, value: f64, least: f64) -> f64 {
        match self.as_stored(value, least) {
            stored if stored >= value => stored,
            0.0 => least,
            stored => stored + 2.0 * self.host_epsilon,
        }
    }

    /// The bounds that take up a column's residual, or `None` after an overflow. Notes a residual that needs the box.
    fn range(&self, col: Col, residual: Ball, largest_assumed: &mut f64) -> Option<Bounds> {
        let range = self.p.proved_bounds(col);
        let (low, high) = (residual.lower(), residual.upper());
        if !((high > 0.0 && range.lower.is_infinite()) || (low < 0.0 && range.upper.is_infinite())) {
            return residual.is_finite().then_some(range);
        }
        // Doubled, so that the rounding of the test against `ROUNDING_LEVEL` cannot matter.
        *largest_assumed = largest_assumed.max(2.0 * low.abs().max(high.abs()));
        Some(boxed(range, self.assumed_bound))
    }
}

fn magnitude(vector: &[(Col, f64)]) -> f64 {
    vector.iter().fold(0.0, |largest, &(_, a)| largest.max(a.abs()))
}

/// `bounds` with ±`assumed_bound` in place of the infinite ones.
pub(super) fn boxed(bounds: Bounds, assumed_bound: f64) -> Bounds {
    let finite = |bound: f64| if bound.is_finite() { bound } else { assumed_bound.copysign(bound) };
    Bounds::new(finite(bounds.lower), finite(bounds.upper))
}

#[cfg(test)]
mod tests;
