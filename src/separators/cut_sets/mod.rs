//! The cut-set inequalities of fixed-charge networks and lot-sizing models.
//!
//! Each is the mixed-integer rounding of the sum of the balance rows over a set of nodes, so it has rank 1. The sets can be
//! large, but the cuts are short: only the arcs across the boundary are left.

mod dicut;
mod flow;
mod growth;
mod network;

use rayon::prelude::*;

use super::builder::{CutBuilder, Separation};
use super::{Round, Separator};
use dicut::Dicuts;
use flow::Flow;
use growth::Growth;
use network::{Network, Node};

/// The work of each of the two searches at one point, for each arc.
const WORK_PER_ARC: f64 = 4e-6;

#[derive(Debug, Default)]
pub struct CutSets(Option<Network>);

impl Separator for CutSets {
    fn forget_structure(&mut self) {
        self.0 = None;
    }

    fn separate(&mut self, round: &Round, _allowance: f64) -> Separation {
        let network = &*self.0.get_or_insert_with(|| Network::find(round.p));
        if network.arcs.is_empty() {
            return Separation::default();
        }
        let flow = Flow::new(network, round.p, round.point);
        let has_demand = |&node: &Node| network.nodes[node].demand != 0.0;
        let mut terminals: Vec<Node> = network.nodes.indices().filter(has_demand).collect();
        fastrand::Rng::with_seed(round.seed).shuffle(&mut terminals);
        let search = |is_greedy: bool| {
            let mut builder = CutBuilder::new(round, WORK_PER_ARC * network.arcs.len() as f64);
            builder.meter.charge_entries(15 * network.arcs.len());
            let (mut growth, mut dicuts) = (Growth::new(&flow), Dicuts::new(&flow));
            for &node in &terminals {
                match is_greedy {
                    _ if builder.is_done() => break,
                    true => growth.grow(node, &mut builder),
                    false => dicuts.separate(node, &mut builder),
                }
            }
            builder.finish(false)
        };
        Separation::merged([false, true].into_par_iter().map(search).collect())
    }
}
