//! Fixing one problem or all of a rule, and laying the table out. The edit is always shown first.

use super::proposing::{changing, citing, propose};
use crate::check::{Effect, Rule, Selection, fix_all};
use crate::error::{Error, Result};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::panes::Pane;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;
use crate::unicode::display::grouped;

fn all_of_rule(line: Text, rule: &'static Rule, reference: Option<String>) -> Choice {
    Choice::doing(line, move |app| {
        let (options, selection) =
            (app.tab().options.clone(), Selection { rules: vec![rule], reference: reference.clone() });
        propose(app, format!("Fix every {}", rule.name), move |document| {
            fix_all(document, &options, &selection).map(drop)
        });
    })
}

pub fn fix(app: &mut App) -> Result<()> {
    let tab = app.tab();
    let problem = tab.problem_to_fix(app.pane != Pane::Problems);
    let cause = if tab.diagnostics.is_empty() { "there are no problems" } else { "this problem has no automatic fix" };
    let (problem, fix) =
        problem.and_then(|own| Some((own, own.finding.fix.clone()?))).ok_or_else(|| Error::new(cause))?;
    let (rule, (sign, role)) = (problem.rule, badge(problem.severity));
    let line = tab.document().source().line_at(problem.span.start()) + 1;
    let mut lines = vec![Text::of(role, format!("{sign} line {line}: ")).and(Role::Text, &problem.finding.message)];
    lines.extend(problem.finding.note.as_ref().map(Text::dim));
    lines.extend(
        (fix.effect == Effect::ChangesMeaning)
            .then(|| Text::of(Role::Changed, "This fix changes the table's meaning.")),
    );
    let count = tab.diagnostics.iter().filter(|own| own.rule.name == rule.name && own.finding.fix.is_some()).count();
    let (report, all) = (format!("Fixed: {}", fix.title), format!("Fix all {} of {}", grouped(count), rule.name));
    let content = if fix.needs_reference() {
        let mut content = citing(tab, "Fix it", &report, "", move |_, id| fix.changes(Some(id)));
        content.choices.pop();
        let each = |own: &crate::table::Reference| {
            all_of_rule(Text::plain(format!("{all}, citing {}…", own.id)), rule, Some(own.id.to_string()))
        };
        content.choices.extend(tab.table().meta.references.iter().filter(|_| count > 1).map(each));
        lines.extend(
            content.choices.is_empty().then(|| Text::dim("The table has no reference to cite yet: add one first.")),
        );
        content
    } else {
        let one = changing(Text::plain(format!("Fix it: {}", fix.title)), report, move |_| fix.changes(None)).on("fy");
        let every = (count > 1).then(|| all_of_rule(Text::plain(all + "…"), rule, None).on("a"));
        Content::new([], [one].into_iter().chain(every))
    };
    app.open(Dialog::fixed(format!("Fix {}", rule.name), Content { lines, ..content }));
    Ok(())
}

pub fn lay_out(app: &mut App) {
    propose(app, "Lay the table out".into(), |document| document.lay_out().map(drop));
}
