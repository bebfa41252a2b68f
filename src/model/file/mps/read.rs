//! The MPS reader. It refuses what it cannot be sure of; where solvers disagree it follows SCIP and warns.

use rustc_hash::FxHashMap;

use super::bound::Bound;
use super::line::{Fields, Layout, Section, header};
use crate::model::file::draft::{self, Draft, DraftRow, check_new_row, keyword};
use crate::model::file::message::{Fault, quoted, refuse};
use crate::model::file::number::{parse, parse_finite};
use crate::model::file::sides::{Relation, Sides};
use crate::model::{Bounds, Col, Sense};

/// Reads `text` in free format, which covers fixed files too unless their names hold blanks, and failing that in
/// fixed format. If both fail, the one that got further knows the cause.
pub fn read(text: &str) -> Result<Draft<'_>, Fault> {
    Reader::default().read(text, Layout::Free).or_else(|free| {
        Reader::default().read(text, Layout::Fixed).map_err(|fixed| if fixed.line > free.line { fixed } else { free })
    })
}

/// What a name in the ROWS section stands for.
#[derive(Clone, Copy)]
enum Target {
    Objective,
    /// An N row that is not the objective.
    Ignored,
    /// An index into the draft's rows and the reader's sides.
    Constraint(usize),
}

#[derive(Default)]
struct Reader<'a> {
    draft: Draft<'a>,
    line: usize,
    /// `None` before the first header.
    section: Option<Section>,
    stated_sense: Option<Sense>,
    /// The sense in PuLP's comment, and that comment's line and text.
    commented_sense: Option<(Sense, usize, &'a str)>,
    targets: FxHashMap<&'a str, Target>,
    sides: Vec<Sides>,
    between_markers: bool,
    /// Whether markers made each column an integer.
    is_marked: Vec<bool>,
    /// The name of the first vector in this section of right-hand sides, ranges or bounds.
    vector: Option<&'a str>,
}

impl<'a> Reader<'a> {
    fn read(mut self, text: &'a str, layout: Layout) -> Result<Draft<'a>, Fault> {
        for line in text.lines() {
            self.line += 1;
            self.read_line(line, layout).map_err(|fault| fault.at(self.line))?;
        }
        let last_line = self.line;
        self.finish().map_err(|fault| fault.at(last_line))
    }

    fn read_line(&mut self, line: &'a str, layout: Layout) -> Result<(), Fault> {
        if let Some(comment) = self.as_comment(line) {
            self.comment(comment.trim());
            return Ok(());
        }
        if line.trim_start().is_empty() {
            return Ok(());
        }
        let in_preamble = matches!(self.section, None | Some(Section::Name | Section::Sense | Section::ObjectiveName));
        if let Some((section, rest)) = header(line, in_preamble) {
            return self.open(section, rest);
        }
        let is_name = |name: &str| self.targets.contains_key(name) || self.draft.columns.contains_key(name);
        let fields = || Fields::new(line, layout, is_name);
        let result = match self.section {
            Some(Section::End) => Ok(()),
            Some(Section::Sense | Section::ObjectiveName) => self.argument(line.trim()),
            Some(Section::Name) if draft::sense(line.trim()).is_some() => self.open(Section::Sense, line.trim()),
            Some(Section::Rows) => fields().and_then(|fields| self.row(fields.as_slice())),
            Some(Section::Columns) => fields().and_then(|fields| self.column(fields.as_slice())),
            Some(Section::Rhs | Section::Ranges) => fields().and_then(|fields| self.side(fields.as_slice())),
            Some(Section::Bounds) => fields().and_then(|fields| self.bound(fields.as_slice())),
            _ => Err(Fault::new(format_args!("expected a section such as NAME or ROWS, not {}", quoted(line.trim())))),
        };
        result.or_else(|fault| match line.trim() {
            word if line.starts_with(word) && !word.contains(char::is_whitespace) && !in_preamble => {
                refuse!("unknown section {}", quoted(word))
            }
            _ => Err(fault),
        })
    }

    /// An indented `*` may start a name, so it starts a comment only on a line that cannot be data.
    fn as_comment(&self, line: &'a str) -> Option<&'a str> {
        let comment = line.trim_start().strip_prefix('*')?;
        let starts_with_name = matches!(self.section, Some(Section::Columns | Section::Rhs | Section::Ranges));
        let may_be_data = starts_with_name && !line.starts_with('*') && line.contains(|c: char| c.is_ascii_digit());
        (!may_be_data).then_some(comment)
    }

    fn comment(&mut self, comment: &'a str) {
        if let Some((key, value)) = comment.split_once(':')
            && key.trim().eq_ignore_ascii_case("SENSE")
            && let Some(sense) = draft::sense(value.trim())
        {
            self.commented_sense = Some((sense, self.line, comment));
        }
    }

    fn open(&mut self, section: Section, rest: &'a str) -> Result<(), Fault> {
        // Notes may follow ENDATA, but so may a quadratic part, which must not be lost.
        if let Section::Unsupported(features) = section {
            return Err(Fault::unsupported(features));
        }
        if self.section == Some(Section::End) {
            if section == Section::Columns {
                self.draft.warnings.add(self.line, "a section after the first ENDATA is ignored", "COLUMNS");
            }
            return Ok(());
        }
        if self.section == Some(Section::Sense) && self.stated_sense.is_none() {
            refuse!("OBJSENSE is not followed by MIN or MAX");
        }
        (self.section, self.vector) = (Some(section), None);
        if rest.is_empty() { Ok(()) } else { self.argument(rest) }
    }

    /// Takes the value of a section that has just one, on its own line or the next.
    fn argument(&mut self, text: &'a str) -> Result<(), Fault> {
        match self.section {
            Some(Section::Name) => self.draft.name = text,
            Some(Section::ObjectiveName) if self.targets.is_empty() => self.draft.objective_name = Some(text),
            Some(Section::ObjectiveName) => refuse!("OBJNAME must come before ROWS"),
            Some(Section::Sense) => {
                let Some(sense) = draft::sense(text) else { refuse!("expected MIN or MAX, not {}", quoted(text)) };
                if self.stated_sense.replace(sense).is_some_and(|earlier| earlier != sense) {
                    refuse!("OBJSENSE says both MIN and MAX");
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn row(&mut self, fields: &[&'a str]) -> Result<(), Fault> {
        let &[kind, name] = fields else {
            if fields.len() == 6 && fields[0].eq_ignore_ascii_case("N") && parse(fields[2]).is_ok() {
                return Err(Fault::unsupported("multiple objectives"));
            }
            refuse!("expected a row's type and name");
        };
        let relations = [("L", Relation::AtMost), ("G", Relation::AtLeast), ("E", Relation::Equal)];
        let target = if let Some(relation) = keyword(&relations, kind) {
            self.sides.push(Sides { relation, rhs: None, range: None });
            let row = DraftRow { line: self.line, name: Some(name), sides: Bounds::FREE, entries: Vec::new() };
            self.draft.rows.push(row);
            Target::Constraint(self.sides.len() - 1)
        } else if !kind.eq_ignore_ascii_case("N") {
            refuse!("unknown row type {}: expected N, L, G or E", quoted(kind));
        } else if *self.draft.objective_name.get_or_insert(name) == name {
            Target::Objective
        } else {
            self.draft.warnings.add(self.line, "N rows besides the objective are dropped, as in SCIP and HiGHS", name);
            Target::Ignored
        };
        check_new_row(name, self.targets.insert(name, target).is_none())
    }

    fn target(&self, name: &str) -> Result<Target, Fault> {
        self.targets.get(name).copied().ok_or_else(|| Fault::new(format_args!("unknown row {}", quoted(name))))
    }

    fn column(&mut self, fields: &[&'a str]) -> Result<(), Fault> {
        if let [.., marker, kind] = fields
            && is_word(marker, "MARKER")
            && !self.targets.contains_key(marker)
        {
            return self.marker(kind);
        }
        let ([name, pairs @ ..], 3 | 5) = (fields, fields.len()) else {
            refuse!("expected a column's name and one or two pairs of a row and a number");
        };
        if let Some((early, _)) = self.draft.columns.get_index(self.is_marked.len()) {
            refuse!("COLUMNS must come before the bound on {}", quoted(early));
        }
        if self.draft.columns.last().is_none_or(|(last, _)| last != name) {
            let col = self.draft.column(name, self.line);
            if col.index() < self.is_marked.len() {
                refuse!("duplicate column name {}: a column's entries must be consecutive", quoted(name));
            }
            self.draft.columns[col.index()].integer = self.between_markers;
            self.is_marked.push(self.between_markers);
        }
        let col = Col::from_usize(self.is_marked.len() - 1);
        if self.is_marked[col.index()] != self.between_markers {
            refuse!("duplicate column name {}: it is on both sides of a marker", quoted(name));
        }
        for &[row, value] in pairs.as_chunks().0 {
            match (self.target(row)?, parse_finite(value)?) {
                (Target::Constraint(index), value) => self.draft.rows[index].entries.push((col, value)),
                (Target::Objective, cost) => {
                    if std::mem::replace(&mut self.draft.columns[col.index()].cost, cost) != 0.0 {
                        let kind = "a column's cost is given twice, and the last one counts, as in SCIP";
                        self.draft.warnings.add(self.line, kind, name);
                    }
                }
                (Target::Ignored, _) => {}
            }
        }
        Ok(())
    }

    fn marker(&mut self, kind: &str) -> Result<(), Fault> {
        if is_word(kind, "SOSORG") {
            return Err(Fault::unsupported("SOS constraints"));
        }
        self.between_markers = is_word(kind, "INTORG");
        if !self.between_markers && !is_word(kind, "INTEND") {
            refuse!("unknown marker {}: expected INTORG or INTEND", quoted(kind));
        }
        Ok(())
    }

    /// Whether a line belongs to the section's first vector, the only one that counts. One without a name does.
    fn is_first_vector(&mut self, name: Option<&'a str>) -> bool {
        let Some(name) = name else { return true };
        let is_first = *self.vector.get_or_insert(name) == name;
        if !is_first {
            let kind = "only the first vector of RHS, RANGES or BOUNDS counts, as in SCIP; ignored lines belong to";
            self.draft.warnings.add(self.line, kind, name);
        }
        is_first
    }

    fn side(&mut self, fields: &[&'a str]) -> Result<(), Fault> {
        let (vector, pairs) = match fields.len() {
            2 | 4 => (None, fields),
            3 | 5 => (Some(fields[0]), &fields[1..]),
            _ => refuse!("expected a vector's name and one or two pairs of a row and a number"),
        };
        if vector.is_none() && !self.targets.contains_key(pairs[0]) && self.targets.contains_key(pairs[1]) {
            refuse!("expected a number after row {}", quoted(pairs[pairs.len() - 1]));
        }
        let (counts, is_rhs) = (self.is_first_vector(vector), self.section == Some(Section::Rhs));
        for &[row, text] in pairs.as_chunks().0 {
            match (self.target(row)?, parse(text)?) {
                (Target::Objective, _) if counts && is_rhs => self.draft.constant -= parse_finite(text)?,
                (Target::Constraint(index), value) if counts => {
                    let sides = &mut self.sides[index];
                    let slot = if is_rhs { &mut sides.rhs } else { &mut sides.range };
                    if slot.replace(value).is_some_and(|old| old != value) {
                        let kind = "a row's side or range is given twice, and the last one counts";
                        self.draft.warnings.add(self.line, kind, row);
                    }
                    self.draft.rows[index].line = self.line;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn bound(&mut self, fields: &[&'a str]) -> Result<(), Fault> {
        let bound = Bound::new(fields, &self.draft)?;
        if self.is_first_vector(bound.vector) {
            bound.apply(&mut self.draft, self.line);
        }
        Ok(())
    }

    fn finish(self) -> Result<Draft<'a>, Fault> {
        let mut draft = self.draft;
        if self.section != Some(Section::End) {
            refuse!("the file ends without ENDATA; it may have been cut short");
        }
        if let Some(name) = draft.objective_name
            && !matches!(self.targets.get(name), Some(Target::Objective))
        {
            refuse!("OBJNAME names {}, which is not an N row", quoted(name));
        }
        draft.sense = self.stated_sense.or(self.commented_sense.map(|(sense, ..)| sense)).unwrap_or_default();
        match self.commented_sense {
            Some((sense, line, comment)) if sense != draft.sense => {
                draft.warnings.add(line, "OBJSENSE overrules a comment", comment);
            }
            Some((Sense::Maximize, line, comment)) if self.stated_sense.is_none() => {
                draft.warnings.add(line, "maximising because of PuLP's comment, which SCIP and HiGHS ignore", comment);
            }
            _ => {}
        }
        for (row, sides) in draft.rows.iter_mut().zip(&self.sides) {
            row.sides = sides.bounds();
        }
        for ((name, column), is_marked) in draft.columns.iter_mut().zip(self.is_marked) {
            if is_marked && column.lower.is_none() && column.upper.is_none() {
                column.upper = Some(1.0);
                draft.warnings.add(column.line, "integer columns without bounds are binary, as in SCIP", name);
            }
        }
        Ok(draft)
    }
}

/// Whether `field` is `word`, in any letter case, in quotes or not.
fn is_word(field: &str, word: &str) -> bool {
    field.trim_matches(['\'', '"']).eq_ignore_ascii_case(word)
}
