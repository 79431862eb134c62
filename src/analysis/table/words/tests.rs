use rayon::prelude::*;

use super::*;
use crate::engine::testing::case::Sample;
use crate::engine::testing::dice::Dice;
use crate::engine::testing::document;
use crate::model::label::Idna;
use crate::progress::Progress;

fn read(files: &[(&str, &[u8])]) -> crate::error::Result<Vec<String>> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    Words::read(&[folder.path().join(files[0].0)], &Default::default())
        .map(|words| words.words.iter().map(ToString::to_string).collect())
}

#[test]
fn lists_dictionaries_and_running_text_give_each_word_once() {
    assert_eq!(read(&[("a.txt", "Straße\nstraße\ne\u{301}\ndr.\n".as_bytes())]).unwrap(), ["dr.", "straße", "é"]);
    assert_eq!(
        read(&[("a.txt", "“Well-known” col·legi, 1984 -- it is.".as_bytes())]).unwrap(),
        ["col·legi", "is", "it", "well-known"]
    );
    let dictionary = [("a.dic", &b"3\nGr\xF6\xDFe/NS\tpo:noun\n\ta comment\nab\n"[..]), ("a.aff", b"SET ISO8859-1\n")];
    assert_eq!(read(&dictionary).unwrap(), ["ab", "größe"]);
}

#[test]
fn a_damaged_dictionary_is_named_with_its_fault() {
    let fault = |files: &[(&str, &[u8])]| read(files).unwrap_err().to_string();
    assert!(fault(&[("a.dic", b"word\n")]).contains("a.dic: a Hunspell dictionary starts with"));
    assert!(
        fault(&[("a.dic", b"2\nab\nc\xFFd\n"), ("a.aff", b"SET UTF-8")])
            .contains("a.dic: line 3: the byte FF is not valid UTF-8")
    );
    assert!(
        fault(&[("a.dic", b"6\nfirst\nsecond\nthi\0rd\nfourth\nfifth\nsixth\n")]).contains("binary")
            && fault(&[("a.dic", b"0\n")]).contains("no words")
    );
}

#[test]
fn the_numbers_and_the_collisions_equal_enumeration() {
    Vec::from_iter(Dice::for_cases(200)).into_par_iter().for_each(|mut dice| {
        let [sample, _] = Sample::pair(&mut dice);
        let (labels, document) = (sample.labels(), sample.document());
        let is_as_written =
            |label: &&str| !sample.policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode != *label);
        let words =
            Words::new(&Vec::from_iter(labels.iter().map(String::as_str).filter(is_as_written)), sample.policy.idna);
        let survey = Survey::of(document.table(), sample.policy, &words, &Progress::default()).unwrap();
        let registered = |word: &str| sample.outcome(word).filter(|package| package[word].word != Some("blocked"));
        let packages = Vec::from_iter(words.words.iter().filter_map(|word| Some((word.as_str(), registered(word)?))));
        assert_eq!(survey.accepted, packages.len(), "{}", sample.shown());
        let mut pairs = Vec::new();
        for (place, (word, package)) in packages.iter().enumerate() {
            let rivals = packages[place + 1..]
                .iter()
                .filter(|(other, theirs)| package.contains_key(*other) || theirs.contains_key(*word));
            pairs.extend(rivals.map(|(other, _)| [*word, *other]));
        }
        assert_eq!(survey.collisions, pairs, "{}", sample.shown());
    });
}

#[test]
fn a_suggestion_comes_with_its_count_and_its_exceptions() {
    let mut list =
        Vec::from_iter((1..=300).map(|count| format!("{}कि{count}", if count % 2 == 0 { "खि" } else { "" })));
    list.push("कुि".into());
    let table = document("U+0030..U+0039\nU+0915\nU+0916\nU+093F\nU+0941\n");
    let found = suggestions(table.table(), &Words::new(&Vec::from_iter(list.iter().map(String::as_str)), Idna::V2008));
    assert_eq!(found[0].text(), "in 300 of its 301 words, ◌ि U+093F only follows 2 characters: क ख");
    assert_eq!(found[0].exceptions, ["कुि"]);
}
