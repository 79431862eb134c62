//! What is known of the effect of one change.

use crate::engine::prove::{Cause, Effect, Example};
use crate::model::unicode::display::glyph;

/// A label whose outcome differs between the versions.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Witness {
    pub example: Example,
    /// `None` for a label that only the new version accepts.
    pub effect: Option<Effect>,
}

/// Why no label shows a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    ForbiddenByIdna,
    OnlyAVariant,
    SpelledByOthers,
    NoLabelHoldsIt,
    UnusedTypes,
    SameWithoutIt,
    SameWhereItStands,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Evidence {
    Shown(Witness),
    /// The new version would treat this label differently without the change, yet the old one treats it as the new does.
    Masked(String),
    /// It is proved that no label shows the change.
    NoEffect(Reason),
    /// The labels that were found hold other changes too, and in two formats one cannot be taken back alone.
    Entangled,
    Undecided(Cause),
}

impl Reason {
    fn text(self) -> &'static str {
        match self {
            Self::ForbiddenByIdna => "IDNA allows it in no label",
            Self::OnlyAVariant => "it is listed only as a variant of other entries",
            Self::SpelledByOthers => "other entries spell it, with the same outcome",
            Self::NoLabelHoldsIt => "the rules let no label hold it",
            Self::UnusedTypes => "no variant has a type that it names",
            Self::SameWithoutIt => "every label has the same outcome without it",
            Self::SameWhereItStands => "every label that holds it keeps its outcome",
        }
    }
}

impl Evidence {
    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Shown(witness) => Some(witness),
            Self::Masked(_) | Self::NoEffect(_) | Self::Entangled | Self::Undecided(_) => None,
        }
    }

    pub fn label(&self) -> Option<&str> {
        self.witness().map(|witness| witness.example.label.as_str())
    }

    /// Why the change has no effect, if that is proved.
    pub fn reason(&self) -> Option<&'static str> {
        match self {
            Self::NoEffect(reason) => Some(reason.text()),
            Self::Shown(_) | Self::Masked(_) | Self::Entangled | Self::Undecided(_) => None,
        }
    }

    pub fn is_undecided(&self) -> bool {
        matches!(self, Self::Entangled | Self::Undecided(_))
    }

    /// Whether the witness is a label that the old version accepts.
    pub fn breaks(&self) -> bool {
        self.witness().is_some_and(|witness| witness.effect.is_some())
    }

    pub fn note(&self) -> String {
        match self {
            Self::Shown(witness) => format!("witness: {}", glyph(&witness.example.label)),
            Self::NoEffect(reason) => format!("no effect: {}", reason.text()),
            Self::Masked(label) => format!("decides on {}, which fares as before for another reason", glyph(label)),
            Self::Entangled => "undecided: the labels that were found for it show other changes too".into(),
            Self::Undecided(cause) => format!("undecided: {}", cause.text()),
        }
    }
}
