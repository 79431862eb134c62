//! The questions that can be asked of all labels.
//!
//! [`Question::is_met_by`] is the whole definition of each. What a search may skip is derived from it, in `demands.rs`.

use super::effect::Effect;
use super::judgement::{Judgement, Subject};
use crate::model::table::Entry;
use crate::model::table::rules::Standing;

/// Each asks for a label, or for a label and one of its variants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Question<'a> {
    /// Of one table: a label that it accepts.
    Accepted,
    /// Of one table: a label or a variant on which the action at this place decides.
    DecidedBy(usize),
    /// Of one table: a label or a variant to which two ways give different dispositions.
    ConflictingWays,
    /// Of two tables: anything that they treat differently.
    Difference,
    /// Of two tables: a label of the first whose outcome the second changes, by an effect that is not `known`.
    Incompatibility { known: &'a [Effect] },
    /// Of two tables: a label that the first accepts and the second refuses.
    RefusedBySecond,
    /// Of two tables: a variant that the first has in a package and the second has not.
    VariantOnlyInFirst,
    /// Of a table and its reference: a variant in the reference that the table leaves free for a second holder.
    SecondHolder,
    /// Of a table and its reference: a label that the table puts into the zone and the reference keeps out of it.
    ZoneLabelBeyondReference,
    /// Of two tables: a label that only one accepts, or that only one puts into the zone.
    ZoneDifference,
    /// Of two tables: a label that only the first accepts, or that only the first puts into the zone.
    ZoneLabelOnlyInFirst,
    /// Of two tables: a label or a variant that the first has, and the second lacks or gives another standing.
    NotKeptBySecond,
    /// Of three tables: something that the first treats differently from each of the others.
    DifferenceFromBoth,
    /// Of a table, its reference and a new version: a label that the first two let into the zone, and the third does not.
    SharedLabelLost,
}

/// The labels that a question is about.
#[derive(Debug, Clone, Copy)]
pub enum Among<'a> {
    All,
    /// Those that hold at least one of these entries.
    Holding(&'a [&'a str]),
    /// Those that hold none of these entries.
    Avoiding(&'a [Entry]),
}

impl Among<'_> {
    pub(super) fn includes(self, label: &str) -> bool {
        match self {
            Self::All => true,
            Self::Holding(entries) => entries.iter().any(|entry| label.contains(entry)),
            Self::Avoiding(entries) => !entries.iter().any(|entry| label.contains(entry.as_str())),
        }
    }
}

impl Question<'_> {
    /// Whether the variant must be one that the first table accepts as a label of its own.
    pub(super) fn needs_registrable_variant(self) -> bool {
        self == Self::SecondHolder
    }

    /// Whether the tables' judgements of `subject` answer the question. Never for the wrong number of tables.
    pub(super) fn is_met_by(self, subject: Subject, judgements: &[Judgement]) -> bool {
        if subject == Subject::Variant && !judgements.iter().all(|judgement| judgement.accepts) {
            return false;
        }
        match (self, judgements) {
            (Self::Accepted, [only]) => subject == Subject::Label && only.accepts,
            (Self::DecidedBy(action), [only]) => only.action == Some(action),
            (Self::ConflictingWays, [only]) => only.has_conflict,
            (Self::Difference, [one, other]) => one.differs_from(other),
            (Self::Incompatibility { known }, [old, new]) => {
                Effect::of_judgements(old, new).is_some_and(|effect| !known.contains(&effect))
            }
            (Self::RefusedBySecond, [first, second]) => first.accepts && !second.accepts,
            (Self::VariantOnlyInFirst, [first, second]) => {
                subject == Subject::Variant && first.ruling.is_some() && second.ruling.is_none()
            }
            (Self::SecondHolder, [table, reference]) => {
                subject == Subject::Variant && table.ruling.is_none() && reference.ruling.is_some()
            }
            (Self::ZoneLabelBeyondReference, [table, reference]) => {
                reference.accepts && table.standing() == Standing::Zone && reference.standing() != Standing::Zone
            }
            (Self::ZoneDifference, [one, other]) => {
                one.accepts != other.accepts
                    || (one.standing() == Standing::Zone) != (other.standing() == Standing::Zone)
            }
            (Self::NotKeptBySecond, [first, second]) => first.ruling.is_some() && first.standing() != second.standing(),
            (Self::DifferenceFromBoth, [first, second, third]) => {
                first.differs_from(second) && first.differs_from(third)
            }
            (Self::ZoneLabelOnlyInFirst, [first, second]) => {
                // A label that is itself blocked can have variants for the zone.
                first.accepts && !second.accepts
                    || first.standing() == Standing::Zone && second.standing() != Standing::Zone
            }
            (Self::SharedLabelLost, [old, reference, new]) => {
                subject == Subject::Label
                    && old.standing() == Standing::Zone
                    && reference.standing() == Standing::Zone
                    && new.standing() != Standing::Zone
            }
            _ => false,
        }
    }
}
