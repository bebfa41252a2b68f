//! Where each bound that a proof uses comes from. In VIPR a bound is a constraint like any other, and must be cited.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::model::{Col, Row};
use crate::proof::certificate::{ImpliedBound, Side};
use crate::proof::relaxation::{Relaxation, bound_on, least_at};
use crate::proof::verdict::Fault;

/// They sort in an order in which each rests only on earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Source {
    /// The model's.
    Given(Col, Side),
    /// The box's.
    Assumed(Col, Side),
    /// The model's, rounded on an integer column.
    Rounded(Col, Side),
    /// The implied bound at this place of [`Sources::implied`].
    Implied(usize),
}

/// An implied bound that is tighter than the one before it.
#[derive(Clone, Copy)]
pub struct Implied {
    pub col: Col,
    pub side: Side,
    pub value: f64,
    pub row: Row,
    /// The column's coefficient in the row.
    pub a: f64,
}

impl Implied {
    /// The row's multiplier.
    pub fn y(self) -> f64 {
        if least_at(self.a > 0.0) == self.side { 1.0 } else { -1.0 }
    }
}

pub struct Sources<'a> {
    relaxation: &'a Relaxation<'a>,
    pub implied: Vec<Implied>,
    /// The places of each bound's improvements, in increasing order.
    improvements: FxHashMap<(Col, Side), Vec<usize>>,
}

impl<'a> Sources<'a> {
    /// `relaxation` has no implied bounds yet.
    pub fn new(relaxation: &'a Relaxation, claims: &[ImpliedBound]) -> Result<Self, Fault> {
        let mut sources = Self { relaxation, implied: Vec::new(), improvements: FxHashMap::default() };
        for &ImpliedBound { ref column, side, value, ref row } in claims {
            let (col, row) = (relaxation.columns.find(column)?, relaxation.rows.find(row)?);
            let places = sources.improvements.entry((col, side)).or_default();
            let last = places.last().map_or(bound_on(relaxation.bounds[col], side), |&at| sources.implied[at].value);
            if side == Side::Lower && value > last || side == Side::Upper && value < last {
                places.push(sources.implied.len());
                sources.implied.push(Implied { col, side, value, row, a: relaxation.coefficient(row, col) });
            }
        }
        Ok(sources)
    }

    /// The bound that the verifier uses for a cut or the objective.
    pub fn last(&self, col: Col, side: Side) -> Source {
        self.before(usize::MAX, col, side)
    }

    fn before(&self, place: usize, col: Col, side: Side) -> Source {
        let column = self.relaxation.model.problem.columns()[col];
        let places = self.improvements.get(&(col, side)).into_iter().flatten();
        match (places.rev().find(|&&earlier| earlier < place), bound_on(column.bounds, side)) {
            (Some(&earlier), _) => Source::Implied(earlier),
            (None, bound) if bound.is_infinite() => Source::Assumed(col, side),
            (None, bound) if column.integer && bound.fract() != 0.0 => Source::Rounded(col, side),
            (None, _) => Source::Given(col, side),
        }
    }

    /// The bounds that cancel the other columns of an implied bound's row, with their multipliers.
    pub fn premises(&self, place: usize) -> impl Iterator<Item = (Source, f64)> {
        let implied = self.implied[place];
        let others =
            self.relaxation.model.problem.matrix()[implied.row].iter().filter(move |each| each.0 != implied.col);
        let multipliers = others.map(move |&(col, a)| (col, -implied.y() * a)).filter(|each| each.1 != 0.0);
        multipliers.map(move |(col, multiplier)| (self.before(place, col, least_at(multiplier > 0.0)), multiplier))
    }

    /// Adds the bounds that the `used` ones rest on.
    pub fn complete(&self, used: &mut BTreeSet<Source>) {
        for place in (0..self.implied.len()).rev() {
            if used.contains(&Source::Implied(place)) {
                used.extend(self.premises(place).map(|(source, _)| source));
            }
        }
    }
}
