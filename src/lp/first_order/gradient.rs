//! A first-order method for a batch of LPs that share a matrix: max cw over bounds on w and on Aw.
//!
//! It is primal-dual hybrid gradient with Pock and Chambolle's diagonal steps, and the reflection, anchor and restarts of
//! Lu and Yang (2024). It gives rough duals for the price of a few hundred passes over the matrix, each of which serves
//! the whole batch in vector registers. Nothing here says that they are optimal.

use std::array;

use crate::lp::vector::vectorised;
use crate::model::{Bounds, Matrix};
use crate::work::{Meter, Stop};

/// The LPs of a batch.
pub const BATCH: usize = 8;

/// Stands in for an infinite bound.
const FAR: f64 = 1e6;

/// The work of a step for each non-zero, and for each row or column.
const STEP_WORK: [f64; 2] = [1.6e-9, 7e-9];

/// One number for each LP.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
struct Pack([f32; BATCH]);

impl Pack {
    #[inline(always)]
    fn of(value: impl FnMut(usize) -> f32) -> Self {
        Self(array::from_fn(value))
    }
}

/// A column with its value, or a row with its dual.
#[derive(Clone, Debug, Default)]
struct Coordinate {
    value: Pack,
    anchor: Pack,
    /// The result of the last plain step: within its bounds for a column, and exactly zero for a slack row.
    stepped: Pack,
    /// A row's bounds are multiplied by its step.
    lower: Pack,
    upper: Pack,
    cost: Pack,
    step: f32,
}

impl Coordinate {
    /// Returns the reflection of the value in `stepped`, and moves there, less a `pull` towards the anchor.
    #[inline(always)]
    fn advance(&mut self, stepped: Pack, pull: f32) -> Pack {
        let reflected = Pack::of(|lp| 2.0 * stepped.0[lp] - self.value.0[lp]);
        self.value = Pack::of(|lp| reflected.0[lp] + pull * (self.anchor.0[lp] - reflected.0[lp]));
        self.stepped = stepped;
        reflected
    }

    #[inline(always)]
    fn clamp(&self, Pack(values): Pack) -> Pack {
        // Unlike `f32::clamp` and `f32::max`, these comparisons become one instruction each.
        let Pack(raised) = Pack::of(|lp| if values[lp] > self.lower.0[lp] { values[lp] } else { self.lower.0[lp] });
        Pack::of(|lp| if raised[lp] < self.upper.0[lp] { raised[lp] } else { self.upper.0[lp] })
    }
}

/// A sparse matrix in single precision, which halves the memory that a step reads.
#[derive(Debug)]
struct Compact {
    ends: Vec<usize>,
    entries: Vec<(u32, f32)>,
}

impl Compact {
    fn new(matrix: &Matrix<usize, usize>) -> Self {
        let (mut ends, mut entries) = (vec![0], Vec::with_capacity(matrix.nonzeros()));
        for (_, line) in matrix.iter() {
            entries.extend(line.iter().map(|&(at, a)| (at as u32, a as f32)));
            ends.push(entries.len());
        }
        Self { ends, entries }
    }

    #[inline(always)]
    fn dot(&self, line: usize, vector: &[Pack]) -> Pack {
        let mut sum = Pack::default();
        for &(at, a) in &self.entries[self.ends[line]..self.ends[line + 1]] {
            let values = &vector[at as usize];
            sum = Pack::of(|lp| sum.0[lp] + a * values.0[lp]);
        }
        sum
    }
}

#[derive(Debug)]
pub struct Gradient {
    by_row: Compact,
    by_column: Compact,
    columns: Vec<Coordinate>,
    rows: Vec<Coordinate>,
}

impl Gradient {
    /// All values start at zero. `reach` says about how far each column can move.
    pub fn new(matrix: &Matrix<usize, usize>, reach: &[f64], meter: &mut Meter) -> Self {
        let transposed = matrix.transposed(reach.len());
        let with_step = |step: f64| Coordinate { step: step as f32, ..Coordinate::default() };
        let column = |(at, line): (usize, &[(usize, f64)])| {
            with_step(reach[at] / line.iter().map(|entry| entry.1.abs()).sum::<f64>().max(1e-3))
        };
        let row = |(_, line): (usize, &[(usize, f64)])| {
            with_step(line.iter().map(|&(at, a)| a.abs() * reach[at]).sum::<f64>().max(1e-6).recip())
        };
        meter.charge(30.0 * Self::step_work(matrix.nonzeros(), matrix.lines() + reach.len()));
        Self {
            by_row: Compact::new(matrix),
            by_column: Compact::new(&transposed),
            columns: transposed.iter().map(column).collect(),
            rows: matrix.iter().map(row).collect(),
        }
    }

    /// The work of one step, for a matrix with so many rows and columns together.
    pub fn step_work(nonzeros: usize, lines: usize) -> f64 {
        STEP_WORK[0] * nonzeros as f64 + STEP_WORK[1] * lines as f64
    }

    /// Sets one LP's non-zero costs, and the bounds of its columns and then its rows. It goes on from its last values.
    pub fn set(&mut self, lp: usize, costs: impl Iterator<Item = (usize, f64)>, bounds: impl Iterator<Item = Bounds>) {
        let columns = self.columns.iter_mut().map(|column| (1.0, column));
        let rows = self.rows.iter_mut().map(|row| (row.step, row));
        for ((scale, coordinate), Bounds { lower, upper }) in columns.chain(rows).zip(bounds) {
            coordinate.lower.0[lp] = scale * lower.max(-FAR) as f32;
            coordinate.upper.0[lp] = scale * upper.min(FAR) as f32;
            coordinate.cost.0[lp] = 0.0;
        }
        costs.for_each(|(at, cost)| self.columns[at].cost.0[lp] = cost as f32);
    }

    /// Restarts from the last plain step, and takes `steps` more.
    pub fn descend(&mut self, steps: usize, meter: &mut Meter) {
        for each in self.columns.iter_mut().chain(&mut self.rows) {
            (each.value, each.anchor) = (each.stepped, each.stepped);
        }
        meter.charge(steps as f64 * Self::step_work(self.by_row.entries.len(), self.rows.len() + self.columns.len()));
        vectorised(
            #[inline(always)]
            || self.iterate(steps, meter.stop()),
        );
    }

    /// One LP's columns' values.
    pub fn values(&self, lp: usize) -> impl Iterator<Item = f64> {
        self.columns.iter().map(move |column| column.stepped.0[lp].into())
    }

    /// One LP's duals y, with c ≈ yA on the columns between their bounds.
    pub fn duals(&self, lp: usize) -> impl Iterator<Item = f64> {
        self.rows.iter().map(move |row| row.stepped.0[lp].into())
    }

    #[inline(always)]
    fn iterate(&mut self, steps: usize, stop: &Stop) {
        let mut duals: Vec<Pack> = self.rows.iter().map(|row| row.value).collect();
        let mut reflected = vec![Pack::default(); self.columns.len()];
        for step in (0..steps).take_while(|_| !stop.is_raised()) {
            let pull = 1.0 / (step + 2) as f32;
            for (at, (column, reflected)) in self.columns.iter_mut().zip(&mut reflected).enumerate() {
                let Pack(price) = self.by_column.dot(at, &duals);
                let moved = Pack::of(|lp| column.value.0[lp] + column.step * (column.cost.0[lp] - price[lp]));
                *reflected = column.advance(column.clamp(moved), pull);
            }
            for (at, (row, dual)) in self.rows.iter_mut().zip(&mut duals).enumerate() {
                let Pack(activity) = self.by_row.dot(at, &reflected);
                let moved = Pack::of(|lp| row.value.0[lp] + row.step * activity[lp]);
                let Pack(within) = row.clamp(moved);
                row.advance(Pack::of(|lp| moved.0[lp] - within[lp]), pull);
                *dual = row.value;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// max k x + y over 0 ≤ x, y ≤ 3 with x + 2y ≤ 4, 3x + y ≤ 6 and x − y ≥ −5, where LP number k has that k.
    fn batch(meter: &mut Meter) -> Gradient {
        let mut matrix = Matrix::default();
        for [a, b] in [[1.0, 2.0], [3.0, 1.0], [1.0, -1.0]] {
            matrix.push([(0, a), (1, b)]);
        }
        let column = Bounds::new(0.0, 3.0);
        let bounds = [column, column, Bounds::at_most(4.0), Bounds::at_most(6.0), Bounds::at_least(-5.0)];
        let mut gradient = Gradient::new(&matrix, &[1.0, 1.0], meter);
        (0..BATCH).for_each(|lp| gradient.set(lp, [(0, lp as f64), (1, 1.0)].into_iter(), bounds.into_iter()));
        gradient
    }

    #[test]
    fn each_lp_of_a_batch_reaches_its_own_optimum_and_a_slack_row_gets_no_dual() {
        let stop = Stop::default();
        let mut meter = Meter::new(1.0, &stop);
        let mut gradient = batch(&mut meter);
        (0..10).for_each(|_| gradient.descend(100, &mut meter));
        let optima = [(0, [0.0, 2.0, 0.5, 0.0]), (1, [1.6, 1.2, 0.4, 0.2]), (2, [1.6, 1.2, 0.2, 0.6])];
        for (lp, optimum) in optima.into_iter().chain([(6, [2.0, 0.0, 0.0, 2.0])]) {
            let found: Vec<f64> = gradient.values(lp).chain(gradient.duals(lp)).collect();
            assert!(found.iter().zip(optimum).all(|(a, b)| (a - b).abs() < 1e-3), "LP {lp}: {found:?}");
            assert_eq!(found[4], 0.0);
        }
    }

    #[test]
    fn the_processors_registers_change_no_bit() {
        let stop = Stop::default();
        let mut meter = Meter::new(1.0, &stop);
        let (mut widest, mut plain) = (batch(&mut meter), batch(&mut meter));
        widest.descend(37, &mut meter);
        plain.iterate(37, &stop);
        assert!((0..BATCH).all(|lp| widest.duals(lp).eq(plain.duals(lp))));
    }
}
