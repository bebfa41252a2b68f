//! One line of the BOUNDS section of an MPS file.

use crate::model::file::draft::{Draft, keyword};
use crate::model::file::message::{Fault, quoted, refuse};
use crate::model::file::number::parse;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Lower,
    Upper,
    Fixed,
    IntegerLower,
    IntegerUpper,
    NoLower,
    NoUpper,
    Free,
    Binary,
}

const KINDS: &[(&str, Kind)] = &[
    ("LO", Kind::Lower),
    ("UP", Kind::Upper),
    ("FX", Kind::Fixed),
    ("LI", Kind::IntegerLower),
    ("UI", Kind::IntegerUpper),
    ("MI", Kind::NoLower),
    ("PL", Kind::NoUpper),
    ("FR", Kind::Free),
    ("BV", Kind::Binary),
];

/// What a line says about a column.
pub struct Bound<'a> {
    /// The name of the vector of bounds, which a line may leave out.
    pub vector: Option<&'a str>,
    kind: Kind,
    name: &'a str,
    value: f64,
}

impl<'a> Bound<'a> {
    pub fn new(fields: &[&'a str], draft: &Draft) -> Result<Self, Fault> {
        let [code, rest @ ..] = fields else { refuse!("expected a bound") };
        if code.eq_ignore_ascii_case("SC") || code.eq_ignore_ascii_case("SI") {
            return Err(Fault::unsupported("semi-continuous and semi-integer columns"));
        }
        let Some(kind) = keyword(KINDS, code) else { refuse!("unknown bound type {}", quoted(code)) };
        let needs_value = !matches!(kind, Kind::NoLower | Kind::NoUpper | Kind::Free | Kind::Binary);
        let is_column = |name: &str| draft.columns.contains_key(name);
        let (vector, name, value) = match *rest {
            [vector, name, value] => (Some(vector), name, parse(value)?),
            [name, value] if is_column(name) && (needs_value || !is_column(value)) => (None, name, parse(value)?),
            [vector, name] if !needs_value => (Some(vector), name, 0.0),
            [name, value] if !is_column(value) && parse(value).is_ok() => (None, name, parse(value)?),
            [name] if !needs_value => (None, name, 0.0),
            _ => refuse!("expected a bound's type, a vector's name, a column and a number"),
        };
        Ok(Self { vector, kind, name, value })
    }

    pub fn apply(&self, draft: &mut Draft<'a>, line: usize) {
        let col = draft.declared_column(self.name, line);
        let (lower, upper) = match self.kind {
            Kind::Lower | Kind::IntegerLower => (Some(self.value), None),
            Kind::Upper | Kind::IntegerUpper => (None, Some(self.value)),
            Kind::Fixed => (Some(self.value), Some(self.value)),
            Kind::NoLower => (Some(f64::NEG_INFINITY), None),
            Kind::NoUpper => (None, Some(f64::INFINITY)),
            Kind::Free => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            Kind::Binary => (None, None),
        };
        draft.bound(col, lower, upper, line);
        match self.kind {
            Kind::Binary => draft.make_binary(col),
            Kind::IntegerLower | Kind::IntegerUpper => draft.columns[col.index()].integer = true,
            _ => {}
        }
    }
}
