//! What the preview is made from.

use crate::engine::register::Procedure;
use crate::project::sandbox::Sandbox;
use crate::project::workspace::OpenFile;

pub struct Sources<'a> {
    /// The tables that labels are registered in.
    pub files: Vec<&'a OpenFile>,
    /// The current table.
    pub file: &'a OpenFile,
    pub zone: Option<&'a Sandbox>,
}

impl<'a> Sources<'a> {
    pub fn procedure(&self) -> Procedure<'a> {
        Procedure::new(self.files.iter().map(|file| file.table()), self.file.policy())
    }

    pub fn baseline_procedure(&self) -> Procedure<'a> {
        Procedure::new(self.files.iter().map(|file| file.baseline().table()), self.file.baseline().policy)
    }

    /// What was worked out holds for as long as these stay the same.
    pub fn revisions(&self) -> Vec<u64> {
        self.files.iter().chain([&self.file]).map(|file| file.revision()).collect()
    }
}
