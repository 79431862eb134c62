use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "unused-class",
    severity: Severity::Info,
    summary: "nothing uses a class",
    why: "It may be left over, or a rule may be missing.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><class name=\"vowel\">0061</class></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UnusedClass),
};
