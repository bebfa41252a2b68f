//! Whether the tree is worth more work, going by its root, and the reason for the log if it is not.

use std::cmp::Ordering;

use super::decomposition::Obstacle;
use super::solver::Solver;
use crate::model::{Col, Row};
use crate::session::{RootLp, Shared};

/// Two bounds are alike if they differ by less than this share of what the host's cuts have added to its LP.
const ALIKE: f64 = 0.1;

/// Subgradient steps end a little short of the best bound: by about this share of a usual cost.
const SHORTFALL: f64 = 0.05;

/// A root is cheap if it has taken no more work than this for each non-zero of the model. That is what a host needs for a few
/// of its nodes, while each of ours takes a hundredth of our root.
const CHEAP: f64 = 4e-5;

/// An ascent is taken to have so many times the aim of its next round ahead of it, as that aim halves from round to round.
const HOPE: f64 = 4.0;

/// A model that has fewer of its columns in the right place is of another kind, which is no news.
const NEAR_MISS: f64 = 0.1;

/// The line for the log if a model has no decomposition.
pub fn obstacle(obstacle: Obstacle, root: &RootLp) -> Option<String> {
    match obstacle {
        Obstacle::FewAssigned(share) => (share >= NEAR_MISS).then(|| {
            format!(
                "no Lagrangian tree: only {:.0} % of the columns are in both a knapsack and a sum across the knapsacks",
                100.0 * share
            )
        }),
        Obstacle::Unbounded(col) => {
            Some(format!("no Lagrangian tree: no single row bounds the cost of {}", column(col, root)))
        }
    }
}

/// How the tree's bound compares with the host's. A bound that may `rise` counts as that much higher.
fn compare(solver: &Solver, rise: f64, shared: &Shared) -> Ordering {
    let model = &solver.model;
    let lead = solver.bound() + rise - host_bound(shared);
    let alike = ALIKE * shared.lp.rise + SHORTFALL * model.usual_cost * model.objective.step;
    if lead.abs() <= alike { Ordering::Equal } else { lead.total_cmp(&0.0) }
}

fn host_bound(shared: &Shared) -> f64 {
    shared.host.dual_bound.max(shared.lp.bound)
}

/// Whether the tree is likelier than the host to end the solve. Where their bounds are alike, twins decide, since the host
/// visits their permutations.
pub fn is_promising(solver: &Solver, shared: &Shared) -> bool {
    let comparison = compare(solver, 0.0, shared);
    comparison.is_gt() || comparison.is_eq() && solver.model.has_twins()
}

/// The line for the log if the tree should stop. Its root has taken this `work`, and may still be climbing.
pub fn failure(solver: &Solver, work: f64, shared: &Shared) -> Option<String> {
    let (model, root, host) = (&solver.model, &shared.first_root, host_bound(shared));
    let is_dear = work > CHEAP * model.problem.matrix().nonzeros() as f64;
    let verdict = match compare(solver, if is_dear { 0.0 } else { HOPE * solver.next_rise() }, shared) {
        Ordering::Less => "is below",
        Ordering::Equal if is_dear && !model.has_twins() => "took long to find, and is no better than",
        _ => return None,
    };
    let cause = match (model.unbounded_column(), priced_knapsack(solver)) {
        (Some(col), _) => format!("; {} has no bound, so its rows are left out", column(col, root)),
        (None, Some(link)) => format!("; {} fits into no block, so it is only priced", row(link, root)),
        (None, None) => String::new(),
    };
    let [ours, host] = [solver.bound(), host].map(|bound| shared.host.scale * bound + shared.host.offset);
    Some(format!("the Lagrangian tree stops: its bound {ours:.6e} {verdict} the host's {host:.6e}{cause}"))
}

/// Of the links that are no plain sums, that which weighs most in the bound. The host has cuts for it, and the tree has none.
fn priced_knapsack(solver: &Solver) -> Option<Row> {
    let prices = solver.prices();
    let weights = solver.model.links.iter().filter(|link| !link.is_sum).filter_map(|link| {
        let (row, factor) = link.source?;
        Some(((prices[row] / factor).abs() * link.size, row))
    });
    weights.filter(|it| it.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}

fn column(col: Col, root: &RootLp) -> String {
    named("column", col.index(), &root.column_names)
}

fn row(row: Row, root: &RootLp) -> String {
    named("row", row.index(), &root.row_names)
}

fn named(noun: &str, index: usize, names: &[String]) -> String {
    match names.get(index).filter(|name| !name.is_empty()) {
        Some(name) => format!("the {noun} {name}"),
        None => format!("{noun} {index} of the presolved model"),
    }
}
