//! The property values that characters had in older versions of Unicode.

use std::sync::LazyLock;

use icu_properties::PropertyParser;
use icu_properties::props::{
    BidiClass, GeneralCategory, GeneralCategoryGroup, IndicSyllabicCategory, JoiningType, ParseableEnumeratedProperty,
    Script,
};

use super::age::UnicodeVersion;
use super::{CharSet, from_hex, set_of};

/// A value that some characters had for a time, and no longer have.
pub struct FormerValue {
    property: &'static str,
    /// Its long name, such as `Spacing_Mark`.
    pub value: &'static str,
    versions: std::ops::RangeInclusive<UnicodeVersion>,
    pub chars: CharSet,
}

fn parse(line: &'static str) -> Option<FormerValue> {
    let mut words = line.split(' ');
    let (property, value) = (words.next()?, words.next()?);
    let versions = UnicodeVersion::parse(words.next()?)?..=UnicodeVersion::parse(words.next()?)?;
    let range = |item: &str| {
        item.split_once('-').and_then(|(first, last)| Some(from_hex(first)? as u32..=from_hex(last)? as u32))
    };
    Some(FormerValue { property, value, versions, chars: set_of(words.filter_map(range)) })
}

/// The values of `property` in `version` that have changed since. `None` if its history is not known.
pub fn former_values(property: &str, version: UnicodeVersion) -> Option<Vec<&'static FormerValue>> {
    static ALL: LazyLock<Vec<FormerValue>> =
        LazyLock::new(|| include_str!("../../../data/former-properties.txt").lines().filter_map(parse).collect());
    // Unicode's stability policy keeps a character's combining class as it is.
    let is_known = ["gc", "sc", "bc", "jt", "InSC", "ccc"].contains(&property) && version >= UnicodeVersion(3, 2);
    let is_of_version = |former: &&FormerValue| former.property == property && former.versions.contains(&version);
    is_known.then(|| ALL.iter().filter(is_of_version).collect())
}

impl FormerValue {
    /// Whether a character with this value has the one that a ruleset names, in either spelling.
    pub fn is(&self, named: &str) -> bool {
        fn are_equal<T: ParseableEnumeratedProperty + PartialEq>(names: [&str; 2]) -> bool {
            let [one, other] = names.map(|name| PropertyParser::<T>::new().get_loose(name));
            one.is_some() && one == other
        }
        let names = [self.value, named];
        match self.property {
            "gc" => {
                let category = PropertyParser::<GeneralCategory>::new().get_loose(self.value);
                let group = PropertyParser::<GeneralCategoryGroup>::new().get_loose(named);
                category.zip(group).is_some_and(|(category, group)| group.contains(category))
            }
            "sc" => are_equal::<Script>(names),
            "bc" => are_equal::<BidiClass>(names),
            "jt" => are_equal::<JoiningType>(names),
            _ => are_equal::<IndicSyllabicCategory>(names),
        }
    }
}
