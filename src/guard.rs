//! Panics, contained and silent: a guest neither unwinds into its host nor prints unasked.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{io, thread};

/// HiGHS may recurse deeply, and an overflow would take the host down.
pub const STACK_BYTES: usize = 16 << 20;

/// The message of a task that [`out_of_memory`] has ended.
pub const OUT_OF_MEMORY: &str = "out of memory";

thread_local! {
    static IS_SILENT: Cell<bool> = const { Cell::new(false) };
}

/// Runs `task`, and turns a panic into its message. The caller drops whatever the task was changing.
pub fn contain<T>(task: impl FnOnce() -> T) -> Result<T, String> {
    let was_silent = silence_this_thread();
    let result = panic::catch_unwind(AssertUnwindSafe(task));
    IS_SILENT.set(was_silent);
    result.map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().map_or("no message", |message| message).to_owned(),
    })
}

/// Leaves the task as a panic does, so that all that it was changing is dropped and its memory is free again.
pub fn out_of_memory() -> ! {
    panic::resume_unwind(Box::new(OUT_OF_MEMORY))
}

/// A panic under the lock has been contained, and whatever it was changing is dropped by then.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts a thread of ours, whose panics are silent.
pub fn spawn(task: impl FnOnce() + Send + 'static) -> io::Result<thread::JoinHandle<()>> {
    #[cfg(test)]
    let probe = crate::hunt::probe::CURRENT.with_borrow(Clone::clone);
    thread::Builder::new().name("splitcut".into()).stack_size(STACK_BYTES).spawn(|| {
        #[cfg(test)]
        crate::hunt::probe::CURRENT.set(probe);
        silence_this_thread();
        task();
    })
}

/// Keeps panics on this thread off standard error, and says whether they were already. Other threads keep their hook.
fn silence_this_thread() -> bool {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| if IS_SILENT.get() { log::debug!("{info}") } else { previous(info) }));
    });
    IS_SILENT.replace(true)
}
