//! Labels that the reference keeps for one holder, and that the table would give to two.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::finding::{Finding, Kind};
use super::inquiry::{Depth, Inquiry};
use super::remedy::Remedy;
use crate::compare::neighbours::script_of;
use crate::label::Idna;
use crate::prove::{Example, Judgement, Question, Reach};
use crate::table::{Column, Entry, Mention, Model, Row, Table};
use crate::unicode::properties::script_name;

fn is_shown_by(inquiry: &Inquiry, Example { label, variant }: &Example) -> bool {
    inquiry.admits(inquiry.table, variant)
        && inquiry
            .packages(label)
            .is_some_and(|[ours, theirs]| theirs.ruling(variant).is_some() && ours.ruling(variant).is_none())
}

fn finding(inquiry: &Inquiry, example: Example, entry: &str, variant: &str) -> Finding {
    let remedy = Remedy::reserving([inquiry.table, inquiry.reference], entry, variant);
    Finding { kind: Kind::Variant, example, entry: entry.into(), cause: script_name(script_of(entry)), remedy }
}

/// The variants of one of the reference's rows that the table lacks, as far as short labels show it.
fn in_row(inquiry: &Inquiry, row: &Row) -> Vec<Finding> {
    let (table, entry) = (inquiry.table, row.entry());
    let texts = row.links().map(|link| link.text.as_str());
    let mut missing: Vec<&str> = texts
        .filter(|text| *text != entry && !table.links(entry, text) && table.spells(text) && table.spells(entry))
        .collect();
    missing.sort_unstable();
    missing.dedup();
    let shown = |text: &str| {
        let example = inquiry.hosts.find(entry, |label| {
            Some(Example { label: label.into(), variant: label.replacen(entry, text, 1) })
                .filter(|example| is_shown_by(inquiry, example))
        })?;
        Some(finding(inquiry, example, entry, text))
    };
    missing.into_iter().filter_map(shown).collect()
}

fn explain(inquiry: &Inquiry, example: &Example) -> Vec<Finding> {
    let Some([_, theirs]) = inquiry.packages(&example.label).filter(|_| is_shown_by(inquiry, example)) else {
        return Vec::new();
    };
    let origins = theirs.origins(&example.variant);
    let missing = origins.iter().find(|origin| !inquiry.table.links(origin.entry, origin.replacement));
    Vec::from_iter(
        missing.or(origins.first()).map(|origin| finding(inquiry, example.clone(), origin.entry, origin.replacement)),
    )
}

/// A second holder's label has only the table's characters, so the reference's other variants do not matter.
fn pare(inquiry: &Inquiry, table: Table, blamed: &FxHashSet<Entry>) -> Option<[Table; 2]> {
    // Nameprep could turn other characters into the table's, and a closure could lead back to them.
    if inquiry.policy.idna == Idna::V2003 || inquiry.policy.transitive {
        return Some([table, inquiry.reference.clone()]);
    }
    let chars: FxHashSet<char> = table.entries().flat_map(|row| row.entry().chars()).collect();
    let is_within = |text: &str| text.chars().all(|c| chars.contains(&c));
    let matters = |row: &Row, link: &Mention| {
        link.text != row.valid.text && is_within(row.entry()) && is_within(&link.text) && !blamed.contains(row.entry())
    };
    // A text table makes every mixture of its variants, and drops none that it accepts as a label.
    let makes_all = table.model != Model::Actions && chars.iter().all(|&c| table.index_of_char(c).is_some());
    let is_listed =
        |row: &Row, link: &Mention| table.row(row.entry()).is_some_and(|ours| table.lists(ours, &link.text));
    if makes_all
        && inquiry.reference.entries().all(|row| row.links().all(|link| !matters(row, link) || is_listed(row, link)))
    {
        return None;
    }
    let reference = inquiry
        .reference
        .with_links(|row, link| link.column != Column::Variants || link.text == row.valid.text || matters(row, link));
    let table = table.with_links(|_, link| link.column != Column::Variants || is_within(&link.text));
    Some([table, reference])
}

pub fn find(inquiry: &mut Inquiry) {
    let rows: Vec<&Row> = inquiry.reference.repertoire().filter(|row| row.is_linked()).collect();
    let found = match inquiry.depth {
        Depth::Every | Depth::NextFixes => rows.par_iter().flat_map_iter(|row| in_row(inquiry, row)).collect(),
        Depth::OnePerCause => rows.iter().flat_map(|row| in_row(inquiry, row)).take(1).collect(),
    };
    let is_missing = |judgements: &[Judgement]| judgements[0].ruling.is_none() && judgements[1].ruling.is_some();
    let question = Question {
        is_about_difference: true,
        is_about_second_holder: true,
        ..Question::new(Reach::Variants, &is_missing)
    };
    inquiry.search_on(found, &[question], pare, explain);
}
