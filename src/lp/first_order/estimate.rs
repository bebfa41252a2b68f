//! Rough reduced costs of a wide LP, by the first-order method. They tell which few of its columns the optimum will need.

use super::gradient::{BATCH, Gradient};
use crate::model::{Bounds, Col, Matrix, PerCol, Problem};
use crate::work::Meter;

/// The gradient steps between restarts.
const STAGES: [usize; 3] = [30, 50, 100];

/// The right scale of the costs is unknown, so each LP of the batch has this many times that of the one before.
const SCALE_STEP: f64 = 1.6;

/// The estimate pays on an LP with at least so many rows, so many columns for each row, and entries in each column.
const LEAST_SIZE: [usize; 3] = [250, 8, 4];

pub fn pays(problem: &Problem) -> bool {
    let (rows, columns) = (problem.sides().len(), problem.columns().len());
    let [least_rows, per_row, per_column] = LEAST_SIZE;
    rows >= least_rows && columns >= per_row * rows && problem.matrix().nonzeros() >= per_column * columns
}

/// `costs` are those to minimise.
pub fn reduced_costs(problem: &Problem, costs: &PerCol<f64>, meter: &mut Meter) -> PerCol<f64> {
    let mut matrix = Matrix::default();
    for (_, entries) in problem.matrix().iter() {
        matrix.push(entries.iter().map(|&(col, a)| (col.index(), a)));
    }
    let reach: Vec<f64> =
        problem.columns().iter().map(|c| (c.bounds.upper - c.bounds.lower).clamp(1e-3, 1e3)).collect();
    let typical = costs.iter().zip(&reach).map(|(cost, reach)| cost.abs() * reach).sum::<f64>() / costs.len() as f64;
    let scales: [f64; BATCH] = std::array::from_fn(|lp| SCALE_STEP.powi(lp as i32 - 5) / typical.max(1e-9));
    let mut gradient = Gradient::new(&matrix, &reach, meter);
    for (lp, scale) in scales.iter().enumerate() {
        let bounds = problem.columns().iter().map(|column| column.bounds).chain(problem.sides().iter().copied());
        gradient.set(lp, costs.iter().map(|cost| -scale * cost).enumerate(), bounds);
    }
    STAGES.iter().for_each(|&steps| gradient.descend(steps, meter));

    let priced = scales.iter().enumerate().map(|(lp, scale)| {
        let (mut reduced, mut bound) = (costs.clone(), 0.0);
        for ((row, entries), dual) in problem.matrix().iter().zip(gradient.duals(lp).map(|dual| -dual / scale)) {
            entries.iter().for_each(|&(col, a)| reduced[col] -= dual * a);
            bound += least_product(dual, problem.sides()[row]);
        }
        let least = |(col, &cost): (Col, &f64)| {
            let Bounds { lower, upper } = problem.columns()[col].bounds;
            least_product(
                cost,
                Bounds::new(lower.max(-reach[col.index()]), upper.min(lower.max(0.0) + reach[col.index()])),
            )
        };
        bound += reduced.iter_enumerated().map(least).sum::<f64>();
        (if bound.is_nan() { f64::NEG_INFINITY } else { bound }, reduced)
    });
    meter.charge_entries(BATCH * matrix.nonzeros());
    priced.max_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| costs.clone(), |best| best.1)
}

fn least_product(factor: f64, Bounds { lower, upper }: Bounds) -> f64 {
    if factor == 0.0 { 0.0 } else { (factor * lower).min(factor * upper) }
}
