//! What helps a host's solve under the goal `time`. A new [`Subsolver`] needs a folder here, and a place in [`all`].

mod cut_loop;
mod lagrangian_tree;
mod lns;
mod restart;

use std::sync::{Arc, Mutex};

use crate::closure::ProofStore;
use crate::session::Subsolver;

/// Each spare thread can run a neighbourhood search of its own.
pub fn all(spare_threads: usize, store: &Arc<Mutex<ProofStore>>) -> Vec<Box<dyn Subsolver>> {
    let mut all: Vec<Box<dyn Subsolver>> = vec![Box::new(cut_loop::CutLoop::new(store))];
    all.extend((0..spare_threads.max(1)).map(|number| Box::new(lns::Lns::new(number)) as _));
    all.push(Box::new(lagrangian_tree::LagrangianTree::default()));
    all
}
