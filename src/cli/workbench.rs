use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::{Context, Found};
use crate::error::{Result, bail};
use crate::ops;
use crate::project::workspace::folder::Folder;
use crate::tui::{self, Launch};

#[derive(clap::Args)]
pub struct Arguments {
    /// Tables to open in the workbench
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Sample labels for the preview, one a line
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// What the preview and the review compare with, a file or REV:PATH [default: the file as opened]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Open the review screen on two versions: lvt OLD NEW --review
    #[arg(long)]
    review: bool,
    /// A sandbox zone, created if need be, for the preview and the zone screen
    #[arg(long, value_name = "DB")]
    zone: Option<PathBuf>,
}

pub fn run(mut arguments: Arguments, context: &mut Context) -> Result<Found> {
    match (arguments.review, arguments.files.len(), &arguments.baseline) {
        (true, 2, None) => arguments.baseline = Some(arguments.files.remove(0)),
        (true, 1, Some(_)) | (false, ..) => {}
        _ => bail!("--review takes two versions: lvt OLD NEW --review"),
    }
    let (mut tables, mut unsettled) = (Vec::new(), Vec::new());
    for path in &arguments.files {
        match context.workspace.open(path) {
            Err(error)
                if error.open_choice().is_some()
                    && path.is_file()
                    && !arguments.review
                    && std::io::stdout().is_terminal() =>
            {
                unsettled.push(path.clone())
            }
            opened => tables.push(opened?),
        }
    }
    let overview = arguments.files.is_empty();
    if overview {
        let paths = context.workspace.config(Path::new("."))?.table_paths();
        if paths.is_empty() {
            // They are shown with the offer to make them a project.
            let found = Folder::read(&mut context.workspace, Path::new(".")).unwrap_or_default();
            tables.extend(found.tables.iter().filter_map(|table| context.workspace.open(&table.path).ok()));
        }
        tables.extend(paths.iter().find_map(|path| context.workspace.open(path).ok()));
    }
    let mut baseline = None;
    if let (Some(spec), Some(&first)) = (&arguments.baseline, tables.first()) {
        let present = context.workspace[first].opened().clone();
        let earlier = context.workspace.read_earlier(spec, &present)?;
        earlier.document.refuse_unusable()?;
        baseline = Some(earlier);
    }
    let list = arguments.labels.as_deref().map(|path| context.workspace.read_labels(path)).transpose()?;
    context.tell_remarks();
    let labels = list.as_ref().map(|list| context.labels_of(list)).transpose()?;
    let labels = labels.into_iter().flatten().map(String::from).collect();
    if !std::io::stdout().is_terminal() {
        bail!("the workbench needs a terminal; `lvt --help` lists the commands that do not");
    }
    let zone = arguments
        .zone
        .map(|path| ops::sandbox::open(&context.workspace, &path, true).map(|zone| (path, zone)))
        .transpose()?;
    let workspace = std::mem::take(&mut context.workspace);
    tui::run(Launch { workspace, tables, unsettled, baseline, labels, review: arguments.review, overview, zone })
        .map(|()| false)
}
