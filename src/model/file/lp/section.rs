//! The keywords that open the sections of an LP file.

use super::token::{Kind, Tokens};
use crate::model::Sense;
use crate::model::file::draft::{keyword, sense};

/// A part of the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Objective(Sense),
    Rows,
    Bounds,
    Generals,
    Binaries,
    End,
    /// One that holds the named features, which a [`crate::model::Problem`] cannot.
    Unsupported(&'static str),
}

const SEMICONTINUOUS: Section = Section::Unsupported("semi-continuous and semi-integer columns");

const ONE_WORD: &[(&str, Section)] = &[
    ("st", Section::Rows),
    ("st.", Section::Rows),
    ("s.t.", Section::Rows),
    ("bound", Section::Bounds),
    ("bounds", Section::Bounds),
    ("gen", Section::Generals),
    ("general", Section::Generals),
    ("generals", Section::Generals),
    ("int", Section::Generals),
    ("integer", Section::Generals),
    ("integers", Section::Generals),
    ("bin", Section::Binaries),
    ("binary", Section::Binaries),
    ("binaries", Section::Binaries),
    ("end", Section::End),
    ("semi", SEMICONTINUOUS),
    ("semis", SEMICONTINUOUS),
    ("sos", Section::Unsupported("SOS constraints")),
    ("pwl", Section::Unsupported("piecewise-linear functions")),
    ("pwlobj", Section::Unsupported("piecewise-linear functions")),
    ("gencons", Section::Unsupported("general constraints")),
    ("scenario", Section::Unsupported("multiple scenarios")),
];

const TWO_WORDS: &[(&str, &str, Section)] = &[
    ("subject", "to", Section::Rows),
    ("such", "that", Section::Rows),
    ("lazy", "constraints", Section::Unsupported("lazy constraints")),
    ("user", "cuts", Section::Unsupported("user cuts")),
    ("general", "constraints", Section::Unsupported("general constraints")),
];

/// The section whose keyword comes next, and the position after that keyword. The same words may be names, which
/// only the reader can tell.
pub fn keyword_at<'a, 'n>(tokens: &Tokens<'a, 'n>) -> Option<(Section, Tokens<'a, 'n>)> {
    let Tokens { first, second, .. } = tokens;
    if first.kind != Kind::Word {
        return None;
    }
    let pair = TWO_WORDS.iter().find(|(one, two, _)| first.is_word(one) && second.is_word(two));
    let section = pair.map(|&(.., section)| section).or_else(|| one_word(first.text))?;
    let mut after = *tokens;
    after.take();
    if pair.is_some() {
        after.take();
    } else if after.first.kind == Kind::Sign(-1.0) {
        if section == SEMICONTINUOUS && (after.second.is_word("continuous") || after.second.is_word("integer")) {
            after.take();
            after.take();
        }
    } else if matches!(section, Section::Objective(_)) && after.first.is_word("multi") {
        let mut further = after;
        further.take();
        if further.second.is_word("objectives") {
            return Some((Section::Unsupported("multiple objectives"), after));
        }
    }
    Some((section, after))
}

/// Whether `text` starts as an LP file does.
pub fn starts_file(text: &str) -> bool {
    keyword_at(&Tokens::new(text, &Default::default())).is_some()
}

/// Whether a reader might take `word` for a keyword, or for the start of one.
pub fn is_keyword(word: &str) -> bool {
    one_word(word).is_some() || TWO_WORDS.iter().any(|(one, ..)| one.eq_ignore_ascii_case(word))
}

/// The section that `word` opens, if it is a keyword.
pub fn one_word(word: &str) -> Option<Section> {
    sense(word).map(Section::Objective).or_else(|| keyword(ONE_WORD, word))
}
