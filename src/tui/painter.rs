//! Sending a frame to the terminal, so that a character whose width terminals dispute moves nothing else.

use std::io;
use std::sync::Arc;

use ratatui::backend::Backend;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use ratatui_image::Image;
use ratatui_image::protocol::Protocol;

use super::canvas::Pictures;
use super::text::char_width;

/// Whether terminals differ in the cells that they give this: marks, and the scripts that need shaping.
fn is_disputed(cell: &Cell) -> bool {
    let is_agreed = |c: char| {
        matches!(c, '\0'..='\u{2FF}' | '\u{370}'..='\u{482}' | '\u{2010}'..='\u{27FF}' | '\u{3400}'..='\u{4DBF}')
            || matches!(c, '\u{4E00}'..='\u{9FFF}' | '\u{AC00}'..='\u{D7A3}')
    };
    !cell.symbol().chars().all(is_agreed)
}

/// The columns at which the row's characters start. A wide one covers the cell after it.
fn starts(row: &[Cell]) -> Vec<usize> {
    let next = |&x: &usize| Some(x + row.get(x)?.symbol().chars().next().map_or(1, char_width).max(1));
    std::iter::successors(Some(0), next).take_while(|&x| x < row.len()).collect()
}

fn paint_row<B: Backend<Error = io::Error>>(backend: &mut B, y: u16, old: &[Cell], new: &[Cell]) -> io::Result<()> {
    let differs = |x: &usize| old[*x] != new[*x];
    let (Some(first), Some(last)) = ((0..new.len()).find(differs), (0..new.len()).rfind(differs)) else {
        return Ok(());
    };
    let mut columns = starts(new);
    if old.iter().chain(new).any(is_disputed) {
        // The terminal may have drawn beyond a cell, or may leave one as it was, so the row starts out blank.
        let blanks = Vec::from_iter(new.iter().map(|cell| cell.clone().set_symbol(" ").clone()));
        backend.draw((0..).zip(&blanks).map(|(x, blank)| (x, y, blank)))?;
    } else {
        // Overwriting half of a wide character erases its other half.
        columns.retain(|&x| x + 1 >= first && x <= last + 1);
    }
    // Each run starts with a move of the cursor to its own column.
    for run in columns.split_inclusive(|&x| is_disputed(&new[x])) {
        backend.draw(run.iter().map(|&x| (x as u16, y, &new[x])))?;
    }
    Ok(())
}

/// Sends what differs between two frames of one size.
pub fn paint<B: Backend<Error = io::Error>>(backend: &mut B, old: &Buffer, new: &Buffer) -> io::Result<()> {
    let width = usize::from(new.area.width).max(1);
    let rows = old.content.chunks(width).zip(new.content.chunks(width));
    (0..).zip(rows).try_for_each(|(y, (old, new))| paint_row(backend, y, old, new))
}

/// Marks the cells under the `shown` pictures as unknown if others are to come, so that they are drawn over.
/// Returns those of the `next` pictures that must be sent after the cells.
pub fn replace_pictures(old: &mut Buffer, new: &Buffer, shown: &Pictures, next: &Pictures) -> Pictures {
    let is_in = |pictures: &Pictures, (area, picture): &(Rect, Arc<Protocol>)| {
        pictures.iter().any(|(place, other)| place == area && Arc::ptr_eq(picture, other))
    };
    for (area, _) in shown.iter().filter(|picture| !is_in(next, picture)) {
        area.positions().for_each(|position| _ = old.cell_mut(position).map(|cell| cell.set_symbol("?")));
    }
    let is_drawn_over = |area: &Rect| {
        Rect { x: 0, width: new.area.width, ..*area }
            .positions()
            .any(|position| old.cell(position) != new.cell(position))
    };
    next.iter().filter(|picture| !is_in(shown, picture) || is_drawn_over(&picture.0)).cloned().collect()
}

pub fn paint_picture<B: Backend<Error = io::Error>>(backend: &mut B, area: Rect, picture: &Protocol) -> io::Result<()> {
    let mut cells = Buffer::empty(area);
    Image::new(picture).render(area, &mut cells);
    let drawn = area.positions().zip(&cells.content).filter(|(_, cell)| cell.symbol() != " ");
    backend.draw(drawn.map(|(position, cell)| (position.x, position.y, cell)))
}

#[cfg(test)]
mod tests {
    use ratatui::backend::CrosstermBackend;

    use super::*;

    fn frame(symbols: &[&str]) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 8, 1));
        symbols.iter().zip(&mut buffer.content).for_each(|(symbol, cell)| _ = cell.set_symbol(symbol));
        buffer
    }

    /// The screen of a terminal that draws `drawn` in the place of the Tibetan sign.
    fn screen_after(frames: &[Buffer], drawn: &str) -> String {
        let mut bytes = Vec::new();
        frames.windows(2).for_each(|pair| paint(&mut CrosstermBackend::new(&mut bytes), &pair[0], &pair[1]).unwrap());
        let mut terminal = vt100::Parser::new(1.try_into().unwrap(), 8.try_into().unwrap(), 0);
        terminal.process(String::from_utf8(bytes).unwrap().replace('\u{F7F}', drawn).as_bytes());
        terminal.screen().contents().trim_end().into()
    }

    #[test]
    fn a_disputed_character_shifts_nothing_and_leaves_nothing_behind() {
        let frames = [frame(&["a", "b", "c", "d"]), frame(&["x", "\u{F7F}", " ", "|"]), frame(&["x", " ", " ", "|"])];
        let frames = [&[frame(&[])], &frames[..]].concat();
        assert_eq!(screen_after(&frames[..3], ""), "x  |");
        assert_eq!(screen_after(&frames[..3], "###"), "x# |");
        assert_eq!(screen_after(&frames, "###"), "x  |");
    }
}
