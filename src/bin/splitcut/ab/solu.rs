//! MIPLIB's `.solu` files: lines such as `=opt= p0033 3089`, `=best= dano3mip 665.57` and `=inf= neos859080`.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::arguments::finite;
use crate::failure::Failure;

/// What is published about a model's optimum.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Known {
    Optimum(f64),
    /// The value of a solution that is not proved optimal.
    Best(f64),
    Infeasible,
}

#[derive(Default)]
pub struct Solu(HashMap<String, Known>);

impl Solu {
    /// Without a file nothing is known.
    pub fn read(path: Option<&Path>) -> Result<Self, Failure> {
        let mut solu = Self::default();
        let Some(path) = path else { return Ok(solu) };
        for (index, line) in splitcut::model::read_text(path)?.lines().enumerate() {
            let refuse = |cause| Failure::input(format_args!("{}:{}: {cause}", path.display(), index + 1));
            if let Some((name, known)) = parse(line.trim()).map_err(refuse)? {
                let earlier = solu.0.insert(name.into(), known);
                if earlier.is_some_and(|earlier| earlier != known) {
                    return Err(refuse("an earlier line gives this model another value"));
                }
            }
        }
        Ok(solu)
    }

    pub fn get(&self, name: &str) -> Option<Known> {
        self.0.get(name).copied()
    }
}

fn parse(line: &str) -> Result<Option<(&str, Known)>, &'static str> {
    let (tag, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let with_value = |known: fn(f64) -> Known| {
        let (name, value) = rest.rsplit_once(char::is_whitespace).ok_or("expected a name and a value")?;
        Ok(Some((name.trim(), known(finite(value)?))))
    };
    match tag {
        "=opt=" => with_value(Known::Optimum),
        "=best=" => with_value(Known::Best),
        "=inf=" => Ok(Some((rest.trim(), Known::Infeasible))),
        "" | "=unkn=" | "=unbd=" | "=feas=" | "=bestdual=" => Ok(None),
        _ if tag.starts_with('#') => Ok(None),
        _ => Err("expected a line such as \"=opt= NAME VALUE\""),
    }
}
