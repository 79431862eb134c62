//! The columns of a registry's export, and the headings that registries give them.

use crate::error::{Result, bail};
use crate::model::text::narrow;
use crate::model::unicode::display::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Name,
    Table,
    Holder,
    Registrar,
}

/// A heading without its case, spaces and punctuation.
fn key(heading: &str) -> String {
    String::from_iter(heading.chars().map(narrow).filter(|c| c.is_alphanumeric())).to_lowercase()
}

impl Role {
    /// The surest first. "Name" can be a person's, and two holders can have one name where their ids differ.
    fn usual_headings(self) -> &'static str {
        match self {
            Self::Name => "domainname domain fqdn idnname ulabel alabel label uname sld name",
            Self::Table => {
                "table idntable idntableid tableid idntag languagetag scripttag idnlanguage idnscript idnlang tag script language lang"
            }
            Self::Holder => {
                "holderid registrantid registranthandle ownerid holder registrant owner customerid holdername registrantname ownername"
            }
            Self::Registrar => "registrarid registrar sponsoringregistrar clid registrarname",
        }
    }

    fn flag(self) -> &'static str {
        match self {
            Self::Name => "--name-column",
            Self::Table => "--table-column",
            Self::Holder | Self::Registrar => "--holder-column",
        }
    }

    /// The column with the `chosen` heading, or else with the surest of the usual ones. An empty choice means none.
    pub fn column_among(self, headings: &[impl AsRef<str>], chosen: Option<&str>) -> Result<Option<usize>> {
        let keys = Vec::from_iter(headings.iter().map(|heading| key(heading.as_ref())));
        let wanted = match chosen.map(key) {
            Some(none) if none.is_empty() => return Ok(None),
            Some(chosen) => Some(chosen),
            None => {
                self.usual_headings().split(' ').find(|usual| keys.iter().any(|key| key == usual)).map(String::from)
            }
        };
        let Some(wanted) = wanted else { return Ok(None) };
        match Vec::from_iter((0..keys.len()).filter(|&column| keys[column] == wanted))[..] {
            [column] => Ok(Some(column)),
            [] => bail!(
                "no column has the heading \"{}\", which {} names",
                excerpt(chosen.unwrap_or_default(), 40),
                self.flag()
            ),
            [column, ..] => bail!("two columns have the heading \"{}\"", excerpt(headings[column].as_ref(), 40)),
        }
    }

    /// Whether a row could be the headings, with this column among them.
    pub fn is_among(self, cells: &[&str], chosen: Option<&str>) -> bool {
        let is_heading = |key: String| match chosen {
            Some(chosen) => key == self::key(chosen),
            None => self.usual_headings().split(' ').any(|usual| usual == key),
        };
        cells.iter().any(|cell| is_heading(key(cell)))
    }
}
