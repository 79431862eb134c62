use std::path::PathBuf;

use serde_json::json;

use super::{Context, Found, inputs};
use crate::error::{Error, Result};
use crate::format::{Format, starter};
use crate::text::date::{self, Date};
use crate::text::file;
use crate::unicode::display::counted;

/// Start a table with the letters that a language needs, by CLDR, and the digits and hyphen
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// A BCP 47 language or script tag, such as de, zh-Hant or Arab [default: the file's name]
    #[arg(long, visible_aliases = ["language", "script"], alias = "lang", value_name = "TAG")]
    tag: Option<String>,
    /// More characters, as any text that holds them
    #[arg(long, value_name = "TEXT", default_value = "")]
    add: String,
    /// The format [default: lgr for a name that ends in .xml, else rfc4290]
    #[arg(long, value_name = "FORMAT", value_parser = inputs::one_of(Format::ALL.map(Format::name), Format::named))]
    to: Option<Format>,
    /// The first version's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let path = &arguments.file;
    file::refuse_existing(path)?;
    let tag = match &arguments.tag {
        Some(tag) => starter::parse_tag(tag)?,
        None => starter::parse_tag(&path.file_stem().unwrap_or_default().to_string_lossy())
            .map_err(|_| Error::new("say which language or script the table is for, as in --tag de"))?,
    };
    let characters = &starter::offered_characters(&tag) | &starter::usable_characters(&arguments.add);
    if tag.exemplars().is_empty() {
        super::output::complain(
            "note",
            &format!("CLDR lists no letters for {}; add them with --add or in the workbench", tag.designator()),
        );
    }
    let is_xml = path.extension().is_some_and(|extension| extension == "xml");
    let format = arguments.to.unwrap_or(if is_xml { Format::Lgr } else { Format::Rfc4290 });
    let text = starter::start(&tag, &characters, format, arguments.date.unwrap_or_else(date::today))?;
    if file::is_stdin(path) {
        context.out.raw(text);
        return Ok(false);
    }
    super::output::tell(context.workspace.write(path, text.as_bytes())?);
    let (name, rows) = (path.display().to_string(), characters.len());
    let line = format!("{name}: {} for {}, as {}", counted(rows, "row"), tag.designator(), format.title());
    context.out.report(&json!({ "path": name, "format": format.name(), "rows": rows }), &line);
    Ok(false)
}
