//! What the `.solu` file and the runs claim about a model's optimum, and where they contradict each other.

use serde::Serialize;

use splitcut::Sense;

use super::run::Run;
use super::study::Case;
use crate::ab::solu::Known;
use crate::console::number;

/// Where the value that stands for the optimum comes from.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// Given as optimal.
    Given,
    /// Given as the best solution known.
    BestKnown,
    /// Found here, and proved optimal by the host.
    Solved,
    /// The best solution found here.
    BestFound,
}

impl Source {
    /// Whether the value is the optimum, and not just a solution's.
    pub fn is_proved(self) -> bool {
        matches!(self, Self::Given | Self::Solved)
    }
}

/// Published optima are rounded, so values closer than this are equal.
pub fn tolerance(value: f64) -> f64 {
    1e-6 * value.abs().max(1.0)
}

pub struct Evidence<'a> {
    known: Option<Known>,
    /// Each run, with the words that name it.
    runs: Vec<(String, &'a Run)>,
    /// See [`Sense::sign`]. It is unknown for a model that only the host can read.
    sign: Option<f64>,
}

impl<'a> Evidence<'a> {
    pub fn of(case: &'a Case) -> Self {
        let of_arms = case.runs.iter().flat_map(|(arm, runs)| runs.iter().map(move |run| (arm, run)));
        let of_arms = of_arms.map(|(arm, run)| (format!("{arm} (seed {})", run.seed), run));
        let runs = of_arms.chain(case.reference.iter().map(|run| ("the extra solve".into(), run))).collect();
        Self { known: case.known, runs, sign: case.relaxation.sense.map(Sense::sign) }
    }

    /// Whether `value` is worse than `other` as a solution, which is to say beyond it as a bound.
    fn exceeds(&self, value: f64, other: f64) -> bool {
        self.sign.is_some_and(|sign| sign * (value - other) > tolerance(other))
    }

    fn best_found(&self) -> Option<(f64, &str)> {
        let sign = self.sign?;
        let found = self.runs.iter().filter_map(|(name, run)| Some((run.objective?, name.as_str())));
        found.min_by(|one, other| (sign * one.0).total_cmp(&(sign * other.0)))
    }

    pub fn optimum(&self) -> Option<(f64, Source)> {
        let found = self.best_found().map(|found| found.0);
        // A host also says `optimal` when it has reached its gap limit.
        let has_no_gap =
            |run: &Run, value: f64| run.dual_bound.is_some_and(|bound| (value - bound).abs() <= tolerance(value));
        let mut optimal = self.runs.iter().map(|(_, run)| run).filter(|run| run.status == "optimal");
        let proved = optimal.find_map(|run| run.objective.filter(|&value| has_no_gap(run, value)));
        match self.known {
            Some(Known::Infeasible) => None,
            Some(Known::Optimum(value)) => Some((value, Source::Given)),
            Some(Known::Best(value)) if !found.is_some_and(|found| self.exceeds(value, found)) => {
                Some((value, Source::BestKnown))
            }
            _ if self.runs.iter().any(|(_, run)| run.status == "unbounded") => None,
            _ => Some((found.or(proved)?, if proved.is_some() { Source::Solved } else { Source::BestFound })),
        }
    }

    /// Arms disagree on the optimum when one's bound passes another's solution. Comparing their solutions instead
    /// would blame a host for its own gap tolerance.
    pub fn contradictions(&self) -> Vec<String> {
        let optimum = self.optimum().map(|(value, source)| {
            let finder = self.best_found().map_or("the host", |found| found.1);
            let words = match source {
                Source::Given => format!("the known optimum {}", number(value)),
                Source::BestKnown => format!("the best known solution {}", number(value)),
                Source::Solved | Source::BestFound => format!("the solution {} that {finder} found", number(value)),
            };
            (value, words)
        });
        let judge = |(name, run): &(String, &Run)| {
            let Some((optimum, words)) = &optimum else {
                let value = run.objective.filter(|_| self.known == Some(Known::Infeasible))?;
                return Some(format!(
                    "{name} found the solution {}, but the model is listed as infeasible",
                    number(value)
                ));
            };
            let mut bounds = [run.root_bound, run.dual_bound].into_iter().flatten();
            let differs = |value: &f64| (value - optimum).abs() > tolerance(*optimum);
            if run.status == "infeasible" {
                Some(format!("{name} calls the model infeasible, against {words}"))
            } else if let Some(bound) = bounds.find(|&bound| self.exceeds(bound, *optimum)) {
                Some(format!("the bound {} of {name} is beyond {words}", number(bound)))
            } else if self.sign.is_none() && run.status == "optimal" {
                run.objective.filter(differs).map(|value| format!("{name} ends at {}, not {words}", number(value)))
            } else {
                let better = run.objective.filter(|&value| self.exceeds(*optimum, value));
                better.map(|value| format!("{name} found the solution {}, better than {words}", number(value)))
            }
        };
        self.runs.iter().filter_map(judge).collect()
    }
}
