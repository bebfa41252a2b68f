//! What splitcut needs of a host: a copy of its root LP, the state of its search, ways to help that, and its log.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::{Observer, Root};
use crate::lp::{Basis, BasisStatus, ExtraRow};
use crate::model::{Bounds, Col, Column, InvalidEntry, Names, PerCol, Problem};
use crate::policy::{HostLp, Search};

/// A copy of a host's optimal root LP.
#[derive(Clone, Debug)]
pub struct RootLp {
    /// Its problem has the global bounds, minimises, and has the host's objective value.
    pub root: Root,
    pub objective: f64,
    /// False if the model has constraints that rows cannot express, so that an integer point may be far from a solution.
    pub is_whole_model: bool,
    /// Those of the problem's columns and rows, as far as possible the user's. Empty unless the session wants them.
    pub column_names: Vec<String>,
    pub row_names: Vec<String>,
}

impl RootLp {
    pub fn names(&self) -> Names<'_> {
        Names { columns: &self.column_names, rows: &self.row_names }
    }

    pub fn nonzeros(&self) -> usize {
        self.root.problem.matrix().nonzeros() + self.root.host_rows.iter().map(|row| row.entries.len()).sum::<usize>()
    }

    /// What the policy knows of it. Without a basis, all of the host's cuts count as binding.
    pub fn summary(&self) -> HostLp {
        let Root { problem, host_rows, basis, first_bound, .. } = &self.root;
        let model_nonzeros = problem.matrix().nonzeros();
        let binding =
            basis.as_ref().map(|basis| model_nonzeros + basis.binding_nonzeros(problem.sides().len(), host_rows));
        let rise = first_bound.map_or(0.0, |first| self.objective - first);
        HostLp { bound: self.objective, rise, nonzeros: binding.unwrap_or_else(|| self.nonzeros()), model_nonzeros }
    }

    /// With the host's present bounds on the columns, as far as they are tighter.
    pub fn within(&self, bounds: &PerCol<Bounds>) -> Self {
        let tighter = |col, column: Column| column.bounds.intersection(bounds[col]);
        let problem = Arc::new(self.root.problem.with_bounds(tighter, |_, sides| sides));
        Self { root: Root { problem, ..self.root.clone() }, ..self.clone() }
    }

    /// With these of the host's cuts among the rows that cuts are derived from.
    pub fn with_rows(&self, rows: &[ExtraRow]) -> Result<Self, InvalidEntry> {
        let (mut problem, mut row_names) = (Problem::clone(&self.root.problem), self.row_names.clone());
        for row in rows {
            problem.add_row(row.sides, row.entries.to_vec())?;
        }
        if !row_names.is_empty() {
            row_names.resize(problem.sides().len(), String::new());
        }
        let root = Root { problem: Arc::new(problem), ..self.root.clone() };
        Self { root, row_names, ..self.clone() }.followed_by(self.clone())
    }

    /// A `later` copy of the same root, with this one's rows first, since the proofs of the cuts so far name those by their
    /// place. A row that the host has dropped since still holds, and is slack in its basis.
    pub fn followed_by(&self, later: Self) -> Result<Self, InvalidEntry> {
        let (old, new) = (&self.root.problem, &later.root.problem);
        let mut problem = Problem::new(new.sense(), new.constant())?;
        new.columns().iter().try_for_each(|&column| problem.add_column(column).map(drop))?;
        let key = |sides: Bounds, entries: &[(Col, f64)]| {
            (
                [sides.lower, sides.upper].map(f64::to_bits),
                Vec::from_iter(entries.iter().map(|&(col, a)| (col, a.to_bits()))),
            )
        };
        let mut places = FxHashMap::<_, Vec<usize>>::default();
        for (row, entries) in old.matrix().iter() {
            places.entry(key(old.sides()[row], entries)).or_default().push(row.index());
            problem.add_row(old.sides()[row], entries.to_vec())?;
        }
        let (mut statuses, mut row_names) = (vec![BasisStatus::Basic; old.sides().len()], self.row_names.clone());
        let status_of = |at: usize| later.root.basis.as_ref().map_or(BasisStatus::Basic, |basis| basis.rows[at]);
        for (row, entries) in new.matrix().iter() {
            let status = status_of(row.index());
            if let Some(place) = places.get_mut(&key(new.sides()[row], entries)).and_then(Vec::pop) {
                statuses[place] = status;
            } else {
                problem.add_row(new.sides()[row], entries.to_vec())?;
                statuses.push(status);
                row_names.extend(later.row_names.get(row.index()).cloned());
            }
        }
        let mut host_rows = Vec::new();
        for (at, row) in (new.sides().len()..).zip(&later.root.host_rows) {
            if let Some(place) = places.get_mut(&key(row.sides, &row.entries)).and_then(Vec::pop) {
                statuses[place] = status_of(at);
            } else {
                host_rows.push(row.clone());
                statuses.push(status_of(at));
            }
        }
        let basis = later.root.basis.as_ref().map(|basis| Basis { columns: basis.columns.clone(), rows: statuses });
        let mut unique = UniqueNames::default();
        row_names.iter().for_each(|name| unique.push(name));
        Ok(Self {
            root: Root { problem: Arc::new(problem), host_rows, basis, ..later.root },
            row_names: unique.names,
            ..later
        })
    }
}

/// A host's names, made distinct: the second `a` is `a#2`.
#[derive(Default)]
pub struct UniqueNames {
    pub names: Vec<String>,
    counts: FxHashMap<String, usize>,
}

impl UniqueNames {
    pub fn push(&mut self, name: &str) {
        let count = self.counts.entry(name.into()).and_modify(|count| *count += 1).or_insert(1);
        match *count {
            1 => self.names.push(name.into()),
            count => self.push(&format!("{name}#{count}")),
        }
    }
}

/// The state of a host's solve. Counts are over all restarts.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub search: Search,
    /// Simplex iterations of every kind, strong branching included.
    pub iterations: i64,
    /// The LPs solved, of every kind.
    pub lps: i64,
    /// The rounds of cuts at the current node, if that is a root and the host counts them.
    pub root_rounds: i64,
    /// Its threads, and the workers that search its tree side by side now. All of those wait while splitcut works.
    pub threads: usize,
    pub workers: usize,
    /// What the host's time limit leaves.
    pub seconds_left: f64,
    /// Whether the host may process one node only.
    pub is_root_only: bool,
    /// Whether it is sure to restart at the end of this root. Cuts are better sought in the smaller model.
    pub is_restart_due: bool,
    /// It has no use for a solution beyond this value, which is infinite if the user allows no fixing by that.
    pub cutoff: f64,
    /// Whether the user lets heuristics run.
    pub allows_heuristics: bool,
    /// Whether it can end its solve with a bound of ours.
    pub takes_bound: bool,
    /// The least dual bound which shows that no solution beats the primal bound, by the host's own tolerance.
    pub closing_bound: f64,
    /// It takes objective values this close for the same.
    pub precision: f64,
    /// Whether the primal bound is a solution's, and not the user's cutoff.
    pub has_solution: bool,
    /// Each may shift and scale its LP's objective.
    pub restarts: i64,
}

/// A host that is solving. It is asked on its solving thread only. Columns are those of the latest copy of its root LP.
pub trait Host: Observer {
    /// The seconds since its solve began.
    fn seconds(&self) -> f64;

    /// A value of its LP's objective, with the sense, the scale and the constant of the user's model. The LP has no constant,
    /// since a large one would round small gaps away.
    fn in_user_terms(&self, objective: f64) -> f64;

    /// The inverse of that.
    fn in_lp_terms(&self, value: f64) -> f64;

    fn state(&self) -> State;

    /// Whether somebody has interrupted its solve. A limit does not count.
    fn was_interrupted(&self) -> bool;

    /// The bytes that its own limit on memory leaves.
    fn memory_left(&self) -> f64 {
        f64::INFINITY
    }

    /// The columns' global bounds.
    fn bounds(&self) -> PerCol<Bounds>;

    /// Makes the global bounds of integer columns these, which lie within the present ones.
    fn tighten(&mut self, bounds: &[(Col, Bounds)]);

    fn best_solution(&self) -> Option<Vec<f64>>;

    /// Lets it check a solution. True if that is its best one now.
    fn try_solution(&mut self, x: &[f64]) -> bool;

    /// Asks it to give up its tree and begin again, once it has the cuts that are being handed over. False if it will not.
    fn restart(&mut self) -> bool {
        false
    }

    /// Writes a line to its log, if that is on.
    fn log(&mut self, line: &str);
}
