//! Runs a HiGHS solve on a separate thread, so that an interrupted run need not wait for it.
//!
//! HiGHS does not check for interrupts while it computes the exact edge weights of a large LP. An abandoned solve ends
//! after that step. Unloading the library, or `exit`, waits for the solve to end.

use std::ffi::c_int;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::handle::Handle;
use crate::guard;
use crate::lp::{LpError, Program};
use crate::work::Stop;

/// How often the stop flag is read, and how long a task then has to end by itself.
const PATIENCE: Duration = Duration::from_millis(25);

static LEFT_BEHIND: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

/// Like [`Handle::run`]. A solve that is left behind keeps the instance, and `handle` gets an empty one.
pub fn solve_lp(handle: &mut Handle, stop: &Stop) -> Result<c_int, LpError> {
    let lent = Arc::new(Mutex::new(std::mem::replace(handle, Handle::new(&Program::default())?)));
    let borrowed = Arc::clone(&lent);
    let status = run(stop, move |flag| borrowed.lock().unwrap_or_else(PoisonError::into_inner).run(flag));
    if let Some(returned) = Arc::into_inner(lent) {
        *handle = returned.into_inner().unwrap_or_else(PoisonError::into_inner);
    }
    Ok(status?.unwrap_or(highs_sys::MODEL_STATUS_REACHED_INTERRUPT))
}

/// The task's result, or `None` if `stop` was raised and the task is slow to follow. It gets a flag of its own to watch.
fn run<T: Send + 'static>(stop: &Stop, task: impl FnOnce(&Stop) -> T + Send + 'static) -> Result<Option<T>, LpError> {
    let (flag, (sender, receiver)) = (Arc::new(Stop::default()), mpsc::channel());
    let watched = Arc::clone(&flag);
    let thread = guard::spawn(move || drop(sender.send(guard::contain(|| task(&watched)))))
        .map_err(|_| LpError("get a thread"))?;
    loop {
        if stop.is_raised() {
            flag.raise();
        }
        match receiver.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) if flag.is_raised() => break,
            Err(RecvTimeoutError::Timeout) => {}
            ended => {
                thread.join().ok();
                return match ended {
                    Ok(Ok(result)) => Ok(Some(result)),
                    Ok(Err(message)) if message == guard::OUT_OF_MEMORY => guard::out_of_memory(),
                    _ => Err(LpError("finish a solve")),
                };
            }
        }
    }
    let mut left_behind = LEFT_BEHIND.lock().unwrap_or_else(PoisonError::into_inner);
    if left_behind.is_empty() {
        // SAFETY: the C library calls the function at exit, or before it unloads the object that holds it.
        unsafe { libc::atexit(join_all) };
    }
    left_behind.retain(|thread| !thread.is_finished());
    left_behind.push(thread);
    Ok(None)
}

extern "C" fn join_all() {
    for thread in LEFT_BEHIND.lock().unwrap_or_else(PoisonError::into_inner).drain(..) {
        thread.join().ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Bounds;

    #[test]
    fn an_lp_comes_back_solved() {
        let mut program = Program::default();
        program.add_column(-1.0, Bounds::at_least(0.0));
        program.rows.push(Bounds::at_most(3.0), [(0, 2.0)]);
        let mut handle = Handle::new(&program).unwrap();
        assert_eq!(solve_lp(&mut handle, &Stop::default()), Ok(highs_sys::MODEL_STATUS_OPTIMAL));
        // SAFETY: a live instance.
        assert_eq!(unsafe { highs_sys::Highs_getObjectiveValue(handle.raw()) }, -1.5);
    }

    #[test]
    fn a_task_gives_its_result_and_a_panic_an_error() {
        assert_eq!(run(&Stop::default(), |_| 7), Ok(Some(7)));
        assert!(run::<()>(&Stop::default(), |_| panic!()).is_err());
    }

    #[test]
    fn a_lack_of_memory_ends_the_callers_task_too() {
        let ended = guard::contain(|| run::<()>(&Stop::default(), |_| guard::out_of_memory()));
        assert_eq!(ended, Err(guard::OUT_OF_MEMORY.into()));
    }

    #[test]
    fn a_stop_leaves_a_deaf_task_behind_with_its_flag_raised() {
        let (stop, (release, gate), (answer, inbox)) = (Stop::default(), mpsc::channel::<()>(), mpsc::channel());
        stop.raise();
        assert_eq!(run(&stop, move |flag| gate.recv().map(|()| answer.send(flag.is_raised()))), Ok(None));
        release.send(()).unwrap();
        assert_eq!(inbox.recv(), Ok(true));
    }
}
