use std::path::PathBuf;

use serde_json::json;

use super::output::complain;
use super::{Context, Found, inputs};
use crate::diff::is_higher;
use crate::error::{Error, Result};
use crate::text::date::{self, Date, Reading};
use crate::workspace::Edit;

/// Raise a table's version and set its date, in place
#[derive(clap::Args)]
pub struct Arguments {
    file: PathBuf,
    /// The new version's date [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = inputs::iso_date)]
    date: Option<Date>,
    /// The new version [default: the last number raised by one]
    #[arg(long, value_name = "VERSION")]
    to: Option<String>,
}

pub fn run(arguments: Arguments, context: &mut Context) -> Result<Found> {
    let path = &arguments.file;
    let id = context.open_for_change(path)?;
    let document = context.workspace[id].document();
    if document.table().rows().is_empty() {
        return Err(Error::at(
            path.display(),
            "there are no rows that could be read, so this may be no table; `lvt check` says why",
        ));
    }
    let before = document.table().meta.clone();
    let date = arguments.date.unwrap_or_else(date::today);
    let (change, version) = crate::check::bump(document.table(), arguments.to.as_deref(), date)
        .map_err(|error| error.within(path.display()))?;
    let name = document.name().to_owned();
    context.change_in_place(id, Edit::Changes(vec![change]))?;
    if !is_higher(Some(&version), before.version()) {
        complain("warning", &format!("version {version} is no higher than {}", before.version().unwrap_or_default()));
    }
    let dates = before.fields_of(crate::table::FieldKind::Date).map(|field| &field.value);
    for ambiguous in dates.filter(|written| date::read(written) == Reading::Ambiguous) {
        complain("note", &format!("the date {ambiguous} was ambiguous, so the new one is written {date}"));
    }
    let report = json!({ "path": name, "old": before.version(), "new": version, "date": date.to_string() });
    context.out.report(
        &report,
        &format!("{}: version {} → {version}, dated {date}", name, before.version().unwrap_or("none")),
    );
    Ok(false)
}
