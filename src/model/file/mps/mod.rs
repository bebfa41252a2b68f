//! MPS files, in fixed and free format.

mod bound;
mod line;
mod read;
mod write;

pub use line::starts_file;
pub use read::read;
pub use write::write;
