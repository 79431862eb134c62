//! IDNA's tests as patterns that no valid label matches.
//!
//! They hold all the tests but the length in octets.

use icu_normalizer::properties::CanonicalCompositionBorrowed;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use icu_properties::props::{BidiClass as Bidi, CanonicalCombiningClass, EnumeratedProperty, JoiningType, Script};

use super::Letters;
use crate::model::label::class::{Class as IdnaClass, ContextRule, class, is_ideograph, is_unconstrained};
use crate::model::label::{Idna, idna2003, idna2008};
use crate::model::table::pattern::Class;
use crate::model::table::pattern::Pattern::{self, Any, Choice, End, Literal, Sequence, Start};
use crate::model::unicode::properties::{bidi_class, is_mark, is_right_to_left, is_virama, script};

/// Whether some valid label can hold `c`, as far as `c` alone tells.
pub fn permits(idna: Idna, c: char) -> bool {
    match idna {
        Idna::V2008 => class(c).is_usable(),
        Idna::V2003 => {
            idna2003::prohibition(c).is_none() && idna2003::nameprep(c.encode_utf8(&mut [0; 4])).chars().eq([c])
        }
    }
}

/// The patterns, for labels of `letters`.
pub fn breaches(idna: Idna, letters: &Letters) -> Vec<Pattern> {
    let builder = Builder { letters };
    let hyphen = || Literal("-".into());
    let mut breaches = vec![
        Sequence(vec![Start, End]),
        builder.any(|c| !permits(idna, c)),
        Sequence(vec![Start, hyphen()]),
        Sequence(vec![hyphen(), End]),
    ];
    match idna {
        Idna::V2008 => {
            breaches.push(Sequence(vec![Start, Any, Any, hyphen(), hyphen()]));
            breaches.push(Sequence(vec![Start, builder.any(is_mark)]));
            for &c in letters.chars() {
                if let IdnaClass::Contextual(rule) = class(c) {
                    breaches.push(builder.out_of_context(c, rule));
                }
            }
            breaches.extend(builder.misdirected_in_2008());
        }
        Idna::V2003 => {
            breaches.push(Sequence(vec![Start, Literal("xn--".into())]));
            breaches.extend(builder.misdirected_in_2003());
        }
    }
    breaches.extend(unnormalized(letters));
    breaches
}

/// Patterns for the labels in which normalization changes two neighbours.
pub fn unnormalized(letters: &Letters) -> Vec<Pattern> {
    let pattern = |(second, firsts): (char, Vec<char>)| {
        let firsts = Pattern::Class(Class::listed(firsts.into_iter().map(|c| c as u32..=c as u32)));
        Sequence(vec![firsts, Literal(second.to_string().into())])
    };
    unnormalized_pairs(letters).into_iter().map(pattern).collect()
}

fn combining_class(c: char) -> u8 {
    CanonicalCombiningClass::for_char(c).0
}

fn is_decomposable(c: char) -> bool {
    !DecomposingNormalizerBorrowed::new_nfd().is_normalized(c.encode_utf8(&mut [0; 4]))
}

/// Each character that normalization changes after certain others, with those others.
fn unnormalized_pairs(letters: &Letters) -> Vec<(char, Vec<char>)> {
    let seconds: Vec<char> = letters.chars().iter().copied().filter(|&c| may_join_previous(c)).collect();
    if seconds.is_empty() {
        return Vec::new();
    }
    let (composition, nfc) = (CanonicalCompositionBorrowed::new(), ComposingNormalizerBorrowed::new_nfc());
    // Most letters of a large table are of these two kinds. A Hangul syllable composes only with a final consonant.
    let has_finals = seconds.iter().any(|c| ('\u{11A8}'..='\u{11C2}').contains(c));
    let is_inert = |c: char| is_ideograph(c) || !has_finals && ('\u{AC00}'..='\u{D7A3}').contains(&c);
    let firsts = letters.chars().iter().filter(|&&c| !is_inert(c));
    let firsts: Vec<(char, u8, bool)> = firsts.map(|&c| (c, combining_class(c), is_decomposable(c))).collect();
    let mut pairs = Vec::new();
    for second in seconds {
        if !nfc.is_normalized(second.encode_utf8(&mut [0; 4])) {
            pairs.push((second, letters.chars().to_vec()));
            continue;
        }
        let (order, has_parts) = (combining_class(second), is_decomposable(second));
        let is_changed = |&&(first, first_order, first_has_parts): &&(char, u8, bool)| {
            let may_change = composition.compose(first, second).is_some()
                || has_parts
                || order > 0 && (first_has_parts || first_order > order);
            may_change && !nfc.is_normalized(&String::from_iter([first, second]))
        };
        let changed: Vec<char> = firsts.iter().filter(is_changed).map(|(first, ..)| *first).collect();
        if !changed.is_empty() {
            pairs.push((second, changed));
        }
    }
    pairs
}

fn may_join_previous(c: char) -> bool {
    // Kirat Rai's vowel signs are letters, and compose all the same.
    !is_unconstrained(c) && (idna2003::joins_previous(c) || matches!(c, '\u{16D67}' | '\u{16D68}'))
}

/// A pattern for the labels that are unnormalized although none of their pairs is: a mark composes with a character
/// before it, across marks of a lower class, which do not block it (UAX 15 section 1.3).
pub fn distant_composition(letters: &Letters) -> Option<Pattern> {
    let builder = Builder { letters };
    let mut options = Vec::new();
    for (second, firsts) in unnormalized_pairs(letters) {
        let order = combining_class(second);
        let starters = builder.any(|c| combining_class(c) == 0 && firsts.binary_search(&c).is_ok());
        let between = builder.any(|c| (1..order).contains(&combining_class(c)));
        options.push(Sequence(vec![starters, between.repeat(1, None), Literal(second.to_string().into())]));
    }
    (!options.is_empty()).then_some(Choice(options))
}

struct Builder<'a> {
    letters: &'a Letters,
}

impl Builder<'_> {
    fn any(&self, is_member: impl Fn(char) -> bool) -> Pattern {
        let members = self.letters.chars().iter().filter(|&&c| is_member(c));
        Pattern::Class(Class::listed(members.map(|&c| c as u32..=c as u32)))
    }

    fn edge_or(&self, edge: Pattern, is_member: impl Fn(char) -> bool) -> Pattern {
        Choice(vec![edge, self.any(is_member)])
    }

    /// A label that holds both, in either order.
    fn together(one: Pattern, other: Pattern) -> Pattern {
        let ordered =
            |first: &Pattern, second: &Pattern| Sequence(vec![first.clone(), Any.repeat(0, None), second.clone()]);
        Choice(vec![ordered(&one, &other), ordered(&other, &one)])
    }

    /// RFC 5892 appendix A, as [`ContextRule::holds`] applies it.
    fn out_of_context(&self, c: char, rule: ContextRule) -> Pattern {
        let itself = || Literal(c.to_string().into());
        let unless_after = |fits: &dyn Fn(char) -> bool| Sequence(vec![self.edge_or(Start, |c| !fits(c)), itself()]);
        let unless_before = |fits: &dyn Fn(char) -> bool| Sequence(vec![itself(), self.edge_or(End, |c| !fits(c))]);
        match rule {
            ContextRule::Joiner => unless_after(&is_virama),
            ContextRule::MiddleDot => Choice(vec![unless_after(&|c| c == 'l'), unless_before(&|c| c == 'l')]),
            ContextRule::Keraia => unless_before(&|c| script(c) == Script::Greek),
            ContextRule::Geresh => unless_after(&|c| script(c) == Script::Hebrew),
            ContextRule::ArabicIndicDigit => Self::together(itself(), self.any(|c| matches!(c, '\u{6F0}'..='\u{6F9}'))),
            ContextRule::ExtendedArabicIndicDigit => {
                Self::together(itself(), self.any(|c| matches!(c, '\u{660}'..='\u{669}')))
            }
            ContextRule::KatakanaMiddleDot => {
                let is_japanese = |c| [Script::Hiragana, Script::Katakana, Script::Han].contains(&script(c));
                let others = self.any(|c| !is_japanese(c)).repeat(0, None);
                Sequence(vec![Start, others.clone(), itself(), others, End])
            }
            ContextRule::NonJoiner => {
                let is_transparent = |c| JoiningType::for_char(c) == JoiningType::Transparent;
                let stops = |c, side| {
                    ![JoiningType::Transparent, JoiningType::DualJoining, side].contains(&JoiningType::for_char(c))
                };
                let transparent = || self.any(is_transparent).repeat(0, None);
                let stops_left = |c| stops(c, JoiningType::LeftJoining);
                Choice(vec![
                    Sequence(vec![self.edge_or(Start, |c| stops_left(c) && !is_virama(c)), itself()]),
                    Sequence(vec![
                        self.edge_or(Start, stops_left),
                        transparent(),
                        self.any(|c| is_transparent(c) && !is_virama(c)),
                        itself(),
                    ]),
                    Sequence(vec![
                        unless_after(&is_virama),
                        transparent(),
                        self.edge_or(End, |c| stops(c, JoiningType::RightJoining)),
                    ]),
                ])
            }
        }
    }

    /// RFC 5893 section 2.
    fn misdirected_in_2008(&self) -> Vec<Pattern> {
        if !self.letters.chars().iter().any(|&c| is_right_to_left(c)) {
            return Vec::new();
        }
        let of_class = |kind: Bidi| self.any(|c| bidi_class(c) == kind);
        let is_letter = |c| idna2008::RIGHT_TO_LEFT_LETTERS.contains(&bidi_class(c));
        let is_firm = |c| is_letter(c) || idna2008::DIGITS.contains(&bidi_class(c));
        let is_neutral = |c| idna2008::NEUTRAL.contains(&bidi_class(c));
        let opening = || Sequence(vec![Start, self.any(is_letter), Any.repeat(0, None)]);
        let bad_last = self.any(|c| !is_firm(c) && bidi_class(c) != Bidi::NonspacingMark);
        vec![
            Choice(vec![
                Sequence(vec![Start, of_class(Bidi::ArabicNumber)]),
                Sequence(vec![Start, self.any(|c| !is_letter(c)), Any.repeat(0, None), self.any(is_right_to_left)]),
                Sequence(vec![opening(), self.any(|c| !is_firm(c) && !is_neutral(c))]),
            ]),
            Sequence(vec![opening(), bad_last, of_class(Bidi::NonspacingMark).repeat(0, None), End]),
            Self::together(of_class(Bidi::EuropeanNumber), of_class(Bidi::ArabicNumber)),
        ]
    }

    /// RFC 3454 section 6.
    fn misdirected_in_2003(&self) -> Vec<Pattern> {
        let right_to_left = || self.any(idna2003::is_right_to_left);
        let other = || self.any(|c| !idna2003::is_right_to_left(c));
        vec![
            Self::together(right_to_left(), self.any(idna2003::is_left_to_right)),
            Sequence(vec![Start, other(), Any.repeat(0, None), right_to_left()]),
            Sequence(vec![right_to_left(), Any.repeat(0, None), other(), End]),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unnormalized_pairs_are_those_that_the_normalizer_changes() {
        let nfc = ComposingNormalizerBorrowed::new_nfc();
        let common = "aeé一𠀀가각\u{301}\u{323}\u{344}\u{9C7}\u{9BE}\u{F73}\u{1100}\u{1161}";
        for text in [common.to_owned(), format!("{common}\u{11A8}")] {
            let letters = Letters::from_iter(text.chars());
            let found = unnormalized_pairs(&letters);
            for (&first, &second) in itertools::iproduct!(letters.chars(), letters.chars()) {
                let is_found = found.iter().any(|(own, firsts)| *own == second && firsts.contains(&first));
                let is_changed = !nfc.is_normalized(&String::from_iter([first, second]));
                // A character that is unnormalized by itself is in no label anyway.
                if nfc.is_normalized(&first.to_string()) {
                    assert_eq!(is_found, is_changed, "{first:?} {second:?}");
                }
            }
        }
    }
}
