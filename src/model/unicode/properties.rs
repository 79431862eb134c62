//! Unicode properties, from ICU4X.

use icu_properties::props::{
    BidiClass, Block, CanonicalCombiningClass, DefaultIgnorableCodePoint, EastAsianWidth, EnumeratedProperty,
    GeneralCategory, GeneralCategoryGroup, HangulSyllableType, IndicSyllabicCategory, JoiningGroup, JoiningType,
    ParseableEnumeratedProperty, Script,
};
use icu_properties::{CodePointMapData, CodePointSetData, PropertyNamesLong, PropertyParser};

use super::{CharSet, set_of};

pub fn script(c: char) -> Script {
    Script::for_char(c)
}

pub fn script_name(script: Script) -> String {
    PropertyNamesLong::new().get(script).unwrap_or("Unknown").replace('_', " ")
}

pub fn category(c: char) -> GeneralCategory {
    GeneralCategory::for_char(c)
}

pub fn category_name(c: char) -> String {
    name_of_category(category(c))
}

pub fn name_of_category(category: GeneralCategory) -> String {
    PropertyNamesLong::new().get(category).unwrap_or("Unassigned").replace('_', " ")
}

pub fn bidi_class(c: char) -> BidiClass {
    BidiClass::for_char(c)
}

pub fn is_mark(c: char) -> bool {
    GeneralCategoryGroup::Mark.contains(category(c))
}

pub fn is_virama(c: char) -> bool {
    CanonicalCombiningClass::for_char(c) == CanonicalCombiningClass::Virama
}

/// Whether normalization never moves `c`, nor another character past it (UAX 15 section 1.3).
pub fn is_starter(c: char) -> bool {
    CanonicalCombiningClass::for_char(c) == CanonicalCombiningClass::NotReordered
}

pub fn is_default_ignorable(c: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}

/// Whether `c` makes a label right-to-left (RFC 5893 section 1.4).
pub fn is_right_to_left(c: char) -> bool {
    c >= '\u{590}'
        && [BidiClass::RightToLeft, BidiClass::ArabicLetter, BidiClass::ArabicNumber].contains(&bidi_class(c))
}

/// The characters that have a property value, written `sc:Grek` (RFC 7940 section 6.2.3).
pub fn with_property(expression: &str) -> Option<CharSet> {
    let (property, value) = expression.split_once(':')?;
    match property {
        "gc" => {
            let group = PropertyParser::<GeneralCategoryGroup>::new().get_strict(value)?;
            Some(set_of(CodePointMapData::<GeneralCategory>::new().iter_ranges_for_group(group)))
        }
        "ccc" => match value.parse::<u8>() {
            Ok(number) => Some(with_value(CanonicalCombiningClass(number))),
            Err(_) => with_named_value::<CanonicalCombiningClass>(value),
        },
        // ISO 15924 has codes, such as Jpan, that are no character's script.
        "sc" => with_named_value::<Script>(value).filter(|members| !members.is_empty() || value == "Hrkt"),
        "bc" => with_named_value::<BidiClass>(value),
        "blk" => with_named_value::<Block>(value),
        "ea" => with_named_value::<EastAsianWidth>(value),
        "hst" => with_named_value::<HangulSyllableType>(value),
        "jt" => with_named_value::<JoiningType>(value),
        "jg" => with_named_value::<JoiningGroup>(value),
        "InSC" => with_named_value::<IndicSyllabicCategory>(value),
        _ => {
            let set = CodePointSetData::new_for_ecma262(property.as_bytes())?;
            match value {
                "Y" => Some(set_of(set.iter_ranges())),
                "N" => Some(set_of(set.iter_ranges_complemented())),
                _ => None,
            }
        }
    }
}

fn with_named_value<T: EnumeratedProperty + ParseableEnumeratedProperty + PartialEq>(value: &str) -> Option<CharSet> {
    PropertyParser::<T>::new().get_strict(value).map(with_value)
}

fn with_value<T: EnumeratedProperty + PartialEq>(value: T) -> CharSet {
    set_of(CodePointMapData::<T>::new().iter_ranges_for_value(value))
}

/// The script of an entry's first letter, or Common if it has none.
pub fn script_of(entry: &str) -> Script {
    entry
        .chars()
        .map(script)
        .find(|script| ![Script::Common, Script::Inherited].contains(script))
        .unwrap_or(Script::Common)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_property_that_rulesets_should_support_is_known() {
        for (expression, member, stranger) in [
            ("gc:M", '\u{301}', 'a'),
            ("gc:Mc", '\u{93E}', '\u{301}'),
            ("sc:Grek", 'α', 'a'),
            ("ccc:9", '\u{94D}', '\u{301}'),
            ("bc:AL", 'ب', 'א'),
            ("jt:R", 'ا', 'ب'),
            ("InSC:Consonant", 'क', 'अ'),
            ("Dep:Y", '\u{149}', 'n'),
            ("Dep:N", 'n', '\u{149}'),
        ] {
            let set = with_property(expression).unwrap();
            assert!(set.contains(member) && !set.contains(stranger), "{expression}");
        }
        assert!(with_property("sc:Klingon").is_none());
    }
}
