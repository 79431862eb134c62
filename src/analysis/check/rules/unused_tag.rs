use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::unicode::display::excerpt;
use crate::model::unicode::display::glyphs;

pub static RULE: Rule = Rule {
    name: "unused-tag",
    severity: Severity::Info,
    summary: "no class is made from a tag",
    why: "Tags that only document are common and harmless; one that a rule was meant to use is not. They share one \
          note, which passes over tags such as `sc:Latn` that only name a script, and those whose rows all have \
          one context. A rare tag that is spelled almost like one that a class uses gets a warning of its own.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\" tag=\"vowel\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

/// A tag on more rows than this is no slip of the keyboard.
const RARE: usize = 3;

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let used: Vec<&str> = scope.table.rules.used_tags.iter().map(|tag| tag.as_str()).collect();
    let mut documenting = Vec::new();
    for (tag, usage) in scope
        .usage()
        .tags
        .iter()
        .filter(|(tag, _)| !scope.table.rules.used_tags.contains(**tag) && !tag.starts_with("sc:"))
    {
        let has_context = scope.table.rows()[usage.first_row].valid.context().is_some();
        if has_context && scope.table.context_of_tagged(tag).is_some() {
            continue;
        }
        let may_be_slip = usage.count <= RARE
            && tag.len() <= 60
            && used.len() <= 1_000
            && !tag.contains(|c: char| c.is_ascii_digit());
        let is_near = |other: &&&str| {
            other.eq_ignore_ascii_case(tag)
                || other.len().abs_diff(tag.len()) <= 1
                    && !similar::get_close_matches(tag.as_str(), &[**other], 1, 0.88).is_empty()
        };
        match used.iter().filter(|_| may_be_slip).find(is_near) {
            Some(meant) => {
                let message =
                    format!("no class is made from the tag {}; was {} meant?", excerpt(tag, 60), excerpt(meant, 60));
                found.push(Violation {
                    severity: Some(Severity::Warning),
                    ..Violation::new(scope.span_of_name(usage.first_row, tag), message)
                });
            }
            None => documenting.push((usage.first_row, *tag)),
        }
    }
    documenting.sort();
    if let Some((row, first)) = documenting.first() {
        let names = glyphs(documenting.iter().map(|(_, tag)| excerpt(tag, 60)));
        let message =
            format!("no class is made from the {} {names}", if documenting.len() == 1 { "tag" } else { "tags" });
        found.push(Violation::new(scope.span_of_name(*row, first), message));
    }
}

#[cfg(test)]
mod tests {
    use super::RULE;
    use crate::analysis::check::testing::messages;

    #[test]
    fn tags_that_document_share_a_note_and_a_misspelling_has_its_own() {
        let ruleset = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061" tag="sc:Latn open vowel"/>
            <char cp="0062" tag="consonant"/><char cp="0063" tag="consonnant"/></data>
            <rules><class name="c" from-tag="consonant"/></rules></lgr>"#;
        assert_eq!(
            messages(&RULE, ruleset),
            [
                "no class is made from the tags open vowel",
                "no class is made from the tag consonnant; was consonant meant?"
            ]
        );
    }
}
