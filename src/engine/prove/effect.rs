//! The ways in which a label's outcome can differ between two versions.

use super::judgement::Judgement;
use crate::engine::register::{Ruling, Standing};

/// What a new version does to a label that the old one accepts. The worst comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Refused,
    ZoneLost,
    ZoneGained,
    ReservedLost,
    ReservedGained,
    /// Only a ruleset's word differs, as from `allocatable` to `valid`.
    Disposition,
}

impl Effect {
    pub const ALL: [Self; 6] =
        [Self::Refused, Self::ZoneLost, Self::ZoneGained, Self::ReservedLost, Self::ReservedGained, Self::Disposition];

    pub fn name(self) -> &'static str {
        match self {
            Self::Refused => "refused",
            Self::ZoneLost => "zone-lost",
            Self::ZoneGained => "zone-gained",
            Self::ReservedLost => "reserved-lost",
            Self::ReservedGained => "reserved-gained",
            Self::Disposition => "disposition",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Refused => "Names are refused",
            Self::ZoneLost => "Zone labels are lost",
            Self::ZoneGained => "Zone labels are gained",
            Self::ReservedLost => "Reservations are lost",
            Self::ReservedGained => "Reservations are gained",
            Self::Disposition => "Dispositions change",
        }
    }

    /// The effect that two judgements of one example show, for a label that the first accepts.
    pub fn of_judgements(old: &Judgement, new: &Judgement) -> Option<Self> {
        match (old.accepts, new.accepts) {
            (true, true) => Self::between(old.ruling, new.ruling),
            (true, false) => Some(Self::Refused),
            (false, _) => None,
        }
    }

    /// The effect on one label of a package. `None` stands for a label that is not in it.
    pub fn between(old: Option<Ruling>, new: Option<Ruling>) -> Option<Self> {
        let standing = |ruling: Option<Ruling>| ruling.map_or(Standing::Dropped, |ruling| ruling.standing);
        match (standing(old), standing(new)) {
            (before, after) if before == after => {
                let (before, after) = old?.disposition.zip(new?.disposition)?;
                (before != after).then_some(Self::Disposition)
            }
            (Standing::Zone, _) => Some(Self::ZoneLost),
            (_, Standing::Zone) => Some(Self::ZoneGained),
            (Standing::Reserved, _) => Some(Self::ReservedLost),
            _ => Some(Self::ReservedGained),
        }
    }
}
