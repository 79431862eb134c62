//! What one table says of a label and of one of its variants.

use super::answer::Example;
use crate::engine::automata::Decision;
use crate::engine::register::{Policy, Procedure, Ruling, Standing};
use crate::model::table::Table;

/// What a judgement is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Label,
    /// Another label that some table makes of a label that every table accepts.
    Variant,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Judgement<'t> {
    /// Whether the table accepts the label.
    pub accepts: bool,
    /// What becomes of the variant. `None` if it is not in the package.
    pub ruling: Option<Ruling<'t>>,
    /// The place of the ruleset's action that decides on the variant, even if it decides that it is invalid.
    pub action: Option<usize>,
    /// Whether another way to the variant would give it another disposition.
    pub has_conflict: bool,
}

impl<'t> Judgement<'t> {
    /// By the plain procedure, without any automaton.
    pub fn of(table: &'t Table, policy: Policy, example: &Example) -> Self {
        let Example { label, variant } = example;
        let Some(parsed) = policy.idna.parse(label).ok().filter(|parsed| parsed.unicode == *label) else {
            return Self::default();
        };
        let package = Procedure::new([table], policy).package_of(parsed).ok();
        let ruling = package.as_ref().and_then(|package| package.ruling(variant));
        let mut judgement = Self { accepts: package.is_some(), ruling, ..Self::default() };
        let is_disposed = table.has_variant_types()
            && (judgement.accepts || label == variant)
            && table.is_eligible(variant)
            && policy.idna.allows(variant);
        if is_disposed {
            let ways = table.ways(label, variant);
            judgement.action = ways.first().map(|way| way.action);
            judgement.has_conflict = ways.iter().any(|way| way.disposition != ways[0].disposition);
        }
        judgement
    }

    /// From the decision on the way that counts. `is_vetoed` says whether the zone's rules drop the text.
    pub(super) fn decided(subject: Subject, decision: Option<Decision<'t>>, is_vetoed: bool, policy: Policy) -> Self {
        let mut judgement = Self { accepts: subject == Subject::Variant, ..Self::default() };
        let Some(Decision { action, standing, disposition }) = decision else { return judgement };
        judgement.action = disposition.is_some().then_some(action);
        if standing != Standing::Dropped && !is_vetoed {
            judgement.accepts = true;
            judgement.ruling =
                Some(policy.activate.applied(Ruling { standing, disposition }, subject == Subject::Label));
        }
        judgement
    }

    pub fn standing(&self) -> Standing {
        self.ruling.map_or(Standing::Dropped, |ruling| ruling.standing)
    }

    /// A disposition's own word counts only where both tables have one.
    pub fn differs_from(&self, other: &Self) -> bool {
        let word = |judgement: &Self| judgement.ruling.and_then(|ruling| ruling.disposition);
        let is_reworded = word(self).zip(word(other)).is_some_and(|(one, another)| one != another);
        self.accepts != other.accepts || self.standing() != other.standing() || is_reworded
    }
}
