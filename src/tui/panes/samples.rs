//! The preview's list of sample labels, each with its outcome.

use ratatui::layout::Rect;

use super::{Context, Pane, PaneRequest, Pointer};
use crate::error::{Error, Result};
use crate::model::unicode::display::glyph;
use crate::project::workspace::OpenFile;
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::preview::Sources;
use crate::tui::preview::summaries::Summaries;
use crate::tui::scroll::Scroll;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

pub const PREVIEW_HINTS: &[Action] = &[
    Action::Sample,
    Action::Steps,
    Action::Loupe,
    Action::Languages,
    Action::NextPane,
    Action::Rules,
    Action::SingleScript,
    Action::Inspect,
    Action::Zone,
    Action::Copy,
    Action::Quit,
];

#[derive(Default)]
pub struct SamplesPane {
    list: Scroll,
    summaries: Summaries,
    /// Those that the summaries are for.
    revisions: Vec<u64>,
    title: Text,
    /// Whether a table has lines that could not be read.
    is_partial: bool,
}

fn title(Sources { files, file, .. }: &Sources) -> Text {
    let title = Text::of(Role::Strong, "Preview");
    if files.iter().any(|other| other.id != file.id) {
        title.and(
            Role::Changed,
            format!(" in {}", Vec::from_iter(files.iter().map(|file| file.file_name())).join(" + ")),
        )
    } else if file.has_chosen_baseline() {
        title.and(Role::Dim, format!(" against {}", short_name(file.baseline().name())))
    } else {
        title
    }
}

impl SamplesPane {
    pub fn current<'f>(&self, file: &'f OpenFile) -> Option<&'f str> {
        file.samples().get(self.list.position).or(file.samples().last()).map(String::as_str)
    }

    pub fn point_at(&mut self, file: &OpenFile, label: &str) {
        self.list.position = file.samples().iter().position(|sample| sample == label).unwrap_or(0);
    }

    /// Works out what these many rows show, so that drawing them changes nothing.
    pub fn prepare(&mut self, sources: &Sources, rows: u16) {
        if self.revisions != sources.revisions() {
            (self.revisions, self.summaries, self.title) = (sources.revisions(), Summaries::default(), title(sources));
            self.is_partial = sources.files.iter().any(|file| !file.document().skipped_lines().is_empty());
        }
        let samples = sources.file.samples();
        self.list.place(self.list.position, samples.len());
        self.summaries.cover(&samples[self.list.window(samples.len(), rows)], sources);
    }
}

impl Pane for SamplesPane {
    fn take(&mut self, action: Action, Context { file, has_focus, .. }: Context) -> Result<Option<PaneRequest>> {
        let label = self.current(file).map(String::from);
        let is_refused = label.as_ref().is_some_and(|label| self.summaries.of(label).is_refused);
        Ok(match action {
            _ if !has_focus => None,
            Action::Add => Some(PaneRequest::TryLabel(String::new())),
            Action::Edit if label.is_none() => Some(PaneRequest::TryLabel(String::new())),
            Action::Edit | Action::Follow if is_refused => Some(PaneRequest::ExplainRefusal),
            Action::Edit => Some(PaneRequest::Perform(Action::NextPane)),
            Action::Rules => Some(PaneRequest::ShowRules),
            Action::Delete => {
                Some(PaneRequest::RemoveSample(label.ok_or_else(|| Error::new("there is no sample to remove"))?))
            }
            Action::Copy => label.map(PaneRequest::Copy),
            Action::Inspect => label.map(PaneRequest::Inspect),
            _ => self.list.step(action, file.samples().len()).then_some(PaneRequest::Nothing),
        })
    }

    fn take_character(&self, c: char) -> PaneRequest {
        PaneRequest::TryLabel(c.into())
    }

    fn take_paste(&self, text: &str, _: Context) -> PaneRequest {
        PaneRequest::TryLabel(text.into())
    }

    fn point(&mut self, hit: Hit, _: Pointer, _: Context) -> PaneRequest {
        if let Hit::Item(position) = hit {
            self.list.position = position;
        }
        PaneRequest::Nothing
    }

    fn hints(&self, _: Context) -> &'static [Action] {
        PREVIEW_HINTS
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, Context { file, keymap, has_focus, .. }: Context) {
        let note = if self.is_partial {
            Text::of(Role::Warning, "▲ broken lines are skipped")
        } else {
            Text::of(Role::Key, keymap.key(Action::Sample)).and(Role::Dim, " try a label")
        };
        let (inside, samples) = (canvas.frame(area, self.title.clone(), note, has_focus), file.samples());
        if samples.is_empty() {
            let hint = Text::dim("  No sample labels yet, so the row under the cursor stands in.");
            return canvas.paragraph(inside, &[hint]);
        }
        let window = self.list.window(samples.len(), inside.height);
        let labels: Vec<Text> = samples[window.clone()].iter().map(|label| Text::plain(glyph(label))).collect();
        let width = labels.iter().map(Text::width).max().unwrap_or(0).min(usize::from(inside.width) * 2 / 5) + 2;
        for ((row, position), label) in inside.rows().zip(window).zip(labels) {
            let line = label.padded(width).then(self.summaries.of(&samples[position]).text);
            canvas.item(row, line, position == self.list.position, Hit::Item(position));
        }
    }
}
