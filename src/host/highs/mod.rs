//! The bundled HiGHS as a host. The C++ in `cpp_shim/` runs its MIP solver, and calls the separator at the root.

mod arrays;
mod guest;
mod options_file;
mod solve;
#[cfg(test)]
mod tests;

#[allow(non_camel_case_types, dead_code)]
mod shim {
    include!(concat!(env!("OUT_DIR"), "/shim.rs"));
}

pub use super::Solved;
pub use solve::{solve, solve_model, solve_problem};
