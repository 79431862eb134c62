use std::path::PathBuf;

use serde_json::{Value, json};

use super::output::{BAD, BOLD, DIM, GOOD, Out, PLAIN};
use super::{Context, Found, inputs};
use crate::analysis::table::words::{Group, Refused, Suggestion, Survey, WordChange, Words};
use crate::error::Result;
use crate::model::table::Entry;
use crate::model::unicode::display::{around, counted, glyph, glyphs, grouped};
use crate::ops;
use crate::ops::words::{TriedWords, WordOptions};

/// Try a table on real words, and say why it refuses some
#[derive(clap::Args)]
pub struct Arguments {
    /// The table, by its path or its language in lvt.toml
    #[arg(short, long, value_name = "TABLE")]
    table: PathBuf,
    /// Word lists, Hunspell .dic files or running text [default: the table's words in lvt.toml]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// An earlier version, a file or REV:PATH: say which words are gained and lost since then
    #[arg(long, value_name = "TABLE")]
    baseline: Option<PathBuf>,
    /// Suggest contexts, from where the words have each character
    #[arg(long)]
    suggest: bool,
    /// Examples of each cause; 0 means all
    #[arg(long, value_name = "N", default_value = "5", value_parser = inputs::limit)]
    limit: usize,
}

/// The word with what offends in brackets.
fn marked(words: &Words, Refused { word, part }: &Refused) -> String {
    match around(words.label(*word).unwrap_or(&words.words[*word]), part.clone()) {
        [before, offence, after] if offence.is_empty() || before.is_empty() && after.is_empty() => {
            before + &offence + &after
        }
        [before, offence, after] => format!("{before}[{offence}]{after}"),
    }
}

fn texts(entries: &[Entry]) -> Vec<&str> {
    entries.iter().map(Entry::as_str).collect()
}

fn survey_json(survey: &Survey, words: &Words, limit: usize) -> Value {
    let cause = |Group { text, refused, .. }: &Group| {
        let examples = Vec::from_iter(refused.iter().take(limit).map(|one| words.words[one.word].as_str()));
        json!({ "cause": text, "count": refused.len(), "examples": examples })
    };
    let largest =
        survey.largest.iter().map(|(word, count)| json!({ "word": word.as_str(), "candidates": count.to_string() }));
    json!({
        "words": survey.words,
        "accepted": survey.accepted,
    "mapped": { "words": survey.mapped, "accepted": survey.mapped_accepted },
        "causes": Vec::from_iter(survey.groups.iter().map(cause)),
        "unused": texts(&survey.unused),
        "collisions": Vec::from_iter(survey.collisions.iter().map(|pair| json!({ "labels": texts(pair) }))),
        "largest": Vec::from_iter(largest),
    })
}

fn print(survey: &Survey, words: &Words, limit: usize, out: &mut Out) {
    out.parts(&[(if survey.groups.is_empty() { GOOD } else { BOLD }, &survey.headline())]);
    survey.about_mapped().iter().for_each(|line| out.line(line));
    for Group { text, refused, .. } in &survey.groups {
        let examples = Vec::from_iter(refused.iter().take(limit).map(|one| marked(words, one))).join("  ");
        out.parts(&[
            (BAD, &format!("{:>9}  ", grouped(refused.len()))),
            (PLAIN, text),
            (DIM, &format!(": {examples}")),
        ]);
    }
    let pairs = survey.collisions.iter().take(limit).map(|[one, other]| format!("{} = {}", glyph(one), glyph(other)));
    let largest =
        survey.largest.iter().take(limit).map(|(word, count)| format!("{} ({})", glyph(word), grouped(count)));
    for (title, items) in [
        (format!("No word uses {}", counted(survey.unused.len(), "row")), glyphs(&survey.unused)),
        (
            format!("The variants make {} collide", counted(survey.collisions.len(), "pair")),
            Vec::from_iter(pairs).join("  "),
        ),
        ("The largest packages".into(), Vec::from_iter(largest).join("  ")),
    ] {
        if !items.is_empty() {
            out.parts(&[(PLAIN, &title), (DIM, &format!(": {items}"))]);
        }
    }
}

fn print_suggestions(suggested: &[Suggestion], out: &mut Out) {
    out.parts(&[
        (BOLD, "Evidence for contexts"),
        (DIM, "  Words show what is usual, and cannot show what is impossible."),
    ]);
    for suggestion in suggested {
        let but =
            (!suggestion.exceptions.is_empty()).then(|| format!("; but not in {}", glyphs(&suggestion.exceptions)));
        out.parts(&[(PLAIN, &format!("  {}", suggestion.text())), (DIM, &but.unwrap_or_default())]);
    }
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let options =
        WordOptions { files: &arguments.files, baseline: arguments.baseline.as_deref(), suggests: arguments.suggest };
    let TriedWords { words, survey, change, suggested } = context.run("Trying the words", |workspace, progress| {
        ops::words::run(workspace, &arguments.table, &options, progress)
    })?;
    let out = &mut context.out;
    if out.is_json() {
        let mut json = survey_json(&survey, &words, arguments.limit);
        if let Some(WordChange { gained, lost }) = &change {
            (json["gained"], json["lost"]) = (texts(gained).into(), texts(lost).into());
        }
        let suggestion = |one: &Suggestion| json!({ "entry": one.character, "evidence": one.text(), "words": one.words, "exceptions": texts(&one.exceptions) });
        suggested.iter().for_each(|all| json["suggestions"] = all.iter().map(suggestion).collect());
        out.json(&json);
    } else {
        print(&survey, &words, arguments.limit, out);
        for (verb, changed) in change.iter().flat_map(|change| [("gains", &change.gained), ("loses", &change.lost)]) {
            out.parts(&[
                (PLAIN, &format!("Since the baseline it {verb} {}", counted(changed.len(), "word"))),
                (DIM, &format!("  {}", glyphs(changed))),
            ]);
        }
        suggested.iter().for_each(|all| print_suggestions(all, out));
    }
    Ok(!survey.groups.is_empty())
}
