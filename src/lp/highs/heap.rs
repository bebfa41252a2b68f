//! Returns the memory that a run's LPs and cuts have freed to the operating system.

/// A run with less work has held little memory.
const LONG_RUN: f64 = 1.0;

/// Returns it to the system, after a run of so much `work`. glibc would keep it for the threads that freed it, where the
/// caller's cannot use it.
pub fn return_free_memory_after(work: f64) {
    if work >= LONG_RUN {
        #[cfg(target_env = "gnu")]
        // SAFETY: it takes the allocator's locks, and touches nothing that is in use.
        unsafe {
            libc::malloc_trim(0);
        }
    }
}
