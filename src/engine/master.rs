//! The master LP: the model's relaxation, the host's cuts, and those of splitcut's cuts that were binding in recent
//! rounds.

use std::sync::Arc;

use super::pool::Entry;
use super::tolerated;
use crate::cut::{Cut, Polyhedron};
use crate::lp::{Basis, BasisStatus, ExtraRow, LpError, LpStatus, Optimum, Relaxation, Tuning};
use crate::model::{Bounds, PerCol};
use crate::separators::{Family, Prices, Valued};
use crate::work::Meter;

/// An optimum of the master LP without the cuts that are slack: enough to prove its bound, and to build that LP again.
#[derive(Clone, Debug)]
pub struct Vertex {
    /// As in an [`Optimum`].
    pub objective: f64,
    /// See [`tolerated::sensitivity`].
    pub sensitivity: f64,
    pub host_rows: Arc<[ExtraRow]>,
    pub cuts: Vec<Entry>,
    /// This and the basis are over the problem's rows, the host's and the cuts.
    pub duals: Vec<f64>,
    pub basis: Basis,
}

impl Vertex {
    /// The objective that no solution beats, as far as the LP solver can tell. If it `is_tolerant`, nor does a point that
    /// meets the rows only within the feasibility tolerance.
    pub fn bound(&self, is_tolerant: bool) -> f64 {
        if is_tolerant { self.objective - self.sensitivity } else { self.objective }
    }

    /// The non-zeros of the host's cuts that bind.
    pub fn host_nonzeros(&self) -> usize {
        self.basis.binding_nonzeros(self.first_cut() - self.host_rows.len(), &self.host_rows)
    }

    /// Turns cuts into these rows of the host's. Those that do not bind here become slack ones.
    pub fn move_to_host<'a>(&mut self, cuts: impl Iterator<Item = (&'a Arc<Cut>, ExtraRow)>) {
        let mut host_rows = self.host_rows.to_vec();
        for (cut, row) in cuts {
            let first = self.first_cut();
            let (dual, status) = match self.cuts.iter().position(|entry| Arc::ptr_eq(&entry.cut, cut)) {
                Some(at) => {
                    self.cuts.remove(at);
                    (self.duals.remove(first + at), self.basis.rows.remove(first + at))
                }
                None => (0.0, BasisStatus::Basic),
            };
            host_rows.push(row);
            self.duals.insert(first, dual);
            self.basis.rows.insert(first, status);
        }
        self.host_rows = host_rows.into();
    }

    pub fn first_cut(&self) -> usize {
        self.basis.rows.len() - self.cuts.len()
    }
}

pub fn as_row(cut: &Cut) -> ExtraRow {
    ExtraRow { sides: Bounds::at_least(cut.beta()), entries: cut.shared_alpha() }
}

pub struct Master {
    p: Arc<Polyhedron>,
    lp: Relaxation,
    host_rows: Arc<[ExtraRow]>,
    members: Vec<Entry>,
    /// The members from here on have entered since the last optimum.
    first_new: usize,
}

impl Master {
    /// `basis` is over the problem's rows, the host's and the members.
    pub fn new(
        p: &Arc<Polyhedron>,
        host_rows: Arc<[ExtraRow]>,
        members: Vec<Entry>,
        basis: Option<&Basis>,
        meter: &mut Meter,
    ) -> Result<Self, LpError> {
        let rows = host_rows.iter().cloned().chain(members.iter().map(|member| as_row(&member.cut))).collect();
        let lp = Relaxation::new(p.problem(), p.columns(), rows, basis, Tuning::Master, meter)?;
        Ok(Self { p: Arc::clone(p), lp, host_rows, first_new: members.len(), members })
    }

    pub fn at(p: &Arc<Polyhedron>, vertex: &Vertex, meter: &mut Meter) -> Result<Self, LpError> {
        Self::new(p, Arc::clone(&vertex.host_rows), vertex.cuts.clone(), Some(&vertex.basis), meter)
    }

    pub fn into_lp(self) -> Relaxation {
        self.lp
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
            keep.push(member.family.is_none() || member.age <= 1 + member.entries);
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

    pub fn vertex(&self, optimum: &Optimum) -> Vertex {
        let (first_cut, statuses) = (self.first_cut(), &optimum.basis.rows);
        let cuts = || (first_cut..statuses.len()).filter(|&row| statuses[row] != BasisStatus::Basic);
        let rows = || (0..first_cut).chain(cuts());
        Vertex {
            objective: optimum.objective,
            sensitivity: tolerated::sensitivity(&self.p, optimum),
            host_rows: Arc::clone(&self.host_rows),
            cuts: cuts().map(|row| self.members[row - first_cut].clone()).collect(),
            duals: rows().map(|row| optimum.duals[row]).collect(),
            basis: Basis { columns: optimum.basis.columns.clone(), rows: rows().map(|row| statuses[row]).collect() },
        }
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

    /// For each cut of the last `add`, its family and its share in the bound's rise: dual times violation.
    pub fn credits(&self, optimum: &Optimum) -> impl Iterator<Item = (Family, f64)> {
        let new = self.with_duals(optimum).skip(self.first_new);
        new.filter_map(|(member, dual)| Some((member.family?, dual.max(0.0) * member.violation)))
    }

    pub fn prices(&self, optimum: &Optimum, meter: &mut Meter) -> Prices {
        let (sign, own) = (self.p.problem().sense().sign(), self.p.problem().sides().len());
        let mut costs: PerCol<f64> = self.p.problem().columns().iter().map(|column| sign * column.cost).collect();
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
        self.p.problem().sides().len() + self.host_rows.len()
    }
}
