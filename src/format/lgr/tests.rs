use proptest::collection::vec;
use proptest::strategy::Strategy;
use proptest::{option, prop_oneof};

use crate::engine::register::Procedure;
use crate::engine::testing::document;
use crate::format::{Document, ProblemKind};
use crate::model::table::{Change, MetaChange, Row, Table};

fn ruleset(data: &str, rules: &str) -> Document {
    let meta = "<meta><unicode-version>6.3.0</unicode-version></meta>";
    document(&format!(
        "<lgr xmlns='{}'>{meta}<data>{data}</data><rules>{rules}</rules></lgr>",
        super::markup::NAMESPACE
    ))
}

/// Each label that is not dropped, with its disposition; or the reason for the refusal.
fn outcome(ruleset: &Document, label: &str) -> String {
    match Procedure::new([ruleset.table()], Default::default()).run(label) {
        Ok(package) => {
            let kept = package.list(100).0.into_iter().filter(|variant| variant.reason.is_none());
            kept.map(|variant| format!("{} {}", variant.label, variant.disposition)).collect::<Vec<_>>().join(", ")
        }
        Err(refusal) => format!("refused: {refusal}"),
    }
}

#[track_caller]
fn expect_accepted(ruleset: &Document, accepted: &str, refused: &str) {
    assert_eq!(Vec::from_iter(ruleset.problems().into_iter().map(|problem| problem.message)), [""; 0]);
    for label in accepted.split(' ').chain(refused.split(' ')) {
        let outcome = outcome(ruleset, label);
        assert_eq!(
            outcome.starts_with("refused"),
            refused.split(' ').any(|listed| listed == label),
            "{label}: {outcome}"
        );
    }
}

/// The letters a to e, and x where `rule` holds.
fn with_context(rule: &str) -> Document {
    ruleset(
        "<range first-cp='0061' last-cp='0065'/><char cp='0078' when='r'/>",
        &format!("<rule name='r'>{rule}</rule>"),
    )
}

/// Labels of the letters a to e that match `rule` as a whole.
fn matching(rule: &str) -> Document {
    let rules = format!("<rule name='r'><start/>{rule}<end/></rule><action disp='invalid' not-match='r'/>");
    ruleset("<range first-cp='0061' last-cp='0065'/>", &rules)
}

#[test]
fn a_context_is_judged_at_each_occurrence() {
    expect_accepted(&with_context("<look-behind><char cp='0061'/></look-behind><anchor/>"), "ax axax", "axx xax axbx");
}

#[test]
fn a_context_without_an_anchor_sees_the_whole_label() {
    expect_accepted(&with_context("<char cp='0061'/>"), "xba abx", "xb x");
}

#[test]
fn look_behind_is_unbounded() {
    let rule = "<look-behind><start/><char cp='0061'/><char cp='0062' count='0+'/></look-behind><anchor/>";
    expect_accepted(&with_context(rule), "ax abbbbbbbbbbbbbbbbbbx", "bbx abcbx cabx");
}

#[test]
fn counts_give_back_what_the_rest_needs() {
    expect_accepted(&matching("<char cp='0061' count='2:3'/>"), "aa aaa", "a aaaa");
    expect_accepted(&matching("<any count='1+'/><char cp='0061 0062' count='2'/>"), "cabab ababab", "abab cab");
    expect_accepted(
        &matching("<choice count='2'><char cp='0061'/><char cp='0061 0062'/></choice>"),
        "aa aba abab",
        "ab",
    );
}

#[test]
fn set_operators() {
    let with = |operator: &str| {
        matching(&format!("<{operator}><class>0061-0063</class><class>0063 0064</class></{operator}>"))
    };
    expect_accepted(&with("intersection"), "c", "a d e");
    expect_accepted(&with("symmetric-difference"), "a b d", "c e");
    expect_accepted(&with("difference"), "a b", "c d e");
    expect_accepted(&with("union"), "a c d", "e");
    expect_accepted(&matching("<complement><class>0061</class></complement>"), "b", "a");
    expect_accepted(&matching("<class property='sc:Latn'/>"), "a", "ab");
}

#[test]
fn a_sequence_and_its_members_both_give_variants() {
    let data = "<char cp='0061'><var cp='0062' type='blocked'/></char><char cp='0062'/><char cp='0063'/>\
                <char cp='0061 0061'><var cp='0063' type='allocatable'/></char>";
    assert_eq!(outcome(&ruleset(data, ""), "aa"), "aa valid, c allocatable, ab blocked, ba blocked, bb blocked");
    expect_accepted(&ruleset("<char cp='0061'/><char cp='0061 0062'/>", ""), "ab aab aba", "b abb");
}

#[test]
fn a_member_of_a_sequence_has_variants_where_it_could_not_stand_alone() {
    let data = "<char cp='0061' not-when='after-a'><var cp='0062' type='blocked'/></char><char cp='0061 0061'/><char cp='0062'/>";
    let table = ruleset(data, "<rule name='after-a'><look-behind><char cp='0061'/></look-behind><anchor/></rule>");
    assert_eq!(outcome(&table, "aa"), "aa valid, ab blocked, ba blocked, bb blocked");
}

#[test]
fn reflexive_null_and_conditional_variants() {
    let data = "<char cp='0061'><var cp='0061' type='own'/><var cp='0062' type='other'/></char><char cp='0062'/>\
                <char cp='0063'><var cp='' type='blocked'/></char><char cp='0064'><var cp='0062' when='last' type='blocked'/></char>";
    let rules = "<rule name='last'><anchor/><look-ahead><end/></look-ahead></rule>\
                 <action disp='activated' only-variants='own'/><action disp='allocatable' all-variants='own other'/>";
    let table = ruleset(data, rules);
    assert_eq!(outcome(&table, "a"), "a activated, b allocatable");
    assert_eq!(outcome(&table, "ab"), "ab allocatable, bb allocatable");
    assert_eq!(outcome(&table, "bc"), "bc valid, b blocked");
    assert_eq!(outcome(&table, "dd"), "dd valid, db blocked");
}

#[test]
fn a_refusal_names_its_rule_or_action() {
    assert!(
        outcome(&with_context("<char cp='0061'/>"), "bx")
            .contains("position 2 may not stand there in table: its context is when r")
    );
    assert!(outcome(&matching("<any/>"), "ab").contains("action 1 of table (invalid if not-match r)"));
}

#[test]
fn rules_that_would_take_a_backtracking_matcher_forever_end() {
    let nested = "<rule count='0+'>".repeat(20) + "<char cp='0061' count='0+'/>" + &"</rule>".repeat(20);
    expect_accepted(&matching(&nested), &"a".repeat(63), &("a".repeat(62) + "b"));
    let doubling: String = (1..45)
        .map(|number| format!("<rule name='r{number}'><rule by-ref='r{0}'/><rule by-ref='r{0}'/></rule>", number - 1))
        .collect();
    let rules = format!("<rule name='r0'><any count='0:1'/></rule>{doubling}<action disp='blocked' match='r44'/>");
    assert_eq!(outcome(&ruleset("<char cp='0061'/>", &rules), "aaaa"), "aaaa blocked");
}

#[test]
fn entities_and_depth_are_refused() {
    let entity = "<?xml version='1.0'?>\n<!DOCTYPE lgr [<!ENTITY x SYSTEM 'other.xml'>]>\n<lgr>&x;</lgr>";
    assert!(document(entity).problems()[0].message.contains("DOCTYPE"));
    assert!(matching(&"<rule>".repeat(100_000)).problems()[0].message.contains("limit of 100"));
}

#[test]
fn schema_violations_have_their_place() {
    for (data, marked) in [
        ("<char cp='61'/>", "cp='61'"),
        ("<char cp='0061' colour='red'/>", "colour='red'"),
        ("<char/>", "<char"),
        ("<range first-cp='0062' last-cp='0061'/>", "first-cp='0062'"),
        ("<char cp='0061'><char cp='0062'/></char>", "<char"),
        ("<char cp='0061'/> 0062 ", "0062"),
    ] {
        let table = ruleset(data, "");
        let problem = &table.problems()[0];
        assert_eq!((problem.kind, table.source().slice(problem.span)), (ProblemKind::Schema, marked));
    }
}

const EDITED: &str = "<lgr xmlns='urn:ietf:params:xml:ns:lgr-1.0'>\r\n\t<data>\r\n\t\t<char  cp='0061'/> <!-- a -->\r\n\
                      \t\t<range first-cp='0063' last-cp='0066' tag='t'/>\r\n\t</data>\r\n</lgr>";

#[test]
fn edits_leave_the_rest_of_the_xml_alone() {
    let table = document(EDITED);
    let date = jiff::civil::date(2027, 3, 1);
    for (changes, from, to) in [
        (vec![Change::AddRow(Row::of("b"))], "-->", "-->\r\n\t\t<char cp=\"0062\" />"),
        (vec![Change::SetComment("a".into(), "<&>".into())], "'0061'", "'0061' comment=\"&lt;&amp;&gt;\""),
        (
            vec![Change::Add("a".into(), table.table().new_variant("c", ""))],
            "'0061'/>",
            "'0061'>\r\n\t\t\t<var cp=\"0063\" type=\"blocked\" />\r\n\t\t</char>",
        ),
        (vec![Change::RemoveRow("c".into())], "'0063'", "'0064'"),
        (
            vec![Change::RemoveRow("e".into())],
            "'0066' tag='t'/>",
            "'0064' tag='t'/>\r\n\t\t<range first-cp='0066' last-cp='0066' tag='t'/>",
        ),
        (
            vec![Change::Meta(MetaChange::SetVersion { number: "2".into(), date })],
            "<data>",
            "<meta>\r\n\t\t<version>2</version>\r\n\t\t<date>2027-03-01</date>\r\n\t</meta>\r\n\t<data>",
        ),
    ] {
        let mut edited = table.clone();
        edited.change(&changes).unwrap();
        assert_eq!(edited.text(), EDITED.replace(from, to));
    }
}

/// All that was read, with its places.
fn said(table: &Table) -> String {
    let rows = table.rows().iter().enumerate().map(|(index, row)| format!("{} {row:?}", table.row_start(index)));
    format!("{:?} {:?} {:?}", Vec::from_iter(rows), table.meta, table.rules)
}

/// Rows whose tags repeat. One part in about forty is unusual or faulty.
fn repeating_rows() -> impl Strategy<Value = String> {
    let mostly = |usual: &'static str, odd: &'static str| prop_oneof![40 => usual, 1 => odd];
    let code_point = || mostly("(2?4E0|006)[1-9A-F]", "00e4|D800|61|0061 0062||&#x30;061|\\+061");
    let attributes = || {
        mostly(
            "( ref=\"[12]\")?( when='r')?( comment=\"(a|ä &amp;)\")? ?",
            " (comment=\"a/?>b\"|comment='<'|ref='x'|cp='0061'|xmlns='other'|xmlns:a='b'|a:b='c'|tag='t'|type='b')|x",
        )
    };
    let space = || mostly("|\r\n\t| ", "text|\x0C|<!-- > -->|<range first-cp='0030' last-cp='0031'/>|</char>");
    let variant = (space(), code_point(), attributes(), mostly("/>", "></var>|>"))
        .prop_map(|(space, code_point, attributes, end)| format!("{space}<var cp=\"{code_point}\"{attributes}{end}"));
    let content = option::of((vec(variant, 0..3), space(), mostly("</char>", "</char >|"))).prop_map(|content| {
        content.map_or("/>".into(), |(inner, space, end)| format!(">{}{space}{end}", inner.concat()))
    });
    let row = (space(), code_point(), attributes(), content)
        .prop_map(|(space, code_point, attributes, end)| format!("{space}<char cp=\"{code_point}\"{attributes}{end}"));
    vec(row, 1..9).prop_map(|rows| rows.concat())
}

#[test]
fn the_parser_gets_one_of_each_tag_that_repeats() {
    let text =
        "<char cp=\"0061\" ref=\"1\"><var cp=\"0062\"/></char> <char cp=\"0062\" ref=\"1\"><var cp=\"0061\"/></char>";
    let rows = super::repeats::read(text, 0..text.len(), |samples| {
        let table = document(&format!("<lgr xmlns='{}'><data>{samples}</data></lgr>", super::markup::NAMESPACE));
        assert_eq!(table.table().rows().len(), 2, "{samples}");
        Some(table.table().rows().iter().map(|row| (0, row.clone())).collect())
    });
    let (start, second) = &rows.unwrap()[1];
    assert_eq!(Some(*start), text.rfind("<char"));
    assert_eq!((second.entry(), &*second.valid.citations, second.links_to("a")), ("b", "1", true));
}

proptest::proptest! {
    #![proptest_config(crate::engine::testing::seeded(400))]

    #[test]
    fn rows_whose_tags_repeat_are_read_as_the_parser_reads_them(rows in repeating_rows()) {
        let text = format!("<lgr xmlns='{}'><data>{rows}</data></lgr>", super::markup::NAMESPACE);
        let whole = super::markup::parse(&text).ok().map(|xml| super::read::read("table", &xml));
        let whole = whole.filter(|(table, ..)| !table.rows().is_empty());
        let in_one_stretch = super::pieces::read_in_stretches("table", &text, text.len());
        proptest::prop_assert_eq!(
            in_one_stretch.map(|(table, problems, _)| (said(&table), format!("{problems:?}"))),
            whole.map(|(table, problems, _)| (said(&table), format!("{problems:?}")))
        );
    }

    #[test]
    fn reading_after_an_edit_or_in_pieces_equals_reading_afresh(
        edits in proptest::collection::vec((0..130usize, 0..12usize, r"| |1|<var cp='0062'( when='r')?/>| ref='1'| tag='accented'|<!--|-->|</char><char cp='0078'>|<char cp='0101' tag='accented'/>|<action disp='invalid'/>|</data><data>|UNDO|UNDO|UNDO"), 1..7),
    ) {
        let text = include_str!("../../../tables/ca.xml").replace("<rules>", "<rules><rule name='idle' ref='8'/>");
        let (mut edited, mut history) = (document(&text), Vec::new());
        let summary = |document: &Document, checker: &mut crate::analysis::check::Checker| {
            let diagnostics = checker.run(document, &Default::default());
            (said(document.table()), Vec::from_iter(diagnostics.iter().map(|found| format!("{:?} {}", found.span, found.violation.message))))
        };
        let mut checker = crate::analysis::check::Checker::default();
        for (place, length, typed) in edits {
            let at = edited.text().match_indices(['<', '/']).skip(2).cycle().nth(place).unwrap().0;
            if typed == "UNDO" {
                edited.revert(history.pop().unwrap_or_default());
            } else {
                let end = edited.text().floor_char_boundary(at + length.saturating_sub(6));
                history.push(edited.apply(vec![crate::model::text::TextEdit::new(at..end, typed)]));
            }
            let afresh = document(edited.text());
            proptest::prop_assert_eq!(summary(&edited, &mut checker), summary(&afresh, &mut Default::default()), "{}", edited.text());
            if let Some((table, problems, _)) = super::pieces::read_in_stretches("table", edited.text(), 60) {
                proptest::prop_assert_eq!((said(&table), problems.len()), (said(afresh.table()), afresh.problems().len()));
            }
        }
    }
}

#[test]
fn a_ruleset_is_read_in_pieces_and_an_edit_keeps_the_other_rows() {
    let text = include_str!("../../../tables/ca.xml");
    assert_eq!(
        super::pieces::read_in_stretches("table", text, 60).unwrap().0.entry_count(),
        document(text).table().entry_count()
    );
    let mut edited = document(text);
    let mark = edited.table().mark();
    for (found, typed) in [
        ("<language>", "<"),
        ("<char cp=\"00E7\"", "<char cp='00E6' tag='accented'/>"),
        ("<action", "<rule name='new'/>"),
        ("<var", "<"),
    ] {
        let undo = edited.apply(vec![crate::model::text::TextEdit::insert(text.find(found).unwrap(), typed)]);
        edited.revert(undo);
        assert!(edited.table().touched_since(mark).unwrap().len() < 12);
    }
}
