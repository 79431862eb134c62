//! Editing a ruleset's description a line at a time. The other lines keep their bytes.

use roxmltree::Node;

use super::editor::Editor;
use super::markup::escape;
use super::read::content_span;
use crate::error::{Error, Result};
use crate::table::LineEdit;
use crate::text::{self, Span, TextEdit, one_line};

const CDATA: (&str, &str) = ("<![CDATA[", "]]>");

impl Editor<'_> {
    pub fn edit_description(&mut self, node: Node, edit: &LineEdit) -> Result<()> {
        let (LineEdit::Replace(index, _) | LineEdit::AddAfter(index, _) | LineEdit::Remove(index)) = *edit;
        let typed = match edit {
            LineEdit::Replace(_, text) | LineEdit::AddAfter(_, text) => one_line(text),
            LineEdit::Remove(_) => String::new(),
        };
        if node.children().all(|child| child.is_text() && child.text().is_some_and(|text| text.trim().is_empty())) {
            self.set_text(node, &typed);
            return Ok(());
        }
        let content = self.source.slice(content_span(node)).trim();
        let in_cdata = content
            .strip_prefix(CDATA.0)
            .and_then(|rest| rest.strip_suffix(CDATA.1))
            .filter(|inside| !inside.contains(CDATA.1));
        let lines: Vec<&str> = text::lines(in_cdata.unwrap_or(content).trim()).map(str::trim).collect();
        let is_plain = (in_cdata.is_some() || !content.contains('<')) && lines.len() == self.table.meta.prose.len();
        let line = lines
            .get(index)
            .filter(|_| is_plain)
            .ok_or_else(|| Error::new("this description mixes kinds of markup; edit it in the source view"))?;
        let span = Span::new(0, line.len()).after(line.as_ptr() as usize - self.source.text().as_ptr() as usize);
        let written = match in_cdata {
            Some(_) if typed.contains(CDATA.1) => return Err(Error::new("a line of this description cannot hold ]]>")),
            Some(_) => typed.replace(|c: char| c < ' ' || matches!(c, '\u{FFFE}' | '\u{FFFF}'), "\u{FFFD}"),
            None => escape(&typed),
        };
        match edit {
            LineEdit::Replace(..) => self.edits.push(TextEdit::new(span, written)),
            LineEdit::AddAfter(..) => {
                self.edits.push(TextEdit::insert(span.end(), self.line_break(span.start()) + &written))
            }
            LineEdit::Remove(_) => self.remove(span),
        }
        Ok(())
    }
}
