//! The impact of a project's tables on its registrations.

use super::baseline::Baseline;
use super::opened::Opened;
use super::project::Project;
use crate::analysis::zone::impact::{Impact, Registrations, ZoneTable};
use crate::error::Result;
use crate::model::text::file;
use crate::progress::Progress;

/// What a list of registrations may call the table at `path`, the most exact first.
fn names_of(opened: &Opened) -> Vec<String> {
    let (path, entry) = (&opened.path, opened.config.entry(&opened.path));
    let parts =
        [path.file_name(), path.file_stem()].map(|part| part.unwrap_or_default().to_string_lossy().into_owned());
    let [file_name, stem] = parts;
    let tags = opened
        .tag()
        .into_iter()
        .chain(opened.document.table().meta.tags())
        .flat_map(|tag| [tag.designator(), tag.bcp47()]);
    let language = entry.and_then(|entry| entry.language.clone()).unwrap_or_default();
    [file::slashed(path), opened.config.name_of(path), file_name, language]
        .into_iter()
        .chain(tags)
        .chain([stem])
        .collect()
}

/// A table as a list of registrations sees it. It has at least one version.
fn zone_table<'a>(old: Option<&'a Opened>, new: Option<&'a Opened>) -> ZoneTable<'a> {
    let [old_table, new_table] = [old, new].map(|version| version.map(|opened| opened.document.table()));
    ZoneTable { names: new.into_iter().chain(old).flat_map(names_of).collect(), old: old_table, new: new_table }
}

impl Project {
    /// The usable tables with their earlier versions, and then those that only the baseline has.
    pub fn zone_tables<'a>(&'a self, baseline: Option<&'a Baseline>) -> Vec<ZoneTable<'a>> {
        let earlier = |own: usize| baseline.and_then(|baseline| baseline.versions[own].as_ref());
        let present = self.usable().enumerate().map(|(own, (_, opened))| zone_table(earlier(own), Some(opened)));
        // A table that was not asked about, or that cannot be read, has not been removed.
        let elsewhere = self.names_elsewhere();
        let removed = baseline
            .into_iter()
            .flat_map(|baseline| &baseline.removed)
            .filter(|old| old.document.refuse_unusable().is_ok());
        let removed = removed
            .map(|old| zone_table(Some(old), None))
            .filter(|table| !table.names.iter().any(|name| !name.is_empty() && elsewhere.contains(name)));
        present.chain(removed).collect()
    }

    /// What the tables of `lvt.toml` are called that are not among the usable ones here.
    pub fn names_elsewhere(&self) -> Vec<String> {
        let usable = Vec::from_iter(self.usable().map(|(_, opened)| opened));
        let Some(Opened { config, .. }) = usable.first() else { return Vec::new() };
        let is_here = |path: &std::path::Path| {
            usable.iter().any(|opened| config.same_file(&opened.path, &config.folder.join(path)))
        };
        let names = config.tables.iter().filter(|entry| !is_here(&entry.path)).flat_map(|entry| {
            let parts = [Some(entry.path.as_os_str()), entry.path.file_name(), entry.path.file_stem()];
            let tags = entry.tag().into_iter().flat_map(|tag| [tag.designator(), tag.bcp47()]);
            parts
                .into_iter()
                .flatten()
                .map(|part| part.to_string_lossy().into_owned())
                .chain(entry.language.clone())
                .chain(tags)
        });
        names.collect()
    }

    pub fn impact<'a>(
        &self,
        registrations: &'a Registrations,
        baseline: Option<&Baseline>,
        progress: &Progress,
    ) -> Result<Impact<'a>> {
        Impact::of(
            registrations,
            &self.zone_tables(baseline),
            &self.references(),
            &self.names_elsewhere(),
            self.policy,
            progress,
        )
    }
}
