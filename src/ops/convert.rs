//! Converting a table to another format, or merging several into one ruleset.

use crate::analysis::table::convert;
use crate::engine::version::Version;
use crate::error::Result;
use crate::format::convert::{Target, Written};
use crate::progress::Progress;

/// The result, with what it cannot hold.
pub fn run(versions: &[Version], target: Target, progress: &Progress) -> Result<Written<Vec<u8>>> {
    convert::convert(&Vec::from_iter(versions), target, progress)
}

/// A ruleset called `name`, which is proved to mean the same.
pub fn to_ruleset(version: &Version, name: &str, progress: &Progress) -> Result<Version> {
    convert::as_ruleset(version, name, progress)
}

/// A regular expression for the labels that can be registered, with what it cannot say.
pub fn to_regex(version: &Version) -> Written<Vec<u8>> {
    crate::analysis::table::regex::write(version)
}
