//! The problems pane.

use ratatui::layout::Rect;

use super::problem_order::ProblemOrder;
use super::{Context, Cursor, Pane, PaneRequest, Pointer};
use crate::analysis::check::Diagnostic;
use crate::error::Result;
use crate::model::text::Span;
use crate::model::unicode::display::grouped;
use crate::project::workspace::OpenFile;
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit, after, split_top};
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;

#[derive(Default)]
pub struct ProblemsPane {
    problems: ProblemOrder,
    /// Where the table's cursor was when the list last followed it.
    followed: Option<Span>,
}

impl ProblemsPane {
    /// The problem that is marked.
    pub fn current<'f>(&self, file: &'f OpenFile) -> Option<&'f Diagnostic> {
        self.problems.current(file.diagnostics())
    }

    pub fn follow_file(&mut self, file: &OpenFile, cursor: Cursor) {
        if self.followed.is_none() || file.is_as_opened() {
            self.problems.count_as_old(file.diagnostics());
        }
        self.problems.sort(file.diagnostics(), cursor);
        self.followed = Some(cursor.span);
    }

    pub fn follow_cursor(&mut self, file: &OpenFile, cursor: Cursor) {
        if self.followed.replace(cursor.span) != Some(cursor.span) {
            self.problems.follow(file.diagnostics(), cursor);
        }
    }

    /// Marks a problem, which the table's cursor has been sent to.
    pub fn mark(&mut self, position: usize, cursor: Cursor) {
        (self.problems.list.position, self.followed) = (position, Some(cursor.span));
    }

    fn show(&self, file: &OpenFile, position: Option<usize>) -> PaneRequest {
        let listed =
            position.and_then(|position| Some((position, self.problems.listed(file.diagnostics()).nth(position)?)));
        match listed {
            Some((position, problem)) => PaneRequest::ShowProblem(position, problem.span.start()),
            None => PaneRequest::Say("There are no problems".into()),
        }
    }
}

impl Pane for ProblemsPane {
    fn take(&mut self, action: Action, context: Context) -> Result<Option<PaneRequest>> {
        let Context { file, cursor, .. } = context;
        Ok(match action {
            Action::NextProblem | Action::PreviousProblem => {
                let is_forward = action == Action::NextProblem;
                Some(self.show(file, self.problems.neighbour(file.diagnostics(), cursor.span, is_forward)))
            }
            _ if !context.has_focus => None,
            Action::Edit => {
                let shown = self.show(file, Some(self.problems.list.position));
                Some(PaneRequest::All(vec![shown, PaneRequest::Perform(Action::Cancel)]))
            }
            Action::Copy => self.current(file).map(|problem| PaneRequest::Copy(problem.violation.message.clone())),
            _ => self.problems.list.step(action, self.problems.order.len()).then_some(PaneRequest::Nothing),
        })
    }

    fn point(&mut self, hit: Hit, _: Pointer, context: Context) -> PaneRequest {
        if let Hit::Item(position) = hit { self.show(context.file, Some(position)) } else { PaneRequest::Nothing }
    }

    fn hints(&self, _: Context) -> &'static [Action] {
        &[Action::Fix, Action::Explain, Action::NextProblem, Action::NextPane, Action::Save, Action::Quit]
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, Context { file, keymap, has_focus, .. }: Context) {
        let (problems, count) = (&self.problems, self.problems.order.len());
        let mut title = Text::of(Role::Strong, "Problems");
        if count > 0 {
            title = title.and(Role::Dim, format!("  {} of {}", grouped(problems.list.position + 1), grouped(count)));
        }
        if problems.new > 0 {
            title = title.and(Role::Changed, format!(", {} new", grouped(problems.new)));
        }
        let fix = self.current(file).and_then(|problem| problem.violation.fix.as_ref());
        let hint =
            fix.map(|fix| Text::of(Role::Key, keymap.key(Action::Fix)).and(Role::Text, format!(": {}", fix.title)));
        let inside = canvas.frame(area, title, hint.unwrap_or_default(), has_focus);
        let Some(current) = self.current(file) else {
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
        let rule = Text::dim(
            current.violation.note.iter().fold(current.rule.name.to_owned(), |rule, note| rule + ": " + note),
        );
        let told: Vec<Text> =
            full.into_iter().chain([rule]).flat_map(|text| text.wrapped(usize::from(inside.width) - 2)).collect();
        let spare = usize::from(inside.height).saturating_sub(count.min(3));
        let (list, below) = split_top(inside, usize::from(inside.height) - told.len().min(spare));
        for (row, position) in list.rows().zip(problems.list.window(count, list.height)) {
            let text = line(&file.diagnostics()[problems.order[position]]);
            canvas.item(row, text, position == problems.list.position, Hit::Item(position));
        }
        canvas.paragraph(after(below, 2), &told);
    }
}
