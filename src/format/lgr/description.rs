//! Rewriting a ruleset's description. The lines that stay keep their bytes.

use roxmltree::Node;
use similar::Algorithm;

use super::editor::Editor;
use super::markup::escape;
use super::read::content_span;
use crate::error::{Result, bail};
use crate::model::text::{self, Span, TextEdit, one_line};

const CDATA: (&str, &str) = ("<![CDATA[", "]]>");

fn written(line: &str, is_in_cdata: bool) -> Result<String> {
    let line = one_line(line);
    match is_in_cdata {
        true if line.contains(CDATA.1) => bail!("a line of this description cannot hold ]]>"),
        true => Ok(line.replace(|c: char| c < ' ' || matches!(c, '\u{FFFE}' | '\u{FFFF}'), "\u{FFFD}")),
        false => Ok(escape(&line)),
    }
}

impl Editor<'_> {
    /// Where a slice of the source stands in it.
    fn span_of_slice(&self, slice: &str) -> Span {
        Span::new(0, slice.len()).after(slice.as_ptr() as usize - self.source.text().as_ptr() as usize)
    }

    pub fn set_description(&mut self, node: Node, lines: &[String]) -> Result<()> {
        if node.children().all(|child| child.is_text() && child.text().is_some_and(|text| text.trim().is_empty())) {
            self.set_text(node, &lines.join(self.source.line_ending(0)));
            return Ok(());
        }
        let content = self.source.slice(content_span(node)).trim();
        let in_cdata = content
            .strip_prefix(CDATA.0)
            .and_then(|rest| rest.strip_suffix(CDATA.1))
            .filter(|inside| !inside.contains(CDATA.1));
        let prose = in_cdata.unwrap_or(content).trim();
        let old: Vec<Span> = text::lines(prose).map(|line| self.span_of_slice(line)).collect();
        if in_cdata.is_none() && content.contains('<') || old.len() != self.table.meta.prose.len() {
            bail!("this description mixes kinds of markup; edit it in the source view");
        }
        let whole = self.span_of_slice(prose);
        let ending = self.source.line_ending(self.source.line_at(whole.start()));
        let mut new = String::new();
        for operation in crate::model::text::diff::steps(Algorithm::Myers, &self.table.meta.prose, lines, None) {
            let (tag, replaced, places) = operation.as_tag_tuple();
            // A new line is indented like the one that it replaces or follows.
            let neighbour = old[if replaced.is_empty() { replaced.start.saturating_sub(1) } else { replaced.start }];
            let neighbour = self.source.line(self.source.line_at(neighbour.start()));
            let indent = &neighbour[..neighbour.len() - neighbour.trim_start().len()];
            for (offset, place) in places.enumerate() {
                let kept = (tag == similar::DiffTag::Equal).then(|| replaced.start + offset);
                new += &match kept {
                    Some(index) if place == 0 => self.source.slice(old[index]).trim_start().into(),
                    Some(0) => format!("{ending}{indent}{}", self.source.slice(old[0])),
                    Some(index) => self.source.slice(Span::new(old[index - 1].end(), old[index].end())).into(),
                    None if place == 0 => written(&lines[place], in_cdata.is_some())?,
                    None if lines[place].is_empty() => ending.into(),
                    None => format!("{ending}{indent}{}", written(&lines[place], in_cdata.is_some())?),
                };
            }
        }
        self.edits.push(TextEdit::new(whole, new));
        Ok(())
    }
}
