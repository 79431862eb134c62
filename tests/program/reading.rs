//! Files that hide a row, a variant or a name from a careless reader.

use crate::common::{Sandbox, column};
use lvt::{Policy, Registrar, Standing, Table};

fn cases() -> Sandbox {
    Sandbox::with_cases("reading")
}

fn entries(sandbox: &Sandbox, name: &str) -> String {
    Vec::from_iter(Table::open(sandbox.path(name)).unwrap().entries()).join(" ")
}

/// The other labels of the package.
fn variants(sandbox: &Sandbox, name: &str, label: &str) -> String {
    let table = Table::open(sandbox.path(name)).unwrap();
    let registrar = Registrar::new([&table], Policy::default());
    let package = registrar.package(label).unwrap();
    let kept = package.variants().filter(|variant| variant.standing != Standing::Dropped && variant.label != label);
    Vec::from_iter(kept.map(|variant| variant.label)).join(" ")
}

#[test]
fn a_footnote_mark_is_no_digit_and_unusual_rows_get_a_note() {
    let sandbox = cases();
    assert_eq!(entries(&sandbox, "footnote.html"), "a å");
    sandbox.lvt("check footnote.html").says("cell A3 has raised text");
    for name in ["footnote.xlsx", "footnote.xls"] {
        assert_eq!(entries(&sandbox, name), "a b c å");
        let ran = sandbox.lvt(&format!("check {name}"));
        ran.says("cell A3 is hidden").says("cell A4 is struck out").says("cell A5 has raised text");
    }
}

#[test]
fn an_ods_cell_means_its_value_without_reading_aids() {
    let sandbox = cases();
    assert_eq!([variants(&sandbox, "string-value.ods", "a"), variants(&sandbox, "string-value.ods", "c")], ["b", "d"]);
    assert_eq!(variants(&sandbox, "ruby.ods", "團"), "団");

    let row = |attributes: &str, text: &str| {
        format!("<table-row {attributes}><table-cell><p>{text}</p></table-cell></table-row>")
    };
    let content = format!(
        "<content><style name='up'><text-properties text-position='super 58%'/></style>\
         <style name='out'><text-properties text-line-through-style='solid'/></style>\
         <spreadsheet><table>{}{}{}{}</table></spreadsheet></content>",
        row("", "Code point"),
        row("visibility='collapse'", "U+0061"),
        row("", "<span style-name='out'>U+0062</span>"),
        row("", "U+00E5<span style-name='up'>1</span>"),
    );
    let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path("t.ods")).unwrap());
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut archive, content.as_bytes()).unwrap();
    archive.finish().unwrap();
    assert_eq!(entries(&sandbox, "t.ods"), "a b å");
    sandbox.lvt("check t.ods").says("A2 is hidden").says("A3 is struck out").says("A4 has raised text");
}

#[test]
fn a_far_cell_is_refused_before_room_is_made_for_it() {
    assert_eq!(Table::open(cases().path("far-cell.xls")).err().unwrap().kind(), lvt::ErrorKind::Limit);
}

#[test]
fn a_record_that_is_cut_short_is_an_error_and_no_panic() {
    let ran = cases().lvt("check short-record.xls").exits(2).says("it is damaged");
    assert_eq!(ran.err.lines().count(), 1, "{}", ran.err);
}

#[test]
fn rows_that_a_page_does_not_give_are_reported() {
    let sandbox = cases();
    sandbox.write("box.html", "<html><pre>U+0061</pre><textarea>\n00E4\n</textarea><a href='U+0078'><!-- U+0079 -->");
    for (name, first) in [("pre-and-cells.html", "a U+0061"), ("less-than.html", "c U+0063"), ("box.html", "ä U+00E4")]
    {
        let ran = sandbox.lvt(&format!("check {name}")).exits(1).says(first).says("was not read");
        assert_eq!(ran.out.contains("2 such code points"), name != "box.html");
        sandbox.lvt(&format!("convert {name} --to lgr")).says("could not be read");
    }
    sandbox.write("mistyped-cell.csv", "Code point,Variants\nU+0061,\nU+0O62,\nU+0063,\n");
    for name in ["mistyped-cell.html", "mistyped-cell.csv"] {
        let place = format!("{name}: cell A3");
        sandbox.lvt(&format!("check {name}")).exits(2).says(&place).says("O is no hexadecimal digit");
    }
}

#[test]
fn of_two_titled_tables_the_user_chooses() {
    let sandbox = cases();
    sandbox
        .lvt("check two-tables.html")
        .exits(2)
        .says("1, \"Allowed\"")
        .says("2, \"Not allowed\"")
        .says("--page-tables");
    let rows = |flags: &str| sandbox.json(&format!("check two-tables.html{flags}"))["files"][0]["rows"].clone();
    assert_eq!([rows(" --page-tables 1"), rows(" --page-tables 1,2")], [1, 2]);
    sandbox.lvt("check two-tables.html --page-tables 3").exits(2).says("the number 3");
    sandbox.write("lvt.toml", "[[table]]\npath = 'two-tables.html'\npage-tables = [1]\n");
    sandbox.lvt("preview -t two-tables.html ß").exits(1);
}

#[test]
fn a_page_has_its_declared_encoding_and_the_table_model_of_html() {
    let sandbox = cases();
    assert_eq!(variants(&sandbox, "charset.html", "c"), "ċ");
    let declaration = b"<meta http-equiv=Content-Type content='text/html; charset=KOI8-R'>";
    sandbox.write("old.html", [declaration, &b"<table><tr><th>Character<tr><td>\xC1</table>"[..]].concat());
    assert_eq!(entries(&sandbox, "old.html"), "\u{430}");
    assert_eq!([variants(&sandbox, "rowspan.html", "a"), variants(&sandbox, "rowspan.html", "b")], ["c", ""]);
    sandbox.write("deep.html", format!("<table><tr><td>U+0061{}", "<div>".repeat(100_000)));
    sandbox.lvt("check deep.html").exits(2).says("nested deeper");
}

#[test]
fn an_address_makes_no_page_and_a_flag_overrules_the_guess() {
    let sandbox = cases();
    assert_eq!(entries(&sandbox, "address.txt"), "a b c d");
    sandbox.lvt("bump address.txt").exits(0);
    assert!(!sandbox.read("address.txt").contains("<br>"));
    sandbox.write("t.txt", "<p> is a placeholder\nU+0061 # a<b\nU+0062\n").write("bare.html", "U+0061<br>U+0062\n");
    let rows = |line: &str| sandbox.json(line)["files"][0]["rows"].clone();
    assert_eq!([rows("check t.txt"), rows("check t.txt --read-as text")], [1, 2]);
    assert_eq!(rows("check bare.html --read-as page"), 2);
}

#[test]
fn published_shapes_of_text_tables() {
    let sandbox = cases();
    assert_eq!(entries(&sandbox, "sequence-first.txt"), "a m s ss ß");
    assert_eq!(variants(&sandbox, "sequence-first.txt", "mass"), "maß");
    assert_eq!(entries(&sandbox, "bare-note.txt"), "一 丁 万 萬");
    for name in ["sequence-first.txt", "bare-note.txt"] {
        sandbox.lvt(&format!("check {name}")).exits(0);
        sandbox.lvt(&format!("convert {name} --to lgr -o {name}.xml")).exits(0);
    }
    assert!(sandbox.read("bare-note.txt.xml").contains("(1)"));
    sandbox.write("slip.txt", "0061;;\n0062 0062;0061\n").lvt("check slip.txt").exits(1);
}

#[test]
fn citations_can_mark_two_columns() {
    let sandbox = cases();
    sandbox.lvt("check preferred-by-reference.txt").says("(86) and (886) seem to mark two columns");
    let line = "zone --db z register -t preferred-by-reference.txt --columns cited --holder h 东门";
    sandbox.lvt(line).exits(0);
    let exported = sandbox.lvt("zone --db z export --ns ns.example.org --no-header").exits(0).out;
    let labels = exported.lines().map(|line| idna::domain_to_unicode(line.split(' ').next().unwrap()).0);
    assert_eq!(Vec::from_iter(labels), ["东门", "東門"]);
}

#[test]
fn other_names_of_header_fields_reach_the_submission() {
    let sandbox = cases();
    sandbox.lvt("submission other-fields.txt --tld example -o out").exits(0);
    let written = sandbox.read("out/example_sv_1.0.txt");
    for detail in ["2020-03-04", "Example operations\n# Email: ops@example.org", "https://www.example.org"] {
        assert!(written.contains(detail), "{detail}\n{written}");
    }
}

#[test]
fn a_style_of_a_script_admits_that_script() {
    let sandbox = cases();
    let text = sandbox.read("script-variant.xml");
    for (script, letter) in [("Syre", "0710"), ("Cyrs", "0430"), ("Latf", "0061"), ("Latg", "0061")] {
        let table = |letter| Table::from_bytes("t", text.replace("Syre", script).replace("0710", letter).into());
        let is_mixed =
            |letter| table(letter).unwrap().check(Policy::default()).iter().any(|found| found.rule == "mixed-script");
        assert!(!is_mixed(letter) && is_mixed("03B1"), "{script}");
    }
}

#[test]
fn the_newest_versions_of_unicode_are_told_apart() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "# Unicode version: 16.0\nU+A7CF\n");
    sandbox.lvt("preview -t t.txt \u{A7CF} --unicode 17").exits(0);
    sandbox.lvt("preview -t t.txt \u{A7CF} --unicode 16").exits(1).says("it came with Unicode 17.0");
    sandbox.lvt("check t.txt").says("write 17.0.0");
}

#[test]
fn zone_files_give_their_names() {
    let sandbox = cases();
    sandbox.write("t.txt", "U+002D\nU+0061..U+007A\nU+00DF|U+0073-U+0073\nU+0440\nU+0444\n");
    for (arguments, expected) in [
        ("absolute-soa.zone", "foo bar"),
        ("relative.zone --origin example", "foo example"),
        ("escapes.zone", r"abc x\046y foo"),
        ("soa-as-data.zone", "foo bar soa baz"),
        ("rrsig-first.zone", "www foo"),
        ("root.zone --origin .", "com xn--p1ai"),
    ] {
        let ran = sandbox.lvt(&format!("preview -t t.txt --format json --labels {arguments}"));
        assert_eq!(column(&ran.json()["labels"], "input").join(" "), expected);
        assert_eq!(ran.err, "");
        assert_eq!(ran.code, i32::from(arguments == "escapes.zone"));
    }
    let collisions = |arguments: &str| sandbox.lvt(&format!("collisions -t t.txt --labels {arguments}"));
    collisions("titled-list.txt").exits(1).says("straße");
    collisions("titled-list.txt --read-as zone").exits(2).says("line 1");
    collisions("open-bracket.zone").exits(2).says("open-bracket.zone: line 2: a bracket is never closed");
    sandbox.write("empty", "# none\n").write("apex.zone", "$ORIGIN example.\n@ NS a.\n");
    for arguments in ["empty", "apex.zone", "root.zone --origin net"] {
        collisions(arguments).exits(2).says("no name was read");
    }
}
