//! The sandbox registry: packages with their whole life cycle (RFC 3743 sections 3.2 to 3.6), in one SQLite file.

mod export;
mod holding;
mod life_cycle;
mod loading;
mod registration;
mod store;

use std::path::Path;

pub use export::{EXAMPLE_NAME_SERVER, ZoneFile};
pub use holding::{Holding, TableUsed};
pub use life_cycle::Operation;
pub use loading::{Export, Loaded};
pub use registration::{Applicant, Registration};
use rusqlite::Connection;
use store::Store;

use crate::engine::register::Policy;
use crate::engine::register::ZonePolicy;
use crate::error::{Error, Result};
use crate::model::label::{Idna, Label, Refusal};
use crate::model::table::Table;
use crate::model::unicode::display::glyph;
use crate::project::workspace::Overrides;

pub struct Sandbox {
    connection: Connection,
    name: String,
    overrides: Overrides,
}

impl Sandbox {
    /// Opens the zone; a missing file is created if `create` is set.
    pub fn open(path: &Path, create: bool) -> Result<Self> {
        let name = path.display().to_string();
        if !create && !path.exists() {
            return Err(Error::at(name, "there is no such zone; registering a label creates it"));
        }
        Ok(Self {
            connection: store::open(path).map_err(|error| error.within(&name))?,
            name,
            overrides: Overrides::default(),
        })
    }

    pub fn overruled_by(self, overrides: Overrides) -> Self {
        Self { overrides, ..self }
    }

    /// `stated`, with each choice that the zone was filled under, until a flag changes that.
    pub fn policy(&self, stated: Policy) -> Result<Policy> {
        self.read(|store| self.policy_in(store, stated))
    }

    fn policy_in(&self, store: &Store, stated: Policy) -> Result<Policy> {
        let (earlier, usual) = (store.policy()?, Policy::default());
        let Overrides { idna, activate, transitive, unicode, conflicts, max_zone_labels, .. } = self.overrides;
        let remembered = Overrides {
            idna: idna.or((earlier.idna != usual.idna).then_some(earlier.idna)),
            activate: activate.or((earlier.activate != usual.activate).then_some(earlier.activate)),
            transitive: transitive.or(earlier.transitive.then_some(true)),
            unicode: unicode.or(earlier.unicode),
            conflicts: conflicts.or((earlier.zone.conflicts != usual.zone.conflicts).then_some(earlier.zone.conflicts)),
            takes_ascii: earlier.zone.takes_ascii,
            max_zone_labels: max_zone_labels.or(earlier.zone.max_zone_labels),
            ..Overrides::default()
        };
        Ok(remembered.policy(stated))
    }

    #[cfg(test)]
    pub fn in_memory() -> Self {
        Self {
            connection: store::prepared(Connection::open_in_memory().unwrap()).unwrap(),
            name: "memory".into(),
            overrides: Overrides::default(),
        }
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
    pub fn operate(
        &mut self,
        label: &str,
        operation: &Operation,
        policy: ZonePolicy,
    ) -> Result<Result<Holding, String>> {
        self.write(|store| {
            let policy = self.policy_in(store, Policy { zone: policy, ..Policy::default() })?.zone;
            let Some(mut holding) = store.holder_of(label)? else {
                return Ok(Err(format!("{} is in no package", glyph(label))));
            };
            Ok(store.operate(&mut holding, label, operation, policy)?.map(|()| holding))
        })
    }

    /// Visits the packages in the order of their registration, after the first `skipped`, until `visit` returns false.
    pub fn each(&self, skipped: usize, visit: impl FnMut(Holding) -> bool) -> Result<()> {
        self.read(|store| store.each(skipped, visit))
    }

    /// The names that were registered under some version of a table, and the number of the others.
    ///
    /// If no table of the zone is like those versions, one whose language is unknown may be theirs under another name.
    pub fn names_under(&self, versions: [&Table; 2]) -> Result<(Vec<String>, usize)> {
        let versions = versions.map(TableUsed::of);
        let is_like = |used: &TableUsed| versions.iter().any(|version| version.is_like(used));
        let may_be =
            |used: &TableUsed| used.language.is_none() || versions.iter().all(|version| version.language.is_none());
        self.read(|store| {
            let mut terms = store.all_terms()?;
            let is_known = terms.iter().any(|(_, tables)| tables.iter().any(is_like));
            terms.retain(|(_, tables)| tables.iter().any(|used| if is_known { is_like(used) } else { may_be(used) }));
            let mut names = store.names()?;
            let count = names.len();
            names.retain(|(_, own)| terms.iter().any(|(id, _)| id == own));
            let others = count - names.len();
            Ok((names.into_iter().map(|(name, _)| name).collect(), others))
        })
    }

    pub fn count(&self) -> Result<usize> {
        self.read(|store| store.count())
    }
}

#[cfg(test)]
mod tests;
