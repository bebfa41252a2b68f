//! The way of a run into the [`Units`] of its problem, and of its cuts out again.
//!
//! To the model, a whole run on the scaled problem is one more separator: each of its cuts is a draft, which `certify` proves
//! again on the model's own numbers. So a poor choice of units costs strength, never validity.

use std::sync::Arc;

use super::root::Root;
use crate::cut::{Certifier, Cut, Draft, Multipliers, Polyhedron};
use crate::lp::ExtraRow;
use crate::model::{Bounds, Col, Hazard, LARGEST_SAFE, PerCol, Row, Units, power_of_two};
use crate::options::Options;
use crate::separators::{CutRules, StoredProof};

pub struct Scaled {
    /// P in the model's own units, and in the scaled ones.
    pub model: Arc<Polyhedron>,
    pub p: Arc<Polyhedron>,
    pub units: Arc<Units>,
    pub hazard: Option<Hazard>,
}

impl Scaled {
    pub fn new(root: &Root, options: &Options) -> Self {
        Self::in_units(root, options, Units::of(&root.problem))
    }

    pub fn in_units(Root { problem, tolerance, .. }: &Root, options: &Options, units: Units) -> Self {
        let model = Arc::new(Polyhedron::of_model(problem, options.tolerance_or(*tolerance), &units));
        let units = Arc::new(units);
        let p = if units.are_as_given() { Arc::clone(&model) } else { Arc::new(model.scaled(&units)) };
        Self { model, p, units, hazard: Hazard::of(problem) }
    }

    fn is_as_given(&self) -> bool {
        Arc::ptr_eq(&self.model, &self.p)
    }

    /// Whether a solver may get this cut for the model.
    pub fn is_safe(&self, cut: &Cut) -> bool {
        self.hazard.is_none() && cut.alpha().iter().all(|entry| entry.1.abs() <= LARGEST_SAFE)
    }

    pub fn point(&self, x: &[f64]) -> PerCol<f64> {
        x.iter().zip(&self.units.columns).map(|(x, unit)| x / unit).collect()
    }

    /// An LP's scaled objective to minimise as the model's, with its sense and constant.
    pub fn in_model_terms(&self, objective: f64) -> f64 {
        self.units.objective * self.p.problem().in_own_terms(objective)
    }

    pub fn in_lp_terms(&self, value: f64) -> f64 {
        self.p.problem().sense().sign() * (value / self.units.objective - self.p.problem().constant())
    }

    /// The unit of a row beyond the model's.
    pub fn unit_of(&self, row: &ExtraRow) -> f64 {
        if self.is_as_given() { 1.0 } else { power_of_two(largest(self.units.scale_entries(&row.entries, 1.0))) }
    }

    pub fn rows(&self, rows: &[ExtraRow]) -> Vec<ExtraRow> {
        let scale = |row: &ExtraRow| {
            let unit = self.unit_of(row);
            ExtraRow { sides: row.sides.in_unit(unit), entries: self.units.scale_entries(&row.entries, unit).collect() }
        };
        if self.is_as_given() { rows.to_vec() } else { rows.iter().map(scale).collect() }
    }

    pub fn proofs(&self, proofs: Vec<StoredProof>) -> Arc<[StoredProof]> {
        let scale = |StoredProof { alpha, pi, sides }| {
            let unit = largest(self.units.scale_entries(&alpha, 1.0));
            let sides = sides.each_ref().map(|side| times(side, unit.recip(), |row| self.units.rows[row]));
            StoredProof { alpha: self.units.scale_entries(&alpha, unit).collect(), pi, sides }
        };
        if self.is_as_given() { proofs.into() } else { proofs.into_iter().map(scale).collect() }
    }

    /// The rules for the model's cuts, given those for the scaled ones. Its box is as large as any unbounded column needs.
    pub fn model_rules(&self, options: &Options, rules: CutRules) -> CutRules {
        let is_unbounded = |&col: &Col| {
            let Bounds { lower, upper } = self.model.proved_bounds(col);
            lower.is_infinite() || upper.is_infinite()
        };
        let units = self.units.columns.indices().filter(is_unbounded).map(|col| self.units.columns[col]);
        let default_bound = || rules.assumed_bound * units.reduce(f64::max).unwrap_or(1.0);
        CutRules { assumed_bound: options.assumed_bound.unwrap_or_else(default_bound), ..rules }
    }

    /// What a cut is multiplied by for the model: the largest unit among its columns. Then no coefficient is smaller than it
    /// is in the scaled problem. A host takes 1e-8 s for nothing, even where s runs into billions.
    pub fn factor(&self, cut: &Cut) -> f64 {
        cut.alpha().iter().map(|&(col, _)| self.units.columns[col]).reduce(f64::max).unwrap_or(1.0)
    }

    /// The cut for the model, by the model's `certifier`. `None` if its proof does not hold on the model's own numbers.
    pub fn unscale(&self, cut: &Arc<Cut>, certifier: &mut Certifier) -> Option<Arc<Cut>> {
        if self.is_as_given() {
            return Some(Arc::clone(cut));
        }
        let (units, factor) = (&self.units, self.factor(cut));
        let [down, up] = cut.sides().each_ref().map(|side| times(side, factor, |row| units.rows[row].recip()));
        let alpha = cut.alpha().iter().map(|&(col, a)| (col, a * factor / units.columns[col])).collect();
        let draft = Draft { alpha, disjunction: cut.disjunction().clone(), down, up };
        certifier.certify_as_is(&draft, factor).map(Arc::new)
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
