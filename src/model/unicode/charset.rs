//! The legacy character sets that references name, as sets of Unicode characters.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS};

use super::age::UnicodeVersion;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    Gb2312,
    Gbk,
    Big5,
    JisX0208,
    Cp932,
    KsX1001,
    Cp949,
    Unicode(UnicodeVersion),
}

/// `encoding_rs` has only supersets, so each set is a list of double-byte ranges within one.
struct Definition {
    charset: Charset,
    name: &'static str,
    /// Lower case, without punctuation.
    spellings: &'static [&'static str],
    encoding: &'static Encoding,
    codes: &'static [RangeInclusive<u16>],
    lowest_trail: u8,
    /// Characters that other common mapping tables give for the same codes.
    also: &'static str,
}

static DEFINITIONS: [Definition; 7] = [
    Definition {
        charset: Charset::Gb2312,
        name: "GB2312",
        spellings: &["gb2312", "euccn"],
        encoding: GBK,
        codes: &[0xA1A1..=0xA1FE, 0xA2B1..=0xA2E2, 0xA2E5..=0xA6D8, 0xA7A1..=0xA8BA, 0xA8C5..=0xA9EF, 0xB0A1..=0xF7FE],
        lowest_trail: 0xA1,
        also: "\u{30FB}\u{2015}",
    },
    Definition {
        charset: Charset::Gbk,
        name: "GBK",
        spellings: &["gbk", "cp936", "windows936", "codepage936"],
        encoding: GBK,
        codes: &[0x8140..=0xFE4F],
        lowest_trail: 0x40,
        also: "",
    },
    Definition {
        charset: Charset::Big5,
        name: "Big5",
        spellings: &["big5", "cp950", "windows950", "codepage950"],
        encoding: BIG5,
        codes: &[0xA140..=0xA3BF, 0xA3E1..=0xA3E1, 0xA440..=0xC67E, 0xC940..=0xF9FE],
        lowest_trail: 0x40,
        also: "",
    },
    Definition {
        charset: Charset::JisX0208,
        name: "JIS X 0208",
        spellings: &["jisx0208"],
        encoding: EUC_JP,
        codes: &[0xA1A1..=0xA8FE, 0xB0A1..=0xF4A6],
        lowest_trail: 0xA1,
        also: "\u{301C}\u{2016}\u{2212}\u{2014}¢£¬",
    },
    Definition {
        charset: Charset::Cp932,
        name: "CP932",
        spellings: &["cp932", "shiftjis", "sjis", "windows31j", "codepage932"],
        encoding: SHIFT_JIS,
        codes: &[0x20A1..=0x20DF, 0x8140..=0x9FFC, 0xE040..=0xFCFC],
        lowest_trail: 0x40,
        also: "",
    },
    Definition {
        charset: Charset::KsX1001,
        name: "KS X 1001",
        spellings: &["ksx1001", "ksc5601", "euckr"],
        encoding: EUC_KR,
        codes: &[0xA1A1..=0xFDFE],
        lowest_trail: 0xA1,
        also: "",
    },
    Definition {
        charset: Charset::Cp949,
        name: "CP949",
        spellings: &["cp949", "windows949", "codepage949"],
        encoding: EUC_KR,
        codes: &[0x8141..=0xFDFE],
        lowest_trail: 0x41,
        also: "",
    },
];

impl Definition {
    /// One bit for each character of the Basic Multilingual Plane.
    fn members(&self) -> Vec<u64> {
        let codes = self.codes.iter().flat_map(Clone::clone).map(u16::to_be_bytes);
        // A space after each code keeps an unassigned one from swallowing the next.
        let codes = codes.filter(|[_, trail]| *trail >= self.lowest_trail).map(|[lead, trail]| [lead, trail, b' ']);
        let mut bits = vec![0u64; 0x10000 / 64];
        let mut add = |text: &str| {
            for c in text.chars().filter(|c| *c < '\u{FFFD}' && !('\u{E000}'..='\u{F8FF}').contains(c)) {
                bits[c as usize / 64] |= 1 << (c as usize % 64);
            }
        };
        // Large buffers would cost more in fresh memory than the decoding does.
        for some in Vec::from_iter(codes).chunks(512) {
            add(&self.encoding.decode_without_bom_handling(some.as_flattened()).0);
        }
        add(self.also);
        bits
    }
}

impl Charset {
    pub fn legacy() -> impl Iterator<Item = Self> {
        DEFINITIONS.iter().map(|definition| definition.charset)
    }

    /// Every character set and Unicode version that a reference's description names.
    pub fn named_in(description: &str) -> Vec<Self> {
        let lower = description.to_ascii_lowercase();
        let squeezed: String = lower.chars().filter(char::is_ascii_alphanumeric).collect();
        // These extend a set that is known here, so holding a character against that set would be wrong.
        if ["hkscs", "gb18030", "jisx0212", "jisx0213", "ksx1002"].iter().any(|wider| squeezed.contains(wider)) {
            return Vec::new();
        }
        let named = DEFINITIONS.iter().filter(|d| d.spellings.iter().any(|spelling| is_named(&lower, spelling)));
        named.map(|definition| definition.charset).chain(unicode_versions(&lower).map(Self::Unicode)).collect()
    }

    pub fn name(self) -> String {
        match self {
            Self::Unicode(version) => format!("Unicode {version}"),
            _ => DEFINITIONS[self.index()].name.into(),
        }
    }

    pub fn holds(self, c: char) -> bool {
        static MEMBERS: [OnceLock<Vec<u64>>; 7] = [const { OnceLock::new() }; 7];
        if let Self::Unicode(version) = self {
            return version.holds(c);
        }
        let bits = MEMBERS[self.index()].get_or_init(|| DEFINITIONS[self.index()].members());
        c.is_ascii() || bits.get(c as usize / 64).is_some_and(|word| word >> (c as usize % 64) & 1 == 1)
    }

    fn index(self) -> usize {
        DEFINITIONS.iter().position(|definition| definition.charset == self).unwrap_or(0)
    }
}

/// Whether `spelling` starts at a word of `text`, with any punctuation between its characters.
fn is_named(text: &str, spelling: &str) -> bool {
    let bytes = text.as_bytes();
    (0..bytes.len()).filter(|&start| start == 0 || !bytes[start - 1].is_ascii_alphanumeric()).any(|start| {
        let letters = bytes[start..].iter().filter(|byte| !b" -_".contains(byte));
        letters.take(spelling.len()).eq(spelling.as_bytes())
    })
}

/// The versions in phrases such as "Unicode-3.2.0" and "the Unicode Standard, version 6.3".
fn unicode_versions(lower: &str) -> impl Iterator<Item = UnicodeVersion> {
    lower.split("unicode").skip(1).filter_map(|rest| {
        let words = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
        let mut words = words.filter(|word| !["", "standard", "version"].contains(word));
        let number = words.next()?.trim_start_matches('v').trim_end_matches('.');
        // A bare number after a hyphen or slash is more often part of an address than a version.
        (number.contains('.') || rest.starts_with(' ')).then(|| UnicodeVersion::parse(number))?
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_have_their_standard_number_of_ideographs() {
        let ideographs = |set: Charset| ('\u{4E00}'..='\u{9FFF}').filter(|&c| set.holds(c)).count();
        assert_eq!(ideographs(Charset::Gb2312), 6763);
        assert_eq!(ideographs(Charset::Gbk), 20902);
        assert_eq!(ideographs(Charset::JisX0208), 6356);
        let syllables = |set: Charset| ('가'..='힣').filter(|&c| set.holds(c)).count();
        assert_eq!((syllables(Charset::KsX1001), syllables(Charset::Cp949)), (2350, 11172));
    }

    #[test]
    fn big5_is_cp950_without_hong_kong_additions() {
        assert!(Charset::Big5.holds('團') && Charset::Big5.holds('碁'));
        assert!(!Charset::Big5.holds('团') && !Charset::Big5.holds('嘅'));
    }

    #[test]
    fn descriptions_name_sets() {
        assert_eq!(Charset::named_in("CP936 (or GBK)"), [Charset::Gbk]);
        assert_eq!(Charset::named_in("JIS X 0208:1997"), [Charset::JisX0208]);
        assert_eq!(Charset::named_in("Unicode-3.2.0"), [Charset::Unicode(UnicodeVersion(3, 2))]);
        assert_eq!(Charset::named_in("Big-5 or GB 2312"), [Charset::Gb2312, Charset::Big5]);
        for unrelated in ["Chinese Big Dictionary", "Big5-HKSCS", "Unicode's Unihan", "x.example/unicode-1-2.txt"] {
            assert_eq!(Charset::named_in(unrelated), [], "{unrelated}");
        }
    }
}
