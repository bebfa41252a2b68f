//! A knapsack of binary, general integer and continuous items with any real weights, between two sides. It may have a
//! second row over its integer items.
//!
//! The linear relaxation decides every item that cannot change without falling below a threshold (Dembo and Hammer, 1980),
//! and a [descent](super::descent) searches the others. The threshold starts just below the relaxation, and falls until a packing reaches it.

use super::block::{Block, Penalty, Point};
use super::descent::{Pricing, TooLong};
use super::linear::{Candidate, Optimum};
use super::workspace::{WORK, Workspace};
use crate::model::Bounds;

/// A table has so many steps of weight at first, and at most. Each refinement multiplies them by this factor.
const WIDTHS: [usize; 2] = [512, 8192];
const REFINEMENT: usize = 4;

/// A core of few candidates needs no more steps than so many for each of its subsets.
const STEPS_FOR_SUBSET: usize = 8;

/// The steps of a descent that only raises penalties.
const PENALTY_STEPS: usize = 5000;

/// These bound the memory of a table, the work of a search, and the depth of its recursion.
const MAX_CELLS: usize = 1 << 20;
pub const MAX_STEPS: usize = 50_000;
const MAX_CORE: usize = 2000;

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

pub struct Knapsack {
    pieces: Vec<Piece>,
    /// Each piece's entry in the second row.
    seconds: Vec<f64>,
    /// The point of least weight, from which the pieces move, and the sides that it leaves.
    origin: Point,
    sides: [Bounds; 2],
    /// Whether the weights of the integer pieces are whole, and the steps of weight that its table needs.
    is_whole: bool,
    width: usize,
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
                sides =
                    [sides[0].plus(Bounds::exactly(-weight * range)), sides[1].plus(Bounds::exactly(-second * range))];
            }
            let (mut left, mut size, is_binary) =
                (range, if is_integer { 1.0 } else { range }, is_integer && range == 1.0);
            while left > 0.0 {
                let amount = sign * size.min(left);
                pieces.push(Piece { place: place as u32, is_integer, is_binary, amount, weight: amount * weight });
                seconds.push(amount * second);
                (left, size) = (left - size, 2.0 * size);
            }
        }
        let is_whole = pieces.iter().all(|piece| !piece.is_integer || piece.weight == piece.weight as u64 as f64);
        Self { pieces, seconds, origin, sides, is_whole, width: WIDTHS[0], price: 0.0, profit: 0.0, depth: None }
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
        for (at, (piece, &second)) in self.pieces.iter().zip(&self.seconds).enumerate() {
            let gain = -costs[piece.place as usize] * piece.amount;
            if gain > 0.0 || takes_all {
                let (profit, Piece { weight, is_integer, .. }) = (gain - self.price * second, *piece);
                let efficiency =
                    if weight > 0.0 { profit / weight } else { f64::MAX.copysign(profit - f64::MIN_POSITIVE) };
                candidates.push(Candidate { profit, weight, second, efficiency, piece: at as u32, is_integer });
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
            Some(packing.map(|(each, share)| share * each.second).sum::<f64>())
        };
        let (sides, last) = (self.sides[1], self.price.abs());
        let unpriced = activity_at(self, 0.0)?;
        if sides.distance(unpriced) > 0.0 {
            let (sign, side) = if unpriced > sides.upper { (1.0, sides.upper) } else { (-1.0, sides.lower) };
            let entries: f64 = self.seconds.iter().map(|entry| entry.abs()).sum();
            let mut price = if last > 0.0 { last } else { self.size(costs) / entries.max(f64::MIN_POSITIVE) };
            let (mut low, mut high) = (0.0, f64::INFINITY);
            for _ in 0..PRICING_STEPS {
                (low, high) =
                    if sign * (activity_at(self, sign * price)? - side) > 0.0 { (price, high) } else { (low, price) };
                price = f64::midpoint(low, high).min(2.0 * low.max(price));
            }
            self.price = if entries > 0.0 { sign * price } else { 0.0 };
        }
        Some(())
    }

    /// Its side has all the rounding errors that the price brings.
    fn pricing(&self) -> Pricing {
        if self.price == 0.0 {
            return Pricing::default();
        }
        let side = if self.price > 0.0 { self.sides[1].upper } else { self.sides[1].lower };
        let size = side.abs() + self.seconds.iter().map(|entry| entry.abs()).sum::<f64>();
        let error = 8.0 * (self.pieces.len() + 1) as f64 * f64::EPSILON * self.price.abs() * size;
        Pricing { price: self.price, side: self.price * side + error, error }
    }

    /// Fills the table of the core with up to so many steps of weight, or fewer if it has few subsets or many candidates.
    fn tabulate(&self, width: usize, Workspace { core, table, .. }: &mut Workspace) -> Result<(), TooLong> {
        let count = Some(core.integers.len()).filter(|&count| count <= MAX_CORE).ok_or(TooLong)?;
        if self.sides[1] != Bounds::FREE {
            // The table is no exact guide, so the choices that are nearly forced should be made only once.
            let price = core.price;
            core.integers
                .sort_unstable_by(|a, b| b.reduced_profit(price).abs().total_cmp(&a.reduced_profit(price).abs()));
        }
        table.fill(core, width.min(MAX_CELLS / (count + 1)).min(STEPS_FOR_SUBSET << count.min(16)), self.is_whole);
        Ok(())
    }

    /// The best profit of the core within `margin`, or −∞ if none is above `threshold`. A descent that has taken the work of
    /// a finer table begins again under that.
    fn search(
        &mut self,
        pricing: Pricing,
        threshold: f64,
        margin: f64,
        workspace: &mut Workspace,
    ) -> Result<f64, TooLong> {
        loop {
            self.tabulate(self.width, workspace)?;
            let Workspace { core, table, descent, .. } = workspace;
            let is_last = table.is_exact || self.width >= WIDTHS[1];
            let like_table = (self.width * (core.integers.len() + 1)) as f64 * WORK[3] / WORK[2];
            let steps = if is_last { MAX_STEPS } else { REFINEMENT * like_table as usize };
            match descent.search((core, table, pricing), threshold, margin, steps) {
                Err(TooLong) if !is_last => self.width *= REFINEMENT,
                result => return result,
            }
        }
    }

    /// What a share of a candidate adds to a point.
    fn moved(&self, each: &Candidate, share: f64) -> (usize, f64) {
        let piece = self.pieces[each.piece as usize];
        (piece.place as usize, share * piece.amount)
    }

    /// A bound on the profit, and `None` if there is no packing.
    fn maximise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> Option<f64> {
        let has_second_row = self.sides[1] != Bounds::FREE;
        let takes_all = if has_second_row { self.needs_ballast() } else { self.sides[0].lower > 0.0 };
        // The costs change little from one solve to the next.
        if has_second_row && self.depth.is_none() {
            self.price_second_row(costs, takes_all, workspace)?;
        }
        let (optimum, pricing) = (self.relax(costs, takes_all, workspace)?, self.pricing());
        let (top, before) = (optimum.profit + pricing.side, point.len());
        let is_whole = optimum.fraction.fract() == 0.0 || !workspace.candidates[optimum.whole].is_integer;
        let mut bound = top;
        if has_second_row || !is_whole {
            let count = workspace.candidates.len().max(1) as f64;
            let size = workspace.candidates.iter().map(|each| each.profit.abs()).sum::<f64>() + pricing.side.abs();
            // Packings whose profits differ only by rounding errors must not all be visited.
            let margin = count * f64::EPSILON * size + 2.0 * pricing.error;
            let mut depth = self.depth.unwrap_or(FIRST_DEPTH * size / count);
            loop {
                // No packing lies further below the relaxation than the size of all profits.
                depth = if depth < size { depth.max(f64::EPSILON * size) } else { f64::INFINITY };
                let pack = |each: &Candidate| point.push(self.moved(each, 1.0));
                workspace.core.reset(&workspace.candidates, self.sides, &optimum, depth, pack);
                match self.search(pricing, top - DEEPENING * depth, margin, workspace) {
                    Ok(best) if best >= top - depth => {
                        workspace.descent.trace(&workspace.core, |each, share| point.push(self.moved(each, share)));
                        self.depth = Some(f64::midpoint(self.depth.unwrap_or(depth), 2.0 * (top - best)));
                        return best.is_finite().then_some(best + margin + pricing.error);
                    }
                    Ok(best) => {
                        bound = top - depth + margin + pricing.error;
                        depth = (DEEPENING * depth).min((top - best).max(1.01 * depth));
                    }
                    Err(TooLong) => break,
                }
                point.truncate(before);
            }
            point.truncate(before);
            self.depth = Some(depth.min(size) / DEEPENING);
        }
        point.extend(optimum.packing(&workspace.candidates).map(|(each, share)| self.moved(each, share)));
        Some(bound)
    }

    /// Raises a binary candidate's penalties to what these bounds on the profit without it and with it show.
    fn raise(&self, each: &Candidate, [without, with]: [f64; 2], penalties: &mut [Penalty]) {
        let piece = self.pieces[each.piece as usize];
        let ceilings = if piece.amount > 0.0 { [without, with] } else { [with, without] };
        for (penalty, ceiling) in penalties[piece.place as usize].iter_mut().zip(ceilings).filter(|_| piece.is_binary) {
            *penalty = penalty.max(self.profit - ceiling);
        }
    }
}

impl Block for Knapsack {
    fn minimise(&mut self, costs: &[f64], point: &mut Point, workspace: &mut Workspace) -> f64 {
        self.profit = self.maximise(costs, point, workspace).unwrap_or(f64::NEG_INFINITY);
        point.extend(&self.origin);
        self.origin.iter().map(|&(place, value)| costs[place] * value).sum::<f64>() - self.profit
    }

    fn penalise(&mut self, costs: &[f64], enough: f64, penalties: &mut [Penalty], workspace: &mut Workspace) {
        self.pieces.iter().for_each(|piece| penalties[piece.place as usize] = [0.0; 2]);
        let is_needed = self.profit.is_finite() && self.pieces.iter().any(|piece| piece.is_binary);
        let Some(optimum) = is_needed.then(|| self.relax(costs, true, workspace)).flatten() else { return };
        let pricing = self.pricing();
        let top = optimum.profit + pricing.side;
        for each in &workspace.candidates {
            self.raise(
                each,
                [1.0, -1.0].map(|sign| top - (sign * each.reduced_profit(optimum.price)).max(0.0)),
                penalties,
            );
        }
        // Packings outside the core have no more profit than this.
        let floor = self.profit - enough;
        workspace.core.reset(&workspace.candidates, self.sides, &optimum, top - floor, |_| {});
        if enough <= 0.0 || self.tabulate(REFINEMENT * self.width, workspace).is_err() {
            return;
        }
        let Workspace { core, table, descent, .. } = workspace;
        for (each, ceilings) in core.integers.iter().zip(table.ceilings(core)) {
            self.raise(each, ceilings.map(|ceiling| (ceiling + pricing.side).max(floor)), penalties);
        }
        // The table only prices a second row, so descents add to its penalties, as deep as they get.
        for depth in [0.25, 0.5, 1.0].map(|share| share * enough).into_iter().filter(|_| self.sides[1] != Bounds::FREE)
        {
            if descent.search((core, table, pricing), self.profit - depth, f64::NEG_INFINITY, PENALTY_STEPS).is_err() {
                break;
            }
            for (each, ceilings) in core.integers.iter().zip(descent.ceilings()) {
                self.raise(each, ceilings.map(|ceiling| ceiling + pricing.error), penalties);
            }
        }
    }
}
