//! What a zone's tables mean for its registrations.

use std::collections::BTreeSet;
use std::path::Path;

use crate::analysis::table::diff::with_shared_rules;
use crate::analysis::zone::impact::{Affected, Impact, Registrations, TableVersions};
use crate::engine::prove::Cause;
use crate::error::{Error, Result};
use crate::model::text::file;
use crate::model::unicode::display::glyph;
use crate::progress::Progress;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Overrides, Workspace};

/// A zone, its earlier tables and its registrations.
pub struct ImpactInputs {
    pub project: Project,
    pub baseline: Option<Baseline>,
    pub registrations: Registrations,
}

/// What a list of registrations may call a table, the most exact first.
fn names_of(opened: &Opened) -> Vec<String> {
    let path = &opened.path;
    let [file_name, stem] =
        [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
    let tags =
        opened.tag().into_iter().chain(opened.table().meta.tags()).flat_map(|tag| [tag.designator(), tag.bcp47()]);
    let language = opened.entry().and_then(|entry| entry.language.clone()).unwrap_or_default();
    [file::slashed(path), opened.config.name_of(path), file_name, language]
        .into_iter()
        .chain(tags)
        .chain([stem])
        .collect()
}

impl ImpactInputs {
    /// The list is read beside the tables, since each can take a second.
    pub fn read(workspace: &mut Workspace, tables: &ZoneTables, list: &Path, baseline: Option<&Path>) -> Result<Self> {
        let Overrides { encoding, origin, .. } = workspace.overrides.clone();
        let (project, registrations) = std::thread::scope(|scope| {
            let reading = scope.spawn(|| Registrations::read(list, encoding, origin.as_deref()));
            let project = Project::read(workspace, tables, References::Configured);
            (project, reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let (registrations, project) = (registrations?, project?);
        if let Some(doubt) = registrations.doubt() {
            workspace.warn(format!("{doubt}; if its names look wrong, give --encoding"));
        }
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
        let Some(Opened { config, .. }) = usable.first() else { return Vec::new() };
        let is_here = |path: &Path| usable.iter().any(|opened| opened.entry().is_some_and(|entry| entry.path == path));
        let mut names = Vec::new();
        for entry in config.tables.iter().filter(|entry| !is_here(&entry.path)) {
            let parts = [Some(entry.path.as_os_str()), entry.path.file_name(), entry.path.file_stem()];
            names.extend(parts.into_iter().flatten().map(|part| part.to_string_lossy().into_owned()));
            names.extend(entry.language.clone());
            names.extend(entry.tag().into_iter().flat_map(|tag| [tag.designator(), tag.bcp47()]));
        }
        names
    }

    /// The zone's tables with their earlier versions, and then those that only the baseline has.
    pub fn table_versions(&self) -> Vec<TableVersions> {
        let mut tables = Vec::new();
        for (index, (opened, member)) in self.project.usable().into_iter().zip(self.project.zone.members()).enumerate()
        {
            let earlier = self.baseline.as_ref().and_then(|baseline| baseline.versions[index].as_ref());
            let names = [opened].into_iter().chain(earlier).flat_map(names_of).collect();
            let old = earlier.and_then(|earlier| earlier.version().ok());
            tables.push(TableVersions { names, old, new: Some(member.version.clone()) });
        }
        // A table that was not asked about, or that cannot be read, has not been removed.
        let elsewhere = self.names_elsewhere();
        for removed in self.baseline.iter().flat_map(|baseline| &baseline.removed) {
            let names = names_of(removed);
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
