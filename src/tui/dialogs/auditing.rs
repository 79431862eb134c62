//! The audit screen: where the table is looser than a reference, with a fix for each finding.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use super::browsing::{browse, typed_path};
use super::exporting;
use super::proposing::foresee;
use crate::audit::{Audit, Auditor, Finding, Fixed, Means, Remedy};
use crate::error::{Result, bail};
use crate::report::audit as report;
use crate::table::Table;
use crate::text::file;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::tab::Place;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;
use crate::unicode::display::{counted, glyphs, grouped};
use crate::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::workspace::{Edit, Workspace};

/// Findings that are listed of each cause. Its fix covers them all.
const MOST_LISTED: usize = 100;

fn apply(scene: &Scene, remedy: &Remedy) -> Request {
    let report = format!("Fixed: {}", remedy.title);
    match &remedy.means {
        Means::ZoneRule(keys) => Request::EditZoneRules(ZoneRuleEdit::Add(vec![keys.clone()]), None, report),
        Means::Convert => exporting::as_ruleset(scene),
        Means::Edit(_) | Means::Drop(_) => {
            Request::Edit(Edit::Changes(remedy.changes(scene.table()).unwrap_or_default()), report)
        }
    }
}

fn details(scene: &Scene, finding: &Finding) -> Vec<Text> {
    let mut lines =
        vec![Text::plain(finding.message()), Text::of(Role::Strong, "Fix: ").and(Role::Text, &finding.remedy.title)];
    match (&finding.remedy.means, finding.remedy.changes(scene.table())) {
        (Means::ZoneRule(keys), _) => {
            lines.extend(keys.iter().map(|(key, value)| Text::of(Role::Added, format!("+ {key} = {value}"))))
        }
        (_, Some(changes)) => lines.extend(foresee(scene.file().document(), &changes)),
        (_, None) => {}
    }
    lines
}

fn finding_choice(scene: &Scene, finding: &Finding) -> Choice {
    let place = scene.file().document().line_near(&finding.entry).map_or(String::new(), |line| line.to_string());
    let line = Text::dim(format!("{place:>7} ")).and(Role::Text, finding.message());
    let (shown, remedy, entry) = (finding.clone(), finding.remedy.clone(), finding.entry.clone());
    let go = move |_: &Scene| Ok(Request::CloseDialogs.and(Request::Jump(Place::Entry(entry.clone()))));
    Choice::new(line, go.clone())
        .detailed(move |scene| details(scene, &shown))
        .command(Action::Fix, "fix", move |scene| Ok(apply(scene, &remedy)))
        .command(Action::Edit, "go to the row", go)
}

fn group_choice(title: &str, group: &[Finding]) -> Choice {
    let (findings, first): (Rc<[Finding]>, Finding) = (group.into(), group[0].clone());
    let count = counted(group.len(), "finding");
    let line = Text::of(Role::Strong, title).and(Role::Dim, format!("  {count}"));
    let fix = move |scene: &Scene| {
        if findings.iter().any(|finding| finding.remedy.adds_rule() || matches!(finding.remedy.means, Means::Convert)) {
            return Ok(apply(scene, &findings[0].remedy));
        }
        let changes = findings.iter().filter_map(|finding| finding.remedy.changes(scene.table())).flatten().collect();
        Ok(Request::Edit(Edit::Changes(changes), format!("Fixed {count}")))
    };
    let entries = Text::dim("About: ").and(Role::Text, glyphs(group.iter().map(|finding| &finding.entry)));
    Choice::inert(line)
        .keeping_dialog()
        .detailed(move |scene| [entries.clone()].into_iter().chain(details(scene, &first)).collect())
        .command(Action::Fix, "fix these", fix)
}

fn fix_all(scene: &Scene, reference: Arc<Table>) -> Request {
    let (mut document, policy) = (scene.file().document().clone(), scene.file().policy());
    let work = move |progress: &_| {
        Ok((Auditor::new(&reference, policy, progress).fix_all(&mut document)?, document.text().to_owned()))
    };
    Request::job("Working out the fixes", work, |_, (Fixed { done, zone_rules }, text)| {
        let report = format!("Applied {} of the audit's fixes", grouped(done.len()));
        Ok(match zone_rules.is_empty() {
            true => Request::Edit(Edit::Text(text), report),
            false => Request::EditZoneRules(ZoneRuleEdit::Add(zone_rules), Some(Edit::Text(text)), report),
        })
    })
}

fn content(scene: &Scene, audit: Audit, reference: &Arc<Table>) -> Content {
    let verdict = match audit.conforms() {
        Some(true) => Text::of(Role::Good, format!("✔ {}", report::headline(&audit))),
        _ => Text::warning(report::headline(&audit)),
    };
    let mut choices = Vec::new();
    if !audit.findings.is_empty() {
        let (reference, summary) = (reference.clone(), report::summary(&audit));
        let fix = move |scene: &Scene| Ok(fix_all(scene, reference.clone()));
        let all = Choice::new(Text::of(Role::Key, "Bring the whole table in line"), fix.clone()).keeping_dialog();
        choices.push(all.detailed(move |_| summary.iter().map(Text::plain).collect()).command(
            Action::Fix,
            "fix all",
            fix,
        ));
    }
    for (title, group) in report::groups(&audit) {
        choices.push(group_choice(&title, group));
        choices.extend(group.iter().take(MOST_LISTED).map(|finding| finding_choice(scene, finding)));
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
    let name = reference.name.clone();
    let export = move |scene: &Scene| {
        exporting::report(scene, "audit", &report::page(&audit, scene.file().document(), &name, usize::MAX))
    };
    let commands = vec![
        Command::new(Action::Export, "report", export),
        Command::new(Action::Baseline, "other reference", |_| Ok(Request::CloseDialogs.and(choose_reference()))),
    ];
    Content { commands, ..Content::new(lines, choices) }
}

fn run(scene: &Scene, reference: Arc<Table>) -> Result<Request> {
    scene.file().document().refuse_unusable()?;
    let (table, policy) = (scene.table().clone(), scene.file().policy());
    let work = move |progress: &_| Ok((Auditor::new(&reference, policy, progress).audit(&table), reference));
    Ok(Request::job("Auditing", work, |scene, (audit, reference)| {
        let content = content(scene, audit, &reference);
        let screen =
            Dialog::screen(format!("Audit against {}", short_name(&reference.name)), move |_| Ok(content.clone()));
        Ok(Request::Renew(screen.renewed_by(move |scene| run(scene, reference.clone()))))
    }))
}

fn load(scene: &Scene, named: &Path) -> Result<Request> {
    if file::is_stdin(named) {
        bail!("standard input is the keyboard here");
    }
    let (named, table, tag) = (named.to_owned(), scene.file().path().to_owned(), scene.file().opened().tag());
    let overrides = scene.workspace.overrides.clone();
    let read = move |_: &_| {
        let mut workspace = Workspace::new(overrides);
        let path = workspace.reference_file(&named, &table, tag)?;
        let document = workspace.read(&path)?.document;
        document.refuse_unusable().map(|()| Arc::new(document.table().clone()))
    };
    Ok(Request::job("Reading the reference", read, run))
}

fn choose_reference() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let folder = typed_path(values[0]);
        let by_tag = folder.is_dir().then(|| {
            Choice::new(Text::of(Role::Key, "Pick one from this folder by the table's tag"), move |scene| {
                load(scene, &folder)
            })
        });
        let hint =
            Text::dim("Any table can be the reference. To keep it, give this table reference = \"…\" in lvt.toml.");
        Ok(Content::new([hint], by_tag.into_iter().chain(browse(values[0], load))))
    };
    Dialog::new("Audit against", build).field("Reference", "").into()
}

pub fn open(scene: &Scene) -> Request {
    match scene.file().options().reference {
        Some(reference) => Request::later(|scene| run(scene, reference)),
        None => choose_reference(),
    }
}
