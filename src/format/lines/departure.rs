//! The ways in which published tables depart from their grammar. Each is read, kept, and reported once.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Departure {
    Prefix,
    ShortRow,
    Spacing,
    CommentReference,
    FourColumns,
    DottedVersion,
    BareHex,
    Citation,
    HeaderLine,
    Undated,
    Range,
    Name,
    Properties,
    Joining,
    SequenceEntry,
    Note,
}

/// Each departure, what it is, and whether it can be rewritten without loss.
pub const DESCRIPTIONS: [(Departure, &str, bool); 16] = [
    (Departure::Prefix, "a CodePoint is bare hex in RFC 3743, but here it has a U+ prefix", true),
    (Departure::ShortRow, "a VariantEntry has three columns, but here some are left off", true),
    (Departure::Spacing, "the grammar has no spaces around separators", true),
    (Departure::CommentReference, "a ReferenceLine is written as a comment", true),
    (
        Departure::FourColumns,
        "a VariantEntry has three columns, but here it has four: valid, simplified, traditional, other",
        false,
    ),
    (Departure::DottedVersion, "a VersionNo is a whole number, but here it is dotted", false),
    (Departure::BareHex, "RFC 4290 writes a code point with U+, but here it is bare hex", true),
    (Departure::Citation, "RFC 4290 has no reference numbers", false),
    (Departure::HeaderLine, "RFC 4290 has no Reference or Version lines", true),
    (Departure::Undated, "a VersionLine has a VersionDate, but this has none", false),
    (Departure::Range, "the grammar has no ranges; each code point of one is read as a row", true),
    (Departure::Name, "a character or its name stands beside the code point without #, and is read as a comment", true),
    (Departure::Properties, "a column holds properties of the character, and is read as a comment", true),
    (Departure::Joining, "RFC 4290 joins the code points of a sequence with a hyphen", true),
    (Departure::SequenceEntry, "a ValidCodePoint is one code point, but here it is a sequence", false),
    (Departure::Note, "a number in brackets stands in place of a variant, and is read as a comment", true),
];

#[derive(Debug, Clone, Copy, Default)]
pub struct Departures(u16);

impl Departures {
    pub fn add_if(&mut self, condition: bool, departure: Departure) {
        self.0 |= u16::from(condition) << departure as u16;
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn has(self, departure: Departure) -> bool {
        self.0 >> departure as u16 & 1 == 1
    }
}
