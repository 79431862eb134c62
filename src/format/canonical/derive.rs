//! The variants that follow from canonical forms.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::format::{Problem, ProblemKind};
use crate::limits;
use crate::model::table::{Column, Entry, Mention, Model, Row, Table};
use crate::model::unicode::display::{describe, glyph};
use crate::model::unicode::single;

pub fn form_of(row: &Row) -> &str {
    row.preferred(0).next().unwrap_or(row.entry())
}

/// The entries that have each canonical form.
type Classes<'t> = BTreeMap<&'t str, BTreeSet<&'t str>>;

/// The most ways to spell one form. Each gets a row that lists all the others.
const MOST_SPELLINGS: usize = 400;

/// Every run of entries whose canonical string is `form`, or `None` if there are too many.
fn spellings(form: &str, classes: &Classes) -> Option<Vec<Entry>> {
    let mut by_length: BTreeMap<usize, Vec<Entry>> = BTreeMap::from([(0, vec![Entry::default()])]);
    for (start, _) in form.char_indices() {
        let Some(heads) = by_length.remove(&start) else { continue };
        for end in form[start..].char_indices().map(|(at, c)| start + at + c.len_utf8()) {
            for entry in classes.get(&form[start..end]).into_iter().flatten() {
                let longer = by_length.entry(end).or_default();
                longer.extend(heads.iter().map(|head| head.clone() + entry));
                if longer.len() > if single(form).is_some() { limits::SET } else { MOST_SPELLINGS } {
                    return None;
                }
            }
        }
    }
    by_length.remove(&form.len())
}

/// The table with its variants written out, and why that could not be done in full.
pub fn table(written: &Table) -> (Table, Option<Problem>) {
    let mut classes = Classes::new();
    for row in written.rows() {
        classes.entry(form_of(row)).or_default().insert(row.entry());
    }
    let sets: BTreeMap<&str, Option<Vec<Entry>>> =
        classes.keys().map(|form| (*form, spellings(form, &classes))).collect();
    let (mut rows, mut fault, mut mentions) = (Vec::new(), None, 0);
    let mut given_rows = BTreeSet::new();
    for (index, row) in written.rows().iter().enumerate() {
        let (form, start) = (form_of(row), written.row_start(index));
        let members = sets[form].as_deref().filter(|_| mentions <= limits::MENTIONS);
        let mut complain = |message: String| {
            fault.get_or_insert_with(|| Problem::new(ProblemKind::Syntax, written.row_span(index), message));
        };
        if members.is_none() {
            complain(format!("the canonical form {} has more spellings than the limit", describe(form)));
        } else if row.cell(Column::Preferred(0)).count() > 1 {
            complain(format!("{} has more than one canonical form", describe(row.entry())));
        }
        let members = members.unwrap_or_default();
        let span = row.cell(Column::Preferred(0)).next().unwrap_or(&row.valid).span;
        let variants = |entry: &str| {
            let others: BTreeSet<&str> =
                members.iter().map(Entry::as_str).chain([form]).filter(|text| *text != entry).collect();
            Vec::from_iter(others.into_iter().map(|text| Mention { span, ..Mention::new(Column::Variants, text) }))
        };
        let mut derived = Row { others: variants(row.entry()), ..Row::clone(row) };
        derived.add_all(
            row.others.iter().filter(|other| other.column >= Column::Variants && other.text != row.valid.text).cloned(),
        );
        mentions += derived.others.len();
        rows.push((start, Arc::new(derived)));
        // A label that spells the form out must reserve the entries that have it.
        for sequence in members.iter().filter(|member| single(member).is_none() && given_rows.insert(*member)) {
            let valid = Mention { span, ..Mention::new(Column::Valid, sequence) };
            mentions += members.len();
            rows.push((start, Arc::new(Row { others: variants(sequence), span: row.span, ..Row::new(valid) })));
        }
    }
    let mut table = Table::new(&written.name, Model::Columns(0), rows);
    table.meta = written.meta.clone();
    (table, fault)
}

/// A warning if one canonical form can end inside another. No finite list of variants covers that.
pub fn overlap(written: &Table) -> Option<Problem> {
    let long = (0..written.rows().len()).filter(|&index| single(form_of(&written.rows()[index])).is_none());
    let forms: BTreeMap<&str, usize> = long.map(|index| (form_of(&written.rows()[index]), index)).collect();
    let ends =
        forms.iter().flat_map(|(form, index)| form.char_indices().skip(1).map(move |(at, _)| (*form, at, *index)));
    let (text, index) = ends.into_iter().find_map(|(form, at, index)| {
        let (next, _) = forms.range(&form[at..]..).find(|(next, _)| next.len() > form.len() - at)?;
        next.starts_with(&form[at..]).then(|| (format!("{}{next}", &form[..at]), index))
    })?;
    let message = format!(
        "canonical forms overlap in {}; two names that divide it in different places both reserve it, but not each other",
        glyph(&text)
    );
    Some(Problem::new(ProblemKind::Doubt, written.row_span(index), message))
}
