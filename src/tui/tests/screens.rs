//! What each screen looks like at the smallest size and at a large one.

use super::*;

/// A name, a table, the keys that prepare the screen, and the keys that open a dialog over it.
const SCREENS: [(&str, &str, &str, &str); 51] = [
    ("han", "zh-hant.txt", "/ 團 Enter Right Right Delete", ""),
    ("arabic", "ar.txt", "/ أ Enter", ""),
    ("devanagari", "hi.txt", "End", ""),
    ("ruleset", "ca.xml", "End", ""),
    ("editing", "zh-hant.txt", "/ 團 Enter Right Right Enter _糰", ""),
    ("source", "zh-hant.txt", "/ 團 Enter v Enter Home Delete", ""),
    ("package", "zh-hant.txt", "Shift-Tab Down", ""),
    ("review", "zh-hant.txt", "/ 團 Enter Right Right Delete c", ""),
    ("line-diff", "zh-hant.txt", "/ 團 Enter Right Right Delete c v", ""),
    ("examples", "de.txt", "", ": examples Enter"),
    ("palette", "de.txt", "", ": link"),
    ("help", "de.txt", "", "?"),
    ("find", "ar.txt", "", "/ alef"),
    ("add", "de.txt", "", "a Café☃"),
    ("by-name", "de.txt", "", "Ctrl-T a_ogonek"),
    ("new", "de.txt", "", "Ctrl-N pl"),
    ("detail", "zh-hant.txt", "/ 團 Enter", "i"),
    ("link", "zh-hant.txt", "/ 團 Enter", "l 糰"),
    ("suggest", "zh-hant.txt", "", "s"),
    ("fix", "zh-hant.txt", "/ 團 Enter Right Right Delete", "f"),
    ("explain", "zh-hant.txt", "/ 團 Enter Right Right Delete", "e"),
    ("bump", "zh-hant.txt", "/ 團 Enter Right Right Delete", "b"),
    ("quit", "de.txt", "Delete", "Ctrl-Q"),
    ("references", "zh-hant.txt", "", "r"),
    ("header", "de.txt", "", "h"),
    ("rules", "ca.xml", "w", ""),
    ("zone-rules", "el.txt", "w", ""),
    ("add-rule", "ca.xml", "w", "a"),
    ("common-rule", "ca.xml", "W Enter ç Tab #a Tab", ""),
    ("completion", "ca.xml", "W r twice Tab start_#", ""),
    ("mistake", "ca.xml", "w Enter _start", ""),
    ("refused", "ca.xml", "t càé Enter Shift-Tab w", ""),
    ("decision", "ca.xml", "t cafè Enter Shift-Tab Down", "Enter"),
    ("ruleset-header", "ca.xml", "", "h"),
    ("sets", "zh-hant.txt", "/ 團 Enter V", ""),
    ("matrix", "ca.xml", "V Down Enter Down Right", ""),
    ("letters", "de.txt", "Ctrl-N bo Down Down Enter Down Down Space", ""),
    ("description", "ca.xml", "D", ""),
    ("type", "ca.xml", "/ è Enter Right", "T"),
    ("way-back", "ca.xml", "/ è Enter Right", "T Enter"),
    ("link-like", "ca.xml", "/ è Enter", "l ê"),
    ("cite", "zh-hant.txt", "Ctrl-A", "C"),
    ("filter", "ca.xml", "", "o"),
    ("joining", "ar.txt", "/ ي Enter", "i"),
    ("harmony", "zh-cn.txt", "H", ""),
    ("steps", "zh-hant.txt", "", "S"),
    ("languages", "zh-cn.txt", "", "m"),
    ("inspector", "de.txt", "", "I faß"),
    ("export", "ca.xml", "", "x Enter"),
    ("submission", "de.txt", "", ": submit Enter Enter"),
    ("zone", "zh-hant.txt", "", "z 集團"),
];

#[test]
fn snapshots() {
    let folder = tempfile::tempdir().unwrap();
    for (width, height) in [(80, 24), (160, 50)] {
        let mut snapshot = String::new();
        for (name, table, preparation, dialog) in SCREENS {
            let mut user = User::of(example(table));
            user.app.scene.zone = (name == "zone").then(|| {
                (
                    "zone.db".into(),
                    crate::project::sandbox::Sandbox::open(&folder.path().join("zone.db"), true).unwrap(),
                )
            });
            let below = user.resize(width, height).press(preparation).lines();
            let lines = user.press(dialog).lines();
            assert!(
                lines.iter().all(|line| line.chars().map(char_width).sum::<usize>() == usize::from(width)),
                "{name}"
            );
            let shown = lines.iter().zip(below).filter(|(line, below)| dialog.is_empty() || *line != below);
            snapshot += &shown.fold(format!("\n== {name}\n"), |all, (line, _)| all + line.trim_end() + "\n");
        }
        let today = crate::model::text::date::today().to_string();
        let snapshot = snapshot.replace(&today, "YYYY-MM-DD").replace(&today.replace('-', ""), "YYYYMMDD");
        insta::assert_snapshot!(format!("{width}x{height}"), snapshot);
    }
}

#[test]
fn a_terminal_that_is_too_small_is_told_so() {
    User::of(example("de.txt")).resize(60, 20).sees("too small: 60x20").resize(80, 24).sees("de.txt");
}

#[test]
fn control_characters_never_reach_the_screen() {
    let mut user = User::of(unsaved("U+001B # \x1b[2J\u{202E}\x07\nbroken \x1b]0;x\n"));
    for keys in ["", "v", "Enter", "Esc i"] {
        assert!(!user.press(keys).sees("<ESC>").lines().concat().contains(['\x1b', '\x07', '\u{202E}']));
    }
}

#[test]
fn the_real_cursor_is_in_the_cell_being_edited() {
    let mut user = User::of(example("zh-hant.txt"));
    let Position { x, y } = user.press("/ 團 Enter Right Right Enter").cursor.unwrap();
    assert_eq!(user.buffer[(x - 2, y)].symbol(), "団");
}
