use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "undefined-tag",
    severity: Severity::Warning,
    summary: "a class is made from a tag that no entry has",
    why: "The class is empty. RFC 7940 section 6.2.2 allows that, but it is more often a misspelling.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><class name=\"vowel\" from-tag=\"vowel\"/></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UndefinedTag),
};
