//! The finders of a run. They search side by side, and their results are merged in a fixed order.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::outcome::{FinderRecord, Stall};
use super::pool::{Entry, Pool};
use super::schedule::Schedule;
use super::watch::Link;
use crate::find::{self, Finder, Round};
use crate::guard;
use crate::options::{FinderKind, Options};
use crate::work::Meter;

struct Member<'p> {
    kind: FinderKind,
    /// `None` once it has panicked.
    finder: Option<Box<dyn Finder<'p> + 'p>>,
    /// The number of the point on which it has nothing more to try.
    done_with: u64,
    record: FinderRecord,
    work: f64,
}

pub struct Team<'p> {
    members: Vec<Member<'p>>,
    pub schedule: Schedule,
    /// Whether the PMILP takes part although the others still find cuts.
    pub is_pmilp_invited: bool,
}

impl<'p> Team<'p> {
    pub fn new(options: &Options) -> Self {
        let member = |&kind: &FinderKind| {
            let finder = Some(find::finder(kind, options));
            Member { kind, finder, done_with: 0, record: FinderRecord::default(), work: 0.0 }
        };
        Self {
            members: options.finders.iter().map(member).collect(),
            schedule: Schedule::default(),
            is_pmilp_invited: false,
        }
    }

    /// Spends about `budget` on cuts for the pool. False if no finder has anything left to try on this point.
    pub fn search(
        &mut self,
        round: &Round<'_, 'p>,
        budget: f64,
        pool: &mut Pool,
        meter: &mut Meter,
        link: &Link,
    ) -> bool {
        let is_open = |member: &&Member| member.finder.is_some() && member.done_with != round.point_number;
        let mut open: Vec<FinderKind> = self.members.iter().filter(is_open).map(|member| member.kind).collect();
        self.is_pmilp_invited |= open == [FinderKind::Pmilp];
        open.retain(|&kind| kind != FinderKind::Pmilp || self.is_pmilp_invited);

        let allowances = self.schedule.allot(&open, budget);
        let search = |member: &mut Member<'p>| {
            let &(_, allowance) = allowances.iter().find(|allotted| allotted.0 == member.kind)?;
            let finder = member.finder.as_mut()?;
            Some(guard::contain(|| finder.search(round, allowance)))
        };
        let results: Vec<_> = self.members.par_iter_mut().with_max_len(1).map(search).collect();
        for (member, result) in self.members.iter_mut().zip(results) {
            let name = member.kind.name();
            match result {
                None => {}
                Some(Err(message)) => {
                    member.finder = None;
                    link.warn(format!("the {name} finder is switched off after an internal error: {message}"));
                }
                Some(Ok(harvest)) => {
                    if let Some(error) = harvest.failure {
                        link.warn(format!("the {name} finder skipped a step: {error}"));
                    }
                    member.done_with = if harvest.unfinished { 0 } else { round.point_number };
                    member.record.calls += 1;
                    member.record.cuts += harvest.cuts.len();
                    member.record.seconds += harvest.seconds;
                    member.work += harvest.work;
                    meter.charge(harvest.work);
                    self.schedule.charge(member.kind, harvest.work);
                    harvest.cuts.into_iter().for_each(|cut| pool.insert(Entry::new(cut, Some(member.kind)), meter));
                }
            }
        }
        !open.is_empty()
    }

    /// The work that the PMILP has done, if it is one of the finders.
    pub fn pmilp_work(&self) -> Option<f64> {
        self.members
            .iter()
            .find(|member| member.kind == FinderKind::Pmilp && member.finder.is_some())
            .map(|member| member.work)
    }

    /// The grid on which the PMILP last found nothing.
    pub fn stall(&self) -> Option<Stall> {
        self.members
            .iter()
            .find_map(|member| member.finder.as_ref()?.grid())
            .filter(|grid| grid.is_finished())
            .map(|grid| Stall::on(grid.spacing()))
    }

    pub fn records(&self, binding: &[Entry]) -> IndexMap<&'static str, FinderRecord> {
        let record = |member: &Member| {
            let binding = binding.iter().filter(|entry| entry.finder == Some(member.kind)).count();
            (member.kind.name(), FinderRecord { binding, ..member.record })
        };
        self.members.iter().map(record).collect()
    }
}
