//! The linear relaxation of a knapsack: the most profit from fractions of candidates whose weight lies between two sides.

use std::cmp::Ordering;

use crate::model::Bounds;

/// A piece of an item, which is packed whole or not at all unless it is continuous.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Less the price of its entry in the second row.
    pub profit: f64,
    /// It is not negative.
    pub weight: f64,
    /// Its entry in the second row.
    pub second: f64,
    /// The profit of a unit of its weight.
    pub efficiency: f64,
    pub piece: u32,
    pub is_integer: bool,
}

impl Candidate {
    /// The most efficient comes first.
    pub fn order(&self, other: &Self) -> Ordering {
        other.efficiency.total_cmp(&self.efficiency)
    }

    /// What the relaxation loses at least unless it packs this candidate, or if that is negative, unless it leaves it out.
    pub fn reduced_profit(&self, price: f64) -> f64 {
        self.profit - price * self.weight
    }
}

/// An optimum packs the first candidates whole, and a fraction of the next.
#[derive(Clone, Copy, Debug)]
pub struct Optimum {
    pub whole: usize,
    pub fraction: f64,
    pub profit: f64,
    /// The dual value of the row.
    pub price: f64,
}

impl Optimum {
    /// Reorders the candidates, in linear time (Balas and Zemel, 1980). `None` if no fractions meet the sides.
    pub fn of(candidates: &mut [Candidate], sides: Bounds) -> Option<Self> {
        let (mut gainful, mut weight) = (0, 0.0);
        for at in 0..candidates.len() {
            if candidates[at].profit > 0.0 {
                weight += candidates[at].weight;
                candidates.swap(at, gainful);
                gainful += 1;
            }
        }
        let (whole, fraction, price) = if sides.upper < sides.lower.max(0.0) {
            return None;
        } else if weight > sides.upper {
            let (critical, fraction) = fill(&mut candidates[..gainful], sides.upper);
            (critical, fraction.min(1.0), candidates[critical].efficiency)
        } else if weight < sides.lower {
            let others = &mut candidates[gainful..];
            let (critical, fraction) = (!others.is_empty()).then(|| fill(others, sides.lower - weight))?;
            (fraction <= 1.0).then_some((gainful + critical, fraction, others[critical].efficiency))?
        } else {
            (gainful, 0.0, 0.0)
        };
        let mut optimum = Self { whole, fraction, profit: 0.0, price };
        optimum.profit = optimum.packing(candidates).map(|(each, share)| share * each.profit).sum();
        Some(optimum)
    }

    /// The candidates that it packs, each with its share.
    pub fn packing(self, candidates: &[Candidate]) -> impl Iterator<Item = (&Candidate, f64)> {
        let critical = candidates.get(self.whole).filter(|_| self.fraction > 0.0);
        candidates[..self.whole].iter().map(|each| (each, 1.0)).chain(critical.map(|each| (each, self.fraction)))
    }
}

/// Moves the most efficient candidates that fit into `room` to the front. Returns the place of the next that has a weight,
/// or else of the last, and how many times it fits into what is left.
fn fill(candidates: &mut [Candidate], mut room: f64) -> (usize, f64) {
    let (mut start, mut end) = (0, candidates.len());
    while end - start > 1 {
        let half = (end - start) / 2;
        let (better, ..) = candidates[start..end].select_nth_unstable_by(half, Candidate::order);
        let weight: f64 = better.iter().map(|each| each.weight).sum();
        if weight >= room && weight > 0.0 {
            end = start + half;
        } else {
            (start, room) = (start + half, room - weight);
        }
    }
    (start, if room > 0.0 { room / candidates[start].weight } else { 0.0 })
}

/// The optimum over some continuous candidates, as a function of the weight that is packed before them.
#[derive(Default)]
pub struct Curve {
    /// In their order.
    candidates: Vec<Candidate>,
    /// The weight and the profit of the first so many, and the efficiency of the next.
    corners: Vec<[f64; 3]>,
    /// The weight of those with a profit, and of all.
    gainful: f64,
    total: f64,
}

impl Curve {
    pub fn reset<'a>(&mut self, candidates: impl Iterator<Item = &'a Candidate>) {
        self.candidates.clear();
        self.candidates.extend(candidates.filter(|each| each.weight > 0.0 || each.profit > 0.0));
        self.candidates.sort_unstable_by(Candidate::order);
        self.corners.clear();
        let (mut weight, mut profit) = (0.0, 0.0);
        self.gainful = 0.0;
        for each in &self.candidates {
            self.corners.extend((each.weight > 0.0).then_some([weight, profit, each.efficiency]));
            (weight, profit) = (weight + each.weight, profit + each.profit);
            self.gainful = if each.profit > 0.0 { weight } else { self.gainful };
        }
        self.total = weight;
        self.corners.push([weight, profit, 0.0]);
    }

    pub fn is_empty(&self) -> bool {
        self.candidates.is_empty()
    }

    /// The weight that the optimum adds to `packed`, and its profit.
    #[inline(always)]
    pub fn after(&self, packed: f64, sides: Bounds) -> Option<(f64, f64)> {
        let (least, most) = (sides.lower - packed, sides.upper - packed);
        if most < 0.0 || least > self.total {
            return None;
        }
        let added = self.gainful.max(least).min(most);
        let [weight, profit, efficiency] = self.corners[self.corners[1..].partition_point(|corner| corner[0] <= added)];
        Some((added, profit + efficiency * (added - weight)))
    }

    /// Tells `pack` the best candidates of this weight, each with its share.
    pub fn pour(&self, mut weight: f64, mut pack: impl FnMut(&Candidate, f64)) {
        for each in &self.candidates {
            pack(each, if each.weight > 0.0 { (weight / each.weight).clamp(0.0, 1.0) } else { 1.0 });
            weight -= each.weight;
        }
    }
}
