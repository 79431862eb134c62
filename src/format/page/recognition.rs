//! Telling a web page from a text table, and finding the encoding that it declares.

use super::events::declared_charset;
use crate::format::ReadAs;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::is_blank;

/// Tags that make a page by themselves.
const STRUCTURE: [&str; 6] = ["!doctype", "html", "head", "body", "pre", "table"];
const OTHER_TAGS: [&str; 10] = ["div", "p", "br", "code", "tt", "span", "h1", "h2", "main", "title"];

/// Whether `text` has good evidence of HTML outside the comments of a text table.
///
/// That is a tag with which the text starts, one of a page's structure with which a line starts, or any three.
pub fn is_page(text: &str) -> bool {
    const NEARBY: usize = 200;
    let mut count = 0;
    memchr::memchr_iter(b'<', text.as_bytes()).any(|at| {
        let rest = text[at + 1..].strip_prefix('/').unwrap_or(&text[at + 1..]);
        let length = rest.bytes().take(10).take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'!').count();
        let is_one_of = |tags: &[&str]| tags.iter().any(|tag| tag.eq_ignore_ascii_case(&rest[..length]));
        if !rest[length..].starts_with(['>', '/', ' ', '\t', '\r', '\n'])
            || !is_one_of(&STRUCTURE) && !is_one_of(&OTHER_TAGS)
        {
            return false;
        }
        let nearby = &text[text.floor_char_boundary(at.saturating_sub(NEARBY))..at];
        let on_line = nearby.rsplit(['\n', '\r']).next().unwrap_or_default();
        count += usize::from(!on_line.contains('#'));
        let starts_line = on_line.chars().all(is_blank) || on_line.trim_start().starts_with('<');
        count >= 3 || starts_line && is_one_of(&STRUCTURE) || at <= NEARBY && nearby.chars().all(is_blank)
    })
}

/// The encoding that a page declares, unless its bytes are plainly UTF-8: saving a page often changes it to that.
pub fn declared_encoding(bytes: &[u8], read_as: Option<ReadAs>) -> Option<&'static Encoding> {
    const SEARCHED: usize = 4096;
    let start = &bytes[..bytes.len().min(SEARCHED)];
    let is_page = read_as.map_or_else(|| is_page(&String::from_utf8_lossy(start)), |kind| kind == ReadAs::Page);
    if !is_page || !bytes.is_ascii() && std::str::from_utf8(bytes).is_ok() {
        return None;
    }
    // A declaration that could be read as ASCII is not in UTF-16.
    encoding::named(&declared_charset(start)?).ok().filter(|encoding| encoding.is_ascii_compatible())
}
