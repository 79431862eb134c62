//! Versions of the Unicode Standard, and the version that first held a character.

use std::fmt;
use std::sync::OnceLock;

use icu_properties::props::GeneralCategory;
use regex_syntax::hir::{Class, HirKind};

use super::{CharSet, properties, recent, set_of};

/// A version's major and minor number. Update versions add no characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct UnicodeVersion(pub u8, pub u8);

/// Every version issued, with its highest update number.
const ISSUED: [(u8, u8, u8); 30] = [
    (1, 0, 1),
    (1, 1, 5),
    (2, 0, 0),
    (2, 1, 9),
    (3, 0, 1),
    (3, 1, 1),
    (3, 2, 0),
    (4, 0, 1),
    (4, 1, 0),
    (5, 0, 0),
    (5, 1, 0),
    (5, 2, 0),
    (6, 0, 0),
    (6, 1, 0),
    (6, 2, 0),
    (6, 3, 0),
    (7, 0, 0),
    (8, 0, 0),
    (9, 0, 0),
    (10, 0, 0),
    (11, 0, 0),
    (12, 0, 0),
    (12, 1, 0),
    (13, 0, 0),
    (14, 0, 0),
    (15, 0, 0),
    (15, 1, 0),
    (16, 0, 0),
    (17, 0, 0),
    (18, 0, 0),
];

impl UnicodeVersion {
    /// The version of the character properties in use.
    pub const CURRENT: Self = Self(18, 0);

    /// Reads `6`, `6.3` or `6.3.0`, if Unicode issued such a version.
    pub fn parse(text: &str) -> Option<Self> {
        let parts: Vec<u8> = text.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let part = |index| parts.get(index).copied().unwrap_or(0);
        let issued = |&(major, minor, update): &_| (major, minor) == (part(0), part(1)) && part(2) <= update;
        (parts.len() <= 3 && ISSUED.iter().any(issued)).then(|| Self(part(0), part(1)))
    }

    /// Like [`Self::parse`], with a complaint for the user.
    pub fn parse_issued(text: &str) -> Result<Self, String> {
        Self::parse(text).ok_or(format!("expected a version that Unicode issued up to {}, such as 6.3", Self::CURRENT))
    }

    /// The characters that this version lacks and a later one may have.
    pub fn younger(self) -> CharSet {
        let mut younger = super::CharSetBuilder::new();
        if let Some(repertoire) = self.max(Self(1, 1)).repertoire() {
            younger.add_set(&repertoire);
            younger.complement();
        }
        younger.build()
    }

    /// Whether `c` is assigned in this version.
    pub fn holds(self, c: char) -> bool {
        static REPERTOIRES: [OnceLock<Option<CharSet>>; ISSUED.len()] = [const { OnceLock::new() }; ISSUED.len()];
        // These have been there from the start, and make up most of the largest tables.
        if matches!(c, '\u{4E00}'..='\u{9FA5}') {
            return true;
        }
        let dated = self.max(Self(1, 1));
        let index = ISSUED.partition_point(|&(major, minor, _)| Self(major, minor) < dated);
        match REPERTOIRES.get(index).and_then(|cell| cell.get_or_init(|| dated.repertoire()).as_ref()) {
            Some(repertoire) => repertoire.contains(c),
            None => properties::category(c) != GeneralCategory::Unassigned,
        }
    }

    /// ICU4X lacks the Age property; `regex-syntax` has it for all but the newest versions.
    fn repertoire(self) -> Option<CharSet> {
        if let Some(added) = recent::added_in(&self.to_string()) {
            let before = ISSUED.iter().map(|&(major, minor, _)| Self(major, minor)).rfind(|version| *version < self)?;
            let mut all = super::CharSetBuilder::new();
            all.add_set(&before.repertoire()?);
            all.add_set(&added);
            return Some(all.build());
        }
        match regex_syntax::parse(&format!(r"\p{{Age={self}}}")).ok()?.kind() {
            HirKind::Class(Class::Unicode(class)) => {
                Some(set_of(class.iter().map(|range| range.start() as u32..=range.end() as u32)))
            }
            _ => None,
        }
    }
}

impl fmt::Display for UnicodeVersion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

/// The first version known to hold `c`.
pub fn age(c: char) -> Option<UnicodeVersion> {
    // No version has taken a character out again.
    let place = ISSUED[1..].partition_point(|&(major, minor, _)| !UnicodeVersion(major, minor).holds(c));
    ISSUED[1..].get(place).map(|&(major, minor, _)| UnicodeVersion(major, minor))
}

/// When `c` entered Unicode, in words.
pub fn describe_age(c: char) -> String {
    age(c)
        .map_or(format!("no Unicode version up to {}", UnicodeVersion::CURRENT), |version| format!("Unicode {version}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ages() {
        assert_eq!(age('團'), Some(UnicodeVersion(1, 1)));
        assert_eq!(age('ẞ'), Some(UnicodeVersion(5, 1)));
        assert_eq!(age('\u{378}'), None);
        assert_eq!(age('\u{A7CF}'), Some(UnicodeVersion(17, 0)));
    }

    #[test]
    fn the_ages_cover_exactly_the_characters_that_have_properties() {
        let repertoire = UnicodeVersion::CURRENT.repertoire().unwrap();
        let is_noncharacter = |c: char| c as u32 & 0xFFFE == 0xFFFE || ('\u{FDD0}'..='\u{FDEF}').contains(&c);
        for c in ('\0'..=char::MAX).filter(|&c| !is_noncharacter(c)) {
            assert_eq!(repertoire.contains(c), properties::category(c) != GeneralCategory::Unassigned, "{c:?}");
        }
    }

    #[test]
    fn only_issued_versions_parse() {
        assert_eq!(UnicodeVersion::parse("6.3.0"), Some(UnicodeVersion(6, 3)));
        for never in ["6.4.0", "11.1.0", "6.3.1", "99", "", "6.3.0.0"] {
            assert_eq!(UnicodeVersion::parse(never), None, "{never}");
        }
    }
}
