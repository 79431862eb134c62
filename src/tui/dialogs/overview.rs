//! The overview of a project: a line for each table, which fills in from the background.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use super::{fixing, project, saving, submitting};
use crate::error::{Result, bail};
use crate::model::unicode::display::{counted, excerpt};
use crate::ops;
use crate::ops::status::{Conformance, NextStep};
use crate::ops::status::{ProjectStatus, TableStatus, locked};
use crate::ops::submit::checklist::ChecklistItem;
use crate::ops::submit::remedy::Remedy;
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
const WIDTHS: [usize; 7] = [27, 8, 7, 9, 13, 5, 5];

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

/// Why the table cannot be submitted yet. The form asks for the registry's details.
fn blockers(scene: &Scene, table: &TableStatus) -> Vec<Text> {
    let mut lines = Vec::from_iter(table.trouble.iter().map(Text::error));
    lines.extend(table.obstacles.iter().map(|item| submitting::item_line(scene, item)));
    let key = |action| scene.keymap.key(action);
    if matches!(table.conformance, Some(Conformance::Looser | Conformance::Undecided)) {
        let is_looser = matches!(table.conformance, Some(Conformance::Looser));
        let how = if is_looser { "looser than" } else { "not proved to be as strict as" };
        lines.push(
            Text::error(format!("It is {how} its reference"))
                .and(Role::Key, format!("  {}: audit.", key(Action::Audit))),
        );
    }
    if let Some(count @ 1..) = table.gaps {
        lines.push(
            Text::error(format!("It leaves {} to the other tables", counted(count, "gap")))
                .and(Role::Key, format!("  {}: gaps.", key(Action::Harmony))),
        );
    }
    if table.is_bump_due == Some(true) {
        lines.push(
            Text::error("Its meaning has changed, and its version has not")
                .and(Role::Key, format!("  {}: bump.", key(Action::Bump))),
        );
    }
    lines
}

fn choice(scene: &Scene, table: &TableStatus, status: &ProjectStatus) -> Choice {
    let (path, mut lines) = (table.path.clone(), blockers(scene, table));
    let mut cells = report::cells(table, status.harmony.is_some()).map(|(tone, text)| (role(tone), text));
    let is_unsaved = scene.workspace.id_of(&path).is_some_and(|id| scene.workspace[id].is_dirty());
    cells[0].1 = excerpt(&short_name(&cells[0].1), WIDTHS[0] - 3) + if is_unsaved { " ●" } else { "" };
    let mark = match (lines.is_empty(), status.is_complete()) {
        (false, _) => Text::of(Role::Error, "✖ "),
        (true, true) => Text::of(Role::Good, "✔ "),
        (true, false) => Text::plain("  "),
    };
    lines.extend(
        (lines.is_empty() && status.is_complete())
            .then(|| Text::of(Role::Good, "Nothing in the table stops its submission.")),
    );
    lines.extend(is_unsaved.then(|| Text::dim("It has unsaved edits.")));
    lines.push(Text::dim(
        table
            .reference
            .as_ref()
            .map_or("It has no reference.".into(), |name| format!("Its reference is {}.", short_name(name))),
    ));
    let open = move || Request::CloseDialogs.and(Request::OpenTab(Origin::File(path.clone())));
    let then = |action: Action| {
        let open = open.clone();
        move |_: &Scene| Ok(open().and(Request::Perform(action)))
    };
    Choice::asking(mark.then(line(cells)), open.clone())
        .detailed(move |_| lines.clone())
        .command(Action::Edit, "open", {
            let open = open.clone();
            move |_| Ok(open())
        })
        .command(Action::Audit, "audit", then(Action::Audit))
        .command(Action::Bump, "bump", then(Action::Bump))
        .command(Action::Submit, "submit", then(Action::Submit))
        .command(Action::Reference, "reference", then(Action::Reference))
        .command(Action::Update, "follow a new reference", then(Action::Update))
}

/// Opens the table, and goes to what mends it.
fn mending(table: &TableStatus) -> Choice {
    let (path, remedy) = (table.path.clone(), table.obstacles.first().and_then(|item| item.remedy));
    let what = table.obstacles.first().map_or("cannot be read".into(), |item| format!("fails \"{}\"", item.name));
    let title = format!("Mend {}, which {what}", short_name(&path.to_string_lossy()));
    Choice::asking(Text::plain(title), move || {
        let open = Request::OpenTab(Origin::File(path.clone()));
        match remedy {
            Some(Remedy::Fix(rule)) => open.and(Request::later(move |scene| fixing::all_named(scene, rule))),
            _ => Request::All(vec![
                Request::CloseDialogs,
                open,
                remedy.and_then(submitting::action_for).map_or(Request::Nothing, Request::Perform),
            ]),
        }
    })
}

/// What is left to do, in the order in which it is best done.
fn steps(scene: &Scene, status: &ProjectStatus) -> Vec<Choice> {
    let performing = |title: String, action| Choice::asking(Text::plain(title), move || Request::Perform(action));
    if matches!(scene.workspace.zone_tables_for(scene.tab().id), ZoneTables::Loaded(_)) {
        return vec![performing("Make the tables of this folder a project".into(), Action::Project)];
    } else if !status.is_complete() {
        return vec![Choice::inert(Text::dim("being worked out…"))];
    }
    let is_mended_first = |table: &&TableStatus| {
        let is_first = |item: &ChecklistItem| matches!(item.remedy, Some(Remedy::Problems | Remedy::Fix(_)));
        table.trouble.is_some() || table.obstacles.first().is_some_and(is_first)
    };
    let mut steps = Vec::from_iter(status.tables.iter().filter(is_mended_first).take(1).map(mending));
    for step in status.next_steps() {
        let title = report::step(step).0;
        steps.extend(match step {
            NextStep::MendErrors(_) | NextStep::ReviseStandalone(_) => None,
            NextStep::Audit(_) => Some(Choice::new(Text::plain(title), |scene| Ok(project::audit_all(scene)))),
            NextStep::CloseGaps => Some(Choice::new(Text::plain(title), |scene| Ok(project::harmonize_all(scene)))),
            NextStep::ProveHarmony => Some(performing(title, Action::Harmony)),
            NextStep::Bump(_) => Some(performing(title, Action::BumpAll)),
        });
    }
    let unsaved = saving::unsaved(scene).len();
    steps.extend((unsaved > 0).then(|| performing(format!("Save {}", counted(unsaved, "table")), Action::SaveAll)));
    steps.push(performing("Prepare the submissions".into(), Action::SubmitAll));
    steps
}

fn next_step(scene: &Scene, status: &ProjectStatus) -> Choice {
    let steps = steps(scene, status);
    let later = steps.iter().skip(1).map(|step| Text::dim("Then: ").then(step.line.clone()));
    let details = Vec::from_iter(later.chain(report::advice(status).map(Text::warning)));
    let (next, decide) = (steps[0].clone(), steps[0].decide.clone());
    let line = Text::of(Role::Key, "Next: ").then(next.line.clone());
    Choice { line, ..next }.keeping_dialog().detailed(move |_| details.clone()).command(
        Action::Edit,
        "do it",
        move |scene| decide(scene),
    )
}

fn content(scene: &Scene, status: &ProjectStatus) -> Content {
    let (tone, headline) = report::headline(status);
    let headings = Choice::inert(Text::plain("  ").then(line(HEADINGS.map(|heading| (Role::Dim, heading.to_owned())))));
    let leaving =
        |action, title| Command::new(action, title, move |_| Ok(Request::CloseDialogs.and(Request::Perform(action))));
    let staying = |action, title| Command::new(action, title, move |_| Ok(Request::Perform(action)));
    let commands = vec![
        leaving(Action::Harmony, "gaps"),
        leaving(Action::Impact, "impact"),
        Command::new(Action::Save, "save all", |scene| Ok(saving::save_all(scene))),
        staying(Action::BumpAll, "bump all"),
        staying(Action::SubmitAll, "submit all"),
        staying(Action::Policy, "policy"),
    ];
    let tables = status.tables.iter().map(|table| choice(scene, table, status));
    let choices = [next_step(scene, status), headings.into_heading()].into_iter().chain(tables);
    Content { commands, ..Content::new([Text::of(role(tone), headline)], choices) }
}

pub fn open(scene: &Scene) -> Result<Request> {
    let tables = scene.workspace.zone_tables_for(scene.tab().id);
    if let ZoneTables::Loaded(loaded) = &tables
        && !loaded.iter().any(|table| scene.workspace.id_of(&table.path).is_some())
    {
        bail!("no open table has a file; save one, and it can become a project");
    }
    let title = format!("Overview of {}", counted(tables.paths().len(), "table"));
    let background = Rc::new(Overview::start(scene.workspace.snapshot(), tables));
    let watched = background.clone();
    let screen = Dialog::screen(title, move |scene| Ok(content(scene, &background.shown.borrow())));
    Ok(Request::Renew(screen.filling_in(move || watched.has_news()).renewed_by(open)))
}
