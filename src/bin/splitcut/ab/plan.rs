//! `plan.json`: the latest experiment in a folder, and the file of each of its runs.
//!
//! A report reads only the files that the plan names, so runs left over from other settings never enter it.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::record::RUNS;
use super::solu::Known;
use crate::failure::Failure;
use crate::report::stored::{Format, JSON};

pub const FILE: &str = "plan.json";
pub const NO_SPLITCUT: &str = "--no-splitcut";
pub const DEFAULT_ARM: &str = "splitcut";
pub const BOUND_ARM: &str = "bound";
pub const SPARE_CORE_ARM: &str = "spare-core";
const FORMAT: Format = Format { name: "splitcut-plan", version: 1 };

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub setup: Setup,
    /// Those of all shards.
    pub models: Vec<PlannedModel>,
}

/// What folders must share to be merged.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub host: String,
    pub host_version: String,
    pub splitcut_version: String,
    pub full: bool,
    #[serde(default)]
    pub paired: bool,
    /// The most that any arm has on a model. Each arm's begin at 0, and the host alone has all of a model's.
    pub seeds: u16,
    pub host_time_limit: f64,
    pub capacity: Option<f64>,
    /// The first is the host alone, with which the others are compared.
    pub arms: Vec<Arm>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Arm {
    pub name: String,
    pub flags: Vec<String>,
}

impl Setup {
    /// The host's name as its manual spells it.
    pub fn host_title(&self) -> &str {
        match self.host.as_str() {
            "scip" => "SCIP",
            "highs" => "HiGHS",
            other => other,
        }
    }
}

/// Whether `ab` itself gives this name to one of its arms with splitcut.
pub fn is_standard_arm(name: &str) -> bool {
    [DEFAULT_ARM, BOUND_ARM, SPARE_CORE_ARM].contains(&name)
}

impl Arm {
    pub fn has_splitcut(&self) -> bool {
        self.flags.iter().all(|flag| flag != NO_SPLITCUT)
    }
}

#[derive(Serialize, Deserialize)]
pub struct PlannedModel {
    pub name: String,
    pub sha256: Option<String>,
    pub known: Option<Known>,
    /// The file of the run that gives the LP bound.
    pub relaxation: String,
    /// The file of the extra solve, if the model needs one.
    pub reference: Option<String>,
    pub runs: Vec<PlannedRun>,
}

#[derive(Serialize, Deserialize)]
pub struct PlannedRun {
    pub arm: String,
    pub seed: u16,
    pub file: String,
}

impl Plan {
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        FORMAT.read(&folder.join(FILE)).map_err(Failure::Input)
    }

    /// Also makes the folders, so that a bad destination is refused before any run.
    pub fn write(&self, folder: &Path) -> Result<(), Failure> {
        if folder.is_dir() {
            JSON.check(&folder.join(FILE))?;
        }
        std::fs::create_dir_all(folder.join(RUNS))
            .map_err(|error| Failure::input(format_args!("cannot create {}: {error}", folder.display())))?;
        FORMAT.write(&folder.join(FILE), self).map_err(Failure::Input)
    }
}
