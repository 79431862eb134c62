//! No command destroys work.

use crate::common::{DETAILS, LVT, Ran, Sandbox};

const TABLE: &str = "# Version: 1.0\nU+0061\nU+0062\n";

#[test]
fn a_fix_that_could_be_wrong_waits_to_be_asked_for() {
    let sandbox = Sandbox::with_cases("saving");
    for name in ["mistyped-citation.txt", "mistyped-code-point.txt"] {
        let before = sandbox.read(name);
        sandbox.lvt(&format!("fix {name}"));
        assert_eq!(sandbox.read(name), before);
    }
    sandbox.lvt("check mistyped-citation.txt").exits(1).says("perhaps 2 was meant");
    sandbox.lvt("fix mistyped-citation.txt --rule unused-reference");
    assert!(!sandbox.read("mistyped-citation.txt").contains("A dictionary"));
}

#[test]
fn convert_replaces_an_earlier_output_and_never_its_input() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", TABLE).lvt("convert t.txt --to lgr -o ./t.txt").exits(2).says("t.txt");
    assert_eq!(sandbox.read("t.txt"), TABLE);
    sandbox.write("t.xml", "earlier").lvt("convert t.txt --to lgr -o t.xml").exits(0);
    assert!(sandbox.read("t.xml").contains("<lgr"));
}

#[test]
fn a_submission_spares_its_source_and_an_edited_cover_note() {
    let sandbox = Sandbox::new();
    let table = "# Version: 1.0\nU+4E00\nU+4E8C\n";
    let submit =
        |table: &str, folder: &str| sandbox.run(&[&["submission", table, "-o", folder], &DETAILS[..]].concat());
    let namesake = "here/example_zh-Hant_1.0.txt";
    sandbox.write(namesake, table).write("t.txt", table);
    submit(namesake, "here").exits(2);
    assert_eq!(sandbox.read(namesake), table);

    submit("t.txt", "out").exits(0);
    submit("t.txt", "out").exits(0);
    sandbox.write("out/cover-note.txt", "In my own words");
    submit("t.txt", "out").exits(2).says("cover-note.txt is not as lvt wrote it");
    assert_eq!(sandbox.read("out/cover-note.txt"), "In my own words");
}

#[cfg(unix)]
#[test]
fn splitting_a_hard_link_is_reported() {
    let sandbox = Sandbox::new();
    std::fs::hard_link(sandbox.write("t.txt", TABLE).path("t.txt"), sandbox.path("twin.txt")).unwrap();
    sandbox.lvt("bump t.txt").exits(0).says("by a hard link");
    assert_eq!(sandbox.read("twin.txt"), TABLE);
}

#[cfg(unix)]
#[test]
#[ignore = "needs git"]
fn a_path_in_a_commit_is_read_as_the_user_meant_it() {
    let sandbox = Sandbox::new();
    sandbox.write("t.txt", "U+0061\n").write("sub/t.txt", TABLE).write("top.txt", "U+0061\n");
    std::os::unix::fs::symlink("t.txt", sandbox.path("sub/link.txt")).unwrap();
    sandbox.commit();
    let check = |spec: &str| {
        Ran::of(sandbox.command(LVT, &["check", spec, "--format", "json"]).current_dir(sandbox.path("sub")))
    };
    assert_eq!(check("HEAD:t.txt").says("sub/t.txt").json()["files"][0]["rows"], 2);
    assert_eq!(check("HEAD:top.txt").says("from the repository's top").json()["files"][0]["rows"], 1);
    assert_eq!(check("HEAD:link.txt").says("is a symbolic link").json()["files"][0]["rows"], 2);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_file_whole() {
    let sandbox = Sandbox::new();
    let table = format!("{TABLE}{}", "# A long comment.\n".repeat(1000));
    sandbox.write("t.txt", &table);
    let limited = "trap '' XFSZ; ulimit -f 2; exec \"$0\" bump t.txt";
    Ran::of(&mut sandbox.command("sh", &["-c", limited, LVT])).exits(2).says("t.txt: cannot write");
    assert_eq!(sandbox.read("t.txt"), table);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_read_only_folder_is_an_error_for_an_ordinary_user() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    const NOBODY: u32 = 65534;
    let sandbox = Sandbox::new();
    let set_mode =
        |name, mode| std::fs::set_permissions(sandbox.path(name), std::fs::Permissions::from_mode(mode)).unwrap();
    sandbox.write("locked/t.txt", TABLE);
    // The build folder may be closed to other users.
    Ran::of(&mut sandbox.command("cp", &[LVT, "lvt"])).exits(0);
    set_mode("", 0o755);
    set_mode("locked/t.txt", 0o666);
    set_mode("locked", 0o555);
    let mut command = sandbox.command(&sandbox.path("lvt").to_string_lossy(), &["bump", "locked/t.txt"]);
    let is_root = sandbox.path("lvt").metadata().unwrap().uid() == 0;
    if is_root {
        command.uid(NOBODY).gid(NOBODY);
    }
    let ran = Ran::of(&mut command);
    set_mode("locked", 0o755);
    ran.exits(2).says("t.txt: cannot write");
    assert_eq!(sandbox.read("locked/t.txt"), TABLE);
}
