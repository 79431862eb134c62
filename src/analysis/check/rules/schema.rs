use crate::analysis::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "schema",
    severity: Severity::Error,
    summary: "a ruleset breaks the schema of RFC 7940, or one of the constraints in its text",
    why: "Conforming software must reject such a ruleset as a whole.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"00e4\" colour=\"red\"/></data>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::Schema),
};
