//! The branch and bound. Its bound rests on `tree`, `visit` and `incumbent`, and the other files only guide it.

mod branching;
mod completion;
mod fixing;
mod incumbent;
mod tree;
mod visit;
mod worker;

pub use incumbent::Incumbent;
pub use tree::Tree;
pub use visit::Context;
pub use worker::Worker;
