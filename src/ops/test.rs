//! Holding a table to ICANN's test labels, or to the answers of a registry's system.

use std::path::Path;

use crate::analysis::table::test_labels::{TestFile, TestOptions, TestResults};
use crate::error::Result;
use crate::limits;
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyphs};
use crate::project::workspace::Workspace;

pub fn run(workspace: &mut Workspace, table: &Path, path: &Path) -> Result<TestResults> {
    let project = super::preview::project(workspace, &[table.into()])?;
    let opened = project.usable()[0];
    let options = TestOptions {
        list: workspace.overrides.for_lists(),
        names: &opened.names(),
        other_names: &opened.names_of_others(&[opened]),
    };
    let tests = TestFile::of_bytes(&path.display().to_string(), file::read(path, limits::FILE_BYTES)?, &options)?;
    tests.unchecked.iter().for_each(|row| workspace.leave_unchecked(row.clone()));
    if let pairs @ [first, ..] = &tests.clashes(&project.zone.procedure())[..] {
        let (count, first) = (counted(pairs.len(), "pair"), glyphs(first));
        workspace.warn(format!(
            "no zone can create all the file's labels: it has {count} of variants among them, such as {first}"
        ));
    }
    Ok(tests.run(&project.zone.procedure()))
}
