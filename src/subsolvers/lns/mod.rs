//! A large neighbourhood search (LNS). All integer columns outside a [neighbourhood] keep the incumbent's values, and HiGHS
//! searches what is left.
//!
//! There are two kinds of neighbourhood. The *core* has the columns on which the incumbent and our LP disagree. A *window* has
//! columns that share rows, and helps where the core is too large to search.

mod neighbourhood;

use std::sync::Arc;

use crate::closure::Error;
use crate::cut::Polyhedron;
use crate::engine::{Link, Master, as_row, solution_near};
use crate::lp::{BasisStatus, ExtraRow, Optimum, Program, search_sub_mip};
use crate::model::{Bounds, PerCol};
use crate::session::{LpSnapshot, Shared, Subsolver, Update, share_of};
use crate::work::Meter;
use neighbourhood::Centre;

/// A search may begin if it is likely to take no more than this times what was set aside.
const LEEWAY: f64 = 1.25;

/// A solution must gain this share of the cutoff. Otherwise the best one comes back, better by its rounding errors.
const LEAST_GAIN: f64 = 1e-6;

/// The first search of each kind. A core grows and shrinks quickly, since it is much the same each time.
const CORE: Series = Series { size: 2.0, step: 1.5, nodes: 200.0, work: 0.2, since_solution: 0.0 };
const WINDOW: Series = Series { size: 25.0, step: 1.15, nodes: 100.0, work: 0.2, since_solution: 0.0 };

/// The searches of one kind.
#[derive(Clone, Copy, Debug)]
struct Series {
    size: f64,
    /// The size grows by this factor after a search that was complete, and shrinks by it after one in vain.
    step: f64,
    nodes: f64,
    /// What the next search is likely to take.
    work: f64,
    /// The work since the last that found a solution.
    since_solution: f64,
}

/// A first search removes about this share of what the incumbent lacks.
const FIRST_SUCCESS: f64 = 0.5;

pub struct Lns {
    core: Series,
    window: Series,
    /// The run in which nothing is left to search.
    exhausted_run: Option<usize>,
    /// The latest snapshot of our LP, with its optimum.
    lp: Option<(Arc<LpSnapshot>, Optimum)>,
    /// Each search has another seed, also among the searches of several threads.
    seed: u64,
}

impl Subsolver for Lns {
    fn name(&self) -> &'static str {
        "neighbourhood search"
    }

    fn next_work(&self, shared: &Shared) -> Option<f64> {
        let may_search = shared.host.allows_heuristics && shared.root.is_whole_model && shared.our_lp.is_some();
        let series = if self.is_window_next(shared) { self.window } else { self.core };
        (may_search && self.exhausted_run != Some(shared.run)).then_some(series.work)
    }

    fn first_gain(&self, shared: &Shared) -> f64 {
        let (bound, target) = (shared.best_bound(), shared.known_target());
        FIRST_SUCCESS * share_of(target - shared.guessed_target(bound), target - bound)
    }

    fn step(&mut self, shared: &Shared, link: &Link, meter: &mut Meter) -> Result<Update, Error> {
        let Some(lp) = &shared.our_lp else { return Ok(Update::default()) };
        let found = self.search(lp, shared, link, meter);
        if found.is_none() && link.stopped().is_none() {
            self.exhausted_run = Some(shared.run);
        }
        let solution = found.flatten().and_then(|x| solution_near(&lp.scaled.p, &x, None, meter));
        Ok(Update { solution, ..Update::default() })
    }
}

impl Lns {
    /// The search of this number among those that run side by side.
    pub fn new(number: usize) -> Self {
        Self { core: CORE, window: WINDOW, exhausted_run: None, lp: None, seed: (number as u64) << 32 }
    }

    /// The kinds take turns, so that each has the same work since its last solution. A window needs an incumbent.
    fn is_window_next(&self, shared: &Shared) -> bool {
        let due = |series: Series| series.since_solution + series.work;
        shared.incumbent.is_some() && due(self.window) < due(self.core)
    }

    /// The point that HiGHS has found, if any. `None` if it could not search.
    fn search(
        &mut self,
        lp: &Arc<LpSnapshot>,
        shared: &Shared,
        link: &Link,
        meter: &mut Meter,
    ) -> Option<Option<Vec<f64>>> {
        let (LpSnapshot { scaled, vertex }, is_window) = (&**lp, self.is_window_next(shared));
        if !self.lp.as_ref().is_some_and(|(solved, _)| Arc::ptr_eq(solved, lp)) {
            self.lp = Some((Arc::clone(lp), Master::at(&scaled.p, vertex, meter).ok()?.solve(meter).ok()?.ok()?));
        }
        let (optimum, best) = (&self.lp.as_ref()?.1, shared.incumbent.as_ref().map(|incumbent| &incumbent.x));
        let cutoff = shared.cutoff().min(shared.host.cutoff);
        let cutoff = if cutoff.is_finite() { cutoff - LEAST_GAIN * cutoff.abs().max(1.0) } else { cutoff };
        self.seed += 1;
        let centre =
            Centre { p: &scaled.p, optimum, best: &best.map_or_else(|| optimum.x.clone(), |x| scaled.point(x)) };
        let random = &mut fastrand::Rng::with_seed(shared.options.seed.wrapping_add(self.seed));
        let series = if is_window { &mut self.window } else { &mut self.core };
        let free = if is_window { centre.window(series.size, random) } else { centre.core(series.size, random) };
        let (bounds, is_whole) = centre.bounds(&free);
        log::debug!("a {} of {} integer columns", if is_window { "window" } else { "core" }, free.len());

        // A window is far from the LP's optimum, where the cuts would only slow the search.
        let further = vertex.host_rows.iter().cloned().chain(vertex.cuts.iter().map(|entry| as_row(&entry.cut)));
        let statuses = &optimum.basis.rows[scaled.p.rows().lines()..];
        let cuts = further.zip(statuses).filter(|row| !is_window && *row.1 != BasisStatus::Basic).map(|row| row.0);
        let program = program(&scaled.p, &bounds, cuts);

        let (cutoff, before) = (scaled.in_lp_terms(cutoff), meter.spent());
        let seconds_left = || shared.step_seconds - link.seconds();
        let mut found = search_sub_mip(&program, cutoff, 0, seconds_left(), meter).ok()?;
        if !found.is_complete {
            let set_aside = std::mem::replace(&mut series.work, found.usual_work());
            // The work is known only afterwards, so the user's limit needs a wide margin.
            if 4.0 * series.work > meter.left() {
                return None;
            } else if series.work > LEEWAY * set_aside {
                return Some(None);
            }
            found = search_sub_mip(&program, cutoff, series.nodes as i32, seconds_left(), meter).ok()?;
            series.work = series.work.max(meter.spent() - before);
        }
        series.since_solution = if found.x.is_some() { 0.0 } else { series.since_solution + meter.spent() };
        if found.is_complete {
            (series.size, self.exhausted_run) = (series.size * series.step, is_whole.then_some(shared.run));
        } else if found.x.is_none() && is_window {
            series.size /= series.step;
        } else if found.x.is_none() {
            // Less than the disputed columns would be no core, so it gets more nodes too.
            (series.size, series.nodes) = (series.size.max(CORE.size) / series.step, series.nodes * series.step);
        }
        Some(found.x)
    }
}

fn program(p: &Polyhedron, bounds: &PerCol<Bounds>, cuts: impl Iterator<Item = ExtraRow>) -> Program {
    let (problem, mut program) = (p.problem(), Program::default());
    for (column, &bounds) in problem.columns().iter().zip(bounds) {
        let add = if column.integer { Program::add_integer } else { Program::add_column };
        add(&mut program, problem.sense().sign() * column.cost, bounds);
    }
    let cuts: Vec<_> = cuts.collect();
    let rows = problem.matrix().iter().map(|(row, entries)| (problem.sides()[row], entries));
    for (sides, entries) in rows.chain(cuts.iter().map(|row| (row.sides, &row.entries[..]))) {
        program.rows.push(sides, entries.iter().map(|&(col, a)| (col.index(), a)));
    }
    program
}
