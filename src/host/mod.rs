//! The solvers that splitcut runs inside.

mod cpu;
mod ending;
pub mod highs;
mod other;
mod quiet;
mod request;
mod rounding;
pub mod scip;

pub use crate::session::Decision;
pub(crate) use other::strengthen_root;
pub use request::{Report, Request, Solved, Source};

/// Why a host could not be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The host is missing, or of a version that is not supported.
    #[error("{0}")]
    Unavailable(String),
    /// A bad argument, parameter or file, or a call at the wrong time.
    #[error("{0}")]
    Input(String),
    /// The host reported an error.
    #[error("{0}")]
    Failed(String),
}
