//! The field's words, for the help.

pub struct Term {
    pub word: &'static str,
    pub meaning: &'static str,
}

const fn term(word: &'static str, meaning: &'static str) -> Term {
    Term { word, meaning }
}

pub static TERMS: &[Term] = &[
    term("label", "One part of a domain name, between its dots. Its ASCII form, the A-label, starts with xn--."),
    term("variant", "A character or a label that readers take for the same as another."),
    term("preferred", "The variant that goes into the zone together with the label itself."),
    term("package", "A label with all its variant labels. One holder gets them together."),
    term("zone", "The names that a registry publishes, and that therefore work. A zone label may be one of them."),
    term("reserved", "Kept for the holder of the package, and not in the zone."),
    term("blocked", "Reserved, and never to be put in the zone, even for the holder."),
    term("allocatable", "Kept for the holder, who may ask to have it put in the zone."),
    term(
        "type",
        "A word on a variant, such as blocked. From the types in a variant label, the actions decide its fate.",
    ),
    term("action", "A ruleset's decision on a label, by a rule or by the types. The first action that applies counts."),
    term("rule", "A pattern of characters. It has an effect once a context or an action uses it."),
    term("context", "A rule that says where in a label a character may stand, or where a variant applies."),
    term("tag", "A word on some rows, such as consonant, by which a rule can name them all."),
    term("class", "A set of characters with a name, for use in rules."),
    term("reflexive", "A variant that maps a character to itself, to give it a type. The grid shows it as =."),
    term("reference", "A source that rows cite by its number. In an audit, the table that this one is held against."),
    term("baseline", "The earlier version that the table is compared with."),
    term("bump", "To raise the version and set the date, which every change of meaning calls for."),
    term("sample", "A label that the preview tries after every edit."),
    term("gap", "Two names that are variants, and that two holders could get."),
];

/// Those that `text` has, in the singular or the plural.
pub fn terms_in(text: &str) -> Vec<&'static Term> {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).collect();
    let is_used = |term: &&Term| words.iter().any(|word| matches!(word.strip_prefix(term.word), Some("" | "s" | "es")));
    TERMS.iter().filter(is_used).collect()
}
