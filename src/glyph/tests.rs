use super::shaping::Undrawn;
use super::*;

fn drawn(text: &str) -> Outline {
    Pen::new(Fonts::of(FontSource::System), text, "").draw(text).unwrap()
}

fn ids(text: &str) -> Vec<u32> {
    drawn(text).glyphs.into_iter().map(|(id, _)| id).collect()
}

#[test]
#[ignore = "needs the Noto fonts"]
fn conjuncts_reordered_vowel_signs_and_arabic_joins_are_shaped() {
    let (ka, ssa) = (ids("क")[0], ids("ष")[0]);
    assert!(matches!(ids("क्ष")[..], [ligature] if ligature != ka && ligature != ssa));
    assert!(matches!(ids("कि")[..], [sign, base] if base == ka && sign != ka));
    let (joined, isolated) = (ids("ـعـعـ"), ids("ع")[0]);
    assert!(!joined.contains(&isolated) && !ids("عع").contains(&isolated) && ids("ع\u{200C}ع") == [isolated; 2]);
    // The digits of a right-to-left label stand on its left, in their own order.
    assert_eq!(Vec::from_iter(drawn("אב12").glyphs.into_iter().map(|(_, at)| at)), [4, 5, 2, 0]);
    // A hyphen joins two numbers after Hebrew, and parts them after Arabic (UAX 9, W2 and W4).
    let order =
        |text| Vec::from_iter(drawn(text).glyphs.into_iter().map(|(_, at)| at).filter(|at| (2..7).contains(at)));
    assert_eq!([order("א12-34ב"), order("ب12-34ب")], [[2, 3, 4, 5, 6], [5, 6, 4, 2, 3]]);
    assert_eq!(drawn("हिन्दी").fonts, ["Noto Sans Devanagari"]);
}

#[test]
#[ignore = "needs the Noto fonts"]
fn a_character_that_no_font_has_is_neither_drawn_nor_scored() {
    let fonts = Fonts::named(&["Noto Sans".into()]).unwrap();
    assert_eq!(Pen::new(&fonts, "", "").draw("a團").unwrap_err(), Undrawn::NoFont('團'));
    let shapes = Shapes::of(&["c", "團", "団", "x", "с"], &fonts, "", &Default::default()).unwrap();
    assert_eq!((shapes.undrawn.len(), shapes.nearest(0, &shapes, 5, true).len()), (2, 2));
    assert!(matches!(&shapes.nearest(0, &shapes, 1, true)[..], [twin] if twin.entry == "с" && twin.score > 0.97));
}

#[test]
#[ignore = "needs the Noto fonts"]
fn a_damaged_font_gets_a_message_or_a_picture() {
    let (folder, fonts) = (tempfile::tempdir().unwrap(), Fonts::of(FontSource::System));
    let whole = (*fonts.ranked("क", "")[0].loaded().unwrap().bytes).as_ref();
    let path = folder.path().join("font.ttf");
    let mut messages = 0;
    for mut dice in crate::engine::testing::dice::Dice::for_cases(150) {
        let mut bytes = whole[..if dice.one_in(4) { dice.below(whole.len()) } else { whole.len() }].to_vec();
        for _ in 0..dice.below(3_000).min(bytes.len()) {
            let place = dice.below(bytes.len());
            bytes[place] = dice.below(256) as u8;
        }
        std::fs::write(&path, bytes).unwrap();
        let drawing =
            Fonts::named(&[path.display().to_string()]).map(|fonts| Pen::new(&fonts, "क", "").draw("हिन्दीक्षि"));
        messages += usize::from(drawing.ok().and_then(Result::ok).map(|outline| column_of(vec![outline])).is_none());
    }
    assert!(messages > 10);
}

#[test]
fn a_file_that_is_no_font_is_named() {
    let error = Fonts::named(&[concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml").into()]).err().unwrap();
    assert!(error.to_string().contains("Cargo.toml: this is no TrueType"));
}
