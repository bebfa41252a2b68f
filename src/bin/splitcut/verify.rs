//! `splitcut verify`.

use std::path::PathBuf;

use splitcut::model;
use splitcut::proof::{self, Certificate, Verdict};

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
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (model, path) = (arguments.model.read()?, &arguments.certificate);
    let refuse = |cause: &dyn std::fmt::Display| Failure::input(format_args!("{}: {cause}", path.display()));
    let certificate = Certificate::from_json(&model::read_text(path)?).map_err(|error| refuse(&error))?;
    let verdict = proof::verify(&model, &certificate).map_err(|error| refuse(&error))?;
    if arguments.json {
        console::print_json(&verdict)?
    } else {
        print(&verdict)?
    }
    verdict
        .failures
        .first()
        .map_or(Ok(()), |first| Err(Failure::run(format_args!("the certificate is invalid: {first}"))))
}

fn print(verdict: &Verdict) -> Result<(), Failure> {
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
        ("bound", verdict.bound.map(|bound| format!("{}, {basis}", number(bound)))),
        (
            "tolerance",
            Some(match verdict.feasibility_tolerance {
                0.0 => "none: the claims are for points that meet the rows exactly".into(),
                epsilon => format!("the claims are for all points that meet the rows within {epsilon:e}"),
            }),
        ),
    ];
    fields.extend(verdict.failures.iter().take(FAILURES_SHOWN).map(|failure| ("failure", Some(failure.to_string()))));
    console::print_fields(&fields)
}
