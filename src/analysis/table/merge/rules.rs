//! Merging rules and actions. A rule counts with the classes and rules that it names written out.

use std::collections::BTreeSet;

use similar::{Algorithm, DiffTag};

use super::{Merger, Referee};
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::table::pattern::Pattern;
use crate::model::table::rule_edit::{Body, Item, RuleEdit};
use crate::model::table::rules::{Action, NameKind};
use crate::model::table::{Entry, Table, Tags};
use crate::model::text::diff;

fn written_out(table: &Table, name: &str) -> Result<Option<Pattern>> {
    let too_large =
        || Error::past_limit(format!("the rule {name} unfolds to too many parts to be merged")).within(&table.name);
    let rule = table.rules.patterns.get(name);
    rule.map(|rule| rule.value.inlined(&table.rules, Tags::Kept).ok_or_else(too_large)).transpose()
}

fn text_of(table: &Table, name: &str) -> Result<Option<String>> {
    Ok(written_out(table, name)?.map(|pattern| pattern.to_string()))
}

fn copy_rule(source: &Table, name: &Entry, document: &mut Document) -> Result<()> {
    let Some(pattern) = written_out(source, name)? else { return Ok(()) };
    if text_of(document.table(), name)? == Some(pattern.to_string()) {
        return Ok(());
    }
    let old = document.table().rules.patterns.contains_key(name).then(|| Item::Rule(name.clone()));
    let (body, comment) = (Body::Rule(name.clone(), pattern), source.rules.patterns[name].comment.clone());
    document.change(&[RuleEdit::Set { old, body, comment }.into()]).map(drop)
}

/// The rules and classes that a row, an action or another rule names.
fn names_in_use(table: &Table) -> BTreeSet<Entry> {
    let in_rules = [NameKind::Rule, NameKind::Class].into_iter().flat_map(|kind| table.rules.uses_of(kind));
    in_rules.map(|name_use| name_use.name.clone()).chain(table.usage().contexts.into_keys().cloned()).collect()
}

/// `theirs` with the actions that `ours` adds to `base`, each after the one that it follows. `None` if that is not all.
fn with_our_additions([base, ours, theirs]: [&[Action]; 3]) -> Option<Vec<&Action>> {
    let texts = |actions: &[Action]| Vec::from_iter(actions.iter().map(Action::to_string));
    let mut merged = Vec::from_iter(theirs);
    for step in diff::steps(Algorithm::Myers, &texts(base), &texts(ours), None) {
        let (tag, old, new) = step.as_tag_tuple();
        let place_of = |action: &Action| merged.iter().position(|own| own.to_string() == action.to_string());
        let place = match (tag, old.start.checked_sub(1)) {
            (DiffTag::Equal, _) => continue,
            (DiffTag::Insert, None) => 0,
            (DiffTag::Insert, Some(before)) => place_of(&base[before])? + 1,
            (DiffTag::Delete | DiffTag::Replace, _) => return None,
        };
        merged.splice(place..place, &ours[new]);
    }
    Some(merged)
}

impl Merger<'_> {
    /// The rules that both sides have. Those that we lack come once something names them.
    pub(super) fn carry_rules(self, document: &mut Document, referee: &mut Referee) -> Result<()> {
        let mut sources = Vec::new();
        for name in self.ours.table().rules.patterns.keys() {
            let texts = [text_of(self.base, name)?, text_of(self.ours.table(), name)?, text_of(self.theirs, name)?];
            let is_theirs = texts[2].is_some() && referee.takes_theirs(texts, None, || format!("the rule {name}"));
            sources.push((name, if is_theirs { self.theirs } else { self.ours.table() }));
        }
        // A rule that names a rewritten one is written out in the second pass, and so keeps its meaning.
        for (name, source) in sources.iter().chain(&sources) {
            copy_rule(source, name, document)?;
        }
        Ok(())
    }

    pub(super) fn carry_actions(self, document: &mut Document, referee: &mut Referee) -> Result<()> {
        let actions = [self.base, self.ours.table(), self.theirs].map(|table| &table.rules.actions[..]);
        let [base, ours, theirs] = actions.map(|actions| Vec::from_iter(actions.iter().map(Action::to_string)));
        if theirs == base || theirs == ours {
            return Ok(());
        }
        let wanted = match with_our_additions(actions) {
            Some(merged) => merged,
            None if referee.takes_theirs_in_conflict(None, "both sides changed the actions".into()) => {
                Vec::from_iter(actions[2])
            }
            None => return Ok(()),
        };
        // An action may name only a rule that stands before it.
        for context in wanted.iter().filter_map(|action| action.condition.as_ref()) {
            if !document.table().rules.patterns.contains_key(&context.rule) {
                copy_rule(self.theirs, &context.rule, document)?;
            }
        }
        let texts = Vec::from_iter(wanted.iter().map(|action| action.to_string()));
        // From the last, so that the places of the others stay as they are.
        for step in diff::steps(Algorithm::Myers, &ours, &texts, None).iter().rev() {
            let (tag, old, new) = step.as_tag_tuple();
            let removals = old.clone().rev().map(|place| RuleEdit::Remove(Item::Action(place)));
            let insertions = new.rev().map(|index| RuleEdit::InsertAction(old.start, wanted[index].clone()));
            for edit in removals.chain(insertions).filter(|_| tag != DiffTag::Equal) {
                document.change(&[edit.into()])?;
            }
        }
        Ok(())
    }

    /// Defines the rules that the merged rows name, and removes the names that the merge has left without a use.
    pub(super) fn settle_names(self, document: &mut Document) -> Result<()> {
        for name in names_in_use(document.table()) {
            if !document.table().rules.patterns.contains_key(&name) {
                copy_rule(self.theirs, &name, document)?;
            }
        }
        document.remove_unused_names(&self.ours.table().unused_names())
    }
}
