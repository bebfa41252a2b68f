//! Typed indices and the sparse containers that use them, so that a row is never taken for a column.

use std::marker::PhantomData;

use index_vec::{Idx, IndexVec};

index_vec::define_index_type! {
    /// The index of a column.
    pub struct Col = u32;
}

index_vec::define_index_type! {
    /// The index of a row.
    pub struct Row = u32;
}

/// One value for each column.
pub type PerCol<T> = IndexVec<Col, T>;

/// One value for each row.
pub type PerRow<T> = IndexVec<Row, T>;

/// The non-zero entries of a vector.
pub type SparseVec<I> = Vec<(I, f64)>;

/// The product of a sparse and a dense vector.
pub fn dot<I: Idx>(sparse: &[(I, f64)], dense: &IndexVec<I, f64>) -> f64 {
    sparse.iter().map(|&(i, value)| value * dense[i]).sum()
}

/// An index into a [`Matrix`]: a [`Row`], a [`Col`], or a plain position in a subproblem.
pub trait Position: Copy {
    fn at(position: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! positions {
    ($($index:ty),*) => {$(
        impl Position for $index {
            #[inline]
            fn at(position: usize) -> Self {
                position.into()
            }

            #[inline]
            fn position(self) -> usize {
                self.into()
            }
        }
    )*};
}
positions!(Row, Col, usize);

/// A compressed sparse matrix whose lines are indexed by `Line` and their entries by `Entry`.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<Line: Position, Entry: Position> {
    ends: Vec<usize>,
    entries: Vec<(Entry, f64)>,
    line: PhantomData<Line>,
}

impl<Line: Position, Entry: Position> Default for Matrix<Line, Entry> {
    fn default() -> Self {
        Self { ends: Vec::new(), entries: Vec::new(), line: PhantomData }
    }
}

impl<Line: Position, Entry: Position> Matrix<Line, Entry> {
    /// Appends a line.
    pub fn push(&mut self, entries: impl IntoIterator<Item = (Entry, f64)>) -> Line {
        self.entries.extend(entries);
        self.ends.push(self.entries.len());
        Line::at(self.ends.len() - 1)
    }

    /// The number of lines.
    pub fn lines(&self) -> usize {
        self.ends.len()
    }

    /// The number of entries in all lines.
    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    /// Each line with its index.
    pub fn iter(&self) -> impl Iterator<Item = (Line, &[(Entry, f64)])> {
        (0..self.ends.len()).map(Line::at).map(|line| (line, &self[line]))
    }

    /// The transpose, which has `width` lines, each in increasing order.
    pub fn transposed(&self, width: usize) -> Matrix<Entry, Line> {
        let mut next = vec![0; width];
        for &(entry, _) in &self.entries {
            next[entry.position()] += 1;
        }
        let mut start = 0;
        for slot in &mut next {
            start += std::mem::replace(slot, start);
        }
        let mut entries = vec![(Line::at(0), 0.0); self.entries.len()];
        for (line, values) in self.iter() {
            for &(entry, value) in values {
                entries[next[entry.position()]] = (line, value);
                next[entry.position()] += 1;
            }
        }
        Matrix { ends: next, entries, line: PhantomData }
    }
}

impl<Line: Position, Entry: Position> std::ops::Index<Line> for Matrix<Line, Entry> {
    type Output = [(Entry, f64)];

    fn index(&self, line: Line) -> &Self::Output {
        let start = line.position().checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.entries[start..self.ends[line.position()]]
    }
}
