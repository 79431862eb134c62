//! Long work, on a thread of its own. It computes; only its continuation, back on the main thread, asks for any change.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::request::{Continuation, Work};
use super::text::Text;
use super::theme::Role;
use crate::error::{Error, Result};
use crate::model::unicode::display::grouped;
use crate::progress::Progress;

pub struct Job {
    title: &'static str,
    started: Instant,
    progress: Arc<Progress>,
    thread: JoinHandle<Result<Continuation>>,
}

/// Work that ends sooner is never shown, so that nothing flickers.
const UNNOTICED: Duration = Duration::from_millis(120);

impl Job {
    pub fn start(title: &'static str, work: Work) -> Self {
        let progress = Arc::new(Progress::default());
        let shared = progress.clone();
        Self { title, started: Instant::now(), progress, thread: std::thread::spawn(move || work(&shared)) }
    }

    pub fn cancel(self) {
        self.progress.cancel();
    }

    pub fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn result(self) -> Result<Continuation> {
        self.thread.join().unwrap_or_else(|_| Err(Error::new("the work failed through a fault in lvt")))
    }

    pub fn is_shown(&self) -> bool {
        self.started.elapsed() >= UNNOTICED
    }

    pub fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        if !self.is_shown() {
            return;
        }
        let (done, total) = self.progress.state();
        let state = match (done * 30).checked_div(total) {
            Some(filled) => format!("{:░<30} {} of {}", "█".repeat(filled), grouped(done), grouped(total)),
            None => format!("{:.1} s", self.started.elapsed().as_secs_f32()),
        };
        let area = Rect::new(screen.x + (screen.width - 60) / 2, screen.y + screen.height / 3, 60, 3);
        let note = Text::of(Role::Key, "Esc").and(Role::Dim, " cancel");
        let inside = canvas.frame(area, Text::of(Role::Strong, self.title), note, true);
        canvas.line(inside, &Text::plain(format!(" {state}")));
    }
}
