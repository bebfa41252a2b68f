//! Decides whether a cut is numerically safe in a solver, from the scale of the rows and columns in the cut and in its
//! proof.

use super::certify::Cut;
use super::polyhedron::Polyhedron;
use crate::model::{LARGEST_SAFE, NEGLIGIBLE, Oddities};

impl Cut {
    /// Whether the tolerance of the odd rows and columns is worth next to nothing beside the cut's largest term.
    /// The cut is one for `p`, and `oddities` are those of its model.
    pub(crate) fn is_safe(&self, p: &Polyhedron, oddities: &Oddities) -> bool {
        let (mut largest_term, mut largest_doubt, mut largest_unit) = (0.0_f64, 0.0_f64, 0.0_f64);
        let mut largest_coefficient = 0.0_f64;
        for &(col, a) in self.alpha() {
            let (a, own) = (a.abs() / p.column_unit(col), p.model_column(col));
            largest_term = largest_term.max(a * oddities.sizes[own]);
            largest_doubt = largest_doubt.max(a * oddities.columns[own]);
            largest_coefficient = largest_coefficient.max(a);
            largest_unit = largest_unit.max(p.column_unit(col));
        }
        for &(row, y) in self.sides().iter().flat_map(|side| &side.rows) {
            let own = p.model_row(row);
            largest_doubt = largest_doubt.max(y.abs() / p.row_unit(row) * oddities.rows[own]);
        }
        largest_doubt <= NEGLIGIBLE * largest_term && largest_coefficient * largest_unit <= LARGEST_SAFE
    }
}
