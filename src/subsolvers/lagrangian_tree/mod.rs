//! A Lagrangian branch and bound for models that assign items to knapsacks, such as generalised assignment, facility location
//! and bin packing.
//!
//! With the linking rows priced into the objective, each knapsack is a block of its own, and is solved exactly. That gives the
//! bound of all cuts for single knapsacks at once, and again at each node of a tree, where as rows they would be far too many.
//! It follows Posta, Ferland and Michelon (2012): the penalties of the blocks fix most columns, if the tree looks only for
//! solutions close to its bound.
//!
//! The bound ends solves and has no certificate. It holds for every tolerated point because
//! - [`decomposition`] only relaxes the model,
//! - [`blocks`] never overestimates a cost or a penalty by more than rounding errors,
//! - [`bound`] allows for those errors, and
//! - [`search`] drops no node whose bound is within its level.
//!
//! Multipliers, branching, completions and the trial can be as poor as they like.

mod blocks;
mod bound;
mod decomposition;
mod search;
mod solver;
mod subsolver;
#[cfg(test)]
mod tests;
mod trial;

pub use subsolver::LagrangianTree;
