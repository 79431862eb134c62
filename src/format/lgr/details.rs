//! A registry's details in a ruleset. RFC 7940 has no element for them, so they open its description.

use super::editor::child;
use super::markup::{escape, parse_or_fail};
use super::read::content_span;
use crate::error::{Error, Result};
use crate::model::table::Meta;
use crate::model::text::{Source, Span, TextEdit};

const CDATA: &str = "<![CDATA[";

/// The text of a ruleset that has a `<meta>`, with `details` before all else in its description.
pub fn with_details(source: &Source, header: &Meta, details: &[(&str, String)]) -> Result<String> {
    let (text, xml) = (source.text(), parse_or_fail(source)?);
    let meta = child(xml.root_element(), "meta").ok_or_else(|| Error::new("the ruleset has no <meta>"))?;
    let description = child(meta, "description");
    let content = description.map(content_span).filter(|span| !header.prose.is_empty() && !span.range().is_empty());
    let block = if content.is_some() && header.is_prose_html {
        let items = details.iter().map(|(key, value)| format!("<li><b>{key}:</b> {}</li>\n", escape(value)));
        format!("\n<ul>\n{}</ul>\n", String::from_iter(items))
    } else {
        format!("\n{}", String::from_iter(details.iter().map(|(key, value)| format!("{key}: {value}\n"))))
    };
    let name = text[meta.range().start + 1..].split(['>', '/', ' ', '\t', '\r', '\n']).next().unwrap_or_default();
    let prefix = name.trim_end_matches("meta");
    let element = format!("<{prefix}description type=\"text/plain\">{}</{prefix}description>", escape(&block));
    let edit = match (content, description) {
        _ if details.is_empty() => return Ok(text.into()),
        (Some(content), _) => {
            let rest = text[content.range()].trim_start();
            let is_plain = !block.contains("]]>") && !block.contains(|c: char| c < ' ' && c != '\n' || c >= '\u{FFFE}');
            if rest.starts_with(CDATA) && is_plain {
                TextEdit::insert(content.end() - rest.len() + CDATA.len(), block)
            } else {
                TextEdit::insert(content.start(), escape(&block))
            }
        }
        (None, Some(empty)) => TextEdit::new(Span::from(empty.range()), element),
        (None, None) => TextEdit::insert(content_span(meta).end(), format!("  {element}\n  ")),
    };
    Ok(TextEdit::apply_all(text, vec![edit]))
}
