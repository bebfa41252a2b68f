//! The report's main table: a row for each model, and a group of columns for each arm. The page and the terminal both show it.

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::arm::{ArmSummary, TIE};
use super::contest::MARGIN;
use super::label::Label;
use super::row::{Cell, Row};
use super::run::Run;
use super::summary::Summary;
use super::timing::log_time_ratio;
use crate::console::number;

#[derive(Serialize)]
pub struct Table<'a> {
    pub groups: Vec<Group<'a>>,
    /// For each model, what went wrong on it.
    pub remarks: Vec<String>,
    /// The name of the last row, which sums up the models. A single model has no such row.
    pub total: Option<&'static str>,
    /// Sentences that explain the columns.
    pub legend: Vec<String>,
}

#[derive(Serialize)]
pub struct Group<'a> {
    /// The arm's position and its label, or `None` for the columns that describe the model itself.
    pub arm: Option<(usize, &'a Label)>,
    pub columns: Vec<Column>,
}

#[derive(Serialize)]
pub struct Column {
    pub heading: &'static str,
    pub entries: Vec<Option<Entry>>,
    pub total: Option<String>,
}

#[derive(Serialize)]
pub struct Entry {
    /// The page sorts by this number.
    value: f64,
    pub text: String,
    /// Whether the value is clearly better or clearly worse than that of the host alone.
    is_better: Option<bool>,
}

impl<'a> Table<'a> {
    pub fn of(summary: &'a Summary) -> Self {
        let columns = if summary.is_full() { solve_columns } else { root_columns };
        let of_arm = |(index, arm): (usize, &'a ArmSummary)| Group {
            arm: Some((index, &arm.label)),
            columns: columns(summary, arm),
        };
        let of_models = (!summary.is_full()).then(|| Group { arm: None, columns: model_columns(&summary.models) });
        Self {
            groups: of_models.into_iter().chain(summary.arms.iter().enumerate().map(of_arm)).collect(),
            remarks: summary.models.iter().map(|row| remark(summary, row)).collect(),
            total: (summary.models.len() > 1).then_some("all models"),
            legend: legend(summary),
        }
    }
}

impl Entry {
    fn new(value: f64, show: impl Fn(f64) -> String) -> Self {
        Self { value, text: show(value), is_better: None }
    }

    /// Marks the entry if its `gain` over the host alone, or its loss, is beyond `margin`.
    fn judged(self, gain: Option<f64>, margin: f64) -> Self {
        Self { is_better: gain.filter(|gain| gain.abs() > margin).map(|gain| gain > 0.0), ..self }
    }
}

fn model_columns(models: &[Row]) -> Vec<Column> {
    let column = |heading, entry: fn(&Row) -> Option<Entry>| Column {
        heading,
        entries: models.iter().map(entry).collect(),
        total: None,
    };
    let optimum = |row: &Row| {
        let mark = if row.has_unproved_optimum() { "*" } else { "" };
        Some(Entry::new(row.optimum?, |value| number(value) + mark))
    };
    vec![
        column("LP bound", |row| Some(Entry::new(row.lp_bound?, number))),
        column(if models.iter().any(Row::has_unproved_optimum) { "best value" } else { "optimum" }, optimum),
    ]
}

fn root_columns(summary: &Summary, arm: &ArmSummary) -> Vec<Column> {
    let tenths = |percent: f64| format!("{percent:.1}");
    let closed = |row: &Row, cell: &Cell| {
        let alone = summary.setup.as_ref().and_then(|setup| row.arms.get(&setup.host)?.gap_closed);
        let own = cell.gap_closed?;
        Some(Entry::new(own, tenths).judged(alone.map(|alone| own - alone), TIE))
    };
    let column = |heading, total, entry: EntryOf| arm_column(summary, arm, heading, total, entry);
    vec![
        column("root bound", None, &|_, cell| Some(Entry::new(cell.root_bound?, number))),
        column("closed %", arm.gap_closed.map(tenths), &closed),
        column("seconds", arm.seconds.map(hundredths), &|_, cell| Some(Entry::new(cell.seconds, hundredths))),
    ]
}

fn solve_columns(summary: &Summary, arm: &ArmSummary) -> Vec<Column> {
    let percent = |fraction: f64| hundredths(100.0 * fraction);
    let solved = |_: &Row, cell: &Cell| {
        let (solved, runs) = (cell.solved, cell.runs.len());
        Some(Entry::new(solved as f64 / runs as f64, |_| format!("{solved}/{runs}")))
    };
    let seconds = |row: &Row, cell: &Cell| {
        let log_ratio = summary.setup.as_ref().and_then(|setup| log_time_ratio(row, &arm.name, setup));
        Some(Entry::new(cell.seconds, hundredths).judged(log_ratio.map(|log| -log), MARGIN))
    };
    let column = |heading, total, entry: EntryOf| arm_column(summary, arm, heading, total, entry);
    let all = arm.full.as_ref();
    vec![
        column("solved", all.map(|all| format!("{}/{}", all.solved, all.runs)), &solved),
        column("seconds", all.map(|all| hundredths(all.seconds)), &seconds),
        column("gap %", all.and_then(|all| all.gap).map(percent), &|_, cell| Some(Entry::new(cell.gap?, percent))),
    ]
}

type EntryOf<'a> = &'a dyn Fn(&Row, &Cell) -> Option<Entry>;

fn arm_column(
    summary: &Summary,
    arm: &ArmSummary,
    heading: &'static str,
    total: Option<String>,
    entry: EntryOf,
) -> Column {
    Column { heading, entries: summary.models.iter().map(|row| entry(row, row.arms.get(&arm.name)?)).collect(), total }
}

fn hundredths(value: f64) -> String {
    format!("{value:.2}")
}

/// The arms that failed on the model. A table of root bounds also names those that reached the time limit, and says why a
/// model has no gap closed.
fn remark(summary: &Summary, row: &Row) -> String {
    let is_notable = |run: &&Run| run.error.is_some() || (run.hit_time_limit() && !summary.is_full());
    let mut arms_by_status = IndexMap::<&str, IndexSet<String>>::new();
    for arm in &summary.arms {
        for run in row.arms.get(&arm.name).into_iter().flat_map(|cell| &cell.runs).filter(is_notable) {
            arms_by_status.entry(&run.status).or_default().insert(arm.label.to_string());
        }
    }
    let remarks: Vec<String> = (arms_by_status.into_iter())
        .map(|(status, arms)| format!("{}: {}", status.replace('_', " "), Vec::from_iter(arms).join(", ")))
        .collect();
    match &row.no_gap {
        Some(reason) if row.lp_bound.is_none() || (remarks.is_empty() && !summary.is_full()) => reason.clone(),
        _ => remarks.join("; "),
    }
}

fn legend(summary: &Summary) -> Vec<String> {
    if let Some(setup) = summary.setup.as_ref().filter(|setup| setup.full) {
        let total =
            if summary.models.len() > 1 { " The last row has the shifted geometric mean of the seconds." } else { "" };
        return vec![
            format!("Seconds and gaps are means over a model's runs, one for each random seed.{total}"),
            format!(
                "The gap is the final gap between the incumbent and the dual bound, by {}'s formula.",
                setup.host_title()
            ),
        ];
    }
    let closed = "Closed % is the share of the gap between the LP bound and the optimum that the root bound closes.";
    let mark = "* The best solution known or found. It is not proved optimal.";
    let has_marks = summary.models.iter().any(Row::has_unproved_optimum);
    [closed].into_iter().chain(has_marks.then_some(mark)).map(String::from).collect()
}
