//! The separation algorithm of Balas and Saxena, section 3.
//!
//! Walk the grid of θ. At each grid point search MILP(θ) over the subspace, and derive the disjunction of every
//! improving solution again through the cut-generating LP. When the whole grid yields nothing, bisect it; after a
//! while without a cut, add ζ.
//!
//! For diversity π is held at zero on a new subset at each grid point. A point first gets narrow searches, in which
//! only a few neighbouring columns are free: they are quick, and give sparse disjunctions. Then the grid is walked with
//! all columns but one of each disjunction found.

mod cglp;
mod grid;
mod milp;
mod system;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use grid::Grid;
use milp::{Shape, Split};
use system::System;

use super::builder::{CutBuilder, Separation};
use super::lift_and_project::LiftAndProject;
use super::subspace::Block;
use super::{Round, Separator};
use crate::cut::{MIN_VIOLATION, fractionality};
use crate::lp::{LpError, MilpLimits, solve_milp};
use crate::model::Col;
use crate::options::{FinderKind, Options};

/// The work of a search of MILP(θ): a narrow one, and a full one before any bisection.
const NARROW_WORK: f64 = 0.02;
const FULL_WORK: f64 = 0.1;

/// While the heuristic has starts left to try, branching gets this share of its work.
const BRANCHING_SHARE: f64 = 0.2;

/// A search that has a violated cut ends after this share of its work.
const SHARE_ONCE_FOUND: f64 = 0.3;

/// A narrow search sees this many non-zeros, and frees 2^k columns for some k below the second number.
const NARROW_NONZEROS: usize = 500;
const NARROW_DOUBLINGS: u32 = 5;

/// The largest |π_j| of a full search is this at first, and grows by this factor with each bisection.
const RANGE_GROWTH: f64 = 3.0;

/// The searches in a row without a cut that count as "a while".
const SEARCHES_BEFORE_LIFTING: usize = 4;

/// A larger subspace is cut down to a neighbourhood of this size: no MILP over all of it would get past its root.
const MAX_NONZEROS: usize = 2500;

/// The least and the most narrow searches for one point.
const NARROW_SEARCHES: [usize; 2] = [2, 24];

/// Rows with large coefficients call for a large π, and a θ below the finest grid's. So with that grid a point gets this
/// many narrow searches, which draw both at random.
const OFF_GRID_SEARCHES: usize = 200;

#[derive(Debug)]
pub struct Pmilp {
    grid: Grid,
    sigma: f64,
    /// Its heuristic, unless the finder `membership` does that already.
    starts: Option<LiftAndProject>,
    /// The work that the heuristic has had beyond its share.
    lead: f64,
    failures: usize,
    /// How many narrow searches a point gets; more while they find cuts.
    narrow_searches: usize,
    point_number: u64,
    narrow_left: usize,
    left_out: FxHashSet<Col>,
}

/// One search of MILP(θ).
#[derive(Clone, Copy)]
struct Attempt {
    theta: f64,
    /// The largest |π_j|. Small coefficients are found soonest, and are nearly always enough.
    range: f64,
    is_narrow: bool,
    seed: u64,
}

impl Pmilp {
    pub fn new(options: &Options) -> Self {
        let (grid, narrow_searches, left_out) = (Grid::new(&options.grid), NARROW_SEARCHES[0], FxHashSet::default());
        let starts = (!options.finders.contains(&FinderKind::Membership)).then(LiftAndProject::local_search);
        Self {
            grid,
            sigma: options.sigma,
            starts,
            lead: 0.0,
            failures: 0,
            narrow_searches,
            point_number: 0,
            narrow_left: 0,
            left_out,
        }
    }

    /// The next searches to run side by side. None once the grid is walked and `may_bisect` is false or of no use.
    fn plan(&mut self, may_bisect: bool, tasks: usize, random: &mut fastrand::Rng) -> Vec<Attempt> {
        if self.narrow_left == 0 && self.grid.is_walked() && may_bisect && self.grid.bisect() && self.grid.is_finest() {
            self.narrow_left = OFF_GRID_SEARCHES;
        }
        let is_narrow = self.narrow_left > 0;
        self.narrow_left = self.narrow_left.saturating_sub(tasks);
        let attempt = |_| {
            let (theta, range) = match (is_narrow, self.grid.is_finest()) {
                (true, false) => (self.grid.sample(random), 1.0),
                (true, true) => (0.5 * random.f64().max(0.1).powi(3), RANGE_GROWTH.powi(random.i32(0..5))),
                (false, _) => (self.grid.take()?, RANGE_GROWTH.powi(1 + self.grid.bisections() as i32)),
            };
            Some(Attempt { theta, range, is_narrow, seed: random.u64(..) })
        };
        (0..tasks).filter_map(attempt).collect()
    }

    /// Returns the cuts, and a column of the last disjunction that gave one.
    fn run(&self, round: &Round, attempt: Attempt) -> (Separation, Option<Col>) {
        let work = if attempt.is_narrow { NARROW_WORK } else { FULL_WORK * f64::from(1 + self.grid.bisections()) };
        let (mut builder, mut random) = (CutBuilder::new(round, work), fastrand::Rng::with_seed(attempt.seed));
        let fractional = || round.point.fractional(round.p);
        let Some(centre) = random.choice(0..fractional().count()).and_then(|at| fractional().nth(at)) else {
            return (builder.finish(false), None);
        };
        let max_nonzeros = if attempt.is_narrow { NARROW_NONZEROS } else { MAX_NONZEROS };
        let system = System::new(round, Block::around(round, [centre], max_nonzeros, &mut builder.meter));
        let result = search_at(&system, &self.shape(round, &system, attempt, &mut random), attempt.seed, &mut builder);
        let splits = builder.tolerate(result).unwrap_or_default();
        (builder.finish(false), splits.last().and_then(|pi| leading_column(&system, pi)))
    }

    fn shape(&self, round: &Round, system: &System, attempt: Attempt, random: &mut fastrand::Rng) -> Shape {
        let limits = round.rules.limits;
        let range = attempt.range.min(limits.coefficient.unwrap_or(f64::INFINITY));
        let few = attempt
            .is_narrow
            .then(|| system.block.neighbouring_integers(round, 1 << random.u32(..NARROW_DOUBLINGS), random));
        let is_free = |at: usize| {
            few.as_ref().map_or_else(|| !self.left_out.contains(&system.block.columns[at]), |few| few.contains(&at))
        };
        Shape {
            theta: attempt.theta,
            sigma: self.sigma,
            largest: system.integers.iter().map(|&(at, _)| if is_free(at) { range } else { 0.0 }).collect(),
            support: limits.support,
            lifted: !attempt.is_narrow && self.failures >= SEARCHES_BEFORE_LIFTING,
        }
    }
}

impl Separator for Pmilp {
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation {
        let is_new_point = std::mem::replace(&mut self.point_number, round.point_number) != round.point_number;
        if is_new_point {
            self.grid.reopen();
            self.left_out.clear();
            self.narrow_left = if self.grid.is_finest() { OFF_GRID_SEARCHES } else { self.narrow_searches };
        }
        let (mut separation, mut random) = (Separation::default(), fastrand::Rng::with_seed(round.seed));
        if let Some(starts) = &mut self.starts {
            separation = starts.separate(round, allowance);
            self.lead += BRANCHING_SHARE * separation.work;
            if self.lead <= 0.0 && (separation.unfinished || !separation.cuts.is_empty()) {
                return Separation { unfinished: true, ..separation };
            }
        }
        let (by_starts, has_more_starts) = (separation.work, separation.unfinished);
        loop {
            let attempts = self.plan(separation.cuts.is_empty(), round.tasks(allowance - separation.work), &mut random);
            let searches = attempts.par_iter().with_max_len(1).map(|&each| self.run(round, each));
            let (tasks, columns): (Vec<_>, Vec<_>) = searches.unzip();
            for ((attempt, found), column) in attempts.iter().zip(&tasks).zip(columns) {
                if attempt.is_narrow {
                    let searches =
                        if found.cuts.is_empty() { self.narrow_searches - 1 } else { self.narrow_searches + 6 };
                    self.narrow_searches = searches.clamp(NARROW_SEARCHES[0], NARROW_SEARCHES[1]);
                } else {
                    self.failures = if found.cuts.is_empty() { self.failures + 1 } else { 0 };
                    self.left_out.extend(column);
                }
            }
            separation.absorb(Separation::merged(tasks));
            if attempts.is_empty() || separation.work >= allowance || round.stop.is_raised() {
                break;
            }
        }
        self.lead = (self.lead - (separation.work - by_starts)).max(-FULL_WORK);
        separation.unfinished = has_more_starts || self.narrow_left > 0 || !self.grid.is_finished();
        separation
    }

    fn forget_structure(&mut self) {
        self.starts.iter_mut().for_each(Separator::forget_structure);
    }

    fn exhausted_grid(&self) -> Option<f64> {
        self.grid.is_finished().then(|| self.grid.spacing())
    }
}

/// Searches one MILP(θ), and returns the π that gave cuts.
fn search_at(system: &System, shape: &Shape, seed: u64, builder: &mut CutBuilder) -> Result<Vec<Vec<f64>>, LpError> {
    let work = builder.meter.left();
    let limits = MilpLimits { cutoff: -MIN_VIOLATION, work, work_once_found: work * SHARE_ONCE_FOUND, seed };
    let (mut seen, mut splits) = (FxHashSet::default(), Vec::new());
    for values in solve_milp(&milp::program(system, shape), limits, &mut builder.meter)? {
        let Split { u, v, pi, .. } = Split::read(system, &values);
        let is_new = seen.insert(pi.iter().map(|&p| p as i64).collect::<Vec<_>>());
        let value = system.integers.iter().zip(&pi).map(|(&(_, x), p)| p * x).sum();
        if !is_new || fractionality(value) <= MIN_VIOLATION || builder.is_full() {
            continue;
        }
        let normalised = cglp::best_proposal(system, &pi, &mut builder.meter);
        let normalised = builder.tolerate(normalised).flatten();
        // Under (3.1) the cut is stronger as a rule, but it may be violated by too little to count.
        if normalised
            .into_iter()
            .chain([system.proposal(u, v, 1.0, &pi)])
            .any(|proposal| builder.add_if_violated(&proposal).is_some())
        {
            splits.push(pi);
        }
    }
    Ok(splits)
}

/// The column that adds most to the fractional part of πx̂.
fn leading_column(system: &System, pi: &[f64]) -> Option<Col> {
    let weight = |j: usize| pi[j].abs() * fractionality(system.integers[j].1);
    (0..pi.len()).max_by(|&a, &b| weight(a).total_cmp(&weight(b))).map(|j| system.block.columns[system.integers[j].0])
}
