//! The cut-set inequalities of fixed-charge networks and lot-sizing models.
//!
//! Each is the mixed-integer rounding of the sum of the balance rows over a set of nodes, so it has rank 1. The sets can be
//! large, but the cuts are short: only the arcs across the boundary are left. Like [`super::switches`], these cuts are
//! separated at each optimum of the master LP, which otherwise just moves its flow to other arcs.

mod dicut;
mod flow;
mod growth;
mod network;

use rayon::prelude::*;

use super::Round;
use super::forge::{Forge, Harvest};
use crate::cut::Polyhedron;
use dicut::Dicuts;
use flow::Flow;
use growth::Growth;
use network::{Network, Node};

/// The work of each of the two searches at one point, for each arc.
const WORK_PER_ARC: f64 = 4e-6;

#[derive(Debug)]
pub struct CutSets {
    network: Network,
    /// The searches in vain since the last cut. After n of them, n points are skipped.
    failures: u32,
    skipped: u32,
}

impl CutSets {
    pub fn new(p: &Polyhedron) -> Self {
        Self { network: Network::find(p), failures: 0, skipped: 0 }
    }

    pub fn separate(&mut self, round: &Round) -> Harvest {
        if self.network.arcs.is_empty() || self.skipped < self.failures {
            self.skipped += 1;
            return Harvest::default();
        }
        let flow = Flow::new(&self.network, round.kernel.p, round.point);
        let has_demand = |&node: &Node| self.network.nodes[node].demand != 0.0;
        let mut terminals: Vec<Node> = self.network.nodes.indices().filter(has_demand).collect();
        fastrand::Rng::with_seed(round.seed).shuffle(&mut terminals);
        let search = |is_greedy: bool| {
            let mut forge = Forge::new(round, WORK_PER_ARC * self.network.arcs.len() as f64);
            forge.meter.charge_entries(15 * self.network.arcs.len());
            let (mut growth, mut dicuts) = (Growth::new(&flow), Dicuts::new(&flow));
            for &node in &terminals {
                match is_greedy {
                    _ if forge.is_done() => break,
                    true => growth.grow(node, &mut forge),
                    false => dicuts.separate(node, &mut forge),
                }
            }
            forge.harvest(false)
        };
        let harvest = Harvest::merged([false, true].into_par_iter().map(search).collect());
        (self.failures, self.skipped) = (if harvest.cuts.is_empty() { self.failures + 1 } else { 0 }, 0);
        harvest
    }
}
