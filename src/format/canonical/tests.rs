use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::engine::testing::model::package_in;
use crate::format::Columns;
use crate::format::Document;
use crate::model::table::{Change, Row};
use crate::model::unicode::display::hex;

const HEADER: &str = "# Column two is the canonical form.\n";

fn table(rows: &[(char, &str)]) -> Document {
    let line = |(entry, form): &(char, &str)| format!("{};{}\n", hex(&entry.to_string(), "", ""), hex(form, "", " "));
    let mut read = document(&(HEADER.to_owned() + &rows.iter().map(line).collect::<String>()));
    read.set_columns(Some(Columns::Canonical));
    read
}

#[test]
fn names_reserve_each_other_just_if_they_have_one_canonical_string() {
    const ENTRIES: [char; 4] = ['a', 'b', 'é', 'æ'];
    let mut names = vec![String::new()];
    for _ in 0..3 {
        names = names.iter().flat_map(|name| ENTRIES.map(|c| format!("{name}{c}"))).chain(names.clone()).collect();
    }
    names.retain(|name| !name.is_empty());
    for mut dice in Dice::for_cases(20) {
        let rows = [
            ('a', "a"),
            ('b', "b"),
            ('æ', dice.pick(&["ab", "a", "æ", "x"])),
            ('é', dice.pick(&["a", "b", "ab", "x"])),
        ];
        let canonical =
            |name: &str| String::from_iter(name.chars().map(|c| rows.iter().find(|row| row.0 == c).unwrap().1));
        let document = table(&rows);
        for name in &names {
            let [zone, reserved] = package_in(&document, name).unwrap();
            assert_eq!(Vec::from_iter(&zone), [name]);
            assert!(canonical(name) == *name || reserved.contains(&canonical(name)));
            for other in names.iter().filter(|other| *other != name) {
                assert_eq!(reserved.contains(other), canonical(name) == canonical(other), "{name} {other} {rows:?}");
            }
        }
    }
}

#[test]
fn edits_change_the_canonical_column() {
    let before = [('a', "a"), ('e', "e"), ('è', "e"), ('é', "e")];
    let expect = |changes: &dyn Fn(&Document) -> Vec<Change>, after: &[(char, &str)]| {
        let mut edited = table(&before);
        edited.change(&changes(&edited)).unwrap();
        assert_eq!(edited.text(), table(after).text());
    };
    expect(
        &|edited| edited.table().link(&["a".into(), "é".into()], ""),
        &[('a', "e"), ('e', "e"), ('è', "e"), ('é', "e")],
    );
    expect(&|edited| edited.table().unlink("é"), &[('a', "a"), ('e', "e"), ('è', "e"), ('é', "é")]);
    expect(&|edited| edited.table().unlink("e"), &[('a', "a"), ('e', "e"), ('è', "è"), ('é', "è")]);
    expect(&|_| vec![Change::Remove("e".into(), "è".into())], &[('a', "a"), ('e', "e"), ('è', "è"), ('é', "e")]);
    expect(&|_| vec![Change::AddRow(Row::of("b"))], &[('a', "a"), ('b', "b"), ('e', "e"), ('è', "e"), ('é', "e")]);
    expect(
        &|edited| edited.table().link(&["æ".into(), "ae".into()], ""),
        &[('a', "a"), ('e', "e"), ('æ', "ae"), ('è', "e"), ('é', "e")],
    );
}

#[test]
fn the_choice_overrules_the_prose() {
    let mut read = table(&[('a', "b"), ('b', "b")]);
    read.set_columns(Some(Columns::Variants));
    assert!(package_in(&read, "a").unwrap()[0].contains("b"));
    let mut silent = document("0061;0062\n0062;0062\n");
    silent.set_columns(Some(Columns::Canonical));
    assert!(package_in(&silent, "b").unwrap()[1].contains("a"));
}

#[test]
fn what_the_rows_cannot_say_is_said() {
    let says =
        |document: Document, text: &str| document.problems().iter().any(|problem| problem.message.contains(text));
    assert!(says(table(&[('s', "s"), ('ß', "ss")]), "overlap in sss"));
    assert!(says(document("# The canonical or preferred form\n0061;0062\n0062;0062\n"), "--columns"));
    assert!(!says(document("# Labels are in canonical composition\n0061;0062\n"), "--columns"));
}

#[test]
fn an_entry_stays_in_its_set_when_one_of_its_two_rows_goes() {
    let once = table(&[('e', "e"), ('è', "e")]);
    let twice = table(&[('e', "e"), ('è', "e"), ('è', "e")]);
    let removals = [1, 2].map(|index| Change::RemoveRow(twice.table().key_of(index)));
    for change in removals.into_iter().chain([Change::MergeDuplicates("è".into())]) {
        let mut edited = twice.clone();
        edited.change(&[change]).unwrap();
        assert_eq!(edited.text(), once.text());
    }
}
