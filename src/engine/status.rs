//! How a run ends.

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Rounding the master LP's optimum gives a solution with the same objective, so the bound is the optimum.
    Integral,
    /// No finder has a cut, or the feasibility tolerance bars further ones. That does not show that the closure was reached.
    Stalled,
    /// The counted work is used up.
    WorkLimit,
    /// The time is used up.
    TimeLimit,
    /// The observer asked to stop.
    Interrupted,
    /// The relaxation has no point within the feasibility tolerance, alone or with the cuts.
    Infeasible,
    /// The relaxation is unbounded.
    Unbounded,
}

impl Status {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        ["integral", "stalled", "work_limit", "time_limit", "interrupted", "infeasible", "unbounded"][self as usize]
    }
}
