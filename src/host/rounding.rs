//! Checks and rounds a host's final solution, whose objective may depend on an integer column that is slightly fractional.

use crate::engine::{SAME_OBJECTIVE, completed_solution};
use crate::memory::{LpSize, Memory};
use crate::model::{Measure, Problem, Rounded, Row, Tolerance};

/// The start of the warning about a solution that fails the check.
pub const FAILS: &str =
    "the solution is not feasible once its integer columns are rounded, so its objective may be wrong";

/// A host's solution with exact integers.
pub struct Mended {
    pub x: Vec<f64>,
    /// By the model's own costs, which a host's presolve may have rounded.
    pub objective: f64,
}

/// Rounds the integer columns. If that breaks a row by more than `epsilon`, the host's feasibility tolerance, the continuous
/// columns are solved for again. The error is a warning that this does not mend it at the same objective.
pub fn mend(problem: &Problem, solution: &[f64], epsilon: f64, name: impl Fn(Row) -> String) -> Result<Mended, String> {
    let tolerance = Tolerance { epsilon, measure: Measure::Portable };
    let costs = || problem.columns().iter().map(|column| column.cost);
    let mended = |x: Vec<f64>| Mended { objective: problem.objective(&x), x };
    let change = |x: &[f64]| costs().zip(x.iter().zip(solution)).map(|(c, (new, old))| c * (new - old)).sum::<f64>();
    let rounded = Rounded::new(problem, solution.iter().copied());
    let Some(worst) = rounded.worst_violation(tolerance) else { return Ok(mended(rounded.into_values().raw)) };
    let size = costs().zip(solution).map(|(cost, x)| cost * x).sum::<f64>().abs().max(1.0);
    let has_room = Memory::claim(LpSize::of(problem), 1, f64::INFINITY).is_ok();
    let completed = has_room.then(|| completed_solution(problem, solution, tolerance)).flatten();
    let remark = match completed.map(|it| mended(it.x.raw)) {
        Some(it) if problem.sense().sign() * change(&it.x) <= SAME_OBJECTIVE * size => return Ok(it),
        Some(it) => format!(", and mending that gives the objective {}", it.objective),
        None => String::new(),
    };
    Err(format!(
        "{FAILS}: row {} is then violated by {:.3e}{remark}. A smaller big M or a tighter tolerance in the host may help",
        name(worst.row),
        worst.amount
    ))
}
