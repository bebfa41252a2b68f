//! Finders: each looks at a point and proposes row multipliers or drafts, which a [`Forge`] turns into proved cuts.
//!
//! A finder may be as inexact as it likes, since it cannot make a cut by itself. It splits its work into
//! lanes whose number and order do not depend on the threads, so that runs repeat.

mod aggregate;
mod cutset;
mod decomposition;
mod finder;
mod forge;
mod membership;
mod pmilp;
mod round;
mod start;
mod subspace;
mod switches;
mod tableau;

pub use finder::Finder;
pub use forge::Harvest;
pub use round::{Kernel, Precedent, Prices, Round, Valued, lanes};

use crate::options::{FinderKind, Options};

pub fn finder<'p>(kind: FinderKind, options: &Options) -> Box<dyn Finder<'p> + 'p> {
    match kind {
        FinderKind::Tableau => Box::new(tableau::Tableau),
        FinderKind::Aggregate => Box::new(aggregate::Aggregate::default()),
        FinderKind::Membership => Box::new(membership::Membership::default()),
        FinderKind::Start => Box::new(start::Start::default()),
        FinderKind::Pmilp => Box::new(pmilp::Pmilp::new(options)),
    }
}
