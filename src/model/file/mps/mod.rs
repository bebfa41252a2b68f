//! MPS files, in fixed and free format.

mod line;
mod read;
mod write;

pub use read::read;
pub use write::write;
