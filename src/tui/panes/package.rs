//! The pane of the current sample's package.

use ratatui::layout::Rect;

use crate::tui::canvas::{Canvas, Hit, after};
use crate::tui::pane::Pane;
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::grouped;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (listing, has_focus) = (&scene.preview.package, scene.pane == Pane::Package);
    canvas.on_click(area, Hit::Pane(Pane::Package));
    let Some(page) = &listing.page else {
        canvas.frame(area, Text::of(Role::Strong, "Package"), Text::default(), has_focus);
        return;
    };
    let pages =
        (page.total > page.height.into()).then(|| format!(", page {}", grouped(&page.first / page.height + 1u8)));
    let note = page.note.clone().and(Role::Dim, pages.unwrap_or_default());
    let inside = canvas.frame(area, page.title.clone(), note, has_focus);
    if let Some(refusal) = &page.refusal {
        let text = match scene.tab().samples.is_empty() {
            true => Text::dim(format!("Not a label on its own: {refusal}")),
            false => Text::of(Role::Error, "✖ refused: ").and(Role::Text, refusal),
        };
        canvas.paragraph(after(inside, 1), &[text]);
    }
    for (number, (row, (text, _))) in inside.rows().zip(&page.lines).enumerate() {
        canvas.item(row, text.clone(), has_focus && listing.row() == Some(number), Hit::Item(Pane::Package, number));
    }
}
