//! Taking back one decision, and leaving the others.

use super::{Decision, Subject, header_changes};
use crate::analysis::table::diff::comments_of_variants;
use crate::analysis::table::diff::{Comparison, HeaderPart, RulePart, definition_for, reverted};
use crate::analysis::table::merge::with_remarks_of;
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::model::table::rule_edit::{Body, Item, RuleEdit};
use crate::model::table::{Change, Entry, MetaChange, Row, Sources, Table};
use crate::model::text::TextEdit;

/// Gives the rule `name` the definition that `former` has in the old version.
fn restore_rule(document: &mut Document, old: &Table, [former, name]: [&Entry; 2]) -> Result<()> {
    let definition = definition_for(former, old, document.table());
    let (pattern, comment) =
        definition.ok_or_else(|| Error::new(format!("the old rule {former} cannot be written out")))?;
    let present = document.table().rules.patterns.contains_key(name).then(|| Item::Rule(name.clone()));
    document
        .change(&[RuleEdit::Set { old: present, body: Body::Rule(name.clone(), pattern), comment }.into()])
        .map(drop)
}

fn restore_action(
    document: &mut Document,
    old: &Table,
    [former, present]: [Option<usize>; 2],
    place: usize,
) -> Result<()> {
    let mut present = present;
    if let Some(action) = former.map(|index| &old.rules.actions[index]) {
        let needed = action.condition.iter().map(|condition| &condition.rule);
        for name in needed.filter(|name| !document.table().rules.patterns.contains_key(*name)).collect::<Vec<_>>() {
            restore_rule(document, old, [name, name])?;
        }
        document.change(&[RuleEdit::InsertAction(place, action.clone()).into()])?;
        present = present.map(|index| index + usize::from(index >= place));
    }
    document.change(&Vec::from_iter(present.map(|index| RuleEdit::Remove(Item::Action(index)).into()))).map(drop)
}

/// The comments of a ruleset's variants come back only with the row's old text, which then gets today's numbers.
fn restore_comments_of_variants(document: &mut Document, old: &Document, entry: &str) -> Result<()> {
    let (Some(former), Some(index)) = (old.table().index_of(entry), document.table().index_of(entry)) else {
        return Ok(());
    };
    let (wanted, span) = (Row::clone(&document.table().rows()[index]), document.table().row_span(index));
    let is_range = |document: &Document, span| document.source().slice(span).contains("first-cp");
    let former = old.table().row_span(former);
    if !document.table().has_schema()
        || !old.table().has_schema()
        || is_range(document, span)
        || is_range(old, former)
        || comments_of_variants(old, entry) == comments_of_variants(document, entry)
    {
        return Ok(());
    }
    document.apply(vec![TextEdit::new(span, old.source().slice(former))]);
    let mut row =
        document.table().row(entry).cloned().ok_or_else(|| Error::new("the old row cannot be read in the new file"))?;
    for mention in row.mentions_mut() {
        mention.citations =
            wanted.mentions().find(|twin| twin.repeats(mention)).map(|twin| twin.citations.clone()).unwrap_or_default();
    }
    document.change(&[Change::ReplaceRow(entry.into(), row)]).map(drop)
}

fn restore_fields(document: &mut Document, former: &Document) -> Result<()> {
    let old = former.table();
    let set = |document: &mut Document, index, key: &str, value: &str| {
        document.change(&[Change::Meta(MetaChange::SetField { index, key: key.into(), value: value.into() })])
    };
    let mut wanted = Vec::from_iter(&old.meta.fields);
    for (index, field) in document.table().meta.fields.clone().iter().enumerate().rev() {
        let former = wanted.iter().rposition(|former| former.key == field.key).map(|place| wanted.remove(place));
        set(document, Some(index), &field.key, former.map_or("", |former| &former.value))?;
    }
    for field in wanted {
        set(document, None, &field.key, &field.value)?;
    }
    if let (Some(present), Some(version)) = (document.table().meta.versions.first(), old.meta.versions.first()) {
        document.apply(vec![TextEdit::new(present.span, former.source().slice(version.span))]);
    }
    if document.table().meta.prose != old.meta.prose {
        document.change(&[Change::Meta(MetaChange::Description(old.meta.prose.clone()))])?;
    }
    Ok(())
}

fn restore_header(document: &mut Document, comparison: &Comparison) -> Result<()> {
    let [old, new] = comparison.documents();
    if old.is_line_based() && new.is_line_based() {
        *document = with_remarks_of(document, old);
    } else if old.table().has_schema() && new.table().has_schema() {
        restore_fields(document, old)?;
    } else {
        bail!("the two versions are in different formats, so the old header cannot be brought back");
    }
    for change in header_changes(comparison) {
        let HeaderPart::Reference(id) = &change.part else { continue };
        if !change.texts[1].is_empty() && new.table().uncited_references().iter().any(|one| one.id == id) {
            document.change(&[Change::Meta(MetaChange::RemoveReference(id.into()))])?;
        }
        if !change.texts[0].is_empty() {
            let mut sources = Sources::of(document.table());
            sources.id_for(&old.table().meta, id);
            document.change(&sources.changes)?;
        }
    }
    Ok(())
}

/// Removes the sources and the rules that came with the decision, and that nothing else needs.
fn tidy(document: &mut Document, [old, new]: [&Table; 2]) -> Result<()> {
    let of_old =
        old.rules.patterns.keys().cloned().map(Item::Rule).chain(old.rules.classes.keys().cloned().map(Item::Class));
    document.remove_unused_names(&Vec::from_iter(of_old.chain(new.unused_names())))?;
    let was_uncited = new.uncited_references();
    let mut orphans = document.table().uncited_references();
    orphans.retain(|orphan| {
        was_uncited.iter().all(|one| one.id != orphan.id)
            && old.meta.references.iter().all(|one| one.description != orphan.description)
    });
    let removals =
        Vec::from_iter(orphans.iter().map(|orphan| Change::Meta(MetaChange::RemoveReference(orphan.id.clone()))));
    document.change(&removals).map(drop)
}

impl Decision {
    /// The new version without this decision.
    pub fn reverted(&self, comparison: &Comparison) -> Result<Document> {
        let [old, new] = comparison.versions.each_ref().map(|version| version.table());
        let mut document = comparison.documents()[1].clone();
        let cites = |row: &Row, id: &str| row.mentions().any(|mention| mention.cited().any(|cited| cited == id));
        let is_only_reworded = |id: &str| {
            let has_text_of = |one: &Table, other: &Table| {
                one.meta.references.iter().any(|own| own.description == other.meta.source_of(id))
            };
            !has_text_of(new, old)
                && !has_text_of(old, new)
                && new
                    .entries()
                    .all(|row| !cites(row, id) || old.row(row.entry()).is_some_and(|former| cites(former, id)))
        };
        match &self.subject {
            Subject::Source(id) if is_only_reworded(id) => {
                let description = old.meta.reference(id).map(|former| former.description.clone()).unwrap_or_default();
                document.change(&[Change::Meta(MetaChange::SetReference {
                    old: Some(id.clone()),
                    id: id.clone(),
                    description,
                })])?;
            }
            Subject::Rows | Subject::Source(_) => {
                document.change(&reverted(&self.changed, old, new))?;
                self.changed.iter().try_for_each(|entry| {
                    restore_comments_of_variants(&mut document, comparison.documents()[0], entry)
                })?;
            }
            Subject::Header => restore_header(&mut document, comparison)?,
            Subject::Rule(index) => match &comparison.rules[*index].part {
                RulePart::Pattern([former, name]) if new.rules.patterns.contains_key(name) && old.holds_rules() => {
                    restore_rule(&mut document, old, [former, name])?
                }
                RulePart::Action { indices, restored_at } => {
                    restore_action(&mut document, old, *indices, *restored_at)?
                }
                RulePart::Pattern(_) | RulePart::Outside => {
                    bail!("this change is to the zone's rules or its policy, and not to the table's file")
                }
            },
        }
        tidy(&mut document, [old, new])?;
        Ok(document)
    }
}
