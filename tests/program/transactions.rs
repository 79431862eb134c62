//! Steps that write several files, or a file that others write too.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::common::{DETAILS, LVT, Ran, Sandbox};

const NOBODY: u32 = 65534;

/// Each file and folder with its content.
fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in fs::read_dir(folder).unwrap().flatten().map(|entry| entry.path()) {
        found.extend(if path.is_dir() { contents(&path) } else { BTreeMap::new() });
        found.insert(path.clone(), fs::read(path).unwrap_or_default());
    }
    found
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

/// Runs lvt without privileges, as the owner of the sandbox.
struct OrdinaryUser {
    /// Holds a copy of the program, since the build folder may be closed to other users.
    programs: Sandbox,
    is_root: bool,
}

impl OrdinaryUser {
    fn new() -> Self {
        let programs = Sandbox::new();
        Ran::of(&mut programs.command("cp", &[LVT, "lvt"])).exits(0);
        set_mode(&programs.path(""), 0o755);
        Self { is_root: programs.path("lvt").metadata().unwrap().uid() == 0, programs }
    }

    fn take_over(&self, sandbox: &Sandbox) {
        for path in contents(&sandbox.path("")).into_keys().chain([sandbox.path("")]).filter(|_| self.is_root) {
            chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
        }
    }

    fn run(&self, sandbox: &Sandbox, arguments: &[&str]) -> Ran {
        let mut command = sandbox.command(&self.programs.path("lvt").to_string_lossy(), arguments);
        Ran::of(if self.is_root { command.uid(NOBODY).gid(NOBODY) } else { &mut command })
    }

    /// Makes each write of a command fail in turn, in each way. Gives the number of files that the command changes.
    fn fail_each_write(&self, prepare: impl Fn() -> Sandbox, arguments: &[&str]) -> usize {
        let sandbox = prepare();
        self.take_over(&sandbox);
        let before = contents(&sandbox.path(""));
        let ran = self.run(&sandbox, arguments);
        assert_ne!(ran.code, 2, "{}", ran.err);
        let mut written = contents(&sandbox.path(""));
        written.retain(|path, bytes| path.is_file() && before.get(path) != Some(bytes));
        for name in written.keys().map(|path| path.strip_prefix(sandbox.path("")).unwrap()) {
            for obstacle in ["read-only file", "read-only folder", "somebody else's file in a shared folder"] {
                let sandbox = prepare();
                self.take_over(&sandbox);
                let path = sandbox.path("").join(name);
                let folder = path.ancestors().skip(1).find(|folder| folder.exists()).unwrap();
                match obstacle {
                    "read-only folder" => set_mode(folder, 0o555),
                    _ if !path.exists() => continue,
                    "read-only file" => set_mode(&path, 0o444),
                    // Here it is the rename that fails, after the files before it are in place.
                    _ if self.is_root => {
                        [folder, &path].iter().for_each(|path| chown(path, Some(0), Some(0)).unwrap());
                        set_mode(folder, 0o1777);
                        set_mode(&path, 0o666);
                    }
                    _ => continue,
                }
                let before = contents(&sandbox.path(""));
                let ran = self.run(&sandbox, arguments);
                set_mode(folder, 0o755);
                ran.exits(2).says("cannot write");
                assert!(contents(&sandbox.path("")) == before, "{name:?}: {obstacle}");
            }
        }
        written.len()
    }
}

const REFERENCE: &str = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0"><data><char cp="0061"/><char cp="0062"/></data>
<rules><rule name="twice"><char cp="0061 0061"/></rule><action disp="invalid" match="twice"/></rules></lgr>"#;

fn with_files(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    sandbox
}

#[test]
fn harmonizing_writes_every_table_or_none() {
    let prepare = || {
        with_files(&[
            ("1/t.txt", "U+0061|U+0062\nU+0062|U+0061\nU+0063\nU+0064\n"),
            ("2/t.txt", "U+0061\nU+0062\nU+0063|U+0064\nU+0064|U+0063\n"),
            ("3/t.txt", "U+0061..U+0064\n"),
        ])
    };
    assert_eq!(OrdinaryUser::new().fail_each_write(prepare, &["harmonize", "1/t.txt", "2/t.txt", "3/t.txt"]), 3);
}

#[test]
fn fixing_an_audit_writes_the_table_and_its_rules_or_neither() {
    let prepare =
        || with_files(&[("in/t.txt", "U+0061\nU+0062\nU+0063\n"), ("r.xml", REFERENCE), ("lvt.toml", "# ours\n")]);
    let arguments = ["audit", "in/t.txt", "--against", "r.xml", "--fix"];
    assert_eq!(OrdinaryUser::new().fail_each_write(prepare, &arguments), 2);
}

#[test]
fn a_submission_writes_its_folder_and_its_details_or_nothing() {
    let user = OrdinaryUser::new();
    let arguments = [&["submission", "t.txt", "--remember", "-o", "new/out"], &DETAILS[..]].concat();
    let first = || with_files(&[("t.txt", "# Version: 1\nU+5718\n"), ("lvt.toml", "# ours\n")]);
    assert!(user.fail_each_write(first, &arguments) >= 5);
    let again = || {
        let sandbox = first();
        sandbox.run(&arguments).exits(0);
        sandbox.write("t.txt", "# Version: 1\nU+5718 # a comment\n").write("lvt.toml", "# ours\n");
        sandbox
    };
    assert!(user.fail_each_write(again, &arguments) >= 5);
}

#[test]
fn the_audit_of_a_spreadsheet_reports_the_state_after_its_fixes() {
    let sandbox = with_files(&[("t.csv", "Code point\nU+0061\nU+0062\n"), ("r.xml", REFERENCE)]);
    assert_eq!(sandbox.json("audit t.csv --against r.xml --fix")["conforms"], true);
}

#[test]
fn samples_that_are_kept_at_the_same_time_are_all_there() {
    let names = ["1.txt", "2.txt", "3.txt", "4.txt"];
    let prepare = || with_files(&names.map(|name| (name, "U+0061|U+0062\nU+0062|U+0061\nU+0063\n")));
    let samples = |sandbox: &Sandbox| names.map(|name| sandbox.read("lvt.toml").matches(name).count());
    let in_turn = prepare();
    names.iter().for_each(|name| _ = in_turn.run(&["test-labels", name, "--keep"]).exits(0));
    for _ in 0..5 {
        let sandbox = prepare();
        let start =
            |name| sandbox.command(LVT, &["test-labels", name, "--keep"]).stdout(Stdio::null()).spawn().unwrap();
        names.map(start).iter_mut().for_each(|child| assert!(child.wait().unwrap().success()));
        assert_eq!(samples(&sandbox), samples(&in_turn));
    }
}

#[test]
fn keeping_samples_overwrites_no_expectation_and_moves_no_comment() {
    let written =
        "sample = [ # ours\n  # from the policy\n  { label = \"a\", tables = [\"t.txt\"], reserved = 7 }, # seven\n";
    let sandbox = with_files(&[("t.txt", "U+0061|U+0062\nU+0062|U+0061\n"), ("lvt.toml", &format!("{written}]\n"))]);
    sandbox.lvt("test-labels t.txt --keep").exits(0).says("already has expectations for 1 sample");
    let config = sandbox.read("lvt.toml");
    assert!(config.starts_with(written) && config.contains("\n  { label = \"c\""), "{config}");
    sandbox.lvt("check t.txt").exits(1).says("should have 7");
}

#[test]
#[ignore = "needs setfacl, and a file system with access lists and extended attributes"]
fn saving_keeps_the_access_list_and_the_attributes() {
    let sandbox = with_files(&[("t.txt", "# Version: 1\nU+0061\n"), ("plain.txt", "# Version: 1\nU+0061\n")]);
    xattr::set(sandbox.path("t.txt"), "user.origin", b"desk").unwrap();
    Ran::of(&mut sandbox.command("setfacl", &["-m", "u:65534:rw", "t.txt"])).exits(0);
    Ran::of(&mut sandbox.command("setfacl", &["-d", "-m", "u:65533:rw", "."])).exits(0);
    let lists = || Ran::of(&mut sandbox.command("getfacl", &["t.txt", "plain.txt"])).exits(0).out;
    let before = lists();
    ["t.txt", "plain.txt"].iter().for_each(|name| _ = sandbox.run(&["bump", name]).exits(0));
    assert_eq!(lists(), before);
    assert_eq!(xattr::get(sandbox.path("t.txt"), "user.origin").unwrap().unwrap(), b"desk");
}

#[test]
fn a_listing_that_nobody_reads_blocks_no_registration() {
    let names = String::from_iter((0..20_000).map(|number| format!("a{number}\n")));
    let sandbox = with_files(&[("t.txt", "U+0030..U+0039\nU+0061\n"), ("names", &names)]);
    sandbox.lvt("zone --db z register -t t.txt --holder h --labels names").exits(0);
    for command in [&["list"][..], &["export", "--ns", "ns.example.org"]] {
        let mut reader = sandbox.command(LVT, &["zone", "--db", "z"]);
        let mut reader = reader.args(command).stdout(Stdio::piped()).spawn().unwrap();
        std::io::Read::read_exact(reader.stdout.as_mut().unwrap(), &mut [0]).unwrap();
        sandbox.lvt(&format!("zone --db z register -t t.txt --holder h aa{}", command.len())).exits(0);
        assert!(reader.try_wait().unwrap().is_none());
        assert!(reader.wait_with_output().unwrap().stdout.iter().filter(|byte| **byte == b'\n').count() >= 20_000);
    }
}

#[test]
fn annotations_name_a_file_from_the_top_of_the_repository() {
    let sandbox = with_files(&[("tables/deep/t.txt", "U+00G1\n")]);
    sandbox.commit();
    for path in ["./deep/../deep/t.txt".into(), sandbox.path("tables/deep/t.txt")] {
        let mut command = sandbox.command(LVT, &["check", "--format", "github"]);
        let command = command.arg(path).current_dir(sandbox.path("tables")).env_remove("GITHUB_WORKSPACE");
        Ran::of(command).says(" file=tables/deep/t.txt,");
    }
}

#[test]
fn control_characters_in_a_rules_name_stay_out_of_csv() {
    let config = "[[table]]\npath = 't.txt'\n[[table.rule]]\nname = \"no\\u001B[2J\\u0007aa\"\nforbid = ['aa']\n";
    let sandbox = with_files(&[("t.txt", "U+0061\n"), ("lvt.toml", config)]);
    let written = sandbox.lvt("test-labels t.txt --format csv").exits(0).says("[2J").out;
    assert!(!written.replace("\r\n", "").contains(char::is_control), "{written:?}");
}
