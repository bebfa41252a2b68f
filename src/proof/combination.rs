//! The one argument behind each side of each cut, and behind the objective bound.
//!
//! To prove t·x ≥ b from inequalities a_i·x ≥ b_i with multipliers y_i ≥ 0, form the residual d = t − Σ y_i a_i. Then
//! t·x ≥ Σ y_i b_i + Σ_j d_j x_j, and each d_j x_j is least at a bound of x_j. That total must reach b.

use super::certificate::Side;
use super::numbers::Map;
use super::relaxation::{Relaxation, bound_on, least_at};
use super::sum::Sum;
use super::verdict::{Fault, require};
use crate::model::{Col, PerCol};

/// The share of a cut's largest coefficient up to which a residual may use the box. It is part of the format: at this
/// size a cut is off by less than a solver's tolerance even far outside the box.
const BOX_RESIDUAL_SHARE: f64 = 1e-11;

/// The assumption |x_j| ≤ `size`, which stands in for a bound that a column lacks.
#[derive(Clone, Copy)]
pub struct AssumedBox {
    pub size: f64,
    /// The largest coefficient of the cut that is being proved. The objective has no limit on its residuals.
    pub cut_scale: Option<f64>,
}

impl AssumedBox {
    /// Whether a residual that needs the bound on `side` is small enough.
    fn admits(self, residual: &Sum, side: Side) -> bool {
        self.cut_scale.is_none_or(|scale| {
            let mut room = Sum::default();
            room.add(BOX_RESIDUAL_SHARE, scale);
            room.add_multiple(outward(side), residual);
            room.sign().is_ge()
        })
    }
}

fn outward(side: Side) -> f64 {
    if side == Side::Lower { -1.0 } else { 1.0 }
}

/// A proof in the making. It keeps its memory from one proof to the next.
pub struct Combination<'a> {
    relaxation: &'a Relaxation<'a>,
    /// For each column, the pairs whose products add up to d_j.
    products: PerCol<Vec<(f64, f64)>>,
    /// The columns that have any.
    touched: Vec<Col>,
    /// Σ y_i b_i − b.
    margin: Sum,
}

impl<'a> Combination<'a> {
    pub fn new(relaxation: &'a Relaxation) -> Self {
        let products = PerCol::from_vec(vec![Vec::new(); relaxation.bounds.len()]);
        Self { relaxation, products, touched: Vec::new(), margin: Sum::default() }
    }

    /// Starts the proof of target·x ≥ Σ `side`.
    pub fn claim(&mut self, target: &[(Col, f64)], side: &[f64]) {
        self.touched.drain(..).for_each(|col| self.products[col].clear());
        self.margin.clear();
        self.add(-1.0, target, side);
    }

    /// Uses the inequality multiplier · entries·x ≥ multiplier · Σ `side`, which the caller knows to hold.
    ///
    /// The side comes in parts because their sum, such as π0 + 1, need not be a double.
    pub fn add(&mut self, multiplier: f64, entries: &[(Col, f64)], side: &[f64]) {
        side.iter().for_each(|&part| self.margin.add(multiplier, part));
        for &(col, value) in entries {
            let products = &mut self.products[col];
            if products.is_empty() {
                self.touched.push(col);
            }
            products.push((-multiplier, value));
        }
    }

    /// Uses rows of the model, each on the side that its multiplier's sign picks.
    pub fn add_rows(&mut self, multipliers: &Map) -> Result<(), Fault> {
        let relaxation = self.relaxation;
        for (row, multiplier) in relaxation.rows.resolve(multipliers)? {
            self.add(multiplier, &relaxation.model.problem.matrix()[row], &[relaxation.side(row, multiplier)?]);
        }
        Ok(())
    }

    /// The non-zeros of the residual.
    pub fn residuals(&self) -> impl Iterator<Item = (Col, Sum)> {
        self.touched.iter().filter_map(|&col| {
            let mut residual = Sum::default();
            self.products[col].iter().for_each(|&(a, b)| residual.add(a, b));
            residual.sign().is_ne().then_some((col, residual))
        })
    }

    /// Lets the bounds take up the residual, and checks the claim. Returns whether the box was needed.
    pub fn conclude(&mut self, assumed: Option<AssumedBox>) -> Result<bool, Fault> {
        let mut residual = Sum::default();
        let mut needs_box = false;
        for &col in &self.touched {
            residual.clear();
            self.products[col].iter().for_each(|&(a, b)| residual.add(a, b));
            let sign = residual.sign();
            if sign.is_eq() {
                continue;
            }
            let side = least_at(sign.is_gt());
            let mut bound = bound_on(self.relaxation.bounds[col], side);
            if bound.is_infinite() {
                bound = self.bound_from(assumed, col, &residual, side)?;
                needs_box = true;
            }
            if bound != 0.0 {
                self.margin.add_multiple(bound, &residual);
            }
        }
        self.margin.deficit().map_or(Ok(needs_box), |shortfall| Err(Fault::Short(shortfall)))
    }

    fn bound_from(&self, assumed: Option<AssumedBox>, col: Col, residual: &Sum, side: Side) -> Result<f64, Fault> {
        let lack = || {
            let mut negative = Sum::default();
            negative.add_multiple(outward(side), residual);
            let value = -outward(side) * negative.deficit().unwrap_or_default();
            let name = &self.relaxation.model.column_names[col];
            format!("column {name:?} has no {side} bound for its residual of {value:.3e}")
        };
        let assumed = assumed.ok_or_else(|| Fault::Rule(lack()))?;
        require!(assumed.admits(residual, side), "{}, which is too large for the assumed bound", lack());
        Ok(outward(side) * assumed.size)
    }
}
