//! The membership LP (Bonami, 2012).
//!
//! Let f = frac(πx̂), and let a_k and b_k be the distances from ẑ_k down and up to its bounds. With y = f ẑ + w
//! the LP is
//!
//! ```text
//! max πw   over w = (w_x, A w_x),   −min(f a_k, (1 − f) b_k) ≤ w_k ≤ min(f b_k, (1 − f) a_k),
//! ```
//!
//! and a cut exists if its optimum is below f (1 − f). The row duals are λ, and the active term of each min says
//! from which bound to measure z_k. A column at a bound has w_k = 0, which is the subspace of M4.

use rustc_hash::FxHashMap;

use super::candidates::Candidate;
use crate::cut::{Proposal, Side, Var};
use crate::lp::{Basis, BasisStatus, Lp, LpError, LpStatus, Program, Solution, Tuning};
use crate::model::Bounds;
use crate::separators::subspace::{Axis, Block};
use crate::work::Meter;

/// Each bound is widened by this at f = ½. As M2 does, that charges a little for multipliers on tight rows, which keeps
/// them small and the cuts sparse. It also hides shallow cuts, so it is less for the point itself than for a stabilised one.
pub const WIDENING_IF_STABILISED: f64 = 1e-3;
pub const WIDENING: f64 = 1e-5;

/// The LP's bounds are multiplied by this, so that the smallest stay well above the solver's tolerance.
const MAGNIFICATION: f64 = 64.0;

/// The status of columns and rows in the bases at the last point.
pub type Start = FxHashMap<Var, BasisStatus>;

/// The membership LP of one block. Only its costs and bounds change, so each solve starts from the last basis.
pub struct MembershipLp<'a> {
    pub block: &'a Block,
    pub lp: Lp,
    costs: Vec<f64>,
    bounds: Vec<Bounds>,
    solution: Solution,
    widening: f64,
}

impl<'a> MembershipLp<'a> {
    pub fn new(block: &'a Block, start: &Start, widening: f64, meter: &mut Meter) -> Result<Self, LpError> {
        let mut program = Program::default();
        for _ in &block.columns {
            program.add_column(0.0, Bounds::exactly(0.0));
        }
        for (_, entries) in block.matrix.iter() {
            program.rows.push(Bounds::exactly(0.0), entries.iter().copied());
        }
        meter.charge_entries(40_000 + 10 * block.matrix.nonzeros());
        let mut lp = Lp::new(&program, Tuning::Separator)?;
        if block.axes.iter().filter(|axis| start.contains_key(&axis.var)).count() * 2 > block.axes.len() {
            let status = |axis: &Axis, new| start.get(&axis.var).copied().unwrap_or(new);
            let columns =
                block.axes[..block.columns.len()].iter().map(|axis| status(axis, BasisStatus::Lower)).collect();
            let rows = block.row_axes().iter().map(|axis| status(axis, BasisStatus::Basic)).collect();
            lp.set_basis(&Basis { columns, rows })?;
            meter.charge_entries(30 * block.matrix.nonzeros());
        }
        Ok(Self {
            block,
            lp,
            widening,
            costs: vec![0.0; block.columns.len()],
            bounds: Vec::new(),
            solution: Solution::default(),
        })
    }

    /// The last basis, for an LP at the next point to start from.
    pub fn statuses(&self) -> impl Iterator<Item = (Var, BasisStatus)> {
        let Basis { columns, rows } = self.lp.basis();
        self.block.axes.iter().map(|axis| axis.var).zip(columns.into_iter().chain(rows))
    }

    /// The optimal multipliers and sides, whether or not they give a cut.
    pub fn solve(&mut self, candidate: &Candidate, limit: f64, meter: &mut Meter) -> Result<Option<Proposal>, LpError> {
        let (block, f) = (self.block, candidate.f);
        self.costs.fill(0.0);
        for (col, p) in &candidate.pi {
            block.columns.binary_search(col).into_iter().for_each(|at| self.costs[at] = -p);
        }
        self.bounds.clear();
        self.bounds.extend(block.axes.iter().map(|axis| {
            let Bounds { lower, upper } = room(axis, f, self.widening);
            Bounds::new(MAGNIFICATION * lower, MAGNIFICATION * upper)
        }));
        self.lp.set_costs(&self.costs)?;
        self.lp.set_bounds(&self.bounds)?;
        if self.lp.solve(limit, meter)? != LpStatus::Optimal {
            return Ok(None);
        }
        self.lp.read_solution(&mut self.solution);
        let sides = sides(block, f, self.solution.values.iter().chain(&self.solution.activities).copied());
        let multipliers = block.multipliers(self.solution.duals.iter().map(|y| -y));
        Ok(Some(Proposal { multipliers, sides, split: candidate.pi.clone() }))
    }
}

/// The work of a solve without a basis, roughly.
pub fn cold_work(block: &Block) -> f64 {
    3e-9 * block.matrix.nonzeros() as f64 * block.row_axes().len() as f64
}

/// The bounds of w_k.
pub fn room(axis: &Axis, f: f64, widening: f64) -> Bounds {
    let widening = widening * (4.0 * f * (1.0 - f));
    let room = |a: f64, b: f64| if axis.fixed { 0.0 } else { (f * a).min((1.0 - f) * b) + widening };
    Bounds::new(-room(axis.below, axis.above), room(axis.above, axis.below))
}

/// The bounds to measure from, where they are not the nearer ones. Only the sign of each w_k counts.
pub fn sides(block: &Block, f: f64, values: impl Iterator<Item = f64>) -> Vec<(Var, Side)> {
    let far_side = |(axis, w): (&Axis, f64)| {
        let weight = if w > 0.0 { 1.0 - f } else { f };
        let is_lower = weight * axis.below <= (1.0 - weight) * axis.above;
        (is_lower != (axis.below <= axis.above)).then_some((axis.var, if is_lower { Side::Lower } else { Side::Upper }))
    };
    block.axes.iter().zip(values).filter_map(far_side).collect()
}
