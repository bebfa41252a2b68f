//! Threads that take one step after another while the host searches. The host waits only for [a rival](super::race).

use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::host::EndSignal;
use super::scheduler::Scheduler;
use crate::closure::{Error, Observer};
use crate::guard::{self, locked};

/// How long a thread without a step waits before it asks again.
const IDLE: Duration = Duration::from_millis(2);

/// Dropping it joins the threads.
#[derive(Default)]
pub struct SpareThreads {
    common: Arc<Common>,
    handles: Vec<JoinHandle<()>>,
    /// The process that they belong to. The child of a fork has none of them.
    process: u32,
}

#[derive(Default)]
struct Common {
    scheduler: Mutex<Scheduler>,
    /// The threads end at this time or this signal, and at once if there is neither.
    end: Mutex<Option<(Instant, Option<EndSignal>)>>,
    /// The host listens on its own thread only.
    warnings: Mutex<Vec<String>>,
}

impl SpareThreads {
    /// The scheduler, which is the host's alone where there are no spare threads.
    pub fn scheduler(&self) -> MutexGuard<'_, Scheduler> {
        locked(&self.common.scheduler)
    }

    /// Has so many threads work for the next `seconds`, or until the signal.
    pub fn run_for(&mut self, count: usize, seconds: f64, signal: Option<EndSignal>) -> Result<(), Error> {
        let year = Duration::from_secs(365 * 24 * 3600);
        let time = Duration::try_from_secs_f64(seconds.max(0.0)).map_or(year, |time| time.min(year));
        *locked(&self.common.end) = Some((Instant::now() + time, signal));
        self.handles.retain(|handle| !handle.is_finished());
        while self.handles.len() < count && seconds > 0.0 {
            let common = Arc::clone(&self.common);
            self.process = std::process::id();
            self.handles.push(guard::spawn(move || common.work()).map_err(Error::no_thread)?);
        }
        Ok(())
    }

    /// Ends the steps that are under way, and joins the threads, if there are any. What those steps have found stays.
    pub fn stop(&mut self) -> bool {
        self.notice_fork();
        *locked(&self.common.end) = None;
        self.handles.iter().for_each(|handle| handle.thread().unpark());
        self.handles.drain(..).map(JoinHandle::join).count() > 0
    }

    /// In the child of a fork, abandons all that the threads may have been changing or locking, and begins with nothing.
    pub fn notice_fork(&mut self) {
        if !self.handles.is_empty() && self.process != std::process::id() {
            std::mem::forget(std::mem::take(self));
        }
    }

    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.common.warnings))
    }
}

impl Drop for SpareThreads {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Common {
    fn is_over(&self) -> bool {
        let Some((deadline, signal)) = &*locked(&self.end) else { return true };
        Instant::now() >= *deadline || signal.as_ref().is_some_and(|has_stopped| has_stopped())
    }

    fn seconds_left(&self) -> f64 {
        locked(&self.end).as_ref().map_or(0.0, |end| end.0.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    fn work(&self) {
        while !self.is_over() {
            let mut scheduler = locked(&self.scheduler);
            let step = scheduler.choose(0.0).and_then(|slot| scheduler.begin_step(slot, false));
            drop(scheduler);
            let Some(mut step) = step else {
                thread::park_timeout(IDLE);
                continue;
            };
            let result = step.run(&mut Watch { common: self, run: step.shared.run }, self.seconds_left());
            locked(&self.scheduler).end_step(step, result);
        }
    }
}

/// Ends a step that is of no more use.
struct Watch<'a> {
    common: &'a Common,
    run: usize,
}

impl Observer for Watch<'_> {
    fn is_interrupted(&mut self) -> bool {
        let shared = &locked(&self.common.scheduler).shared;
        self.common.is_over() || shared.run != self.run || shared.is_solved()
    }

    fn warning(&mut self, message: &str) {
        locked(&self.common.warnings).push(message.into());
    }
}
