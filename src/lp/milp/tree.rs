//! The nodes of a search. Each holds only its own change of a bound, since a plunge can be hundreds deep.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::lp::Direction;
use crate::model::Bounds;

/// One side of the branching on a column at a fractional value.
#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub column: usize,
    pub value: f64,
    pub direction: Direction,
}

impl Branch {
    /// How far the column must move.
    pub fn distance(self) -> f64 {
        match self.direction {
            Direction::Down => self.value - self.value.floor(),
            Direction::Up => self.value.ceil() - self.value,
        }
    }

    pub fn tighten(self, bounds: &mut [Bounds]) {
        let bounds = &mut bounds[self.column];
        match self.direction {
            Direction::Down => bounds.upper = bounds.upper.min(self.value.floor()),
            Direction::Up => bounds.lower = bounds.lower.max(self.value.ceil()),
        }
    }
}

/// Any node but the root.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub parent: Option<NodeId>,
    pub branch: Branch,
    /// The objective of its parent's LP.
    pub bound: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct NodeId(usize);

#[derive(Debug, Default)]
pub struct Tree {
    nodes: Vec<Node>,
    open: BinaryHeap<Open>,
}

impl Tree {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    /// Leaves a node for later. `estimate` is that of the best solution below it.
    pub fn defer(&mut self, id: NodeId, estimate: f64) {
        self.open.push(Open { estimate, id });
    }

    /// Takes the open node with the least estimate, of those that may have a solution below `cutoff`.
    pub fn select(&mut self, cutoff: f64) -> Option<NodeId> {
        std::iter::from_fn(|| self.open.pop()).map(|open| open.id).find(|id| self.nodes[id.0].bound < cutoff)
    }

    /// The node and its ancestors, from it upwards. `None` is the root.
    pub fn path(&self, id: Option<NodeId>) -> impl Iterator<Item = Node> {
        let node = |id: Option<NodeId>| id.map(|id| self.nodes[id.0]);
        std::iter::successors(node(id), move |child| node(child.parent))
    }
}

/// The least estimate is the greatest.
#[derive(Debug)]
struct Open {
    estimate: f64,
    id: NodeId,
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.estimate.total_cmp(&self.estimate)
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}
