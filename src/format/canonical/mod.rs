//! Tables whose second column gives a canonical form. Names with one canonical string reserve each other.
//!
//! The table that the rest of the program sees has those variants written out.

mod derive;
mod edit;

pub use derive::table;
pub use edit::translated;

use super::{Problem, ProblemKind};
use crate::model::table::Row;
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

fn second_cell(row: &Row) -> impl Iterator<Item = &str> {
    row.cell(Column::Preferred(0)).map(|mention| mention.text.as_str())
}

/// Whether the rows fit canonical forms, and whether they fit RFC 3743. `None` unless the question arises.
fn fitting_readings(written: &Table) -> Option<[bool; 2]> {
    let rows = || written.rows().iter().filter(|row| second_cell(row).any(|text| text != row.entry()));
    if !speaks_of_canonical_forms(written) || rows().next().is_none() {
        return None;
    }
    let is_own_form = |form: &str| written.row(form).is_none_or(|row| second_cell(row).all(|text| text == form));
    let fits_canonical = rows().all(|row| second_cell(row).count() == 1 && second_cell(row).all(is_own_form));
    // RFC 3743 section 5.2.
    let fits_rfc =
        rows().flat_map(|row| second_cell(row)).flat_map(str::chars).all(|c| written.index_of_char(c).is_some());
    Some([fits_canonical, fits_rfc])
}

/// Whether the header speaks of canonical forms, and the rows fit nothing else.
pub fn is_evident(written: &Table) -> bool {
    fitting_readings(written) == Some([true, false])
}

/// For a table that speaks of canonical forms, and whose rows fit both readings or neither.
pub fn doubt(table: &Table) -> Option<Problem> {
    let [fits_canonical, fits_rfc] = fitting_readings(table)?;
    (fits_canonical == fits_rfc).then(|| {
        let message = "the header speaks of canonical forms, and the rows do not show whether the second column holds \
            those or preferred variants; give --columns canonical or --columns variants. `columns` in lvt.toml keeps the answer";
        Problem::new(ProblemKind::Doubt, table.row_span(0), message).unsettled()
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
