//! The optimal solution of a relaxation.

use super::terms::Basis;
use crate::model::PerCol;

/// An optimal solution over all columns, of the objective turned into one to minimise, without its constant.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub objective: f64,
    pub x: PerCol<f64>,
    pub reduced_costs: PerCol<f64>,
    /// For the problem's rows, then the extra ones.
    pub duals: Vec<f64>,
    pub basis: Basis,
}
