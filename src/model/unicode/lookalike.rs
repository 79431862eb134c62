//! Characters that can be taken for one another (UTS 39).

use std::collections::BTreeMap;

use icu_properties::props::Script;

use super::display::{code_points, glyph};
use super::properties::{is_mark, script, script_of};

/// What `text` looks like: confusable texts have the same skeleton.
pub fn skeleton(text: &str) -> String {
    unicode_security::skeleton(text).collect()
}

/// The skeleton without strokes and bars laid over a letter, which are easily missed: ǥ is g with one.
fn outline(text: &str) -> String {
    let is_overlay = |c: char| ('\u{334}'..='\u{338}').contains(&c);
    let skeleton = skeleton(text);
    if skeleton.starts_with(is_mark) { skeleton } else { skeleton.replace(is_overlay, "") }
}

/// Whether a reader needs code points to tell some of `entries` apart. Only ideographs are distinct enough without.
pub fn need_code_points<'a>(mut entries: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = BTreeMap::new();
    entries.any(|entry| {
        !entry.chars().all(|c| script(c) == Script::Han)
            || seen.insert(outline(entry), entry).is_some_and(|other| other != entry)
    })
}

/// Two variants for a message. Where they differ and yet look alike, each has its code points.
pub fn told_apart([one, other]: [&str; 2]) -> [String; 2] {
    // Letters of two scripts are made variants for their shapes, also where UTS 39 does not list them.
    let scripts = [one, other].map(script_of);
    let crosses_scripts = scripts[0] != scripts[1] && !scripts.contains(&Script::Common);
    let look_alike = one != other && (crosses_scripts || outline(one) == outline(other));
    [one, other]
        .map(|label| if look_alike { format!("{} ({})", glyph(label), code_points(label)) } else { glyph(label) })
}

/// Names `variant` with the `label` that it belongs to.
pub fn in_package(variant: &str, label: &str) -> String {
    let [variant, label] = told_apart([variant, label]);
    format!("{variant} in the package of {label}")
}

/// The groups of two or more `entries` that look alike.
pub fn groups<'a>(entries: impl Iterator<Item = &'a str>) -> Vec<Vec<&'a str>> {
    let mut by_outline: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for entry in entries {
        by_outline.entry(outline(entry)).or_default().push(entry);
    }
    by_outline.into_values().filter(|group| group.len() > 1).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_labels_that_look_alike_get_their_code_points() {
        assert_eq!(super::told_apart(["co", "сo"]), ["co (U+0063 U+006F)", "сo (U+0441 U+006F)"]);
        assert_eq!(super::told_apart(["co", "có"]), ["co", "có"]);
        assert_eq!(super::told_apart(["1", "१"]), ["1", "१"]);
        assert_eq!(super::in_package("s", "ട"), "s (U+0073) in the package of ട (U+0D1F)");
    }

    #[test]
    fn look_alikes_are_grouped() {
        assert_eq!(super::groups(["a", "а", "á", "g", "ǥ", "x"].into_iter()), [["a", "а"], ["g", "ǥ"]]);
    }
}
