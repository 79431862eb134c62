//! Changing a table's samples, as steps of its history.

use super::config_edit::ConfigChange;
use super::config_file::ConfigUndo;
use super::open_file::{FileId, HistoryEntry, Restored, StepId};
use super::owner::Workspace;
use super::samples::OwnSamples;
use super::saving::Writes;
use crate::error::Result;
use crate::model::text::transaction::Notes;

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

    pub fn edit_samples(&mut self, id: FileId, edit: SampleEdit) -> Result<Notes> {
        let (has_file, mut own) = (self[id].has_file(), self[id].own_samples.clone());
        let (notes, undo) = match edit {
            SampleEdit::Configure(change) => self.configure_undoably(id, change)?,
            SampleEdit::Add(labels) => {
                own.typed.extend(labels.iter().filter(|label| !self[id].samples().contains(label)).cloned());
                let not_kept = |error| (vec![format!("the samples are not kept: {error}")], Vec::new());
                match has_file {
                    true => self.configure_undoably(id, ConfigChange::AddSamples(labels)).unwrap_or_else(not_kept),
                    false => Default::default(),
                }
            }
            SampleEdit::Remove(label) => {
                let is_configured = self[id].opened.samples().any(|sample| sample.label == label);
                let OwnSamples { given, typed, hidden } = &mut own;
                [given, typed].into_iter().for_each(|labels| labels.retain(|other| *other != label));
                hidden.extend((is_configured && !has_file).then(|| label.clone()));
                match is_configured && has_file {
                    true => self.configure_undoably(id, ConfigChange::ForgetSample(label))?,
                    false => Default::default(),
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
