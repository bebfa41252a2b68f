//! A hidden command that solves a model's LP relaxation. `ab` measures the gap closed from that bound.

use std::path::PathBuf;

use splitcut::Options;
use splitcut::host::scip::{self, Library};

use crate::arguments::ModelFile;
use crate::console;
use crate::failure::Failure;
use crate::solve::Host;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFile,
    #[arg(long, value_enum)]
    host: Host,
    #[arg(long)]
    scip_lib: Option<PathBuf>,
}

/// Prints JSON with the fields `status`, `sense`, `lp_bound` and `seconds`.
pub fn run(Arguments { model, host, scip_lib }: &Arguments) -> Result<(), Failure> {
    match model.read() {
        Err(error) if error.is_unsupported_feature() && *host == Host::Scip => {
            console::print_json(&scip::solve_first_lp(&Library::find(scip_lib.as_deref())?, &model.path)?)
        }
        read => {
            let mut options = Options::default();
            options.set("work_limit", 0).and_then(|()| options.set("threads", 1)).map_err(Failure::run)?;
            console::print_json(&splitcut::strengthen(&read?.problem, &options, &mut ())?.to_json(None, None))
        }
    }
}
