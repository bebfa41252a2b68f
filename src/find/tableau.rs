//! Gomory's mixed-integer cuts from a basis of P: λ is a row of its inverse.
//!
//! The master's basis holds cuts, and its rows would give cuts of higher rank. With those priced into the
//! objective, the master's optimum is optimal over P alone, and a few pivots reach a vertex of the same face.

use super::forge::{Forge, Harvest};
use super::{Finder, Round};
use crate::cut::{Point, Proposal, Side, Var, fractionality};
use crate::lp::{Basis, BasisStatus, LpError, Optimum, Relaxation};
use crate::model::{PerCol, Row};
use crate::work::Meter;

#[derive(Debug, Default)]
pub struct Tableau;

impl<'p> Finder<'p> for Tableau {
    fn search(&mut self, round: &Round<'_, 'p>, allowance: f64) -> Harvest {
        let mut forge = Forge::new(round, allowance);
        let result = Vertex::new(round, &mut forge.meter).and_then(|mut vertex| {
            let costs = round.prices.map(|prices| prices.costs.clone());
            let Some(optimum) = vertex.solve(costs, &mut forge.meter)? else { return Ok(()) };
            vertex.cut_off(round, &optimum, round.point, usize::MAX, &mut forge)
        });
        forge.tolerate(result);
        forge.harvest(false)
    }
}

/// An LP over P alone.
#[derive(Debug)]
pub struct Vertex<'p>(Relaxation<'p>);

impl<'p> Vertex<'p> {
    /// Starts from the master's basis, or else from the columns and rows that are at no bound.
    pub fn new(round: &Round<'_, 'p>, meter: &mut Meter) -> Result<Self, LpError> {
        let (p, point) = (round.kernel.p, round.point);
        let status = |var| match Side::nearer(p.bounds(var), point.value(var)) {
            _ if point.slack(p, var) > 1e-7 => BasisStatus::Basic,
            Side::Lower => BasisStatus::Lower,
            Side::Upper => BasisStatus::Upper,
        };
        let basis = round.prices.map_or_else(
            || Basis {
                columns: point.x().indices().map(|col| status(Var::Col(col))).collect(),
                rows: p.problem().sides().indices().map(|row| status(Var::Row(row))).collect(),
            },
            |prices| prices.basis.clone(),
        );
        meter.charge_entries(40_000 + 20 * p.rows().nonzeros());
        Relaxation::new(p.problem(), p.columns(), Vec::new(), Some(&basis)).map(Self)
    }

    /// An optimal vertex under `costs`, or under the last ones.
    pub fn solve(&mut self, costs: Option<PerCol<f64>>, meter: &mut Meter) -> Result<Option<Optimum>, LpError> {
        /// The LP may overrun the allowance by this much work: half a solve is worth nothing.
        const OVERRUN: f64 = 0.5;
        costs.map_or(Ok(()), |costs| self.0.set_costs(costs))?;
        let mut own = Meter::new(meter.left() + OVERRUN, meter.stop());
        let solved = self.0.solve(&mut own);
        meter.charge(own.spent());
        Ok(solved?.ok())
    }

    /// Makes up to `count` cuts from the rows of the last solve's basis that cut `point` off most deeply.
    pub fn cut_off(
        &self,
        round: &Round,
        optimum: &Optimum,
        point: &Point,
        count: usize,
        forge: &mut Forge,
    ) -> Result<(), LpError> {
        /// This many rows are tried however little work is left, since the basis has been paid for.
        const ALWAYS: usize = 50;
        /// A row is tried if its column is so many integrality tolerances from an integer.
        const MARGIN: f64 = 100.0;
        let p = round.kernel.p;
        let columns = optimum.basis.columns.iter().zip(point.x().indices().map(Var::Col));
        let rows = optimum.basis.rows.iter().zip(p.problem().sides().indices().map(Var::Row));
        // A column that the point has at a bound is measured from there, which is never worse for the violation.
        let far_side = |(status, var): (&BasisStatus, Var)| {
            let side = match status {
                BasisStatus::Lower => Side::Lower,
                BasisStatus::Upper => Side::Upper,
                BasisStatus::Basic | BasisStatus::Zero => return None,
            };
            (side != Side::nearer(p.bounds(var), point.value(var)) && point.slack(p, var) > 0.0).then_some((var, side))
        };
        let sides: Vec<_> = columns.chain(rows).filter_map(far_side).collect();
        forge.meter.charge_entries(2 * optimum.x.len());

        let mut basic = self.0.basic_columns();
        basic.retain(|&(col, _)| {
            p.is_integer(Var::Col(col)) && fractionality(optimum.x[col]) > MARGIN * p.integrality_tolerance(col)
        });
        basic.sort_by(|a, b| fractionality(optimum.x[b.0]).total_cmp(&fractionality(optimum.x[a.0])));
        let (mut row, mut violated) = (Vec::new(), Vec::new());
        for (tried, &(col, position)) in basic.iter().enumerate() {
            if forge.is_full() || (tried >= ALWAYS && forge.is_done()) {
                break;
            }
            self.0.inverse_row(position, &mut row, &mut forge.meter)?;
            let multipliers =
                row.iter().enumerate().filter(|&(_, &y)| y != 0.0).map(|(at, &y)| (Row::new(at), y)).collect();
            let split = if point.is_interior(col) { vec![(col, 1.0)] } else { Vec::new() };
            let proposal = Proposal { multipliers, sides: sides.clone(), split };
            if let Some((violation, _)) = forge.screen_at(point, &proposal) {
                violated.push((violation / (proposal.multipliers.len() as f64).sqrt(), proposal));
            }
        }
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (tried, (_, proposal)) in violated.iter().take(count).enumerate() {
            if forge.is_full() || (tried >= ALWAYS && forge.is_done()) {
                break;
            }
            forge.strike_at(point, proposal);
        }
        Ok(())
    }
}
