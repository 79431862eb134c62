//! A package as the zone keeps it.

use serde::{Deserialize, Serialize};

use crate::engine::register::Dispositions;
use crate::engine::register::{Sets, Standing, ZonePolicy};
use crate::format::{Document, convert::Target};
use crate::limits;
use crate::model::label::{Idna, LabelSet};
use crate::model::table::Table;
use crate::model::table::rules::{ALLOCATABLE, BLOCKED};
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyph, glyphs, grouped};
use std::path::Path;

/// A table as a package remembers it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TableUsed {
    pub table: String,
    pub language: Option<String>,
    pub version: Option<String>,
}

impl TableUsed {
    pub fn of(table: &Table) -> Self {
        Self {
            table: table.name.clone(),
            language: table.meta.tags().first().map(|tag| tag.designator()),
            version: table.meta.version().map(String::from),
        }
    }

    /// The first databases kept only a table's name, so this goes by that, and by the file if it is still there.
    fn was_ruleset(&self) -> bool {
        let path = Path::new(&self.table);
        let read = || Document::from_bytes(&self.table, file::read(path, limits::FILE_BYTES)?, None);
        Target::asks_for_xml(path) == Ok(true)
            || path.is_file() && read().is_ok_and(|document| document.table().holds_rules())
    }

    /// Whether the two have one file name or one language, and so are taken for versions of one table.
    pub fn is_like(&self, other: &Self) -> bool {
        let file_name = |used: &Self| used.table.rsplit(['/', '\\', ':']).next().map(String::from);
        file_name(self) == file_name(other) || self.language.is_some() && self.language == other.language
    }
}

/// A registered package. Later changes to its tables never touch it.
#[derive(Debug, Clone)]
pub struct Holding {
    pub(super) id: i64,
    pub label: String,
    pub holder: String,
    pub created: String,
    pub tables: Vec<TableUsed>,
    pub(super) idna: Idna,
    pub sets: Sets,
    pub(super) dispositions: Dispositions,
    /// See [`Allocation::unheld`](crate::engine::register::Allocation::unheld).
    pub(super) unheld: LabelSet,
    /// The names of other holders that are variants of this one. Only a registry's export brings such pairs.
    pub conflicts: Vec<String>,
}

impl Holding {
    /// `Dropped` for a label that the package does not hold.
    pub fn standing(&self, label: &str) -> Standing {
        if !self.idna.allows(label) {
            Standing::Dropped
        } else if self.sets.zone.contains(label) {
            Standing::Zone
        } else if self.sets.reserved.contains(label) {
            Standing::Reserved
        } else {
            Standing::Dropped
        }
    }

    /// All the labels of its package, whether or not it holds them.
    pub(super) fn claim(&self) -> LabelSet {
        if self.unheld.is_empty() { self.sets.all() } else { self.sets.all().union(&self.unheld) }
    }

    /// Why a package with these labels is in conflict with this one, if it is.
    pub(super) fn conflict_with(&self, labels: &LabelSet) -> Option<String> {
        let shared = self.claim().intersection(labels);
        // Sets that are not exact can share labels that IDNA drops. Where all that are tried do, it is a conflict.
        let mut tried = shared.iter().take(limits::ENUMERATION);
        let valid = tried.find(|variant| self.idna.is_valid_but_for_length(variant));
        let variant = valid.or_else(|| shared.iter().nth(limits::ENUMERATION))?;
        Some(match self.standing(&variant) {
            Standing::Dropped => format!(
                "its variant {} is also one of {}, held by {}",
                glyph(&variant),
                glyph(&self.label),
                self.holder
            ),
            _ => format!("its variant {} is {}", glyph(&variant), self.reason(&variant)),
        })
    }

    /// Whether it was made under a ruleset, which has words for its labels.
    pub fn has_dispositions(&self) -> bool {
        !self.dispositions.allocatable.is_empty()
    }

    /// A ruleset's word for a label that is held and not in the zone.
    pub fn disposition(&self, label: &str) -> Option<&'static str> {
        let Dispositions { allocatable, blocked } = &self.dispositions;
        let word = [(ALLOCATABLE, allocatable), (BLOCKED, blocked)].into_iter().find(|(_, set)| set.contains(label));
        word.filter(|_| self.standing(label) == Standing::Reserved).map(|(word, _)| word)
    }

    /// Puts a label of the package into the zone, or says why not.
    pub(super) fn activate(&mut self, label: &str, policy: ZonePolicy) -> Result<(), String> {
        let name = glyph(label);
        if self.standing(label) == Standing::Zone {
            return Err(format!("{name} is already in the zone"));
        } else if self.disposition(label) == Some(BLOCKED) {
            return Err(format!("{name} is blocked, and is never activated (RFC 7940 section 7.3)"));
        } else if label != self.label && !self.has_dispositions() && self.tables.iter().any(TableUsed::was_ruleset) {
            let package = glyph(&self.label);
            return Err(format!(
                "{name} may be blocked, which this old package does not record; register {package} again with --replace"
            ));
        } else if let Some(most) = policy.max_zone_labels.filter(|most| self.sets.zone.size() >= most.get()) {
            let most = counted(most, "label");
            return Err(format!("the package of {} may have only {most} in the zone", glyph(&self.label)));
        }
        let one = LabelSet::single(label);
        (self.sets.zone, self.sets.reserved) = (self.sets.zone.union(&one), self.sets.reserved.minus(&one));
        Ok(())
    }

    /// Takes a label of the package out of the zone, or says why not.
    pub(super) fn deactivate(&mut self, label: &str) -> Result<(), String> {
        if self.standing(label) != Standing::Zone {
            return Err(format!("{} is not in the zone", glyph(label)));
        }
        let one = LabelSet::single(label);
        (self.sets.zone, self.sets.reserved) = (self.sets.zone.minus(&one), self.sets.reserved.union(&one));
        Ok(())
    }

    /// Why the package holds `label`.
    pub fn reason(&self, label: &str) -> String {
        let role = match self.standing(label) {
            Standing::Zone if label == self.label => "the registered label",
            Standing::Zone => "an active variant",
            _ if label == self.label => "the registered label, deactivated,",
            _ => match self.disposition(label) {
                Some(BLOCKED) => "a blocked variant",
                Some(_) => "an allocatable variant",
                None => "a reserved variant",
            },
        };
        format!("{role} in the package of {}, held by {}", glyph(&self.label), self.holder)
    }

    pub fn conflict(&self) -> Option<String> {
        (!self.conflicts.is_empty()).then(|| format!("in conflict with {}", glyphs(&self.conflicts)))
    }

    /// Its size, holder, age and tables on one line.
    pub fn summary(&self) -> String {
        let (zone, reserved) = (grouped(self.sets.zone.count()), grouped(self.sets.reserved.count()));
        let bound = if self.sets.is_exact { "" } else { "up to " };
        let conflict = self.conflict().map_or(String::new(), |conflict| format!("  ·  {conflict}"));
        format!(
            "{bound}{zone} zone + {reserved} reserved  ·  {}  ·  {}  ·  {}{conflict}",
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
        if self.tables.is_empty() { "no table".into() } else { Vec::from_iter(self.tables.iter().map(one)).join(", ") }
    }
}
