//! The union or the intersection of tables: their entries, variants, references and rules.

mod rows;
mod rules;

use std::sync::Arc;

use crate::error::{Result, bail};
use crate::format::convert::{self, Target, Terms};
use crate::format::{Document, Format};
use crate::progress::Progress;
use crate::prove::{Answer, Judgement, Question, Reach, Search};
use crate::register::Policy;
use crate::table::{Field, Meta, Model, Table, Version};
use crate::text::date::Date;
use crate::unicode::display::glyph;
pub use rows::Operation;
use rows::Source;

pub struct Combined {
    pub document: Document,
    /// Where the tables contradict each other. The result follows the first table that has a say.
    pub conflicts: Vec<String>,
}

/// The text format that can hold all the tables, if there is one.
fn text_format(documents: &[&Document]) -> Option<Format> {
    let tables = || documents.iter().map(|document| document.table());
    let has_columns = tables().any(|table| table.preferred_columns() > 0);
    let mut counts: Vec<u8> = tables().map(Table::preferred_columns).filter(|&count| count > 0).collect();
    counts.dedup();
    let is_text = tables().all(|table| table.is_plain() && !(has_columns && table.has_sequences())) && counts.len() < 2;
    is_text.then_some(if has_columns { Format::Rfc3743 } else { Format::Rfc4290 })
}

fn as_ruleset(document: &Document, conflicts: &mut Vec<String>) -> Result<Table> {
    let written = convert::convert(&[document], Target::Table(Format::Lgr), Terms::default())?;
    let lost = written.losses.iter().filter(|loss| loss.changes_meaning);
    conflicts.extend(lost.map(|loss| format!("{}: a ruleset cannot hold {}", document.name(), loss.what)));
    Ok(Document::from_bytes(document.name(), written.text, None)?.table().clone())
}

fn describe(meta: &mut Meta, result: &Table, tables: &[Table], operation: Operation, date: Date) {
    let span = Default::default();
    meta.versions.push(Version { number: "1".into(), span, date: None });
    let mut fields = vec![("Date", date.to_string())];
    for tag in tables.iter().flat_map(|table| table.meta.tags()) {
        fields.extend(Some(("Language", tag.bcp47())).filter(|field| !fields.contains(field)));
    }
    if result.model == Model::Actions {
        fields.push(("Unicode Version", format!("{}.0", result.oldest_unicode())));
    }
    meta.fields = fields.into_iter().map(|(key, value)| Field { key: key.into(), value, span }).collect();
    let file_name = |table: &Table| table.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let names: Vec<String> = tables.iter().map(file_name).collect();
    meta.prose.push(format!("The {} of {}", operation.name(), crate::text::one_line(&names.join(", "))));
}

/// A label that the result treats otherwise than the operation promises, for each table that has one.
fn disagreements(
    tables: &[Table],
    result: &Table,
    operation: Operation,
    policy: Policy,
    progress: &Progress,
) -> Vec<String> {
    let is_union = operation == Operation::Union;
    let breaks_promise = |judgements: &[Judgement]| {
        let [source, result] = [judgements[0], judgements[1]];
        match (source.ruling, result.ruling) {
            _ if source.accepts != result.accepts => source.accepts == is_union,
            (Some(before), Some(after)) => before.standing != after.standing,
            (before, _) => before.is_some() && is_union,
        }
    };
    let question = Question {
        is_about_difference: true,
        is_accepted_by_first: is_union,
        ..Question::new(Reach::Label, &breaks_promise)
    };
    let disagreement = |table: &Table| match Search::new(&[table, result], policy, progress).find_anywhere(question) {
        Answer::None => None,
        Answer::Found(example) if example.label == example.variant => {
            Some(format!("the result and {} disagree on the label {}", table.name, glyph(&example.label)))
        }
        Answer::Found(example) => Some(format!(
            "the result and {} disagree on {} in the package of {}",
            table.name,
            glyph(&example.variant),
            glyph(&example.label)
        )),
        Answer::Undecided(_) => Some(format!("it could not be proved that the result agrees with {}", table.name)),
    };
    tables.iter().filter_map(disagreement).collect()
}

/// Text tables give a text table, unless `as_xml` or their rules ask for a ruleset.
pub fn combine(
    documents: &[&Document],
    operation: Operation,
    as_xml: bool,
    date: Date,
    policy: Policy,
    progress: &Progress,
) -> Result<Combined> {
    let mut conflicts = Vec::new();
    let format = text_format(documents).filter(|_| !as_xml);
    let mut tables = Vec::new();
    for document in documents {
        document.refuse_unusable()?;
        tables.push(if format.is_some() { document.table().clone() } else { as_ruleset(document, &mut conflicts)? });
        if let Some(line) = document.skipped_lines().first().filter(|_| format.is_some()) {
            conflicts.push(format!("{}: line {line} could not be read, and is left out", document.name()));
        }
    }
    let (mut meta, ids) = Meta::with_references_of(tables.iter().map(|table| &table.meta));
    let (rules, names) = rules::merged(&tables, operation, &mut conflicts)?;
    let sources: Vec<Source> =
        tables.iter().zip(ids).zip(names).map(|((table, ids), names)| Source { table, ids, names }).collect();
    let rows = rows::merged(&sources, operation, &mut conflicts);
    let columns = tables.iter().map(Table::preferred_columns).max().unwrap_or(0);
    let mut table =
        Table::of_rows("the result", if format.is_some() { Model::Columns(columns) } else { Model::Actions }, rows);
    if table.repertoire().next().is_none() {
        bail!("the tables have no entry in common");
    }
    describe(&mut meta, &table, &tables, operation, date);
    table.meta = meta;
    table.rules = Arc::new(rules::in_use(rules, &table));
    let text = match format {
        Some(format) => convert::write(&[&table], format, &[], Terms::default())?.text,
        None => convert::write_ruleset(&table),
    };
    let document = Document::from_text("the result", text)?;
    document.refuse_unusable()?;
    if conflicts.is_empty() && format.is_none() {
        conflicts = disagreements(&tables, document.table(), operation, policy, progress);
    }
    Ok(Combined { document, conflicts })
}
