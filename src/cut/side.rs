//! The two sides of a column or row.

use crate::model::Bounds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The sign in t = ±(z − bound) ≥ 0.
    pub fn sign(self) -> f64 {
        match self {
            Self::Lower => 1.0,
            Self::Upper => -1.0,
        }
    }

    /// The side that a multiplier of this sign uses.
    pub fn of_multiplier(multiplier: f64) -> Self {
        if multiplier > 0.0 { Self::Lower } else { Self::Upper }
    }

    pub fn opposite(self) -> Self {
        Self::of_multiplier(-self.sign())
    }

    /// The bound nearer to `value`, which is finite if either is.
    #[inline]
    pub fn nearer(bounds: Bounds, value: f64) -> Self {
        if value - bounds.lower <= bounds.upper - value { Self::Lower } else { Self::Upper }
    }

    #[inline]
    pub fn of(self, bounds: Bounds) -> f64 {
        match self {
            Self::Lower => bounds.lower,
            Self::Upper => bounds.upper,
        }
    }

    pub fn set(self, bounds: &mut Bounds, value: f64) {
        match self {
            Self::Lower => bounds.lower = value,
            Self::Upper => bounds.upper = value,
        }
    }
}
