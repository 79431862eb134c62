//! The workbench's state.

use std::path::{Path, PathBuf};

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::canvas::Hit;
use super::dialog::Dialog;
use super::dialogs;
use super::job::Job;
use super::keymap::Keymap;
use super::panes::Pane;
use super::panes::package::Listing;
use super::panes::samples::Samples;
use super::review::Review;
use super::tab::Tab;
use super::text::Text;
use super::theme::{Role, Theme};
use crate::error::{Error, Result};
use crate::workspace::recovery::Keeper;
use crate::workspace::settings::Folders;
use crate::workspace::{Opened, Overrides, examples};
use crate::zone::Zone;

/// What the command line asks the workbench to start with.
#[derive(Default)]
pub struct Launch {
    pub tables: Vec<Tab>,
    pub baseline: Option<Opened>,
    pub labels: Vec<String>,
    pub review: bool,
    pub zone: Option<(PathBuf, Zone)>,
    pub overrides: Overrides,
}

/// What the terminal can show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colours {
    None,
    Sixteen,
    Many,
}

pub struct App {
    /// Never empty.
    pub tabs: Vec<Tab>,
    pub current: usize,
    pub pane: Pane,
    pub samples: Samples,
    pub package: Listing,
    pub zone: Option<(PathBuf, Zone)>,
    pub review: Option<Review>,
    /// The last one is shown.
    pub dialogs: Vec<Dialog>,
    pub job: Option<Job>,
    pub typed_ahead: Vec<Event>,
    pub message: Option<Text>,
    pub last_search: String,
    pub overrides: Overrides,
    pub folders: Folders,
    pub keymap: Keymap,
    pub themes: Vec<Theme>,
    pub theme: usize,
    pub uses_mouse: bool,
    pub keeper: Option<Keeper>,
    /// What a click on each part of the last frame means.
    pub hits: Vec<(Rect, Hit)>,
    /// Text on its way to the clipboard.
    pub copied: Option<String>,
    pub has_quit: bool,
}

impl App {
    /// Mistakes in the user's settings and themes are shown, and the defaults stand in.
    pub fn new(launch: Launch, folders: Folders, colours: Colours) -> Result<Self> {
        let Launch { tables: mut tabs, baseline, labels, review, zone, overrides } = launch;
        let mut mistakes = Vec::new();
        let settings = folders.settings().map_err(|error| mistakes.push(error)).unwrap_or_default();
        let keymap = Keymap::new(&settings.keys, &mut mistakes);
        let mut themes = Theme::all(&folders, &mut mistakes);
        if colours == Colours::None {
            themes = themes.into_iter().map(Theme::without_colour).collect();
        }
        let named = |name: &str| themes.iter().position(|theme| theme.name == name);
        let unknown = settings.theme.iter().filter(|name| named(name).is_none());
        mistakes.extend(unknown.map(|name| Error::at("settings.toml", format!("there is no theme \"{name}\""))));
        let usual = named(if colours == Colours::Many { "dark" } else { "plain" });
        let has_files = !tabs.is_empty();
        if !has_files {
            tabs.push(Tab::new(examples::open(Path::new(examples::ALL[0].name))?, None, &overrides)?);
        }
        for tab in tabs.iter_mut().filter(|_| !labels.is_empty()) {
            let configured = std::mem::replace(&mut tab.samples, labels.clone());
            tab.add_samples(configured);
        }
        baseline.into_iter().for_each(|baseline| tabs[0].compare_with(baseline));
        let mut app = Self {
            tabs,
            current: 0,
            pane: Pane::Table,
            samples: Samples::default(),
            package: Listing::default(),
            zone,
            review: None,
            dialogs: Vec::new(),
            job: None,
            typed_ahead: Vec::new(),
            message: None,
            last_search: String::new(),
            overrides,
            keymap,
            theme: settings.theme.as_deref().and_then(named).or(usual).unwrap_or(0),
            themes,
            uses_mouse: settings.mouse.unwrap_or(true),
            keeper: folders.recovery.clone().map(Keeper::start),
            folders,
            hits: Vec::new(),
            copied: None,
            has_quit: false,
        };
        app.introduce_tab();
        if !has_files {
            dialogs::opening::examples(&mut app);
        } else if review {
            app.start_review();
        }
        dialogs::recovering::offer(&mut app, has_files, &mut mistakes);
        if !mistakes.is_empty() {
            let lines = mistakes.iter().map(|mistake| Text::of(Role::Warning, format!("▲ {mistake}")));
            app.show(
                "Some of your files have mistakes",
                lines.chain([Text::dim("The workbench goes on without them.")]).collect(),
            );
        }
        Ok(app)
    }

    pub fn tab(&self) -> &Tab {
        &self.tabs[self.current]
    }

    pub fn tab_mut(&mut self) -> &mut Tab {
        &mut self.tabs[self.current]
    }

    pub fn say(&mut self, message: impl AsRef<str>) {
        self.message = Some(Text::plain(message));
    }

    /// Tells of an edit, and how to take it back.
    pub fn report_edit(&mut self, report: &str) {
        let undo = self.keymap.key(super::action::Action::Undo);
        self.message = Some(Text::plain(format!("{report}.  ")).and(Role::Key, undo).and(Role::Dim, " undoes it"));
    }

    fn introduce_tab(&mut self) {
        let imported = "Read from a spreadsheet: line numbers are its row numbers, and saving makes a text table";
        let remarks = self
            .tab()
            .document()
            .is_imported
            .then(|| imported.to_owned())
            .into_iter()
            .chain(self.tab().opened.doubts());
        self.message = remarks.reduce(|all, next| all + ". " + &next).map(Text::plain);
    }

    /// Shows `tab`, in place of an example that was only looked at.
    pub fn add_tab(&mut self, tab: Tab) {
        let gives_way = |own: &Tab| own.opened.config.is_bundled && !own.is_dirty();
        if self.tabs.len() == 1 && gives_way(&self.tabs[0]) && self.samples.languages.is_empty() {
            self.tabs.clear();
        }
        self.tabs.push(tab);
        self.switch_to(self.tabs.len() - 1);
        self.introduce_tab();
    }

    pub fn switch_to(&mut self, index: usize) {
        (self.current, self.pane, self.review) = (index % self.tabs.len(), Pane::Table, None);
        self.samples.list.position = 0;
    }

    /// Closes the current tab, and with the last one the workbench. Its unsaved edits are given up.
    pub fn close_tab(&mut self) {
        self.keeper.iter().for_each(|keeper| keeper.keep(self.tab().id, None));
        if self.tabs.len() == 1 {
            return self.has_quit = true;
        }
        let closed = self.tabs.remove(self.current);
        self.samples.languages.remove(&closed.id);
        self.switch_to(self.current.saturating_sub(1));
    }

    pub fn keep_drafts(&mut self) {
        if let Some(keeper) = self.keeper.as_ref().filter(|_| !self.has_quit) {
            self.tabs.iter_mut().for_each(|tab| tab.keep_draft(keeper));
        }
    }

    /// The work that waits for a pause in the typing. Says whether there is anything new to draw.
    pub fn rest(&mut self) -> bool {
        let has_changed = self.tab_mut().settle_typing() | self.tab_mut().advance_proofs();
        self.keep_drafts();
        let Some(failure) = self.keeper.as_ref().and_then(|keeper| keeper.failures.try_iter().last()) else {
            return has_changed;
        };
        self.message = Some(Text::of(Role::Warning, format!("▲ Unsaved edits would not survive a crash: {failure}")));
        true
    }
}
