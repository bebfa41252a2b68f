//! Numbers and names as VIPR's files hold them.

use std::fmt;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::model::Col;
use crate::proof::sum::Sum;

/// An odd integer, or zero, times a power of two. It is written as a fraction in lowest terms, which checkers rely on.
#[derive(Clone, Debug)]
pub struct Exact(IBig, i32);

impl Exact {
    pub fn of(sum: &Sum) -> Self {
        let (integer, exponent) = sum.exact();
        integer.trailing_zeros().map_or(Self(IBig::ZERO, 0), |zeros| Self(integer >> zeros, exponent + zeros as i32))
    }

    pub fn product(a: f64, b: f64) -> Self {
        let mut sum = Sum::default();
        sum.add(a, b);
        Self::of(&sum)
    }

    pub fn is_positive(&self) -> bool {
        self.0 > IBig::ZERO
    }

    pub fn negated(self) -> Self {
        Self(-self.0, self.1)
    }

    /// The text of 1 over its magnitude.
    pub fn reciprocal(self) -> String {
        let (odd, power) = (self.0.abs(), IBig::ONE << self.1.unsigned_abs() as usize);
        let (numerator, denominator) = if self.1 < 0 { (power, odd) } else { (IBig::ONE, odd * power) };
        if denominator == IBig::ONE { numerator.to_string() } else { format!("{numerator}/{denominator}") }
    }
}

impl From<f64> for Exact {
    fn from(value: f64) -> Self {
        Self::product(value, 1.0)
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match usize::try_from(self.1) {
            Ok(shift) => write!(f, "{}", &self.0 << shift),
            Err(_) => write!(f, "{}/{}", self.0, IBig::ONE << self.1.unsigned_abs() as usize),
        }
    }
}

/// The count of the entries, then each with its index.
pub fn vector(entries: impl IntoIterator<Item = (usize, impl fmt::Display)>) -> String {
    let entries: Vec<String> = entries.into_iter().map(|(index, value)| format!(" {index} {value}")).collect();
    format!("{}{}", entries.len(), entries.concat())
}

pub fn coefficients(entries: &[(Col, f64)]) -> String {
    vector(entries.iter().filter(|entry| entry.1 != 0.0).map(|&(col, a)| (col.index(), Exact::from(a))))
}

/// One word of ASCII that opens no comment. No two names give the same, and none has the colon of the names that we add.
pub fn word(name: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_graphic() && !b"%{}:#".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("#{byte:02X}"),
    };
    if name.is_empty() { "#".into() } else { name.bytes().map(escape).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_exact_and_in_lowest_terms() {
        let texts = [0.0, -0.0, 12.0, -0.75, 0.1].map(|value| Exact::from(value).to_string());
        assert_eq!(texts, ["0", "0", "12", "-3/4", "3602879701896397/36028797018963968"]);
        assert_eq!([12.0, -0.75, 0.5, 1.0].map(|value| Exact::from(value).reciprocal()), ["1/12", "4/3", "2", "1"]);
    }

    #[test]
    fn a_name_becomes_one_word() {
        assert_eq!(["x[1,2]", "% a:é", "#20", ""].map(word), ["x[1,2]", "#25#20a#3A#C3#A9", "#2320", "#"]);
    }
}
