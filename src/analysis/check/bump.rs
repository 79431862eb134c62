//! Raising a table's version.

use crate::error::{Result, bail};
use crate::model::table::{Change, MetaChange, Table, compare_versions, next_version};
use crate::model::text::date::Date;
use crate::model::unicode::display::excerpt;

/// The change that gives a table its next version, or the version `to`, and that version.
pub fn bump(table: &Table, to: Option<&str>, date: Date) -> Result<(Change, String)> {
    let present = table.meta.highest_version();
    let unread = table
        .meta
        .unread_version
        .as_deref()
        .or(present.filter(|version| !version.contains(|c: char| c.is_ascii_digit())));
    let number = match (to.map(str::trim), unread) {
        (Some(number), _) => number.to_owned(),
        (None, Some(text)) => {
            bail!("\"{}\" seems to state a version that cannot be read; give the new one with --to", excerpt(text, 60))
        }
        (None, None) => next_version(present, date),
    };
    if let Some(present) = present.filter(|present| compare_versions(&number, present).is_lt()) {
        bail!(
            "version {} is below the present {}, and a version is never lowered",
            excerpt(&number, 24),
            excerpt(present, 24)
        );
    }
    Ok((Change::Meta(MetaChange::SetVersion { number: number.clone(), date }), number))
}
