//! Dynamic programming over a table of the first row, whose weights are rounded down to whole steps.
//!
//! That is a relaxation, so the table bounds what the later candidates of a core can add to a packing. Its width does not
//! depend on the capacity. Where the weights are small whole numbers, it is exact.

use super::core::Core;
use crate::lp::vector::vectorised;
use crate::model::Bounds;

/// Beginning a line costs as much as so many cells, and a cell of the last line does with continuous candidates.
const LINE_CELLS: usize = 60;
const POURING_CELLS: usize = 10;

#[derive(Default)]
pub struct Table {
    /// Line k has the best profit of all but the first k integer candidates, by the steps of weight that those take.
    lines: Vec<f64>,
    width: usize,
    /// The steps in a unit of weight. It is a power of two, so that products with it are exact.
    scale: f64,
    /// Whether no weight has been rounded.
    pub is_exact: bool,
    /// The cells that have been filled or read, for the caller to charge.
    pub cells: usize,
}

impl Table {
    /// Fills it with about so many `steps` of weight at most. `is_whole` says that the weights need no finer steps than 1.
    pub fn fill(&mut self, core: &Core, steps: usize, is_whole: bool) {
        let (count, all) = (core.integers.len(), core.integers.iter().map(|each| each.weight).sum::<f64>());
        let finest = if is_whole { 1.0 } else { f64::MAX };
        self.scale = power_of_two_below((steps as f64 / all.min(core.sides[0].upper).abs()).min(finest));
        self.width = (core.sides[0].upper * self.scale + 1.0).min(all * self.scale + 2.0) as usize;
        let width = self.width;
        self.cells += (count + 1) * (width + LINE_CELLS);
        self.lines.resize(self.lines.len().max((count + 1) * width), 0.0);
        self.fill_last(core);
        vectorised(
            #[inline(always)]
            || {
                for (line, each) in core.integers.iter().enumerate().rev() {
                    let (steps, profit) = (self.steps(each.weight), each.profit);
                    let (new, later) = self.lines[line * width..][..2 * width].split_at_mut(width);
                    new[width - steps..].copy_from_slice(&later[width - steps..]);
                    for ((new, &without), &heavier) in new.iter_mut().zip(&*later).zip(&later[steps..]) {
                        *new = larger(without, heavier + profit);
                    }
                }
            },
        );
    }

    /// Fills the line that comes after all integer candidates. A packing may be heavier than its steps say: by what its
    /// candidates have lost in rounding, and by the step that [`Self::after`] rounds away.
    fn fill_last(&mut self, core: &Core) {
        let lost = |weight: f64| weight * self.scale - f64::from((weight * self.scale) as u32);
        let lost: f64 = core.integers.iter().map(|each| lost(each.weight)).sum();
        self.is_exact = lost == 0.0;
        let lower = core.sides[0].lower - if self.is_exact { 0.0 } else { (lost + 1.0) / self.scale };
        let line = &mut self.lines[core.integers.len() * self.width..][..self.width];
        if core.continuous.is_empty() {
            let (light, heavy) = line.split_at_mut(((lower * self.scale).ceil() as usize).min(self.width));
            light.fill(f64::NEG_INFINITY);
            heavy.fill(0.0);
        } else {
            self.cells += POURING_CELLS * self.width;
            for (steps, cell) in line.iter_mut().enumerate() {
                let poured = core.continuous.after(steps as f64 / self.scale, Bounds::new(lower, core.sides[0].upper));
                *cell = poured.map_or(f64::NEG_INFINITY, |poured| poured.1);
            }
        }
    }

    /// A bound on the profit of all but the first so many integer candidates, if those have this weight.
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
        ((weight * self.scale) as u32 as usize).min(self.width)
    }

    /// For each integer candidate, a bound on the profit of the packings without it, and of those with it.
    pub fn ceilings(&mut self, core: &Core) -> Vec<[f64; 2]> {
        // The best profit of the candidates so far, by their weight.
        let mut earlier: Vec<f64> =
            (0..self.width).map(|at| if at == 0 { core.profit } else { f64::NEG_INFINITY }).collect();
        let (mut next, mut ceilings) = (earlier.clone(), Vec::with_capacity(core.integers.len()));
        self.cells += 3 * core.integers.len() * (self.width + LINE_CELLS);
        vectorised(
            #[inline(always)]
            || {
                for (line, each) in core.integers.iter().enumerate() {
                    let (later, steps) = (self.line(line + 1), self.steps(each.weight));
                    ceilings.push([largest_sum(&earlier, later), each.profit + largest_sum(&earlier, &later[steps..])]);
                    for (next, &lighter) in next[steps..].iter_mut().zip(&earlier) {
                        *next = larger(*next, lighter + each.profit);
                    }
                    earlier.copy_from_slice(&next);
                }
            },
        );
        ceilings
    }
}

/// It clears the mantissa of a positive number.
fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

/// Unlike `f64::max`, this is one vector instruction.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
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
