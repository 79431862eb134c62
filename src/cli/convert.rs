use std::io::IsTerminal;
use std::path::PathBuf;

use serde_json::json;

use super::output::complain;
use super::{Context, Found, inputs};
use crate::engine::version::Version;
use crate::error::{Result, bail};
use crate::format::convert::{Target, Written};
use crate::model::text::file;
use crate::ops;
use crate::project::workspace::Workspace;
use crate::report::table_html;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Output {
    Table(Target),
    Document,
    Regex,
}

const OUTPUTS: [Output; Target::ALL.len() + 2] = {
    let [rfc3743, rfc4290, lgr, csv, tsv, xlsx] = Target::ALL;
    use Output::{Document, Regex, Table};
    [Table(rfc3743), Table(rfc4290), Table(lgr), Table(csv), Table(tsv), Table(xlsx), Document, Regex]
};

impl Output {
    fn name(self) -> &'static str {
        match self {
            Self::Table(target) => target.name(),
            Self::Document => "html",
            Self::Regex => "regex",
        }
    }
}

/// Convert a table to another format, or merge several text tables into one ruleset
#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Another format, html for a document to read, or regex for an expression that matches the names that can be registered
    #[arg(long, value_name = "FORMAT", value_parser = inputs::one_of(OUTPUTS.map(Output::name), |name| OUTPUTS.into_iter().find(|output| output.name() == name)))]
    to: Output,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Convert even if some label would fare differently
    #[arg(long)]
    lossy: bool,
    /// For html: say how the table fares on the words of this file
    #[arg(long, value_name = "FILE")]
    words: Vec<PathBuf>,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let output = arguments.output.filter(|path| !file::is_stdin(path));
    if output.is_none()
        && (context.out.is_json() || arguments.to == Output::Table(Target::Xlsx) && std::io::stdout().is_terminal())
    {
        bail!("name a file for the result with -o");
    }
    let read =
        |workspace: &mut Workspace, _: &_| arguments.files.iter().map(|path| workspace.read_version(path)).collect();
    let versions: Vec<Version> = context.run::<Result<_>>("Reading", read)?;
    let policy = versions[0].policy;
    if !arguments.words.is_empty() && arguments.to != Output::Document {
        bail!("--words is for --to html");
    }
    let mut words = None;
    if !arguments.words.is_empty() {
        let table = context.read(&arguments.files[0])?;
        words = Some(ops::words::read(&mut context.workspace, &arguments.words, &table)?);
    }
    let written = match (arguments.to, &versions[..]) {
        (Output::Table(target), _) => {
            context.run("Converting", |_, progress| ops::convert::run(&versions, target, progress))?
        }
        (Output::Document, [only]) => {
            Written { text: table_html(&only.document, policy, words.as_ref())?.into_bytes(), losses: Vec::new() }
        }
        (Output::Regex, [only]) => ops::convert::to_regex(only),
        (Output::Regex, _) => bail!("an expression is for one table"),
        (Output::Document, _) => bail!("a document shows one table; merge several first, with --to lgr"),
    };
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
        Some(path) => context.write_output(path, written.text)?,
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
