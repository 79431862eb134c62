//! Running the registration procedure on labels.

use std::path::PathBuf;

use crate::engine::register::Package;
use crate::error::Result;
use crate::model::table::Table;
use crate::model::unicode::display::{describe, glyph};
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Workspace};

/// The tables of one registration, by their paths or their languages. It goes by the variants that they enforce.
pub fn project(workspace: &mut Workspace, tables: &[PathBuf]) -> Result<Project> {
    Project::read_whole(workspace, &ZoneTables::Named(tables.into()), References::None)
}

/// The samples that `lvt.toml` has for the first table.
pub fn samples(project: &Project) -> Vec<&str> {
    let first = project.usable().into_iter().take(1);
    let mut labels = Vec::from_iter(first.flat_map(Opened::samples).map(|sample| sample.label.as_str()));
    labels.dedup();
    labels
}

/// What the user must know of preferred variants that no table can spell.
pub fn warnings(package: &Package) -> Vec<String> {
    let warning = |(table, entry, text): (&Table, &str, &str)| {
        format!(
            "{}: {} prefers {}, which is not valid in this table, so the zone gets a label that nobody could register \
             (RFC 3743 section 5.2)",
            table.name,
            glyph(entry),
            describe(text)
        )
    };
    package.unspelled_preferred().into_iter().map(warning).collect()
}
