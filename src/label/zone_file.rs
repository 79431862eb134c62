//! The names that own records in a DNS zone file (RFC 1035 section 5.1).

use crate::text;

/// Whether `text` starts as a zone file does: with a directive, or with a record that has a class or a known type.
pub fn is_zone_file(text: &str) -> bool {
    let mut lines = text::lines(text)
        .map(|line| line.split([';', '#']).next().unwrap_or(line))
        .filter(|line| !line.trim().is_empty());
    lines.next().is_some_and(|first| {
        let is_keyword = |word: &str| ["IN", "NS", "SOA"].iter().any(|keyword| keyword.eq_ignore_ascii_case(word));
        let words: Vec<&str> = first.split_whitespace().collect();
        first.starts_with('$') || words.len() > 2 && words[1..].iter().take(3).any(|word| is_keyword(word))
    })
}

#[derive(Default)]
pub struct Owners<'t> {
    /// Each name as its labels. Those of the origin are left off where the file states none.
    pub names: Vec<Vec<&'t str>>,
    /// The zone's own name, if the file states it.
    pub apex: Option<Vec<&'t str>>,
    pub has_includes: bool,
}

/// The line without its comment and its quoted strings' brackets, and how many brackets it leaves open.
fn content(line: &str) -> (&str, i32) {
    let (mut depth, mut is_quoted, mut is_escaped) = (0, false, false);
    for (at, c) in line.char_indices() {
        match c {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            ';' => return (&line[..at], depth),
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
    }
    (line, depth)
}

pub fn owners(text: &str) -> Owners<'_> {
    let (mut owners, mut origin, mut depth) = (Owners::default(), Vec::new(), 0);
    for line in text::lines(text) {
        let (line, opened) = content(line);
        let continues = depth > 0 || line.starts_with([' ', '\t']);
        depth = 0.max(depth + opened);
        let mut words = line.split_whitespace();
        let Some(first) = words.next().filter(|_| !continues) else { continue };
        let absolute = |name| {
            let name: &str = name;
            let relative_to = if name.ends_with('.') { &[][..] } else { &origin[..] };
            Vec::from_iter(
                name.split('.').filter(|label| !["", "@"].contains(label)).chain(relative_to.iter().copied()),
            )
        };
        let has_type =
            |kinds: &[&str]| words.clone().take(3).any(|word| kinds.iter().any(|kind| kind.eq_ignore_ascii_case(word)));
        if first.eq_ignore_ascii_case("$ORIGIN") {
            origin = absolute(words.next().unwrap_or_default());
            owners.apex.get_or_insert_with(|| origin.clone());
        } else if first.starts_with('$') {
            owners.has_includes |= !first.eq_ignore_ascii_case("$TTL");
        } else if has_type(&["SOA"]) {
            owners.apex = Some(absolute(first));
        // The owners of these are hashes, or are listed with other records too.
        } else if !has_type(&["NSEC3", "RRSIG"]) {
            let name = absolute(first);
            owners.names.extend(Some(name).filter(|name| owners.names.last() != Some(name)));
        }
    }
    owners
}
