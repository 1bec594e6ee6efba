//! Makes glibc's allocator give memory back after a busy spell. Elsewhere it does nothing.

#![cfg_attr(
    all(target_os = "linux", target_env = "gnu"),
    expect(unsafe_code, reason = "the allocator has no safe interface for this")
)]

/// Once glibc has freed a large block it serves later ones from a heap that it keeps. A fixed
/// threshold turns that off.
pub fn never_keep_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: mallopt takes the allocator's own lock and only sets a tuning value.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
    }
}

/// By itself glibc releases only those at the end of a heap.
pub fn release_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: malloc_trim takes the allocator's own locks and touches no block that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}
