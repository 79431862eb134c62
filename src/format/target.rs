//! What a table can be converted to.

use super::kind::Format;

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

    pub fn extension(self) -> &'static str {
        match self {
            Self::Table(Format::Lgr) => "xml",
            Self::Table(_) => "txt",
            sheet => sheet.name(),
        }
    }
}
