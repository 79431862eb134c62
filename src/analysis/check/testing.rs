//! The helpers that rules' tests use, and the tests that hold for every rule.

use proptest::prelude::*;

use super::{Checker, Diagnostic, Level, Options, Rule, Selection, check, fix_all, rules};
use crate::engine::testing::document;
use crate::model::text::TextEdit;

/// Runs `rule` on `drawn`, in which a line of `^` under a line of the table marks each expected span.
#[track_caller]
pub fn expect(rule: &Rule, drawn: &str) {
    let is_marker = |line: &&str| line.contains('^') && line.chars().all(|c| c == '^' || c == ' ');
    let document =
        document(&drawn.lines().filter(|line| !is_marker(line)).map(|line| format!("{line}\n")).collect::<String>());
    let source = document.source();
    let diagnostics = check(&document, &Options::default());
    let mut actual = String::new();
    for number in 0..source.line_count() - 1 {
        actual += &format!("{}\n", source.line(number));
        for diagnostic in diagnostics
            .iter()
            .filter(|found| found.rule.name == rule.name && source.line_at(found.span.start()) == number)
        {
            let width = source.slice(diagnostic.span).chars().count().max(1);
            actual += &format!("{}{}\n", " ".repeat(source.position(diagnostic.span.start()).1 - 1), "^".repeat(width));
        }
    }
    assert_eq!(actual.trim_end(), drawn.trim_end(), "\n{actual}");
}

/// What `rule` says of a table.
pub fn messages(rule: &Rule, text: &str) -> Vec<String> {
    let others = rules::ALL.iter().filter(|other| other.name != rule.name);
    let options = Options { levels: others.map(|other| (other.name, Level::Allow)).collect(), ..Options::default() };
    let diagnostics = check(&document(text), &options).into_iter();
    diagnostics.filter(|found| found.rule.name == rule.name).map(|found| found.violation.message.clone()).collect()
}

#[track_caller]
pub fn expect_fix(rule: &'static Rule, before: &str, after: &str) {
    let mut document = document(before);
    fix_all(&mut document, &Options::default(), &Selection { rules: vec![rule], reference: None }, &Default::default())
        .unwrap();
    assert_eq!(document.text(), after);
}

#[test]
fn every_example_fires_its_rule_and_every_fix_ends_it() {
    // These depend on other tables or on samples, which other tests supply.
    let dependent = ["version-not-bumped", "failed-sample", "looser-than-reference", "unharmonized-variant"];
    for &rule in rules::ALL.iter().filter(|rule| !dependent.contains(&rule.name)) {
        let mut document = document(rule.example);
        let fires = |document: &_| {
            check(document, &Options::default()).iter().any(|diagnostic| diagnostic.rule.name == rule.name)
        };
        assert!(fires(&document), "{}", rule.name);
        fix_all(
            &mut document,
            &Options::default(),
            &Selection { rules: vec![rule], reference: None },
            &Default::default(),
        )
        .unwrap();
        assert_eq!(fires(&document), rule.fix.is_none(), "{}", rule.name);
    }
}

#[test]
fn the_rules_page_is_current() {
    let entry = |rule: &&Rule| format!("\n## {}\n\n{}", rule.name, rule.explanation());
    crate::engine::testing::expect_generated("docs/rules.md", &rules::ALL.iter().map(entry).collect::<String>());
}

proptest! {
    #![proptest_config(crate::engine::testing::seeded(300))]

    #[test]
    fn checking_after_edits_equals_checking_afresh(
        edits in prop::collection::vec((0..7usize, r"(Reference [12] GB2312|Version 1 20200101|# Script: Grek|x|(006[1-4]|5718)(\([12]\))?(;(006[1-4])?;(006[1-4]([, ]006[1-4])?)?|\|0062)?( # U\+0064;;)?)?[\r\n]?"), 1..14),
    ) {
        let mut edited = document("0061;;0062\n0062;;0061\n0063;;\n");
        let mut checker = Checker::default();
        let options = Options::default();
        let summary = |diagnostics: Vec<Diagnostic>| diagnostics.iter().map(|found| (found.rule.name, found.span, found.violation.message.clone())).collect::<Vec<_>>();
        for (line, text) in edits {
            let span = edited.source().line_span(line.min(edited.source().line_count() - 1));
            edited.apply(vec![TextEdit::new(span, text)]);
            prop_assert_eq!(summary(checker.run(&edited, &options)), summary(Checker::default().run(&document(edited.text()), &options)));
        }
    }
}
