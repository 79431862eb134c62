//! An audit as JSON.

use serde::Serialize;

use crate::analysis::table::audit::{Audit, Cost, Finding};
use crate::format::Document;
use crate::model::unicode::language::Tag;

#[derive(Serialize)]
struct FindingJson<'a> {
    kind: &'static str,
    label: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    variant: Option<&'a str>,
    line: Option<usize>,
    message: String,
    entry: &'a str,
    cause: String,
    fix: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    names: Option<Cost>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

#[derive(Serialize)]
struct OutsideJson<'a> {
    entry: &'a str,
    variant: &'a str,
}

#[derive(Serialize)]
struct StricterJson<'a> {
    label: &'a str,
    message: &'a str,
}

#[derive(Serialize)]
struct TagsJson {
    table: Vec<String>,
    reference: Vec<String>,
    fit: Option<bool>,
}

#[derive(Serialize)]
pub struct AuditJson<'a> {
    path: &'a str,
    conforms: Option<bool>,
    policy: serde_json::Value,
    reference: &'a str,
    findings: Vec<FindingJson<'a>>,
    stricter: Vec<StricterJson<'a>>,
    undecided: Option<&'a [String]>,
    undecided_because: Option<&'static str>,
    tags: TagsJson,
    deviations: Vec<FindingJson<'a>>,
    unmatched_deviations: &'a [String],
    outside: Vec<OutsideJson<'a>>,
    pub fixed: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diff: Option<&'a [String]>,
}

pub fn audit_json<'a>(document: &'a Document, reference: &'a str, audit: &'a Audit) -> AuditJson<'a> {
    let of_finding = |finding: &'a Finding, reason: Option<&'a str>| FindingJson {
        kind: finding.kind.name(),
        label: &finding.example.label,
        variant: finding.variant(),
        line: document.line_near(&finding.entry),
        message: finding.message(),
        entry: &finding.entry,
        cause: finding.cause.to_string(),
        fix: &finding.remedy().title,
        names: finding.cost,
        reason,
    };
    let stricter =
        audit.stricter.iter().map(|stricter| StricterJson { label: &stricter.label, message: &stricter.message });
    let [ours, theirs] = audit.tags.each_ref().map(|tags| tags.iter().map(Tag::bcp47).collect());
    AuditJson {
        path: document.name(),
        conforms: audit.conforms(),
        policy: super::json::policy_json(audit.policy),
        reference,
        findings: audit.findings.iter().map(|finding| of_finding(finding, None)).collect(),
        stricter: stricter.collect(),
        undecided: audit.undecided.as_ref().map(|undecided| undecided.rules.as_slice()),
        undecided_because: audit.undecided.as_ref().map(|undecided| undecided.cause.name()),
        tags: TagsJson { table: ours, reference: theirs, fit: audit.has_fitting_tags() },
        deviations: audit.deviations.iter().map(|(finding, reason)| of_finding(finding, Some(reason))).collect(),
        unmatched_deviations: &audit.unmatched,
        outside: audit.outside.iter().map(|[entry, variant]| OutsideJson { entry, variant }).collect(),
        fixed: Vec::new(),
        refused: None,
        diff: None,
    }
}
