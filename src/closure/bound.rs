//! Proves the bound that a run reports, or that the model is infeasible. The LP solver's answer is only a starting
//! point, since it depends on that solver's tolerances.
//!
//! The LPs here are scaled. Their duals are converted to the model's own units, and `dual_bound` then computes the
//! bound that those duals prove.

use std::sync::Arc;

use super::outcome::DualProof;
use crate::cut::{Certifier, Cut, Draft, HOST_EPSILON, Multipliers, Polyhedron, Side, Var, dual_bound, reach};
use crate::engine::{Scaled, as_row, tolerated};
use crate::lp::{Basis, ExtraRow, LpStatus, Relaxation, Tuning};
use crate::model::{Bounds, Col, PerCol, Row, SparseVec, power_of_two};
use crate::work::Meter;

/// The margins, relative to each cost, that a repair tries to give the reduced costs.
const MARGINS: [f64; 6] = [1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8];

/// With a largest cost of this size, the LP solver's dual tolerance of 1e-9 is at the level of its rounding errors.
const LOUD_COST: f64 = 1e6;

/// A point of the LP refutes a bound that it beats by this share, which it can do only outside the assumed box.
const REFUTING: f64 = 1e-6;

/// An LP's optimum, which is to be proved. Values are of the scaled objective to minimise, without its constant.
pub struct Claim {
    pub objective: f64,
    /// What its duals should prove.
    pub bound: f64,
    /// For the scaled rows and then the further ones.
    pub duals: Vec<f64>,
    pub basis: Basis,
}

pub enum Finding {
    /// The LP's optimum, in the model's terms, and the best proof of a bound.
    Optimum(f64, Option<DualProof>),
    /// A reduced cost within the LP solver's tolerance has hidden a ray.
    Unbounded,
}

/// An LP that a result rests on: P and further rows.
pub struct Prover<'a> {
    scaled: &'a Scaled,
    /// Cuts, and then the host's rows, in the model's units.
    further: Vec<ExtraRow>,
    assumed_bound: f64,
    /// The model without its tolerance, if the proof is only for the points that meet it exactly.
    as_given: Option<Polyhedron>,
}

impl<'a> Prover<'a> {
    /// Its proofs hold for every tolerated point.
    pub fn new(scaled: &'a Scaled, further: Vec<ExtraRow>, assumed_bound: f64) -> Self {
        Self { scaled, further, assumed_bound, as_given: None }
    }

    pub fn for_model_as_given(self) -> Self {
        Self { as_given: Some(self.scaled.model.as_given()), ..self }
    }

    /// Takes the claim's own multipliers, or better ones if those lose more than the share `close_enough` of the bound.
    pub fn bound(&self, claim: &Claim, close_enough: f64, meter: &mut Meter) -> Finding {
        let (problem, unit) = (self.scaled.p.problem(), self.scaled.units.objective);
        let sign = problem.sense().sign();
        let value = |proof: &Option<DualProof>| {
            proof.as_ref().map_or(f64::NEG_INFINITY, |proof| sign * (proof.bound / unit - problem.constant()))
        };
        let size = |objective: f64| (sign * objective + problem.constant()).abs().max(1.0);
        let (mut objective, mut best, mut lp) = (claim.objective, self.proof_from(&claim.duals, 1.0), None);
        let largest_cost = problem.columns().iter().fold(0.0, |largest: f64, column| largest.max(column.cost.abs()));
        let loud = (0.0, power_of_two(LOUD_COST / largest_cost).max(1.0));
        for (margin, gain) in MARGINS.map(|margin| (margin, 1.0)).into_iter().chain([loud]) {
            if objective - (claim.objective - claim.bound) - value(&best) <= close_enough * size(objective) {
                break;
            }
            lp = lp.or_else(|| self.relaxation(&claim.basis, meter));
            let Some(lp) = lp.as_mut().filter(|_| !meter.is_out()) else { break };
            let costs = self.costs_with_margin(claim, margin).into_iter().map(|cost| gain * cost).collect();
            let optimum = match lp.set_costs(costs).and_then(|()| lp.solve(meter)) {
                Ok(Ok(optimum)) => optimum,
                Ok(Err(LpStatus::Unbounded)) if margin == 0.0 => return Finding::Unbounded,
                _ => continue,
            };
            let reached = sign * (problem.objective(&optimum.x.raw) - problem.constant());
            if reached < objective - REFUTING * size(objective) {
                objective = reached;
                best = None;
            }
            let repaired = self.proof_from(&optimum.duals, gain);
            if value(&repaired) > value(&best) && value(&repaired) <= objective + REFUTING * size(objective) {
                best = repaired;
            }
        }
        Finding::Optimum(unit * (sign * objective + problem.constant()), best)
    }

    /// Multipliers that prove that no tolerated point meets the rows, with the bound that they happen to give.
    pub fn infeasibility(&self, meter: &mut Meter) -> Option<DualProof> {
        let (widened, rows) = (tolerated::widened(&self.scaled.p), self.scaled.rows(&self.further));
        let mut lp = Relaxation::new(&widened, self.scaled.p.columns(), rows, None, Tuning::Verdict, meter).ok()?;
        lp.solve(meter).ok()?.err().filter(|&status| status == LpStatus::Infeasible)?;
        let ray = lp.farkas_ray()?;
        let largest = ray.iter().fold(0.0, |largest: f64, y| largest.max(y.abs()));
        let ray: Vec<f64> = ray.iter().map(|y| y / largest).collect();
        self.farkas_proof(&self.scaled.multipliers(&ray, &self.further, None))
    }

    /// The same from these multipliers, which are in the model's units.
    pub fn farkas_proof(&self, multipliers: &[f64]) -> Option<DualProof> {
        self.proof(multipliers)
            .filter(|proof| self.proved(0.0, &proof.rows, &proof.cuts).is_some_and(|bound| bound > 1e-30))
    }

    /// `duals` are those of an LP of this prover's, whose objective was multiplied by `gain`.
    fn proof_from(&self, duals: &[f64], gain: f64) -> Option<DualProof> {
        self.proof(&self.scaled.multipliers(duals, &self.further, Some(gain)))
    }

    fn proof(&self, multipliers: &[f64]) -> Option<DualProof> {
        let model = &self.scaled.model;
        let usable = |y: f64, sides: Bounds| if Side::of_multiplier(y).of(sides).is_finite() { y } else { 0.0 };
        let (rows, further) = multipliers.split_at(model.rows().lines());
        let rows = (0..).map(Row::new).zip(rows).map(|(row, &y)| (row, usable(y, model.bounds(Var::Row(row)))));
        let rows: SparseVec<Row> = rows.filter(|entry| entry.1 != 0.0).collect();
        let cuts: Vec<f64> = further.iter().zip(&self.further).map(|(&mu, row)| usable(mu, row.sides)).collect();
        let sign = model.problem().sense().sign();
        let dual = self.proved(sign, &rows, &cuts)?;
        Some(DualProof { bound: sign * dual + 0.0, rows, cuts, is_as_given: self.as_given.is_some() })
    }

    fn proved(&self, weight: f64, rows: &[(Row, f64)], further: &[f64]) -> Option<f64> {
        let further = self.further.iter().zip(further).map(|(row, &mu)| (&row.entries[..], row.sides, mu));
        dual_bound(self.as_given.as_ref().unwrap_or(&self.scaled.model), weight, rows, further, self.assumed_bound)
    }

    fn relaxation(&self, basis: &Basis, meter: &mut Meter) -> Option<Relaxation> {
        let further: usize = self.further.iter().map(|row| row.entries.len()).sum();
        meter.charge_entries(40_000 + 100 * (self.scaled.p.rows().nonzeros() + further));
        let (problem, columns) = (self.scaled.p.problem(), self.scaled.p.columns());
        (!meter.is_out()).then(|| {
            Relaxation::new(problem, columns, self.scaled.rows(&self.further), Some(basis), Tuning::Verdict, meter).ok()
        })?
    }

    /// A rounding error in a reduced cost is multiplied by the column's far bound. Solving again with each cost moved
    /// by a margin gives duals whose true reduced costs lean to the near one. Near and far are those of the proof, which
    /// may have an implied or assumed bound where the model has none.
    fn costs_with_margin(&self, claim: &Claim, margin: f64) -> PerCol<f64> {
        let (p, further) = (&self.scaled.p, self.scaled.rows(&self.further));
        let mut sizes: PerCol<f64> = p.problem().columns().iter().map(|column| column.cost.abs()).collect();
        let rows = p.rows().iter().map(|row| row.1).chain(further.iter().map(|row| &row.entries[..]));
        for (entries, y) in rows.zip(&claim.duals) {
            entries.iter().for_each(|&(col, a)| sizes[col] += (y * a).abs());
        }
        let cost = |(col, size): (Col, &f64)| {
            let bounds = reach(p, col, self.assumed_bound);
            let lean = f64::from(bounds.upper.abs().total_cmp(&bounds.lower.abs()) as i8);
            p.problem().sense().sign() * p.problem().columns()[col].cost - lean * margin * (1.0 + 1e-3 * size)
        };
        sizes.iter_enumerated().map(cost).collect()
    }
}

/// The Farkas proof for a column or a row that has no value by itself, for which an LP solver has no ray. A proof uses one
/// side of each, so the other one becomes a cut, which this returns.
pub fn crossing(scaled: &Scaled, assumed_bound: f64) -> Option<(Vec<Arc<Cut>>, DualProof)> {
    let model = &scaled.model;
    let vars = model.problem().columns().indices().map(Var::Col).chain(model.problem().sides().indices().map(Var::Row));
    let is_empty = |var| matches!(var, Var::Row(row) if model.rows()[row].is_empty());
    let mut hopeless = vars.map(|var| (var, model.tolerated(var)));
    let (var, sides) = hopeless.find(|&(var, b)| b.lower > b.upper || (is_empty(var) && b.distance(0.0) > 0.0))?;
    let (mut multipliers, mut draft) = (vec![0.0; model.rows().lines()], Draft::default());
    match var {
        Var::Col(col) => draft.alpha.push((col, 1.0)),
        Var::Row(row) => {
            let sign = if sides.lower.is_finite() && (sides.lower > 0.0 || !is_empty(var)) { 1.0 } else { -1.0 };
            let side = Multipliers { split: 0.0, rows: vec![(row, sign)] };
            (draft.alpha, draft.down, draft.up) = (model.rows()[row].to_vec(), side.clone(), side);
            multipliers[row.index()] = if is_empty(var) { 0.0 } else { -1.0 };
        }
    }
    multipliers.push(1.0);
    let cut = Certifier::new(model, assumed_bound, HOST_EPSILON).certify_as_is(&draft, 1.0)?;
    let proof = Prover::new(scaled, vec![as_row(&cut)], assumed_bound).farkas_proof(&multipliers)?;
    Some((vec![Arc::new(cut)], proof))
}
