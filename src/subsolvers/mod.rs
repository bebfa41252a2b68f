//! What helps a host's solve under the goal `time`.

pub mod lagrangian_tree;
