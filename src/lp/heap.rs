//! The memory that a run's LPs and cuts have freed.

/// Returns it to the system. glibc would keep it for the threads that freed it, where the caller's cannot use it.
pub fn return_free_memory() {
    #[cfg(target_env = "gnu")]
    // SAFETY: it takes the allocator's locks, and touches nothing that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}
