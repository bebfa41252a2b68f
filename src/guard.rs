//! Panics, contained and silent: a guest neither unwinds into its host nor prints unasked.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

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

/// Keeps panics on this thread off standard error, and says whether they were already. Other threads keep their hook.
pub fn silence_this_thread() -> bool {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| if IS_SILENT.get() { log::debug!("{info}") } else { previous(info) }));
    });
    IS_SILENT.replace(true)
}
