//! The terminal itself: taking it over, the loop of events and frames, and giving it back on every exit.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
};
use crossterm::queue;
use crossterm::terminal::{
    BeginSynchronizedUpdate, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode,
    enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::app::{App, Colours, Launch};
use super::{input, view};
use crate::error::{Error, Result, bail};
use crate::workspace::settings::Folders;

type Screen = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// How long typing must pause before the work that waits for that is done.
const PAUSE: Duration = Duration::from_millis(100);
const JOB_POLL: Duration = Duration::from_millis(10);

fn colours() -> Colours {
    let value = |name: &str| std::env::var(name).unwrap_or_default();
    if !value("NO_COLOR").is_empty() {
        Colours::None
    } else if cfg!(windows) || value("TERM").contains("256") || !value("COLORTERM").is_empty() {
        Colours::Many
    } else {
        Colours::Sixteen
    }
}

fn take_over(uses_mouse: bool) -> io::Result<Screen> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen)?;
    // An old Windows console has neither, and the workbench does without.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    let _ = uses_mouse.then(|| execute!(io::stdout(), EnableMouseCapture));
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

/// Each step is tried, whatever became of the one before: the terminal may be gone.
fn give_back() {
    let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
    let _ = execute!(io::stdout(), EndSynchronizedUpdate, LeaveAlternateScreen, cursor::Show);
    let _ = disable_raw_mode();
}

/// On a thread of its own, since reading from a terminal that was closed never returns.
fn events() -> Receiver<Event> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || while event::read().is_ok_and(|event| sender.send(event).is_ok()) {});
    receiver
}

fn stop_signal() -> io::Result<Arc<AtomicBool>> {
    let is_raised = Arc::new(AtomicBool::new(false));
    #[cfg(unix)]
    signal_hook::flag::register(signal_hook::consts::SIGHUP, is_raised.clone())?;
    for &signal in signal_hook::consts::TERM_SIGNALS {
        signal_hook::flag::register(signal, is_raised.clone())?;
    }
    Ok(is_raised)
}

fn draw(screen: &mut Screen, app: &mut App) -> io::Result<()> {
    // A terminal that knows these marks shows the frame at once, and never half drawn.
    queue!(screen.backend_mut(), BeginSynchronizedUpdate)?;
    screen.draw(|frame| {
        let cursor = view::frame(app, frame.buffer_mut());
        cursor.into_iter().for_each(|position| frame.set_cursor_position(position));
    })?;
    execute!(screen.backend_mut(), EndSynchronizedUpdate)?;
    app.copied.take().map_or(Ok(()), |text| execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text)))
}

/// Ends when the user quits, or when a signal or the loss of the terminal stops it.
fn run_loop(screen: &mut Screen, app: &mut App, is_stopped: &AtomicBool) -> io::Result<()> {
    let events = events();
    let mut needs_frame = true;
    while !app.has_quit && !is_stopped.load(Ordering::Relaxed) {
        if needs_frame {
            draw(screen, app)?;
        }
        if app.scene.tab().typing.is_none() {
            app.keep_drafts();
        }
        needs_frame = match events.recv_timeout(if app.job.is_some() { JOB_POLL } else { PAUSE }) {
            Ok(Event::Mouse(mouse)) if mouse.kind == event::MouseEventKind::Moved => false,
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter().take(64)) {
                    input::handle(app, event);
                    // The next key may need the preview as this one left it.
                    view::prepare(&mut app.scene, screen.get_frame().area());
                }
                true
            }
            Err(RecvTimeoutError::Timeout) if io::stdout().is_terminal() => app.rest() || app.job.is_some(),
            Err(_) => break,
        };
        needs_frame |= app.job.is_some();
        input::poll_job(app);
    }
    Ok(())
}

pub fn run(launch: Launch) -> Result<()> {
    let failed = |error: io::Error| Error::io("the terminal".as_ref(), "use", &error);
    let mut app = App::new(launch, Folders::of_user(), colours())?;
    let is_stopped = stop_signal().map_err(failed)?;
    let (report, main) = (panic::take_hook(), std::thread::current().id());
    panic::set_hook(Box::new(move |info| {
        if std::thread::current().id() == main {
            give_back();
            report(info);
        }
    }));
    let mut screen = take_over(app.uses_mouse).inspect_err(|_| give_back()).map_err(failed)?;
    let ended = panic::catch_unwind(AssertUnwindSafe(|| run_loop(&mut screen, &mut app, &is_stopped)));
    let has_drafts = app.finish();
    // Dropping the screen would print an error if the terminal is gone.
    std::mem::forget(screen);
    if ended.is_ok() {
        give_back();
    }
    let comfort = if has_drafts { "; the next start offers your unsaved edits back" } else { "" };
    match ended {
        Ok(Ok(())) if app.has_quit => Ok(()),
        Ok(Ok(())) => bail!("the workbench was stopped{comfort}"),
        Ok(Err(error)) => bail!("{}{comfort}", failed(error)),
        Err(_) => bail!("the workbench failed through a fault in lvt{comfort}"),
    }
}
