//! A picture in block characters, four pixels to a cell.

use super::arranging::Grain;
use crate::glyph::{Ink, Picture};
use crate::tui::text::Text;
use crate::tui::theme::Role;

pub const GRAIN: Grain = Grain { cell: [2, 2], stretch: 2.0 };

/// By a bit for each of the top left, top right, bottom left and bottom right quarter.
const QUARTERS: [char; 16] = [' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█'];

/// In an overlay, what the two share is only shaded, so that the difference shows without colour too.
fn cell(picture: &Picture, [x, y]: [usize; 2], is_overlay: bool) -> (Role, char) {
    let inks = [0, 1, 2, 3].map(|quarter| picture.ink(2 * x + quarter % 2, 2 * y + quarter / 2));
    let bits = |wanted: &[Ink]| {
        (0..4).filter(|&quarter| wanted.contains(&inks[quarter])).fold(0usize, |bits, quarter| bits | 1 << quarter)
    };
    match (bits(&[Ink::OnlyFirst]), bits(&[Ink::OnlySecond]), bits(&[Ink::Both])) {
        (0, 0, shared) if !is_overlay => (Role::Text, QUARTERS[shared]),
        (0, 0, shared) => (Role::Dim, if shared.count_ones() > 1 { '░' } else { ' ' }),
        (first, second, _) if first.count_ones() >= second.count_ones() => (Role::Removed, QUARTERS[first | second]),
        (first, second, _) => (Role::Added, QUARTERS[first | second]),
    }
}

pub fn lines(picture: &Picture, is_overlay: bool) -> Vec<Text> {
    let line = |y: usize| {
        let cells = Vec::from_iter((0..picture.size[0] / 2).map(|x| cell(picture, [x, y], is_overlay)));
        let runs = cells.chunk_by(|one, next| one.0 == next.0);
        runs.fold(Text::default(), |text, run| text.and(run[0].0, String::from_iter(run.iter().map(|(_, c)| c))))
    };
    (0..picture.size[1] / 2).map(line).collect()
}
