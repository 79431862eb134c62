use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::NameKind;
use crate::model::unicode::display::excerpt;

pub static RULE: Rule = Rule {
    name: "undefined-class",
    severity: Severity::Error,
    summary: "a rule or class names a class that is not defined above it",
    why: "Conforming software must reject the ruleset. Until it is mended, lvt judges no label by it.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><rule name=\"r\"><class by-ref=\"vowel\"/></rule></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    for name_use in scope.table.rules.uses_of(NameKind::Class).filter(|name_use| !name_use.is_defined) {
        let message = format!("no class named {} is defined before this point", excerpt(&name_use.name, 60));
        found.push(Violation::new(name_use.span, message));
    }
}
