//! What the report on two folders says.

use std::path::Path;

use super::section::{Page, Section};
use crate::model::unicode::display::counted;
use crate::ops::compare_folders::TablePair;

fn item(pair: &TablePair) -> (String, Vec<String>) {
    let names = Vec::from_iter(pair.names.iter().flatten().map(String::as_str)).join(" → ");
    let details = match &pair.comparison {
        Ok(Some(comparison)) if comparison.has_changes() => {
            [vec![comparison.tally()], comparison.verdict.reasons(), vec![comparison.version_note()]].concat()
        }
        Ok(_) => Vec::new(),
        Err(error) => vec![error.to_string()],
    };
    (names, details)
}

pub fn page([old, new]: [&Path; 2], pairs: &[TablePair], limit: usize) -> Page {
    let kinds = [
        ("incompatible", true, "Not compatible"),
        ("removed", true, "Removed, so that their names are refused"),
        ("undecided", true, "Undecided"),
        ("compatible", true, "Changed, and compatible"),
        ("added", true, "Added"),
        ("compatible", false, "Without a change of meaning"),
    ];
    let having = |verdict: &str, has_changes| {
        Vec::from_iter(pairs.iter().filter(|pair| pair.verdict() == verdict && pair.has_changes() == has_changes))
    };
    let sections = kinds.map(|(verdict, has_changes, title)| {
        Section::of(title, &having(verdict, has_changes), limit, |pair| item(pair))
    });
    let unproved = pairs.iter().filter(|pair| !["compatible", "added"].contains(&pair.verdict())).count();
    Page {
        title: format!("{} → {}", old.display(), new.display()),
        verdict: match unproved {
            0 => "Compatible: it is proved that every label keeps its outcome under its table".into(),
            count => format!("Not compatible, or not proved to be: {count} of {}", counted(pairs.len(), "table")),
        },
        is_good: unproved == 0,
        summary: vec![
            "`lvt diff` of two files has the changes of one table, and `lvt impact` says whom they affect".into(),
        ],
        sections: sections.into_iter().flatten().collect(),
    }
}
