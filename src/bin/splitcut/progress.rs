//! How `strengthen` shows its progress: a live line on a terminal, a line now and then in a file, and nothing in a pipe.

use std::fs::File;
use std::os::fd::AsFd;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use splitcut::{Observer, RoundRecord};

use crate::console::{self, number};
use crate::failure::Failure;
use crate::signals::Interrupt;

/// A file gets its first line after this time. The pauses then double, up to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(5);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// Also catches the signals that end the run early.
pub struct Progress {
    bar: ProgressBar,
    rounds: usize,
    /// When the next line is due, if standard error is a file.
    next_line: Option<Duration>,
    interrupt: Interrupt,
}

impl Progress {
    pub fn start() -> Result<Self, Failure> {
        let interrupt = Interrupt::catch()?;
        let style = ProgressStyle::with_template("{spinner} {elapsed:>4} {wide_msg}").map_err(Failure::run)?;
        let bar = ProgressBar::new_spinner().with_style(style).with_message("solving the relaxation");
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        let stderr = std::io::stderr().as_fd().try_clone_to_owned().and_then(|fd| File::from(fd).metadata());
        let next_line = stderr.is_ok_and(|stderr| stderr.is_file()).then_some(FIRST_PAUSE);
        Ok(Self { bar, rounds: 0, next_line, interrupt })
    }
}

impl Observer for Progress {
    /// This is asked during a long LP too, when no round ends.
    fn is_interrupted(&mut self) -> bool {
        let now = self.bar.elapsed();
        if self.next_line.is_some_and(|due| due <= now) {
            console::note(format_args!("after {} s: {}", now.as_secs(), self.bar.message()));
            self.next_line = Some(now + now.min(LONGEST_PAUSE));
        }
        self.interrupt.is_interrupted()
    }

    fn round(&mut self, record: &RoundRecord) {
        self.rounds += 1;
        let RoundRecord { bound, cuts, mean_support, .. } = *record;
        self.bar.set_message(format!(
            "round {}: bound {}, {cuts} cuts from disjunctions with {mean_support:.1} non-zeros on average",
            self.rounds,
            number(bound)
        ));
    }

    fn warning(&mut self, message: &str) {
        self.bar.suspend(|| log::warn!("{message}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
