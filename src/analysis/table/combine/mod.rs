//! The union or the intersection of tables: their entries, variants, references and rules.

mod rows;
mod rules;

use std::sync::Arc;

use crate::analysis::table::convert::written_policy;
use crate::engine::prove::{Answer, Budget, Effort, Prover, Question};
use crate::engine::register::Policy;
use crate::engine::version::{Version, VersionRef};
use crate::error::{Result, bail};
use crate::format::convert::{self, Target, WrittenPolicy};
use crate::format::{Document, Format};
use crate::model::table::{Field, FieldKind, Meta, StatedVersion, Table};
use crate::model::text::date::Date;
use crate::model::unicode::age::UnicodeVersion;
use crate::model::unicode::display::glyph;
use crate::model::unicode::lookalike::in_package;
use crate::progress::Progress;
use rows::InputTable;

pub use rows::Operation;

const RESULT: &str = "the result";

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

fn as_ruleset(document: &Document, policy: Policy, conflicts: &mut Vec<String>) -> Result<Table> {
    let written = convert::convert(&[document], Target::Table(Format::Lgr), written_policy(policy))?;
    let lost = written.losses.iter().filter(|loss| loss.changes_meaning);
    conflicts.extend(lost.map(|loss| format!("{}: a ruleset cannot hold {}", document.name(), loss.what)));
    Ok(Document::from_bytes(document.name(), written.text, None)?.table().clone())
}

fn describe(meta: &mut Meta, result: &Table, tables: &[Table], operation: Operation, date: Date, names_sources: bool) {
    let span = Default::default();
    meta.versions.push(StatedVersion { number: "1".into(), span, date: None });
    let mut fields = vec![("Date", date.to_string())];
    for tag in tables.iter().flat_map(|table| table.meta.tags()) {
        fields.extend(Some(("Language", tag.bcp47())).filter(|field| !fields.contains(field)));
    }
    if result.holds_rules() {
        // The classes of a source mean what its own version of Unicode says.
        let stated =
            tables.iter().filter_map(|table| UnicodeVersion::parse(table.meta.value(FieldKind::UnicodeVersion)?));
        fields.push(("Unicode Version", format!("{}.0", stated.fold(result.oldest_unicode(), Ord::max))));
    }
    meta.fields = fields.into_iter().map(|(key, value)| Field { key: key.into(), value, span }).collect();
    if names_sources {
        let file_name = |table: &Table| table.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        let names: Vec<String> = tables.iter().map(file_name).collect();
        meta.prose.push(format!("The {} of {}", operation.name(), crate::model::text::one_line(&names.join(", "))));
    }
}

/// How tables are combined.
#[derive(Clone, Copy)]
pub struct Combiner<'a> {
    pub operation: Operation,
    /// Text tables give a text table, unless this is set or their rules ask for a ruleset.
    pub as_ruleset: bool,
    pub date: Date,
    pub effort: Effort,
    pub progress: &'a Progress,
}

impl Combiner<'_> {
    /// Whatever the result is not proved to keep is among the conflicts.
    /// The first version's policy holds for all.
    pub fn combine(self, versions: &[Version]) -> Result<Combined> {
        let Some(first) = versions.first() else { bail!("name a table") };
        let documents = &Vec::from_iter(versions.iter().map(|version| &*version.document));
        let mut conflicts = Vec::new();
        let format = if self.as_ruleset { None } else { text_format(documents) };
        let mut tables = Vec::new();
        for document in documents {
            document.refuse_kept_bytes()?;
            if format.is_none() {
                tables.push(as_ruleset(document, first.policy, &mut conflicts)?);
                continue;
            }
            tables.push(document.table().clone());
        }
        let table = self.merged(&tables, format, &mut conflicts)?;
        let mut document = self.written(&table, &tables, format, true)?;
        // The words of a header can change how a text table is read, as "canonical" in a file's name does.
        if format.is_some() && (document.has_open_columns() || !document.table().has_rows_of(&table)) {
            document = self.written(&table, &tables, format, false)?;
        }
        document.refuse_unusable()?;
        if conflicts.is_empty() {
            let [first, result] = [first.table(), document.table()].map(|table| first.by_ref().derived(table));
            conflicts
                .extend(documents.iter().filter_map(|source| self.disagreement(first.derived(source.table()), result)));
        }
        Ok(Combined { document, conflicts })
    }

    fn merged(self, tables: &[Table], format: Option<Format>, conflicts: &mut Vec<String>) -> Result<Table> {
        let (meta, ids) = Meta::with_references_of(tables.iter().map(|table| &table.meta));
        let (rules, names) = rules::merged(tables, self.operation, conflicts)?;
        let sources: Vec<InputTable> =
            tables.iter().zip(ids).zip(names).map(|((table, ids), names)| InputTable { table, ids, names }).collect();
        let rows = rows::merged(&sources, self.operation, conflicts);
        // The tables are all rulesets or all text, and the one with the most columns can hold the rows of all.
        let Some(widest) = tables.iter().max_by_key(|table| table.preferred_columns()) else { bail!("name a table") };
        let mut table = widest.holding_only(rows);
        if table.repertoire().next().is_none() {
            bail!("the tables have no entry in common");
        }
        (table.name, table.meta) = (RESULT.into(), meta);
        if format.is_none() {
            table.rules = Arc::new(rules::in_use(rules, &table));
        }
        Ok(table)
    }

    /// The result as it is read back from its text.
    fn written(
        self,
        result: &Table,
        tables: &[Table],
        format: Option<Format>,
        names_sources: bool,
    ) -> Result<Document> {
        let mut table = result.clone();
        describe(&mut table.meta, result, tables, self.operation, self.date, names_sources);
        let text = match format {
            Some(format) => convert::write(&[&table], format, &[], WrittenPolicy::default())?.text,
            None => convert::write_ruleset(&table),
        };
        Document::from_text(RESULT, text)
    }

    /// A union keeps all that `source` has, and an intersection has nothing that `source` lacks.
    fn disagreement(self, source: VersionRef, result: VersionRef) -> Option<String> {
        let tables = if self.operation == Operation::Union { [source, result] } else { [result, source] };
        let mut prover = Prover::new(&tables, self.progress).with(self.effort);
        let name = &source.name;
        match prover.ask(Question::NotKeptBySecond, Budget::VERDICT) {
            Answer::None => None,
            Answer::Found(example) if example.label == example.variant => {
                Some(format!("the result and {name} disagree on the label {}", glyph(&example.label)))
            }
            Answer::Found(example) => {
                Some(format!("the result and {name} disagree on {}", in_package(&example.variant, &example.label)))
            }
            Answer::Undecided(undecided) => {
                Some(format!("it could not be proved that the result agrees with {name}: {}", undecided.text()))
            }
        }
    }
}

#[cfg(test)]
mod tests;
