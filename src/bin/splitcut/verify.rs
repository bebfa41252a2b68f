//! `splitcut verify`.

use std::path::{Path, PathBuf};

use splitcut::model::{self, Model};
use splitcut::proof::{self, Certificate, Conclusion, Export, Verdict};

use crate::arguments::ModelFile;
use crate::console::{self, number};
use crate::failure::Failure;

/// The text lists this many failures; the JSON has them all.
const FAILURES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFile,
    /// The certificate that `splitcut strengthen` wrote for this model
    certificate: PathBuf,
    /// Write the model and the proofs in VIPR's format, if the certificate is valid
    #[arg(long, value_name = "FILE")]
    vipr: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

/// The JSON of `verify`.
#[derive(serde::Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    verdict: &'a Verdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    vipr: Option<Export>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.certificate;
    if let Some(vipr) = &arguments.vipr {
        [path, &arguments.model.path].into_iter().try_for_each(|input| model::check_distinct(vipr, input))?;
        proof::VIPR.check(vipr)?;
    }
    let (model, certificate) = (arguments.model.read()?, Certificate::read(path).map_err(Failure::input)?);
    let verdict = proof::verify(&model, &certificate)
        .map_err(|error| Failure::input(format_args!("{}: {error}", path.display())))?;

    // A file that cannot be written does not cost the verdict.
    let written =
        arguments.vipr.as_deref().filter(|_| verdict.valid).map(|vipr| export(&model, &certificate, &verdict, vipr));
    let vipr = written.as_ref().and_then(|written| written.as_ref().ok()).copied();
    if arguments.json { console::print_json(&Answer { verdict: &verdict, vipr }) } else { print(&verdict, vipr) }?;
    written.transpose()?;
    verdict
        .failures
        .first()
        .map_or(Ok(()), |first| Err(Failure::run(format_args!("the certificate is invalid: {first}"))))
}

fn export(model: &Model, certificate: &Certificate, verdict: &Verdict, path: &Path) -> Result<Export, Failure> {
    let mut export = Export { proves: Conclusion::Nothing, assumed_constraints: 0 };
    proof::VIPR
        .write(path, |file| proof::write_vipr(model, certificate, verdict, file).map(|written| export = written))
        .map_err(Failure::run)?;
    if let (count @ 1.., Some(size)) = (export.assumed_constraints, certificate.assumed_bound) {
        log::warn!("{} adds {count} constraints to the model, for the assumed bound |x| <= {size:e}", path.display());
    }
    if export.proves == Conclusion::Nothing {
        log::warn!("the certificate proves no bound, so a checker may skip the cuts in {}", path.display());
    }
    Ok(export)
}

fn print(verdict: &Verdict, vipr: Option<Export>) -> Result<(), Failure> {
    let the_box =
        verdict.assumed_bound.map_or("the assumed bound".into(), |bound| format!("the assumed bound |x| <= {bound:e}"));
    let basis = if verdict.bound_assumes_box { format!("resting on {the_box}") } else { "with no assumption".into() };
    let mut fields = vec![
        (
            "certificate",
            Some(if verdict.valid {
                "valid".into()
            } else {
                format!("INVALID: {} claims fail", verdict.failures.len())
            }),
        ),
        ("cuts", Some(format!("{}, of which {} rest on {the_box}", verdict.cuts, verdict.cuts_assuming_bound))),
        match verdict.infeasible {
            true => ("model", Some(format!("infeasible, {basis}"))),
            false => ("bound", verdict.bound.map(|bound| format!("{}, {basis}", number(bound)))),
        },
        (
            "tolerance",
            Some(match verdict.feasibility_tolerance {
                0.0 => "none: the claims hold for points that meet the rows exactly".into(),
                epsilon if verdict.bound_as_given => format!(
                    "the cuts hold for all points that meet the rows within {epsilon:e}, and the bound for those that meet them exactly"
                ),
                epsilon => format!("the claims hold for all points that meet the rows within {epsilon:e}"),
            }),
        ),
    ];
    fields.extend(vipr.map(|export| ("VIPR", Some(describe(export)))));
    fields.extend(verdict.failures.iter().take(FAILURES_SHOWN).map(|failure| ("failure", Some(failure.to_string()))));
    console::print_fields(&fields)
}

fn describe(Export { proves, assumed_constraints }: Export) -> String {
    let claim = match proves {
        Conclusion::Bound => "the cuts and the bound",
        Conclusion::Infeasible => "the cuts and infeasibility",
        Conclusion::Nothing => "the cuts",
    };
    match assumed_constraints {
        0 => format!("{claim}, for the model as it is"),
        count => format!("{claim}, for the model with {count} assumed bounds as further constraints"),
    }
}
