//! Each question has one answer, whichever command or front end is asked.
#![cfg(unix)]

use std::collections::BTreeSet;

use proptest::prelude::*;
use serde_json::Value;

use crate::common::model::{self, Version, labels, seeded};
use crate::common::terminal::*;
use crate::common::{DETAILS, Sandbox, column};

const SIZE: (u16, u16) = (160, 50);

fn config(version: &Version) -> String {
    let rule = version.rule.as_ref().map(model::Rule::toml).unwrap_or_default();
    format!("{}[[table]]\npath = 't.txt'\n{rule}", version.policy.toml())
}

/// Two versions with the same file, which differ in their rule or in their policy.
fn versions() -> impl Strategy<Value = [Version; 2]> {
    let parts =
        (model::tables(), [model::rules(), model::rules()], [model::policies(), model::policies()], any::<bool>());
    parts.prop_map(|(table, [rule, next_rule], [policy, next_policy], changes_rule)| {
        let old = Version { table, rule, policy };
        let new = if changes_rule {
            Version { rule: next_rule, ..old.clone() }
        } else {
            Version { policy: next_policy, ..old.clone() }
        };
        [old, new]
    })
}

/// Presses `keys`, and says whether the screen then shows `good` or `bad`.
fn shows_good(terminal: &mut Terminal, keys: &str, [good, bad]: [&str; 2]) -> bool {
    terminal.send(&[keys]).until(good, |screen| screen.contains(good) || screen.contains(bad));
    terminal.parser.screen().contents().contains(good)
}

fn workbench(sandbox: &Sandbox, arguments: &[&str]) -> Terminal {
    let mut terminal = Terminal::start(sandbox, arguments, SIZE);
    terminal.see(" rows");
    terminal
}

const COMPARED: [&str; 2] = ["✔ Compatible", "Not compatible"];

fn is_proved(verdict: lvt::Verdict) -> bool {
    assert!(!matches!(verdict, lvt::Verdict::Undecided(_)), "{verdict:?}");
    matches!(verdict, lvt::Verdict::Proved)
}

fn labels_with(variants: &Value, disposition: &str) -> BTreeSet<String> {
    let chosen = variants.as_array().unwrap().iter().filter(|variant| variant["disposition"] == disposition);
    chosen.map(|variant| variant["label"].as_str().unwrap().to_owned()).collect()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_change_of_only_a_rule_or_the_policy_counts_everywhere([old, new] in versions()) {
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", old.table.text("sv")).write("lvt.toml", config(&old)).commit();
        sandbox.write("lvt.toml", config(&new));
        let changed = BTreeSet::from_iter(labels().into_iter().filter(|label| old.package(label) != new.package(label)));
        let broken = BTreeSet::from_iter(changed.iter().filter(|label| old.package(label).is_some()).cloned());

        let diff = sandbox.lvt("diff HEAD:t.txt t.txt --format json").exits(i32::from(!changed.is_empty())).json();
        prop_assert_eq!(&diff["verdict"], if broken.is_empty() { "compatible" } else { "incompatible" });
        for label in column(&diff["counterexamples"], "label") {
            prop_assert!(old.package(label).is_some() && old.package(label) != new.package(label), "{}", label);
        }
        prop_assert_eq!(&sandbox.json("status")["tables"][0]["bump_due"], !changed.is_empty());

        let held = labels().into_iter().filter(|label| old.package(label).is_some());
        let rows = String::from_iter(held.map(|label| format!("{label},t.txt,one\n")));
        if !rows.is_empty() {
            sandbox.write("names.csv", format!("Name,Table,Holder\n{rows}"));
            let impact = sandbox.json("impact --registrations names.csv --baseline HEAD");
            prop_assert_eq!(&BTreeSet::from_iter(column(&impact["names"], "name").into_iter().map(String::from)), &broken);
        }

        let mut terminal = workbench(&sandbox, &["t.txt", "--baseline", "HEAD:t.txt"]);
        prop_assert_eq!(shows_good(&mut terminal, "c", COMPARED), broken.is_empty());
        drop(terminal);

        sandbox.lvt("bump --due --date 2027-01-01").exits(0);
        prop_assert_eq!(sandbox.read("t.txt").contains("Version 2"), !changed.is_empty());

        sandbox.lvt("bump t.txt --date 2027-01-02").exits(0);
        let details = DETAILS.map(|word| if word == "zh-Hant" { "sv" } else { word });
        sandbox.run(&[&["submission", "t.txt", "-o", "out", "--previous", "HEAD:t.txt"], &details[..]].concat()).exits(0);
        let note = sandbox.read("out/cover-note.txt").to_lowercase();
        prop_assert_eq!(note.contains("no change of meaning"), changed.is_empty(), "{}", note);
    }

    #[test]
    fn the_command_line_the_workbench_and_the_library_agree(
        [one, other] in [model::tables(), model::tables()],
        is_copy in proptest::bool::weighted(0.2),
        [rule, other_rule] in [model::rules(), model::rules()],
        policy in model::policies(),
        refuses in any::<bool>(),
        deviation in proptest::option::of(proptest::sample::select(model::LETTERS.to_vec())),
        label in proptest::sample::select(labels()[..20].to_vec()),
    ) {
        let other = if is_copy { one.clone() } else { other };
        let [rule_keys, other_keys] = [&rule, &other_rule].map(|rule| rule.as_ref().map(model::Rule::toml).unwrap_or_default());
        let deviation = deviation.map(|entry| format!("[[table.deviation]]\nentry = '{entry}'\nreason = 'An example.'\n"));
        let conflicts = if refuses { "refuse" } else { "leave-out" };
        let config = format!(
            "{}conflicts = '{conflicts}'\n[[table]]\npath = 't.txt'\nreference = 'u.txt'\n{rule_keys}{}\
             [[table]]\npath = 'u.txt'\n{other_keys}[[sample]]\nlabel = '{label}'\ntables = ['t.txt']\n",
            policy.toml(),
            deviation.unwrap_or_default(),
        );
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", one.text("sv")).write("u.txt", other.text("sv")).write("lvt.toml", config);
        let tables = ["t.txt", "u.txt"].map(|name| lvt::Table::open(sandbox.path(name)).unwrap());
        let [table, reference] = &tables;
        let ask = |keys, words| shows_good(&mut workbench(&sandbox, &["t.txt", "--baseline", "u.txt"]), keys, words);

        let is_compatible = is_proved(lvt::compatibility_of_versions(reference, table).unwrap());
        prop_assert_eq!(&sandbox.json("diff u.txt t.txt")["compatible"], is_compatible);
        prop_assert_eq!(ask("c", COMPARED), is_compatible);

        let conforms = is_proved(lvt::conformance(table, reference, table.policy()).unwrap());
        prop_assert_eq!(&sandbox.json("audit t.txt")["conforms"], conforms);
        prop_assert_eq!(&sandbox.json("status")["tables"][0]["conforms"], conforms);
        prop_assert_eq!(ask("A", ["✔ Conforms", "Does not conform"]), conforms);

        let harmony = lvt::harmony(&tables, &tables[1..], table.policy()).unwrap();
        let (in_harmony, is_undecided) = (matches!(harmony, lvt::Verdict::Proved), matches!(harmony, lvt::Verdict::Undecided(_)));
        for line in ["harmonize --check", "status"] {
            prop_assert_eq!(sandbox.json(line)["in_harmony"].as_bool(), (!is_undecided).then_some(in_harmony));
        }
        prop_assert_eq!(ask("H", ["✔ In harmony", if is_undecided { "Undecided" } else { "Not in harmony" }]), in_harmony);

        let expected = Version { table: one, rule, policy }.package(&label);
        let preview = &sandbox.json(&format!("preview -t t.txt {label}"))["labels"][0];
        let registrar = lvt::Registrar::new([table], table.policy());
        let mut terminal = workbench(&sandbox, &["t.txt"]);
        if let Some(package) = expected {
            prop_assert_eq!(&labels_with(&preview["variants"], "zone"), &package.zone);
            prop_assert_eq!(&labels_with(&preview["variants"], "reserved"), &package.reserved);
            let active = registrar.package(&label).unwrap().active_labels().unwrap().map(|variant| variant.label).collect();
            prop_assert_eq!(&package.zone, &active);
            terminal.see(&format!("{} in zone, {} reserved", package.zone.len(), package.reserved.len()));
        } else {
            prop_assert_eq!(&preview["status"], "rejected");
            prop_assert!(registrar.package(&label).is_err());
            terminal.see("efused");
        }
    }
}
