//! All that the loupe shows at one time, ready to be put on the screen.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui_image::Resize;
use ratatui_image::picker::Picker;
use ratatui_image::protocol::Protocol;

use super::arranging::{Grain, arrange};
use super::blocks;
use crate::error::{Error, Result, bail};
use crate::glyph::{Bounds, FontSource, Fonts, Outline, Pen, Picture};
use crate::model::table::Entry;
use crate::model::unicode::display::{code_points, glyph};
use crate::model::unicode::joining::in_each_position;
use crate::model::unicode::single;
use crate::tui::canvas::{Canvas, after, split_top};
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_TEXTS: usize = 8;
const MOST_FONTS: usize = 12;

#[derive(Clone, PartialEq)]
pub struct Order {
    pub texts: Vec<Entry>,
    pub language: String,
    pub fonts: FontSource,
    pub font: usize,
    pub area: Rect,
    pub has_pixels: bool,
}

enum Drawing {
    Lines(Vec<Text>),
    Pixels(Arc<Protocol>),
}

pub struct Sheet {
    pub area: Rect,
    /// Which fonts drew it.
    pub fonts: String,
    /// Each with its caption.
    panels: Vec<(Rect, Drawing, Text)>,
}

/// A label's caption names the characters in which it differs from the other.
fn caption(text: &str, other: Option<&Entry>) -> Text {
    let is_label = text.chars().nth(3).is_some();
    let own: String = text
        .chars()
        .filter(|&c| !is_label || other.is_some_and(|other| other.matches(c).count() < text.matches(c).count()))
        .collect();
    Text::plain(glyph(text)).and(Role::Code, format!(" {}", code_points(&own)))
}

fn drawing(picture: &Picture, is_overlay: bool, place: Rect, picker: Option<&Picker>) -> Result<Drawing> {
    Ok(match picker.filter(|_| !place.is_empty()) {
        Some(picker) => {
            let encoded = picker.new_protocol(picture.image().into(), place.as_size(), Resize::Fit(None));
            Drawing::Pixels(Arc::new(encoded.map_err(Error::new)?))
        }
        None => Drawing::Lines(blocks::lines(picture, is_overlay)),
    })
}

impl Sheet {
    pub fn of(order: &Order, picker: Option<&Picker>) -> Result<Self> {
        let (fonts, texts) = (Fonts::of(order.fonts), &order.texts[..order.texts.len().min(MOST_TEXTS)]);
        if fonts.is_empty() {
            bail!("No fonts are installed, and lvt brings none. Noto's cover nearly every script.");
        } else if texts.is_empty() {
            bail!("The cursor is on nothing to draw.");
        }
        let are_characters = texts.iter().all(|text| single(text).is_some());
        let shown = |text: &Entry| {
            single(text).and_then(in_each_position).filter(|_| are_characters).unwrap_or(text.to_string())
        };
        let mut pen = Pen::new(fonts, &texts[0], &order.language);
        // Each font that is counted must be read, so the count waits until the user asks for another.
        let font_count = pen.prefer(&texts[0], order.font, if order.font == 0 { 1 } else { MOST_FONTS });
        let outlines =
            Vec::from_iter(texts.iter().map(|text| {
                pen.draw(&shown(text)).map(|outline| outline.aligned(shown(text) == *text && are_characters))
            }));
        let line = Bounds { left: 0.0, right: 0.0, top: -0.7, bottom: 0.0 };
        let frame = outlines.iter().flatten().filter_map(Outline::bounds).fold(line, Bounds::union);
        let grain = picker
            .map(Picker::font_size)
            .map_or(blocks::GRAIN, |size| Grain { cell: [size.width.into(), size.height.into()], stretch: 1.0 });
        let arranged = arrange(order.area, texts.len(), frame, grain);
        let (mut panels, mut families) = (Vec::new(), Vec::new());
        for (place, &panel) in arranged.panels.iter().enumerate() {
            let room = split_top(panel, usize::from(panel.height).saturating_sub(1)).0;
            let size = [usize::from(room.width) * grain.cell[0], usize::from(room.height) * grain.cell[1]];
            let is_overlay = arranged.has_overlay && place + 1 == arranged.panels.len();
            let [first, second] = if is_overlay { [0, 1] } else { [place; 2] };
            let picture = match (&outlines[first], &outlines[second]) {
                (Ok(first), Ok(second)) => {
                    first
                        .fonts
                        .iter()
                        .for_each(|family| families.extend((!families.contains(family)).then(|| family.clone())));
                    drawing(&Picture::new([first, second], frame, arranged.scale, size), is_overlay, room, picker)?
                }
                (Err(cause), _) | (_, Err(cause)) => {
                    Drawing::Lines(Text::warning(cause).wrapped(usize::from(room.width).max(4)))
                }
            };
            let caption = match is_overlay {
                true if picker.is_some() => Text::dim("orange 1st, blue 2nd"),
                true => Text::dim("only ").and(Role::Removed, "1st").and(Role::Dim, ", only ").and(Role::Added, "2nd"),
                false => caption(&texts[place], texts.get(usize::from(place == 0))),
            };
            panels.push((room, picture, caption));
        }
        let place =
            (order.font > 0 && font_count > 0).then(|| format!(" ({} of {font_count})", order.font % font_count + 1));
        let hidden = order.texts.len() + usize::from(arranged.has_overlay) - panels.len();
        let hidden = (hidden > 0).then(|| format!("; no room for {hidden} more"));
        Ok(Self {
            area: order.area,
            fonts: families.join(", ") + &place.unwrap_or_default() + &hidden.unwrap_or_default(),
            panels,
        })
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        for (room, drawing, caption) in &self.panels {
            match drawing {
                Drawing::Lines(lines) => room.rows().zip(lines).for_each(|(row, line)| _ = canvas.line(row, line)),
                Drawing::Pixels(picture) => canvas.drawn.pictures.push((*room, picture.clone())),
            }
            let below = Rect { y: room.bottom(), height: 1, ..*room };
            canvas.line(after(below, usize::from(room.width).saturating_sub(caption.width()) / 2), caption);
        }
    }
}
