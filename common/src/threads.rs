//! Whether and where to use rayon's threads.

use std::process;
use std::sync::OnceLock;

use crate::Limits;

/// The threads of rayon's current pool, or 1 if the pool must not be used.
///
/// A child of `fork`, as Python's `multiprocessing` makes, has its parent's pool and none of its
/// threads, so a job that it gave to the pool would wait for ever.
pub fn available_threads() -> usize {
    static OWNER: OnceLock<u32> = OnceLock::new();
    let is_forked = cfg!(unix) && *OWNER.get_or_init(process::id) != process::id();
    if is_forked { 1 } else { rayon::current_num_threads() }
}

/// Does a job of many parallel steps, one after another.
///
/// From within the pool, no thread has to be woken between two steps. But an interrupt is heard only
/// on the caller's thread, so under `limits` that have one the job stays there.
pub fn in_steps<T: Send>(limits: &Limits, job: impl FnOnce() -> T + Send) -> T {
    if limits.has_interrupt() { job() } else { rayon::scope(|_| job()) }
}
