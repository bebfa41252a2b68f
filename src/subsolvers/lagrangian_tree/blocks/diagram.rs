//! Dynamic programming over the packings that no other dominates (Nemhauser and Ullmann, 1969), for any real weights.
//!
//! Each integer candidate is a stage. A packing is dropped once the linear relaxation of the later stages, and of the
//! continuous candidates, cannot lift it to the threshold. So the work depends on how many packings are nearly optimal, and
//! not on the capacity.

use std::ops::Range;

use super::Penalty;
use super::core::{Core, Packing, Search, TooLarge};
use super::linear::{Candidate, Curve};
use crate::model::Bounds;

/// The search is given up at so many packings, which bounds its work and its memory.
const MAX_STATES: usize = 20_000;

/// A packing of the stages so far, and how it came from one of the stage before.
#[derive(Clone, Copy, Debug, Default)]
struct State {
    packing: Packing,
    parent: u32,
    is_packed: bool,
}

/// A step from `parent` to a packing that `state` dominates, with so much more profit.
struct Merge {
    parent: u32,
    is_packed: bool,
    state: u32,
    deficit: f64,
}

#[derive(Clone, Copy)]
struct Stage {
    /// The position of its candidate in the core, and where its states and its merges begin.
    candidate: usize,
    states: usize,
    merges: usize,
    /// The activities of the second row from which the later stages can still meet it.
    allowed: Bounds,
}

#[derive(Default)]
pub struct Diagram {
    stages: Vec<Stage>,
    /// Stage by stage, and in each by rising weight.
    states: Vec<State>,
    merges: Vec<Merge>,
    /// For each state of the last stage, its profit with the continuous candidates, and their weight.
    ends: Vec<(f64, f64)>,
    /// The candidates that have had their stage, and the relaxation of the others.
    is_passed: Vec<bool>,
    curve: Curve,
    /// The hopeful children of a stage, without its candidate and with it.
    children: [Vec<State>; 2],
    /// The steps that have been tried, for the caller to charge.
    pub steps: usize,
}

impl Diagram {
    /// The candidates that the relaxation is surest of come first, since few packings can afford to differ in them.
    fn plan(&mut self, core: &Core) {
        let certainty = |stage: &Stage| core.candidates[stage.candidate].reduced_profit(core.dual).abs();
        let integers = (0..core.candidates.len()).filter(|&at| core.candidates[at].is_integer);
        self.stages.clear();
        self.stages.extend(integers.map(|candidate| Stage { candidate, states: 0, merges: 0, allowed: Bounds::FREE }));
        if crate::knob("ORDER", 1.0) > 0.0 {
        self.stages.sort_unstable_by(|a, b| certainty(b).total_cmp(&certainty(a)));
        }
        let mut allowed = core.sides[1];
        for stage in self.stages.iter_mut().rev() {
            let entry = core.seconds[core.candidates[stage.candidate].piece as usize];
            stage.allowed = allowed;
            allowed = allowed.plus(Bounds::new(-entry.max(0.0), -entry.min(0.0)));
        }
    }

    /// Finds the children of `parents` that the relaxation of the later stages lifts to `threshold`.
    fn branch(&mut self, core: &Core, stage: Stage, parents: Range<usize>, threshold: f64) {
        let candidate = core.candidates[stage.candidate];
        self.is_passed[stage.candidate] = true;
        self.curve.reset(core.candidates.iter().zip(&self.is_passed).filter(|it| !it.1).map(|it| it.0));
        let added = Packing { weight: candidate.weight, profit: candidate.profit, second: core.seconds[candidate.piece as usize] };
        for (children, (added, is_packed)) in self.children.iter_mut().zip([(Packing::default(), false), (added, true)]) {
            self.curve.rewind();
            children.resize(parents.len(), State::default());
            // Each child is written and only a hopeful one counted, which leaves the processor no branch to guess.
            let mut count = 0;
            for (parent, state) in (parents.start as u32..).zip(&self.states[parents.clone()]) {
                let Packing { weight, profit, second } = state.packing;
                let packing = Packing { weight: weight + added.weight, profit: profit + added.profit, second: second + added.second };
                let is_hopeful = self.curve.after(packing.weight, core.sides[0]).is_some_and(|rest| packing.profit + rest.1 >= threshold);
                children[count] = State { packing, parent, is_packed };
                count += usize::from(is_hopeful & (packing.second >= stage.allowed.lower) & (packing.second <= stage.allowed.upper));
            }
            children.truncate(count);
        }
    }

    /// Makes states of the children, except for each that the one before it dominates.
    fn merge(&mut self, core: &Core) {
        let ([without, with], [sides, second_sides]) = (&self.children, core.sides);
        let (mut next, mut last) = ([0, 0], None::<Packing>);
        let weight_at = |children: &[State], at: usize| children.get(at).map_or(f64::INFINITY, |child| child.packing.weight);
        for _ in 0..without.len() + with.len() {
            let from = usize::from(weight_at(with, next[1]) < weight_at(without, next[0]));
            let child = self.children[from][next[from]];
            next[from] += 1;
            let deficit = last.and_then(|last| {
                let more = last.second - child.packing.second;
                let deficit = last.profit - child.packing.profit + core.price * more;
                let meets_first = last.weight >= sides.lower || last.weight == child.packing.weight;
                let meets_second = more == 0.0 || (if more > 0.0 { second_sides.upper } else { second_sides.lower }).is_infinite();
                (deficit >= 0.0 && meets_first && meets_second).then_some(deficit)
            });
            if let Some(deficit) = deficit {
                let state = self.states.len() as u32 - 1;
                self.merges.push(Merge { parent: child.parent, is_packed: child.is_packed, state, deficit });
            } else {
                self.states.push(child);
                last = Some(child.packing);
            }
        }
    }
}

impl Search for Diagram {
    fn search(&mut self, core: &Core, threshold: f64) -> Result<f64, TooLarge> {
        self.plan(core);
        self.merges.clear();
        self.states.clear();
        self.states.push(State { packing: core.start, ..State::default() });
        self.is_passed.clear();
        self.is_passed.resize(core.candidates.len(), false);
        let mut parents = 0..1;
        for at in 0..self.stages.len() {
            (self.stages[at].states, self.stages[at].merges) = (self.states.len(), self.merges.len());
            self.steps += 2 * parents.len() + core.candidates.len() / 2;
            self.branch(core, self.stages[at], parents.clone(), threshold - core.priced_side);
            self.merge(core);
            parents = parents.end..self.states.len();
            if self.states.len() > MAX_STATES {
                return Err(TooLarge);
            }
        }
        self.curve.reset(core.continuous());
        self.ends.clear();
        for State { packing, .. } in &self.states[parents] {
            let rest = self.curve.after(packing.weight, core.sides[0]);
            let rest = rest.filter(|_| core.sides[1].distance(packing.second) == 0.0);
            let (weight, profit) = rest.unwrap_or((0.0, f64::NEG_INFINITY));
            self.ends.push((packing.profit + core.price * packing.second + profit, weight));
        }
        Ok(self.ends.iter().map(|end| end.0).fold(f64::NEG_INFINITY, f64::max))
    }

    fn trace(&mut self, core: &Core, best: f64, pack: &mut dyn FnMut(&Candidate, f64)) {
        let Some(end) = self.ends.iter().position(|end| end.0 == best) else { return };
        core.pour(self.ends[end].1, pack);
        let mut state = self.states[self.states.len() - self.ends.len() + end];
        for stage in self.stages.iter().rev() {
            if state.is_packed {
                pack(&core.candidates[stage.candidate], 1.0);
            }
            state = self.states[state.parent as usize];
        }
    }

    /// A packing that has been merged goes on from the state that dominates it, so it loses at least its deficit and what
    /// that state loses.
    fn losses(&mut self, core: &Core, best: f64, lose: &mut dyn FnMut(&Candidate, Penalty)) {
        let mut losses = vec![f64::INFINITY; self.states.len() - self.ends.len()];
        losses.extend(self.ends.iter().map(|end| best - end.0));
        let (mut states_end, mut merges_end) = (self.states.len(), self.merges.len());
        self.steps += (states_end + merges_end) / 2;
        for stage in self.stages.iter().rev() {
            let own = (stage.states..states_end).map(|at| (self.states[at].parent, self.states[at].is_packed, at, 0.0));
            let merges = self.merges[stage.merges..merges_end].iter();
            let mut least = [f64::INFINITY; 2];
            for (parent, is_packed, state, deficit) in own.chain(merges.map(|it| (it.parent, it.is_packed, it.state as usize, it.deficit))) {
                let loss = losses[state] + deficit;
                losses[parent as usize] = losses[parent as usize].min(loss);
                least[usize::from(is_packed)] = least[usize::from(is_packed)].min(loss);
            }
            lose(&core.candidates[stage.candidate], least);
            (states_end, merges_end) = (stage.states, stage.merges);
        }
    }
}
