//! The audit's fixes, and starting from a reference, through the real binary.

use crate::common::{DETAILS, Sandbox, column, corpus};
use serde_json::json;

/// c stands only in ac, d is not in it, and b may not be mixed with the preferred form of é.
const REFERENCE: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">
  <meta><version>1</version><language>und-Latn</language></meta>
  <data>
    <char cp="0061"><var cp="0430" type="blocked"/></char>
    <char cp="0061 0063"/>
    <char cp="0062"><var cp="0062" type="r-alone"/></char>
    <char cp="0065"><var cp="00E9" type="blocked"/></char>
    <char cp="00E9"><var cp="0065" type="plain"/></char>
    <char cp="0430"><var cp="0430" type="out-of-repertoire-var"/><var cp="0061" type="blocked"/></char>
  </data>
  <rules>
    <action disp="invalid" any-variant="out-of-repertoire-var"/>
    <action disp="valid" all-variants="r-alone"/>
    <action disp="blocked" any-variant="blocked r-alone"/>
    <action disp="allocatable" all-variants="plain"/>
  </rules>
</lgr>
"#;
const TABLE: &str = "# Script: Latn\n# Version: 1\n0061;;\n0062;;\n0063;;\n0064;;\n0065;;00E9\n00E9;0065;0065\n";
const CONFIG: &str = "[[table]]\npath = 't.txt'\nreference = 'reference.xml'\n";

fn project(more: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("reference.xml", REFERENCE).write("t.txt", TABLE).write("lvt.toml", format!("{CONFIG}{more}"));
    sandbox
}

#[test]
fn what_a_text_table_cannot_hold_stays_a_finding_and_its_names_stay() {
    let sandbox = project("");
    let report = sandbox.lvt("audit t.txt --fix --format json").exits(1).json();
    assert_eq!(report["fixed"], json!(["drop d", "keep e as a reserved variant of é"]));
    assert!(column(&report["findings"], "fix").iter().all(|fix| fix.starts_with("convert")), "{report}");
    assert_eq!(report["outside"], json!([{ "entry": "a", "variant": "а" }]));
    sandbox.lvt("preview -t t.txt ac bé").exits(0);
}

#[test]
fn one_step_gives_the_fixed_ruleset_with_its_rules_and_its_place() {
    let sandbox = project("[[table.rule]]\nforbid = ['bb']\n[[sample]]\nlabel = 'ab'\ntables = ['t.txt']\n");
    sandbox.lvt("audit t.txt --fix -o t.xml").exits(0).says("keep c only within ac");
    assert_eq!(sandbox.read("t.txt"), TABLE);
    assert!(!sandbox.read("lvt.toml").contains("t.txt") && !sandbox.read("lvt.toml").contains("forbid"));
    sandbox.lvt("check").exits(0).says("t.xml");
    sandbox.lvt("preview -t t.xml ac é b").exits(0);
    sandbox.lvt("preview -t t.xml bé").exits(0).says("blocked");
    ["bb", "c", "d"].into_iter().for_each(|label| _ = sandbox.lvt(&format!("preview -t t.xml {label}")).exits(1));
    sandbox.lvt("audit t.txt --against reference.xml --fix -o t.xml").exits(2).says("already exists");
}

#[test]
fn variants_that_the_reference_allows_but_never_mixes_all_stay_in_the_zone() {
    let reference = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data>
        <char cp="0061"><var cp="0062" type="one"/><var cp="0063" type="two"/></char>
        <char cp="0062"/><char cp="0063"/><char cp="0064"><var cp="0065" type="either"/></char><char cp="0065"/></data>
        <rules><action disp="allocatable" all-variants="one either"/><action disp="allocatable" all-variants="two either"/>
        <action disp="blocked" any-variant="one two"/></rules></lgr>"#;
    let sandbox = project("");
    sandbox.write("reference.xml", reference).write("t.txt", "0061;0062,0063;\n0062;;\n0063;;\n0064;0065;\n0065;;\n");
    let in_place = sandbox.lvt("audit t.txt --fix --format json").exits(1).json();
    assert!(in_place["findings"][0]["fix"].as_str().unwrap().contains("one and two may not be mixed"), "{in_place}");
    sandbox.lvt("audit t.txt --fix -o t.xml").exits(0);
    let preview = sandbox.json("preview -t t.xml aad");
    let variants = preview["labels"][0]["variants"].as_array().unwrap().iter();
    let allocatable = variants.filter(|variant| variant["disposition"] == "allocatable");
    assert_eq!(Vec::from_iter(allocatable.map(|variant| &variant["label"])), ["bbe", "cce"]);
}

#[test]
#[ignore = "needs git"]
fn a_ruleset_that_took_a_table_s_place_is_due_a_bump() {
    let sandbox = project("");
    sandbox.commit();
    sandbox.lvt("audit t.txt --fix -o fixed.xml").exits(0);
    assert_eq!(sandbox.json("status")["tables"][0]["bump_due"], true);
    sandbox.lvt("bump --due").exits(0).says("fixed.xml: version 1 → 2");
}

#[test]
fn fixes_are_previewed_chosen_and_priced() {
    let sandbox = project("");
    sandbox.write("names.txt", "dad\nad\nac\nbé\n");
    let findings = &sandbox.json("audit t.txt --labels names.txt")["findings"];
    assert_eq!((&findings[0]["entry"], &findings[0]["names"]["refused"]), (&json!("d"), &json!(2)));
    sandbox.lvt("audit t.txt").exits(1).says("Only a ruleset can settle");
    sandbox.lvt("audit t.txt --fix --diff --labels names.txt").exits(1).says("-0064;;").says("refuse 2 of your names");
    sandbox.lvt("audit t.txt --fix --only variant").exits(1);
    assert_eq!(sandbox.read("t.txt"), TABLE);
    sandbox.lvt("fix t.txt --rule looser-than-reference").says("fixed 2 looser-than-reference");
}

#[test]
fn a_deviation_fails_nothing_and_goes_into_the_submission() {
    let deviation = |keys: &str| format!("[[table.deviation]]\n{keys}\nreason = 'In use since 2004'\n");
    let sandbox = project(&(deviation("entry = 'U+0064'") + &deviation("entry = 'x'")));
    sandbox.lvt("audit t.txt --fix -o t.xml").exits(0).says("but for 1 deviation").says("match no finding");
    sandbox.lvt("preview -t t.xml d").exits(0);
    sandbox.lvt("check").exits(0);
    sandbox.run(&[&["submission", "t.xml", "-o", "out"], &DETAILS[..4], &DETAILS[6..]].concat()).exits(0);
    assert!(["cover-note.txt", "audit.html"].iter().all(|name| sandbox.read(&format!("out/{name}")).contains("2004")));
    project(&deviation("kind = 'entry'")).lvt("audit t.txt").exits(2).says("needs the entry");
}

#[test]
fn a_table_from_a_reference_keeps_other_scripts_variants_and_its_own_tag_s_rows() {
    let sandbox = Sandbox::with_cases("submitting");
    sandbox.lvt("new ja.xml --from own-tag-reference.xml --tag ja").exits(0).says("29 rows");
    for tag in ["Cyrl", "ru"] {
        sandbox.lvt(&format!("new {tag}.xml --from cross-script-reference.xml --tag {tag}")).exits(0);
        let variants = |table: &str| sandbox.json(&format!("preview -t {table} со"))["labels"][0]["variants"].clone();
        assert_eq!(variants(&format!("{tag}.xml")), variants("cross-script-reference.xml"));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_each_table_of_a_registry_goes_to_a_conforming_ruleset_and_a_submission() {
    let sandbox = Sandbox::new();
    for file in std::fs::read_dir(corpus("registry")).unwrap().flatten() {
        sandbox.write(&file.file_name().to_string_lossy(), std::fs::read(file.path()).unwrap());
    }
    let started = sandbox.run(&["init", "--references", &corpus("icann-2024/references"), "--format", "json"]).json();
    sandbox.write("lvt.toml", sandbox.read("lvt.toml").replace("harmonize = true", ""));
    let audited = started["tables"].as_array().unwrap().iter().filter(|table| table["reference"].is_string());
    for path in audited.map(|table| table["path"].as_str().unwrap()) {
        let ruleset = path.replace(".txt", ".xml");
        let report = sandbox.json(&format!("audit {path} --fix -o {ruleset}"));
        assert!(report["conforms"] == true && report["undecided"].is_null(), "{path}: {}", report["findings"][0]);
        sandbox
            .run(&[&["submission", &ruleset, "-o", &format!("{path}.out")], &DETAILS[..4], &DETAILS[6..]].concat())
            .exits(0);
    }
    sandbox
        .lvt("preview -t Traditional-Chinese-IDN.xml 台灣 家 头发")
        .exits(0)
        .says("allocatable 臺灣")
        .says("allocatable 頭髮");
    sandbox.lvt("preview -t Thai-IDN.xml ฤๅษี").exits(0);
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_the_chinese_reference_stays_whole_for_chinese() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&["new", "zh.xml", "--from", &corpus("icann-2024/references/zh.xml"), "--tag", "zh"])
        .exits(0)
        .says("19,722 rows");
    sandbox.lvt("preview -t zh.xml 中國").exits(0);
}
