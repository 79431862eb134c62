//! A comparison as Markdown, for a pull request.

use super::changes::Report;
use crate::unicode::display::visible;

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

pub fn changes(report: &Report) -> String {
    let mut text = format!("# {}\n\n**{}**\n\n", escape(&report.title()), report.comparison.verdict.headline());
    text.extend(report.summary().iter().map(|line| format!("- {}\n", escape(line))));
    for section in report.sections() {
        text += &format!("\n## {}\n\n", section.title);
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
