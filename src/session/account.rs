//! What splitcut has spent and decided in a solve, for the host's log and the JSON.

use std::fmt;

use indexmap::IndexMap;
use serde::Serialize;

use super::host::Host;
use super::limits::Usage;
use super::proved::Effect;
use crate::closure::{FinderRecord, Outcome, RoundRecord, StartRecord, Status};
use crate::options::Goal;

#[derive(Clone, Debug, Default)]
pub struct Account {
    /// Known once the host has offered a root.
    pub goal: Option<Goal>,
    /// The seconds that the host has waited.
    pub waited: f64,
    /// What counts against the user's limits.
    pub(super) used: Usage,
    /// The cuts handed over.
    pub cuts: usize,
    /// The solutions that have become the host's incumbent.
    pub solutions: usize,
    /// The dual bound of the goal `time` as the user is told it, the subsolver that has proved it, and what it has done.
    pub proved_bound: Option<f64>,
    pub(super) prover: &'static str,
    pub(super) effect: Option<Effect>,
    /// Whether the host's cuts may enter a derivation, which can raise the rank.
    pub(super) has_built_on_host_cuts: bool,
    pub finders: IndexMap<&'static str, FinderRecord>,
    pub trace: Vec<RoundRecord>,
    pub decisions: Vec<Decision>,
    /// Of the run that has used most of the option `start`.
    pub start: Option<StartRecord>,
    /// Whether a run has found that cuts are not safe in this host. Then no later root gets any either.
    pub(super) withholds: bool,
    pub(super) lacks_memory: bool,
    /// The bound before the first run and after the last, for the user.
    bounds: Option<(f64, f64)>,
    /// How the last run ended, or why there was none.
    remark: String,
}

/// Whether the host got a set of cuts under the goal `time`, and why.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Decision {
    /// When, by the host's clock.
    pub seconds: f64,
    /// When, by the host's count of nodes.
    pub nodes: i64,
    /// The cuts in the set.
    pub cuts: usize,
    /// Their non-zeros.
    pub nonzeros: usize,
    /// The percent that they close of the gap between the root LP and the best solution.
    pub gap_closed: f64,
    /// The factor by which they raise the root LP's non-zeros.
    pub growth: f64,
    /// The estimated time of the remaining search with them, over that without.
    pub time_ratio: f64,
    /// Whether the host got them.
    pub handed_over: bool,
    /// Whether the host begins its search again with them.
    pub restarted: bool,
}

impl Account {
    /// Notes why splitcut does not run on this root.
    pub fn decline(&mut self, reason: impl fmt::Display) {
        if self.bounds.is_none() {
            self.remark = reason.to_string();
        }
    }

    pub fn has_remark(&self) -> bool {
        !self.remark.is_empty()
    }

    pub fn summary(&self) -> Option<String> {
        self.has_remark().then(|| self.to_string())
    }

    pub fn has_helped(&self) -> bool {
        self.cuts + self.solutions > 0 || self.effect.is_some()
    }

    /// What to try after a solve that offered a root and got nothing. The summary gives the cause.
    pub fn hint(&self) -> Option<&'static str> {
        Some(match self.goal.filter(|_| !self.has_helped())? {
            _ if self.lacks_memory => "raise the memory limit, or use fewer threads",
            _ if self.withholds => "scale the model so that its values lie near 1, and write its data with all digits",
            Goal::Time => {
                "goal=bound hands over every cut; `splitcut ab MODEL --budget 600 --out DIR` shows whether that helps"
            }
            Goal::Bound => "raise work_limit or time_limit, or set base=lp, which also builds on the host's cuts",
        })
    }

    /// The last lines for the host's log.
    pub fn closing_lines(&self) -> String {
        let hint = self.hint().map(|hint| format!("\nsplitcut's hint: {hint}"));
        let base = match (self.bounds, self.has_built_on_host_cuts) {
            (None, _) => "",
            (_, true) => "splitcut's base: the model's rows and the host's cuts\n",
            (_, false) => "splitcut's base: the model's rows, for rank 1\n",
        };
        format!("{base}{self}{}", hint.unwrap_or_default())
    }

    /// Books a run that began at `started` on the host's clock, but not its time, work or cuts. Returns its bound.
    pub(super) fn book(&mut self, lp_bound: f64, outcome: &Outcome, started: f64, host: &impl Host) -> f64 {
        let bound = outcome.bound.map_or(lp_bound, |bound| bound.max(lp_bound));
        let before = self.bounds.map_or_else(|| host.in_user_terms(lp_bound), |bounds| bounds.0);
        self.bounds = Some((before, host.in_user_terms(bound)));
        self.start = self.start.into_iter().chain(outcome.start).max_by_key(|start| (start.binding, start.proved));
        self.withholds |= outcome.reason_to_withhold().is_some();
        self.remark = match (outcome.reason_to_withhold(), outcome.stall) {
            (Some(reason), _) => format!("cuts withheld: {reason}"),
            (None, Some(stall)) => stall.to_string(),
            (None, None) if outcome.status == Status::Interrupted && !host.was_interrupted() => {
                "stopped by one of the host's limits".into()
            }
            (None, None) => outcome.status.name().replace('_', " "),
        };
        for (&name, &record) in &outcome.finders {
            self.finders.entry(name).or_default().add(record);
        }
        let for_user = |&record: &RoundRecord| RoundRecord {
            seconds: started + record.seconds,
            bound: host.in_user_terms(record.bound),
            ..record
        };
        self.trace.extend(outcome.trace.iter().map(for_user));
        bound
    }

    /// Books the dual bound of the goal `time`, in the user's terms.
    pub(super) fn book_bound(&mut self, bound: f64, prover: &'static str) {
        (self.proved_bound, self.prover) = (Some(bound), prover);
        self.bounds.get_or_insert((bound, bound));
    }

    pub(super) fn decide(&mut self, decision: Decision, host: &mut impl Host) {
        host.log(&decision.to_string());
        self.decisions.push(decision);
    }

    /// What our bound has done for the solve, in words.
    fn gain_by_bound(&self) -> Option<String> {
        let reported = self.proved_bound?;
        let gain = match self.effect? {
            Effect::Closes { has_solution: true } => "proved optimality".into(),
            Effect::Closes { has_solution: false } => "proved that no solution beats the cutoff".into(),
            Effect::MeetsLimit => format!("proved the bound {reported:.6e}, which meets the limit,"),
            Effect::Raises => format!("raised the bound to {reported:.6e}"),
            Effect::Leads(own) => format!("proved the bound {reported:.6e}, where the host has {own:.6e},"),
        };
        Some(format!("{gain} with its {}", self.prover))
    }

    /// What else the host has got, in words.
    fn gifts(&self) -> Option<String> {
        let counts = [(self.solutions, "solution"), (self.cuts, "cut")];
        let in_words = |(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let gifts: Vec<_> = counts.into_iter().filter(|gift| gift.0 > 0).map(in_words).collect();
        (!gifts.is_empty()).then(|| format!("gave the host {}", gifts.join(", ")))
    }
}

/// The summary line for the host's log. It begins with what the solve has gained.
impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cuts, waited: seconds, remark, .. } = self;
        write!(f, "splitcut: ")?;
        let Some(goal) = self.goal else { return write!(f, "did not run: {remark}") };
        let name = if goal == Goal::Time { "goal time" } else { "goal bound" };
        let Some((before, after)) = self.bounds else { return write!(f, "did not run: {remark} ({name})") };
        if goal == Goal::Bound {
            write!(f, "{cuts} cuts in {seconds:.2} s, root bound {before:.6e} -> {after:.6e} ({name}, {remark})")?;
        } else {
            let mut gains = self.gain_by_bound().into_iter().chain(self.gifts());
            let first = gains.next();
            write!(f, "{} in {seconds:.2} s ({name}", first.as_deref().unwrap_or("gained nothing"))?;
            match first {
                _ if self.withholds => write!(f, ", {remark})"),
                _ if self.lacks_memory => write!(f, ", memory ran short)"),
                None => write!(f, ", no cuts were expected to shorten the solve)"),
                Some(_) => write!(f, ")"),
            }?;
            gains.try_for_each(|gain| write!(f, "; it also {gain}"))?;
        }
        self.start.map_or(Ok(()), |start| write!(f, "; start: {start}"))
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { cuts, nonzeros, gap_closed, growth, time_ratio, .. } = self;
        let verdict = if self.handed_over { "handed over" } else { "not worth their cost" };
        write!(f, "splitcut: {cuts} cuts {verdict}: {gap_closed:.0} % of the gap closed, ")?;
        write!(f, "{nonzeros} non-zeros added (x {growth:.2}), expected time x {time_ratio:.2}")?;
        if self.restarted { write!(f, "; restarting, since their bound passes the tree's") } else { Ok(()) }
    }
}
