//! The audit screen: where the table is looser than a reference, with a fix for each finding.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::proposing::foresee;
use super::{exporting, project};
use crate::analysis::table::audit::{Audit, Finding, Fixed, Patch, RemedyEdit};
use crate::engine::deviation::FindingKind;
use crate::engine::prove::Effort;
use crate::engine::reference::ReferenceTable;
use crate::error::{Error, Result, bail};
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyph, glyphs, grouped};
use crate::ops;
use crate::ops::audit::{Against, AuditOptions, Fixing};
use crate::project::workspace::Edit;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::report::audit as report;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// Findings that are listed of each cause. Its fix covers them all.
const MOST_LISTED: usize = 100;

/// The table's ruleset, with all the fixes, takes its place in the project.
fn fix_as_ruleset(scene: &Scene, reference: Arc<ReferenceTable>) -> Request {
    let table = scene.file().shared().clone();
    let work = move |progress: &_| {
        let path = table.path.with_extension("xml");
        let fixing =
            Fixing { is_chosen: &|_| true, ruleset: Some(&path), converts_if_needed: false, adopts_types: false };
        let audited = ops::audit::run(
            &table,
            &reference,
            &AuditOptions { fixing: Some(fixing), ..AuditOptions::default() },
            progress,
        )?;
        Ok((audited.writes, project::replacement(&table, &path)))
    };
    Request::job("Converting", work, |_, (writes, report)| Ok(Request::take(writes, report)))
}

fn stand_by(finding: &Finding) -> Request {
    let finding = finding.clone();
    let build = move |_: &Scene, values: &[&str]| {
        let (lines, keys) = ([Text::plain(finding.message())], finding.deviation_keys(values[0]));
        let keep = Choice::new(Text::plain("Keep this deviation from the reference"), move |scene| {
            Ok(Request::configure(scene, ConfigChange::Deviation(keys.clone()), "The registry stands by it"))
        });
        Ok(Content::new(lines, (!values[0].is_empty()).then_some(keep)))
    };
    Dialog::form("Stand by this finding", build).field("Reason", "").into()
}

/// Works out the fixes of the findings with these remedies, or of all, and applies them once they are proved.
fn fix(scene: &Scene, reference: Arc<ReferenceTable>, chosen: Option<Arc<BTreeSet<String>>>) -> Request {
    let (version, against) = (scene.file().shared().version(), reference.clone());
    let work = move |progress: &_| {
        let is_chosen =
            |finding: &Finding| chosen.as_ref().is_none_or(|titles| titles.contains(&finding.remedy().title));
        let (edited, fixed) = ops::audit::fix(&version?, &reference, &is_chosen, Effort::default(), progress)?;
        Ok((fixed, edited.document.text().to_owned()))
    };
    Request::job("Proving the fixes", work, |scene, (Fixed { done, zone_rules, .. }, text)| {
        let report = match &done[..] {
            [] if scene.table().holds_rules() => bail!("no fix is known that keeps the table's names; edit it by hand"),
            [] if scene.file().opened().entry().is_some() && scene.file().has_file() => {
                return Ok(fix_as_ruleset(scene, against));
            }
            [] => return Ok(exporting::as_ruleset(scene)),
            [(_, only)] => format!("Fixed: {}", only.title),
            _ => format!("Applied {} of the audit's fixes", grouped(done.len())),
        };
        Ok(if zone_rules.is_empty() {
            Request::Edit(Edit::Text(text), report)
        } else {
            Request::EditZoneRules(ZoneRuleEdit::Add(zone_rules), Some(Edit::Text(text)), report)
        })
    })
}

fn fixing(findings: &[Finding], reference: &Arc<ReferenceTable>) -> impl Fn(&Scene) -> Result<Request> + use<> {
    let titles = Arc::new(BTreeSet::from_iter(findings.iter().map(|finding| finding.remedy().title.clone())));
    let reference = reference.clone();
    move |scene| Ok(fix(scene, reference.clone(), Some(titles.clone())))
}

/// A rule of the reference is told by what it asks, and not by its name.
fn in_words(finding: &Finding, reference: &ReferenceTable) -> String {
    let label = &finding.example.label;
    let rule = (finding.kind == FindingKind::Rule).then(|| reference.version.procedure().rule_against(label));
    rule.flatten().map_or_else(
        || finding.message(),
        |rule| format!("the table accepts {}. In the reference, {rule}", glyph(label)),
    )
}

fn details(scene: &Scene, finding: &Finding, reference: &ReferenceTable) -> Vec<Text> {
    let remedy = finding.remedy();
    let mut lines =
        vec![Text::plain(in_words(finding, reference)), Text::of(Role::Strong, "Fix: ").and(Role::Text, &remedy.title)];
    match &remedy.means {
        RemedyEdit::ZoneRule(keys) => {
            lines.extend(keys.iter().map(|(key, value)| Text::of(Role::Added, format!("+ {key} = {value}"))))
        }
        RemedyEdit::Convert | RemedyEdit::ByHand => {}
        _ => lines.extend(foresee(
            scene,
            scene.file().document(),
            &Patch::of([scene.table(), reference.version.table()], [remedy]),
        )),
    }
    lines
}

fn finding_choice(scene: &Scene, finding: &Finding, reference: &Arc<ReferenceTable>) -> Choice {
    let place = scene.file().document().line_near(&finding.entry).map_or(String::new(), |line| line.to_string());
    let line = Text::dim(format!("{place:>7} ")).and(Role::Text, in_words(finding, reference));
    let (shown, entry, against) = (finding.clone(), finding.entry.clone(), reference.clone());
    let stood_by = finding.clone();
    let go = move |_: &Scene| Ok(Request::CloseDialogs.and(Request::Jump(Place::Entry(entry.clone()))));
    Choice::new(line, go.clone())
        .detailed(move |scene| details(scene, &shown, &against))
        .command(Action::Fix, "fix", fixing(std::slice::from_ref(finding), reference))
        .command(Action::Edit, "go to the row", go)
        .command(Action::Object, "stand by it", move |_| Ok(stand_by(&stood_by)))
}

fn group_choice(title: &str, group: &[Finding], reference: &Arc<ReferenceTable>) -> Choice {
    let (first, against) = (group[0].clone(), reference.clone());
    let line = Text::of(Role::Strong, title).and(Role::Dim, format!("  {}", counted(group.len(), "finding")));
    let entries = Text::dim("About: ").and(Role::Text, glyphs(group.iter().map(|finding| &finding.entry)));
    Choice::inert(line)
        .keeping_dialog()
        .detailed(move |scene| [entries.clone()].into_iter().chain(details(scene, &first, &against)).collect())
        .command(Action::Fix, "fix these", fixing(group, reference))
}

fn content(scene: &Scene, audit: Audit, reference: &Arc<ReferenceTable>) -> Content {
    let verdict = match audit.conforms() {
        Some(true) => Text::of(Role::Good, format!("✔ {}", audit.headline())),
        _ => Text::warning(audit.headline()),
    };
    let mut choices = Vec::new();
    if !audit.findings.is_empty() {
        let (reference, summary) = (reference.clone(), report::summary(&audit));
        let fix = move |scene: &Scene| Ok(fix(scene, reference.clone(), None));
        let all = Choice::new(Text::of(Role::Key, "Bring the whole table in line"), fix.clone()).keeping_dialog();
        choices.push(all.detailed(move |_| summary.iter().map(Text::plain).collect()).command(
            Action::Fix,
            "fix all",
            fix,
        ));
    }
    for (title, group) in report::groups(&audit) {
        choices.push(group_choice(&title, group, reference));
        choices.extend(group.iter().take(MOST_LISTED).map(|finding| finding_choice(scene, finding, reference)));
    }
    for (finding, reason) in &audit.deviations {
        let told = vec![Text::plain(finding.message()), Text::dim(format!("The registry stands by it: {reason}"))];
        let line = Text::dim(format!("Deviation: {}", finding.message()));
        choices.push(Choice::inert(line).keeping_dialog().detailed(move |_| told.clone()));
    }
    for stricter in &audit.stricter {
        let told = vec![Text::plain(&stricter.message), Text::dim("A table may be stricter than its reference.")];
        choices.push(
            Choice::inert(Text::dim(format!("Stricter: {}", stricter.message)))
                .keeping_dialog()
                .detailed(move |_| told.clone()),
        );
    }
    let remarks = report::summary(&audit).into_iter().filter(|_| audit.findings.is_empty()).map(Text::dim);
    let lines: Vec<Text> = [verdict].into_iter().chain(remarks).collect();
    let name = reference.version.name().to_owned();
    let export = move |scene: &Scene| {
        exporting::report(scene, "audit", &report::page(&audit, scene.file().document(), &name, usize::MAX))
    };
    let mut commands = vec![
        Command::new(Action::Export, "report", export),
        Command::new(Action::Baseline, "other reference", |_| Ok(Request::CloseDialogs.and(choose_reference()))),
    ];
    let file = PathBuf::from(reference.version.name());
    if scene.file().has_file()
        && scene.file().options().reference.is_none_or(|own| own.version.name() != reference.version.name())
    {
        commands.insert(
            0,
            Command::new(Action::Accept, "keep this reference", move |scene| project::keep_reference(scene, &file)),
        );
    }
    Content { commands, ..Content::new(lines, choices) }
}

fn run(scene: &Scene, reference: Arc<ReferenceTable>) -> Result<Request> {
    let table = scene.file().shared().clone();
    // The deviations are those that lvt.toml has now.
    let reference = Arc::new(table.reference_table(reference.version.clone()));
    let work = move |progress: &_| {
        Ok((ops::audit::run(&table, &reference, &AuditOptions::default(), progress)?.audit, reference))
    };
    Ok(Request::job("Auditing", work, |scene, (audit, reference)| {
        let content = content(scene, audit, &reference);
        let screen = Dialog::screen(format!("Audit against {}", short_name(reference.version.name())), move |_| {
            Ok(content.clone())
        });
        Ok(Request::Renew(screen.renewed_by(move |scene| run(scene, reference.clone()))))
    }))
}

fn load(scene: &Scene, named: &Path) -> Result<Request> {
    if file::is_stdin(named) {
        bail!("standard input is the keyboard here");
    }
    let (named, table, mut workspace) = (named.to_owned(), scene.file().shared().clone(), scene.workspace.snapshot());
    let read = move |_: &_| {
        let reference = ops::audit::reference(&mut workspace, &table, Against::Named(&named, None))?;
        reference.map(Arc::new).ok_or_else(|| Error::at(named.display(), "no table here suits this one"))
    };
    Ok(Request::job("Reading the reference", read, run))
}

fn choose_reference() -> Request {
    project::browse_references(
        "Audit against",
        "Any table can be the reference. The audit then offers to keep it.",
        load,
    )
}

pub fn open(scene: &Scene) -> Request {
    match scene.file().options().reference {
        Some(reference) => Request::later(|scene| run(scene, Arc::new(reference))),
        None => choose_reference(),
    }
}
