//! A valid certificate in VIPR, the format of Cheung, Gleixner and Steffy (2017) for exact MILP proofs.
//!
//! The file states the model as it is, without the tolerance. Its sides are then at least as tight as those that the
//! certificate was checked on, so the same multipliers prove the same claims. VIPR knows no residuals: each becomes the
//! multiplier of a bound.
//!
//! | In the certificate or the model | In the file |
//! |---|---|
//! | A number | The double, written as a fraction |
//! | A row with two different sides | `range:lower:NAME` and `range:upper:NAME`. A row without a side is left out |
//! | A bound | `lower:NAME` or `upper:NAME`. Rounded and implied ones are derived, if a proof needs them |
//! | The objective's constant | The cost of a further variable, `objective:constant`, which is fixed at 1 |
//! | The box | `assumed:lower:NAME` or `assumed:upper:NAME`, where a proof needs one. These are not the model's constraints |
//! | A cut | Two `asm`, two `lin` and the `uns` named `cut:NAME`. Each residual becomes the multiplier of a bound |
//! | The bound | The range to prove, and the last line |
//! | A Farkas proof, or a cut 0 ≥ β > 0 | Infeasibility to prove, and the last line |
//! | A name | Each byte that is not visible ASCII, and each of `% { } : #`, becomes `#` and two hexadecimal digits |

mod bounds;
mod problem;
mod text;

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use serde::Serialize;

use super::certificate::{Certificate, CutProof, ObjectiveProof, Side, SideProof};
use super::combination::Combination;
use super::numbers::Map;
use super::relaxation::{Names, Relaxation, bound_on, least_at};
use super::sum::Sum;
use super::verdict::{Claim, Fault, Verdict};
use super::verify::{ABSURDITY, CutIndex};
use super::widening::Widening;
use crate::model::{Col, Model, Output};
use bounds::{Source, Sources};
use problem::{Constraint, Lines, sense};
use text::{Exact, coefficients, vector, word};

const FIRST_WORDS: &str = "% Split cuts by splitcut.";

/// The files that [`write_vipr`] fills.
pub const VIPR: Output =
    Output { name: "a VIPR file", extensions: &[".vipr", ".vipr.gz"], is_ours: |text| text.starts_with(FIRST_WORDS) };

/// What a VIPR file claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Conclusion {
    /// The certificate's bound on the objective.
    Bound,
    /// That the model has no solution.
    Infeasible,
    /// Neither. A checker may then skip the cuts.
    Nothing,
}

/// What [`write_vipr`] has written.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Export {
    /// What the file claims.
    pub proves: Conclusion,
    /// The bounds of the box that it adds to the model's constraints.
    pub assumed_constraints: usize,
}

/// Writes `model` and the proofs of `certificate`, whose `verdict` is valid.
pub fn write_vipr(
    model: &Model,
    certificate: &Certificate,
    verdict: &Verdict,
    out: &mut dyn Write,
) -> io::Result<Export> {
    let relaxation = Relaxation::new(model, Widening(0.0));
    let mut proofs = Proofs {
        relaxation: &relaxation,
        certificate,
        is_farkas: verdict.infeasible,
        cut_names: Names::new("cut of the certificate", certificate.cuts.iter().map(|cut| &cut.name)),
        sources: Sources::new(&relaxation, &certificate.implied_bounds)?,
        combination: Combination::new(&relaxation),
    };
    let mut out = BufWriter::new(out);
    let export = proofs.write(&mut Lines::new(&mut out))?;
    out.flush().map(|()| export)
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::new(
            io::ErrorKind::InvalidData,
            format!("the certificate is invalid: {}", fault.of(Claim::Objective).reason),
        )
    }
}

/// Constraints with their multipliers.
type Terms<'a> = Vec<(Constraint<'a>, Exact)>;

struct Proofs<'a> {
    relaxation: &'a Relaxation<'a>,
    certificate: &'a Certificate,
    /// Whether the objective's multipliers prove infeasibility, which is then all that they are used for.
    is_farkas: bool,
    cut_names: Names<'a, CutIndex>,
    sources: Sources<'a>,
    combination: Combination<'a>,
}

impl<'a> Proofs<'a> {
    fn write(&mut self, lines: &mut Lines<'a, '_>) -> io::Result<Export> {
        // A checker stops at the first absurdity, so that comes last.
        let is_absurd = |cut: &CutProof| cut.beta > 0.0 && cut.alpha.values().all(|&a| a == 0.0);
        let mut cuts: Vec<_> = self.certificate.cuts.iter().collect();
        cuts.sort_by_key(|cut| is_absurd(cut));
        let is_infeasible = cuts.last().is_some_and(|cut| is_absurd(cut));
        let objective = self.certificate.objective.as_ref().filter(|_| !is_infeasible);
        let used = self.used_bounds(objective)?;
        let assumed = |source: &Source| if let Source::Assumed(col, side) = *source { Some((col, side)) } else { None };
        let assumed: Vec<_> = used.iter().filter_map(assumed).collect();

        writeln!(lines.out, "{FIRST_WORDS} Each number of the model is the double nearest to its file's.")?;
        if !assumed.is_empty() {
            writeln!(lines.out, "% The constraints named assumed:... are not the model's. Some proofs rest on them.")?;
        }
        writeln!(lines.out, "VER 1.0")?;
        problem::write(self.relaxation.model, &assumed, self.certificate.assumed_bound.unwrap_or(0.0), lines)?;
        let (proves, relation) = match objective.map(|proof| Exact::from(proof.bound)) {
            Some(_) if self.is_farkas => (Conclusion::Infeasible, "infeas".into()),
            Some(bound) if self.objective_side() == Side::Lower => (Conclusion::Bound, format!("range {bound} inf")),
            Some(bound) => (Conclusion::Bound, format!("range -inf {bound}")),
            None if is_infeasible => (Conclusion::Infeasible, "infeas".into()),
            None => (Conclusion::Nothing, "range -inf inf".into()),
        };
        let bound_lines = used.iter().map(|source| match source {
            Source::Given(..) | Source::Assumed(..) => 0,
            Source::Rounded(..) => 1,
            Source::Implied(_) => 2,
        });
        let derivations = bound_lines.sum::<usize>() + 5 * cuts.len() + usize::from(objective.is_some());
        writeln!(lines.out, "RTP {relation}\nSOL 0\nDER {derivations}")?;
        used.into_iter().try_for_each(|source| self.write_bound(source, lines))?;
        cuts.into_iter().try_for_each(|cut| self.write_cut(cut, lines))?;
        if let Some(proof) = objective {
            let claim = match self.is_farkas {
                true => format!("objective:infeasible G {} 0", Exact::from(ABSURDITY)),
                false => format!("objective:bound {} {} OBJ", sense(self.objective_side()), Exact::from(proof.bound)),
            };
            let terms = cite(self.objective(proof)?, None, lines);
            lines.push(format_args!("{claim} {{ lin {terms} }} -1"))?;
        }
        Ok(Export { proves, assumed_constraints: assumed.len() })
    }

    /// They must be stated first, so the proofs are worked out once for this alone.
    fn used_bounds(&mut self, objective: Option<&ObjectiveProof>) -> Result<BTreeSet<Source>, Fault> {
        let mut used = BTreeSet::new();
        let mut note = |terms: Terms| {
            used.extend(
                terms
                    .iter()
                    .filter_map(|term| if let Constraint::Bound(source) = term.0 { Some(source) } else { None }),
            );
        };
        for cut in &self.certificate.cuts {
            note(self.side(cut, &cut.down, -1.0)?);
            note(self.side(cut, &cut.up, 1.0)?);
        }
        objective.map(|proof| self.objective(proof)).transpose()?.into_iter().for_each(note);
        self.sources.complete(&mut used);
        Ok(used)
    }

    fn write_bound(&self, source: Source, lines: &mut Lines<'a, '_>) -> io::Result<()> {
        let model = self.relaxation.model;
        let (name, col, side, value, reason) = match source {
            Source::Given(..) | Source::Assumed(..) => return Ok(()),
            Source::Rounded(col, side) => {
                let given = bound_on(model.problem.columns()[col].bounds, side);
                let value = if side == Side::Lower { given.ceil() } else { given.floor() };
                let index = lines.indices[&Constraint::Bound(Source::Given(col, side))];
                (
                    format!("rounded:{side}:{}", word(&model.column_names[col])),
                    col,
                    side,
                    value,
                    format!("rnd 1 {index} 1"),
                )
            }
            Source::Implied(place) => {
                // The multiple of the bound that the row gives comes first, since only it has doubles for multipliers.
                let implied = self.sources.implied[place];
                let premises = self.sources.premises(place).map(|(source, y)| (Constraint::Bound(source), y.into()));
                let row = (Constraint::Row(implied.row, least_at(implied.y() > 0.0)), implied.y().into());
                let (terms, factor) = (cite(premises.chain([row]).collect(), None, lines), implied.y() * implied.a);
                let (value, entries) = (Exact::product(factor, implied.value), coefficients(&[(implied.col, factor)]));
                let index =
                    lines.push(format_args!("implied:{place}:scaled G {value} {entries} {{ lin {terms} }} -1"))?;
                let (sign, reciprocal) = (if factor < 0.0 { "-" } else { "" }, Exact::from(factor).reciprocal());
                (
                    format!("implied:{place}"),
                    implied.col,
                    implied.side,
                    implied.value,
                    format!("lin 1 {index} {sign}{reciprocal}"),
                )
            }
        };
        let (sense, value) = (sense(side), Exact::from(value));
        let index = lines.push(format_args!("{name} {sense} {value} 1 {} 1 {{ {reason} }} -1", col.index()))?;
        lines.indices.insert(Constraint::Bound(source), index);
        Ok(())
    }

    /// Assumes each side of the split, proves the cut there, and joins the two.
    fn write_cut(&mut self, cut: &'a CutProof, lines: &mut Lines<'a, '_>) -> io::Result<()> {
        let (name, pi) = (word(&cut.name), coefficients(&self.relaxation.columns.resolve(&cut.pi)?));
        let claim =
            format!("G {} {}", Exact::from(cut.beta), coefficients(&self.relaxation.columns.resolve(&cut.alpha)?));
        let mut branches = String::new();
        for (label, proof, sign, step) in [("down", &cut.down, -1.0, 0.0), ("up", &cut.up, 1.0, 1.0)] {
            let mut side = Sum::default();
            [cut.pi0, step].into_iter().for_each(|part| side.add(part, 1.0));
            let (sense, side) = (sense(least_at(sign > 0.0)), Exact::of(&side));
            let assumption = lines.push(format_args!("split:{label}:{name} {sense} {side} {pi} {{ asm }} -1"))?;
            let terms = cite(self.side(cut, proof, sign)?, Some((assumption, sign * proof.split)), lines);
            let proved = lines.push(format_args!("{label}:{name} {claim} {{ lin {terms} }} -1"))?;
            branches += &format!(" {proved} {assumption}");
        }
        let index = lines.push(format_args!("cut:{name} {claim} {{ uns{branches} }} -1"))?;
        lines.indices.insert(Constraint::Cut(&cut.name), index);
        Ok(())
    }

    /// The rows and bounds that prove a cut where sign · πx is bounded below.
    fn side(&mut self, cut: &CutProof, proof: &SideProof, sign: f64) -> Result<Terms<'a>, Fault> {
        self.combination.claim(&self.relaxation.columns.resolve(&cut.alpha)?, &[]);
        self.combination.add(sign * proof.split, &self.relaxation.columns.resolve(&cut.pi)?, &[]);
        self.rows_and_bounds(&proof.rows)
    }

    fn objective_side(&self) -> Side {
        least_at(self.relaxation.model.problem.sense().sign() > 0.0)
    }

    /// The terms that add up to the objective, whichever its sense, or to 0 ≥ a positive number.
    fn objective(&mut self, proof: &ObjectiveProof) -> Result<Terms<'a>, Fault> {
        let problem = &self.relaxation.model.problem;
        let weight = if self.is_farkas { 0.0 } else { problem.sense().sign() };
        let costs: Vec<(Col, f64)> =
            problem.columns().iter_enumerated().map(|(col, each)| (col, weight * each.cost)).collect();
        self.combination.claim(&costs, &[]);
        let mut terms = Vec::new();
        for (place, multiplier) in self.cut_names.resolve(&proof.cuts)? {
            let cut = &self.certificate.cuts[place.index()];
            self.combination.add(multiplier, &self.relaxation.columns.resolve(&cut.alpha)?, &[]);
            terms.push((Constraint::Cut(&cut.name), multiplier.into()));
        }
        terms.extend(self.rows_and_bounds(&proof.rows)?);
        let constant = weight * problem.constant();
        terms.extend((constant != 0.0).then(|| (Constraint::Constant, Exact::from(constant))));
        Ok(terms.into_iter().map(|(cited, y)| (cited, if weight < 0.0 { y.negated() } else { y })).collect())
    }

    /// Adds the rows to the combination, and returns them with the bounds that take up its residual.
    fn rows_and_bounds(&mut self, multipliers: &Map) -> Result<Terms<'a>, Fault> {
        self.combination.add_rows(multipliers)?;
        let rows = self.relaxation.rows.resolve(multipliers)?.into_iter();
        let rows = rows.map(|(row, y)| (Constraint::Row(row, least_at(y > 0.0)), y.into()));
        let residuals = self.combination.residuals().map(|(col, residual)| (col, Exact::of(&residual)));
        let bounds =
            residuals.map(|(col, d)| (Constraint::Bound(self.sources.last(col, least_at(d.is_positive()))), d));
        Ok(rows.chain(bounds).collect())
    }
}

/// The multipliers of a `lin`, with that of an assumption unless it is zero.
fn cite(terms: Terms, assumption: Option<(usize, f64)>, lines: &Lines) -> String {
    let assumption = assumption.filter(|term| term.1 != 0.0).map(|(index, multiplier)| (index, multiplier.into()));
    vector(terms.into_iter().map(|(cited, multiplier)| (lines.indices[&cited], multiplier)).chain(assumption))
}
