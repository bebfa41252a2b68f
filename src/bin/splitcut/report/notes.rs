//! Notes on what a reader must know to trust a report's figures. Each note names the models that it concerns.

use serde::Serialize;

use super::arm::ArmSummary;
use super::evidence::Source;
use super::row::Row;
use super::run::Run;
use super::timing::log_time_ratio;
use crate::ab::plan::Setup;

/// A note names this many models.
const NAMES_SHOWN: usize = 8;

/// A model is named if splitcut multiplies its shifted time by more than this.
const MUCH_SLOWER: f64 = 1.5;

/// In JSON a note is its text.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Note {
    pub text: String,
    /// Whether the note only concerns the gap closed at the root, which is a detail in a report on full solves.
    #[serde(skip)]
    pub is_on_root: bool,
}

pub fn all(models: &[Row], arms: &[ArmSummary], pending: &[String], setup: Option<&Setup>) -> Vec<Note> {
    let those = |test: &dyn Fn(&Row) -> bool| models.iter().filter(|row| test(row)).map(|row| &row.name).collect();
    let with_run = |test: fn(&Run) -> bool| those(&|row| row.runs().any(test));
    let measured_to = |source| those(&|row| row.no_gap.is_none() && row.optimum_source == Some(source));
    let full = setup.filter(|setup| setup.full);

    let much_slower = full.zip(arms.get(1)).and_then(|(setup, arm)| {
        let is_slower = |row: &Row| log_time_ratio(row, &arm.name, setup).is_some_and(|log| log > MUCH_SLOWER.ln());
        note(&format!("Over {MUCH_SLOWER} times as slow with {}", arm.label), those(&is_slower), false)
    });
    let failure = match full {
        Some(_) => "A run failed. It counts as taking the whole time limit, unless all of the model's runs failed",
        None => "A run failed",
    };
    let on_runs = [
        ("Left out, because runs are still missing", pending.iter().collect()),
        (failure, with_run(|run| run.error.is_some())),
        ("A run gave a warning, which the page shows with the model's runs", with_run(|run| !run.warnings.is_empty())),
    ];
    let on_root = [
        (
            "A run gave no bound, which counts as 0 % closed",
            with_run(|run| run.gap_closed.is_some() && run.root_bound.is_none()),
        ),
        (
            "A run reached the time limit, and counts with the root bound that it had then",
            with_run(Run::hit_time_limit),
        ),
        (
            "Left out of the gap closed, because there is no LP bound, no solution or no gap",
            those(&|row| row.no_gap.is_some()),
        ),
        ("No optimum was given, so the one that the solver proved is used", measured_to(Source::Solved)),
        (
            "No optimum was given, so the best solution found is used, and the gap closed may be understated",
            measured_to(Source::BestFound),
        ),
        (
            "The best known solution, which is not proved optimal, is used as the optimum",
            measured_to(Source::BestKnown),
        ),
    ];
    let on_runs = on_runs.into_iter().filter_map(|(text, names)| note(text, names, false));
    let on_root = on_root.into_iter().filter_map(|(text, names)| note(text, names, true));
    much_slower.into_iter().chain(on_runs).chain(on_root).collect()
}

/// `None` if the note concerns no model.
fn note(text: &str, names: Vec<&String>, is_on_root: bool) -> Option<Note> {
    let shown = names.iter().take(NAMES_SHOWN).map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    let rest = match names.len().saturating_sub(NAMES_SHOWN) {
        0 => String::new(),
        rest => format!(" and {rest} more"),
    };
    (!names.is_empty()).then(|| Note { text: format!("{text}: {shown}{rest}."), is_on_root })
}
