//! Saving, settings and recovery files.

use std::fs;

use tempfile::TempDir;

use super::*;

const TABLE: &str = "# Version: 1\nU+0061\nU+0062\n";

/// Opens `t.txt` in a folder that also serves for the settings and the recovery files.
fn start(folder: &TempDir) -> User {
    let tables = vec![Tab::open(&folder.path().join("t.txt"), &Default::default()).unwrap()];
    let folders = Folders { config: Some(folder.path().into()), recovery: Some(folder.path().join("recovery")) };
    User::launching(Launch { tables, ..Launch::default() }, folders)
}

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in [("t.txt", TABLE.as_bytes())].iter().chain(files) {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

fn read(folder: &TempDir, name: &str) -> String {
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
    user.sees("keys.fly").sees("plaid").press("Esc Ctrl-H").sees("Every command");
    assert_eq!(user.buffer[(40, 5)].fg, ratatui::style::Color::Red);
}

#[test]
fn a_recovery_file_of_format_1_opens() {
    let draft =
        br#"{"format":1,"name":"de.txt","path":null,"based_on":null,"written":"2026-12-21 10:00","text":"U+00E4\r\n"}"#;
    let folder = folder_with(&[("recovery/1-1.1.json", draft)]);
    assert_eq!(start(&folder).sees("Unsaved edits to de.txt").press("Enter").text(), "U+00E4\r\n");
}
