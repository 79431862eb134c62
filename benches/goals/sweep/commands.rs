//! The sweep's commands.

use std::process::Stdio;
use std::time::{Duration, Instant};

use super::Row;
use super::inputs::Shape;
use crate::common::terminal::Terminal;
use crate::common::{LVT, Sandbox};

/// Each with its arguments, in which `%` is the ending of the tables' files.
const LINES: [(&str, &str); 40] = [
    ("init", "init"),
    ("status", "status"),
    ("check", "check"),
    ("preview", "preview -t t.% --labels few"),
    ("diff", "diff old.% t.%"),
    ("diff with names", "diff old.% t.% --labels names"),
    ("diff of notes", "diff old.% t.% --notes"),
    ("audit", "audit"),
    ("audit with fixes", "audit --fix --diff"),
    ("harmonize", "harmonize --check"),
    ("harmonize with fixes", "harmonize --partial --diff"),
    ("impact", "impact --registrations export.csv"),
    ("test-labels", "test-labels"),
    ("test", "test -t t.% answers.csv"),
    ("index", "index --labels names"),
    ("serve", "serve -t t.%"),
    ("collisions", "collisions -t t.% --labels names"),
    ("collisions with reserved names", "collisions -t t.% --labels names --against few"),
    ("which", "which -t t.% --labels names"),
    ("words", "words -t t.% names"),
    ("look-alikes", "look-alikes t.% --entry 一"),
    ("draw", "draw 一丁 -o out.png"),
    ("label", "label 一丁"),
    ("fix", "fix --diff"),
    ("fmt", "fmt --check"),
    ("bump", "bump t.%"),
    ("new", "new made.% --from reference.% --tag Hani"),
    ("convert", "convert t.% --to lgr"),
    ("convert to a document", "convert t.% --to html"),
    ("convert to an expression", "convert t.% --to regex"),
    ("combine", "combine union t.% old.% -o made.xml"),
    ("update", "update t.% --to theirs.%"),
    ("review", "review old.% t.%"),
    ("merge", "merge old.% t.% theirs.% -o made.%"),
    ("history", "history t.% 一"),
    ("apply", "apply t.% request --source Request"),
    ("git-setup", "git-setup"),
    ("submission", "submission old.% -o out --registry R --contact C --email a@example.org --effective 2027-03-01"),
    ("zone", "zone --db zone.db load --registrations export.csv"),
    ("explain", "explain one-way-variant"),
];
const WITHOUT_INPUT: [(&str, &str); 3] =
    [("examples", "examples made"), ("completions", "completions bash"), ("man", "man")];

/// Fails if the program has a command that no line runs.
pub fn all() -> Vec<(&'static str, &'static str)> {
    let lines = [&LINES[..], &WITHOUT_INPUT].concat();
    let help = Sandbox::new().lvt("--help").out;
    let listed =
        help.split("Arguments:").next().unwrap().lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    for command in listed.filter(|command| !command.is_empty()) {
        assert!(
            lines.iter().any(|(_, line)| line.split(' ').next() == Some(command)),
            "the sweep has no row for {command}"
        );
    }
    lines
}

fn reset(sandbox: &Sandbox) {
    sandbox.git(&["checkout -q .", "clean -qfd"]);
}

/// A command that stops with an error is told, and takes for ever.
fn time(sandbox: &Sandbox, arguments: &[&str]) -> f64 {
    let mut command = sandbox.command(LVT, arguments);
    command.stdin(std::fs::File::open(sandbox.path("requests")).unwrap()).stdout(Stdio::null());
    command.current_dir(sandbox.path(if arguments[0] == "init" { "bare" } else { "" }));
    let started = Instant::now();
    let ran = command.output().unwrap();
    let elapsed = started.elapsed();
    reset(sandbox);
    if !matches!(ran.status.code(), Some(0 | 1)) {
        eprintln!("{arguments:?}: {}", String::from_utf8_lossy(&ran.stderr));
        return f64::INFINITY;
    }
    elapsed.as_secs_f64() * 1000.0
}

/// Whether a terminal stays blank for well over a second.
fn is_silent(sandbox: &Sandbox, arguments: &[&str]) -> bool {
    let mut terminal = Terminal::start(sandbox, arguments, (80, 24));
    let is_silent = terminal.output.recv_timeout(Duration::from_millis(1300)).is_err();
    terminal.ends();
    reset(sandbox);
    is_silent
}

pub fn row(name: String, line: &str, shape: Shape, projects: &[Sandbox; 3]) -> Row {
    let line = line.replace('%', shape.ending());
    let arguments = Vec::from_iter(line.split(' '));
    let quickest = |sandbox| {
        let first = time(sandbox, &arguments);
        if first < 1000.0 { first.min(time(sandbox, &arguments)) } else { first }
    };
    let mut row = Row::judged_by_growth(name, projects.each_ref().map(quickest));
    // `serve` would wait for the terminal's keyboard.
    let is_long = row.milliseconds[2] > 1300.0 && arguments[0] != "serve";
    if row.milliseconds.contains(&f64::INFINITY) {
        row.flags = vec!["fails"];
    } else if is_long && is_silent(&projects[2], &arguments) {
        row.flags.push("no progress");
    }
    row
}
