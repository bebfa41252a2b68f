//! The advice that opens a report on full solves: which settings to use, to leave splitcut off, or to add more runs.

use serde::Serialize;

use super::contest::{Contest, Entry, MARGIN};
use super::label::Label;
use super::paste::Paste;
use super::prose::interval;
use super::row::Row;
use super::statistics::Estimate;
use super::timing::{pairs, timed};
use crate::ab::plan::Setup;
use crate::console::count;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    Use,
    LeaveOff,
    Undecided,
}

#[derive(Serialize)]
pub struct Advice {
    pub decision: Decision,
    pub headline: String,
    pub reason: String,
    /// The arm to use, or else the most promising one.
    pub arm: String,
    /// Its cost over that of the host alone: the shifted time, raised by the gap for a run that ends at the limit.
    pub cost_ratio: Estimate,
    /// The lines that switch that arm on, unless it is to be left off.
    pub paste: Option<Paste>,
    /// What would decide, if it is undecided.
    pub more_runs: Option<usize>,
    pub more_seconds: Option<f64>,
}

impl Advice {
    pub fn of(models: &[Row], setup: &Setup) -> Option<Self> {
        let contest = Contest::of(models, setup);
        let challengers = contest.challengers();
        let best = contest.entries.iter().min_by(|one, other| one.score.mean.total_cmp(&other.score.mean))?;
        let (decision, entry) = match (contest.winner(), challengers.first()) {
            (Some(winner), _) => (Decision::Use, winner),
            (None, Some(&challenger)) => (Decision::Undecided, challenger),
            (None, None) => (Decision::LeaveOff, best),
        };
        let effort = matches!(decision, Decision::Undecided).then(|| contest.effort_to_decide(&challengers));
        let paste = Paste::of(entry.arm, setup);
        let (label, figures) = (Label::of(&entry.arm.name, Some(setup), models), figures(entry, models, setup));
        let (headline, reason) = match (decision, effort) {
            (Decision::Use, _) => {
                (format!("Use splitcut with {}", paste.settings), format!("With splitcut, {figures}."))
            }
            (_, Some((runs, seconds))) => (
                format!("Undecided: about {} would decide", count(runs, "more run", "more runs")),
                format!(
                    "To add these runs, repeat the command with --budget {:.0}. The most promising setting so far is \
                     {label}, with which {figures}.",
                    seconds.ceil()
                ),
            ),
            (_, None) => (
                "Leave splitcut off".into(),
                format!("No setting saves {:.0} %. The best one is {label}, with which {figures}.", 100.0 * MARGIN),
            ),
        };
        Some(Self {
            decision,
            headline,
            reason,
            arm: entry.arm.name.clone(),
            cost_ratio: entry.score.map(f64::exp),
            paste: (!matches!(decision, Decision::LeaveOff)).then_some(paste),
            more_runs: effort.map(|effort| effort.0),
            more_seconds: effort.map(|effort| effort.1),
        })
    }

    /// For the terminal.
    pub fn lines(&self) -> Vec<String> {
        let paste = self.paste.iter().flat_map(Paste::labelled).map(|(label, line)| format!("  {label:<13} {line}"));
        [format!("{}.", self.headline), self.reason.clone()].into_iter().chain(paste).collect()
    }
}

/// If some runs end at the time limit, the score is not a ratio of times, so the sentence counts the solved runs instead.
fn figures(entry: &Entry, models: &[Row], setup: &Setup) -> String {
    let runs: Vec<_> = timed(models).flat_map(|row| pairs(row, &entry.arm.name, setup)).collect();
    let alone = runs.iter().filter(|(alone, _)| alone.is_solved()).count();
    let with = runs.iter().filter(|(_, with)| with.is_solved()).count();
    let (host, (wins, models)) = (setup.host_title(), entry.wins());
    let some_models = format!("{wins} of {}", count(models, "model", "models"));
    if alone.min(with) < runs.len() {
        let runs = count(runs.len(), "run", "runs");
        return format!(
            "{host} solves {with} of {runs} instead of {alone}, and is faster or ends with a smaller gap on {some_models}"
        );
    }
    let ratio = entry.score.map(f64::exp);
    let interval = interval(&ratio, models, |lower, upper| format!("{lower:.2} to {upper:.2}"));
    format!(
        "{host} is faster on {some_models}. With 1 s added to each run, it takes {:.2} times as long{interval}",
        ratio.mean
    )
}
