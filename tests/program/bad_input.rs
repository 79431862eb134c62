//! Files that are missing, odd, broken or too large, and odd surroundings.

use std::fs::{self, File};
use std::process::Stdio;

use crate::common::{LVT, Ran, Sandbox, column};

#[test]
fn a_file_that_is_no_table_is_named_with_the_cause_and_left_alone() {
    let sandbox = Sandbox::new();
    sandbox
        .write("empty", "\n")
        .write("binary", b"\x7fELF\0\x01")
        .write("folder/file", "")
        .write("cut.xlsx", b"PK\x03\x04");
    for (name, cause) in [
        ("missing", "cannot read"),
        ("empty", "is empty"),
        ("binary", "binary"),
        ("folder", "cannot read"),
        ("cut.xlsx", "workbook"),
    ] {
        let before = fs::read(sandbox.path(name)).ok();
        for command in ["check", "fix", "fmt", "bump", "preview a -t", "convert --to lgr", "--"] {
            sandbox.lvt(&format!("{command} {name}")).exits(2).says(&format!("error: {name}: ")).says(cause);
        }
        assert_eq!(fs::read(sandbox.path(name)).ok(), before);
    }
}

#[test]
fn an_unwritable_file_loses_nothing() {
    let sandbox = Sandbox::new();
    let mut permissions = fs::metadata(sandbox.write("t.txt", "U+0061\n").path("t.txt")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("t.txt"), permissions).unwrap();
    sandbox.lvt("bump t.txt").exits(2).says("t.txt: cannot write: the file is read-only");
    assert_eq!((sandbox.read("t.txt"), fs::read_dir(sandbox.path("")).unwrap().count()), ("U+0061\n".into(), 1));
}

#[test]
fn odd_paths_standard_input_and_a_bare_environment() {
    let sandbox = Sandbox::new();
    sandbox.write("-表 一.txt", "U+5718\n");
    let bare = |arguments: &[&str]| {
        let input = File::open(sandbox.path("-表 一.txt")).unwrap();
        Ran::of(sandbox.command(LVT, arguments).env_clear().env("LANG", "C").stdin(input))
    };
    bare(&["bump", "--", "-表 一.txt"]).exits(0);
    bare(&["preview", "-t", "-", "團"]).exits(0).says("xn--");
    bare(&["--", "-表 一.txt"]).exits(2).says("needs a terminal");
}

#[test]
fn labels_and_lvt_toml_are_read_as_people_save_them() {
    let sandbox = Sandbox::new();
    let utf16 = |text: &str| Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    sandbox.write("t.txt", "U+5718|U+56E2\n").write("lvt.toml", utf16("[policy]\r\nactivate\u{3000}＝ 'all'\r"));
    for list in [utf16("# names\r\n\r\n 團。tw\u{A0}\r團團"), b"\xB9\xCE\n\xB9\xCE\xB9\xCE\n".into()] {
        let encoding = if list[0] == 0xB9 { "big5" } else { "utf-8" };
        let labels = &sandbox
            .write("names", list)
            .json(&format!("preview -t t.txt --labels names --encoding {encoding}"))["labels"];
        assert_eq!(
            (column(labels, "u_label"), column(&labels[0]["variants"], "disposition")),
            (vec!["團", "團團"], vec!["zone"; 2])
        );
    }
    sandbox.write("names", "# none\n").lvt("preview -t t.txt --labels names").exits(2).says("names: no name was read");
    sandbox.write("lvt.toml", b"# caf\xE9\n").lvt("check t.txt").exits(0);
    sandbox.write("lvt.toml", b"[[sample]]\nlabel = 'caf\xE9'\n").lvt("check t.txt").exits(2).says("not valid UTF-8");
    sandbox
        .write("lvt.toml", "[policy]\nidna = 2010\n")
        .lvt("check t.txt")
        .exits(2)
        .says("lvt.toml:2:8: idna is 2008 or 2003");
    sandbox
        .write("lvt.toml", "[policy]\nactivte = 'all'\n")
        .lvt("check t.txt")
        .exits(2)
        .says("lvt.toml:2:1: unknown field `activte`");
}

#[test]
fn what_is_past_a_limit_is_refused_by_name() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("large")).unwrap().set_len(1 << 27).unwrap();
    sandbox.lvt("check large").exits(2).says("limit of 64 MiB");
    for (row, limit) in [
        (format!("U+0062|{}", "U+0063:".repeat(20_000)), "limit of 64 KiB"),
        (format!("U+0062|{}", "U+0063:".repeat(5_000)), "limit of 4000 variants"),
        (format!("U+0062|{}", "U+0063-".repeat(70)), "limit of 63 code points"),
    ] {
        let shown = sandbox.write("t.txt", format!("U+0061\n{row}")).lvt("check t.txt").exits(1).says(limit);
        assert!(shown.out.len() < 3000);
    }
    sandbox
        .write("t.txt", "Reference 1 x\n".repeat(1001))
        .lvt("check t.txt")
        .exits(2)
        .says("limit of 1,000 references");
    sandbox.write("t.txt", "0\n".repeat(260_000)).lvt("check t.txt").exits(2).says("limit of 250,000 syntax errors");
    let star = String::from_iter((0x4E00..0x4E00 + 4100).map(|code| format!("{code:X};;4E00,{:X}\n", code + 1)));
    for (rule, limit) in
        [("one-way-variant", "limit of 4000 variants"), ("non-transitive-variant", "limit of 2000 members")]
    {
        sandbox.write("t.txt", &star).lvt(&format!("fix t.txt --rule {rule}")).exits(2).says(limit);
        assert!(sandbox.read("t.txt") == star);
    }
    sandbox.lvt(&format!("label {}", "é".repeat(5000))).exits(1).says("over 1000 characters");
}

#[test]
fn a_thousand_broken_lines_do_not_flood_the_screen() {
    let shown = Sandbox::new()
        .write("t.txt", "00G1;;\n".repeat(1000))
        .lvt("check t.txt")
        .exits(1)
        .says("1,000 lines have a shape");
    assert!(shown.out.lines().count() < 100);
}

#[test]
fn control_characters_in_a_file_never_reach_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "U+0061\n").write("b", "# Version: 1\x1b[2J\nU+001B # \x1b[2J\nU+00\x1b[2J\n");
    for line in ["check b", "check b --format github", "diff a b", "preview -t b \x1b[2J", "bump b", "label \x1b[2J"] {
        let shown = sandbox.lvt(line);
        assert!(!(shown.out + &shown.err).contains('\x1b'), "{line}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let mut command = sandbox
        .write("t.txt", "U+0061|U+0062\n")
        .command(LVT, &["preview", "-t", "t.txt", "--limit", "0", &"a".repeat(60)]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}
