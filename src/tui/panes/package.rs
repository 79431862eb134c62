//! The pane of the current sample's package.

use ratatui::layout::Rect;

use super::samples::PREVIEW_HINTS;
use super::{Context, Pane, PaneRequest, Pointer};
use crate::analysis::index::Index;
use crate::error::Result;
use crate::model::table::Entry;
use crate::model::unicode::display::{glyph, grouped};
use crate::ops;
use crate::progress::Progress;
use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::later::Later;
use crate::tui::preview::Sources;
use crate::tui::preview::listing::Listing;
use crate::tui::text::Text;
use crate::tui::theme::Role;

#[derive(Default)]
pub struct PackagePane {
    listing: Listing,
    /// Those that the listing is for.
    revisions: Vec<u64>,
    pub index: Later<Vec<u64>, Index>,
}

impl PackagePane {
    /// The variant label under the cursor.
    pub fn label(&self) -> Option<&str> {
        self.listing.label()
    }

    /// The sample, and the variant under the cursor or else its first.
    pub fn label_and_variant(&self) -> Vec<Entry> {
        let Some(page) = &self.listing.page else { return Vec::new() };
        let labels = self.label().into_iter().chain(page.lines.iter().map(|(_, label)| label.as_str()));
        [page.label.as_str()]
            .into_iter()
            .chain(labels.filter(|label| *label != page.label).take(1))
            .map(Entry::from)
            .collect()
    }

    /// Has the page worked out anew for the next frame.
    pub fn forget(&mut self) {
        self.listing.forget();
    }

    /// Starts to work out the index, which takes longer than a key may.
    pub fn follow_index(&mut self, sources: &Sources) {
        if !sources.file.samples().is_empty() {
            self.index.want(sources.revisions(), || {
                let tables = Vec::from_iter(sources.files.iter().map(|file| file.shared().clone()));
                move |_: &Progress| ops::index::of_tables(tables)
            });
        }
    }

    /// Works out what these many rows show, so that drawing them changes nothing.
    pub fn prepare(&mut self, sources: &Sources, sample: Option<&str>, rows: u16, has_focus: bool) {
        if self.revisions != sources.revisions() {
            self.revisions = sources.revisions();
            self.forget();
        }
        match sample {
            Some(sample) => self.listing.turn_to(sources, sample, usize::from(rows).max(1), has_focus),
            None => self.listing.page = None,
        }
    }
}

impl Pane for PackagePane {
    fn take(&mut self, action: Action, context: Context) -> Result<Option<PaneRequest>> {
        let page = self.listing.page.as_ref();
        let (is_refused, label) = (page.is_some_and(|page| page.refusal.is_some()), self.label().map(String::from));
        Ok(match action {
            Action::SingleScript => {
                self.listing.is_single_script ^= true;
                self.forget();
                Some(PaneRequest::Nothing)
            }
            _ if !context.has_focus => None,
            Action::Add => Some(PaneRequest::TryLabel(String::new())),
            Action::Edit | Action::Follow if is_refused => Some(PaneRequest::ExplainRefusal),
            Action::Edit => Some(PaneRequest::ExplainVariant),
            Action::Rules => Some(PaneRequest::ShowRules),
            Action::Copy => label.map(PaneRequest::Copy),
            Action::Inspect => label.or(page.map(|page| page.sample.clone())).map(PaneRequest::Inspect),
            _ if action.is_movement() && action != Action::Cancel => {
                self.listing.step(action);
                Some(PaneRequest::Nothing)
            }
            _ => None,
        })
    }

    fn take_character(&self, c: char) -> PaneRequest {
        PaneRequest::TryLabel(c.into())
    }

    fn take_paste(&self, text: &str, _: Context) -> PaneRequest {
        PaneRequest::TryLabel(text.into())
    }

    fn point(&mut self, hit: Hit, _: Pointer, _: Context) -> PaneRequest {
        if let Hit::Item(row) = hit {
            self.listing.point_at(row);
        }
        PaneRequest::Nothing
    }

    fn shapes(&self, _: Context) -> Vec<Entry> {
        self.label_and_variant()
    }

    fn hints(&self, _: Context) -> &'static [Action] {
        PREVIEW_HINTS
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, Context { file, has_focus, .. }: Context) {
        let Some(page) = &self.listing.page else {
            canvas.frame(area, Text::of(Role::Strong, "Package"), Text::default(), has_focus);
            return;
        };
        let pages =
            (page.total > page.height.into()).then(|| format!(", page {}", grouped(&page.first / page.height + 1u8)));
        let note = page.note.clone().and(Role::Dim, pages.unwrap_or_default());
        let index = self.index.get(&self.revisions).and_then(|index| index.as_ref().ok());
        let note = match index.filter(|index| index.doubt.is_none() && page.refusal.is_none()) {
            Some(index) => note.and(Role::Dim, " · index ").and(Role::Text, glyph(&index.label_of(&page.label))),
            None => note,
        };
        let inside = canvas.frame(area, page.title.clone(), note, has_focus);
        if let Some(refusal) = &page.refusal {
            let cause = page.rule.as_ref().unwrap_or(refusal);
            let text = if file.samples().is_empty() {
                Text::dim(format!("Not a label on its own. {cause}"))
            } else {
                Text::of(Role::Error, "✖ refused: ").and(Role::Text, cause)
            };
            let detail = page.rule.as_ref().filter(|_| !file.samples().is_empty()).map(|_| Text::dim(refusal));
            canvas.paragraph(after(inside, 1), &Vec::from_iter([text].into_iter().chain(detail)));
        }
        for (number, (row, (text, _))) in inside.rows().zip(&page.lines).enumerate() {
            canvas.item(row, text.clone(), has_focus && self.listing.row() == Some(number), Hit::Item(number));
        }
    }
}
