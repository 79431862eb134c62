//! A report as Markdown, for a pull request.

use super::section::Page;
use crate::model::unicode::display::visible;

/// `text` with nothing left that Markdown, HTML or a forge's mentions would act on.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let text = visible(text);
    for (at, c) in text.char_indices() {
        let starts_list = at == 0 && "+-".contains(c)
            || ".)".contains(c) && at > 0 && text[..at].bytes().all(|byte| byte.is_ascii_digit());
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '@' => escaped += "@<!-- -->",
            _ if starts_list || "\\`*_[]#|~!$".contains(c) || text[at..].starts_with("://") => {
                escaped.extend(['\\', c])
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

pub fn page(page: &Page) -> String {
    let mut text = format!("# {}\n\n**{}**\n\n", escape(&page.title), escape(&page.verdict));
    text.extend(page.summary.iter().map(|line| format!("- {}\n", escape(line))));
    for section in &page.sections {
        text += &format!("\n## {}\n\n", escape(&section.title));
        for (line, details) in &section.items {
            text += &format!("- {}\n", escape(line));
            text.extend(details.iter().map(|detail| format!("  - {}\n", escape(detail))));
        }
        if !section.omitted.is_empty() {
            text += &format!("\n{}\n", section.omitted);
        }
    }
    text
}
