//! Dynamic programming over the packings that no other dominates (Nemhauser and Ullmann, 1969), for any real weights.
//!
//! Each integer candidate is a stage. A packing is dropped once the linear relaxation of the later stages, and of the
//! continuous candidates, cannot lift it to a threshold. So the work depends on how many packings are nearly optimal, and
//! not on the capacity.

use super::Penalty;
use super::linear::{Candidate, Curve};
use crate::model::Bounds;

/// The search is given up at so many packings, which bounds its work and its memory.
const MAX_STATES: usize = 20_000;

/// A packing of the stages so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub weight: f64,
    /// Less the price of its activity in the second row.
    pub profit: f64,
    pub second: f64,
    step: Step,
}

/// From a state of one stage to a state of the next.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    parent: u32,
    is_packed: bool,
}

/// A step to a packing that `state` dominates, with so much more profit.
struct Merge {
    step: Step,
    state: u32,
    deficit: f64,
}

/// What is left of a knapsack once the candidates outside its core are decided.
#[derive(Clone, Copy)]
pub struct Core<'a> {
    /// In their order.
    pub candidates: &'a [Candidate],
    /// Each piece's entry in the second row. Continuous ones have none.
    pub seconds: &'a [f64],
    pub sides: [Bounds; 2],
    /// The price of the second row, and no less than that price times the row's activity at any point.
    pub price: f64,
    pub priced_side: f64,
    /// The packing of the decided candidates.
    pub start: State,
}

/// The search has been given up.
pub struct TooLarge;

#[derive(Default)]
pub struct Diagram {
    states: Vec<State>,
    merges: Vec<Merge>,
    /// For each stage, its candidate, and where its states and its merges begin.
    stages: Vec<(usize, usize, usize)>,
    /// For each state of the last stage, its profit with the continuous candidates, and their weight.
    ends: Vec<(f64, f64)>,
    /// The least and the most that the stages after each one add to the second row.
    reaches: Vec<Bounds>,
    curve: Curve,
    /// The steps that have been tried, for the caller to charge.
    pub steps: usize,
}

impl Diagram {
    /// The best profit, unless that is below `threshold`. Then it is that of some packing, or −∞.
    pub fn build(&mut self, core: &Core, threshold: f64) -> Result<f64, TooLarge> {
        self.states.clear();
        self.merges.clear();
        self.stages.clear();
        self.states.push(core.start);
        self.find_reaches(core);
        let (mut parents, all) = (0..1, core.candidates);
        let continuous = all.iter().position(|each| !each.is_integer).unwrap_or(all.len());
        for at in (0..all.len()).filter(|&at| all[at].is_integer) {
            let passed = all[continuous.min(at)..at].iter().filter(|each| !each.is_integer);
            self.curve.reset(passed.chain(&all[at + 1..]));
            self.stages.push((at, self.states.len(), self.merges.len()));
            self.steps += 2 * parents.len() + (all.len() - continuous.min(at)) / 4;
            self.add_stage(core, at, parents.clone(), threshold - core.priced_side);
            parents = parents.end..self.states.len();
            if self.states.len() > MAX_STATES {
                return Err(TooLarge);
            }
        }
        self.curve.reset(all.iter().filter(|each| !each.is_integer));
        self.ends.clear();
        for state in &self.states[parents] {
            let rest = self.curve.after(state.weight, core.sides[0]);
            let rest = rest.filter(|_| core.sides[1].distance(state.second) == 0.0);
            let (weight, profit) = rest.unwrap_or((0.0, f64::NEG_INFINITY));
            self.ends.push((state.profit + core.price * state.second + profit, weight));
        }
        Ok(self.ends.iter().map(|end| end.0).fold(f64::NEG_INFINITY, f64::max))
    }

    fn find_reaches(&mut self, core: &Core) {
        self.reaches.clear();
        self.reaches.resize(core.candidates.len(), Bounds::exactly(0.0));
        for at in (1..core.candidates.len()).rev().filter(|_| core.sides[1] != Bounds::FREE) {
            let entry = core.seconds[core.candidates[at].piece as usize];
            self.reaches[at - 1] = self.reaches[at].plus(Bounds::new(entry.min(0.0), entry.max(0.0)));
        }
    }

    /// Merges the `parents` without the candidate and with it, by rising weight.
    fn add_stage(&mut self, core: &Core, at: usize, parents: std::ops::Range<usize>, threshold: f64) {
        let (candidate, [sides, second_sides]) = (core.candidates[at], core.sides);
        let entry = core.seconds[candidate.piece as usize];
        let allowed = second_sides.plus(self.reaches[at].times(-1.0));
        let (mut without, mut with) = (parents.start, parents.start);
        while with < parents.end {
            let parent = self.states[with];
            let (weight, profit) = (parent.weight + candidate.weight, parent.profit + candidate.profit);
            let is_earlier = |other: &State| other.weight < weight || other.weight == weight && other.profit >= profit;
            let child = if without < parents.end && is_earlier(&self.states[without]) {
                without += 1;
                State { step: Step { parent: without as u32 - 1, is_packed: false }, ..self.states[without - 1] }
            } else {
                with += 1;
                let step = Step { parent: with as u32 - 1, is_packed: true };
                State { weight, profit, second: parent.second + entry, step }
            };
            self.consider(child, core, parents.end, sides, allowed, threshold);
        }
        // Those that a candidate without a weight has overtaken.
        for parent in without..parents.end {
            let child = State { step: Step { parent: parent as u32, is_packed: false }, ..self.states[parent] };
            self.consider(child, core, parents.end, sides, allowed, threshold);
        }
    }

    /// Keeps a packing unless it is hopeless or the last one of its stage, which begins at `first`, dominates it.
    #[inline(always)]
    fn consider(&mut self, child: State, core: &Core, first: usize, sides: Bounds, allowed: Bounds, threshold: f64) {
        let is_hopeful = self.curve.after(child.weight, sides).is_some_and(|rest| child.profit + rest.1 >= threshold);
        if !is_hopeful || child.second < allowed.lower || child.second > allowed.upper {
            return;
        }
        if let Some(last) = self.states[first..].last() {
            let (more, second_sides) = (last.second - child.second, core.sides[1]);
            let deficit = last.profit - child.profit + core.price * more;
            let has_first = last.weight >= sides.lower || last.weight == child.weight;
            let has_second = more == 0.0 || (if more > 0.0 { second_sides.upper } else { second_sides.lower }).is_infinite();
            if deficit >= 0.0 && has_first && has_second {
                return self.merges.push(Merge { step: child.step, state: self.states.len() as u32 - 1, deficit });
            }
        }
        self.states.push(child);
    }

    /// Tells `pack` the candidates of a packing that has the `best` profit, each with its share.
    pub fn trace(&self, core: &Core, best: f64, mut pack: impl FnMut(&Candidate, f64)) {
        let Some(end) = self.ends.iter().position(|end| end.0 == best) else { return };
        let (mut at, mut room) = (self.states.len() - self.ends.len() + end, self.ends[end].1);
        for &(candidate, ..) in self.stages.iter().rev() {
            let Step { parent, is_packed } = self.states[at].step;
            if is_packed {
                pack(&core.candidates[candidate], 1.0);
            }
            at = parent as usize;
        }
        for each in core.candidates.iter().filter(|each| !each.is_integer) {
            let share = if each.weight > 0.0 { (room / each.weight).clamp(0.0, 1.0) } else { f64::from(each.profit > 0.0) };
            pack(each, share);
            room -= each.weight;
        }
    }

    /// Tells `lose` by how much the packings without each integer candidate, and those with it, fall short of `best`. That
    /// holds for the packings that reach the threshold.
    pub fn losses(&mut self, core: &Core, best: f64, mut lose: impl FnMut(&Candidate, Penalty)) {
        let mut losses = vec![f64::INFINITY; self.states.len() - self.ends.len()];
        losses.extend(self.ends.iter().map(|end| best - end.0));
        let (mut states_end, mut merges_end) = (self.states.len(), self.merges.len());
        self.steps += (states_end + merges_end) / 2;
        for &(candidate, states, merges) in self.stages.iter().rev() {
            let own = (states..states_end).map(|at| (self.states[at].step, at, 0.0));
            let merged = self.merges[merges..merges_end].iter().map(|it| (it.step, it.state as usize, it.deficit));
            let mut least = [f64::INFINITY; 2];
            for (Step { parent, is_packed }, state, deficit) in own.chain(merged) {
                let loss = losses[state] + deficit;
                losses[parent as usize] = losses[parent as usize].min(loss);
                least[usize::from(is_packed)] = least[usize::from(is_packed)].min(loss);
            }
            lose(&core.candidates[candidate], least);
            (states_end, merges_end) = (states, merges);
        }
    }
}
