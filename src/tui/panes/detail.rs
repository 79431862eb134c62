//! All that is known about the character under the cursor.

use ratatui::layout::Rect;

use super::Cursor;
use crate::model::label::class::class;
use crate::model::table::notation::{context_sentence, variant_context_sentence};
use crate::model::table::{Column, Table};
use crate::model::unicode::age::describe_age;
use crate::model::unicode::charset::Charset;
use crate::model::unicode::display::{code_points, glyph, glyphs, grouped};
use crate::model::unicode::joining::{Joining, joining};
use crate::model::unicode::names::name;
use crate::model::unicode::properties::{category_name, script, script_name};
use crate::project::workspace::OpenFile;
use crate::tui::canvas::{Canvas, after};
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_MEMBERS: usize = 200;

/// It never has the focus, and only shows what it borrows.
pub struct DetailPane<'a> {
    pub file: &'a OpenFile,
    pub cursor: Cursor<'a>,
    /// The other open tables.
    pub others: Vec<&'a OpenFile>,
}

fn forms(Joining { kind, forms }: Joining) -> [Text; 2] {
    let form = |text: Text, (position, form): (&str, String)| {
        text.and(Role::Dim, format!("{position} ")).and(Role::Strong, form).and(Role::Text, "  ")
    };
    [Text::plain(format!("It {kind}")), forms.into_iter().fold(Text::default(), form)]
}

fn character(c: char) -> Vec<Text> {
    let sets: Vec<String> = Charset::legacy().filter(|set| set.holds(c)).map(Charset::name).collect();
    let class = class(c);
    let mut lines = vec![
        Text::of(Role::Strong, glyph(&c.to_string()))
            .padded(3)
            .and(Role::Code, format!("U+{:04X} ", c as u32))
            .and(Role::Text, name(c)),
        Text::plain(format!("{}, {}, since {}", script_name(script(c)), category_name(c), describe_age(c))),
        Text::of(if class.is_usable() { Role::Text } else { Role::Error }, class.in_words()),
    ];
    lines.extend((!sets.is_empty()).then(|| Text::dim("Also in ").and(Role::Text, sets.join(", "))));
    lines.splice(2..2, joining(c).into_iter().flat_map(forms));
    lines
}

/// Another member of `entry`'s set, with the direction of the links between the two.
fn member(table: &Table, entry: &str, other: &str) -> Text {
    let (arrow, role, meaning) = match (table.links(entry, other), table.links(other, entry)) {
        (true, true) => ("↔", Role::Good, "both ways"),
        (true, false) if table.row(other).is_none() => ("→", Role::Info, "listed here; it has no row"),
        (true, false) => ("→", Role::Warning, "listed here, but not back"),
        (false, true) => ("←", Role::Warning, "lists this one, but is not listed here"),
        (false, false) => ("⋯", Role::Warning, "linked only through others"),
    };
    let prefers = |link: &crate::model::table::Mention| link.column != Column::Variants && link.text == other;
    let is_preferred = table.row(entry).is_some_and(|row| row.links().any(prefers));
    Text::of(role, format!("  {arrow} "))
        .then(Text::plain(glyph(other)).padded(3))
        .and(Role::Code, code_points(other))
        .and(Role::Dim, format!(" {meaning}{}", if is_preferred { "; preferred" } else { "" }))
}

impl DetailPane<'_> {
    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, Text::of(Role::Strong, "Character"), Text::default(), false);
        canvas.paragraph(after(inside, 1), &self.lines());
    }

    /// What the context of the entry or the variant means.
    fn context(&self) -> Option<Text> {
        let (row, mention) = self.cursor.row.zip(self.cursor.mention)?;
        let (context, entry) = (mention.context()?, glyph(row.entry()));
        let sentence = match self.file.table().rules.patterns.get(&context.rule) {
            None => "(not defined)".into(),
            Some(rule) if mention.column == Column::Valid => context_sentence(&entry, &rule.value, context.negated),
            Some(rule) => variant_context_sentence(&entry, &glyph(&mention.text), &rule.value, context.negated),
        };
        Some(Text::of(Role::Citation, format!("{context}  ")).and(Role::Text, sentence))
    }

    pub fn lines(&self) -> Vec<Text> {
        let Some(mention) = self.cursor.mention else { return vec![Text::dim("The cursor is on no character.")] };
        let (entry, table) = (mention.text.as_str(), self.file.table());
        let mut lines: Vec<Text> = entry.chars().flat_map(character).collect();
        lines.extend(self.context());
        let set = table.variant_set(entry);
        if set.len() > 1 {
            lines.push(Text::dim(format!(
                "Variant set of {}{}",
                grouped(set.len()),
                if set.len() > crate::limits::SET { " or more" } else { "" }
            )));
            lines.extend(
                set.iter().filter(|other| *other != entry).take(MOST_MEMBERS).map(|other| member(table, entry, other)),
            );
        }
        for other in &self.others {
            let (theirs, set) = (other.table(), other.table().variant_set(entry));
            let is_entry = theirs.row(entry).is_some_and(|row| !theirs.is_outsider(row));
            let state = match (is_entry, set.len()) {
                (false, 1) => "absent".into(),
                (true, 1) => "an entry without variants".into(),
                (true, _) => format!("the set {}", glyphs(&set)),
                (false, _) => format!("only a variant, in the set {}", glyphs(&set)),
            };
            lines.push(Text::dim(format!("In {}: ", other.file_name())).and(Role::Text, state));
        }
        for id in mention.cited() {
            let description = table.meta.reference(id).map_or("(not defined)", |reference| &reference.description);
            lines.push(Text::dim("Reference ").and(Role::Citation, format!("{id} ")).and(Role::Text, description));
        }
        lines
    }
}
