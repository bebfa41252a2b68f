//! The phrases of an LP file that all sections share: labels, signed numbers, relations and sums of terms.

use super::section::keyword_at;
use super::token::{Kind, Token, Tokens};
use crate::model::file::draft::Draft;
use crate::model::file::message::Fault;
use crate::model::file::number::{parse, parse_finite};
use crate::model::file::sides::Relation;
use crate::model::{Col, SparseVec};

/// A sum of terms, in which a column may come more than once.
#[derive(Default)]
pub struct Expression {
    pub entries: SparseVec<Col>,
    pub constant: f64,
}

impl<'a> Tokens<'a, '_> {
    /// Whether a name and a colon come next.
    pub fn at_label(&self) -> bool {
        matches!(self.first.kind, Kind::Word | Kind::Number) && self.second.kind == Kind::Colon
    }

    /// Takes a name and its colon, if they come next.
    pub fn label(&mut self) -> Option<&'a str> {
        self.at_label().then(|| [self.take(), self.take()][0].text)
    }

    /// Takes a number with its signs. It may be infinite.
    pub fn number(&mut self) -> Result<f64, Fault> {
        let sign = self.signs();
        match self.take() {
            Token { kind: Kind::Number, text, line, .. } => Ok(sign * parse(text).map_err(|fault| fault.at(line))?),
            other => Err(other.instead_of("a number")),
        }
    }

    pub fn relation(&mut self) -> Result<Relation, Fault> {
        match self.take() {
            Token { kind: Kind::Relation(relation), .. } => Ok(relation),
            other => Err(other.instead_of("+, -, <=, >= or =")),
        }
    }

    /// Takes the `1 <=` of `1 <= x`, if such a phrase comes next, and returns it as `>= 1`.
    pub fn left_side(&mut self) -> Result<Option<(Relation, f64)>, Fault> {
        let mut ahead = *self;
        ahead.signs();
        if !matches!((ahead.first.kind, ahead.second.kind), (Kind::Number, Kind::Relation(_))) {
            return Ok(None);
        }
        let value = self.number()?;
        Ok(Some((self.relation()?.reversed(), value)))
    }

    /// Takes terms for as long as signs join them; there may be none. New names become columns of `draft`.
    pub fn expression(&mut self, draft: &mut Draft<'a>) -> Result<Expression, Fault> {
        let mut sum = Expression::default();
        if matches!(self.first.kind, Kind::Number) || self.at_column(draft) {
            self.term(draft, &mut sum)?;
        }
        while matches!(self.first.kind, Kind::Sign(_)) {
            self.term(draft, &mut sum)?;
        }
        Ok(sum)
    }

    fn term(&mut self, draft: &mut Draft<'a>, sum: &mut Expression) -> Result<(), Fault> {
        let mut coefficient = self.signs();
        if self.first.kind == Kind::Number {
            let number = self.take();
            coefficient *= parse_finite(number.text).map_err(|fault| fault.at(number.line))?;
            if self.first.kind == Kind::Times {
                self.take();
            } else if !self.at_column(draft) {
                sum.constant += coefficient;
                return Ok(());
            }
        }
        if !self.at_column(draft) {
            return Err(self.first.instead_of("a number or a column"));
        }
        let name = self.take();
        if self.first.kind == Kind::Times && self.second.kind == Kind::Word {
            return Err(Fault::unsupported("quadratic terms").at(name.line));
        }
        sum.entries.push((draft.column(name.text, name.line), coefficient));
        Ok(())
    }

    /// Inside a sum, a keyword is a column's name unless it starts a line.
    fn at_column(&self, draft: &Draft) -> bool {
        let is_header = || self.first.starts_line && keyword_at(self).is_some() && !self.at_column_like_keyword(draft);
        self.first.kind == Kind::Word && !self.at_label() && !is_header()
    }

    /// Whether the next word, though a keyword, is used as a column: in a relation, or as a known one amid others.
    pub fn at_column_like_keyword(&self, draft: &Draft) -> bool {
        let is_alone = self.first.starts_line && self.second.starts_line;
        let is_last = self.second.kind == Kind::EndOfFile;
        let is_pair = ["to", "that", "constraints", "cuts"].iter().any(|word| self.second.is_word(word));
        matches!(self.second.kind, Kind::Relation(_))
            || (!is_alone && !is_last && !is_pair && draft.columns.contains_key(self.first.text))
    }

    fn signs(&mut self) -> f64 {
        let mut product = 1.0;
        while let Kind::Sign(sign) = self.first.kind {
            product *= sign;
            self.take();
        }
        product
    }
}
