//! Reading again only the one `<char>` that an edit was within, which keeps a large ruleset quick to edit.

use std::sync::Arc;

use super::markup::{element_tags, name_of};
use crate::format::{Problem, ProblemKind};
use crate::table::{Row, Table};
use crate::text::{Source, Span};

/// Whether the rules would see no difference between the two.
fn looks_same_to_rules(old: &Row, new: &Row) -> bool {
    old.entry() == new.entry() && old.valid.tags() == new.valid.tags()
}

/// Follows an edit of the bytes `edited`. Returns false, having changed nothing, if the whole text must be read again.
pub fn update(source: &Source, table: &mut Table, problems: &mut [Problem], edited: Span, growth: isize) -> bool {
    let Some(index) = table.first_row_from(edited.start()).checked_sub(1) else { return false };
    let (text, old) = (source.text(), table.row_span(index));
    let stands_in_way =
        |problem: &Problem| problem.kind == ProblemKind::Schema || old.range().contains(&problem.span.start());
    if edited.end() > old.end() || table.first_row_from(old.start()) != index || problems.iter().any(stands_in_way) {
        return false;
    }
    let element = &text[old.start()..old.end().saturating_add_signed(growth)];
    // The root's start tag declares the namespaces.
    let Some(root) = element_tags(text).next().map(|tag| &text[tag]) else {
        return false;
    };
    let row = super::read::only_row(&Source::new(format!("{root}{element}</{}>", name_of(root))));
    let Some(row) = row.filter(|row| row.span.end() == element.len() && looks_same_to_rules(&table.rows()[index], row))
    else {
        return false;
    };
    table.splice(old.range(), growth, vec![(old.start(), row)]);
    let in_rules = Arc::make_mut(&mut table.rules).spans_mut();
    for span in
        problems.iter_mut().map(|problem| &mut problem.span).chain(in_rules).filter(|span| span.start() >= old.end())
    {
        *span = Span::new(span.start().saturating_add_signed(growth), span.end().saturating_add_signed(growth));
    }
    true
}
