//! Facts about characters: names, properties, ages, legacy sets, variants and look-alikes.

pub mod age;
pub mod charset;
pub mod display;
pub mod former;
pub mod han;
pub mod joining;
pub mod language;
pub mod lookalike;
pub mod names;
pub mod properties;
mod recent;

/// A set of code points.
pub type CharSet = icu_collections::codepointinvlist::CodePointInversionList<'static>;
pub use icu_collections::codepointinvlist::CodePointInversionListBuilder as CharSetBuilder;

/// The character that `text` consists of, if it is exactly one.
pub fn single(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.as_str().is_empty())
}

/// The scalar value that hex digits stand for.
pub fn from_hex(digits: &str) -> Option<char> {
    let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    u32::from_str_radix(digits, 16).ok().filter(|_| is_hex).and_then(char::from_u32)
}

/// The set of the given code point ranges.
pub fn set_of(ranges: impl IntoIterator<Item = std::ops::RangeInclusive<u32>>) -> CharSet {
    let mut ranges: Vec<_> = ranges.into_iter().collect();
    // The builder appends in constant time, but inserts in linear time.
    ranges.sort_unstable_by_key(|range| *range.start());
    let mut builder = CharSetBuilder::new();
    ranges.into_iter().for_each(|range| builder.add_range32(range));
    builder.build()
}
