use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "undefined-class",
    severity: Severity::Error,
    summary: "a rule or class names a class that is not defined above it",
    why: "Conforming software must reject the ruleset. Here such a class is empty.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><rule name=\"r\"><class by-ref=\"vowel\"/></rule></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UndefinedClass),
};
