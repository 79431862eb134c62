use std::collections::BTreeSet;

use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::NameKind;
use crate::model::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "unused-rule",
    severity: Severity::Warning,
    summary: "no context, action or rule uses a rule",
    why: "A rule does nothing by itself, so what it was meant to forbid is allowed.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><rule name=\"leading\"><start/><any/></rule></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let rules = &scope.table.rules;
    let used: BTreeSet<_> = rules.uses_of(NameKind::Rule).map(|name_use| &name_use.name).collect();
    for (name, rule) in &rules.patterns {
        if !used.contains(name) && !scope.usage().contexts.contains_key(name) {
            found.push(Violation::new(rule.span, format!("nothing uses the rule {}", excerpt(name, 60))));
        }
    }
}
