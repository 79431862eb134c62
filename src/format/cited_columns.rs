//! Tables whose second column holds the preferred variants of two languages, each marked by a reference.
//!
//! In `4E1C;4E1C(86),6771(886);`, 86 may stand for simplified Chinese and 886 for traditional.

use std::sync::Arc;

use super::{Problem, ProblemKind};
use crate::error::{Error, Result};
use crate::model::table::{Change, Column, Mention, Model, Revision, Row, Table};
use crate::model::text::Span;

const NO_MARKS: &str = "the second column cannot be read as two: its variants must each cite one of two references";

fn preferred(row: &Row) -> impl Iterator<Item = &Mention> {
    row.cell(Column::Preferred(0))
}

fn cites(mention: &Mention, id: &str) -> bool {
    mention.cited().any(|cited| cited == id)
}

/// The two references, if the preferred variants cite no others and each cites one. The traditional one is second.
fn marks(written: &Table) -> Option<[&str; 2]> {
    let mut ids = Vec::new();
    for mention in written.rows().iter().flat_map(|row| preferred(row)) {
        for id in mention.cited() {
            ids.extend((!ids.contains(&id)).then_some(id));
        }
        if ids.len() > 2 || mention.citations.is_empty() {
            return None;
        }
    }
    let is_traditional = |id: &str| {
        written.meta.reference(id).is_some_and(|reference| reference.description.to_lowercase().contains("trad"))
    };
    ids.sort_by_key(|id| (is_traditional(id), id.len(), *id));
    ids.try_into().ok()
}

/// A note on a table in which most rows prefer a variant under each of two references, and some two different ones.
pub fn doubt(written: &Table) -> Option<Problem> {
    let marks = marks(written)?;
    let has_both = |row: &Row| marks.iter().all(|id| preferred(row).any(|mention| cites(mention, id)));
    let is_split = |row: &Row| has_both(row) && preferred(row).any(|one| !marks.iter().all(|id| cites(one, id)));
    let first = written.rows().iter().position(|row| is_split(row))?;
    let with_any = written.rows().iter().filter(|row| preferred(row).next().is_some());
    (with_any.clone().filter(|row| has_both(row)).count() * 2 > with_any.count()).then(|| {
        let [one, other] = marks;
        let message = format!(
            "the citations ({one}) and ({other}) seem to mark two columns of preferred variants; say so with --columns cited, \
             or give --columns variants if a label may mix them. `columns` in lvt.toml keeps the answer"
        );
        Problem::new(ProblemKind::Doubt, written.row_span(first), message).unsettled()
    })
}

/// The table with two preferred columns, or the fault that keeps it from having them.
pub fn table(written: &Table) -> (Table, Option<Problem>) {
    let Some(marks) = marks(written) else {
        let span = if written.rows().is_empty() { Span::at(0) } else { written.row_span(0) };
        return (written.clone(), Some(Problem::new(ProblemKind::Syntax, span, NO_MARKS)));
    };
    let split = |(index, row): (usize, &Arc<Row>)| {
        let mut others = Vec::new();
        for (column, id) in [Column::Preferred(0), Column::Preferred(1)].into_iter().zip(marks) {
            others.extend(preferred(row).filter(|one| cites(one, id)).map(|one| Mention { column, ..one.clone() }));
        }
        others.extend(row.others.iter().filter(|other| other.column != Column::Preferred(0)).cloned());
        (written.row_start(index), Arc::new(Row { others, ..Row::clone(row) }))
    };
    let mut table =
        Table::new(&written.name, Model::Columns(2), written.rows().iter().enumerate().map(split).collect());
    table.meta = written.meta.clone();
    (table, None)
}

/// The changes to `written` that give the table with two columns this revision.
pub fn translated(written: &Table, revision: &Revision) -> Result<Vec<Change>> {
    let marks = marks(written).ok_or_else(|| Error::new(NO_MARKS))?;
    let joined = |row: &Row| {
        let mut others: Vec<Mention> = Vec::new();
        for (column, id) in [Column::Preferred(0), Column::Preferred(1)].into_iter().zip(marks) {
            for mention in row.cell(column) {
                match others.iter_mut().find(|known| known.text == mention.text) {
                    Some(known) => known.cite(id),
                    None => others.push(Mention::new(Column::Preferred(0), &mention.text).citing(id)),
                }
            }
        }
        others.extend(row.others.iter().filter(|other| !matches!(other.column, Column::Preferred(_))).cloned());
        Row { others, ..row.clone() }
    };
    let mut changes: Vec<Change> = revision.meta.iter().cloned().map(Change::Meta).collect();
    changes.extend(revision.rows.iter().map(|(&index, row)| match row {
        Some(row) => Change::ReplaceRow(written.key_of(index), joined(row)),
        None => Change::RemoveRow(written.key_of(index)),
    }));
    changes.extend(revision.added.values().map(|row| Change::AddRow(joined(row))));
    Ok(changes)
}

#[cfg(test)]
mod tests {
    use crate::engine::testing::document;
    use crate::format::Columns;
    use crate::model::table::{Change, Column, Mention};

    #[test]
    fn an_edit_of_one_column_is_written_with_its_citation() {
        let mut read = document("4E1C;4E1C(86),6771(886);\n4E00;4E00(86,886);\n");
        read.set_columns(Some(Columns::Cited));
        read.change(&[Change::Add("一".into(), Mention::new(Column::Preferred(1), "壹"))]).unwrap();
        assert!(read.text().contains("4E00;4E00(86,886),58F9(886);"), "{}", read.text());
        assert_eq!(read.table().row("一").unwrap().cell(Column::Preferred(1)).count(), 2);
    }
}
