//! The cut-generating LP for a given disjunction, under the normalisation (3.1):
//!
//! ```text
//! min  uŝ − u0 (πx̂ − π0)
//!      (u − v) Ã − (u0 + v0) π = 0
//!      (u − v) b̃ − (u0 + v0) π0 − v0 = 0
//!      ue + ve + u0 + v0 = 2 |e| + 2,    u, v, u0, v0 ≥ 0
//! ```

use super::system::System;
use crate::cut::Proposal;
use crate::lp::{Lp, LpError, LpStatus, Program, Solution, Tuning};
use crate::model::Bounds;
use crate::work::Meter;

/// The most work for one LP.
const MAX_WORK: f64 = 0.5;

/// The best multipliers for πx ≤ π0 or πx ≥ π0 + 1, if the point lies between the two.
pub fn best_proposal(system: &System, pi: &[f64], meter: &mut Meter) -> Result<Option<Proposal>, LpError> {
    let value: f64 = system.integers.iter().zip(pi).map(|(&(_, x), p)| p * x).sum();
    let (pi0, count) = (value.floor(), system.inequalities.len());
    let mut program = Program::default();
    let costs = system.inequalities.iter().map(|inequality| inequality.slack).chain(std::iter::repeat_n(0.0, count));
    for cost in costs {
        program.add_column(cost, Bounds::at_least(0.0));
    }
    let [u0, v0] = [pi0 - value, 0.0].map(|cost| program.add_column(cost, Bounds::at_least(0.0)));

    let mut dense_pi = vec![0.0; system.columns.lines()];
    system.integers.iter().zip(pi).for_each(|(&(j, _), &p)| dense_pi[j] = p);
    let split = |down: f64, up: f64| [(u0, -down), (v0, -up)].into_iter().filter(|entry| entry.1 != 0.0);
    for (j, column) in system.columns.iter() {
        program.rows.push(
            Bounds::exactly(0.0),
            system.u_minus_v(column.iter().copied()).chain(split(dense_pi[j], dense_pi[j])),
        );
    }
    let rhs = system.inequalities.iter().map(|inequality| inequality.rhs).enumerate();
    program.rows.push(Bounds::exactly(0.0), system.u_minus_v(rhs).chain(split(pi0, pi0 + 1.0)));
    program.rows.push(Bounds::exactly(program.columns() as f64), (0..=v0).map(|column| (column, 1.0)));

    program.charge_setup(meter);
    let mut lp = Lp::new(&program, Tuning::Separator)?;
    if lp.solve(MAX_WORK, meter)? != LpStatus::Optimal {
        return Ok(None);
    }
    let mut solution = Solution::default();
    lp.read_solution(&mut solution);
    let values = solution.values;
    let weight = values[u0] + values[v0];
    Ok((weight > 1e-9).then(|| system.proposal(&values[..count], &values[count..2 * count], weight, pi)))
}
