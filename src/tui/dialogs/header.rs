//! The forms for references and header fields.

use super::description;
use super::proposing::changing;
use crate::error::{Result, bail};
use crate::model::table::Meta;
use crate::model::table::{Change, Entry, MetaChange};
use crate::model::unicode::display::{counted, excerpt};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

fn reference_form(scene: &Scene, old: Option<Entry>) -> Request {
    let meta = &scene.table().meta;
    let id = old.clone().unwrap_or_else(|| meta.next_reference_id());
    let description = meta.reference(&id).map_or(String::new(), |reference| reference.description.clone());
    let build = move |scene: &Scene, values: &[&str]| {
        let (table, id, description) = (scene.table(), Entry::from(values[0]), values[1]);
        let renumbered = old.clone().filter(|old| *old != id);
        if old.as_ref() != Some(&id) && table.meta.reference(&id).is_some() {
            bail!("reference {id} exists already");
        }
        let set = Change::Meta(MetaChange::SetReference {
            old: old.clone(),
            id: id.clone(),
            description: description.into(),
        });
        let changes: Vec<Change> =
            [set].into_iter().chain(renumbered.map(|old| Change::Recite(old, Some(id.clone())))).collect();
        let mut choices = vec![changing(Text::plain("Save"), format!("Set reference {id}"), move |_| changes.clone())];
        if let Some(old) = old.clone() {
            let uses = counted(table.citation_counts().get(old.as_str()).copied().unwrap_or(0), "citation");
            let changes =
                vec![Change::Meta(MetaChange::RemoveReference(old.clone())), Change::Recite(old.clone(), None)];
            choices.push(changing(
                Text::plain(format!("Remove it, and its {uses}")),
                format!("Removed reference {old}"),
                move |_| changes.clone(),
            ));
        }
        Ok(Content::new([], choices))
    };
    Dialog::form("Reference", build).field("Number", id).field("Description", description).starting_at(1).into()
}

pub fn references() -> Request {
    Request::Open(Dialog::new("References", |scene, _| {
        let (table, counts) = (scene.table(), scene.table().citation_counts());
        let choice = |reference: &crate::model::table::Reference| {
            let (id, uses) =
                (reference.id.clone(), counted(counts.get(reference.id.as_str()).copied().unwrap_or(0), "citation"));
            let line = Text::of(Role::Citation, &id)
                .padded(5)
                .and(Role::Dim, uses)
                .padded(23)
                .and(Role::Text, &reference.description);
            Choice::new(line, move |scene| Ok(reference_form(scene, Some(id.clone())))).keeping_dialog()
        };
        let add = Choice::new(Text::plain("Add a reference…"), |scene| Ok(reference_form(scene, None)))
            .keeping_dialog()
            .on("a");
        Ok(Content::new([], table.meta.references.iter().map(choice).chain([add])))
    }))
}

const USUAL_KEYS: &str = "Usual keys: Registry, TLD, Language, Script, Effective Date, Contact, Email, URL.";

/// The fields that a ruleset can have, with an example of each and whether it may have several.
const RULESET_FIELDS: [(&str, &str, bool); 6] = [
    ("Language", "a BCP 47 tag, such as hi or und-Deva", true),
    ("TLD", "the scope: a domain such as example, without dots at its ends", true),
    ("Date", "when this version was made, as 2027-03-01", false),
    ("Effective Date", "when it starts to apply, as 2027-03-01", false),
    ("Valid Until", "when it stops to apply, as 2027-03-01", false),
    ("Unicode Version", "such as 11.0.0", false),
];

/// Fails if the format would have something new to complain of.
fn refuse_invalid(scene: &Scene, change: &Change) -> Result<()> {
    let (document, mut tried) = (scene.file().document(), scene.file().document().clone());
    tried.change(std::slice::from_ref(change))?;
    tried.refuse_schema_breach_since(document)
}

/// Edits the field at `index`, or adds one, whose key is asked for unless it is given.
fn field_form(scene: &Scene, index: Option<usize>, new_key: Option<&str>) -> Request {
    let known = index
        .and_then(|index| scene.table().meta.fields.get(index))
        .map(|field| (field.key.clone(), field.value.clone()));
    let known = known.or(new_key.map(|key| (key.into(), String::new())));
    let old_key = known.as_ref().map(|(key, _)| key.clone());
    let build = move |scene: &Scene, values: &[&str]| {
        let (key, value) = (old_key.as_deref().unwrap_or(values[0]), values[values.len() - 1]);
        if index.is_none() && (key.is_empty() || value.is_empty()) {
            let example = RULESET_FIELDS.iter().find(|(known, ..)| old_key.as_deref() == Some(known));
            return Ok(Content::hint(example.map_or(USUAL_KEYS, |(_, example, _)| example)));
        }
        let change = Change::Meta(MetaChange::SetField { index, key: key.into(), value: value.into() });
        if scene.table().holds_rules() && !value.is_empty() {
            refuse_invalid(scene, &change)?;
        }
        let (verb, done) = if value.is_empty() { ("Remove the field", "Removed") } else { ("Save", "Set") };
        Ok(Content::new(
            [],
            [changing(Text::plain(verb), format!("{done} {}", excerpt(key, 30)), move |_| vec![change.clone()])],
        ))
    };
    let dialog = Dialog::form("Header field", build);
    Request::Open(match known {
        Some((key, value)) => dialog.field(&key, value),
        None => dialog.field("Key", "").field("Value", ""),
    })
}

/// The description, and the fields that the ruleset could still get.
fn ruleset_choices(meta: &Meta) -> Vec<Choice> {
    let first_line = meta.prose.first().map_or("", String::as_str);
    let mut choices =
        vec![Choice::new(Text::dim("Description").padded(18).and(Role::Text, first_line), description::open)];
    for (key, example, may_repeat) in RULESET_FIELDS {
        if may_repeat || meta.fields.iter().all(|field| field.key != key) {
            let line = Text::plain(format!("Add {key}…")).padded(22).and(Role::Dim, example);
            choices.push(Choice::new(line, move |scene| Ok(field_form(scene, None, Some(key)))));
        }
    }
    choices
}

pub fn fields() -> Request {
    Request::Open(Dialog::new("Header", |scene, _| {
        let choice = |(index, field): (usize, &crate::model::table::Field)| {
            let line = Text::dim(&field.key).padded(18).and(Role::Text, &field.value);
            Choice::new(line, move |scene| Ok(field_form(scene, Some(index), None)))
        };
        let more = if scene.table().holds_rules() {
            ruleset_choices(&scene.table().meta)
        } else {
            vec![Choice::new(Text::plain("Add a field…"), |scene| Ok(field_form(scene, None, None))).on("a")]
        };
        Ok(Content::new(
            [],
            scene.table().meta.fields.iter().enumerate().map(choice).chain(more).map(Choice::keeping_dialog),
        ))
    }))
}
