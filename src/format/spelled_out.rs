//! A table's lines with the characters that their code points stand for.

use super::Document;
use crate::model::unicode::display::glyph;

/// For each line, the entry and the variants that it holds, each once. Empty for a line that holds none.
pub fn characters_by_line(document: &Document) -> Vec<String> {
    let (source, table) = (document.source(), document.table());
    let mut lines: Vec<Vec<&str>> = vec![Vec::new(); source.line_count()];
    let firsts = Vec::from_iter(table.first_rows_of_places());
    for (number, &index) in firsts.iter().enumerate() {
        let start = table.row_start(index);
        for mention in table.rows()[index].mentions() {
            let line = &mut lines[source.line_at(start + mention.span.start())];
            if !line.contains(&mention.text.as_str()) {
                line.push(&mention.text);
            }
        }
        let last = firsts.get(number + 1).copied().unwrap_or(table.rows().len()) - 1;
        if last > index {
            lines[source.line_at(start)].extend(["…", table.rows()[last].entry()]);
        }
    }
    lines.into_iter().map(|texts| Vec::from_iter(texts.into_iter().map(glyph)).join(" ")).collect()
}

/// The text with those characters at the end of each line.
pub fn text(document: &Document) -> String {
    let mut text = String::new();
    for (line, characters) in crate::model::text::lines(document.text()).zip(characters_by_line(document)) {
        text += line;
        if !characters.is_empty() {
            text += &format!("  ⟨{characters}⟩");
        }
        text.push('\n');
    }
    text
}
