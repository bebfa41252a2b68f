//! The summary in words: the answer, the figures behind it, and what a reader must know to trust them.

use super::arm::{ArmSummary, Comparison, Solves, TIE};
use super::difficulty::{Bracket, GapLeft};
use super::evidence::Source;
use super::row::Row;
use super::run::Run;
use super::statistics::Estimate;
use super::timing::log_time_ratio;
use crate::ab::plan::Setup;

/// A note names this many models.
const NAMES_SHOWN: usize = 8;

/// A model is named if splitcut multiplies its shifted time by more than this.
const MUCH_SLOWER: f64 = 1.5;

pub fn host_title(setup: &Setup) -> &str {
    match setup.host.as_str() {
        "scip" => "SCIP",
        "highs" => "HiGHS",
        other => other,
    }
}

/// The answer on the root bound, for the arm `splitcut`. It claims a difference only where the confidence interval excludes none.
pub fn headline(arms: &[ArmSummary], setup: Option<&Setup>, has_contradictions: bool) -> String {
    if has_contradictions {
        return "These results contradict each other".into();
    }
    let (Some(setup), Some(arm)) = (setup, arms.get(1)) else { return "Gap closed by split cuts".into() };
    let host = host_title(setup);
    let Some(Comparison { difference, .. }) = &arm.versus_host else { return "No model has a gap to compare".into() };
    let [lower, upper] = difference.interval.unwrap_or([difference.mean; 2]);
    let models = if difference.interval.is_some() { "these models" } else { "this model" };
    if lower > 0.0 && difference.mean > TIE {
        format!("Splitcut tightens {host}'s root bound on {models}")
    } else if upper < 0.0 && difference.mean < -TIE {
        format!("Splitcut weakens {host}'s root bound on {models}")
    } else {
        format!("No clear difference in {host}'s root bound on {models}")
    }
}

pub fn verdict(arms: &[ArmSummary], setup: Option<&Setup>) -> Vec<String> {
    let (Some(setup), [alone, others @ ..]) = (setup, arms) else {
        return arms.iter().filter_map(on_its_own).collect();
    };
    let host = host_title(setup);
    let sentences = others.iter().flat_map(|arm| {
        let solves = alone.full.as_ref().zip(arm.full.as_ref());
        let solves = solves.map(|(alone, with)| on_solves(host, &arm.name, alone, with));
        let root = arm.versus_host.as_ref().map(|comparison| on_root(host, &arm.name, comparison));
        [solves, root.or_else(|| on_its_own(arm))]
    });
    sentences.flatten().collect()
}

fn on_its_own(arm: &ArmSummary) -> Option<String> {
    let (models, gap_closed, seconds) = (count(arm.models_with_gap, "model", "models"), arm.gap_closed?, arm.seconds?);
    Some(format!("On {models}, {} closes {gap_closed:.1} % of the gap, in {seconds:.2} s a run.", arm.name))
}

fn on_root(host: &str, arm: &str, comparison: &Comparison) -> String {
    let Comparison { host_gap_closed, gap_closed, difference, mean_extra_seconds, median_extra_seconds, .. } =
        comparison;
    format!(
        "On {}, {host}'s root closes {host_gap_closed:.1} % of the gap alone and {gap_closed:.1} % with {arm}: \
         {:+.1} points{}, with {}, {} and {}, for {mean_extra_seconds:+.2} s a run (median {median_extra_seconds:+.2} s).",
        count(comparison.models, "model", "models"),
        difference.mean,
        interval(difference, |end| format!("{end:+.1}")),
        count(comparison.wins, "win", "wins"),
        count(comparison.ties, "tie", "ties"),
        count(comparison.losses, "loss", "losses"),
    )
}

fn on_solves(host: &str, arm: &str, alone: &Solves, with: &Solves) -> String {
    let ratio = with.time_ratio.map(|ratio| {
        format!("; the shifted times have a ratio of {:.2}{}", ratio.mean, interval(&ratio, |end| format!("{end:.2}")))
    });
    let nodes = alone.nodes.zip(with.nodes).map(|(alone, with)| format!(", and {alone:.0} and {with:.0} nodes"));
    format!(
        "{host} solves {} of {} alone, and {} of {} with {arm}. In shifted geometric means it takes {:.2} s and {:.2} s{}{}.",
        alone.solved,
        count(alone.runs, "run", "runs"),
        with.solved,
        with.runs,
        alone.seconds,
        with.seconds,
        nodes.unwrap_or_default(),
        ratio.unwrap_or_default(),
    )
}

/// A line for each arm and difficulty.
pub fn by_difficulty(arms: &[ArmSummary]) -> Vec<String> {
    let line = |arm: &str, Bracket { name, models, runs, solved, solved_alone, time_ratio, gap_left }: &Bracket| {
        let figure = match gap_left {
            Some(GapLeft { alone, with_arm }) => format!("gap left {with_arm:.1} % against {alone:.1} %"),
            None => format!("time ratio {:.2}{}", time_ratio.mean, interval(time_ratio, |end| format!("{end:.2}"))),
        };
        let models = count(*models, "model", "models");
        format!("{arm}, {name}: {models}, {solved} of {runs} runs solved against {solved_alone}, {figure}.")
    };
    let brackets = arms.iter().filter_map(|arm| Some((&arm.name, &arm.full.as_ref()?.by_difficulty)));
    brackets.flat_map(|(arm, brackets)| brackets.iter().map(move |bracket| line(arm, bracket))).collect()
}

fn interval(estimate: &Estimate, show: fn(f64) -> String) -> String {
    let ends = estimate.interval.map(|ends| ends.map(show));
    ends.map(|[lower, upper]| format!(" (95 % confidence interval {lower} to {upper})")).unwrap_or_default()
}

pub fn notes(models: &[Row], pending: &[String], setup: Option<&Setup>) -> Vec<String> {
    let those = |test: &dyn Fn(&Row) -> bool| models.iter().filter(|row| test(row)).map(|row| &row.name).collect();
    let with_run = |test: fn(&Run) -> bool| those(&|row| row.runs().any(test));
    let measured_to = |source| those(&|row| row.no_gap.is_none() && row.optimum_source == Some(source));
    let failure = if setup.is_some_and(|setup| setup.full) {
        "A run failed; where another did not, it counts as taking the whole time limit"
    } else {
        "A run failed"
    };
    let log_ratio = |row: &Row| log_time_ratio(row, "splitcut", setup.filter(|setup| setup.full)?);
    let much_slower = format!("Over {MUCH_SLOWER} times as slow with splitcut");
    let notes: [(&str, Vec<&String>); 10] = [
        (&much_slower, those(&|row| log_ratio(row).is_some_and(|log| log > MUCH_SLOWER.ln()))),
        ("Left out, because runs are still missing", pending.iter().collect()),
        (failure, with_run(|run| run.error.is_some())),
        ("A run gave a warning, which the page shows under the model", with_run(|run| !run.warnings.is_empty())),
        (
            "A run gave no bound, which counts as 0 %",
            with_run(|run| run.gap_closed.is_some() && run.root_bound.is_none()),
        ),
        ("A run ended at the time limit, and counts with the bound that it had", with_run(Run::hit_time_limit)),
        (
            "Left out of the gap closed, for want of an LP bound, a solution or a gap",
            those(&|row| row.no_gap.is_some()),
        ),
        ("No optimum was given, so the gap is to the one that the host proved", measured_to(Source::Solved)),
        (
            "No optimum was given, so the gap is to the best solution found, and the share closed may be understated",
            measured_to(Source::BestFound),
        ),
        ("The gap is to the best known solution, which is not proved optimal", measured_to(Source::BestKnown)),
    ];
    let notes = notes.iter().filter(|note| !note.1.is_empty()).map(|(text, names)| format!("{text}: {}.", list(names)));
    let way_on = "Whether solves get shorter is another question, which `splitcut ab --budget SECONDS` answers.";
    notes.chain(setup.filter(|setup| !setup.full).map(|_| way_on.into())).collect()
}

fn list(names: &[&String]) -> String {
    let shown = names.iter().take(NAMES_SHOWN).map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(NAMES_SHOWN) {
        0 => shown,
        rest => format!("{shown} and {rest} more"),
    }
}

pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
