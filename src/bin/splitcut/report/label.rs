//! What a report calls an arm: by the settings that it ran with, such as "splitcut (goal=bound)".

use std::fmt;

use serde::{Serialize, Serializer};

use super::row::Row;
use crate::ab::plan::{Arm, Setup, is_standard_arm};

/// The name and the value of one of splitcut's options, or of one of the host's parameters.
pub type Setting<'a> = (String, &'a str);

/// The settings in which an arm differs from the host alone.
pub struct Settings<'a> {
    /// As flags of `splitcut solve`.
    pub flags: Vec<&'a str>,
    pub options: Vec<Setting<'a>>,
    pub parameters: Vec<Setting<'a>>,
}

impl<'a> Settings<'a> {
    pub fn of(arm: &'a Arm, setup: &Setup) -> Self {
        let flags: Vec<&str> =
            arm.flags.iter().filter(|flag| !setup.arms[0].flags.contains(flag)).map(String::as_str).collect();
        let (mut options, mut parameters) = (Vec::new(), Vec::new());
        for (name, value) in flags.iter().filter_map(|flag| flag.strip_prefix("--")?.split_once('=')) {
            match value.split_once('=').filter(|_| name == "set") {
                Some((name, value)) => parameters.push((name.to_owned(), value)),
                None => options.push((name.replace('-', "_"), value)),
            }
        }
        Self { flags, options, parameters }
    }

    /// Each setting as `NAME=VALUE`.
    pub fn assignments(&self) -> Vec<String> {
        self.options.iter().chain(&self.parameters).map(|(name, value)| format!("{name}={value}")).collect()
    }
}

const GOAL_BOUND: &str = "goal=bound";

/// In JSON a label is one string.
pub struct Label {
    /// "SCIP alone", "splitcut", or the name that the user gave to the arm.
    pub title: String,
    pub settings: Vec<String>,
}

impl Label {
    /// An arm that no plan lists holds runs of `strengthen`, and is labelled by its name.
    pub fn of(name: &str, setup: Option<&Setup>, models: &[Row]) -> Self {
        let Some((setup, arm)) = setup.and_then(|setup| Some((setup, setup.arms.iter().find(|arm| arm.name == name)?)))
        else {
            return Self { title: name.into(), settings: Vec::new() };
        };
        let mut settings = Settings::of(arm, setup).assignments();
        let alone = format!("{} alone", setup.host_title());
        if name == setup.host {
            return Self { title: alone, settings };
        }
        if !arm.has_splitcut() {
            settings.insert(0, alone);
        } else if runs_for_bound(arm, setup, models) {
            settings.retain(|setting| !setting.starts_with("goal="));
            settings.insert(0, GOAL_BOUND.into());
        } else if settings.is_empty() {
            settings.push("defaults".into());
        }
        Self { title: if is_standard_arm(name) { "splitcut" } else { name }.into(), settings }
    }

    /// Whether the arm gave the host cuts and nothing else.
    pub fn is_cuts_only(&self) -> bool {
        self.settings.iter().any(|setting| setting == GOAL_BOUND)
    }
}

/// The default goal depends on the host's limits, so the runs' own record decides. A run that never reached the root
/// has no such record.
fn runs_for_bound(arm: &Arm, setup: &Setup, models: &[Row]) -> bool {
    let mut runs = models.iter().filter_map(|row| row.arms.get(&arm.name)).flat_map(|cell| &cell.runs);
    let is_planned = || !setup.full && arm.flags.iter().all(|flag| flag != "--goal=time");
    runs.find_map(|run| run.goal.as_deref()).map_or_else(is_planned, |goal| goal == "bound")
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.settings.as_slice() {
            [] => f.write_str(&self.title),
            settings => write!(f, "{} ({})", self.title, settings.join(", ")),
        }
    }
}

impl Serialize for Label {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
