//! Real words and drawn shapes in the workbench.

use super::files::{folder_with, read, start_with};
use super::*;
use crate::glyph::FontSource;

const WORDS: &[u8] = b"ab\nba\nabc\nbb\nAB\ncab\na.b\n";

#[test]
fn words_are_loaded_remembered_and_follow_every_edit() {
    let folder = folder_with(&[("words.txt", WORDS)]);
    let mut user = start_with(&folder, &["t.txt"]);
    user.press("E").send(Event::Paste(folder.path().join("words.txt").display().to_string())).press("Enter");
    user.sees("3 of 6 words accepted (50.0%)").sees("2  c U+0063 is not in the table").sees("ab[c]");
    user.press("Enter Enter").sees("5 of 6 words").press("Esc").sees("words 83.3%");
    user.press("c").sees("It gains 2 words  abc cab").press("Esc");
    assert!(read(&folder, "lvt.toml").contains("words = [\"words.txt\"]"));

    user.press("W r double Tab b{2}")
        .sees("refuses 1 of 6  [bb]")
        .press("Backspace Backspace Backspace")
        .sees("refuses 5 of 6");
    user.press("{2} Enter E").sees("the zone's rule \"double\"").press("Down Enter").sees("[bb] is refused");
    start_with(&folder, &["t.txt"]).sees("words 33.3%");
}

#[test]
fn a_file_of_words_that_is_gone_is_named() {
    let folder = folder_with(&[("lvt.toml", b"[[table]]\npath = 't.txt'\nwords = ['gone.dic']\n")]);
    start_with(&folder, &["t.txt"]).resize(200, 50).press("E").sees("gone.dic: cannot read");
}

#[test]
fn without_fonts_the_loupe_says_so() {
    User::of(example("de.txt")).press("k").sees("No fonts are installed").press("k").sees_no("Loupe");
}

#[test]
#[ignore = "needs the Noto fonts"]
fn the_loupe_follows_the_cursor_and_names_its_font() {
    for (width, height) in [(80, 24), (160, 50)] {
        let mut user = User::of(unsaved("U+0915|U+092B\nU+092B|U+0915\nU+0643\nU+3134A\n"));
        user.app.scene.folders.fonts = FontSource::System;
        user.resize(width, height).press("k").sees("Noto Sans Devanagari").sees("█").sees("only 1st").sees("░");
        user.press("K").sees("(2 of ").press("K K K K K K K K K K K End").sees("no font has").sees_no("█");
        user.press("Home s").sees("advice for a person").press("Down l").sees("Link as variants");
    }
}

#[test]
fn a_sample_s_index_label_comes_in_a_pause() {
    let mut user = User::of(unsaved("U+0061|U+00E0\nU+00E0|U+0061\nU+0062\n"));
    user.press("t àb Enter").app.rest();
    user.press("Down").sees("index ab");
}
