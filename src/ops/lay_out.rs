//! Laying a table out evenly.

use std::sync::Arc;

use crate::error::Result;
use crate::format::Document;
use crate::project::workspace::{Opened, TableEdit};

/// `None` if the table is laid out already.
pub fn run(table: &Opened) -> Result<Option<TableEdit>> {
    let mut document = Document::clone(&table.document);
    document.lay_out().map_err(|error| error.within(table.name()))?;
    Ok(TableEdit::of(table, Arc::new(document)))
}
