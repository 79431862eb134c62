//! Long work that the user waits for. It computes; only its continuation, back on the main thread, asks for any change.

use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::request::{Continuation, Work};
use super::text::Text;
use super::theme::Role;
use crate::error::Result;
use crate::model::unicode::display::grouped;
use crate::task::Task;

/// Dropping it cancels the work.
pub struct Job {
    title: &'static str,
    started: Instant,
    task: Task<Continuation>,
}

/// Work that ends sooner is never shown, so that nothing flickers.
const UNNOTICED: Duration = Duration::from_millis(120);

impl Job {
    pub fn start(title: &'static str, work: Work) -> Self {
        Self { title, started: Instant::now(), task: Task::start(work) }
    }

    /// `None` while the work goes on.
    pub fn poll(&self) -> Option<Result<Continuation>> {
        self.task.poll()
    }

    pub fn is_shown(&self) -> bool {
        self.started.elapsed() >= UNNOTICED
    }

    pub fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        if !self.is_shown() {
            return;
        }
        let (done, total) = self.task.progress().state();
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
