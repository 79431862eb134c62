//! The user's own settings, and where the workbench keeps its files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;

use crate::error::Result;
use crate::glyph::FontSource;
use crate::model::text::{file, transaction};
use crate::project::config::toml_file;

/// Each is missing where there is no home directory.
#[derive(Debug, Clone, Default)]
pub struct Folders {
    pub config: Option<PathBuf>,
    pub recovery: Option<PathBuf>,
    pub fonts: FontSource,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub theme: Option<String>,
    pub mouse: Option<bool>,
    /// Whether keys that arrive all at once count as pasted text. By default, where the terminal announces no paste.
    #[serde(rename = "guess-paste")]
    pub guess_paste: Option<bool>,
    /// With `false`, the loupe draws in block characters even where the terminal can show pictures.
    pub pictures: Option<bool>,
    /// Keys by the names of actions.
    pub keys: BTreeMap<String, Keys>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(untagged, expecting = "a key or a list of keys")]
pub enum Keys {
    One(String),
    Several(Vec<String>),
}

impl Keys {
    pub fn names(&self) -> &[String] {
        match self {
            Self::One(key) => std::slice::from_ref(key),
            Self::Several(keys) => keys,
        }
    }
}

impl Folders {
    pub fn of_user() -> Self {
        let fonts = FontSource::System;
        let Some(folders) = directories::ProjectDirs::from("", "", "lvt") else {
            return Self { fonts, ..Self::default() };
        };
        let state = folders.state_dir().unwrap_or(folders.data_local_dir());
        Self { config: Some(folders.config_dir().into()), recovery: Some(state.join("recovery")), fonts }
    }

    fn settings_file(&self) -> Option<PathBuf> {
        self.config.as_ref().map(|folder| folder.join("settings.toml"))
    }

    pub fn settings(&self) -> Result<Settings> {
        match self.settings_file().filter(|path| path.exists()) {
            Some(path) => toml_file::parse(&path.display().to_string(), &toml_file::read(&path)?),
            None => Ok(Settings::default()),
        }
    }

    pub fn keep_theme(&self, name: &str) -> Result<()> {
        let (Some(folder), Some(path)) = (&self.config, self.settings_file()) else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(|error| crate::Error::io(folder, "create", &error))?;
        let set_theme = |document: &mut toml_edit::DocumentMut| {
            document["theme"] = toml_edit::value(name);
            Ok(String::new())
        };
        let _lock = file::lock([path.as_path()])?;
        let content = if path.exists() { file::read(&path, crate::limits::FILE_BYTES)? } else { Vec::new() };
        transaction::write(&path, &toml_file::updated(&path, content, set_theme)?).map(drop)
    }

    /// The path and text of each of the user's themes.
    pub fn themes(&self) -> Vec<(PathBuf, Result<String>)> {
        let files =
            self.config.iter().filter_map(|folder| std::fs::read_dir(folder.join("themes")).ok()).flatten().flatten();
        let mut paths: Vec<PathBuf> = files
            .map(|file| file.path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "toml"))
            .collect();
        paths.sort();
        paths.into_iter().map(|path| (path.clone(), toml_file::read(&path))).collect()
    }
}
