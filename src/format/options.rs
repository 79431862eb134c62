//! What the user says of how a table's file is read. The rest is told from its content.

use crate::model::text::encoding::Encoding;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ReadAs {
    /// An RFC 3743 or RFC 4290 table.
    Text,
    Page,
}

impl ReadAs {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "text" => Some(Self::Text),
            "page" => Some(Self::Page),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub struct ReadOptions<'a> {
    pub encoding: Option<&'static Encoding>,
    pub read_as: Option<ReadAs>,
    /// Which of a web page's tables of code points are meant, from 1.
    pub page_tables: &'a [usize],
}
