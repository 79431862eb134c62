//! Fixing one problem or all of a rule, and laying the table out. The edit is always shown first.

use super::proposing::{changing, citing, propose};
use crate::analysis::check::rules;
use crate::analysis::check::{Applicability, Diagnostic, Fix, Rule, Selection};
use crate::error::{Error, Result, bail};
use crate::model::unicode::display::grouped;
use crate::ops;
use crate::tui::action::Action;
use crate::tui::focus::PaneId;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;

fn all_of_rule(line: Text, rule: &'static Rule, reference: Option<String>) -> Choice {
    Choice::new(line, move |scene| {
        let selection = Selection { rules: vec![rule], reference: reference.clone() };
        let (mut workspace, table) = (scene.workspace.snapshot(), scene.file().shared().clone());
        let baseline = scene.file().options().baseline;
        Ok(propose(scene, format!("Fix every {}", rule.name), move |document, progress| {
            ops::fix::apply(&mut workspace, &table, baseline, &selection, document, progress)
        }))
    })
}

/// Offers the fix of every problem that the check with this name finds.
pub fn all_named(scene: &Scene, name: &str) -> Result<Request> {
    let rule = rules::ALL.iter().find(|rule| rule.name == name).ok_or_else(|| Error::new("there is no such check"))?;
    (all_of_rule(Text::default(), rule, None).decide)(scene)
}

fn applying(verb: &str, fix: Fix) -> Choice {
    changing(Text::plain(format!("{verb}: {}", fix.title)), format!("Fixed: {}", fix.title), move |_| fix.changes(None))
}

pub fn fix(scene: &Scene) -> Result<Request> {
    let file = scene.file();
    if crate::format::merge_markers::has_markers(file.document().source()) {
        return Ok(super::merging::settle(scene));
    }
    let problem = scene.tab().problems.current(file).ok_or_else(|| Error::new("there are no problems"))?;
    if scene.focus == PaneId::Table && !file.is_as_opened() && problem.is_about_whole_file() {
        bail!(
            "your edit has left nothing to fix; {} goes to the table's older notes",
            scene.keymap.key(Action::NextPane)
        );
    }
    let Some(fix) = problem.violation.fix.clone() else {
        let [explain, next] = [Action::Explain, Action::NextProblem].map(|action| scene.keymap.key(action));
        bail!("the marked problem has no automatic fix; {explain} explains it, and {next} goes to the next");
    };
    let (rule, (sign, role)) = (problem.rule, badge(problem.severity));
    let line = file.document().source().line_at(problem.span.start()) + 1;
    let mut lines = vec![Text::of(role, format!("{sign} line {line}: ")).and(Role::Text, &problem.violation.message)];
    lines.extend(problem.violation.note.as_ref().map(Text::dim));
    if fix.applicability == Applicability::ChangesMeaning {
        lines.push(Text::of(Role::Changed, "This fix changes the table's meaning."));
    }
    let is_alike = |other: &&Diagnostic| other.rule.name == rule.name && other.violation.fix.is_some();
    let count = file.diagnostics().iter().filter(is_alike).count();
    let all = format!("Fix all {} of this kind", grouped(count));
    let content = if fix.needs_reference() {
        let mut content =
            citing(scene, "Fix it", &format!("Fixed: {}", fix.title), "", move |_, id| fix.changes(Some(id)));
        content.choices.pop();
        for reference in file.table().meta.references.iter().filter(|_| count > 1) {
            let line = Text::plain(format!("{all}, citing {}…", reference.id));
            content.choices.push(all_of_rule(line, rule, Some(reference.id.to_string())));
        }

        content
    } else {
        let other = problem.violation.alternative.clone().map(|alternative| applying("Or", alternative).on("o"));
        let every = (count > 1).then(|| all_of_rule(Text::plain(all + "…"), rule, None).on("a"));
        Content::new([], [applying("Fix it", fix).on("fy")].into_iter().chain(other).chain(every))
    };
    Ok(Dialog::fixed("Fix the problem", Content { lines, ..content }).into())
}

pub fn lay_out(scene: &Scene) -> Request {
    propose(scene, "Lay the table out".into(), |document, _| document.lay_out().map(drop))
}
