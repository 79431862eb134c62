//! A version of a table is all that decided its names at the time: the file, its rules in `lvt.toml`, and the policy.
//!
//! Every proof is about versions. Only the workspace and the library make a [`Snapshot`], so no other code puts a
//! table together with rules or a policy.

use std::ops::Deref;
use std::sync::Arc;

use super::register::{Policy, Procedure};
use crate::error::Result;
use crate::format::Document;
use crate::model::table::Table;

/// Where the rules that stand outside a table's file come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RulesOrigin {
    /// From the `lvt.toml` of its time, or from the file alone where that is complete.
    #[default]
    Stated,
    /// The table is from a commit without an `lvt.toml`, so it had none.
    CommitWithoutConfig,
    /// No `lvt.toml` names the file, so it may have had the rules of another version.
    Unknown,
}

/// A table as it was loaded, which may be broken. It can be shown and checked, and nothing is proved of it.
#[derive(Debug, Clone)]
pub struct Snapshot {
    /// With its rules from `lvt.toml`.
    pub document: Arc<Document>,
    pub policy: Policy,
    pub rules_origin: RulesOrigin,
}

/// A snapshot whose table was read whole, so that what is found of it holds for its file.
#[derive(Debug, Clone)]
pub struct Version(Snapshot);

/// What the engine asks its questions of: a version's table, or one that a proof has derived from it.
#[derive(Debug, Clone, Copy)]
pub struct VersionRef<'t> {
    table: &'t Table,
    policy: Policy,
}

impl Snapshot {
    pub fn table(&self) -> &Table {
        self.document.table()
    }

    pub fn procedure(&self) -> Procedure<'_> {
        Procedure::new([self.table()], self.policy)
    }

    /// What a report says of a table from a commit without an `lvt.toml`.
    pub fn remark_on_rules(&self) -> String {
        format!(
            "{} is from a commit without an lvt.toml, so it had no rules and the default policy",
            self.document.name()
        )
    }

    /// A generated table means what it says, also where a person's would have two readings.
    #[cfg(test)]
    pub fn into_version_as_written(self) -> Result<Version> {
        let document = Document::clone(&self.document);
        Version(self).revised(document)
    }

    /// Fails unless the table was read whole, and in only one way.
    pub fn into_version(self) -> Result<Version> {
        self.document.refuse_incomplete()?;
        Ok(Version(self))
    }
}

impl Deref for Version {
    type Target = Snapshot;

    fn deref(&self) -> &Snapshot {
        &self.0
    }
}

impl Version {
    pub fn name(&self) -> &str {
        self.document.name()
    }

    pub fn by_ref(&self) -> VersionRef<'_> {
        VersionRef { table: self.table(), policy: self.policy }
    }

    /// An edit or a conversion of this version, under its policy. The document brings its own rules.
    pub fn revised(&self, mut document: Document) -> Result<Self> {
        document.take_as_written()?;
        Ok(Self(Snapshot { document: Arc::new(document), policy: self.policy, rules_origin: RulesOrigin::Stated }))
    }

    /// The same version, which messages call `name`.
    pub fn named(&self, name: &str) -> Self {
        let mut document = Document::clone(&self.document);
        document.rename(name);
        Self(Snapshot { document: Arc::new(document), ..self.0.clone() })
    }

    /// The same table and rules, as they would be under another policy.
    pub fn under(&self, policy: Policy) -> Self {
        Self(Snapshot { policy, ..self.0.clone() })
    }

    /// This version as it would be with the rules of `other`, if its own are unknown and those could be they.
    pub fn with_rules_of(&self, other: &Self) -> Option<Self> {
        // A ruleset that was made of a text table holds that one's rules itself.
        let may_share = !self.table().holds_rules() || other.table().holds_rules();
        if self.rules_origin != RulesOrigin::Unknown || !may_share || other.table().zone_rules.is_empty() {
            return None;
        }
        let mut document = Document::clone(&self.document);
        document.set_zone_rules(other.table().zone_rules.clone());
        Some(Self(Snapshot { document: Arc::new(document), policy: self.policy, rules_origin: RulesOrigin::Stated }))
    }
}

impl<'t> VersionRef<'t> {
    /// For the checks, which point at faults in a table that is being written, and claim nothing of it.
    pub fn for_checks(document: &'t Document, policy: Policy) -> Self {
        Self { table: document.table(), policy }
    }

    /// For a table of a zone, whose members and references are all versions.
    pub(super) fn of_zone(table: &'t Table, policy: Policy) -> Self {
        Self { table, policy }
    }

    pub fn table(self) -> &'t Table {
        self.table
    }

    pub fn policy(self) -> Policy {
        self.policy
    }

    pub fn procedure(self) -> Procedure<'t> {
        Procedure::new([self.table], self.policy)
    }

    /// A table that was made from this one, such as this one without a rule.
    pub fn derived<'d>(self, table: &'d Table) -> VersionRef<'d> {
        VersionRef { table, policy: self.policy }
    }

    pub fn under(self, policy: Policy) -> Self {
        Self { policy, ..self }
    }
}

impl Deref for VersionRef<'_> {
    type Target = Table;

    fn deref(&self) -> &Table {
        self.table
    }
}
