//! Merges of random tables, held against enumeration and against the changes that each side made.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::{Merged, Merger};
use crate::analysis::table::merge::TheirSide;
use crate::engine::register::Procedure;
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::model::package_as_written;
use crate::format::Document;
use crate::model::table::{Row, Table};

fn edited(sample: &Sample, dice: &mut Dice) -> Sample {
    let rows = (0..1 + dice.below(3)).fold(sample.rows.clone(), |rows, _| rows.edited(dice));
    Sample { rows, ..sample.clone() }
}

/// `None` where an edit has changed how a text table's columns are read, or has added a row that RFC 3743 does not allow.
fn merge([base, ours, theirs]: &[Document; 3]) -> Option<Merged> {
    let are_alike = [ours, theirs].iter().all(|side| side.table().reads_rows_like(base.table()))
        && theirs.table().entries().all(|row| base.table().can_have_row(row.entry()));
    let merger = Merger {
        base: base.table(),
        ours,
        theirs: theirs.table(),
        their_side: TheirSide::Reference { adds_new_entries: true },
    };
    are_alike.then(|| {
        merger.merge().unwrap_or_else(|error| panic!("{error}\n{}\n{}\n{}", base.text(), ours.text(), theirs.text()))
    })
}

#[test]
fn an_unchanged_copy_gets_the_meaning_of_the_new_version() {
    let check = |mut dice: Dice| {
        let [old, _] = Sample::pair(&mut dice);
        let new = edited(&old, &mut dice);
        let Some(merged) = merge(&[old.document(), old.document(), new.document()]) else { return 0 };
        let shown = format!("{}{}\n{}", old.shown(), new.shown(), merged.document.text());
        assert!(merged.conflicts.is_empty(), "{shown}");
        let result = old.version().revised(merged.document).unwrap();
        for label in new.labels().into_iter().filter(|label| label.chars().count() <= 3) {
            let expected = new.outcome(&label).map(|package| {
                let having = |is_in_zone| package.iter().filter(move |(_, fate)| fate.is_in_zone == is_in_zone);
                [true, false].map(|is_in_zone| BTreeSet::from_iter(having(is_in_zone).map(|(label, _)| label.clone())))
            });
            assert_eq!(
                package_as_written(&Procedure::new([result.table()], new.policy), &label),
                expected,
                "{label}\n{shown}"
            );
        }
        1
    };
    assert!(Vec::from_iter(Dice::for_cases(400)).into_par_iter().map(check).sum::<usize>() > 250);
}

/// Each thing that a table says, under a name that is the same in every version.
fn facts(table: &Table) -> BTreeSet<(String, String)> {
    let of_row = |row: &Row| {
        let entry = row.entry();
        let links =
            row.links().map(|link| (format!("{entry} {:?} {}", link.column, link.text), format!("{:?}", link.extras)));
        let tags = row.valid.tags().iter().map(|tag| (format!("{entry} tag {tag}"), String::new()));
        let context = row.valid.context().map(|context| (format!("{entry} context"), context.to_string()));
        Vec::from_iter(links.chain(tags).chain(context).chain([(format!("{entry} row"), String::new())]))
    };
    let actions = table.rules.actions.iter().map(|action| (action.to_string(), String::new()));
    table.entries().flat_map(of_row).chain(actions).collect()
}

#[test]
fn no_change_of_ours_is_undone_without_a_conflict() {
    let check = |mut dice: Dice| {
        let [base, _] = Sample::pair(&mut dice);
        let documents = [base.clone(), edited(&base, &mut dice), edited(&base, &mut dice)].map(|side| side.document());
        let merged = merge(&documents)?;
        let shown = documents.each_ref().map(Document::text).join("\n") + merged.document.text();
        assert_eq!(
            merged.marked.is_some_and(|marked| marked.text().contains("<<<<<<< ")),
            !merged.conflicts.is_empty(),
            "{shown}"
        );
        let [old, ours, result] = [&documents[0], &documents[1], &merged.document].map(|side| facts(side.table()));
        assert!(ours.difference(&old).all(|fact| result.contains(fact)), "{shown}");
        assert!(old.difference(&ours).all(|fact| !result.contains(fact)) || !merged.conflicts.is_empty(), "{shown}");
        for name in documents[1].table().rules.patterns.keys() {
            let [old, ours, result] = [&documents[0], &documents[1], &merged.document]
                .map(|side| side.table().rules.patterns.get(name).map(|rule| rule.value.to_string()));
            assert!(old == ours || result.is_none() || result == ours, "{name}\n{shown}");
        }
        Some(merged.conflicts.is_empty())
    };
    let results: Vec<bool> = Vec::from_iter(Dice::for_cases(600)).into_par_iter().filter_map(check).collect();
    let clean = results.iter().filter(|is_clean| **is_clean).count();
    assert!(clean > 300 && results.len() - clean > 15, "{clean} of {}", results.len());
}

#[test]
fn a_citation_keeps_its_source_where_the_numbers_differ() {
    let base = document("Reference 1 First\nVersion 1 20260101\n4E00(1);;\n");
    let ours = document("Reference 1 First\nReference 2 Ours\nVersion 1 20260101\n4E00(1,2);;\n");
    let theirs = document("Reference 1 First\nReference 2 Theirs\nVersion 1 20260101\n4E00(1,2);;\n");
    let merged = merge(&[base, ours, theirs]).unwrap().document;
    assert!(merged.text().contains("Reference 3 Theirs") && merged.text().contains("4E00(1,2,3)"), "{}", merged.text());
}
