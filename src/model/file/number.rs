//! Numbers as text, in both directions without loss.

use std::fmt::{self, Display};

use super::message::{Fault, quoted, refuse};
use crate::model::INFINITE;

/// The value of `text`, which may be infinite but is not NaN.
pub fn parse(text: &str) -> Result<f64, Fault> {
    // Fortran programs write their exponents with a D.
    match text.parse::<f64>().or_else(|_| text.replacen(['d', 'D'], "e", 1).parse()) {
        Ok(value) if !value.is_nan() => Ok(value),
        _ if text.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) => {
            refuse!("{} is not a number: write a decimal point, and no comma", quoted(text))
        }
        _ => refuse!("{} is not a number", quoted(text)),
    }
}

/// The value of `text`, which must be finite for the hosts too.
pub fn parse_finite(text: &str) -> Result<f64, Fault> {
    let value = parse(text)?;
    if value.abs() >= INFINITE {
        refuse!("{} is too large: a coefficient must be below {INFINITE:e} in magnitude", quoted(text));
    }
    Ok(value)
}

/// Displays the fewest digits that read back as the same double, and infinity as every reader knows it.
pub struct Exact(pub f64);

impl Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            1e-4..1e15 => write!(f, "{}", self.0),
            f64::INFINITY => write!(f, "{:e}", 1e30_f64.copysign(self.0)),
            _ => write!(f, "{:e}", self.0),
        }
    }
}
