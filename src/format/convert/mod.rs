//! Converting between formats, with a list of whatever the target cannot hold.

mod idna_rules;
mod loss;
mod lower;
mod policy;
mod raise;

pub use loss::Loss;
pub use lower::lower;
pub use policy::WrittenPolicy;

pub use super::lgr::write::table as write_ruleset;
pub use super::target::Target;

use super::{Document, Format, lgr, lines, sheet};
use crate::error::{Result, bail};
use crate::model::table::rule_edit::RuleEdit;
use crate::model::table::rules::Action;
use crate::model::table::{Column, Entry, Mention, Meta, Model, Row, RuleImporter, StatedVersion, Table};
use crate::model::text::{Span, date, without_controls};
use crate::model::unicode::single;

pub struct Written<T> {
    pub text: T,
    pub losses: Vec<Loss>,
}

/// Converts one document, or merges several text tables into a ruleset.
pub fn convert(documents: &[&Document], target: Target, policy: WrittenPolicy) -> Result<Written<Vec<u8>>> {
    let mut losses = Vec::new();
    for document in documents {
        document.refuse_unusable()?;
        document.refuse_kept_bytes()?;
    }
    let tables: Vec<Table> = documents.iter().map(|document| policy.applied(document.table())).collect();
    let tables = Vec::from_iter(&tables);
    let comments: Vec<String> = documents.iter().flat_map(|document| document.loose_comments()).collect();
    let bytes = match (target, documents) {
        (Target::Table(Format::Lgr), [only]) if only.format() == Format::Lgr => {
            let mut ruleset = with_zone_rules(only)?;
            ruleset.apply(Vec::from_iter(lgr::to_standard_namespace(ruleset.text())));
            return Ok(Written { text: ruleset.to_bytes()?, losses: Vec::new() });
        }
        (Target::Table(format), _) => {
            let written = write(&tables, format, &comments, policy)?;
            losses.extend(written.losses);
            without_controls(&written.text).into_bytes()
        }
        (_, [_]) => {
            let mut table = as_columns(tables[0], None, &mut losses);
            // Such a sheet is read back as RFC 3743, so it may hold only what that can.
            if table.entries().flat_map(Row::links).any(|link| link.column != Column::Variants) {
                table = as_columns(&table, Some(Format::Rfc3743), &mut losses);
            }
            sheet::export(&table, &comments, target)?
        }
        _ => bail!("several tables merge only into a ruleset: use --to lgr"),
    };
    Ok(Written { text: bytes, losses })
}

/// A ruleset whose first actions are its rules from `lvt.toml`. The rest keeps its text.
fn with_zone_rules(ruleset: &Document) -> Result<Document> {
    let (zone_rules, mut importer) = (&ruleset.table().zone_rules, RuleImporter::new(ruleset.table()));
    let mut changes = Vec::new();
    for action in &zone_rules.actions {
        let Some((condition, rule)) =
            action.condition.as_ref().and_then(|condition| importer.import(zone_rules, condition))
        else {
            bail!("the rule \"{}\" of lvt.toml is too large to write into a ruleset", action.comment);
        };
        changes.extend(rule);
        changes.push(RuleEdit::InsertAction(0, Action { condition: Some(condition), ..action.clone() }).into());
    }
    let mut merged = ruleset.clone();
    if !changes.is_empty() {
        merged.change(&changes)?;
    }
    Ok(merged)
}

pub fn write(tables: &[&Table], format: Format, comments: &[String], policy: WrittenPolicy) -> Result<Written<String>> {
    let mut losses = Vec::new();
    let text = match tables {
        _ if format == Format::Lgr => {
            let tables: Vec<Table> = tables.iter().map(|table| as_columns(table, None, &mut losses)).collect();
            lgr::write::table(&raise::raise(&tables, comments, policy, &mut losses)?)
        }
        [only] => match as_columns(only, Some(format), &mut losses) {
            table if table.rows().is_empty() => bail!("{} can hold no row of {}", format.title(), only.name),
            mut table => {
                if format == Format::Rfc3743 {
                    complete_version_line(&mut table.meta, &mut losses);
                }
                lines::write::table(&table, format, comments)
            }
        },
        _ => bail!("several tables merge only into a ruleset: use --to lgr"),
    };
    Ok(Written { text, losses })
}

/// The grammar of RFC 3743 section 5 asks for a Version line, with a whole number and a date.
fn complete_version_line(meta: &mut Meta, losses: &mut Vec<Loss>) {
    if meta.version().is_none() {
        meta.versions.push(StatedVersion { number: "1".into(), span: Span::default(), date: None });
        losses.push(Loss::of_detail("a table without a version, so it has version 1"));
    }
    if meta.date().is_none() {
        meta.versions[0].date = Some((date::today().to_string(), Span::default()));
        losses.push(Loss::of_detail("a version without a date, so it has today's"));
    }
}

/// `table` with only what columns can say, and with a `format` only what that one can.
fn as_columns(table: &Table, format: Option<Format>, losses: &mut Vec<Loss>) -> Table {
    let mut table = table.clone();
    if table.model == Model::Actions {
        let lowered = lower(&table);
        table = lowered.table;
        losses.extend(lowered.losses);
        losses.extend(Loss::in_rows(
            "the contexts of entries",
            table.entries().filter(|row| row.valid.context().is_some()),
        ));
        let is_conditional = |row: &&Row| row.links().any(|link| link.context().is_some());
        losses.extend(Loss::in_rows(
            "the contexts of variants, which will apply everywhere",
            table.entries().filter(is_conditional),
        ));
        losses.extend(Loss::in_rows(
            "variants that remove a character",
            table.entries().filter(|row| row.links().any(|link| link.text.is_empty())),
        ));
        losses.extend(table.rules.actions.iter().map(|action| Loss::of_meaning(format!("the action \"{action}\""))));
        losses.push(Loss::of_detail("variant types, tags, and comments on variants and references"));
    }
    let is_bars = format == Some(Format::Rfc4290);
    let is_writable = |row: &&Row| format != Some(Format::Rfc3743) || single(row.entry()).is_some();
    losses.extend(Loss::in_rows("sequences in the first column", table.entries().filter(|row| !is_writable(row))));
    if is_bars {
        let prefers = |row: &&Row| !table.meaning(row).preferred.is_empty();
        losses
            .extend(Loss::in_rows("preferred variants, which become plain variants", table.entries().filter(prefers)));
        losses.extend(
            (!table.citation_counts().is_empty()).then(|| Loss::of_detail("which reference each code point cites")),
        );
    }
    let ids = numbered_references(&mut table.meta.references);
    let plain = |mention: &Mention, column: Column| {
        let cited = mention.cited().filter(|_| !is_bars).filter_map(|id| match ids.iter().find(|(old, _)| old == id) {
            Some((_, new)) => Some(new.as_str()),
            None => id.parse::<u64>().is_ok().then_some(id),
        });
        Mention::new(column, &mention.text).citing(&cited.collect::<Vec<_>>().join(","))
    };
    let row = |old: &Row| {
        let mut row = Row { comment: old.comment.clone(), ..Row::new(plain(&old.valid, Column::Valid)) };
        let links = old.links().filter(|link| !(link.text.is_empty() || is_bars && link.text == old.valid.text));
        row.add_all(links.map(|link| plain(link, if is_bars { Column::Variants } else { link.column })));
        row
    };
    let model = if is_bars { Model::Columns(0) } else { table.model };
    let mut result = Table::of_rows(&table.name, model, table.entries().filter(is_writable).map(row));
    (result.meta, result.zone_rules) = (table.meta.clone(), table.zone_rules.clone());
    result
}

/// Gives numbers to references that have other ids, and returns each old id with its number.
fn numbered_references(references: &mut [crate::model::table::Reference]) -> Vec<(Entry, Entry)> {
    let number = |id: &str| id.parse::<u32>().ok().filter(|number| number.to_string() == id);
    let mut next = references
        .iter()
        .filter_map(|reference| number(&reference.id))
        .max()
        .map_or(1, |highest| u64::from(highest) + 1)..;
    let unnumbered = references.iter_mut().filter(|reference| number(&reference.id).is_none());
    unnumbered
        .zip(&mut next)
        .map(|(reference, new)| (std::mem::replace(&mut reference.id, new.to_string().into()), reference.id.clone()))
        .collect()
}

#[cfg(test)]
mod tests;
