//! A registrar for a whole zone, which a server can keep.

use std::sync::Arc;

use super::package::Package;
use super::registrar::Registrar;
use super::table::Table;
use crate::analysis::index::Index;
use crate::engine::register::Procedure;
use crate::{Policy, Refusal, RefusalKind, ops};

/// The tables of one zone, its policy and its index labels. It is cheap to clone, and threads can share it.
///
/// ```
/// use lvt::{Policy, RefusalKind, Table, ZoneRegistrar};
///
/// let table = Table::from_bytes("example", "5718;5718;56E2\n56E2;5718;5718\n96C6;;\n".into())?;
/// let zone = ZoneRegistrar::new([table], Policy::default());
/// assert_eq!(zone.index_label("集團")?, zone.index_label("集团")?);
/// let refusal = std::thread::spawn(move || zone.package("集体").unwrap_err()).join().unwrap();
/// assert_eq!((refusal.kind(), refusal.position()), (RefusalKind::Repertoire, Some(2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct ZoneRegistrar {
    tables: Arc<[Table]>,
    policy: Policy,
    index: Arc<Index>,
}

impl ZoneRegistrar {
    /// A name needs only one of `tables` to accept it.
    pub fn new(tables: impl IntoIterator<Item = Table>, policy: Policy) -> Self {
        let tables: Arc<[Table]> = tables.into_iter().collect();
        let index = Index::of(&Procedure::new(tables.iter().map(|table| table.0.table()), policy));
        Self { tables, policy, index: Arc::new(index) }
    }

    /// The tables, in the order in which they were given.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The policy that it was made with.
    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// The package of a U-label or A-label under the first table that registers it, or else as a plain ASCII name.
    ///
    /// The refusal is that of the table which comes nearest: one that has all the characters, or else the first ones.
    pub fn package(&self, label: &str) -> Result<Package<'_>, Refusal> {
        self.refuse_incomplete()?;
        let zone = Procedure::new(self.tables.iter().map(|table| table.0.table()), self.policy);
        let mut refusals = Vec::new();
        for procedure in zone.alternatives() {
            match registered(&Registrar { procedure, refusal: None }, label) {
                Ok(package) => return Ok(package),
                Err(refusal) => refusals.push(refusal),
            }
        }
        let shortfall = |refusal: &Refusal| match refusal.kind() {
            RefusalKind::Repertoire => usize::MAX - refusal.position().unwrap_or(0),
            _ => 0,
        };
        let nearest = refusals.into_iter().min_by_key(shortfall);
        Err(nearest.unwrap_or_else(|| Refusal::new(RefusalKind::Table, "the zone has no table")))
    }

    /// What a table lacks could be any name's variant.
    fn refuse_incomplete(&self) -> Result<(), Refusal> {
        self.tables.iter().find_map(|table| table.1.clone()).map_or(Ok(()), Err)
    }

    /// The same under the table with this [name](Table::name), as an applicant's language tag picks it.
    pub fn package_under(&self, table: &str, label: &str) -> Result<Package<'_>, Refusal> {
        let missing = || Refusal::new(RefusalKind::Table, format!("the zone has no table {table}"));
        let table = self.tables.iter().find(|own| own.name() == table).ok_or_else(missing)?;
        registered(&Registrar::new([table], self.policy), label)
    }

    /// The text that a U-label or A-label shares with all its variants in the zone (RFC 7940 section 8.5).
    ///
    /// Only IDNA can refuse the label here. The text is a key for a database, and need not be a valid label.
    /// Where it is not proved that variants share it, every label is refused.
    pub fn index_label(&self, label: &str) -> Result<String, Refusal> {
        self.refuse_incomplete()?;
        if let Some(doubt) = &self.index.doubt {
            return Err(Refusal::new(RefusalKind::Table, doubt));
        }
        let idna = self.policy.idna;
        Ok(self.index.label_of(&idna.u_label_of(label).map_err(|refusal| idna.blame_decoded(label, refusal))?))
    }

    /// Whether only variants share an index label. Otherwise, confirm a match with [`Package::blocks`].
    pub fn is_index_exact(&self) -> bool {
        self.index.is_exact
    }

    /// The replacements that give an index label, in the order of their code points.
    pub fn index_map(&self) -> impl Iterator<Item = (String, &str)> {
        self.index.map().into_iter().map(|(from, to)| (from.into(), to))
    }
}

fn registered<'t>(registrar: &Registrar<'t>, label: &str) -> Result<Package<'t>, Refusal> {
    registrar.refusal.cloned().map_or(Ok(()), Err)?;
    ops::which::registered(&registrar.procedure, label)
        .map(Package)
        .map_err(|refusal| registrar.procedure.blame(label, refusal))
}
