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

    /// The diagnostics, once they are there.
    pub fn poll(&self) -> Option<Vec<Diagnostic>> {
        self.result.try_recv().ok()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
