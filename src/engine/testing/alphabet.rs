//! Small alphabets on which IDNA has much to say, with its tests written out for just those characters.

use icu_normalizer::ComposingNormalizerBorrowed;

use crate::model::label::Idna;

/// Random tables are made of these, and an [`Alphabet`] puts its own characters in their place.
pub const LETTERS: [char; 4] = ['a', 'b', 'c', '-'];

const ACUTE: char = '\u{301}';
const LINE_BELOW: char = '\u{331}';
const VIRAMA: char = '\u{94D}';
const JOINERS: [char; 2] = ['\u{200C}', '\u{200D}'];
const ALEF: char = '\u{5D0}';
const ARABIC_TWO: char = '\u{662}';
/// It came with Unicode 5.1.
pub const YOUNG: char = '\u{1E9F}';

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Alphabet(pub [char; 4]);

impl Default for Alphabet {
    fn default() -> Self {
        Self(LETTERS)
    }
}

impl Alphabet {
    pub const ALL: [Self; 8] = [
        Self(LETTERS),
        Self(['e', 'é', 'q', ACUTE]),
        Self(['e', 'q', LINE_BELOW, ACUTE]),
        Self(['क', VIRAMA, JOINERS[0], JOINERS[1]]),
        Self([ALEF, 'a', '1', ARABIC_TWO]),
        Self(['s', 'ß', 'a', '-']),
        Self(['l', '1', '·', '-']),
        Self(['a', '0', YOUNG, '-']),
    ];

    /// `text` of [`LETTERS`] in this alphabet. Other characters stay.
    pub fn spell(self, text: &str) -> String {
        text.chars().map(|c| LETTERS.iter().position(|&letter| letter == c).map_or(c, |place| self.0[place])).collect()
    }

    /// The reverse, if `text` is of this alphabet.
    pub fn in_letters(self, text: &str) -> Option<String> {
        text.chars().map(|c| Some(LETTERS[self.0.iter().position(|&own| own == c)?])).collect()
    }
}

fn composed(text: &str) -> String {
    ComposingNormalizerBorrowed::new_nfc().normalize(text).into_owned()
}

/// RFC 3491, for these alphabets.
pub fn nameprep(text: &str) -> String {
    composed(&text.replace(JOINERS, "").replace('ß', "ss"))
}

/// Whether IDNA allows a short label of these alphabets as it stands.
pub fn is_valid(idna: Idna, label: &str) -> bool {
    let chars: Vec<char> = label.chars().collect();
    let (Some(&first), Some(&last)) = (chars.first(), chars.last()) else { return false };
    let has = |c: char| chars.contains(&c);
    if first == '-' || last == '-' || chars.len() > 63 {
        return false;
    }
    if idna == Idna::V2003 {
        let is_well_directed = !has(ALEF) || !has('a') && first == ALEF && last == ALEF;
        return nameprep(label) == label && !has(YOUNG) && is_well_directed;
    }
    let at = |place: usize, offset: isize| chars.get(place.checked_add_signed(offset)?).copied();
    let is_in_context = |place: usize| match chars[place] {
        '·' => at(place, -1) == Some('l') && at(place, 1) == Some('l'),
        c => !JOINERS.contains(&c) || at(place, -1) == Some(VIRAMA),
    };
    let is_well_directed =
        !has(ALEF) && !has(ARABIC_TWO) || first == ALEF && !has('a') && !(has('1') && has(ARABIC_TWO));
    composed(label) == label
        && ![ACUTE, LINE_BELOW, VIRAMA].contains(&first)
        && chars.get(2..4) != Some(&['-', '-'])
        && (0..chars.len()).all(is_in_context)
        && is_well_directed
}
