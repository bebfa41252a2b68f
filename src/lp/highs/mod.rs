//! HiGHS as the solver of our own LPs.

mod calls;
mod effort;
mod handle;
mod heap;
mod interruptible;
mod simplex;
mod sub_mip;
mod weights;

pub use heap::return_free_memory_after;
pub use simplex::{SparseLp, Start};
pub use sub_mip::{MIP_ITERATION_WORK, search_sub_mip};
