//! Index labels, ICANN's test files and a system's answers, through the real binary.

use std::collections::BTreeSet;

use crate::common::{Sandbox, column, corpus};
use serde_json::{Value, json};

const GERMAN: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><meta><version>2</version><language>de</language></meta>
<data><char cp="002D"/><char cp="0061"/><char cp="0073"/><char cp="0074"/><char cp="00E4"/>
<char cp="0073 0073"><var cp="00DF" type="blocked"/></char><char cp="00DF"><var cp="0073 0073" type="allocatable"/></char>
</data></lgr>"#;

fn german() -> Sandbox {
    let sandbox = Sandbox::with_cases("testing");
    sandbox.write("de.xml", GERMAN);
    sandbox
}

#[test]
fn another_program_gets_the_same_index_labels_from_the_map() {
    let sandbox = german();
    sandbox.write("set.txt", "U+0061|U+00E0\nU+00E0|U+0061\n");
    let indexed = sandbox.json("index -t de.xml -t set.txt staße stàsse xn--a-qfa.example");
    assert_eq!(column(&indexed["labels"], "index"), ["stasse", "stasse", "ass"]);
    assert_eq!((&indexed["exact"], &indexed["proved"]), (&json!(false), &json!(true)));
    let map = sandbox.json("index -t de.xml -t set.txt --map");
    assert_eq!(map["map"], json!([{ "from": "ß", "to": "ss" }, { "from": "à", "to": "a" }]));
    assert_eq!(sandbox.json("index -t set.txt à")["exact"], true);
    sandbox.lvt("index -t set.txt à ☃ --format csv").exits(1).says("à,a,").says("☃,,\"☃ U+2603");
    sandbox.lvt("index -t set.txt -t gone.txt à").exits(2).says("gone.txt");
}

#[test]
fn an_index_that_is_not_proved_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "U+0065\nU+0071|U+0301\nU+0301\nU+00E9\n");
    sandbox.lvt("index -t t.txt --idna 2003 eq").exits(1).says("it is not proved");
}

#[test]
fn each_difference_from_a_file_of_icann_s_is_explained() {
    let sandbox = german();
    assert_eq!(sandbox.json("test -t de.xml labels.yaml"), json!({ "passed": 6, "failed": [], "unchecked": [] }));
    for (edit, label, expected, got) in [
        (["\"allocatable\"", "\"blocked\""], "ass", "allocatable", "blocked"),
        (["\"blocked\"", "\"allocatable\""], "xn--a-qfa", "blocked", "allocatable"),
        ([r#"<var cp="00DF" type="blocked"/>"#, ""], "xn--a-qfa", "blocked", "no variant"),
        (["<data>", r#"<data><char cp="0031"/>"#], "1", "unallocatable", "allocatable"),
        ([r#"<char cp="0061"/>"#, ""], "xn--a-qfa", "allocatable", "unallocatable"),
    ] {
        let ran =
            sandbox.write("t.xml", GERMAN.replace(edit[0], edit[1])).lvt("test -t t.xml labels.yaml --format json");
        let first = ran.exits(1).json()["failed"][0].clone();
        assert_eq!([&first["label"], &first["expected"], &first["got"]], [label, expected, got]);
    }
    sandbox.lvt("test -t t.xml labels.yaml").says("labels.yaml:6: aß").says("a U+0061 at position 1 is not in t.xml");
}

#[test]
fn a_system_s_answers_are_held_against_the_table() {
    let sandbox = german();
    let results = sandbox.json("test -t de.xml answers.csv");
    assert_eq!((&results["passed"], column(&results["failed"], "label")), (&json!(2), vec!["b", "sa"]));
    let own = sandbox.lvt("test-labels de.xml --format csv").exits(0).out;
    sandbox.write("own.csv", &own).lvt("test -t de.xml own.csv").exits(0);
    sandbox.write("t.xml", GERMAN.replace("<char cp=\"0074\"/>", "<char cp=\"0074\"><var cp=\"0061\"/></char>"));
    sandbox.lvt("test -t t.xml own.csv").exits(1).says("the answer lacks");
}

#[test]
fn a_malformed_file_is_named_with_the_place() {
    let sandbox = german();
    let good = sandbox.read("labels.yaml");
    for (name, text, message) in [
        ("a.yaml", good.replace("unallocatableLabels", "unalocatableLabels"), "a.yaml:16:3: unknown field"),
        ("a.yaml", good.replace("[\"de\"]", "[\"de\""), "a.yaml:1"),
        ("a.yaml", good.replace("- label: ass\n          var", "- var"), "a.yaml:9:"),
        ("a.json", "{\"testLabels\": {\n\"allocatableLabels\": 3}}".into(), "a.json:2:"),
        ("a.json", r#"{"testLabels": {"allocatableLabels": [], "unallocatableLabels": []}}"#.into(), "test nothing"),
        ("a.json", r#"{"testLabels": {"unallocatableLabels": [null]}}"#.into(), "null is not allowed here"),
        ("a.csv", "label,status\na,accepted\ns,perhaps\n".into(), "a.csv:3: the answer \"perhaps\""),
        ("a.csv", "label,status\n,accepted\n".into(), "a.csv:2: the row has no label"),
        ("a.csv", "a\ns\n".into(), "a.csv: no row has the headings"),
    ] {
        sandbox.write(name, text).run(&["test", "-t", "de.xml", name]).exits(2).says(message);
    }
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap()).collect()
}

#[test]
fn the_file_for_icann_has_a_labels_and_each_misplaced_hyphen() {
    let sandbox = german();
    let file = sandbox.lvt("test-labels de.xml --format rst").exits(0).json();
    assert_eq!([&file["tag"], &file["version"]], ["de", "2"]);
    assert_eq!(texts(&file["permittedVariantPolicies"]), ["mayallocatevar", "allblockvar"]);
    assert_eq!(texts(&file["eppSafeCodePoints"]), ["U+00E4", "U+0061", "U+0073"]);
    let refused = texts(&file["testLabels"]["unallocatableLabels"]);
    let decoded = refused.iter().map(|label| idna::punycode::decode_to_string(label.strip_prefix("xn--").unwrap()));
    let decoded = Vec::from_iter(decoded.flatten());
    assert!(["-ä", "ä-", "ää--ä"].iter().all(|label| decoded.iter().any(|own| own == label)), "{decoded:?}");
    assert!(refused.iter().any(|label| label.len() == 64));
}

#[test]
fn a_test_label_holds_the_entry_that_it_is_said_to_test() {
    let sandbox = Sandbox::new();
    let never = r#"<char cp="00E0" when="never"/></data><rules><rule name="never"><start/><end/></rule></rules>"#;
    let made = sandbox.write("t.xml", GERMAN.replace("</data>", never)).json("test-labels t.xml");
    assert!(texts(&made["untested"]).iter().any(|gap| gap.starts_with("the entry à")), "{made}");
}

#[test]
fn help_lists_every_command_under_a_job() {
    let sandbox = Sandbox::new();
    let (help, manual) = (sandbox.lvt("--help").exits(0).says("Manage a zone:").out, sandbox.lvt("man").out);
    let names = manual.lines().filter_map(|line| line.strip_prefix(".SH \"LVT ")?.strip_suffix('"'));
    let names = Vec::from_iter(names.filter(|name| !name.contains(' ')));
    assert!(names.len() > 20);
    for name in names {
        assert!(help.contains(&format!("\n  {} ", name.to_lowercase())), "{name}");
    }
}

/// The kinds of refusal, and the rules, that these labels meet.
fn grounds(table: &lvt::Table, labels: &[&str]) -> BTreeSet<String> {
    let registrar = lvt::Registrar::new([table], Default::default());
    let ground = |refusal: lvt::Refusal| match (refusal.kind(), refusal.to_string()) {
        (lvt::RefusalKind::EntryContext, text) => text.split("its context is ").nth(1).unwrap().into(),
        (lvt::RefusalKind::Action, text) => text,
        (kind, _) => format!("{kind:?}"),
    };
    labels.iter().filter_map(|label| registrar.package(label).err()).map(ground).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_references_pass_icann_s_files_and_their_own_which_test_every_kind_of_refusal() {
    let (sandbox, mut count, mut untested) = (Sandbox::new(), 0, Vec::new());
    for file in std::fs::read_dir(corpus("rst")).unwrap().flatten().map(|file| file.path()) {
        let reference = corpus(&format!("icann-2024/references/{}.xml", file.file_stem().unwrap().display()));
        sandbox.run(&["test", "-t", &reference, file.to_str().unwrap()]).exits(0);
        let own = sandbox.run(&["test-labels", &reference, "--format", "rst"]).exits(0);
        sandbox.write("own.json", &own.out).run(&["test", "-t", &reference, "own.json"]).exits(0);
        let options = serde_saphyr::options! { duplicate_keys: serde_saphyr::options::DuplicateKeyPolicy::LastWins };
        let theirs = serde_saphyr::from_str_with_options(&std::fs::read_to_string(&file).unwrap(), options).unwrap();
        let own = own.json();
        assert_eq!(texts(&own["eppSafeCodePoints"]).len(), 3, "{reference}");
        let table = lvt::Table::open(&reference).unwrap();
        let [own, theirs] =
            [&own, &theirs].map(|file| grounds(&table, &texts(&file["testLabels"]["unallocatableLabels"])));
        untested.extend(theirs.difference(&own).map(|ground| format!("{reference}: {ground}")));
        count += 1;
    }
    assert_eq!((count, untested), (59, Vec::new()));
}
