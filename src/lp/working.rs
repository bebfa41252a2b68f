//! The working set for sifting: the columns that are in the LP, out of many that nearly all stay at zero.

use super::first_order::estimate;
use super::optimum::Optimum;
use super::terms::{Basis, BasisStatus};
use crate::model::{Col, Matrix, PerCol, Problem, Row};
use crate::work::Meter;

/// With fewer idle columns than this, an LP gains nothing from dropping them.
const MIN_SPARE: usize = 200;

/// With so many rows, and no more than so many columns for each, the columns are not what an iteration pays for.
const TALL: [usize; 2] = [2000, 3];

/// The core has this many columns of either sign from each row.
const CORE_PER_ROW: usize = 25;

/// With an estimate of the reduced costs, this many columns for each row will do.
const ESTIMATED_PER_ROW: usize = 3;

#[derive(Debug)]
pub struct WorkingSet {
    columns: Vec<Col>,
    position: PerCol<Option<u32>>,
    /// The columns that are cheap in their own right. Reduced costs are a poor guide to them while cuts move the duals far.
    is_core: PerCol<bool>,
}

/// A change of the working set.
#[derive(Debug, Default)]
pub struct Regrouping {
    pub leaving: Vec<Col>,
    pub arriving: Vec<Col>,
}

impl WorkingSet {
    /// The columns that `start` needs, or without one those that the optimum is likely to; but all, unless that leaves
    /// most of them out.
    pub fn new(
        problem: &Problem,
        columns: &Matrix<Col, Row>,
        costs: &PerCol<f64>,
        start: Option<&Basis>,
        meter: &mut Meter,
    ) -> Self {
        let [many_rows, per_row] = TALL;
        let is_tall = problem.sides().len() >= many_rows && costs.len() <= per_row * problem.sides().len();
        let mut is_core: PerCol<bool> = costs.iter().map(|_| is_tall).collect();
        let mut chosen: Vec<Col> = match start {
            _ if is_tall => Vec::new(),
            Some(basis) => costs.indices().filter(|&col| !is_idle(problem, basis, col)).collect(),
            None if estimate::pays(problem) => {
                let (reduced, is_cheap) =
                    (estimate::reduced_costs(problem, costs, meter), core(problem, columns, costs, 1));
                let price = |col| if is_cheap[col] { f64::NEG_INFINITY } else { reduced[col] };
                let count = is_cheap.iter().filter(|&&is| is).count() + ESTIMATED_PER_ROW * problem.sides().len();
                split_at_rank(costs.indices().collect(), count, price).0
            }
            None => {
                is_core = core(problem, columns, costs, CORE_PER_ROW);
                costs.indices().filter(|&col| is_core[col]).collect()
            }
        };
        if costs.len() <= 2 * chosen.len() + MIN_SPARE || chosen.is_empty() {
            chosen = costs.indices().collect();
        }
        let mut set = Self { columns: Vec::new(), position: costs.iter().map(|_| None).collect(), is_core };
        set.extend(&chosen);
        set
    }

    /// In the LP's order.
    pub fn columns(&self) -> &[Col] {
        &self.columns
    }

    /// The entries on the columns held, by their positions in the LP.
    pub fn restrict(&self, entries: &[(Col, f64)]) -> impl Iterator<Item = (usize, f64)> {
        entries.iter().filter_map(|&(col, a)| Some((self.position[col]? as usize, a)))
    }

    pub fn is_whole(&self) -> bool {
        self.columns.len() == self.position.len()
    }

    pub fn outside(&self) -> impl Iterator<Item = Col> {
        self.position.indices().filter(|&col| self.position[col].is_none())
    }

    pub fn extend(&mut self, arriving: &[Col]) {
        for &col in arriving {
            self.position[col] = Some(self.columns.len() as u32);
            self.columns.push(col);
        }
    }

    /// Returns for each former position whether its column stays.
    pub fn remove(&mut self, leaving: &[Col]) -> Vec<bool> {
        leaving.iter().for_each(|&col| self.position[col] = None);
        let stays: Vec<bool> = self.columns.iter().map(|&col| self.position[col].is_some()).collect();
        let staying: Vec<Col> = self.columns.drain(..).filter(|&col| self.position[col].is_some()).collect();
        self.extend(&staying);
        stays
    }

    /// The columns outside with the least reduced costs: the negative ones, and those likely to follow.
    pub fn most_promising(&self, optimum: &Optimum) -> Vec<Col> {
        cheapest_first(self.outside().collect(), spare_columns(optimum) / 2, optimum).0
    }

    /// Twice as many columns again, for an LP that has too few to be feasible.
    pub fn reinforcements(&self, columns: &Matrix<Col, Row>, costs: &PerCol<f64>) -> Vec<Col> {
        let price = |col: Col| costs[col] / columns[col].len() as f64;
        split_at_rank(self.outside().collect(), MIN_SPARE + 2 * self.columns.len(), price).0
    }

    /// Trades the dear idle columns for the cheap ones, which the next cuts would otherwise have to price in.
    pub fn regroup(&self, problem: &Problem, optimum: &Optimum, keeps_core: bool) -> Regrouping {
        let spare = spare_columns(optimum);
        let idle = self.position.indices().filter(|&col| is_idle(problem, &optimum.basis, col)).collect();
        let (mut arriving, mut leaving) = cheapest_first(idle, spare, optimum);
        arriving.retain(|&col| self.position[col].is_none());
        leaving.retain(|&col| self.position[col].is_some() && !(keeps_core && self.is_core[col]));
        Regrouping { arriving, leaving: if 2 * leaving.len() > spare { leaving } else { Vec::new() } }
    }
}

/// The columns that cannot start at zero, and from each row those that cost least for each of their entries.
fn core(problem: &Problem, columns: &Matrix<Col, Row>, costs: &PerCol<f64>, per_row: usize) -> PerCol<bool> {
    let is_needed = |col: Col| problem.columns()[col].bounds.lower != 0.0 || costs[col] < 0.0;
    let mut is_core: PerCol<bool> = costs.indices().map(is_needed).collect();
    let price = |col: Col| costs[col] / columns[col].len() as f64;
    for (_, entries) in problem.matrix().iter() {
        for sign in [-1.0, 1.0] {
            let same_sign = entries.iter().filter(|entry| sign * entry.1 > 0.0).map(|entry| entry.0).collect();
            split_at_rank(same_sign, per_row, price).0.into_iter().for_each(|col| is_core[col] = true);
        }
    }
    is_core
}

/// How many non-basic columns at zero the LP holds on to.
fn spare_columns(optimum: &Optimum) -> usize {
    let basic = optimum.basis.columns.iter().filter(|&&status| status == BasisStatus::Basic).count();
    MIN_SPARE + 3 * basic / 2
}

/// Whether the column is non-basic at a lower bound of zero, so that the LP can do without it.
fn is_idle(problem: &Problem, basis: &Basis, col: Col) -> bool {
    problem.columns()[col].bounds.lower == 0.0 && basis.columns[col.index()] == BasisStatus::Lower
}

fn cheapest_first(columns: Vec<Col>, count: usize, optimum: &Optimum) -> (Vec<Col>, Vec<Col>) {
    split_at_rank(columns, count, |col| optimum.reduced_costs[col])
}

/// Splits `columns` into the `count` with the least prices, by increasing column, and the rest.
fn split_at_rank(mut columns: Vec<Col>, count: usize, price: impl Fn(Col) -> f64) -> (Vec<Col>, Vec<Col>) {
    if columns.len() <= count {
        return (columns, Vec::new());
    }
    columns.select_nth_unstable_by(count, |&a, &b| price(a).total_cmp(&price(b)).then(a.cmp(&b)));
    let rest = columns.split_off(count);
    columns.sort_unstable();
    (columns, rest)
}
