//! Labels: IDNA validity with reasons, U-labels and A-labels, and symbolic sets of labels.

pub mod class;
pub mod idna2003;
pub mod idna2008;
pub mod inspect;
pub mod list;
mod octets;
mod refusal;
mod set;
pub mod zone_file;

use std::borrow::Cow;

pub use refusal::{Refusal, RefusalKind};
pub use set::{LabelSet, Lattice, TooComplex};

use crate::limits;
use crate::model::unicode::display::{excerpt, visible};

const ACE_PREFIX: &str = "xn--";
pub const MAX_OCTETS: usize = 63;

/// The edition of IDNA that judges labels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Idna {
    /// RFC 5890 to 5893. Nothing is mapped.
    #[default]
    V2008,
    /// RFC 3490. Labels and variants go through Nameprep first.
    V2003,
}

/// A valid label in both its forms. For a plain ASCII label they are the same.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Label {
    pub unicode: String,
    pub ascii: String,
}

impl Idna {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::V2008 => "IDNA2008",
            Self::V2003 => "IDNA2003",
        }
    }

    pub(crate) fn of_year(year: &str) -> Option<Self> {
        [Self::V2008, Self::V2003].into_iter().find(|idna| idna.name().strip_prefix("IDNA") == Some(year))
    }

    /// Judges a U-label or A-label as a person gave it.
    pub(crate) fn parse(self, input: &str) -> Result<Label, Refusal> {
        let prepared = prepare(input)?;
        // Nameprep comes first, since it can make an A-label of full-width letters (RFC 3490 section 4.2).
        let prepared = if self == Self::V2003 { idna2003::nameprep(&prepared) } else { prepared };
        let Some(decoded) = decode(&prepared)? else {
            let ascii = self.to_ascii(&prepared).map_err(|refusal| self.with_suggestion(&prepared, refusal))?;
            return Ok(Label { unicode: prepared, ascii });
        };
        let reason = |cause: &str| format!("it decodes to {}, {cause}", excerpt(&decoded, 64));
        match self.to_ascii(&decoded) {
            Ok(ascii) if ascii == prepared => Ok(Label { unicode: decoded, ascii }),
            Ok(ascii) => Err(fake(&reason(&format!("whose A-label is {ascii}")))),
            Err(refusal) => Err(fake(&reason(&format!("which is refused: {refusal}")))),
        }
    }

    /// Like [`Self::parse`], without encoding a label that is sure to be short enough.
    pub(crate) fn u_label_of(self, input: &str) -> Result<Cow<'_, str>, Refusal> {
        let is_plain = self == Self::V2008 && !input.starts_with(ACE_PREFIX) && octets::plainly_fits(input);
        if is_plain && idna2008::check(input).is_ok() {
            Ok(input.into())
        } else {
            self.parse(input).map(|label| label.unicode.into())
        }
    }

    /// The A-label of a label that needs no trimming or mapping.
    pub(crate) fn to_ascii(self, label: &str) -> Result<String, Refusal> {
        match self {
            Self::V2008 => idna2008::check(label)?,
            Self::V2003 => idna2003::check(label)?,
        }
        encode(label)
    }

    /// Whether a label that needs no trimming or mapping has an A-label. One that is surely short is not encoded.
    pub(crate) fn allows(self, label: &str) -> bool {
        if self == Self::V2008 && octets::plainly_fits(label) {
            idna2008::check(label).is_ok()
        } else {
            self.to_ascii(label).is_ok()
        }
    }

    /// For an A-label that decodes to a refused text, the kind and the position of that text's refusal.
    pub(crate) fn blame_decoded(self, input: &str, refusal: Refusal) -> Refusal {
        match unchecked_u_label(input).map(|decoded| self.to_ascii(&decoded)) {
            Some(Err(inner)) => refusal.blaming(inner.kind(), inner.position().map(|position| position - 1)),
            _ => refusal,
        }
    }

    /// What a browser makes of `label`, if that is another text and IDNA allows it.
    pub(crate) fn mapped_form(self, label: &str) -> Option<String> {
        let mapped = idna2008::map_for_lookup(label);
        (self == Self::V2008 && mapped != label && self.allows(&mapped)).then_some(mapped)
    }

    fn with_suggestion(self, label: &str, refusal: Refusal) -> Refusal {
        match self.mapped_form(label) {
            Some(mapped) => refusal.adding(&format!("; IDNA allows the mapped form {}", visible(&mapped))),
            None => refusal,
        }
    }
}

fn prepare(input: &str) -> Result<String, Refusal> {
    let trimmed = input.trim();
    if trimmed.chars().nth(limits::LABEL_INPUT).is_some() {
        let reason = format!("the label has over {} characters; the limit is {MAX_OCTETS} octets", limits::LABEL_INPUT);
        return Err(Refusal::new(RefusalKind::Length, reason));
    }
    Ok(trimmed.to_ascii_lowercase())
}

fn fake(cause: &str) -> Refusal {
    Refusal::new(RefusalKind::Decoding, format!("a fake A-label: {cause} (RFC 5890 section 2.3.2.1)"))
}

/// The text that an `xn--` label stands for, or `None` for any other label.
fn decode(label: &str) -> Result<Option<String>, Refusal> {
    let Some(punycode) = label.strip_prefix(ACE_PREFIX) else { return Ok(None) };
    match idna::punycode::decode_to_string(punycode).filter(|_| punycode.is_ascii()) {
        Some(decoded) if decoded.is_ascii() => Err(fake("it stands for no character beyond ASCII")),
        Some(decoded) => Ok(Some(decoded)),
        None => Err(fake("what follows xn-- is not Punycode")),
    }
}

/// The ASCII form of `label`, if the DNS has room for it.
fn encode(label: &str) -> Result<String, Refusal> {
    let ascii = if label.is_ascii() {
        label.to_owned()
    } else {
        let too_long =
            || Refusal::new(RefusalKind::Length, format!("the A-label is far over {MAX_OCTETS} octets long"));
        ACE_PREFIX.to_owned() + &idna::punycode::encode_str(label).ok_or_else(too_long)?
    };
    match ascii.len() {
        0 => Err(Refusal::new(RefusalKind::Length, "the label is empty")),
        1..=MAX_OCTETS => Ok(ascii),
        length => Err(Refusal::new(
            RefusalKind::Length,
            format!("it takes {length} octets in the DNS; the limit is {MAX_OCTETS}"),
        )),
    }
}

/// What an `xn--` label stands for, whether or not IDNA allows that.
pub fn unchecked_u_label(input: &str) -> Option<String> {
    decode(&prepare(input).ok()?).ok()?
}

/// The form that an A-label of `label` would have, whether or not IDNA allows it.
pub fn unchecked_a_label(label: &str) -> String {
    match idna::punycode::encode_str(label).filter(|_| !label.is_ascii()) {
        Some(punycode) => ACE_PREFIX.to_owned() + &punycode,
        None => label.into(),
    }
}

/// RFC 3490 section 3.1.
pub const DOTS: [char; 4] = ['.', '。', '．', '｡'];

/// The first label of a full name such as `例子.tw`.
pub fn first_label(name: &str) -> &str {
    name.split(DOTS).next().filter(|label| !label.is_empty()).unwrap_or(name)
}

impl Idna {
    /// Whether nothing but the limit of 63 octets, if that, is found wrong with a U-label.
    pub(crate) fn is_valid_but_for_length(self, label: &str) -> bool {
        !label.is_empty() && self.to_ascii(label).err().is_none_or(|refusal| refusal.kind() == RefusalKind::Length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reason(input: &str) -> String {
        Idna::V2008.parse(input).unwrap_err().to_string()
    }

    #[test]
    fn both_forms_give_the_same_label() {
        let label = Idna::V2008.parse(" Bücher ").unwrap();
        assert_eq!(label.ascii, "xn--bcher-kva");
        assert_eq!(Idna::V2008.parse("XN--BCHER-KVA").unwrap(), label);
    }

    #[test]
    fn refusals_say_why() {
        for (label, expected) in [
            ("☃", "☃ U+2603 at position 1 is disallowed"),
            ("a·b", "between two l"),
            ("・", "Hiragana, Katakana or Han"),
            ("بـب", "U+0640 at position 2 is disallowed"),
            ("Ａ", "IDNA allows the mapped form a"),
            ("e\u{301}", "IDNA allows the mapped form é"),
            ("a\u{200D}b", "after a virama"),
            ("1ب", "rule 1"),
            ("بa", "rule 2"),
            ("ب1١", "rule 4"),
            ("ab--c", "third and fourth"),
            ("\u{94D}क", "combining mark"),
            ("xn--a", "fake A-label"),
            ("xn--abc-", "fake A-label"),
            ("xn--n3h", "decodes to ☃"),
            ("", "empty"),
            (&"a".repeat(64), "64 octets"),
        ] {
            assert!(reason(label).contains(expected), "{label}: {}", reason(label));
        }
    }

    #[test]
    fn context_bound_characters_pass_in_context() {
        for label in ["l·l", "ア・", "क\u{94D}\u{200D}ष", "ب\u{200C}ب", "\u{375}α", "א׳", "ب١٢", "faß"]
        {
            assert_eq!(Idna::V2008.parse(label).unwrap().unicode, label);
        }
    }

    #[test]
    fn idna2003_maps_with_unicode_3_2() {
        for (input, mapped) in
            [("Faß", "fass"), ("Ａ☃", "a☃"), ("ς", "σ"), ("a\u{200D}b", "ab"), ("\u{2F868}", "\u{2136A}")]
        {
            assert_eq!(Idna::V2003.parse(input).unwrap().unicode, mapped);
        }
        for refused in ["ẞ", "a_b", "ب1", "-a", "\u{1F130}"] {
            assert!(Idna::V2003.parse(refused).is_err(), "{refused}");
        }
    }
}
