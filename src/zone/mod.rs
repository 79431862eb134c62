//! The sandbox registry: packages with their whole life cycle (RFC 3743 sections 3.2 to 3.6), in one SQLite file.

mod export;
mod registration;
mod store;

use std::path::Path;

pub use export::{EXAMPLE_NAME_SERVER, ZoneFile};
pub use registration::Registration;
use rusqlite::Connection;
use serde::{Deserialize, Serialize};
use store::Store;

use crate::error::{Error, Result};
use crate::label::{Idna, Label, LabelSet, Refusal};
use crate::register::{Sets, Standing};
use crate::unicode::display::{glyph, grouped};

/// A table as a package remembers it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableUsed {
    pub table: String,
    pub language: Option<String>,
    pub version: Option<String>,
}

/// A registered package. Later changes to its tables never touch it.
#[derive(Debug, Clone)]
pub struct Holding {
    id: i64,
    pub label: String,
    pub holder: String,
    pub created: String,
    pub tables: Vec<TableUsed>,
    idna: Idna,
    pub sets: Sets,
}

impl Holding {
    /// `Dropped` for a label that the package does not hold.
    pub fn standing(&self, label: &str) -> Standing {
        if self.idna.to_ascii(label).is_err() {
            Standing::Dropped
        } else if self.sets.zone.contains(label) {
            Standing::Zone
        } else if self.sets.reserved.contains(label) {
            Standing::Reserved
        } else {
            Standing::Dropped
        }
    }

    /// Why the package holds `label`.
    pub fn reason(&self, label: &str) -> String {
        let role = match self.standing(label) {
            Standing::Zone if label == self.label => "the registered label",
            Standing::Zone => "an active variant",
            _ if label == self.label => "the registered label, deactivated,",
            _ => "a reserved variant",
        };
        format!("{role} in the package of {}, held by {}", glyph(&self.label), self.holder)
    }

    /// Its size, holder, age and tables on one line.
    pub fn summary(&self) -> String {
        let (zone, reserved) = (grouped(self.sets.zone.count()), grouped(self.sets.reserved.count()));
        let bound = if self.sets.is_exact { "" } else { "up to " };
        format!(
            "{bound}{zone} zone + {reserved} reserved  ·  {}  ·  {}  ·  {}",
            self.holder,
            self.created,
            self.provenance()
        )
    }

    /// `zh-Hant (zh.txt, version 4)`, for each table.
    pub fn provenance(&self) -> String {
        let one = |used: &TableUsed| {
            let version = used.version.as_ref().map_or("no version".into(), |version| format!("version {version}"));
            format!("{} ({}, {version})", used.language.as_deref().unwrap_or("no language"), used.table)
        };
        self.tables.iter().map(one).collect::<Vec<_>>().join(", ")
    }
}

/// What a holder can do with a package.
#[derive(Debug, Clone)]
pub enum Operation {
    Activate,
    Deactivate,
    Transfer(String),
    Delete,
}

pub struct Zone {
    connection: Connection,
    name: String,
}

impl Zone {
    /// Opens the zone; a missing file is created if `create` is set.
    pub fn open(path: &Path, create: bool) -> Result<Self> {
        let name = path.display().to_string();
        if !create && !path.exists() {
            return Err(Error::at(name, "there is no such zone; registering a label creates it"));
        }
        Ok(Self { connection: store::open(path).map_err(|error| error.within(&name))?, name })
    }

    /// Reads a label to look for. A zone can hold labels registered under either edition of IDNA.
    pub fn parse(input: &str, idna: Option<Idna>) -> Result<Label, Refusal> {
        let is_as_given = |label: &Label| [&label.unicode, &label.ascii].contains(&&input.trim().to_ascii_lowercase());
        idna.unwrap_or_default()
            .parse(input)
            .or_else(|refusal| Idna::V2003.parse(input).ok().filter(is_as_given).ok_or(refusal))
    }

    fn read<T>(&self, work: impl FnOnce(&Store) -> Result<T>) -> Result<T> {
        Store::begin(&self.connection, false).and_then(|store| work(&store)).map_err(|error| error.within(&self.name))
    }

    /// All of `work` happens or none of it, and no other process writes meanwhile.
    fn write<T>(&self, work: impl FnOnce(&mut Store) -> Result<T>) -> Result<T> {
        let transaction = || {
            let mut store = Store::begin(&self.connection, true)?;
            let result = work(&mut store)?;
            store.commit().map(|()| result)
        };
        transaction().map_err(|error| error.within(&self.name))
    }

    /// The package that holds each U-label.
    pub fn look_up(&self, labels: &[&str]) -> Result<Vec<Option<Holding>>> {
        self.read(|store| labels.iter().map(|label| store.holder_of(label)).collect())
    }

    /// Applies `operation` to the package that holds the U-label. The inner result is the package, or why not.
    pub fn operate(&self, label: &str, operation: &Operation) -> Result<Result<Holding, String>> {
        self.write(|store| {
            let Some(mut holding) = store.holder_of(label)? else {
                return Ok(Err(format!("{} is in no package", glyph(label))));
            };
            let (one, sets) = (LabelSet::single(label), holding.sets.clone());
            match (operation, holding.standing(label)) {
                (Operation::Activate, Standing::Zone) => {
                    return Ok(Err(format!("{} is already in the zone", glyph(label))));
                }
                (Operation::Deactivate, Standing::Reserved) => {
                    return Ok(Err(format!("{} is not in the zone", glyph(label))));
                }
                (Operation::Activate, _) => {
                    holding.sets = Sets { zone: sets.zone.union(&one), reserved: sets.reserved.minus(&one), ..sets }
                }
                (Operation::Deactivate, _) => {
                    holding.sets = Sets { zone: sets.zone.minus(&one), reserved: sets.reserved.union(&one), ..sets }
                }
                (Operation::Transfer(holder), _) => holding.holder.clone_from(holder),
                (Operation::Delete, _) => return store.delete(&holding).map(|()| Ok(holding)),
            }
            store.update(&holding).map(|()| Ok(holding))
        })
    }

    /// Visits the packages in the order of their registration, after the first `skipped`, until `visit` returns false.
    pub fn each(&self, skipped: usize, visit: impl FnMut(Holding) -> bool) -> Result<()> {
        self.read(|store| store.each(skipped, visit))
    }

    pub fn names(&self) -> Result<Vec<String>> {
        self.read(|store| store.names())
    }

    pub fn count(&self) -> Result<usize> {
        self.read(|store| store.count())
    }
}

impl Operation {
    /// What was done, for the user.
    pub fn report(&self, label: &str, holding: &Holding) -> String {
        let (label, package) = (glyph(label), glyph(&holding.label));
        match self {
            Self::Activate => format!("{label} is now in the zone"),
            Self::Deactivate => format!("{label} is now reserved"),
            Self::Transfer(holder) => format!("the package of {package} now belongs to {holder}"),
            Self::Delete => format!("the package of {package} is deleted, and its labels are free"),
        }
    }
}

#[cfg(test)]
mod tests;
