//! The pieces of HTML that the parts of a document share. Whatever comes from the table goes through [`text`].

use crate::analysis::table::explain::Subject;
use crate::model::table::rules::Context;
use crate::model::table::{Mention, Table};
use crate::model::unicode::display::{code_points, glyph, grouped, hex, isolated, visible};

/// One section of the document.
pub struct Part {
    pub id: &'static str,
    pub heading: String,
    pub body: String,
    count: Option<usize>,
}

impl Part {
    pub fn new(id: &'static str, title: &str, count: Option<usize>, body: String) -> Self {
        let heading = count.map_or(title.into(), |count| format!("{title} ({})", grouped(count)));
        Self { id, heading, body, count }
    }

    pub fn is_empty(&self) -> bool {
        self.count == Some(0) || self.body.is_empty()
    }
}

fn escaped(plain: &str) -> String {
    if !plain.contains(['&', '<', '>', '"']) {
        return plain.into();
    }
    plain.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn text(plain: &str) -> String {
    if plain.is_ascii() { escaped(&visible(plain)) } else { escaped(&isolated(&visible(plain))) }
}

/// The id of something that has a name, in characters that need no escaping.
pub fn anchor(kind: &str, name: &str) -> String {
    let safe =
        |c: char| if c.is_ascii_alphanumeric() || c == '-' { c.to_string() } else { format!("_{:X}_", c as u32) };
    format!("{kind}-{}", String::from_iter(name.chars().map(safe)))
}

pub fn anchor_of_entry(entry: &str) -> String {
    format!("u{}", hex(entry, "", "-"))
}

pub fn anchor_of(subject: &Subject, table: &Table) -> String {
    match subject {
        Subject::ZoneRule(index) => format!("zone-rule-{}", index + 1),
        _ => anchor(subject.kind(), &subject.name(table)),
    }
}

pub fn link(id: &str, html: &str) -> String {
    format!("<a href=\"#{id}\">{html}</a>")
}

pub fn link_to(subject: &Subject, table: &Table) -> String {
    link(&anchor_of(subject, table), &text(&subject.title(table)))
}

pub fn drawn(entry: &str) -> String {
    format!("<bdi>{}</bdi>", escaped(&glyph(entry)))
}

/// An entry with its code points, which lead to its row if it has one.
pub fn character(entry: &str, table: &Table) -> String {
    let shown = format!("{} <code>{}</code>", drawn(entry), code_points(entry));
    if table.row(entry).is_some() { link(&anchor_of_entry(entry), &shown) } else { shown }
}

pub fn context(Context { rule, negated }: &Context) -> String {
    format!("{} {}", if *negated { "not when" } else { "when" }, link(&anchor("rule", rule), &text(rule)))
}

pub fn citations(mention: &Mention, table: &Table) -> String {
    let cite = |id: &str| match table.meta.reference(id) {
        Some(_) => link(&anchor("ref", id), &format!("[{}]", text(id))) + " ",
        None => format!("[{}] ", text(id)),
    };
    mention.cited().map(cite).collect()
}

/// A table that scrolls by itself where the screen is too narrow.
pub fn table_of(headings: &[&str], rows: String) -> String {
    let headings = String::from_iter(headings.iter().map(|heading| format!("<th>{heading}")));
    format!("<div class=\"wide\"><table>\n<thead lang=\"en\"><tr>{headings}</thead>\n{rows}</table></div>\n")
}
