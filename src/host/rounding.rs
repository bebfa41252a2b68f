//! The check of a host's final solution, which may owe its objective to an integer column that is not quite one.

use crate::engine::{SAME_OBJECTIVE, completed_objective};
use crate::model::{Measure, Problem, Rounded, Row, Tolerance};

/// The start of the warning about a solution that fails the check.
pub const FAILS: &str =
    "the solution is not feasible once its integer columns are rounded, so its objective may be wrong";

/// A warning, if rounding the integer columns breaks a row by more than `epsilon`, the host's feasibility tolerance, and
/// moving the continuous columns does not mend that at the same objective.
pub fn check(problem: &Problem, solution: &[f64], epsilon: f64, name: impl Fn(Row) -> String) -> Option<String> {
    let tolerance = Tolerance { epsilon, measure: Measure::Portable };
    let worst = Rounded::new(problem, solution.iter().copied()).worst_violation(tolerance)?;
    let claimed = problem.objective(solution);
    let remark = match completed_objective(problem, solution, tolerance) {
        Some(value) if problem.sense().sign() * (value - claimed) <= SAME_OBJECTIVE * claimed.abs().max(1.0) => {
            return None;
        }
        Some(value) => format!(", and mending that gives the objective {value}"),
        None => String::new(),
    };
    Some(format!(
        "{FAILS}: row {} is then violated by {:.3e}{remark}. A smaller big M or a tighter tolerance in the host may help",
        name(worst.row),
        worst.amount
    ))
}
