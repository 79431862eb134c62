//! Holding a table to ICANN's test labels, or to the answers of a registry's system.

use std::path::Path;

use crate::analysis::table::test_labels::{TestFile, TestResults};
use crate::error::Result;
use crate::project::workspace::Workspace;

pub fn run(workspace: &mut Workspace, table: &Path, file: &Path) -> Result<TestResults> {
    let zone = super::preview::project(workspace, &[table.into()])?.zone;
    let tests = TestFile::read(file, workspace.overrides.encoding, zone.members()[0].version.name())?;
    Ok(tests.run(&zone.procedure()))
}
