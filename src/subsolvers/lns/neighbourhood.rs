//! The integer columns that a local search leaves free.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cut::{Polyhedron, Var, fractionality};
use crate::lp::Optimum;
use crate::model::{Bounds, Col, PerCol};

/// The master LP and the best solution disagree on a column if they differ by more.
const AGREEMENT: f64 = 1e-6;

/// The master LP's optimum, and the point whose integer values hold outside a neighbourhood.
pub struct Centre<'a> {
    pub p: &'a Polyhedron,
    pub optimum: &'a Optimum,
    pub best: &'a PerCol<f64>,
}

impl Centre<'_> {
    /// The columns in dispute, and further ones by least reduced cost: `size` times as many in all. That is Balas and Zemel's
    /// core of a knapsack, or RINS with more room.
    pub fn core(&self, size: f64, random: &mut fastrand::Rng) -> Vec<Col> {
        let rank = |col| {
            if self.is_disputed(col) { -self.distance(col) } else { self.optimum.reduced_costs[col].abs() + 1e-9 }
        };
        let mut ranked: Vec<(f64, Col)> = self.open().map(|col| (rank(col) * (1.0 + random.f64()), col)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let disputed = ranked.partition_point(|each| each.0 < 0.0);
        ranked.iter().take((size * disputed.max(1) as f64) as usize).map(|each| each.1).collect()
    }

    /// The columns that the shortest paths through rows reach from a disputed one, until they hold `size` such columns. In a
    /// plan over time, that is a few periods or a few products, by how far a long row is taken to be.
    pub fn window(&self, size: f64, random: &mut fastrand::Rng) -> Vec<Col> {
        let (p, power) = (self.p, random.f64());
        let start = random.choice(self.open().filter(|&col| self.is_disputed(col)).collect::<Vec<_>>());
        let mut is_reached: PerCol<bool> = self.best.iter().map(|_| false).collect();
        let (mut is_crossed, mut window, mut room) = (vec![false; p.rows().lines()], Vec::new(), size);
        // Floats that are not negative have the order of their bits.
        let mut queue = BinaryHeap::from_iter(start.map(|col| Reverse((0_f64.to_bits(), col))));
        while let Some(Reverse((distance, col))) = queue.pop().filter(|_| room > 0.0) {
            if std::mem::replace(&mut is_reached[col], true) {
                continue;
            } else if self.is_open(col) {
                window.push(col);
                room -= f64::from(self.is_disputed(col));
            }
            for &(row, _) in
                p.columns()[col].iter().filter(|entry| !std::mem::replace(&mut is_crossed[entry.0.index()], true))
            {
                let far_end =
                    f64::from_bits(distance) + (p.rows()[row].len() as f64).powf(power) * (0.5 + random.f64());
                queue.extend(
                    p.rows()[row].iter().map(|entry| Reverse(((far_end + 0.1 * random.f64()).to_bits(), entry.0))),
                );
            }
        }
        window
    }

    /// Those of P with all other integer columns fixed, and whether there are none.
    pub fn bounds(&self, free: &[Col]) -> (PerCol<Bounds>, bool) {
        let own = |col| self.p.bounds(Var::Col(col));
        let mut bounds: PerCol<Bounds> = self.best.indices().map(own).collect();
        self.open().for_each(|col| bounds[col] = Bounds::exactly(self.value(col)));
        free.iter().for_each(|&col| bounds[col] = own(col));
        (bounds, free.len() == self.open().count())
    }

    fn open(&self) -> impl Iterator<Item = Col> {
        self.best.indices().filter(|&col| self.is_open(col))
    }

    fn is_open(&self, col: Col) -> bool {
        self.p.is_integer(Var::Col(col)) && !self.p.bounds(Var::Col(col)).is_fixed()
    }

    fn value(&self, col: Col) -> f64 {
        let Bounds { lower, upper } = self.p.bounds(Var::Col(col));
        self.best[col].round().min(upper).max(lower)
    }

    fn distance(&self, col: Col) -> f64 {
        (self.optimum.x[col] - self.value(col)).abs().max(fractionality(self.optimum.x[col]))
    }

    fn is_disputed(&self, col: Col) -> bool {
        self.distance(col) > AGREEMENT
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lp::Basis;
    use crate::model::{Column, Problem, Tolerance};

    /// A chain of 30 binaries, each in a row with the next. The LP has every third at one half, and dearer ones to the right.
    fn with_centre(check: impl Fn(Centre, &mut fastrand::Rng)) {
        let (mut problem, binary) =
            (Problem::default(), Column { cost: 1.0, bounds: Bounds::new(0.0, 1.0), integer: true });
        let cols: Vec<Col> = (0..30).map(|_| problem.add_column(binary).unwrap()).collect();
        for pair in cols.windows(2) {
            problem.add_row(Bounds::at_most(1.0), vec![(pair[0], 1.0), (pair[1], 1.0)]).unwrap();
        }
        let optimum = Optimum {
            objective: 0.0,
            x: (0..30).map(|at| if at % 3 == 0 { 0.5 } else { 0.0 }).collect(),
            reduced_costs: (0..30).map(|at| 4_f64.powi(at)).collect(),
            duals: Vec::new(),
            basis: Basis::default(),
        };
        let (p, best) = (Polyhedron::new(&problem, Tolerance::default()), cols.iter().map(|_| 0.0).collect());
        (0..20).for_each(|seed| {
            check(Centre { p: &p, optimum: &optimum, best: &best }, &mut fastrand::Rng::with_seed(seed))
        });
    }

    #[test]
    fn a_core_has_the_disputed_columns_and_the_cheapest_others() {
        with_centre(|centre, random| {
            let (bounds, is_whole) = centre.bounds(&centre.core(1.2, random));
            let free: Vec<usize> = (0..30).filter(|&at| !bounds.raw[at].is_fixed()).collect();
            assert_eq!((free, is_whole), (vec![0, 1, 2, 3, 6, 9, 12, 15, 18, 21, 24, 27], false));
            assert!(centre.bounds(&centre.core(3.0, random)).1);
        });
    }

    #[test]
    fn a_window_is_connected_and_has_as_many_disputed_columns_as_asked() {
        with_centre(|centre, random| {
            let mut window: Vec<usize> = centre.window(3.0, random).iter().map(|col| col.index()).collect();
            window.sort_unstable();
            assert!(window.windows(2).all(|pair| pair[0] + 1 == pair[1]));
            assert_eq!(window.iter().filter(|&at| at % 3 == 0).count(), 3);
        });
    }
}
