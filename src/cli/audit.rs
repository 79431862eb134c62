use std::path::{Path, PathBuf};

use serde_json::json;
use serde_json::value::to_raw_value;

use super::audit_json::{AuditJson, audit_json};
use super::json::keyed;
use super::output::{Out, Style, complain, suggest_thorough, tell, watched};
use super::{Context, Found, inputs};
use crate::analysis::table::audit::{Audit, Auditor, Fixed, Kind};
use crate::analysis::table::convert::as_ruleset;
use crate::engine::prove::{Cause, Effort};
use crate::error::{Error, Result, bail};
use crate::format::{Document, starter};
use crate::model::text::{diff, file};
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::project::workspace::{Edit, Opened, Writes};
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
    #[arg(long, value_name = "KIND", requires = "fix", value_delimiter = ',', value_parser = inputs::one_of(Kind::ALL.map(Kind::name), |name| Kind::ALL.into_iter().find(|kind| kind.name() == name)))]
    only: Vec<Kind>,
    /// Write the fixed table as a new ruleset, which takes the table's place in lvt.toml
    #[arg(short, long, value_name = "NEW.xml", requires = "fix", requires = "table")]
    output: Option<PathBuf>,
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

fn write_in_place(table: &Opened, edited: &Document, fixed: &Fixed, context: &mut Context) -> Result<()> {
    let id = context.workspace.open(&table.path)?;
    if context.workspace[id].document().text() != table.document.text() {
        return Err(Error::at(edited.name(), "another program has changed the file since it was read"));
    }
    let has_changed = context.workspace.edit(id, Edit::Text(edited.text().into()))?;
    let has_rules = !fixed.zone_rules.is_empty();
    if has_rules && !table.path.is_file() {
        bail!("a text table keeps its rules in the lvt.toml beside it; save the table to a folder first");
    }
    let rules = ConfigChange::ZoneRules(ZoneRuleEdit::Add(fixed.zone_rules.clone()));
    let tables = Vec::from_iter(has_changed.then_some(id));
    let writes = Writes { tables: &tables, config: has_rules.then_some((table, &rules)), ..Writes::default() };
    context.workspace.write_together(writes).map(tell)
}

fn write_ruleset(table: &Opened, ruleset: &Document, path: &Path, context: &mut Context) -> Result<()> {
    let (bytes, replacement) = (ruleset.to_bytes()?, ConfigChange::ReplaceByRuleset(path.into()));
    let config = table.config.entry(&table.path).map(|_| (table, &replacement));
    tell(context.workspace.write_together(Writes { new_file: Some((path, &bytes)), config, ..Writes::default() })?);
    if config.is_some() {
        complain("note", &format!("{} has taken the place of {} in lvt.toml", path.display(), table.path.display()));
    }
    Ok(())
}

struct Audited {
    /// With its fixes.
    document: Document,
    reference: String,
    audit: Audit,
    fixed: Fixed,
    /// The user's names that the fixes refuse.
    refused: Option<Vec<String>>,
    /// The text before the fixes, where those are only shown.
    unfixed: Option<String>,
}

impl Audited {
    fn page(&self, limit: usize) -> Page {
        let mut page = page(&self.audit, &self.document, &self.reference, limit);
        add_fixes(&mut page, &self.fixed, self.refused.as_deref(), limit);
        if self.is_pending() {
            (page.verdict, page.is_good) =
                (format!("Nothing was written. The fixes would give: {}", page.verdict), false);
        }
        page
    }

    fn is_pending(&self) -> bool {
        self.unfixed.is_some() && !self.fixed.done.is_empty()
    }

    fn with_json<T>(&self, take: impl FnOnce(&AuditJson) -> T) -> T {
        let lines = self.unfixed.as_ref().map(|before| diff::unified(before, self.document.text()));
        let mut json = audit_json(&self.document, &self.reference, &self.audit);
        json.fixed = self.fixed.done.iter().map(|(_, remedy)| remedy.title.as_str()).collect();
        (json.refused, json.diff) = (self.refused.as_deref(), lines.as_deref());
        take(&json)
    }

    fn print_edits(&self, out: &mut Out) {
        let Some(before) = self.unfixed.as_ref().filter(|_| self.is_pending() && out.style == Style::Text) else {
            return;
        };
        out.diff(self.document.name(), before, self.document.text());
        for keys in &self.fixed.zone_rules {
            out.line("+[[table.rule]]  # in lvt.toml");
            keys.iter().for_each(|(key, value)| out.line(&format!("+{key} = {}", toml::Value::from(value.as_str()))));
        }
    }
}

/// `None` for a table of the project that has no reference.
fn audit_one(
    path: &Path,
    names: Option<&[&str]>,
    arguments: &Arguments,
    context: &mut Context,
) -> Result<Option<Audited>> {
    let table = context.open_usable(path)?;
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
    let (effort, policy) = (Effort::new(arguments.thorough), context.workspace.overrides.policy(&table.config));
    let audited = watched(if arguments.fix { "Fixing" } else { "Auditing" }, |progress| {
        let deviations = table.config.deviations_of(&table.path);
        let auditor = Auditor::new(reference.table(), policy, progress).with(effort).standing_by(deviations);
        let mut document = match &arguments.output {
            Some(output) => as_ruleset(&table.document, &output.display().to_string(), policy, progress)?,
            None => table.document.clone(),
        };
        let (unfixed, mut fixed, mut refused) =
            (arguments.diff.then(|| document.text().to_owned()), Fixed::default(), None);
        if arguments.fix {
            let is_chosen = |kind| arguments.only.is_empty() || arguments.only.contains(&kind);
            fixed = auditor.fix(&mut document, &|finding, _| is_chosen(finding.kind))?;
            refused = names.map(|names| auditor.newly_refused([table.document.table(), document.table()], names));
        }
        let mut audit = auditor.audit(document.table());
        fixed.withdraw_from(&mut audit, document.table());
        names.into_iter().for_each(|names| auditor.weigh(&mut audit, document.table(), names));
        Ok::<_, Error>(Audited { document, reference: reference.name().into(), audit, fixed, refused, unfixed })
    })
    .map_err(|error| error.within(table.document.name()))?;
    match &arguments.output {
        _ if !arguments.fix || arguments.diff => {}
        Some(output) => write_ruleset(&table, &audited.document, output, context)?,
        None => write_in_place(&table, &audited.document, &audited.fixed, context)?,
    }
    Ok(Some(audited))
}

fn print_project(results: &[(String, Option<Audited>)], limit: usize, out: &mut Out) -> Result<()> {
    if out.is_json() {
        let json = |(path, audited): &(String, Option<Audited>)| match audited {
            Some(audited) => audited.with_json(|json| to_raw_value(json)),
            None => to_raw_value(&json!({ "path": path, "conforms": null, "reference": null, "findings": [] })),
        };
        out.json(&keyed("tables", results.iter().map(json).collect::<Result<Vec<_>, _>>().map_err(Error::new)?));
        return Ok(());
    }
    let pages = results.iter().map(|(path, audited)| (path.as_str(), audited.as_ref().map(|one| one.page(limit))));
    let tables = results.iter().filter_map(|(_, audited)| Some(audited.as_ref()?.document.table()));
    out.page(&project_page(pages.collect()), &Vec::from_iter(tables))
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let (paths, mut results) = (context.files_or_configured(Vec::from_iter(arguments.table.clone()))?, Vec::new());
    arguments.output.as_deref().map(file::refuse_existing).transpose()?;
    let list = arguments.labels.as_deref().map(|path| context.read_labels(path)).transpose()?;
    let names = list.as_ref().map(|list| context.labels_of(list));
    let outcome = inputs::each_file(&paths, |path| {
        audit_one(path, names.as_deref(), &arguments, context)
            .map(|audited| results.push((path.display().to_string(), audited)))
    });
    let out = &mut context.out;
    let limit = out.list_length(arguments.limit);
    results.iter().flat_map(|(_, audited)| audited).for_each(|one| one.print_edits(out));
    match &results[..] {
        [] => {}
        [(_, Some(one))] if arguments.table.is_some() && out.is_json() => one.with_json(|json| out.json(json)),
        [(_, Some(one))] if arguments.table.is_some() => out.page(&one.page(limit), &[one.document.table()])?,
        _ => print_project(&results, limit, out)?,
    }
    let audited = Vec::from_iter(results.iter().filter_map(|(_, audited)| audited.as_ref()));
    let causes = audited.iter().filter_map(|one| Some(one.audit.undecided.as_ref()?.cause));
    suggest_thorough(causes.max_by_key(|cause| *cause == Cause::Budget), Effort::new(arguments.thorough));
    if !arguments.diff && audited.iter().any(|one| !one.fixed.done.is_empty()) {
        complain(
            "note",
            "the table's meaning has changed: `lvt diff` shows whom that affects, and `lvt bump` raises the version",
        );
    }
    outcome.map(|()| audited.iter().any(|one| one.is_pending() || one.audit.conforms() != Some(true)))
}
