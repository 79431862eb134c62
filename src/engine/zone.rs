//! A zone: the tables under which names are registered, their references, and one policy.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::deviation::Deviation;
use super::reference::ReferenceTable;
use super::register::{Policy, Procedure};
use super::version::Version;
use crate::error::Error;
use crate::model::table::{Row, Table};

#[derive(Debug, Clone)]
pub struct ZoneTable {
    pub path: PathBuf,
    pub version: Version,
    pub reference: Option<ReferenceTable>,
}

#[derive(Debug, Clone)]
pub struct Zone {
    tables: Vec<ZoneTable>,
    /// Their variants count, and no table is audited against them.
    further_references: Vec<Version>,
    /// The references that a deviation declines variants of, without those.
    pared_references: Vec<Arc<Table>>,
    policy: Policy,
    /// Why some tables or references cannot be used. While there are any, nothing is proved of the zone.
    troubles: Vec<Error>,
}

/// A deviation holds for the reference wherever that is named, and for its variant in both directions.
fn pared_references(tables: &[ZoneTable]) -> Vec<Arc<Table>> {
    let mut by_name: BTreeMap<&str, (&Table, Vec<&Deviation>)> = BTreeMap::new();
    for reference in
        tables.iter().filter_map(|table| table.reference.as_ref()).filter(|reference| !reference.deviations.is_empty())
    {
        let table = reference.version.table();
        by_name.entry(&table.name).or_insert((table, Vec::new())).1.extend(&reference.deviations);
    }
    let pared = |(table, deviations): (&Table, Vec<&Deviation>)| {
        let is_declined = |one: &str, other: &str| {
            one != other
                && deviations.iter().any(|deviation| deviation.declines(one, other) || deviation.declines(other, one))
        };
        let row_without = |row: &Arc<Row>| {
            let mut kept = Row::clone(row);
            kept.others.retain(|link| !is_declined(row.entry(), &link.text));
            kept
        };
        let mut result = table.holding_only(table.rows().iter().map(row_without));
        (result.meta, result.rules, result.zone_rules) =
            (table.meta.clone(), table.rules.clone(), table.zone_rules.clone());
        Arc::new(result)
    };
    by_name.into_values().map(pared).collect()
}

impl Zone {
    /// The zone's policy holds for all its tables.
    pub fn new(
        mut tables: Vec<ZoneTable>,
        further_references: Vec<Version>,
        policy: Policy,
        troubles: Vec<Error>,
    ) -> Self {
        for table in &mut tables {
            table.version = table.version.under(policy);
        }
        let pared_references = pared_references(&tables);
        Self { tables, further_references, pared_references, policy, troubles }
    }

    pub fn members(&self) -> &[ZoneTable] {
        &self.tables
    }

    pub fn tables(&self) -> Vec<&Table> {
        self.tables.iter().map(|member| member.version.table()).collect()
    }

    /// Each once, since two tables often share one, and without the variants that the registry has declined.
    pub fn references(&self) -> Vec<&Table> {
        let own = self.tables.iter().filter_map(|member| Some(&member.reference.as_ref()?.version));
        // Tables can differ on the optional variants of one reference. Then they count for the zone.
        let mut fullest: Vec<&Version> = Vec::new();
        for version in own.chain(&self.further_references) {
            match fullest.iter_mut().find(|known| known.name() == version.name()) {
                Some(known) if known.document.text().len() < version.document.text().len() => *known = version,
                Some(_) => {}
                None => fullest.push(version),
            }
        }
        let pared = |table: &Table| self.pared_references.iter().find(|pared| pared.name == table.name);
        let tables = fullest.into_iter().map(|version| version.table());
        tables.map(|table| pared(table).map_or(table, |pared| pared)).collect()
    }

    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// Why some tables or references cannot be used. Each cause stands once.
    pub fn troubles(&self) -> Vec<Error> {
        let mut causes: Vec<Error> = Vec::new();
        for cause in &self.troubles {
            if !causes.contains(cause) {
                causes.push(cause.clone());
            }
        }
        causes
    }

    pub fn index_of(&self, path: &Path) -> Option<usize> {
        self.tables.iter().position(|member| member.path == path)
    }

    /// A registration in all the zone's languages at once.
    pub fn procedure(&self) -> Procedure<'_> {
        Procedure::new(self.tables(), self.policy)
    }

    /// The zone after some of its tables, given by their indices, have been edited.
    pub fn revised(&self, edited: impl IntoIterator<Item = (usize, Version)>) -> Self {
        let mut zone = self.clone();
        for (index, version) in edited {
            zone.tables[index].version = version.under(self.policy);
        }
        zone
    }

    /// The same tables, as they would be under another policy.
    pub fn under(&self, policy: Policy) -> Self {
        Self::new(self.tables.clone(), self.further_references.clone(), policy, self.troubles.clone())
    }
}
