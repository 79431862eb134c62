use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;
use serde_json::value::to_raw_value;

use super::json::keyed;
use super::output::{Out, complain, suggest_thorough, tell, watched};
use super::{Context, Found, inputs};
use crate::audit::{Audit, Auditor};
use crate::error::{Error, Result, bail};
use crate::format::starter;
use crate::prove::{Cause, Effort};
use crate::report::audit::{page, project_page};
use crate::report::section::{Page, Section};
use crate::table::Table;
use crate::unicode::language::Tag;
use crate::workspace::config_edit::ConfigChange;
use crate::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::workspace::{Edit, FileId, Opened, Writes};

/// Hold a table against a reference, which it may not be looser than
#[derive(clap::Args)]
pub struct Arguments {
    /// [default: each table in lvt.toml]
    table: Option<PathBuf>,
    /// Any table, or a folder from which the tag picks one [default: the table's reference in lvt.toml]
    #[arg(long, value_name = "REFERENCE")]
    against: Option<PathBuf>,
    /// The tag that picks from a folder [default: the table's]
    #[arg(long, requires = "table")]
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
    path: &'a str,
    conforms: Option<bool>,
    reference: &'a str,
    findings: Vec<FindingJson<'a>>,
    stricter: Vec<StricterJson<'a>>,
    undecided: Option<&'a [String]>,
    undecided_because: Option<&'static str>,
    tags: TagsJson,
    fixed: &'a [String],
}

fn audit_json(Audited { table, reference, audit, fixed }: &Audited) -> AuditJson<'_> {
    let document = &table.document;
    let findings = audit.findings.iter().map(|finding| FindingJson {
        kind: finding.kind.name(),
        label: &finding.example.label,
        variant: finding.variant(),
        line: document.line_near(&finding.entry),
        message: finding.message(),
        entry: &finding.entry,
        cause: finding.cause.to_string(),
        fix: &finding.remedy.title,
    });
    let stricter =
        audit.stricter.iter().map(|stricter| StricterJson { label: &stricter.label, message: &stricter.message });
    let [ours, theirs] = audit.tags.each_ref().map(|tags| tags.iter().map(Tag::bcp47).collect());
    AuditJson {
        path: document.name(),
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
    let writes = Writes { tables: &tables, config: has_rules.then_some((&table, &rules)), folders: &[] };
    tell(context.workspace.write_together(writes)?);
    Ok(fixed.done)
}

struct Audited {
    table: Opened,
    reference: String,
    audit: Audit,
    fixed: Vec<String>,
}

impl Audited {
    fn page(&self, limit: usize) -> Page {
        let mut page = page(&self.audit, &self.table.document, &self.reference, limit);
        page.sections
            .extend(Section::of("Fixes that were applied", &self.fixed, limit, |title| (title.clone(), Vec::new())));
        page
    }
}

/// `None` for a table of the project that has no reference.
fn audit_one(path: &Path, arguments: &Arguments, context: &mut Context) -> Result<Option<Audited>> {
    let mut table = context.open_usable(path)?;
    let named = arguments.against.clone().or_else(|| table.config.reference_of(&table.path));
    let tag = arguments.tag.as_deref().map(starter::parse_tag).transpose()?.or_else(|| table.tag());
    let file = match (named, &arguments.table) {
        (Some(named), Some(_)) => Some(context.workspace.reference_file(&named, &table.path, tag)?),
        (Some(named), None) => context.workspace.find_reference(&named, &table.path, tag)?,
        (None, Some(_)) => bail!("name the reference with --against, or give the table one in lvt.toml"),
        (None, None) => None,
    };
    let Some(file) = file else { return Ok(None) };
    let reference = context.open_usable(&file)?.document;
    let effort = Effort::new(arguments.thorough);
    let mut fixed = Vec::new();
    if arguments.fix {
        let id = context.workspace.open(path)?;
        fixed = fix_in_place(id, reference.table(), effort, context)?;
        table = context.workspace[id].opened().clone();
    }
    let policy = context.workspace.overrides.policy(&table.config);
    let audit = watched("Auditing", |progress| {
        Auditor::new(reference.table(), policy, progress).with(effort).audit(table.document.table())
    });
    Ok(Some(Audited { table, reference: reference.name().into(), audit, fixed }))
}

fn print_project(results: &[(String, Option<Audited>)], limit: usize, out: &mut Out) -> Result<()> {
    if out.is_json() {
        let json = |(path, audited): &(String, Option<Audited>)| match audited {
            Some(audited) => to_raw_value(&audit_json(audited)),
            None => to_raw_value(&json!({ "path": path, "conforms": null, "reference": null, "findings": [] })),
        };
        out.json(&keyed("tables", results.iter().map(json).collect::<Result<Vec<_>, _>>().map_err(Error::new)?));
        return Ok(());
    }
    let pages = results.iter().map(|(path, audited)| (path.as_str(), audited.as_ref().map(|one| one.page(limit))));
    let tables = results.iter().filter_map(|(_, audited)| Some(audited.as_ref()?.table.document.table()));
    out.page(&project_page(pages.collect()), &Vec::from_iter(tables))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (paths, mut results) = (context.files_or_configured(Vec::from_iter(arguments.table.clone()))?, Vec::new());
    let outcome = inputs::each_file(&paths, |path| {
        audit_one(path, &arguments, context).map(|audited| results.push((path.display().to_string(), audited)))
    });
    let out = &mut context.out;
    let limit = out.list_length(arguments.limit);
    match &results[..] {
        [] => {}
        [(_, Some(one))] if arguments.table.is_some() && out.is_json() => out.json(&audit_json(one)),
        [(_, Some(one))] if arguments.table.is_some() => out.page(&one.page(limit), &[one.table.document.table()])?,
        _ => print_project(&results, limit, out)?,
    }
    let audited = Vec::from_iter(results.iter().filter_map(|(_, audited)| audited.as_ref()));
    let causes = audited.iter().filter_map(|one| Some(one.audit.undecided.as_ref()?.cause));
    suggest_thorough(causes.max_by_key(|cause| *cause == Cause::Budget), Effort::new(arguments.thorough));
    if audited.iter().any(|one| !one.fixed.is_empty()) {
        complain(
            "note",
            "the table's meaning has changed: `lvt diff` shows whom that affects, and `lvt bump` raises the version",
        );
    }
    outcome.map(|()| audited.iter().any(|one| one.audit.conforms() != Some(true)))
}
