//! A job on a thread of its own, while the host searches.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::job::{Done, Job};
use crate::closure::{Error, Observer};
use crate::guard;
use crate::work::Stop;

const POLL: Duration = Duration::from_millis(5);

/// The most work of one turn on spare threads, which bounds the host's wait where its own work is overestimated.
pub const MAX_BACKGROUND_WORK: f64 = 4.0;

pub struct Running {
    pub job: Background,
    /// On the host's clock.
    pub started: f64,
    /// The host's work by which the job should have ended, and that at which the host waits for it.
    pub expected: f64,
    pub meeting: f64,
}

/// Dropping it ends the run and joins its thread.
pub struct Background {
    stop: Arc<Stop>,
    result: Receiver<(Result<Done, Error>, Vec<String>)>,
    thread: Option<JoinHandle<()>>,
}

/// Keeps the warnings for the host, which listens on its own thread only.
struct Detached {
    stop: Arc<Stop>,
    warnings: Vec<String>,
}

impl Observer for Detached {
    fn is_interrupted(&mut self) -> bool {
        self.stop.is_raised()
    }

    fn warning(&mut self, message: &str) {
        self.warnings.push(message.into());
    }
}

impl Background {
    pub fn start(job: Job) -> Result<Self, Error> {
        let (stop, (sender, result)) = (Arc::new(Stop::default()), mpsc::channel());
        let mut observer = Detached { stop: Arc::clone(&stop), warnings: Vec::new() };
        let run = move || {
            let outcome = job.run(&mut observer);
            sender.send((outcome, observer.warnings)).ok();
        };
        let thread = guard::spawn(run).map_err(|error| Error::Internal(format!("cannot start a thread: {error}")))?;
        Ok(Self { stop, result, thread: Some(thread) })
    }

    /// Ends the run and joins its thread. The result stays.
    pub fn stop(&mut self) {
        self.stop.raise();
        if let Some(thread) = self.thread.take() {
            thread.join().ok();
        }
    }

    pub fn has_ended(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Waits for the run's end, which the observer can hasten.
    pub fn finish(self, observer: &mut dyn Observer) -> Result<Done, Error> {
        loop {
            match self.result.recv_timeout(POLL) {
                Ok((outcome, warnings)) => {
                    warnings.iter().for_each(|warning| observer.warning(warning));
                    return outcome;
                }
                Err(RecvTimeoutError::Timeout) if observer.is_interrupted() => self.stop.raise(),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Internal("a run's thread has failed".into())),
            }
        }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.stop();
    }
}
