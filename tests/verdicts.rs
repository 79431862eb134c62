//! Verdicts and dispositions, on small cases and on published versions.

mod common;

use common::{Sandbox, column, corpus};
use serde_json::Value;

/// The verdict, and each counterexample as its effect and label.
fn verdict(report: &Value) -> String {
    let examples = &report["counterexamples"];
    let pairs = column(examples, "effect").into_iter().zip(column(examples, "label"));
    pairs.fold(report["verdict"].as_str().unwrap().to_owned(), |text, (effect, label)| {
        format!("{text}, {effect} {label}")
    })
}

fn disposition(sandbox: &Sandbox, table: &str, label: &str, variant: &str) -> Value {
    let report = sandbox.json(&format!("preview -t {table} {label}"));
    let variants = report["labels"][0]["variants"].as_array().unwrap();
    variants.iter().find(|found| found["label"] == variant).unwrap()["disposition"].clone()
}

#[test]
fn short_labels_that_break_are_found() {
    let sandbox = Sandbox::with_cases("verdicts");
    for (pair, expected) in
        [("after-q", "refused qä"), ("sequence", "reserved-gained æ"), ("reflexive", "zone-lost ba")]
    {
        let report = sandbox.json(&format!("diff {pair}-old.xml {pair}-new.xml"));
        assert!(verdict(&report).starts_with("incompatible") && verdict(&report).contains(expected), "{report}");
    }
}

#[test]
fn the_order_of_variants_does_not_matter() {
    let sandbox = Sandbox::with_cases("verdicts");
    assert_eq!(disposition(&sandbox, "overlap.xml", "a", "b"), "blocked");
    assert_eq!(disposition(&sandbox, "overlap-swapped.xml", "a", "b"), "blocked");
    sandbox.lvt("diff overlap.xml overlap-swapped.xml").exits(0);
    assert_eq!(disposition(&sandbox, "longest-invalid.xml", "ab", "xb"), "dropped");
    sandbox.lvt("check two-ways.xml").says("conflicting-ways");
}

#[test]
fn blocked_labels_stay_out_of_the_zone() {
    let sandbox = Sandbox::with_cases("verdicts");
    for length in [17, 60] {
        sandbox.lvt(&format!("zone --db z.db register -t big-blocked.xml --holder h {}", "a".repeat(length))).exits(0);
    }
    let export = sandbox.lvt("zone --db z.db export").exits(0).out;
    assert_eq!(export.lines().filter(|line| line.starts_with(['a', 'b'])).count(), 2, "{export}");
    sandbox.lvt("zone --db z.db register -t blocked-label.xml --holder h ab").exits(1).says("blocked");
}

#[test]
fn a_listed_name_that_breaks_is_a_counterexample() {
    let sandbox = Sandbox::new();
    sandbox
        .write("old.txt", "U+0061|U+0062\nU+0063\n")
        .write("new.txt", "U+0061\nU+0063\nU+0064\n")
        .write("names", "ac\n");
    assert_eq!(verdict(&sandbox.json("diff old.txt new.txt --labels names")), "incompatible, reserved-lost a");
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_the_root_zone_s_versions_are_decided() {
    let diff = |folder: &str, name: &str| {
        let [old, new] = [4, 5].map(|version| corpus(&format!("{folder}/root-{version}-{name}.xml")));
        Sandbox::new().run(&["diff", &old, &new, "--format", "json"]).json()
    };
    let tamil = diff("versions", "tamil");
    assert_eq!((verdict(&tamil).as_str(), column(&tamil["rules"], "name").len()), ("compatible", 0));
    let chinese = diff("versions", "chinese");
    assert!(verdict(&chinese).starts_with("incompatible, disposition"));
    assert_eq!(column(&chinese["rules"], "name"), ["action 10, now action 5"]);
    let malayalam = diff("lgr", "malayalam");
    assert!(verdict(&malayalam).starts_with("incompatible, reserved-gained"));
    assert!(column(&malayalam["rules"], "name").is_empty());
    assert!(
        malayalam["witnesses"]
            .as_array()
            .unwrap()
            .iter()
            .all(|row| row["label"].is_null() != row["no_effect"].is_null())
    );
    assert!(verdict(&diff("versions", "common")).starts_with("incompatible, reserved-gained"));
}

/// One edit of a ruleset's text, picked by two numbers: an element is deleted or an attribute changed.
fn edited(text: &str, kind: usize, pick: usize) -> Option<String> {
    let body = text.find("<data").unwrap();
    let place = |mark: &str| {
        let places: Vec<usize> = text[body..].match_indices(mark).map(|(at, _)| body + at).collect();
        places.get(pick.checked_rem(places.len())?).copied()
    };
    let replaced = |from: usize, to: usize, new: &str| Some(format!("{}{new}{}", &text[..from], &text[to..]));
    let deleted = |mark: &str, end: &str| {
        let at = place(mark)?;
        replaced(at, at + mark.len() + text[at + mark.len()..].find(end)? + end.len(), "")
    };
    match kind % 7 {
        0 => deleted("<var ", "/>"),
        1 => deleted("<action ", "/>"),
        2 => deleted(" when=\"", "\""),
        3 => deleted(" tag=\"", "\""),
        4 => place(" when=").and_then(|at| replaced(at, at + 1, " not-")),
        5 => place("type=\"blocked\"").and_then(|at| replaced(at, at + 14, "type=\"allocatable\"")),
        _ => place("</data>").and_then(|at| replaced(at, at, &format!("<char cp=\"{:04X}\"/>", 0x1200 + pick % 8))),
    }
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_single_edits_of_each_ruleset_are_decided() {
    let sandbox = Sandbox::new();
    let rounds: usize = std::env::var("LVT_THOROUGH").map_or(1, |factor| factor.parse().unwrap());
    let mut undecided = Vec::new();
    for folder in ["lgr", "references", "versions"] {
        let paths = std::fs::read_dir(corpus(folder)).unwrap().flatten().map(|file| file.path());
        for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "xml")) {
            let text = std::fs::read_to_string(&path).unwrap();
            sandbox.write("old.xml", &text);
            for number in 0..7 * rounds {
                let Some(new) = edited(&text, number, (number + 1) * 7919 + text.len()) else { continue };
                let ran = sandbox.write("new.xml", new).lvt("diff old.xml new.xml --format json");
                if ran.json()["verdict"] == "undecided" {
                    undecided.push(format!("{} {number}", path.display()));
                }
            }
        }
    }
    assert_eq!(undecided, [""; 0]);
}
