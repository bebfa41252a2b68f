//! The tokens of an LP file.

use rustc_hash::FxHashSet;

use crate::model::file::message::{Fault, quoted};
use crate::model::file::sides::Relation;

/// What a token is.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A name or a keyword.
    Word,
    /// An unsigned number, infinity, or a garbled attempt at a number, which parsing will name.
    Number,
    /// `+` or `-`, as a factor.
    Sign(f64),
    Relation(Relation),
    Colon,
    Times,
    /// `[` or `^`, which only quadratic terms use.
    Quadratic,
    /// `->` or `<->`, which only indicator constraints use.
    Arrow,
    /// A character that can start nothing.
    Stray,
    EndOfFile,
}

/// A token and its place.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    pub starts_line: bool,
}

impl Token<'_> {
    /// The error for finding this token where `wanted` belongs.
    pub fn instead_of(&self, wanted: &str) -> Fault {
        let fault = match self.kind {
            Kind::Quadratic => Fault::unsupported("quadratic terms"),
            Kind::Arrow => Fault::unsupported("indicator constraints"),
            Kind::EndOfFile => Fault::new("the file ends without End; it may have been cut short"),
            _ => Fault::new(format_args!("expected {wanted}, not {}", quoted(self.text))),
        };
        fault.at(self.line)
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Word && self.text.eq_ignore_ascii_case(word)
    }
}

/// A position in the text. A copy of it looks further ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a, 'n> {
    /// The token that [`Self::take`] will return.
    pub first: Token<'a>,
    /// The one after it.
    pub second: Token<'a>,
    rest: &'a str,
    /// The names that hold operators.
    compounds: &'n FxHashSet<&'a str>,
}

impl<'a, 'n> Tokens<'a, 'n> {
    pub fn new(text: &'a str, compounds: &'n FxHashSet<&'a str>) -> Self {
        let start = Token { kind: Kind::EndOfFile, text: "", line: 1, starts_line: true };
        let mut tokens = Self { first: start, second: start, rest: text, compounds };
        tokens.take();
        tokens.take();
        tokens.first.starts_line = true;
        tokens
    }

    pub fn take(&mut self) -> Token<'a> {
        let before = self.rest.len();
        let line = self.second.line + self.skip_blanks();
        let name = (self.rest.len() < before).then(|| self.whole_name()).flatten();
        let (kind, length) = name.map_or_else(|| classify(self.rest), |length| (Kind::Word, length));
        let (text, rest) = self.rest.split_at(length);
        let third = match kind {
            Kind::EndOfFile => Token { kind, text, line: self.second.line, starts_line: true },
            _ => Token { kind, text, line, starts_line: line > self.second.line },
        };
        self.rest = rest;
        std::mem::replace(&mut self.first, std::mem::replace(&mut self.second, third))
    }

    /// After a blank, the length of a label or a name that counts as one word whatever it holds.
    fn whole_name(&self) -> Option<usize> {
        let run = self.rest.split(|c: char| c.is_whitespace() || c == '\\').next()?;
        label_length(run).or_else(|| (!self.compounds.is_empty() && self.compounds.contains(run)).then_some(run.len()))
    }

    /// Skips white space and comments, and counts the line ends among them.
    fn skip_blanks(&mut self) -> usize {
        let mut line_ends = 0;
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c != '\n' && c.is_whitespace());
            match self.rest.as_bytes().first() {
                Some(b'\n') => (self.rest, line_ends) = (&self.rest[1..], line_ends + 1),
                Some(b'\\') => self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..],
                _ => return line_ends,
            }
        }
    }
}

/// Whether `c` ends a name. Word processors put the last three in place of `-`, `<=` and `>=`.
pub fn is_operator(c: char) -> bool {
    matches!(c, '+' | '-' | '*' | '^' | '<' | '>' | '=' | ':' | '[' | ']' | '\\' | '−' | '≤' | '≥')
}

/// The length of the label with which a run of characters without blanks starts. Before a colon, `a-b` can be nothing else.
pub fn label_length(run: &str) -> Option<usize> {
    run.contains(':').then_some(())?;
    let mut length = 0;
    for (kind, piece) in pieces(run) {
        match kind {
            Kind::Colon => return (length > 0).then_some(length),
            _ if piece.contains(char::is_control) => return None,
            _ => length += piece.len(),
        }
    }
    None
}

/// The tokens of a run of characters without blanks, by the usual rules.
pub fn pieces(mut run: &str) -> impl Iterator<Item = (Kind, &str)> {
    std::iter::from_fn(move || {
        let (kind, length) = Some(classify(run)).filter(|token| token.1 > 0)?;
        let piece;
        (piece, run) = run.split_at(length);
        Some((kind, piece))
    })
}

/// The kind and the length of the token with which `text` starts.
fn classify(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::EndOfFile, 0) };
    let kind = match (first, &text.as_bytes()[first.len_utf8()..]) {
        ('0'..='9', _) | ('.', [b'0'..=b'9', ..]) => return (Kind::Number, number_length(text.as_bytes())),
        ('-', [b'>', ..]) | ('<', [b'-', b'>', ..]) => Kind::Arrow,
        ('<', [b'=', ..]) | ('=', [b'<', ..]) => return (Kind::Relation(Relation::AtMost), 2),
        ('>', [b'=', ..]) | ('=', [b'>', ..]) => return (Kind::Relation(Relation::AtLeast), 2),
        ('=', [b'=', ..]) => return (Kind::Relation(Relation::Equal), 2),
        ('<' | '≤', _) => Kind::Relation(Relation::AtMost),
        ('>' | '≥', _) => Kind::Relation(Relation::AtLeast),
        ('=', _) => Kind::Relation(Relation::Equal),
        ('+', _) => Kind::Sign(1.0),
        ('-' | '−', _) => Kind::Sign(-1.0),
        (':', _) => Kind::Colon,
        ('*', _) => Kind::Times,
        ('[' | '^', _) => Kind::Quadratic,
        (']' | '/', _) => Kind::Stray,
        _ if first.is_control() => Kind::Stray,
        _ => {
            let word = &text[..word_length(text)];
            let is_number = ["inf", "infinity", "nan"].iter().any(|number| number.eq_ignore_ascii_case(word));
            return (if is_number { Kind::Number } else { Kind::Word }, word.len());
        }
    };
    (kind, first.len_utf8())
}

/// Commas and further points among the digits count, so that `5,5` is refused whole and not read as 5 times `,5`.
fn number_length(bytes: &[u8]) -> usize {
    let run = |start: usize| {
        start + bytes[start..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b',')).count()
    };
    let mantissa = run(0);
    match bytes[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => run(mantissa + 2),
        _ => mantissa,
    }
}

/// A subscript in brackets belongs to the name, as in the `x[1,-2]` that Gurobi writes.
fn word_length(text: &str) -> usize {
    let (mut depth, mut subscript) = (0_usize, 0);
    let end = text.char_indices().find(|&(offset, c)| {
        match c {
            '[' if depth == 0 => (depth, subscript) = (1, offset),
            '[' => depth += 1,
            ']' if depth > 0 => depth -= 1,
            _ => return c.is_whitespace() || c.is_control() || (depth == 0 && is_operator(c)),
        }
        false
    });
    if depth > 0 { subscript } else { end.map_or(text.len(), |(offset, _)| offset) }
}
