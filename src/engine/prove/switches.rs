//! Which reductions are on.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reduction {
    WrittenAlike,
    RelevantCharacters,
    UsefulMappings,
    EquivalentRules,
    AgreeingRows,
    DerivedVariants,
    MergedLetters,
    AcceptanceTypes,
    SharedEligibility,
    GuessedRules,
    OwnPackages,
    SingleWay,
}

/// By default, all are on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Reductions {
    /// A bit for each that is off.
    off: u16,
}

impl Reductions {
    pub fn has(self, reduction: Reduction) -> bool {
        self.off >> reduction as u16 & 1 == 0
    }

    /// All on, each one off in turn, and all off.
    #[cfg(test)]
    pub fn for_tests() -> impl Iterator<Item = Self> {
        let each = (0..=Reduction::SingleWay as u16).map(|bit| 1 << bit);
        [0].into_iter().chain(each).chain([u16::MAX]).map(|off| Self { off })
    }
}
