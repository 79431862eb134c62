use std::io::IsTerminal;
use std::path::PathBuf;

use serde_json::json;

use super::output::{complain, tell};
use super::{Context, Found, inputs};
use crate::conversion::convert;
use crate::error::{Result, bail};
use crate::format::convert::Target;
use crate::text::file;

/// Convert a table to another format, or merge several text tables into one ruleset
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[arg(long, value_name = "FORMAT", value_parser = inputs::one_of(Target::ALL.map(Target::name), |name| Target::ALL.into_iter().find(|target| target.name() == name)))]
    to: Target,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Convert even if some label would fare differently
    #[arg(long)]
    lossy: bool,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let output = arguments.output.filter(|path| !file::is_stdin(path));
    if output.is_none() && (context.out.is_json() || arguments.to == Target::Xlsx && std::io::stdout().is_terminal()) {
        bail!("name a file for the result with -o");
    }
    let opened: Vec<_> = arguments.files.iter().map(|path| context.open(path)).collect::<Result<_>>()?;
    let documents: Vec<_> = opened.iter().map(|opened| &opened.document).collect();
    documents.iter().for_each(|document| inputs::explain_reading(document));
    let policy = context.workspace.overrides.policy(&opened[0].config);
    let written = super::output::watched("Converting", |progress| convert(&documents, arguments.to, policy, progress))?;
    for loss in &written.losses {
        complain(
            if loss.changes_meaning { "warning" } else { "note" },
            &format!("{} cannot hold {}", arguments.to.name(), loss.what),
        );
    }
    let is_refused = !arguments.lossy && written.losses.iter().any(|loss| loss.changes_meaning);
    match &output {
        _ if is_refused => {
            complain("error", "that would lose meaning, so nothing was written; --lossy converts anyway")
        }
        Some(path) => tell(context.workspace.write(path, &written.text)?),
        None => context.out.raw(&written.text),
    }
    if context.out.is_json() {
        let losses: Vec<_> = written
            .losses
            .iter()
            .map(|loss| json!({ "what": loss.what, "changes_meaning": loss.changes_meaning }))
            .collect();
        context.out.json(&json!({ "written": !is_refused, "losses": losses }));
    }
    Ok(is_refused)
}
