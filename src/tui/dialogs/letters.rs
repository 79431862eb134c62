//! Ticking off the letters of a script, or those of a file. A tick is a row of the table, and so is a step to undo.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::browsing::browse;
use crate::error::{Result, bail};
use crate::format::Citing;
use crate::format::letters::Letters;
use crate::model::table::Sources;
use crate::model::table::{Change, Entry};
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyphs, grouped};
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::category_name;
use crate::project::workspace::{Edit, Workspace};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::introduction;

/// A category with more entries than these is ticked only as a whole.
const LONGEST_LIST: usize = 1_500;

/// Adds the entries that the table lacks. If it has them all, they go.
fn toggle(scene: &Scene, entries: &[Entry], source: &str) -> Request {
    let table = scene.table();
    let missing = Vec::from_iter(entries.iter().filter(|entry| table.row(entry).is_none()));
    if missing.is_empty() {
        let changes = entries.iter().map(|entry| Change::RemoveRow(entry.as_str().into())).collect();
        return Request::Edit(Edit::Changes(changes), format!("Removed {}", glyphs(entries)));
    }
    let mut sources = Sources::of(table);
    let can_cite = scene.file().document().format().citing() != Citing::Impossible;
    let id = if can_cite { sources.id_of(source) } else { Entry::default() };
    let rows = missing.iter().map(|entry| Change::AddRow(table.new_row(entry, &id)));
    Request::Edit(
        Edit::Changes(sources.changes.into_iter().chain(rows).collect()),
        format!("Added {}", glyphs(missing)),
    )
}

fn choice(scene: &Scene, indent: &str, title: Text, entries: Rc<[Entry]>, source: &Rc<str>) -> Choice {
    let ticked = entries.iter().filter(|entry| scene.table().row(entry).is_some()).count();
    let tick = match ticked {
        0 => "[ ] ",
        _ if ticked < entries.len() => "[-] ",
        _ => "[x] ",
    };
    let count = (entries.len() > 1).then(|| format!("  {} of {}", grouped(ticked), grouped(entries.len())));
    let line = Text::of(Role::Key, format!("{indent}{tick}")).then(title).and(Role::Dim, count.unwrap_or_default());
    let source = source.clone();
    let shape = entries.first().filter(|_| entries.len() == 1).cloned();
    let decide = move |scene: &Scene| Ok(toggle(scene, &entries, &source));
    Choice::new(line, decide.clone()).showing(shape).keeping_dialog().command(Action::Select, "tick", decide)
}

pub fn tick_off(Letters { entries, source }: Letters) -> Result<Request> {
    if entries.is_empty() {
        bail!("there are no letters to offer from there");
    }
    let mut categories: BTreeMap<String, Vec<Entry>> = BTreeMap::new();
    for entry in &entries {
        categories.entry(entry.chars().next().map(category_name).unwrap_or_default()).or_default().push(entry.clone());
    }
    let mut groups = Vec::from_iter(categories.into_iter().map(|(name, entries)| (name, Rc::<[Entry]>::from(entries))));
    groups.sort_by_key(|(name, _)| (!name.ends_with("Letter"), !name.ends_with("Mark")));
    let (all, source) = (Rc::<[Entry]>::from_iter(entries), Rc::<str>::from(source));
    let build = move |scene: &Scene| {
        let mut choices = vec![choice(scene, "", Text::of(Role::Strong, "All"), all.clone(), &source)];
        for (name, entries) in &groups {
            choices.push(choice(scene, "", Text::of(Role::Strong, name), entries.clone(), &source));
            let listed = entries.iter().filter(|_| entries.len() <= LONGEST_LIST);
            choices
                .extend(listed.map(|entry| choice(scene, "  ", introduction(entry), [entry.clone()].into(), &source)));
        }
        Ok(Content::new([Text::dim(format!("{source}. What is ticked is in the table."))], choices))
    };
    Ok(Dialog::screen("Letters", build).into())
}

fn from_file(scene: &Scene, path: &Path) -> Result<Request> {
    if file::is_stdin(path) {
        bail!("standard input is the keyboard here");
    }
    let (path, overrides, tag) = (path.to_owned(), scene.workspace.overrides.clone(), scene.file().opened().tag());
    let read =
        move |_: &_| Ok(Letters::of_table(Workspace::new(overrides).read(&path)?.document.table(), tag.as_ref()));
    Ok(Request::job("Reading the file", read, |_, letters| tick_off(letters)))
}

pub fn choose_source(scene: &Scene) -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let offer = |letters: Letters| {
            let line = Text::plain(&letters.source)
                .and(Role::Dim, format!("  {}", counted(letters.entries.len(), "character")));
            Choice::new(line, move |_| tick_off(letters.clone()))
        };
        let of_tag = Tag::guess(values[0]).map(|tag| [Some(Letters::of_script(&tag)), Letters::of_language(&tag)]);
        let files =
            if of_tag.is_none() || Path::new(values[0]).exists() { browse(values[0], from_file) } else { Vec::new() };
        let choices = of_tag.into_iter().flatten().flatten().map(offer).chain(files);
        let hint =
            "A language or a script, such as bo or Tibetan, or a table, such as ICANN's Maximal Starting Repertoire.";
        Ok(Content::new([Text::dim(hint)], choices))
    };
    let tag = scene.file().opened().tag().map_or(String::new(), |tag| tag.designator());
    Dialog::new("Letters to tick off", build).field("From", tag).into()
}
