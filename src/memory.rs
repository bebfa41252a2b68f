//! Limits the memory that splitcut takes while it runs inside a host.
//!
//! A failed allocation aborts the process or ends the host's solve, so splitcut must stop before one fails. It starts
//! only if twice its estimated need is free, and releases all its memory once less than its need is free. The reserve
//! is for the next step of splitcut or of the host, whose need also grows with the LP.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::closure::{Error, Observer, RoundRecord};
use crate::guard;
use crate::model::Problem;

pub const MEGABYTE: f64 = (1 << 20) as f64;

/// The bytes of a run: a constant, a part for each row and column, and a part for each non-zero.
const NEED: [f64; 3] = [16.0 * MEGABYTE, 1000.0, 250.0];

/// The addresses that a thread takes, however little of them it uses: its stack, and the arena that glibc gives it.
const THREAD_ADDRESSES: f64 = guard::STACK_BYTES as f64 + 64.0 * MEGABYTE;

/// A look at the process's size costs as much as a small node, so there is at most one in this time.
const INTERVAL: Duration = Duration::from_millis(2);

/// How the message of each error here begins.
const SHORTAGE: &str = "too little memory is left";

/// Whether a run has failed for lack of memory, foreseen or not.
pub fn is_shortage(error: &Error) -> bool {
    matches!(error, Error::Solver(text) if text.starts_with(SHORTAGE))
        || matches!(error, Error::Internal(text) if text == guard::OUT_OF_MEMORY)
}

#[derive(Clone, Copy, Debug)]
pub struct LpSize {
    /// The rows and the columns.
    pub lines: usize,
    pub nonzeros: usize,
}

impl LpSize {
    pub fn of(problem: &Problem) -> Self {
        Self { lines: problem.sides().len() + problem.columns().len(), nonzeros: problem.matrix().nonzeros() }
    }
}

/// Bytes, in each of the measures that a limit can have.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    addresses: f64,
    data: f64,
    resident: f64,
}

impl Size {
    /// Zero on a system that does not tell.
    fn of_process() -> Self {
        let text = fs::read_to_string("/proc/self/statm").unwrap_or_default();
        // SAFETY: the call only reads a constant of the system.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as f64;
        let field = |at| page * text.split(' ').nth(at).and_then(|pages| pages.parse::<f64>().ok()).unwrap_or(0.0);
        Self { addresses: field(0), resident: field(1), data: field(5) }
    }
}

/// The limits that hold for the work on one LP.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    limits: Size,
    need: f64,
    next_look: Instant,
}

impl Default for Memory {
    /// Without limits.
    fn default() -> Self {
        let limits = Size { addresses: f64::INFINITY, data: f64::INFINITY, resident: f64::INFINITY };
        Self { limits, need: 0.0, next_look: Instant::now() }
    }
}

impl Memory {
    /// For work with so many `threads`, in a host whose own limit leaves `host_left` bytes. The error says what is lacking.
    pub fn claim(lp: LpSize, threads: usize, host_left: f64) -> Result<Self, Error> {
        let (now, groups) = (Size::of_process(), fs::read_to_string("/proc/self/cgroup").unwrap_or_default());
        let [addresses, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the call writes one `rlimit`.
            unsafe { libc::getrlimit(resource, &mut limit) };
            limit.rlim_cur as f64
        });
        let resident = group_limit(&groups, Path::new("/sys/fs/cgroup")).min(now.resident + host_left);
        let need = NEED[0] + NEED[1] * lp.lines as f64 + NEED[2] * lp.nonzeros as f64;
        let memory = Self { limits: Size { addresses, data, resident }, need, next_look: Instant::now() };
        // A long LP is solved on a further thread.
        let lacking = (2.0 * need - memory.free(now, threads + 1)) / MEGABYTE;
        if lacking > 0.0 {
            return Err(Error::Solver(format!("{SHORTAGE}: splitcut needs {} MB more", lacking.ceil())));
        }
        Ok(memory)
    }

    /// What the tightest limit leaves, once so many more threads have begun.
    fn free(&self, now: Size, threads: usize) -> f64 {
        let (Size { addresses, data, resident }, threads) = (self.limits, threads as f64);
        (addresses - now.addresses - threads * THREAD_ADDRESSES)
            .min(data - now.data - threads * guard::STACK_BYTES as f64)
            .min(resident - now.resident)
    }

    /// Fails once it is time to give the memory back.
    pub fn check(&mut self) -> Result<(), Error> {
        if Instant::now() >= self.next_look {
            if self.free(Size::of_process(), 1) < self.need {
                return Err(Error::Solver(format!("{SHORTAGE}, so splitcut has given its own back")));
            }
            self.next_look = Instant::now() + INTERVAL;
        }
        Ok(())
    }

    /// Stops `run` if memory runs short, and then drops its result.
    pub fn watch<T>(
        self,
        observer: &mut dyn Observer,
        run: impl FnOnce(&mut dyn Observer) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut watcher = Watcher { memory: self, verdict: Ok(()), observer };
        let result = run(&mut watcher);
        watcher.verdict.and(result)
    }
}

struct Watcher<'a> {
    memory: Memory,
    verdict: Result<(), Error>,
    observer: &'a mut dyn Observer,
}

impl Observer for Watcher<'_> {
    fn is_interrupted(&mut self) -> bool {
        if self.verdict.is_ok() {
            self.verdict = self.memory.check();
        }
        self.verdict.is_err() || self.observer.is_interrupted()
    }

    fn round(&mut self, record: &RoundRecord) {
        self.observer.round(record);
    }

    fn warning(&mut self, message: &str) {
        self.observer.warning(message);
    }
}

/// The least limit of a process's control groups and of those above them, as a container or a batch system sets it.
fn group_limit(groups: &str, mount: &Path) -> f64 {
    let files = groups.lines().filter_map(|line| match line.split_once(':')?.1.split_once(":/")? {
        ("", group) => Some((group, mount.to_owned(), "memory.max")),
        ("memory", group) => Some((group, mount.join("memory"), "memory.limit_in_bytes")),
        _ => None,
    });
    let limits = files.flat_map(|(group, mount, name)| {
        let limit = move |group| fs::read_to_string(mount.join(group).join(name)).ok()?.trim().parse::<f64>().ok();
        Path::new(group).ancestors().filter_map(limit)
    });
    limits.fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_of_a_control_group_is_the_least_on_the_way_up_in_both_versions() {
        let mount = tempfile::tempdir().unwrap();
        let files =
            [("job/memory.max", "500\n"), ("job/step/memory.max", "max\n"), ("memory/memory.limit_in_bytes", "700\n")];
        for (name, limit) in files.map(|(name, limit)| (mount.path().join(name), limit)) {
            fs::create_dir_all(name.parent().unwrap()).and_then(|()| fs::write(name, limit)).unwrap();
        }
        let groups = ["0::/job/step\n", "5:cpu:/job\n4:memory:/hidden\n", "0::/\n"];
        assert_eq!(groups.map(|groups| group_limit(groups, mount.path())), [500.0, 700.0, f64::INFINITY]);
    }

    #[test]
    fn a_run_is_stopped_and_its_result_dropped_once_memory_is_short() {
        let ample = Memory::default();
        let short = Memory { limits: Size { resident: MEGABYTE, ..ample.limits }, ..ample };
        let mut stops = Vec::new();
        let results = [ample, short].map(|memory| {
            let run = |observer: &mut dyn Observer| {
                stops.push(observer.is_interrupted());
                Ok(7)
            };
            memory.watch(&mut (), run).ok()
        });
        assert_eq!((results, stops), ([Some(7), None], vec![false, true]));
    }
}
