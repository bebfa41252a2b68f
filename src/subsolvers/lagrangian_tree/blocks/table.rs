//! Dynamic programming over a table of the capacity, for a core of small whole weights. A cell takes a fraction of a
//! nanosecond, so where there are few, that beats any pruning.

use super::Penalty;
use super::core::{Core, Search, TooLarge};
use super::linear::{Candidate, Curve};
use crate::lp::vector::vectorised;

/// The most cells in a line, and in all.
const MAX_WIDTH: usize = 4096;
const MAX_CELLS: usize = 1 << 20;

#[derive(Default)]
pub struct Table {
    /// Line k has the best profit of the first k integer candidates, for each weight that they have exactly.
    lines: Vec<f64>,
    /// The best profit of all else, for each such weight.
    rest: Vec<f64>,
    scale: f64,
    curve: Curve,
    /// The cells that have been filled or read, for the caller to charge.
    pub cells: usize,
}

impl Table {
    /// Whether it is the better method. The other needs no more than a step for each subset of the candidates.
    pub fn suits(core: &Core) -> bool {
        let count = core.integers().count();
        let most = MAX_WIDTH.min(MAX_CELLS / (count + 1)).min(crate::knob("TW", 2.0) as usize * (1 << count.min(16)));
        core.scale.is_some_and(|scale| width(core, scale) <= most)
    }

    fn line(&self, at: usize) -> &[f64] {
        &self.lines[at * self.rest.len()..][..self.rest.len()]
    }

    fn steps(&self, candidate: &Candidate) -> usize {
        ((candidate.weight * self.scale + 0.5) as usize).min(self.rest.len())
    }

    /// The weight and the profit that the continuous candidates add to the integer ones of so many steps.
    fn poured(&mut self, core: &Core, steps: usize) -> Option<(f64, f64)> {
        self.curve.after(core.start.weight + steps as f64 / self.scale, core.sides[0])
    }
}

/// The number of weights that the integer candidates may have together.
fn width(core: &Core, scale: f64) -> usize {
    let all = core.integers().map(|each| each.weight).sum::<f64>() * scale + 0.5;
    ((core.sides[0].upper - core.start.weight) * scale + 1.0).min(all + 1.0) as usize
}

impl Search for Table {
    fn search(&mut self, core: &Core, _: f64) -> Result<f64, TooLarge> {
        self.scale = core.scale.ok_or(TooLarge)?;
        let (width, count) = (width(core, self.scale), core.integers().count());
        if width == 0 {
            return Ok(f64::NEG_INFINITY);
        }
        self.rest.clear();
        self.rest.resize(width, core.start.profit);
        if count == core.candidates.len() {
            let too_light = ((core.sides[0].lower - core.start.weight) * self.scale).ceil() as usize;
            self.rest[..too_light.min(width)].fill(f64::NEG_INFINITY);
        } else {
            self.curve.reset(core.continuous());
            self.cells += 10 * width;
            for steps in 0..width {
                self.rest[steps] += self.poured(core, steps).map_or(f64::NEG_INFINITY, |poured| poured.1);
            }
        }
        self.cells += (count + 3) * (width + 40);
        self.lines.resize(self.lines.len().max((count + 1) * width), 0.0);
        self.lines[..width].fill(f64::NEG_INFINITY);
        self.lines[0] = 0.0;
        Ok(vectorised(
            #[inline(always)]
            || {
                for (line, each) in core.integers().enumerate() {
                    let (steps, profit) = (self.steps(each), each.profit);
                    let (old, new) = self.lines[line * width..][..2 * width].split_at_mut(width);
                    new[..steps].copy_from_slice(&old[..steps]);
                    for ((new, &without), &lighter) in new[steps..].iter_mut().zip(&old[steps..]).zip(&*old) {
                        *new = larger(without, lighter + profit);
                    }
                }
                largest_sum(self.line(count), &self.rest)
            },
        ))
    }

    fn trace(&mut self, core: &Core, best: f64, pack: &mut dyn FnMut(&Candidate, f64)) {
        let mut line = core.integers().count();
        let Some(mut steps) = self.line(line).iter().zip(&self.rest).rposition(|(own, rest)| own + rest == best) else { return };
        self.curve.reset(core.continuous());
        core.pour(self.poured(core, steps).map_or(0.0, |poured| poured.0), pack);
        for each in core.integers().rev() {
            if self.line(line)[steps] > self.line(line - 1)[steps] {
                pack(each, 1.0);
                steps -= self.steps(each);
            }
            line -= 1;
        }
    }

    fn losses(&mut self, core: &Core, best: f64, lose: &mut dyn FnMut(&Candidate, Penalty)) {
        let (mut line, mut later, mut next) = (core.integers().count(), self.rest.clone(), self.rest.clone());
        self.cells += 3 * line * later.len();
        vectorised(
            #[inline(always)]
            || {
                for each in core.integers().rev() {
                    line -= 1;
                    let (earlier, heavier) = (self.line(line), &later[self.steps(each)..]);
                    lose(each, [best - largest_sum(earlier, &later), best - each.profit - largest_sum(earlier, heavier)]);
                    for ((next, &without), &with) in next.iter_mut().zip(&later).zip(heavier) {
                        *next = larger(without, with + each.profit);
                    }
                    later.copy_from_slice(&next);
                }
            },
        );
    }
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Of two entries at the same place. It keeps several maxima, so that none waits for the last.
#[inline(always)]
fn largest_sum(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<8>(), b.as_chunks::<8>());
    let mut most = [f64::NEG_INFINITY; 8];
    for (a, b) in a.iter().zip(b) {
        most = std::array::from_fn(|at| larger(most[at], a[at] + b[at]));
    }
    a_rest.iter().zip(b_rest).map(|(a, b)| a + b).chain(most).fold(f64::NEG_INFINITY, larger)
}
