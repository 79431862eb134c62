//! How many pictures the loupe shows, and where, so that each is large enough to read.

use ratatui::layout::Rect;

use crate::glyph::Bounds;

/// A script with marks cannot be read in fewer pixels to the em.
const SMALLEST_EM: f32 = 13.0;
/// A pair is what the loupe is for, so it may be coarser.
const SMALLEST_EM_OF_PAIR: f32 = 10.0;

pub struct Arrangement {
    /// Each with a row for its caption at the bottom. With `has_overlay`, the last is that of the overlay.
    pub panels: Vec<Rect>,
    pub has_overlay: bool,
    /// Pixels to the em, across and down.
    pub scale: [f32; 2],
}

/// The pixels of one cell, across and down, and how much higher than wide a pixel is.
#[derive(Clone, Copy)]
pub struct Grain {
    pub cell: [usize; 2],
    pub stretch: f32,
}

fn grid(area: Rect, count: u16, columns: u16, frame: Bounds, grain: Grain) -> (Vec<Rect>, f32) {
    let (width, height) = (area.width / columns, area.height / count.div_ceil(columns));
    let panel =
        |place: u16| Rect::new(area.x + place % columns * width, area.y + place / columns * height, width, height);
    let across = f32::from(width.saturating_sub(2)) * grain.cell[0] as f32 / grain.stretch / frame.width();
    let down = f32::from(height.saturating_sub(1)) * grain.cell[1] as f32 * 0.96 / frame.height();
    ((0..count).map(panel).collect(), across.min(down))
}

/// For `count` texts that `frame` holds. Where they would be too small, the later ones go, and then the overlay.
pub fn arrange(area: Rect, count: usize, frame: Bounds, grain: Grain) -> Arrangement {
    let with = |(texts, has_overlay): (usize, bool)| {
        let count = (texts + usize::from(has_overlay)) as u16;
        let grids = (1..=count).map(|columns| grid(area, count, columns, frame, grain));
        let (panels, em) = grids.max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default();
        Arrangement { panels, has_overlay, scale: [em * grain.stretch, em] }
    };
    let choices = (2..=count).rev().map(|texts| (texts, true)).chain((count > 1).then_some((2, false)));
    let is_readable = |arranged: &Arrangement| {
        arranged.scale[1] >= if arranged.has_overlay { SMALLEST_EM } else { SMALLEST_EM_OF_PAIR }
    };
    choices.map(with).find(is_readable).unwrap_or_else(|| with((1, false)))
}
