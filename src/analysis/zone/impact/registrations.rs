//! A registry's export: its names, each with its table and its holder.

use std::path::Path;

use crate::error::{Error, Result};
use crate::format::sheet::Records;
use crate::limits;
use crate::model::label::list::label_under;
use crate::model::text::encoding::Encoding;
use crate::model::text::file;
use crate::model::unicode::display::excerpt;

const NAME: &str = "name";
const TABLE: &str = "table";
const HOLDER: &str = "holder";

pub struct Registrations {
    pub source: String,
    records: Records,
    name: usize,
    table: Option<usize>,
    holder: usize,
    origin: Option<String>,
}

fn column_of(headings: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    headings.iter().position(|heading| heading.as_ref().eq_ignore_ascii_case(wanted))
}

impl Registrations {
    /// With an `origin`, every full name must be directly under it.
    pub fn read(path: &Path, encoding: Option<&'static Encoding>, origin: Option<&str>) -> Result<Self> {
        Self::of_bytes(&path.display().to_string(), file::read(path, limits::LABEL_FILE_BYTES)?, encoding, origin)
    }

    pub fn of_bytes(
        source: &str,
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
        origin: Option<&str>,
    ) -> Result<Self> {
        let are_headings = |cells: &[&str]| [NAME, HOLDER].iter().all(|wanted| column_of(cells, wanted).is_some());
        let records = Records::read(source, bytes, encoding, are_headings, "Name, Table and Holder")?;
        let [name, table, holder] = [NAME, TABLE, HOLDER].map(|wanted| column_of(&records.headings, wanted));
        let (name, holder) = name.zip(holder).unwrap_or_default();
        let registrations =
            Self { source: source.into(), records, name, table, holder, origin: origin.map(String::from) };
        registrations.refuse_faults().map(|()| registrations)
    }

    /// A name without its holder, or from another zone, would give an answer that cannot be trusted.
    fn refuse_faults(&self) -> Result<()> {
        let headings = &self.records.headings;
        let is_repeated =
            |wanted: &&str| headings.iter().filter(|heading| heading.eq_ignore_ascii_case(wanted)).count() > 1;
        if let Some(heading) = [NAME, TABLE, HOLDER].into_iter().find(is_repeated) {
            return Err(Error::at(&self.source, format!("two columns have the heading \"{heading}\"")));
        } else if self.count() == 0 {
            return Err(Error::at(&self.source, "there is no registration under the headings"));
        }
        let mut first_zone = None;
        for index in 0..self.count() {
            let name = self.name(index);
            if name.is_empty() || self.holder(index).is_empty() {
                return Err(
                    self.error_at(index, if name.is_empty() { "there is no name" } else { "the name has no holder" })
                );
            }
            let zone = name.trim_end_matches('.').split_once('.').map(|(_, zone)| zone);
            let cause = match (&self.origin, zone) {
                (Some(origin), _) if label_under(name, Some(origin)).is_none() => {
                    format!("is not directly under {origin}")
                }
                (None, Some(zone)) if label_under(name, Some(*first_zone.get_or_insert(zone))).is_none() => {
                    format!(
                        "is not in the zone {}, as the names before it are; give each zone its own list",
                        first_zone.unwrap_or(zone)
                    )
                }
                _ => continue,
            };
            return Err(self.error_at(index, &format!("{} {cause}", excerpt(name, 80))));
        }
        Ok(())
    }

    pub fn error_at(&self, index: usize, cause: &str) -> Error {
        Error::at(format!("{}: row {}", self.source, self.row(index)), cause)
    }

    pub fn doubt(&self) -> Option<&str> {
        self.records.doubt.as_deref()
    }

    pub fn count(&self) -> usize {
        self.records.count()
    }

    pub fn row(&self, index: usize) -> usize {
        self.records.row(index)
    }

    /// As it is written, perhaps as a full name or an A-label.
    pub fn name(&self, index: usize) -> &str {
        self.records.cell(index, self.name)
    }

    /// The name without its zone.
    pub fn label(&self, index: usize) -> &str {
        crate::model::label::first_label(self.name(index))
    }

    /// Empty for any table.
    pub fn table(&self, index: usize) -> &str {
        self.table.map_or("", |column| self.records.cell(index, column))
    }

    pub fn holder(&self, index: usize) -> &str {
        self.records.cell(index, self.holder)
    }

    fn other_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.records.headings.len())
            .filter(|&column| ![Some(self.name), self.table, Some(self.holder)].contains(&Some(column)))
    }

    pub fn other_headings(&self) -> impl Iterator<Item = &str> {
        self.other_columns().map(|column| self.records.headings[column].as_str())
    }

    /// The cells that are only carried along.
    pub fn other_cells(&self, index: usize) -> impl Iterator<Item = &str> {
        self.other_columns().map(move |column| self.records.cell(index, column))
    }
}
