//! `lvt diff` of two folders.

use std::path::Path;

use serde_json::{Value, json};

use super::{Context, Found};
use crate::analysis::table::diff::Comparison;
use crate::engine::prove::{Cause, Effort};
use crate::error::Result;
use crate::ops;
use crate::ops::compare_folders::{ComparedFolders, TablePair};

fn pair_json(pair: &TablePair) -> Value {
    let ([old, new], comparison) = (&pair.names, pair.comparison());
    let cause = pair.comparison.as_ref().map_or(Some(Cause::Faulty), |_| comparison?.verdict.undecided_because());
    json!({
        "old": old, "new": new, "verdict": pair.verdict(), "changed": pair.has_changes(),
        "undecided_because": cause.map(Cause::name),
        "bumped": comparison.map(Comparison::is_bumped),
        "reasons": comparison.map_or(Vec::new(), |one| one.verdict.reasons()),
    })
}

pub fn run(folders: [&Path; 2], limit: Option<usize>, effort: Effort, context: &mut Context) -> Result<Found> {
    let ComparedFolders { pairs, errors } = context
        .run("Comparing", |workspace, progress| ops::compare_folders::run(workspace, folders, effort, progress))?;
    context.out.leave_unchecked(errors);
    let names = folders.map(|folder| context.workspace.overrides.name_of(folder));
    if context.out.is_json() {
        context.out.json(&json!({ "pairs": Vec::from_iter(pairs.iter().map(pair_json)) }));
    } else {
        context
            .out
            .page(&crate::report::folders::page(names.each_ref().map(Path::new), &pairs, limit.unwrap_or(1000)), &[])?;
    }
    Ok(pairs.iter().any(TablePair::has_changes))
}
