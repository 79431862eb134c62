//! Changing a table by keys, pastes and clicks.

use proptest::prelude::*;

use super::*;
use crate::tui::action::{self, Action};

#[test]
fn checks_and_the_preview_follow_each_key_and_escape_takes_it_back() {
    let mut user = User::of(example("zh-hant.txt"));
    let before = user.text().to_owned();
    user.press("/ 5718 Enter Right Right Enter Backspace").sees("but 團 does not list 団").sees("− reserved 联想集団");
    assert_eq!(user.press("Esc").sees("No problems").text(), before);
    user.press("Enter _U+7cf0 Enter").has("5718(1);5718(2);56E2(2),56E3(2),7CF0 ").sees("bump due");
}

#[test]
fn a_paste_adds_the_missing_rows_and_a_range_leaves_out_what_idna_forbids() {
    let mut user = User::of(unsaved("U+0061\n"));
    user.send(Event::Paste("Abä!\n".into())).press("Enter a U+00F6..U+00F8 Enter Ctrl-T a_ogonek Enter Enter");
    assert_eq!(user.text(), "U+0061\nU+0062\nU+00E4\nU+00F6\nU+00F8\nU+0105\n");
}

#[test]
fn linking_preferring_and_unlinking_are_one_step_each() {
    let mut user = User::of(unsaved("Reference 1 A\n0061(1);;\n0062(1);;0063(1)\n0063(1);;0062(1)\n"));
    let linked = user.press("l b Enter").has("0061(1);;0062(1),0063(1)\n0062(1);;0063(1),0061(1)\n").text().to_owned();
    let preferred = user.press("p Down Enter").has("0061(1);0062(1);").has("0063(1);0062(1);").text().to_owned();
    user.press("u Enter").has("0061(1);;\n0062(1);0062(1);0063(1)\n");
    assert_eq!(user.press("Ctrl-Z").text(), preferred);
    assert_eq!(user.press("Ctrl-Z").text(), linked);
    assert_eq!(user.press("Ctrl-Y").text(), preferred);
}

#[test]
fn renumbering_or_removing_a_reference_updates_its_citations() {
    let mut user = User::of(unsaved("Reference 1 A\nReference 2 B\n0061(1,2);;0062(2)\n"));
    user.press("r Down Enter Tab Backspace 7 Enter").has("Reference 7 B\n0061(1,7);;0062(7)\n");
    assert_eq!(user.press("Enter Down Enter").text(), "Reference 1 A\n0061(1);;0062\n");
}

#[test]
fn all_of_a_rule_is_fixed_after_the_edit_is_shown() {
    let mut user = User::of(unsaved("# Version: 1\nU+0061|U+0062:U+0063\nU+0062\nU+0063\n"));
    user.press("f a").sees("+U+0063|U+0061").has("U+0063\n").press("Enter").has("U+0062|U+0061\nU+0063|U+0061\n");
}

#[test]
fn a_ruleset_is_edited_from_the_grid() {
    let mut user = User::of(example("ca.xml"));
    user.press("/ ç Enter l c Enter").has("<char cp=\"00E7\">\n      <var cp=\"0063\" type=\"blocked\" />");
    user.press("b Enter").has("<version>2</version>").has("<char cp=\"0063\">");
}

#[test]
fn a_change_is_reverted_from_the_review() {
    let mut user = User::of(example("zh-hant.txt"));
    let before = user.text().to_owned();
    user.press("/ 團 Enter Right Right Right Delete c").sees("Not compatible").press("R").sees("Compatible");
    assert_eq!(user.text(), before);
}

#[test]
fn jumps_filters_and_selections() {
    let mut user = User::of(example("zh-hant.txt"));
    assert_eq!(user.press("/ 團 Enter Right Right g").app.scene.entry(), Some("团"));
    assert_eq!(user.press("Backspace").app.scene.entry(), Some("團"));
    user.press("o Down Down Enter").sees("rows with variants (22)").press("Home Shift-Down y");
    assert_eq!(user.app.copied.as_deref(), Some("台 团"));
    user.press("Delete").sees("Deleted 2 rows");
}

#[test]
fn the_mouse_points_opens_and_scrolls() {
    let mut user = User::of(example("zh-hant.txt"));
    assert!(!user.click("国 56FD").app.scene.is_typing());
    assert!(user.click("国 56FD").app.scene.is_typing());
    assert_eq!(user.press("Esc").mouse(MouseEventKind::ScrollDown, 9, 5).app.scene.entry(), Some("大"));
    user.click("? help").sees("opens the menus");
}

#[test]
fn a_huge_package_is_paged_to_its_end() {
    let mut user = User::of(unsaved("81FA;;53F0,6AAF,7C49,98B1\n"));
    user.resize(200, 50).press(&format!("t {} Enter", "臺".repeat(30))).sees("931,322,574,615,478,515,625 labels");
    assert_eq!(user.press("Shift-Tab End").app.scene.tab().package.label(), Some(&*"颱".repeat(30)));
}

/// Every key but those that lead to files.
fn events() -> impl Strategy<Value = Event> {
    let usable = action::ALL.iter().filter(|entry| {
        entry.group != action::Group::Files
            && ![Action::Zone, Action::Palette, Action::Baseline].contains(&entry.action)
    });
    let keys: Vec<&str> = usable
        .flat_map(|entry| entry.keys.first().copied())
        .chain(["團", "é", ";", "6", "(", "<", "#", "\u{301}", "أ"])
        .collect();
    let key =
        |names: Vec<&'static str>| prop::sample::select(names).prop_map(|name| Event::Key(parse_key(name).unwrap()));
    let click = |(column, row)| MouseEvent {
        kind: MouseEventKind::Down(MouseButton::Left),
        column,
        row,
        modifiers: KeyModifiers::NONE,
    };
    prop_oneof![
        12 => key(keys),
        8 => key(vec!["Enter", "Enter", "Esc", "Right", "Down", "Backspace"]),
        2 => r"(U\+006[1-4]|0065;;0061|[a-c;|# 团\r\n\x1b\u{200d}]|\PC){0,4}".prop_map(Event::Paste),
        1 => (0..170u16, 0..60u16).prop_map(|(width, height)| Event::Resize(width, height)),
        1 => (0..80u16, 0..23u16).prop_map(move |place| Event::Mouse(click(place))),
    ]
}

proptest! {
    #![proptest_config(crate::engine::testing::seeded(60))]

    #[test]
    fn undoing_any_input_restores_the_bytes(
        name in prop::sample::select(&["zh-hant.txt", "de.txt", "ar.txt", "ca.xml"][..]),
        events in prop::collection::vec(events(), 1..80),
    ) {
        let mut user = User::of(example(name));
        let before = user.app.scene.file().document().to_bytes().unwrap();
        let first = user.app.scene.tab().id;
for event in events {
            match event {
                Event::Resize(width, height) => user.resize(width, height),
                event => user.send(event),
            };
        }
        user.press("Esc Esc Esc Esc").app.scene.current = 0;
        let id = user.app.scene.tab().id;
// An example that was only looked at gives way to the ruleset that is made of it.
prop_assume!(id == first);
while user.app.scene.workspace.undo_or_redo(id, Direction::Undo).unwrap().is_some() {}
        prop_assert_eq!(user.app.scene.file().document().to_bytes().unwrap(), before);
    }
}
