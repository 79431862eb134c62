//! Taking back the changes to some rows, or one change to a row.

use crate::model::table::pattern::Pattern;
use crate::model::table::rule_edit::{Body, RuleEdit};
use crate::model::table::{Change, Column, Entry, Mention, Row, RowKey, Sources, Table, Tags};
use crate::model::unicode::display::describe;

/// What takes back one change.
#[derive(Debug, Clone)]
pub struct Reversal {
    pub title: String,
    /// The variant that it is about, if it is about one.
    pub variant: Option<String>,
    pub changes: Vec<Change>,
}

/// A rule of `old` for use in `new`. It names tags only if they have the same members there.
pub fn definition_for(name: &str, old: &Table, new: &Table) -> Option<(Pattern, String)> {
    let rule = old.rules.patterns.get(name)?;
    let keeps_tags = old.rules.used_tags.iter().all(|tag| old.tagged(tag).eq(new.tagged(tag)));
    Some((rule.value.inlined(&old.rules, if keeps_tags { Tags::Kept } else { Tags::Listed })?, rule.comment.clone()))
}

/// Puts rows of the old version into the terms of the new one.
struct Restorer<'t> {
    old: &'t Table,
    new: &'t Table,
    sources: Sources,
    definitions: Vec<Change>,
}

impl Restorer<'_> {
    fn mention(&mut self, mention: &Mention, present: Option<&Row>) -> Mention {
        let (old, new) = (self.old, self.new);
        let column = match mention.column {
            Column::Preferred(column) if column >= new.preferred_columns() => Column::Variants,
            column => column,
        };
        let mut restored = if new.has_variant_types() && old.has_variant_types() {
            mention.copied(column, &mention.text)
        } else if new.has_variant_types() && column == Column::Variants {
            new.new_variant(&mention.text, "")
        } else {
            Mention::new(column, &mention.text)
        };
        if let Some(name) =
            restored.context().map(|context| &context.rule).filter(|name| !new.rules.patterns.contains_key(*name))
            && let Some((pattern, comment)) = definition_for(name, old, new)
        {
            self.definitions.push(RuleEdit::Set { old: None, body: Body::Rule(name.clone(), pattern), comment }.into());
        }
        // What is the same on both sides stays as it is written.
        let kept = present.and_then(|row| row.mentions().find(|kept| kept.repeats(&restored)));
        restored.span = kept.map_or(restored.span, |kept| kept.span);
        match kept.filter(|kept| new.meta.sources_of(kept) == old.meta.sources_of(mention)) {
            Some(kept) => restored.citing(&kept.citations),
            None => restored.citing(&self.sources.citations_for(&old.meta, mention)),
        }
    }

    fn row(&mut self, entry: &str) -> Option<Row> {
        let (former, present) = (self.old.row(entry)?, self.new.row(entry));
        let mut row = Row::new(self.mention(&former.valid, present));
        row.set_comment(former.comment());
        let keeps_itself = self.new.preferred_columns() > 0 || self.old.has_variant_types();
        for link in former.links().filter(|link| keeps_itself || link.text != entry) {
            row.add(self.mention(link, present));
        }
        Some(row)
    }
}

/// The old rows of `entries`, and the references and rules that `new` lacks for them.
fn restored(entries: &[Entry], old: &Table, new: &Table) -> (Vec<Option<Row>>, Vec<Change>) {
    let lowered =
        (old.has_variant_types() && !new.has_variant_types()).then(|| crate::format::convert::lower(old).table);
    let mut restorer =
        Restorer { old: lowered.as_ref().unwrap_or(old), new, sources: Sources::of(new), definitions: Vec::new() };
    let rows = entries.iter().map(|entry| restorer.row(entry)).collect();
    (rows, [restorer.sources.changes, restorer.definitions].concat())
}

/// The changes that give `entries` in `new` the meaning, the sources and the comments that they have in `old`.
pub fn reverted(entries: &[Entry], old: &Table, new: &Table) -> Vec<Change> {
    let (rows, mut changes) = restored(entries, old, new);
    for (entry, row) in entries.iter().zip(rows) {
        let mut keys = new.indices_of(entry).map(|index| new.key_of(index));
        if let Some(row) = row {
            changes.push(match keys.next() {
                Some(key) => Change::ReplaceRow(key, row),
                None => Change::AddRow(row),
            });
        }
        changes.extend(keys.map(Change::RemoveRow));
    }
    changes
}

fn mappings<'r>(row: &'r Row, column: Column, text: &str) -> Vec<&'r Mention> {
    row.cell(column).filter(|link| link.text == text).collect()
}

fn of_variant(former: &Row, present: &Row, column: Column, text: &str) -> Option<Reversal> {
    let [before, now] = [former, present].map(|row| mappings(row, column, text));
    if before.len() == now.len() && before.iter().all(|old| now.iter().any(|new| new.same_as(old))) {
        return None;
    }
    let what = format!("the {}variant {}", if column == Column::Variants { "" } else { "preferred " }, describe(text));
    let title = match (before.is_empty(), now.is_empty()) {
        (true, _) => format!("Remove {what} again"),
        (_, true) => format!("Bring back {what}"),
        _ => format!("Give {what} its former type and context"),
    };
    let mut cell: Vec<Mention> = present.cell(column).filter(|link| link.text != text).cloned().collect();
    let place = [present, former].iter().find_map(|row| row.cell(column).position(|link| link.text == text))?;
    let place = place.min(cell.len());
    cell.splice(place..place, before.into_iter().cloned());
    Some(Reversal {
        title,
        variant: Some(text.into()),
        changes: vec![Change::SetCell(present.entry().into(), column, cell)],
    })
}

/// One for each way in which the row of `entry` differs from that in `old`. A row that came or went has none.
pub fn reversals(entry: &str, old: &Table, new: &Table) -> Vec<Reversal> {
    let ((mut rows, needed), key) = (restored(&[entry.into()], old, new), RowKey::from(entry));
    let (Some(former), Some(present)) = (rows.pop().flatten(), new.row(entry)) else { return Vec::new() };
    let mut variants = Vec::from_iter(former.links().chain(present.links()).map(|link| (link.column, &link.text)));
    variants.sort();
    variants.dedup();
    let mut reversals =
        Vec::from_iter(variants.into_iter().filter_map(|(column, text)| of_variant(&former, present, column, text)));
    let of_entry = |title: &str, change| Reversal { title: title.into(), variant: None, changes: vec![change] };
    if former.valid.tags() != present.valid.tags() {
        reversals
            .push(of_entry("Give the entry its former tags", Change::SetTags(key.clone(), former.valid.tags().into())));
    }
    if former.valid.context() != present.valid.context() {
        reversals.push(of_entry(
            "Give the entry its former context",
            Change::SetContext(key, former.valid.context().cloned()),
        ));
    }
    reversals.iter_mut().for_each(|reversal| reversal.changes.extend(needed.iter().cloned()));
    reversals
}
