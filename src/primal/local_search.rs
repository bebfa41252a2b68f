//! Better solutions near the best one. All integer columns outside a [neighbourhood](super::neighbourhood) are fixed, and HiGHS
//! searches what is left.
//!
//! The core finds what the master LP points at. Windows mend a plan piece by piece, where the core is too large to search.

use super::neighbourhood::Centre;
use crate::cut::Polyhedron;
use crate::engine::{Engine, Master, Solution, as_row, solution_near};
use crate::lp::{BasisStatus, ExtraRow, Program, search_sub_mip};
use crate::model::{Bounds, PerCol};
use crate::work::Meter;

/// A search may begin if it is likely to take no more than this times what was set aside.
const LEEWAY: f64 = 1.25;

/// A solution must gain this share of the cutoff. Otherwise the best one comes back, better by its rounding errors.
const LEAST_GAIN: f64 = 1e-6;

/// The first search of each kind. A core grows and shrinks quickly, since it is much the same each time.
const CORE: Series = Series { size: 2.0, step: 1.5, nodes: 200.0, work: 0.2, in_vain: 0.0 };
const WINDOW: Series = Series { size: 25.0, step: 1.15, nodes: 100.0, work: 0.2, in_vain: 0.0 };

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
    in_vain: f64,
}

/// What one search leaves to the next, also over a restart.
#[derive(Clone, Debug)]
pub struct LocalSearch {
    core: Series,
    window: Series,
    /// Whether this root has nothing more to search.
    is_exhausted: bool,
    /// What a search has lately taken off the host's primal bound.
    pub gain: Option<f64>,
    /// The work since the host last took a solution from it.
    pub in_vain: f64,
    /// Whether the last one did not begin, since presolve left more than the work that was set aside could search.
    is_put_off: bool,
    /// They seed the next one.
    searches: u64,
}

impl Default for LocalSearch {
    fn default() -> Self {
        Self {
            core: CORE,
            window: WINDOW,
            is_exhausted: false,
            gain: None,
            in_vain: 0.0,
            is_put_off: false,
            searches: 0,
        }
    }
}

impl LocalSearch {
    pub fn next_work(&self) -> Option<f64> {
        (!self.is_exhausted).then_some(if self.is_window_next() { self.window.work } else { self.core.work })
    }

    /// The kinds take turns, so that each has the same work in vain. A window needs a solution.
    fn is_window_next(&self) -> bool {
        self.window.in_vain + self.window.work < self.core.in_vain + self.core.work
    }

    /// For a new root.
    pub fn reopen(&mut self) {
        self.is_exhausted = false;
    }

    /// Notes what the last search has taken off the host's primal bound, and with how much work.
    pub fn book(&mut self, gain: f64, work: f64) {
        self.in_vain = if gain > 0.0 { 0.0 } else { self.in_vain + work };
        if !self.is_put_off {
            self.gain = Some(self.gain.filter(|old| old.is_finite()).map_or(gain, |old| (old + gain) / 2.0));
        }
    }

    /// Looks for a solution below `cutoff`, near the `best` one. Both are in the model's terms. Further searches go on from
    /// what it finds, while that brings the work nearer to `span`.
    pub fn run(
        &mut self,
        engine: &Engine,
        best: Option<&[f64]>,
        cutoff: f64,
        span: f64,
        meter: &mut Meter,
    ) -> Option<Solution> {
        let mut found = self.search(engine, best, cutoff, meter);
        while !meter.is_out() && self.next_work().is_some_and(|work| meter.spent() + work / 2.0 < span) {
            let (best, cutoff) =
                found.as_ref().map_or((best, cutoff), |it| (Some(&it.x.raw), it.objective.min(cutoff)));
            let (was_put_off, next) = (self.is_put_off, self.search(engine, best, cutoff, meter));
            self.is_put_off &= was_put_off;
            found = next.filter(|next| !next.needs_tolerance).or(found);
        }
        found
    }

    fn search(&mut self, engine: &Engine, best: Option<&[f64]>, cutoff: f64, meter: &mut Meter) -> Option<Solution> {
        (self.is_put_off, self.searches) = (false, self.searches + 1);
        let margin = if cutoff.is_finite() { LEAST_GAIN * cutoff.abs().max(1.0) } else { 0.0 };
        let found = self.try_search(engine, best, cutoff - margin, meter);
        self.is_exhausted |= found.is_none();
        solution_near(&engine.scaled.p, &found??, None, meter)
    }

    /// The point that HiGHS has found, if any. `None` if it could not search.
    fn try_search(
        &mut self,
        engine: &Engine,
        best: Option<&[f64]>,
        cutoff: f64,
        meter: &mut Meter,
    ) -> Option<Option<Vec<f64>>> {
        let (scaled, vertex, is_window) = (&engine.scaled, engine.best()?, self.is_window_next() && best.is_some());
        let optimum = Master::at(&scaled.p, vertex, meter).ok()?.solve(meter).ok()?.ok()?;
        let centre = Centre {
            p: &scaled.p,
            optimum: &optimum,
            best: &best.map_or_else(|| optimum.x.clone(), |x| scaled.point(x)),
        };
        let random = &mut fastrand::Rng::with_seed(engine.options().seed.wrapping_add(self.searches));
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
        let mut found = search_sub_mip(&program, cutoff, 0, meter).ok()?;
        if !found.is_complete {
            let set_aside = std::mem::replace(&mut series.work, found.usual_work());
            // The work is known only afterwards, so the user's limit needs a wide margin.
            if 4.0 * series.work > meter.left() {
                return None;
            } else if series.work > LEEWAY * set_aside {
                self.is_put_off = true;
                return Some(None);
            }
            found = search_sub_mip(&program, cutoff, series.nodes as i32, meter).ok()?;
            series.work = series.work.max(meter.spent() - before);
        }
        series.in_vain = if found.x.is_some() { 0.0 } else { series.in_vain + meter.spent() };
        if found.is_complete {
            (series.size, self.is_exhausted) = (series.size * series.step, is_whole);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::tests::{advance, engine};
    use crate::work::Stop;

    #[test]
    fn a_series_goes_on_from_its_own_solutions_and_the_best_one_does_not_come_back() {
        let (mut engine, stop) = (engine(), Stop::default());
        advance(&mut engine, 0.02);
        let run = |best: Option<&Solution>, span| {
            let (mut search, mut meter) = (LocalSearch::default(), Meter::new(f64::INFINITY, &stop));
            let cutoff = best.map_or(f64::INFINITY, |best| best.objective);
            (search.run(&engine, best.map(|best| &best.x.raw[..]), cutoff, span, &mut meter), search)
        };
        let [(first, single), (last, series)] = [0.0, f64::INFINITY].map(|span| run(None, span));
        assert!(single.searches == 1 && series.searches > 1 && series.is_exhausted);
        assert!(last.as_ref().unwrap().objective <= first.unwrap().objective);
        assert!(run(last.as_ref(), f64::INFINITY).0.is_none());
    }
}
