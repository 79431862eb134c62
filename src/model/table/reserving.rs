//! What it takes to make one text a reserved variant of an entry, or to drop an entry, in any kind of table.

use super::pattern::Pattern;
use super::rule_edit::RuleEdit;
use super::rules::{Action, BLOCKED, Context, INVALID, OUT_OF_REPERTOIRE, Quantifier, Standing};
use super::{Change, Column, Entry, Extras, Mention, Model, Row, Table};

impl Table {
    /// Whether `entry` has a row, or the table's format could give it one.
    pub fn can_have_row(&self, entry: &str) -> bool {
        self.row(entry).is_some() || self.preferred_columns() == 0 || crate::model::unicode::single(entry).is_some()
    }

    /// A new row for a text that the entries spell already. It keeps what its parts say of their surroundings.
    pub fn row_for_sequence(&self, sequence: &str) -> Row {
        let (mut row, mut parts, mut rest) = (Row::of(sequence), Vec::new(), sequence);
        while let Some(part) = self.prefixes(rest).last() {
            rest = &rest[part.entry().len()..];
            parts.push(part);
        }
        let (Some(first), Some(last), true) = (parts.first(), parts.last(), self.holds_rules()) else { return row };
        let looks = |context: &&Context, direction: fn(&Pattern) -> bool| {
            self.rules.patterns.get(&context.rule).is_some_and(|rule| rule.value.has_part(direction))
        };
        let behind =
            first.valid.context().filter(|context| looks(context, |part| matches!(part, Pattern::LookBehind(_))));
        let ahead = last.valid.context().filter(|context| looks(context, |part| matches!(part, Pattern::LookAhead(_))));
        row.valid = row.valid.with_context(behind.or(ahead).cloned());
        let own_kind = |part: &Row| {
            let reflexive = part.links().find(|link| link.text == part.valid.text && link.context().is_none());
            reflexive.and_then(Mention::kind).map(Entry::from)
        };
        if let Some(kind) =
            own_kind(first).filter(|kind| parts.iter().all(|part| own_kind(part).as_ref() == Some(kind)))
        {
            row.others.push(Mention::new(Column::Variants, sequence).with_kind(Some(kind)));
        }
        row
    }

    /// Makes `row` reserve `text` wherever it does not make it already.
    pub(super) fn reserve_in(&self, row: &mut Row, text: &str) {
        let variant = self.new_variant(text, "");
        if self.model != Model::Actions {
            return row.add(variant);
        }
        let contexts: Vec<Option<&Context>> =
            row.links().filter(|link| link.text == text).map(Mention::context).collect();
        if let [Some(context)] = contexts[..] {
            let context = Some(Context { negated: !context.negated, ..context.clone() });
            return row.add(variant.with_extras(Extras { kind: Some(BLOCKED.into()), context, tags: Vec::new() }));
        }
        row.others.retain(|link| link.text != text || link.context().is_some());
        row.add(variant);
    }

    /// A row that lets variants hold `c`, while no label may (RFC 7940 section 7.2.1).
    pub(super) fn outsider_row(c: char) -> Row {
        let mut row = Row::of(&c.to_string());
        let extras = Extras { kind: Some(OUT_OF_REPERTOIRE.into()), ..Extras::default() };
        row.others.push(Mention::new(Column::Variants, row.entry()).with_extras(extras));
        row.set_comment("not in the repertoire: only a variant");
        row
    }

    /// The action that must be added so that every label with a variant of the type `kind` gets `disposition`.
    fn action_for(&self, kind: &str, disposition: &str) -> Option<RuleEdit> {
        let lists = |types: &[Entry]| types.iter().any(|listed| listed == kind);
        let added = Action::new(disposition, Some((Quantifier::Any, vec![kind.into()])), "");
        for (index, action) in self.rules.actions.iter().enumerate() {
            let is_wanted = Standing::of(&action.disposition) == Standing::of(disposition);
            match &action.trigger {
                Some((Quantifier::Any, types)) if lists(types) && is_wanted && action.condition.is_none() => {
                    return None;
                }
                Some((Quantifier::All | Quantifier::Only, types)) if !lists(types) => {}
                // What is invalid whatever its variants are stays so.
                None if action.condition.is_some() && action.disposition == INVALID => {}
                Some((_, types))
                    if action.disposition == INVALID && types.iter().all(|listed| listed == OUT_OF_REPERTOIRE) => {}
                _ if is_wanted => {}
                _ => return Some(RuleEdit::InsertAction(index, added)),
            }
        }
        (kind != disposition).then_some(RuleEdit::InsertAction(self.rules.actions.len(), added))
    }

    /// The actions that new blocked variants need, and with `has_outsiders` those for characters that are only variants.
    pub(super) fn actions_for_reserving(&self, has_outsiders: bool) -> impl Iterator<Item = RuleEdit> {
        let of_outsiders = has_outsiders.then(|| self.action_for(OUT_OF_REPERTOIRE, INVALID)).flatten();
        let of_blocked = self.action_for(BLOCKED, BLOCKED);
        of_outsiders.into_iter().chain(of_blocked).filter(|_| self.model == Model::Actions)
    }

    /// Removes every row of `entry`. Other rows of a text table go on reserving it.
    pub fn dropping(&self, entry: &str) -> Vec<Change> {
        let mut changes: Vec<Change> =
            self.indices_of(entry).map(|index| Change::RemoveRow(self.key_of(index))).collect();
        for row in self.rows_naming(entry) {
            if self.model == Model::Actions {
                changes.push(Change::Remove(row.entry().into(), entry.into()));
            } else if row.links().any(|link| link.text == entry && link.column != Column::Variants) {
                changes.extend(self.demoting(row.entry(), entry));
            }
        }
        changes
    }

    /// Whether a column of `row` prefers nothing but `text`. Without it, that column would prefer the entry itself.
    pub fn prefers_only(&self, row: &Row, text: &str) -> bool {
        (0..self.preferred_columns()).any(|column| row.preferred(column).all(|preferred| preferred == text))
    }

    /// Keeps `text` as a variant of `entry`, but out of the zone.
    pub fn demoting(&self, entry: &str, text: &str) -> [Change; 2] {
        [Change::Remove(entry.into(), text.into()), Change::Reserve(entry.into(), text.into())]
    }
}
