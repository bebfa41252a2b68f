//! What branching on each column has cost so far, as a guess of what it will (Bénichou and others, 1971).

/// In a column's record, the mean of all columns counts as so many observations.
const PRIOR: f64 = 0.5;

/// A column that moves less than this tells little about its rate.
const LEAST_DISTANCE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    sum: f64,
    count: f64,
}

#[derive(Debug)]
pub struct Pseudocosts {
    columns: Vec<[Record; 2]>,
    all: Record,
}

impl Pseudocosts {
    /// The first guess is positive, so that the most fractional column goes first.
    pub fn new(columns: usize) -> Self {
        Self { columns: vec![Default::default(); columns], all: Record { sum: 1e-3, count: 1.0 } }
    }

    pub fn observe(&mut self, column: usize, direction: Direction, distance: f64, rise: f64) {
        for record in [&mut self.columns[column][direction as usize], &mut self.all] {
            record.sum += rise.max(0.0) / distance.max(LEAST_DISTANCE);
            record.count += 1.0;
        }
    }

    /// The expected rise of the objective when the column moves so far.
    pub fn rise(&self, column: usize, direction: Direction, distance: f64) -> f64 {
        let own = self.columns[column][direction as usize];
        distance * (own.sum + PRIOR * self.all.sum / self.all.count) / (own.count + PRIOR)
    }
}
