use std::collections::BTreeSet;

use super::{LabelList, ListOptions, labels_in};
use crate::engine::testing::dice::Dice;

/// The labels, and the number of warnings.
fn read(text: &str, origin: Option<&str>) -> (Vec<String>, usize) {
    let list = LabelList::of_text(text.into(), ListOptions { origin, ..ListOptions::default() });
    let list = list.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let picked = list.labels().unwrap();
    (picked.labels.into_iter().map(String::from).collect(), picked.unchecked.len())
}

fn strings<const N: usize>(texts: [&str; N]) -> Vec<String> {
    texts.map(String::from).into()
}

#[test]
fn lists_as_people_write_them() {
    let text = "# samples\r\n例子.tw\r\n\r\n\u{3000}台灣。tw  # a note\rxn--fiqs8s\n\"quoted\"\n.odd";
    assert_eq!(labels_in(text, None).unwrap(), ["例子", "台灣", "xn--fiqs8s", "quoted", ".odd"]);
}

#[test]
fn an_origin_is_matched_in_either_form() {
    let picked = read("www.a.xn--fiqs8s.\nb.中国\nc\nmail.a.中国\nd.example\n", Some("中国"));
    assert_eq!((picked.0, picked.1), (strings(["a", "b", "c"]), 1));
}

#[test]
fn a_zone_file_gives_the_labels_under_its_apex() {
    let text = "; dump\n$ORIGIN example.\n@ IN SOA ns h (\n1 2 3\n4 5 )\n  NS ns.nic\nxn--fa-hia 60 IN NS a.net.\n\
                    b.example. TXT \"(;\"\nns.b A 192.0.2.1\n_dmarc TXT x\n0p9mh NSEC3 1 0 0 -\n$ORIGIN c.example.\nwww A 192.0.2.1\n";
    let picked = read(text, None);
    assert_eq!((picked.0, picked.1), (strings(["xn--fa-hia", "b", "c"]), 0));
    assert_eq!(read("a IN NS x.\nns.b IN A 192.0.2.1\nc.example. IN NS x.\n", Some("example")).0, ["a", "b", "c"]);
}

#[test]
fn a_record_that_has_run_into_the_next_is_an_error() {
    let text = "$ORIGIN example.\na NS x. b NS y.\n";
    let error = LabelList::of_text(text.into(), ListOptions::default()).err().unwrap().to_string();
    assert!(error.starts_with("line 2: "), "{error}");
}

fn random_zone(dice: &mut Dice) -> String {
    const LABELS: [&str; 18] = [
        "a",
        "Foo",
        "foo",
        "soa",
        "ns",
        "in",
        "example",
        "xn--fa-hia",
        r"\097bc",
        r"x\.y",
        r"s\ p",
        r"q\;",
        r"\(r",
        "straße",
        "60",
        "_dmarc",
        "*",
        r"\255z",
    ];
    const DATA: [&str; 16] = [
        "NS ns.example.org.",
        "ns soa",
        "NS @",
        "A 192.0.2.1",
        "AAAA 2001:db8::1",
        "MX ( 10 ; the first (\n mail )",
        r#"TXT "a;b(" "\" NS" größe"#,
        "TXT ( \"one\"\nfoo NS bar )",
        "LOC 52 22 23.000 N 4 53 32.000 E -2.00m",
        "SPF \"v=spf1 -all\"",
        r"TYPE65280 \# 2 abcd",
        r"A \# 4 C0000201",
        "SRV 0 0 80 www",
        "CAA 0 issue \"ca.example\"",
        "RRSIG A 13 2 60 20400101000000 20200101000000 1 example. AAAA\n A 192.0.2.1",
        "NS a.example.org.\nb NS c.\nb NS d.\n DS 1 13 1 ( 0123456789012345678901234567890123456789 )",
    ];
    let start = dice.pick(&["$ORIGIN example.\n@", "example.", "@", "$ORIGIN .\nEXAMPLE"]);
    let mut text =
        format!("; a zone\n$TTL 1h\n{start} IN SOA ns.example.org. h ( 1 2h 3m\n 1w2d 5 )\n\tNS ns.example.org.\n");
    text += if start.contains("$ORIGIN .") { "$origin example.\nfirst NS a.\n" } else { "first NS a.\n" };
    for _ in 0..dice.below(14) {
        let name = Vec::from_iter((0..=dice.below(2)).map(|_| dice.pick(&LABELS[..]))).join(".").replace('*', "w");
        let owner = match dice.below(9) {
            0 => format!("$ORIGIN {name}.example.\n@"),
            1 => format!("$ORIGIN {name}\nwww"),
            2 => "$ORIGIN example.\n*".into(),
            3 => format!("{name}.Example."),
            4 => format!("{name}.example.org."),
            5 => String::new(),
            _ => name,
        };
        let data = dice.pick(&DATA);
        let is_fit = !owner.ends_with('*') && !owner.is_empty() || !data.to_uppercase().starts_with("NS");
        let middle = dice.pick(&[" ", "\t60\t", " IN ", " 1d in ", " IN 2H30m "]);
        text +=
            &format!("{owner}{middle}{}{}\n", if is_fit { data } else { "TXT a" }, dice.pick(&["", " ; \"(", "\n"]));
    }
    if dice.one_in(4) { text.replace('\n', "\r\n") } else { text.trim_end().to_owned() }
}

/// The octets of each label of a name in presentation form.
fn octets(name: &str) -> Vec<Vec<u8>> {
    let (mut labels, mut bytes) = (vec![Vec::new()], name.bytes());
    while let Some(byte) = bytes.next() {
        let octet = match (byte, bytes.clone().next()) {
            (b'.', _) => {
                labels.push(Vec::new());
                continue;
            }
            (b'\\', Some(b'0'..=b'9')) => bytes.by_ref().take(3).fold(0, |value, digit| value * 10 + (digit - b'0')),
            (b'\\', _) => bytes.next().unwrap(),
            _ => byte,
        };
        labels.last_mut().unwrap().push(octet.to_ascii_lowercase());
    }
    labels
}

#[test]
#[ignore = "needs BIND's named-compilezone"]
fn the_names_of_a_zone_file_are_those_that_bind_reads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("zone");
    for mut dice in Dice::for_cases(300) {
        let text = random_zone(&mut dice);
        std::fs::write(&path, &text).unwrap();
        let mut bind = std::process::Command::new("named-compilezone");
        let compiled = bind.args("-i none -k ignore -n ignore -o - example".split(' ')).arg(&path).output().unwrap();
        let [listing, complaint] = [compiled.stdout, compiled.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(compiled.status.success(), "{listing}{complaint}{text}");
        let owners =
            listing.lines().filter_map(|line| line.split_whitespace().next()).filter(|word| word.ends_with('.'));
        let under_apex = owners.filter_map(|owner| octets(owner).into_iter().rev().nth(2));
        let expected: BTreeSet<Vec<u8>> = under_apex.filter(|label| !b"_*".contains(&label[0])).collect();
        let (labels, _) = read(&text, Some("example"));
        assert_eq!(labels.len(), expected.len(), "{labels:?}\n{text}");
        assert_eq!(BTreeSet::from_iter(labels.iter().flat_map(|label| octets(label))), expected, "{text}");
    }
}
