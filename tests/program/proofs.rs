//! Inputs on which a shortcut or a reading of RFC 7940 can go wrong, and the audits of ICANN's own rulesets.

use crate::common::{Sandbox, column, corpus};
use serde_json::Value;

fn case(folder: &str) -> Sandbox {
    Sandbox::with_cases(&format!("proofs/{folder}"))
}

/// Each label of the first package in a preview, with its disposition.
fn package(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let variants = &sandbox.json(&format!("preview {arguments}"))["labels"][0]["variants"];
    let pairs = column(variants, "label").into_iter().zip(column(variants, "disposition"));
    pairs.map(|(label, disposition)| format!("{label} {disposition}")).collect()
}

/// The rules that warn or fail in a check.
fn complaints(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let report = sandbox.json(&format!("check {file}"));
    let diagnostics = report["files"][0]["diagnostics"].as_array().unwrap().iter();
    diagnostics.filter(|one| one["severity"] != "info").map(|one| one["rule"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn rules_that_are_equal_in_one_place_are_not_taken_for_equal_in_another() {
    let sandbox = case("equal-rules-chain");
    assert_eq!(column(&sandbox.json("diff old.xml new.xml")["counterexamples"], "label"), ["cccc"]);
    assert_eq!(column(&sandbox.json("audit old.xml --against new.xml")["findings"], "label"), ["cccc"]);
}

#[test]
fn rules_are_compared_on_what_nameprep_makes_of_the_variants() {
    let found = &case("equal-rules-2003").json("diff o.txt n.txt --idna 2003")["counterexamples"];
    assert_eq!((column(found, "effect"), column(found, "variant")), (vec!["reserved-lost"], vec!["ss"]));
}

#[test]
fn a_variant_that_nameprep_makes_is_a_finding_with_a_fix() {
    let sandbox = case("audit-2003");
    let findings = &sandbox.json("audit table.txt --against ref.txt --idna 2003")["findings"];
    assert_eq!((column(findings, "label"), column(findings, "variant")), (vec!["β"], vec!["ss"]));
    sandbox.lvt("audit table.txt --against ref.txt --idna 2003 --fix").exits(0);
    assert_eq!(package(&sandbox, "-t table.txt β --idna 2003"), ["β zone", "ss reserved"]);
}

#[test]
fn an_unrelated_row_does_not_change_an_audit() {
    let sandbox = case("audit-itself");
    for reference in ["same.xml", "wider.xml"] {
        for activate in ["preferred", "all", "base"] {
            sandbox.lvt(&format!("audit table.xml --activate {activate} --against {reference}")).exits(0);
        }
    }
}

#[test]
fn an_intersection_has_nothing_that_a_source_lacks() {
    let sandbox = case("intersection");
    sandbox.lvt("combine intersection c1.xml c2.xml -o c.xml").exits(0);
    assert_eq!(package(&sandbox, "-t c.xml aa"), ["aa valid"]);
    sandbox.lvt("combine intersection p1.txt p2.txt -o p.txt").exits(0);
    assert_eq!(package(&sandbox, "-t p.txt a"), ["a zone"]);
}

#[test]
fn a_union_keeps_what_the_policy_adds() {
    let sandbox = case("union-policy");
    sandbox.lvt("combine union a.txt x.txt --transitive -o u.xml").exits(0);
    assert_eq!(package(&sandbox, "-t u.xml a"), ["a valid", "b blocked", "c blocked"]);
}

#[test]
fn the_name_of_a_source_does_not_change_how_a_union_is_read() {
    let sandbox = case("union-header");
    sandbox.lvt("combine union non-canonical.txt y.txt -o u.txt").exits(0);
    assert_eq!(package(&sandbox, "-t u.txt a"), ["a zone", "b zone"]);
}

#[test]
fn a_row_that_changes_no_label_is_not_blamed_on_the_budget() {
    let ran = case("").lvt("diff mark-old.txt mark-new.xml");
    assert!(!ran.out.contains("undecided") && !ran.out.contains("budget"), "{}", ran.out);
    assert_eq!(ran.out.matches("fares as before").count(), 2, "{}", ran.out);
}

#[test]
fn a_variant_is_activated_by_default_only_if_all_its_types_are() {
    assert_eq!(package(&case(""), "-t default-action.xml ac"), ["ac valid", "ad valid", "bc activated", "bd valid"]);
}

#[test]
fn a_ruleset_that_defines_a_character_twice_does_not_run() {
    let sandbox = case("");
    sandbox.lvt("preview -t duplicate-char.xml ba").exits(2).says("line 4: b U+0062 is defined twice");
    assert_eq!(complaints(&sandbox, "duplicate-char.xml"), ["duplicate-row"]);
}

#[test]
fn rulesets_that_are_not_well_behaved_get_their_diagnostics() {
    let sandbox = case("");
    sandbox.write("misspelled.xml", sandbox.read("default-action.xml").replace("activated", "alocatable"));
    for (file, rule) in [
        ("nested-start.xml", "schema"),
        ("untyped.xml", "untyped-variant"),
        ("with-and-without-context.xml", "conditional-variant"),
        ("misspelled.xml", "unknown-type"),
        ("older-property.xml", "changed-property"),
    ] {
        assert!(complaints(&sandbox, file).contains(&rule.to_owned()), "{file}");
    }
    sandbox.lvt("check nested-start.xml").exits(1).says("<start> comes first");
}

#[test]
fn a_preview_warns_of_a_preferred_variant_without_a_row() {
    let sandbox = case("");
    sandbox.lvt("preview -t preferred-outside.txt ac").says("a prefers b U+0062, which is not valid");
    assert_eq!(sandbox.lvt("preview -t preferred-outside.txt c").err, "");
}

#[test]
fn an_undecided_answer_names_its_cause_and_suggests_no_longer_search_in_vain() {
    let sandbox = Sandbox::new();
    let rule = r#"<rules><rule name="r"><char cp="00E9" count="62"/></rule><action disp="invalid" match="r"/></rules>"#;
    sandbox.write("old.txt", "U+00E9\n");
    sandbox.write(
        "new.xml",
        format!(r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="00E9"/></data>{rule}</lgr>"#),
    );
    for command in ["diff old.txt new.xml", "audit old.txt --against new.xml"] {
        assert_eq!(sandbox.json(command)["undecided_because"], "not-regular");
        let ran = sandbox.lvt(command).exits(1).says("length limit");
        assert!(!ran.out.contains("--thorough") && !ran.err.contains("--thorough"), "{}", ran.out);
    }
    assert_eq!(sandbox.json("diff old.txt old.txt")["undecided_because"], Value::Null);
}

/// Whether the table conforms. No search of the audit may be undecided.
fn conforms(sandbox: &Sandbox, table: &str, reference: &str) -> bool {
    let report = sandbox.run(&["audit", table, "--against", reference, "--format", "json"]).json();
    assert_eq!(report["undecided_because"], Value::Null, "{table}");
    report["conforms"].as_bool().unwrap()
}

fn names_in(folder: &str) -> Vec<String> {
    let files = std::fs::read_dir(corpus(folder)).unwrap().flatten();
    files.map(|file| file.path().file_stem().unwrap().to_string_lossy().into_owned()).collect()
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_each_full_variant_set_is_audited_to_a_decision() {
    let names = names_in("icann-2024/full-variant-sets");
    assert!(!names.is_empty());
    for name in names {
        let [table, reference] =
            ["full-variant-sets", "references"].map(|folder| corpus(&format!("icann-2024/{folder}/{name}.xml")));
        let verdict = conforms(&Sandbox::new(), &table, &reference);
        assert!(verdict || name != "und-Mymr");
    }
    let myanmar = corpus("icann-2024/references/und-Mymr.xml");
    assert!(conforms(&Sandbox::new(), &corpus("lgr/root-5-myanmar.xml"), &myanmar));
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_a_table_made_from_each_reference_conforms_to_it() {
    let (sandbox, tags) = (Sandbox::new(), names_in("icann-2024/references"));
    assert!(!tags.is_empty());
    for tag in tags {
        let (table, reference) = (format!("{tag}.xml"), corpus(&format!("icann-2024/references/{tag}.xml")));
        sandbox.run(&["new", &table, "--from", &reference, "--tag", &tag]).exits(0);
        assert!(conforms(&sandbox, &table, &reference), "{tag}");
    }
}
