//! The way of a run into the [`Units`] of its problem, and of its cuts out again.
//!
//! To the model, a whole run on the scaled problem is one more finder: each of its cuts is a draft, which `certify` proves
//! again on the model's own numbers. So a poor choice of units costs strength, never validity.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pool::WarmStart;
use super::precedents::Precedents;
use super::setting::Setting;
use crate::cut::{Certifier, Cut, Draft, Multipliers, Polyhedron};
use crate::find::Precedent;
use crate::lp::ExtraRow;
use crate::model::{Bounds, Col, Hazard, LARGEST_SAFE, PerCol, Problem, Row, Units, power_of_two};
use crate::options::Options;

pub struct Scaled<'a> {
    /// P in the model's own units.
    pub model: Polyhedron<'a>,
    pub units: Units,
    pub hazard: Option<Hazard>,
    problem: Cow<'a, Problem>,
}

impl<'a> Scaled<'a> {
    /// The columns keep the units that the setting's warm start is in.
    pub fn new(problem: &'a Problem, setting: &Setting) -> Self {
        let units = match &setting.warm_start.column_units {
            Some(columns) => Units::with_columns(problem, columns.clone()),
            None => Units::of(problem),
        };
        let model = Polyhedron::of_model(problem, setting.tolerance, &units);
        Self { model, hazard: Hazard::of(problem), problem: units.scale(problem), units }
    }

    fn is_as_given(&self) -> bool {
        matches!(self.problem, Cow::Borrowed(_))
    }

    pub fn polyhedron(&self) -> Cow<'_, Polyhedron<'_>> {
        match &self.problem {
            Cow::Borrowed(_) => Cow::Borrowed(&self.model),
            Cow::Owned(problem) => Cow::Owned(self.model.scaled(problem, &self.units)),
        }
    }

    /// Whether a solver may get this cut for the model.
    pub fn is_safe(&self, cut: &Cut) -> bool {
        self.hazard.is_none() && cut.alpha().iter().all(|entry| entry.1.abs() <= LARGEST_SAFE)
    }

    pub fn point(&self, x: &[f64]) -> PerCol<f64> {
        x.iter().zip(&self.units.columns).map(|(x, unit)| x / unit).collect()
    }

    /// The unit of a row beyond the model's.
    pub fn unit_of(&self, row: &ExtraRow) -> f64 {
        if self.is_as_given() { 1.0 } else { power_of_two(largest(self.units.scale_entries(&row.entries, 1.0))) }
    }

    pub fn row(&self, row: &ExtraRow) -> ExtraRow {
        if self.is_as_given() {
            return row.clone();
        }
        let unit = self.unit_of(row);
        ExtraRow { sides: row.sides.in_unit(unit), entries: self.units.scale_entries(&row.entries, unit).collect() }
    }

    pub fn setting(&self, setting: &Setting) -> Setting {
        let all = match self.is_as_given() {
            true => Arc::clone(&setting.precedents.all),
            false => setting.precedents.all.iter().map(|precedent| self.precedent(precedent)).collect(),
        };
        Setting {
            host_rows: setting.host_rows.iter().map(|row| self.row(row)).collect(),
            first_bound: setting.first_bound.map(|bound| bound / self.units.objective),
            precedents: Precedents { all, ..setting.precedents },
            ..setting.clone()
        }
    }

    fn precedent(&self, Precedent { alpha, pi, sides }: &Precedent) -> Precedent {
        let unit = largest(self.units.scale_entries(alpha, 1.0));
        let sides = sides.each_ref().map(|side| times(side, unit.recip(), |row| self.units.rows[row]));
        Precedent { alpha: self.units.scale_entries(alpha, unit).collect(), pi: pi.clone(), sides }
    }

    /// The model's box, where the scaled problem's is `scaled_bound`. It is as large as any column without a bound needs.
    pub fn assumed_bound(&self, options: &Options, scaled_bound: f64) -> f64 {
        let is_unbounded = |&col: &Col| {
            let Bounds { lower, upper } = self.model.proved_bounds(col);
            lower.is_infinite() || upper.is_infinite()
        };
        let units = self.units.columns.indices().filter(is_unbounded).map(|col| self.units.columns[col]);
        options.assumed_bound.unwrap_or_else(|| scaled_bound * units.reduce(f64::max).unwrap_or(1.0))
    }

    /// `assumed_bound` is the model's.
    pub fn unscaler(&self, setting: &Setting, assumed_bound: f64) -> Unscaler<'_> {
        let WarmStart { entries, stated, .. } = &setting.warm_start;
        let pairs = entries.iter().map(|entry| Arc::clone(&entry.cut)).zip(stated.iter().cloned().map(Some));
        let known = pairs.map(|pair| (Arc::as_ptr(&pair.0), pair));
        let certifier = Certifier::new(&self.model, assumed_bound, setting.host_epsilon);
        Unscaler { scaled: self, certifier, known: known.collect() }
    }
}

/// Turns cuts for the scaled problem into cuts for the model, each once.
pub struct Unscaler<'a> {
    scaled: &'a Scaled<'a>,
    certifier: Certifier<'a>,
    /// By address, with the scaled cut, which keeps that address taken.
    known: FxHashMap<*const Cut, (Arc<Cut>, Option<Arc<Cut>>)>,
}

impl Unscaler<'_> {
    /// What a cut is multiplied by: the largest unit among its columns. Then no coefficient is smaller than it is in the
    /// scaled problem. A host takes 1e-8 s for nothing, even where s runs into billions.
    pub fn factor(&self, cut: &Cut) -> f64 {
        let units = cut.alpha().iter().map(|&(col, _)| self.scaled.units.columns[col]);
        units.reduce(f64::max).unwrap_or(1.0)
    }

    /// `None` if its proof does not hold on the model's own numbers.
    pub fn unscale(&mut self, cut: &Arc<Cut>) -> Option<Arc<Cut>> {
        if let Some((_, known)) = self.known.get(&Arc::as_ptr(cut)) {
            return known.clone();
        } else if self.scaled.is_as_given() {
            return Some(Arc::clone(cut));
        }
        let (units, factor) = (&self.scaled.units, self.factor(cut));
        let [down, up] = cut.sides().each_ref().map(|side| times(side, factor, |row| units.rows[row].recip()));
        let alpha = cut.alpha().iter().map(|&(col, a)| (col, a * factor / units.columns[col])).collect();
        let draft = Draft { alpha, disjunction: cut.disjunction().clone(), down, up };
        let stated = self.certifier.certify_as_is(&draft, factor).map(Arc::new);
        self.known.insert(Arc::as_ptr(cut), (Arc::clone(cut), stated.clone()));
        stated
    }
}

fn times(side: &Multipliers, factor: f64, of_row: impl Fn(Row) -> f64) -> Multipliers {
    let rows = side.rows.iter().map(|&(row, y)| (row, y * factor * of_row(row)));
    Multipliers { split: side.split * factor, rows: rows.collect() }
}

/// 1 for a vector of zeros.
fn largest(entries: impl Iterator<Item = (Col, f64)>) -> f64 {
    entries.map(|entry| entry.1.abs()).filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0)
}
