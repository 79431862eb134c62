use crate::check::{Finding, Logic, Rule, Scope, Severity};
use crate::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "unused-tag",
    severity: Severity::Info,
    summary: "no class is made from a tag",
    why: "Tags that only document are common and harmless; one that a rule was meant to use is not.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\" tag=\"vowel\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Finding>) {
    for (tag, usage) in scope.usage().tags.iter().filter(|(tag, _)| !scope.table.rules.used_tags.contains(**tag)) {
        let message = format!("no class is made from the tag {}", excerpt(tag, 60));
        found.push(Finding::new(scope.span_of_name(usage.first_row, tag), message));
    }
}
