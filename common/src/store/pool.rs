//! Caches that outlive a parse without being shared between threads.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crossbeam_utils::atomic::AtomicCell;

const SHARDS: usize = 16;

/// Lends each running parse a value of its own, so it holds about as many as ever ran at once.
///
/// A thread goes to a shard of its own first, so threads seldom wait for each other, and a value
/// stays in one processor's cache.
#[derive(Debug)]
pub struct Pool<T>(Box<[Shard<T>; SHARDS]>);

#[repr(align(128))]
struct Shard<T> {
    /// Most often there is just one idle value, which takes one atomic operation where a lock takes two.
    latest: AtomicCell<Option<Box<T>>>,
    others: Mutex<Vec<Box<T>>>,
}

impl<T> Shard<T> {
    fn others(&self) -> MutexGuard<'_, Vec<Box<T>>> {
        self.others.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pop(&self) -> Option<Box<T>> {
        self.latest.take().or_else(|| self.others().pop())
    }

    fn push(&self, value: Option<Box<T>>) {
        if let Some(earlier) = self.latest.swap(value) {
            self.others().push(earlier);
        }
    }
}

impl<T> fmt::Debug for Shard<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shard").finish_non_exhaustive()
    }
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        let shard = |_| Shard { latest: AtomicCell::default(), others: Mutex::default() };
        Self(Box::new(std::array::from_fn(shard)))
    }
}

impl<T> Pool<T> {
    /// Borrows an idle value, or makes one.
    pub fn take(&self, make: impl FnOnce() -> T) -> Pooled<'_, T> {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static OWN: usize = THREADS.fetch_add(1, Ordering::Relaxed) % SHARDS);
        let shard = &self.0[OWN.with(|&own| own)];
        let idle = [shard].into_iter().chain(&*self.0).find_map(Shard::pop);
        Pooled { value: Some(idle.unwrap_or_else(|| Box::new(make()))), shard }
    }
}

/// A value that returns to its [`Pool`] when dropped.
#[derive(Debug)]
pub struct Pooled<'p, T> {
    value: Option<Box<T>>,
    shard: &'p Shard<T>,
}

impl<T> Deref for Pooled<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.as_ref().expect("the value stays until the drop")
    }
}

impl<T> DerefMut for Pooled<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("the value stays until the drop")
    }
}

impl<T> Drop for Pooled<'_, T> {
    fn drop(&mut self) {
        // A panic may have left the value half updated.
        if !std::thread::panicking() {
            self.shard.push(self.value.take());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_were_lent_at_once_are_all_lent_again() {
        let pool = Pool::default();
        drop([1, 2, 3].map(|it| pool.take(|| it)));
        let lent = [0; 4].map(|it| pool.take(|| it));
        assert_eq!(lent.each_ref().map(|it| **it), [3, 2, 1, 0]);
    }
}
