//! The subspace in the paper's form, Ãx ≥ b̃: one inequality for each finite side of a row or column.
//!
//! The origin is moved to ⌊x̂⌋ on the integer columns and to x̂ on the others. That is an integer shift, which
//! keeps π and changes only π0, and it keeps large bounds out of the programs.

use crate::cut::{Proposal, Side, Var, nearest_integer};
use crate::model::{Col, Matrix, SparseVec};
use crate::separators::Round;
use crate::separators::subspace::Block;

/// A side farther away than this, in scaled units, cannot take a multiplier large enough to matter.
const OUT_OF_REACH: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub struct Inequality {
    axis: usize,
    side: Side,
    /// ŝ_i.
    pub slack: f64,
    /// b̃_i.
    pub rhs: f64,
    /// (Ãx̄ − b̃)_i, where x̄ rounds the integer columns of x̂.
    pub rounded_slack: f64,
}

#[derive(Debug)]
pub struct System {
    pub block: Block,
    pub inequalities: Vec<Inequality>,
    /// The columns of Ã.
    pub columns: Matrix<usize, usize>,
    /// Each integer column's position, and x̂ there.
    pub integers: Vec<(usize, f64)>,
}

impl System {
    pub fn new(round: &Round, block: Block) -> Self {
        let is_integer = |col: Col| round.p.is_integer(Var::Col(col));
        let x: Vec<f64> = block
            .columns
            .iter()
            .map(|&col| if is_integer(col) { round.point.x()[col].rem_euclid(1.0) } else { 0.0 })
            .collect();
        let (mut inequalities, mut rows) = (Vec::new(), Matrix::<usize, usize>::default());
        for (at, axis) in block.axes.iter().enumerate() {
            let unit = [(at, 1.0)];
            let entries = at.checked_sub(x.len()).map_or(&unit[..], |row| &block.matrix[row]);
            // u − v takes either sign, so one side stands for a whole equation.
            let sides = if axis.fixed { &[Side::Lower][..] } else { &[Side::Lower, Side::Upper] };
            for &side in sides.iter().filter(|&&side| axis.slack(side) < OUT_OF_REACH) {
                let activity =
                    |round: fn(f64) -> f64| side.sign() * entries.iter().map(|&(j, a)| a * round(x[j])).sum::<f64>();
                let (slack, rhs) = (axis.slack(side), activity(|value| value) - axis.slack(side));
                inequalities.push(Inequality {
                    axis: at,
                    side,
                    slack,
                    rhs,
                    rounded_slack: activity(nearest_integer) - rhs,
                });
                rows.push(entries.iter().map(|&(j, a)| (j, side.sign() * a)));
            }
        }
        let integers = (0..x.len()).filter(|&j| is_integer(block.columns[j])).map(|j| (j, x[j])).collect();
        Self { block, inequalities, columns: rows.transposed(x.len()), integers }
    }

    /// A π over `integers`, by the model's columns.
    pub fn split(&self, pi: &[f64]) -> SparseVec<Col> {
        self.integers
            .iter()
            .zip(pi)
            .filter(|&(_, &p)| p != 0.0)
            .map(|(&(j, _), &p)| (self.block.columns[j], p))
            .collect()
    }

    /// λ = (u − v) / (u0 + v0), measured from the bounds on which u or v is largest.
    pub fn proposal(&self, u: &[f64], v: &[f64], u0_plus_v0: f64, pi: &[f64]) -> Proposal {
        let axes = &self.block.axes;
        let (mut lambda, mut sides) = (vec![0.0; axes.len()], vec![(1e-9, None); axes.len()]);
        for (inequality, (u, v)) in self.inequalities.iter().zip(u.iter().zip(v)) {
            let multiplier = (u - v) / u0_plus_v0;
            lambda[inequality.axis] += inequality.side.sign() * multiplier;
            if multiplier.abs() > sides[inequality.axis].0 {
                sides[inequality.axis] = (multiplier.abs(), Some(inequality.side));
            }
        }
        Proposal {
            multipliers: self.block.multipliers(lambda[self.block.columns.len()..].iter().copied()),
            sides: axes.iter().zip(sides).filter_map(|(axis, (_, side))| Some((axis.var, side?))).collect(),
            split: self.split(pi),
        }
    }

    /// The entries of Σ_i (u_i − v_i) a_i, where u are a program's first columns and v the next ones.
    pub fn u_minus_v(&self, a: impl Iterator<Item = (usize, f64)>) -> impl Iterator<Item = (usize, f64)> {
        a.filter(|entry| entry.1 != 0.0).flat_map(|(i, a)| [(i, a), (self.inequalities.len() + i, -a)])
    }
}
