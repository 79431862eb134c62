use std::collections::BTreeSet;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::NameKind;
use crate::model::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "undefined-tag",
    severity: Severity::Warning,
    summary: "a class is made from a tag that no entry has",
    why: "The class is empty. RFC 7940 section 6.2.2 allows that, but it is more often a misspelling.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><class name=\"vowel\" from-tag=\"vowel\"/></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let mut told = BTreeSet::new();
    for name_use in scope.table.rules.uses_of(NameKind::Tag).filter(|name_use| !name_use.is_defined) {
        if told.insert(&name_use.name) {
            let message = format!("no entry has the tag {}, so this class is empty", excerpt(&name_use.name, 60));
            found.push(Violation::new(name_use.span, message));
        }
    }
}
