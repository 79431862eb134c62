use super::Proposal;
use super::completion::Vocabulary;
use super::editing::{self, Purpose};
use super::templates::Template;
use crate::analysis::table::explain::{Examples, Subject};
use crate::engine::register::{Policy, Procedure};
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::ruleset::{Ruleset, labels};
use crate::format::Document;

const RULESET: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <data>
    <range first-cp="0061" last-cp="0066" tag="letter"/>
    <char cp="0078" when="late"><var cp="0061" not-when="late"/></char>
  </data>
  <rules>
    <class name="early" from-tag="letter"/>
    <rule name="late" ref="1">
      <!-- mine -->
      <look-behind><class by-ref="early" comment="kept"/></look-behind>
      <anchor/>
    </rule>
  </rules>
</lgr>
"#;

fn after(document: &Document, proposal: Proposal) -> Document {
    proposal.tried_on(document).unwrap().0
}

fn admits(document: &Document, label: &str) -> bool {
    Procedure::new([document.table()], Policy::default()).admits(label)
}

#[test]
fn each_common_rule_means_what_it_says_in_every_kind_of_table() {
    let xml = |rows: &str| {
        format!(
            "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'><data>{rows}</data><rules><rule name='r'><anchor/></rule></rules></lgr>"
        )
    };
    let tables = [
        "U+0061\nU+0062\nU+0063\n".to_owned(),
        "U+0061\nU+0062\nU+0063\nU+0063-U+0061\n".to_owned(),
        xml("<range first-cp='0061' last-cp='0063'/>"),
        xml("<char cp='0061' when='r'/><char cp='0062'/><char cp='0063'/>"),
        xml("<range first-cp='0061' last-cp='0063'/><char cp='0063 0061'/>"),
    ];
    type Case = (Template, &'static [&'static str], fn(&str) -> bool);
    let cases: [Case; 7] = [
        (Template::OnlyAfter, &["a", "b", ""], |label| !label.replace("ba", "c").contains('a')),
        (Template::OnlyBefore, &["a", "b", ""], |label| !label.replace("ab", "c").contains('a')),
        (Template::NotAtStart, &["a b", ""], |label| label.starts_with('c')),
        (Template::NotAtEnd, &["a", ""], |label| !label.ends_with('a')),
        (Template::NeverDoubled, &["a b", ""], |label| !label.contains("aa") && !label.contains("bb")),
        (Template::NoMixing, &["a", "b", ""], |label| !label.contains('a') || !label.contains('b')),
        (Template::Length, &["2", "3", ""], |label| (2..=3).contains(&label.len())),
    ];
    for table in tables.iter().map(|text| document(text)) {
        for (template, values, is_allowed) in cases {
            let edited = after(&table, template.proposal(table.table(), values).unwrap());
            assert!(
                edited.problems().iter().all(|problem| problem.kind != crate::format::ProblemKind::Schema),
                "{}",
                edited.text()
            );
            for label in labels(4).iter().filter(|label| label.chars().all(|c| "abc".contains(c))) {
                assert_eq!(admits(&edited, label), is_allowed(label), "{template:?} {label}\n{}", edited.text());
            }
        }
    }
}

#[test]
fn an_edit_touches_only_its_own_xml() {
    let (table, old) = (document(RULESET), Subject::Rule("late".into()));
    let edited = |fields| {
        after(&table, editing::set_rule(table.table(), Some(&old), fields, Purpose::Unused).unwrap()).text().to_owned()
    };
    assert_eq!(edited(["late", "@early this", ""]), RULESET);
    assert_eq!(edited(["tardy", "@early this", ""]), RULESET.replace("late", "tardy"));
    assert_eq!(
        edited(["late", "@early this end", ""]),
        RULESET.replace("<anchor/>", "<anchor/>\n      <look-ahead>\n        <end />\n      </look-ahead>")
    );
}

#[test]
fn tagging_part_of_a_range_leaves_ranges() {
    let table = document(RULESET);
    let edited =
        after(&table, editing::tag_entries(table.table(), &["a".into(), "b".into(), "c".into()], "abc", true).unwrap());
    assert!(edited.text().contains("<range first-cp=\"0061\" last-cp=\"0063\" tag=\"letter abc\"/>\n    <range first-cp=\"0064\" last-cp=\"0066\" tag=\"letter\"/>"), "{}", edited.text());
}

#[test]
fn renaming_anything_changes_no_outcome() {
    for mut dice in Dice::for_cases(40) {
        let ruleset = Ruleset::random(&mut dice);
        let table = ruleset.document();
        for subject in Subject::all(table.table()) {
            let text = subject.notation(table.table());
            let proposal = match subject {
                Subject::Rule(_) => {
                    editing::set_rule(table.table(), Some(&subject), ["fresh", &text, ""], Purpose::Unused)
                }
                Subject::Tag(_) if !text.is_empty() => {
                    editing::set_tag(table.table(), Some(&subject), ["fresh", &text])
                }
                _ => continue,
            };
            let edited = after(&table, proposal.unwrap());
            assert!(
                !edited.text().contains(&format!("\"{}\"", subject.name(table.table())))
                    && edited.text().contains("fresh"),
                "{}",
                edited.text()
            );
            for label in labels(3) {
                let all = crate::engine::testing::model::package_in(&edited, &label)
                    .map(|[zone, reserved]| &zone | &reserved);
                assert_eq!(
                    all,
                    ruleset.outcome(&label).map(|package| package.into_keys().collect()),
                    "{}",
                    edited.text()
                );
            }
        }
    }
}

#[test]
fn what_is_in_use_is_not_removed_or_moved_below_its_user() {
    let table = document(&RULESET.replace("</rules>", "<rule name='outer'><rule by-ref='late'/></rule></rules>"));
    let (late, outer) = (Subject::Rule("late".into()), Subject::Rule("outer".into()));
    assert!(editing::removal(table.table(), &late).unwrap_err().to_string().contains("rule outer uses it"));
    assert!(editing::swap(&late, &outer).unwrap().tried_on(&table).is_err());
    assert!(!after(&table, editing::removal(table.table(), &outer).unwrap()).text().contains("outer"));
}

#[test]
fn examples_are_labels_that_the_rule_lets_through_and_refuses() {
    let (table, subject) = (document(RULESET), Subject::Rule("late".into()));
    let groups = Examples::of(table.table(), &subject, Policy::default()).groups(&subject);
    assert!(
        groups[0].labels.contains(&"ax".into()) && groups[0].labels.iter().all(|label| admits(&table, label)),
        "{groups:?}"
    );
    assert!(
        groups[1].labels.contains(&"x".into()) && !groups[1].labels.iter().any(|label| admits(&table, label)),
        "{groups:?}"
    );
}

#[test]
fn words_are_completed_from_the_table() {
    let table = document(RULESET);
    let completions = |start| Vocabulary::Rule.completions(table.table(), start);
    assert_eq!(
        ["#L", "@", "<", "sc:", "th"].map(completions).concat(),
        ["#letter", "@early", "<late>", "sc:Latn", "this"]
    );
    assert!(completions("a").is_empty() && completions("#letter").is_empty());
}

#[test]
fn a_text_table_is_told_what_needs_a_ruleset() {
    let table = document("U+0061\n");
    let needs_ruleset =
        |text| editing::set_zone_rule(table.table(), None, ["name", text]).unwrap_err().mistake.needs_ruleset;
    assert_eq!(["#tag", "a this", "a{"].map(needs_ruleset), [true, true, false]);
}
