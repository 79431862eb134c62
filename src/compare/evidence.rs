//! What is known of the effect of one change.

use super::Effect;
use crate::prove::{Example, Judgement};
use crate::register::{Policy, Procedure};
use crate::table::Table;
use crate::unicode::display::glyph;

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

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Evidence {
    Shown(Witness),
    /// The new version would treat this label differently without the change, yet the old one treats it as the new does.
    Masked(String),
    /// It is proved that no label shows the change.
    NoEffect(Reason),
    #[default]
    Undecided,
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
            Self::Masked(_) | Self::NoEffect(_) | Self::Undecided => None,
        }
    }

    pub fn label(&self) -> Option<&str> {
        self.witness().map(|witness| witness.example.label.as_str())
    }

    /// Why the change has no effect, if that is proved.
    pub fn reason(&self) -> Option<&'static str> {
        match self {
            Self::NoEffect(reason) => Some(reason.text()),
            Self::Shown(_) | Self::Masked(_) | Self::Undecided => None,
        }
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
            Self::Undecided => "undecided: the search for a label that shows it ran out of its budget".into(),
        }
    }
}

/// The effect that two judgements of one example show, for a label that the first accepts.
pub fn effect_of(old: &Judgement, new: &Judgement) -> Option<Effect> {
    match (old.accepts, new.accepts) {
        (true, true) => Effect::between(old.ruling, new.ruling),
        (true, false) => Some(Effect::Refused),
        (false, _) => None,
    }
}

pub fn differ(one: &Judgement, other: &Judgement) -> bool {
    one.accepts != other.accepts || effect_of(one, other).is_some()
}

/// Two tables, and the policy under which both are run.
#[derive(Clone, Copy)]
pub struct Pair<'t> {
    pub old: &'t Table,
    pub new: &'t Table,
    pub policy: Policy,
}

impl Pair<'_> {
    /// `example` as a witness, if the plain procedure finds a difference in it.
    pub fn confirm(&self, example: &Example) -> Option<Witness> {
        let [old, new] = [self.old, self.new].map(|table| Judgement::of(table, self.policy, example));
        differ(&old, &new).then(|| Witness { example: example.clone(), effect: effect_of(&old, &new) })
    }

    /// One witness for each way in which the outcome of `label` differs, the worst first.
    pub fn witnesses(&self, label: &str) -> Vec<Witness> {
        let Some(parsed) = self.policy.idna.parse(label).ok().filter(|parsed| parsed.unicode == label) else {
            return Vec::new();
        };
        let witness = |effect, variant| Witness { example: Example { label: label.into(), variant }, effect };
        let package = |table| Procedure::new([table], self.policy).package_of(parsed.clone());
        match (package(self.old), package(self.new)) {
            (Ok(old), Ok(new)) => {
                let effects = super::effect::effects(&old, &new).unwrap_or_default();
                effects.into_iter().map(|(effect, variant)| witness(Some(effect), variant)).collect()
            }
            (Ok(_), Err(_)) => vec![witness(Some(Effect::Refused), label.into())],
            (Err(_), Ok(_)) => vec![witness(None, label.into())],
            (Err(_), Err(_)) => Vec::new(),
        }
    }
}
