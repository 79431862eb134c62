//! All that the workbench shows. Panes, screens and dialogs borrow it.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::keymap::Keymap;
use super::pane::Pane;
use super::preview::listing::{Listing, Sources};
use super::preview::summaries::Summaries;
use super::review::Review;
use super::scroll::Scroll;
use super::tab::Tab;
use super::theme::Theme;
use crate::error::Error;
use crate::register::Procedure;
use crate::table::Table;
use crate::workspace::settings::Folders;
use crate::workspace::{FileId, OpenFile, Workspace};
use crate::zone::Zone;

#[derive(Default)]
pub struct Preview {
    pub list: Scroll,
    /// The tables that labels are registered in. None means the current one alone.
    pub languages: BTreeSet<FileId>,
    pub summaries: Summaries,
    pub package: Listing,
    /// Whether variants that mix scripts are left out.
    pub is_single_script: bool,
    /// The revisions that the summaries and the package are for.
    revisions: Vec<u64>,
}

pub struct Scene {
    pub workspace: Workspace,
    /// Never empty.
    pub tabs: Vec<Tab>,
    pub current: usize,
    pub pane: Pane,
    pub preview: Preview,
    pub zone: Option<(PathBuf, Zone)>,
    pub review: Option<Review>,
    pub last_search: String,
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

    /// In the order of their tabs.
    pub fn files(&self) -> impl Iterator<Item = &OpenFile> {
        self.tabs.iter().map(|tab| &self.workspace[tab.id])
    }

    pub fn revisions(&self) -> Vec<u64> {
        self.files().map(OpenFile::revision).collect()
    }

    /// The character or sequence under the cursor.
    pub fn entry(&self) -> Option<&str> {
        self.tab().entry(self.file())
    }

    pub fn previewed(&self) -> Vec<&OpenFile> {
        let chosen: Vec<&OpenFile> = self.files().filter(|file| self.preview.languages.contains(&file.id)).collect();
        if chosen.is_empty() { vec![self.file()] } else { chosen }
    }

    pub fn procedure(&self) -> Procedure<'_> {
        Procedure::new(self.previewed().into_iter().map(OpenFile::table), self.file().policy())
    }

    pub fn baseline_procedure(&self) -> Procedure<'_> {
        Procedure::new(self.previewed().into_iter().map(|file| file.baseline().table()), self.file().policy())
    }

    /// The current sample. Where there is none, the row under the cursor stands in.
    pub fn sample(&self) -> Option<&str> {
        let tab = self.tab();
        let sample = tab.samples.get(self.preview.list.position).or(tab.samples.last());
        sample.map(String::as_str).or_else(|| tab.row(self.file()).map(|row| row.entry()))
    }

    /// Brings the diagnostics and the tabs up to date. An error says why some checks could not run.
    pub fn settle(&mut self) -> Vec<Error> {
        let errors = self.workspace.refresh();
        for tab in &mut self.tabs {
            tab.follow_file(&self.workspace[tab.id]);
        }
        errors
    }

    /// Shows the tab of an open table, which gets one if it has none.
    pub fn show(&mut self, id: FileId) {
        let known = self.tabs.iter().position(|tab| tab.id == id);
        if known.is_none() {
            self.tabs.push(Tab::new(&self.workspace[id]));
        }
        (self.current, self.pane, self.review) = (known.unwrap_or(self.tabs.len() - 1), Pane::Table, None);
        self.preview.list.position = 0;
    }

    /// Closes a tab other than the last. Its unsaved edits are given up.
    pub fn close(&mut self, index: usize) {
        let (id, shown) = (self.tabs.remove(index).id, self.current.saturating_sub(1));
        self.workspace.close(id);
        self.preview.languages.remove(&id);
        self.show(self.tabs[shown].id);
    }

    pub fn add_samples(&mut self, labels: Vec<String>) {
        let first = labels.first().cloned();
        let (tab, file) = self.tab_mut();
        tab.typed_samples.extend(labels);
        tab.list_samples(file);
        self.preview.list.position =
            self.tab().samples.iter().position(|label| Some(label) == first.as_ref()).unwrap_or(0);
    }

    pub fn remove_sample(&mut self, label: String) {
        let (tab, file) = self.tab_mut();
        tab.given_samples.retain(|given| *given != label);
        tab.typed_samples.retain(|typed| *typed != label);
        tab.hidden_samples.extend((!file.has_file()).then_some(label));
        tab.list_samples(file);
    }

    pub fn toggle_language(&mut self, id: FileId) {
        let mut chosen: BTreeSet<FileId> = self.previewed().iter().map(|file| file.id).collect();
        if !chosen.remove(&id) {
            chosen.insert(id);
        }
        self.preview.languages = if chosen.iter().eq([&self.tab().id]) { BTreeSet::new() } else { chosen };
    }

    /// Works out what the preview shows in these many rows, so that drawing it changes nothing.
    pub fn prepare_preview(&mut self, sample_rows: u16, package_rows: u16) {
        let revisions: Vec<u64> = self.previewed().into_iter().chain([self.file()]).map(OpenFile::revision).collect();
        if self.preview.revisions != revisions {
            (self.preview.revisions, self.preview.summaries) = (revisions, Summaries::default());
            self.preview.package.forget();
        }
        let count = self.tab().samples.len();
        self.preview.list.place(self.preview.list.position, count);
        let (mut summaries, mut package) =
            (std::mem::take(&mut self.preview.summaries), std::mem::take(&mut self.preview.package));
        let zone = self.zone.as_ref().map(|(_, zone)| zone);
        let sources = Sources {
            procedures: [self.baseline_procedure(), self.procedure()],
            file: self.file(),
            zone,
            is_single_script: self.preview.is_single_script,
        };
        summaries.cover(&self.tab().samples[self.preview.list.window(count, sample_rows)], &sources.procedures);
        match self.sample() {
            Some(sample) => {
                package.turn_to(&sources, sample, usize::from(package_rows).max(1), self.pane == Pane::Package)
            }
            None => package.page = None,
        }
        (self.preview.summaries, self.preview.package) = (summaries, package);
    }
}
