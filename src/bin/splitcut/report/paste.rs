//! Lines of Python and shell that switch on an arm's settings, for the user to paste.

use serde::Serialize;
use splitcut::host::scip;

use super::label::{Setting, Settings};
use crate::ab::plan::{Arm, Setup};

#[derive(Serialize)]
pub struct Paste {
    /// In words.
    #[serde(skip)]
    pub settings: String,
    /// For a model of PySCIPOpt or highspy.
    pub python: String,
    /// For SCIP's shell, if that is the host.
    pub scip: Option<String>,
    pub command_line: String,
}

impl Paste {
    pub fn of(arm: &Arm, setup: &Setup) -> Self {
        let settings = Settings::of(arm, setup);
        let words = settings.assignments();
        let Settings { flags, options, parameters } = settings;
        let is_scip = setup.host == "scip";
        let command = ["splitcut", "solve", "MODEL", "--host", &setup.host];
        Self {
            settings: if words.is_empty() { "its defaults".into() } else { words.join(", ") },
            python: in_python(&options, &parameters, is_scip),
            scip: is_scip.then(|| in_scips_shell(&options, &parameters)),
            command_line: for_shell(command.into_iter().chain(flags.iter().flat_map(|flag| flag.splitn(2, '=')))),
        }
    }

    pub fn labelled(&self) -> impl Iterator<Item = (&'static str, &String)> {
        let lines = [Some(&self.python), self.scip.as_ref(), Some(&self.command_line)];
        ["Python", "SCIP", "Command line"].into_iter().zip(lines).filter_map(|(label, line)| Some((label, line?)))
    }
}

fn in_python(options: &[Setting], parameters: &[Setting], is_scip: bool) -> String {
    // A string in JSON is one in Python too.
    let text = |value: &str| serde_json::json!(value).to_string();
    let literal = |value: &str| match value.to_lowercase().as_str() {
        "true" => "True".into(),
        "false" => "False".into(),
        _ => value.parse::<f64>().ok().filter(|value| value.is_finite()).map_or_else(|| text(value), |v| v.to_string()),
    };
    let keywords: String = options.iter().map(|(name, value)| format!(", {name}={}", literal(value))).collect();
    let setter = if is_scip { "setParam" } else { "setOptionValue" };
    let calls = parameters.iter().map(|(name, value)| match emphasis(name) {
        Some(method) => format!("model.{method}(pyscipopt.SCIP_PARAMSETTING.{})", value.to_uppercase()),
        None => format!("model.{setter}({}, {})", text(name), literal(value)),
    });
    Vec::from_iter([format!("splitcut.include(model{keywords})")].into_iter().chain(calls)).join("; ")
}

/// PySCIPOpt's method for a name that stands for a whole group of SCIP's parameters.
fn emphasis(name: &str) -> Option<&'static str> {
    let methods = [("heuristics", "setHeuristics"), ("presolving", "setPresolve"), ("separating", "setSeparating")];
    methods.into_iter().find(|method| method.0 == name).map(|method| method.1)
}

fn in_scips_shell(options: &[Setting], parameters: &[Setting]) -> String {
    let options = options.iter().map(|(name, value)| (scip::parameter_name(name), *value));
    let set = |(name, value): Setting| {
        let menu = if emphasis(&name).is_some() { format!("{name} emphasis") } else { name.replace('/', " ") };
        format!("set {menu} {value} ")
    };
    let settings: String = parameters.iter().cloned().chain(options).map(set).collect();
    for_shell(["splitcut-scip", "-c", &format!("{settings}read MODEL optimize quit")])
}

fn for_shell<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    shlex::try_join(words).unwrap_or_default()
}
