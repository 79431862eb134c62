//! The preview's list of sample labels, each with its outcome and how that differs from the baseline's.

use std::collections::{BTreeMap, BTreeSet};

use ratatui::layout::Rect;

use super::Pane;
use crate::compare::outcome::Outcome;
use crate::label::Refusal;
use crate::register::{Package, Procedure};
use crate::tui::action::Action;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::scroll::Scroll;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{glyph, grouped};

/// Labels of a package that are judged one by one between a key and its frame.
pub const BUDGET: usize = 200;

#[derive(Default)]
pub struct Samples {
    pub list: Scroll,
    /// The ids of the tabs that labels are registered in. None means the current tab alone.
    pub languages: BTreeSet<u64>,
    summaries: BTreeMap<String, Text>,
    /// The revisions that the summaries are for.
    revisions: Vec<u64>,
}

/// A count short enough for a narrow pane.
fn brief(count: &num_bigint::BigUint) -> String {
    let digits = count.to_string();
    if digits.len() > 9 { format!("{}.{}e{}", &digits[..1], &digits[1..2], digits.len() - 1) } else { grouped(digits) }
}

fn summary(old: &Result<Package, Refusal>, new: &Result<Package, Refusal>) -> Text {
    let text = match new.as_ref().map(|package| package.sets(BUDGET)) {
        Ok(Err(_)) => Text::of(Role::Warning, "▲ too complex"),
        Ok(Ok(sets)) => {
            let bound = if sets.is_exact { "" } else { "≤" };
            Text::plain(format!("{} zone + {bound}{}", brief(&sets.zone.count()), brief(&sets.reserved.count())))
        }
        Err(_) => Text::of(Role::Error, "✖ refused"),
    };
    let outcome = Outcome::between(old, new, BUDGET);
    let [gained, lost] =
        [outcome.zone.added.union(&outcome.reserved.added), outcome.zone.removed.union(&outcome.reserved.removed)];
    match (old, new) {
        _ if outcome.is_same() => text,
        (Ok(_), Ok(_)) => {
            let counts = [
                (Role::Added, "+", gained.minus(&lost)),
                (Role::Removed, "−", lost.minus(&gained)),
                (Role::Changed, "~", gained.intersection(&lost)),
            ];
            let counts = counts.into_iter().filter(|(.., labels)| !labels.is_empty());
            counts.fold(text, |text, (role, sign, labels)| text.and(role, format!(" {sign}{}", brief(&labels.count()))))
        }
        _ => text.and(Role::Changed, " (new)"),
    }
}

impl App {
    pub fn previewed_tabs(&self) -> Vec<&Tab> {
        let chosen: Vec<&Tab> = self.tabs.iter().filter(|tab| self.samples.languages.contains(&tab.id)).collect();
        if chosen.is_empty() { vec![self.tab()] } else { chosen }
    }

    pub fn procedure(&self) -> Procedure<'_> {
        Procedure::new(self.previewed_tabs().into_iter().map(Tab::table), self.tab().options.policy)
    }

    pub fn baseline_procedure(&self) -> Procedure<'_> {
        Procedure::new(self.previewed_tabs().into_iter().map(|tab| tab.baseline().table()), self.tab().options.policy)
    }

    /// The current sample. Where there is none, the row under the cursor stands in.
    pub fn sample(&self) -> Option<&str> {
        let tab = self.tab();
        let own = tab.samples.get(self.samples.list.position).or(tab.samples.last());
        own.map(String::as_str).or_else(|| tab.row().map(|row| row.entry()))
    }

    /// Works out the summaries that `height` rows can show and that are not known yet.
    pub fn summarize_samples(&mut self, height: u16) {
        let revisions = self.previewed_tabs().iter().map(|tab| tab.revision).chain([self.tab().revision]).collect();
        if self.samples.revisions != revisions {
            (self.samples.revisions, self.samples.summaries) = (revisions, BTreeMap::new());
            self.package.forget();
        }
        let count = self.tab().samples.len();
        self.samples.list.place(self.samples.list.position, count);
        let (old, new) = (self.baseline_procedure(), self.procedure());
        let shown = &self.tab().samples[self.samples.list.window(count, height)];
        let unknown = shown.iter().filter(|label| !self.samples.summaries.contains_key(*label));
        let summaries: Vec<_> =
            unknown.map(|label| (label.clone(), summary(&old.run(label), &new.run(label)))).collect();
        self.samples.summaries.extend(summaries);
    }
}

pub fn draw(canvas: &mut Canvas, area: Rect, app: &App) {
    let (tab, tabs) = (app.tab(), app.previewed_tabs());
    let mut title = Text::of(Role::Strong, "Preview");
    if !app.samples.languages.is_empty() {
        title = title.and(
            Role::Changed,
            format!(" in {}", tabs.iter().map(|tab| tab.file_name()).collect::<Vec<_>>().join(" + ")),
        );
    } else if !std::sync::Arc::ptr_eq(tab.baseline(), &tab.as_opened) {
        title = title.and(Role::Dim, format!(" against {}", crate::tui::view::short_name(tab.baseline().name())));
    }
    let is_partial = tabs.iter().any(|tab| !tab.document().skipped_lines().is_empty());
    let note = match is_partial {
        true => Text::of(Role::Warning, "▲ broken lines are skipped"),
        false => Text::of(Role::Key, app.keymap.key(Action::Sample)).and(Role::Dim, " try a label"),
    };
    canvas.on_click(area, Hit::Pane(Pane::Samples));
    let inside = canvas.frame(area, title, note, app.pane == Pane::Samples);
    if tab.samples.is_empty() {
        return canvas
            .paragraph(inside, &[Text::dim("  No sample labels yet, so the row under the cursor stands in.")]);
    }
    let window = app.samples.list.window(tab.samples.len(), inside.height);
    let labels: Vec<Text> = tab.samples[window.clone()].iter().map(|label| Text::plain(glyph(label))).collect();
    let width = labels.iter().map(Text::width).max().unwrap_or(0).min(usize::from(inside.width) * 2 / 5) + 2;
    for ((row, position), label) in inside.rows().zip(window).zip(labels) {
        let summary = app.samples.summaries.get(&tab.samples[position]).cloned().unwrap_or_default();
        let is_current = position == app.samples.list.position;
        canvas.item(row, label.padded(width).then(summary), is_current, Hit::Item(Pane::Samples, position));
    }
}
