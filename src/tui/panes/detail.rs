//! All that is known about the character under the cursor.

use crate::label::class::class;
use crate::table::{Column, Table};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::age::describe_age;
use crate::unicode::charset::Charset;
use crate::unicode::display::{code_points, glyph, glyphs, grouped};
use crate::unicode::names::name;
use crate::unicode::properties::{category_name, script, script_name};

const MOST_MEMBERS: usize = 200;

fn character(c: char) -> [Text; 4] {
    let sets: Vec<String> = Charset::legacy().filter(|set| set.holds(c)).map(Charset::name).collect();
    let class = class(c);
    [
        Text::of(Role::Strong, glyph(&c.to_string()))
            .padded(3)
            .and(Role::Code, format!("U+{:04X} ", c as u32))
            .and(Role::Text, name(c)),
        Text::plain(format!("{}, {}, since {}", script_name(script(c)), category_name(c), describe_age(c))),
        Text::dim("IDNA2008 ").and(if class.is_usable() { Role::Text } else { Role::Error }, class.describe()),
        Text::dim("Held by ").and(Role::Text, if sets.is_empty() { "no legacy set".into() } else { sets.join(", ") }),
    ]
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
    let prefers = |link: &crate::table::Mention| link.column != Column::Variants && link.text == other;
    let is_preferred = table.row(entry).is_some_and(|row| row.links().any(prefers));
    Text::of(role, format!("  {arrow} "))
        .then(Text::plain(glyph(other)).padded(3))
        .and(Role::Code, code_points(other))
        .and(Role::Dim, format!(" {meaning}{}", if is_preferred { "; preferred" } else { "" }))
}

pub fn lines(scene: &Scene) -> Vec<Text> {
    let Some(entry) = scene.entry() else { return vec![Text::dim("The cursor is on no character.")] };
    let (tab, table) = (scene.tab(), scene.table());
    let mut lines: Vec<Text> = entry.chars().flat_map(character).collect();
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
    for other in scene.files().filter(|file| file.id != tab.id) {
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
    let mention = tab.grid.mention(table).filter(|_| !tab.shows_source).or(tab.row(scene.file()).map(|row| &row.valid));
    for id in mention.iter().flat_map(|mention| mention.cited()) {
        let description = table.meta.reference(id).map_or("(not defined)", |reference| &reference.description);
        lines.push(Text::dim("Reference ").and(Role::Citation, format!("{id} ")).and(Role::Text, description));
    }
    if let Some(context) = mention.and_then(|mention| mention.context()) {
        let pattern = table.rules.patterns.get(&context.rule).map_or("(not defined)".into(), |rule| {
            crate::table::notation::context_sentence(&glyph(entry), &rule.value, context.negated)
        });
        lines.insert(4.min(lines.len()), Text::of(Role::Citation, format!("{context}  ")).and(Role::Text, pattern));
    }
    lines
}
