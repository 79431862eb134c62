//! The list of commands in `lvt --help`, grouped by job. clap has only one heading for them.

use std::fmt::Write;

use clap::{Command, ValueEnum};

use super::output::Style;
use crate::error::{Result, bail};

const GROUPS: [(&str, &[&str]); 8] = [
    ("Write a table", &["new", "check", "fix", "fmt", "convert", "update", "combine"]),
    ("Try labels, words and shapes", &["preview", "label", "words", "look-alikes", "draw"]),
    ("Review and submit", &["diff", "audit", "bump", "submission"]),
    ("Work together", &["review", "apply", "merge", "history", "git-setup"]),
    ("Manage a zone", &["init", "status", "harmonize", "impact", "which", "collisions", "zone"]),
    ("Build and test a registry's system", &["index", "serve", "test-labels", "test"]),
    ("Look things up", &["explain", "man"]),
    ("Set up", &["examples", "completions"]),
];
/// The commands that print more than text and JSON.
const STYLES: [(Style, &[&str]); 5] = [
    (Style::Github, &["check", "status"]),
    (Style::Markdown, REPORTING),
    (Style::Html, REPORTING),
    (Style::Csv, &["test-labels", "impact", "index"]),
    (Style::Rst, &["test-labels"]),
];
const REPORTING: &[&str] = &["diff", "audit", "harmonize", "impact", "review", "history", "status"];

pub fn refuse_other_style(command: Option<&str>, style: Style) -> Result<()> {
    let Some((_, commands)) = STYLES.iter().find(|(own, _)| *own == style) else { return Ok(()) };
    if !commands.contains(&command.unwrap_or_default()) {
        let name = style.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
        bail!("this command prints text or json; {name} is for {}", commands.join(", "));
    }
    Ok(())
}

/// The flags that every command accepts, in groups, each with the commands that it makes a difference to.
const SHARED_FLAGS: [(&[&str], &str); 10] = [
    (
        &["idna", "unicode"],
        "init status check preview diff audit harmonize impact test-labels test index collisions which words label fix convert combine update review merge history apply submission zone serve",
    ),
    (
        &["activate", "transitive"],
        "status check preview diff audit harmonize impact test-labels test index collisions which words convert combine review history submission zone serve",
    ),
    (&["conflicts", "ascii"], "init status check harmonize impact collisions which index submission zone serve"),
    (&["max_zone_labels"], "zone"),
    (&["same_rules"], "check diff impact words review history submission"),
    (&["origin", "name_column"], "preview diff audit impact index collisions which zone"),
    (&["table_column", "holder_column", "variant_tlds"], "impact collisions zone"),
    (&["force"], "diff audit harmonize impact test-labels draw convert combine merge review submission zone"),
    (
        &["columns", "read_as", "page_tables", "encoding"],
        "init status check preview diff audit harmonize impact test-labels test index collisions which words look-alikes fix fmt bump new convert combine update review merge history apply submission zone serve",
    ),
    (
        &["format"],
        "init status check preview diff audit harmonize impact test-labels test index collisions which words look-alikes draw label fix fmt bump new convert combine update review merge history apply git-setup submission zone explain examples",
    ),
];

fn hiding(command: Command, hidden: &[&str]) -> Command {
    let command = command.mut_args(|flag| {
        if flag.is_global_set() && hidden.contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }
    });
    command.mut_subcommands(|inner| hiding(inner, hidden))
}

/// Leaves the flags that a command does not use out of its help. It still accepts them.
pub fn without_idle_flags(mut program: Command) -> Command {
    // Only a built command holds the shared flags and its description.
    program.build();
    program.mut_subcommands(|command| {
        let idle = SHARED_FLAGS.iter().filter(|(_, users)| users.split(' ').all(|user| user != command.get_name()));
        let hidden = Vec::from_iter(idle.flat_map(|(flags, _)| flags.iter().copied()));
        hiding(command, &hidden)
    })
}

const NAME_WIDTH: usize = 13;
const LINE_WIDTH: usize = 80;

/// The description of a command, in lines that fit beside the names.
fn wrapped(text: &str) -> String {
    let (indent, mut lines) = (NAME_WIDTH + 2, Vec::<String>::new());
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| indent + line.len() + word.len() < LINE_WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join(&format!("\n{:indent$}", ""))
}

pub fn with_groups(program: Command) -> Command {
    let (heading, literal) = (*program.get_styles().get_header(), *program.get_styles().get_literal());
    let mut list = String::new();
    for (job, names) in GROUPS {
        let _ = writeln!(list, "{heading}{job}:{heading:#}");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let about = wrapped(&command.get_about().map(ToString::to_string).unwrap_or_default());
            let _ = writeln!(list, "  {literal}{:NAME_WIDTH$}{literal:#}{about}", command.get_name());
        }
        list.push('\n');
    }
    let arguments =
        format!("{heading}Arguments:{heading:#}\n{{positionals}}\n\n{heading}Options:{heading:#}\n{{options}}");
    program.help_template(format!(
        "{{about-with-newline}}\n{{usage-heading}} {{usage}}\n\n{list}{arguments}{{after-help}}"
    ))
}
