//! IDNA2003: Nameprep (RFC 3491) and ToASCII with the host name rules (RFC 3490 section 4.1).

use std::sync::LazyLock;

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use stringprep::tables;

use super::{ACE_PREFIX, Refusal, RefusalKind, idna2008};
use crate::model::unicode::{CharSet, from_hex, set_of};

/// Unicode 4.0 corrected these decompositions; Nameprep is frozen at 3.2.
const DECOMPOSITIONS_IN_3_2: [(char, char); 5] = [
    ('\u{2F868}', '\u{2136A}'),
    ('\u{2F874}', '\u{5F33}'),
    ('\u{2F91F}', '\u{43AB}'),
    ('\u{2F95F}', '\u{7AAE}'),
    ('\u{2F9BF}', '\u{4D57}'),
];

/// Nameprep's mapping and normalization. What it prohibits is left in, for [`check`] to name.
pub fn nameprep(text: &str) -> String {
    let as_in_3_2 = |c| DECOMPOSITIONS_IN_3_2.iter().find(|(from, _)| *from == c).map_or(c, |(_, to)| *to);
    let kept = text.chars().filter(|&c| !tables::commonly_mapped_to_nothing(c));
    let folded: String = kept.flat_map(tables::case_fold_for_nfkc).map(as_in_3_2).collect();
    // Today's NFKC would turn characters that 3.2 lacks into ones that it has.
    if folded.chars().any(tables::unassigned_code_point) {
        return folded;
    }
    ComposingNormalizerBorrowed::new_nfkc().normalize(&folded).into_owned()
}

/// Why no label that has been through Nameprep may hold `c`.
pub fn prohibition(c: char) -> Option<&'static str> {
    const PROHIBITED: [fn(char) -> bool; 8] = [
        tables::non_ascii_space_character,
        tables::non_ascii_control_character,
        tables::private_use,
        tables::non_character_code_point,
        tables::inappropriate_for_plain_text,
        tables::inappropriate_for_canonical_representation,
        tables::change_display_properties_or_deprecated,
        tables::tagging_character,
    ];
    if c.is_ascii() {
        (!c.is_ascii_alphanumeric() && c != '-').then_some("is not a letter, digit or hyphen (RFC 3490 section 4.1)")
    } else if PROHIBITED.iter().any(|table| table(c)) {
        Some("is prohibited by Nameprep (RFC 3491 section 5)")
    } else {
        tables::unassigned_code_point(c).then_some("is not in Unicode 3.2, on which IDNA2003 rests")
    }
}

type Idna2003Outcome = Result<(), Refusal>;

pub struct Idna2003Test {
    pub name: &'static str,
    pub rfc: u16,
    pub section: &'static str,
    pub run: fn(&str) -> Idna2003Outcome,
}

/// For a label that has been through Nameprep's mapping.
pub const TESTS: [Idna2003Test; 4] = [
    Idna2003Test { name: "Permitted characters", rfc: 3491, section: "5", run: characters },
    Idna2003Test { name: "Mapped and normalized", rfc: 3491, section: "3", run: normalization },
    Idna2003Test { name: "Right-to-left rules", rfc: 3454, section: "6", run: direction },
    Idna2003Test { name: "Hyphens", rfc: 3490, section: "4.1", run: hyphens },
];

pub fn check(label: &str) -> Idna2003Outcome {
    TESTS.iter().try_for_each(|test| (test.run)(label))
}

fn characters(label: &str) -> Idna2003Outcome {
    label.chars().enumerate().try_for_each(|(index, c)| {
        prohibition(c).map_or(Ok(()), |complaint| Err(Refusal::at(RefusalKind::Characters, index, c, complaint)))
    })
}

fn normalization(label: &str) -> Idna2003Outcome {
    if nameprep(label) == label { Ok(()) } else { Err(Refusal::new(RefusalKind::Normalization, "Nameprep changes it")) }
}

/// The characters of one class in `data/bidi-3.2.txt`. The `stringprep` crate has today's classes.
fn of_direction(class: &str) -> CharSet {
    let lines = include_str!("../../../data/bidi-3.2.txt").lines().filter_map(|line| line.strip_prefix(class));
    let range = |item: &str| {
        item.split_once('-').and_then(|(first, last)| Some(from_hex(first)? as u32..=from_hex(last)? as u32))
    };
    set_of(lines.flat_map(str::split_whitespace).filter_map(range))
}

pub fn is_right_to_left(c: char) -> bool {
    static MEMBERS: LazyLock<CharSet> = LazyLock::new(|| of_direction("R "));
    MEMBERS.contains(c)
}

pub fn is_left_to_right(c: char) -> bool {
    static MEMBERS: LazyLock<CharSet> = LazyLock::new(|| of_direction("L "));
    MEMBERS.contains(c)
}

fn direction(label: &str) -> Idna2003Outcome {
    let last = label.chars().count().saturating_sub(1);
    let is_misplaced =
        |&(index, c): &(usize, char)| is_left_to_right(c) || [0, last].contains(&index) && !is_right_to_left(c);
    match label.chars().enumerate().find(is_misplaced).filter(|_| label.chars().any(is_right_to_left)) {
        Some((index, c)) => Err(Refusal::at(
            RefusalKind::Direction,
            index,
            c,
            "may not stand there in a right-to-left label (RFC 3454 section 6)",
        )),
        None => Ok(()),
    }
}

fn hyphens(label: &str) -> Idna2003Outcome {
    // Even in ASCII: as a variant, it would be the A-label of some other name.
    if label.starts_with(ACE_PREFIX) {
        return Err(Refusal::new(RefusalKind::Hyphens, "a U-label may not start with xn--"));
    }
    idna2008::edge_hyphens(label)
}

/// The characters of the canonical decomposition of `c`.
pub fn components(c: char) -> impl Iterator<Item = char> {
    DecomposingNormalizerBorrowed::new_nfd().normalize_iter(std::iter::once(c))
}

/// Whether normalization can compose `c` with the character before it, or move it.
pub fn joins_previous(c: char) -> bool {
    crate::model::unicode::properties::is_mark(c) || matches!(c, '\u{1161}'..='\u{11C2}')
}
