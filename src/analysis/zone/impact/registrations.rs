//! A registry's export: its names, each with its table and its holder.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashMap;

use crate::error::{Error, Result, bail};
use crate::format::escrow;
use crate::format::sheet::{Records, Role};
use crate::limits;
use crate::model::label::list::{ListOptions, are_one_zone, as_registered, label_of};
use crate::model::label::{DOTS, first_label};
use crate::model::text::file;
use crate::model::unicode::display::excerpt;

/// What the user says of an export. With an origin, every full name must be directly under it.
#[derive(Clone, Copy, Default)]
pub struct ExportOptions<'a> {
    pub list: ListOptions<'a>,
    pub table_column: Option<&'a str>,
    pub holder_column: Option<&'a str>,
    /// Names under any of these are of one zone.
    pub variant_tlds: &'a [String],
}

pub struct Registrations {
    pub source: String,
    records: Records,
    name: usize,
    table: Option<usize>,
    holder: usize,
    registrar: Option<usize>,
    /// The labels that are written otherwise than they are registered.
    respelled: FxHashMap<usize, String>,
    has_several_tlds: bool,
}

impl Registrations {
    /// Messages call the file `source`.
    pub fn of_file(source: &str, path: &Path, options: ExportOptions) -> Result<Self> {
        match escrow::read_file(path)? {
            Some(domains) => Self::of_deposit(source, domains, options).map_err(|error| error.within(source)),
            None => Self::of_bytes(source, file::read(path, limits::LABEL_FILE_BYTES)?, options),
        }
    }

    fn of_deposit(source: &str, domains: Records, options: ExportOptions) -> Result<Self> {
        let list = ListOptions { name_column: None, ..options.list };
        let table_column = options.table_column.filter(|heading| heading.is_empty());
        Self::of_records(source, domains, ExportOptions { list, table_column, holder_column: None, ..options })
    }
    pub fn of_bytes(source: &str, bytes: Vec<u8>, options: ExportOptions) -> Result<Self> {
        Self::read(source, bytes, options).map_err(|error| error.within(source))
    }

    fn read(source: &str, bytes: Vec<u8>, options: ExportOptions) -> Result<Self> {
        if escrow::is_deposit(&bytes) {
            return Self::of_deposit(source, escrow::read(&bytes[..])?, options);
        }
        let ExportOptions { list: ListOptions { name_column, encoding, .. }, holder_column, .. } = options;
        let are_headings = |cells: &[&str]| {
            Role::Name.is_among(cells, name_column)
                && (Role::Holder.is_among(cells, holder_column) || Role::Registrar.is_among(cells, holder_column))
        };
        let Some(records) = Records::read(bytes, encoding, &are_headings)? else {
            bail!(
                "no row has the headings Name, Table and Holder; give others with --name-column, --table-column and --holder-column"
            )
        };
        Self::of_records(source, records, options)
    }

    fn of_records(source: &str, mut records: Records, options: ExportOptions) -> Result<Self> {
        let ExportOptions { list: ListOptions { name_column, origin, .. }, table_column, holder_column, variant_tlds } =
            options;
        let column = |role: Role, chosen| role.column_among(&records.headings, chosen);
        let (table, registrar) = (column(Role::Table, table_column)?, column(Role::Registrar, None)?);
        let (Some(name), Some(holder)) =
            (column(Role::Name, name_column)?, column(Role::Holder, holder_column)?.or(registrar))
        else {
            bail!("an export needs a column of names and one of holders")
        };
        records.drop_footer(name);
        let registrar = registrar.filter(|registrar| *registrar != holder);
        let (source, respelled) = (source.into(), FxHashMap::default());
        let mut registrations =
            Self { source, records, name, table, holder, registrar, respelled, has_several_tlds: false };
        let zones = registrations.checked_zones(origin, variant_tlds)?;
        registrations.has_several_tlds = zones.iter().any(|zone| !are_one_zone([zone, zones[0]], &[]));
        let respelled = |index: usize| match as_registered(registrations.label(index)) {
            Cow::Owned(label) => Some((index, label)),
            Cow::Borrowed(_) => None,
        };
        registrations.respelled = (0..registrations.count()).filter_map(respelled).collect();
        Ok(registrations)
    }

    /// The first few zones, as they are written. A name without its holder, or from another zone, is refused, since
    /// it would give an answer that cannot be trusted.
    fn checked_zones(&self, origin: Option<&str>, variant_tlds: &[String]) -> Result<Vec<&str>> {
        if self.count() == 0 {
            bail!("there is no registration under the headings");
        }
        let (mut first_zone, mut known_zones) = (None, Vec::new());
        for index in 0..self.count() {
            let name = self.name(index);
            if name.is_empty() || self.holder(index).is_empty() {
                return Err(
                    self.error_at(index, if name.is_empty() { "there is no name" } else { "the name has no holder" })
                );
            }
            let Some(zone) = self.zone(index) else { continue };
            let expected = origin.unwrap_or_else(|| *first_zone.get_or_insert(zone));
            if origin.is_none() {
                label_of(name, None).map_err(|error| self.error_at(index, &error.to_string()))?;
            }
            if known_zones.contains(&zone) {
                continue;
            } else if are_one_zone([zone, expected], variant_tlds) {
                known_zones.extend((known_zones.len() < 20).then_some(zone));
            } else {
                let cause = match origin {
                    Some(_) => format!("is not directly under {expected}"),
                    None => format!(
                        "is not in the zone {expected}, as the names before it are; give each zone its own list, or name them as variant TLDs"
                    ),
                };
                return Err(self.error_at(index, &format!("{} {cause}", excerpt(name, 80))));
            }
        }
        Ok(known_zones)
    }

    pub fn error_at(&self, index: usize, cause: &str) -> Error {
        Error::at(format!("{}: row {}", self.source, self.row(index)), cause)
    }

    /// What each column that was read stands for, with its heading.
    pub fn columns(&self) -> Vec<(&'static str, &str)> {
        let all = [
            ("name", Some(self.name)),
            ("table", self.table),
            ("holder", Some(self.holder)),
            ("registrar", self.registrar),
        ];
        all.into_iter().filter_map(|(role, column)| Some((role, self.records.headings[column?].as_str()))).collect()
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
        self.respelled.get(&index).map_or_else(|| first_label(self.name(index)), String::as_str)
    }

    fn zone(&self, index: usize) -> Option<&str> {
        Some(self.name(index).trim_end_matches(DOTS).split_once(DOTS)?.1)
    }

    /// Which of the variant TLDs a name is under. `None` if all names are under one.
    pub fn tld(&self, index: usize) -> Option<&str> {
        self.zone(index).filter(|_| self.has_several_tlds)
    }

    /// Empty for any table.
    pub fn table(&self, index: usize) -> &str {
        self.table.map_or("", |column| self.records.cell(index, column))
    }

    /// The registrar stands in where there is no holder.
    pub fn holder(&self, index: usize) -> &str {
        match self.records.cell(index, self.holder) {
            "" => self.registrar(index),
            holder => holder,
        }
    }

    fn registrar(&self, index: usize) -> &str {
        self.registrar.map_or("", |column| self.records.cell(index, column))
    }

    /// Whether two names have one holder, at one registrar.
    pub fn are_in_one_hand(&self, one: usize, other: usize) -> bool {
        self.holder(one) == self.holder(other) && self.registrar(one) == self.registrar(other)
    }

    /// Why some names that are not in one hand may seem to be.
    pub fn remark_on_holders(&self, indices: &[usize]) -> Option<&'static str> {
        let folded =
            |index: usize| String::from_iter(self.holder(index).chars().filter(|c| c.is_alphanumeric())).to_lowercase();
        let (&first, others) = indices.split_first()?;
        if others.iter().all(|&other| self.holder(other) == self.holder(first)) {
            Some("they have one holder, but several registrars")
        } else if others.iter().all(|&other| folded(other) == folded(first)) {
            Some("their holders differ only in spelling")
        } else {
            None
        }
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
