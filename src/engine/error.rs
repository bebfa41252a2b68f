//! How a run fails.

use crate::lp::LpError;

/// Why a run gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument that no run can take.
    #[error("{0}")]
    Input(String),
    /// The first LP could not be solved.
    #[error("{0}")]
    Solver(String),
    /// The system refused a thread, or splitcut has a bug.
    #[error("internal error: {0}")]
    Internal(String),
}

impl From<LpError> for Error {
    fn from(error: LpError) -> Self {
        Self::Solver(error.to_string())
    }
}

impl Error {
    pub(crate) fn no_thread(cause: impl std::fmt::Display) -> Self {
        Self::Internal(format!("cannot start a thread: {cause}"))
    }
}
