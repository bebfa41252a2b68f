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
    /// Line k has the best profit of all but the first k integer candidates, by the steps of weight that those take. It
    /// heeds only the first row.
    lines: Vec<f64>,
    width: usize,
    scale: f64,
    curve: Curve,
    /// The cells that have been filled or read, for the caller to charge.
    pub cells: usize,
}

impl Table {
    /// Whether a table is worth its cells. Without one, a search needs no more than a step for each subset of the candidates.
    pub fn suits(candidates: &[Candidate], room: f64, scale: f64) -> bool {
        let count = candidates.iter().filter(|each| each.is_integer).count();
        width(candidates, room, scale) <= MAX_WIDTH.min(MAX_CELLS / (count + 1)).min((crate::knob("TW", 8.0) as usize) << count.min(16))
    }

    /// The best profit of all but the first so many integer candidates, if those have this weight.
    #[inline(always)]
    pub fn after(&self, candidates: usize, weight: f64) -> f64 {
        self.line(candidates).get(self.steps(weight)).copied().unwrap_or(f64::NEG_INFINITY)
    }

    #[inline(always)]
    fn line(&self, at: usize) -> &[f64] {
        &self.lines[at * self.width..][..self.width]
    }

    #[inline(always)]
    fn steps(&self, weight: f64) -> usize {
        ((weight * self.scale + 0.5) as u32 as usize).min(self.width)
    }

    /// The weight and the profit that the continuous candidates add to the integer ones of so many steps.
    fn poured(&mut self, core: &Core, steps: usize) -> Option<(f64, f64)> {
        self.curve.after(core.start.weight + steps as f64 / self.scale, core.sides[0])
    }

    /// Fills the line that comes after all integer candidates.
    fn fill_last(&mut self, core: &Core, count: usize) {
        let (start, width) = (count * self.width, self.width);
        if count == core.candidates.len() {
            let too_light = ((core.sides[0].lower - core.start.weight) * self.scale).ceil() as usize;
            let (light, heavy) = self.lines[start..][..width].split_at_mut(too_light.min(width));
            light.fill(f64::NEG_INFINITY);
            heavy.fill(0.0);
        } else {
            self.curve.reset(core.continuous());
            self.cells += 10 * width;
            for steps in 0..width {
                self.lines[start + steps] = self.poured(core, steps).map_or(f64::NEG_INFINITY, |poured| poured.1);
            }
        }
    }
}

/// The number of weights that the integer candidates may have together.
fn width(candidates: &[Candidate], room: f64, scale: f64) -> usize {
    let all: f64 = candidates.iter().filter(|each| each.is_integer).map(|each| each.weight).sum();
    (room * scale + 1.0).min(all * scale + 1.5) as usize
}

impl Search for Table {
    fn search(&mut self, core: &Core, _: f64) -> Result<f64, TooLarge> {
        self.scale = core.scale.ok_or(TooLarge)?;
        self.width = width(core.candidates, core.sides[0].upper - core.start.weight, self.scale);
        let (width, count) = (self.width, core.integers().count());
        self.cells += (count + 1) * (width + 60);
        self.lines.resize(self.lines.len().max((count + 1) * width), 0.0);
        self.fill_last(core, count);
        vectorised(
            #[inline(always)]
            || {
                for (line, each) in (0..count).rev().zip(core.integers().rev()) {
                    let (steps, profit) = (self.steps(each.weight), each.profit);
                    let (new, later) = self.lines[line * width..][..2 * width].split_at_mut(width);
                    new[width - steps..].copy_from_slice(&later[width - steps..]);
                    for ((new, &without), &heavier) in new.iter_mut().zip(&*later).zip(&later[steps..]) {
                        *new = larger(without, heavier + profit);
                    }
                }
            },
        );
        Ok(core.start.profit + self.after(0, 0.0))
    }

    fn trace(&mut self, core: &Core, best: f64, pack: &mut dyn FnMut(&Candidate, f64)) {
        let mut steps = 0;
        for (line, each) in core.integers().enumerate().filter(|_| best.is_finite()) {
            if self.line(line)[steps] > self.line(line + 1)[steps] {
                pack(each, 1.0);
                steps += self.steps(each.weight);
            }
        }
        self.curve.reset(core.continuous());
        core.pour(self.poured(core, steps).map_or(0.0, |poured| poured.0), pack);
    }

    fn losses(&mut self, core: &Core, best: f64, lose: &mut dyn FnMut(&Candidate, Penalty)) {
        // The best profit of the candidates so far, by their weight.
        let mut earlier = vec![f64::NEG_INFINITY; self.width];
        earlier[0] = core.start.profit;
        let mut next = earlier.clone();
        self.cells += 3 * core.candidates.len() * (self.width + 60);
        vectorised(
            #[inline(always)]
            || {
                for (line, each) in core.integers().enumerate() {
                    let (later, steps) = (self.line(line + 1), self.steps(each.weight));
                    lose(each, [best - largest_sum(&earlier, later), best - each.profit - largest_sum(&earlier, &later[steps..])]);
                    for (next, &lighter) in next[steps..].iter_mut().zip(&earlier) {
                        *next = larger(*next, lighter + each.profit);
                    }
                    earlier.copy_from_slice(&next);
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
