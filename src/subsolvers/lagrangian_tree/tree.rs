//! Branch and bound in passes. Each looks for all solutions up to a *level*, and if there is none, that is the new bound.
//!
//! A level close to the bound lets the penalties fix most items, which a poor solution would not. The levels rise so that each
//! pass takes a few times the work of the last, and so all earlier ones add little.

use std::collections::BTreeMap;

use super::branching::{Branch, Pseudocosts};
use super::decomposition::Decomposition;
use super::node::Node;
use super::relaxation::Relaxation;
use crate::work::Meter;

/// The subgradient steps at a node, and in one round at the root.
const NODE_STEPS: usize = 14;
const ROOT_STEPS: usize = 40;

/// The root's ascent ends once it aims at less than this share of a usual cost. The first level lies a few times that higher.
const PRECISION: f64 = 0.002;
const FIRST_STRIDE: f64 = 0.01;

/// A node's ascent aims beyond the level by this share of the tree's span, or else it would never pass it.
const OVERSHOOT: f64 = 0.2;

/// A node whose penalties fix this share of its items is bounded again before it branches.
const WORTH_A_REPEAT: f64 = 0.3;

/// The work of a pass over that of the last, as it is meant to be.
const GROWTH: f64 = 3.0;

/// The memory that a queue may take.
const MAX_QUEUE_BYTES: usize = 64 << 20;

type Open = (Node, Option<Branch>);

pub struct Tree {
    root: Node,
    /// What the next round of the root's ascent aims to add. It is 0 once that is over.
    rise: f64,
    /// No solution costs less, as the earlier passes show.
    proved: f64,
    level: f64,
    /// How far the next level lies beyond the last.
    stride: f64,
    /// The nodes of this pass and of the last.
    nodes: [f64; 2],
    /// The open nodes: those of the present plunge, and the others by their bound and the latest first.
    plunge: Vec<Open>,
    queue: BTreeMap<(i64, i64), Open>,
    queue_bytes: usize,
    /// With more in the queue, the search goes depth first.
    pub max_queue_bytes: usize,
    pseudocosts: Pseudocosts,
}

impl Tree {
    /// The multipliers of `root` may be about this `rise` short of the best bound.
    pub fn new(root: Node, blocks: &Decomposition, rise: f64) -> Self {
        Self {
            proved: root.bound,
            level: root.bound,
            root,
            rise,
            stride: (FIRST_STRIDE * blocks.usual_cost).ceil(),
            nodes: [0.0; 2],
            plunge: Vec::new(),
            queue: BTreeMap::new(),
            queue_bytes: 0,
            max_queue_bytes: MAX_QUEUE_BYTES,
            pseudocosts: Pseudocosts::new(blocks),
        }
    }

    /// No solution costs less, unless the relaxation has found it.
    pub fn bound(&self) -> f64 {
        let open = self.plunge.iter().map(|open| open.0.bound.ceil());
        let least = open.chain(self.queue.keys().next().map(|key| key.0 as f64)).reduce(f64::min);
        least.map_or(self.proved, |least| least.min(self.level + 1.0).max(self.proved))
    }

    pub fn has_reached(&self, goal: f64) -> bool {
        self.bound() >= goal
    }

    /// The node that is next in a plunge.
    pub fn plunging(&self) -> Option<&Node> {
        self.plunge.last().filter(|open| open.1.is_some()).map(|open| &open.0)
    }

    /// From the root's bound to the level.
    pub fn span(&self) -> f64 {
        (self.level - self.root.bound).max(1.0)
    }

    /// Does a node, or a round at the root. The caller has no use for a bound below `known`, nor for one beyond `goal`.
    pub fn step(&mut self, known: f64, goal: f64, relaxation: &mut Relaxation, meter: &mut Meter) {
        if self.rise > 0.0 {
            return self.ascend_at_root(relaxation, meter);
        }
        let highest = goal.min(relaxation.best) - 1.0;
        let next = self
            .plunge
            .pop()
            .or_else(|| self.queue.pop_first().map(|entry| entry.1).inspect(|open| self.queue_bytes -= open.0.bytes()));
        let (node, branch) = next.unwrap_or_else(|| {
            // Passes below the known bound would be in vain, but only they tell the stride. So they stride further.
            self.level = self.proved - 1.0 + self.stride.max(((known - self.proved) / 2.0).floor());
            (self.root.clone(), None)
        });
        self.level = self.level.min(highest);
        self.nodes[0] += 1.0;
        self.explore(node, branch, relaxation, meter);
        if self.plunge.is_empty() && self.queue.is_empty() {
            self.end_pass();
        }
    }

    fn ascend_at_root(&mut self, relaxation: &mut Relaxation, meter: &mut Meter) {
        if !self.root.propagate(&relaxation.blocks, meter) {
            return self.proved = f64::INFINITY;
        }
        let before = relaxation.ascend(&mut self.root, 1, 0.0, f64::INFINITY, meter).bound;
        let after = relaxation.ascend(&mut self.root, ROOT_STEPS, before + self.rise, f64::INFINITY, meter).bound;
        self.proved = self.root.bound.ceil();
        self.rise *= [0.5, 1.0, 2.0][((3.0 * (after - before) / self.rise) as usize).min(2)];
        if self.rise < PRECISION * relaxation.blocks.usual_cost {
            self.rise = 0.0;
        }
    }

    fn end_pass(&mut self) {
        let [this, last] = self.nodes;
        self.proved = self.proved.max(self.level + 1.0);
        if last > 0.0 {
            // The logarithm of the nodes grows about in proportion to the level.
            let factor = GROWTH.ln() / (this / last).max(1.0).ln();
            self.stride = (self.stride * factor.clamp(0.5, 2.0)).round().max(1.0);
        }
        self.nodes = [0.0, this];
    }

    fn explore(&mut self, mut node: Node, branch: Option<Branch>, relaxation: &mut Relaxation, meter: &mut Meter) {
        if node.bound > self.level || !node.propagate(&relaxation.blocks, meter) {
            return;
        }
        let ascent = relaxation.ascend(&mut node, NODE_STEPS, self.level + OVERSHOOT * self.span(), self.level, meter);
        self.level = self.level.min(relaxation.best - 1.0);
        branch.inspect(|&branch| self.pseudocosts.learn(branch, ascent.bound.min(self.level)));
        let gap = self.level - ascent.bound;
        if gap < 0.0 || node.free.is_empty() {
            return;
        }
        let is_barred: Vec<_> =
            relaxation.penalties(&node, meter).iter().map(|both| both.map(|each| each > gap)).collect();
        if is_barred.contains(&[true; 2]) {
            return;
        }
        let (blocks, free) = (&relaxation.blocks, node.free.len());
        let open = node.free.iter().copied().zip(ascent.means).zip(&is_barred).filter(|it| *it.1 == [false; 2]);
        let chosen = self.pseudocosts.choose(open.map(|it| it.0), blocks);
        let fixed = node.fix(is_barred.iter().map(|&[without, with]| (without || with).then_some(without)), blocks);
        let Some((item, mean)) = chosen.filter(|_| fixed as f64 <= WORTH_A_REPEAT * free as f64) else {
            return self.plunge.push((node, None));
        };
        node.free.retain(|&other| other != item);
        let child = |value| {
            let mut child = node.clone();
            if value {
                child.take(item, blocks);
            }
            (child, Some(Branch { item, value, bound: ascent.bound, mean }))
        };
        let (first, second) = (child(mean > 0.5), child(mean <= 0.5));
        if self.queue_bytes < self.max_queue_bytes {
            self.queue_bytes += second.0.bytes();
            self.queue.insert((node.bound.ceil() as i64, -self.nodes[0] as i64), second);
        } else {
            self.plunge.push(second);
        }
        self.plunge.push(first);
    }
}
