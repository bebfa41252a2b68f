//! A depth-first search of a core, on its true weights and in both rows.
//!
//! A [`Table`] and the linear relaxation bound each packing, so the work depends on how many are nearly optimal. Under an
//! exact table the first descent ends at the optimum.

use super::core::Core;
use super::linear::Candidate;
use super::table::{Table, larger};
use crate::model::Bounds;

/// The search has been given up.
pub struct TooLong;

/// The price of the second row, and no less than that price times the row's activity at any point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pricing {
    pub price: f64,
    pub side: f64,
    /// The most that the price adds to the rounding errors of a profit.
    pub error: f64,
}

/// The choices for the first so many integer candidates.
#[derive(Clone, Copy)]
struct Packing {
    weight: f64,
    second: f64,
    /// With the decided candidates and the priced side, and less the price of its own activity in the second row.
    profit: f64,
    /// The linear relaxation's bound.
    top: f64,
}

/// The choice for one integer candidate.
#[derive(Clone, Copy)]
struct Stage {
    /// The activities of the second row from which the later stages can still meet it.
    allowed: Bounds,
    is_packed: bool,
    is_in_best: bool,
    /// The best profits that have been seen without the candidate, and with it.
    reached: [f64; 2],
}

#[derive(Default)]
pub struct Descent {
    stages: Vec<Stage>,
    /// Only packings with more profit are of interest. Each one that is found raises it to its own profit and this margin.
    threshold: f64,
    margin: f64,
    /// The weight of the continuous candidates in the last of them.
    poured: f64,
    /// What turns a whole packing's priced profit into its own, apart from its activity.
    pricing: Pricing,
    /// The steps that have been taken, for the caller to charge, and at how many the search is given up.
    pub steps: usize,
    limit: usize,
}

impl Descent {
    /// Looks at the packings above `threshold` in so many `steps` at most, and returns the best profit, or −∞. It passes over
    /// those that beat an earlier one by no more than `margin`, so with a margin of −∞ it sees them all.
    pub fn search(
        &mut self,
        (core, table, pricing): (&Core, &Table, Pricing),
        threshold: f64,
        margin: f64,
        steps: usize,
    ) -> Result<f64, TooLong> {
        let mut allowed = core.sides[1];
        self.stages.clear();
        self.stages.extend(core.integers.iter().rev().map(|each| {
            let stage = Stage { allowed, is_packed: false, is_in_best: false, reached: [f64::NEG_INFINITY; 2] };
            allowed = allowed.plus(Bounds::new(-larger(each.second, 0.0), larger(-each.second, 0.0)));
            stage
        }));
        self.stages.reverse();
        (self.threshold, self.margin, self.limit) = (threshold, margin, self.steps + steps);
        self.pricing = Pricing { side: pricing.price * core.second - pricing.side, ..pricing };
        let start =
            Packing { weight: 0.0, second: 0.0, profit: core.profit + pricing.side, top: core.top + pricing.side };
        let best = self.visit(0, start, core, table);
        if self.steps < self.limit { Ok(best) } else { Err(TooLong) }
    }

    fn visit(&mut self, at: usize, packing: Packing, core: &Core, table: &Table) -> f64 {
        self.steps += 1;
        let Some(each) = core.integers.get(at) else { return self.finish(packing, core) };
        let (reduced, allowed) = (each.reduced_profit(core.price), self.stages[at].allowed);
        let children = [
            Packing { top: packing.top - larger(reduced, 0.0), ..packing },
            Packing {
                weight: packing.weight + each.weight,
                second: packing.second + each.second,
                profit: packing.profit + each.profit,
                top: packing.top - larger(-reduced, 0.0),
            },
        ];
        let bounds = children.map(|child| child.profit + table.after(at + 1, child.weight));
        let (first, mut best) = (usize::from(bounds[1] > bounds[0]), f64::NEG_INFINITY);
        for choice in [first, 1 - first] {
            let child = children[choice];
            let is_allowed = (child.second >= allowed.lower) & (child.second <= allowed.upper);
            if (bounds[choice] > self.threshold) & (child.top > self.threshold) & is_allowed & (self.steps < self.limit)
            {
                self.stages[at].is_packed = choice == 1;
                let (profit, reached) = (self.visit(at + 1, child, core, table), &mut self.stages[at].reached[choice]);
                (*reached, best) = (larger(*reached, profit), larger(best, profit));
            }
        }
        best
    }

    /// Adds the continuous candidates, and returns the profit if the packing is of interest.
    fn finish(&mut self, packing: Packing, core: &Core) -> f64 {
        let rest = core.continuous.after(packing.weight, core.sides[0]);
        let Some((poured, added)) = rest.filter(|_| core.sides[1].distance(packing.second) == 0.0) else {
            return f64::NEG_INFINITY;
        };
        let profit = packing.profit + added + self.pricing.price * packing.second + self.pricing.side;
        if profit <= self.threshold {
            return f64::NEG_INFINITY;
        } else if self.margin.is_finite() {
            (self.threshold, self.poured) = (profit + self.margin, poured);
            self.stages.iter_mut().for_each(|stage| stage.is_in_best = stage.is_packed);
        }
        profit
    }

    /// After a search with a margin, tells `pack` the candidates of the best packing, each with its share.
    pub fn trace(&self, core: &Core, mut pack: impl FnMut(&Candidate, f64)) {
        core.integers.iter().zip(&self.stages).filter(|it| it.1.is_in_best).for_each(|it| pack(it.0, 1.0));
        core.continuous.pour(self.poured, pack);
    }

    /// After a search of all packings, a bound on the profit without each integer candidate, and with it.
    pub fn ceilings(&self) -> impl Iterator<Item = [f64; 2]> {
        self.stages.iter().map(|stage| stage.reached.map(|profit| profit.max(self.threshold)))
    }
}
