//! Why each version was made, as lines of the header or the description.

use super::{Change, Meta, MetaChange, Table};
use crate::model::text::one_line;
use itertools::Itertools;

const KEY: &str = "Reason";
const BEFORE_VERSION: &str = " (version ";

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reason {
    pub version: String,
    pub text: String,
}

const ENTITIES: [(&str, &str); 3] = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")];

fn read(value: &str) -> Option<Reason> {
    let (text, version) = value.trim().strip_suffix(')')?.rsplit_once(BEFORE_VERSION)?;
    Some(Reason { version: version.into(), text: text.into() })
}

impl Meta {
    /// In the order in which they stand.
    pub fn reasons(&self) -> Vec<Reason> {
        let in_fields = self.fields.iter().filter(|field| field.key == KEY).filter_map(|field| read(&field.value));
        let in_line = |line: &String| {
            let mut line = line.trim().to_owned();
            if self.is_prose_html {
                let inside = line.strip_prefix("<p>")?.strip_suffix("</p>")?.to_owned();
                line = ENTITIES.iter().rev().fold(inside, |text, (plain, entity)| text.replace(entity, plain));
            }
            read(line.strip_prefix(KEY)?.strip_prefix(':')?)
        };
        // A text table's fields stand in its prose too.
        in_fields.chain(self.prose.iter().filter_map(in_line)).unique().collect()
    }

    /// The texts of those that `earlier` lacks.
    pub fn reasons_since(&self, earlier: &Self) -> Vec<String> {
        let known = earlier.reasons();
        self.reasons().into_iter().filter(|reason| !known.contains(reason)).map(|reason| reason.text).collect()
    }
}

impl Table {
    /// The change that keeps `reason` beside those of the earlier versions.
    pub fn giving(&self, reason: &Reason) -> Change {
        let value = format!("{}{BEFORE_VERSION}{})", one_line(reason.text.trim()), reason.version);
        if !self.has_schema() {
            return Change::Meta(MetaChange::SetField { index: None, key: KEY.into(), value });
        }
        let mut line = format!("{KEY}: {value}");
        if self.meta.is_prose_html {
            line =
                format!("<p>{}</p>", ENTITIES.iter().fold(line, |text, (plain, entity)| text.replace(plain, entity)));
        }
        Change::Meta(MetaChange::Description([&self.meta.prose[..], &[line]].concat()))
    }
}
