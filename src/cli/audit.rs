use std::path::PathBuf;

use serde::Serialize;

use super::output::{complain, suggest_thorough, tell, watched};
use super::{Context, Found, inputs};
use crate::audit::{Audit, Auditor};
use crate::error::{Error, Result, bail};
use crate::format::{Document, starter};
use crate::prove::Effort;
use crate::report::audit::{line_of, page};
use crate::report::section::Section;
use crate::table::Table;
use crate::unicode::language::Tag;
use crate::workspace::config_edit::ConfigChange;
use crate::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::workspace::{Edit, FileId, Writes};

/// Hold a table against a reference, which it may not be looser than
#[derive(clap::Args)]
pub struct Arguments {
    table: PathBuf,
    /// Any table, or a folder from which the tag picks one [default: the table's reference in lvt.toml]
    #[arg(long, value_name = "REFERENCE")]
    against: Option<PathBuf>,
    /// The tag that picks from a folder [default: the table's]
    #[arg(long)]
    tag: Option<String>,
    /// Bring the table in line, in place; a text table's rules go into lvt.toml
    #[arg(long)]
    fix: bool,
    /// Items in each list of a report; 0 means all [default: 10 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
    /// Search much longer before giving up
    #[arg(long)]
    thorough: bool,
}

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
struct AuditJson<'a> {
    conforms: Option<bool>,
    reference: &'a str,
    findings: Vec<FindingJson<'a>>,
    stricter: Vec<StricterJson<'a>>,
    undecided: Option<&'a [String]>,
    undecided_because: Option<&'static str>,
    tags: TagsJson,
    fixed: &'a [String],
}

fn audit_json<'a>(audit: &'a Audit, document: &Document, reference: &'a str, fixed: &'a [String]) -> AuditJson<'a> {
    let findings = audit.findings.iter().map(|finding| FindingJson {
        kind: finding.kind.name(),
        label: &finding.example.label,
        variant: finding.variant(),
        line: line_of(finding, document),
        message: finding.message(),
        entry: &finding.entry,
        cause: finding.cause.to_string(),
        fix: &finding.remedy.title,
    });
    let stricter =
        audit.stricter.iter().map(|stricter| StricterJson { label: &stricter.label, message: &stricter.message });
    let [ours, theirs] = audit.tags.each_ref().map(|tags| tags.iter().map(Tag::bcp47).collect());
    AuditJson {
        conforms: audit.conforms(),
        reference,
        findings: findings.collect(),
        stricter: stricter.collect(),
        undecided: audit.undecided.as_ref().map(|undecided| undecided.rules.as_slice()),
        undecided_because: audit.undecided.as_ref().map(|undecided| undecided.cause.name()),
        tags: TagsJson { table: ours, reference: theirs, fit: audit.has_fitting_tags() },
        fixed,
    }
}

/// Returns the titles of the remedies that were applied.
fn fix_in_place(id: FileId, reference: &Table, effort: Effort, context: &mut Context) -> Result<Vec<String>> {
    let mut document = context.workspace[id].document().clone();
    let policy = context.workspace.overrides.policy(&context.workspace[id].opened().config);
    let fixed =
        watched("Fixing", |progress| Auditor::new(reference, policy, progress).with(effort).fix_all(&mut document))
            .map_err(|error| error.within(document.name()))?;
    let has_changed = context.workspace.edit(id, Edit::Text(document.text().into()))?;
    let (table, has_rules) = (context.workspace[id].opened().clone(), !fixed.zone_rules.is_empty());
    if has_rules && !table.path.is_file() {
        bail!("a text table keeps its rules in the lvt.toml beside it; save the table to a folder first");
    }
    let rules = ConfigChange::ZoneRules(ZoneRuleEdit::Add(fixed.zone_rules));
    let tables = Vec::from_iter(has_changed.then_some(id));
    let writes = Writes { tables: &tables, config: has_rules.then_some((&table, &rules)), folder: None };
    tell(context.workspace.write_together(writes)?);
    Ok(fixed.done)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let mut table = context.open_usable(&arguments.table)?;
    let named = arguments.against.or_else(|| table.config.reference_of(&table.path));
    let named =
        named.ok_or_else(|| Error::new("name the reference with --against, or give the table one in lvt.toml"))?;
    let tag = arguments.tag.as_deref().map(starter::parse_tag).transpose()?.or_else(|| table.tag());
    let path = context.workspace.reference_file(&named, &table.path, tag)?;
    let reference = context.open_usable(&path)?.document;
    let effort = Effort::new(arguments.thorough);
    let mut fixed = Vec::new();
    if arguments.fix {
        let id = context.workspace.open(&arguments.table)?;
        fixed = fix_in_place(id, reference.table(), effort, context)?;
        table = context.workspace[id].opened().clone();
    }
    let (document, policy) = (&table.document, context.workspace.overrides.policy(&table.config));
    let audit = watched("Auditing", |progress| {
        Auditor::new(reference.table(), policy, progress).with(effort).audit(document.table())
    });
    let out = &mut context.out;
    if out.is_json() {
        out.json(&audit_json(&audit, document, reference.name(), &fixed));
    } else {
        let limit = out.list_length(arguments.limit);
        let mut page = page(&audit, document, reference.name(), limit);
        page.sections
            .extend(Section::of("Fixes that were applied", &fixed, limit, |title| (title.clone(), Vec::new())));
        out.page(&page, &[document.table()])?;
    }
    suggest_thorough(audit.undecided.as_ref().map(|undecided| undecided.cause), effort);
    if !fixed.is_empty() {
        complain(
            "note",
            "the table's meaning has changed: `lvt diff` shows whom that affects, and `lvt bump` raises the version",
        );
    }
    Ok(audit.conforms() != Some(true))
}
