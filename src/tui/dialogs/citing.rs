//! Citing a source for many rows at once.

use std::rc::Rc;

use super::proposing::changing;
use crate::error::{Result, bail};
use crate::format::Citing;
use crate::model::table::{Entry, Reference, Sources, Table};
use crate::model::unicode::display::{counted, glyphs};
use crate::project::authoring::citing::{citing, no_longer_citing};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_REFERENCES: usize = 500;

const HINT: &str = "Type words of a reference to find it, or the whole of a new one.";

fn line(verb: &str, reference: &Reference) -> Text {
    Text::plain(format!("{verb} "))
        .and(Role::Citation, &reference.id)
        .and(Role::Dim, format!(" {}", reference.description))
}

fn content(table: &Table, entries: &Rc<[Entry]>, typed: &str) -> Content {
    let (rows, wanted) = (counted(entries.len(), "row"), typed.to_lowercase());
    let (mut choices, mut removals) = (Vec::new(), Vec::new());
    let is_found =
        |reference: &&Reference| reference.id == typed || reference.description.to_lowercase().contains(&wanted);
    for reference in table.meta.references.iter().filter(is_found).take(MOST_REFERENCES) {
        let cites = |entry: &&Entry| table.row(entry).is_some_and(|row| row.valid.cited().any(|id| id == reference.id));
        let count = entries.iter().filter(cites).count();
        if count < entries.len() {
            let (entries, id) = (entries.clone(), reference.id.clone());
            let report = format!("Cited {id} for {rows}");
            choices.push(changing(line("Cite", reference), report, move |table| citing(table, &entries, &id)));
        }
        if count > 0 {
            let (entries, id) = (entries.clone(), reference.id.clone());
            let report = format!("Took the citation of {id} from {}", counted(count, "row"));
            removals.push(changing(line("Stop citing", reference), report, move |table| {
                no_longer_citing(table, &entries, &id)
            }));
        }
    }
    if !typed.is_empty() && table.meta.references.iter().all(|reference| reference.description != typed) {
        let (entries, description) = (entries.clone(), typed.to_owned());
        let line = Text::plain("Add this as a new reference, and cite it");
        choices.push(changing(line, format!("Cited a new reference for {rows}"), move |table| {
            let mut sources = Sources::of(table);
            let id = sources.id_of(&description);
            [sources.changes, citing(table, &entries, &id)].concat()
        }));
    }
    let hint = Text::dim(HINT);
    let finishing = |choice: Choice| choice.and_then(|| Request::ClearSelection);
    Content::new([hint], choices.into_iter().chain(removals).map(finishing))
}

/// Chooses the source of the variants that are being typed into a cell.
pub fn for_typing(scene: &Scene) -> Result<Request> {
    if scene.file().document().format().citing() == Citing::Impossible {
        bail!("this kind of table has no citations");
    }
    let build = |scene: &Scene, values: &[&str]| {
        let choice = |line: Text, source: String| Choice::asking(line, move || Request::CiteInTyping(source.clone()));
        let (references, wanted) = (&scene.table().meta.references, values[0].to_lowercase());
        let found =
            references.iter().filter(|one| one.id == values[0] || one.description.to_lowercase().contains(&wanted));
        let mut choices =
            Vec::from_iter(found.take(MOST_REFERENCES).map(|one| choice(line("Cite", one), one.description.clone())));
        if !wanted.is_empty() && references.iter().all(|one| one.description != values[0]) {
            choices.push(choice(Text::plain("Add this as a new reference, and cite it"), values[0].into()));
        }
        Ok(Content::new([Text::dim(HINT)], choices))
    };
    Ok(Dialog::new("The source of the new variants", build).field("Source", "").into())
}

pub fn open(scene: &Scene) -> Result<Request> {
    let format = scene.file().document().format();
    if format.citing() == Citing::Impossible {
        bail!("an {} table has no citations; export it to another format first", format.title());
    }
    let entries: Rc<[Entry]> = scene.tab().table.meant(scene.file())?.into();
    let title = format!("The source of {}", glyphs(&*entries));
    Ok(Dialog::new(title, move |scene, values| Ok(content(scene.table(), &entries, values[0])))
        .field("Source", "")
        .into())
}
