//! The binary knapsack with whole weights, by dynamic programming over its capacity.

use crate::guard;

/// An item with a positive profit, which fits. The caller knows it by `place`.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub profit: f64,
    pub weight: usize,
    pub place: usize,
    /// The profit of a unit of its weight.
    price: f64,
}

impl Candidate {
    pub fn new(profit: f64, weight: usize, place: usize) -> Self {
        Self { profit, weight, place, price: profit / weight as f64 }
    }
}

/// The room to work in.
#[derive(Default)]
pub struct Knapsack {
    pub candidates: Vec<Candidate>,
    /// Line k has the best profit of the first k candidates, for each capacity.
    table: Vec<f64>,
    /// The entries of it that have been filled or read, for the caller to charge.
    pub cells: usize,
}

impl Knapsack {
    /// The best profit. The places of its candidates are added to `packed`, and the candidates are used up.
    pub fn pack(&mut self, capacity: usize, packed: &mut Vec<usize>) -> f64 {
        // One that fills the knapsack, as the switch of a fixed charge does, would spoil the greedy bound for the others.
        let fillers = self.candidates.extract_if(.., |each| each.weight == capacity);
        let filler = fillers.max_by(|a, b| a.profit.total_cmp(&b.profit));
        let before = packed.len();
        let profit = self.pack_beyond(filler.map_or(0.0, |filler| filler.profit), capacity, packed);
        let Some(filler) = filler.filter(|filler| filler.profit >= profit) else { return profit };
        packed.truncate(before);
        packed.push(filler.place);
        filler.profit
    }

    /// The same, or 0 where it is clear that the profit would not exceed `floor`.
    fn pack_beyond(&mut self, floor: f64, mut capacity: usize, packed: &mut Vec<usize>) -> f64 {
        let candidates = &mut self.candidates;
        let all: f64 = candidates.iter().map(|each| each.profit).sum();
        if all <= floor {
            return 0.0;
        } else if candidates.iter().map(|each| each.weight).sum::<usize>() <= capacity {
            packed.extend(candidates.iter().map(|each| each.place));
            return all;
        }
        candidates.sort_unstable_by(|a, b| b.price.total_cmp(&a.price));
        let (mut room, mut greedy, mut critical) = (capacity, 0.0, None);
        for (at, each) in candidates.iter().enumerate() {
            if each.weight <= room {
                (room, greedy) = (room - each.weight, greedy + each.profit);
            } else if critical.is_none() {
                critical = Some((at, each.price, greedy + each.price * room as f64));
            }
        }
        let Some((critical, price, most)) = critical.filter(|critical| critical.2 > floor) else { return 0.0 };
        // Dembo and Hammer's reduction: a candidate stays as in the LP if the opposite would be worse than the greedy packing.
        // That packing itself often ties, so rounding must not decide.
        let (gap, mut profit, mut at) = (most - greedy + 1e-9 * all, 0.0, 0);
        candidates.retain(|each| {
            let is_open = (each.profit - price * each.weight as f64).abs() <= gap;
            if !is_open && at < critical {
                (capacity, profit) = (capacity - each.weight, profit + each.profit);
                packed.push(each.place);
            }
            at += 1;
            is_open
        });
        self.fill(capacity);
        let width = capacity + 1;
        profit += self.table[self.candidates.len() * width + capacity];
        for (line, each) in self.candidates.iter().enumerate().rev() {
            if self.table[(line + 1) * width + capacity] > self.table[line * width + capacity] {
                packed.push(each.place);
                capacity -= each.weight;
            }
        }
        profit
    }

    /// Tells `losses` what the best profit loses without each candidate, and with it. Returns the best profit for each capacity.
    pub fn sensitivity(&mut self, capacity: usize, mut losses: impl FnMut(usize, [f64; 2])) -> &[f64] {
        self.fill(capacity);
        let (width, count) = (capacity + 1, self.candidates.len());
        self.cells += 2 * count * width;
        let line = |at: usize| &self.table[at * width..][..width];
        let (best, mut room) = (line(count)[capacity], capacity);
        // The best profit of the later candidates, by the room that the earlier ones take.
        let mut later = vec![0.0; width];
        for (at, each) in self.candidates.iter().enumerate().rev() {
            if line(at + 1)[room] > line(at)[room] {
                room -= each.weight;
                losses(each.place, [best - largest_sum(line(at), &later), 0.0]);
            } else {
                losses(each.place, [0.0, best - each.profit - largest_sum(line(at), &later[each.weight..])]);
            }
            for taken in 0..width - each.weight {
                later[taken] = larger(later[taken], later[taken + each.weight] + each.profit);
            }
        }
        line(count)
    }

    fn fill(&mut self, capacity: usize) {
        let width = capacity + 1;
        let size = (self.candidates.len() + 1) * width;
        self.cells += size;
        if self.table.try_reserve_exact(size.saturating_sub(self.table.len())).is_err() {
            guard::out_of_memory();
        }
        self.table.resize(size.max(self.table.len()), 0.0);
        self.table[..width].fill(0.0);
        for (line, each) in self.candidates.iter().enumerate() {
            let ((old, new), weight) =
                (self.table[line * width..][..2 * width].split_at_mut(width), each.weight.min(width));
            new[..weight].copy_from_slice(&old[..weight]);
            for ((new, &without), &lighter) in new[weight..].iter_mut().zip(&old[weight..]).zip(&*old) {
                *new = larger(without, lighter + each.profit);
            }
        }
    }
}

/// Unlike `f64::max`, this is one vector instruction.
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Of two entries at the same place, where none is negative. It keeps four maxima, so that none waits for the last.
fn largest_sum(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<4>(), b.as_chunks::<4>());
    let most = a.iter().zip(b).fold([0.0; 4], |most, (a, b)| std::array::from_fn(|at| larger(most[at], a[at] + b[at])));
    a_rest.iter().zip(b_rest).map(|(a, b)| a + b).chain(most).fold(0.0, larger)
}
