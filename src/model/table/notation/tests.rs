use super::*;
use crate::engine::automata::Condition;
use crate::engine::automata::Letters;
use crate::engine::automata::Place;
use crate::engine::automata::Terms;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::ruleset::{Ruleset, labels};
use crate::format::Document;

const RULESET: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061" tag="vowel"/><char cp="0062"/></data>
<rules><class name="stop">0062 0064</class><rule name="twice"><char cp="0061" count="2"/></rule></rules></lgr>"#;

#[test]
fn a_rule_matches_what_it_says_and_prints_as_it_was_typed() {
    let document = document(RULESET);
    let names = Names { ruleset: Some(document.table()), place: None };
    for (text, matching, others) in [
        ("start #vowel", "a ab", "ba"),
        ("@stop{2,} end", "abb bdb", "b bba"),
        ("\"ab\" | <twice> \"c\"", "cab aac", "aa ba"),
        ("start ([a..c] any?)+ end", "a axb", "x axx"),
        ("[not #vowel @stop]", "c", "abd"),
        ("[[a..d] except @stop] [sc:Latn and [a α]]", "ca", "ba cα"),
        ("[[a b] xor @stop]{2}", "ad", "ab"),
        ("\"◌\u{94D} U+200D\"", "क\u{94D}\u{200D}", "क\u{94D}"),
    ] {
        let pattern = parse_rule(text, names).unwrap();
        let matches = |label: &str| pattern.matches(&Vec::from_iter(label.chars()), None);
        assert!(matching.split(' ').all(matches) && !others.split(' ').any(matches), "{text}");
        let printed = rule_text(&pattern);
        assert!(printed == text || text.contains("not"), "{printed}");
    }
}

#[test]
fn a_mistake_has_its_place() {
    for (text, at, message) in [
        ("start #none", 6, "only a ruleset has tags"),
        ("any (a", 6, ") is missing"),
        ("a start", 2, "start must come first"),
        ("this a this", 7, "only once"),
        ("a{3,2}", 1, "a count is"),
        ("vowel", 0, "the words are"),
        ("[z..a]", 1, "no character"),
        ("", 0, "nothing"),
        ("a ]", 2, "not expected"),
    ] {
        let mistake = parse_rule(text, Names::default()).unwrap_err();
        assert!(mistake.at == at && mistake.message.contains(message), "{text}: {mistake:?}");
    }
}

#[test]
fn random_rules_and_actions_come_back_as_they_were() {
    for mut dice in Dice::for_cases(100) {
        let document = Ruleset::random(&mut dice).document();
        let (rules, names) = (&document.table().rules, Names { ruleset: Some(document.table()), place: None });
        for rule in rules.patterns.values() {
            let read = parse_rule(&rule_text(&rule.value), names).unwrap();
            for label in labels(3).iter().map(|label| Vec::from_iter(label.chars())) {
                for anchor in (0..label.len()).map(|at| Some((at, at + 1))) {
                    assert_eq!(
                        read.matches(&label, anchor),
                        rule.value.matches(&label, anchor),
                        "{}",
                        rule_text(&read)
                    );
                }
            }
        }
        for action in &rules.actions {
            assert_eq!(parse_action(&action.to_string(), names).unwrap().to_string(), action.to_string());
        }
    }
}

#[test]
fn rules_are_put_into_sentences() {
    let sentence = |text| rule_sentence(&parse_rule(text, Names::default()).unwrap());
    assert_eq!(sentence("gc:Nd this end"), "Matches a character when it stands after a digit, and last.");
    assert_eq!(
        sentence("start [a b] any*"),
        "Matches when the label starts with one of a b, then anything or nothing."
    );
}

#[test]
fn hex_needs_no_prefix_outside_quotes() {
    let printed = |text| rule_text(&parse_rule(text, Names::default()).unwrap());
    assert_eq!(printed("0915 [0061..0063 30FC] \"0915\""), "\"क\" [a..c ー] \"0915\"");
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_every_rule_comes_back_with_the_same_language() {
    let corpus = std::path::PathBuf::from(std::env::var("LVT_CORPUS").unwrap());
    let files = ["lgr", "references", "versions"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(corpus.join(folder)).unwrap().flatten());
    let mut count = 0;
    for path in files.map(|file| file.path()).filter(|path| path.extension().unwrap() == "xml") {
        let document = Document::from_bytes("table", std::fs::read(&path).unwrap(), None).unwrap();
        let (table, mut terms) = (document.table(), Terms::default());
        let names = Names { ruleset: Some(table), place: None };
        let letters: Letters = table.entries().flat_map(|row| row.entry().chars()).chain(['\u{10FFFD}']).collect();
        for (name, rule) in &table.rules.patterns {
            let read = parse_rule(&rule_text(&rule.value), names).unwrap();
            let conditions = [&*rule.value, &read]
                .map(|pattern| Condition { rule: terms.rule(&std::sync::Arc::new(pattern.clone())), negated: false });
            let anchors = Vec::from_iter(table.entries().take(1).map(|row| row.entry()));
            assert_eq!(terms.agree(conditions, Place::Around(&anchors), &letters), Ok(true), "{path:?} {name}");
            count += 1;
        }
        for class in table.rules.classes.values() {
            assert_eq!(parse_class(&class_text(&class.value), names).unwrap().members, class.value.members, "{path:?}");
        }
        for action in &table.rules.actions {
            assert_eq!(parse_action(&action.to_string(), names).unwrap().to_string(), action.to_string());
        }
    }
    assert!(count > 200);
}
