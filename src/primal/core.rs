//! A search of the master LP's core, with the cuts in place (after Balas and Zemel's core of a knapsack, and RINS).
//!
//! The core has the integer columns on which the LP and the best solution disagree, and further ones by least reduced
//! cost. All others are fixed, and HiGHS searches what is left.

use crate::cut::{Var, fractionality};
use crate::engine::{Engine, Master, Solution, as_row, solution_near};
use crate::lp::{BasisStatus, Optimum, Program, search_sub_mip};
use crate::model::{Bounds, Col, PerCol};
use crate::work::Meter;

/// The core grows by this factor after a search that was complete. After one in vain it shrinks by it, and gets as many more nodes.
const STEP: f64 = 1.5;

/// The first core's size, the nodes of its search and the work that is set aside for it.
const FIRST: (f64, f64, f64) = (2.0, 200.0, 0.2);

/// A search may begin if it is likely to take no more than this times what was set aside.
const LEEWAY: f64 = 1.25;

/// What one search leaves to the next, also over a restart.
#[derive(Clone, Debug)]
pub struct CoreSearch {
    /// The columns of the core over those on which the LP and the solution disagree.
    size: f64,
    nodes: f64,
    /// What the next search is likely to take.
    work: f64,
    /// Whether this root has nothing more to search.
    is_exhausted: bool,
    /// What the last one has taken off the host's primal bound.
    pub gain: Option<f64>,
    /// Whether presolve has left more than the work that was set aside for the last one could search.
    is_put_off: bool,
    /// They seed the next one.
    searches: u64,
}

impl Default for CoreSearch {
    fn default() -> Self {
        let (size, nodes, work) = FIRST;
        Self { size, nodes, work, is_exhausted: false, gain: None, is_put_off: false, searches: 0 }
    }
}

impl CoreSearch {
    pub fn next_work(&self) -> Option<f64> {
        (!self.is_exhausted).then_some(self.work)
    }

    /// For a new root.
    pub fn reopen(&mut self) {
        self.is_exhausted = false;
    }

    /// Notes what the last search has taken off the host's primal bound.
    pub fn book(&mut self, gain: f64) {
        self.gain = if self.is_put_off { self.gain } else { Some(gain) };
    }

    /// Looks for a solution below `cutoff`, near the `best` one. Both are in the model's terms.
    pub fn run(&mut self, engine: &Engine, best: Option<&[f64]>, cutoff: f64, meter: &mut Meter) -> Option<Solution> {
        (self.is_put_off, self.searches) = (false, self.searches + 1);
        let found = self.try_run(engine, best, cutoff, meter);
        self.is_exhausted |= found.is_none();
        solution_near(&engine.scaled.p, &found??, None, meter)
    }

    /// The point that HiGHS has found, if any. `None` if it could not search.
    fn try_run(
        &mut self,
        engine: &Engine,
        best: Option<&[f64]>,
        cutoff: f64,
        meter: &mut Meter,
    ) -> Option<Option<Vec<f64>>> {
        let (scaled, vertex) = (&engine.scaled, engine.best()?);
        let optimum = Master::at(&scaled.p, vertex, meter).ok()?.solve(meter).ok()?.ok()?;
        let (bounds, is_whole) = self.bounds(engine, &optimum, best.map(|x| scaled.point(x)));

        let (problem, mut program) = (scaled.p.problem(), Program::default());
        for (column, &bounds) in problem.columns().iter().zip(&bounds) {
            let add = if column.integer { Program::add_integer } else { Program::add_column };
            add(&mut program, problem.sense().sign() * column.cost, bounds);
        }
        let further = vertex.host_rows.iter().cloned().chain(vertex.cuts.iter().map(|entry| as_row(&entry.cut)));
        let statuses = &optimum.basis.rows[problem.sides().len()..];
        let binding: Vec<_> = further.zip(statuses).filter(|row| *row.1 != BasisStatus::Basic).collect();
        let rows = problem.matrix().iter().map(|(row, entries)| (problem.sides()[row], entries));
        for (sides, entries) in rows.chain(binding.iter().map(|(row, _)| (row.sides, &row.entries[..]))) {
            program.rows.push(sides, entries.iter().map(|&(col, a)| (col.index(), a)));
        }

        let (cutoff, before) = (scaled.in_lp_terms(cutoff), meter.spent());
        let mut found = search_sub_mip(&program, cutoff, 0, meter).ok()?;
        if !found.is_complete {
            let set_aside = std::mem::replace(&mut self.work, found.usual_work());
            // The work is known only afterwards, so the user's limit needs a wide margin.
            if 4.0 * self.work > meter.left() {
                return None;
            } else if self.work > LEEWAY * set_aside {
                self.is_put_off = true;
                return Some(None);
            }
            found = search_sub_mip(&program, cutoff, self.nodes as i32, meter).ok()?;
            self.work = self.work.max(meter.spent() - before);
        }
        if found.is_complete {
            (self.size, self.is_exhausted) = (self.size * STEP, is_whole);
        } else if found.x.is_none() {
            (self.size, self.nodes) = ((self.size / STEP).max(FIRST.0 / STEP), self.nodes * STEP);
        }
        Some(found.x)
    }

    /// Those of P, with the integer columns outside the core fixed, and whether there are none.
    fn bounds(&self, engine: &Engine, optimum: &Optimum, best: Option<PerCol<f64>>) -> (PerCol<Bounds>, bool) {
        let (p, x) = (&engine.scaled.p, &optimum.x);
        let mut bounds: PerCol<Bounds> = x.indices().map(|col| p.bounds(Var::Col(col))).collect();
        let value = |col: Col| {
            best.as_ref()
                .map_or(x[col], |best| best[col])
                .round()
                .clamp(bounds[col].lower, bounds[col].upper.max(bounds[col].lower))
        };
        let is_open = |&col: &Col| p.is_integer(Var::Col(col)) && !bounds[col].is_fixed();
        let mut random = fastrand::Rng::with_seed(engine.options().seed.wrapping_add(self.searches));
        let mut ranked: Vec<(f64, Col, f64)> = Vec::new();
        for col in x.indices().filter(is_open) {
            let (distance, noise) = ((x[col] - value(col)).abs().max(fractionality(x[col])), 1.0 + random.f64());
            let rank = if distance > 1e-6 { -distance } else { optimum.reduced_costs[col].abs() + 1e-9 };
            ranked.push((rank * noise, col, value(col)));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let disputed = ranked.partition_point(|each| each.0 < 0.0);
        let size = (self.size * disputed.max(1) as f64) as usize;
        log::debug!("a core of {size} of {} integer columns, {disputed} of them disputed", ranked.len());
        ranked.iter().skip(size).for_each(|&(_, col, value)| bounds[col] = Bounds::exactly(value));
        (bounds, size >= ranked.len())
    }
}
