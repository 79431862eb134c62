//! Audits, harmony, combinations and test labels, through the real binary.

use crate::common::{DETAILS, Sandbox, column, corpus};

const REFERENCE: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta><version>7</version><language>und-Latn</language></meta>
  <data>
    <char cp="0061"><var cp="00E1" type="blocked"/></char>
    <char cp="0062"/>
    <char cp="0063"/>
    <char cp="006E" not-when="first"/>
    <char cp="00E1"><var cp="0061" type="blocked"/></char>
    <char cp="00E9"/>
  </data>
  <rules><rule name="first"><look-behind><start/></look-behind><anchor/></rule></rules>
</lgr>
"#;

/// Looser than the reference in each of the four ways.
const LOOSE: &str = "# Language: es\n# Version: 1\n0061;;\n0062;0063;0063\n0063;;0062\n006E;;\n00E1;;\n00FC;;\n";

fn with_reference() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("references/latin.xml", REFERENCE).write("es.txt", LOOSE);
    sandbox
}

#[test]
fn an_audit_gives_a_label_and_a_line_for_each_kind_of_finding() {
    let report = with_reference().lvt("audit es.txt --against references --format json").exits(1).json();
    assert_eq!(report["conforms"], false);
    assert_eq!(column(&report["findings"], "kind"), ["entry", "rule", "disposition", "variant", "variant"]);
    assert_eq!(column(&report["findings"], "label"), ["ü", "n", "b", "a", "á"]);
    assert_eq!((&report["findings"][0]["line"], &report["findings"][3]["variant"]), (&8.into(), &"á".into()));
    assert!(column(&report["stricter"], "label").contains(&"é"));
}

#[test]
fn after_its_fixes_a_table_conforms() {
    let sandbox = with_reference();
    sandbox.lvt("audit es.txt --against references/latin.xml --fix").exits(0).says("Conforms");
    sandbox.lvt("preview -t es.txt na").exits(1);
    sandbox.lvt("preview -t es.txt an").exits(0).says("reserved    án");
    assert!(sandbox.read("lvt.toml").contains("[[table.rule]]"));
}

#[test]
fn a_configured_reference_is_part_of_the_check_and_of_the_submission() {
    let sandbox = with_reference();
    sandbox.write("lvt.toml", "[[table]]\npath = 'es.txt'\nreference = 'references'\n");
    sandbox.lvt("check").exits(1).says("looser-than-reference");
    let submission = [&["submission", "es.txt", "-o", "out"], &DETAILS[..4], &DETAILS[6..]].concat();
    sandbox.run(&submission).exits(1).says("No looser than its reference");
    sandbox.lvt("audit es.txt --fix").exits(0);
    sandbox.run(&submission).exits(0);
    assert!(sandbox.read("out/audit.html").contains("Conforms"));
}

#[test]
fn names_of_files_stay_text_in_the_reports() {
    let sandbox = with_reference();
    sandbox.write("<b>*x*.txt", LOOSE);
    for format in ["html", "markdown"] {
        let report = sandbox.run(&["audit", "<b>*x*.txt", "--against", "references", "--format", format]).exits(1).out;
        assert!(report.contains("Does not conform") && !report.contains("<b>*x*"), "{report}");
    }
}

#[test]
fn harmonizing_reserves_what_two_holders_could_get_and_admits_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("latin.txt", "U+0061|U+0430\nU+0062\n").write("ru.txt", "U+0430  # mine\nU+0431\n");
    let gaps = &sandbox.lvt("harmonize latin.txt ru.txt --check --format json").exits(1).json()["gaps"];
    assert_eq!((column(gaps, "table"), column(gaps, "entry")), (vec!["ru.txt"], vec!["а"]));
    assert_eq!((&gaps[0]["missing"][0], &gaps[0]["because"][0]), (&"a".into(), &"latin.txt".into()));
    sandbox.write("lvt.toml", "harmonize = true\n[[table]]\npath = 'latin.txt'\n[[table]]\npath = 'ru.txt'\n");
    sandbox.lvt("check").exits(1).says("unharmonized-variant");
    sandbox.lvt("harmonize").exits(0);
    sandbox.lvt("harmonize --check").exits(0);
    sandbox.lvt("preview -t ru.txt а").says("reserved    a");
    sandbox.lvt("preview -t ru.txt a").exits(1);
    assert!(sandbox.read("ru.txt").contains("# mine"));
}

#[test]
fn equal_rules_under_different_names_become_one() {
    let sandbox = with_reference();
    sandbox.write("other.xml", REFERENCE.replace("first", "leading").replace("00E9", "00F1"));
    sandbox.lvt("combine union references/latin.xml other.xml -o union.xml").exits(0).says("7 rows");
    assert_eq!(sandbox.read("union.xml").matches("<rule name").count(), 1);
    sandbox.lvt("combine intersection references/latin.xml other.xml -o both.xml").exits(0).says("5 rows");
}

#[test]
fn tables_that_conflict_are_combined_only_on_request() {
    let sandbox = with_reference();
    sandbox.write("other.xml", REFERENCE.replace("blocked", "allocatable"));
    sandbox.lvt("combine union references/latin.xml other.xml -o union.xml").exits(1).says("conflict");
    assert!(!sandbox.path("union.xml").exists());
    sandbox.lvt("combine union references/latin.xml other.xml -o union.xml --lossy").exits(0);
}

#[test]
fn kept_test_labels_notice_an_edit() {
    let sandbox = with_reference();
    sandbox.write("t.xml", REFERENCE).lvt("test-labels t.xml --format csv").says("n,n,rejected");
    sandbox.lvt("test-labels t.xml --keep").exits(0).says("the context not-when first fails");
    sandbox.lvt("check t.xml").exits(0);
    sandbox
        .write("t.xml", REFERENCE.replace("<start/>", "<char cp=\"0062\"/>"))
        .lvt("check t.xml")
        .exits(1)
        .says("failed-sample");
}

#[test]
fn an_older_unicode_refuses_younger_characters() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "U+0061\nU+1E9F\n").lvt("preview -t t.txt aẟ --unicode 5.1").exits(0);
    sandbox.lvt("preview -t t.txt aẟ --unicode 5.0").exits(1).says("unassigned in Unicode 5.0");
    sandbox.write("lvt.toml", "[policy]\nunicode = '5.0'\n").lvt("preview -t t.txt aẟ").exits(1);
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_every_table_is_audited_to_a_decision() {
    let references = [
        ("arabic", "lgr/second-level-arabic"),
        ("devanagari", "lgr/second-level-devanagari"),
        ("german", "lgr/second-level-german"),
        ("greek", "references/second-level-greek"),
        ("ja-v1", "references/second-level-japanese"),
        ("ja-v2", "references/second-level-japanese"),
        ("korean", "references/second-level-korean"),
        ("latin-v1", "references/second-level-latin"),
        ("latin-v2", "references/second-level-latin"),
        ("zh-hans", "lgr/second-level-chinese"),
        ("zh-hant", "lgr/second-level-chinese"),
    ];
    for (table, reference) in references {
        let [table, reference] = [format!("tables/{table}.txt"), format!("{reference}.xml")].map(|path| corpus(&path));
        let report = Sandbox::new().run(&["audit", &table, "--against", &reference, "--format", "json"]).json();
        assert!(report["conforms"].is_boolean() && report["undecided"].is_null(), "{table}");
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_a_table_made_from_a_reference_conforms_to_it() {
    let (sandbox, reference) = (Sandbox::new(), corpus("references/second-level-latin.xml"));
    sandbox.run(&["new", "pl.xml", "--from", &reference, "--tag", "pl"]).exits(0).says("the tag leaves out");
    sandbox.run(&["audit", "pl.xml", "--against", &reference]).exits(0);
    sandbox.lvt("preview -t pl.xml żółć").exits(0);
    assert!(!sandbox.lvt("check pl.xml").exits(0).out.contains("unused-reference"));
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_mixtures_of_scripts_can_be_left_out() {
    let reference = corpus("references/second-level-latin.xml");
    let report =
        Sandbox::new().run(&["preview", "-t", &reference, "strasse", "--single-script", "--format", "json"]).json();
    assert_eq!(column(&report["labels"][0]["variants"], "label"), ["strasse", "straße", "strásse", "stráße"]);
}
