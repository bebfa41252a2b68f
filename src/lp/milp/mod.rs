//! A small MILP, searched for solutions below a cutoff: branch and bound by pseudocosts, plunging from the best estimate.
//!
//! A MILP solver would spend most of so short a search on setting up, and its heuristics solve LPs that can be neither
//! counted nor stopped. Here all the work is that of one warm-started [`Lp`].

#[cfg(test)]
mod tests;
mod tree;

use super::{Direction, Lp, LpError, LpStatus, Program, Pseudocosts, Solution, Tuning};
use crate::model::Bounds;
use crate::work::Meter;
use tree::{Branch, Node, NodeId, Tree};

/// A value this close to an integer is one.
const INTEGRALITY: f64 = 1e-6;

/// A solution must beat the last by this much.
const LEAST_IMPROVEMENT: f64 = 1e-9;

/// A score is raised at random by up to this share, so that searches with other seeds take other ways.
const NOISE: f64 = 0.2;

/// A branch is expected to raise the objective by this much at least, so that its sibling's rise still counts in a product.
const LEAST_RISE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub struct MilpLimits {
    /// Only solutions with a smaller objective are of interest.
    pub cutoff: f64,
    /// The work after which the search ends.
    pub work: f64,
    /// The work after which it ends if it has a solution.
    pub work_once_found: f64,
    pub seed: u64,
}

/// Ever better solutions. The last is optimal if the search has ended within its limits.
pub fn solve_milp(program: &Program, limits: MilpLimits, meter: &mut Meter) -> Result<Vec<Vec<f64>>, LpError> {
    let mut search = Search::new(program, limits, Meter::new(limits.work, meter.stop()))?;
    let result = search.run();
    meter.charge(search.meter.spent());
    result.map(|()| search.solutions)
}

struct Search<'a> {
    program: &'a Program,
    /// The integer columns that are not fixed.
    integers: Vec<usize>,
    /// Of the columns and then the rows: at the root, and at the current node.
    root: Vec<Bounds>,
    bounds: Vec<Bounds>,
    lp: Lp,
    solution: Solution,
    tree: Tree,
    pseudocosts: Pseudocosts,
    random: fastrand::Rng,
    /// Each solution tightens them.
    limits: MilpLimits,
    meter: Meter<'a>,
    solutions: Vec<Vec<f64>>,
}

impl<'a> Search<'a> {
    fn new(program: &'a Program, limits: MilpLimits, mut meter: Meter<'a>) -> Result<Self, LpError> {
        let root: Vec<Bounds> = program.bounds().chain(program.rows.iter().map(|(sides, _)| sides)).collect();
        program.charge_setup(&mut meter);
        Ok(Self {
            program,
            integers: program.integers.iter().copied().filter(|&at| root[at].lower < root[at].upper).collect(),
            bounds: root.clone(),
            root,
            lp: Lp::new(program, Tuning::Master)?,
            solution: Solution::default(),
            tree: Tree::default(),
            pseudocosts: Pseudocosts::new(program.columns()),
            random: fastrand::Rng::with_seed(limits.seed),
            limits,
            meter,
            solutions: Vec::new(),
        })
    }

    fn run(&mut self) -> Result<(), LpError> {
        self.plunge(None)?;
        while self.work_left() > 0.0
            && let Some(node) = self.tree.select(self.limits.cutoff)
        {
            self.plunge(Some(node))?;
        }
        Ok(())
    }

    fn work_left(&self) -> f64 {
        if self.meter.is_out() { 0.0 } else { self.limits.work - self.meter.spent() }
    }

    /// Solves a node and then a child of each in turn, down to a solution or to one that is cut off.
    fn plunge(&mut self, mut node: Option<NodeId>) -> Result<(), LpError> {
        self.bounds.copy_from_slice(&self.root);
        self.tree.path(node).for_each(|each| each.branch.tighten(&mut self.bounds));
        while let Some(bound) = self.solve(node)?.filter(|&bound| bound < self.limits.cutoff) {
            let Some(([better, worse], rise)) = self.choose_branching() else {
                self.solutions.push(self.solution.values.clone());
                self.limits.cutoff = bound - LEAST_IMPROVEMENT;
                self.limits.work = self.limits.work.min(self.limits.work_once_found);
                break;
            };
            let [child, sibling] = [better, worse].map(|branch| self.tree.add(Node { parent: node, branch, bound }));
            self.tree.defer(sibling, bound + rise - self.rise(better) + self.rise(worse));
            better.tighten(&mut self.bounds);
            node = Some(child);
        }
        Ok(())
    }

    /// The objective of the current node's LP. `None` if that has no optimum, or the work has run out.
    fn solve(&mut self, node: Option<NodeId>) -> Result<Option<f64>, LpError> {
        self.meter.charge_entries(200 + 6 * self.bounds.len());
        self.lp.set_bounds(&self.bounds)?;
        let work = self.work_left();
        if work <= 0.0 || self.lp.solve(work, &mut self.meter)? != LpStatus::Optimal {
            return Ok(None);
        }
        self.lp.read_solution(&mut self.solution);
        let objective = self.program.cost.iter().zip(&self.solution.values).map(|(cost, value)| cost * value).sum();
        if let Some(Node { branch, bound, .. }) = self.tree.path(node).next() {
            self.pseudocosts.observe(branch.column, branch.direction, branch.distance(), objective - bound);
        }
        Ok(Some(objective))
    }

    /// The branches with the best product of rises, the cheaper one first, and the rise that is expected until all
    /// columns are integer. `None` if they are.
    fn choose_branching(&mut self) -> Option<([Branch; 2], f64)> {
        let (mut best, mut total) = (None, 0.0);
        for &column in &self.integers {
            let Bounds { lower, upper } = self.bounds[column];
            let value = self.solution.values[column].max(lower).min(upper);
            let [down, up] = [Direction::Down, Direction::Up].map(|direction| Branch { column, value, direction });
            if down.distance().min(up.distance()) > INTEGRALITY {
                let [below, above] = [down, up].map(|branch| self.rise(branch).max(LEAST_RISE));
                let score = below * above * (1.0 + NOISE * self.random.f64());
                total += below.min(above);
                if best.is_none_or(|(most, _)| score > most) {
                    best = Some((score, if below <= above { [down, up] } else { [up, down] }));
                }
            }
        }
        best.map(|(_, branches)| (branches, total))
    }

    fn rise(&self, branch: Branch) -> f64 {
        self.pseudocosts.rise(branch.column, branch.direction, branch.distance())
    }
}
