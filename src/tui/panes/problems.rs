//! The problems pane.

use ratatui::layout::Rect;

use crate::check::Diagnostic;
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit, after, split_top};
use crate::tui::pane::Pane;
use crate::tui::scene::Scene;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;
use crate::unicode::display::grouped;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (tab, file, has_focus) = (scene.tab(), scene.file(), scene.pane == Pane::Problems);
    let (problems, count) = (&tab.problems, tab.problems.order.len());
    let mut title = Text::of(Role::Strong, "Problems");
    if count > 0 {
        title = title.and(Role::Dim, format!("  {} of {}", grouped(problems.list.position + 1), grouped(count)));
    }
    if problems.new > 0 {
        title = title.and(Role::Changed, format!(", {} new", grouped(problems.new)));
    }
    let fix = tab.problem(file).and_then(|problem| problem.violation.fix.as_ref());
    let hint =
        fix.map(|fix| Text::of(Role::Key, scene.keymap.key(Action::Fix)).and(Role::Text, format!(": {}", fix.title)));
    canvas.on_click(area, Hit::Pane(Pane::Problems));
    let inside = canvas.frame(area, title, hint.unwrap_or_default(), has_focus);
    let Some(current) = tab.problem(file) else {
        return canvas.paragraph(inside, &[Text::of(Role::Good, " ✔ No problems")]);
    };
    let line = |diagnostic: &Diagnostic| {
        let (sign, role) = badge(diagnostic.severity);
        let number = file.document().source().line_at(diagnostic.span.start()) + 1;
        Text::of(role, sign).and(Role::Dim, format!(" {number} ")).and(Role::Text, &diagnostic.violation.message)
    };
    // With room to spare, the current problem is told in full under the list.
    let is_cut = line(current).width() + 2 > inside.width.into();
    let full = is_cut.then(|| Text::plain(&current.violation.message));
    let rule =
        Text::dim(current.violation.note.iter().fold(current.rule.name.to_owned(), |rule, note| rule + ": " + note));
    let told: Vec<Text> =
        full.into_iter().chain([rule]).flat_map(|text| text.wrapped(usize::from(inside.width) - 2)).collect();
    let spare = usize::from(inside.height).saturating_sub(count.min(3));
    let (list, below) = split_top(inside, usize::from(inside.height) - told.len().min(spare));
    for (row, position) in list.rows().zip(problems.list.window(count, list.height)) {
        let text = line(&file.diagnostics()[problems.order[position]]);
        canvas.item(row, text, position == problems.list.position, Hit::Item(Pane::Problems, position));
    }
    canvas.paragraph(after(below, 2), &told);
}
