//! Working on the tables of a project side by side.

use std::cmp::Reverse;

use rayon::prelude::*;

use crate::error::Result;
use crate::model::table::Table;

/// What `work` makes of each job that could be prepared, in order. Searches take longest on the tables with the most
/// rules, so those are started first: begun last, one of them would leave the other cores idle.
pub fn for_each_table<J: Send, T: Send>(
    jobs: Vec<Result<J>>,
    table_of: impl Fn(&J) -> &Table,
    work: impl Fn(J) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let mut jobs = Vec::from_iter(jobs.into_iter().enumerate());
    jobs.sort_by_key(|(_, job)| Reverse(job.as_ref().map_or(0, |job| table_of(job).rules.patterns.len())));
    let mut results: Vec<_> = jobs.into_iter().par_bridge().map(|(place, job)| (place, job.and_then(&work))).collect();
    results.sort_by_key(|(place, _)| *place);
    results.into_iter().map(|(_, result)| result).collect()
}
