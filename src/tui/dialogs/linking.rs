//! Thinking in variant sets: linking, unlinking, the preferred variant, and suggestions.

use std::collections::BTreeSet;

use super::adding;
use super::proposing::{changing, citing, foresee};
use crate::analysis::zone::harmony;
use crate::error::{Error, Result, bail};
use crate::format::typed;
use crate::model::table::{Column, Entry, Row, Table};
use crate::model::unicode::display::{code_points, counted, describe, glyph, glyphs};
use crate::project::authoring::variant_types::following;
use crate::project::workspace::{Edit, OpenFile};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::{Part, heading, introduction};

const LARGEST_SET: usize = 200;
const MOST_MODELS: usize = 30;

fn entry_here(scene: &Scene) -> Result<Entry> {
    scene.entry().map(Entry::from).ok_or_else(|| Error::new("the cursor is on no character"))
}

/// What the links among `members` cite already.
fn cited_within<'t>(table: &'t Table, members: &BTreeSet<Entry>) -> &'t str {
    let mut links = members.iter().filter_map(|member| table.row(member)).flat_map(|row| table.other_variants(row));
    links.next().map_or("", |link| &link.citations)
}

/// Links in every open table, without adding an entry to any.
fn everywhere(scene: &Scene, entries: &BTreeSet<Entry>) -> Option<Choice> {
    let tables: Vec<&Table> = scene.files().map(|file| file.table()).collect();
    let members = Some(&tables)
        .filter(|tables| tables.len() > 1)
        .map(|tables| harmony::joint_set(tables, entries))
        .filter(|members| members.len() <= LARGEST_SET)?;
    let line = Text::plain(format!("Link in all {} open tables", tables.len()))
        .and(Role::Dim, "  as reserved variants of the entries that each has");
    let (shown, report) = (members.clone(), format!("Linked {} in all the open tables", glyphs(&members)));
    let link = move |scene: &Scene| {
        let edits = scene.files().map(|file| (file.id, Edit::Changes(harmony::reserving_set(file.table(), &members))));
        Ok(Request::EditAll(edits.collect(), report.clone()).and(Request::ClearSelection))
    };
    let of_file = move |scene: &Scene, file: &OpenFile| {
        [
            vec![Text::of(Role::Strong, file.file_name())],
            foresee(scene, file.document(), &harmony::reserving_set(file.table(), &shown)),
        ]
        .concat()
    };
    Some(Choice::new(line, link).detailed(move |scene| scene.files().flat_map(|file| of_file(scene, file)).collect()))
}

/// Where one character joins a ruleset's set, it can take the types and tags of any member.
fn following_members(scene: &Scene, members: &BTreeSet<Entry>) -> Vec<Choice> {
    let table = scene.table();
    let (linked, single): (Vec<&Entry>, Vec<&Entry>) =
        members.iter().partition(|member| table.row(member).is_some_and(|row| row.is_linked()));
    let ([newcomer], true) = (&single[..], table.has_variant_types()) else { return Vec::new() };
    let citations = scene.tab().table.citation.clone().unwrap_or_default();
    let choice = |model: &Row| {
        let own_type = model.links().find(|link| link.text == model.entry()).and_then(|link| link.kind());
        let pattern =
            Vec::from_iter(own_type.into_iter().chain(model.valid.tags().iter().map(Entry::as_str))).join(" ");
        let title = format!("Link {} like {}", glyph(newcomer), describe(model.entry()));
        let changes = following(table, newcomer, model, &citations);
        let report = format!("Linked {} like {}", glyph(newcomer), glyph(model.entry()));
        changing(Text::plain(title).and(Role::Dim, format!("  {pattern}")), report, move |_| changes.clone())
    };
    linked.into_iter().filter_map(|member| table.row(member)).take(MOST_MODELS).map(choice).collect()
}

/// Of ranges of one length, such as `0..9 ٠..٩`: the first characters of all, then the second, and so on.
fn side_by_side(text: &str) -> Result<Option<Vec<Vec<Entry>>>> {
    let range = |word: &str| {
        let (first, last) = word.split_once("..")?;
        Some(Vec::from_iter((adding::one_character(first)?..=adding::one_character(last)?).take(LARGEST_SET + 1)))
    };
    let Some(ranges) =
        text.split_whitespace().filter(|word| word.contains("..")).map(range).collect::<Option<Vec<_>>>()
    else {
        bail!("a range has one character at each end, as in 0..9");
    };
    let Some(first) = ranges.first() else { return Ok(None) };
    if ranges.len() < 2
        || ranges.len() < text.split_whitespace().count()
        || ranges.iter().any(|range| range.len() != first.len())
    {
        bail!("ranges are linked pair by pair, so give two or more of one length and nothing else, as in 0..9 ٠..٩");
    } else if first.is_empty() || first.len() > LARGEST_SET {
        bail!("a range runs forwards, over at most {LARGEST_SET} characters");
    }
    Ok(Some(
        (0..first.len()).map(|index| ranges.iter().map(|range| range[index].to_string().into()).collect()).collect(),
    ))
}

fn link_content(scene: &Scene, text: &str) -> Result<Content> {
    if let Some(sets) = side_by_side(text)? {
        let (count, shown) =
            (counted(sets.len(), "pair"), Text::plain(Vec::from_iter(sets.iter().map(glyphs)).join(", ")));
        let link = move |table: &Table, id: &str| sets.iter().flat_map(|set| table.link(set, id)).collect();
        return Ok(Content {
            lines: vec![shown],
            ..citing(scene, &format!("Link {count}"), &format!("Linked {count}"), "", link)
        });
    }
    let entries: BTreeSet<Entry> =
        typed::parse(text).map_err(Error::new)?.into_iter().map(|typed| typed.text).collect();
    let members: BTreeSet<Entry> =
        entries.iter().take(LARGEST_SET + 1).flat_map(|entry| scene.table().variant_set(entry)).collect();
    if members.len() < 2 {
        return Ok(Content::hint(
            "Two or more characters, or their hex, with spaces between. 0..9 ٠..٩ links two ranges, pair by pair.",
        ));
    } else if members.len() > LARGEST_SET {
        bail!("a set of more than {LARGEST_SET} is not linked from here");
    }
    let shown = |text: Text, member: &Entry| {
        text.and(Role::Strong, format!(" {} ", glyph(member))).and(Role::Code, code_points(member))
    };
    let lines = vec![members.iter().fold(Text::dim("The whole set:"), shown)];
    let (like_a_member, in_all) = (following_members(scene, &members), everywhere(scene, &entries));
    let (report, entries) = (format!("Linked {}", glyphs(&members)), Vec::from_iter(entries));
    let mut content = citing(scene, "Link", &report, cited_within(scene.table(), &members), move |table, id| {
        table.link(&entries, id)
    });
    if !like_a_member.is_empty() {
        // They follow the usual choice, so that they are in view however many references there are.
        content.choices[..=std::mem::take(&mut content.suggested)].rotate_right(1);
        content.choices.splice(1..1, like_a_member);
    }
    let own = content.choices.into_iter();
    content.choices = own.map(|choice| choice.and_then(|| Request::ClearSelection)).chain(in_all).collect();
    Ok(Content { lines, ..content })
}

/// Starts from `entries`, or else from the selected rows or the character under the cursor.
pub fn link(scene: &Scene, entries: Option<Vec<Entry>>) -> Request {
    let selected = Some(scene.tab().table.selected()).filter(|entries| !entries.is_empty());
    let entries = entries.or(selected).unwrap_or_else(|| Vec::from_iter(entry_here(scene)));
    let text: String = entries.iter().map(|entry| typed::show(entry) + " ").collect();
    Dialog::new("Link as variants", |scene, values| link_content(scene, values[0])).field("Characters", text).into()
}

pub fn unlink(scene: &Scene) -> Result<Request> {
    let entry = entry_here(scene)?;
    let others: Vec<Entry> = scene.table().variant_set(&entry).into_iter().filter(|other| *other != entry).collect();
    if others.is_empty() {
        bail!("{} is in no variant set", glyph(&entry));
    }
    let (shown, others) = (glyph(&entry), glyphs(others));
    let line = Text::plain(format!("Take {shown} away from {others}"));
    let choice = changing(line, format!("Took {shown} out of its set"), move |table| table.unlink(&entry));
    Ok(Dialog::fixed("Take out of its set", Content::new([], [choice])).into())
}

pub fn prefer(scene: &Scene) -> Result<Request> {
    let (entry, pane) = (entry_here(scene)?, &scene.tab().table);
    if scene.table().preferred_columns() == 0 {
        bail!("an {} table has no preferred variants", scene.file().document().format().title());
    }
    let column = if let Part::Mentions(Column::Preferred(column)) = pane.part(scene.file()) { column } else { 0 };
    let members = scene.table().whole_set(&entry)?;
    let title = heading(Part::Mentions(Column::Preferred(column)), scene.table());
    let own = scene.cursor().row.map_or(entry.clone(), |row| row.valid.text.clone());
    let choice = |(member, is_for_set): (&Entry, bool)| {
        let cell = scene.table().row(member).and_then(|row| row.cell(Column::Preferred(column)).next());
        let known = cell.map(|mention| mention.citations.as_str()).unwrap_or(cited_within(scene.table(), &members));
        let (member, citations) = (member.clone(), pane.citation.clone().unwrap_or(known.into()));
        if !is_for_set {
            let (row, line) =
                (BTreeSet::from([own.clone()]), format!("Only {} prefers {}", glyph(&own), glyph(&member)));
            let report = format!("{} now prefers {}", glyph(&own), glyph(&member));
            return changing(Text::plain(line), report, move |table| {
                table.prefer_in(&row, &member, column, &citations)
            });
        }
        let report = format!("{} is now the {title} variant of its set", glyph(&member));
        changing(Text::plain("The whole set prefers ").then(introduction(&member)), report, move |table| {
            table.prefer(&member, column, &citations)
        })
    };
    let suggested = members.iter().position(|member| *member == entry).unwrap_or(0);
    let content = Content {
        suggested,
        ..Content::new(
            [],
            [true, false]
                .iter()
                .flat_map(|&is_for_set| members.iter().map(move |member| (member, is_for_set)))
                .map(choice),
        )
    };
    Ok(Dialog::fixed(format!("The {title} variant"), content).into())
}
