//! IDNA2008's tests of a label (RFC 5891 section 4.2, RFC 5893).

use icu_normalizer::ComposingNormalizerBorrowed;
use icu_properties::props::BidiClass as Bidi;
use idna::uts46::{AsciiDenyList, Hyphens, Uts46};

use super::class::{Class, ContextRule, class, is_unconstrained};
use super::{Refusal, RefusalKind};
use crate::model::unicode::properties::{bidi_class, is_mark, is_right_to_left};

type Outcome = Result<(), Refusal>;

/// One test, as registration applies it and as lookup does (RFC 5891 section 5.4).
pub struct Test {
    pub name: &'static str,
    pub section: &'static str,
    pub register: fn(&str) -> Outcome,
    pub look_up: fn(&str) -> Outcome,
}

pub const TESTS: [Test; 6] = [
    Test { name: "Normalization form C", section: "4.1", register: normalization, look_up: normalization },
    Test { name: "Permitted characters", section: "4.2.2", register: characters, look_up: characters },
    Test { name: "Hyphens", section: "4.2.3.1", register: hyphens, look_up: double_hyphen },
    Test { name: "No leading mark", section: "4.2.3.2", register: leading_mark, look_up: leading_mark },
    Test {
        name: "Context rules",
        section: "4.2.3.3",
        register: |label| contexts(label, |_| true),
        look_up: |label| contexts(label, ContextRule::is_joiner),
    },
    Test { name: "Right-to-left rules", section: "4.2.3.4", register: direction, look_up: direction },
];

pub fn check(label: &str) -> Outcome {
    if label.chars().all(is_unconstrained) {
        return Ok(());
    }
    TESTS.iter().try_for_each(|test| (test.register)(label))
}

/// `text` as a browser would map it (UTS 46): lower case, narrow and composed.
pub fn map_for_lookup(text: &str) -> String {
    // A letter in front keeps a leading mark or xn-- from being judged, which is not the job here.
    let map = |c: char| match Uts46::new().to_unicode(format!("0{c}").as_bytes(), AsciiDenyList::EMPTY, Hyphens::Allow)
    {
        (mapped, Ok(())) => mapped.chars().skip(1).collect(),
        _ => c.to_string(),
    };
    let mapped: String = text.chars().map(|c| if class(c).is_usable() { c.to_string() } else { map(c) }).collect();
    compose(&mapped).into_owned()
}

pub fn compose(text: &str) -> std::borrow::Cow<'_, str> {
    ComposingNormalizerBorrowed::new_nfc().normalize(text)
}

fn normalization(label: &str) -> Outcome {
    let composed = compose(label);
    match label.chars().zip(composed.chars()).enumerate().find(|(_, (given, normal))| given != normal) {
        Some((index, (c, _))) => {
            Err(Refusal::at(RefusalKind::Normalization, index, c, "is not in normalization form C (NFC)"))
        }
        None => Ok(()),
    }
}

fn characters(label: &str) -> Outcome {
    label.chars().enumerate().try_for_each(|(index, c)| {
        let complaint = match class(c) {
            Class::Disallowed(kind) => format!("is disallowed by IDNA2008: it is {kind}"),
            Class::Unassigned => "is unassigned in Unicode".into(),
            Class::Valid | Class::Contextual(_) => return Ok(()),
        };
        Err(Refusal::at(RefusalKind::Characters, index, c, &complaint))
    })
}

fn hyphens(label: &str) -> Outcome {
    edge_hyphens(label)?;
    double_hyphen(label)
}

pub(super) fn edge_hyphens(label: &str) -> Outcome {
    let index = if label.starts_with('-') { Some(0) } else { label.strip_suffix('-').map(|rest| rest.chars().count()) };
    index.map_or(Ok(()), |index| {
        Err(Refusal::at(RefusalKind::Hyphens, index, '-', "is a hyphen, which may not start or end a label"))
    })
}

fn double_hyphen(label: &str) -> Outcome {
    if label.chars().skip(2).take(2).eq("--".chars()) {
        return Err(Refusal::at(
            RefusalKind::Hyphens,
            2,
            '-',
            "and the next are hyphens in the third and fourth position",
        ));
    }
    Ok(())
}

fn leading_mark(label: &str) -> Outcome {
    match label.chars().next().filter(|&c| is_mark(c)) {
        Some(c) => Err(Refusal::at(RefusalKind::LeadingMark, 0, c, "is a combining mark, which may not start a label")),
        None => Ok(()),
    }
}

fn contexts(label: &str, applies: fn(ContextRule) -> bool) -> Outcome {
    for (index, (at, c)) in label.char_indices().enumerate() {
        if let Class::Contextual(rule) = class(c)
            && applies(rule)
            && !rule.holds(&label[..at], &label[at + c.len_utf8()..])
        {
            return Err(Refusal::at(
                RefusalKind::Context,
                index,
                c,
                &format!("is allowed only {}", rule.requirement()),
            ));
        }
    }
    Ok(())
}

pub const RIGHT_TO_LEFT_LETTERS: [Bidi; 2] = [Bidi::RightToLeft, Bidi::ArabicLetter];
pub const DIGITS: [Bidi; 2] = [Bidi::EuropeanNumber, Bidi::ArabicNumber];
pub const NEUTRAL: [Bidi; 6] = [
    Bidi::EuropeanSeparator,
    Bidi::CommonSeparator,
    Bidi::EuropeanTerminator,
    Bidi::OtherNeutral,
    Bidi::BoundaryNeutral,
    Bidi::NonspacingMark,
];

/// RFC 5893 section 2. The `idna` crate applies the same rule, but says neither which part failed nor where.
fn direction(label: &str) -> Outcome {
    if !label.chars().any(is_right_to_left) {
        return Ok(());
    }
    let chars: Vec<(char, Bidi)> = label.chars().map(|c| (c, bidi_class(c))).collect();
    let find = |test: &dyn Fn(char, &Bidi) -> bool| chars.iter().position(|(c, kind)| test(*c, kind));
    let breach = |index: Option<usize>, complaint: &str, rule: u8| match index {
        Some(index) => Err(Refusal::at(
            RefusalKind::Direction,
            index,
            chars[index].0,
            &format!("{complaint} (RFC 5893 rule {rule})"),
        )),
        None => Ok(()),
    };
    let is_firm = |kind: &Bidi| RIGHT_TO_LEFT_LETTERS.contains(kind) || DIGITS.contains(kind);
    if chars[0].1 == Bidi::LeftToRight {
        return breach(find(&|c, _| is_right_to_left(c)), "is right-to-left, in a label that starts left-to-right", 5);
    }
    breach((!RIGHT_TO_LEFT_LETTERS.contains(&chars[0].1)).then_some(0), "may not start a right-to-left label", 1)?;
    breach(find(&|_, kind| !is_firm(kind) && !NEUTRAL.contains(kind)), "may not stand in a right-to-left label", 2)?;
    let last = chars.iter().rposition(|(_, kind)| *kind != Bidi::NonspacingMark);
    breach(last.filter(|&last| !is_firm(&chars[last].1)), "may not end a right-to-left label", 3)?;
    let [european, arabic] = DIGITS.map(|digits| find(&|_, kind| *kind == digits));
    breach(european.zip(arabic).map(|(one, other)| one.max(other)), "mixes European and Arabic digits", 4)
}

/// RFC 5893 section 2, for a label without right-to-left characters in a name that has some.
pub fn beside_right_to_left(label: &str) -> Outcome {
    let chars: Vec<char> = label.chars().collect();
    let breach = |index: usize, complaint| Err(Refusal::at(RefusalKind::Direction, index, chars[index], complaint));
    if chars.first().is_some_and(|&first| bidi_class(first) != Bidi::LeftToRight) {
        return breach(0, "may not start a label of a name that has a right-to-left label (RFC 5893 rule 1)");
    }
    match chars.iter().rposition(|&c| bidi_class(c) != Bidi::NonspacingMark) {
        Some(last) if ![Bidi::LeftToRight, Bidi::EuropeanNumber].contains(&bidi_class(chars[last])) => {
            breach(last, "may not end a label of a name that has a right-to-left label (RFC 5893 rule 6)")
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_implementation_takes_every_unconstrained_character_as_it_is() {
        for c in ('\0'..=char::MAX).filter(|&c| is_unconstrained(c)) {
            let label = format!("{c}가{c}a{c}");
            let (mapped, outcome) = Uts46::new().to_unicode(label.as_bytes(), AsciiDenyList::STD3, Hyphens::Check);
            assert!(outcome.is_ok() && mapped == label, "U+{:04X}", c as u32);
        }
    }
}
