//! The work at one node: its multipliers, its bound, its solutions, and the items that its penalties fix.

use super::super::blocks::Workspace;
use super::super::bound::{Node, Relaxation};
use super::super::decomposition::Decomposition;
use super::incumbent::Incumbent;
use crate::model::Bounds;
use crate::work::Meter;

/// The subgradient steps of a round at a node.
const STEPS: usize = 14;

/// The rounds at a root are so many times as long as usual. Where capacities are tight, groups of multipliers must travel far
/// together, which takes many steps. Each node pays for a root that stops short, since its own few steps cannot make up for it.
const ROOT_PATIENCE: usize = 2;

/// Another round follows one that has closed this share of the gap to the level.
const WORTH_A_ROUND: f64 = 0.5;

/// A node's ascent aims beyond the level by this share of the tree's span, or else it would never pass it.
const OVERSHOOT: f64 = 0.2;

/// A node whose penalties fix this share of its items is bounded again before it branches.
const WORTH_A_REPEAT: f64 = 0.3;

/// What all trees for one model share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub model: &'a Decomposition,
    pub incumbent: &'a Incumbent,
}

/// What is left to do about a node.
pub enum Outcome {
    /// It has no point up to the level that beats the incumbent.
    Closed,
    /// Its integer items are fixed, but its bound is not beyond the level. If it is settled, only the feasibility
    /// tolerance can make a point of it better than the incumbent.
    Leaf { bound: f64, is_settled: bool },
    /// It should be visited again.
    Changed(Node),
    /// It must be split. It has the means of its free items, and is symmetric if most of its blocks are twins.
    Open { node: Node, means: Vec<f64>, is_symmetric: bool },
}

impl Context<'_> {
    /// A round of steps that aims to add `rise` to the bound, and adapts that.
    pub fn climb(self, node: &mut Node, rise: &mut f64, workspace: &mut Workspace, meter: &mut Meter) {
        if !node.propagate(self.model, meter) {
            return node.bound = f64::INFINITY;
        }
        let mut relaxation = Relaxation::new(self.model, node, workspace, meter);
        let mut method = relaxation.subgradient(&node.duals);
        method.patience *= ROOT_PATIENCE;
        let bound = method.climb(&mut relaxation, rise, meter);
        self.try_point(&mut relaxation, node, meter);
        (node.duals, node.bound) = (relaxation.duals(&method), node.bound.max(bound));
    }

    /// Looks for points of up to `level` steps, in a tree whose bounds have this `span`. Also returns the bound of the
    /// node's new multipliers, which may be below the one that it has inherited.
    pub fn visit(
        self,
        mut node: Node,
        level: f64,
        span: f64,
        workspace: &mut Workspace,
        meter: &mut Meter,
    ) -> (Outcome, Option<f64>) {
        let level_now = || level.min(self.incumbent.steps() - 1.0);
        if node.bound > level_now() || !node.propagate(self.model, meter) {
            return (Outcome::Closed, None);
        }
        let mut relaxation = Relaxation::new(self.model, &node, workspace, meter);
        let (mut method, aim) = (relaxation.subgradient(&node.duals), level + OVERSHOOT * span);
        let bound = loop {
            let [first, best] = method.ascend(&mut relaxation, STEPS, |_| aim, level, meter);
            if best > level || best - first <= WORTH_A_ROUND * (aim - first) || !best.is_finite() {
                break best;
            }
        };
        let is_leaf = !node.free.iter().any(|free| self.model.items[free.item as usize].is_integer);
        if !is_leaf {
            self.try_point(&mut relaxation, &node, meter);
        }
        if bound > level_now() {
            return (Outcome::Closed, Some(bound));
        } else if is_leaf {
            let trial = self.incumbent.complete(&node.values(&[], self.model), self.model, meter);
            if trial.is_only_point {
                return (Outcome::Closed, Some(bound));
            } else if meter.stop().is_raised() {
                return (Outcome::Changed(node.clone()), None);
            }
            // The LP's duals give its value, less what the tolerance allows. Where it has no point, the bound soon soars.
            let (mut method, mut rise) = (relaxation.subgradient(trial.duals.as_ref().unwrap_or(&node.duals)), span);
            let mut bound = bound.max(node.bound).max(method.ascend(&mut relaxation, 1, |_| aim, level, meter)[1]);
            while !trial.is_settled && bound <= level && rise > 1e-3 * span {
                bound = bound.max(method.climb(&mut relaxation, &mut rise, meter));
            }
            let is_settled = trial.is_settled;
            return (
                if bound > level_now() { Outcome::Closed } else { Outcome::Leaf { bound, is_settled } },
                Some(bound),
            );
        }
        let is_symmetric = relaxation.symmetry > 1;
        let (barred, mut means) = (relaxation.barred(&method.duals, level_now(), meter), relaxation.means());
        (node.duals, node.bound) = (relaxation.duals(&method), node.bound.max(bound));
        if barred.contains(&[true; 2]) {
            return (Outcome::Closed, Some(bound));
        }
        let before: Vec<u32> = node.free.iter().map(|free| free.item).collect();
        let fixed = node.narrow(self.model, |place, _| match barred[place] {
            [true, _] => Bounds::exactly(1.0),
            [_, true] => Bounds::exactly(0.0),
            _ => Bounds::FREE,
        });
        let (mut items, mut kept) = (before.iter(), node.free.iter().peekable());
        means.retain(|_| items.next().is_some_and(|&item| kept.next_if(|free| free.item == item).is_some()));
        let is_changed = fixed as f64 > WORTH_A_REPEAT * before.len() as f64;
        (if is_changed { Outcome::Changed(node) } else { Outcome::Open { node, means, is_symmetric } }, Some(bound))
    }

    /// Tries the cheapest point of the relaxation that has met all links.
    fn try_point(self, relaxation: &mut Relaxation, node: &Node, meter: &mut Meter) {
        if let Some((_, point)) = relaxation.feasible.take().filter(|found| found.0 < self.incumbent.steps()) {
            self.incumbent.complete(&node.values(&point, self.model), self.model, meter);
        }
    }
}
