//! Cuts from the proofs of an earlier model (Becu, Dey, Qiu and Xavier, 2024).
//!
//! The difference between the multipliers of a proof's two sides is the λ from which the cut was derived. `derive`
//! applies that λ to the current rows and bounds. The result is the same cut if they have not changed, and a similar
//! cut if they have. Nothing from the old cut is trusted.

use rayon::prelude::*;

use super::builder::{CutBuilder, Separation};
use super::{Round, Separator, StoredProof};
use crate::cut::{Polyhedron, Proposal, Side, Var};
use crate::model::{Accumulator, Col, Matrix, Row};

/// The old α_j tells a column's bound if it is within this share of one side's coefficient, seen from the other's.
const CLEAR: f64 = 0.25;

/// A proof is left out if on today's rows it misses the old α by this share of its length. Its cut would only be a burden.
const MAX_DRIFT: f64 = 0.1;

#[derive(Debug, Default)]
pub struct Stored {
    /// How many proofs have been tried. The cuts that they gave are all that this separator makes.
    tried: usize,
}

impl Separator for Stored {
    fn separate(&mut self, round: &Round, _allowance: f64) -> Separation {
        let (p, waiting) = (round.p, &round.proofs[self.tried..]);
        let mut work = 0.0;
        let has_room = |proof: &&StoredProof| {
            let before = work;
            work += proof.work(p.rows());
            before < round.ceiling
        };
        let batch = &waiting[..waiting.iter().take_while(has_room).count()];
        self.tried += batch.len();
        let run = |proofs: &[StoredProof]| {
            let (mut builder, mut supplied) = (CutBuilder::new(round, f64::INFINITY), p.column_accumulator());
            for proof in proofs.iter().take_while(|_| !round.stop.is_raised()) {
                builder.meter.charge(proof.work(p.rows()) / 4.0);
                proof.proposal(p, &mut supplied).inspect(|proposal| builder.add(proposal));
            }
            builder.finish(false)
        };
        Separation::merged(batch.par_chunks(batch.len().div_ceil(round.threads).max(1)).map(run).collect())
    }
}

impl StoredProof {
    /// About the work of making its cut.
    pub fn work(&self, rows: &Matrix<Row, Col>) -> f64 {
        let multipliers = self.sides.iter().flat_map(|side| &side.rows);
        2e-8 * (100 + 2 * self.alpha.len() + multipliers.map(|&(row, _)| rows[row].len()).sum::<usize>()) as f64
    }

    /// `supplied` is a workspace: for each column what either side's proof supplies, and α_j.
    fn proposal(&self, p: &Polyhedron, supplied: &mut Accumulator<Col, [f64; 3]>) -> Option<Proposal> {
        let [down, up] = &self.sides;
        let scale = Some(down.split + up.split).filter(|&sum| sum > 0.0)?;
        supplied.clear();
        self.alpha.iter().for_each(|&(col, a)| supplied.at(col)[2] = a);
        let mut rows = Vec::new();
        for (index, (side, sign)) in [(down, 1.0), (up, -1.0)].into_iter().enumerate() {
            self.pi.iter().for_each(|&(col, pi)| supplied.at(col)[index] -= sign * side.split * pi);
            for &(row, y) in &side.rows {
                p.rows()[row].iter().for_each(|&(col, a)| supplied.at(col)[index] += y * a);
                rows.push((row, sign * y / scale, y));
            }
        }
        // A column that was fixed has its α_j between the two, and one that was presolved away has none.
        let square = |&(col, alpha): &(Col, f64)| {
            let [down, up, _] = supplied.get(col);
            (down.min(up) - alpha).max(alpha - down.max(up)).max(0.0).powi(2)
        };
        let size: f64 = self.alpha.iter().map(|entry| entry.1 * entry.1).sum();
        if self.alpha.iter().map(square).sum::<f64>() > MAX_DRIFT.powi(2) * size.max(1.0) {
            return None;
        }
        rows.sort_by_key(|entry| entry.0);
        let mut proposal = Proposal::default();
        for same in rows.chunk_by(|a, b| a.0 == b.0) {
            proposal.multipliers.push((same[0].0, same.iter().map(|entry| entry.1).sum()));
            proposal.sides.push((Var::Row(same[0].0), Side::of_multiplier(same.iter().map(|entry| entry.2).sum())));
        }
        // A column that is measured from its lower bound gets the larger of the two coefficients.
        for (col, [down, up, alpha]) in supplied.iter() {
            let is_near = |value: f64| (alpha - value).abs() < CLEAR * (down - up).abs() - 1e-9;
            let side =
                [(down.max(up), Side::Lower), (down.min(up), Side::Upper)].into_iter().find(|each| is_near(each.0));
            proposal.sides.extend(side.map(|(_, side)| (Var::Col(col), side)));
        }
        Some(proposal)
    }
}
