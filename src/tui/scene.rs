//! All that the workbench shows. Screens and dialogs borrow it, and each pane the part that it needs.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;

use super::focus::PaneId;
use super::glossary::Term;
use super::keymap::Keymap;
use super::loupe::Loupe;
use super::panes::detail::DetailPane;
use super::panes::{Context, Cursor, Pane};
use super::preview::Sources;
use super::review::Review;
use super::tab::Tab;
use super::theme::Theme;
use crate::engine::register::Procedure;
use crate::error::Error;
use crate::model::table::{Entry, Table};
use crate::project::sandbox::Sandbox;
use crate::project::settings::Folders;
use crate::project::workspace::{FileId, OpenFile, Workspace};

/// Rows as they were when they were copied.
pub struct CopiedRows {
    pub table: Table,
    pub entries: Vec<Entry>,
}

pub struct Scene {
    pub workspace: Workspace,
    /// Never empty.
    pub tabs: Vec<Tab>,
    pub current: usize,
    pub focus: PaneId,
    /// The tables that labels are registered in. None means the current one alone.
    pub languages: BTreeSet<FileId>,
    pub zone: Option<(PathBuf, Sandbox)>,
    pub review: Option<Review>,
    /// The name under which decisions have been answered.
    pub reviewer: Option<String>,
    /// Whether forms show the lines of the file that they would change.
    pub shows_edited_lines: bool,
    pub loupe: Loupe,
    pub last_search: String,
    pub copied_rows: Option<Rc<CopiedRows>>,
    /// The field's words that were on the screen when the user last asked for help.
    pub terms_in_view: Vec<&'static Term>,
    pub folders: Folders,
    pub keymap: Keymap,
    pub themes: Vec<Theme>,
    pub theme: usize,
}

impl Scene {
    pub fn tab(&self) -> &Tab {
        &self.tabs[self.current]
    }

    pub fn file(&self) -> &OpenFile {
        &self.workspace[self.tab().id]
    }

    pub fn table(&self) -> &Table {
        self.file().table()
    }

    /// The current tab, to move about in its file.
    pub fn tab_mut(&mut self) -> (&mut Tab, &OpenFile) {
        let tab = &mut self.tabs[self.current];
        let file = &self.workspace[tab.id];
        (tab, file)
    }

    pub fn pane(&self, id: PaneId) -> (&dyn Pane, Context<'_>) {
        let context =
            Context { file: self.file(), keymap: &self.keymap, cursor: self.cursor(), has_focus: id == self.focus };
        (self.tab().pane(id), context)
    }

    pub fn pane_mut(&mut self, id: PaneId) -> (&mut dyn Pane, Context<'_>) {
        let tab = &mut self.tabs[self.current];
        let file = &self.workspace[tab.id];
        let context =
            Context { file, keymap: &self.keymap, cursor: tab.table.cursor(file), has_focus: id == self.focus };
        (tab.pane_mut(id), context)
    }

    pub fn detail(&self) -> DetailPane<'_> {
        let others = self.files().filter(|file| file.id != self.tab().id).collect();
        DetailPane { file: self.file(), cursor: self.cursor(), others }
    }

    /// In the order of their tabs.
    pub fn files(&self) -> impl Iterator<Item = &OpenFile> {
        self.tabs.iter().map(|tab| &self.workspace[tab.id])
    }

    pub fn revisions(&self) -> Vec<u64> {
        self.files().map(OpenFile::revision).collect()
    }

    pub fn cursor(&self) -> Cursor<'_> {
        self.tab().table.cursor(self.file())
    }

    /// The character or sequence under the cursor.
    pub fn entry(&self) -> Option<&str> {
        self.cursor().mention.map(|mention| mention.text.as_str())
    }

    pub fn is_typing(&self) -> bool {
        self.tab().table.typing.is_some()
    }

    pub fn previewed(&self) -> Vec<&OpenFile> {
        let chosen: Vec<&OpenFile> = self.files().filter(|file| self.languages.contains(&file.id)).collect();
        if chosen.is_empty() { vec![self.file()] } else { chosen }
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources { files: self.previewed(), file: self.file(), zone: self.zone.as_ref().map(|(_, zone)| zone) }
    }

    pub fn procedure(&self) -> Procedure<'_> {
        self.sources().procedure()
    }

    pub fn sample(&self) -> Option<&str> {
        self.tab().sample(self.file())
    }

    /// Brings the diagnostics and the tabs up to date. An error says why some checks could not run.
    pub fn settle(&mut self) -> Vec<Error> {
        let errors = self.workspace.refresh();
        for tab in &mut self.tabs {
            tab.follow(&self.workspace[tab.id]);
        }
        errors
    }

    /// Shows the tab of an open table, which gets one if it has none.
    pub fn show(&mut self, id: FileId) {
        let known = self.tabs.iter().position(|tab| tab.id == id);
        if known.is_none() {
            self.tabs.push(Tab::new(&self.workspace[id]));
        }
        (self.current, self.focus, self.review) = (known.unwrap_or(self.tabs.len() - 1), PaneId::default(), None);
    }

    /// Gives each ruleset the tab of the table that it replaces, and every other open table a tab if it has none.
    pub fn follow_workspace(&mut self, replaced: &[[FileId; 2]]) {
        for &[old, new] in replaced {
            self.tabs.iter_mut().filter(|tab| tab.id == old).for_each(|tab| *tab = Tab::new(&self.workspace[new]));
            self.workspace.close(old);
            self.languages.remove(&old);
        }
        for id in self.workspace.open_ids() {
            if self.tabs.iter().all(|tab| tab.id != id) {
                self.tabs.push(Tab::new(&self.workspace[id]));
            }
        }
    }

    /// Closes a tab other than the last. Its unsaved edits are given up.
    pub fn close(&mut self, index: usize) {
        let (id, shown) = (self.tabs.remove(index).id, self.current.saturating_sub(1));
        self.workspace.close(id);
        self.languages.remove(&id);
        self.show(self.tabs[shown].id);
    }

    pub fn toggle_language(&mut self, id: FileId) {
        let mut chosen: BTreeSet<FileId> = self.previewed().iter().map(|file| file.id).collect();
        if !chosen.remove(&id) {
            chosen.insert(id);
        }
        self.languages = if chosen.iter().eq([&self.tab().id]) { BTreeSet::new() } else { chosen };
    }

    /// The language whose readers the pictures are for.
    pub fn language(&self) -> String {
        self.file().opened().tag().map(|tag| tag.bcp47()).unwrap_or_default()
    }

    /// Works out what the preview shows in these many rows, so that drawing it changes nothing.
    pub fn prepare_preview(&mut self, sample_rows: u16, package_rows: u16) {
        let has_focus = self.focus == PaneId::Package;
        let (tab, sources) = self.preview_sources();
        tab.samples.prepare(&sources, sample_rows);
        let sample = tab.sample(sources.file);
        tab.package.prepare(&sources, sample, package_rows, has_focus);
    }

    pub fn follow_index(&mut self) {
        let (tab, sources) = self.preview_sources();
        tab.package.follow_index(&sources);
    }

    fn preview_sources(&mut self) -> (&mut Tab, Sources<'_>) {
        let files = Vec::from_iter(self.previewed().iter().map(|file| file.id));
        let tab = &mut self.tabs[self.current];
        let sources = Sources {
            files: files.into_iter().map(|id| &self.workspace[id]).collect(),
            file: &self.workspace[tab.id],
            zone: self.zone.as_ref().map(|(_, zone)| zone),
        };
        (tab, sources)
    }
}
