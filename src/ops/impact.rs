//! What a zone's tables mean for its registrations.

use std::collections::BTreeSet;
use std::path::Path;

use crate::analysis::table::diff::with_shared_rules;
use crate::analysis::zone::impact::{Affected, ExportOptions, Impact, Registrations, TableVersions};
use crate::engine::prove::Cause;
use crate::error::{Error, Result};
use crate::model::unicode::display::glyph;
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Workspace};

/// A zone, its earlier tables and its registrations.
pub struct ImpactInputs {
    pub project: Project,
    pub baseline: Option<Baseline>,
    pub registrations: Registrations,
}

impl ImpactInputs {
    /// The list is read beside the tables, since each can take a second.
    pub fn read(workspace: &mut Workspace, tables: &ZoneTables, list: &Path, baseline: Option<&Path>) -> Result<Self> {
        let overrides = workspace.overrides.clone();
        let variant_tlds = workspace.variant_tlds(tables.paths().first());
        let read = || {
            Registrations::of_file(
                &overrides.name_of(list),
                list,
                ExportOptions { variant_tlds: &variant_tlds, ..overrides.for_exports() },
            )
        };
        let (registrations, project) = rayon::join(read, || Project::read(workspace, tables, References::Configured));
        let (registrations, project) = (registrations?, project?);

        let usable = project.usable();
        let baseline = match baseline {
            Some(named) if !usable.is_empty() => Some(Baseline::read(workspace, named, &usable)?),
            _ => None,
        };
        Ok(Self { project, baseline, registrations })
    }

    /// Why some tables, references or earlier versions cannot be used.
    pub fn troubles(&self) -> Vec<Error> {
        let of_baseline = self.baseline.iter().flat_map(|baseline| baseline.troubles.clone());
        self.project.zone.troubles().into_iter().chain(of_baseline).collect()
    }

    /// What the tables of `lvt.toml` are called that are not among the usable ones here.
    fn names_elsewhere(&self) -> Vec<String> {
        let usable = self.project.usable();
        usable.first().map(|first| first.names_of_others(&usable)).unwrap_or_default()
    }

    /// The zone's tables with their earlier versions, and then those that only the baseline has.
    pub fn table_versions(&self) -> Vec<TableVersions> {
        let mut tables = Vec::new();
        for (index, (opened, member)) in self.project.usable().into_iter().zip(self.project.zone.members()).enumerate()
        {
            let earlier = self.baseline.as_ref().and_then(|baseline| baseline.versions[index].as_ref());
            let names = [opened].into_iter().chain(earlier).flat_map(Opened::names).collect();
            let old = earlier.and_then(|earlier| earlier.version().ok());
            tables.push(TableVersions { names, old, new: Some(member.version.clone()) });
        }
        // A table that was not asked about, or that cannot be read, has not been removed.
        let elsewhere = self.names_elsewhere();
        for removed in self.baseline.iter().flat_map(|baseline| &baseline.removed) {
            let names = removed.names();
            let is_elsewhere = names.iter().any(|name| !name.is_empty() && elsewhere.contains(name));
            if let (Ok(old), false) = (removed.version(), is_elsewhere) {
                tables.push(TableVersions { names, old: Some(old), new: None });
            }
        }
        tables
    }
}

/// Gives each earlier version whose rules are unknown those of today, and says whether there was any.
fn share_rules(tables: &mut [TableVersions]) -> bool {
    let mut has_shared = false;
    for table in tables {
        if let (Some(old), Some(new)) = (&table.old, &table.new)
            && let Some([shared, _]) = with_shared_rules(old, new)
        {
            (table.old, has_shared) = (Some(shared), true);
        }
    }
    has_shared
}

pub fn run<'a>(inputs: &'a ImpactInputs, progress: &Progress) -> Result<Impact<'a>> {
    let (mut tables, elsewhere) = (inputs.table_versions(), inputs.names_elsewhere());
    let assess = |tables: &[TableVersions]| {
        Impact::of(&inputs.registrations, &inputs.project.zone, tables, &elsewhere, progress)
    };
    let impact = assess(&tables)?;
    if !share_rules(&mut tables) {
        return Ok(impact);
    }
    let fate = |affected: &Affected| (affected.index, affected.is_new, affected.effect_name());
    let [without, with] =
        [&impact, &assess(&tables)?].map(|impact| BTreeSet::from_iter(impact.affected.iter().map(fate)));
    match without.symmetric_difference(&with).next() {
        None => Ok(impact),
        Some(&(index, ..)) => {
            let cause = format!(
                "what changes for {} is undecided, because {}",
                glyph(impact.label(index)),
                Cause::UnknownRules.text()
            );
            Err(inputs.registrations.error_at(index, &cause))
        }
    }
}
