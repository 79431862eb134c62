//! The registration procedure over borrowed tables.

use super::package::Package;
use super::table::Table;
use crate::engine::register::{Procedure, collisions};
use crate::{Policy, Refusal};

/// Runs the registration procedure for one or several languages.
#[derive(Debug, Clone)]
pub struct Registrar<'t> {
    pub(super) procedure: Procedure<'t>,
    /// Set if a table was not read whole.
    pub(super) refusal: Option<&'t Refusal>,
}

impl<'t> Registrar<'t> {
    /// A label must be valid in every one of `tables`.
    pub fn new(tables: impl IntoIterator<Item = &'t Table>, policy: Policy) -> Self {
        let tables = Vec::from_iter(tables);
        let procedure = Procedure::new(tables.iter().map(|table| table.0.table()), policy);
        Self { procedure, refusal: tables.iter().find_map(|table| table.1.as_ref()) }
    }

    /// The package of a U-label or A-label, or why it may not be registered.
    pub fn package(&self, label: &str) -> Result<Package<'t>, Refusal> {
        self.refusal.cloned().map_or(Ok(()), Err)?;
        self.procedure.run(label).map(Package).map_err(|refusal| self.procedure.blame(label, refusal))
    }

    /// The pairs of `labels`, as U-labels, of which one is in the other's package, or whose packages overlap where
    /// conflicts are refused. Refused labels are left out.
    pub fn collisions(&self, labels: &[&str]) -> Vec<[String; 2]> {
        let parsed = labels.iter().filter_map(|label| self.procedure.policy.idna.parse(label).ok());
        let accepted: Vec<_> =
            parsed.filter(|label| self.refusal.is_none() && self.procedure.registers(label)).collect();
        let pairs = collisions::collisions(
            std::slice::from_ref(&self.procedure),
            accepted.iter().map(|label| label.unicode.as_str()).collect(),
        );
        pairs.into_iter().map(|pair| pair.map(String::from)).collect()
    }
}
