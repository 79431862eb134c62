//! Lines of text with roles. Whatever enters one is made safe to send to a terminal.

use icu_properties::props::GeneralCategory;
use unicode_width::UnicodeWidthChar;

use super::theme::Role;
use crate::analysis::check::Severity;
use crate::analysis::table::diff::Kind;
use crate::model::unicode::display::{self, is_invisible};
use crate::model::unicode::properties::{category, is_mark};

#[derive(Debug, Clone)]
pub struct Piece {
    pub role: Role,
    pub text: String,
    pub is_underlined: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Text {
    pub pieces: Vec<Piece>,
}

/// No screen is wider, and no message longer.
const LONGEST_PIECE: usize = 2_000;

/// Terminals give every spacing mark a cell, where `unicode-width` gives some none.
pub fn char_width(c: char) -> usize {
    match c.width().unwrap_or(0) {
        0 if category(c) == GeneralCategory::SpacingMark => 1,
        width => width.min(2),
    }
}

/// Invisible characters become short names, and a mark with nothing to sit on gets a dotted circle.
fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len().min(LONGEST_PIECE));
    let mut has_base = false;
    for c in text.chars().take(LONGEST_PIECE).map(|c| if c == '\t' { ' ' } else { c }) {
        if is_invisible(c) {
            shown += &display::short_name(c);
            has_base = false;
            continue;
        }
        if !has_base && !c.is_ascii() && (is_mark(c) || char_width(c) == 0) {
            shown.push('◌');
        }
        shown.push(c);
        has_base = !c.is_whitespace();
    }
    shown
}

/// A severity's sign and role: it never rests on colour alone.
pub fn badge(severity: Severity) -> (&'static str, Role) {
    match severity {
        Severity::Info => ("·", Role::Info),
        Severity::Warning => ("▲", Role::Warning),
        Severity::Error => ("✖", Role::Error),
    }
}

pub fn kind_role(kind: Kind) -> Role {
    match kind {
        Kind::Added => Role::Added,
        Kind::Removed => Role::Removed,
        Kind::Changed => Role::Changed,
    }
}

/// A path's last part, with the revision if it is `REV:PATH`.
pub fn short_name(name: &str) -> String {
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    match name.split_once(':').filter(|(revision, _)| revision.len() > 1 && !file.contains(':')) {
        Some((revision, _)) => format!("{revision}:{file}"),
        None => file.into(),
    }
}

impl Text {
    pub fn of(role: Role, text: impl AsRef<str>) -> Self {
        Self::default().and(role, text)
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::of(Role::Text, text)
    }

    pub fn dim(text: impl AsRef<str>) -> Self {
        Self::of(Role::Dim, text)
    }

    pub fn warning(text: impl std::fmt::Display) -> Self {
        Self::of(Role::Warning, format!("▲ {text}"))
    }

    /// Advice after the cause that names a flag is for the command line, and is left out.
    pub fn error(text: impl std::fmt::Display) -> Self {
        let text = text.to_string();
        let names_flag = |clause: &str| clause.split(' ').any(|word| word.starts_with("--"));
        let clauses = text.split("; ").enumerate().filter(|(place, clause)| *place == 0 || !names_flag(clause));
        Self::of(Role::Error, format!("✖ {}", Vec::from_iter(clauses.map(|(_, clause)| clause)).join("; ")))
    }

    /// A line of a unified diff.
    pub fn of_diff(line: &str) -> Self {
        let roles = [('+', Role::Added), ('-', Role::Removed), ('@', Role::Dim)];
        Self::of(roles.into_iter().find(|(sign, _)| line.starts_with(*sign)).map_or(Role::Text, |role| role.1), line)
    }

    pub fn and(mut self, role: Role, text: impl AsRef<str>) -> Self {
        self.pieces.push(Piece { role, text: printable(text.as_ref()), is_underlined: false });
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    pub fn underlined(mut self, is_underlined: bool) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.is_underlined = is_underlined);
        self
    }

    pub fn recast(mut self, role: Role) -> Self {
        self.pieces.iter_mut().for_each(|piece| piece.role = role);
        self
    }

    pub fn width(&self) -> usize {
        self.pieces.iter().flat_map(|piece| piece.text.chars()).map(char_width).sum()
    }

    /// Filled up to `width`, and followed by at least one space.
    pub fn padded(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width()).max(1);
        self.and(Role::Text, " ".repeat(missing))
    }

    /// Broken at spaces where that is possible. Later lines are indented.
    pub fn wrapped(&self, width: usize) -> Vec<Self> {
        if self.width() <= width {
            return vec![self.clone()];
        }
        let (mut lines, mut line, mut used) = (Vec::new(), Self::default(), 0);
        for piece in &self.pieces {
            for word in piece.text.split_inclusive(' ') {
                let needed: usize = word.trim_end().chars().map(char_width).sum();
                let mut must_break = used + needed > width && needed + 2 <= width;
                let mut text = String::new();
                for c in word.chars() {
                    if std::mem::take(&mut must_break) || c != ' ' && used + char_width(c) > width {
                        line.pieces.push(Piece { text: std::mem::take(&mut text), ..*piece });
                        lines.push(std::mem::replace(&mut line, Self::plain("  ")));
                        used = 2;
                    }
                    text.extend((used + char_width(c) <= width).then_some(c));
                    used += char_width(c);
                }
                line.pieces.push(Piece { text, ..*piece });
            }
        }
        lines.push(line);
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &Text) -> String {
        text.pieces.iter().map(|piece| piece.text.as_str()).collect()
    }

    #[test]
    fn controls_are_named_and_lone_marks_get_a_base() {
        assert_eq!(shown(&Text::plain("\u{1b}[2J \u{301} e\u{301}\u{202E}")), "<ESC>[2J ◌\u{301} e\u{301}<RLO>");
    }

    #[test]
    fn wrapping_never_cuts_a_wide_character_or_overflows() {
        let lines = Text::plain("one two 團團團團團團").wrapped(9);
        assert_eq!(lines.iter().map(shown).collect::<Vec<_>>(), ["one two ", "  團團團", "  團團團"]);
    }
}
