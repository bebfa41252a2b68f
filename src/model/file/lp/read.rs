//! The LP reader. It refuses what it cannot be sure of; where solvers disagree it follows SCIP and warns.

use super::compound::Compounds;
use super::section::{Section, is_keyword, keyword_at};
use super::token::{Kind, Token, Tokens};
use crate::model::file::draft::{Draft, DraftRow};
use crate::model::file::message::{Fault, quoted, refuse};
use crate::model::file::sides::Relation;
use crate::model::{Bounds, Col};

/// Reads `text` as an LP file.
pub fn read(text: &str) -> Result<Draft<'_>, Fault> {
    let draft = Draft { name: model_name(text).unwrap_or_default(), ..Draft::default() };
    let Compounds { names, ambiguity } = Compounds::of(text);
    match (Reader { tokens: Tokens::new(text, &names), draft, section: None, binaries: Vec::new() }.read(), ambiguity) {
        (_, Some(ambiguity)) => Err(ambiguity),
        (Ok(draft), None) => Ok(draft),
        // Such a file would go to SCIP's own reader.
        (Err(fault), None) if fault.is_unsupported_feature() && !names.is_empty() => {
            Err(fault.for_every_reader("and SCIP would take the names with operators for expressions"))
        }
        (Err(fault), None) if text.lines().any(|line| !line.contains('\\') && line.trim_end().ends_with(';')) => {
            Err(fault.with_hint("lines that end in ';' suggest lp_solve's format, not CPLEX's"))
        }
        (Err(fault), None) => Err(fault),
    }
}

/// The name in a leading comment `\ Problem name: …`, where CPLEX, SCIP and our writer put it.
fn model_name(text: &str) -> Option<&str> {
    let comments = text.lines().filter(|line| !line.trim().is_empty()).map_while(|line| line.strip_prefix('\\'));
    let mut pairs = comments.filter_map(|comment| comment.split_once(':'));
    pairs.find(|(key, _)| key.trim().eq_ignore_ascii_case("Problem name")).map(|(_, name)| name.trim())
}

struct Reader<'a, 'n> {
    tokens: Tokens<'a, 'n>,
    draft: Draft<'a>,
    /// `None` before the first header.
    section: Option<Section>,
    binaries: Vec<Col>,
}

impl<'a> Reader<'a, '_> {
    fn read(mut self) -> Result<Draft<'a>, Fault> {
        while self.section != Some(Section::End) {
            let line = self.tokens.first.line;
            self.statement().map_err(|fault| fault.at(line))?;
        }
        Ok(self.finish())
    }

    fn statement(&mut self) -> Result<(), Fault> {
        if let Some(section) = self.header()? {
            return self.open(section);
        }
        let next = self.tokens.first;
        match self.section {
            Some(Section::Rows) => self.row(),
            Some(Section::Bounds) => self.bound(),
            Some(Section::Generals | Section::Binaries) => self.integer(),
            // Only here, because HiGHS writes such headers with nothing under them.
            Some(Section::Unsupported(features)) if next.kind != Kind::EndOfFile => Err(Fault::unsupported(features)),
            Some(_) => Err(next.instead_of("+, - or a section such as Subject To")),
            None => Err(next.instead_of("Minimize or Maximize")),
        }
    }

    /// Takes the keyword of a section, if one comes next.
    fn header(&mut self) -> Result<Option<Section>, Fault> {
        let Some((section, mut after)) = keyword_at(&self.tokens) else { return Ok(None) };
        let word = self.tokens.first.text;
        if self.section == Some(Section::Rows) && self.tokens.at_label() {
            return Ok(None);
        }
        if self.tokens.at_column_like_keyword(&self.draft) {
            return Ok(None);
        }
        let is_alone = self.tokens.second.starts_line && self.tokens.second.kind != Kind::EndOfFile;
        if is_alone && self.draft.columns.contains_key(word) {
            refuse!("{} could be a column or a section's keyword: rename the column", quoted(word));
        }
        if after.first.kind == Kind::Colon {
            after.take();
        }
        self.tokens = after;
        Ok(Some(section))
    }

    fn open(&mut self, section: Section) -> Result<(), Fault> {
        let is_first = self.section.replace(section).is_none();
        let Section::Objective(sense) = section else { return Ok(()) };
        if !is_first {
            refuse!("there must be one objective, ahead of all other sections");
        }
        self.draft.sense = sense;
        // After an empty objective, `st:` is not the objective's name.
        if !matches!(keyword_at(&self.tokens), Some((Section::Rows, _))) {
            self.draft.objective_name = self.tokens.label();
        }
        let objective = self.tokens.expression(&mut self.draft)?;
        self.draft.constant = objective.constant;
        for (col, cost) in objective.entries {
            self.draft.columns[col.index()].cost += cost;
        }
        Ok(())
    }

    fn row(&mut self) -> Result<(), Fault> {
        let line = self.tokens.first.line;
        let name = self.tokens.label();
        if self.tokens.first.kind == Kind::Colon || self.tokens.at_label() {
            self.tokens.label();
            return Err(match self.tokens.first.kind {
                Kind::Colon => Fault::unsupported("SOS constraints"),
                _ => Fault::new("a row has two names"),
            });
        }
        if let Some(name) = name.filter(|name| is_keyword(name) && self.tokens.first.starts_line) {
            self.draft.warnings.add(line, "a keyword with a colon names a row and opens no section, as in SCIP", name);
        }
        let left = if self.at_row_without_columns() { None } else { self.tokens.left_side()? };
        let sum = self.tokens.expression(&mut self.draft)?;
        let right = (self.tokens.relation()?, self.tokens.number()?);
        if sum.constant != 0.0 {
            refuse!("a row has a constant among its terms: move it to the right-hand side");
        }
        self.end_statement()?;
        let (lower, upper) = limits(left, Some(right))?;
        let sides = Bounds::new(lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY));
        self.draft.rows.push(DraftRow { line, name, sides, entries: sum.entries });
        Ok(())
    }

    /// Whether the row reads like `0 >= -1`, which starts as a range does.
    fn at_row_without_columns(&self) -> bool {
        let mut ahead = self.tokens;
        matches!(ahead.left_side(), Ok(Some(_))) && ahead.number().is_ok() && ahead.first.starts_line
    }

    /// Without this check, the `y` of `x <= 2 y` would silently become the start of the next row.
    fn end_statement(&self) -> Result<(), Fault> {
        let next = self.tokens.first;
        if next.starts_line || self.tokens.at_label() || keyword_at(&self.tokens).is_some() {
            return Ok(());
        }
        Err(next.instead_of("the line to end after the right-hand side, which must be one number"))
    }

    fn bound(&mut self) -> Result<(), Fault> {
        let left = self.tokens.left_side()?;
        let Token { text: name, line, .. } = self.column_name()?;
        let (lower, upper) = if left.is_none() && self.tokens.first.is_word("free") {
            self.tokens.take();
            (Some(f64::NEG_INFINITY), Some(f64::INFINITY))
        } else if matches!(self.tokens.first.kind, Kind::Relation(_)) {
            limits(left, Some((self.tokens.relation()?, self.tokens.number()?)))?
        } else if left.is_some() {
            limits(left, None)?
        } else {
            return Err(self.tokens.first.instead_of(&format!("<=, >=, = or free after {}", quoted(name))));
        };
        self.end_statement()?;
        let col = self.draft.declared_column(name, line);
        self.draft.bound(col, lower, upper, line);
        Ok(())
    }

    fn integer(&mut self) -> Result<(), Fault> {
        let Token { text: name, line, .. } = self.column_name()?;
        let col = self.draft.declared_column(name, line);
        self.draft.columns[col.index()].integer = true;
        if self.section == Some(Section::Binaries) {
            self.binaries.push(col);
        }
        Ok(())
    }

    fn column_name(&mut self) -> Result<Token<'a>, Fault> {
        let token = self.tokens.take();
        if token.kind == Kind::Word { Ok(token) } else { Err(token.instead_of("a column")) }
    }

    fn finish(self) -> Draft<'a> {
        let Self { mut draft, tokens, binaries, .. } = self;
        if tokens.first.kind != Kind::EndOfFile {
            draft.warnings.add(tokens.first.line, "text after End is ignored, as in SCIP", tokens.first.text);
        }
        for col in binaries {
            draft.make_binary(col);
        }
        // The objective and the rows have separate names in this format, but not in a model.
        if draft.rows.iter().any(|row| row.name == draft.objective_name) {
            draft.objective_name = None;
        }
        draft
    }
}

/// The lower and the upper limit that one or two relations give.
fn limits(left: Option<(Relation, f64)>, right: Option<(Relation, f64)>) -> Result<(Option<f64>, Option<f64>), Fault> {
    let (mut lower, mut upper) = (None, None);
    for (relation, value) in left.into_iter().chain(right) {
        let repeats_lower = relation != Relation::AtMost && lower.replace(value).is_some();
        let repeats_upper = relation != Relation::AtLeast && upper.replace(value).is_some();
        if repeats_lower || repeats_upper {
            refuse!("the two relations of a range must both be <= or both be >=");
        }
    }
    Ok((lower, upper))
}
