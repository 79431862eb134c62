//! The changes that carry out some remedies, as one revision of the table.

use std::collections::BTreeSet;

use super::exclusive_types;
use super::remedy::{Remedy, RemedyEdit, sequences_with};
use crate::engine::register::RefusalCause;
use crate::engine::variants::Unconditional;
use crate::model::table::rule_edit::RuleEdit;
use crate::model::table::rules::{Action, BLOCKED, Context, INVALID, Quantifier, Rules, VALID};
use crate::model::table::{Change, Column, Entry, Mention, Row, RuleImporter, Table};
use std::cell::OnceCell;

/// The type of an entry's variant of itself that keeps variant labels out of the zone. Converting uses it too.
const REFLEXIVE_BLOCKED: &str = "r-blocked";
/// The type of an entry's variant of itself that applies where the entry may not stand.
const OUT_OF_CONTEXT: &str = "r-out-of-context";
/// The type of a reserved variant, where an action for `blocked` would change labels that the table has.
const RESERVED: &str = "reserved-variant";

pub struct Patch<'t> {
    table: &'t Table,
    reference: &'t Table,
    importer: RuleImporter<'t>,
    in_reference: OnceCell<Unconditional<'t>>,
    /// The types whose actions have been seen to.
    typed: BTreeSet<&'static str>,
    changes: Vec<Change>,
}

impl<'t> Patch<'t> {
    /// The changes to the table's own text.
    pub fn of<'r>([table, reference]: [&'t Table; 2], remedies: impl IntoIterator<Item = &'r Remedy>) -> Vec<Change> {
        let importer = RuleImporter::new(table);
        let (remedies, mut exclusive) = (Vec::from_iter(remedies), BTreeSet::new());
        for remedy in &remedies {
            if let RemedyEdit::Separate(types) = &remedy.means {
                exclusive.extend(types.iter().cloned());
            }
        }
        // These name actions by their places, so they come before any change that adds one.
        let changes =
            if exclusive.is_empty() { Vec::new() } else { exclusive_types::separating([table, reference], &exclusive) };
        let mut patch =
            Self { table, reference, importer, in_reference: OnceCell::new(), typed: BTreeSet::new(), changes };
        remedies.into_iter().for_each(|remedy| _ = patch.add(&remedy.means));
        patch.changes
    }

    /// `None` where a rule is too large to take over.
    fn add(&mut self, means: &RemedyEdit) -> Option<()> {
        let (table, reference) = (self.table, self.reference);
        match means {
            RemedyEdit::Drop(entry) => {
                self.add_sequences_with(&BTreeSet::from([entry.clone()]))?;
                self.changes.extend(table.dropping(entry));
            }
            RemedyEdit::Reserve(entry, variant) => {
                if let Some(row) = reference.row(entry).filter(|_| table.holds_rules() && table.row(entry).is_none()) {
                    self.add_sequence(row)?;
                }
                self.reserve(entry, variant);
                if reference.links(variant, entry) && table.row(variant).is_some() && !table.links(variant, entry) {
                    self.reserve(variant, entry);
                }
            }
            RemedyEdit::ReserveWithOwnType(entry, variant) => {
                let link = Mention::new(Column::Variants, variant).with_kind(Some(RESERVED.into()));
                self.changes.push(Change::Add(entry.as_str().into(), link));
                if self.needs_actions(RESERVED) {
                    let trigger = Some((Quantifier::Any, vec![RESERVED.into()]));
                    let refuses_any_label =
                        |action: &&Action| action.disposition == INVALID && action.trigger.is_none();
                    let place = table.rules.actions.iter().take_while(refuses_any_label).count();
                    self.insert_action(place, Action::new(BLOCKED, trigger, "a variant that the reference has"));
                }
            }
            RemedyEdit::Demote(entry, variant) => self.changes.extend(table.demoting(entry, variant)),
            RemedyEdit::BlockMixtures(types, place) => {
                let trigger = Some((Quantifier::Any, Vec::from_iter(types.iter().cloned())));
                // Other new actions would move the place, and the next round finds it again.
                if !self.changes.iter().any(|change| matches!(change, Change::Meta(_))) {
                    self.insert_action(*place, Action::new(BLOCKED, trigger, "a mixture of types"));
                }
            }
            RemedyEdit::OnlyInOriginal(entry) => self.keep_only_in_original(entry),
            RemedyEdit::Context(context, entries) => self.take_context(context, entries, false)?,
            RemedyEdit::SecondContext(context, entries) => self.take_context(context, entries, true)?,
            RemedyEdit::Action(RefusalCause::Action(index)) => self.refuse_like(&reference.rules, *index)?,
            RemedyEdit::Action(RefusalCause::ZoneRule(index)) => self.refuse_like(&reference.zone_rules, *index)?,
            RemedyEdit::Separate(_)
            | RemedyEdit::Action(_)
            | RemedyEdit::ZoneRule(_)
            | RemedyEdit::Convert
            | RemedyEdit::ByHand => {}
        }
        Some(())
    }

    /// In a ruleset, a new variant keeps the context that it has in the reference.
    fn reserve(&mut self, entry: &Entry, variant: &Entry) {
        let (table, reference) = (self.table, self.reference);
        let links =
            Vec::from_iter(reference.row(entry).into_iter().flat_map(Row::links).filter(|link| link.text == *variant));
        let context = match links[..] {
            [only] if table.holds_rules() && !table.links(entry, variant) => only.context(),
            _ => None,
        };
        let can_fail =
            |context: &&Context| !self.in_reference.get_or_init(|| Unconditional::of(reference)).always_holds(context);
        let change = match context.filter(can_fail).and_then(|context| self.import(&reference.rules, context)) {
            Some(context) => Change::ReserveIn(entry.clone(), variant.clone(), context),
            None => Change::Reserve(entry.clone(), variant.clone()),
        };
        self.changes.push(change);
    }

    fn import(&mut self, source: &Rules, context: &Context) -> Option<Context> {
        let (imported, definition) = self.importer.import(source, context)?;
        self.changes.extend(definition);
        Some(imported)
    }

    /// Adds a row for one of the reference's sequences, with the context that it has there.
    fn add_sequence(&mut self, theirs: &Row) -> Option<()> {
        let context = match theirs.valid.context() {
            Some(context) => Some(self.import(&self.reference.rules, context)?),
            None => None,
        };
        let mut row = self.table.row_for_sequence(theirs.entry());
        row.valid = row.valid.with_context(context);
        self.changes.push(Change::AddRow(row));
        Some(())
    }

    fn add_sequences_with(&mut self, entries: &BTreeSet<Entry>) -> Option<()> {
        sequences_with(self.table, self.reference, entries).into_iter().try_for_each(|row| self.add_sequence(row))
    }

    /// An entry has at most one context (RFC 7940 section 5.2), so a second one goes on a variant of itself.
    fn take_context(&mut self, context: &Context, entries: &BTreeSet<Entry>, keeps_own: bool) -> Option<()> {
        let imported = self.import(&self.reference.rules, context)?;
        self.add_sequences_with(entries)?;
        for entry in entries {
            if !keeps_own || self.table.row(entry)?.valid.context().is_none_or(|own| *own == imported) {
                self.changes.push(Change::SetContext(entry.as_str().into(), Some(imported.clone())));
                continue;
            }
            let elsewhere = Context { negated: !imported.negated, ..imported.clone() };
            let itself = Mention::new(Column::Variants, entry).with_kind(Some(OUT_OF_CONTEXT.into()));
            self.changes.push(Change::Add(entry.as_str().into(), itself.with_context(Some(elsewhere))));
            if self.needs_actions(OUT_OF_CONTEXT) {
                let trigger = Some((Quantifier::Any, vec![OUT_OF_CONTEXT.into()]));
                self.insert_action(0, Action::new(INVALID, trigger, "an entry stands where its second context fails"));
            }
        }
        Some(())
    }

    fn refuse_like(&mut self, source: &Rules, index: usize) -> Option<()> {
        let action = source.actions.get(index)?;
        let condition = Some(self.import(source, action.condition.as_ref()?)?);
        self.insert_action(0, Action { condition, ..Action::new(INVALID, None, &action.comment) });
        Some(())
    }

    fn keep_only_in_original(&mut self, entry: &Entry) {
        self.changes.push(Change::Remove(entry.as_str().into(), entry.clone()));
        if !self.table.holds_rules() {
            return;
        }
        let itself = Mention::new(Column::Variants, entry).with_kind(Some(REFLEXIVE_BLOCKED.into()));
        self.changes.push(Change::Add(entry.as_str().into(), itself));
        if !self.needs_actions(REFLEXIVE_BLOCKED) {
            return;
        }
        let reflexive = self.table.repertoire().flat_map(|row| row.links().filter(|link| link.text == row.valid.text));
        let mut kinds = BTreeSet::from_iter(reflexive.filter_map(Mention::kind).map(Entry::from));
        kinds.insert(REFLEXIVE_BLOCKED.into());
        let place = self.table.rules.actions.iter().take_while(|action| action.disposition == INVALID).count();
        self.insert_action(
            place,
            Action::new(VALID, Some((Quantifier::All, Vec::from_iter(kinds))), "the label itself"),
        );
        let trigger = Some((Quantifier::Any, vec![REFLEXIVE_BLOCKED.into()]));
        self.insert_action(place, Action::new(BLOCKED, trigger, "an entry that no variant in the zone may keep"));
    }

    /// True once for a type that no action names yet.
    fn needs_actions(&mut self, kind: &'static str) -> bool {
        let triggers = self.table.rules.actions.iter().filter_map(|action| action.trigger.as_ref());
        self.typed.insert(kind) && !triggers.flat_map(|(_, kinds)| kinds).any(|listed| listed == kind)
    }

    fn insert_action(&mut self, place: usize, action: Action) {
        self.changes.push(RuleEdit::InsertAction(place, action).into());
    }
}
