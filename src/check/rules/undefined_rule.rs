use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "undefined-rule",
    severity: Severity::Error,
    summary: "a context, action or rule names a rule that is not defined",
    why: "Conforming software must reject the ruleset. Here such a context never holds. Actions and rules may \
          name only rules defined above them.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\" when=\"final\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UndefinedRule),
};
