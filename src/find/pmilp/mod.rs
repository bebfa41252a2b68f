//! The separation algorithm of Balas and Saxena, section 3.
//!
//! Walk the grid of θ. At each grid point search MILP(θ) over the subspace, and derive the disjunction of every
//! feasible solution again through the cut-generating LP. Leave out a column of each disjunction found, so that the
//! next grid point finds others. When the whole grid yields nothing, bisect it; after a while without a cut, add ζ.

mod cglp;
mod grid;
mod milp;
mod system;
#[cfg(test)]
mod tests;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use grid::Grid;
use milp::{Separator, Shape};
use system::System;

use super::forge::{Forge, Harvest};
use super::subspace::Block;
use super::{Finder, Round};
use crate::cut::{MIN_VIOLATION, fractionality};
use crate::lp::{LpError, MilpLimits, solve_milp};
use crate::options::Options;

/// Grid points that are searched side by side.
const LANES: usize = 2;

/// The searches in a row without a cut that count as "a while".
const SEARCHES_BEFORE_LIFTING: usize = 4;

#[derive(Debug)]
pub struct Pmilp {
    grid: Grid,
    sigma: f64,
    failures: usize,
    /// The current point's number and system, and the integer columns on which π is held at zero.
    open: Option<(u64, System, Vec<bool>)>,
}

impl Pmilp {
    pub fn new(options: &Options) -> Self {
        Self { grid: Grid::new(&options.grid), sigma: options.sigma, failures: 0, open: None }
    }

    /// Small coefficients are found soonest and are nearly always enough, so their range grows with the grid.
    fn shape(&self, round: &Round, theta: f64, left_out: &[bool]) -> Shape {
        let limits = round.kernel.limits;
        let largest = (crate::knob("PMAX", 3.0) * crate::knob("PGROW", 3.0).powi(self.grid.bisections() as i32))
            .min(limits.coefficient.unwrap_or(f64::INFINITY));
        Shape {
            theta,
            sigma: self.sigma,
            largest: left_out.iter().map(|&is_out| if is_out { 0.0 } else { largest }).collect(),
            support: limits.support,
            lifted: self.failures >= SEARCHES_BEFORE_LIFTING,
        }
    }
}

impl<'p> Finder<'p> for Pmilp {
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest {
        let mut setup = Forge::new(round, allowance);
        let (system, mut left_out) = match self.open.take() {
            Some((number, system, left_out)) if number == round.point_number => (system, left_out),
            _ => {
                self.grid.reopen();
                let system = System::new(round, Block::whole(round, &mut setup.meter));
                let left_out = vec![false; system.integers.len()];
                (system, left_out)
            }
        };
        let mut harvest = setup.harvest(false);
        let work = crate::knob("PWORK", 0.1) * f64::from(1 + self.grid.bisections());
        while !self.grid.is_walked() || (harvest.cuts.is_empty() && self.grid.bisect()) {
            let thetas: Vec<f64> = std::iter::from_fn(|| self.grid.take()).take(LANES).collect();
            let run = |&theta: &f64| {
                let mut forge = Forge::new(round, work);
                let result = search_at(&system, &self.shape(round, theta, &left_out), round.seed, &mut forge);
                (forge.tolerate(result).unwrap_or_default(), forge.harvest(false))
            };
            for (splits, found) in thetas.par_iter().map(run).collect::<Vec<_>>() {
                self.failures = if found.cuts.is_empty() { self.failures + 1 } else { 0 };
                harvest.absorb(found);
                splits.last().into_iter().filter_map(|pi| leading_column(&system, pi)).for_each(|j| left_out[j] = true);
            }
            if harvest.work >= allowance || round.stop.is_raised() {
                break;
            }
        }
        harvest.unfinished = !self.grid.is_finished();
        self.open = Some((round.point_number, system, left_out));
        harvest
    }

    fn grid(&self) -> Option<&Grid> {
        Some(&self.grid)
    }
}

/// Searches one MILP(θ), and returns the π that gave cuts.
fn search_at(system: &System, shape: &Shape, seed: u64, forge: &mut Forge) -> Result<Vec<Vec<f64>>, LpError> {
    let work = forge.meter.left();
    let limits = MilpLimits {
        cutoff: -MIN_VIOLATION,
        work,
        work_once_found: work * crate::knob("PONCE", 0.3),
        seed: seed as u16,
    };
    let (mut seen, mut splits) = (FxHashSet::default(), Vec::new());
    for values in solve_milp(&milp::program(system, shape), limits, &mut forge.meter)? {
        let Separator { u, v, pi, .. } = Separator::read(system, &values);
        let is_new = seen.insert(pi.iter().map(|&p| p as i64).collect::<Vec<_>>());
        let value = system.integers.iter().zip(&pi).map(|(&(_, x), p)| p * x).sum();
        if !is_new || fractionality(value) <= MIN_VIOLATION || forge.is_full() {
            continue;
        }
        let normalised = cglp::best_proposal(system, &pi, &mut forge.meter);
        let normalised = forge.tolerate(normalised).flatten();
        // Under (3.1) the cut is stronger as a rule, but it may be violated by too little to count.
        if normalised
            .into_iter()
            .chain([system.proposal(u, v, 1.0, &pi)])
            .any(|proposal| forge.strike(&proposal).is_some())
        {
            splits.push(pi);
        }
    }
    Ok(splits)
}

/// The column that adds most to the fractional part of πx̂.
fn leading_column(system: &System, pi: &[f64]) -> Option<usize> {
    let weight = |j: usize| pi[j].abs() * fractionality(system.integers[j].1);
    (0..pi.len()).max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
}
