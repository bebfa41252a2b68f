//! Finds node sets by minimum cuts. Each arc's capacity is the fraction to which the LP solution opens it, and a flow
//! of one unit must reach each demand.
//!
//! After each cut, its arcs are opened fully and the search continues (the nested cuts of Koch and Martin, 1998).

use super::flow::{Flow, LEAST_VIOLATION, add_if_violated};
use super::network::{ArcId, Node, OUTSIDE, PerNode};
use crate::model::Accumulator;
use crate::separators::builder::CutBuilder;

/// The most cuts for one node.
const MAX_NESTED: usize = 8;

/// A smaller residual capacity is none.
const SATURATED: f64 = 1e-9;

pub struct Dicuts<'a> {
    flow: &'a Flow<'a>,
    /// For each node, the arcs that are open at all.
    open: PerNode<Vec<ArcId>>,
    /// What each arc carries towards the terminal.
    sent: Accumulator<ArcId, f64>,
    /// The arcs of the cuts so far, which count as wholly open.
    is_cut: Accumulator<ArcId, bool>,
    /// The nodes that can still reach the terminal, with the first arc of the way.
    reached: Accumulator<Node, Option<ArcId>>,
    set: Vec<Node>,
}

impl<'a> Dicuts<'a> {
    pub fn new(flow: &'a Flow<'a>) -> Self {
        let (nodes, arcs) = (&flow.network.nodes, flow.network.arcs.len());
        let is_open = |&arc: &ArcId| flow.loads[arc].open > SATURATED;
        let open = nodes.iter().map(|node| node.arcs.iter().copied().filter(is_open).collect()).collect();
        let (sent, is_cut, reached) = (Accumulator::new(arcs), Accumulator::new(arcs), Accumulator::new(nodes.len()));
        Self { flow, open, sent, is_cut, reached, set: Vec::new() }
    }

    /// Strikes the cuts between a node with a demand and the supplies, or between one with a supply and the demands.
    pub fn separate(&mut self, terminal: Node, builder: &mut CutBuilder) {
        self.sent.clear();
        self.is_cut.clear();
        let (sign, mut arrived) = (self.flow.network.nodes[terminal].demand.signum(), 0.0);
        for _ in 0..MAX_NESTED {
            while let Some(source) = self.search(terminal, sign, builder) {
                arrived += self.augment(source, terminal, sign);
                if arrived > 1.0 - LEAST_VIOLATION || builder.is_done() {
                    return;
                }
            }
            add_if_violated(self.flow, &self.set, |node| node == terminal || self.reached.get(node).is_some(), builder);
            for &node in &self.set {
                let is_outside = |&&arc: &&ArcId| {
                    let other = self.flow.neighbour(arc, node);
                    other != terminal && self.reached.get(other).is_none()
                };
                self.open[node].iter().filter(is_outside).for_each(|&arc| *self.is_cut.at(arc) = true);
            }
        }
    }

    /// What more the arc can bring to `node`. A `sign` of −1 turns all arcs around.
    fn residual(&self, arc: ArcId, node: Node, sign: f64) -> f64 {
        let capacity = if self.is_cut.get(arc) { 1.0 } else { self.flow.loads[arc].open.min(1.0) };
        if self.leads_to(arc, node, sign) { capacity - self.sent.get(arc) } else { self.sent.get(arc) }
    }

    fn leads_to(&self, arc: ArcId, node: Node, sign: f64) -> bool {
        (self.flow.network.arcs[arc].head == node) == (sign > 0.0)
    }

    /// The nearest source that can reach the terminal. If there is none, `set` is the terminal's side of a minimum cut.
    fn search(&mut self, terminal: Node, sign: f64, builder: &mut CutBuilder) -> Option<Node> {
        self.reached.clear();
        self.set.clear();
        self.set.push(terminal);
        let mut next = 0;
        while let Some(&node) = self.set.get(next) {
            next += 1;
            builder.meter.charge_entries(4 + 3 * self.open[node].len());
            for &arc in &self.open[node] {
                let other = self.flow.neighbour(arc, node);
                if other != terminal && self.reached.get(other).is_none() && self.residual(arc, node, sign) > SATURATED
                {
                    *self.reached.at(other) = Some(arc);
                    if other == OUTSIDE || sign * self.flow.network.nodes[other].demand < 0.0 {
                        return Some(other);
                    }
                    self.set.push(other);
                }
            }
        }
        None
    }

    /// Sends all that fits along the way that `search` has found.
    fn augment(&mut self, source: Node, terminal: Node, sign: f64) -> f64 {
        let step = |node: Node| self.reached.get(node).map(|arc| (arc, self.flow.neighbour(arc, node)));
        let way: Vec<_> =
            std::iter::successors(step(source), |&(_, node)| step(node).filter(|_| node != terminal)).collect();
        let amount = way.iter().map(|&(arc, node)| self.residual(arc, node, sign)).fold(1.0, f64::min);
        for (arc, node) in way {
            *self.sent.at(arc) += if self.leads_to(arc, node, sign) { amount } else { -amount };
        }
        amount
    }
}
