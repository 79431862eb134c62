//! The harmony of one table with the rest of its zone.

use std::sync::Arc;

use super::gap::Harmony;
use super::zone::Harmonizer;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::table::Table;
use crate::progress::Progress;

#[derive(Debug, Clone, Default)]
pub struct RestOfZone {
    pub tables: Vec<Arc<Table>>,
    pub references: Vec<Arc<Table>>,
    /// Why some of its tables or references are missing here.
    pub troubles: Vec<Error>,
}

/// `references` without repeats. Two tables often share one.
pub fn distinct<'t>(references: impl IntoIterator<Item = &'t Table>) -> Vec<&'t Table> {
    let mut names = std::collections::BTreeSet::new();
    references.into_iter().filter(|table| names.insert(&table.name)).collect()
}

impl RestOfZone {
    /// The gaps of `document` with what closes them, and those of plain ASCII names with its names.
    pub fn harmony_with(
        &self,
        document: &Document,
        reference: Option<&Table>,
        policy: Policy,
        progress: &Progress,
    ) -> Result<Harmony> {
        let tables = Vec::from_iter([document.table()].into_iter().chain(self.tables.iter().map(Arc::as_ref)));
        let references = distinct(reference.into_iter().chain(self.references.iter().map(Arc::as_ref)));
        let harmonizer = Harmonizer::new(&references, policy, progress);
        let mut harmony = harmonizer.survey_of(&tables, Some(0))?;
        harmonizer.close_in(document, &mut harmony.gaps, &tables);
        Ok(harmony)
    }
}
