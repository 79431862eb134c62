//! A result that is worked out in the background, so that no key waits for it.

use crate::error::Result;
use crate::progress::Progress;
use crate::task::Task;

/// `K` says what a result is for.
pub struct Later<K, V> {
    running: Option<(K, Task<V>)>,
    last: Option<(K, Result<V>)>,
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
        } else if self.running.as_ref().is_none_or(|(running, _)| *running != key) {
            self.running = Some((key, Task::start(prepare())));
        }
    }

    /// Takes in a result that has come, and says whether one has.
    pub fn poll(&mut self) -> bool {
        let Some((key, task)) = &self.running else { return false };
        let Some(result) = task.poll() else { return false };
        (self.last, self.running) = (Some((key.clone(), result)), None);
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
