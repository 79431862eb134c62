use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::output::{Style, tell, watched};
use super::{Context, Found, inputs};
use crate::error::Result;
use crate::format::Document;
use crate::harmonize::{self, Gap};
use crate::table::Table;
use crate::unicode::display::counted;
use crate::workspace::{Edit, FileId, Writes};

/// Make the tables of one zone agree on their variants, by reserving what one lacks
#[derive(clap::Args)]
pub struct Arguments {
    /// The zone's tables [default: those in lvt.toml]
    #[arg(value_name = "TABLE")]
    files: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if there is a gap
    #[arg(long)]
    check: bool,
    /// Show the edits instead of making them
    #[arg(long)]
    diff: bool,
    /// Gaps listed of each table in a report; 0 means all [default: 10 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
}

#[derive(Serialize)]
struct NameJson<'a> {
    label: &'a str,
    table: &'a str,
}

#[derive(Serialize)]
struct GapJson<'a> {
    table: &'a str,
    entry: &'a str,
    missing: Vec<&'a str>,
    because: Vec<&'a str>,
    line: Option<usize>,
    names: Option<[NameJson<'a>; 2]>,
}

#[derive(Serialize)]
struct HarmonyJson<'a> {
    gaps: Vec<GapJson<'a>>,
    /// The tables that were changed.
    written: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diff: Option<BTreeMap<&'a str, Vec<String>>>,
}

fn gap_json<'a>(gap: &'a Gap, documents: &[&'a Document]) -> GapJson<'a> {
    let name = |label, place: usize| NameJson { label, table: documents[place].name() };
    GapJson {
        table: documents[gap.table].name(),
        entry: &gap.entry,
        missing: gap.missing.iter().map(|member| member.as_str()).collect(),
        because: gap.because.iter().map(|&place| documents[place].name()).collect(),
        line: documents[gap.table].line_of(&gap.entry),
        names: gap.names.as_ref().map(|names| [name(&names.first, gap.table), name(&names.second, names.second_table)]),
    }
}

/// No table is written unless all can be.
fn write(ids: &[FileId], closed: &[(usize, Document)], context: &mut Context) -> Result<()> {
    context.workspace.edit_all(
        closed.iter().map(|(place, document)| (ids[*place], Edit::Text(document.text().into()))).collect(),
        None,
    )?;
    let tables = Vec::from_iter(closed.iter().map(|(place, _)| ids[*place]));
    tell(context.workspace.write_together(Writes { tables: &tables, ..Writes::default() })?);
    Ok(())
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let mut ids: Vec<FileId> = Vec::new();
    for path in context.files_or_configured(arguments.files)? {
        let id = context.open_for_change(&path)?;
        inputs::require_usable(context.workspace[id].document())?;
        ids.extend((!ids.contains(&id)).then_some(id));
    }
    let policy = context.workspace.overrides.policy(&context.workspace[ids[0]].opened().config);
    let before: Vec<Arc<Document>> = ids.iter().map(|&id| context.workspace[id].baseline().clone()).collect();
    let documents: Vec<&Document> = before.iter().map(Arc::as_ref).collect();
    let tables: Vec<&Table> = documents.iter().map(|document| document.table()).collect();
    let gaps = harmonize::gaps(&tables, tables.len(), policy)?;
    let is_written = !arguments.check && !arguments.diff;
    let mut closed = Vec::new();
    if is_written || arguments.diff {
        closed = watched("Closing the gaps", |progress| harmonize::all_closed(&documents, &gaps, policy, progress))?;
    }
    if is_written {
        write(&ids, &closed, context)?;
    }
    let written: Vec<&str> = closed.iter().filter(|_| is_written).map(|(_, document)| document.name()).collect();
    let out = &mut context.out;
    if out.is_json() {
        let diffs = closed
            .iter()
            .map(|(place, new)| (new.name(), crate::text::diff::unified(documents[*place].text(), new.text())));
        out.json(&HarmonyJson {
            gaps: gaps.iter().map(|gap| gap_json(gap, &documents)).collect(),
            written,
            diff: arguments.diff.then(|| diffs.collect()),
        });
    } else if arguments.diff && out.style == Style::Text && !gaps.is_empty() {
        closed.iter().for_each(|(place, new)| out.diff(new.name(), documents[*place].text(), new.text()));
    } else {
        let mut page = crate::report::harmony::page(&gaps, &documents, out.list_length(arguments.limit));
        if !written.is_empty() {
            (page.verdict, page.is_good) =
                (format!("Closed {} with reserved variants", counted(gaps.len(), "gap")), true);
        }
        out.page(&page, &tables)?;
    }
    Ok(!is_written && !gaps.is_empty())
}
