//! Dates as tables spell them.

pub use jiff::civil::Date;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub fn today() -> Date {
    jiff::ZonedDateTime::now().date()
}

/// Reads `YYYY-MM-DD` and nothing else.
pub fn parse_iso(text: &str) -> Option<Date> {
    read(text).date().filter(|date| date.to_string() == text)
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    Date(Date),
    /// Day and month could be either way round, as in `04-12-2012`.
    Ambiguous,
    Unreadable,
}

impl Reading {
    pub fn date(self) -> Option<Date> {
        match self {
            Self::Date(date) => Some(date),
            Self::Ambiguous | Self::Unreadable => None,
        }
    }
}

#[derive(Clone, Copy)]
enum DatePart {
    Year,
    Month,
    Day,
}
use DatePart::{Day, Month, Year};

/// The three runs of letters or digits in a date.
fn words(text: &str) -> Option<[&str; 3]> {
    if text.len() == 8 && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some([&text[..4], &text[4..6], &text[6..]]);
    }
    let words: Vec<&str> = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.try_into().ok()
}

fn date_in_order(words: [&str; 3], order: [DatePart; 3]) -> Option<Date> {
    let (mut year, mut month, mut day) = (0, 0, 0);
    for (word, part) in words.into_iter().zip(order) {
        let named = |name: &&str| word.len() >= 3 && name.to_lowercase().starts_with(&word.to_lowercase());
        match part {
            Year => year = word.parse().ok().filter(|_| word.len() == 4)?,
            Month => month = word.parse().ok().or_else(|| Some(MONTHS.iter().position(named)? as i8 + 1))?,
            Day => day = word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']).parse().ok()?,
        }
    }
    Date::new(year, month, day).ok()
}

fn readings(text: &str) -> Vec<([DatePart; 3], Date)> {
    let orders = [[Year, Month, Day], [Day, Month, Year], [Month, Day, Year]];
    orders.into_iter().filter_map(|order| Some((order, date_in_order(words(text)?, order)?))).collect()
}

pub fn read(text: &str) -> Reading {
    match readings(text)[..] {
        [] => Reading::Unreadable,
        [(_, one), (_, other)] if one != other => Reading::Ambiguous,
        [(_, date), ..] => Reading::Date(date),
    }
}

/// `date` spelled like `model`; or as `YYYY-MM-DD`, where either would be ambiguous.
pub fn respell(model: &str, date: Date) -> String {
    let (Some(words), [(order, _)]) = (words(model), &readings(model)[..]) else { return date.to_string() };
    let is_worded = words.iter().any(|word| word.starts_with(char::is_alphabetic));
    let (mut spelled, mut rest) = (String::new(), model);
    for (word, part) in words.into_iter().zip(order) {
        let Some((before, after)) = rest.split_once(word) else { break };
        let (month, day) = (MONTHS[date.month() as usize - 1], date.day());
        spelled += before;
        spelled += &match part {
            Year => format!("{:04}", date.year()),
            Month if is_worded && word.len() == 3 && word != "May" => month[..3].into(),
            Month if is_worded => month.into(),
            Month => format!("{:02}", date.month()),
            Day if word.ends_with(char::is_alphabetic) => format!("{day}{}", ordinal_suffix(day)),
            Day if is_worded && !word.starts_with('0') => day.to_string(),
            Day => format!("{day:02}"),
        };
        rest = after;
    }
    spelled += rest;
    if read(&spelled) == Reading::Date(date) { spelled } else { date.to_string() }
}

fn ordinal_suffix(day: i8) -> &'static str {
    match day {
        1 | 21 | 31 => "st",
        2 | 22 => "nd",
        3 | 23 => "rd",
        _ => "th",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_keeps_its_spelling() {
        let date = parse_iso("2027-03-22").unwrap();
        for (model, expected) in [
            ("20020701", "20270322"),
            ("2012-03-29", "2027-03-22"),
            ("17-04-2023", "22-03-2027"),
            ("4/17/2023", "03/22/2027"),
            ("October 25th, 2014", "March 22nd, 2027"),
            ("1 Oct 2014", "22 Mar 2027"),
            ("04-12-2012", "2027-03-22"),
            ("soon", "2027-03-22"),
        ] {
            assert_eq!(respell(model, date), expected);
        }
    }

    #[test]
    fn no_ambiguous_date_is_read_or_written() {
        assert_eq!(read("04-12-2012"), Reading::Ambiguous);
        assert_eq!(read("20230230"), Reading::Unreadable);
        assert_eq!(respell("17-04-2023", parse_iso("2027-03-04").unwrap()), "2027-03-04");
    }
}
