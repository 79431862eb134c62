//! The project of the current table, for work in the background.

use std::path::PathBuf;

use crate::error::{Result, bail};
use crate::project::workspace::Workspace;
use crate::project::workspace::project::Project;
use crate::tui::scene::Scene;

/// The tables that `lvt.toml` names, with the unsaved edits of those that are open.
pub struct ProjectSource {
    pub workspace: Workspace,
    pub paths: Vec<PathBuf>,
}

impl ProjectSource {
    /// Without an `lvt.toml` that names the current table, the open files are the project.
    pub fn of(scene: &Scene) -> Result<Self> {
        let (file, config) = (scene.file(), &scene.file().opened().config);
        let paths = match !config.is_bundled && config.entry(file.path()).is_some() {
            true => config.table_paths(),
            false => scene.files().filter(|file| file.has_file()).map(|file| file.path().to_owned()).collect(),
        };
        if paths.is_empty() {
            bail!("no open table has a file; save one, or start lvt in a folder with an lvt.toml");
        }
        Ok(Self { workspace: scene.workspace.snapshot(), paths })
    }

    pub fn read(&mut self) -> Result<Project> {
        Project::read(&mut self.workspace, &self.paths, &[])
    }
}
