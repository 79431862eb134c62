//! The sets of characters that a linguist names by a word, such as the table's consonants.

use crate::model::table::Table;
use crate::model::table::notation::{Mistake, Names, class_text, parse_class};
use crate::model::table::pattern::Class;

/// Each with the Unicode properties of its members. Unicode tells consonants from vowels only in the scripts of South
/// and Southeast Asia.
const GROUPS: [(&str, &[&str]); 10] = [
    ("consonants", &["InSC:Consonant"]),
    ("subjoined-consonants", &["InSC:Consonant_Subjoined"]),
    ("vowels", &["InSC:Vowel_Independent", "InSC:Vowel"]),
    ("vowel-signs", &["InSC:Vowel_Dependent"]),
    ("tone-marks", &["InSC:Tone_Mark"]),
    ("viramas", &["InSC:Virama", "InSC:Pure_Killer", "InSC:Invisible_Stacker"]),
    ("nuktas", &["InSC:Nukta"]),
    ("letters", &["gc:L"]),
    ("marks", &["gc:M"]),
    ("digits", &["gc:Nd"]),
];

fn members(table: &Table, properties: &[&str]) -> Vec<char> {
    let classes = properties.iter().filter_map(|property| Class::with_property_in(property, None));
    let mut members = Vec::from_iter(classes.flat_map(|class| table.members_of(&class)));
    members.sort_unstable();
    members
}

fn listed(members: &[char]) -> Class {
    Class::listed(members.iter().map(|&c| c as u32..=c as u32))
}

/// The groups of which the table has members.
pub fn of(table: &Table) -> Vec<(&'static str, Vec<char>)> {
    let all = GROUPS.iter().map(|(name, properties)| (*name, members(table, properties)));
    all.filter(|(_, members)| !members.is_empty()).collect()
}

/// `class` as it is typed: by its group's name, if it lists exactly that group.
pub fn typed(table: &Table, class: &Class) -> String {
    let text = class_text(class);
    let group = of(table).into_iter().find(|(_, members)| members.len() > 1 && class_text(&listed(members)) == text);
    group.map_or(text, |(name, _)| name.into())
}

/// Reads a class in which a tag or a group can stand by its bare name, in the singular too.
pub fn parse(table: &Table, text: &str, names: Names) -> Result<Class, Mistake> {
    let tags = table.usage().tags;
    let joined = text.replace("vowel sign", "vowel-sign").replace("tone mark", "tone-mark");
    let mut words = Vec::new();
    for word in joined.split(' ') {
        let is_called =
            |name: &str| name.eq_ignore_ascii_case(word) || name[..name.len() - 1].eq_ignore_ascii_case(word);
        let tag = tags.keys().find(|tag| word.len() > 2 && word.is_ascii() && tag.eq_ignore_ascii_case(word));
        words.push(match (tag, GROUPS.iter().find(|(name, _)| is_called(name))) {
            (Some(tag), _) => format!("#{tag}"),
            (None, Some((name, properties))) => match members(table, properties)[..] {
                [] => {
                    let message = format!("Unicode counts none of the table's characters among the {name}; type them");
                    return Err(Mistake { at: 0, message, needs_ruleset: false });
                }
                ref members => format!("[{}]", class_text(&listed(members))),
            },
            (None, None) => word.into(),
        });
    }
    let spelled_out = words.join(" ");
    parse_class(&spelled_out, names)
        .map_err(|mistake| Mistake { at: if spelled_out == text { mistake.at } else { 0 }, ..mistake })
}
