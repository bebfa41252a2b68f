//! The arms of an experiment, each as the flags that it gives to `splitcut solve`.

use indexmap::IndexMap;

use super::arguments::{Arguments, ExtraArm};
use super::plan::{Arm, BOUND_ARM, DEFAULT_ARM, NO_SPLITCUT, SPARE_CORE_ARM};
use crate::failure::Failure;

impl ExtraArm {
    fn on_top_of(&self, shared: &Arguments) -> Arm {
        let parameters = shared.set.iter().chain(&self.parameters);
        let mut flags = Vec::from_iter(shared.gap.map(|gap| format!("--gap={gap}")));
        flags.extend(parameters.map(|(name, value)| set(name, value)));
        if self.no_splitcut {
            flags.push(NO_SPLITCUT.into());
        } else {
            let options: IndexMap<_, _> = shared.flags.given.iter().chain(&self.options).cloned().collect();
            flags.extend(options.iter().map(|(name, value)| format!("--{}={value}", name.replace('_', "-"))));
        }
        Arm { name: self.name.clone(), flags }
    }
}

/// The settings besides the defaults that are worth a share of a budget, unless the user has settled that option.
fn candidates(arguments: &Arguments) -> Vec<ExtraArm> {
    let has_spare_cores = cores() >= arguments.jobs.get().saturating_mul(2);
    let candidates = [(BOUND_ARM, "goal", "bound", true), (SPARE_CORE_ARM, "threads", "2", has_spare_cores)];
    let is_open = |option: &str| arguments.flags.given.iter().all(|(name, _)| name != option);
    (candidates.into_iter())
        .filter(|&(_, option, _, is_possible)| arguments.budget.is_some() && is_possible && is_open(option))
        .map(|(name, option, value, _)| ExtraArm {
            name: name.into(),
            options: vec![(option.into(), value.into())],
            ..ExtraArm::default()
        })
        .collect()
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The host alone, the host with splitcut, the candidates for a budget, and then the user's own arms.
pub fn all(arguments: &Arguments, host: &str) -> Result<Vec<Arm>, Failure> {
    let standard = [
        ExtraArm { name: host.into(), no_splitcut: true, ..ExtraArm::default() },
        ExtraArm { name: DEFAULT_ARM.into(), ..ExtraArm::default() },
    ];
    let mut arms: Vec<Arm> = Vec::new();
    for arm in standard.iter().chain(&candidates(arguments)).chain(&arguments.arms) {
        if arms.iter().any(|other| other.name == arm.name) {
            return Err(Failure::input(format_args!("there are two arms named {:?}", arm.name)));
        }
        let mut settings =
            [&arguments.flags.given, &arguments.set, &arm.options, &arm.parameters].into_iter().flatten();
        if settings.any(|(name, _)| name == "save" || name == "separating/splitcut/save") {
            return Err(Failure::input("--save cannot be used with `ab`, because all runs would write the same file"));
        }
        arms.push(arm.on_top_of(arguments));
    }
    Ok(arms)
}

/// The threads that an arm keeps busy, if its host has one.
pub fn threads(arm: &Arm) -> usize {
    arm.flags.iter().find_map(|flag| flag.strip_prefix("--threads=")?.parse().ok()).unwrap_or(1)
}

/// The flag that passes a parameter to the host.
pub fn set(name: &str, value: impl std::fmt::Display) -> String {
    format!("--set={name}={value}")
}
