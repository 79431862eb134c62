//! The terminal itself: taking it over, the loop of events and frames, and giving it back on every exit.

use std::io::{self, BufWriter, IsTerminal, Stdout};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
};
use crossterm::queue;
use crossterm::terminal::{
    BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate, EnterAlternateScreen, LeaveAlternateScreen,
    disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::{App, Colours, Launch};
use super::canvas::Pictures;
use super::loupe::Graphics;
use super::{bursts, graphics, input, painter, view};
use crate::error::{Error, Result, bail};
use crate::project::settings::Folders;

struct Screen {
    backend: CrosstermBackend<BufWriter<Stdout>>,
    /// The last frame.
    shown: Buffer,
    pictures: Pictures,
}

/// How long typing must pause before the work that waits for that is done.
const PAUSE: Duration = Duration::from_millis(100);
const BACKGROUND_POLL: Duration = Duration::from_millis(2);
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
    Ok(Screen {
        backend: CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())),
        shown: Buffer::default(),
        pictures: Vec::new(),
    })
}

/// Each step is tried, whatever became of the one before: the terminal may be gone.
fn give_back() {
    let _ = execute!(io::stdout(), DisableMouseCapture, DisableBracketedPaste);
    let _ = execute!(io::stdout(), EndSynchronizedUpdate, LeaveAlternateScreen, cursor::Show);
    let _ = disable_raw_mode();
}

/// The next event, and with `guesses_paste` all that follow it at once.
fn read_events(guesses_paste: bool) -> io::Result<Vec<Event>> {
    let mut burst = vec![event::read()?];
    while guesses_paste && burst.last().is_some_and(Event::is_key) && event::poll(bursts::GAP)? {
        burst.push(event::read()?);
    }
    Ok(bursts::with_pastes(burst))
}

/// Lets the main thread read the terminal's answer to a question itself.
#[derive(Default)]
struct Turns {
    is_wanted: AtomicBool,
    reading: Mutex<()>,
}

/// On a thread of its own, since reading from a terminal that was closed never returns.
fn events(guesses_paste: bool, turns: Arc<Turns>) -> Receiver<Event> {
    let (sender, receiver) = mpsc::channel();
    let read = move || {
        while turns.is_wanted.load(Ordering::Acquire) {
            std::thread::sleep(JOB_POLL);
        }
        let _turn = turns.reading.lock();
        if event::poll(PAUSE)? { read_events(guesses_paste) } else { Ok(Vec::new()) }
    };
    let send = move |events: Vec<Event>| events.into_iter().all(|event| sender.send(event).is_ok());
    std::thread::spawn(move || while read().is_ok_and(&send) {});
    receiver
}

fn graphics(is_allowed: bool, turns: &Turns) -> Graphics {
    if !is_allowed || graphics::is_in_multiplexer() {
        return Graphics::Blocks;
    }
    turns.is_wanted.store(true, Ordering::Release);
    let turn = turns.reading.lock();
    let picker = graphics::ask_terminal();
    drop(turn);
    turns.is_wanted.store(false, Ordering::Release);
    picker.map_or(Graphics::Blocks, Graphics::Pixels)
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
    let (width, height) = crossterm::terminal::size()?;
    let mut frame = Buffer::empty(Rect::new(0, 0, width, height));
    let (cursor, pictures) = view::frame(app, &mut frame);
    let Screen { backend, shown, .. } = screen;
    // A terminal that knows these marks shows the frame at once, and never half drawn.
    queue!(backend, BeginSynchronizedUpdate, cursor::Hide)?;
    if shown.area != frame.area {
        queue!(backend, Clear(ClearType::All))?;
        *shown = Buffer::empty(frame.area);
    }
    let unsent = painter::replace_pictures(shown, &frame, &screen.pictures, &pictures);
    painter::paint(backend, shown, &frame)?;
    unsent.iter().try_for_each(|(area, picture)| painter::paint_picture(backend, *area, picture))?;
    (*shown, screen.pictures) = (frame, pictures);
    if let Some(position) = cursor {
        queue!(backend, cursor::MoveTo(position.x, position.y), cursor::Show)?;
    }
    execute!(backend, EndSynchronizedUpdate)?;
    app.copied.take().map_or(Ok(()), |text| execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text)))
}

/// Ends when the user quits, or when a signal or the loss of the terminal stops it.
fn run_loop(screen: &mut Screen, app: &mut App, is_stopped: &AtomicBool) -> io::Result<()> {
    let turns = Arc::new(Turns::default());
    let events = events(app.settings.guess_paste.unwrap_or_else(|| !bursts::terminal_announces_paste()), turns.clone());
    let (mut needs_frame, mut last_input) = (true, Instant::now());
    while !app.has_quit && !is_stopped.load(Ordering::Relaxed) {
        if needs_frame {
            draw(screen, app)?;
        }
        // After the frame, since the terminal may be slow to answer.
        if app.scene.loupe.is_open && matches!(app.scene.loupe.graphics, Graphics::Unknown) {
            app.scene.loupe.graphics = graphics(app.settings.pictures.unwrap_or(true), &turns);
            draw(screen, app)?;
        }
        if !app.scene.is_typing() {
            app.keep_drafts();
        }
        let is_waiting = app.waits_for_background();
        let wait = if is_waiting {
            BACKGROUND_POLL
        } else if app.job.is_some() {
            JOB_POLL
        } else {
            PAUSE
        };
        needs_frame = match events.recv_timeout(wait) {
            Ok(Event::Mouse(mouse)) if mouse.kind == event::MouseEventKind::Moved => false,
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter().take(64)) {
                    input::handle(app, event);
                    // The next key may need the preview as this one left it.
                    view::prepare(app, screen.shown.area);
                }
                last_input = Instant::now();
                true
            }
            Err(RecvTimeoutError::Timeout) if is_waiting && last_input.elapsed() < PAUSE => false,
            Err(RecvTimeoutError::Timeout) if io::stdout().is_terminal() => app.rest() || app.job.is_some(),
            Err(_) => break,
        };
        needs_frame |= app.poll_background() || app.job.is_some();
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
    let mut screen = take_over(app.settings.mouse.unwrap_or(true)).inspect_err(|_| give_back()).map_err(failed)?;
    let ended = panic::catch_unwind(AssertUnwindSafe(|| run_loop(&mut screen, &mut app, &is_stopped)));
    let has_drafts = app.finish();
    // What is left of a frame must not be sent once the terminal is given back.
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
