//! Long work, on a thread of its own. It computes; only its sequel, back on the main thread, changes anything.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use ratatui::layout::Rect;

use super::app::App;
use super::canvas::Canvas;
use super::text::Text;
use super::theme::Role;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::unicode::display::grouped;

type Sequel = Box<dyn FnOnce(&mut App) -> Result<()> + Send>;

pub struct Job {
    title: &'static str,
    started: Instant,
    progress: Arc<Progress>,
    thread: JoinHandle<Result<Sequel>>,
}

/// Work that ends sooner is never shown, so that nothing flickers.
const UNNOTICED: Duration = Duration::from_millis(120);

impl Job {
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

impl App {
    pub fn start_job<T: Send + 'static>(
        &mut self,
        title: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        sequel: impl FnOnce(&mut Self, T) -> Result<()> + Send + 'static,
    ) {
        let progress = Arc::new(Progress::default());
        let shared = progress.clone();
        let thread = std::thread::spawn(move || {
            work(&shared).map(|result| Box::new(move |app: &mut Self| sequel(app, result)) as Sequel)
        });
        self.job = Some(Job { title, started: Instant::now(), progress, thread });
    }

    pub fn cancel_job(&mut self) {
        if let Some(job) = self.job.take() {
            job.progress.cancel();
            self.typed_ahead.clear();
            self.review.take_if(|review| review.is_stale(&self.tabs[self.current]));
            self.say("Cancelled");
        }
    }

    /// If the job has ended, runs its sequel and then the keys that were typed meanwhile.
    pub fn poll_job(&mut self) {
        let Some(job) = self.job.take_if(|job| job.thread.is_finished()) else { return };
        let sequel = job.thread.join().unwrap_or_else(|_| Err(Error::new("the work failed through a fault in lvt")));
        if let Err(error) = sequel.and_then(|sequel| sequel(self)) {
            self.review.take_if(|review| review.is_stale(&self.tabs[self.current]));
            self.fail(&error);
        }
        self.update_review();
        std::mem::take(&mut self.typed_ahead).into_iter().for_each(|event| self.handle(event));
    }
}
