//! Adding rows from characters, hex, a pasted text, a range or a Unicode name.

use std::collections::{BTreeMap, BTreeSet};

use super::proposing::{changing, citing};
use crate::error::{Error, Result, bail};
use crate::format::Citing;
use crate::format::starter::usable_characters;
use crate::format::typed::{self, Typed};
use crate::model::label::class::class;
use crate::model::table::{Change, Entry, Table};
use crate::model::unicode::display::{counted, glyph, glyphs};
use crate::model::unicode::{names, single};
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::introduction;

const MOST_NAMES: usize = 100;
/// The largest block of letters in Unicode fits.
const LONGEST_RANGE: u32 = 50_000;

/// What some typing or pasting asks for.
#[derive(Default)]
struct WantedRows {
    /// Each with the citations, tags and context that were typed after it.
    entries: BTreeMap<Entry, Typed>,
    forbidden: BTreeSet<char>,
}

pub fn one_character(text: &str) -> Option<char> {
    typed::parse(text).ok().filter(|entries| entries.len() == 1).and_then(|entries| single(&entries[0].text))
}

/// The next word, what stands in brackets directly after it, and the rest of the text.
fn split_word(text: &str) -> (&str, &str, &str) {
    let first = text.chars().next().map_or(0, char::len_utf8);
    let end = text[first..].find(|c: char| c.is_whitespace() || "([".contains(c)).map_or(text.len(), |at| at + first);
    let mut rest = &text[end..];
    while let Some(close) =
        [('(', ')'), ('[', ']')].iter().find(|pair| rest.starts_with(pair.0)).and_then(|pair| rest.find(pair.1))
    {
        rest = &rest[close + 1..];
    }
    (&text[..end], &text[end..text.len() - rest.len()], rest.trim_start())
}

/// A word is a range, hex, a sequence joined by `+`, or else text whose characters each count.
fn wanted(text: &str) -> Result<WantedRows> {
    let mut wanted = WantedRows::default();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (word, brackets);
        (word, brackets, rest) = split_word(rest);
        let said = typed::parse(&format!("x{brackets}")).map_err(Error::new)?.pop().unwrap_or_default();
        let has_digit = word.contains(|c: char| c.is_ascii_digit()) || !word.contains(char::is_lowercase);
        let is_hex = has_digit && word.is_ascii() && one_character(word).is_some() && word.len() > 1;
        let is_bounded = |(first, last): (&str, &str)| one_character(first).zip(one_character(last));
        let range = word.split_once("..").or(word.split_once(['-', '–'])).and_then(is_bounded);
        let (usable, all): (Vec<Entry>, Vec<char>) = match range {
            Some((first, last)) if first > last => bail!("the range {word} runs backwards"),
            Some((first, last)) if last as u32 - first as u32 > LONGEST_RANGE => {
                bail!("a range has at most {}", counted(LONGEST_RANGE, "code point"))
            }
            Some((first, last)) => ((first..=last).map(|c| c.to_string().into()).collect(), (first..=last).collect()),
            None if is_hex || word.trim_matches('+').contains('+') => {
                let entries: Vec<Entry> =
                    typed::parse(word).map_err(Error::new)?.into_iter().map(|typed| typed.text).collect();
                (entries.clone(), entries.concat().chars().collect())
            }
            None => {
                let lost = word.chars().filter(|c| usable_characters(&c.to_string()).is_empty());
                (usable_characters(word).into_iter().map(|c| c.to_string().into()).collect(), lost.collect())
            }
        };
        wanted.forbidden.extend(all.into_iter().filter(|&c| !class(c).is_usable()));
        let usable =
            usable.into_iter().filter(|entry| !entry.is_empty() && entry.chars().all(|c| class(c).is_usable()));
        wanted.entries.extend(usable.map(|entry| (entry, said.clone())));
    }
    Ok(wanted)
}

/// Fails if the table cannot hold what was typed in brackets, which must not be dropped in silence.
fn refuse_unfit(scene: &Scene, Typed { citations, extras, .. }: &Typed) -> Result<()> {
    let (table, format) = (scene.table(), scene.file().document().format());
    let mut cited = citations.iter().flat_map(|ids| ids.split(',')).filter(|id| !id.is_empty());
    if citations.is_some() && format.citing() == Citing::Impossible {
        bail!("an {} table has no citations; for more characters, put a space before the bracket", format.title());
    } else if let Some(id) = cited.find(|id| table.meta.reference(id).is_none()) {
        bail!("the table has no reference {}; add it first, or put a space before the bracket", glyph(id));
    } else if extras.is_some() && !table.holds_rules() {
        bail!("only a ruleset has tags and contexts; for more characters, put a space before the bracket");
    }
    Ok(())
}

fn content(scene: &Scene, text: &str) -> Result<Content> {
    let WantedRows { entries, forbidden } = wanted(text)?;
    entries.values().try_for_each(|said| refuse_unfit(scene, said))?;
    let (known, new): (Vec<Entry>, Vec<Entry>) =
        entries.keys().cloned().partition(|entry| scene.table().index_of(entry).is_some());
    let forbidden: Vec<Entry> = forbidden.into_iter().map(|c| c.to_string().into()).collect();
    let lists = [
        (Role::Added, "New", &new),
        (Role::Dim, "Already there", &known),
        (Role::Warning, "Left out, since IDNA2008 forbids them", &forbidden),
    ];
    let lines: Vec<Text> = lists
        .iter()
        .filter(|list| !list.2.is_empty())
        .map(|(role, title, list)| Text::of(*role, format!("{title}: ")).and(Role::Text, glyphs(*list)))
        .collect();
    let Some(first) = new.first().cloned() else { return Ok(Content::new(lines, [])) };

    let neighbour = scene.table().rows().get(scene.table().place_for(&first).saturating_sub(1));
    let (verb, report) = (format!("Add {}", counted(new.len(), "row")), format!("Added {}", glyphs(&new)));
    let are_cited = new.iter().all(|entry| entries[entry].citations.is_some());
    let changes = move |table: &Table, id: &str| {
        let add = |entry: &Entry| {
            let Typed { citations, extras, .. } = &entries[entry];
            let mut row = table.new_row(entry, citations.as_deref().unwrap_or(id));
            row.valid = row.valid.with_extras(extras.clone().unwrap_or_default());
            Change::AddRow(row)
        };
        new.iter().map(add).collect()
    };
    let mut content = if are_cited {
        Content::new([], [changing(Text::plain(verb + ", citing as typed"), report, move |table| changes(table, ""))])
    } else {
        citing(scene, &verb, &report, neighbour.map_or("", |row| &row.valid.citations), changes)
    };
    let go = |choice: Choice| {
        let first = first.clone();
        choice.and_then(move || Request::GoTo(Place::Entry(first.clone())))
    };
    content.choices = content.choices.into_iter().map(go).collect();
    Ok(Content { lines, ..content })
}

pub fn add(text: &str) -> Request {
    let build = |scene: &Scene, values: &[&str]| match values[0] {
        "" => Ok(Content::hint(&format!(
            "Type or paste characters or any text, hex (U+00E4), a range (a..z, 0621..064A) or a sequence (s+s). {} picks a character by its name.",
            scene.keymap.key(crate::tui::action::Action::AddByName)
        ))),
        text => content(scene, text),
    };
    Dialog::new("Add characters", build).field("Characters", crate::model::text::one_line(text)).into()
}

pub fn by_name() -> Request {
    let build = |scene: &Scene, values: &[&str]| {
        if values[0].len() < 2 {
            std::thread::spawn(names::index);
            return Ok(Content::hint("Type words of the name, such as \"a ogonek\" or \"arabic alef\"."));
        }
        let choice = |c: char| {
            let remark = if scene.table().index_of_char(c).is_some() {
                "  in the table"
            } else if class(c).is_usable() {
                ""
            } else {
                "  not allowed in IDNA2008"
            };
            Choice::asking(introduction(&c.to_string()).and(Role::Dim, remark), move || Request::Type(c))
        };
        let found = names::search(values[0], MOST_NAMES);
        let none = found.is_empty().then(|| Text::dim(format!("No character's name has {}.", glyph(values[0]))));
        Ok(Content::new(none, found.into_iter().map(choice)))
    };
    Dialog::new("Character by name", build).field("Name", "").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_word_is_read() {
        for (text, entries, forbidden) in [
            ("Äb, face", "a b c e f ä", ","),
            ("U+5718 56E2", "团 團", ""),
            ("x..z 0-2", "0 1 2 x y z", ""),
            ("00F6..00F8", "ö ø", "÷"),
            ("s+s ◌\u{301}", "ss \u{301}", "◌"),
        ] {
            let wanted = wanted(text).unwrap();
            assert_eq!(Vec::from_iter(wanted.entries.into_keys()).join(" "), entries, "{text}");
            assert_eq!(String::from_iter(wanted.forbidden), forbidden, "{text}");
        }
    }
}
