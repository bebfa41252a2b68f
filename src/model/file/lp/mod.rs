//! LP files, in the dialect of CPLEX that SCIP and HiGHS read.

mod compound;
mod expression;
mod read;
mod section;
mod token;
mod write;

pub use read::read;
pub use section::starts_file;
pub use write::write;
