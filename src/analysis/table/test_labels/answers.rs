//! A spreadsheet of labels, with the answers that a registry's system gave.

use super::expectation::{Claim, Expectation};
use crate::engine::register::Standing;
use crate::error::{Error, Result};
use crate::format::sheet::Records;
use crate::model::text::encoding::Encoding;
use crate::model::unicode::display::excerpt;

/// The first of these that has a cell counts.
const LABEL: [&str; 6] = ["label", "a_label", "a-label", "u_label", "name", "domain"];
const ANSWER: [&str; 7] = ["answer", "result", "response", "outcome", "status", "expected", "disposition"];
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
    !place_of(&LABEL, headings).is_empty() && !place_of(&ANSWER, headings).is_empty()
}

/// The rows about `table`, where a column names the tables.
pub fn read(name: &str, bytes: Vec<u8>, encoding: Option<&'static Encoding>, table: &str) -> Result<Vec<Expectation>> {
    let records = Records::read(name, bytes, encoding, are_headings, "label and status")?;
    let file_name = |path: &str| path.rsplit(['/', '\\']).next().map(String::from);
    let mut expectations = Vec::new();
    for record in 0..records.count() {
        // A leading apostrophe only keeps a spreadsheet from reading a formula.
        let cell = |names: &[&str]| {
            let mut cells = place_of(names, &records.headings).into_iter().map(|column| records.cell(record, column));
            cells.find(|cell| !cell.is_empty()).map_or("", |cell| cell.strip_prefix('\'').unwrap_or(cell))
        };
        let line = records.row(record);
        let mistake = |cause: String| Err(Error::at(format!("{name}:{line}"), cause));
        if !cell(&["table"]).is_empty() && file_name(cell(&["table"])) != file_name(table) {
            continue;
        } else if cell(&LABEL).is_empty() {
            return mistake("the row has no label".into());
        }
        // Where another column has the answer, an empty one is not made up from a later one.
        let answer = records.cell(record, place_of(&ANSWER, &records.headings)[0]).to_lowercase();
        let disposition = cell(&["disposition"]).to_lowercase();
        let mut claims = Vec::new();
        if REFUSED.contains(&answer.as_str()) {
            claims.push(Claim::Unallocatable);
        } else if !ACCEPTED.contains(&answer.as_str()) {
            return mistake(format!("the answer \"{}\" is neither accepted nor rejected", excerpt(&answer, 40)));
        } else if disposition.is_empty() || disposition == answer {
            claims.push(Claim::Allocatable);
        } else {
            claims.push(Claim::Disposition(disposition));
        }
        if ACCEPTED.contains(&answer.as_str()) {
            let is_complete = !cell(&["complete"]).eq_ignore_ascii_case("false");
            let is_recorded = !cell(&["zone", "reserved"]).is_empty();
            for standing in [Standing::Zone, Standing::Reserved] {
                if is_recorded && !place_of(&[standing.name()], &records.headings).is_empty() {
                    let labels = cell(&[standing.name()]).split_whitespace().map(String::from).collect();
                    claims.push(Claim::Labels { standing, labels, is_complete });
                }
            }
        }
        expectations.push(Expectation { line, label: crate::model::label::first_label(cell(&LABEL)).into(), claims });
    }
    Ok(expectations)
}
