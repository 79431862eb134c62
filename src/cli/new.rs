use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::output::{complain, tell};
use super::{Context, Found, inputs};
use crate::analysis::table::convert::convert;
use crate::error::{Error, Result, bail};
use crate::format::convert::Target;
use crate::format::letters::Letters;
use crate::format::{Document, Format, adoption, starter};
use crate::model::text::date::{self, Date};
use crate::model::text::file;
use crate::model::unicode::display::{counted, describe_char, glyphs, visible};
use crate::model::unicode::language::Tag;

/// Start a table from a reference, or with the letters that a language needs by CLDR and the digits and hyphen
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// A BCP 47 language or script tag, such as de, zh-Hant or Arab [default: the file's name]
    #[arg(long, visible_aliases = ["language", "script"], alias = "lang", value_name = "TAG")]
    tag: Option<String>,
    /// More characters, as any text that holds them
    #[arg(long, value_name = "TEXT", default_value = "")]
    add: String,
    /// Where the letters come from: `script` for all that IDNA2008 allows of the tag's script, or a table such as
    /// ICANN's Maximal Starting Repertoire [default: CLDR's for the language, or else the script's]
    #[arg(long, value_name = "script|FILE", conflicts_with = "from")]
    letters: Option<PathBuf>,
    /// The format [default: lgr for a name that ends in .xml, else rfc4290]
    #[arg(long, value_name = "FORMAT", value_parser = inputs::one_of(Format::ALL.map(Format::name), Format::named))]
    to: Option<Format>,
    /// The first version's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
    /// A reference to start from, or a folder from which the tag picks one; a tag cuts it down to its letters
    #[arg(long, value_name = "REFERENCE")]
    from: Option<PathBuf>,
    /// Fills in the reference's placeholder whose question holds WORDS; on a terminal, the others are asked
    #[arg(long = "answer", value_name = "WORDS=TEXT", requires = "from", value_parser = answer)]
    answers: Vec<(String, String)>,
}

fn answer(text: &str) -> Result<(String, String)> {
    let (words, answer) =
        text.split_once('=').ok_or_else(|| Error::new("expected words of the question, then = and the answer"))?;
    Ok((words.trim().to_lowercase(), answer.into()))
}

/// `None` without a terminal to ask on.
fn ask(question: &str) -> Option<String> {
    if !std::io::stdin().is_terminal() || !std::io::stderr().is_terminal() {
        return None;
    }
    eprint!("{}\n> ", visible(question));
    std::io::stdin().lines().next()?.ok()
}

fn fill_in(document: &mut Document, answers: &[(String, String)]) -> Result<()> {
    let mut unused: Vec<&str> = answers.iter().map(|(words, _)| words.as_str()).collect();
    let open = adoption::fill_in(document, |question| {
        let given = answers
            .iter()
            .filter(|(words, _)| question.to_lowercase().contains(words))
            .max_by_key(|(words, _)| words.len());
        unused.retain(|words| given.is_none_or(|(used, _)| used != words));
        given.map(|(_, text)| text.clone()).or_else(|| ask(question))
    });
    if let Some(words) = unused.first() {
        bail!("no question of the reference holds \"{words}\"");
    }
    for question in open {
        complain("note", &format!("still to fill in: {question}"));
    }
    Ok(())
}

fn from_reference(arguments: &Arguments, named: &Path, context: &mut Context) -> Result<Document> {
    let tag = arguments.tag.as_deref().map(starter::parse_tag).transpose()?;
    let reference = context.workspace.reference_file(named, &arguments.file, tag.clone())?;
    let mut document = context.open_usable(&reference)?.document;
    let added = starter::usable_characters(&arguments.add);
    if let Some(c) = added.iter().find(|&&c| !document.table().repertoire().any(|row| row.entry().contains(c))) {
        bail!("{} is not in the reference, so the table would not conform to it", describe_char(*c));
    }
    let left_out = adoption::adopt(&mut document, tag.as_ref(), &added, arguments.date.unwrap_or_else(date::today))?;
    if !left_out.is_empty() {
        let (count, entries) = (counted(left_out.len(), "row"), glyphs(&left_out));
        complain("note", &format!("the tag leaves out {count} of the reference: {entries}; --add keeps any of them"));
    }
    if let Some((tag, missing)) = tag
        .map(|tag| (tag.designator(), adoption::missing_letters(document.table(), &tag)))
        .filter(|(_, missing)| !missing.is_empty())
    {
        complain("note", &format!("CLDR also lists {} for {tag}, which the reference lacks", glyphs(missing)));
    }
    fill_in(&mut document, &arguments.answers)?;
    let format = match (arguments.to, arguments.file.extension().and_then(|extension| extension.to_str())) {
        (Some(format), _) => format,
        (None, Some("xml")) => Format::Lgr,
        (None, Some("txt")) if document.table().holds_rules() => Format::Rfc3743,
        (None, _) => document.format(),
    };
    if format == document.format() {
        return Ok(document);
    }
    let written = convert(&[&document], Target::Table(format), Default::default(), &Default::default())?;
    if let Some(loss) = written.losses.iter().find(|loss| loss.changes_meaning) {
        bail!("{} cannot hold {}; start a ruleset, with a name that ends in .xml", format.title(), loss.what);
    }
    Document::from_bytes(document.name(), written.text, None)
}

fn letters(arguments: &Arguments, tag: &Tag, context: &mut Context) -> Result<Letters> {
    let letters = match &arguments.letters {
        Some(named) if named.as_os_str() == "script" => Letters::of_script(tag),
        Some(file) => Letters::of_table(context.open_usable(file)?.document.table(), Some(tag)),
        None => Letters::usual(tag),
    };
    if letters.entries.is_empty() {
        complain(
            "note",
            &format!("no letters are known for {}; name its script, or add them with --add", tag.designator()),
        );
    } else if arguments.letters.is_none() && Letters::of_language(tag).is_none() {
        let note = "the table has all of the script that IDNA2008 allows; remove what the language does not use";
        complain("note", &format!("lvt has no list of letters for {}, so {note}", tag.designator()));
    }
    Ok(letters)
}

fn from_nothing(arguments: &Arguments, context: &mut Context) -> Result<Document> {
    let path = &arguments.file;
    let tag = match &arguments.tag {
        Some(tag) => starter::parse_tag(tag)?,
        None => starter::parse_tag(&path.file_stem().unwrap_or_default().to_string_lossy())
            .map_err(|_| Error::new("say which language or script the table is for, as in --tag de"))?,
    };
    let (letters, more) = (letters(arguments, &tag, context)?, starter::usable_characters(&arguments.add));
    let is_xml = path.extension().is_some_and(|extension| extension == "xml");
    let format = arguments.to.unwrap_or(if is_xml { Format::Lgr } else { Format::Rfc4290 });
    let text = starter::start(&tag, &letters, &more, format, arguments.date.unwrap_or_else(date::today))?;
    Document::from_text(&path.display().to_string(), text)
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let path = &arguments.file;
    file::refuse_existing(path)?;
    let document = match &arguments.from {
        Some(named) => from_reference(&arguments, named, context)?,
        None => from_nothing(&arguments, context)?,
    };
    if file::is_stdin(path) {
        context.out.raw(document.to_bytes()?);
        return Ok(false);
    }
    tell(context.workspace.write(path, &document.to_bytes()?)?);
    let (name, format, rows) = (path.display().to_string(), document.format(), document.table().entry_count());
    let tag = document.table().meta.tags().first().map_or(String::new(), |tag| format!(" for {}", tag.designator()));
    let line = format!("{name}: {}{tag}, as {}", counted(rows, "row"), format.title());
    context.out.report(&json!({ "path": name, "format": format.name(), "rows": rows }), &line);
    Ok(false)
}
