//! Verdicts and dispositions, on small cases and on published versions.

use std::collections::BTreeSet;

use crate::common::{Sandbox, column, corpus};
use lvt::{Policy, Registrar, Standing, Table};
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
    // A label of 62 characters fits into the DNS only if all are ASCII, which the search cannot know.
    let ruleset = |rules: &str| {
        let data = r#"<data><char cp="00E9"/><char cp="4E00"/><char cp="0031"/></data>"#;
        format!(r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">{data}<rules>{rules}</rules></lgr>"#)
    };
    let sandbox = Sandbox::new();
    sandbox
        .write("old.xml", ruleset(""))
        .write("new.xml", ruleset(r#"<rule name="long"><any count="62"/></rule><action disp="invalid" match="long"/>"#))
        .write("names", "1".repeat(62));
    assert_eq!(verdict(&sandbox.json("diff old.xml new.xml")), "undecided");
    let listed = sandbox.json("diff old.xml new.xml --labels names");
    assert_eq!(verdict(&listed), format!("incompatible, refused {}", "1".repeat(62)));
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
        _ => {
            let mut letters = [0x1200, 0x1401].into_iter().map(|first| format!("cp=\"{:04X}\"", first + pick % 8));
            let (at, new) = (place("</data>")?, letters.find(|letter| !text.contains(letter))?);
            replaced(at, at, &format!("<char {new}/>"))
        }
    }
}

/// Up to 300 entries from all over the table, each alone and after the entries near it.
fn short_labels(table: &Table) -> Vec<String> {
    let entries: Vec<&str> = table.entries().collect();
    let places = (0..entries.len()).step_by(entries.len().div_ceil(300));
    let around = |place: usize| [0, 7, 30].map(|back| [entries[place.saturating_sub(back)], entries[place]].concat());
    places.flat_map(|place| around(place).into_iter().chain([entries[place].to_owned()])).collect()
}

/// The labels of each package that are not dropped, with their dispositions, by the plain procedure.
fn outcomes<'a>(
    sandbox: &Sandbox,
    file: &str,
    labels: impl IntoIterator<Item = &'a str>,
) -> Vec<Option<BTreeSet<[String; 2]>>> {
    let table = Table::open(sandbox.path(file)).unwrap();
    let registrar = Registrar::new([&table], Policy::default());
    let outcome = |label| {
        let package = registrar.package(label).ok()?;
        let kept = package.variants().filter(|variant| variant.standing != Standing::Dropped);
        Some(kept.map(|variant| [variant.label, variant.disposition]).collect())
    };
    labels.into_iter().map(outcome).collect()
}

#[test]
#[ignore = "needs the corpus: set LVT_CORPUS"]
fn corpus_single_edits_of_each_ruleset_are_decided() {
    let sandbox = Sandbox::new();
    let rounds: usize = std::env::var("LVT_THOROUGH").map_or(1, |factor| factor.parse().unwrap());
    let (mut undecided, mut verdicts) = (Vec::new(), Vec::new());
    for folder in ["lgr", "references", "versions"] {
        let paths = std::fs::read_dir(corpus(folder)).unwrap().flatten().map(|file| file.path());
        for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "xml")) {
            let text = std::fs::read_to_string(&path).unwrap();
            sandbox.write("old.xml", &text);
            let short_labels = short_labels(&Table::open(&path).unwrap());
            for number in 0..7 * rounds {
                let Some(new) = edited(&text, number, (number + 1) * 7919 + text.len()) else { continue };
                let report = sandbox.write("new.xml", new).json("diff old.xml new.xml");
                let place = format!("{} {number}", path.display());
                let mut breaking = column(&report["counterexamples"], "label").into_iter().take(1);
                assert!(
                    breaking
                        .all(|label| outcomes(&sandbox, "old.xml", [label]) != outcomes(&sandbox, "new.xml", [label])),
                    "{place}"
                );
                if report["verdict"] == "compatible" {
                    let before = outcomes(&sandbox, "old.xml", short_labels.iter().map(String::as_str));
                    let after = outcomes(&sandbox, "new.xml", short_labels.iter().map(String::as_str));
                    assert!(before.iter().zip(&after).all(|(old, new)| old.is_none() || old == new), "{place}");
                } else if report["verdict"] == "undecided" {
                    undecided.push(place);
                }
                verdicts.push(report["verdict"].clone());
            }
        }
    }
    assert_eq!(undecided, [""; 0]);
    let count = |name: &str| verdicts.iter().filter(|verdict| *verdict == name).count();
    assert!(count("compatible").min(count("incompatible")) * 5 > verdicts.len());
}
