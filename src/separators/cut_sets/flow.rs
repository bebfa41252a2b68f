//! A network at a point, and the cut-set inequality of a set of its nodes.
//!
//! A set with demand d > 0 needs Σ x ≥ d over the arcs that enter it. With x ≤ u y on some of them, mixed-integer rounding
//! by the largest u gives Σ x + Σ φ(u) y ≥ r ⌈d/u⌉, where r is the rest of d. For u ≥ d that is the dicut inequality
//! Σ x + d Σ y ≥ d. A set with a supply is the same with the arcs that leave it.

use super::network::{Arc, ArcId, Network, Node, PerArc, PerNode, VariableBound};
use crate::cut::{Point, Polyhedron, Proposal, Side, Var};
use crate::separators::builder::CutBuilder;

/// A demand below this share of a capacity is rounding error.
const NO_DEMAND: f64 = 1e-11;

/// What an arc carries.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub flow: f64,
    /// The variable bound that is least open, and how far.
    bound: Option<VariableBound>,
    pub open: f64,
    capacity: f64,
}

pub struct Flow<'a> {
    pub network: &'a Network,
    pub loads: PerArc<Load>,
    /// For each node, its arcs that carry flow or are open.
    pub support: PerNode<Vec<ArcId>>,
}

/// An arc with one end in a set.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    pub arc: ArcId,
    pub enters: bool,
}

impl<'a> Flow<'a> {
    pub fn new(network: &'a Network, p: &Polyhedron, point: &Point) -> Self {
        let distance = |var, side: Side| (point.value(var) - side.of(p.bounds(var))).abs();
        let load = |arc: &Arc| {
            let opened = arc.bounds.iter().map(|&bound| (bound, distance(Var::Col(bound.switch), bound.off)));
            let (bound, open) = opened.min_by(|a, b| a.1.total_cmp(&b.1)).unzip();
            let capacity = bound.map_or(0.0, |bound| arc.unit * bound.capacity);
            Load { flow: arc.unit * distance(arc.var, arc.side), bound, open: open.unwrap_or(f64::INFINITY), capacity }
        };
        let loads: PerArc<Load> = network.arcs.iter().map(load).collect();
        let is_used = |&arc: &ArcId| loads[arc].flow > 0.0;
        let support = network.nodes.iter().map(|node| node.arcs.iter().copied().filter(is_used).collect()).collect();
        Self { network, loads, support }
    }

    /// The end of the arc that is not `node`.
    pub fn neighbour(&self, arc: ArcId, node: Node) -> Node {
        let Arc { tail, head, .. } = self.network.arcs[arc];
        if tail == node { head } else { tail }
    }

    /// The share of its side by which the point violates the inequality of a set. Arcs without flow may be left out.
    pub fn violation(&self, demand: f64, boundary: impl Iterator<Item = Crossing> + Clone) -> f64 {
        let loads = boundary.filter(|each| each.enters == (demand > 0.0)).map(|each| &self.loads[each.arc]);
        let Some(rounding) = Rounding::new(demand.abs(), loads.clone()) else { return f64::NEG_INFINITY };
        1.0 - loads.map(|load| load.flow.min(rounding.of_switch(load))).sum::<f64>() / rounding.side
    }

    /// The multipliers of that inequality. `contains` tells the nodes of the set.
    pub fn proposal(&self, set: &[Node], contains: impl Fn(Node) -> bool) -> Option<Proposal> {
        let Network { nodes, arcs } = self.network;
        let demand: f64 = set.iter().map(|&node| nodes[node].demand).sum();
        let mut boundary = Vec::new();
        for &node in set {
            let crossing = nodes[node].arcs.iter().filter(|&&arc| !contains(self.neighbour(arc, node)));
            boundary.extend(crossing.map(|&arc| Crossing { arc, enters: arcs[arc].head == node }));
        }
        let is_inward = |each: &&Crossing| each.enters == (demand > 0.0);
        let inward = boundary.iter().filter(is_inward).map(|each| &self.loads[each.arc]);
        let rounding = Rounding::new(demand.abs(), inward.clone().filter(|load| load.flow > 0.0))?;
        let rounding = if rounding.divisor < demand.abs() { rounding } else { Rounding::new(demand.abs(), inward)? };

        let rows = set.iter().filter_map(|&node| nodes[node].row);
        let mut multipliers: Vec<_> =
            rows.map(|(row, scale)| (row, demand.signum() * scale / rounding.divisor)).collect();
        let mut sides: Vec<_> = boundary.iter().map(|each| (arcs[each.arc].var, arcs[each.arc].side)).collect();
        for (arc, load) in boundary.iter().filter(is_inward).map(|each| (&arcs[each.arc], &self.loads[each.arc])) {
            let Some(VariableBound { row: Some((row, a)), switch, off, .. }) = load.bound else { continue };
            if rounding.of_switch(load) <= load.flow {
                multipliers.push((row, -arc.side.sign() * arc.unit / (a * rounding.divisor)));
                sides.push((Var::Col(switch), off));
            }
        }
        multipliers.sort_by_key(|entry| entry.0);
        let sums = multipliers.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|e| e.1).sum()));
        Some(Proposal { multipliers: sums.collect(), sides, split: Vec::new() })
    }
}

/// The mixed-integer rounding of a demand.
struct Rounding {
    divisor: f64,
    rest: f64,
    side: f64,
}

impl Rounding {
    fn new<'a>(demand: f64, loads: impl Iterator<Item = &'a Load>) -> Option<Self> {
        let largest = loads.map(|load| load.capacity).fold(0.0, f64::max);
        if demand < largest {
            return (demand > NO_DEMAND * largest).then_some(Self { divisor: largest, rest: demand, side: demand });
        }
        let count = (demand / largest).ceil();
        let rest = demand - (count - 1.0) * largest;
        (largest > 0.0).then_some(Self { divisor: largest, rest, side: rest * count })
    }

    /// φ(u) y, which is infinite for an arc without a switch.
    fn of_switch(&self, load: &Load) -> f64 {
        if load.bound.is_none() { f64::INFINITY } else { load.capacity.min(self.rest) * load.open }
    }
}

/// The least violation of an inequality that is worth a cut, as a share of its side.
pub const LEAST_VIOLATION: f64 = 1e-3;

/// Makes the cut for a set of nodes.
pub fn add_if_violated(flow: &Flow, set: &[Node], contains: impl Fn(Node) -> bool, builder: &mut CutBuilder) {
    builder.meter.charge_entries(set.iter().map(|&node| 10 + 2 * flow.network.nodes[node].arcs.len()).sum());
    flow.proposal(set, contains).and_then(|proposal| builder.add_if_violated(&proposal));
}
