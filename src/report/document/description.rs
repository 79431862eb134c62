//! What a table says of itself in prose.

use super::markup::{Part, text};
use crate::format::Document;

/// Leaves nothing that runs, loads or styles, and no id that could take over one of the document's own.
fn sanitized(html: &str) -> String {
    let mut sanitizer = ammonia::Builder::default();
    sanitizer.rm_tags(["img", "map", "area", "nav"]).add_generic_attributes(["dir"]);
    sanitizer.clean(html).to_string()
}

pub fn part(document: &Document) -> Part {
    let meta = &document.table().meta;
    let body = if meta.is_prose_html {
        format!("<div class=\"prose\">{}</div>", sanitized(&meta.prose.join("\n")))
    } else {
        let lines = Vec::from_iter(meta.prose.iter().chain(&document.loose_comments()).map(|line| text(line)));
        let all = lines.join("\n");
        if all.trim().is_empty() { String::new() } else { format!("<div class=\"prose plain\">{}</div>", all.trim()) }
    };
    Part::new("description", "Description", None, body)
}
