//! Scales a problem to its own [`Units`] and runs [`presolve`] on it, and maps the proofs of cuts back to the original
//! model.
//!
//! Each cut found on the scaled problem is only a draft, which `certify` proves again with the model's own numbers. So
//! a poor choice of units or a wrong reduction can make cuts weaker, but never invalid.

use std::sync::Arc;

use super::root::{Root, box_around};
use crate::cut::{Certifier, Cut, Disjunction, Draft, Multipliers, Polyhedron};
use crate::lp::ExtraRow;
use crate::model::{Bounds, Col, Oddities, PerCol, Row, SparseVec, Units, power_of_two, substituted};
use crate::options::Options;
use crate::presolve::{self, Lifter, Postsolve};
use crate::separators::{CutRules, StoredProof};

#[derive(Clone)]
pub struct Scaled {
    /// P in the model's own units, and as the run sees it.
    pub model: Arc<Polyhedron>,
    pub p: Arc<Polyhedron>,
    pub units: Arc<Units>,
    /// If `p` is also reduced.
    postsolve: Option<Arc<Postsolve>>,
    pub oddities: Arc<Oddities>,
}

impl Scaled {
    pub fn new(root: &Root, options: &Options) -> Self {
        Self::in_units(root, options, |sizes| Units::of(&root.problem, sizes))
    }

    /// `choose` makes the units from the magnitudes of the columns.
    pub fn in_units(root: &Root, options: &Options, choose: impl FnOnce(&PerCol<f64>) -> Units) -> Self {
        let tolerance = options.tolerance_or(root.tolerance);
        let oddities = Arc::new(Oddities::of(&root.problem, tolerance));
        oddities.hazard.inspect(|hazard| log::debug!("{hazard}"));
        let units = Arc::new(choose(&oddities.sizes));
        let model = Arc::new(Polyhedron::of_model(&root.problem, tolerance, &units));
        Self { p: Arc::clone(&model), model, units, postsolve: None, oddities }.whole()
    }

    /// With the rows and columns that presolve leaves.
    pub fn reduced(self) -> Self {
        let Some((p, postsolve)) = presolve::reduce(&self.p) else { return self };
        let size = |p: &Polyhedron| (p.rows().lines(), p.columns().lines(), p.rows().nonzeros());
        log::debug!("presolve leaves {:?} of {:?} rows, columns and non-zeros", size(&p), size(&self.p));
        Self { p: Arc::new(p), postsolve: Some(Arc::new(postsolve)), ..self }
    }

    /// With all of the model's rows and columns.
    pub fn whole(&self) -> Self {
        let Self { model, units, .. } = self;
        let p = if units.are_as_given() { Arc::clone(model) } else { Arc::new(model.scaled(units)) };
        Self { p, postsolve: None, ..self.clone() }
    }

    pub fn is_reduced(&self) -> bool {
        self.postsolve.is_some()
    }

    fn is_as_given(&self) -> bool {
        Arc::ptr_eq(&self.model, &self.p)
    }

    /// A linear form over all the scaled columns as one over the run's, and a constant.
    fn reduce(&self, entries: impl Iterator<Item = (Col, f64)>) -> (SparseVec<Col>, f64) {
        match &self.postsolve {
            Some(postsolve) => substituted(&postsolve.reduction.images, entries),
            None => (entries.collect(), 0.0),
        }
    }

    pub fn point(&self, x: &[f64]) -> PerCol<f64> {
        let columns = self.p.problem().columns().indices().map(|col| self.p.model_column(col));
        columns.map(|col| x[col.index()] / self.units.columns[col]).collect()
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
            let (entries, constant) = self.reduce(self.units.scale_entries(&row.entries, unit));
            ExtraRow { sides: row.sides.in_unit(unit).plus(Bounds::exactly(-constant)), entries: entries.into() }
        };
        if self.is_as_given() { rows.to_vec() } else { rows.iter().map(scale).collect() }
    }

    /// A proof needs no multiplier for a row that presolve has removed, since the bounds stand in for that row.
    pub fn proofs(&self, proofs: Vec<StoredProof>) -> Arc<[StoredProof]> {
        let kept = |row| {
            self.postsolve.as_ref().map_or(Some(row), |postsolve| postsolve.reduction.rows.binary_search(&row).ok())
        };
        let scale = |StoredProof { alpha, pi, sides }| {
            let unit = largest(self.units.scale_entries(&alpha, 1.0));
            let sides = sides.map(|Multipliers { split, rows }| {
                let scale = |(row, y): (Row, f64)| Some((kept(row)?, y * self.units.rows[row] / unit));
                Multipliers { split: split / unit, rows: rows.into_iter().filter_map(scale).collect() }
            });
            let (alpha, pi) = (self.reduce(self.units.scale_entries(&alpha, unit)).0, self.reduce(pi.into_iter()).0);
            StoredProof { alpha, pi, sides }
        };
        if self.is_as_given() { proofs.into() } else { proofs.into_iter().map(scale).collect() }
    }

    /// The box for the model's proofs, where `x` is the first point. Each rounding error on an unbounded column is multiplied
    /// by it, so it is not as wide as the scaled problem's box would be in the largest unit.
    pub fn assumed_bound(&self, options: &Options, x: &PerCol<f64>) -> f64 {
        let is_unbounded = |&col: &Col| {
            let Bounds { lower, upper } = self.model.proved_bounds(col);
            lower.is_infinite() || upper.is_infinite()
        };
        let units = self.units.columns.indices().filter(is_unbounded).map(|col| self.units.columns[col]);
        let unit = units.reduce(f64::max).unwrap_or(1.0);
        let values = x.iter_enumerated().map(|(col, x)| x * self.p.column_unit(col));
        options.assumed_bound.unwrap_or_else(|| box_around(values.chain([unit]), unit.min(1.0)))
    }

    /// What a cut is multiplied by for the model: the largest unit among its columns. Then no coefficient is smaller than it
    /// is in the scaled problem. A host takes 1e-8 s for nothing, even where s runs into billions.
    pub fn factor(&self, cut: &Cut) -> f64 {
        let units = cut.alpha().iter().map(|&(col, _)| self.p.column_unit(col));
        units.reduce(f64::max).unwrap_or(1.0)
    }

    /// `rules` are those for the model's cuts.
    pub fn unscaler(&self, rules: CutRules) -> Unscaler<'_> {
        let lifter = self.postsolve.as_deref().map(Postsolve::lifter);
        Unscaler { scaled: self, certifier: rules.certifier(&self.model), lifter }
    }

    /// The duals of an LP of the run's as multipliers for the model's rows and then for the `further` ones, which are in the
    /// model's units. The LP's objective was the scaled one times `gain`, or zero if there is none.
    pub fn multipliers(&self, duals: &[f64], further: &[ExtraRow], gain: Option<f64>) -> Vec<f64> {
        let (own, mu) = duals.split_at(self.p.rows().lines());
        let mut rows: SparseVec<Row> = (0..).map(Row::new).zip(own.iter().copied()).filter(|e| e.1 != 0.0).collect();
        let further = || further.iter().zip(mu).map(|(row, mu)| (row, mu / self.unit_of(row)));
        if let Some(postsolve) = &self.postsolve {
            let problem = self.model.problem();
            let weight = gain.unwrap_or(0.0) * problem.sense().sign() / self.units.objective;
            let costs = problem.columns().iter_enumerated().map(|(col, column)| (col, weight * column.cost));
            let priced = further().flat_map(|(row, mu)| row.entries.iter().map(move |&(col, a)| (col, -mu * a)));
            let target = costs.chain(priced).map(|(col, t)| (col, t * self.units.columns[col]));
            rows = postsolve.lifter().lift(target, &rows);
        }
        let mut multipliers = vec![0.0; self.model.rows().lines()];
        rows.into_iter().for_each(|(row, y)| multipliers[row.index()] = y / self.units.rows[row]);
        let unit = gain.map_or(1.0, |gain| self.units.objective / gain);
        multipliers.into_iter().chain(further().map(|(_, mu)| mu)).map(|y| y * unit).collect()
    }
}

/// The workspace that takes cuts to the model.
pub struct Unscaler<'a> {
    scaled: &'a Scaled,
    certifier: Certifier<'a>,
    lifter: Option<Lifter<'a>>,
}

impl Unscaler<'_> {
    /// The cut for the model. `None` if its proof does not hold on the model's own numbers.
    pub fn unscale(&mut self, cut: &Arc<Cut>) -> Option<Arc<Cut>> {
        let Self { scaled, certifier, lifter } = self;
        if scaled.is_as_given() {
            return Some(Arc::clone(cut));
        }
        let (units, factor) = (&scaled.units, scaled.factor(cut));
        let [alpha, pi]: [SparseVec<Col>; 2] = [cut.alpha(), &cut.disjunction().pi]
            .map(|entries| entries.iter().map(|&(col, a)| (scaled.p.model_column(col), a)).collect());
        let mut side = |Multipliers { split, rows }: &Multipliers, sign: f64| {
            let target = alpha.iter().copied().chain(pi.iter().map(|&(col, p)| (col, sign * split * p)));
            let rows = lifter.as_mut().map_or_else(|| rows.clone(), |lifter| lifter.lift(target, rows));
            let rows = rows.into_iter().map(|(row, y)| (row, y * factor / units.rows[row]));
            Multipliers { split: split * factor, rows: rows.collect() }
        };
        let (down, up) = (side(&cut.sides()[0], 1.0), side(&cut.sides()[1], -1.0));
        let alpha = alpha.into_iter().map(|(col, a)| (col, a * factor / units.columns[col])).collect();
        let draft = Draft { alpha, disjunction: Disjunction { pi, pi0: cut.disjunction().pi0 }, down, up };
        certifier.certify_as_is(&draft, factor).map(Arc::new)
    }
}

/// 1 for a vector of zeros.
fn largest(entries: impl Iterator<Item = (Col, f64)>) -> f64 {
    entries.map(|entry| entry.1.abs()).filter(|&size| size > 0.0).reduce(f64::max).unwrap_or(1.0)
}
