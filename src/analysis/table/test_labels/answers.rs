//! A spreadsheet of labels, with the answers that a registry's system gave.

use super::expectation::{Claim, Expectation};
use crate::engine::register::Standing;
use crate::error::{Error, Result};
use crate::format::sheet::Records;
use crate::model::label::list::{ListOptions, label_of};
use crate::model::unicode::display::excerpt;
use crate::model::unicode::language::Tag;

/// The first of these that has a cell counts.
const LABEL: [&str; 9] = ["label", "a_label", "a-label", "u_label", "u-label", "domain name", "domain", "fqdn", "name"];
/// What the system said. All of these that a file has must agree.
const ANSWER: [&str; 5] = ["answer", "result", "response", "outcome", "status"];
/// EPP's check succeeds with 1000 whatever it finds, and says that here.
const AVAILABILITY: [&str; 2] = ["avail", "available"];
/// These count where a file has none of the others.
const EXPECTED: [&str; 2] = ["expected", "disposition"];
/// The numbers are result codes of EPP (RFC 5730 section 3).
const ACCEPTED: [&str; 11] =
    ["accepted", "accept", "allocatable", "valid", "activated", "available", "ok", "yes", "true", "1000", "1001"];
const REFUSED: [&str; 11] =
    ["rejected", "reject", "refused", "unallocatable", "invalid", "blocked", "no", "false", "2004", "2005", "2306"];

fn place_of(names: &[&str], headings: &[impl AsRef<str>]) -> Vec<usize> {
    let place = |name: &&str| headings.iter().position(|heading| heading.as_ref().eq_ignore_ascii_case(name));
    names.iter().filter_map(place).collect()
}

fn are_headings(headings: &[&str]) -> bool {
    !place_of(&LABEL, headings).is_empty()
        && !place_of(&[&ANSWER[..], &AVAILABILITY, &EXPECTED].concat(), headings).is_empty()
}

/// Which table a file is run against.
#[derive(Default)]
pub struct TestOptions<'a> {
    pub list: ListOptions<'a>,
    /// What a row may call the table, and the project's other tables.
    pub names: &'a [String],
    pub other_names: &'a [String],
}

impl TestOptions<'_> {
    /// Whether a row that names `table` is about this one. `None` if that cannot be told.
    fn is_meant(&self, table: &str) -> Option<bool> {
        let file_name = table.rsplit(['/', '\\']).next().unwrap_or(table);
        let tag = Tag::guess(table).map(|tag| tag.designator());
        let is_among = |names: &[String]| {
            names.iter().any(|name| name.eq_ignore_ascii_case(file_name) || Some(name) == tag.as_ref())
        };
        if table.is_empty() || is_among(self.names) {
            return Some(true);
        }
        let is_file = [".txt", ".xml", ".html", ".csv"].iter().any(|ending| file_name.to_lowercase().ends_with(ending));
        (is_file || is_among(self.other_names)).then_some(false)
    }
}

fn is_accepted(answer: &str) -> Result<bool, String> {
    let word = answer.to_lowercase();
    if ACCEPTED.contains(&word.as_str()) || REFUSED.contains(&word.as_str()) {
        Ok(ACCEPTED.contains(&word.as_str()))
    } else {
        Err(format!("the answer \"{}\" is neither accepted nor rejected", excerpt(answer, 40)))
    }
}

/// The row's one answer, and its word.
fn answer_of(records: &Records, record: usize) -> Result<(bool, String), String> {
    let cells = |names: &[&str]| {
        Vec::from_iter(place_of(names, &records.headings).into_iter().map(|column| records.cell(record, column)))
    };
    let availability = cells(&AVAILABILITY).into_iter().filter(|cell| !cell.is_empty()).map(|cell| match cell {
        "0" => "no",
        "1" => "yes",
        word => word,
    });
    let mut answers = Vec::from_iter(availability);
    let has_availability = !answers.is_empty();
    answers.extend(cells(&ANSWER).into_iter().filter(|cell| !(cell.is_empty() || has_availability && *cell == "1000")));
    // Where another column has the answer, an empty one is not made up from a later one.
    if cells(&ANSWER).is_empty() && !has_availability {
        answers.extend(cells(&EXPECTED).first());
    }
    let first = answers.first().copied().unwrap_or_default();
    for other in &answers {
        if is_accepted(other)? != is_accepted(first)? {
            return Err(format!(
                "its columns contradict each other: one says {}, and another {}",
                excerpt(first, 40),
                excerpt(other, 40)
            ));
        }
    }
    Ok((is_accepted(first)?, first.to_lowercase()))
}

/// The rows about the table, and those of which that cannot be told.
pub fn read(name: &str, bytes: Vec<u8>, options: &TestOptions) -> Result<(Vec<Expectation>, Vec<String>)> {
    let records = Records::read(bytes, options.list.encoding, &are_headings).map_err(|error| error.within(name))?;
    let mut records = records.ok_or_else(|| Error::at(name, "no row has the headings label and status"))?;
    records.drop_footer(place_of(&LABEL, &records.headings)[0]);
    let (mut expectations, mut unchecked) = (Vec::new(), Vec::new());
    for record in 0..records.count() {
        // A leading apostrophe only keeps a spreadsheet from reading a formula.
        let cell = |names: &[&str]| {
            let mut cells = place_of(names, &records.headings).into_iter().map(|column| records.cell(record, column));
            cells.find(|cell| !cell.is_empty()).map_or("", |cell| cell.strip_prefix('\'').unwrap_or(cell))
        };
        let line = records.row(record);
        let mistake = |cause: String| Error::at(format!("{name}:{line}"), cause);
        let is_meant = options.is_meant(cell(&["table"]));
        if is_meant.is_none() {
            unchecked.push(format!(
                "{name}:{line}: the table \"{}\" is not known, so the row was not tested",
                excerpt(cell(&["table"]), 40)
            ));
        }
        if is_meant != Some(true) {
            continue;
        } else if cell(&LABEL).is_empty() {
            return Err(mistake("the row has no label".into()));
        }
        let (is_accepted, answer) = answer_of(&records, record).map_err(mistake)?;
        let disposition = cell(&["disposition"]).to_lowercase();
        let mut claims = Vec::new();
        if !is_accepted {
            claims.push(Claim::Unallocatable);
        } else if disposition.is_empty() || disposition == answer {
            claims.push(Claim::Allocatable);
        } else {
            claims.push(Claim::Disposition(disposition));
        }
        if is_accepted {
            let is_complete = !cell(&["complete"]).eq_ignore_ascii_case("false");
            let is_recorded = !cell(&["zone", "reserved"]).is_empty();
            for standing in [Standing::Zone, Standing::Reserved] {
                if is_recorded && !place_of(&[standing.name()], &records.headings).is_empty() {
                    let labels = cell(&[standing.name()]).split_whitespace().map(String::from).collect();
                    claims.push(Claim::Labels { standing, labels, is_complete });
                }
            }
        }
        let label = label_of(cell(&LABEL), options.list.origin).map_err(|error| mistake(error.to_string()))?;
        expectations.push(Expectation { line, label: label.into(), claims });
    }
    Ok((expectations, unchecked))
}
