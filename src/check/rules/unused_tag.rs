use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "unused-tag",
    severity: Severity::Info,
    summary: "no class is made from a tag",
    why: "Tags that only document are common and harmless; one that a rule was meant to use is not.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\" tag=\"vowel\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UnusedTag),
};
