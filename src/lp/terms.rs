//! The types that both simplex methods share: statuses, bases, solutions and errors.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpStatus {
    Optimal,
    Infeasible,
    Unbounded,
    /// The work allowed is used up, or the run is stopping.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BasisStatus {
    Lower,
    Basic,
    Upper,
    /// Non-basic and free.
    Zero,
}

/// The status of each column and row. As a start it may be singular or have any number of basic entries.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

/// Values and duals, with cost = duals·A + reduced costs.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub activities: Vec<f64>,
    pub duals: Vec<f64>,
}

/// What an LP is for, which decides how HiGHS is set up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tuning {
    /// Its bound must be accurate, and it is solved again and again: with each round's cuts, or at each node of a MILP.
    Master,
    /// It is solved once, to settle a question of tolerances. Only HiGHS gets it.
    Verdict,
    /// It is scaled already, and solved again and again for proposals.
    Separator,
}

/// HiGHS refused a call, or could not solve a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("HiGHS failed to {0}")]
pub struct LpError(pub &'static str);
