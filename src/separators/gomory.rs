//! Gomory's mixed-integer cuts from a basis of the model's own polyhedron P. The multipliers λ are a row of the basis
//! inverse.
//!
//! The master LP's basis contains cuts, so its rows would give cuts of higher rank. Instead, the cuts are moved into
//! the objective with their duals. The master's optimum is then optimal over P alone, and a few pivots reach a vertex
//! of the same face.

use super::builder::{CutBuilder, Separation};
use super::{Round, Separator};
use crate::cut::{Proposal, Side, Var, fractionality};
use crate::lp::{Basis, BasisStatus, LpError, Optimum, Relaxation, Tuning};
use crate::model::Row;
use crate::work::Meter;

/// However little work is left, this many rows are tried, since the basis has been paid for; but no more once their cuts have
/// so many non-zeros.
const ALWAYS: usize = 50;
const ALWAYS_NONZEROS: usize = 50_000;

/// A row is tried if its column is so many integrality tolerances from an integer.
const MARGIN: f64 = 100.0;

/// With the LP over P alone, once that has been solved.
#[derive(Debug, Default)]
pub struct Gomory(Option<Relaxation>);

impl Separator for Gomory {
    fn separate(&mut self, round: &Round, allowance: f64) -> Separation {
        let mut builder = CutBuilder::new(round, allowance);
        let result = vertex(round, self.0.take(), builder.lp_limit(), &mut builder.meter).and_then(|solved| {
            solved.map_or(Ok(()), |(lp, optimum)| cut_off(round, self.0.insert(lp), &optimum, &mut builder))
        });
        builder.tolerate(result);
        builder.finish(false)
    }

    fn forget_structure(&mut self) {
        self.0 = None;
    }
}

/// Solves that LP under the master's prices, if there are any.
fn vertex(
    round: &Round,
    kept: Option<Relaxation>,
    limit: f64,
    meter: &mut Meter,
) -> Result<Option<(Relaxation, Optimum)>, LpError> {
    let p = round.p;
    let basis = round.prices.map_or_else(|| basis_at_point(round), |prices| prices.basis.clone());
    let mut lp = match kept.and_then(|mut lp| lp.restart_from(&basis).then_some(lp)) {
        Some(lp) => lp,
        None => {
            meter.charge_entries(10_000 + 20 * p.rows().nonzeros());
            Relaxation::new(p.problem(), p.columns(), Vec::new(), Some(&basis), Tuning::Master, meter)?
        }
    };
    round.prices.map_or(Ok(()), |prices| lp.set_costs(prices.costs.clone()))?;
    let mut own = Meter::new(limit, meter.stop());
    let solved = lp.solve(&mut own);
    meter.charge(own.spent());
    Ok(solved?.ok().map(|optimum| (lp, optimum)))
}

/// The columns and rows that are at no bound are basic.
fn basis_at_point(round: &Round) -> Basis {
    let (p, point) = (round.p, round.point);
    let status = |var| match Side::nearer(p.bounds(var), point.value(var)) {
        _ if point.slack(p, var) > 1e-7 => BasisStatus::Basic,
        Side::Lower => BasisStatus::Lower,
        Side::Upper => BasisStatus::Upper,
    };
    Basis {
        columns: point.x().indices().map(|col| status(Var::Col(col))).collect(),
        rows: p.problem().sides().indices().map(|row| status(Var::Row(row))).collect(),
    }
}

/// Makes cuts from the rows of the optimal basis, those that cut the round's point off most deeply first.
fn cut_off(round: &Round, lp: &Relaxation, optimum: &Optimum, builder: &mut CutBuilder) -> Result<(), LpError> {
    let p = round.p;
    let sides = far_sides(round, &optimum.basis);
    builder.meter.charge_entries(2 * optimum.x.len());
    let mut basic = lp.basic_columns();
    basic.retain(|&(col, _)| {
        p.is_integer(Var::Col(col)) && fractionality(optimum.x[col]) > MARGIN * p.integrality_tolerance(col)
    });
    basic.sort_by(|a, b| fractionality(optimum.x[b.0]).total_cmp(&fractionality(optimum.x[a.0])));
    let (mut row, mut violated) = (Vec::new(), Vec::new());
    for (tried, &(col, position)) in basic.iter().enumerate() {
        if builder.is_full() || (tried >= ALWAYS && builder.is_done()) {
            break;
        }
        lp.inverse_row(position, &mut row, &mut builder.meter)?;
        let multipliers =
            row.iter().enumerate().filter(|&(_, &y)| y != 0.0).map(|(at, &y)| (Row::new(at), y)).collect();
        let split = if round.point.is_interior(col) { vec![(col, 1.0)] } else { Vec::new() };
        let proposal = Proposal { multipliers, sides: sides.clone(), split };
        if let Some((violation, _)) = builder.screen(&proposal) {
            violated.push((violation / (proposal.multipliers.len() as f64).sqrt(), proposal));
        }
    }
    violated.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut nonzeros = 0;
    for (tried, (_, proposal)) in violated.iter().enumerate() {
        if builder.is_full() || ((tried >= ALWAYS || nonzeros > ALWAYS_NONZEROS) && builder.is_done()) {
            break;
        }
        nonzeros += builder.add_if_violated(proposal).map_or(0, |cut| cut.alpha().len());
    }
    Ok(())
}

/// The bounds of the basis that are not the nearer ones to the point. A column that the point has at a bound is measured
/// from there, which is never worse for the violation.
fn far_sides(round: &Round, basis: &Basis) -> Vec<(Var, Side)> {
    let (p, point) = (round.p, round.point);
    let columns = basis.columns.iter().zip(point.x().indices().map(Var::Col));
    let rows = basis.rows.iter().zip(p.problem().sides().indices().map(Var::Row));
    let far_side = |(status, var): (&BasisStatus, Var)| {
        let side = match status {
            BasisStatus::Lower => Side::Lower,
            BasisStatus::Upper => Side::Upper,
            BasisStatus::Basic | BasisStatus::Zero => return None,
        };
        (side != Side::nearer(p.bounds(var), point.value(var)) && point.slack(p, var) > 0.0).then_some((var, side))
    };
    columns.chain(rows).filter_map(far_side).collect()
}
