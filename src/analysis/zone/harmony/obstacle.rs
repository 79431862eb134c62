//! Why variants do not close a gap.

use crate::engine::prove::{Example, Undecided};
use crate::model::unicode::display::glyph;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Obstacle {
    PlainAscii,
    Digits,
    /// The first name has nothing where the second has a character.
    Insertion,
    NoEmptyVariant,
    NoSequence,
    OwnRules,
    AllActivated,
    /// What the table accepts, or puts into the zone, would change.
    Changes(Example),
    Unproved(Undecided),
    /// The table's file cannot take the edit.
    Format(String),
}

impl Obstacle {
    /// The value of `obstacle` in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::PlainAscii => "plain-ascii",
            Self::Digits => "digits",
            Self::Insertion => "insertion",
            Self::NoEmptyVariant | Self::NoSequence | Self::Format(_) => "format",
            Self::OwnRules => "own-rules",
            Self::Changes(_) | Self::AllActivated => "changes-labels",
            Self::Unproved(_) => "unproved",
        }
    }

    /// Like [`Self::text`], for all the gaps that have this kind of obstacle.
    pub fn kind_text(&self) -> String {
        match self {
            Self::Changes(_) => "that would change which labels a table accepts or puts into the zone".into(),
            other => other.text(),
        }
    }

    /// Completes "variants cannot close it, because …".
    pub fn text(&self) -> String {
        match self {
            Self::PlainAscii => "a plain ASCII name has no table, and so no variants".into(),
            Self::Digits => "that would spread every script's digits over every table".into(),
            Self::Insertion => "no variant can put a character where the name has none".into(),
            Self::NoEmptyVariant => "a text table cannot hold a variant that leaves a character out".into(),
            Self::NoSequence => "a table of RFC 3743 cannot hold a row for a sequence".into(),
            Self::OwnRules => "the table's own rules or contexts drop the second name from the package".into(),
            Self::AllActivated => {
                "under activate = \"all\", every new variant of a text table would be a zone label".into()
            }
            Self::Changes(Example { label, variant }) if label == variant => {
                format!("that would change what becomes of the label {}", glyph(label))
            }
            Self::Changes(Example { label, variant }) => {
                format!("that would change whether {} goes into the zone with {}", glyph(variant), glyph(label))
            }
            Self::Unproved(undecided) => {
                format!("it could not be proved that the table would keep its zone labels: {}", undecided.text())
            }
            Self::Format(cause) => cause.clone(),
        }
    }
}
