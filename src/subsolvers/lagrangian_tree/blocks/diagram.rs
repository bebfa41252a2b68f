//! Dynamic programming over the packings that no other dominates (Nemhauser and Ullmann, 1969), for any real weights.
//!
//! Each integer candidate is a stage. A packing is dropped once the linear relaxation of the later stages, and of the
//! continuous candidates, cannot lift it to the threshold. So the work depends on how many packings are nearly optimal, and
//! not on the capacity.

use std::ops::Range;

use super::Penalty;
use super::core::{Core, Packing, Search, TooLarge};
use super::linear::{Candidate, Curve};
use super::table::Table;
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

struct Stage {
    /// The position of its candidate in the core, and where its states and its merges begin.
    candidate: usize,
    states: usize,
    merges: usize,
}

#[derive(Default)]
pub struct Diagram {
    stages: Vec<Stage>,
    /// Stage by stage, and in each by rising weight.
    states: Vec<State>,
    merges: Vec<Merge>,
    /// For each state of the last stage, its profit with the continuous candidates, and their weight.
    ends: Vec<(f64, f64)>,
    /// For each candidate, the activities of the second row from which the later ones can still meet it.
    allowed: Vec<Bounds>,
    /// What the later stages can add: exactly by the first row if that suits a table, and else by its relaxation.
    pub table: Table,
    curve: Curve,
    /// The steps that have been tried, for the caller to charge.
    pub steps: usize,
}

impl Diagram {
    fn find_allowed(&mut self, core: &Core) {
        self.allowed.clear();
        self.allowed.resize(core.candidates.len(), core.sides[1]);
        for at in (1..core.candidates.len()).rev() {
            let entry = core.seconds[core.candidates[at].piece as usize];
            self.allowed[at - 1] = self.allowed[at].plus(Bounds::new(-entry.max(0.0), -entry.min(0.0)));
        }
    }

    /// Adds the children of `parents` without the candidate `at` and with it, as far as they can reach `threshold`.
    fn add_stage(&mut self, core: &Core, at: usize, parents: Range<usize>, threshold: f64) {
        let (candidate, allowed, stage) = (core.candidates[at], self.allowed[at], self.stages.len());
        let entry = core.seconds[candidate.piece as usize];
        let (mut without, mut with) = (parents.start, parents.start);
        while with < parents.end {
            let Packing { weight, profit, second } = self.states[with].packing;
            let heavier = Packing { weight: weight + candidate.weight, profit: profit + candidate.profit, second: second + entry };
            let is_packed = without == parents.end || heavier.weight < self.states[without].packing.weight;
            let (parent, packing) = if is_packed { (with, heavier) } else { (without, self.states[without].packing) };
            (without, with) = (without + usize::from(!is_packed), with + usize::from(is_packed));
            let rest = match core.scale {
                Some(_) => self.table.after(stage, packing.weight - core.start.weight),
                None => self.curve.after(packing.weight, core.sides[0]).map_or(f64::NEG_INFINITY, |rest| rest.1),
            };
            if packing.profit + rest > threshold && packing.second >= allowed.lower && packing.second <= allowed.upper {
                self.keep(State { packing, parent: parent as u32, is_packed }, core, parents.end);
            }
        }
    }

    /// Makes a state of a child, unless the last one of its stage, which begins at `first`, dominates it.
    #[inline(always)]
    fn keep(&mut self, child: State, core: &Core, first: usize) {
        if let Some(State { packing: last, .. }) = self.states[first..].last() {
            let (more, [sides, second_sides]) = (last.second - child.packing.second, core.sides);
            let deficit = last.profit - child.packing.profit + core.price * more;
            let meets_first = || last.weight >= sides.lower || last.weight == child.packing.weight;
            let meets_second = || more == 0.0 || (if more > 0.0 { second_sides.upper } else { second_sides.lower }).is_infinite();
            if deficit >= 0.0 && meets_first() && meets_second() {
                let state = self.states.len() as u32 - 1;
                return self.merges.push(Merge { parent: child.parent, is_packed: child.is_packed, state, deficit });
            }
        }
        self.states.push(child);
    }
}

impl Search for Diagram {
    fn search(&mut self, core: &Core, threshold: f64) -> Result<f64, TooLarge> {
        if core.scale.is_some() {
            self.table.search(core, threshold)?;
        }
        self.find_allowed(core);
        self.stages.clear();
        self.merges.clear();
        self.states.clear();
        self.states.push(State { packing: core.start, ..State::default() });
        let (mut parents, all) = (0..1, core.candidates);
        for at in (0..all.len()).filter(|&at| all[at].is_integer) {
            if core.scale.is_none() {
                self.curve.reset(all[..at].iter().filter(|each| !each.is_integer).chain(&all[at + 1..]));
                self.steps += all.len() / 4;
            }
            self.stages.push(Stage { candidate: at, states: self.states.len(), merges: self.merges.len() });
            self.steps += 2 * parents.len();
            self.add_stage(core, at, parents.clone(), (threshold - core.priced_side).next_down());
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
