//! `splitcut solve` and `splitcut scip`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use splitcut::host::scip::{self, Library};
use splitcut::host::{Report, Request, Solved, Source, highs};
use splitcut::model;

use crate::arguments::{ModelFile, OptionFlags, assignment, gap};
use crate::console::{self, count, number};
use crate::failure::Failure;
use crate::signals::Interrupt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Host {
    Scip,
    Highs,
}

impl Host {
    fn gap_parameter(self) -> &'static str {
        match self {
            Self::Scip => "limits/gap",
            Self::Highs => "mip_rel_gap",
        }
    }
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFile,
    /// The solver to run
    #[arg(long, value_enum, default_value = "scip")]
    host: Host,
    /// Stop after the root node, with primal heuristics and strong branching off
    #[arg(long)]
    root_only: bool,
    /// Run the solver without splitcut
    #[arg(long)]
    no_splitcut: bool,
    /// Stop at this relative gap, by the solver's own formula: 0.005 or 0.5%
    #[arg(long, value_name = "GAP", value_parser = gap)]
    gap: Option<f64>,
    /// Read the solver's parameters from a file: SCIP's .set file, or HiGHS's options file
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// Set one of the solver's parameters; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Write the best solution, in the .sol format of SCIP and MIPLIB
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Hide the solver's log, which otherwise goes to standard error; splitcut's warnings are still shown
    #[arg(short, long)]
    quiet: bool,
    /// End the log with the solver's statistics
    #[arg(long, conflicts_with = "quiet")]
    statistics: bool,
    /// The path of SCIP's shared library
    #[arg(long, value_name = "FILE")]
    scip_lib: Option<PathBuf>,
    #[command(flatten)]
    flags: OptionFlags,
}

#[derive(clap::Args)]
pub struct ShellArguments {
    /// The path of SCIP's shared library; give this flag before SCIP's own arguments
    #[arg(long, value_name = "FILE")]
    scip_lib: Option<PathBuf>,
    /// SCIP's own arguments
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let model = match arguments.model.read() {
        Err(error) if error.is_unsupported_feature() && arguments.host == Host::Scip => None,
        read => Some(read?),
    };
    let names = model.as_ref().map_or(&[][..], |model| model.column_names.as_raw_slice());
    if let Some(path) = &arguments.solution {
        arguments
            .settings
            .iter()
            .chain([&arguments.model.path])
            .try_for_each(|input| model::check_distinct(path, input))?;
        model::check_solution_path(path, names)?;
    }
    // HiGHS writes these itself.
    for (_, file) in
        arguments.set.iter().filter(|(name, _)| ["log_file", "mip_improving_solution_file"].contains(&&**name))
    {
        let inputs = [&arguments.model.path].into_iter().chain(&arguments.settings).map(PathBuf::as_path);
        inputs
            .chain(arguments.flags.path("start"))
            .try_for_each(|input| model::check_distinct(Path::new(file), input))?;
    }
    if !arguments.no_splitcut {
        let files = [&arguments.model.path].into_iter().chain(&arguments.settings).chain(&arguments.solution);
        arguments.flags.check_save(files)?;
        splitcut::closure::check_files(&arguments.flags.options)?;
    }
    let gap = arguments.gap.map(|gap| (arguments.host.gap_parameter().into(), gap.to_string()));
    let parameters: Vec<_> = gap.into_iter().chain(arguments.set.iter().cloned()).collect();
    let request = Request {
        source: model.as_ref().map_or(Source::File(&arguments.model.path), Source::Model),
        root_only: arguments.root_only,
        with_splitcut: !arguments.no_splitcut,
        options: &arguments.flags.given,
        settings: arguments.settings.as_deref(),
        parameters: &parameters,
        with_log: !arguments.quiet,
        with_statistics: arguments.statistics,
    };
    let (solved, names) = match arguments.host {
        Host::Scip => scip::solve(&Library::find(arguments.scip_lib.as_deref())?, &request)?,
        // HiGHS does not listen during presolve or an LP of its MIP solver.
        Host::Highs => (highs::solve(&request, &mut Interrupt::catch_once()?)?, names.to_vec()),
    };
    // A file that cannot be written does not cost the result.
    let written = arguments.solution.as_deref().map_or(Ok(()), |path| write_solution(&solved, &names, path));
    let report = &solved.report;
    if arguments.json { console::print_json(report) } else { print(report, request.with_splitcut) }.and(written)
}

fn write_solution(Solved { report, solution }: &Solved, names: &[String], path: &Path) -> Result<(), Failure> {
    let Some((objective, values)) = report.objective.zip(solution.as_ref()) else {
        log::warn!("{} was not written, since there is no solution (status {})", path.display(), report.status);
        return Ok(());
    };
    model::write_solution(path, objective, names, values).map_err(Failure::run)
}

pub fn shell(arguments: &ShellArguments) -> Result<(), Failure> {
    Ok(scip::shell(&Library::find(arguments.scip_lib.as_deref())?, &arguments.arguments)?)
}

fn print(report: &Report, with_splitcut: bool) -> Result<(), Failure> {
    let Report { cuts_found, cuts_applied, splitcut_seconds, .. } = report;
    let differs = |&own: &f64| report.dual_bound.map(number) != Some(number(own));
    let own_bound = report.host_dual_bound.filter(differs).map(|own| format!(" (the host's own is {})", number(own)));
    let nodes = count(report.nodes as usize, "node", "nodes");
    let mut fields = vec![
        ("host", Some(format!("{} {}", report.host, report.host_version))),
        ("status", Some(report.status.into())),
        ("root bound", report.root_bound.map(number)),
        ("dual bound", report.dual_bound.map(|bound| number(bound) + &own_bound.unwrap_or_default())),
        ("objective", report.objective.map(number)),
        ("gap", report.gap.map(|gap| format!("{:.2} %", 100.0 * gap))),
        ("time", Some(format!("{:.2} s, {nodes}, {:.2} CPU s", report.seconds, report.cpu_seconds))),
        (
            "splitcut",
            with_splitcut.then(|| format!("{cuts_found} cuts found, {cuts_applied} applied, {splitcut_seconds:.2} s")),
        ),
    ];
    let Report { solutions, proved_bound, .. } = report;
    let help = |bound| format!("{}, proved bound {}", count(*solutions, "solution", "solutions"), number(bound));
    fields.push(("", proved_bound.map(help)));
    fields.extend(report.start.map(|start| ("start", Some(start.to_string()))));
    fields.push(("to try", report.hint.map(String::from)));
    console::print_fields(&fields)
}
