//! The checks that search, on a thread of their own.

use std::sync::{Arc, mpsc};

use super::{Diagnostic, Options};
use crate::format::Document;
use crate::progress::Progress;

/// Dropping it cancels the work.
pub struct Background {
    progress: Arc<Progress>,
    result: mpsc::Receiver<Vec<Diagnostic>>,
}

impl Background {
    pub fn start(document: Document, options: Options) -> Self {
        let progress = Arc::new(Progress::default());
        let (sender, result) = mpsc::channel();
        let shared = progress.clone();
        // Nobody listens after a cancellation.
        std::thread::spawn(move || _ = sender.send(super::checker::prove_in_turn(&document, &options, &shared)));
        Self { progress, result }
    }

    /// `None` while the work goes on. Then the diagnostics, which are given only once.
    pub fn poll(&mut self) -> Option<Vec<Diagnostic>> {
        match self.result.try_recv() {
            Err(mpsc::TryRecvError::Empty) => None,
            result => Some(result.unwrap_or_default()),
        }
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
