//! Merges of two branches, held against the edits that each made.

use std::collections::BTreeSet;

use super::{Merged, merge_branches};
use crate::analysis::table::testing::{KeptTable, SETS, rows_of};
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::format::{Document, merge_markers};

fn merge([base, ours, theirs]: [&Document; 3]) -> Merged {
    merge_branches(Some(base), ours, theirs).unwrap_or_else(|error| panic!("{error}\n{}", shown([base, ours, theirs])))
}

fn shown<const COUNT: usize>(documents: [&Document; COUNT]) -> String {
    documents.map(Document::text).join("----\n")
}

#[test]
fn an_unchanged_side_gives_the_bytes_of_the_other() {
    for mut dice in Dice::for_cases(50) {
        let base = KeptTable::random(&mut dice);
        let (edited, base) = (base.edited(&SETS, 4, "one", &mut dice).document(), base.document());
        assert_eq!(merge([&base, &base, &edited]).document.text(), edited.text());
        assert_eq!(merge([&base, &edited, &base]).document.text(), edited.text());
    }
}

#[test]
fn edits_to_different_sets_are_all_kept_without_a_conflict() {
    for mut dice in Dice::for_cases(400) {
        let base = KeptTable::random(&mut dice);
        let sides = [base.edited(&SETS[..1], 4, "one", &mut dice), base.edited(&SETS[1..3], 4, "other", &mut dice)];
        let mut expected = sides[1].rows.clone();
        expected.retain(|entry, _| !SETS[0].contains(*entry));
        expected.extend(sides[0].rows.clone().into_iter().filter(|(entry, _)| SETS[0].contains(*entry)));
        let [old, one, other] = [&base, &sides[0], &sides[1]].map(KeptTable::document);
        for [ours, theirs] in [[&one, &other], [&other, &one]] {
            let Merged { document, conflicts, .. } = merge([&old, ours, theirs]);
            let (shown, meta) = (shown([&old, ours, theirs, &document]), &document.table().meta);
            assert!(conflicts.is_empty() && document.reading_problems().is_empty(), "{conflicts:?}\n{shown}");
            assert_eq!(rows_of(document.table()), expected, "{shown}");
            assert_eq!(meta.version(), Some(&*sides[0].version.max(sides[1].version).to_string()), "{shown}");
            let sources = BTreeSet::from_iter(sides.iter().flat_map(|side| side.sources.clone()));
            assert_eq!(
                Vec::from_iter(sources),
                Vec::from_iter(BTreeSet::from_iter(meta.references.iter().map(|one| one.description.clone())))
            );
            for (entry, words) in sides
                .iter()
                .flat_map(|side| &side.remarks)
                .filter(|(entry, words)| base.remarks.get(entry) != Some(words))
            {
                assert!(document.text().contains(words), "{entry}\n{shown}");
            }
            let is_untouched =
                |line: &&str| line.trim() != "</char>" && old.text().contains(line) && theirs.text().contains(line);
            let keeps_numbers = sides.iter().all(|side| side.sources.starts_with(&base.sources));
            assert!(
                !keeps_numbers
                    || ours
                        .text()
                        .split_inclusive('\n')
                        .filter(is_untouched)
                        .all(|line| document.text().contains(line)),
                "{shown}"
            );
        }
    }
}

#[test]
fn swapping_the_sides_keeps_the_meaning_and_every_citation_its_source() {
    let mut conflicting = 0;
    for mut dice in Dice::for_cases(400) {
        let base = KeptTable::random(&mut dice);
        let sides = [base.edited(&SETS[..2], 3, "one", &mut dice), base.edited(&SETS[..2], 3, "other", &mut dice)];
        let [old, one, other] = [&base, &sides[0], &sides[1]].map(KeptTable::document);
        let [forward, backward] = [merge([&old, &one, &other]), merge([&old, &other, &one])];
        let shown = shown([&old, &one, &other, &forward.document, &backward.document]);
        assert_eq!(forward.conflicts.is_empty(), backward.conflicts.is_empty(), "{shown}");
        for (entry, row) in rows_of(forward.document.table()) {
            let own = Vec::from_iter(sides.iter().filter_map(|side| side.rows.get(&entry)));
            assert!(
                row.cited.iter().all(|source| own.iter().any(|own| own.cited.contains(source))),
                "{entry}\n{shown}"
            );
            for (variant, cited) in &row.variants {
                let is_cited = |source| {
                    own.iter().any(|own| own.variants.get(variant).is_some_and(|cited| cited.contains(source)))
                };
                assert!(!cited.is_empty() && cited.iter().all(is_cited), "{entry} {variant}\n{shown}");
            }
        }
        match &forward.marked {
            None => assert_eq!(rows_of(forward.document.table()), rows_of(backward.document.table()), "{shown}"),
            Some(marked) => {
                assert!(!merge_markers::conflicts(marked.source()).is_empty(), "{:?}\n{shown}", forward.conflicts)
            }
        }
        conflicting += usize::from(forward.marked.is_some());
    }
    assert!((20..300).contains(&conflicting), "{conflicting}");
}

/// These tables have sequences, contexts, rules and actions.
#[test]
fn swapping_the_sides_keeps_the_outcome_of_every_short_label() {
    let mut compared = 0;
    for mut dice in Dice::for_cases(300) {
        let [base, _] = Sample::pair(&mut dice);
        let [old, one, other] = [base.rows.clone(), base.rows.edited(&mut dice), base.rows.edited(&mut dice)]
            .map(|rows| Sample { rows, ..base.clone() }.document());
        let (Ok(forward), Ok(backward)) =
            (merge_branches(Some(&old), &one, &other), merge_branches(Some(&old), &other, &one))
        else {
            continue;
        };
        let shown = shown([&old, &one, &other, &forward.document, &backward.document]);
        assert_eq!(forward.conflicts.is_empty(), backward.conflicts.is_empty(), "{shown}");
        if forward.conflicts.is_empty() {
            let versions = [forward, backward].map(|merged| base.version().revised(merged.document).unwrap());
            for label in base.labels().iter().filter(|label| label.chars().count() <= 3) {
                let [first, second] = versions
                    .each_ref()
                    .map(|version| crate::engine::testing::model::package_as_written(&version.procedure(), label));
                assert_eq!(first, second, "{label}\n{shown}");
            }
            compared += 1;
        }
    }
    assert!(compared > 200, "{compared}");
}

#[test]
fn variants_within_one_range_and_a_new_header_line_on_each_side_merge() {
    let base = document("# Registry: R\nU+0061..U+007A\nU+00E4\n");
    let ours = document("# Registry: R\n# Contact: A\nU+0061|U+00E4\nU+0062..U+007A\nU+00E4|U+0061\n");
    let theirs = document(
        "# Registry: R\r\n# Email: b@example.org\r\nU+0061..U+006E\r\nU+006F|U+00F6\r\nU+0070..U+007A\r\nU+00E4\r\nU+00F6|U+006F\r\n",
    );
    let Merged { document, conflicts, .. } = merge([&base, &ours, &theirs]);
    assert!(
        conflicts.is_empty() && document.table().links("a", "ä") && document.table().links("o", "ö"),
        "{}",
        document.text()
    );
    assert!(
        document.text().starts_with("# Registry: R\n# Contact: A\n# Email: b@example.org\n"),
        "{}",
        document.text()
    );
    assert_eq!(document.table().rows().len(), 28);
}

#[test]
fn a_source_that_one_side_rewords_rewrites_no_row() {
    let base = document("Reference 1 Dictionnary\nVersion 1 20260101\n4E00(1);;\n4E01(1) ;;\n");
    let ours = document("Reference 1 Dictionnary\nVersion 1 20260101\n4E00(1);;  # one\n4E01(1) ;;\n");
    let theirs = document("Reference 1 Dictionary\nVersion 1 20260101\n4E00(1);;\n4E01(1) ;;\n");
    for [ours, theirs] in [[&ours, &theirs], [&theirs, &ours]] {
        assert_eq!(
            merge([&base, ours, theirs]).document.text(),
            "Reference 1 Dictionary\nVersion 1 20260101\n4E00(1);;  # one\n4E01(1) ;;\n"
        );
    }
}
