//! Tables whose second column gives a canonical form. Names with one canonical string reserve each other.
//!
//! The table that the rest of the program sees has those variants written out.

mod derive;
mod edit;

pub use derive::table;
pub use edit::translated;

use super::{Problem, ProblemKind};
use crate::model::table::{Column, Model, Table};

/// Whether the header uses the word other than for Unicode's normalization.
fn speaks_of_canonical_forms(table: &Table) -> bool {
    let is_about_unicode = |rest: &str| {
        ["equiv", "decomp", "compos", "combin", "order"]
            .iter()
            .any(|word| rest.trim_start_matches("ly").trim_start().starts_with(word))
    };
    let says_so = |line: &String| line.to_lowercase().split("canonical").skip(1).any(|rest| !is_about_unicode(rest));
    table.model == Model::Columns(1) && table.meta.prose.iter().any(says_so)
}

fn forms(table: &Table) -> impl Iterator<Item = usize> {
    table.rows().iter().map(|row| row.cell(Column::Preferred(0)).count())
}

/// Whether the header and the rows leave no doubt that the second column is canonical.
pub fn is_evident(written: &Table) -> bool {
    speaks_of_canonical_forms(written)
        && !written.meta.prose.iter().any(|line| line.to_lowercase().contains("preferred"))
        && forms(written).all(|count| count <= 1)
        && forms(written).any(|count| count == 1)
}

/// A warning for a table that speaks of canonical forms, and was read as RFC 3743 all the same.
pub fn doubt(table: &Table) -> Option<Problem> {
    (speaks_of_canonical_forms(table) && forms(table).any(|count| count > 0)).then(|| {
        let message = "the header speaks of canonical forms, but the second column is read as preferred variants; \
                       --columns or `columns` in lvt.toml settles it";
        Problem::new(ProblemKind::Doubt, table.row_span(0), message)
    })
}

/// What the user should know of a table that is read in this way.
pub fn problems(written: &Table) -> Vec<Problem> {
    let message = "the second column is read as canonical forms: names with one canonical string reserve each \
                   other, and only the label goes into the zone; --columns variants reads it as RFC 3743";
    let shape = (!written.rows().is_empty()).then(|| Problem::new(ProblemKind::Shape, written.row_span(0), message));
    shape.into_iter().chain(derive::overlap(written)).collect()
}

#[cfg(test)]
mod tests;
