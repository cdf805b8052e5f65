//! Caches that outlive a parse without being shared between threads.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Lends each running parse a value of its own, so it holds as many as ever ran at once.
#[derive(Debug)]
pub struct Pool<T>(Mutex<Vec<Box<T>>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Borrows an idle value, or makes one.
    pub fn take(&self, make: impl FnOnce() -> T) -> Pooled<'_, T> {
        let idle = self.idle().pop();
        Pooled { value: Some(idle.unwrap_or_else(|| Box::new(make()))), pool: self }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<T>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A value that returns to its [`Pool`] when dropped.
#[derive(Debug)]
pub struct Pooled<'p, T> {
    value: Option<Box<T>>,
    pool: &'p Pool<T>,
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
            self.pool.idle().extend(self.value.take());
        }
    }
}
