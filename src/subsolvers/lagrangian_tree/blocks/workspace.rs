//! The memory in which knapsacks are solved, and the count of their work.

use super::core::Core;
use super::descent::Descent;
use super::linear::Candidate;
use super::table::Table;
use crate::work::Meter;

/// The work of a look at a piece, of a candidate in a linear relaxation, of a step in a descent, and of a cell in a table.
pub const WORK: [f64; 4] = [1.2e-9, 2e-8, 1.3e-8, 1.5e-10];

/// The memory that all knapsacks of a thread share.
#[derive(Default)]
pub struct Workspace {
    pub(super) candidates: Vec<Candidate>,
    pub(super) core: Core,
    pub(super) table: Table,
    pub(super) descent: Descent,
    /// The pieces and the candidates that have been looked at.
    pub(super) counts: [usize; 2],
}

impl Workspace {
    /// Charges all that has been done in it since the last time.
    pub fn charge(&mut self, meter: &mut Meter) {
        let [pieces, candidates] = &mut self.counts;
        let counts = [pieces, candidates, &mut self.descent.steps, &mut self.table.cells].map(std::mem::take);
        meter.charge(counts.iter().zip(WORK).map(|(&count, work)| count as f64 * work).sum());
    }
}
