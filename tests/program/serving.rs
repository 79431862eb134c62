//! What a registry's system takes from lvt, and gives to it.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::common::*;

fn cases() -> Sandbox {
    let sandbox = Sandbox::with_cases("system");
    sandbox.write("sharp-s.txt", std::fs::read(project("tests/cases/reading/sharp-s.txt")).unwrap());
    sandbox
}

fn references() -> Vec<String> {
    let files = std::fs::read_dir(corpus("icann-2024/references")).unwrap().map(|file| file.unwrap().path());
    files
        .filter(|path| path.extension().is_some_and(|ending| ending == "xml"))
        .map(|path| path.display().to_string())
        .collect()
}

/// No name that the file creates is one that it lists as a variant, or as one to refuse.
fn consistent_test_file(sandbox: &Sandbox, table: &str) -> Value {
    let file: Value =
        serde_json::from_str(&sandbox.run(&["test-labels", table, "--format", "rst"]).exits(0).out).unwrap();
    let allocatable = &file["testLabels"]["allocatableLabels"];
    let created = std::collections::BTreeSet::from_iter(column(allocatable, "label"));
    let variants = allocatable.as_array().unwrap().iter().flat_map(|label| column(&label["variants"], "label"));
    let refused =
        file["testLabels"]["unallocatableLabels"].as_array().unwrap().iter().map(|label| label.as_str().unwrap());
    assert_eq!(variants.chain(refused.clone()).find(|label| created.contains(label)), None, "{table}");
    let is_plain_name =
        |label: &&str| label.len() <= 63 && label.trim_matches('-') == *label && label.get(2..4) != Some("--");
    assert_eq!(refused.into_iter().find(is_plain_name), None, "{table}");
    sandbox.write("made.json", file.to_string());
    let ran = sandbox.run(&["test", "-t", table, "made.json"]).exits(0);
    assert!(!ran.err.contains("no zone can create"), "{table}: {}", ran.err);
    file
}

#[test]
fn no_test_label_is_a_variant_of_another_that_is_created() {
    let sandbox = cases();
    let mut file = consistent_test_file(&sandbox, "rst-clash.txt");
    let listed = sandbox.json("test-labels rst-clash.txt").to_string();
    assert!(
        ["the entry à", "the entry á"].iter().all(|test| listed.contains(test)) && listed.contains(r#""untested":[]"#),
        "{listed}"
    );
    let created = |label| json!({ "label": label, "variantTLDAllocatability": ["es"], "variants": [] });
    file["testLabels"]["allocatableLabels"] = json!([created("xn--0ca"), created("xn--1ca")]);
    sandbox.write("clash.json", file.to_string());
    assert!(sandbox.lvt("test -t rst-clash.txt clash.json").exits(0).err.contains("no zone can create all"));
    assert_eq!(consistent_test_file(&sandbox, "two-letters.txt")["eppSafeCodePoints"].as_array().unwrap().len(), 3);
}

#[test]
fn a_remark_in_a_test_file_is_read() {
    let sandbox = cases();
    sandbox.write("de.txt", "U+00E4\n").lvt("test -t de.txt remark.json").exits(0).says("2 of 2");
    let variant = r#""variants":[{"label":"a","remark":"plain","variantTLDAllocatability":[]}]"#;
    sandbox.write("more.json", sandbox.read("remark.json").replace(r#""variants":[]"#, variant));
    sandbox.write("de.txt", "U+00E4|U+0061\nU+0061\n").lvt("test -t de.txt more.json").exits(0).says("3 of 3");
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_every_reference_gives_a_consistent_test_file_and_an_exact_expression() {
    let sandbox = Sandbox::new();
    assert_eq!(references().len(), 59);
    let matcher = "const read = name => require('fs').readFileSync(name, 'utf8');
        const expression = new RegExp(read('table.regex').trim(), 'u');
        console.log(JSON.stringify(JSON.parse(read('labels.json')).map(label => expression.test(label))));";
    for table in references() {
        consistent_test_file(&sandbox, &table);
        sandbox.write("table.regex", sandbox.run(&["convert", &table, "--to", "regex"]).exits(0).out);
        let listed = sandbox.run(&["test-labels", &table, "--format", "json", "--limit", "1"]).json();
        let judged = listed["labels"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|one| Some((one["u_label"].as_str()?, one["status"] == "accepted")));
        let (labels, expected): (Vec<&str>, Vec<bool>) = judged.unzip();
        sandbox.write("labels.json", json!(labels).to_string());
        assert_eq!(Ran::of(&mut sandbox.command("node", &["-e", matcher])).exits(0).json(), json!(expected), "{table}");
    }
}

#[test]
fn variant_tlds_registrars_and_a_deposit_each_show_one_split() {
    let sandbox = cases();
    let splits = |line: &str| {
        let ran = sandbox.lvt(&format!("impact -t sharp-s.txt --registrations {line} --format json")).exits(1);
        ran.json()["groups"].as_array().unwrap().len()
    };
    assert_eq!(
        [splits("variant-tlds.csv --variant-tlds example,exämple"), splits("two-registrars.csv"), splits("escrow.xml")],
        [1; 3]
    );
    assert_eq!(splits("variant-tlds.csv --variant-tlds EXAMPLE,xn--exmple-cua"), 1);
    assert!(
        sandbox.lvt("impact -t sharp-s.txt --registrations variant-tlds.csv").exits(2).err.contains("variant TLDs")
    );
    sandbox.write("lvt.toml", "[policy]\nvariant-tlds = ['example', 'exämple']\n");
    sandbox.write(
        "same.csv",
        "Name,Holder\nabc.example,first\nabc.exämple,second\nxyz.example,first\nxyz.exämple,first\n",
    );
    assert_eq!([splits("variant-tlds.csv"), splits("same.csv")], [1, 1]);
    let impact = "impact -t sharp-s.txt --registrations same.csv";
    sandbox.lvt(impact).exits(1).says("abc.example, abc.exämple").says("abc.exämple of second, row 3");
    sandbox
        .lvt(&format!("{impact} --format csv"))
        .exits(1)
        .says("abc.example,abc,,first,split")
        .says("abc.exämple,second");
    let report = sandbox.lvt(&format!("{impact} --format json")).json();
    assert_eq!(report["groups"][0]["tlds"], json!(["example", "exämple"]));
    sandbox.lvt("collisions -t sharp-s.txt --labels escrow.xml").exits(1).says("masse maße");
    sandbox.lvt("collisions -t sharp-s.txt abc.example abc.exämple").exits(1).says("abc.example abc.exämple");
    assert!(sandbox.lvt("collisions -t sharp-s.txt abc.example xyz.other").err.contains("several TLDs"));
}

#[test]
fn only_a_whole_full_deposit_is_read_and_no_entity_is_expanded() {
    let sandbox = cases();
    let full = sandbox.read("escrow.xml");
    for (text, cause) in [
        (full.replace("FULL", "DIFF"), "differential"),
        (full.replace("FULL", "INCR"), "incremental"),
        (full.replace("<e:deposit", "<!DOCTYPE x [<!ENTITY a 'b'>]><e:deposit"), "no DOCTYPE"),
        (full.replace("second", "&holder;"), "&holder; is not expanded"),
        (
            full.replace("xmlns:d=\"urn:ietf:params:xml:ns:rdeDomain", "xmlns:d=\"urn:ietf:params:xml:ns:csvDomain"),
            "in CSV files",
        ),
        (full[..full.find("</e:contents>").unwrap()].to_owned(), "after domain 2: the file ends"),
    ] {
        let ran = sandbox.write("other.xml", text).lvt("impact -t sharp-s.txt --registrations other.xml").exits(2);
        assert!(ran.err.contains(cause) && ran.err.contains("other.xml"), "{}", ran.err);
    }
    sandbox.write("other.xml", full.replace("second", "f&#105;r<![CDATA[st]]>").replace("south", " north\n"));
    sandbox.lvt("impact -t sharp-s.txt --registrations other.xml").exits(0);
}

#[test]
fn names_are_held_against_reserved_ones_in_both_directions() {
    let sandbox = cases();
    sandbox.write("reserved.list", "masse\nstraße\nnic\nbuße\nbusse\n");
    let report = sandbox
        .lvt("collisions -t sharp-s.txt --against reserved.list maße strasse nic fuß fuss --format json")
        .exits(1)
        .json();
    let pairs = Vec::from_iter(report["collisions"].as_array().unwrap().iter().map(|pair| pair["labels"].clone()));
    assert_eq!(pairs, [json!(["maße", "masse"]), json!(["nic", "nic"]), json!(["strasse", "straße"])]);
}

#[test]
fn each_request_is_answered_at_once_whatever_came_before() {
    let sandbox = cases();
    let mut server = sandbox
        .command(LVT, &["serve", "-t", "sharp-s.txt"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut lines) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()).lines());
    let mut ask = |request: &[u8]| {
        input.write_all(&[request, b"\n"].concat()).unwrap();
        serde_json::from_str::<Value>(&lines.next().unwrap().unwrap()).unwrap()
    };
    for bad in [
        &b""[..],
        b"{",
        b"[1]",
        b"{\"op\":\"drop\"}",
        b"{\"op\":\"which\"}",
        b"{\"op\":\"which\",\"label\":\"\xFF\"}",
        &[b'['; 3_000_000],
        &[b'['; 3_000],
    ] {
        assert!(ask(bad)["error"].is_string());
    }
    for (op, label) in ["which", "preview", "index"]
        .into_iter()
        .flat_map(|op| ["maße", "é", "-a", "xn--mae-6ka.example"].map(|label| (op, label)))
    {
        let answer = ask(json!({ "op": op, "label": label }).to_string().as_bytes());
        assert_eq!(
            answer,
            sandbox.lvt(&format!("{op} -t sharp-s.txt --format json -- {label}")).json()["labels"][0],
            "{op} {label}"
        );
    }
    for (first, second) in [("maße", "masse"), ("masse", "maße"), ("abc", "abc"), ("abc", "abd")] {
        let database = format!("{first}-{second}.db");
        sandbox.lvt(&format!("zone --db {database} register -t sharp-s.txt --holder one {first}")).exits(0);
        let is_refused =
            sandbox.lvt(&format!("zone --db {database} register -t sharp-s.txt --holder two {second}")).code == 1;
        assert_eq!(
            ask(json!({ "op": "conflict", "labels": [first, second] }).to_string().as_bytes())["conflict"],
            is_refused,
            "{first} {second}"
        );
    }
    drop(input);
    assert!(server.wait().unwrap().success());
}

#[test]
#[ignore = "needs Node.js"]
fn the_manual_s_client_runs() {
    let page = std::fs::read_to_string(project("docs/registry-system.md")).unwrap();
    let client =
        page.split("```js\n").nth(1).unwrap().split("```").next().unwrap().replace("'lvt'", &format!("{LVT:?}"));
    let sandbox = Sandbox::with_examples();
    sandbox.write("client.mjs", client);
    assert_eq!(Ran::of(&mut sandbox.command("node", &["client.mjs"])).exits(0).out, "true\n");
}
