//! The review screen: the baseline and the open table side by side, change by change.

use ratatui::layout::Rect;

use super::action::{Action, Group};
use super::canvas::{Canvas, Hit, after, first, split_top};
use super::preview::summaries::BUDGET;
use super::scroll::Scroll;
use super::text::{Text, kind_role, short_name};
use super::theme::Role;
use super::wording::{Part, heading, introduction, mention_text, parts};
use crate::analysis::table::diff::outcome::Outcome;
use crate::analysis::table::diff::{Comparison, Kind, RowChange, RuleChange};
use crate::analysis::table::words::WordChange;
use crate::format::Document;
use crate::model::table::{Entry, Mention, Row};
use crate::model::unicode::display::{code_points, counted, glyph, glyphs, grouped};

/// An index into one of the comparison's lists.
#[derive(Clone, Copy)]
enum ReviewItem {
    Row(usize),
    Rule(usize),
    Cosmetic(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReviewFilter {
    All,
    Kind(Kind),
    Breaking,
    Sets,
    Cosmetic,
}

pub struct Review {
    /// That of the table when it was compared.
    pub revision: u64,
    samples: Vec<String>,
    /// What the new version does to the table's words, if it has any.
    pub words: Option<WordChange>,
    pub comparison: Comparison,
    filter: ReviewFilter,
    items: Vec<ReviewItem>,
    list: Scroll,
    /// The line diff, while it is shown.
    raw: Option<(Vec<String>, Scroll)>,
}

/// What the review makes of an action.
pub enum Reply {
    Taken,
    Close,
    LineDiff,
    ChooseFilter,
    /// With the entry, if the cursor is on the change of a row.
    Revert(Option<Entry>),
    GoTo(Option<Entry>),
    Passed,
    /// The action is about the grid.
    CloseAndPass,
}

const SHOWN_SAMPLES: usize = 4;

impl ReviewFilter {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::All, Self::Breaking].into_iter().chain(Kind::ALL.map(Self::Kind)).chain([Self::Sets, Self::Cosmetic])
    }

    pub fn title(self) -> String {
        match self {
            Self::All => "all changes".into(),
            Self::Kind(kind) => format!("{} rows", kind.name()),
            Self::Breaking => "changes that break compatibility".into(),
            Self::Sets => "changes to variant sets, set by set".into(),
            Self::Cosmetic => "changes without meaning".into(),
        }
    }

    fn items(self, comparison: &Comparison) -> Vec<ReviewItem> {
        let rows = |keeps: &dyn Fn(&RowChange) -> bool| {
            (0..comparison.rows.len())
                .filter(|&index| keeps(&comparison.rows[index]))
                .map(ReviewItem::Row)
                .collect::<Vec<_>>()
        };
        let cosmetic = (0..comparison.cosmetic.len()).map(ReviewItem::Cosmetic);
        match self {
            Self::All => {
                let others = (0..comparison.rules.len()).filter(|&index| !comparison.rules[index].evidence.breaks());
                let breaking = Self::Breaking.items(comparison).into_iter();
                breaking
                    .chain(rows(&|row| !row.evidence.breaks()))
                    .chain(others.map(ReviewItem::Rule))
                    .chain(cosmetic)
                    .collect()
            }
            Self::Kind(kind) => rows(&|row| row.kind == kind),
            Self::Breaking => {
                let breaking = (0..comparison.rules.len()).filter(|&index| comparison.rules[index].evidence.breaks());
                rows(&|row| row.evidence.breaks()).into_iter().chain(breaking.map(ReviewItem::Rule)).collect()
            }
            Self::Sets => {
                comparison.sets.iter().flat_map(|set| &set.rows).map(|&index| ReviewItem::Row(index)).collect()
            }
            Self::Cosmetic => cosmetic.collect(),
        }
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

/// A row of one version, a cell to a line. What the other version lacks is marked, and comes first: room can be short.
fn side(entry: &str, document: &Document, other: &Document, kind: Kind) -> Vec<Text> {
    let Some(row) = document.table().row(entry) else { return vec![Text::dim("no row")] };
    let twin = other.table().row(entry);
    let is_in = |row: Option<&Row>, mention: &Mention| {
        row.is_some_and(|row| {
            row.cell(mention.column).any(|other| other.text == mention.text && other.extras == mention.extras)
        })
    };
    let cell = |part: Part| {
        let title = Text::dim(heading(part, document.table())).padded(12);
        let Part::Mentions(column) = part else {
            return (!row.comment().is_empty()).then(|| (true, title.and(Role::Comment, row.comment())));
        };
        let mut mentions: Vec<(bool, &Mention)> =
            row.cell(column).map(|mention| (is_in(twin, mention), mention)).collect();
        mentions.sort_by_key(|(is_shared, _)| *is_shared);
        let is_same = mentions.iter().all(|(is_shared, _)| *is_shared)
            && twin.is_some_and(|twin| twin.cell(column).all(|other| is_in(Some(row), other)));
        let listed = mentions.iter().take(40).fold(title, |text, &(is_shared, mention)| {
            let (sign, role) = if is_shared { ("", Role::Text) } else { (kind.sign(), kind_role(kind)) };
            text.and(role, sign).then(mention_text(mention, role, true)).and(Role::Text, "  ")
        });
        (!mentions.is_empty() || twin.is_some() && !is_same).then_some((is_same, listed))
    };
    let mut cells: Vec<(bool, Text)> = parts(document.table()).into_iter().filter_map(cell).collect();
    cells.sort_by_key(|(is_same, _)| *is_same);
    cells.into_iter().map(|(_, text)| text).collect()
}

impl Review {
    pub fn new(revision: u64, samples: Vec<String>, comparison: Comparison) -> Self {
        let (filter, items) = (ReviewFilter::All, ReviewFilter::All.items(&comparison));
        Self { revision, samples, words: None, comparison, filter, items, list: Scroll::default(), raw: None }
    }

    /// Takes over the filter and the place of the review that this one replaces.
    pub fn succeed(&mut self, former: Self) {
        self.set_filter(former.filter);
        self.list = former.list;
        self.point_at(self.list.position);
    }

    pub fn count(&self, filter: ReviewFilter) -> usize {
        filter.items(&self.comparison).len()
    }

    pub fn show_line_diff(&mut self, lines: Vec<String>) {
        self.raw = Some((lines, Scroll::default()));
    }

    pub fn take(&mut self, action: Action) -> Reply {
        let entry = self.row().map(|(_, row)| row.entry.clone());
        match (action, &mut self.raw) {
            (Action::Cancel | Action::Source, Some(_)) => self.raw = None,
            (Action::Cancel | Action::Review, _) => return Reply::Close,
            (_, Some((_, scroll))) if action.is_movement() => _ = scroll.turn(action),
            _ if action.is_movement() => _ = self.list.step(action, self.items.len()),
            (Action::NextPane | Action::PreviousPane, _) => {}
            (Action::Source, None) => return Reply::LineDiff,
            (Action::Filter, _) => return Reply::ChooseFilter,
            (Action::Revert | Action::Delete, _) => return Reply::Revert(entry),
            (Action::Edit, _) => return Reply::GoTo(entry),
            (Action::Undo | Action::Redo | Action::Bump | Action::Baseline | Action::Inspect | Action::Policy, _) => {
                return Reply::Passed;
            }
            _ if [Group::Files, Group::Workbench].contains(&action.entry().group) => return Reply::Passed,
            _ => return Reply::CloseAndPass,
        }
        Reply::Taken
    }

    pub fn point_at(&mut self, position: usize) {
        self.list.place(position, self.items.len());
    }

    pub fn set_filter(&mut self, filter: ReviewFilter) {
        (self.filter, self.items, self.raw) = (filter, filter.items(&self.comparison), None);
        self.point_at(0);
    }

    fn row(&self) -> Option<(usize, &RowChange)> {
        let ReviewItem::Row(index) = *self.items.get(self.list.position)? else { return None };
        Some((index, &self.comparison.rows[index]))
    }

    fn line(&self, item: ReviewItem) -> Text {
        match item {
            ReviewItem::Row(index) => row_line(&self.comparison.rows[index]),
            ReviewItem::Rule(index) => {
                let rule = &self.comparison.rules[index];
                let written = rule.new.as_ref().or(rule.old.as_ref()).map_or(String::new(), |text| format!("  {text}"));
                Text::of(Role::Changed, "~ ").and(Role::Text, &rule.name).and(Role::Dim, written)
            }
            ReviewItem::Cosmetic(index) => Text::dim(format!("· {}", self.comparison.cosmetic[index])),
        }
    }

    /// The change's set, and what becomes of its witness and of the samples that it touches.
    fn consequences(&self) -> Vec<Text> {
        let [old, new] = self.comparison.versions.each_ref().map(|side| side.procedure());
        let outcome = |(title, label): (String, &str)| {
            let outcome = Outcome::between(&old.run(label), &new.run(label), BUDGET);
            let headline = Text::of(Role::Strong, title).and(Role::Text, format!("  {}", outcome.headline()));
            [headline]
                .into_iter()
                .chain(outcome.lines(8).into_iter().map(|line| Text::plain(format!("  {line}"))))
                .collect::<Vec<_>>()
        };
        let Some((index, row)) = self.row() else {
            let Some(&ReviewItem::Rule(index)) = self.items.get(self.list.position) else {
                return vec![Text::dim("No label is affected.")];
            };
            let RuleChange { evidence, details, .. } = &self.comparison.rules[index];
            let shown = evidence
                .label()
                .map_or_else(|| vec![Text::dim(evidence.note())], |label| outcome((evidence.note(), label)));
            return details.iter().map(Text::dim).chain(shown).collect();
        };
        let set = self.comparison.sets.iter().find(|set| set.rows.contains(&index));
        let mut lines = Vec::from_iter(
            set.map(|set| Text::dim(format!("The set {}: ", set.title())).and(Role::Text, set.picture())),
        );
        lines.extend(row.evidence.label().is_none().then(|| Text::dim(row.evidence.note())));
        let samples = self.samples.iter().filter(|label| label.contains(row.entry.as_str())).take(SHOWN_SAMPLES);
        let witness = row.evidence.label().map(|label| (row.evidence.note(), label));
        let labels =
            witness.into_iter().chain(samples.map(|label| (format!("sample: {}", glyph(label)), label.as_str())));
        lines.extend(labels.flat_map(outcome));
        lines
    }

    fn draw_sides(&self, canvas: &mut Canvas, area: Rect) {
        let half = usize::from(area.width) / 2;
        for (number, area) in [first(area, half), after(area, half)].into_iter().enumerate() {
            let (document, other) = (self.comparison.documents()[number], self.comparison.documents()[1 - number]);
            let mut title = Text::of(Role::Strong, ["Old", "New"][number])
                .and(Role::Dim, format!(" {}", short_name(document.name())));
            let lines = match (self.row(), self.items.get(self.list.position)) {
                (Some((_, row)), _) => {
                    title = title.and(
                        Role::Dim,
                        document.line_of(&row.entry).map_or(String::new(), |line| format!(", line {line}")),
                    );
                    side(&row.entry, document, other, [Kind::Removed, Kind::Added][number])
                }
                (None, Some(&ReviewItem::Rule(index))) => {
                    let rule = &self.comparison.rules[index];
                    vec![[&rule.old, &rule.new][number].as_ref().map_or(Text::dim("none"), Text::plain)]
                }
                _ => Vec::new(),
            };
            let inside = canvas.frame(area, title, Text::default(), false);
            canvas.paragraph(after(inside, 1), &lines);
        }
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let comparison = &self.comparison;
        let mut heading = summary(comparison);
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
        let inside =
            canvas.frame(list, title, self.row().map_or(Text::default(), |(_, row)| introduction(&row.entry)), true);
        canvas.paragraph(inside, &Vec::from_iter(self.items.is_empty().then(|| Text::dim("  There are none."))));
        for (row, position) in inside.rows().zip(self.list.window(self.items.len(), inside.height)) {
            canvas.item(row, self.line(self.items[position]), position == self.list.position, Hit::Change(position));
        }
        self.draw_sides(canvas, sides);
        let inside = canvas.frame(below, Text::of(Role::Strong, "What it does to labels"), Text::default(), false);
        canvas.paragraph(after(inside, 1), &self.consequences());
    }
}
