//! The subspace in which cuts are sought: the columns strictly between their bounds, and the rows that hold any of them.
//! This is modification M4 of Balas and Saxena.
//!
//! It is centred on the point and scaled, z_k = ẑ_k + scale_k · w_k, with powers of two that leave integer
//! columns alone. Parts that share no row are separate blocks, since each can be cut on its own.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Round;
use crate::cut::{Point, Polyhedron, Side, Var};
use crate::lp::scales;
use crate::model::{Bounds, Col, Matrix, PerCol, Row, SparseVec};
use crate::work::Meter;

/// Independent parts are packed into one block up to this many columns: setting up an LP costs more than they do.
const SMALL_BLOCK: usize = 30;

/// A column or row of a block.
#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub var: Var,
    pub scale: f64,
    /// How far w_k can fall and rise within the bounds of z_k; possibly without end.
    pub below: f64,
    pub above: f64,
    /// An equation.
    pub fixed: bool,
}

impl Axis {
    fn new(p: &Polyhedron, point: &Point, var: Var, scale: f64) -> Self {
        let (bounds, value) = (p.bounds(var), point.value(var));
        let room = |distance: f64| if bounds.is_fixed() { 0.0 } else { distance.max(0.0) / scale };
        Self {
            var,
            scale,
            below: room(value - bounds.lower),
            above: room(bounds.upper - value),
            fixed: bounds.is_fixed(),
        }
    }

    /// The distance to the bound on `side`.
    pub fn slack(&self, side: Side) -> f64 {
        side.of(Bounds::new(self.below, self.above))
    }
}

#[derive(Debug)]
pub struct Block {
    /// By increasing column.
    pub columns: Vec<Col>,
    /// The columns, then the rows.
    pub axes: Vec<Axis>,
    /// The scaled rows, over positions in `columns`.
    pub matrix: Matrix<usize, usize>,
}

impl Block {
    /// The whole subspace, or if it has more than `max_nonzeros`, the rows nearest to the columns of `centre`.
    pub fn around(
        round: &Round,
        centre: impl IntoIterator<Item = Col>,
        max_nonzeros: usize,
        meter: &mut Meter,
    ) -> Self {
        let (p, point) = (round.p, round.point);
        if point.interior_rows().nonzeros() <= max_nonzeros {
            let rows: Vec<Row> = bounding_rows(round).collect();
            return Self::new(round, point.interior().to_vec(), &rows, meter);
        }
        let (mut columns, mut rows) =
            (IndexSet::<_, FxBuildHasher>::from_iter(centre), IndexSet::<_, FxBuildHasher>::default());
        let (mut next, mut room) = (0, max_nonzeros);
        while let Some(&col) = columns.get_index(next) {
            next += 1;
            meter.charge_entries(4 * p.columns()[col].len());
            for &(row, _) in &p.columns()[col] {
                let entries = &point.interior_rows()[row];
                if entries.len() <= room && is_within_reach(round, row) && rows.insert(row) {
                    room -= entries.len();
                    columns.extend(entries.iter().map(|entry| entry.0));
                }
            }
        }
        columns.sort_unstable();
        Self::new(round, columns.into_iter().collect(), &rows.into_iter().collect::<Vec<_>>(), meter)
    }

    fn new(round: &Round, columns: Vec<Col>, rows: &[Row], meter: &mut Meter) -> Self {
        let (p, point) = (round.p, round.point);
        let mut unscaled = Matrix::<usize, usize>::default();
        for &row in rows {
            let position = |col| columns.binary_search(&col).ok();
            unscaled.push(point.interior_rows()[row].iter().filter_map(|&(col, a)| Some((position(col)?, a))));
        }
        let is_pinned: Vec<bool> = columns.iter().map(|&col| p.is_integer(Var::Col(col))).collect();
        let (column_scales, row_scales) = scales(&unscaled, &is_pinned);
        let mut matrix = Matrix::default();
        for (at, entries) in unscaled.iter() {
            matrix.push(entries.iter().map(|&(j, a)| (j, a * column_scales[j] / row_scales[at])));
        }
        let vars = columns.iter().map(|&col| Var::Col(col)).chain(rows.iter().map(|&row| Var::Row(row)));
        let axes: Vec<_> = vars
            .zip(column_scales.iter().chain(&row_scales))
            .map(|(var, &scale)| Axis::new(p, point, var, scale))
            .collect();
        meter.charge_entries(20 * (matrix.nonzeros() + axes.len()));
        Self { columns, axes, matrix }
    }

    /// The positions of up to `limit` integer columns: all, or else those nearest to a random one.
    pub fn neighbouring_integers(&self, round: &Round, limit: usize, random: &mut fastrand::Rng) -> Vec<usize> {
        let is_integer = |at: &usize| round.p.is_integer(Var::Col(self.columns[*at]));
        let mut integers: Vec<usize> = (0..self.columns.len()).filter(is_integer).collect();
        random.shuffle(&mut integers);
        if integers.len() <= limit {
            return integers;
        }
        let rows_of = self.matrix.transposed(self.columns.len());
        let (mut is_met, mut is_crossed) = (vec![false; self.columns.len()], vec![false; self.matrix.lines()]);
        let (mut met, mut next) = (vec![integers[0]], 0);
        is_met[integers[0]] = true;
        while let Some(&at) = met.get(next) {
            next += 1;
            let first = met.len();
            for &(row, _) in rows_of[at].iter().filter(|entry| !std::mem::replace(&mut is_crossed[entry.0], true)) {
                met.extend(
                    self.matrix[row]
                        .iter()
                        .map(|entry| entry.0)
                        .filter(|&other| !std::mem::replace(&mut is_met[other], true)),
                );
            }
            random.shuffle(&mut met[first..]);
        }
        met.into_iter().filter(is_integer).take(limit).collect()
    }

    pub fn row_axes(&self) -> &[Axis] {
        &self.axes[self.columns.len()..]
    }

    /// λ over the model's rows, from one multiplier for each scaled row.
    pub fn multipliers(&self, scaled: impl IntoIterator<Item = f64>) -> SparseVec<Row> {
        let unscale = |(axis, value): (&Axis, f64)| match axis.var {
            Var::Row(row) if value != 0.0 => Some((row, value / axis.scale)),
            _ => None,
        };
        self.row_axes().iter().zip(scaled).filter_map(unscale).collect()
    }
}

/// The subspace in independent blocks, without the rows that are too slack to matter.
#[derive(Debug)]
pub struct Subspace {
    pub blocks: Vec<Block>,
    block_of: PerCol<Option<u32>>,
}

impl Subspace {
    pub fn new(round: &Round, meter: &mut Meter) -> Self {
        let (p, point) = (round.p, round.point);
        let rows: Vec<Row> = bounding_rows(round).filter(|&row| is_within_reach(round, row)).collect();
        let mut is_open = vec![false; p.rows().lines()];
        rows.iter().for_each(|row| is_open[row.index()] = true);

        // A part without a fractional column has no cut, so only those with one are visited.
        let mut block_of: PerCol<Option<u32>> = point.x().iter().map(|_| None).collect();
        let mut parts: Vec<(Vec<Col>, Vec<Row>)> = Vec::new();
        for seed in point.fractional(p) {
            if block_of[seed].is_some() {
                continue;
            }
            let (mut columns, mut rows, mut next) = (vec![seed], Vec::new(), 0);
            block_of[seed] = Some(0);
            while let Some(&col) = columns.get(next) {
                next += 1;
                for &(row, _) in &p.columns()[col] {
                    if std::mem::take(&mut is_open[row.index()]) {
                        rows.push(row);
                        let neighbours = point.interior_rows()[row].iter().map(|&(other, _)| other);
                        columns.extend(neighbours.filter(|&other| block_of[other].replace(0).is_none()));
                    }
                }
            }
            match parts.last_mut() {
                Some(last) if last.0.len() + columns.len() <= SMALL_BLOCK => {
                    last.0.extend(columns);
                    last.1.extend(rows);
                }
                _ => parts.push((columns, rows)),
            }
        }
        meter.charge_entries(block_of.len() + is_open.len() + 6 * point.interior_rows().nonzeros());
        let mut blocks = Vec::new();
        for (mut columns, rows) in parts {
            columns.sort_unstable();
            columns.iter().for_each(|&col| block_of[col] = Some(blocks.len() as u32));
            blocks.push(Block::new(round, columns, &rows, meter));
        }
        Self { blocks, block_of }
    }

    pub fn block_of(&self, col: Col) -> Option<usize> {
        self.block_of[col].map(|block| block as usize)
    }
}

/// The rows with a side and an interior column.
fn bounding_rows<'a>(round: &Round<'a>) -> impl Iterator<Item = Row> + use<'a> {
    let (p, rows) = (round.p, round.point.interior_rows());
    rows.iter()
        .filter(move |&(row, entries)| !entries.is_empty() && p.bounds(Var::Row(row)) != Bounds::FREE)
        .map(|(row, _)| row)
}

/// Whether the row is tight enough to bind when one integer column moves by one, as a split makes it, and the others as
/// far as their nearer bounds are.
fn is_within_reach(round: &Round, row: Row) -> bool {
    let (p, point) = (round.p, round.point);
    let entries = &point.interior_rows()[row];
    let reach: f64 = entries.iter().map(|&(col, a)| a.abs() * point.slack(p, Var::Col(col))).sum();
    let integers = entries.iter().filter(|entry| p.is_integer(Var::Col(entry.0)));
    let leap = integers.fold(0.0, |leap: f64, entry| leap.max(entry.1.abs()));
    p.bounds(Var::Row(row)) != Bounds::FREE && point.slack(p, Var::Row(row)) <= reach + leap
}
