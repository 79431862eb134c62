//! Real words and real shapes, through the real binary.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::{Sandbox, column, corpus};
use icu_normalizer::ComposingNormalizerBorrowed;
use lvt::{Policy, Registrar, Table};

#[test]
fn words_are_counted_once_and_their_refusals_grouped() {
    let sandbox = Sandbox::with_examples();
    let ran = sandbox.write("w.txt", "Müde\nmüde\ncafé\néclair\nseñor\n").lvt("words -t de.txt w.txt --format json");
    let survey = ran.exits(1).json();
    assert_eq!([&survey["words"], &survey["accepted"], &survey["causes"][0]["count"]], [4, 1, 2]);
    assert!(column(&survey["causes"], "cause")[0].starts_with("é U+00E9"));
}

#[test]
#[ignore = "needs the corpus and Debian's dictionaries"]
fn corpus_counts_of_words_equal_the_plain_procedure() {
    for (tag, file) in [
        ("hi", "hunspell/hi_IN.dic"),
        ("th", "hunspell/th_TH.dic"),
        ("und-Mlym", "hunspell/ml_IN.dic"),
        ("ar", "hunspell/ar.dic"),
        ("de", "dict/ngerman"),
    ] {
        let (reference, file) = (corpus(&format!("icann-2024/references/{tag}.xml")), format!("/usr/share/{file}"));
        let affixes = std::fs::read_to_string(std::path::Path::new(&file).with_extension("aff")).unwrap_or_default();
        let ignored = affixes.lines().find_map(|line| line.strip_prefix("IGNORE ")).unwrap_or_default().trim();
        let text = std::fs::read_to_string(&file).unwrap().replace(|c| ignored.contains(c), "");
        let lines = text.lines().skip(usize::from(file.ends_with(".dic"))).filter(|line| !line.starts_with('#'));
        let stems =
            lines.filter_map(|line| line.split(['/', '\t']).next()).map(str::trim).filter(|stem| !stem.is_empty());
        let folded =
            stems.map(|stem| ComposingNormalizerBorrowed::new_nfc().normalize(&stem.to_lowercase()).into_owned());
        let (words, table) = (BTreeSet::from_iter(folded), Table::open(&reference).unwrap());
        let registrar = Registrar::new([&table], Policy::default());
        // A browser takes Thai's SARA AM  apart.
        let forms = |word: &str| [word.to_owned(), idna::domain_to_unicode(word).0];
        let accepted =
            words.iter().filter(|word| forms(word).iter().any(|form| registrar.package(form).is_ok())).count();
        let survey = Sandbox::new().run(&["words", "-t", &reference, &file, "--format", "json"]).json();
        assert_eq!([&survey["words"], &survey["accepted"]], [words.len(), accepted], "{tag}");
    }
}

/// The variants of each single character in the root zone's common ruleset, which has those between scripts.
fn variants_in_the_root_zone() -> BTreeMap<String, BTreeSet<String>> {
    let text = std::fs::read_to_string(corpus("versions/root-5-common.xml")).unwrap();
    let xml = roxmltree::Document::parse(text.trim_start_matches('\u{FEFF}')).unwrap();
    let single =
        |node: roxmltree::Node| char::from_u32(u32::from_str_radix(node.attribute("cp")?, 16).ok()?).map(String::from);
    let rows = xml.descendants().filter(|node| node.has_tag_name("char") && node.has_children());
    rows.filter_map(|row| Some((single(row)?, row.children().filter_map(single).collect()))).collect()
}

#[test]
#[ignore = "needs the corpus and the Noto fonts"]
fn corpus_variants_in_another_script_are_among_the_five_nearest_shapes() {
    let (variants, sandbox) = (variants_in_the_root_zone(), Sandbox::new());
    let (mut with_partner, mut found) = (0, 0);
    for scripts in ["Cyrl Latn", "Grek Latn", "Armn Latn", "Grek Cyrl", "Guru Deva", "Knda Telu", "Taml Mlym"] {
        let files =
            Vec::from_iter(scripts.split(' ').map(|one| corpus(&format!("icann-2024/references/und-{one}.xml"))));
        let [own, other] =
            [0, 1].map(|side| BTreeSet::from_iter(Table::open(&files[side]).unwrap().entries().map(String::from)));
        let ranked =
            sandbox.run(&["look-alikes", &files[0], &files[1], "--top", "5", "--format", "json"]).exits(0).json();
        for entry in ranked["entries"].as_array().unwrap() {
            let text = entry["entry"].as_str().unwrap();
            let is_partner = |variant: &&String| other.contains(*variant) && !own.contains(*variant);
            let partners = Vec::from_iter(variants.get(text).into_iter().flatten().filter(is_partner));
            if !partners.is_empty() && !other.contains(text) {
                with_partner += 1;
                found += usize::from(
                    column(&entry["nearest"], "entry").iter().any(|near| partners.iter().any(|one| one == near)),
                );
            }
        }
        println!("after {scripts}: {found} of {with_partner}");
    }
    assert!(with_partner > 100 && found * 100 >= with_partner * 85, "{found} of {with_partner}");
}
