//! The options. One table gives each its name, default, range and help, for every interface.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

use serde::Serialize;

use crate::model::Tolerance;
use crate::proof::Certificate;

/// A source of proposals for cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FinderKind {
    /// Rows of the inverse of an optimal basis.
    Tableau,
    /// A few rows, combined along continuous columns.
    Aggregate,
    /// The best multipliers for a given disjunction.
    Membership,
    /// The parametric MILP of Balas and Saxena.
    Pmilp,
    /// The proofs of the option `start`, which alone switches it on.
    Start,
}

impl FinderKind {
    /// The finders that the option `finders` can name, cheapest first.
    pub(crate) const ALL: [Self; 4] = [Self::Tableau, Self::Aggregate, Self::Membership, Self::Pmilp];

    /// The name in the option `finders`.
    pub fn name(self) -> &'static str {
        ["tableau", "aggregate", "membership", "pmilp", "start"][self as usize]
    }
}

/// The rows that cuts are derived from inside a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Base {
    /// The model's, and under the goal `time` also those of the host's cuts that bind in our LP.
    Auto,
    /// The model's own, which keeps every cut at rank 1.
    Model,
    /// Also the host's global cuts.
    Lp,
}

/// What splitcut aims at inside a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    /// The best root bound within the budget.
    Bound,
    /// The shortest solve.
    Time,
}

/// The settings of a run. Each is set by name; `None` stands for a default that depends on the run.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub(crate) goal: Option<Goal>,
    pub(crate) effort: f64,
    pub(crate) time_limit: Option<f64>,
    pub(crate) work_limit: Option<f64>,
    pub(crate) threads: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) finders: Vec<FinderKind>,
    pub(crate) base: Base,
    pub(crate) max_support: Option<usize>,
    pub(crate) max_coefficient: Option<f64>,
    pub(crate) grid: Vec<f64>,
    pub(crate) sigma: f64,
    pub(crate) assumed_bound: Option<f64>,
    pub(crate) feasibility_tolerance: Option<f64>,
    pub(crate) start: Option<PathBuf>,
    pub(crate) save: Option<PathBuf>,
}

/// What an option's value may be.
#[derive(Clone, Copy, Debug)]
pub enum Domain {
    /// A number from the first to the second.
    Real(f64, f64),
    /// An integer from the first to the second.
    Integer(i32, i32),
    /// Text that the option's own parser checks.
    Text,
}

/// The definition of an option.
#[derive(Debug)]
pub struct Definition {
    /// The name, in `snake_case`.
    pub name: &'static str,
    /// One sentence for a help page.
    pub help: &'static str,
    /// The values allowed.
    pub domain: Domain,
    /// The default, where it is a fixed value.
    pub default: Option<&'static str>,
    store: fn(&mut Options, &str) -> Result<(), String>,
}

/// Every option.
pub static DEFINITIONS: [Definition; 16] = [
    Definition {
        name: "time_limit",
        help: "The seconds that splitcut may use. If no work limit is set, this replaces the default one",
        domain: Domain::Real(0.0, f64::INFINITY),
        default: None,
        store: |options, text| parse(text).map(|value| options.time_limit = Some(value)),
    },
    Definition {
        name: "work_limit",
        help: "The work that splitcut may use, in units of about a second on one core \
               (default: 60; in a host 5, or no limit under the goal time)",
        domain: Domain::Real(0.0, f64::INFINITY),
        default: None,
        store: |options, text| parse(text).map(|value| options.work_limit = Some(value)),
    },
    Definition {
        name: "threads",
        help: "The number of threads (default: all cores, or 1 in a host). Under the goal time, the first is the host's \
               own, and the others work while the host searches",
        domain: Domain::Integer(1, 256),
        default: None,
        store: |options, text| parse(text).map(|value| options.threads = Some(value)),
    },
    Definition {
        name: "seed",
        help: "The seed of the random choices",
        domain: Domain::Integer(0, i32::MAX),
        default: Some("0"),
        store: |options, text| parse(text).map(|value| options.seed = value),
    },
    Definition {
        name: "finders",
        help: "The finders to run, with commas between them; pmilp alone is the algorithm of Balas and Saxena",
        domain: Domain::Text,
        default: Some("tableau,aggregate,membership,pmilp"),
        store: |options, text| parse_finders(text).map(|value| options.finders = value),
    },
    Definition {
        name: "base",
        help: "The rows that cuts are derived from in a host: the model's rows, for rank 1 (model), or also the host's \
               global cuts (lp). auto means model, except that the goal time adds the host's binding cuts",
        domain: Domain::Text,
        default: Some("auto"),
        store: |options, text| parse_base(text).map(|value| options.base = value),
    },
    Definition {
        name: "max_support",
        help: "The most non-zeros of a disjunction, over the columns strictly between their bounds (default: any)",
        domain: Domain::Integer(1, i32::MAX),
        default: None,
        store: |options, text| parse(text).map(|value| options.max_support = Some(value)),
    },
    Definition {
        name: "max_coefficient",
        help: "The largest coefficient of a disjunction, over the columns strictly between their bounds (default: any)",
        domain: Domain::Integer(1, i32::MAX),
        default: None,
        store: |options, text| parse(text).map(|value| options.max_coefficient = Some(value)),
    },
    Definition {
        name: "grid",
        help: "The first values of theta for the PMILP, above 0 and up to 0.5, with commas between them",
        domain: Domain::Text,
        default: Some("0.05,0.1,0.2,0.3,0.4,0.5"),
        store: |options, text| parse_grid(text).map(|value| options.grid = value),
    },
    Definition {
        name: "sigma",
        help: "The least slack that the PMILP charges for a multiplier",
        domain: Domain::Real(0.0, 1.0),
        default: Some("0.0001"),
        store: |options, text| parse(text).map(|value| options.sigma = value),
    },
    Definition {
        name: "assumed_bound",
        help: "The bound that a proof may assume for an unbounded column, or inf for none \
               (default: 1e7 in the column's own units, or 1000 times the largest value in the first LP solution)",
        domain: Domain::Real(1.0, f64::INFINITY),
        default: None,
        store: |options, text| parse(text).map(|value| options.assumed_bound = Some(value)),
    },
    Definition {
        name: "feasibility_tolerance",
        help: "Cuts and bounds hold for each point that meets the rows within this; 0 reads the model exactly \
               (default: the host's own, or else 1e-6)",
        domain: Domain::Real(0.0, 0.1),
        default: None,
        store: |options, text| parse(text).map(|value: f64| options.feasibility_tolerance = Some(value + 0.0)),
    },
    Definition {
        name: "goal",
        help: "In SCIP and the bundled HiGHS, aim at the best root bound (bound) or the shortest solve (time); \
               auto means bound if the host stops after the root node, and time otherwise",
        domain: Domain::Text,
        default: Some("auto"),
        store: |options, text| parse_goal(text).map(|value| options.goal = value),
    },
    Definition {
        name: "effort",
        help: "Under the goal time, the work that each subsolver gets while it closes no gap, as a share of the host's",
        domain: Domain::Real(0.001, 1e6),
        // A solve that gets nothing from us loses about twice this share.
        default: Some("0.02"),
        store: |options, text| parse(text).map(|value| options.effort = value),
    },
    Definition {
        name: "start",
        help: "A file that the option save has written, or a certificate, for an earlier model. Its cuts are proved \
               again for this model, whose rows and columns are matched by name",
        domain: Domain::Text,
        default: None,
        store: |options, text| parse_path(text).map(|value| options.start = value),
    },
    Definition {
        name: "save",
        help: "A file in which to keep the proofs of the latest cuts, for a later start",
        domain: Domain::Text,
        default: None,
        store: |options, text| parse_path(text).map(|value| options.save = value),
    },
];

/// An unknown option, or a value that the option does not take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(String);

impl Default for Options {
    fn default() -> Self {
        let mut options = Self {
            goal: None,
            effort: 0.0,
            time_limit: None,
            work_limit: None,
            threads: None,
            seed: 0,
            finders: Vec::new(),
            base: Base::Model,
            max_support: None,
            max_coefficient: None,
            grid: Vec::new(),
            sigma: 0.0,
            assumed_bound: None,
            feasibility_tolerance: None,
            start: None,
            save: None,
        };
        for definition in &DEFINITIONS {
            if let Some(default) = definition.default {
                options.assign(definition.name, default).expect("a default lies in its option's range");
            }
        }
        options
    }
}

impl Options {
    /// Sets the option `name`, such as `time_limit`, from the text of `value`.
    ///
    /// A file that `start` names must be a certificate, if it exists. Each run reads it anew.
    pub fn set(&mut self, name: &str, value: impl fmt::Display) -> Result<(), OptionError> {
        let mut changed = self.clone();
        changed.assign(name, value)?;
        if let Some(path) = changed.start.as_ref().filter(|path| name == "start" && path.is_file()) {
            Certificate::read(path).map_err(|cause| OptionError(format!("option start: {cause}")))?;
        }
        *self = changed;
        Ok(())
    }

    /// [`Self::set`] without a look at any file.
    pub(crate) fn assign(&mut self, name: &str, value: impl fmt::Display) -> Result<(), OptionError> {
        let Some(definition) = DEFINITIONS.iter().find(|definition| definition.name == name) else {
            let known: Vec<_> = DEFINITIONS.iter().map(|definition| definition.name).collect();
            return Err(OptionError(format!("unknown option {name:?}; the options are {}", known.join(", "))));
        };
        let text = value.to_string();
        let text = text.trim();
        (definition.domain.check(text))
            .and_then(|()| (definition.store)(self, text))
            .map_err(|cause| OptionError(format!("option {name} cannot be {text:?}: {cause}")))
    }

    /// The goal in force, in a host that may process only the root or may go on.
    pub(crate) fn goal(&self, is_root_only: bool) -> Goal {
        self.goal.unwrap_or(if is_root_only { Goal::Bound } else { Goal::Time })
    }

    /// The tolerance in force, where `default` is the host's.
    pub(crate) fn tolerance_or(&self, default: Tolerance) -> Tolerance {
        Tolerance { epsilon: self.feasibility_tolerance.unwrap_or(default.epsilon), ..default }
    }

    /// The work limit in force, where `default` holds unless the user gave either limit.
    pub(crate) fn work_limit_or(&self, default: f64) -> f64 {
        self.work_limit.unwrap_or(if self.time_limit.is_some() { f64::INFINITY } else { default })
    }
}

impl Domain {
    fn check(self, text: &str) -> Result<(), String> {
        match self {
            Self::Real(min, max) if !text.parse().is_ok_and(|value: f64| (min..=max).contains(&value)) => {
                Err(format!("expected a number from {min} to {max}"))
            }
            Self::Integer(min, max) if !text.parse().is_ok_and(|value: i32| (min..=max).contains(&value)) => {
                Err(format!("expected an integer from {min} to {max}"))
            }
            _ => Ok(()),
        }
    }
}

fn parse<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("{text:?} is not a number of the kind expected"))
}

fn parse_finders(text: &str) -> Result<Vec<FinderKind>, String> {
    let find = |name: &str| {
        (FinderKind::ALL.into_iter().find(|kind| kind.name() == name.trim()))
            .ok_or_else(|| format!("{name:?} is none of {}", FinderKind::ALL.map(FinderKind::name).join(", ")))
    };
    let mut finders = text.split(',').map(find).collect::<Result<Vec<_>, _>>()?;
    finders.sort_unstable();
    finders.dedup();
    Ok(finders)
}

/// An empty text is none.
fn parse_path(text: &str) -> Result<Option<PathBuf>, String> {
    if text.contains('\0') {
        Err("a path has no null character".into())
    } else {
        Ok((!text.is_empty()).then(|| text.into()))
    }
}

fn parse_base(text: &str) -> Result<Base, String> {
    match text {
        "auto" => Ok(Base::Auto),
        "model" => Ok(Base::Model),
        "lp" => Ok(Base::Lp),
        _ => Err("expected model, lp or auto".into()),
    }
}

fn parse_goal(text: &str) -> Result<Option<Goal>, String> {
    match text {
        "bound" => Ok(Some(Goal::Bound)),
        "time" => Ok(Some(Goal::Time)),
        "auto" => Ok(None),
        _ => Err("expected bound, time or auto".into()),
    }
}

fn parse_grid(text: &str) -> Result<Vec<f64>, String> {
    let mut grid = text.split(',').map(|theta| parse(theta.trim())).collect::<Result<Vec<f64>, _>>()?;
    if let Some(theta) = grid.iter().find(|&&theta| !(theta > 0.0 && theta <= 0.5)) {
        return Err(format!("{theta} is not above 0 and at most 0.5"));
    }
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    Ok(grid)
}
