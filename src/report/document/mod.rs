//! A table as a document for reading: one page that needs nothing else, on a screen of any width and in print.

mod description;
mod markup;
mod repertoire;
mod rules;
mod words;

use super::html::language;
use crate::analysis::table::explain::Subject;
use crate::analysis::table::words::{Survey, Words};
use crate::engine::register::Policy;
use crate::error::Result;
use crate::format::Document;
use crate::model::table::{FieldKind, Table};
use crate::model::unicode::display::{counted, grouped};
use crate::model::unicode::language::Tag;
use crate::model::unicode::properties::{script_name, script_of};
use crate::project::config::details::Details;
use markup::{Part, link, table_of, text};

fn title(table: &Table) -> String {
    let tags = Vec::from_iter(table.meta.tags().iter().map(Tag::in_words));
    let subject = match tags.len() {
        0 => table.name.rsplit(['/', '\\']).next().unwrap_or_default().into(),
        1..=3 => format!("for {}", tags.join(", ")),
        count => format!("for {count} languages and scripts"),
    };
    format!(
        "IDN table {subject}{}",
        table.meta.version().map_or(String::new(), |version| format!(", version {version}"))
    )
}

/// The header's fields, and what the table holds in figures.
fn summary(document: &Document, sets: &[Vec<&str>]) -> Part {
    let (table, meta) = (document.table(), &document.table().meta);
    let of_table = meta.fields.iter().filter(|field| {
        !matches!(
            FieldKind::of(&field.key),
            Some(
                FieldKind::Registry
                    | FieldKind::Contact
                    | FieldKind::Email
                    | FieldKind::Phone
                    | FieldKind::Url
                    | FieldKind::Version
            )
        )
    });
    let mut facts =
        Vec::from_iter(Details::of_header(meta).of_registry().into_iter().map(|(key, value)| (key.to_owned(), value)));
    facts.extend(meta.version().map(|version| ("Version".into(), version.into())));
    facts.extend(of_table.map(|field| (field.key.clone(), field.value.clone())));
    let mut scripts = std::collections::BTreeMap::new();
    table.repertoire().for_each(|row| *scripts.entry(script_of(row.entry())).or_insert(0usize) += 1);
    let by_script =
        Vec::from_iter(scripts.iter().map(|(script, count)| format!("{} {}", grouped(count), script_name(*script))));
    facts.push((
        "Repertoire".into(),
        format!("{}: {}", counted(scripts.values().sum::<usize>(), "row"), by_script.join(", ")),
    ));
    let largest =
        sets.iter().map(Vec::len).max().map_or(String::new(), |size| format!(", the largest of {size} members"));
    facts.push(("Variants".into(), format!("{}{largest}", counted(sets.len(), "set"))));
    let rule_count = table.rules.patterns.len() + table.zone_rules.actions.len();
    facts.push((
        "Rules".into(),
        format!("{} and {}", counted(rule_count, "rule"), counted(table.rules.actions.len(), "action")),
    ));
    facts.push(("Format".into(), document.format().title().into()));

    let items = facts.iter().map(|(key, value)| format!("<dt>{}</dt><dd>{}</dd>\n", text(key), text(value)));
    Part::new("summary", "Summary", None, format!("<dl>\n{}</dl>", String::from_iter(items)))
}

fn references(table: &Table) -> Part {
    let counts = table.citation_counts();
    let rows = table.meta.references.iter().map(|reference| {
        let count = grouped(counts.get(reference.id.as_str()).copied().unwrap_or(0));
        let (id, about) = (markup::anchor("ref", &reference.id), text(&reference.description));
        format!("<tr id=\"{id}\"><th>[{}]<td>{about}<td>{count}\n", text(&reference.id))
    });
    Part::new(
        "references",
        "References",
        Some(table.meta.references.len()),
        table_of(&["", "Source", "Cited"], rows.collect()),
    )
}

pub fn table_html(document: &Document, policy: Policy, words: Option<&Words>) -> Result<String> {
    document.refuse_kept_bytes()?;
    let table = document.table();
    let tried = |words| Survey::of(table, policy, words, &Default::default()).map(|survey| words::part(words, &survey));
    let of_words = words.map(tried).transpose()?;
    let (sets, subjects) = (table.variant_sets(), Subject::all(table));
    let (of_rows, of_rules) =
        rayon::join(|| repertoire::parts(table, &sets), || rules::parts(table, &subjects, policy));
    let opening = [summary(document, &sets), description::part(document)];
    let parts = opening.into_iter().chain(of_rows).chain(of_rules).chain(of_words).chain([references(table)]);
    let parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
    let contents = String::from_iter(parts.iter().map(|part| format!("<li>{}\n", link(part.id, &part.heading))));
    let (title, language) = (text(&title(table)), text(&language(&[table])));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"generator\" content=\"lvt\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n<nav><ul>\n{contents}</ul></nav>\n",
        include_str!("style.css")
    );
    for Part { id, heading, body, .. } in &parts {
        // The language decides which of a Han character's regional shapes is drawn.
        let language = if ["repertoire", "variants"].contains(id) { &language } else { "en" };
        page.extend([
            &format!("<section id=\"{id}\" lang=\"{language}\">\n<h2 lang=\"en\">{heading}</h2>\n"),
            body,
            "\n</section>\n",
        ]);
    }
    Ok(page + "</body>\n</html>\n")
}
