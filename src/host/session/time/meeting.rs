//! How long a turn on spare threads is, and when the host takes its result.
//!
//! That is fixed in the host's work, so that solves repeat. Late in a solve that runs out of time, the clock rules anyway.

use super::Follower;
use super::background::{Background, MAX_BACKGROUND_WORK, Running};
use super::job::Done;
use crate::closure::Error;
use crate::host::interface::Host;
use crate::host::session::Books;
use crate::host::session::limits::{self, Waiting};
use crate::policy::Task;

/// The estimate of a host's work is often off by this factor. Spare threads get so much more time than they should need.
const WORK_ERROR: f64 = 2.0;

impl Follower {
    /// Only a call of the host can begin a turn. So where it calls seldom, a turn is made long enough to last until the next.
    pub(super) fn start_beside(
        &mut self,
        task: Task,
        work: f64,
        share: f64,
        books: &mut Books,
        host: &mut impl Host,
    ) -> Result<(), Error> {
        let (started, now) = (host.seconds(), books.host_work.total());
        // A task that pays must get on no slower than it would without a thread of its own.
        let delay = share.recip().clamp(1.0, WORK_ERROR);
        let work = if self.situation.runs_out_of_time() {
            work.max(books.host_work.lull()).min(MAX_BACKGROUND_WORK).min(host.state().seconds_left / WORK_ERROR)
        } else {
            work.max((books.host_work.lull() / WORK_ERROR).min(MAX_BACKGROUND_WORK))
        };
        let job = self.job(task, work, true, books, host);
        let span = work / job.parallelism();
        let (expected, meeting) = (now + span, now + delay * span);
        self.running = Some(Running { job: Background::start(job)?, started, expected, meeting });
        books.host_work.claim(task, work / share);
        books.account.decline("the solve ended before a spare thread had any cuts");
        books.account.seconds += host.seconds() - started;
        Ok(())
    }

    /// Ends a job in the background early. What it has found waits for the next poll.
    pub fn pause(&mut self) {
        if let Some(running) = &mut self.running {
            running.job.stop();
            running.meeting = 0.0;
        }
    }

    /// A job that should have ended is also met if the host's next call would come after its meeting.
    pub(super) fn is_meeting_due(&mut self, books: &Books, host: &impl Host) -> bool {
        let Some(Running { job, expected, meeting, .. }) = &self.running else { return false };
        (self.situation.search, self.situation.time_used) = (host.state().search, books.time_used(host));
        if self.situation.runs_out_of_time() {
            return job.has_ended();
        }
        let now = books.host_work.total();
        now >= *meeting || now >= *expected && now + books.host_work.lull() >= *meeting
    }

    /// Takes a job's result if that is due, and tells which task it was.
    pub(super) fn meet(&mut self, books: &mut Books, host: &mut impl Host) -> Result<Option<Task>, Error> {
        let is_due = self.is_meeting_due(books, host);
        let Some(Running { job, started, .. }) = self.running.take_if(|_| is_due) else { return Ok(None) };
        let (before, deadline) = (host.seconds(), limits::deadline(&books.account, host).unwrap_or(0.0));
        let done = job.finish(&mut Waiting::new(host, deadline));
        books.account.seconds += host.seconds() - before;
        Ok(Some(self.learn(done?, started, books, host)))
    }

    /// Once the host's time is up, it can still report the bound of a job that has ended since its last poll.
    pub fn meet_at_time_limit(&mut self, books: &mut Books, host: &mut impl Host) -> Result<(), Error> {
        let is_due = |running: &mut Running| running.job.has_ended() && host.state().seconds_left <= 0.0;
        let Some(Running { job, started, .. }) = self.running.take_if(is_due) else { return Ok(()) };
        let done = job.finish(&mut Waiting::new(host, 0.0))?;
        self.learn(Done { solution: None, ..done }, started, books, host);
        Ok(())
    }
}
