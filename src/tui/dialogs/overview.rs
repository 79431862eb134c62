//! The overview of a project: a line for each table, which fills in from the background.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use super::project::ProjectSource;
use crate::error::Result;
use crate::model::unicode::display::{counted, excerpt};
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::status::{Inspection, locked};
use crate::report::status::{HEADINGS, Status, TableStatus, Tone};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// The widths of the columns, which fit a terminal of 80 with the frame.
const WIDTHS: [usize; 7] = [28, 8, 7, 9, 13, 5, 5];

/// The work behind the screen, which stops when the screen is gone.
struct Background {
    status: Arc<Mutex<Status>>,
    progress: Arc<Progress>,
    shown: RefCell<Status>,
}

impl Drop for Background {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

fn inspect(mut source: ProjectSource, status: &Mutex<Status>, progress: &Progress) -> Result<()> {
    let project = source.read()?;
    let tables = Vec::from_iter(project.usable().map(|(_, opened)| opened));
    let baseline = Baseline::last_commit(&mut source.workspace, &tables);
    let inspection = Inspection::new(&mut source.workspace, project, baseline);
    *locked(status) = inspection.blank();
    inspection.fill(status, progress);
    Ok(())
}

impl Background {
    fn start(source: ProjectSource) -> Self {
        let blank = Status { tables: source.paths.iter().cloned().map(TableStatus::of).collect(), zone: None };
        let (status, progress) = (Arc::new(Mutex::new(blank.clone())), Arc::new(Progress::default()));
        let background = Self { status: status.clone(), progress: progress.clone(), shown: blank.into() };
        std::thread::spawn(move || {
            // A pool of its own keeps this work from holding up the checks between a key and its frame.
            let work = || inspect(source, &status, &progress);
            let result = match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(work),
                Err(_) => work(),
            };
            if let Err(error) = result {
                locked(&status).zone = Some(Err(error));
            }
        });
        background
    }

    fn has_news(&self) -> bool {
        let status = locked(&self.status).clone();
        self.shown.replace(status) != *self.shown.borrow()
    }
}

fn role(tone: Tone) -> Role {
    match tone {
        Tone::Plain => Role::Text,
        Tone::Faint => Role::Dim,
        Tone::Good => Role::Good,
        Tone::Wary => Role::Warning,
        Tone::Bad => Role::Error,
    }
}

fn line(cells: impl IntoIterator<Item = (Role, String)>) -> Text {
    let cell = |((role, text), width): ((Role, String), usize)| Text::of(role, excerpt(&text, width)).padded(width);
    cells.into_iter().zip(WIDTHS).map(cell).fold(Text::default(), Text::then)
}

fn details(table: &TableStatus, status: &Status) -> Vec<Text> {
    let reference = table
        .reference
        .as_ref()
        .map_or("it has no reference".into(), |name| format!("its reference is {}", short_name(name)));
    let about = Text::of(Role::Strong, table.path.display().to_string()).and(Role::Dim, format!(": {reference}"));
    let mut lines = Vec::from_iter([about].into_iter().chain(table.trouble.iter().map(Text::error)));
    if status.is_complete() {
        let steps = status.next_steps();
        lines.push(Text::dim(if steps.is_empty() { "Nothing is left to do." } else { "Next, for the whole zone:" }));
        lines.extend((1..).zip(steps).map(|(number, (what, _))| Text::plain(format!("{number}. {what}"))));
        lines.extend(status.advice().map(Text::warning));
    }
    lines
}

fn choice(table: &TableStatus, status: &Status) -> Choice {
    let mut cells = table.cells(status.zone.is_some()).map(|(tone, text)| (role(tone), text));
    cells[0].1 = short_name(&cells[0].1);
    let (path, lines) = (table.path.clone(), details(table, status));
    let open = move || Request::CloseDialogs.and(Request::OpenTab(Origin::File(path.clone())));
    let then = |action: Action| {
        let open = open.clone();
        move |_: &Scene| Ok(open().and(Request::Perform(action)))
    };
    Choice::asking(line(cells), open.clone())
        .detailed(move |_| lines.clone())
        .command(Action::Audit, "audit", then(Action::Audit))
        .command(Action::Bump, "bump", then(Action::Bump))
        .command(Action::Submit, "submit", then(Action::Submit))
        .command(Action::Edit, "open", move |_| Ok(open()))
}

fn content(status: &Status) -> Content {
    let (tone, headline) = status.headline();
    let lines = [
        Text::of(role(tone), headline),
        Text::plain(" ").then(line(HEADINGS.map(|heading| (Role::Dim, heading.to_owned())))),
    ];
    let command =
        |action, title| Command::new(action, title, move |_| Ok(Request::CloseDialogs.and(Request::Perform(action))));
    Content {
        commands: vec![command(Action::Harmony, "gaps"), command(Action::Impact, "impact")],
        ..Content::new(lines, status.tables.iter().map(|table| choice(table, status)))
    }
}

pub fn open(scene: &Scene) -> Result<Request> {
    let source = ProjectSource::of(scene)?;
    let title = format!("Overview of {}", counted(source.paths.len(), "table"));
    let background = Rc::new(Background::start(source));
    let watched = background.clone();
    let screen = Dialog::screen(title, move |_| Ok(content(&background.shown.borrow())));
    Ok(Request::Renew(screen.filling_in(move || watched.has_news()).renewed_by(open)))
}
