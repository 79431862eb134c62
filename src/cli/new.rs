use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found, inputs};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::model::text::date::{self, Date};
use crate::model::text::file;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::new::NewOptions;
use crate::project::workspace::Writes;

/// Start a table from a reference, or with the letters that a language needs by CLDR and the digits and hyphen
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// A BCP 47 language or script tag, such as de, zh-Hant or Arab [default: the file's name]
    #[arg(long, visible_aliases = ["language", "script"],  value_name = "TAG")]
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

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let path = &arguments.file;
    let options = NewOptions {
        file: path,
        tag: arguments.tag.as_deref(),
        added: &arguments.add,
        letters: arguments.letters.as_deref(),
        format: arguments.to,
        date: arguments.date.unwrap_or_else(date::today),
        reference: arguments.from.as_deref(),
        answers: &arguments.answers,
    };
    let document = ops::new::run(&mut context.workspace, &options, &inputs::ask)?;
    context.tell_remarks();
    if file::is_stdin(path) {
        context.out.raw(document.to_bytes()?);
        return Ok(false);
    }
    context.write(Writes { new_files: vec![(path.clone(), document.to_bytes()?)], ..Writes::default() })?;
    let (name, format, rows) = (path.display().to_string(), document.format(), document.table().entry_count());
    let tag = document.table().meta.tags().first().map_or(String::new(), |tag| format!(" for {}", tag.designator()));
    let line = format!("{name}: {}{tag}, as {}", counted(rows, "row"), format.title());
    context.out.report(&json!({ "path": name, "format": format.name(), "rows": rows }), &line);
    Ok(false)
}
