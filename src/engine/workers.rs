//! The threads of a run. The work runs in splitcut's own thread pool. The caller's thread watches the clock and makes
//! all calls to the observer, because hosts allow callbacks on no other thread.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::error::Error;
use super::records::RoundRecord;
use super::status::Status;
use crate::guard;
use crate::work::Stop;

const POLL: Duration = Duration::from_millis(5);

/// Further threads would find more cuts than the master LP can take in.
const USEFUL_THREADS: usize = 32;

/// Follows a run, on the thread that started it. `()` is an observer that only logs warnings.
pub trait Observer {
    /// Asked every few milliseconds; true ends the run with the cuts found so far.
    fn is_interrupted(&mut self) -> bool {
        false
    }

    /// A round has ended.
    fn round(&mut self, _record: &RoundRecord) {}

    /// Something failed, and the run goes on without it.
    fn warning(&mut self, message: &str) {
        log::warn!("{message}");
    }
}

impl Observer for () {}

enum Event {
    Round(RoundRecord),
    Warning(String),
}

/// The working threads' link to the watching one.
pub struct Link<'a> {
    pub stop: &'a Stop,
    pub threads: usize,
    reason: &'a OnceLock<Status>,
    started: Instant,
    events: Sender<Event>,
    warned: Mutex<FxHashSet<String>>,
}

impl Link<'_> {
    /// Why the run must end now, if it must.
    pub fn stopped(&self) -> Option<Status> {
        self.reason.get().copied()
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn report(&self, record: RoundRecord) {
        self.events.send(Event::Round(record)).ok();
    }

    /// Passes on each message once.
    pub fn warn(&self, message: String) {
        if self.warned.lock().is_ok_and(|mut warned| warned.insert(message.clone())) {
            self.events.send(Event::Warning(message)).ok();
        }
    }
}

/// Threads that exist only during a job, so that a host may fork, or unload us, between two jobs.
#[derive(Clone, Copy, Debug)]
pub struct Workers {
    pub threads: usize,
    /// The time limit of a job.
    pub seconds: f64,
}

impl Workers {
    /// Runs `job`, and stops it at the time limit or when the observer asks.
    pub fn run<T: Send>(self, observer: &mut dyn Observer, job: impl FnOnce(&Link) -> T + Send) -> Result<T, Error> {
        let (started, stop, reason) = (Instant::now(), Stop::default(), OnceLock::new());
        let (events, inbox) = mpsc::channel();
        let threads = self.threads.min(USEFUL_THREADS);
        let link = Link { stop: &stop, threads, reason: &reason, started, events, warned: Mutex::default() };
        let poll = |observer: &mut dyn Observer| {
            let is_late = started.elapsed().as_secs_f64() >= self.seconds;
            if !stop.is_raised() && (is_late || observer.is_interrupted()) {
                reason.get_or_init(|| if is_late { Status::TimeLimit } else { Status::Interrupted });
                stop.raise();
            }
        };
        poll(observer);

        let mut result = Err("the run did not start".to_owned());
        let slot = &mut result;
        with_pool(threads, |pool| {
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| *slot = guard::contain(move || job(&link)));
                // If the observer panics, the scope waits for the job, which must then end.
                let _stop_on_exit = RaiseOnDrop(&stop, &reason);
                loop {
                    match inbox.recv_timeout(POLL) {
                        Ok(Event::Round(record)) => observer.round(&record),
                        Ok(Event::Warning(message)) => observer.warning(&message),
                        Err(RecvTimeoutError::Timeout) => {}
                        Err(RecvTimeoutError::Disconnected) => break,
                    }
                    poll(observer);
                }
            });
        })?;
        result.map_err(Error::Internal)
    }
}

struct RaiseOnDrop<'a>(&'a Stop, &'a OnceLock<Status>);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.1.get_or_init(|| Status::Interrupted);
        self.0.raise();
    }
}

/// Lends out a pool, then joins its threads.
fn with_pool(threads: usize, task: impl FnOnce(&rayon::ThreadPool)) -> Result<(), Error> {
    let mut handles = Vec::new();
    let spawn = |thread: rayon::ThreadBuilder| guard::spawn(|| thread.run()).map(|handle| handles.push(handle));
    let result =
        rayon::ThreadPoolBuilder::new().num_threads(threads).spawn_handler(spawn).build().map(|pool| task(&pool));
    for handle in handles {
        handle.join().ok();
    }
    result.map_err(Error::no_thread)
}
