//! Making one table of what any of several has, or of what they all have.

use std::path::{Path, PathBuf};

use crate::analysis::table::combine::{Combined, Combiner, Operation};
use crate::engine::prove::Effort;
use crate::error::Result;
use crate::format::convert::Target;
use crate::model::text::date::Date;
use crate::progress::Progress;
use crate::project::workspace::Workspace;

pub struct CombineOptions<'a> {
    pub operation: Operation,
    /// Its ending can ask for a ruleset.
    pub output: Option<&'a Path>,
    pub date: Date,
    pub effort: Effort,
}

pub fn run(
    workspace: &mut Workspace,
    files: &[PathBuf],
    options: &CombineOptions,
    progress: &Progress,
) -> Result<Combined> {
    let CombineOptions { operation, output, date, effort } = *options;
    let versions = files.iter().map(|path| workspace.read_version(path)).collect::<Result<Vec<_>>>()?;
    let as_ruleset = output.map_or(Ok(false), Target::asks_for_xml)?;
    Combiner { operation, as_ruleset, date, effort, progress }.combine(&versions)
}
