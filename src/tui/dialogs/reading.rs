//! Asking how a file is to be read, where it leaves that open. The answer is kept in `lvt.toml`.

use std::path::{Path, PathBuf};

use crate::engine::register::Procedure;
use crate::error::{Error, OpenChoice, Result};
use crate::format::{Columns, Document, ReadOptions};
use crate::limits;
use crate::model::text::{self, encoding, file};
use crate::model::unicode::display::{excerpt, glyphs};
use crate::project::workspace::config_edit::{ConfigChange, ReadingChoice};
use crate::tui::request::{Choice, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

fn keep(choice: ReadingChoice) -> Request {
    let not_kept = |_: &Scene, error: Error| Request::Say(Text::warning(format!("The answer is not kept: {error}")));
    Request::Configure(ConfigChange::Reading(choice))
        .and(Request::say("The project keeps the answer"))
        .otherwise(not_kept)
}

fn opening(path: &Path, name: String, preview: &str, choice: ReadingChoice) -> Choice {
    let (path, line) = (path.to_owned(), Text::of(Role::Strong, name).padded(15).and(Role::Text, excerpt(preview, 56)));
    Choice::asking(line, move || {
        Request::OpenTab(Origin::FileAs(path.clone(), choice.clone())).and(keep(choice.clone()))
    })
}

fn encodings(path: &Path, bytes: &[u8]) -> Vec<Choice> {
    let choice = |(encoding, text): (&'static encoding::Encoding, String)| {
        let telling = text::lines(&text).filter(|line| !line.is_ascii() || text.is_ascii()).take(20);
        let preview = text::one_line(&Vec::from_iter(telling).join(" "));
        opening(path, encoding.name().into(), &preview, ReadingChoice::Encoding(encoding))
    };
    encoding::candidates(bytes).into_iter().map(choice).collect()
}

fn page_tables(path: &Path, bytes: &[u8], count: usize) -> Vec<Choice> {
    let single = (1..=count.min(20)).map(|number| (format!("Table {number}"), vec![number]));
    let choice = |(name, numbers): (String, Vec<usize>)| {
        let document =
            Document::read("", bytes.into(), ReadOptions { page_tables: &numbers, ..ReadOptions::default() }).ok()?;
        let preview = glyphs(document.table().entries().map(|row| row.entry()));
        Some(opening(path, name, &preview, ReadingChoice::PageTables(numbers)))
    };
    single.chain([("All".into(), (1..=count).collect())]).filter_map(choice).collect()
}

/// Opens a file, and first asks what it leaves open.
pub fn open(path: PathBuf) -> Request {
    Request::OpenTab(Origin::File(path.clone()))
        .otherwise(move |_, error| Request::later(move |_| question(&path, error)))
}

fn question(path: &Path, error: Error) -> Result<Request> {
    let Some(open_choice) = error.open_choice().filter(|_| path.is_file()) else { return Err(error) };
    let (bytes, name) = (file::read(path, limits::FILE_BYTES)?, path.display());
    let (title, line, choices) = match open_choice {
        OpenChoice::Encoding => (
            "Which encoding?",
            format!("{name} does not say how its letters are stored. Which line reads right?"),
            encodings(path, &bytes),
        ),
        OpenChoice::PageTables(count) => (
            "Which table?",
            format!("{name} has several tables of characters. Which is meant?"),
            page_tables(path, &bytes, count),
        ),
    };
    if choices.is_empty() {
        return Err(error);
    }
    Ok(Dialog::fixed(title, Content::new([Text::plain(line)], choices)).into())
}

/// For a table whose second column can be read in several ways. Each comes with what it makes of a row.
pub fn columns(scene: &Scene) -> Request {
    let document = scene.file().document();
    let linked = document.table().entries().find(|row| row.preferred(0).any(|text| text != row.entry()));
    let Some(entry) = linked.map(|row| row.entry()).filter(|_| document.has_open_columns()) else {
        return Request::Nothing;
    };
    let readings = [
        (Columns::Variants, "Preferred variants"),
        (Columns::Canonical, "Canonical forms"),
        (Columns::Cited, "Two languages' preferred variants"),
    ];
    let choice = |(columns, name): (Columns, &str)| {
        let mut read = document.clone();
        read.set_columns(Some(columns));
        let label = entry.repeat(2);
        let procedure = Procedure::new([read.table()], scene.file().policy());
        let sets = procedure.run(&label).ok()?.sets(limits::ENUMERATION).ok()?;
        let preview = format!("{label} puts into the zone: {}", glyphs(sets.zone.iter().take(4)));
        Some(Choice::asking(Text::of(Role::Strong, name).padded(35).and(Role::Text, preview), move || {
            keep(ReadingChoice::Columns(columns))
        }))
    };
    let line = Text::plain("The table does not show this for sure, and nothing is proved of it until you choose.");
    Dialog::fixed("What does the second column hold?", Content::new([line], readings.into_iter().filter_map(choice)))
        .into()
}
