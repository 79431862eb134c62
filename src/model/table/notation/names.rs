//! What RFC 7940 allows as a name, which is what XML does.

/// XML 1.0 section 2.3, without the colon.
fn starts_name(c: char) -> bool {
    matches!(c, 'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}'
        | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

/// Whether `text` can be a tag or a type.
pub fn is_name_token(text: &str) -> bool {
    let continues_name =
        |c| matches!(c, '-' | '.' | ':' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}');
    !text.is_empty() && text.chars().all(|c| starts_name(c) || continues_name(c))
}

/// Whether `text` can name a class or a rule.
pub fn is_name(text: &str) -> bool {
    is_name_token(text) && !text.contains(':') && text.starts_with(starts_name)
}
