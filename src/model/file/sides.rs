//! A row's sides as files state them: a relation, a right-hand side and, in MPS, a range.

use crate::model::Bounds;

/// How a row or a column compares with the number on its right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The relation with its two operands swapped.
    pub fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

/// A row's sides in MPS's terms.
#[derive(Clone, Copy)]
pub struct Sides {
    pub relation: Relation,
    /// `None` stands for zero.
    pub rhs: Option<f64>,
    pub range: Option<f64>,
}

impl Sides {
    /// Sides whose [`Self::bounds`] are `bounds`, which must not cross. A reader computes the second side from the
    /// first and the range, and rounds; if no range then gives it exactly, it is a rounding error wider.
    pub fn new(bounds: Bounds) -> Self {
        let Bounds { lower, upper } = bounds;
        let from_lower = |range| Self { relation: Relation::AtLeast, rhs: Some(lower), range };
        let from_upper = |range| Self { relation: Relation::AtMost, rhs: Some(upper), range };
        if bounds.is_fixed() {
            return Self { relation: Relation::Equal, ..from_lower(None) };
        }
        // This covers a free row too, which as an N row every reader would drop.
        if lower.is_infinite() {
            return from_upper(None);
        }
        if upper.is_infinite() {
            return from_lower(None);
        }
        let width = upper - lower;
        let ranges = [width, width.next_up(), width.next_down()].map(Some);
        let mut candidates = ranges.into_iter().flat_map(|range| [from_lower(range), from_upper(range)]);
        let widened = if lower.abs() < upper.abs() { from_lower(ranges[1]) } else { from_upper(ranges[1]) };
        candidates.find(|sides| sides.bounds() == bounds).unwrap_or(widened)
    }

    /// The lower and the upper side.
    pub fn bounds(&self) -> Bounds {
        let rhs = self.rhs.unwrap_or(0.0);
        let width = self.range.map_or(f64::INFINITY, f64::abs);
        let away = |sign: f64| if width.is_finite() { rhs + sign * width } else { sign * width };
        match (self.relation, self.range) {
            (Relation::Equal, None) => Bounds::exactly(rhs),
            (Relation::AtMost, _) | (Relation::Equal, Some(..0.0)) => Bounds::new(away(-1.0), rhs),
            (Relation::AtLeast | Relation::Equal, _) => Bounds::new(rhs, away(1.0)),
        }
    }
}
