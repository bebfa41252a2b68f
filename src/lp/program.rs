//! A linear or mixed-integer program in the arrays that HiGHS takes. It always minimises.

use crate::model::Bounds;
use crate::work::Meter;

/// Rows or columns: their bounds and compressed entries.
#[derive(Clone, Debug, Default)]
pub struct Lines {
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    pub(super) start: Vec<i32>,
    pub(super) index: Vec<i32>,
    pub(super) value: Vec<f64>,
}

impl Lines {
    /// Appends a line and returns its index.
    pub fn push(&mut self, bounds: Bounds, entries: impl IntoIterator<Item = (usize, f64)>) -> usize {
        self.lower.push(bounds.lower);
        self.upper.push(bounds.upper);
        self.start.push(to_highs(self.index.len()));
        for (index, value) in entries {
            self.index.push(to_highs(index));
            self.value.push(value);
        }
        self.len() - 1
    }

    pub fn len(&self) -> usize {
        self.start.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.index.len()
    }

    /// Each line's bounds and entries.
    pub fn iter(&self) -> impl Iterator<Item = (Bounds, impl Iterator<Item = (usize, f64)>)> {
        (0..self.len()).map(|line| {
            let range =
                self.start[line] as usize..self.start.get(line + 1).map_or(self.index.len(), |&end| end as usize);
            (Bounds::new(self.lower[line], self.upper[line]), range.map(|at| (self.index[at] as usize, self.value[at])))
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(super) cost: Vec<f64>,
    pub(super) lower: Vec<f64>,
    pub(super) upper: Vec<f64>,
    /// The integer columns, which only [`super::solve_milp`] and [`super::search_sub_mip`] heed.
    pub(super) integers: Vec<usize>,
    pub rows: Lines,
}

impl Program {
    /// Appends a continuous column and returns its index.
    pub fn add_column(&mut self, cost: f64, bounds: Bounds) -> usize {
        self.cost.push(cost);
        self.lower.push(bounds.lower);
        self.upper.push(bounds.upper);
        self.cost.len() - 1
    }

    /// Appends an integer column and returns its index.
    pub fn add_integer(&mut self, cost: f64, bounds: Bounds) -> usize {
        let index = self.add_column(cost, bounds);
        self.integers.push(index);
        index
    }

    pub fn columns(&self) -> usize {
        self.cost.len()
    }

    /// Charges the work of making an LP of it.
    pub fn charge_setup(&self, meter: &mut Meter) {
        meter.charge_entries(40_000 + 10 * self.rows.nonzeros());
    }

    /// Those of the columns.
    pub fn bounds(&self) -> impl Iterator<Item = Bounds> {
        self.lower.iter().zip(&self.upper).map(|(&lower, &upper)| Bounds::new(lower, upper))
    }
}

#[cfg(test)]
impl Program {
    /// The objective at `values`, if they satisfy the bounds and rows within `tolerance`.
    pub fn objective_at(&self, values: &[f64], tolerance: f64) -> Option<f64> {
        let rows = self.rows.iter().map(|(sides, entries)| (sides, entries.map(|(at, a)| a * values[at]).sum()));
        let mut all = self.bounds().zip(values.iter().copied()).chain(rows);
        all.all(|(Bounds { lower, upper }, value)| lower - tolerance <= value && value <= upper + tolerance)
            .then(|| self.cost.iter().zip(values).map(|(cost, value)| cost * value).sum())
    }
}

/// HiGHS counts in 32 bits. The limits on a problem's size keep every count far below that.
pub(super) fn to_highs(count: usize) -> i32 {
    i32::try_from(count).expect("a count fits HiGHS's integers")
}
