//! Handles Ctrl-C and SIGTERM. During a solve in SCIP, SCIP itself catches Ctrl-C, and our console for SCIP catches
//! SIGTERM.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};
use splitcut::Observer;

use crate::console;
use crate::failure::Failure;

const SIGNALS: [i32; 2] = [SIGINT, SIGTERM];

/// Whether a signal has asked a run to stop.
#[derive(Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// From now on no signal ends the process, which has files to write.
    pub fn catch() -> Result<Self, Failure> {
        Self::default().register()
    }

    /// A second Ctrl-C ends the process. SIGTERM may come twice unasked, to the process and to its group.
    pub fn catch_once() -> Result<Self, Failure> {
        let this = Self::default();
        flag::register_conditional_default(SIGINT, Arc::clone(&this.0)).map_err(Failure::run)?;
        this.register()
    }

    fn register(self) -> Result<Self, Failure> {
        for signal in SIGNALS {
            flag::register(signal, Arc::clone(&self.0)).map_err(Failure::run)?;
        }
        Ok(self)
    }
}

impl Observer for Interrupt {
    fn is_interrupted(&mut self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A signal still ends the process at once, but after this line on standard error.
pub fn say_on_interrupt(line: String) -> Result<(), Failure> {
    let mut signals = Signals::new(SIGNALS).map_err(Failure::run)?;
    let wait = move || {
        if let Some(signal) = signals.forever().next() {
            console::note(line);
            low_level::emulate_default_handler(signal).ok();
        }
    };
    std::thread::Builder::new().spawn(wait).map(drop).map_err(Failure::run)
}
