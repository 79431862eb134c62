//! Labels that the reference keeps for one holder, and that the table would give to two.

use rayon::prelude::*;

use super::finding::{Finding, Ground};
use super::inquiry::{Depth, Inquiry};
use super::remedy::Remedy;
use crate::engine::deviation::FindingKind;
use crate::engine::prove::{Example, Prover, Question};
use crate::model::table::Row;
use crate::model::unicode::properties::script_of;

fn is_shown_by(inquiry: &Inquiry, Example { label, variant }: &Example) -> bool {
    inquiry.admits(inquiry.table, variant)
        && inquiry
            .packages(label)
            .is_some_and(|[ours, theirs]| theirs.ruling(variant).is_some() && ours.ruling(variant).is_none())
}

fn finding(inquiry: &Inquiry, example: Example, entry: &str, variant: &str) -> Finding {
    let remedies = Remedy::ways_of_reserving(inquiry.table, [entry, variant], &example);
    Finding::new(FindingKind::Variant, example, entry, Ground::Script(script_of(entry)), remedies)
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

/// Blames a mapping of the reference that the table lacks, or has only in a context, or else any that makes the variant.
fn explain(inquiry: &Inquiry, example: &Example) -> (Finding, Vec<Finding>) {
    let origins = inquiry.packages(&example.label).map_or(Vec::new(), |[_, theirs]| theirs.origins(&example.variant));
    let missing = origins.iter().find(|origin| !inquiry.table.links(origin.entry, origin.replacement));
    let lacks_in_places = |entry: &str, text: &str| {
        let mut links = inquiry.table.row(entry).into_iter().flat_map(Row::links);
        !links.any(|link| link.text == text && link.context().is_none())
    };
    let conditional = origins.iter().find(|origin| lacks_in_places(origin.entry, origin.replacement));
    if let Some(origin) = missing.or(conditional).or(origins.first()) {
        return (finding(inquiry, example.clone(), origin.entry, origin.replacement), Vec::new());
    }
    // Nameprep has joined two variants, so no single mapping makes it. A row for the whole label would.
    let whole = finding(inquiry, example.clone(), &example.label, &example.variant);
    (Finding { entry: inquiry.first_entry(&example.label).into(), ..whole }, Vec::new())
}

pub fn shown_by_short_labels(inquiry: &Inquiry) -> Vec<Finding> {
    let rows: Vec<&Row> = inquiry.reference.repertoire().filter(|row| row.is_linked()).collect();
    match inquiry.depth {
        Depth::Every | Depth::NextFixes => rows.par_iter().flat_map_iter(|row| in_row(inquiry, row)).collect(),
        Depth::OnePerCause | Depth::Verdict => rows.iter().flat_map(|row| in_row(inquiry, row)).take(1).collect(),
    }
}

/// Adds those that are `shown` already, and searches for more.
pub fn search(inquiry: &mut Inquiry, prover: &mut Prover, shown: Vec<Finding>) {
    inquiry.ask_until_none(prover, Question::SecondHolder, shown, explain);
}

pub fn find(inquiry: &mut Inquiry, prover: &mut Prover) {
    search(inquiry, prover, shown_by_short_labels(inquiry));
}
