//! Applying a language panel's request to a table.

use std::path::Path;

use crate::analysis::table::applying::{Applied, apply};
use crate::error::{Result, bail};
use crate::format::request::ChangeRequest;
use crate::limits;
use crate::model::text::{file, one_line};
use crate::model::unicode::display::{counted, glyphs};
use crate::project::workspace::{Opened, Overrides};

pub fn read(overrides: &Overrides, path: &Path, table: &Opened) -> Result<ChangeRequest> {
    ChangeRequest::read(
        &path.display().to_string(),
        file::read(path, limits::FILE_BYTES)?,
        overrides.encoding,
        table.table(),
    )
}

pub fn run(table: &Opened, request: ChangeRequest, source: &str) -> Result<Applied> {
    if source.trim().is_empty() {
        bail!("name the request as a source, so that the rows can cite it");
    } else if request.wishes.is_empty() && request.unread.is_empty() {
        bail!("the request is empty");
    }
    apply(&table.version()?.document, request, &one_line(source.trim()))
}

impl Applied {
    /// What was done, and what was not.
    pub fn lines(&self) -> Vec<String> {
        let groups = |groups: &[Vec<crate::model::table::Entry>]| Vec::from_iter(groups.iter().map(glyphs)).join(", ");
        let mut lines = Vec::new();
        lines.extend(
            (!self.added.is_empty())
                .then(|| format!("Adds {}: {}", counted(self.added.len(), "character"), glyphs(&self.added))),
        );
        lines.extend((!self.linked.is_empty()).then(|| format!("Links {}", groups(&self.linked))));
        lines
            .extend((!self.unchanged.is_empty()).then(|| format!("In the table already: {}", groups(&self.unchanged))));
        for unread in &self.unread {
            let place = unread.line.map_or(String::new(), |line| format!(" line {line},"));
            lines.push(format!("Not applied:{place} \"{}\": {}", unread.text, unread.reason));
        }
        lines
    }
}
