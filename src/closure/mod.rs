//! Whole runs of the [`Engine`](crate::engine::Engine), and their results: cuts for the model, a proved bound, and files.

mod bound;
mod certificate;
mod export;
mod files;
mod outcome;
mod result;
mod run;
mod store;

pub use crate::engine::{Error, FinderRecord, Observer, RoundRecord, Stall, StartRecord, Status};
pub use files::NotWritten;
pub use outcome::Outcome;
pub use run::{check_files, separate, strengthen, strengthen_model};
pub(crate) use run::{cut_loop_in_host, separate_named, strengthen_root, work_in_host};
pub(crate) use store::ProofStore;
