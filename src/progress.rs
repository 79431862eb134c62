//! How far long work is, and whether to go on with it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::error::{Error, Result};

/// Shared between the work and whoever watches it.
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
    is_cancelled: AtomicBool,
}

impl Progress {
    /// Reports how far the work is, and says whether to go on.
    pub fn reach(&self, done: usize, total: usize) -> bool {
        self.done.store(done, Ordering::Relaxed);
        self.total.store(total, Ordering::Relaxed);
        !self.is_cancelled()
    }

    /// Counts more of the total as done.
    pub fn advance(&self, done: usize) {
        self.done.fetch_add(done, Ordering::Relaxed);
    }

    /// What is done, and the total. The total is 0 while it is not known.
    pub fn state(&self) -> (usize, usize) {
        let total = self.total.load(Ordering::Relaxed);
        (self.done.load(Ordering::Relaxed).min(total), total)
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// An error once the work is cancelled, to end it with `?`.
    pub fn refuse_if_cancelled(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::new("cancelled")) } else { Ok(()) }
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
