//! What the report on the tables of one zone says, whatever its format.

use super::section::{Page, Section};
use crate::format::Document;
use crate::harmonize::Gap;
use crate::table::Table;
use crate::unicode::display::counted;

pub fn headline(gaps: &[Gap]) -> String {
    match gaps.len() {
        0 => "In harmony: every entry reserves all the entries of its set".into(),
        count => format!("Not in harmony: {}", counted(count, "gap")),
    }
}

/// Why the gap matters, and where its set comes from.
pub fn details(gap: &Gap, tables: &[&Table]) -> Vec<String> {
    let sources: Vec<&str> = gap.because.iter().map(|&place| tables[place].name.as_str()).collect();
    vec![gap.consequence(tables), format!("because of the variants in {}", sources.join(", "))]
}

/// `limit` is for the gaps of each table.
pub fn page(gaps: &[Gap], documents: &[&Document], limit: usize) -> Page {
    let tables: Vec<&Table> = documents.iter().map(|document| document.table()).collect();
    let tell = |gap: &Gap| {
        let place = documents[gap.table].line_of(&gap.entry).map_or(String::new(), |line| format!("line {line}: "));
        (place + &gap.message(), details(gap, &tables))
    };
    let of_table = |(place, table): (usize, &&Table)| {
        format!("{}: {}", table.name, counted(gaps.iter().filter(|gap| gap.table == place).count(), "gap"))
    };
    let groups = gaps.chunk_by(|one, next| one.table == next.table);
    Page {
        title: format!("{} in one zone", counted(tables.len(), "table")),
        verdict: headline(gaps),
        is_good: gaps.is_empty(),
        summary: tables.iter().enumerate().map(of_table).collect(),
        sections: groups
            .filter_map(|group| Section::of(&format!("Gaps in {}", tables[group[0].table].name), group, limit, tell))
            .collect(),
    }
}
