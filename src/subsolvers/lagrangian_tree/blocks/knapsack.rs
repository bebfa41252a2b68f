//! A knapsack of binary, general integer and continuous items with any real weights, between two sides. It may have a
//! second row over its integer items.
//!
//! The linear relaxation decides every item that cannot change without falling below a threshold (Dembo and Hammer, 1980),
//! and a [`Diagram`] searches the others. The threshold starts just below the relaxation, and falls until a packing reaches it.

use super::core::{Core, Packing, Search, TooLarge};
use super::diagram::Diagram;
use super::table::Table;
use super::linear::{Candidate, Optimum};
use super::{Block, Penalty, Point};
use crate::model::Bounds;
use crate::work::Meter;

/// The work of a look at a piece, of a candidate in a linear relaxation, and of a step in a diagram.
const WORK: [f64; 3] = [1.2e-9, 2e-8, 8e-9];

/// The first threshold lies this share of a mean profit below the relaxation, and each further one so many times as far.
const FIRST_DEPTH: f64 = 1.0 / 16.0;
const DEEPENING: f64 = 3.0;

/// The steps of the search for the second row's price. A poor price costs only work.
const PRICING_STEPS: usize = 6;

/// An item of a knapsack.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub place: usize,
    pub range: f64,
    pub is_integer: bool,
    /// Its entries in the two rows.
    pub weights: [f64; 2],
}

/// A move of an item by `amount` that adds weight. An integer item's pieces are powers of two, and the rest of its range.
#[derive(Clone, Copy, Debug)]
struct Piece {
    place: u32,
    is_integer: bool,
    /// Whether it is all of a binary item.
    is_binary: bool,
    amount: f64,
    weight: f64,
}

/// The memory that all knapsacks of a thread share.
#[derive(Default)]
pub struct Workspace {
    candidates: Vec<Candidate>,
    core: Vec<Candidate>,
    diagram: Diagram,
    /// The pieces and the candidates that have been looked at.
    counts: [usize; 2],
}

/// A table alone solves a core of one row.
fn method_for<'a>(core: &Core, diagram: &'a mut Diagram) -> &'a mut dyn Search {
    if core.scale.is_some() && core.sides[1] == Bounds::FREE { &mut diagram.table } else { diagram }
}

impl Workspace {
    /// Charges all that has been done in it since the last time.
    pub fn charge(&mut self, meter: &mut Meter) {
        let ([pieces, candidates], steps) = (std::mem::take(&mut self.counts), std::mem::take(&mut self.diagram.steps));
        meter.charge(1.5e-10 * std::mem::take(&mut self.diagram.table.cells) as f64);
        meter.charge(WORK[0] * pieces as f64 + WORK[1] * candidates as f64 + WORK[2] * steps as f64);
    }
}

pub struct Knapsack {
    pieces: Vec<Piece>,
    /// Each piece's entry in the second row.
    seconds: Vec<f64>,
    /// The point of least weight, from which the pieces move, and the sides that it leaves.
    origin: Point,
    sides: [Bounds; 2],
    /// A factor that makes the weights of the integer pieces whole.
    scale: Option<f64>,
    /// Of the last solve: the second row's price, the bound on the profit, and how deep the next threshold should lie.
    price: f64,
    profit: f64,
    depth: Option<f64>,
}

impl Knapsack {
    /// A continuous member has no entry in the second row, unless that row is the first or its negative.
    pub fn new(members: impl Iterator<Item = Member> + Clone, sides: [Bounds; 2]) -> Self {
        let is_multiple = |&sign: &f64| members.clone().all(|member| member.weights[1] == sign * member.weights[0]);
        // The row that serves as the first, the sides of both, and the factor on the entries of the second.
        let (first, mut sides, factor) = if sides[1] == Bounds::FREE {
            (0, sides, 0.0)
        } else if let Some(sign) = [1.0, -1.0].into_iter().find(is_multiple) {
            (0, [sides[0].intersection(sides[1].times(sign)), Bounds::FREE], 0.0)
        } else if sides[0] == Bounds::FREE {
            (1, [sides[1], Bounds::FREE], 0.0)
        } else {
            (0, sides, 1.0)
        };
        let capacity = members.size_hint().1.unwrap_or(0);
        let (mut pieces, mut seconds) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        let mut origin = Point::new();
        for Member { place, range, is_integer, weights } in members {
            let (weight, second) = (weights[first], factor * weights[1]);
            let sign = if weight < 0.0 { -1.0 } else { 1.0 };
            if weight < 0.0 {
                origin.push((place, range));
                sides = [sides[0].plus(Bounds::exactly(-weight * range)), sides[1].plus(Bounds::exactly(-second * range))];
            }
            let (mut left, mut size, is_binary) = (range, if is_integer { 1.0 } else { range }, is_integer && range == 1.0);
            while left > 0.0 {
                let amount = sign * size.min(left);
                pieces.push(Piece { place: place as u32, is_integer, is_binary, amount, weight: amount * weight });
                seconds.push(amount * second);
                (left, size) = (left - size, 2.0 * size);
            }
        }
        let is_whole = |&scale: &f64| {
            let mut weights = pieces.iter().filter(|piece| piece.is_integer).map(|piece| piece.weight * scale);
            weights.all(|weight| (weight - (weight + 0.5) as u64 as f64).abs() <= 2.0 * f64::EPSILON * weight)
        };
        let scale = [1.0, 10.0, 100.0].into_iter().find(is_whole);
        Self { pieces, seconds, origin, sides, scale, price: 0.0, profit: 0.0, depth: None }
    }

    /// No point's cost has a greater magnitude.
    pub fn size(&self, costs: &[f64]) -> f64 {
        self.pieces.iter().map(|piece| (costs[piece.place as usize] * piece.amount).abs()).sum()
    }

    /// Whether a packing can gain from a piece without a profit.
    fn needs_ballast(&self) -> bool {
        self.sides[0].lower > 0.0 || self.sides[1].lower.is_finite() || self.seconds.iter().any(|&entry| entry < 0.0)
    }

    /// Solves the linear relaxation at the present price, over all pieces or only those with a profit.
    fn relax(&self, costs: &[f64], takes_all: bool, workspace: &mut Workspace) -> Option<Optimum> {
        let candidates = &mut workspace.candidates;
        candidates.clear();
        for (at, (piece, second)) in self.pieces.iter().zip(&self.seconds).enumerate() {
            let gain = -costs[piece.place as usize] * piece.amount;
            if gain > 0.0 || takes_all {
                let (profit, Piece { weight, is_integer, .. }) = (gain - self.price * second, *piece);
                let efficiency = if weight > 0.0 { profit / weight } else { f64::MAX.copysign(profit - f64::MIN_POSITIVE) };
                candidates.push(Candidate { profit, weight, efficiency, piece: at as u32, is_integer });
            }
        }
        workspace.counts = [workspace.counts[0] + self.pieces.len(), workspace.counts[1] + candidates.len()];
        Optimum::of(candidates, self.sides[0])
    }

    /// Finds a price at which the relaxation about meets the second row, by bisection.
    fn price_second_row(&mut self, costs: &[f64], takes_all: bool, workspace: &mut Workspace) -> Option<()> {
        let mut activity_at = |knapsack: &mut Self, price: f64| {
            knapsack.price = price;
            let packing = knapsack.relax(costs, takes_all, workspace)?.packing(&workspace.candidates);
            Some(packing.map(|(each, share)| share * knapsack.seconds[each.piece as usize]).sum::<f64>())
        };
        let (sides, last) = (self.sides[1], self.price.abs());
        let unpriced = activity_at(self, 0.0)?;
        if sides.distance(unpriced) > 0.0 {
            let (sign, side) = if unpriced > sides.upper { (1.0, sides.upper) } else { (-1.0, sides.lower) };
            let entries: f64 = self.seconds.iter().map(|entry| entry.abs()).sum();
            let mut price = if last > 0.0 { last } else { self.size(costs) / entries.max(f64::MIN_POSITIVE) };
            let (mut low, mut high) = (0.0, f64::INFINITY);
            for _ in 0..PRICING_STEPS {
                (low, high) = if sign * (activity_at(self, sign * price)? - side) > 0.0 { (price, high) } else { (low, price) };
                price = f64::midpoint(low, high).min(2.0 * low.max(price));
            }
            self.price = if entries > 0.0 { sign * price } else { 0.0 };
        }
        Some(())
    }

    /// The price times the side of the second row that it stands for, and all the rounding errors that the price brings.
    fn priced_side(&self) -> f64 {
        if self.price == 0.0 {
            return 0.0;
        }
        let side = if self.price > 0.0 { self.sides[1].upper } else { self.sides[1].lower };
        let size = side.abs() + self.seconds.iter().map(|entry| entry.abs()).sum::<f64>();
        self.price * side + self.rounding(size)
    }

    /// The error of a sum over the pieces in which the priced entries of the second row have this size.
    fn rounding(&self, size: f64) -> f64 {
        8.0 * self.pieces.len() as f64 * f64::EPSILON * self.price.abs() * size
    }

    /// Moves the candidates that a packing within `depth` of the relaxation may change to `core`, and tells `pack` the
    /// others that it must have.
    fn core<'a>(
        &'a self,
        optimum: &Optimum,
        depth: f64,
        candidates: &[Candidate],
        core: &'a mut Vec<Candidate>,
        mut pack: impl FnMut(&Candidate),
    ) -> Core<'a> {
        let mut start = Packing::default();
        core.clear();
        for each in candidates {
            let reduced = each.reduced_profit(optimum.price);
            if !each.is_integer || reduced.abs() <= depth + 4.0 * f64::EPSILON * each.profit.abs() {
                core.push(*each);
            } else if reduced > 0.0 {
                start.weight += each.weight;
                start.profit += each.profit;
                start.second += self.seconds[each.piece as usize];
                pack(each);
            }
        }
        let scale = self.scale.filter(|&scale| Table::suits(core, self.sides[0].upper - start.weight, scale));
        if scale.is_none() || core.iter().any(|each| !each.is_integer) {
            core.sort_unstable_by(Candidate::order);
        }
        let (sides, price, priced_side) = (self.sides, self.price, self.priced_side());
        Core { candidates: core, seconds: &self.seconds, sides, price, priced_side, start, scale }
    }

    /// A bound on the profit, and −∞ if there is no packing.
    fn maximise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> Option<f64> {
        let has_second_row = self.sides[1] != Bounds::FREE;
        let takes_all = if has_second_row { self.needs_ballast() } else { self.sides[0].lower > 0.0 };
        if has_second_row {
            self.price_second_row(costs, takes_all, workspace)?;
        }
        let optimum = self.relax(costs, takes_all, workspace)?;
        let Workspace { candidates, core, diagram, .. } = workspace;
        let (top, before) = (optimum.profit + self.priced_side(), point.len());
        let moved = |each: &Candidate, share: f64| {
            let piece = self.pieces[each.piece as usize];
            (piece.place as usize, share * piece.amount)
        };
        let is_whole = optimum.fraction.fract() == 0.0 || !candidates[optimum.whole].is_integer;
        let mut bound = top;
        if has_second_row || !is_whole {
            let size: f64 = candidates.iter().map(|each| each.profit.abs()).sum::<f64>() + self.priced_side().abs();
            let mut depth = self.depth.unwrap_or(FIRST_DEPTH * size / candidates.len().max(1) as f64);
            loop {
                // No packing lies further below the relaxation than the size of all profits.
                depth = if depth < size { depth.max(f64::EPSILON * size) } else { f64::INFINITY };
                let core = self.core(&optimum, depth, candidates, core, |each| point.push(moved(each, 1.0)));
                let method = method_for(&core, diagram);
                match method.search(&core, top - depth) {
                    Ok(best) if best >= top - depth => {
                        method.trace(&core, best, &mut |each, share| point.push(moved(each, share)));
                        self.depth = Some(f64::midpoint(self.depth.unwrap_or(depth), crate::knob("DEPTH", 2.0) * (top - best)));
                        let size: f64 = self.seconds.iter().filter(|_| has_second_row).map(|entry| entry.abs()).sum();
                        return best.is_finite().then(|| best + self.rounding(size));
                    }
                    Ok(best) => (bound, depth) = (top - depth, (crate::knob("DEEP", DEEPENING) * depth).min((top - best).max(1.01 * depth))),
                    Err(TooLarge) => break,
                }
                point.truncate(before);
            }
            point.truncate(before);
            self.depth = Some(depth.min(size) / DEEPENING);
        }
        point.extend(optimum.packing(candidates).map(|(each, share)| moved(each, share)));
        Some(bound)
    }
}

impl Block for Knapsack {
    fn minimise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> f64 {
        self.profit = self.maximise(costs, point, workspace).unwrap_or(f64::NEG_INFINITY);
        point.extend(&self.origin);
        self.origin.iter().map(|&(place, value)| costs[place] * value).sum::<f64>() - self.profit
    }

    fn penalise(&mut self, costs: &[f64], enough: f64, penalties: &mut [Penalty], workspace: &mut Workspace) {
        let mut write = |each: &Candidate, [without, with]: Penalty| {
            let piece = self.pieces[each.piece as usize];
            let penalty = &mut penalties[piece.place as usize];
            *penalty = if piece.amount > 0.0 { [without, with] } else { [with, without] };
            *penalty = penalty.map(|loss| if piece.is_binary { loss.max(0.0) } else { 0.0 });
        };
        let is_needed = self.profit.is_finite() && self.pieces.iter().any(|piece| piece.is_binary);
        let Some(optimum) = is_needed.then(|| self.relax(costs, true, workspace)).flatten() else {
            return self.pieces.iter().for_each(|piece| penalties[piece.place as usize] = [0.0; 2]);
        };
        let Workspace { candidates, core, diagram, .. } = workspace;
        let above = optimum.profit + self.priced_side() - self.profit;
        let linear = |each: &Candidate| [1.0, -1.0].map(|sign| (sign * each.reduced_profit(optimum.price)).max(0.0) - above);
        candidates.iter().for_each(|each| write(each, linear(each)));
        // The penalties are the same below the depth, so where the diagram is too large, a shallow one still gives some.
        for depth in [enough, enough / DEEPENING.powi(2)].into_iter().filter(|&depth| depth > 0.0) {
            let core = self.core(&optimum, above + depth, candidates, core, |_| {});
            let method = method_for(&core, diagram);
            if method.search(&core, self.profit - depth).is_ok_and(f64::is_finite) {
                return method.losses(&core, self.profit, &mut |each, losses| {
                    write(each, [0, 1].map(|value| losses[value].min(depth).max(linear(each)[value])));
                });
            }
        }
    }
}
