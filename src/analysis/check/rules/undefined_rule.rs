use crate::analysis::check::{Logic, Rule, Scope, Severity, Violation};
use crate::model::table::rules::NameKind;
use crate::model::unicode::display::{counted, excerpt};

pub static RULE: Rule = Rule {
    name: "undefined-rule",
    severity: Severity::Error,
    summary: "a context, action or rule names a rule that is not defined",
    why: "Conforming software must reject the ruleset. Until it is mended, lvt judges no label by it. Actions and rules may \
          name only rules defined above them.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\" when=\"final\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Table(check),
};

fn check(scope: &Scope, found: &mut Vec<Violation>) {
    let rules = &scope.table.rules;
    for name_use in rules.uses_of(NameKind::Rule).filter(|name_use| !name_use.is_defined) {
        let message = format!("no rule named {} is defined before this point", excerpt(&name_use.name, 60));
        found.push(Violation::new(name_use.span, message));
    }
    for (name, usage) in scope.usage().contexts.iter().filter(|(name, _)| !rules.patterns.contains_key(**name)) {
        let message = format!("no rule is named {} ({})", excerpt(name, 60), counted(usage.count, "use"));
        found.push(Violation::new(scope.span_of_name(usage.first_row, name), message));
    }
}
