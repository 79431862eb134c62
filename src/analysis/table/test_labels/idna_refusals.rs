//! Labels of a table's own characters that IDNA refuses, each for one reason.

use std::ops::Range;

use icu_properties::props::GeneralCategory;

use crate::engine::register::{Procedure, RefusalCause};
use crate::model::label::idna2008::TESTS;
use crate::model::label::{MAX_OCTETS, unchecked_a_label};
use crate::model::table::{Row, Table};
use crate::model::unicode::display::describe_char;
use crate::model::unicode::properties::{category, is_mark};
use crate::model::unicode::single;

/// Rules that may all be about the one offence.
const MOST_RULES: usize = 6;

/// A label, and its characters that are out of place.
type Offence = (String, Range<usize>);

/// The tests of IDNA that the label fails, and the table's rules that it breaks elsewhere than in its offence.
fn reasons(table: &Table, (label, part): &Offence) -> usize {
    let mut count = TESTS.iter().filter(|test| (test.register)(label).is_err()).count();
    let mut relaxed: Option<Table> = None;
    for _ in 0..MOST_RULES {
        let table = relaxed.as_ref().unwrap_or(table);
        let Some(bar) = table.bar(label) else { break };
        let barred = table.barred_part(&bar, label);
        count += usize::from(barred.end <= part.start || barred.start >= part.end);
        if matches!(bar, RefusalCause::Character(_)) {
            return count + MOST_RULES;
        }
        relaxed = Some(table.without(&bar));
    }
    count
}

fn inserting(host: &str, at: usize, text: &str) -> Offence {
    let label = host.chars().take(at).chain(text.chars()).chain(host.chars().skip(at)).collect();
    (label, at..at + text.chars().count())
}

/// The shortest repetition of `host` that is too long for the DNS, and the longest that is not.
pub fn at_the_length_limit(procedure: &Procedure, host: &str) -> Option<[String; 2]> {
    let count = (2..=MAX_OCTETS + 1).find(|&count| unchecked_a_label(&host.repeat(count)).len() > MAX_OCTETS)?;
    let [longest, too_long] = [count - 1, count].map(|count| host.repeat(count));
    // A table judges no label of more characters than the DNS has octets.
    let fits_table = too_long.chars().count() > MAX_OCTETS || procedure.tables[0].bar(&too_long).is_none();
    // With variants, its package would be far too large to list.
    let stands_alone = procedure.accepted(&longest).is_some_and(|package| package.candidates().size() == 1);
    (stands_alone && fits_table).then_some([longest, too_long])
}

/// `host` with a character that IDNA forbids, and as an A-label that is cut short.
pub fn malformed(procedure: &Procedure, host: &str) -> Vec<(String, &'static str)> {
    let capitals =
        Some(host.to_uppercase()).filter(|capitals| !host.is_ascii() && procedure.policy.idna.parse(capitals).is_err());
    let forbidden = capitals.unwrap_or_else(|| format!("{host}\u{2603}"));
    // The highest digit of Punycode never ends a number.
    let unfinished = (!host.is_ascii()).then(|| (unchecked_a_label(host) + "9", "an A-label that is not Punycode"));
    let labels = [(forbidden, "a character that IDNA forbids")].into_iter().chain(unfinished);
    labels.filter(|(label, _)| procedure.policy.idna.parse(label).is_err()).collect()
}

/// Each label with what it tests. `hosts` are accepted labels, of which the best is taken for each.
pub fn misplacements(procedure: &Procedure, hosts: &[String]) -> Vec<(String, String)> {
    let (table, mut made) = (procedure.tables[0], Vec::new());
    let mut add = |test: String, offence_in: &dyn Fn(&str) -> Offence| {
        let refused = hosts
            .iter()
            .map(|host| offence_in(host))
            .filter(|(label, _)| label.chars().count() <= MAX_OCTETS && procedure.policy.idna.parse(label).is_err());
        made.extend(refused.min_by_key(|offence| reasons(table, offence)).map(|(label, _)| (label, test)));
    };
    let at_end = |host: &str, text: &str| inserting(host, host.chars().count(), text);
    if table.spells("-") {
        add("a hyphen at the start".into(), &|host| inserting(host, 0, "-"));
        add("a hyphen at the end".into(), &|host| at_end(host, "-"));
        add("hyphens in the third and fourth position".into(), &|host| inserting(&host.repeat(3), 2, "--"));
    }
    let characters = Vec::from_iter(table.repertoire().map(Row::entry).filter_map(single));
    if let Some(&mark) = characters.iter().find(|&&c| is_mark(c)) {
        add(format!("the mark {} at the start", describe_char(mark)), &|host| inserting(host, 0, &mark.to_string()));
    }
    // The digits of a set stand in a row from zero to nine, so each run's second is a one.
    let mut digits = Vec::from_iter(characters.into_iter().filter(|&c| category(c) == GeneralCategory::DecimalNumber));
    digits.sort_unstable();
    let sets = digits.chunk_by(|one, next| *next as u32 - *one as u32 == 1);
    let ones = Vec::from_iter(sets.map(|set| set[1.min(set.len() - 1)]));
    for (place, &digit) in ones.iter().enumerate() {
        add(format!("the digit {} at the start", describe_char(digit)), &|host| inserting(host, 0, &digit.to_string()));
        for &other in &ones[place + 1..] {
            let test = format!("the digits {} and {} mixed", describe_char(digit), describe_char(other));
            add(test, &|host| at_end(host, &String::from_iter([digit, other])));
        }
    }
    made
}
