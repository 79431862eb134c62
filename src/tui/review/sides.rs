//! What the old and the new version say of a decision.

use crate::analysis::table::decisions::{Decision, Subject, header_changes};
use crate::analysis::table::diff::{Comparison, HeaderChange, HeaderPart, Kind};
use crate::format::Document;
use crate::model::table::{Entry, Mention, Row};
use crate::model::unicode::display::differing_parts;
use crate::tui::text::{Text, kind_role};
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading, mention_text, parts};

const SHOWN_MENTIONS: usize = 40;

/// A row of one version, a cell to a line. What the other version lacks is marked, and comes first: room can be short.
fn of_row(entry: &str, [document, other]: [&Document; 2], kind: Kind) -> Vec<Text> {
    let Some(row) = document.table().row(entry) else { return vec![Text::dim("no row")] };
    let twin = other.table().row(entry);
    let is_in = |row: Option<&Row>, mention: &Mention| {
        row.is_some_and(|row| {
            row.cell(mention.column).any(|other| other.text == mention.text && other.extras == mention.extras)
        })
    };
    let cell = |part: Part| {
        let title = Text::dim(heading(part, document.table())).padded(12);
        let Part::Mentions(column) = part else {
            let is_same = twin.is_none_or(|twin| twin.comment() == row.comment());
            return (!row.comment().is_empty() || !is_same).then(|| (is_same, title.and(Role::Comment, row.comment())));
        };
        let mut mentions: Vec<(bool, &Mention)> =
            row.cell(column).map(|mention| (is_in(twin, mention), mention)).collect();
        mentions.sort_by_key(|(is_shared, _)| *is_shared);
        let is_same = mentions.iter().all(|(is_shared, _)| *is_shared)
            && twin.is_some_and(|twin| twin.cell(column).all(|other| is_in(Some(row), other)));
        let listed = mentions.iter().take(SHOWN_MENTIONS).fold(title, |text, &(is_shared, mention)| {
            let (sign, role) = if is_shared { ("", Role::Text) } else { (kind.sign(), kind_role(kind)) };
            text.and(role, sign).then(mention_text(mention, role, true)).and(Role::Text, "  ")
        });
        (!mentions.is_empty() || twin.is_some() && !is_same).then_some((is_same, listed))
    };
    let mut cells: Vec<(bool, Text)> = parts(document.table()).into_iter().filter_map(cell).collect();
    let sources = |document: &'_ Document| {
        let mentions = document.table().row(entry).into_iter().flat_map(Row::mentions);
        std::collections::BTreeSet::from_iter(
            mentions.flat_map(|mention| document.table().meta.sources_of(mention)).map(String::from),
        )
    };
    let theirs = sources(other);
    for source in sources(document) {
        let is_shared = theirs.contains(&source);
        cells.push((
            is_shared,
            Text::dim("cites").padded(12).and(if is_shared { Role::Citation } else { kind_role(kind) }, source),
        ));
    }
    cells.sort_by_key(|(is_same, _)| *is_same);
    cells.into_iter().map(|(_, text)| text).collect()
}

fn of_header(change: &HeaderChange, side: usize) -> Text {
    let title = match &change.part {
        HeaderPart::Field(key) => key,
        HeaderPart::Reference(_) => "Source",
        HeaderPart::Prose => "Text",
        HeaderPart::Comments => "Comments",
    };
    let text = &differing_parts(&change.texts[0], &change.texts[1])[side];
    Text::dim(format!("{title} ")).then(if text.is_empty() { Text::dim("none") } else { Text::plain(text) })
}

/// The old version is the side 0.
pub fn lines(comparison: &Comparison, decision: &Decision, entry: Option<&Entry>, side: usize) -> Vec<Text> {
    let documents = comparison.documents();
    match (&decision.subject, entry) {
        (_, Some(entry)) => of_row(entry, [documents[side], documents[1 - side]], [Kind::Removed, Kind::Added][side]),
        (Subject::Rule(index), None) => {
            let rule = &comparison.rules[*index];
            vec![[&rule.old, &rule.new][side].as_ref().map_or(Text::dim("none"), Text::plain)]
        }
        (_, None) => header_changes(comparison).iter().map(|change| of_header(change, side)).collect(),
    }
}
