//! Who gets the next slice of work: mostly the finders that lately raised the bound most for theirs.
//!
//! Each round pays every finder its share of a budget. A finder runs while it has credit, and a search that costs
//! more than its credit leaves a debt, so a dear finder runs seldom instead of being cut short.

use crate::options::FinderKind;

/// The finders that users name, and that of a start.
const KINDS: usize = FinderKind::ALL.len() + 1;

/// The weight of what the finders earn, beside the sum of their least shares.
const EARNED_SHARE: f64 = 0.25;

/// What is left of a finder's past gain and work after each of its searches.
const FADING: f64 = 0.7;

/// Fast cuts pay while their finder raises the bound at this share of the best one's rate.
const PAYING: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default)]
struct Account {
    credit: f64,
    /// The rise of the bound that its cuts brought, and the work that it spent, both fading.
    gain: f64,
    work: f64,
}

#[derive(Debug, Default)]
pub struct Schedule([Account; KINDS]);

impl Schedule {
    /// Shares `budget` among the `open` finders, and returns the allowance of each that should run.
    pub fn allot(&mut self, open: &[FinderKind], budget: f64) -> Vec<(FinderKind, f64)> {
        let rates: f64 = open.iter().map(|&kind| self.rate(kind)).sum();
        let earned = |kind| if rates > 0.0 { self.rate(kind) / rates } else { 0.0 };
        let shares: Vec<f64> = open.iter().map(|&kind| least_share(kind) + EARNED_SHARE * earned(kind)).collect();
        let total: f64 = shares.iter().sum();
        let mut allowances = Vec::new();
        for (&kind, share) in open.iter().zip(shares) {
            let account = &mut self.0[kind as usize];
            account.credit = (account.credit + budget * share / total).min(budget);
            allowances.extend((account.credit > 0.0).then_some((kind, account.credit)));
        }
        allowances
    }

    pub fn charge(&mut self, kind: FinderKind, work: f64) {
        let account = &mut self.0[kind as usize];
        account.credit -= work;
        account.work = FADING * account.work + work;
        account.gain *= FADING;
    }

    /// Whether the master LP should wait for a finder's fast cuts: while they pay, and otherwise on its credit.
    pub fn wants_fast(&self, kind: FinderKind) -> bool {
        self.pays(kind) || self.0[kind as usize].credit >= 0.0
    }

    pub fn charge_fast(&mut self, kind: FinderKind, work: f64) {
        let debt = if self.pays(kind) { 0.0 } else { work };
        let account = &mut self.0[kind as usize];
        (account.credit, account.work) = (account.credit - debt, account.work + work);
    }

    fn pays(&self, kind: FinderKind) -> bool {
        let best = FinderKind::ALL.into_iter().map(|other| self.rate(other)).fold(0.0, f64::max);
        self.0[kind as usize].work == 0.0 || self.rate(kind) >= PAYING * best
    }

    /// Shares a rise of the bound among the finders, in proportion to their `credits`.
    pub fn reward(&mut self, rise: f64, credits: impl Iterator<Item = (FinderKind, f64)>) {
        let mut sums = [0.0; KINDS];
        credits.for_each(|(kind, credit)| sums[kind as usize] += credit);
        let total: f64 = sums.iter().sum();
        if rise > 0.0 && total > 0.0 {
            self.0.iter_mut().zip(sums).for_each(|(account, sum)| account.gain += rise * sum / total);
        }
    }

    fn rate(&self, kind: FinderKind) -> f64 {
        let account = &self.0[kind as usize];
        if account.work > 0.0 { account.gain / account.work } else { 0.0 }
    }
}

/// What a finder gets however little it has earned. Membership LPs pay late, through the disjunctions that they refine.
fn least_share(kind: FinderKind) -> f64 {
    match kind {
        FinderKind::Membership => 0.4,
        FinderKind::Pmilp => 0.1,
        FinderKind::Tableau | FinderKind::Aggregate | FinderKind::Start => 0.02,
    }
}
