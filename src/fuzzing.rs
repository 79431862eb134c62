//! What the targets in `fuzz/` run: each parser, and what must hold for anything that it reads.

use crate::analysis::check::{self, Options, Selection, rules};
use crate::analysis::table::diff::Comparison;
use crate::analysis::zone::impact::Registrations;
use crate::engine::register::{Policy, Procedure};
use crate::format::convert::{Target, convert};
use crate::format::{Document, typed};
use crate::model::label::{Idna, LabelSet, inspect, list};
use crate::model::table::notation::{self, Names};
use crate::model::table::rule_edit::{Body, RuleEdit};
use crate::model::text::date;
use crate::project::config::Config;
use crate::project::workspace::Opened;

fn run_labels(document: &Document, policy: Policy) {
    let entries: Vec<&str> = document.table().entries().take(3).map(|row| row.entry()).collect();
    for label in entries.iter().map(|entry| entry.to_string()).chain([entries.concat()]) {
        if let Ok(package) = Procedure::new([document.table()], policy).run(&label) {
            package.list(10);
        }
    }
}

/// A table of any format. `name` tells a spreadsheet from the others.
pub fn table(name: &str, bytes: &[u8]) {
    let Ok(document) = Document::from_bytes(name, bytes.into(), None) else { return };
    assert!(document.is_imported || document.to_bytes().unwrap() == bytes);
    // A short range can stand for more rows than a fuzzer has time for.
    if document.table().rows().len() > 200 {
        return;
    }
    // A list without variants may be read as RFC 3743 before an edit and as RFC 4290 after it, and means the same.
    let keeps_meaning = |edited: &Document| {
        let (before, after) = (document.table(), edited.table());
        before.rows().len() + after.rows().len() == 0
            || (before.has_variant_types()) == (after.has_variant_types())
                && after.has_rows_of(before)
                && after.rules.is_written_like(&before.rules)
    };
    for diagnostic in check::check(&document, &Options::default()) {
        document.source().slice(diagnostic.span);
    }
    for line in crate::model::text::lines(document.text()) {
        assert!(document.highlight(line).into_iter().all(|(range, _)| line.get(range).is_some()));
    }
    run_labels(
        &document,
        Policy { idna: if bytes.len().is_multiple_of(3) { Idna::V2003 } else { Idna::V2008 }, ..Policy::default() },
    );
    let mut edited = document.clone();
    match bytes.len() % 8 {
        0 => {
            let _ = edited.lay_out();
            assert!(keeps_meaning(&edited));
            let entries: Vec<_> = document.table().entries().take(2).map(|row| row.valid.text.clone()).collect();
            let _ = edited.change(&edited.table().link(&entries, ""));
            let _ = edited.change(&Vec::from_iter(
                entries.first().map(|entry| crate::model::table::Change::RemoveRow(entry.as_str().into())),
            ));
        }
        1 => {
            let _ = check::fix_all(&mut edited, &Options::default(), &Selection::default(), &Default::default());
            assert!(keeps_meaning(&edited));
        }
        2 => {
            let _ = check::fix_all(
                &mut edited,
                &Options::default(),
                &Selection { rules: rules::ALL.into(), reference: None },
                &Default::default(),
            );
            let changed = edited.table().entry_count().abs_diff(document.table().entry_count());
            let version = |document: &Document| {
                Opened::governed(document.clone(), "t".as_ref(), Default::default(), &Default::default()).version()
            };
            if changed + document.table().entry_count() < 6
                && let (Ok(old), Ok(new)) = (version(&document), version(&edited))
            {
                Comparison::of(&old, &new, Default::default(), &Default::default());
            }
        }
        3 => {
            let _ = check::bump(document.table(), None, date::today()).and_then(|(change, _)| edited.change(&[change]));
            assert!(keeps_meaning(&edited));
        }
        other => {
            if let Ok(written) = convert(&[&document], Target::ALL[other - 4], Default::default()) {
                let _ = Document::from_bytes(if other == 7 { "t.csv" } else { "t" }, written.text, None);
            }
        }
    }
}

/// A sheet of an xlsx file, then after a zero byte its shared strings, and after another its styles.
#[cfg(feature = "sheets")]
pub fn xlsx(bytes: &[u8]) {
    const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |kind: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="r" Type="{RELATION}/{kind}" Target="{target}"/></Relationships>"#)
    };
    let fixed = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/s.xml")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{RELATION}"><sheets><sheet name="s" r:id="r"/></sheets></workbook>"#),
        ),
    ];
    let given = ["xl/worksheets/s.xml", "xl/sharedStrings.xml", "xl/styles.xml"]
        .into_iter()
        .zip(bytes.split(|&byte| byte == 0));
    table("t.xlsx", &archive(fixed.iter().map(|(name, text)| (*name, text.as_bytes())).chain(given)));
}

/// The content of an ods file.
#[cfg(feature = "sheets")]
pub fn ods(bytes: &[u8]) {
    table("t.ods", &archive([("content.xml", bytes)]));
}

#[cfg(feature = "sheets")]
fn archive<'a>(parts: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(name, options).unwrap();
        std::io::Write::write_all(&mut archive, bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A list of labels, and what else people type: entries and dates. Also a stored set of labels.
pub fn labels(bytes: &[u8]) {
    LabelSet::from_bytes(bytes).map(|set| set.count());
    let text = String::from_utf8_lossy(bytes);
    let origin = bytes.len().is_multiple_of(3).then_some("example");
    let kind = bytes.len().is_multiple_of(2).then_some(list::ListKind::Zone);
    let listed =
        crate::format::name_list::of_bytes(bytes.into(), list::ListOptions { origin, kind, ..Default::default() });
    for input in listed.iter().filter_map(|listed| listed.labels().ok()).flat_map(|picked| picked.labels) {
        for idna in [Idna::V2008, Idna::V2003] {
            if let Ok(label) = idna.parse(input).as_ref() {
                assert_eq!(idna.parse(&label.ascii).as_ref(), Ok(label));
            }
        }
        inspect::inspect(input, None, bytes.len().is_multiple_of(2), Idna::V2003).account();
    }
    for entry in typed::parse(&text).unwrap_or_default() {
        assert_eq!(typed::parse(&typed::show(&entry.text)).unwrap()[0].text, entry.text);
    }
    assert_eq!(date::read(&date::respell(&text, date::today())).date(), Some(date::today()));
}

/// A registry's export.
pub fn registrations(bytes: &[u8]) {
    let origin = bytes.len().is_multiple_of(3).then_some("example");
    let options = crate::analysis::zone::impact::ExportOptions {
        list: list::ListOptions { origin, ..Default::default() },
        ..Default::default()
    };
    let Ok(list) = Registrations::of_bytes("names.csv", bytes.into(), options) else { return };
    for index in 0..list.count() {
        assert!(!list.name(index).is_empty() && !list.holder(index).is_empty());
        assert!(!list.name(index).is_ascii() || list.name(index).starts_with(list.label(index)));
        assert_eq!(list.other_cells(index).count(), list.other_headings().count());
        assert!(index == 0 || list.row(index) > list.row(index - 1));
    }
}

/// A file of labels with what they should come to, as YAML, JSON or CSV.
#[cfg(feature = "cli")]
pub fn expectations(bytes: &[u8]) {
    let table = "U+0061|U+00E4\nU+00E4|U+0061\nU+0062\n";
    let document = Document::from_bytes("t.txt", table.into(), None).unwrap();
    for name in ["tests.yaml", "tests.csv"] {
        let Ok(file) = crate::analysis::table::test_labels::TestFile::of_bytes(name, bytes.into(), &Default::default())
        else {
            continue;
        };
        let results = file.run(&Procedure::new([document.table()], Policy::default()));
        assert!(results.passed + results.failed.len() > 0);
    }
}

/// A class, a rule or an action in the notation. What is read can be written, to the notation and to a ruleset.
pub fn notation(bytes: &[u8]) {
    const RULESET: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061" tag="t"/><char cp="0062"/></data>
    <rules><class name="c">0062</class><rule name="r"><any/></rule></rules></lgr>"#;
    let text = String::from_utf8_lossy(bytes);
    let document = Document::from_text("t", RULESET.into()).unwrap();
    let names = Names { ruleset: Some(document.table()), place: None };
    let bodies = [
        notation::parse_rule(&text, names).map(|rule| Body::Rule("new".into(), rule)),
        notation::parse_class(&text, names).map(|class| Body::Class("new".into(), class)),
        notation::parse_action(&text, names).map(Body::Action),
    ];
    for body in bodies {
        let body = match body {
            Ok(body) => body,
            Err(mistake) => {
                assert!(text.is_char_boundary(mistake.at));
                continue;
            }
        };
        let mut edited = document.clone();
        edited.change(&[RuleEdit::Set { old: None, body: body.clone(), comment: String::new() }.into()]).unwrap();
        edited.refuse_unusable().unwrap();
        let Body::Rule(name, rule) = body else { continue };
        notation::rule_sentence(&rule);
        // Printing can add brackets, up to the limit on their depth.
        let reread = notation::parse_rule(&notation::rule_text(&rule), names);
        assert!(reread.as_ref().err().is_none_or(|mistake| mistake.message.contains("limit")));
        for label in ["a", "ab", "bab", "aabb"].map(|label| Vec::from_iter(label.chars())) {
            let mut copies = reread.iter().chain([&*edited.table().rules.patterns[&name].value]);
            assert!(copies.all(|copy| copy.matches(&label, Some((0, 1))) == rule.matches(&label, Some((0, 1)))));
        }
    }
}

/// `lvt.toml`, with the zone's rules run on a label.
pub fn config(bytes: &[u8]) {
    let Ok(config) = crate::project::config::toml_file::parse::<Config>("lvt.toml", &String::from_utf8_lossy(bytes))
    else {
        return;
    };
    let mut document = Document::from_text("t", "U+0061|U+0062\nU+03C2\n".into()).unwrap();
    for entry in config.tables {
        document.set_zone_rules(entry.zone_rules.compiled);
        run_labels(&document, config.policy);
        let written = convert(&[&document], Target::Table(crate::Format::Lgr), Default::default()).unwrap();
        assert_eq!(Document::from_bytes("t", written.text, None).unwrap().skipped_lines(), [0; 0]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the fuzzers found, cut down, each with its target or the name of its table.
    const FOUND: &[(&str, &[u8])] = &[("t.txt", b"U+002D # -MINUS"), ("labels", b"x\xEF\xBB\xBFn----a")];

    #[test]
    fn what_the_fuzzers_found_stays_fixed() {
        for (target, bytes) in FOUND {
            match *target {
                "labels" => labels(bytes),
                "notation" => notation(bytes),

                name => table(name, bytes),
            }
        }
    }
}
