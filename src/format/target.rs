//! What a table can be converted to.

use super::kind::Format;
use crate::error::{Error, Result};
use std::path::Path;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Table(Format),
    Csv,
    Tsv,
    Xlsx,
}

impl Target {
    pub const ALL: [Self; 6] = [
        Self::Table(Format::Rfc3743),
        Self::Table(Format::Rfc4290),
        Self::Table(Format::Lgr),
        Self::Csv,
        Self::Tsv,
        Self::Xlsx,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Table(format) => format.name(),
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::Xlsx => "xlsx",
        }
    }

    /// Whether the ending of a new table's name asks for a ruleset. It fails for a kind of file that only a conversion writes.
    pub fn asks_for_xml(path: &Path) -> Result<bool> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if ["csv", "tsv", "tab", "xlsx", "xls", "ods", "html", "htm"].contains(&ending.as_str()) {
            let cause = "a table is kept as text or as XML; name it .txt or .xml, and make a spreadsheet or a page of it with `lvt convert`";
            return Err(Error::at(path.display(), cause));
        }
        Ok(["xml", "lgr"].contains(&ending.as_str()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Table(Format::Lgr) => "xml",
            Self::Table(_) => "txt",
            sheet => sheet.name(),
        }
    }
}
