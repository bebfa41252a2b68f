//! Which of SCIP's rows are the model's linear formulation, and so may enter a cut of rank 1.
//!
//! Neither rank nor origin tells such a row from a cut: knapsack covers have rank 0 and a constraint as their origin, and
//! after a restart old cuts are constraints. So each constraint handler of SCIP 9 and 10 that makes rows has its rule here.
//! The rows of any other are cuts: estimators of nonlinear constraints, symmetry handling, Benders cuts and users' handlers.
//! So are those of SOS1 and cardinality constraints, which SCIP makes as cuts or marks as modifiable.
//! Pseudo-Boolean constraints and conjunctions make no rows, but constraints of the kinds below.

use std::ffi::CStr;

use rustc_hash::FxHashSet;

use super::api::{self, Cons, Instance, Var, array};
use super::constants;
use crate::model::{Bounds, Col, Problem, SparseVec};

/// # Safety
/// `row` is in SCIP's LP.
pub unsafe fn is_model_row(scip: Instance, row: *mut api::Row) -> bool {
    let api = scip.api;
    // SAFETY: the row is live, and so are its name, its constraint and its handler.
    unsafe {
        let (handler, cons) = ((api.rowGetOriginConshdlr)(row), (api.rowGetOriginCons)(row));
        if handler.is_null() || !(cons.is_null() || is_model_constraint(scip, cons)) {
            return false;
        }
        let name = CStr::from_ptr((api.rowGetName)(row)).to_bytes();
        match CStr::from_ptr((api.conshdlrGetName)(handler)).to_bytes() {
            b"linear" | b"setppc" | b"logicor" | b"knapsack" | b"varbound" => {
                !cons.is_null() && (api.consGetRow)(scip.raw, cons) == row
            }
            // These make no cuts. The rows of `fixedvar` are the bounds of columns that presolve has substituted.
            b"and" | b"or" | b"linking" | b"SOS2" | b"fixedvar" => true,
            b"xor" => !name.starts_with(b"parity#"),
            b"cumulative" => !name.starts_with(b"capacity_cover"),
            // The big-M row, and neither perspective cuts nor those from infeasible subsystems, which have no constraint.
            b"indicator" => !cons.is_null() && !name.starts_with(b"persp"),
            _ => false,
        }
    }
}

/// Old cuts and conflicts are neither checked nor enforced. The parts of a pseudo-Boolean constraint are only enforced.
///
/// # Safety
/// `cons` is live.
unsafe fn is_model_constraint(scip: Instance, cons: *mut Cons) -> bool {
    // SAFETY: as the caller promises.
    unsafe { (scip.api.consIsChecked)(cons) != 0 || (scip.api.consIsEnforced)(cons) != 0 }
}

/// Whether the model has one of SCIP's own kinds of constraints that an integer point of the LP need not meet.
pub fn has_constraints_beyond_rows(scip: Instance) -> bool {
    let kinds = [
        c"SOS1",
        c"SOS2",
        c"bounddisjunction",
        c"cardinality",
        c"cumulative",
        c"disjunction",
        c"indicator",
        c"nonlinear",
        c"superindicator",
    ];
    // SAFETY: a live SCIP that is solving, whose constraints stay as they are during this call.
    unsafe {
        kinds.into_iter().flat_map(|kind| active_constraints(scip, kind)).any(|&cons| is_model_constraint(scip, cons))
    }
}

/// # Safety
/// SCIP is solving, and adds or deletes no constraint while the slice is in use.
unsafe fn active_constraints<'a>(scip: Instance<'a>, kind: &CStr) -> &'a [*mut Cons] {
    // SAFETY: as the caller promises; the active constraints come first in a handler's array.
    unsafe {
        let handler = (scip.api.findConshdlr)(scip.raw, kind.as_ptr());
        if handler.is_null() {
            return &[];
        }
        array((scip.api.conshdlrGetConss)(handler), (scip.api.conshdlrGetNActiveConss)(handler))
    }
}

/// The rows r ≤ x_i of each r = x_1 ∧ … ∧ x_n that `problem`, a copy of the LP, lacks. Presolve makes such constraints out
/// of these very rows, and SCIP's LP gets them back only as they are violated.
pub fn missing_rows(scip: Instance, problem: &Problem) -> Vec<(Bounds, SparseVec<Col>)> {
    let api = scip.api;
    let key = |sides: Bounds, entries: &[(Col, f64)]| {
        ((sides.upper + 0.0).to_bits(), entries.iter().map(|&(col, a)| (col, a.to_bits())).collect::<Vec<_>>())
    };
    // SAFETY: a live SCIP that is solving, whose arrays of constraints and variables stay as they are during this call.
    unsafe {
        let conjunctions = active_constraints(scip, c"and");
        if conjunctions.is_empty() {
            return Vec::new();
        }
        let pairs = problem.matrix().iter().filter(|(_, entries)| entries.len() == 2);
        let mut known: FxHashSet<_> = pairs.map(|(row, entries)| key(problem.sides()[row], entries)).collect();
        let mut rows = Vec::new();
        for &cons in conjunctions {
            let is_global = is_model_constraint(scip, cons) && (api.consIsLocal)(cons) == 0;
            let Some((r, a, c)) = as_column(scip, (api.getResultantAnd)(scip.raw, cons)).filter(|_| is_global) else {
                continue;
            };
            let operands = array((api.getVarsAnd)(scip.raw, cons), (api.getNVarsAnd)(scip.raw, cons));
            for (x, b, d) in operands.iter().filter_map(|&var| as_column(scip, var)).filter(|operand| operand.0 != r) {
                let entries = if r < x { vec![(r, a), (x, -b)] } else { vec![(x, -b), (r, a)] };
                let sides = Bounds::at_most(d - c);
                rows.extend(known.insert(key(sides, &entries)).then_some((sides, entries)));
            }
        }
        rows
    }
}

/// A binary variable as a · column + c, if it is one of the LP's columns or its negation.
///
/// # Safety
/// `var` is a live variable of the transformed problem.
unsafe fn as_column(scip: Instance, mut var: *mut Var) -> Option<(Col, f64, f64)> {
    let (api, mut a, mut c) = (scip.api, 1.0, 0.0);
    // SAFETY: as the caller promises; only a variable of that status has a column.
    unsafe {
        (api.getProbvarSum)(scip.raw, &mut var, &mut a, &mut c).or_fail("resolve a variable").ok()?;
        let is_literal = [(1.0, 0.0), (-1.0, 1.0)].contains(&(a, c));
        let column =
            (is_literal && (api.varGetStatus)(var) == constants::VARSTATUS_COLUMN).then(|| (api.varGetCol)(var))?;
        Some((Col::new(usize::try_from((api.colGetLPPos)(column)).ok()?), a, c))
    }
}
