//! From an outcome to its certificate: the cuts' proofs under the model's names, and that of the bound.

use index_vec::Idx;

use super::outcome::Outcome;
use crate::cut::{Cut, Side};
use crate::model::{Model, Names};
use crate::proof::{self, Certificate, CutProof, Fingerprint, Map, ObjectiveProof, SideProof};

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
        let names = model.fresh_row_names(self.proved_cuts().count());
        let cuts = self.proved_cuts().zip(&names).map(|(cut, name)| cut_proof(cut, name.clone(), model.names()));
        let implied_bounds = self.implied_bounds.iter().map(|implied| proof::ImpliedBound {
            column: model.column_names[implied.col].clone(),
            side: if implied.side == Side::Lower { proof::Side::Lower } else { proof::Side::Upper },
            value: implied.value,
            row: model.row_names[implied.row].clone(),
        });
        let objective = self.proof.as_ref().map(|proof| ObjectiveProof {
            bound: proof.bound,
            as_given: proof.is_as_given && self.tolerance.epsilon > 0.0,
            rows: by_name(&proof.rows, model.names().rows),
            cuts: names.iter().cloned().zip(proof.cuts.iter().copied()).filter(|&(_, mu)| mu != 0.0).collect(),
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
}
