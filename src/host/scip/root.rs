//! Copies SCIP's root LP, and adds our cuts to it.

use std::ffi::{CStr, c_int};
use std::ptr::{null, null_mut};
use std::rc::Rc;

use super::api::{self, Instance, Sepa, Var, array};
use super::constants;
use super::constraint::{Role, add_linear};
use super::formulation::{has_constraints_beyond_rows, is_model_row, missing_rows};
use crate::c_string::c_string;
use crate::cut::Cut;
use crate::engine::Root;
use crate::host::HostError;
use crate::lp::{Basis, BasisStatus, ExtraRow};
use crate::memory::LpSize;
use crate::model::{Bounds, Col, Column, InvalidEntry, Measure, Problem, Sense, SparseVec, Tolerance};
use crate::options::Base;
use crate::session::{RootLp, UniqueNames};

/// Why the LP cannot be separated now, if it cannot.
pub fn obstacle(scip: Instance) -> Option<&'static str> {
    let (api, raw) = (scip.api, scip.raw);
    // SAFETY: a live SCIP that is solving its LP; the candidates exist since that LP is optimal.
    unsafe {
        if (api.getNActivePricers)(raw) > 0 {
            Some("a pricer is active, and a cut would not hold for the columns still to come")
        } else if (api.getNActiveBenders)(raw) > 0 {
            Some("a Benders decomposition is active")
        } else if (api.getLPSolstat)(raw) != constants::LPSOLSTAT_OPTIMAL {
            Some("the root LP has no optimum")
        } else if (api.allColsInLP)(raw) == 0 {
            Some("some columns are not in the root LP")
        } else {
            ((api.getNLPBranchCands)(raw) == 0).then_some("the root LP's solution is integral")
        }
    }
}

/// That of the LP as it is now.
pub fn size(Instance { api, raw }: Instance) -> Result<LpSize, HostError> {
    let (mut rows, mut count) = (null(), 0);
    // SAFETY: a live SCIP with an LP, whose rows stay as they are during this call.
    unsafe {
        (api.getLPRowsData)(raw, &mut rows, &mut count).or_fail("list its rows")?;
        let nonzeros = array(rows, count).iter().map(|&row| (api.rowGetNNonz)(row) as usize).sum();
        Ok(LpSize { lines: count as usize + (api.getNLPCols)(raw) as usize, nonzeros })
    }
}

/// What it takes to turn a cut into one of SCIP's rows.
#[derive(Default)]
pub struct Columns {
    pub vars: Rc<[*mut Var]>,
    /// One more than the highest rank of a row that cuts are derived from.
    rank: c_int,
}

impl From<InvalidEntry> for HostError {
    fn from(error: InvalidEntry) -> Self {
        Self::Input(format!("in the root LP, {error}"))
    }
}

/// Copies the LP, which [`obstacle`] has passed.
pub fn read(scip: Instance, base: Base, with_names: bool) -> Result<(RootLp, Columns), HostError> {
    let (api, raw) = (scip.api, scip.raw);
    // SAFETY: a live SCIP with a solved LP, whose columns and rows stay as they are during this call.
    unsafe {
        let (mut columns, mut rows, mut column_count, mut row_count) = (null(), null(), 0, 0);
        (api.getLPColsData)(raw, &mut columns, &mut column_count).or_fail("list its columns")?;
        (api.getLPRowsData)(raw, &mut rows, &mut row_count).or_fail("list its rows")?;
        let (columns, objective) = (array(columns, column_count), (api.getLPObjval)(raw));
        // The variables outside the LP count at their best bounds.
        let mut problem = Problem::new(Sense::Minimize, (api.getLPLooseObjval)(raw))?;
        let (mut basis, mut vars) = (Basis::default(), Vec::new());
        let (mut column_names, mut row_names) = (UniqueNames::default(), UniqueNames::default());
        let is_basic = (api.isLPSolBasic)(raw) != 0;
        for &column in columns {
            let var = (api.colGetVar)(column);
            let bounds = Bounds::new(scip.widen((api.varGetLbGlobal)(var)), scip.widen((api.varGetUbGlobal)(var)));
            problem.add_column(Column {
                cost: (api.colGetObj)(column),
                bounds,
                integer: (api.colIsIntegral)(column) != 0,
            })?;
            basis.columns.extend(is_basic.then(|| basis_status((api.colGetBasisStatus)(column))));
            vars.push(var);
            if with_names {
                // SCIP gives the user's variables this prefix when it transforms the problem.
                let name = CStr::from_ptr((api.varGetName)(var)).to_string_lossy();
                column_names.push(name.strip_prefix("t_").unwrap_or(&name));
            }
        }
        let (mut host_rows, mut host_statuses, mut rank) = (Vec::new(), Vec::new(), 1);
        for &row in array(rows, row_count) {
            let Some((sides, entries)) = global_row(scip, row) else { continue };
            let status = is_basic.then(|| basis_status((api.rowGetBasisStatus)(row)));
            if base == Base::Lp || is_model_row(scip, row) {
                problem.add_row(sides, entries)?;
                basis.rows.extend(status);
                if with_names {
                    row_names.push(&CStr::from_ptr((api.rowGetName)(row)).to_string_lossy());
                }
                rank = rank.max(1 + (api.rowGetRank)(row));
            } else {
                host_rows.push(ExtraRow { sides, entries: entries.into() });
                host_statuses.extend(status);
            }
        }
        for (sides, entries) in missing_rows(scip, &problem) {
            if with_names {
                let columns: Vec<&str> = entries.iter().map(|entry| &column_names.names[entry.0.index()][..]).collect();
                row_names.push(&format!("and({})", columns.join(",")));
            }
            problem.add_row(sides, entries)?;
            basis.rows.extend(is_basic.then_some(BasisStatus::Basic));
        }
        basis.rows.extend(host_statuses);
        let first_bound = Some(scip.widen((api.getFirstLPLowerboundRoot)(raw))).filter(|bound| bound.is_finite());
        let root = RootLp {
            root: Root {
                problem: problem.into(),
                host_rows,
                basis: is_basic.then_some(basis),
                first_bound,
                epsilon: scip.epsilon(),
                tolerance: Tolerance { epsilon: scip.feasibility_tolerance(), measure: Measure::Relative },
            },
            objective,
            is_whole_model: !has_constraints_beyond_rows(scip),
            column_names: column_names.names,
            row_names: row_names.names,
        };
        Ok((root, Columns { vars: vars.into(), rank }))
    }
}

fn basis_status(code: c_int) -> BasisStatus {
    match code {
        constants::BASESTAT_LOWER => BasisStatus::Lower,
        constants::BASESTAT_BASIC => BasisStatus::Basic,
        constants::BASESTAT_UPPER => BasisStatus::Upper,
        _ => BasisStatus::Zero,
    }
}

/// The sides and entries of a row that holds everywhere and has all its columns in the LP.
///
/// # Safety
/// `row` is in SCIP's LP.
unsafe fn global_row(scip: Instance, row: *mut api::Row) -> Option<(Bounds, SparseVec<Col>)> {
    let api = scip.api;
    // SAFETY: the row is live, and its two arrays have one entry for each non-zero.
    unsafe {
        if (api.rowIsLocal)(row) != 0 || (api.rowIsModifiable)(row) != 0 {
            return None;
        }
        let count = (api.rowGetNNonz)(row);
        let entries = array((api.rowGetCols)(row), count).iter().zip(array((api.rowGetVals)(row), count));
        let position = |column| usize::try_from((api.colGetLPPos)(column)).ok().map(Col::new);
        let mut entries: SparseVec<Col> =
            entries.map(|(&column, &a)| Some((position(column)?, a))).collect::<Option<_>>()?;
        entries.sort_unstable_by_key(|entry| entry.0);
        let (lhs, rhs, constant) =
            (scip.widen((api.rowGetLhs)(row)), scip.widen((api.rowGetRhs)(row)), (api.rowGetConstant)(row));
        Some((Bounds::new(difference_below(lhs, constant), -difference_below(-rhs, -constant)), entries))
    }
}

/// a − b, rounded down.
fn difference_below(a: f64, b: f64) -> f64 {
    let difference = a - b;
    let b_part = a - difference;
    let error = (a - (difference + b_part)) + (b_part - b);
    if error < 0.0 { difference.next_down() } else { difference }
}

impl Columns {
    /// Puts a cut into the LP, past cut selection, which would undo most of a closure's bound; and into the pool, whose
    /// cuts survive a restart if they still bind then. True if SCIP finds the root infeasible with it.
    pub fn add_row(&self, scip: Instance, sepa: *mut Sepa, cut: &Cut, number: usize) -> Result<bool, HostError> {
        let (api, raw, infinity) = (scip.api, scip.raw, scip.infinity());
        if cut.beta().abs() >= infinity {
            return Ok(false);
        }
        let (vars, values) = self.entries(cut);
        let (name, mut row, mut is_infeasible) = (c_string(&format!("split_{number}")), null_mut(), 0);
        // SAFETY: a live SCIP in the separation round that the variables were read in; the row is released on every path.
        unsafe {
            (api.createEmptyRowSepa)(raw, &mut row, sepa, name.as_ptr(), cut.beta(), infinity, 0, 0, 1)
                .or_fail("make a row")?;
            (api.rowChgRank)(row, self.rank);
            let added = (api.addVarsToRow)(raw, row, vars.len() as c_int, vars.as_ptr(), values.as_ptr())
                .or_fail("fill a row")
                .and_then(|()| (api.addRow)(raw, row, 1, &mut is_infeasible).or_fail("take a cut"))
                // SCIP turns a cut on one column into a bound, and its pool takes no shorter ones.
                .and_then(|()| if vars.len() > 1 { (api.addPoolCut)(raw, row).or_fail("pool a cut") } else { Ok(()) });
            (api.releaseRow)(raw, &mut row).or_fail("release a row").and(added)?;
        }
        Ok(is_infeasible != 0)
    }

    /// Makes a cut a global constraint of the kind that SCIP turns its own cuts into at a restart: it enters the LP of
    /// each node from now on, but solutions are not checked against it. False if SCIP cannot hold this cut.
    pub fn add_constraint(&self, scip: Instance, cut: &Cut, number: usize) -> Result<bool, HostError> {
        let (vars, values) = self.entries(cut);
        // SAFETY: a live SCIP that has not restarted since the variables were read.
        unsafe {
            if cut.beta().abs() >= scip.infinity() || vars.iter().any(|&var| (scip.api.varIsRelaxationOnly)(var) != 0) {
                return Ok(false);
            }
            let (name, sides) = (format!("split_{number}"), (cut.beta(), scip.infinity()));
            add_linear(scip, Role::Cut, &name, &vars, &values, sides).map(|()| true)
        }
    }

    pub fn has_same_variables(&self, other: &Self) -> bool {
        self.vars == other.vars
    }

    fn entries(&self, cut: &Cut) -> (Vec<*mut Var>, Vec<f64>) {
        cut.alpha().iter().map(|&(col, a)| (self.vars[col.index()], a)).unzip()
    }
}

#[cfg(test)]
mod tests {
    use super::difference_below;

    #[test]
    fn moving_a_constant_to_the_side_never_tightens_the_row() {
        assert_eq!(difference_below(5.0, 2.0), 3.0);
        assert_eq!(difference_below(1.0, 1e-30), 1.0_f64.next_down());
        assert_eq!(difference_below(1.0, -1e-30), 1.0);
        assert_eq!(difference_below(f64::NEG_INFINITY, 1.0), f64::NEG_INFINITY);
    }
}
