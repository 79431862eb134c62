//! What a holder gets. The preview, the proofs, the reports and the sandbox all go by [`Entitlement::of`].

use super::{Activation, Ruling, Standing};
use crate::model::table::rules::ACTIVATED;

/// What the holder of a name has of one label of its package.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entitlement {
    /// In the zone from the registration on.
    Delegated,
    /// In the zone once the holder asks for it.
    Available,
    /// Kept from others. Only the registry can decide to activate it (RFC 3743 section 3.5).
    Reserved,
    /// Kept from others, and never in the zone (RFC 7940 section 7.3).
    Blocked,
}

impl Entitlement {
    /// What the table's `ruling` on a label that is not dropped comes to under the policy.
    pub fn of(ruling: Ruling, activation: Activation, is_registered_label: bool) -> Self {
        let Some(word) = ruling.disposition else {
            return match activation {
                _ if is_registered_label => Self::Delegated,
                Activation::All => Self::Delegated,
                Activation::Preferred if ruling.standing == Standing::Zone => Self::Delegated,
                Activation::Preferred | Activation::Base => Self::Reserved,
            };
        };
        match activation {
            _ if Standing::of(word) != Standing::Zone => Self::Blocked,
            _ if is_registered_label => Self::Delegated,
            Activation::All => Self::Delegated,
            Activation::Preferred if word == ACTIVATED => Self::Delegated,
            Activation::Preferred | Activation::Base => Self::Available,
        }
    }

    /// A zone label is one that is delegated or available.
    pub fn standing(self) -> Standing {
        match self {
            Self::Delegated | Self::Available => Standing::Zone,
            Self::Reserved | Self::Blocked => Standing::Reserved,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Entitlement::{Available, Blocked, Delegated, Reserved};
    use super::*;

    #[test]
    fn each_kind_of_variant_under_each_policy() {
        let of_word = |word| Ruling { standing: Standing::of(word), disposition: Some(word) };
        let of_column = |standing| Ruling { standing, disposition: None };
        for (ruling, expected) in [
            (of_column(Standing::Zone), [Delegated, Delegated, Reserved]),
            (of_column(Standing::Reserved), [Reserved, Delegated, Reserved]),
            (of_word("activated"), [Delegated, Delegated, Available]),
            (of_word("allocatable"), [Available, Delegated, Available]),
            (of_word("valid"), [Available, Delegated, Available]),
            (of_word("blocked"), [Blocked; 3]),
            (of_word("withheld"), [Blocked; 3]),
        ] {
            let policies = [Activation::Preferred, Activation::All, Activation::Base];
            assert_eq!(policies.map(|policy| Entitlement::of(ruling, policy, false)), expected, "{ruling:?}");
        }
    }
}
