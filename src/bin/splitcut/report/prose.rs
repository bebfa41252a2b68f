//! The comparison of the arms in words: a headline about the root bound, and a sentence or two about each arm.

use super::arm::{ArmSummary, Comparison, Solves};
use super::label::Label;
use super::statistics::Estimate;
use crate::ab::plan::Setup;
use crate::console::count;

/// The headline of a report without advice. It counts the models on which the first arm with splitcut wins and loses.
pub fn headline(arms: &[ArmSummary], setup: Option<&Setup>, has_contradictions: bool) -> String {
    if has_contradictions {
        return "These results contradict each other".into();
    }
    let (Some(setup), Some(arm)) = (setup, arms.get(1)) else { return "Gap closed by split cuts".into() };
    let Some(Comparison { models, wins, losses, .. }) = arm.versus_host else {
        return "No model has a gap to compare".into();
    };
    let on = |some: usize| if models == 1 { "this model".into() } else { format!("{some} of {models} models") };
    let bound = format!("{}'s root bound", setup.host_title());
    let effect = match (wins, losses) {
        (0, 0) => format!("does not change {bound}"),
        (_, 0) => format!("tightens {bound} on {}", on(wins)),
        (0, _) => format!("weakens {bound} on {}", on(losses)),
        _ => format!("tightens {bound} on {} and weakens it on {losses}", on(wins)),
    };
    format!("{} only: splitcut {effect}", if arm.label.is_cuts_only() { "Cuts" } else { "Root node" })
}

/// What a comparison of root bounds leaves out.
pub fn scope(setup: &Setup) -> Option<String> {
    let text = "Each run stopped after the root node, with primal heuristics and strong branching off. \
                To compare solve times, add --budget SECONDS.";
    (!setup.full).then(|| text.into())
}

pub fn verdict(arms: &[ArmSummary], setup: Option<&Setup>) -> Vec<String> {
    let (Some(setup), [alone, others @ ..]) = (setup, arms) else {
        return arms.iter().filter_map(on_its_own).collect();
    };
    let host = setup.host_title();
    let sentences = others.iter().flat_map(|arm| {
        let solves = alone.full.as_ref().zip(arm.full.as_ref());
        let solves = solves.map(|(alone, with)| on_solves(host, &arm.label, alone, with));
        let root = arm.versus_host.as_ref().map(|comparison| on_root(host, &arm.label, comparison));
        [solves, root.or_else(|| on_its_own(arm))]
    });
    sentences.flatten().collect()
}

fn on_its_own(arm: &ArmSummary) -> Option<String> {
    let (models, gap_closed, seconds) = (count(arm.models_with_gap, "model", "models"), arm.gap_closed?, arm.seconds?);
    Some(format!("On {models}, {} closes {gap_closed:.1} % of the gap, in {seconds:.2} s per run.", arm.label))
}

fn on_root(host: &str, arm: &Label, comparison: &Comparison) -> String {
    let Comparison { models, host_gap_closed, gap_closed, difference, mean_extra_seconds, .. } = comparison;
    format!(
        "With {arm}, {host}'s root bound closes {gap_closed:.1} % of the gap instead of {host_gap_closed:.1} %{}, \
         and a run takes {:.2} s {}.{}",
        interval(difference, *models, |lower, upper| format!("of the gain: {lower:+.1} to {upper:+.1} points")),
        mean_extra_seconds.abs(),
        if *mean_extra_seconds < 0.0 { "less" } else { "longer" },
        if *models > 1 { format!(" These are means over {models} models.") } else { String::new() },
    )
}

fn on_solves(host: &str, arm: &Label, alone: &Solves, with: &Solves) -> String {
    format!(
        "With {arm}, {host} solves {} of {} and takes {:.2} s on average. Alone it solves {} of {} and takes {:.2} s.",
        with.solved,
        count(with.runs, "run", "runs"),
        with.seconds,
        alone.solved,
        alone.runs,
        alone.seconds,
    )
}

/// The interval in parentheses, or nothing if there are too few `models` for one. `show` words its two ends.
pub fn interval(estimate: &Estimate, models: usize, show: fn(f64, f64) -> String) -> String {
    let words = |[lower, upper]: [f64; 2]| format!(" (95 % confidence interval {})", show(lower, upper));
    estimate.interval_to_show(models).map(words).unwrap_or_default()
}
