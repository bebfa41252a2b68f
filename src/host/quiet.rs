//! Keeps a host's log off standard output, which is reserved for the command's result.

use std::io::Write;
use std::os::fd::{AsFd, AsRawFd, OwnedFd};

/// While this lives, what the process writes to standard output goes to standard error.
pub struct LogToStderr(Option<OwnedFd>);

impl LogToStderr {
    pub fn start() -> Self {
        let saved = std::io::stdout().as_fd().try_clone_to_owned().ok();
        if saved.is_some() {
            point_stdout_at(libc::STDERR_FILENO);
        }
        Self(saved)
    }
}

impl Drop for LogToStderr {
    fn drop(&mut self) {
        if let Some(saved) = &self.0 {
            point_stdout_at(saved.as_raw_fd());
        }
    }
}

fn point_stdout_at(descriptor: i32) {
    std::io::stdout().flush().ok();
    // SAFETY: a null stream flushes all of C's streams, and `dup2` only fails on a bad descriptor.
    unsafe {
        libc::fflush(std::ptr::null_mut());
        libc::dup2(descriptor, libc::STDOUT_FILENO);
    }
}
