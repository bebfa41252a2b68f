//! `splitcut strengthen`.

use std::path::PathBuf;

use splitcut::closure::NotWritten;
use splitcut::model;
use splitcut::proof::Certificate;
use splitcut::{Outcome, Status};

use crate::arguments::{ModelFile, OptionFlags, finite};
use crate::console::{self, number};
use crate::failure::Failure;
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFile,
    /// Write the model with the binding cuts as further rows; OUT ends in .mps or .lp, optionally with .gz
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write the proofs of the cuts and of the bound, for `splitcut verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The optimal value, if you know it; the result then says how much of the gap the cuts close
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = finite)]
    optimum: Option<f64>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: OptionFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    check_destinations(arguments)?;
    let model = arguments.model.read()?;
    if let Some(output) = &arguments.output {
        model::check_writable(&model, output)?;
    }
    let outcome = splitcut::closure::strengthen_model(&model, &arguments.flags.options, &mut Progress::start()?)?;

    // A file that cannot be written costs neither the other one nor the result.
    let certified = arguments.certificate.as_deref().map(|path| outcome.write_certificate(&model, path));
    let written =
        arguments.output.as_deref().map(|path| outcome.write_model(&model, path, |text| log::warn!("{text}")));
    let [certified, written] = [certified, written].map(unless_kept);
    print(&outcome, arguments).and(certified).and(written)?;
    if matches!(outcome.status, Status::Interrupted | Status::TimeLimit) {
        // All is written, and an orderly exit would wait for any search that the stop has left behind.
        signal_hook::low_level::exit(0);
    }
    Ok(())
}

/// Refuses a bad destination before the run rather than after it.
fn check_destinations(Arguments { model, output, certificate, flags, .. }: &Arguments) -> Result<(), Failure> {
    flags.check_save([&model.path].into_iter().chain(output).chain(certificate))?;
    if let Some((output, start)) = output.as_ref().zip(flags.path("start")) {
        model::check_distinct(output, start)?;
    }
    if let Some(output) = output {
        model::check_distinct(output, &model.path)?;
        model::check_output_path(output)?;
    }
    if let Some(certificate) = certificate {
        output.iter().chain([&model.path]).try_for_each(|other| model::check_distinct(certificate, other))?;
        Certificate::OUTPUT.check(certificate)?;
    }
    Ok(())
}

/// That a file was kept is only a warning.
fn unless_kept(written: Option<Result<(), NotWritten>>) -> Result<(), Failure> {
    match written {
        Some(Err(NotWritten::Kept(cause))) => log::warn!("{cause}"),
        Some(Err(NotWritten::Failed(cause))) => return Err(Failure::run(cause)),
        Some(Ok(())) | None => {}
    }
    Ok(())
}

fn print(outcome: &Outcome, arguments: &Arguments) -> Result<(), Failure> {
    let contradiction = arguments.optimum.and_then(|optimum| outcome.contradiction(optimum));
    contradiction.iter().for_each(|text| log::warn!("{text}"));
    if arguments.json {
        return console::print_json(&outcome.to_json(Some(&arguments.model.path.to_string_lossy()), arguments.optimum));
    }
    let gap_closed = arguments.optimum.and_then(|optimum| outcome.gap_closed(optimum));
    let stall = outcome.stall.map(|stall| format!(": {stall}")).unwrap_or_default();
    let by_finder = outcome
        .finders
        .iter()
        .filter(|(_, record)| record.binding > 0)
        .map(|(name, record)| format!(", {} {name}", record.binding));
    let mut fields = vec![
        ("status", Some(format!("{}{stall}", outcome.status.name()))),
        ("LP bound", outcome.lp_bound.map(number)),
        ("bound", outcome.bound.map(number)),
        ("gap closed", gap_closed.map(|percent| format!("{percent:.2} %")).or(contradiction)),
        ("cuts", Some(format!("{} bind{}", outcome.cuts.len(), by_finder.collect::<String>()))),
        ("rank", (!outcome.cuts.is_empty()).then(|| "1, in the model's rows".into())),
        ("time", Some(format!("{:.2} s, {} rounds", outcome.seconds, outcome.trace.len()))),
    ];
    fields.extend(outcome.start.map(|start| ("start", Some(start.to_string()))));
    console::print_fields(&fields)
}
