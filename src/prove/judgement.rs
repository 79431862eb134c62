//! What one table says of a label and of one of its variants.

use super::{Example, Question, Reach};
use crate::register::{Policy, Procedure, Ruling};
use crate::table::{Model, Table};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Judgement<'t> {
    /// Whether the table accepts the label.
    pub accepts: bool,
    /// What becomes of the variant. `None` if it is not in the package.
    pub ruling: Option<Ruling<'t>>,
    /// The place of the ruleset's action that decides on the variant, even if it decides that it is invalid.
    pub action: Option<usize>,
    /// Whether another way to the variant would give it another disposition.
    pub has_rival: bool,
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
        let is_disposed = table.model == Model::Actions
            && (judgement.accepts || label == variant)
            && table.is_eligible(variant)
            && policy.idna.to_ascii(variant).is_ok();
        if is_disposed {
            let ways = table.ways(label, variant);
            judgement.action = ways.first().map(|way| way.action);
            judgement.has_rival = ways.iter().any(|way| way.disposition != ways[0].disposition);
        }
        judgement
    }
}

impl Question<'_> {
    /// Whether a label with these judgements is within the question's reach, and wanted.
    pub(super) fn is_met_by(&self, judgements: &[Judgement]) -> bool {
        let is_within = match self.reach {
            Reach::Label => !self.is_accepted_by_first || judgements[0].accepts,
            Reach::Variants => judgements.iter().all(|judgement| judgement.accepts),
        };
        is_within && (self.wants)(judgements)
    }
}
