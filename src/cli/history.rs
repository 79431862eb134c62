use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found, inputs};
use crate::error::{Error, Result};
use crate::format::typed;
use crate::ops::history::Topic;
use crate::{ops, report};

/// Show when a table, some of its characters or the outcome of a name changed, and why
#[derive(clap::Args)]
pub struct Arguments {
    table: PathBuf,
    /// As themselves, or as code points
    #[arg(value_name = "CHARACTER")]
    characters: Vec<String>,
    /// A name, to see when it was refused, accepted or given other variants
    #[arg(long, value_name = "NAME")]
    label: Option<String>,
    /// The earlier versions as files, oldest first [default: the commits in git]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    versions: Vec<PathBuf>,
    /// Events to show; 0 means all [default: all]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let entries = typed::parse(&arguments.characters.join(" ")).map_err(Error::new)?;
    let topic = Topic { entries: entries.into_iter().map(|typed| typed.text).collect(), label: arguments.label };
    let table = &context.workspace.table_paths(&[arguments.table])?[0];
    let history = context.run("Reading the history", |workspace, progress| match &arguments.versions[..] {
        [] => ops::history::of_commits(&workspace.overrides, table, &topic, progress),
        files => ops::history::of_files(workspace, table, files, &topic, progress),
    })?;
    history.unread.iter().for_each(|error| context.out.warn_of_unchecked(error.to_string()));
    let limit = arguments.limit.unwrap_or(usize::MAX);
    if context.out.is_json() {
        context.out.json(&json!({ "events": history.events[..limit.min(history.events.len())] }));
    } else {
        context.out.page(
            &report::history::page(&context.workspace.overrides.name_of(table), &topic, &history.events, limit),
            &[],
        )?;
    }
    Ok(false)
}
