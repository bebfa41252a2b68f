//! The families of split cuts. Each has a separator, a rule for when it runs, and a *finder*, which is its name in the
//! options and reports.

use super::separator::Separator;
use super::{cut_sets, gomory, implied_bounds, lagrangian, lift_and_project, mir, pmilp, stored};
use crate::options::{FinderKind, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Gomory,
    Mir,
    ImpliedBounds,
    CutSets,
    Lagrangian,
    LiftAndProject,
    Pmilp,
    /// The cuts of the option `start`.
    Stored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Before the first round. Its cuts are made to act together, so the master LP takes them all, violated or not.
    Once,
    /// At each optimum of the master LP, which waits for it. With only some of these cuts, the LP just moves its flow.
    EachOptimum,
    /// In batches of tasks, beside the master LP.
    Batch,
    /// The same, but only once the others fail or the bound tails off.
    LateBatch,
}

impl Family {
    pub const ALL: [Self; 8] = [
        Self::Gomory,
        Self::Mir,
        Self::ImpliedBounds,
        Self::CutSets,
        Self::Lagrangian,
        Self::LiftAndProject,
        Self::Pmilp,
        Self::Stored,
    ];

    pub fn finder(self) -> FinderKind {
        match self {
            Self::Gomory => FinderKind::Tableau,
            Self::Mir | Self::ImpliedBounds | Self::CutSets | Self::Lagrangian => FinderKind::Aggregate,
            Self::LiftAndProject => FinderKind::Membership,
            Self::Pmilp => FinderKind::Pmilp,
            Self::Stored => FinderKind::Start,
        }
    }

    /// Where the master LP is dear, it pays to wait for a whole pass of MIR. Cuts for the last point would cost a further round.
    pub fn timing(self, is_lp_dear: bool) -> Timing {
        match self {
            Self::Mir if is_lp_dear => Timing::EachOptimum,
            Self::Lagrangian => Timing::Once,
            Self::ImpliedBounds | Self::CutSets | Self::Stored => Timing::EachOptimum,
            Self::Gomory | Self::Mir | Self::LiftAndProject => Timing::Batch,
            Self::Pmilp => Timing::LateBatch,
        }
    }

    /// Its weight in a budget, however little it has earned. Lift-and-project pays late, through the disjunctions that
    /// it refines.
    pub fn least_share(self) -> f64 {
        match self {
            Self::LiftAndProject => 0.4,
            _ => 0.02,
        }
    }

    pub fn separator(self, options: &Options) -> Box<dyn Separator> {
        match self {
            Self::Gomory => Box::new(gomory::Gomory::default()),
            Self::Mir => Box::new(mir::Mir::default()),
            Self::ImpliedBounds => Box::new(implied_bounds::ImpliedBounds::default()),
            Self::CutSets => Box::new(cut_sets::CutSets::default()),
            Self::Lagrangian => Box::new(lagrangian::Lagrangian),
            Self::LiftAndProject => Box::new(lift_and_project::LiftAndProject::default()),
            Self::Pmilp => Box::new(pmilp::Pmilp::new(options)),
            Self::Stored => Box::new(stored::Stored::default()),
        }
    }
}
