//! The menus, and the forms that know about sources, digits, consonants and languages.

use super::{User, example, ruleset, unsaved};
use crate::tui::action::{ALL, Action, MENUS};

const CITING: &str = "Reference 1 Old dictionary\nReference 2 New dictionary\nVersion 1 20260101\n\
    88CF(1);88CF(1);91CC(1)\n88E1(1);88E1(1);\n91CC(1);91CC(1);88CF(1)\n";

#[test]
fn every_action_is_in_one_menu_which_keys_and_the_mouse_open() {
    for entry in ALL.iter().filter(|entry| !entry.action.is_movement()) {
        assert_eq!(MENUS.iter().filter(|menu| menu.groups.contains(&entry.group)).count(), 1, "{}", entry.name);
    }
    let mut user = User::of(example("de.txt"));
    user.click("menus").click("Variants").click("Link characters").sees("Link as variants").sees_no("Menus");
    user.press("Esc . v l").sees("Link as variants").press("Esc").sees("┏ Table");
    assert!(user.app.scene.keymap.keys(Action::Palette).contains(&"F10"));
}

#[test]
fn a_typed_variant_shows_its_source_which_can_be_changed_or_made() {
    let mut user = User::of(unsaved(CITING));
    user.press("Right Enter Backspace 裡")
        .sees("cites no source")
        .press("Ctrl-R New Enter")
        .sees("cites New dictionary");
    user.press("Ctrl-R Request_7 Enter")
        .sees("cites Request 7")
        .press("Enter")
        .has("88CF(1);88E1(3);")
        .has("Reference 3 Request 7");
    assert_eq!(user.press("Ctrl-Z").text(), CITING);
    user.press("l 裏 Down Enter Panel Enter").has("Reference 3 Panel").sees("┏ Table");
}

#[test]
fn one_row_can_prefer_another_variant() {
    let mut user = User::of(unsaved(CITING));
    user.press("p Down Down Down")
        .sees("▸ Only 裏 prefers 里")
        .press("Enter")
        .has("88CF(1);91CC(1);")
        .has("91CC(1);91CC(1);88CF");
    user.press("Ctrl-Z p Enter").has("91CC(1);88CF(1);");
}

#[test]
fn an_old_note_on_the_whole_file_is_not_taken_for_the_edit_s() {
    let mut user = User::of(unsaved("Reference 1 One\nVersion 2 20260101\nU+4E00(1);;\nU+4E01(1);;\n"));
    user.press("a 㗎 Enter b Enter").sees_no(" new").press("f").sees("your edit has left nothing to fix");
    user.press("Tab f").sees("Fix the problem");
}

#[test]
fn two_sets_of_digits_are_linked_in_one_step_by_the_form_or_by_the_fix() {
    let table = "# Version: 1\nU+0030..U+0039\nU+0628\nU+0660..U+0669\n";
    let (mut by_form, mut by_fix) = (User::of(unsaved(table)), User::of(unsaved(table)));
    by_form.press("l Backspace Backspace 0..9_٠..٩").sees("Link 10 pairs").press("Enter");
    let is_marked = |user: &User| {
        user.app.scene.tab().problems.current(user.app.scene.file()).unwrap().rule.name == "unlinked-digits"
    };
    by_fix.press("Tab Home");
    assert!((0..12).any(|_| is_marked(&by_fix) || is_marked(by_fix.press("Down"))));
    by_fix.press("f Enter");
    for user in [by_form, by_fix] {
        let table = user.app.scene.table();
        assert!(
            table.links("3", "٣") && table.links("٩", "9") && !table.links("3", "٤") && table.rows().len() == 21,
            "{}",
            user.text()
        );
    }
}

#[test]
fn a_rule_names_consonants_and_reopens_in_its_form() {
    let data = r#"<range first-cp="0F40" last-cp="0F42"/><char cp="0F72"/><char cp="0F74"/>"#;
    let mut user = User::of(ruleset(data, ""));
    user.press("W Enter")
        .sees("vowel-signs")
        .sees("ཀ ཁ ག")
        .press("vowel_signs Tab consonant Enter")
        .has("<class>0F40-0F42</class>");
    user.press("Esc w Enter").sees("┏ Only after").sees("consonants").sees("vowel-signs");
    user.press("Shift-Tab End").press(&"Backspace ".repeat(11)).press("0F72 Enter");
    let context = |entry| user.app.scene.table().row(entry).unwrap().valid.context().is_some();
    assert!(context("\u{F72}") && !context("\u{F74}"), "{}", user.text());
}

#[test]
fn a_text_table_s_rule_reopens_in_its_form() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bo.txt"), "U+0F40..U+0F42\nU+0F72\nU+0F74\n").unwrap();
    let mut workspace = crate::project::workspace::Workspace::default();
    let tables = vec![workspace.open(&folder.path().join("bo.txt")).unwrap()];
    let mut user = User::launching(crate::tui::Launch { workspace, tables, ..Default::default() }, Default::default());
    user.press("W Enter vowel-signs Tab consonants Enter Esc w Enter").sees("┏ Only after").sees("consonants");
    user.press("End _0F72 Enter");
    assert_eq!(std::fs::read_to_string(folder.path().join("lvt.toml")).unwrap().matches("only-after").count(), 1);
    assert!(
        user.app.scene.procedure().admits("ཀ\u{F72}\u{F74}") && !user.app.scene.procedure().admits("ཀ\u{F74}\u{F74}")
    );
}

#[test]
fn a_language_is_chosen_by_its_name() {
    for (name, tag) in [("Dzongkha", "dz"), ("Dhivehi", "dv"), ("N'Ko", "nqo"), ("German", "de")] {
        let mut user = User::of(example("de.txt"));
        user.press("Ctrl-N").press(name).sees(&format!("▸ {name}  {tag}")).press("Enter").sees("Start a simple list");
        user.press("Enter").has(&format!("Language: {tag}"));
    }
}

#[test]
#[ignore = "needs the Noto fonts"]
fn suggestions_start_with_the_table_s_own_script_in_its_joined_forms() {
    let folders = crate::project::settings::Folders { fonts: crate::glyph::FontSource::System, ..Default::default() };
    let mut workspace = crate::project::workspace::Workspace::default();
    let tables =
        ["U+0710..U+072C\n", "U+0F40..U+0F47\nU+0F49..U+0F69\n"].map(|text| workspace.adopt(unsaved(text))).into();
    let mut user = User::launching(crate::tui::Launch { workspace, tables, ..Default::default() }, folders);
    let lines = user.press("/ U+071F Enter s").lines();
    let listed = Vec::from_iter(lines.iter().filter(|line| line.contains("U+071F")).take(5));
    assert!(
        listed.iter().any(|line| line.contains("U+0712")) && listed.iter().all(|line| !line.contains("U+0F")),
        "{listed:#?}"
    );
}
