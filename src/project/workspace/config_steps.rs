//! Changing a table's samples and its rules in `lvt.toml`, as steps of its history.

use super::config_edit::ConfigChange;
use super::config_file::ConfigUndo;
use super::open_file::Edit;
use super::open_file::{FileId, HistoryEntry, Restored, StepId};
use super::opened::Opened;
use super::owner::Workspace;
use super::samples::OwnSamples;
use super::saving::TableEdit;
use super::saving::Writes;
use super::zone_rule_edit::ZoneRuleEdit;
use crate::error::Result;
use crate::error::bail;
use crate::model::text::transaction::Notes;
use crate::project::config::FILE_NAME;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub enum SampleEdit {
    /// They are kept in `lvt.toml` if the table has a file and that can be written.
    Add(Vec<String>),
    Remove(String),
    /// Any other change to the samples in `lvt.toml`.
    Configure(ConfigChange),
}

impl Workspace {
    /// The labels from the command line, which are no step.
    pub fn give_samples(&mut self, id: FileId, labels: Vec<String>) {
        self.with_file(id, |open| (open.own_samples.given, open.derived.options) = (labels, None));
    }

    fn configure_undoably(&mut self, id: FileId, change: ConfigChange) -> Result<(Notes, Vec<ConfigUndo>)> {
        self.write_undoably(Writes { config: vec![(self[id].opened.clone(), change)], ..Writes::default() })
    }

    /// Changes the table's rules in `lvt.toml`, and with `edit` its text too, as one step of its history.
    pub fn edit_zone_rules(&mut self, id: FileId, change: ZoneRuleEdit, edit: Option<Edit>) -> Result<Notes> {
        if !self[id].has_file() && !self[id].document().is_imported {
            bail!("a text table keeps its rules in the {FILE_NAME} beside it; save the table to a folder first");
        }
        self.try_edit(id, |_| Ok(edit.unwrap_or(Edit::Source(Vec::new()))))?;
        let (notes, undos) = self.configure_undoably(id, ConfigChange::ZoneRules(change)).inspect_err(|_| {
            self.cancel_trial(id);
            // The failure can come of rules that are no longer as they are shown.
            self.read_configs_again();
        })?;
        let step = StepId::new();
        self.with_file(id, |open| {
            open.commit_trial(step);
            undos
                .into_iter()
                .for_each(|undo| open.record(step, HistoryEntry::Configuration(undo, Restored::ZoneRules)));
        });
        Ok(notes)
    }

    /// The open table of which `table` is the copy, if it has no file to be known by.
    pub fn id_without_file(&self, table: &Opened) -> Option<FileId> {
        let without_file = self.files.values().filter(|open| !open.has_file());
        without_file.into_iter().find(|open| Arc::ptr_eq(&open.shared().document, &table.document)).map(|open| open.id)
    }

    /// Takes what a command would write as one step of the history of `anchor`. The tables' edits stay unsaved, and the
    /// rest is written. A step that makes files cannot be undone. Gives each replaced table with its ruleset.
    pub fn take_writes(&mut self, mut writes: Writes, anchor: FileId) -> Result<(Notes, Vec<[FileId; 2]>)> {
        let mut edits = Vec::new();
        for TableEdit { table, edited } in std::mem::take(&mut writes.edits) {
            let shown = self.id_without_file(&table);
            edits.push((shown.map_or_else(|| self.open(&table.path), Ok)?, Edit::Text(edited.text().into())));
        }
        let mut replacements = Vec::new();
        for (table, change) in &writes.config {
            if let ConfigChange::ReplaceByRuleset(ruleset) = change {
                replacements.push((self.open(&table.path)?, ruleset.clone()));
            }
        }
        let is_undoable = writes.new_files.is_empty() && writes.folders.is_empty();
        let has_files = !is_undoable || !writes.config.is_empty() || !writes.saves.is_empty();
        let (notes, undos) = if has_files { self.write_undoably(writes)? } else { Default::default() };
        let step = StepId::new();
        self.edit_all_in(step, edits, Some(anchor))?;
        for undo in undos.into_iter().filter(|_| is_undoable) {
            self.with_file(anchor, |open| open.record(step, HistoryEntry::Configuration(undo, Restored::ZoneRules)));
        }
        let mut replaced = Vec::new();
        for (old, ruleset) in replacements {
            let (new, earlier) = (self.open(&ruleset)?, self[old].baseline().clone());
            self.with_file(new, |open| open.as_opened = earlier);
            replaced.push([old, new]);
        }
        Ok((notes, replaced))
    }

    pub fn edit_samples(&mut self, id: FileId, edit: SampleEdit) -> Result<Notes> {
        let (has_file, mut own) = (self[id].has_file(), self[id].own_samples.clone());
        let (notes, undo) = match edit {
            SampleEdit::Configure(change) => self.configure_undoably(id, change)?,
            SampleEdit::Add(labels) => {
                own.typed.extend(labels.iter().filter(|label| !self[id].samples().contains(label)).cloned());
                let not_kept = |error| (vec![format!("the samples are not kept: {error}")], Vec::new());
                if has_file {
                    self.configure_undoably(id, ConfigChange::AddSamples(labels)).unwrap_or_else(not_kept)
                } else {
                    Default::default()
                }
            }
            SampleEdit::Remove(label) => {
                let is_configured = self[id].opened.samples().any(|sample| sample.label == label);
                let OwnSamples { given, typed, hidden } = &mut own;
                [given, typed].into_iter().for_each(|labels| labels.retain(|other| *other != label));
                hidden.extend((is_configured && !has_file).then(|| label.clone()));
                if is_configured && has_file {
                    self.configure_undoably(id, ConfigChange::ForgetSample(label))?
                } else {
                    Default::default()
                }
            }
        };
        let step = StepId::new();
        self.with_file(id, |open| {
            if own != open.own_samples {
                let former = std::mem::replace(&mut open.own_samples, own);
                open.record(step, HistoryEntry::Samples(former));
                open.derived.options = None;
            }
            undo.into_iter().for_each(|undo| open.record(step, HistoryEntry::Configuration(undo, Restored::Samples)));
        });
        Ok(notes)
    }
}
