//! From an outcome to its certificate: the cuts' proofs under the model's names, and a proof of the bound.

use index_vec::Idx;

use super::master::{Duals, as_row};
use super::outcome::Outcome;
use super::{Setting, watch};
use crate::cut::{Cut, Polyhedron, Side, Var, dual_bound, reach};
use crate::lp::{Relaxation, Tuning};
use crate::model::{Model, Names, Row, SparseVec};
use crate::options::Options;
use crate::proof::{self, Certificate, CutProof, Fingerprint, Map, ObjectiveProof, SideProof};
use crate::work::Meter;

/// A proved bound this close to the LP's, relative to its size, needs no repair.
const CLOSE_ENOUGH: f64 = 1e-8;

/// The margins, relative to each cost, that a repair tries to give the reduced costs.
const MARGINS: [f64; 6] = [1e-13, 1e-12, 1e-11, 1e-10, 1e-9, 1e-8];

/// The most work for a repair.
const REPAIR_WORK: f64 = 1.0;

/// Multipliers for the objective, and the bound that they prove.
struct BoundProof {
    bound: f64,
    rows: SparseVec<Row>,
    cuts: Vec<f64>,
}

pub(super) fn cut_proof(cut: &Cut, name: String, names: Names) -> CutProof {
    let [down, up] =
        cut.sides().each_ref().map(|side| SideProof { split: side.split, rows: by_name(&side.rows, names.rows) });
    let (alpha, pi) = (by_name(cut.alpha(), names.columns), by_name(&cut.disjunction().pi, names.columns));
    CutProof { name, alpha, beta: cut.beta(), pi, pi0: cut.disjunction().pi0, down, up }
}

fn by_name<I: Idx>(entries: &[(I, f64)], names: &[String]) -> Map {
    entries.iter().map(|&(at, value)| (names[at.index()].clone(), value)).collect()
}

impl Outcome {
    /// The proofs of the cuts, named as by [`Model::fresh_row_names`], and of the bound. `model` holds the run's problem.
    #[doc(hidden)]
    pub fn certificate(&self, model: &Model) -> Certificate {
        let p = Polyhedron::new(&model.problem, self.tolerance);
        let names = model.fresh_row_names(self.cuts.len());
        let cuts = self.cuts.iter().zip(&names).map(|(cut, name)| cut_proof(cut, name.clone(), model.names()));
        let implied_bounds = p.implied_bounds().iter().map(|implied| proof::ImpliedBound {
            column: model.column_names[implied.col].clone(),
            side: if implied.side == Side::Lower { proof::Side::Lower } else { proof::Side::Upper },
            value: implied.value,
            row: model.row_names[implied.row].clone(),
        });
        let objective = self.prove_bound(&p).map(|proof| ObjectiveProof {
            bound: proof.bound,
            rows: by_name(&proof.rows, model.names().rows),
            cuts: names.iter().cloned().zip(proof.cuts).filter(|&(_, mu)| mu != 0.0).collect(),
        });
        Certificate {
            model: Some(Fingerprint::of(model)),
            assumed_bound: self.assumed_bound.is_finite().then_some(self.assumed_bound),
            feasibility_tolerance: self.tolerance.epsilon,
            implied_bounds: implied_bounds.collect(),
            cuts: cuts.collect(),
            objective,
        }
    }

    /// The better of the master's own duals and a repair of them.
    fn prove_bound(&self, p: &Polyhedron) -> Option<BoundProof> {
        let (duals, bound) = (self.duals.as_ref()?, self.bound?);
        let loss = |proof: &Option<BoundProof>| {
            proof.as_ref().map_or(f64::INFINITY, |proof| p.problem().sense().sign() * (bound - proof.bound))
        };
        let mut best = self.proof_from(p, &duals.values);
        for margin in MARGINS {
            if loss(&best) <= CLOSE_ENOUGH * bound.abs().max(1.0) {
                break;
            }
            let repaired = self.duals_with_margin(p, duals, margin).and_then(|values| self.proof_from(p, &values));
            if loss(&repaired) < loss(&best) {
                best = repaired;
            }
        }
        best
    }

    fn proof_from(&self, p: &Polyhedron, duals: &[f64]) -> Option<BoundProof> {
        let (rows, cuts) = duals.split_at(p.rows().lines());
        let has_side =
            |&(row, y): &(Row, f64)| y != 0.0 && Side::of_multiplier(y).of(p.bounds(Var::Row(row))).is_finite();
        let rows: SparseVec<Row> = rows.iter().enumerate().map(|(at, &y)| (Row::new(at), y)).filter(has_side).collect();
        let cuts: Vec<f64> = cuts.iter().map(|mu| mu.max(0.0)).collect();
        let weighted: Vec<(&Cut, f64)> = self.cuts.iter().map(|cut| &**cut).zip(cuts.iter().copied()).collect();
        dual_bound(p, &rows, &weighted, self.assumed_bound).map(|bound| BoundProof { bound, rows, cuts })
    }

    /// A rounding error in a reduced cost is multiplied by the column's far bound. Solving again with each cost moved
    /// by a margin gives duals whose true reduced costs lean to the near one. Near and far are those of the proof, which
    /// may have an implied or assumed bound where the model has none.
    fn duals_with_margin(&self, p: &Polyhedron, duals: &Duals, margin: f64) -> Option<Vec<f64>> {
        let problem = p.problem();
        let mut sizes: Vec<f64> = problem.columns().iter().map(|column| column.cost.abs()).collect();
        let rows = p.rows().iter().map(|(_, entries)| entries).chain(self.cuts.iter().map(|cut| cut.alpha()));
        for (entries, y) in rows.zip(&duals.values) {
            entries.iter().for_each(|&(col, a)| sizes[col.index()] += (y * a).abs());
        }
        let costs = problem.columns().iter_enumerated().zip(sizes).map(|((col, column), size)| {
            let bounds = reach(p, col, self.assumed_bound);
            let lean = bounds.upper.abs().total_cmp(&bounds.lower.abs()) as i8;
            problem.sense().sign() * column.cost - f64::from(lean) * margin * (1.0 + 1e-3 * size)
        });
        let solve = |link: &watch::Link| {
            let meter = &mut Meter::new(REPAIR_WORK, link.stop);
            let cuts = self.cuts.iter().map(|cut| as_row(cut)).collect();
            let mut lp =
                Relaxation::new(problem, p.columns(), cuts, Some(&duals.basis), Tuning::Verdict, meter).ok()?;
            lp.set_costs(costs.collect()).ok()?;
            Some(lp.solve(meter).ok()?.ok()?.duals)
        };
        watch::watch(&Setting::in_host(&Options::default()), &mut (), solve).ok()?
    }
}
