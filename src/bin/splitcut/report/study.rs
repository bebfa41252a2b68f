//! Reads and merges the sources of a report: folders of `ab`, and the JSON of `strengthen`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};

use super::run::Run;
use super::stored::Format;
use crate::ab::models::stem;
use crate::ab::plan::{self, Plan, PlannedModel, Setup};
use crate::ab::record::{RUNS, Record};
use crate::ab::solu::{Known, Solu};
use crate::failure::Failure;

const STRENGTHEN: Format = Format { name: "splitcut-strengthen", version: 1 };
const STRENGTHEN_ARM: &str = "strengthen";

#[derive(Default)]
pub struct Study {
    /// `None` if there are only `strengthen` runs.
    pub setup: Option<Setup>,
    pub arms: IndexSet<String>,
    /// The models whose runs have all ended, by name.
    pub cases: BTreeMap<String, Case>,
    /// The others, which would bias a comparison.
    pub pending: Vec<String>,
}

#[derive(Default)]
pub struct Case {
    pub sha256: Option<String>,
    pub known: Option<Known>,
    pub relaxation: Run,
    pub reference: Option<Run>,
    pub runs: IndexMap<String, Vec<Run>>,
}

impl Study {
    pub fn read(sources: &[PathBuf], solu: &Solu) -> Result<Self, Failure> {
        let (folders, others): (Vec<_>, Vec<_>) = sources.iter().partition(|path| path.join(plan::FILE).exists());
        let mut study = Self::default();
        let mut planned = BTreeMap::new();
        for folder in &folders {
            let Plan { setup, models } = Plan::read(folder)?;
            let refuse = |cause| Failure::input(format_args!("cannot merge {}: {cause}", folder.display()));
            study.adopt(setup).map_err(refuse)?;
            for model in models {
                if *planned.entry(model.name.clone()).or_insert_with(|| model.sha256.clone()) != model.sha256 {
                    return Err(refuse(format!("its model {:?} is another file", model.name)));
                }
                if !study.cases.contains_key(&model.name) {
                    study.cases.extend(Case::read(&model, folder).map(|case| (model.name, case)));
                }
            }
        }
        study.pending = planned.into_keys().filter(|name| !study.cases.contains_key(name)).collect();
        for source in others {
            strengthen_files(source)?.iter().try_for_each(|file| study.add_strengthen(file))?;
        }
        for (name, case) in &mut study.cases {
            case.known = solu.get(name).or(case.known);
        }
        Ok(study)
    }

    fn adopt(&mut self, setup: Setup) -> Result<(), String> {
        self.arms.extend(setup.arms.iter().map(|arm| arm.name.clone()));
        let theirs = serde_json::json!(setup);
        let ours = serde_json::json!(self.setup.get_or_insert(setup));
        let differing = theirs.as_object().into_iter().flatten().find(|&(key, value)| ours[key] != *value);
        differing.map_or(Ok(()), |(key, value)| Err(format!("its setting {key} is {value}, not {}", ours[key])))
    }

    /// Several runs of one model count as its seeds.
    fn add_strengthen(&mut self, file: &Path) -> Result<(), Failure> {
        let run: Run = STRENGTHEN.read(file).map_err(Failure::Input)?;
        let case = self.cases.entry(stem(run.model.as_ref().map_or(file, Path::new))).or_default();
        case.known = case.known.or(run.optimum.map(Known::Optimum));
        case.relaxation.lp_bound = case.relaxation.lp_bound.or(run.lp_bound);
        case.relaxation.sense = case.relaxation.sense.or(run.sense);
        let runs = case.runs.entry(STRENGTHEN_ARM.into()).or_default();
        runs.push(Run { seed: runs.len(), splitcut_seconds: run.seconds, ..run });
        self.arms.insert(STRENGTHEN_ARM.into());
        Ok(())
    }
}

impl Case {
    /// `None` while a run is missing.
    fn read(model: &PlannedModel, folder: &Path) -> Option<Self> {
        let read = |file: &String| {
            folder.join(RUNS).join(file).exists().then_some(())?;
            let run = Record::read(folder, file).and_then(|run| Run::of(run).map_err(|why| format!("{file}: {why}")));
            run.inspect_err(|cause| log::warn!("{cause}")).ok()
        };
        let mut runs = IndexMap::<String, Vec<Run>>::new();
        for planned in &model.runs {
            runs.entry(planned.arm.clone())
                .or_default()
                .push(Run { seed: planned.seed.into(), ..read(&planned.file)? });
        }
        let reference = match &model.reference {
            Some(file) => Some(read(file)?),
            None => None,
        };
        let relaxation = read(&model.relaxation)?;
        Some(Self { sha256: model.sha256.clone(), known: model.known, relaxation, reference, runs })
    }
}

/// A file itself, or the results of `strengthen` in a folder, which may also hold certificates and an earlier report.
fn strengthen_files(source: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !source.is_dir() {
        return Ok(vec![source.to_owned()]);
    }
    let refuse = |cause: String| Failure::input(format_args!("{}: {cause}", source.display()));
    let entries = std::fs::read_dir(source).map_err(|error| refuse(error.to_string()))?;
    let is_result =
        |path: &PathBuf| path.extension().is_some_and(|ending| ending == "json") && STRENGTHEN.is_format_of(path);
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_result).collect();
    files.sort();
    if files.is_empty() {
        return Err(refuse(format!(
            "the folder holds neither the {} of `ab` nor the JSON of `strengthen`",
            plan::FILE
        )));
    }
    Ok(files)
}
