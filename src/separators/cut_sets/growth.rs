//! Node sets that grow greedily, by the neighbour that leaves their inequality most violated (Ortega and Wolsey, 2003).

use rustc_hash::FxHashSet;

use super::flow::{Crossing, Flow, LEAST_VIOLATION, add_if_violated};
use super::network::{ArcId, Node, OUTSIDE, PerNode};
use crate::separators::builder::CutBuilder;

/// A set stops growing after this many steps without a better inequality.
const PATIENCE: usize = 12;

/// The most arcs with flow that may cross a set's boundary.
const MAX_BOUNDARY: usize = 60;

pub struct Growth<'a> {
    flow: &'a Flow<'a>,
    set: Vec<Node>,
    is_member: PerNode<bool>,
    /// With the end that is not in the set.
    boundary: Vec<(Crossing, Node)>,
    /// The hashes of the sets so far. From one of those, growth would only repeat itself.
    seen: FxHashSet<u64>,
}

impl<'a> Growth<'a> {
    pub fn new(flow: &'a Flow<'a>) -> Self {
        let is_member = flow.network.nodes.iter().map(|_| false).collect();
        Self { flow, set: Vec::new(), is_member, boundary: Vec::new(), seen: FxHashSet::default() }
    }

    /// Strikes the inequality of each set on the way that is better than all before it.
    pub fn grow(&mut self, start: Node, builder: &mut CutBuilder) {
        self.set.drain(..).for_each(|node| self.is_member[node] = false);
        self.boundary.clear();
        let (mut demand, mut hash, mut best, mut last_gain) = (0.0, 0, LEAST_VIOLATION, 0);
        let mut next = self.is_small(start).then(|| (self.violation_with(start, demand), start));
        while let Some((violation, node)) = next {
            hash ^= fastrand::Rng::with_seed(node.raw().into()).u64(..);
            if !self.seen.insert(hash) {
                return;
            }
            self.add(node);
            demand += self.flow.network.nodes[node].demand;
            if violation > best {
                (best, last_gain) = (violation + LEAST_VIOLATION, self.set.len());
                add_if_violated(self.flow, &self.set, |node| self.is_member[node], builder);
            }
            if self.set.len() > last_gain + PATIENCE || self.boundary.len() > MAX_BOUNDARY {
                return;
            }
            builder.meter.charge_entries(20 + 3 * self.boundary.len() * (self.boundary.len() + 4));
            let neighbours = self.boundary.iter().map(|each| each.1).filter(|&node| self.is_small(node));
            next = neighbours.map(|node| (self.violation_with(node, demand), node)).max_by(|a, b| a.0.total_cmp(&b.0));
        }
    }

    fn violation_with(&self, node: Node, demand: f64) -> f64 {
        let kept = self.boundary.iter().copied().filter(|each| each.1 != node);
        let boundary = kept.chain(self.new_crossings(node)).map(|each| each.0);
        self.flow.violation(demand + self.flow.network.nodes[node].demand, boundary)
    }

    /// Whether the node alone leaves room on the boundary. A hub, such as a shared capacity, would be dear to try.
    fn is_small(&self, node: Node) -> bool {
        node != OUTSIDE && self.flow.support[node].len() <= MAX_BOUNDARY
    }

    fn new_crossings(&self, node: Node) -> impl Iterator<Item = (Crossing, Node)> + Clone {
        let crossing = move |&arc: &ArcId| {
            (Crossing { arc, enters: self.flow.network.arcs[arc].head == node }, self.flow.neighbour(arc, node))
        };
        self.flow.support[node].iter().map(crossing).filter(|each| !self.is_member[each.1])
    }

    fn add(&mut self, node: Node) {
        let new: Vec<_> = self.new_crossings(node).collect();
        self.boundary.retain(|each| each.1 != node);
        self.boundary.extend(new);
        self.set.push(node);
        self.is_member[node] = true;
    }
}
