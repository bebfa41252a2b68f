//! The master LP: the relaxation, the host's cuts, and those of ours that have bound lately.

use std::sync::Arc;

use super::pool::Entry;
use super::setting::Setting;
use super::tolerated;
use crate::cut::{Cut, Polyhedron};
use crate::find::{Prices, Valued};
use crate::lp::{Basis, BasisStatus, ExtraRow, LpError, LpStatus, Optimum, Relaxation, Tuning};
use crate::model::{Bounds, PerCol, Problem};
use crate::options::FinderKind;
use crate::work::Meter;

/// What an optimum leaves for the proof of its bound. Its rows are the problem's, the cuts that bind, and `host_rows`.
#[derive(Clone, Debug)]
pub struct Duals {
    /// As in an [`Optimum`].
    pub objective: f64,
    /// See [`tolerated::sensitivity`].
    pub sensitivity: f64,
    pub values: Vec<f64>,
    pub basis: Basis,
    /// Those of the host's cuts that bind, by their place among the setting's.
    pub host_rows: Vec<usize>,
}

pub fn as_row(cut: &Cut) -> ExtraRow {
    ExtraRow { sides: Bounds::at_least(cut.beta()), entries: cut.shared_alpha() }
}

pub struct Master<'p> {
    p: &'p Polyhedron<'p>,
    problem: &'p Problem,
    lp: Relaxation<'p>,
    host_rows: &'p [ExtraRow],
    members: Vec<Entry>,
    /// The members from here on have entered since the last optimum.
    first_new: usize,
}

impl<'p> Master<'p> {
    pub fn new(p: &'p Polyhedron<'p>, setting: &'p Setting, meter: &mut Meter) -> Result<Self, LpError> {
        let lp = Relaxation::new(
            p.problem(),
            p.columns(),
            setting.host_rows.clone(),
            setting.basis.as_ref(),
            Tuning::Master,
            meter,
        )?;
        Ok(Self { p, problem: p.problem(), lp, host_rows: &setting.host_rows, members: Vec::new(), first_new: 0 })
    }

    pub fn members(&self) -> &[Entry] {
        &self.members
    }

    pub fn add(&mut self, entries: Vec<Entry>, meter: &mut Meter) -> Result<(), LpError> {
        self.first_new = self.members.len();
        let rows = entries.iter().map(|entry| as_row(&entry.cut)).collect();
        self.members.extend(entries);
        self.lp.add_rows(rows, meter)
    }

    /// Deletes the cuts of the last `add`.
    pub fn undo(&mut self) -> Result<(), LpError> {
        let keep: Vec<bool> = (0..self.members.len()).map(|at| at < self.first_new).collect();
        self.retain(&keep).map(drop)
    }

    /// Solves. A claim of infeasibility counts only if a fresh start confirms it.
    pub fn solve(&mut self, meter: &mut Meter) -> Result<Result<Optimum, LpStatus>, LpError> {
        match self.lp.solve(meter)? {
            Err(LpStatus::Infeasible | LpStatus::Unbounded) => self.lp.restart().and_then(|()| self.lp.solve(meter)),
            solved => Ok(solved),
        }
    }

    /// Ages the cuts that do not bind, and gives up the oldest. A cut that keeps coming back stays ever longer, so
    /// that a degenerate LP cannot cycle.
    pub fn retire(&mut self, optimum: &Optimum) -> Result<Vec<Entry>, LpError> {
        let statuses = &optimum.basis.rows[self.first_cut()..];
        let mut keep = Vec::with_capacity(statuses.len());
        for (member, &status) in self.members.iter_mut().zip(statuses) {
            member.age = if status == BasisStatus::Basic { member.age + 1 } else { 0 };
            keep.push(member.finder.is_none() || member.age <= 1 + member.entries);
        }
        self.retain(&keep)
    }

    /// Deletes the cuts for which `keep` is false, and returns them.
    pub fn retain(&mut self, keep: &[bool]) -> Result<Vec<Entry>, LpError> {
        let mut flags = keep.iter();
        let leaving: Vec<Entry> = self.members.extract_if(.., |_| flags.next() == Some(&false)).collect();
        if !leaving.is_empty() {
            self.lp.retain_extra(&[&vec![true; self.host_rows.len()], keep].concat())?;
        }
        Ok(leaving)
    }

    /// The cuts that bind at the optimum, with the duals that go with them.
    pub fn binding(&self, optimum: &Optimum) -> (Vec<Entry>, Duals) {
        let binds = |row: &usize| optimum.basis.rows[*row] != BasisStatus::Basic;
        let (own, first_cut) = (self.problem.sides().len(), self.first_cut());
        let [cuts, host_rows] =
            [first_cut..optimum.duals.len(), own..first_cut].map(|rows| rows.filter(binds).collect::<Vec<_>>());
        let rows = || (0..own).chain(cuts.iter().chain(&host_rows).copied());
        let statuses = rows().map(|row| optimum.basis.rows[row]).collect();
        let duals = Duals {
            objective: optimum.objective,
            sensitivity: tolerated::sensitivity(self.p, optimum),
            values: rows().map(|row| optimum.duals[row]).collect(),
            basis: Basis { columns: optimum.basis.columns.clone(), rows: statuses },
            host_rows: host_rows.iter().map(|row| row - own).collect(),
        };
        (cuts.iter().map(|row| self.members[row - first_cut].clone()).collect(), duals)
    }

    /// The non-zeros of the host's cuts that bind at the optimum.
    pub fn binding_host_nonzeros(&self, optimum: &Optimum) -> usize {
        optimum.basis.binding_nonzeros(self.problem.sides().len(), self.host_rows)
    }

    /// The cuts that bind, those that the bound owes most to first.
    pub fn most_valuable(&self, optimum: &Optimum) -> Vec<Valued> {
        let members = self.with_duals(optimum).zip(&optimum.basis.rows[self.first_cut()..]);
        let mut valued: Vec<_> = (members.filter(|&(_, &status)| status != BasisStatus::Basic))
            .map(|((member, dual), _)| Valued { cut: Arc::clone(&member.cut), value: dual.max(0.0) * member.violation })
            .collect();
        valued.sort_by(|a, b| b.value.total_cmp(&a.value));
        valued
    }

    /// For each cut of the last `add`, its finder and its share in the bound's rise: dual times violation.
    pub fn credits(&self, optimum: &Optimum) -> impl Iterator<Item = (FinderKind, f64)> {
        let new = self.with_duals(optimum).skip(self.first_new);
        new.filter_map(|(member, dual)| Some((member.finder?, dual.max(0.0) * member.violation)))
    }

    pub fn prices(&self, optimum: &Optimum, meter: &mut Meter) -> Prices {
        let (sign, own) = (self.problem.sense().sign(), self.problem.sides().len());
        let mut costs: PerCol<f64> = self.problem.columns().iter().map(|column| sign * column.cost).collect();
        let rows = self
            .host_rows
            .iter()
            .map(|row| &row.entries[..])
            .chain(self.members.iter().map(|member| member.cut.alpha()));
        for (entries, &dual) in rows.zip(&optimum.duals[own..]).filter(|&(_, &dual)| dual != 0.0) {
            entries.iter().for_each(|&(col, a)| costs[col] -= dual * a);
            meter.charge_entries(entries.len() / 2);
        }
        Prices {
            costs,
            duals: optimum.duals[..own].iter().copied().collect(),
            basis: Basis { columns: optimum.basis.columns.clone(), rows: optimum.basis.rows[..own].to_vec() },
        }
    }

    pub fn with_duals(&self, optimum: &Optimum) -> impl Iterator<Item = (&Entry, f64)> {
        self.members.iter().zip(optimum.duals[self.first_cut()..].iter().copied())
    }

    fn first_cut(&self) -> usize {
        self.problem.sides().len() + self.host_rows.len()
    }
}
