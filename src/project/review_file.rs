//! The file in which reviewers answer decisions. It only ever grows, so what people add by hand stays.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::config::toml_file;
use super::git;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::text::transaction::{self, Notes};
use crate::model::text::{file, without_controls};

const FORMAT: u32 = 1;
const HEADING: &str = "# Answers to the changes of an IDN table, oldest first. `lvt review` reads and adds to them.";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Accepted,
    Objected,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReviewVerdict {
    /// The decision's id, entries and summary at the time.
    pub decision: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entries: Vec<String>,
    #[serde(default)]
    pub summary: String,
    pub fingerprint: String,
    pub answer: Answer,
    #[serde(default)]
    pub by: String,
    #[serde(default)]
    pub date: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub comment: String,
}

#[derive(Deserialize)]
struct Format {
    format: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Content {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<u32>,
    #[serde(default)]
    verdict: Vec<ReviewVerdict>,
}

/// The review file of a table, which can be `REV:PATH`.
pub fn path_for(table: &Path) -> PathBuf {
    let mut name = git::split(table).map_or(table, |(_, path)| path).as_os_str().to_owned();
    name.push(".review.toml");
    name.into()
}

fn parse(path: &Path, text: &str) -> Result<Vec<ReviewVerdict>> {
    let name = path.display().to_string();
    match toml_file::parse::<Format>(&name, text)?.format {
        None if text.trim().is_empty() => Ok(Vec::new()),
        Some(FORMAT) => Ok(toml_file::parse::<Content>(&name, text)?.verdict),
        Some(format) if format > FORMAT => {
            Err(Error::at(name, format!("this review has the format {format}, which needs a newer lvt")))
        }
        _ => Err(Error::at(name, format!("this is no review, which starts with format = {FORMAT}"))),
    }
}

/// Oldest first. There are none if there is no file.
pub fn read(path: &Path) -> Result<Vec<ReviewVerdict>> {
    if path.exists() { parse(path, &toml_file::read(path)?) } else { Ok(Vec::new()) }
}

pub fn append(path: &Path, verdicts: Vec<ReviewVerdict>) -> Result<Notes> {
    let _lock = file::lock([path])?;
    let bytes = if path.exists() { file::read(path, limits::FILE_BYTES)? } else { Vec::new() };
    let (mut text, storage) = toml_file::decode(&path.display().to_string(), bytes)?;
    parse(path, &text)?;
    let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
    if text.trim().is_empty() {
        text = format!("{HEADING}\nformat = {FORMAT}\n");
    } else if !text.ends_with('\n') {
        text += ending;
    }
    let added = toml::to_string(&Content { format: None, verdict: verdicts }).map_err(Error::new)?;
    text += &format!("\n{}", without_controls(&added)).replace('\n', ending);
    transaction::write(path, &storage.encode(&text)?)
}
