//! Output replaces only output, a step is written whole, and what is private stays so.

use std::process::Stdio;

use super::cases;
use crate::common::{LVT, Ran, SUBMIT, Sandbox};

#[test]
fn output_replaces_only_output() {
    let sandbox = cases();
    for target in ["project/de.txt", "project/lvt.toml", "version-1.db"] {
        let before = std::fs::read(sandbox.path(target)).unwrap();
        for command in ["convert ru.txt --to rfc3743", "combine union ru.txt de.txt"] {
            sandbox.lvt(&format!("{command} -o {target}")).exits(2).says("--force");
        }
        assert_eq!(std::fs::read(sandbox.path(target)).unwrap(), before);
    }
    sandbox.lvt_in("project", "convert ru.txt --to rfc3743 -o de.txt --force").exits(0);
}

#[test]
fn a_submitted_version_keeps_its_meaning() {
    let (sandbox, line) = (cases(), format!("submission de.txt {SUBMIT}"));
    sandbox.lvt(&line).exits(0);
    sandbox.lvt(&format!("{line} --phone 5550100")).exits(0);
    let before = sandbox.read("out/de_1.0.txt");
    sandbox.append("de.txt", "U+00F6\n").lvt(&line).exits(2).says("another meaning");
    assert_eq!(sandbox.read("out/de_1.0.txt"), before);
    sandbox.lvt(&format!("{line} --force")).exits(0);
}

#[test]
fn of_two_commands_on_one_table_both_edits_stay_or_one_fails() {
    for _ in 0..20 {
        let sandbox = Sandbox::new();
        sandbox.write("t.txt", "# Version: 1\nU+00E4|U+00E5\nU+00E5\n");
        let start = |arguments: &[&str]| {
            sandbox.command(LVT, arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
        };
        let both = [start(&["fix", "t.txt", "--rule", "one-way-variant"]), start(&["bump", "t.txt"])];
        let have_succeeded = both.map(|mut child| child.wait().unwrap().success());
        let text = sandbox.read("t.txt");
        assert_eq!([text.contains("U+00E5|U+00E4"), text.contains("Version: 2")], have_succeeded);
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_step_is_whole_and_a_killed_one_is_finished_by_the_same_command() {
    let tlds = Vec::from_iter((0..40).map(|number| format!("tld{number}"))).join(",");
    let line = format!("submission de.txt {SUBMIT} --tld {tlds}");
    let is_temporary = |name: &String| name.starts_with(".lvt-");
    for (signal, waits_for_a_rename) in [("INT", false), ("INT", true), ("KILL", false), ("KILL", true)] {
        let sandbox = cases();
        let mut child = sandbox.command(LVT, &Vec::from_iter(line.split(' '))).stdout(Stdio::null()).spawn().unwrap();
        let has_begun = || sandbox.files_in("out").iter().any(|name| is_temporary(name) != waits_for_a_rename);
        while !has_begun() && child.try_wait().unwrap().is_none() {}
        sandbox.command("sh", &["-c", &format!("kill -{signal} {}", child.id())]).output().unwrap();
        child.wait().unwrap();
        if signal == "KILL" {
            sandbox.lvt(&line).exits(0);
        }
        let files = sandbox.files_in("out");
        assert!(files.len() == 40 * 3 + 2 && !files.iter().any(is_temporary), "{signal}: {files:?}");
    }
}

#[test]
fn a_fix_that_was_killed_after_its_first_file_is_finished() {
    let (sandbox, line) = (Sandbox::with_examples(), "audit de.txt --against reference.xml --fix -o de.xml");
    let config = sandbox.read("lvt.toml");
    sandbox.lvt(line).exits(0);
    let finished = sandbox.read("lvt.toml");
    sandbox.write("lvt.toml", config).write(".lvt-a1B2c3", &finished).lvt(line).exits(0).says("was killed");
    assert!(sandbox.read("lvt.toml") == finished && !sandbox.path(".lvt-a1B2c3").exists());
}

#[test]
#[cfg(unix)]
fn databases_and_recovery_files_are_for_their_owner_alone() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = cases();
    let mode = |path: std::path::PathBuf| std::fs::metadata(path).unwrap().permissions().mode() & 0o777;
    sandbox.lvt("zone --db z.db register -t de.txt --holder A bär").exits(0);
    assert_eq!(mode(sandbox.path("z.db")), 0o600);
    let drafts = || {
        Vec::from_iter(
            std::fs::read_dir(sandbox.recovery_folder()).into_iter().flatten().flatten().map(|file| file.path()),
        )
    };
    let is_draft = |path: &std::path::PathBuf| path.extension().is_some_and(|ending| ending == "json");
    let mut terminal = crate::common::terminal::Terminal::start(&sandbox, &["de.txt"], (80, 24));
    terminal.see(" rows").send(&["aö\r"]).until("a draft", |_| drafts().iter().any(is_draft));
    assert_eq!(mode(drafts().into_iter().find(is_draft).unwrap()), 0o600);
}

#[test]
fn no_file_for_others_holds_hidden_text_or_a_control_character() {
    let sandbox = cases();
    assert!(!sandbox.lvt("convert hidden-text.html --to lgr").exits(0).out.contains("board"));
    sandbox.write("t.html", sandbox.read("hidden-text.html").replace("U+00E4", "U+00E4 # a\x1B[31mb"));
    sandbox.lvt(&format!("submission t.html {}", SUBMIT.replace(" R ", " R\x1B[2J "))).exits(0);
    sandbox
        .append("de.txt", "U+00F6 # a\x1B[31mb\n")
        .lvt(&format!("submission de.txt {}", SUBMIT.replace("out", "text")))
        .exits(0);
    for folder in ["out", "text"] {
        for name in sandbox.files_in(folder) {
            let text = sandbox.read(&format!("{folder}/{name}"));
            assert!(!text.contains("board") && !text.contains('\x1B'), "{name}");
        }
    }
}

#[test]
fn no_report_tells_where_the_files_lie_and_every_sheet_opens_in_excel() {
    let sandbox = cases();
    let home = sandbox.path("").canonicalize().unwrap().display().to_string();
    let folder_name = home.rsplit('/').next().unwrap();
    sandbox.write("project/below/.keep", "");
    for line in [
        "harmonize --check --format html".into(),
        "test-labels --format csv".into(),
        format!("audit --against {home}/de.txt --format markdown"),
        format!("diff {home}/de.txt {home}/ru.txt --format html"),
        format!("impact -t {home}/ru.txt --registrations {home}/registrations.csv --format html"),
    ] {
        let report = sandbox.lvt_in("project/below", &line).out;
        assert!(report.contains(".txt") || report.contains(".csv"), "{line}");
        assert!(!report.contains(folder_name), "{line}: {report}");
    }
    for line in ["impact -t ru.txt --registrations registrations.csv", "test-labels ru.txt", "index -t ru.txt ёлка"]
    {
        assert!(sandbox.lvt(&format!("{line} --format csv")).out.starts_with('\u{FEFF}'));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_a_limit_is_refused_before_memory_runs_out() {
    let sandbox = cases();
    let row = format!("<tr>{}", "<td>a".repeat(2_100));
    sandbox.write("big.html", format!("<html><table>{}</table></html>", row.repeat(2_000)));
    sandbox
        .write("many.txt", "a\n".repeat(10_000_001))
        .write("wide.csv", format!("Character\n{}", ",".repeat(30_000_000)));
    for (line, cause) in [
        ("check big.html", "the page has more"),
        ("index -t de.txt --labels many.txt", "limit"),
        ("check wide.csv", "limit"),
    ] {
        Ran::of(&mut sandbox.command("sh", &["-c", &format!("ulimit -v 4000000; exec '{LVT}' {line}")]))
            .exits(2)
            .says(cause);
    }
    Ran::of(&mut sandbox.command("sh", &["-c", &format!("exec '{LVT}' completions bash > /dev/full")]))
        .exits(2)
        .says("cannot write");
}
