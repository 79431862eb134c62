//! Choosing labels that exercise a table, and keeping them as samples.

use std::path::PathBuf;

use super::scheduling;

use crate::analysis::table::test_labels::{TestLabel, TestLabels};
use crate::engine::register::Package;
use crate::engine::version::Version;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::text::file;
use crate::model::unicode::display::glyph;
use crate::progress::Progress;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::{Opened, Workspace, Writes};

/// A table with its labels.
pub struct Exercised {
    pub table: Opened,
    pub version: Version,
    pub exercise: TestLabels,
}

/// The tables are worked on side by side.
pub fn run(workspace: &mut Workspace, paths: &[PathBuf], progress: &Progress) -> Vec<Result<Exercised>> {
    let tables = workspace.read_files(paths);
    let with_version = |table: Result<Opened>| table.and_then(|table| Ok((workspace.version_of(&table)?, table)));
    let tables = Vec::from_iter(tables.into_iter().map(with_version));
    let exercise = |(version, table)| Ok(Exercised { exercise: TestLabels::of(&version, progress), table, version });
    scheduling::for_each_table(tables, |(_, table)| table.table(), exercise)
}

impl Exercised {
    /// Keeps the labels in `lvt.toml`, with the outcomes that they have now.
    pub fn as_samples(&self) -> Result<Writes> {
        let Self { table, version, exercise } = self;
        if version.policy != table.config.policy {
            bail!("the flags set another policy than lvt.toml, under which the samples would be run");
        } else if table.is_committed || !table.path.is_file() || file::is_stdin(&table.path) {
            bail!("samples are kept only for a table that has a file");
        }
        let mut outcomes = Vec::new();
        for TestLabel { label, .. } in &exercise.labels {
            let uncounted = || Error::new(format!("the package of {} cannot be counted exactly", glyph(label)));
            let exact_sets = |package: Package| package.sets(limits::ENUMERATION).ok().filter(|sets| sets.is_exact);
            let sets = version.procedure().run(label).ok().map(|package| exact_sets(package).ok_or_else(uncounted));
            outcomes.push((label.clone(), sets.transpose()?));
        }
        Ok(Writes { config: vec![(table.clone(), ConfigChange::ExpectIfNew(outcomes))], ..Writes::default() })
    }
}
