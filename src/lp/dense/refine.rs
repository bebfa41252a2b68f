//! A basis's values and reduced costs from the LP's own data, by iterative refinement. That undoes the errors which the
//! pivots have left, and tells whether the inverse is still good.

use super::tableau::Tableau;
use crate::lp::BasisStatus;

const MAX_STEPS: usize = 3;

/// Refinement ends at the first of these residuals, relative to the numbers at hand, and has failed above the second.
const EXACT: f64 = 1e-14;
const ACCURATE: f64 = 1e-11;

impl Tableau {
    /// Puts the non-basic variables at their bounds and solves for the others. False if that fails.
    pub fn compute_values(&mut self) -> bool {
        for (variable, direction) in self.variables.iter_mut().zip(&mut self.directions) {
            *direction = if variable.is_basic() { 0.0 } else { variable.rest_at(variable.status) };
        }
        for step in 0.. {
            let nonzeros = self.variables[..self.columns].iter().enumerate().filter(|(_, column)| column.value != 0.0);
            self.moves.clear();
            self.moves.extend(nonzeros.map(|(at, column)| (at, [column.value, 0.0, 0.0, 0.0])));
            self.layout.combine_columns(&self.moves, |_| true, &mut self.activities, &mut self.cost);
            self.operands.iter_mut().for_each(|operand| operand.reset(self.tight_rows.len()));
            for (row, &[activity, ..]) in self.variables[self.columns..].iter_mut().zip(&self.activities) {
                match row.place {
                    Some(place) => self.operands[0].values[place as usize] = row.value - activity,
                    None => row.value = activity,
                }
            }
            self.cost.sparse += 5 * self.variables.len();
            let error = largest(self.operands[0].values.iter().copied());
            let size = 1.0 + largest(self.moves.iter().map(|(_, value)| value[0]));
            if error <= EXACT * size || step == MAX_STEPS {
                return error <= ACCURATE * size;
            }
            self.inverse.multiply(&mut self.operands, None, &mut self.products, &mut self.cost);
            self.basic_columns
                .iter()
                .zip(&self.products)
                .for_each(|(&at, change)| self.variables[at].value += change[0]);
        }
        unreachable!("the last step returns")
    }

    /// Solves for the reduced costs of the true costs. A row's is its dual. False if that fails.
    pub fn compute_reduced_costs(&mut self) -> bool {
        let mut duals = vec![0.0; self.size()];
        for step in 0.. {
            self.reduced_costs.iter_mut().zip(&self.variables).for_each(|(reduced, variable)| *reduced = variable.cost);
            let multiples = self.tight_rows.iter().zip(&duals).map(|(row, dual)| (row - self.columns, -dual));
            self.layout.add_rows(multiples, &mut self.reduced_costs[..self.columns], &mut self.cost);
            self.cost.sparse += 2 * self.variables.len();
            let residuals = || self.basic_columns.iter().map(|&column| self.reduced_costs[column]);
            let (error, size) = (largest(residuals()), 1.0 + largest(duals.iter().copied()));
            if error <= EXACT * size || step == MAX_STEPS {
                self.basic_columns.iter().for_each(|&column| self.reduced_costs[column] = 0.0);
                self.tight_rows.iter().zip(duals).for_each(|(&row, dual)| self.reduced_costs[row] = dual);
                return error <= ACCURATE * size;
            }
            self.inverse.add_lines(residuals().enumerate(), &mut duals, &mut self.cost);
        }
        unreachable!("the last step returns")
    }

    /// By how much a unit step of a non-basic variable can lower the objective.
    pub fn gain(&self, at: usize) -> f64 {
        match self.variables[at].status {
            BasisStatus::Zero => self.reduced_costs[at].abs(),
            _ => -self.directions[at] * self.reduced_costs[at],
        }
    }
}

/// The largest magnitude, or NaN if there is one.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0)
}
