//! IDNA2008's classes of characters and their context rules (RFC 5892).

use std::sync::OnceLock;

use icu_properties::CodePointSetData;
use icu_properties::props::{
    ChangesWhenNfkcCasefolded, EnumeratedProperty, GeneralCategory as Category, HangulSyllableType, JoiningType,
    NoncharacterCodePoint, Script,
};

use crate::model::unicode::properties::{category, is_default_ignorable, is_virama, script};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Valid,
    Contextual(ContextRule),
    /// With the kind of character that it is.
    Disallowed(&'static str),
    Unassigned,
}

/// The rules of RFC 5892 appendix A.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ContextRule {
    NonJoiner,
    Joiner,
    MiddleDot,
    Keraia,
    Geresh,
    KatakanaMiddleDot,
    ArabicIndicDigit,
    ExtendedArabicIndicDigit,
}

pub fn class(c: char) -> Class {
    // Most characters of a zone's names are valid, so that is kept for each run of 64 once it is asked.
    static VALID: [OnceLock<u64>; 0x1_0000 / 64] = [const { OnceLock::new() }; _];
    let (run, place) = (c as u32 / 64, c as u32 % 64);
    let is_valid = |place: &u32| char::from_u32(run * 64 + place).is_some_and(|c| derived(c) == Class::Valid);
    let of_run = || (0..64).filter(is_valid).fold(0, |bits, place| bits | 1 << place);
    match VALID.get(run as usize) {
        Some(valid) if valid.get_or_init(of_run) >> place & 1 == 1 => Class::Valid,
        _ => derived(c),
    }
}

/// The large blocks of unified ideographs. These neither compose nor decompose.
pub fn is_ideograph(c: char) -> bool {
    matches!(c, '\u{3400}'..='\u{4DBF}' | '\u{4E00}'..='\u{9FFF}' | '\u{20000}'..='\u{2A6DF}')
}

/// Characters that pass every test of IDNA2008 in any company of their own kind.
pub fn is_unconstrained(c: char) -> bool {
    is_ideograph(c) || matches!(c, '0'..='9' | 'a'..='z' | '\u{AC00}'..='\u{D7A3}')
}

/// Derives the class as RFC 5892 section 3 does, in the same order.
fn derived(c: char) -> Class {
    use Class::{Contextual, Disallowed, Unassigned, Valid};
    match c {
        // Every later test passes these, and they make up most of the largest tables.
        _ if c == '-' || is_unconstrained(c) => return Valid,
        'ß' | 'ς' | '\u{6FD}' | '\u{6FE}' | '\u{F0B}' | '\u{3007}' => return Valid,
        '\u{B7}' => return Contextual(ContextRule::MiddleDot),
        '\u{375}' => return Contextual(ContextRule::Keraia),
        '\u{5F3}' | '\u{5F4}' => return Contextual(ContextRule::Geresh),
        '\u{30FB}' => return Contextual(ContextRule::KatakanaMiddleDot),
        '\u{660}'..='\u{669}' => return Contextual(ContextRule::ArabicIndicDigit),
        '\u{6F0}'..='\u{6F9}' => return Contextual(ContextRule::ExtendedArabicIndicDigit),
        '\u{640}' | '\u{7FA}' | '\u{302E}' | '\u{302F}' | '\u{3031}'..='\u{3035}' | '\u{303B}' => {
            return Disallowed("an exception listed in RFC 5892 section 2.6");
        }
        '\u{200C}' => return Contextual(ContextRule::NonJoiner),
        '\u{200D}' => return Contextual(ContextRule::Joiner),
        _ => {}
    }
    let jamo = [HangulSyllableType::LeadingJamo, HangulSyllableType::VowelJamo, HangulSyllableType::TrailingJamo];
    match category(c) {
        Category::Unassigned if CodePointSetData::new::<NoncharacterCodePoint>().contains(c) => {
            Disallowed("a noncharacter")
        }
        Category::Unassigned => Unassigned,
        _ if is_default_ignorable(c) || c.is_whitespace() => Disallowed("a space or invisible character"),
        _ if CodePointSetData::new::<ChangesWhenNfkcCasefolded>().contains(c) => {
            Disallowed("changed by case folding or normalization")
        }
        _ if matches!(c, '\u{20D0}'..='\u{20FF}' | '\u{1D100}'..='\u{1D24F}') => {
            Disallowed("a sign for symbols or music")
        }
        _ if jamo.contains(&HangulSyllableType::for_char(c)) => Disallowed("a conjoining Hangul jamo"),
        Category::LowercaseLetter
        | Category::UppercaseLetter
        | Category::OtherLetter
        | Category::DecimalNumber
        | Category::ModifierLetter
        | Category::NonspacingMark
        | Category::SpacingMark => Valid,
        _ => Disallowed("not a letter, mark or digit"),
    }
}

/// Whether IDNA2003 maps `c` away while IDNA2008 keeps it.
pub fn is_deviation(c: char) -> bool {
    matches!(c, 'ß' | 'ς' | '\u{200C}' | '\u{200D}')
}

impl Class {
    pub fn is_usable(self) -> bool {
        matches!(self, Self::Valid | Self::Contextual(_))
    }

    pub fn in_words(self) -> String {
        match self {
            Self::Valid => "Allowed in domain names".into(),
            Self::Contextual(rule) => format!("Allowed in domain names only {}", rule.requirement()),
            Self::Disallowed(kind) => format!("Not allowed in domain names: {kind}"),
            Self::Unassigned => "Not a character of Unicode yet".into(),
        }
    }

    /// In the terms of RFC 5892.
    pub fn describe(self) -> String {
        match self {
            Self::Valid => "PVALID".into(),
            Self::Contextual(rule) => {
                format!("{}: only {}", if rule.is_joiner() { "CONTEXTJ" } else { "CONTEXTO" }, rule.requirement())
            }
            Self::Disallowed(kind) => format!("DISALLOWED: {kind}"),
            Self::Unassigned => "UNASSIGNED".into(),
        }
    }
}

impl ContextRule {
    pub fn is_joiner(self) -> bool {
        matches!(self, Self::NonJoiner | Self::Joiner)
    }

    /// Completes "allowed only …".
    pub fn requirement(self) -> &'static str {
        match self {
            Self::NonJoiner => "after a virama, or between letters that would join (RFC 5892 rule A.1)",
            Self::Joiner => "after a virama (RFC 5892 rule A.2)",
            Self::MiddleDot => "between two l (RFC 5892 rule A.3)",
            Self::Keraia => "before a Greek character (RFC 5892 rule A.4)",
            Self::Geresh => "after a Hebrew character (RFC 5892 rules A.5 and A.6)",
            Self::KatakanaMiddleDot => "in a label with Hiragana, Katakana or Han (RFC 5892 rule A.7)",
            Self::ArabicIndicDigit => "in a label without extended Arabic-Indic digits (RFC 5892 rule A.8)",
            Self::ExtendedArabicIndicDigit => "in a label without Arabic-Indic digits (RFC 5892 rule A.9)",
        }
    }

    /// Whether the rule holds for a character that stands between `before` and `after`.
    pub fn holds(self, before: &str, after: &str) -> bool {
        let (previous, next) = (before.chars().next_back(), after.chars().next());
        let mut others = before.chars().chain(after.chars());
        match self {
            Self::NonJoiner => {
                previous.is_some_and(is_virama)
                    || joins(before.chars().rev(), JoiningType::LeftJoining)
                        && joins(after.chars(), JoiningType::RightJoining)
            }
            Self::Joiner => previous.is_some_and(is_virama),
            Self::MiddleDot => previous == Some('l') && next == Some('l'),
            Self::Keraia => next.map(script) == Some(Script::Greek),
            Self::Geresh => previous.map(script) == Some(Script::Hebrew),
            Self::KatakanaMiddleDot => {
                others.any(|c| [Script::Hiragana, Script::Katakana, Script::Han].contains(&script(c)))
            }
            Self::ArabicIndicDigit => !others.any(|c| matches!(c, '\u{6F0}'..='\u{6F9}')),
            Self::ExtendedArabicIndicDigit => !others.any(|c| matches!(c, '\u{660}'..='\u{669}')),
        }
    }
}

fn joins(neighbours: impl Iterator<Item = char>, side: JoiningType) -> bool {
    let nearest = neighbours.map(JoiningType::for_char).find(|&kind| kind != JoiningType::Transparent);
    nearest == Some(side) || nearest == Some(JoiningType::DualJoining)
}
