//! The overview of a project: a line for each table, which fills in from the background.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use crate::error::{Result, bail};
use crate::model::unicode::display::{counted, excerpt};
use crate::ops;
use crate::ops::status::{ProjectStatus, TableStatus, locked};
use crate::project::workspace::Workspace;
use crate::project::workspace::project::ZoneTables;
use crate::report::status as report;
use crate::report::status::{HEADINGS, Tone};
use crate::task::Task;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// The widths of the columns, which fit a terminal of 80 with the frame.
const WIDTHS: [usize; 7] = [28, 8, 7, 9, 13, 5, 5];

/// The work behind the screen, which stops when the screen is gone.
struct Overview {
    task: Task<()>,
    status: Arc<Mutex<ProjectStatus>>,
    shown: RefCell<ProjectStatus>,
}

impl Overview {
    fn start(mut workspace: Workspace, tables: ZoneTables) -> Self {
        let waiting = |path| TableStatus { path, ..TableStatus::default() };
        let blank =
            ProjectStatus { tables: tables.paths().into_iter().map(waiting).collect(), ..ProjectStatus::default() };
        let status = Arc::new(Mutex::new(blank.clone()));
        let shared = status.clone();
        let task = Task::start_apart(move |progress| {
            if let Err(error) = ops::status::run(&mut workspace, &tables, None, &shared, progress) {
                locked(&shared).harmony = Some(Err(error));
            }
            Ok(())
        });
        Self { task, status, shown: blank.into() }
    }

    fn has_news(&self) -> bool {
        if let Some(Err(fault)) = self.task.poll() {
            locked(&self.status).harmony.get_or_insert(Err(fault));
        }
        let (former, present) = (self.shown.replace(locked(&self.status).clone()), self.shown.borrow());
        former.tables != present.tables || former.harmony.is_some() != present.harmony.is_some()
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

fn details(table: &TableStatus, status: &ProjectStatus) -> Vec<Text> {
    let reference = table
        .reference
        .as_ref()
        .map_or("it has no reference".into(), |name| format!("its reference is {}", short_name(name)));
    let about = Text::of(Role::Strong, table.path.display().to_string()).and(Role::Dim, format!(": {reference}"));
    let mut lines = Vec::from_iter([about].into_iter().chain(table.trouble.iter().map(Text::error)));
    if status.is_complete() {
        let steps = status.next_steps();
        lines.push(Text::dim(if steps.is_empty() { "Nothing is left to do." } else { "Next, for the whole zone:" }));
        lines.extend(
            (1..)
                .zip(steps.into_iter().map(report::step))
                .map(|(number, (what, _))| Text::plain(format!("{number}. {what}"))),
        );
        lines.extend(report::advice(status).map(Text::warning));
    }
    lines
}

fn choice(table: &TableStatus, status: &ProjectStatus) -> Choice {
    let mut cells = report::cells(table, status.harmony.is_some()).map(|(tone, text)| (role(tone), text));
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

fn content(status: &ProjectStatus) -> Content {
    let (tone, headline) = report::headline(status);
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
    let tables = scene.workspace.zone_tables_for(scene.tab().id);
    if let ZoneTables::Loaded(loaded) = &tables
        && !loaded.iter().any(|table| scene.workspace.id_of(&table.path).is_some())
    {
        bail!("no open table has a file; save one, or start lvt in a folder with an lvt.toml");
    }
    let title = format!("Overview of {}", counted(tables.paths().len(), "table"));
    let background = Rc::new(Overview::start(scene.workspace.snapshot(), tables));
    let watched = background.clone();
    let screen = Dialog::screen(title, move |_| Ok(content(&background.shown.borrow())));
    Ok(Request::Renew(screen.filling_in(move || watched.has_news()).renewed_by(open)))
}
