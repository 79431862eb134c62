//! Telling a web page from a text table, and finding the encoding that it declares.

use super::events::declared_charset;
use crate::error::{Error, Result, bail};
use crate::format::ReadAs;
use crate::limits;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::is_blank;
use crate::model::unicode::display::counted;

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

/// Fails for a page that is past the limits, before any memory is taken for it, and for one that only shows a table.
pub fn refuse_unreadable(page: &str) -> Result<()> {
    let (mut tags, mut cells) = (0, 0);
    for at in memchr::memchr_iter(b'<', page.as_bytes()) {
        tags += 1;
        cells += usize::from(matches!(page.as_bytes()[at + 1..], [b't' | b'T', b'd' | b'D' | b'h' | b'H', ..]));
        if tags > limits::PAGE_TAGS || cells > limits::PAGE_CELLS {
            let (cells, tags) = (counted(limits::PAGE_CELLS, "cell"), counted(limits::PAGE_TAGS, "tag"));
            return Err(Error::past_limit(format!("the page has more than the limit of {cells} or {tags}")));
        }
    }
    if page.contains(OWN_PAGE) {
        bail!("this page is a document that lvt wrote for reading, and no table; open the file that it was made from");
    }
    Ok(())
}

/// What lvt's own pages say of themselves.
const OWN_PAGE: &str = r#"<meta name="generator" content="lvt">"#;

/// The encoding that a page declares.
pub fn declared_encoding(bytes: &[u8], read_as: Option<ReadAs>) -> Option<&'static Encoding> {
    const SEARCHED: usize = 4096;
    let start = &bytes[..bytes.len().min(SEARCHED)];
    let is_page = read_as.map_or_else(|| is_page(&String::from_utf8_lossy(start)), |kind| kind == ReadAs::Page);
    if !is_page {
        return None;
    }
    // A declaration that could be read as ASCII is not in UTF-16.
    encoding::named(&declared_charset(start)?).ok().filter(|encoding| encoding.is_ascii_compatible())
}
