//! A result that is worked out in the background, so that no key waits for it.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use crate::error::{Error, Result};
use crate::progress::Progress;

/// `K` says what a result is for.
pub struct Later<K, V> {
    running: Option<Running<K, V>>,
    last: Option<(K, Result<V>)>,
}

struct Running<K, V> {
    key: K,
    progress: Arc<Progress>,
    result: Receiver<Result<V>>,
}

impl<K, V> Drop for Running<K, V> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<K, V> Default for Later<K, V> {
    fn default() -> Self {
        Self { running: None, last: None }
    }
}

impl<K: Clone + PartialEq, V: Send + 'static> Later<K, V> {
    /// Starts the work that `prepare` gives, unless there is or will be a result for `key`. Other work is cancelled.
    pub fn want<W>(&mut self, key: K, prepare: impl FnOnce() -> W)
    where
        W: FnOnce(&Progress) -> Result<V> + Send + 'static,
    {
        if self.get(&key).is_some() {
            self.running = None;
        } else if self.running.as_ref().is_none_or(|running| running.key != key) {
            let (work, progress, (sender, result)) = (prepare(), Arc::new(Progress::default()), mpsc::channel());
            let shared = progress.clone();
            // Nobody listens after a cancellation.
            std::thread::spawn(move || _ = sender.send(work(&shared)));
            self.running = Some(Running { key, progress, result });
        }
    }

    /// Takes in a result that has come, and says whether one has.
    pub fn poll(&mut self) -> bool {
        let Some(running) = &self.running else { return false };
        let result = match running.result.try_recv() {
            Err(TryRecvError::Empty) => return false,
            Err(TryRecvError::Disconnected) => Err(Error::new("the work failed through a fault in lvt")),
            Ok(result) => result,
        };
        (self.last, self.running) = (Some((running.key.clone(), result)), None);
        true
    }

    pub fn is_busy(&self) -> bool {
        self.running.is_some()
    }

    pub fn get(&self, key: &K) -> Option<&Result<V>> {
        self.last.as_ref().filter(|(known, _)| known == key).map(|(_, result)| result)
    }

    /// Whatever it was for.
    pub fn last(&self) -> Option<&Result<V>> {
        self.last.as_ref().map(|(_, result)| result)
    }
}
