use crate::check::{Logic, Rule, Severity};
use crate::format::ProblemKind;

pub static RULE: Rule = Rule {
    name: "unused-rule",
    severity: Severity::Warning,
    summary: "no context, action or rule uses a rule",
    why: "A rule does nothing by itself, so what it was meant to forbid is allowed.",
    example: "<lgr xmlns=\"urn:ietf:params:xml:ns:lgr-1.0\">\n  <data><char cp=\"0061\"/></data>\n  <rules><rule name=\"leading\"><start/><any/></rule></rules>\n</lgr>\n",
    fix: None,
    logic: Logic::Reader(ProblemKind::UnusedRule),
};
