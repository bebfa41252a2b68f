//! Standard output and standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use serde::Serialize;

use crate::failure::Failure;

/// Sends the library's warnings to standard error, and with `SPLITCUT_LOG=debug` its other messages too.
pub fn log_warnings() {
    struct Logger;
    impl log::Log for Logger {
        fn enabled(&self, _: &log::Metadata) -> bool {
            true
        }

        fn log(&self, record: &log::Record) {
            let level = if record.level() == log::Level::Warn {
                "warning".into()
            } else {
                record.level().as_str().to_lowercase()
            };
            note(format_args!("{level}: {}", record.args()));
        }

        fn flush(&self) {}
    }
    let level = std::env::var("SPLITCUT_LOG").ok().and_then(|level| level.parse().ok());
    log::set_max_level(level.unwrap_or(log::LevelFilter::Warn));
    log::set_logger(&Logger).ok();
}

/// A line on standard error. If that is closed there is nobody to tell.
pub fn note(line: impl Display) {
    writeln!(std::io::stderr(), "{line}").ok();
}

/// The result on standard output. A reader that has left, as `head` does, is no failure.
pub fn print(text: impl Display) -> Result<(), Failure> {
    let mut stdout = std::io::stdout();
    match writeln!(stdout, "{text}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::run(format_args!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(serde_json::to_string(value).map_err(Failure::run)?)
}

/// Labels and values in two columns; a missing value leaves its line out.
pub fn print_fields(fields: &[(&str, Option<String>)]) -> Result<(), Failure> {
    let lines = fields.iter().filter_map(|(label, value)| Some(format!("{label:<12} {}", value.as_ref()?)));
    print(lines.collect::<Vec<_>>().join("\n"))
}

/// A bound with ten significant digits, or with two decimals if that is more.
pub fn number(value: f64) -> String {
    let text = if value.abs() < 1e8 { format!("{value:.9e}") } else { format!("{value:.2}") };
    text.parse::<f64>().map_or_else(|_| value.to_string(), |rounded| (rounded + 0.0).to_string())
}

/// A number with its noun, in the singular or the plural.
pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
