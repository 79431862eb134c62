use std::path::{Path, PathBuf};

use serde_json::json;
use serde_json::value::to_raw_value;

use super::audit_json::{AuditJson, audit_json};
use super::json::keyed;
use super::output::{Out, Style, complain, suggest_thorough};
use super::{Context, Found, inputs};
use crate::analysis::table::audit::Finding;
use crate::engine::deviation::FindingKind;
use crate::engine::prove::{Cause, Effort};
use crate::engine::reference::ReferenceTable;
use crate::error::{Error, Result, bail};
use crate::format::starter;
use crate::model::text::diff;
use crate::ops;
use crate::ops::audit::{Against, AuditOptions, Audited, Fixing};
use crate::project::workspace::{Opened, Writes};
use crate::report::audit::{add_fixes, page, project_page};
use crate::report::section::Page;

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
    /// Show the edits instead of making them
    #[arg(long, requires = "fix")]
    diff: bool,
    /// Fix only this kind of finding; repeat it for several
    #[arg(long, value_name = "KIND", requires = "fix", value_delimiter = ',', value_parser = inputs::one_of(FindingKind::ALL.map(FindingKind::name), |name| FindingKind::ALL.into_iter().find(|kind| kind.name() == name)))]
    only: Vec<FindingKind>,
    /// Write the fixed table as a new ruleset, which takes the table's place in lvt.toml
    #[arg(short, long, value_name = "NEW.xml", requires = "fix", requires = "table")]
    output: Option<PathBuf>,
    /// A text table that cannot conform as text becomes a ruleset beside it, which takes its place in lvt.toml
    #[arg(long, requires = "fix", conflicts_with = "output")]
    as_rulesets: bool,
    /// Give the new variants the reference's types, so that some can be zone labels
    #[arg(long, requires = "fix")]
    adopt_types: bool,
    /// The registry's own names, one a line, to say what each fix costs
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// Items in each list of a report; 0 means all [default: 10 for text, else 1000]
    #[arg(long, value_name = "N", value_parser = inputs::limit)]
    limit: Option<usize>,
    /// Search much longer before giving up
    #[arg(long)]
    thorough: bool,
}

/// An audit, and whether its fixes are only shown.
struct Shown {
    audited: Audited,
    is_dry_run: bool,
}

impl Shown {
    fn page(&self, limit: usize) -> Page {
        let Audited { version, reference, audit, fixed, refused, .. } = &self.audited;
        let mut page = page(audit, &version.document, reference, limit);
        add_fixes(&mut page, fixed, refused.as_deref(), limit);
        if self.is_pending() {
            (page.verdict, page.is_good) =
                (format!("Nothing was written. The fixes would give: {}", page.verdict), false);
        }
        page
    }

    fn is_pending(&self) -> bool {
        self.is_dry_run && !self.audited.fixed.done.is_empty()
    }

    fn with_json<T>(&self, take: impl FnOnce(&AuditJson) -> T) -> T {
        let Audited { unfixed, version, reference, audit, fixed, refused, .. } = &self.audited;
        let lines = self.is_dry_run.then(|| diff::unified(unfixed.document.text(), version.document.text()));
        let mut json = audit_json(&version.document, reference, audit);
        json.fixed = fixed.done.iter().map(|(_, remedy)| remedy.title.as_str()).collect();
        (json.refused, json.diff) = (refused.as_deref(), lines.as_deref());
        take(&json)
    }

    fn print_edits(&self, out: &mut Out) {
        if !self.is_pending() || out.style != Style::Text {
            return;
        }
        let Audited { unfixed, version, fixed, .. } = &self.audited;
        out.diff(version.name(), unfixed.document.text(), version.document.text());
        for keys in &fixed.zone_rules {
            out.line("+[[table.rule]]  # in lvt.toml");
            keys.iter().for_each(|(key, value)| out.line(&format!("+{key} = {}", toml::Value::from(value.as_str()))));
        }
    }
}

/// A table with its reference, which one of the project need not have.
fn read(path: &Path, arguments: &Arguments, context: &mut Context) -> Result<(Opened, Option<ReferenceTable>)> {
    let table = context.read(path)?;
    context.workspace.version_of(&table)?;
    let tag = arguments.tag.as_deref().map(starter::parse_tag).transpose()?;
    let named = arguments.against.clone().or_else(|| table.config.reference_of(&table.path));
    let against = match (&named, &arguments.table) {
        (Some(named), Some(_)) => Against::Named(named, tag.as_ref()),
        (Some(named), None) => Against::AnyOf(named),
        (None, Some(_)) => bail!("name the reference with --against, or give the table one in lvt.toml"),
        (None, None) => Against::Configured,
    };
    let reference = context.run("Reading", |workspace, _| ops::audit::reference(workspace, &table, against))?;
    Ok((table, reference))
}

/// Audits the tables side by side, and writes all their fixes in one step. Those that fail are left unchecked.
fn audit_all(
    tables: &[(Opened, Option<ReferenceTable>)],
    names: Option<&[&str]>,
    arguments: &Arguments,
    context: &mut Context,
) -> Result<Vec<(String, Option<Shown>)>> {
    let is_chosen = |finding: &Finding| arguments.only.is_empty() || arguments.only.contains(&finding.kind);
    let fixing = arguments.fix.then_some(Fixing {
        is_chosen: &is_chosen,
        ruleset: arguments.output.as_deref(),
        converts_if_needed: arguments.as_rulesets,
        adopts_types: arguments.adopt_types,
    });
    let options = AuditOptions { fixing, names, effort: Effort::new(arguments.thorough) };
    let doing = if arguments.fix { "Fixing" } else { "Auditing" };
    let outcomes = context.run(doing, |_, progress| ops::audit::side_by_side(tables, &options, progress));
    let (mut results, mut writes, mut notes) = (Vec::new(), Writes::default(), Vec::new());
    for ((table, _), outcome) in tables.iter().zip(outcomes) {
        let mut audited = match outcome {
            Ok(audited) => audited,
            Err(error) => {
                context.out.leave_unchecked([error.within(table.name())]);
                continue;
            }
        };
        if let Some(audited) = audited.as_mut().filter(|_| arguments.fix && !arguments.diff) {
            writes.extend(std::mem::take(&mut audited.writes));
            let ruleset = audited.ruleset.as_ref().filter(|_| table.entry().is_some());
            notes.extend(
                ruleset.map(|new| format!("{} has taken the place of {} in lvt.toml", new.display(), table.name())),
            );
        }
        let shown = audited.map(|audited| Shown { audited, is_dry_run: arguments.diff });
        results.push((context.workspace.overrides.name_of(&table.path), shown));
    }
    if arguments.fix && !arguments.diff {
        context.write(writes)?;
    }
    notes.iter().for_each(|note| complain("note", note));
    Ok(results)
}

fn print_project(results: &[(String, Option<Shown>)], limit: usize, out: &mut Out) -> Result<()> {
    if out.is_json() {
        let json = |(path, audited): &(String, Option<Shown>)| match audited {
            Some(audited) => audited.with_json(|json| to_raw_value(json)),
            None => to_raw_value(&json!({ "path": path, "conforms": null, "reference": null, "findings": [] })),
        };
        out.json(&keyed("tables", results.iter().map(json).collect::<Result<Vec<_>, _>>().map_err(Error::new)?));
        return Ok(());
    }
    let pages = results.iter().map(|(path, audited)| (path.as_str(), audited.as_ref().map(|one| one.page(limit))));
    let tables = results.iter().filter_map(|(_, audited)| Some(audited.as_ref()?.audited.version.table()));
    out.page(&project_page(pages.collect()), &Vec::from_iter(tables))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (paths, mut tables) = (context.workspace.table_paths(arguments.table.as_slice())?, Vec::new());

    let list = arguments.labels.as_deref().map(|path| context.workspace.read_labels(path)).transpose()?;
    let names = list.as_ref().map(|list| context.labels_of(list)).transpose()?;
    context.each_file(&paths, |path, context| {
        tables.push(read(path, &arguments, context)?);
        Ok(())
    });
    let results = audit_all(&tables, names.as_deref(), &arguments, context)?;
    if results.len() == paths.len() && results.iter().all(|(_, audited)| audited.is_none()) {
        context.out.warn_of_unchecked("no table has a reference; name one with --against, or in lvt.toml".into());
    }
    let out = &mut context.out;
    let limit = out.list_length(arguments.limit);
    results.iter().flat_map(|(_, audited)| audited).for_each(|one| one.print_edits(out));
    match &results[..] {
        [] => {}
        [(_, Some(one))] if arguments.table.is_some() && out.is_json() => one.with_json(|json| out.json(json)),
        [(_, Some(one))] if arguments.table.is_some() => out.page(&one.page(limit), &[one.audited.version.table()])?,
        _ => print_project(&results, limit, out)?,
    }
    let audited = Vec::from_iter(results.iter().filter_map(|(_, audited)| audited.as_ref()));
    let causes = audited.iter().filter_map(|one| Some(one.audited.audit.undecided.as_ref()?.cause));
    suggest_thorough(causes.max_by_key(|cause| *cause == Cause::Budget), Effort::new(arguments.thorough));
    if audited.iter().any(|one| one.audited.audit.findings.iter().any(Finding::needs_ruleset)) {
        complain(
            "note",
            "`lvt audit --fix -o NEW.xml` writes a ruleset, and --as-rulesets one for each table that needs it",
        );
    }
    if !arguments.diff && audited.iter().any(|one| !one.audited.fixed.done.is_empty()) {
        complain(
            "note",
            "the table's meaning has changed: `lvt diff` shows whom that affects, and `lvt bump` raises the version",
        );
    }
    Ok(audited.iter().any(|one| one.is_pending() || one.audited.audit.conforms() != Some(true)))
}
