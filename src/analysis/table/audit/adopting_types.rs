//! Giving the variants that fixes have added the types that they have in the reference.

use std::collections::BTreeSet;

use super::Auditor;
use crate::engine::prove::{Answer, Budget, Prover, Question};
use crate::engine::version::Version;
use crate::error::{Result, bail};
use crate::format::Document;
use crate::model::table::rule_edit::{Body, Item, RuleEdit};
use crate::model::table::rules::{ACTIVATED, Action, BLOCKED, Derivation, INVALID, Quantifier};
use crate::model::table::{Change, Column, Entry, Mention, Row, Table};
use crate::model::unicode::display::glyph;

struct Tables<'t> {
    original: &'t Table,
    fixed: &'t Table,
    reference: &'t Table,
}

impl Tables<'_> {
    fn type_in_reference(&self, entry: &str, variant: &str) -> Option<&str> {
        self.reference.row(entry)?.links().find(|link| link.text == variant)?.kind()
    }

    /// The reference's type of a variant that a fix has added, where that is not just `blocked`.
    fn new_type(&self, row: &Row, link: &Mention) -> Option<&str> {
        let is_new = link.text != row.valid.text && !self.original.links(row.entry(), &link.text);
        let is_usable = self.fixed.row(&link.text).is_none_or(|target| !self.fixed.is_outsider(target));
        self.type_in_reference(row.entry(), &link.text).filter(|kind| is_new && is_usable && *kind != BLOCKED)
    }

    /// A text table can only delegate a variant, so it prefers those that the reference activates.
    fn preferring(&self) -> Vec<Change> {
        let is_activated = |kind: &str| {
            let mut derivation = Derivation::default();
            derivation.record(Some(kind));
            self.reference.rules.dispose(None, &derivation).0 == ACTIVATED
        };
        let mut changes = Vec::new();
        for row in self.fixed.entries().filter(|_| self.fixed.preferred_columns() > 0) {
            let added = row.links().filter(|link| self.new_type(row, link).is_some_and(is_activated));
            let added = Vec::from_iter(added.map(|link| link.text.as_str()));
            for text in row.preferred(0).filter(|_| !added.is_empty()).chain(added.iter().copied()) {
                changes.push(Change::Add(row.entry().into(), Mention::new(Column::Preferred(0), text)));
            }
        }
        changes
    }

    /// With the changes, the types that they give to variants, and those that they give to entries themselves.
    fn retyping(&self) -> (Vec<Change>, [BTreeSet<Entry>; 2]) {
        let (mut changes, mut of_variants, mut reflexive) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
        for row in self.fixed.repertoire() {
            let retyped = |link: &Mention| match self.new_type(row, link) {
                Some(kind) => {
                    of_variants.insert(kind.into());
                    link.clone().with_kind(Some(kind.into()))
                }
                None => link.clone(),
            };
            let mut links = Vec::from_iter(row.links().map(retyped));
            // The reference's actions tell by these which entries may stay beside a variant.
            if let Some(kind) = self.type_in_reference(row.entry(), row.entry()).filter(|_| !row.links_to(row.entry()))
            {
                reflexive.insert(kind.into());
                links.push(Mention::new(Column::Variants, row.entry()).with_kind(Some(kind.into())));
            }
            if links.len() != row.links().count() || links.iter().zip(row.links()).any(|(new, old)| !new.same_as(old)) {
                changes.push(Change::SetCell(row.entry().into(), Column::Variants, links));
            }
        }
        (changes, [of_variants, reflexive])
    }

    /// The table's own actions pass over the new types of entries, and the reference's decide on the new variants.
    fn actions(&self, [of_variants, reflexive]: &[BTreeSet<Entry>; 2]) -> Vec<RuleEdit> {
        let (own, mut edits) = (&self.fixed.rules.actions, Vec::new());
        for (place, action) in own.iter().enumerate() {
            let Some((Quantifier::All, listed)) = &action.trigger else { continue };
            let listed = Vec::from_iter(BTreeSet::from_iter(listed.iter().chain(reflexive).cloned()));
            // A label of nothing but such entries is the registered one, which no action for variants may block.
            if action.disposition != BLOCKED {
                let body = Body::Action(Action { trigger: Some((Quantifier::All, listed)), ..action.clone() });
                edits.push(RuleEdit::Set { old: Some(Item::Action(place)), body, comment: action.comment.clone() });
            }
        }
        let is_wanted = |action: &&Action| {
            let lists_new_type =
                |(_, listed): &(Quantifier, Vec<Entry>)| listed.iter().any(|kind| of_variants.contains(kind));
            action.condition.is_none() && action.trigger.as_ref().is_some_and(lists_new_type)
        };
        let mixtures = Some((Quantifier::Any, Vec::from_iter(of_variants.iter().cloned())));
        let last = Action::new(BLOCKED, mixtures, "any other label with a variant of the reference's types");
        let adopted = self.reference.rules.actions.iter().filter(is_wanted).cloned().chain([last]);
        let first = own.iter().take_while(|action| action.disposition == INVALID).count();
        edits.extend((first..).zip(adopted).map(|(place, action)| RuleEdit::InsertAction(place, action)));
        edits
    }
}

impl Auditor<'_> {
    /// `fixed` with the reference's types, or `None` if none would change. It may be looser, and so needs another fix.
    pub fn adopt_types(self, fixed: &Version) -> Result<Option<Version>> {
        let tables = Tables { original: self.version.table(), fixed: fixed.table(), reference: self.reference };
        let mut document = Document::clone(&fixed.document);
        if tables.fixed.has_variant_types() {
            let (changes, types) = tables.retyping();
            if types[0].is_empty() {
                return Ok(None);
            }
            document.change(&changes)?;
            tables.actions(&types).into_iter().try_for_each(|edit| document.change(&[edit.into()]).map(drop))?;
        } else if document.change(&tables.preferring())?.is_empty() {
            return Ok(None);
        }
        let versions = [tables.fixed, self.reference, document.table()].map(|table| self.derived(table));
        match Prover::new(&versions, self.progress).with(self.effort).ask(Question::SharedLabelLost, Budget::VERDICT) {
            Answer::None => fixed.revised(document).map(Some),
            Answer::Found(example) => bail!("with the reference's types, {} would be lost", glyph(&example.label)),
            Answer::Undecided(undecided) => {
                bail!("it is not proved that the reference's types keep every name, because {}", undecided.text())
            }
        }
    }
}
