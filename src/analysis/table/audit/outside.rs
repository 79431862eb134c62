//! The reference's variants that lie outside the table, such as Latin c for Cyrillic с. Only harmony can judge them.

use crate::engine::automata::constant_contexts;
use crate::model::table::{Entry, Mention, Table};

/// Each entry of the table with a variant that the reference gives it, and that the table neither reserves nor accepts.
pub fn variants(table: &Table, reference: &Table) -> Vec<[Entry; 2]> {
    let constants = constant_contexts(reference);
    let is_switched_off =
        |link: &Mention| constants.iter().any(|constant| !constant.holds && link.context() == Some(constant.context));
    let accepts = |text: &str| table.spells(text) && !table.rows_within(text).any(|row| table.is_outsider(row));
    let mut outside = Vec::new();
    for row in reference.repertoire().filter(|row| row.is_linked() && accepts(row.entry())) {
        let links = row.links().filter(|link| !is_switched_off(link) && !accepts(&link.text));
        let unreserved = links.filter(|link| !table.links(row.entry(), &link.text));
        outside.extend(unreserved.map(|link| [row.valid.text.clone(), link.text.clone()]));
    }
    outside.sort_unstable();
    outside.dedup();
    outside
}
