//! The one way to run work in the background.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::error::{Error, Result};
use crate::progress::Progress;

/// Work on a thread of its own. Dropping it cancels the work.
pub struct Task<T> {
    progress: Arc<Progress>,
    result: Receiver<Result<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Arc::new(Progress::default());
        let (sender, result) = mpsc::channel();
        let shared = progress.clone();
        // Nobody listens after a cancellation.
        std::thread::spawn(move || _ = sender.send(work(&shared)));
        Self { progress, result }
    }

    /// With threads of its own, so that parallel work never holds up the checks between a key and its frame.
    pub fn start_apart(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        Self::start(|progress| match rayon::ThreadPoolBuilder::new().build() {
            Ok(pool) => pool.install(|| work(progress)),
            Err(_) => work(progress),
        })
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// `None` while the work goes on. The result is given only once.
    pub fn poll(&self) -> Option<Result<T>> {
        match self.result.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => Some(Err(Error::new("the work failed through a fault in lvt"))),
        }
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
