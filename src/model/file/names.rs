//! The names under which a model is written: its own, except those that a host would misread.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::message::Warnings;
use crate::model::{Model, PerCol, PerRow};

/// SCIP cuts longer names short.
const MAX_NAME_BYTES: usize = 255;

/// What remains of a name that is too long, which leaves room for a prefix and a number.
const SHORTENED_BYTES: usize = 230;

/// What a format lets a name be.
pub struct Rules {
    /// Whether a name may hold the character. No name may hold white space or control characters.
    pub allows: fn(char) -> bool,
    /// Whether a column's name of allowed characters would be taken for something else. A leading `_` must cure that.
    pub is_reserved_column: fn(&str) -> bool,
    /// The same for a row or the objective.
    pub is_reserved_row: fn(&str) -> bool,
}

/// The names to write, each distinct within its kind.
pub struct Names<'a> {
    pub model: String,
    pub objective: Cow<'a, str>,
    pub columns: PerCol<Cow<'a, str>>,
    pub rows: PerRow<Cow<'a, str>>,
}

impl<'a> Names<'a> {
    pub fn new(model: &'a Model, rules: &Rules, warnings: &mut Warnings) -> Self {
        let objective = if model.objective_name.is_empty() { "obj" } else { &model.objective_name };
        let columns = rules.apply(model.column_names.iter().map(String::as_str), Rules::accepts_column, warnings);
        let mut rows =
            rules.apply(model.row_names.iter().map(String::as_str).chain([objective]), Rules::accepts_row, warnings);
        let objective = rows.pop().unwrap_or_default();
        let model = shortened(&model.name.replace(char::is_control, " "), MAX_NAME_BYTES).trim().into();
        Self { model, objective, columns: columns.into(), rows: rows.into() }
    }
}

impl Rules {
    fn forbids(&self, c: char) -> bool {
        c.is_whitespace() || c.is_control() || !(self.allows)(c)
    }

    fn can_spell(&self, name: &str) -> bool {
        (1..=MAX_NAME_BYTES).contains(&name.len()) && !name.contains(|c| self.forbids(c))
    }

    fn accepts_column(&self, name: &str) -> bool {
        self.can_spell(name) && !(self.is_reserved_column)(name)
    }

    /// Whether a row can be written under `name`.
    pub fn accepts_row(&self, name: &str) -> bool {
        self.can_spell(name) && !(self.is_reserved_row)(name)
    }

    fn apply<'a>(
        &self,
        names: impl Iterator<Item = &'a str>,
        accepts: fn(&Self, &str) -> bool,
        warnings: &mut Warnings,
    ) -> Vec<Cow<'a, str>> {
        // Good names claim their places first, so that a mended one never displaces them.
        let mut taken: FxHashSet<Cow<str>> = FxHashSet::default();
        let judged: Vec<_> = names.map(|name| (name, accepts(self, name) && taken.insert(name.into()))).collect();
        let mut mend = |name: &str, position: usize| {
            let mut mended = shortened(name, SHORTENED_BYTES).replace(|c| self.forbids(c), "_");
            // A number appended to a row's name of digits would make it a bad one.
            if !accepts(self, &mended) || mended.bytes().all(|c| c.is_ascii_digit()) {
                mended.insert(0, '_');
            }
            if taken.contains(mended.as_str()) {
                mended = unused(format!("{mended}_{position}"), |name| taken.contains(name));
            }
            let kind = "names that SCIP or HiGHS would misread in this format are changed";
            warnings.add(None, kind, &format!("{name}' to '{mended}"));
            taken.insert(mended.clone().into());
            mended
        };
        judged
            .into_iter()
            .zip(1..)
            .map(|((name, is_good), k)| if is_good { name.into() } else { mend(name, k).into() })
            .collect()
    }
}

/// `stem`, or else the first of `stem_1`, `stem_2`, … that is not taken.
pub fn unused(stem: String, is_taken: impl Fn(&str) -> bool) -> String {
    if !is_taken(&stem) {
        return stem;
    }
    (1_usize..).map(|number| format!("{stem}_{number}")).find(|name| !is_taken(name)).unwrap_or(stem)
}

fn shortened(name: &str, bytes: usize) -> &str {
    (0..=bytes).rev().find_map(|end| name.get(..end)).unwrap_or_default()
}
