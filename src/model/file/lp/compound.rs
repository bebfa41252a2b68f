//! Names that hold an operator, such as `ship_north-east`, which Gurobi and other programs write as they are.
//!
//! Those programs put blanks around each operator, so to them a *run* of characters between blanks is one name. A person
//! who types `x-y` means a difference. The file has to show which it is; otherwise it is refused.

use rustc_hash::FxHashSet;

use super::section::{Section, one_word};
use super::token::{Kind, label_length, pieces};
use crate::model::file::message::{Fault, quoted};

/// From the comment that opens each of Gurobi's files.
const GUROBI: &str = "LP format - for model browsing";

const KEYWORDS: [&str; 3] = ["semi-continuous", "semi-integer", "multi-objectives"];

#[derive(Default)]
pub struct Compounds<'a> {
    /// The runs that are one name each, though they look like several tokens.
    pub names: FxHashSet<&'a str>,
    /// About the first run that could be either.
    pub ambiguity: Option<Fault>,
}

struct Run<'a> {
    text: &'a str,
    line: usize,
    /// Whether it stands among the bounds or the integers, where no sum can.
    is_declaration: bool,
}

impl<'a> Compounds<'a> {
    pub fn of(text: &'a str) -> Self {
        let compounds: Vec<Run> = runs(text).filter(|run| is_compound(run.text)).collect();
        let comments =
            || text.lines().map(str::trim).filter(|line| !line.is_empty()).map_while(|l| l.strip_prefix('\\'));
        let is_gurobis = comments().any(|comment| comment.contains(GUROBI));
        // No program writes `2x`, `x+y` or `x<=3`.
        if compounds.is_empty() || !(is_gurobis || compounds.iter().all(|run| is_hyphenated(run.text))) {
            return Self::default();
        }
        let alone: FxHashSet<&str> = runs(text).map(|run| run.text).collect();
        let declared: FxHashSet<&str> = compounds.iter().filter(|run| run.is_declaration).map(|run| run.text).collect();
        let mut found = Self::default();
        for &Run { text, line, .. } in &compounds {
            let reads_as_terms = pieces(text).all(|(kind, piece)| kind != Kind::Word || alone.contains(piece));
            let is_typed = pieces(text).any(|(kind, _)| matches!(kind, Kind::Relation(_) | Kind::Quadratic));
            let has_such_names = is_gurobis || !declared.is_empty();
            match (reads_as_terms, has_such_names) {
                (true, false) => {}
                (true, true) if is_typed => {}
                (false, true) => _ = found.names.insert(text),
                (true, true) if is_gurobis && declared.contains(text) => _ = found.names.insert(text),
                _ => _ = found.ambiguity.get_or_insert_with(|| ambiguity(text).at(line)),
            }
        }
        found
    }
}

fn ambiguity(run: &str) -> Fault {
    Fault::new(format_args!(
        "{} could be one column's name or an expression, such as a difference: put blanks around its operators, or else \
         rename the column or save the model as MPS",
        quoted(run)
    ))
}

/// All but those in comments, and the labels.
fn runs(text: &str) -> impl Iterator<Item = Run<'_>> {
    let mut is_declaration = false;
    text.lines().zip(1..).flat_map(move |(content, line)| {
        let runs = content.split('\\').next().unwrap_or_default().split_whitespace();
        if let Some(section) = runs.clone().next().and_then(one_word) {
            is_declaration = matches!(section, Section::Bounds | Section::Generals | Section::Binaries);
        }
        let is_declaration = is_declaration;
        let unlabelled = runs.map(|run| label_length(run).map_or(run, |length| &run[length + 1..]));
        unlabelled.filter(|run| !run.is_empty()).map(move |text| Run { text, line, is_declaration })
    })
}

/// Whether the run is several tokens, and one of them a word.
fn is_compound(run: &str) -> bool {
    let mut kinds = pieces(run).map(|piece| piece.0);
    let (Some(first), Some(second)) = (kinds.next(), kinds.next()) else { return false };
    let has_word = [first, second].into_iter().chain(kinds).any(|kind| kind == Kind::Word);
    has_word && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(run))
}

/// Whether it starts as a name does, and has no other operator than `-`.
fn is_hyphenated(run: &str) -> bool {
    pieces(run).next().is_some_and(|first| first.0 == Kind::Word)
        && pieces(run).all(|(kind, piece)| matches!(kind, Kind::Word | Kind::Number) || piece == "-")
}
