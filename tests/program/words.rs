//! Dictionaries and running text, read as they are meant.

use crate::common::*;

fn causes(sandbox: &Sandbox, line: &str) -> (u64, Vec<String>) {
    let report = sandbox.json(&format!("words {line}"));
    let examples = report["causes"].as_array().unwrap().iter().flat_map(|cause| cause["examples"].as_array().unwrap());
    (report["words"].as_u64().unwrap(), examples.map(|word| word.as_str().unwrap().to_owned()).collect())
}

#[test]
fn a_dictionary_s_flags_and_conversions_count() {
    let sandbox = Sandbox::with_cases("words");
    sandbox.write("az.txt", "U+0061..U+007A\n").write("ascii-x.txt", "U+0078\n");
    assert_eq!(causes(&sandbox, "-t az.txt flags.dic"), (4, vec!["km/h".to_owned()]));
    assert!(causes(&sandbox, "-t ascii-x.txt flags.dic").1.contains(&"bij".to_owned()));
    sandbox.append("flags.dic", "crêp\nnul po:noun\n");
    assert_eq!(causes(&sandbox, "-t az.txt flags.dic").0, 6);
    for (affixes, flag) in [
        ("FLAG long\nNEEDAFFIX Nx", "AaNx"),
        ("FLAG num\nNEEDAFFIX 12", "7,12"),
        ("AF 2\nAF A\nAF BN\nNEEDAFFIX N", "2"),
    ] {
        sandbox.write("other.aff", affixes).write("other.dic", format!("2\nabc/{flag}\nxyz/1\n"));
        assert_eq!(causes(&sandbox, "-t ascii-x.txt other.dic"), (1, vec!["xyz".to_owned()]), "{affixes}");
    }
    let mut turkish = causes(&sandbox, "-t ascii-x.txt turkish.dic").1;
    turkish.sort();
    assert_eq!(turkish, ["izmir", "ışık"]);
}

#[test]
fn neither_a_soft_hyphen_nor_a_sign_of_the_table_cuts_a_word() {
    let sandbox = Sandbox::with_cases("words");
    sandbox.write("az.txt", "U+0061..U+007A\n");
    assert_eq!(causes(&sandbox, "-t az.txt soft-hyphen.txt"), (4, vec!["straße".to_owned()]));
    sandbox
        .write("bo.txt", "U+0F0B\nU+0F40..U+0F42\n")
        .write("plain.txt", "U+0F40..U+0F42\n")
        .write("text.txt", "ཀ་ཁ། ག་ཀ།\n");
    assert_eq!([causes(&sandbox, "-t bo.txt text.txt").0, causes(&sandbox, "-t plain.txt text.txt").0], [2, 3]);
}

#[test]
fn the_form_that_a_browser_makes_is_tried_and_counted_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("lo.txt", "U+0E99\nU+0EB2\nU+0EC9\nU+0ECD\n").write("words.txt", "ນ້ຳ\nຄຳ\nນາ\n");
    let report = sandbox.json("words -t lo.txt words.txt");
    assert_eq!(
        (&report["accepted"], &report["mapped"]),
        (&2.into(), &serde_json::json!({ "words": 2, "accepted": 1 }))
    );
    sandbox.lvt("preview -t lo.txt ນ້ຳ").exits(1).says("which would pass");
    sandbox.lvt("preview -t lo.txt ຄຳ").exits(1).says("but that is refused too");
}

#[test]
fn a_command_s_help_lists_only_the_flags_that_it_uses() {
    let help = |command: &str| Sandbox::new().lvt(&format!("{command} --help")).exits(0).out;
    assert!(
        !help("fmt").contains("--conflicts")
            && !help("label").contains("--encoding")
            && !help("check").contains("--origin")
    );
    assert!(help("impact").contains("--holder-column") && help("zone register").contains("--max-zone-labels"));
}
