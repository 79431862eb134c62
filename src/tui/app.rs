//! The running workbench, which carries out what its components ask for.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::action::Action;
use super::canvas::Hit;
use super::dialog_view::DialogView;
use super::dialogs::{adding, opening, overview, recovering, reviewing};
use super::focus::PaneId;
use super::job::Job;
use super::keymap::Keymap;
use super::panes::table::TablePane;
use super::request::{Origin, Request};
use super::scene::{CopiedRows, Scene};
use super::tab::Tab;
use super::text::{Text, short_name};
use super::theme::{Role, Theme};
use super::zone_edit::ZoneEdit;
use super::{field, perform, trying};
use crate::error::{Error, Result};
use crate::format::typed;
use crate::model::text::transaction::Notes;
use crate::project::review_file::{self, Answer};
use crate::project::sandbox::Sandbox;
use crate::project::settings::{Folders, Settings};
use crate::project::workspace::{Direction, FileId, OpenFile, Opened, Restored, Workspace, examples};

/// What the command line asks the workbench to start with.
#[derive(Default)]
pub struct Launch {
    pub workspace: Workspace,
    pub tables: Vec<FileId>,
    /// Files that open only once the user has said how they are read.
    pub unsettled: Vec<PathBuf>,
    pub baseline: Option<Opened>,
    pub labels: Vec<String>,
    pub review: bool,
    /// Whether to start on the overview of the project that the first table is in.
    pub overview: bool,

    pub zone: Option<(PathBuf, Sandbox)>,
}

/// What the terminal can show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colours {
    None,
    Sixteen,
    Many,
}

pub struct App {
    pub scene: Scene,
    /// The last one is shown.
    pub dialogs: Vec<DialogView>,
    pub job: Option<Job>,
    pub typed_ahead: Vec<Event>,
    pub message: Option<Text>,
    /// What the user should know of the requests so far. It is added to the next message.
    notes: Notes,
    pub settings: Settings,
    /// The size of the last frame.
    pub screen: Rect,
    /// What a click on each part of the last frame means.
    pub hits: Vec<(Rect, Hit)>,
    /// Text on its way to the clipboard.
    pub copied: Option<String>,
    pub has_quit: bool,
}

/// The themes, and the place of the one to start in.
fn themes(settings: &Settings, folders: &Folders, colours: Colours, mistakes: &mut Vec<Error>) -> (Vec<Theme>, usize) {
    let mut themes = Theme::all(folders, mistakes);
    if colours == Colours::None {
        themes = themes.into_iter().map(Theme::without_colour).collect();
    }
    let named = |name: &str| themes.iter().position(|theme| theme.name == name);
    let unknown = settings.theme.iter().filter(|name| named(name).is_none());
    mistakes.extend(unknown.map(|name| Error::at("settings.toml", format!("there is no theme \"{name}\""))));
    let usual = named(if colours == Colours::Many { "dark" } else { "plain" });
    let first = settings.theme.as_deref().and_then(named).or(usual).unwrap_or(0);
    (themes, first)
}

impl App {
    /// Mistakes in the user's settings and themes are shown, and the defaults stand in.
    pub fn new(launch: Launch, folders: Folders, colours: Colours) -> Result<Self> {
        let Launch { mut workspace, mut tables, unsettled, baseline, labels, review, overview, zone } = launch;
        let mut mistakes = Vec::new();
        let settings = folders.settings().map_err(|error| mistakes.push(error)).unwrap_or_default();
        let keymap = Keymap::new(&settings.keys, &mut mistakes);
        let (themes, theme) = themes(&settings, &folders, colours, &mut mistakes);
        let has_files = !tables.is_empty();
        if !has_files {
            tables.push(workspace.adopt(examples::open(Path::new(examples::ALL[0].name))?));
        }
        workspace.set_baseline(tables[0], baseline);
        zone.iter().for_each(|(path, _)| workspace.protect(path));
        if let Some(folder) = &folders.recovery {
            workspace.keep_drafts_in(folder.clone());
        }
        let mut tabs: Vec<Tab> = Vec::new();
        for id in tables {
            if tabs.iter().all(|tab| tab.id != id) {
                tabs.push(Tab::new(&workspace[id]));
            }
        }
        tabs.iter().for_each(|tab| workspace.give_samples(tab.id, labels.clone()));
        let mut scene = Scene {
            workspace,
            tabs,
            current: 0,
            focus: PaneId::default(),
            languages: Default::default(),
            zone,
            review: None,
            reviewer: None,
            shows_edited_lines: false,
            loupe: Default::default(),
            last_search: String::new(),
            copied_rows: None,
            terms_in_view: Vec::new(),
            folders,
            keymap,
            themes,
            theme,
        };
        mistakes.extend(scene.settle());
        let mut requests = vec![opening::introduction(&scene)];
        if !unsettled.is_empty() {
            requests.extend(unsettled.into_iter().map(super::dialogs::reading::open));
        } else if !has_files {
            requests.push(opening::examples());
        } else if review {
            requests.push(reviewing::open(&scene));
        } else if overview {
            requests.push(overview::open(&scene)?);
        }
        requests.push(recovering::offer_at_start(&scene, has_files, &mut mistakes));
        if !mistakes.is_empty() {
            let lines = mistakes.iter().map(Text::warning).chain([Text::dim("The workbench goes on without them.")]);
            requests.push(Request::show("Some of your files have mistakes", lines.collect()));
        }
        let (dialogs, job, typed_ahead, message, notes, screen, hits, copied) = Default::default();
        let mut app =
            Self { scene, dialogs, job, typed_ahead, message, notes, settings, screen, hits, copied, has_quit: false };
        app.carry_out(Request::All(requests))?;
        Ok(app)
    }

    /// Shows an error in the dialog if one is open, else in the footer.
    pub fn fail(&mut self, error: &Error) {
        match self.dialogs.last_mut() {
            Some(dialog) => dialog.fail(error),
            None => self.message = Some(Text::error(error)),
        }
    }

    pub fn show_notes(&mut self) {
        for note in std::mem::take(&mut self.notes) {
            let start = self.message.take().map(|message| message.and(Role::Text, "  ")).unwrap_or_default();
            self.message = Some(start.then(Text::warning(note)));
        }
    }

    pub fn carry_out(&mut self, request: Request) -> Result<()> {
        let result = self.apply(request);
        self.notes.extend(
            self.scene.settle().iter().map(|error| format!("the checks that need another table do not run: {error}")),
        );
        result
    }

    fn apply(&mut self, request: Request) -> Result<()> {
        let scene = &mut self.scene;
        let id = scene.tab().id;
        match request {
            Request::Nothing => {}
            Request::All(requests) => requests.into_iter().try_for_each(|request| self.carry_out(request))?,
            Request::Later(continuation) => self.carry_out(continuation(&self.scene)?)?,
            Request::Otherwise(request, handler) => {
                if let Err(error) = self.carry_out(*request) {
                    self.carry_out(handler(&self.scene, error))?;
                }
            }
            Request::Perform(action) => {
                let request = perform::perform(scene, action)?;
                // A new line is in the table from the moment that typing into it starts.
                trying::try_out(scene);
                self.carry_out(request)?;
            }
            Request::Job(title, work) => self.job = Some(Job::start(title, work)),

            Request::Say(message) => self.message = Some(message),
            Request::Open(dialog) => self.dialogs.push(DialogView::new(dialog, scene)),
            Request::Renew(dialog) => {
                let mut view = DialogView::new(dialog, scene);
                if let Some(former) = self.dialogs.pop_if(|former| former.is_stale(scene)) {
                    view.point_at(former.position(), scene);
                }
                self.dialogs.push(view);
            }
            Request::PointAt(position) => self.dialogs.last_mut().into_iter().for_each(|dialog| {
                dialog.rebuild(scene, true);
                dialog.point_at(position, scene);
            }),
            Request::CloseDialog => drop(self.dialogs.pop()),
            Request::CloseDialogs => self.dialogs.retain(DialogView::is_urgent),
            Request::SetField(value) => {
                self.dialogs.last_mut().into_iter().for_each(|dialog| dialog.set_field(0, &value))
            }
            Request::Type(c) => self.type_character(c)?,
            Request::Copy(text) => self.copied = Some(text),
            Request::CopyRows(entries) => {
                self.copied = Some(entries.join(" "));
                scene.copied_rows = Some(Rc::new(CopiedRows { table: scene.table().clone(), entries }));
            }

            Request::Edit(edit, report) => self.apply(Request::EditAll(vec![(id, edit)], report))?,
            Request::EditAll(edits, report) => {
                let has_changed = scene.workspace.edit_all(edits, Some(id))?;
                self.report_step(has_changed, &report);
            }
            Request::EditZoneRules(change, edit, report) => {
                self.notes.extend(scene.workspace.edit_zone_rules(id, change, edit)?);
                self.report_step(true, &report);
            }
            Request::Take(writes, report) => {
                let is_undoable = writes.new_files.is_empty() && writes.folders.is_empty() && writes.saves.is_empty();
                let (notes, replaced) = scene.workspace.take_writes(*writes, id)?;
                scene.follow_workspace(&replaced);
                self.notes.extend(notes);
                self.report_step(true, &report);
                if !is_undoable {
                    self.message = Some(Text::plain(report));
                }
            }
            Request::FocusField(index) => {
                self.dialogs.last_mut().into_iter().for_each(|dialog| dialog.focus_field(index))
            }
            Request::CiteInTyping(source) => {
                scene.tab_mut().0.table.typing.iter_mut().for_each(|typing| typing.cite(source.clone()));
                trying::try_out(scene);
            }
            Request::EditSamples(edit, report) => {
                self.notes.extend(scene.workspace.edit_samples(id, edit)?);
                self.message = Some(Text::plain(report));
            }
            Request::UndoOrRedo(direction) => self.undo_or_redo(direction)?,
            Request::Save => self.notes.extend(scene.workspace.save(id)?),
            Request::SaveAs(path) => self.notes.extend(scene.workspace.save_as(id, &path)?),
            Request::UseUtf8 => scene.workspace.use_utf8(id),
            Request::Reload => scene.workspace.reload(id)?,
            Request::Write(path, bytes) => self.notes.extend(scene.workspace.write(&path, bytes.to_vec())?),

            Request::Configure(change) => {
                let table = scene.file().shared().clone();
                self.notes.extend(scene.workspace.configure(table, change)?);
            }
            Request::OpenTab(origin) => self.open_tab(origin)?,
            Request::CloseTab if scene.tabs.len() > 1 => scene.close(scene.current),
            Request::CloseTab => {
                let example = scene.workspace.adopt(examples::open(Path::new(examples::ALL[0].name))?);
                scene.show(example);
                scene.close(0);
                scene.settle();
                self.carry_out(opening::examples())?;
            }
            Request::QuitWithoutSaving => {
                scene.workspace.give_up_drafts();
                self.has_quit = true;
            }
            Request::Quit => self.has_quit = true,
            Request::DiscardDraft(orphan) => orphan.discard(),
            Request::SetBaseline(baseline) => scene.workspace.set_baseline(id, baseline.map(|baseline| *baseline)),
            Request::Submitted(ids) => ids.into_iter().for_each(|id| scene.workspace.take_as_opened(id)),
            Request::SetPolicy(policy) => scene.workspace.set_policy(id, policy),

            Request::ShowTab(id) => scene.show(id),
            Request::Focus(pane) => scene.focus = pane,
            Request::ShowProblem(position, offset) => {
                let (tab, file) = scene.tab_mut();
                tab.show_problem(file, position, offset);
            }
            Request::GoTo(place) => self.in_table(|table, file| table.go_to(file, &place)),
            Request::Jump(place) => self.in_table(|table, file| {
                table.leave_trail(file);
                table.go_to(file, &place);
            }),
            Request::SetFilter(filter) => self.in_table(|table, file| table.set_filter(file, filter)),
            Request::SetOrder(order) => self.in_table(|table, file| table.set_order(file, order)),
            Request::ClearSelection => scene.tab_mut().0.table.clear_selection(),
            Request::RememberCitation(citation) => scene.tab_mut().0.table.citation = citation,
            Request::RememberSearch(query) => scene.last_search = query,
            Request::ShowSample(label) => {
                let (tab, file) = scene.tab_mut();
                tab.samples.point_at(file, &label);
            }
            Request::LoadWords(paths) => scene.tab_mut().0.words.load(paths),
            Request::ToggleLanguage(id) => scene.toggle_language(id),
            Request::OpenLanguage(origin) => {
                let id = open_behind(scene, origin)?;
                scene.toggle_language(id);
            }

            Request::ShowReview(mut review) => {
                scene.review.take().into_iter().for_each(|former| review.succeed(former));
                scene.review = Some(*review);
            }
            Request::FilterReview(filter) => scene.review.iter_mut().for_each(|review| review.set_filter(filter)),
            Request::Answer { answer, by, comment } => self.answer(answer, by, &comment)?,
            Request::ShowLineDiff(lines) => {
                if let Some(review) = &mut scene.review {
                    review.show_line_diff(lines);
                }
            }
            Request::OpenZone(path) => {
                scene.zone = Some((path.clone(), crate::ops::sandbox::open(&scene.workspace, &path, true)?));
                scene.workspace.protect(&path);
                self.apply(Request::ZoneChanged)?;
            }
            Request::EditZone(edit) => self.edit_zone(&edit)?,
            Request::ZoneChanged => scene.tabs.iter_mut().for_each(|tab| tab.package.forget()),
            Request::SetTheme(index) => {
                scene.theme = index;
                scene.folders.keep_theme(&scene.themes[index].name)?;
            }
        }
        Ok(())
    }

    /// Keeps the answer in the review's file, and goes on to the next decision that has none.
    fn answer(&mut self, answer: Answer, by: String, comment: &str) -> Result<()> {
        let Some(review) = &mut self.scene.review else { return Ok(()) };
        let Some((decision, file)) = review.decision().zip(review.file.clone()) else { return Ok(()) };
        self.notes.extend(crate::ops::review::record(&file, &[(decision, answer, comment)], &by)?);
        review.take_verdicts(&review_file::read(&file)?);
        review.go_to_unanswered();
        if self.scene.reviewer.replace(by).is_none() {
            self.message =
                Some(Text::plain(format!("Your answers are kept in {}", short_name(&file.to_string_lossy()))));
        }
        Ok(())
    }

    /// Gives the table's pane the focus, and changes what it shows.
    fn in_table(&mut self, change: impl FnOnce(&mut TablePane, &OpenFile)) {
        self.scene.focus = PaneId::Table;
        let (tab, file) = self.scene.tab_mut();
        change(&mut tab.table, file);
    }

    /// Undoes or redoes one step, and goes to where it was.
    fn undo_or_redo(&mut self, direction: Direction) -> Result<()> {
        let (id, verb) = (self.scene.tab().id, if direction == Direction::Undo { "undo" } else { "redo" });
        let restored = self.scene.workspace.undo_or_redo(id, direction)?;
        self.scene.settle();
        let (tab, file) = self.scene.tab_mut();
        match restored {
            Some(Restored::Text(offset)) => tab.table.show_change(file, offset),
            Some(Restored::ZoneRules) => {
                self.message = Some(Text::plain("The project's rules and settings are changed"))
            }
            Some(Restored::Samples) => self.message = Some(Text::plain("The samples are changed")),
            None => self.message = Some(Text::plain(format!("Nothing to {verb}"))),
        }
        Ok(())
    }

    fn edit_zone(&mut self, edit: &ZoneEdit) -> Result<()> {
        let (path, mut zone) = self.scene.zone.take().ok_or_else(|| Error::new("no zone is open"))?;
        let report = edit.apply(&mut zone, &self.scene.procedure());
        self.scene.zone = Some((path, zone));
        self.apply(Request::ZoneChanged.and(Request::say(report?)))
    }

    fn report_step(&mut self, has_changed: bool, report: &str) {
        let undo = self.scene.keymap.key(Action::Undo);
        self.message = Some(if has_changed {
            Text::plain(format!("{report}.  ")).and(Role::Key, undo).and(Role::Dim, " undoes it")
        } else {
            Text::plain("That changed nothing")
        });
    }

    /// Shows a table, in place of an example that was only looked at.
    fn open_tab(&mut self, origin: Origin) -> Result<()> {
        let scene = &mut self.scene;
        let gives_way = scene.tabs.len() == 1
            && scene.file().opened().config.is_bundled
            && !scene.file().is_dirty()
            && scene.languages.is_empty();
        let id = open(&mut scene.workspace, origin)?;
        scene.show(id);
        if gives_way {
            scene.close(0);
        }
        self.carry_out(Request::later(|scene| Ok(opening::introduction(scene))))
    }

    /// The character goes to whatever is being typed in, or else into a new row.
    fn type_character(&mut self, c: char) -> Result<()> {
        let shown = typed::show(&c.to_string());
        if let Some(input) = self.dialogs.last_mut().and_then(DialogView::input) {
            field::insert(input, &format!("{}{shown}", field::gap_for_entry(input)));
        } else if let Some(typing) = &self.scene.tab().table.typing {
            let text = if typing.is_line() {
                c.to_string()
            } else {
                format!("{}{shown}", field::gap_for_entry(&typing.input))
            };
            trying::take(&mut self.scene, &Event::Paste(text));
        } else {
            self.carry_out(adding::add(&shown))?;
        }
        Ok(())
    }

    /// Brings the recovery files up to date, and says whether that gave something to show.
    pub fn keep_drafts(&mut self) -> bool {
        let Some(failure) = self.scene.workspace.keep_drafts() else { return false };
        self.message = Some(Text::warning(format!("Unsaved edits would not survive a crash: {failure}")));
        true
    }

    /// The work that waits for a pause in the typing. Says whether there is anything new to draw.
    pub fn rest(&mut self) -> bool {
        let has_tried = trying::try_out(&mut self.scene);
        self.scene.settle();
        let id = self.scene.tab().id;
        let known = self.scene.file().diagnostics().len();
        let has_proofs = self.scene.workspace.advance_proofs(id).is_some_and(|count| count > 0)
            || self.scene.file().diagnostics().len() != known;
        self.scene.settle();
        self.scene.follow_index();
        let has_news = self.dialogs.last_mut().is_some_and(|dialog| dialog.take_news(&self.scene));
        self.keep_drafts() || has_tried || has_proofs || has_news
    }

    /// Starts what the words need for the table as it is.
    pub fn follow_words(&mut self) {
        let (scene, in_full) = (&mut self.scene, self.dialogs.iter().any(DialogView::shows_words));
        let tab = &mut scene.tabs[scene.current];
        tab.words.follow(&scene.workspace[tab.id], &scene.workspace.overrides, in_full);
    }

    pub fn waits_for_background(&self) -> bool {
        self.scene.tab().words.is_busy() || self.scene.tab().package.index.is_busy() || self.scene.loupe.is_busy()
    }

    /// Takes in the words' results, the index and the loupe's picture, and says whether there is anything new to draw.
    pub fn poll_background(&mut self) -> bool {
        let has_words = self.scene.tab_mut().0.words.poll();
        if has_words {
            self.follow_words();
            self.dialogs.last_mut().into_iter().for_each(|dialog| dialog.take_words(&self.scene));
        }
        self.scene.loupe.poll() | self.scene.tab_mut().0.package.index.poll() || has_words
    }

    /// Waits for the recovery files, and says whether any is left for the next start.
    pub fn finish(&mut self) -> bool {
        self.scene.workspace.finish_drafts()
    }
}

fn open(workspace: &mut Workspace, origin: Origin) -> Result<FileId> {
    match origin {
        Origin::File(spec) => workspace.open(&spec),
        Origin::FileAs(path, choice) => workspace.open_as(&path, choice),
        Origin::Example(name) => Ok(workspace.adopt(examples::open(&name)?)),
        Origin::Unsaved { name, text } => workspace.open_unsaved(&name, text),
        Origin::Draft(orphan) => workspace.recover(&orphan),
    }
}

fn open_behind(scene: &mut Scene, origin: Origin) -> Result<FileId> {
    let id = open(&mut scene.workspace, origin)?;
    if scene.tabs.iter().all(|tab| tab.id != id) {
        scene.tabs.push(Tab::new(&scene.workspace[id]));
    }
    Ok(id)
}
