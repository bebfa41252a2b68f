//! `results.csv`, which has a row for each run.

use std::io::{self, Write};

use serde_json::{Value, json};
use splitcut::model::Output;

use super::summary::Summary;

pub const CSV: Output = Output {
    name: "a table of results",
    extensions: &[],
    is_ours: |text| text.starts_with("model,arm,seed,status,root_bound,"),
};

const MODEL_COLUMNS: [&str; 3] = ["lp_bound", "optimum", "optimum_source"];
/// They come last, so that the others keep their places.
const FURTHER_COLUMNS: [&str; 2] = ["gap", "cpu_seconds"];
const RUN_COLUMNS: [&str; 12] = [
    "seed",
    "status",
    "root_bound",
    "gap_closed",
    "dual_bound",
    "objective",
    "nodes",
    "seconds",
    "splitcut_seconds",
    "cuts_found",
    "cuts_applied",
    "error",
];

pub fn write_csv(summary: &Summary, file: &mut dyn Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(file);
    csv.write_record(["model", "arm"].iter().chain(&RUN_COLUMNS).chain(&MODEL_COLUMNS).chain(&FURTHER_COLUMNS))?;
    for row in &summary.models {
        let model = json!(row);
        for (arm, cell) in &row.arms {
            for run in cell.runs.iter().map(|run| json!(run)) {
                let names = [&row.name, arm].map(|name| inert(name));
                let figures = RUN_COLUMNS.map(|key| &run[key]).into_iter().chain(MODEL_COLUMNS.map(|key| &model[key]));
                let figures = figures.chain(FURTHER_COLUMNS.map(|key| &run[key]));
                csv.write_record(names.into_iter().chain(figures.map(csv_field)))?;
            }
        }
    }
    csv.flush()
}

fn csv_field(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => inert(text),
        number => number.to_string(),
    }
}

/// Text that a spreadsheet will not take for a formula.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.into() }
}
