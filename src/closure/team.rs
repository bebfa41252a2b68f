//! The finders of a run. They search side by side, and their results are merged in a fixed order.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::pool::{Entry, Pool};
use super::records::{FinderRecord, Stall};
use super::schedule::Schedule;
use super::watch::Link;
use crate::find::{self, Finder, Harvest, Round};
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
    /// The part of that work that went into the current point.
    work_here: f64,
}

impl Member<'_> {
    /// Books a result and puts its cuts into the pool. A finder that has panicked is switched off.
    fn book(&mut self, result: Result<Harvest, String>, pool: &mut Pool, meter: &mut Meter, link: &Link) {
        let name = self.kind.name();
        let harvest = result.unwrap_or_else(|message| {
            self.finder = None;
            link.warn(format!("the {name} finder is switched off after an internal error: {message}"));
            Harvest::default()
        });
        if let Some(error) = harvest.failure {
            link.warn(format!("the {name} finder skipped a step: {error}"));
        }
        self.record.cuts += harvest.cuts.len();
        self.record.seconds += harvest.seconds;
        self.work += harvest.work;
        self.work_here += harvest.work;
        meter.charge(harvest.work);
        harvest.cuts.into_iter().for_each(|cut| pool.insert(Entry::new(cut, Some(self.kind)), meter));
    }
}

pub struct Team<'p> {
    members: Vec<Member<'p>>,
    pub schedule: Schedule,
    /// Whether the PMILP takes part although the others still find cuts.
    pub is_pmilp_invited: bool,
    /// The part of [`Self::work`] that is on the finders' critical path.
    pub span: f64,
}

impl<'p> Team<'p> {
    pub fn new(options: &Options, has_start: bool) -> Self {
        let member = |&kind: &FinderKind| {
            let finder = Some(find::finder(kind, options));
            Member { kind, finder, done_with: 0, record: FinderRecord::default(), work: 0.0, work_here: 0.0 }
        };
        Self {
            members: options.finders.iter().chain(has_start.then_some(&FinderKind::Start)).map(member).collect(),
            schedule: Schedule::default(),
            is_pmilp_invited: false,
            span: 0.0,
        }
    }

    /// See [`Finder::separate_fast`].
    pub fn separate_fast(&mut self, round: &Round<'_, 'p>, pool: &mut Pool, meter: &mut Meter, link: &Link) {
        for member in &mut self.members {
            member.work_here = 0.0;
            if let Some(finder) = member.finder.as_mut().filter(|_| self.schedule.wants_fast(member.kind)) {
                let result = guard::contain(|| finder.separate_fast(round));
                self.schedule.charge_fast(member.kind, result.as_ref().map_or(0.0, |harvest| harvest.work));
                self.span += result.as_ref().map_or(0.0, |harvest| harvest.span);
                member.book(result, pool, meter, link);
            }
        }
    }

    /// See [`Finder::opening`].
    pub fn opening(&mut self, round: &Round<'_, 'p>, allowance: f64, meter: &mut Meter, link: &Link) -> Vec<Entry> {
        let mut pool = Pool::default();
        for member in &mut self.members {
            if let Some(finder) = member.finder.as_mut() {
                let result = guard::contain(|| finder.opening(round, allowance));
                self.span += result.as_ref().map_or(0.0, |harvest| harvest.span);
                member.book(result, &mut pool, meter, link);
            }
        }
        pool.into_entries()
    }

    /// The finders that have something left to try on a point.
    pub fn open(&self, point_number: u64) -> Vec<FinderKind> {
        let is_open = |member: &&Member| member.finder.is_some() && member.done_with != point_number;
        self.members.iter().filter(is_open).map(|member| member.kind).collect()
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
        let mut open = self.open(round.point_number);
        open.retain(|&kind| kind != FinderKind::Pmilp || self.is_pmilp_invited);

        let allowances = self.schedule.allot(&open, budget);
        let allowance = |member: &Member| allowances.iter().find(|each| each.0 == member.kind).map(|each| each.1);
        let mut tasks: Vec<_> = self.members.iter_mut().filter_map(|each| Some((allowance(each)?, each))).collect();
        // The short searches come last, to even out the threads.
        tasks.sort_by(|a, b| b.0.total_cmp(&a.0));
        let search = |(allowance, member): &mut (f64, &mut Member<'p>)| {
            guard::contain(|| member.finder.as_mut().map(|finder| finder.search(round, *allowance)).unwrap_or_default())
        };
        let results: Vec<_> = tasks.par_iter_mut().with_max_len(1).map(search).collect();
        self.span += results.iter().flatten().map(|harvest| harvest.span).fold(0.0, f64::max);
        for ((_, member), result) in tasks.into_iter().zip(results) {
            if let Ok(harvest) = &result {
                member.done_with = if harvest.unfinished { 0 } else { round.point_number };
                member.record.calls += 1;
                self.schedule.charge(member.kind, harvest.work);
            }
            member.book(result, pool, meter, link);
        }
        !open.is_empty()
    }

    /// Has the membership finder search a point again that it is done with, as long as the PMILP goes on there and has
    /// had more work for it. True if it will.
    pub fn recall_membership(&mut self, point_number: u64) -> bool {
        let find = |kind| self.members.iter().position(|member| member.kind == kind && member.finder.is_some());
        let Some((membership, pmilp)) = find(FinderKind::Membership).zip(find(FinderKind::Pmilp)) else { return false };
        let [own, other] = [membership, pmilp].map(|at| &self.members[at]);
        let is_due =
            own.done_with == point_number && other.done_with != point_number && own.work_here < other.work_here;
        if is_due {
            self.members[membership].done_with = 0;
        }
        is_due
    }

    pub fn work(&self) -> f64 {
        self.members.iter().map(|member| member.work).sum()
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
