//! Branch and bound in passes. Each looks for all solutions up to a *level*, and if there is none, that is the new bound.
//!
//! A level close to the bound lets the penalties fix most items, which a poor solution would not. The levels rise so that each
//! pass takes a few times the work of the last, and so all earlier ones add little.
//!
//! The tree hands out tasks and takes them back, so several threads can carry them out at once.

use std::collections::BTreeMap;

use super::super::blocks::Workspace;
use super::super::bound::Node;
use super::super::decomposition::Decomposition;
use super::branching::{self, Split};
use super::visit::{Context, Outcome};
use crate::lp::{Direction, Pseudocosts};
use crate::model::Bounds;
use crate::work::Meter;

/// The root's ascent ends once it aims at less than this share of a usual cost. The first level lies a few times that higher.
const PRECISION: f64 = 0.002;
const FIRST_STRIDE: f64 = 0.01;

/// The work of a pass over that of the last, as it is meant to be.
const GROWTH: f64 = 3.0;

/// A tree will not end soon if a pass has so many nodes, and so many more passes are to come.
const LONG_PASS: f64 = 400.0;
const MANY_PASSES: f64 = 4.0;

/// The memory that a queue may take.
const MAX_QUEUE_BYTES: usize = 64 << 20;

/// How a node came from its parent, which had this bound.
#[derive(Clone, Copy)]
pub struct Branch {
    kind: u32,
    direction: Direction,
    distance: f64,
    bound: f64,
}

type Open = (Node, Option<Branch>);

pub enum Task {
    Climb { root: Node, rise: f64 },
    Visit { open: Open, level: f64, span: f64 },
}

pub enum Done {
    Climbed { root: Node, rise: f64 },
    Visited { outcome: Outcome, bound: Option<f64>, branch: Option<Branch> },
}

impl Task {
    pub fn run(self, context: Context, workspace: &mut Workspace, meter: &mut Meter) -> Done {
        match self {
            Self::Climb { mut root, mut rise } => {
                context.climb(&mut root, &mut rise, workspace, meter);
                Done::Climbed { root, rise }
            }
            Self::Visit { open: (node, branch), level, span } => {
                let (outcome, bound) = context.visit(node, level, span, workspace, meter);
                Done::Visited { outcome, bound: bound.map(|bound| bound.min(level)), branch }
            }
        }
    }
}

pub struct Tree {
    /// Each pass starts from it as it then is, so it may be narrowed at any time.
    pub root: Node,
    /// What the next round of the root's ascent aims to add. It is 0 once that is over.
    pub rise: f64,
    /// No solution costs less, as the earlier passes show.
    proved: f64,
    level: f64,
    /// How far the next level lies beyond the last.
    stride: f64,
    least_span: f64,
    /// The nodes of this pass and of the last.
    nodes: [f64; 2],
    /// The open nodes: those of the present plunges, and the others by their bound and the latest first.
    plunge: Vec<Open>,
    queue: BTreeMap<(i64, i64), Open>,
    queue_bytes: usize,
    queued: i64,
    /// With more in the queue, the search goes depth first.
    pub max_queue_bytes: usize,
    /// The tasks that have not come back.
    busy: usize,
    /// The least bound of a leaf that could not be closed, and whether all of those are settled.
    pub floor: f64,
    pub is_settled: bool,
    pseudocosts: Pseudocosts,
}

impl Tree {
    /// The multipliers of `root` may be about this `rise` short of the best bound.
    pub fn new(root: Node, model: &Decomposition, rise: f64) -> Self {
        Self {
            proved: root.bound.ceil(),
            level: root.bound,
            root,
            rise,
            stride: (FIRST_STRIDE * model.usual_cost).ceil(),
            least_span: FIRST_STRIDE * model.usual_cost,
            nodes: [0.0; 2],
            plunge: Vec::new(),
            queue: BTreeMap::new(),
            queue_bytes: 0,
            queued: 0,
            max_queue_bytes: MAX_QUEUE_BYTES,
            busy: 0,
            floor: f64::INFINITY,
            is_settled: true,
            pseudocosts: Pseudocosts::new(model.items.len()),
        }
    }

    /// No point costs less, unless it is in a leaf above the floor or no better than the incumbent.
    pub fn bound(&self) -> f64 {
        let open = self.plunge.iter().map(|open| open.0.bound.ceil());
        let least = open.chain(self.queue.keys().next().map(|key| key.0 as f64)).reduce(f64::min);
        least.filter(|_| self.busy == 0).map_or(self.proved, |least| least.min(self.level + 1.0).max(self.proved))
    }

    /// Whether the root's multipliers are still being sought.
    pub fn is_climbing(&self) -> bool {
        self.rise > 0.0
    }

    /// The node that is next in a plunge.
    pub fn plunging(&self) -> Option<&Node> {
        self.plunge.last().filter(|open| open.1.is_some()).map(|open| &open.0)
    }

    /// Whether its passes are long, and it needs several more to reach `goal`.
    pub fn is_far_from(&self, goal: f64) -> bool {
        self.nodes[0].max(self.nodes[1]) > LONG_PASS && goal - self.level > MANY_PASSES * self.stride
    }

    /// From the root's bound to the level.
    pub fn span(&self) -> f64 {
        (self.level - self.root.bound).max(self.least_span)
    }

    /// The next task, or `None` until another has come back. The caller has no use for a bound below `known`, nor for one
    /// beyond `goal`.
    pub fn take(&mut self, known: f64, goal: f64) -> Option<Task> {
        let queued = || self.queue.pop_first().map(|entry| entry.1).inspect(|open| self.queue_bytes -= open.0.bytes());
        let open = match self.plunge.pop().or_else(queued) {
            Some(open) => open,
            None if self.busy > 0 => return None,
            None if self.is_climbing() => {
                self.busy += 1;
                return Some(Task::Climb { root: self.root.clone(), rise: self.rise });
            }
            None => {
                // Passes below the known bound would be in vain, but only they tell the stride. So they stride further.
                self.level = self.proved - 1.0 + self.stride.max(((known - self.proved) / 2.0).floor());
                (self.root.clone(), None)
            }
        };
        self.level = self.level.min(goal - 1.0);
        self.nodes[0] += 1.0;
        self.busy += 1;
        Some(Task::Visit { open, level: self.level, span: self.span() })
    }

    pub fn give(&mut self, done: Done, context: Context) {
        self.busy -= 1;
        match done {
            Done::Climbed { root, rise } => {
                self.proved = self.proved.max(root.bound.ceil());
                self.rise = if rise < PRECISION * context.model.usual_cost { 0.0 } else { rise };
                self.root = root;
            }
            Done::Visited { outcome, bound, branch } => {
                self.level = self.level.min(context.incumbent.steps() - 1.0);
                if let Some((branch, bound)) = branch.zip(bound) {
                    self.pseudocosts.observe(
                        branch.kind as usize,
                        branch.direction,
                        branch.distance,
                        bound - branch.bound,
                    );
                }
                match outcome {
                    Outcome::Closed => {}
                    Outcome::Leaf { bound, is_settled } => {
                        self.floor = self.floor.min(bound.ceil());
                        self.is_settled &= is_settled;
                    }
                    Outcome::Changed(node) => self.plunge.push((node, None)),
                    Outcome::Open { node, means, is_symmetric } => {
                        let split = if is_symmetric {
                            branching::fill_block(&node, &means, context.model)
                        } else {
                            branching::choose(&node, &means, &self.pseudocosts, context.model)
                        };
                        self.branch(node, split, bound, context.model);
                    }
                }
                if self.plunge.is_empty() && self.queue.is_empty() && self.busy == 0 {
                    self.end_pass();
                }
            }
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

    /// If any of some twins has the item above the split, one may as well be the first (Ostrowski and others, 2011). So
    /// the lower child holds it down in all of them.
    fn branch(&mut self, node: Node, split: Option<Split>, bound: Option<f64>, model: &Decomposition) {
        let Some(split) = split else {
            return self.plunge.push((node, None));
        };
        let (orbit, kind) = (node.orbit(split.place, model), model.items[node.free[split.place].item as usize].kind);
        let [first, second] = split.directions().map(|direction| {
            let mut child = node.clone();
            child.narrow(model, |place, _| match direction {
                Direction::Up if place == split.place => Bounds::at_least(split.value + 1.0),
                Direction::Down if orbit.binary_search(&place).is_ok() => Bounds::at_most(split.value),
                _ => Bounds::FREE,
            });
            (child, bound.map(|bound| Branch { kind, direction, distance: split.distance(direction), bound }))
        });
        if self.queue_bytes < self.max_queue_bytes {
            self.queue_bytes += second.0.bytes();
            self.queued += 1;
            self.queue.insert((node.bound.ceil() as i64, -self.queued), second);
        } else {
            self.plunge.push(second);
        }
        self.plunge.push(first);
    }
}
