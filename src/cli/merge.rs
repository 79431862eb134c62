use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Context, Found};
use crate::error::{Result, bail};
use crate::model::text::file;
use crate::ops;
use crate::ops::merge::MergeResult;
use crate::project::git;
use crate::project::workspace::{Opened, TableEdit, Writes};

/// Merge two lines of work on a table, row by row and by meaning
#[derive(clap::Args)]
pub struct Arguments {
    /// The version that both started from: a file, or REV:PATH in git
    base: PathBuf,
    /// Our version, which gets the result
    ours: PathBuf,
    theirs: PathBuf,
    /// Write the result here, and leave OURS as it is
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The table that the three are versions of, where they are temporary files [default: OURS]
    #[arg(long, value_name = "FILE")]
    path: Option<PathBuf>,
}

/// The fields that `merge` and `update` share.
pub fn result_json(result: &MergeResult) -> Value {
    let conflicts = result
        .conflicts
        .iter()
        .map(|conflict| json!({ "entry": conflict.entry.as_deref(), "message": conflict.message }));
    json!({ "conflicts": Vec::from_iter(conflicts), "new_problems": result.new_problems })
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let Arguments { base, ours, theirs, output, path } = &arguments;
    if output.is_none() && git::split(ours).is_some() {
        bail!("{} is in git, and cannot take the result; name a file with -o", ours.display());
    }
    let table = path.as_deref().unwrap_or_else(|| git::split(ours).map_or(ours, |(_, path)| path));
    let (own, result) = context.run("Merging", |workspace, progress| {
        let mut sides =
            [ops::merge::read_side(workspace, ours, table)?, ops::merge::read_side(workspace, theirs, table)?];
        // The names of git's temporary files tell nobody anything.
        for (side, name) in sides.iter_mut().zip(["ours", "theirs"]).filter(|_| path.is_some()) {
            std::sync::Arc::make_mut(&mut side.document).rename(name);
        }
        let [own, other] = sides;
        ops::merge::run(workspace, base, &own, &other, progress).map(|result| (own, result))
    })?;
    [base, theirs].into_iter().for_each(|input| context.workspace.protect(input));
    match output.as_ref().filter(|output| !file::is_same(output, ours)) {
        Some(output) => context.write_output(output, result.document.to_bytes()?)?,
        // No copy of a temporary file is kept, and it is no table of the project.
        None if path.is_some() => {
            super::output::tell(crate::model::text::transaction::write(ours, &result.document.to_bytes()?)?)
        }
        None => context.write(Writes::of_edits(TableEdit::of(&Opened::clone(&own), result.document.clone())))?,
    }
    let written = output.as_deref().unwrap_or(table).display().to_string();
    if context.out.is_json() {
        let mut json = result_json(&result);
        json["path"] = written.into();
        context.out.json(&json);
    } else {
        result.lines().iter().for_each(|line| context.out.line(line));
        context.out.line(&if result.conflicts.is_empty() {
            format!("Merged into {written}.")
        } else {
            format!("Merged into {written}, with markers around each conflict. `lvt {written}` shows both sides, and settles them.")
        });
    }
    Ok(!result.is_clean())
}
