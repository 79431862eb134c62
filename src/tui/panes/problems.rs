//! The problems pane. What the user's own edits caused comes first, however much the table had before.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use ratatui::layout::Rect;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Pane;
use crate::check::{Diagnostic, Severity, rules};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Hit, after, split_top};
use crate::tui::scroll::Scroll;
use crate::tui::tab::Tab;
use crate::tui::text::{Text, badge};
use crate::tui::theme::Role;
use crate::unicode::display::grouped;

#[derive(Default)]
pub struct Problems {
    /// Indices of the tab's diagnostics.
    order: Vec<usize>,
    /// How many of the first are new.
    new: usize,
    at_opening: FxHashSet<u64>,
    pub list: Scroll,
}

fn identity(diagnostic: &Diagnostic) -> u64 {
    FxBuildHasher.hash_one(&diagnostic.finding.message)
}

fn is_bump(diagnostic: &Diagnostic) -> bool {
    diagnostic.rule.name == rules::version_not_bumped::RULE.name
}

impl Problems {
    pub fn starting_with(diagnostics: &[Diagnostic]) -> Self {
        Self { at_opening: diagnostics.iter().map(identity).collect(), ..Self::default() }
    }
}

impl Tab {
    pub fn is_bump_due(&self) -> bool {
        self.diagnostics.iter().any(is_bump)
    }

    pub fn order_problems(&mut self) {
        let mut ranks: [Vec<usize>; 6] = Default::default();
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            let is_old = is_bump(diagnostic) || self.problems.at_opening.contains(&identity(diagnostic));
            ranks[3 * usize::from(is_old) + Severity::Error as usize - diagnostic.severity as usize].push(index);
        }
        self.problems.new = ranks[..3].iter().map(Vec::len).sum();
        self.problems.order = ranks.concat();
        self.follow_cursor();
        if self.problems.list.position >= self.problems.new && self.problems.new > 0 {
            self.problems.list.position = 0;
        }
    }

    fn listed(&self) -> impl Iterator<Item = &Diagnostic> + Clone {
        self.problems.order.iter().map(|&index| &self.diagnostics[index])
    }

    pub fn problem(&self) -> Option<&Diagnostic> {
        self.listed().nth(self.problems.list.position)
    }

    fn concerns_cursor(&self) -> impl Fn(&Diagnostic) -> bool {
        let (span, entry) = (self.span(), self.row().map(|row| row.entry()));
        move |diagnostic| {
            (span.start()..=span.end()).contains(&diagnostic.span.start())
                || entry.is_some() && diagnostic.finding.related.as_deref() == entry
        }
    }

    /// Points at the first problem that concerns the cursor's row, or else at the first of all.
    /// One about the whole file's spelling or order only happens to stand on a row.
    pub fn follow_cursor(&mut self) {
        let position = {
            let concerns_cursor = self.concerns_cursor();
            let is_general = |own: &Diagnostic| {
                [rules::abnf_departure::RULE.name, rules::unsorted_rows::RULE.name].contains(&own.rule.name)
            };
            self.listed().position(|own| concerns_cursor(own) && !is_general(own))
        };
        self.problems.list.position = position.unwrap_or(0);
    }

    /// The problem that is pointed at if it has a fix; with `may_choose`, else the nearest one that has.
    pub fn problem_to_fix(&self, may_choose: bool) -> Option<&Diagnostic> {
        let fixable = self.listed().filter(|own| may_choose && own.finding.fix.is_some());
        let concerns_cursor = self.concerns_cursor();
        let pointed = self.problem().filter(|own| own.finding.fix.is_some());
        pointed.or_else(|| fixable.clone().find(|own| concerns_cursor(own))).or_else(|| fixable.clone().next())
    }

    pub fn go_to_problem(&mut self, position: usize) {
        let offset = self.listed().nth(position).map(|diagnostic| diagnostic.span.start());
        if let Some(offset) = offset {
            self.go_to(offset);
            self.problems.list.position = position;
        }
    }

    pub fn move_in_problems(&mut self, action: Action) {
        self.problems.list.step(action, self.problems.order.len());
    }

    /// Goes on through the text to the next or previous problem. Infos count only when there is nothing worse.
    pub fn seek_problem(&mut self, is_forward: bool) -> bool {
        let span = self.span();
        let least = self.listed().filter(|own| !is_bump(own)).map(|own| own.severity.min(Severity::Warning)).max();
        let candidates = self.listed().enumerate().filter(|(_, own)| !is_bump(own) && Some(own.severity) >= least);
        let starts = candidates.map(|(position, own)| (own.span.start(), position));
        let found = match is_forward {
            true => starts.min_by_key(|&(start, _)| (start <= span.end(), start)),
            false => starts.min_by_key(|&(start, _)| (start >= span.start(), Reverse(start))),
        };
        found.map(|(_, position)| self.go_to_problem(position)).is_some()
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let (tab, has_focus) = (app.tab(), app.pane == Pane::Problems);
    let (problems, count) = (&tab.problems, tab.problems.order.len());
    let mut title = Text::of(Role::Strong, "Problems");
    if count > 0 {
        title = title.and(Role::Dim, format!("  {} of {}", grouped(problems.list.position + 1), grouped(count)));
    }
    if problems.new > 0 {
        title = title.and(Role::Changed, format!(", {} new", grouped(problems.new)));
    }
    let fix = tab.problem().and_then(|problem| problem.finding.fix.as_ref());
    let hint =
        fix.map(|fix| Text::of(Role::Key, app.keymap.key(Action::Fix)).and(Role::Text, format!(": {}", fix.title)));
    canvas.on_click(area, Hit::Pane(Pane::Problems));
    let inside = canvas.frame(area, title, hint.unwrap_or_default(), has_focus);
    let Some(current) = tab.problem() else {
        return canvas.paragraph(inside, &[Text::of(Role::Good, " ✔ No problems")]);
    };
    let line = |diagnostic: &Diagnostic| {
        let (sign, role) = badge(diagnostic.severity);
        let number = tab.document().source().line_at(diagnostic.span.start()) + 1;
        Text::of(role, sign).and(Role::Dim, format!(" {number} ")).and(Role::Text, &diagnostic.finding.message)
    };
    // With room to spare, the current problem is told in full under the list.
    let is_cut = line(current).width() + 2 > inside.width.into();
    let full = is_cut.then(|| Text::plain(&current.finding.message));
    let rule =
        Text::dim(current.finding.note.iter().fold(current.rule.name.to_owned(), |rule, note| rule + ": " + note));
    let told: Vec<Text> =
        full.into_iter().chain([rule]).flat_map(|text| text.wrapped(usize::from(inside.width) - 2)).collect();
    let spare = usize::from(inside.height).saturating_sub(count.min(3));
    let (list, below) = split_top(inside, usize::from(inside.height) - told.len().min(spare));
    for (row, position) in list.rows().zip(problems.list.window(count, list.height)) {
        let text = line(&tab.diagnostics[problems.order[position]]);
        canvas.item(row, text, position == problems.list.position, Hit::Item(Pane::Problems, position));
    }
    canvas.paragraph(after(below, 2), &told);
}
