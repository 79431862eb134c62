//! Random keys on real files, with two tabs and an `lvt.toml`.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use super::files::{folder_with, start_with};
use super::*;
use crate::analysis::check::{self, Diagnostic};
use crate::engine::testing::dice::Dice;
use crate::project::workspace::recovery::orphans;
use crate::project::workspace::{Edit, FileId, OpenFile};

const CONFIG: &str = "# ours\n[[table]]\npath = \"t.txt\"\n[[table.rule]]\nforbid = [\"bb\"]\n[[table]]\npath = \"u.txt\"\n\
                      [[sample]]\nlabel = \"ab\" # shared\ntables = [\"t.txt\", \"u.txt\"]\nreserved = [\"bb\"]\n\
                      [[sample]]\nlabel = \"b\"\ntables = [\"u.txt\"]\nzone = 1\n";

/// `NAME` stands for the path of a file in the folder.
const STEPS: [&str; 31] = [
    "Delete",
    "Down",
    "Right",
    "]",
    "a c Enter",
    "l b Enter",
    "Right Enter a Enter",
    "v",
    "Enter x Enter",
    "Ctrl-Z",
    "Ctrl-Y",
    "f Enter",
    "b Enter",
    "t ba Enter",
    "Tab Tab d Esc",
    ": expect Enter",
    "Ctrl-S",
    "Ctrl-S",
    "h a Ctrl-S",
    ": save_as Enter Ctrl-U NAME Enter",
    ": save_as Enter Ctrl-U NAME Down Enter",
    "Ctrl-O NAME Enter",
    "Ctrl-W c",
    "W r twice Tab a{2} Enter",
    "w d",
    "w d",
    "w Down d",
    "V Enter Right Enter Enter",
    "Ctrl-W s",
    "Ctrl-W d",
    "x Enter Ctrl-U NAME Enter",
];
const NAMES: [&str; 4] = ["t.txt", "u.txt", "new.txt", "other/t.txt"];

fn contents(folder: &Path) -> BTreeMap<PathBuf, String> {
    let names = NAMES.into_iter().chain(["lvt.toml", "other/lvt.toml"]).map(|name| folder.join(name));
    names.filter_map(|path| Some((path.clone(), fs::read_to_string(path).ok()?))).collect()
}

/// Each rule with its table's path, and each sample that a colleague wrote.
fn entries(config: &str) -> Vec<(String, toml::Value)> {
    let config: toml::Table = config.parse().unwrap();
    let list = |value: Option<&toml::Value>| value.and_then(toml::Value::as_array).cloned().unwrap_or_default();
    let mut entries = Vec::new();
    for table in list(config.get("table")) {
        entries.extend(list(table.get("rule")).into_iter().map(|rule| (table["path"].to_string(), rule)));
    }
    let theirs = list(config.get("sample")).into_iter().filter(|sample| sample["label"].to_string().contains("theirs"));
    entries.extend(theirs.map(|sample| ("sample".into(), sample)));
    entries
}

/// A colleague adds a rule, a table or a sample above those that are there.
fn edit_from_outside(path: &Path, number: usize, dice: &mut Dice) {
    let rule = format!("[[table.rule]]\nname = \"theirs{number}\"\nforbid = [\"c{number}\"]\n");
    let (from, to) = match dice.below(4) {
        0 => ("path = \"t.txt\"\n", format!("path = \"t.txt\"\n{rule}")),
        1 => ("path = \"u.txt\"\n", format!("path = \"u.txt\"\n{rule}")),
        2 => ("[[table]]", format!("[[table]]\npath = \"{number}.txt\"\n{rule}[[table]]")),
        _ => ("[[sample]]", format!("[[sample]]\nlabel = \"theirs{number}\"\ntables = [\"0.txt\"]\n[[sample]]")),
    };
    fs::write(path, fs::read_to_string(path).unwrap().replacen(from, &to, 1)).unwrap();
}

fn summary(diagnostics: &[Diagnostic]) -> Vec<String> {
    diagnostics
        .iter()
        .map(|found| format!("{} {:?} {:?} {}", found.rule.name, found.severity, found.span, found.violation.message))
        .collect()
}

/// What a new workspace finds, once it has read the files and been given the unsaved texts.
fn fresh_diagnostics(user: &User, file: &OpenFile) -> Vec<Diagnostic> {
    let mut workspace = Workspace::default();
    for open in user.app.scene.files() {
        let id = workspace.open(open.path()).unwrap();
        workspace.edit(id, Edit::Text(open.document().text().into())).unwrap();
    }
    let opened = workspace[workspace.id_of(file.path()).unwrap()].opened().clone();
    let options =
        check::Options { baseline: Some(file.baseline().snapshot()), ..workspace.check_options(&opened).unwrap() };
    check::Checker::default().run(&opened.document, &options)
}

#[test]
fn nothing_goes_stale_and_nothing_is_lost() {
    let mut removed_rules = 0;
    for (case, mut dice) in Dice::for_cases(80).enumerate() {
        let other = b"[rules]\none-way-variant = 'error'\n";
        let folder = folder_with(&[
            ("u.txt", b"U+0061|U+0062\nU+0062\n"),
            ("lvt.toml", CONFIG.as_bytes()),
            ("other/lvt.toml", other),
        ]);
        let mut user = start_with(&folder, &["t.txt", "u.txt"]);
        let (mut history, config) = (Vec::new(), folder.path().join("lvt.toml"));
        // The rules that the user has deleted or added, and so can undo or redo.
        let mut named_rules = vec!["twice".to_owned()];
        let has_colleague = case % 2 == 1;
        // An example takes the place of the last table.
        let has_closed_all = |user: &User| user.app.has_quit || !user.app.scene.file().has_file();
        while history.len() < 30 && !has_closed_all(&user) {
            let (step, named) = (dice.pick(&STEPS), folder.path().join(dice.pick(&NAMES)));
            history.push(format!("{step} {}", named.display()));
            if has_colleague && dice.one_in(3) {
                edit_from_outside(&config, history.len(), &mut dice);
            }
            let opened = user.app.scene.file().opened();
            let shown = opened.config.entry(&opened.path).map_or(&[][..], |entry| &entry.zone_rules.written);
            if step.starts_with("w ") && step.ends_with('d') {
                let selected = shown.get(usize::from(step.contains("Down"))).or(shown.last());
                named_rules.extend(selected.map(|rule| rule.name.clone().unwrap_or_default()));
            }
            let (before, current) = (contents(folder.path()), user.app.scene.file().path().to_owned());
            let texts: Vec<(FileId, String)> =
                user.app.scene.files().map(|file| (file.id, file.document().text().into())).collect();
            for (index, keys) in step.split("NAME").enumerate() {
                if index > 0 {
                    user.send(Event::Paste(named.display().to_string()));
                }
                user.press(keys);
            }
            user.press("Esc Esc Esc");

            let after = contents(folder.path());
            for (path, text) in after.iter().filter(|(path, text)| before.get(*path) != Some(text)) {
                let is_saved = *path == current && (step.contains("Ctrl-S") || step.ends_with('s'));
                let is_configured = path.ends_with("lvt.toml")
                    && ["t ba", "Tab Tab d", "expect", "W r", "w d", "Down d", "Ctrl-Z", "Ctrl-Y"]
                        .iter()
                        .any(|keys| step.contains(keys));
                assert!(
                    is_saved || is_configured || step.contains("NAME") && *path == named,
                    "{path:?} {text} {history:#?}"
                );
            }
            assert!(
                ["# ours", "# shared"].iter().all(|comment| after[&folder.path().join("lvt.toml")].contains(comment))
            );
            let [old, new] = [&before, &after].map(|files| entries(&files[&config]));
            let changed =
                old.iter().filter(|entry| !new.contains(entry)).chain(new.iter().filter(|entry| !old.contains(entry)));
            for (table, entry) in changed {
                let name = entry.get("name").and_then(toml::Value::as_str).unwrap_or_default();
                let is_named = named_rules.iter().any(|named| named == name || name.starts_with("twice"));
                assert!(
                    is_named && ["\"t.txt\"", "\"u.txt\"", "\"new.txt\""].contains(&&**table),
                    "{entry} {history:#?}"
                );
            }
            removed_rules += old.len().saturating_sub(new.len());
            for (_, text) in texts.iter().filter(|(id, _)| user.app.scene.files().all(|file| file.id != *id)) {
                assert!(after[&current] == *text || step == "Ctrl-W d", "{history:#?}");
            }
            for file in
                user.app.scene.files().filter(|file| {
                    file.has_file() && !has_colleague && after.values().all(|text| !text.trim().is_empty())
                })
            {
                assert_eq!(summary(file.diagnostics()), summary(&fresh_diagnostics(&user, file)), "{history:#?}");
            }
        }
        let has_quit = has_closed_all(&user);
        user.app.finish();
        let drafts: Vec<String> =
            orphans(&folder.path().join("recovery")).into_iter().map(|orphan| orphan.unwrap().draft.text).collect();
        for file in user.app.scene.files().filter(|_| !has_quit) {
            let text = file.document().text().to_owned();
            assert!(fs::read_to_string(file.path()).unwrap() == text || drafts.contains(&text), "{history:#?}");
        }
    }
    assert!(removed_rules > 20);
}
