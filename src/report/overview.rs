//! The first page of a long comparison: one line for each script.

use std::collections::BTreeMap;

use super::section::Section;
use crate::analysis::table::diff::{Aspect, Kind, RowChange};
use crate::model::unicode::display::{glyph, grouped};
use crate::model::unicode::properties::script_name;
use crate::model::unicode::properties::script_of;

/// A list of this many rows is its own overview.
const FEW_ROWS: usize = 20;

fn line(script: &str, rows: &[&RowChange]) -> String {
    let mut counts: BTreeMap<(Kind, Option<Aspect>), usize> = BTreeMap::new();
    for row in rows {
        let aspect = row.aspects.first().copied().filter(|_| row.kind == Kind::Changed);
        *counts.entry((row.kind, aspect)).or_default() += 1;
    }
    let mut parts = Vec::new();
    for ((kind, aspect), count) in counts {
        parts.push(match aspect {
            Some(aspect) => format!("{} with {}", grouped(count), aspect.title()),
            None => format!("{} {}", grouped(count), kind.name()),
        });
    }
    let breaking: Vec<&str> =
        rows.iter().filter(|row| row.evidence.breaks()).filter_map(|row| row.evidence.label()).collect();
    let stake = match breaking.first() {
        Some(label) => format!("; {} shown to break labels such as {}", grouped(breaking.len()), glyph(label)),
        None => String::new(),
    };
    format!("{script}: {}{stake}", parts.join(", "))
}

pub fn overview(rows: &[RowChange]) -> Option<Section> {
    if rows.len() <= FEW_ROWS {
        return None;
    }
    let mut by_script: BTreeMap<_, Vec<&RowChange>> = BTreeMap::new();
    for row in rows {
        by_script.entry(script_of(&row.entry)).or_default().push(row);
    }
    let mut groups = Vec::from_iter(by_script);
    groups.sort_by_key(|(_, rows)| std::cmp::Reverse(rows.len()));
    let items = groups.iter().map(|(script, rows)| (line(&script_name(*script), rows), Vec::new())).collect();
    Some(Section { title: "Rows by script".into(), items, omitted: String::new() })
}
