//! The report as a table in the terminal, with a row for each model, and as CSV, with a row for each run.

use std::io::{self, Write};

use serde_json::{Value, json};
use splitcut::model::Output;

use super::advice::Advice;
use super::prose;
use super::row::{Cell, Row};
use super::summary::Summary;
use crate::console::number;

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

/// Text that a terminal will not take for a command.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

pub fn for_terminal(summary: &Summary) -> String {
    let headline = summary.advice.is_none().then(|| format!("{}.", summary.headline));
    let paragraphs = [
        summary.contradictions.iter().map(|text| format!("CONTRADICTION {text}")).collect(),
        summary.advice.iter().flat_map(Advice::lines).collect(),
        table(summary),
        headline.into_iter().chain(summary.verdict.iter().cloned()).collect(),
        prose::by_difficulty(&summary.arms),
        summary.notes.clone(),
    ];
    let join = |lines: &Vec<String>| lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    paragraphs.iter().filter(|lines| !lines.is_empty()).map(join).collect::<Vec<_>>().join("\n\n")
}

/// A heading, and the text that goes below it for an arm on a model.
type ArmColumn = (&'static str, fn(&Cell) -> Option<String>);

fn table(summary: &Summary) -> Vec<String> {
    let bound: ArmColumn = ("root bound", |cell| cell.root_bound.map(number));
    let gap: ArmColumn = ("closed %", |cell| cell.gap_closed.map(|gap| format!("{gap:.1}")));
    let seconds: ArmColumn = ("seconds", |cell| Some(format!("{:.2}", cell.seconds)));
    let cpu: ArmColumn = ("CPU s", |cell| cell.cpu_seconds.map(|seconds| format!("{seconds:.2}")));
    let final_gap: ArmColumn = ("gap %", |cell| cell.gap.map(|gap| format!("{:.2}", 100.0 * gap)));
    let arm_columns = if summary.is_full() { [seconds, cpu, final_gap] } else { [bound, gap, seconds] };

    let column = |above: &str, heading: &str, text: &dyn Fn(&Row) -> Option<String>| {
        let texts = summary.models.iter().map(|row| text(row).unwrap_or("-".into()));
        [above.into(), heading.into()].into_iter().chain(texts).map(|text| printable(&text)).collect::<Vec<_>>()
    };
    // A value that nobody has proved optimal is marked, and the heading says so.
    let mark = |row: &Row| if row.optimum_source.is_some_and(|source| !source.is_proved()) { "*" } else { "" };
    let has_marks = summary.models.iter().any(|row| !mark(row).is_empty());
    let heading = if has_marks { "best value" } else { "optimum" };
    let mut figures = vec![
        column("", "LP bound", &|row| row.lp_bound.map(number)),
        column("", heading, &|row| Some(format!("{}{}", number(row.optimum?), mark(row)))),
    ];
    for arm in &summary.arms {
        for (index, (heading, text)) in arm_columns.iter().enumerate() {
            let above = if index == 0 { arm.name.as_str() } else { "" };
            figures.push(column(above, heading, &|row| text(row.arms.get(&arm.name)?)));
        }
    }
    let names = column("", "model", &|row| Some(row.name.clone()));
    let remarks = column("", "", &|row| Some(row.remark()));

    let width = |column: &[String]| column.iter().map(|text| text.chars().count()).max().unwrap_or_default();
    let line = |index: usize| {
        let figures: String = figures.iter().map(|texts| format!("  {:>1$}", texts[index], width(texts))).collect();
        format!("{:<1$}{figures}  {2}", names[index], width(&names), remarks[index]).trim_end().to_owned()
    };
    let legend = has_marks.then(|| "* The best solution known or found. It is not proved optimal.".into());
    (0..names.len()).map(line).chain(legend).collect()
}
