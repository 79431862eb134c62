//! A document's rows and variant sets.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::markup::{Part, anchor, anchor_of_entry, character, citations, context, drawn, link, table_of, text};
use crate::model::table::{Column, Mention, Row, Table};
use crate::model::unicode::display::code_points;
use crate::model::unicode::names::names;

/// A browser lays out only the tables that are in view, so a long list is cut into several.
const ROWS_IN_TABLE: usize = 250;

/// A column that is left out if no row has anything in it.
type Cell<'a> = (&'static str, &'a (dyn Fn(&Row) -> String + Sync));

fn rows(table: &Table, sets: &[Vec<&str>]) -> Part {
    let numbers =
        FxHashMap::from_iter((1..).zip(sets).flat_map(|(number, set)| set.iter().map(move |member| (*member, number))));
    let mut rows = Vec::from_iter(table.entries().filter(|row| !row.entry().is_empty()));
    rows.sort_by_cached_key(|row| (table.is_outsider(row), row.entry()));
    let remark = |row: &Row| match table.is_outsider(row) {
        true => "<em>Only a variant: no name may hold it.</em>".into(),
        false if row.comment().is_empty() || row.comment().eq_ignore_ascii_case(&names(row.entry())) => String::new(),
        false => text(row.comment()),
    };
    let tags =
        |row: &Row| String::from_iter(row.valid.tags().iter().map(|tag| link(&anchor("tag", tag), &text(tag)) + " "));
    let set = |row: &Row| {
        numbers
            .get(row.entry())
            .map_or(String::new(), |number: &usize| link(&format!("set-{number}"), &format!("set {number}")))
    };
    let all: [Cell; 6] = [
        ("Name", &|row| text(&names(row.entry()))),
        ("Tags", &tags),
        ("Allowed", &|row| row.valid.context().map(context).unwrap_or_default()),
        ("Variants", &set),
        ("References", &|row| citations(&row.valid, table)),
        ("Comment", &remark),
    ];
    let columns = Vec::from_iter(all.iter().filter(|(_, cell)| rows.iter().any(|row| !cell(row).is_empty())));
    let headings = Vec::from_iter(["", "Code point"].into_iter().chain(columns.iter().map(|(heading, _)| *heading)));
    let line = |row: &&Row| {
        let (entry, cells) =
            (row.entry(), String::from_iter(columns.iter().flat_map(|(_, cell)| ["<td>".into(), cell(row)])));
        format!(
            "<tr id=\"{}\"><th>{}<td><code>{}</code>{cells}\n",
            anchor_of_entry(entry),
            drawn(entry),
            code_points(entry)
        )
    };
    let body =
        rows.par_chunks(ROWS_IN_TABLE).map(|rows| table_of(&headings, rows.iter().map(line).collect())).collect();
    Part::new("repertoire", "Repertoire", Some(table.repertoire().count()), body)
}

/// What a variant is to its entry.
fn role(link: &Mention, table: &Table) -> String {
    let kind = match link.column {
        Column::Preferred(column) if table.preferred_columns() > 1 => format!("preferred in column {}", column + 1),
        Column::Preferred(_) => "preferred".into(),
        _ if table.has_variant_types() => text(link.kind().unwrap_or("no type")),
        _ => "variant".into(),
    };
    let condition = link.context().map_or(String::new(), |condition| format!(", {}", context(condition)));
    format!("{kind}{condition} {}", citations(link, table))
}

fn variant_set(number: usize, members: &[&str], table: &Table) -> String {
    let line = |member: &&str| {
        let variant = |link: &Mention| {
            format!("<span>{} <small>{}</small></span> ", character(&link.text, table), role(link, table))
        };
        let variants = table
            .row(member)
            .map_or("<em>It has no row.</em>".into(), |row| String::from_iter(row.links().map(variant)));
        format!("<tr><td>{}<td>{variants}\n", character(member, table))
    };
    format!(
        "<tbody id=\"set-{number}\"><tr><th colspan=\"2\" class=\"set\">Set {number}\n{}",
        String::from_iter(members.iter().map(line))
    )
}

fn variant_sets(table: &Table, sets: &[Vec<&str>]) -> Part {
    let mut body = String::from(if table.has_variant_types() {
        "<p>Each variant has a type. The actions say what becomes of a label that is made with those types.</p>\n"
    } else {
        "<p>A label of preferred variants goes into the zone with the name. One with other variants is reserved.</p>\n"
    });
    let numbered = Vec::from_iter((1..).zip(sets));
    let of_chunk = |chunk: &[(usize, &Vec<&str>)]| {
        table_of(
            &["Entry", "Its variants"],
            chunk.iter().map(|(number, members)| variant_set(*number, members, table)).collect(),
        )
    };
    body.par_extend(numbered.par_chunks(ROWS_IN_TABLE / 3).map(of_chunk));
    Part::new("variants", "Variant sets", Some(sets.len()), body)
}

pub fn parts(table: &Table, sets: &[Vec<&str>]) -> [Part; 2] {
    [rows(table, sets), variant_sets(table, sets)]
}
