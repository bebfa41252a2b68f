//! The best multipliers for a given disjunction, from the membership LP (Bonami, 2012).
//!
//! Let f = frac(πx̂), and let a_k and b_k be the distances from ẑ_k down and up to its bounds. With y = f ẑ + w
//! the LP is
//!
//! ```text
//! max πw   over w = (w_x, A w_x),   −min(f a_k, (1 − f) b_k) ≤ w_k ≤ min(f b_k, (1 − f) a_k),
//! ```
//!
//! and a cut exists if its optimum is below f (1 − f). The row duals are λ, and the active term of each min says
//! from which bound to measure z_k. A column at a bound has w_k = 0, which is the subspace of M4.
//!
//! New disjunctions come from two places: the strengthened π of each cut, and the tableau rows of each final basis.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidate, History};
use super::forge::{Forge, Harvest};
use super::subspace::{Block, Subspace};
use super::{Finder, Round};
use crate::cut::{Proposal, Side, Var};
use crate::lp::{Lp, LpError, LpStatus, Program, Solution, Tuning};
use crate::model::Bounds;
use crate::work::Meter;

/// The LP's bounds are multiplied by this, so that the smallest stay well above the solver's tolerance.
const MAGNIFICATION: f64 = 64.0;

#[derive(Debug, Default)]
pub struct Membership {
    history: History,
    /// The current point's number, subspace and untried candidates.
    open: Option<(u64, Subspace, Vec<Candidate>)>,
}

impl<'p> Finder<'p> for Membership {
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest {
        let mut setup = Forge::new(round, allowance);
        let (subspace, queue) = match self.open.take() {
            Some((number, subspace, queue)) if number == round.point_number => (subspace, queue),
            _ => {
                let subspace = Subspace::new(round, &mut setup.meter);
                let queue = self.history.candidates(round, &subspace, &mut setup.meter);
                (subspace, queue)
            }
        };
        let mut harvest = setup.harvest(false);

        let count = crate::knob("LANES", 2.0) as usize;
        let run = |index: usize| {
            let mut lane = Lane {
                round,
                subspace: &subspace,
                history: &self.history,
                forge: Forge::new(round, allowance / count as f64),
                random: fastrand::Rng::with_seed(round.seed + index as u64),
                programs: FxHashMap::default(),
                given: queue.iter().skip(index).step_by(count).rev().cloned().collect(),
                discovered: Vec::new(),
                seen: queue.iter().map(|candidate| candidate.key).collect(),
                outcomes: Vec::new(),
            };
            lane.run();
            let left: Vec<_> =
                lane.given.into_iter().rev().chain(lane.discovered.into_iter().map(|found| found.candidate)).collect();
            (lane.forge.harvest(!left.is_empty()), lane.outcomes, left)
        };
        let lanes: Vec<_> = (0..count).into_par_iter().map(run).collect();

        let mut queue = Vec::new();
        for (found, outcomes, left) in lanes {
            harvest.absorb(found);
            outcomes.into_iter().for_each(|(key, gave_cut)| self.history.note(round, key, gave_cut));
            queue.extend(left);
        }
        self.open = Some((round.point_number, subspace, queue));
        harvest
    }
}

/// A tableau row that cuts off the point.
struct Discovery {
    violation: f64,
    candidate: Candidate,
    proposal: Proposal,
}

struct Lane<'a> {
    round: &'a Round<'a, 'a>,
    subspace: &'a Subspace,
    history: &'a History,
    forge: Forge<'a>,
    random: fastrand::Rng,
    programs: FxHashMap<usize, MembershipLp<'a>>,
    /// The next one last.
    given: Vec<Candidate>,
    /// By increasing violation.
    discovered: Vec<Discovery>,
    seen: FxHashSet<u64>,
    outcomes: Vec<(u64, bool)>,
}

impl Lane<'_> {
    fn run(&mut self) {
        let enough = (crate::knob("MINCUTS", 10.0)
            + crate::knob("CUTS", 0.5) * self.round.point.fractional(self.round.kernel.p).count() as f64)
            as usize;
        for turn in 0.. {
            let prefers_discovery = turn % crate::knob("DTURN", 2.0) as usize == 1 || self.given.is_empty();
            let discovery = if prefers_discovery { self.discovered.pop().map(|found| found.candidate) } else { None };
            let Some(candidate) = discovery.or_else(|| self.given.pop()) else { break };
            let (key, block) = (candidate.key, candidate.block);
            let result = self.refine(candidate);
            if result.is_err() {
                self.programs.remove(&block);
            }
            let proposal = self.forge.tolerate(result).flatten();
            let gave_cut = proposal.is_some_and(|proposal| self.forge.strike(&proposal).is_some());
            self.outcomes.push((key, gave_cut));
            if self.forge.is_done() || self.forge.cuts().len() >= enough {
                break;
            }
        }
        for _ in 0..(crate::knob("DIRECT", 0.5) * self.forge.cuts().len() as f64) as usize {
            let Some(found) = self.discovered.pop().filter(|_| !self.forge.is_full()) else { break };
            self.forge.strike(&found.proposal);
        }
    }

    /// Alternates between the best multipliers for π and the best π for those multipliers.
    fn refine(&mut self, mut candidate: Candidate) -> Result<Option<Proposal>, LpError> {
        let mut best = None;
        for _ in 0..crate::knob("REFINE", 3.0) as usize {
            let block = candidate.block;
            let mut program = match self.programs.remove(&block) {
                Some(program) => program,
                None => MembershipLp::new(&self.subspace.blocks[block], &mut self.forge.meter)?,
            };
            let before = self.forge.meter.spent();
            let Some(proposal) = program.solve(&candidate, &mut self.forge.meter)? else { break };
            let screened = self.forge.screen(&proposal);
            self.discover(&program, block, &proposal, crate::knob("TAB", 0.3) * (self.forge.meter.spent() - before))?;
            self.programs.insert(block, program);
            let Some((_, pi)) = screened else { break };
            best = Some(proposal);
            match Candidate::new(self.round, block, pi).filter(|next| self.is_new(next)) {
                Some(next) => candidate = next,
                None => break,
            }
        }
        Ok(best)
    }

    /// Screens tableau rows of the LP's final basis, in random order, for about `allowance` of work.
    fn discover(
        &mut self,
        program: &MembershipLp,
        block: usize,
        solved: &Proposal,
        allowance: f64,
    ) -> Result<(), LpError> {
        let p = self.round.kernel.p;
        let mut basic = program.lp.basic_columns();
        basic.retain(|&(column, _)| p.is_integer(program.block.axes[column].var));
        self.random.shuffle(&mut basic);
        let (mut row, end) = (Vec::new(), self.forge.meter.spent() + allowance);
        let mut proposal = Proposal { sides: solved.sides.clone(), ..Proposal::default() };
        while let Some((_, position)) = basic.pop().filter(|_| self.forge.meter.spent() < end) {
            program.lp.inverse_row(position, &mut row, &mut self.forge.meter)?;
            proposal.multipliers = program.block.multipliers(row.iter().copied());
            let Some((violation, pi)) = self.forge.screen(&proposal) else { continue };
            if let Some(candidate) = Candidate::new(self.round, block, pi).filter(|found| self.is_new(found)) {
                let violation = violation / (candidate.pi.len() as f64).powf(crate::knob("SPARSE", 0.5));
                let at = self.discovered.partition_point(|other| other.violation < violation);
                self.discovered.insert(at, Discovery { violation, candidate, proposal: proposal.clone() });
            }
        }
        Ok(())
    }

    fn is_new(&mut self, candidate: &Candidate) -> bool {
        !self.history.was_tried(self.round, candidate.key) && self.seen.insert(candidate.key)
    }
}

/// The membership LP of one block. Only its costs and bounds change, so each solve starts from the last basis.
struct MembershipLp<'a> {
    block: &'a Block,
    lp: Lp,
    costs: Vec<f64>,
    bounds: Vec<Bounds>,
    solution: Solution,
}

impl<'a> MembershipLp<'a> {
    fn new(block: &'a Block, meter: &mut Meter) -> Result<Self, LpError> {
        let mut program = Program::default();
        for _ in &block.columns {
            program.add_column(0.0, Bounds::exactly(0.0));
        }
        for (_, entries) in block.matrix.iter() {
            program.rows.push(Bounds::exactly(0.0), entries.iter().copied());
        }
        meter.charge_entries(40_000 + 10 * block.matrix.nonzeros());
        let lp = Lp::new(&program, Tuning::Finder)?;
        Ok(Self { block, lp, costs: vec![0.0; block.columns.len()], bounds: Vec::new(), solution: Solution::default() })
    }

    /// The optimal multipliers and sides, whether or not they give a cut.
    fn solve(&mut self, candidate: &Candidate, meter: &mut Meter) -> Result<Option<Proposal>, LpError> {
        /// A single LP may overrun the lane's allowance by this much work.
        const OVERRUN: f64 = 1.0;
        let (block, f) = (self.block, candidate.f);
        self.costs.fill(0.0);
        for (col, p) in &candidate.pi {
            block.columns.binary_search(col).into_iter().for_each(|at| self.costs[at] = -p);
        }
        // As M2 does, the widening charges a little for multipliers on tight rows, which keeps them small.
        let widening = crate::knob("WIDEN", 1e-5) * (4.0 * f * (1.0 - f));
        self.bounds.clear();
        self.bounds.extend(block.axes.iter().map(|axis| {
            let room =
                |a: f64, b: f64| if axis.fixed { 0.0 } else { MAGNIFICATION * ((f * a).min((1.0 - f) * b) + widening) };
            Bounds::new(-room(axis.below, axis.above), room(axis.above, axis.below))
        }));
        self.lp.set_costs(&self.costs)?;
        self.lp.set_bounds(&self.bounds)?;
        if self.lp.solve(meter.left() + OVERRUN, meter)? != LpStatus::Optimal {
            return Ok(None);
        }
        self.lp.read_solution(&mut self.solution);
        let values = self.solution.values.iter().chain(&self.solution.activities);
        let sides: Vec<(Var, Side)> = (block.axes.iter().zip(values))
            .filter_map(|(axis, &w)| {
                let weight = if w > 0.0 { 1.0 - f } else { f };
                let is_lower = weight * axis.below <= (1.0 - weight) * axis.above;
                (is_lower != (axis.below <= axis.above))
                    .then_some((axis.var, if is_lower { Side::Lower } else { Side::Upper }))
            })
            .collect();
        let multipliers = block.multipliers(self.solution.duals.iter().map(|y| -y));
        Ok(Some(Proposal { multipliers, sides, split: candidate.pi.clone() }))
    }
}
