//! The registration procedure over borrowed tables.

use super::package::Package;
use super::table::Table;
use crate::engine::register::{Procedure, collisions};
use crate::{Policy, Refusal};

/// Runs the registration procedure for one or several languages.
#[derive(Debug, Clone)]
pub struct Registrar<'t>(pub(super) Procedure<'t>);

impl<'t> Registrar<'t> {
    /// A label must be valid in every one of `tables`.
    pub fn new(tables: impl IntoIterator<Item = &'t Table>, policy: Policy) -> Self {
        Self(Procedure::new(tables.into_iter().map(|table| table.0.table()), policy))
    }

    /// The package of a U-label or A-label, or why it may not be registered.
    pub fn package(&self, label: &str) -> Result<Package<'t>, Refusal> {
        self.0.run(label).map(Package).map_err(|refusal| self.0.blame(label, refusal))
    }

    /// The pairs of `labels`, as U-labels, of which one is in the other's package, or whose packages overlap where
    /// conflicts are refused. Refused labels are left out.
    pub fn collisions(&self, labels: &[&str]) -> Vec<[String; 2]> {
        let parsed = labels.iter().filter_map(|label| self.0.policy.idna.parse(label).ok());
        let accepted: Vec<_> = parsed.filter(|label| self.0.accepts(label)).collect();
        let pairs = collisions::collisions(
            std::slice::from_ref(&self.0),
            accepted.iter().map(|label| label.unicode.as_str()).collect(),
        );
        pairs.into_iter().map(|pair| pair.map(String::from)).collect()
    }
}
