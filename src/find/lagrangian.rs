//! Relax-and-cut (Fischetti and Salvagnin, 2011): Gomory cuts from a walk over the vertices of P.
//!
//! The walk starts under the master's prices, c − Σ μ_t α_t. At each vertex it makes the cuts of that basis and
//! prices them in too, just enough to move on. The vertices that it meets surround the master's optimum, and no
//! cut ever enters the LP, which stays as sparse as the model.

use super::forge::{Forge, Harvest};
use super::tableau::Vertex;
use super::{Finder, Round};
use crate::cut::Point;
use crate::lp::{BasisStatus, LpError, Optimum};
use crate::model::{Col, PerCol};

/// The length of a walk, at least and at most.
const MIN_STEPS: usize = 4;
const MAX_STEPS: usize = 30;

/// The cuts made from one basis: for its own vertex, and again for the point.
const CUTS_PER_BASIS: usize = 5;

/// A vertex's cuts change each cost by about this share of a small reduced cost.
const STRIDE: f64 = 0.1;

#[derive(Debug, Default)]
pub struct Lagrangian;

impl<'p> Finder<'p> for Lagrangian {
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest {
        let mut forge = Forge::new(round, allowance);
        let result = walk(round, &mut forge);
        forge.tolerate(result);
        forge.harvest(false)
    }
}

fn walk(round: &Round, forge: &mut Forge) -> Result<(), LpError> {
    let (p, problem) = (round.kernel.p, round.kernel.p.problem());
    let own_costs = || problem.columns().iter().map(|column| problem.sense().sign() * column.cost).collect();
    let mut costs: PerCol<f64> = round.prices.map_or_else(own_costs, |prices| prices.costs.clone());
    let mut vertex = Vertex::new(round, &mut forge.meter)?;
    for step in 0..MAX_STEPS {
        let Some(optimum) = vertex.solve(Some(costs.clone()), &mut forge.meter)? else { break };
        let here = Point::new(p, optimum.x.clone());
        forge.meter.charge_entries(8 * optimum.x.len() + 4 * here.interior_rows().nonzeros());
        let first = forge.cuts().len();
        vertex.cut_off(round, &optimum, &here, CUTS_PER_BASIS, forge)?;
        if forge.cuts().len() == first || forge.is_full() || (step + 1 >= MIN_STEPS && forge.is_done()) {
            break;
        }
        let price = typical_price(&optimum) * STRIDE / (forge.cuts().len() - first) as f64;
        for cut in &forge.cuts()[first..] {
            let mean = cut.alpha().iter().map(|entry| entry.1.abs()).sum::<f64>() / cut.alpha().len() as f64;
            cut.alpha().iter().for_each(|&(col, a)| costs[col] -= price / mean * a);
        }
        vertex.cut_off(round, &optimum, round.point, CUTS_PER_BASIS, forge)?;
    }
    Ok(())
}

/// A small reduced cost among the non-basic columns: a change of the costs by about that much moves the vertex.
fn typical_price(optimum: &Optimum) -> f64 {
    let is_priced =
        |&(col, cost): &(Col, &f64)| optimum.basis.columns[col.index()] != BasisStatus::Basic && cost.abs() > 1e-7;
    let mut costs: Vec<f64> =
        optimum.reduced_costs.iter_enumerated().filter(is_priced).map(|(_, cost)| cost.abs()).collect();
    if costs.is_empty() {
        return 1e-3;
    }
    let rank = (costs.len() / 4).min(50);
    *costs.select_nth_unstable_by(rank, f64::total_cmp).1
}
