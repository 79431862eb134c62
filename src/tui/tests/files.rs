//! Saving, settings and recovery files.

use std::fs;

use tempfile::TempDir;

use super::*;

const TABLE: &str = "# Version: 1\nU+0061\nU+0062\n";

/// Opens tables in a folder that also serves for the settings and the recovery files.
pub(super) fn start_with(folder: &TempDir, names: &[&str]) -> User {
    let mut workspace = Workspace::default();
    let tables = names.iter().map(|name| workspace.open(&folder.path().join(name)).unwrap()).collect();
    let folders = Folders {
        config: Some(folder.path().into()),
        recovery: Some(folder.path().join("recovery")),
        ..Folders::default()
    };
    User::launching(Launch { workspace, tables, ..Launch::default() }, folders)
}

fn start(folder: &TempDir) -> User {
    start_with(folder, &["t.txt"])
}

pub(super) fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [("t.txt", TABLE.as_bytes())].iter().chain(files) {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

pub(super) fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

#[test]
fn a_change_on_disk_is_noticed_before_it_is_overwritten() {
    let folder = folder_with(&[]);
    let mut user = start(&folder);
    fs::write(folder.path().join("t.txt"), "U+0063\n").unwrap();
    user.press("Delete Ctrl-S").sees("Another program has changed");
    assert_eq!(read(&folder, "t.txt"), "U+0063\n");
    user.press("l").has("U+0063").press("Ctrl-Z Ctrl-S");
    assert_eq!(read(&folder, "t.txt"), "# Version: 1\nU+0062\n");
}

#[test]
fn a_failed_save_keeps_the_file_and_the_edits_and_offers_save_as() {
    let folder = folder_with(&[]);
    let mut permissions = fs::metadata(folder.path().join("t.txt")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path().join("t.txt"), permissions).unwrap();
    start(&folder).press("Delete Ctrl-S").sees("read-only").press("Enter 2 Enter").sees("Saved");
    assert_eq!([read(&folder, "t.txt"), read(&folder, "t.txt2")], [TABLE, "# Version: 1\nU+0062\n"]);
}

#[test]
fn a_character_that_the_encoding_lacks_is_named() {
    let folder = folder_with(&[("t.txt", b"U+0061 # caf\xE9 cr\xE8me\n")]);
    std::fs::write(folder.path().join("lvt.toml"), "[[table]]\npath = 't.txt'\nencoding = 'latin1'\n").unwrap();
    let mut user = start(&folder);
    user.press("Right Right Enter 團 Enter")
        .sees("團 U+5718 does not fit")
        .press("Ctrl-S")
        .sees("Not saved")
        .press("Enter");
    assert_eq!(read(&folder, "t.txt"), "U+0061 # café crème團\n");
}

#[test]
fn a_sample_and_its_outcome_are_kept() {
    let folder = folder_with(&[]);
    start(&folder).press("t ab Enter : expect Enter");
    start(&folder).press("Delete").sees("the sample ab should be accepted");
}

#[test]
fn mistakes_in_settings_and_themes_are_named_and_survived() {
    let settings = b"theme = 'mine'\n[keys]\nhelp = 'Ctrl-H'\nfly = 'x'\n";
    let folder = folder_with(&[
        ("settings.toml", settings),
        ("themes/mine.toml", b"base = 'light'\ntext = 'red'"),
        ("themes/bad.toml", b"text = 'plaid'"),
    ]);
    let mut user = start(&folder);
    user.sees("keys.fly").sees("plaid").press("Esc Ctrl-H").sees("opens the menus");
    assert_eq!(user.buffer[(40, 5)].fg, ratatui::style::Color::Red);
}

#[test]
fn a_recovery_file_of_format_1_opens() {
    let draft =
        br#"{"format":1,"name":"de.txt","path":null,"based_on":null,"written":"2026-12-21 10:00","text":"U+00E4\r\n"}"#;
    let folder = folder_with(&[("recovery/1-1.1.json", draft)]);
    assert_eq!(
        start(&folder).sees("de.txt, an example or a new table that has no file").press("Enter").text(),
        "U+00E4\r\n"
    );
}

const SAMPLES: &str = "# Our samples\n[[sample]]\nlabel = \"ab\" # the first\ntables = [\"t.txt\"]\n\n\
                       [[sample]]\nlabel = \"cd\"\ntables = [\"u.txt\"]\n\n[[sample]]\nlabel = \"aab\"\ntables = [\"t.txt\"]\n";

#[test]
fn each_tab_removes_its_own_sample_and_no_comment() {
    let folder = folder_with(&[("u.txt", b"U+0063\nU+0064\n"), ("lvt.toml", SAMPLES.as_bytes())]);
    start_with(&folder, &["t.txt", "u.txt"]).press("Tab Tab d ] Tab Tab d").sees("Removed the sample cd");
    let config = read(&folder, "lvt.toml");
    assert!(config.contains("\"aab\"") && !config.contains("\"ab\"") && !config.contains("\"cd\""), "{config}");
    assert!(config.starts_with("# Our samples\n") && config.contains("# the first\n"), "{config}");
}

#[test]
fn an_expected_list_stays_a_list_and_another_policy_stores_nothing() {
    let config = "[[sample]]\nlabel = \"a\"\ntables = [\"t.txt\"]\nreserved = [\"c\"] # agreed\n";
    let folder = folder_with(&[("t.txt", b"U+0061|U+0062\n"), ("lvt.toml", config.as_bytes())]);
    let mut user = start(&folder);
    user.press(": policy Enter Down Down Down Enter Esc : expect Enter").sees("policy differs");
    assert_eq!(read(&folder, "lvt.toml"), config);
    user.press(": policy Enter Down Down Enter Esc : expect Enter").sees("From now on");
    assert_eq!(read(&folder, "lvt.toml"), config.replace("\"c\"", "\"b\"") + "zone = 1\n");
}

#[test]
fn saving_in_a_form_keeps_the_form() {
    let folder = folder_with(&[]);
    start(&folder).press("h a Registry Tab Ours Ctrl-S").sees("nothing was saved").press("Ctrl-Q Enter Esc Ctrl-S");
    assert!(read(&folder, "t.txt").contains("Registry: Ours"));
}

fn leave_draft(folder: &TempDir, name: &str, keys: &str) {
    let mut user = start_with(folder, &[name]);
    user.press(keys).app.finish();
    // Drafts are named by the millisecond.
    std::thread::sleep(std::time::Duration::from_millis(2));
}

#[test]
fn two_drafts_of_one_file_are_told_apart_and_both_recovered() {
    let folder = folder_with(&[]);
    leave_draft(&folder, "t.txt", "a x Enter");
    leave_draft(&folder, "t.txt", "c a y Enter");
    let mut user = start(&folder);
    user.sees("draft 1 of 2").sees("+U+0079").press("r").sees("draft 2 of 2").sees("+U+0078").press("r");
    let texts: Vec<&str> = user.app.scene.files().map(|file| file.document().text()).collect();
    assert_eq!(texts, [format!("{TABLE}U+0079\n"), format!("{TABLE}U+0078\n")]);
    user.app.finish();
    assert_eq!(crate::project::workspace::recovery::orphans(&folder.path().join("recovery")).len(), 2);
}

#[test]
fn a_file_that_is_opened_later_is_offered_its_draft() {
    let folder = folder_with(&[("u.txt", b"U+0063\n")]);
    leave_draft(&folder, "u.txt", "a x Enter");
    let path = Event::Paste(folder.path().join("u.txt").display().to_string());
    start(&folder).press("Ctrl-O").send(path).press("Enter").sees("Recover unsaved edits").press("r").has("U+0078");
}

#[test]
fn checks_follow_a_companion_table_and_a_move_to_another_folder() {
    let config = b"[[sample]]\nlabel = \"a\"\ntables = [\"t.txt\", \"u.txt\"]\nstatus = \"accepted\"\n";
    let folder = folder_with(&[
        ("u.txt", TABLE.as_bytes()),
        ("lvt.toml", config),
        ("other/lvt.toml", b"[rules]\nversion-not-bumped = 'error'\n"),
    ]);
    let mut user = start_with(&folder, &["t.txt", "u.txt"]);
    user.press("] Delete [").sees("the sample a should be accepted").press("] Ctrl-Z [").sees("No problems");
    let path = Event::Paste(folder.path().join("other/t.txt").display().to_string());
    user.press("Delete : save_as Enter Ctrl-U").send(path).press("Enter");
    let rules: Vec<_> =
        user.app.scene.file().diagnostics().iter().map(|found| (found.rule.name, found.severity)).collect();
    assert_eq!(rules, [("version-not-bumped", crate::Severity::Error)]);
}

#[test]
fn a_saved_example_leaves_its_zone_rules_behind_and_says_so() {
    let folder = folder_with(&[]);
    let path = Event::Paste(folder.path().join("el.txt").display().to_string());
    let mut user = User::of(example("el.txt"));
    user.resize(200, 50).press("Ctrl-S Ctrl-U").send(path).press("Enter").sees("no longer apply");
    assert!(user.app.scene.table().zone_rules.is_empty());
}

#[test]
fn an_edit_that_would_flip_the_format_is_refused() {
    let text = include_str!("../../../tests/cases/saving/mixed-formats.txt");
    User::of(unsaved(text)).press("Delete Delete").sees("mix two formats").has("0062;;\n0063;;");
}

#[test]
fn a_comment_that_names_another_character_gets_both_fixes() {
    let text = include_str!("../../../tests/cases/saving/mistyped-code-point.txt");
    User::of(unsaved(text))
        .press("f")
        .sees("Fix it: write LATIN")
        .press("o")
        .has("U+00E4 # LATIN SMALL LETTER A WITH DIAERESIS");
}

#[test]
fn edits_survive_a_panic() {
    let folder = folder_with(&[]);
    let mut user = start(&folder);
    let crash = std::panic::AssertUnwindSafe(|| {
        user.press("a x Enter");
        std::panic::resume_unwind(Box::new("a fault"))
    });
    assert!(std::panic::catch_unwind(crash).is_err() && user.app.finish());
    start(&folder).press("r").has("U+0078");
}
