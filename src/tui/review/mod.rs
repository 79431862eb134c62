//! The review screen: the baseline and the open table side by side, decision by decision.

mod sides;

use std::path::PathBuf;

use ratatui::layout::Rect;

use super::action::{Action, Group};
use super::canvas::{Canvas, Hit, after, first, split_top};
use super::scroll::Scroll;
use super::text::{Text, kind_role, short_name};
use super::theme::Role;
use super::wording::introduction;
use crate::analysis::table::decisions::{self, Decision, Subject};
use crate::analysis::table::diff::outcome::Outcome;
use crate::analysis::table::diff::{Comparison, Kind, RowChange};
use crate::analysis::table::words::WordChange;
use crate::model::table::Entry;
use crate::model::unicode::display::{code_points, counted, glyph, glyphs, grouped};
use crate::ops::review::{ReviewState, ReviewStatus, statuses};
use crate::project::review_file::ReviewVerdict;
use crate::report;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReviewFilter {
    All,
    Unaccepted,
    Breaking,
    Kind(Kind),
    Sets,
    WithoutMeaning,
}

pub struct Review {
    /// That of the table when it was compared.
    pub revision: u64,
    samples: Vec<String>,
    /// What the new version does to the table's words, if it has any.
    pub words: Option<WordChange>,
    pub comparison: Comparison,
    pub decisions: Vec<Decision>,
    pub statuses: Vec<ReviewStatus>,
    /// Where the verdicts are kept. A table without a file has no such place.
    pub file: Option<PathBuf>,
    filter: ReviewFilter,
    /// The indices of the decisions that are listed.
    items: Vec<usize>,
    list: Scroll,
    /// Which of the current decision's rows the two sides show.
    row: usize,
    /// The line diff, while it is shown.
    raw: Option<(Vec<String>, Scroll)>,
}

/// What the review makes of an action.
pub enum Reply {
    Taken,
    Close,
    /// The action means something of its own here.
    Own,
    /// The workbench carries it out, on the row that is shown.
    Passed,
    /// The same, and the grid comes back for it.
    CloseAndPass,
}

const SHOWN_SAMPLES: usize = 4;
const BUDGET: usize = 256;

impl ReviewFilter {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::All, Self::Unaccepted, Self::Breaking]
            .into_iter()
            .chain(Kind::ALL.map(Self::Kind))
            .chain([Self::Sets, Self::WithoutMeaning])
    }

    pub fn title(self) -> String {
        match self {
            Self::All => "all decisions".into(),
            Self::Unaccepted => "those not yet accepted".into(),
            Self::Breaking => "those that change existing names".into(),
            Self::Kind(kind) => format!("those with {} rows", kind.name()),
            Self::Sets => "variant sets".into(),
            Self::WithoutMeaning => "sources, comments and the header".into(),
        }
    }
}

fn mark(state: ReviewState) -> Text {
    match state {
        ReviewState::Accepted => Text::of(Role::Good, "✔ "),
        ReviewState::Objected => Text::of(Role::Error, "✖ "),
        ReviewState::Outdated => Text::of(Role::Warning, "▲ "),
        ReviewState::Open => Text::dim("· "),
    }
}

/// The verdict and the summary under it.
pub fn summary(comparison: &Comparison) -> Vec<Text> {
    let (sign, role) = if comparison.is_compatible() { ("✔", Role::Good) } else { ("▲", Role::Warning) };
    let reasons = comparison
        .verdict
        .reasons()
        .into_iter()
        .chain(comparison.remarks())
        .map(|reason| Text::dim(format!("  {reason}")));
    [Text::of(role, format!("{sign} {}", comparison.verdict.headline()))].into_iter().chain(reasons).collect()
}

pub fn row_line(row: &RowChange) -> Text {
    let start = Text::of(kind_role(row.kind), format!("{} ", row.kind.sign())).and(Role::Text, glyph(&row.entry));
    let start = start.padded(5).and(Role::Code, code_points(&row.entry)).padded(14);
    match row.detail.as_str() {
        "" => start.and(Role::Dim, crate::model::unicode::names::names(&row.entry)),
        detail => start.and(Role::Text, detail),
    }
}

impl Review {
    pub fn new(revision: u64, samples: Vec<String>, comparison: Comparison, file: Option<PathBuf>) -> Self {
        let mut decisions = decisions::of(&comparison);
        decisions.sort_by_key(|decision| !decision.breaks(&comparison));
        let (statuses, filter, items) =
            (statuses(&decisions, &[]), ReviewFilter::All, Vec::from_iter(0..decisions.len()));
        let list = Scroll::default();
        Self {
            revision,
            samples,
            words: None,
            comparison,
            decisions,
            statuses,
            file,
            filter,
            items,
            list,
            row: 0,
            raw: None,
        }
    }

    pub fn take_verdicts(&mut self, verdicts: &[ReviewVerdict]) {
        self.statuses = statuses(&self.decisions, verdicts);
    }

    /// Takes over the filter and the place of the review that this one replaces.
    pub fn succeed(&mut self, former: Self) {
        self.set_filter(former.filter);
        let id = former.decision().map(|decision| &decision.id);
        let position = self.items.iter().position(|&index| Some(&self.decisions[index].id) == id);
        let position = position.unwrap_or(former.list.position);
        self.list = former.list;
        self.point_at(position);
    }

    fn listed_by(&self, filter: ReviewFilter) -> Vec<usize> {
        let is_listed = |&index: &usize| {
            let decision = &self.decisions[index];
            match filter {
                ReviewFilter::All => true,
                ReviewFilter::Unaccepted => self.statuses[index].state != ReviewState::Accepted,
                ReviewFilter::Breaking => decision.breaks(&self.comparison),
                ReviewFilter::Kind(kind) => decision.rows.iter().any(|&row| self.comparison.rows[row].kind == kind),
                ReviewFilter::Sets => !decision.sentences.variants.is_empty(),
                ReviewFilter::WithoutMeaning => {
                    decision.rows.is_empty() && !matches!(decision.subject, Subject::Rule(_))
                }
            }
        };
        (0..self.decisions.len()).filter(is_listed).collect()
    }

    pub fn count(&self, filter: ReviewFilter) -> usize {
        self.listed_by(filter).len()
    }

    pub fn show_line_diff(&mut self, lines: Vec<String>) {
        self.raw = Some((lines, Scroll::default()));
    }

    pub fn take(&mut self, action: Action) -> Reply {
        let rows = self.decision().map_or(0, |decision| decision.changed.len()).max(1);
        match (action, &mut self.raw) {
            (Action::Cancel | Action::Source, Some(_)) => self.raw = None,
            (Action::Cancel | Action::Review, _) => return Reply::Close,
            (_, Some((_, scroll))) if action.is_movement() => _ = scroll.turn(action),
            (Action::Right | Action::NextPane, _) => self.row = (self.row + 1) % rows,
            (Action::Left | Action::PreviousPane, _) => self.row = (self.row + rows - 1) % rows,
            (Action::Select, _) => self.point_at(self.list.position + 1),
            _ if action.is_movement() => {
                self.list.step(action, self.items.len());
                self.row = 0;
            }
            _ if action.entry().group == Group::Selecting => {}
            (
                Action::Source
                | Action::Filter
                | Action::Revert
                | Action::Delete
                | Action::Accept
                | Action::Object
                | Action::Export,
                _,
            ) => {
                return Reply::Own;
            }
            (Action::Undo | Action::Redo | Action::Bump | Action::Inspect | Action::Policy | Action::Cite, _) => {
                return Reply::Passed;
            }
            _ if [Group::Files, Group::Workbench, Group::Sets, Group::Versions].contains(&action.entry().group) => {
                return Reply::Passed;
            }
            _ => return Reply::CloseAndPass,
        }
        Reply::Taken
    }

    pub fn point_at(&mut self, position: usize) {
        self.list.place(position, self.items.len());
        self.row = 0;
    }

    /// Goes on to the next decision that needs an answer, if there is one.
    pub fn go_to_unanswered(&mut self) {
        let is_unanswered = |position: &usize| {
            matches!(self.statuses[self.items[*position]].state, ReviewState::Open | ReviewState::Outdated)
        };
        let mut positions = (self.list.position..self.items.len()).chain(0..self.list.position);
        self.point_at(positions.find(is_unanswered).unwrap_or(self.list.position));
    }

    pub fn set_filter(&mut self, filter: ReviewFilter) {
        (self.filter, self.items, self.raw) = (filter, self.listed_by(filter), None);
        self.point_at(0);
    }

    pub fn decision(&self) -> Option<&Decision> {
        self.items.get(self.list.position).map(|&index| &self.decisions[index])
    }

    /// That of the row which is shown.
    pub fn entry(&self) -> Option<&Entry> {
        self.decision()?.changed.get(self.row)
    }

    /// The answers, the sources, and what becomes of an example and of the samples that the row touches.
    fn consequences(&self) -> Vec<Text> {
        let Some(&index) = self.items.get(self.list.position) else { return Vec::new() };
        let (decision, comparison) = (&self.decisions[index], &self.comparison);
        let verdicts = self.statuses[index].verdicts.iter().rev();
        let mut lines = Vec::from_iter(
            verdicts.map(|verdict| Text::of(Role::Changed, report::review::verdict_line(verdict, decision))),
        );
        let [old, new] = comparison.versions.each_ref().map(|side| side.procedure());
        let outcome = |(title, label): (&str, &str)| {
            let outcome = Outcome::between(&old.run(label), &new.run(label), BUDGET);
            let headline = Text::of(Role::Strong, format!("{title} {}", glyph(label)))
                .and(Role::Text, format!("  {}", outcome.headline()));
            Vec::from_iter(
                [headline].into_iter().chain(outcome.lines(8).into_iter().map(|line| Text::plain(format!("  {line}")))),
            )
        };
        let evidence = match decision.subject {
            Subject::Rule(index) => Some(&comparison.rules[index].evidence),
            _ => decision
                .rows
                .iter()
                .map(|&row| &comparison.rows[row])
                .find(|row| Some(&row.entry) == self.entry())
                .map(|row| &row.evidence),
        };
        match evidence.map(|evidence| evidence.label().ok_or(evidence)) {
            Some(Ok(label)) => lines.extend(outcome(("Example", label))),
            Some(Err(evidence)) => lines.push(Text::dim(evidence.note())),
            None if decision.rows.is_empty() => lines.push(Text::dim("No name is affected.")),
            None => {}
        }
        lines.extend(report::review::details(decision).into_iter().map(Text::dim));
        let samples =
            self.samples.iter().filter(|label| self.entry().is_some_and(|entry| label.contains(entry.as_str())));
        lines.extend(samples.take(SHOWN_SAMPLES).flat_map(|label| outcome(("Sample", label))));
        lines
    }

    fn draw_sides(&self, canvas: &mut Canvas, area: Rect) {
        let half = usize::from(area.width) / 2;
        for (side, area) in [first(area, half), after(area, half)].into_iter().enumerate() {
            let document = self.comparison.documents()[side];
            let line = self
                .entry()
                .and_then(|entry| document.line_of(entry))
                .map_or(String::new(), |line| format!(", line {line}"));
            let title = Text::of(Role::Strong, ["Old", "New"][side])
                .and(Role::Dim, format!(" {}{line}", short_name(document.name())));
            let lines = self.decision().map(|decision| sides::lines(&self.comparison, decision, self.entry(), side));
            let rows = self.decision().map_or(0, |decision| decision.changed.len());
            let place =
                if side == 1 && rows > 1 { format!("← row {} of {rows} →", self.row + 1) } else { String::new() };
            let inside = canvas.frame(area, title, Text::of(Role::Key, place), false);
            canvas.paragraph(after(inside, 1), &lines.unwrap_or_default());
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let comparison = &self.comparison;
        let mut heading = summary(comparison);
        heading.truncate(usize::from(area.height) / 10);
        heading.push(Text::plain(format!("  {}. {}", comparison.tally(), comparison.version_note())));
        for (role, verb, words) in self
            .words
            .iter()
            .flat_map(|change| [(Role::Added, "gains", &change.gained), (Role::Removed, "loses", &change.lost)])
        {
            heading
                .push(Text::plain(format!("  It {verb} {}  ", counted(words.len(), "word"))).and(role, glyphs(words)));
        }
        let (top, rest) = split_top(area, heading.len());
        top.rows().zip(&heading).for_each(|(row, line)| _ = canvas.line(after(row, 1), line));
        if let Some((lines, scroll)) = &self.raw {
            let inside = canvas.frame(
                rest,
                Text::of(Role::Strong, "Line diff"),
                Text::dim(format!("{} lines", grouped(lines.len()))),
                true,
            );
            return inside
                .rows()
                .zip(&lines[scroll.page(lines.len(), inside.height)])
                .for_each(|(row, line)| _ = canvas.line(row, &Text::of_diff(line)));
        }
        let height = usize::from(rest.height);
        let (list, rest) = split_top(rest, height.saturating_sub(2 * (height / 4).max(6)).max(3));
        let (sides, below) = split_top(rest, usize::from(rest.height) / 2);
        let place =
            format!("  {} of {}", grouped(self.items.len().min(self.list.position + 1)), grouped(self.items.len()));
        let title = Text::of(Role::Strong, format!("Review: {}", self.filter.title())).and(Role::Dim, place);
        let inside = canvas.frame(list, title, Text::dim(report::review::tally(&self.statuses)), true);
        canvas.paragraph(inside, &Vec::from_iter(self.items.is_empty().then(|| Text::dim("  There are none."))));
        for (row, position) in inside.rows().zip(self.list.window(self.items.len(), inside.height)) {
            let index = self.items[position];
            let line = mark(self.statuses[index].state).and(Role::Text, self.decisions[index].summary());
            canvas.item(row, line, position == self.list.position, Hit::Change(position));
        }
        self.draw_sides(canvas, sides);
        let shown = self.entry().map_or(Text::default(), |entry| introduction(entry));
        let inside = canvas.frame(below, Text::of(Role::Strong, "What it means"), shown, false);
        canvas.paragraph(after(inside, 1), &self.consequences());
    }
}
