//! The options `start` and `save`, which carry proofs from one model to the next. Rows and columns are matched by name.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::certificate::cut_proof;
use super::outcome::Outcome;
use crate::cut::Multipliers;
use crate::engine::{Error, StartRecord};
use crate::model::{self, Col, Names, Problem, Row, SparseVec};
use crate::options::Options;
use crate::proof::{Certificate, CutProof, Map, SideProof};
use crate::separators::StoredProof;

/// A larger π_j is no use to a separator.
const MAX_COEFFICIENT: f64 = 1e6;

/// The file of `save` holds so many times the cuts that have bound in one run, or as many as its start had.
const SAVED_PER_BINDING: usize = 2;

/// The proofs that a solve starts from, and those that it leaves for the next.
#[derive(Debug, Default)]
pub struct ProofStore {
    start: Option<Vec<CutProof>>,
    save: Option<PathBuf>,
    /// What to save, the latest first, and how many of them at most.
    kept: IndexMap<u64, CutProof>,
    room: usize,
    /// The start's proofs that the last problem had all names for.
    matched: usize,
}

impl ProofStore {
    /// Reads the start, and will save nothing. A start that is also the file to save need not exist yet.
    pub fn read(options: &Options) -> Result<Self, Error> {
        let start = options.start.as_ref().map(|path| match is_saved_over(path, options) && !path.exists() {
            true => Ok(Vec::new()),
            false => Certificate::read(path).map(|certificate| certificate.cuts).map_err(Error::Input),
        });
        Ok(Self { start: start.transpose()?, ..Self::default() })
    }

    /// Reads the start, and makes sure that the file to save can be written.
    pub fn check(options: &Options) -> Result<Self, Error> {
        let store = Self { save: options.save.clone(), ..Self::read(options)? };
        if let Some(path) = &store.save {
            Certificate::OUTPUT.check(path).map_err(|error| Error::Input(error.to_string()))?;
        }
        Ok(store)
    }

    /// The file to save gets the start's proofs at once, so that it is there even if no run follows. Without any, an
    /// existing file keeps its own until a run has cuts.
    pub fn open(options: &Options) -> Result<Self, Error> {
        let mut store = Self::check(options)?;
        let Some(save) = &options.save else { return Ok(store) };
        store.kept = store.start.iter().flatten().map(|cut| (key(cut), cut.clone())).collect();
        store.room = store.kept.len();
        let has_news = store.room > 0 && !options.start.as_ref().is_some_and(|start| is_saved_over(start, options));
        if has_news || !save.exists() {
            store.write().map_err(Error::Input)?;
        }
        Ok(store)
    }

    /// Whether it has any use for a problem's names.
    pub fn is_in_use(&self) -> bool {
        self.start.is_some() || self.save.is_some()
    }

    /// About the work of proving the start's cuts again.
    pub fn work(&self) -> f64 {
        let size = |cut: &CutProof| 100 + 2 * cut.alpha.len() + 10 * (cut.down.rows.len() + cut.up.rows.len());
        2e-8 * self.start.iter().flatten().map(size).sum::<usize>() as f64
    }

    /// Those of the start, in the terms of a problem.
    pub fn proofs(&mut self, problem: &Problem, names: Names) -> Vec<StoredProof> {
        let Some(cuts) = &self.start else { return Vec::new() };
        let columns: FxHashMap<&String, Col> = names.columns.iter().zip((0..).map(Col::new)).collect();
        let rows: FxHashMap<&String, Row> = names.rows.iter().zip((0..).map(Row::new)).collect();
        let is_split = |&(col, pi): &(Col, f64)| {
            problem.columns()[col].integer && pi.fract() == 0.0 && pi.abs() <= MAX_COEFFICIENT
        };
        let side = |proof: &SideProof| Multipliers { split: proof.split, rows: resolve(&proof.rows, &rows) };
        let (mut all, mut matched) = (Vec::new(), 0);
        for cut in cuts {
            let mut pi = resolve(&cut.pi, &columns);
            let (alpha, sides) = (resolve(&cut.alpha, &columns), [&cut.down, &cut.up].map(side));
            let found = [alpha.len(), pi.len(), sides[0].rows.len(), sides[1].rows.len()];
            matched += usize::from(found == [&cut.alpha, &cut.pi, &cut.down.rows, &cut.up.rows].map(Map::len));
            pi.retain(is_split);
            pi.sort_unstable_by_key(|entry| entry.0);
            if !pi.is_empty() || sides.iter().any(|side| !side.rows.is_empty()) {
                all.push(StoredProof { alpha, pi, sides });
            }
        }
        self.matched = matched;
        all
    }

    /// Saves the cuts of a run, ahead of the earlier ones, and completes its record of the start. The error is a message.
    pub fn remember(&mut self, outcome: &mut Outcome, names: Names) -> Result<(), String> {
        let used = outcome.start.unwrap_or_default();
        outcome.start = self.start.as_ref().map(|cuts| StartRecord { cuts: cuts.len(), matched: self.matched, ..used });
        if self.save.is_none() || !outcome.has_found_cuts() {
            return Ok(());
        }
        let latest = outcome.proved_cuts().map(|cut| cut_proof(cut, String::new(), names));
        let earlier = std::mem::replace(&mut self.kept, latest.map(|cut| (key(&cut), cut)).collect());
        earlier.into_iter().for_each(|(key, cut)| _ = self.kept.entry(key).or_insert(cut));
        self.room = self.room.max(SAVED_PER_BINDING * outcome.proved_cuts().count());
        self.kept.truncate(self.room);
        self.write()
    }

    fn write(&self) -> Result<(), String> {
        let Some(path) = &self.save else { return Ok(()) };
        let cuts = self
            .kept
            .values()
            .zip(1..)
            .map(|(cut, number)| CutProof { name: format!("split_{number}"), ..cut.clone() });
        let certificate = Certificate { cuts: cuts.collect(), ..Certificate::default() };
        Certificate::OUTPUT.write(path, |file| certificate.write_json(file)).map_err(|error| error.to_string())
    }
}

fn is_saved_over(start: &Path, options: &Options) -> bool {
    options.save.as_ref().is_some_and(|save| model::is_same_file(start, save))
}

fn resolve<I: Copy>(map: &Map, indices: &FxHashMap<&String, I>) -> SparseVec<I> {
    map.iter().filter_map(|(name, &value)| Some((*indices.get(name)?, value))).collect()
}

/// Equal for cuts whose α agree in about four digits, in any order.
fn key(cut: &CutProof) -> u64 {
    let hash = |(name, a): (&String, &f64)| FxBuildHasher.hash_one((name, (a * 10007.0) as i64));
    cut.alpha.iter().map(hash).fold(0, u64::wrapping_add)
}
