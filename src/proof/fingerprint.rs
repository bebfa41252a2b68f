//! A digest of a model's content, which ties a certificate to the model and not to one file of it.

use index_vec::{Idx, IndexVec};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::model::{Model, PerCol, Sense};

/// Identifies a model, whatever its file's format and the order of its rows and columns.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fingerprint {
    /// The SHA-256 of the model's canonical content, in lower-case hexadecimal.
    pub sha256: String,
    /// The number of rows, without the objective.
    pub rows: usize,
    /// The number of columns.
    pub columns: usize,
}

impl Fingerprint {
    /// The fingerprint of `model`. The names of the model and of its objective play no part.
    pub fn of(model: &Model) -> Self {
        let problem = &model.problem;
        let (columns, rows) = (by_name(&model.column_names), by_name(&model.row_names));
        let mut content = Content(Sha256::new());
        content.count(usize::from(problem.sense() == Sense::Maximize));
        content.numbers(&[problem.constant()]);

        let mut rank = PerCol::from_vec(vec![0; columns.len()]);
        content.count(columns.len());
        for (position, &col) in columns.iter().enumerate() {
            let column = problem.columns()[col];
            rank[col] = position;
            content.name(&model.column_names[col]);
            content.count(usize::from(column.integer));
            content.numbers(&[column.cost, column.bounds.lower, column.bounds.upper]);
        }

        content.count(rows.len());
        for &row in &rows {
            let sides = problem.sides()[row];
            let mut entries: Vec<_> = problem.matrix()[row].iter().map(|&(col, value)| (rank[col], value)).collect();
            entries.sort_unstable_by_key(|&(position, _)| position);
            content.name(&model.row_names[row]);
            content.numbers(&[sides.lower, sides.upper]);
            content.count(entries.len());
            for (position, value) in entries {
                content.count(position);
                content.numbers(&[value]);
            }
        }

        let sha256 = content.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        Self { sha256, rows: rows.len(), columns: columns.len() }
    }
}

fn by_name<I: Idx>(names: &IndexVec<I, String>) -> Vec<I> {
    let mut order: Vec<I> = names.indices().collect();
    order.sort_unstable_by_key(|&index| &names[index]);
    order
}

/// The canonical encoding, fed straight to the hash.
struct Content(Sha256);

impl Content {
    fn count(&mut self, count: usize) {
        self.0.update((count as u64).to_le_bytes());
    }

    fn name(&mut self, name: &str) {
        self.count(name.len());
        self.0.update(name);
    }

    fn numbers(&mut self, numbers: &[f64]) {
        for number in numbers {
            // Adding zero turns −0 into +0.
            self.0.update((number + 0.0).to_le_bytes());
        }
    }
}
