//! The preview's list of sample labels, each with its outcome.

use ratatui::layout::Rect;

use crate::tui::action::Action;
use crate::tui::canvas::{Canvas, Hit};
use crate::tui::pane::Pane;
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;
use crate::unicode::display::glyph;

pub fn draw(canvas: &mut Canvas, area: Rect, scene: &Scene) {
    let (tab, file, files) = (scene.tab(), scene.file(), scene.previewed());
    let mut title = Text::of(Role::Strong, "Preview");
    if !scene.preview.languages.is_empty() {
        title = title.and(
            Role::Changed,
            format!(" in {}", files.iter().map(|file| file.file_name()).collect::<Vec<_>>().join(" + ")),
        );
    } else if file.has_chosen_baseline() {
        title = title.and(Role::Dim, format!(" against {}", short_name(file.baseline().name())));
    }
    let is_partial = files.iter().any(|file| !file.document().skipped_lines().is_empty());
    let note = match is_partial {
        true => Text::of(Role::Warning, "▲ broken lines are skipped"),
        false => Text::of(Role::Key, scene.keymap.key(Action::Sample)).and(Role::Dim, " try a label"),
    };
    canvas.on_click(area, Hit::Pane(Pane::Samples));
    let inside = canvas.frame(area, title, note, scene.pane == Pane::Samples);
    if tab.samples.is_empty() {
        return canvas
            .paragraph(inside, &[Text::dim("  No sample labels yet, so the row under the cursor stands in.")]);
    }
    let window = scene.preview.list.window(tab.samples.len(), inside.height);
    let labels: Vec<Text> = tab.samples[window.clone()].iter().map(|label| Text::plain(glyph(label))).collect();
    let width = labels.iter().map(Text::width).max().unwrap_or(0).min(usize::from(inside.width) * 2 / 5) + 2;
    for ((row, position), label) in inside.rows().zip(window).zip(labels) {
        let summary = scene.preview.summaries.of(&tab.samples[position]);
        let is_current = position == scene.preview.list.position;
        canvas.item(row, label.padded(width).then(summary), is_current, Hit::Item(Pane::Samples, position));
    }
}
