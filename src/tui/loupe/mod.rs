//! The loupe: what the cursor is on, large and properly shaped. Terminals draw small, and shape no Indic script.

mod arranging;
mod blocks;
mod sheet;

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui_image::picker::Picker;
use sheet::{Order, Sheet};

use super::action::Action;
use super::canvas::{Canvas, after};
use super::keymap::Keymap;
use super::later::Later;
use super::text::Text;
use super::theme::Role;
use crate::glyph::FontSource;
use crate::model::table::Entry;
use crate::progress::Progress;

/// How the terminal shows pictures.
#[derive(Default)]
pub enum Graphics {
    /// It is asked only once a picture is wanted.
    #[default]
    Unknown,
    Blocks,
    Pixels(Picker),
}

#[derive(Default)]
pub struct Loupe {
    pub is_open: bool,
    pub graphics: Graphics,
    /// The place of the font among those that have the texts.
    font: usize,
    sheet: Later<Order, Arc<Sheet>>,
}

fn inside(area: Rect) -> Rect {
    area.inner(ratatui::layout::Margin::new(1, 1))
}

impl Loupe {
    /// Says whether the action was for the loupe.
    pub fn take(&mut self, action: Action) -> bool {
        match action {
            Action::Loupe => self.is_open ^= true,
            Action::NextFont => (self.font, self.is_open) = (self.font + usize::from(self.is_open), true),
            _ => return false,
        }
        true
    }

    /// Has `texts` drawn for `area`. The first two are also laid over one another.
    pub fn prepare(&mut self, texts: Vec<Entry>, language: String, fonts: FontSource, area: Rect) {
        let picker = if let Graphics::Pixels(picker) = &self.graphics { Some(picker) } else { None };
        let order = Order { texts, language, fonts, font: self.font, area: inside(area), has_pixels: picker.is_some() };
        self.sheet.want(order.clone(), || {
            let picker = picker.cloned();
            move |_: &Progress| Sheet::of(&order, picker.as_ref()).map(Arc::new)
        });
    }

    pub fn poll(&mut self) -> bool {
        self.sheet.poll()
    }

    pub fn is_busy(&self) -> bool {
        self.sheet.is_busy()
    }

    /// Until the next picture is ready the last one stays, with its own captions.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, keymap: &Keymap) {
        let sheet = self.sheet.last().and_then(|sheet| sheet.as_ref().ok()).filter(|sheet| sheet.area == inside(area));
        let title = Text::of(Role::Strong, "Loupe")
            .and(Role::Dim, sheet.map_or(String::new(), |sheet| format!("  {}", sheet.fonts)));
        let keys = [(Action::NextFont, " next font  "), (Action::Loupe, " close")];
        let note = keys
            .into_iter()
            .fold(Text::default(), |text, (action, what)| text.and(Role::Key, keymap.key(action)).and(Role::Dim, what));
        canvas.frame(area, title, note, false);
        match (sheet, self.sheet.last()) {
            (Some(sheet), _) => sheet.draw(canvas),
            (None, Some(Err(error))) if !self.is_busy() => {
                canvas.paragraph(after(inside(area), 1), &[Text::dim(error.to_string())])
            }
            (None, _) => canvas.paragraph(after(inside(area), 1), &[Text::dim("Drawing…")]),
        }
    }
}
