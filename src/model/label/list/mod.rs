//! Files that list names: one a line, or a zone file.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::zone_file::{self, UNSTATED_ORIGIN};
use super::{DOTS, Idna, first_label, idna2008};
use crate::error::{Error, ErrorKind, Result, bail};
use crate::model::text;
use crate::model::text::encoding::Encoding;
use crate::model::text::is_blank;
use crate::model::unicode::display::{counted, excerpt};
use crate::model::unicode::properties::is_mark;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ListKind {
    Names,
    Zone,
}

impl ListKind {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "list" => Some(Self::Names),
            "zone" => Some(Self::Zone),
            _ => None,
        }
    }
}

/// What the user says of a list. The rest is told from its text.
#[derive(Debug, Clone, Copy, Default)]
pub struct ListOptions<'a> {
    pub encoding: Option<&'static Encoding>,
    pub kind: Option<ListKind>,
    pub origin: Option<&'a str>,
    /// The heading of the names, in a list that has columns.
    pub name_column: Option<&'a str>,
}

/// A list with at least one name. Its labels are borrowed from it: a zone can have millions.
pub struct LabelList {
    /// The file, or once they have been picked, its labels, one a line.
    text: String,
    /// Set once they have been picked: what was left out.
    unchecked: Option<Vec<String>>,
}

/// The labels that were taken from some names.
#[derive(Debug, Default, PartialEq)]
pub struct Picked<'t> {
    pub labels: Vec<&'t str>,
    /// What was left out, so that an answer is not complete.
    pub unchecked: Vec<String>,
    /// The first few of the zones that were cut off, where no origin says which is meant.
    pub zones: Vec<&'t str>,
}

impl LabelList {
    pub fn of_text(text: String, ListOptions { kind, origin, .. }: ListOptions) -> Result<Self> {
        if kind.map_or_else(|| zone_file::is_zone_file(&text), |kind| kind == ListKind::Zone) {
            let owners = match zone_file::owners(&text) {
                Ok(owners) => owners,
                Err(error) if kind.is_some() || error.kind() == ErrorKind::Limit => return Err(error),
                Err(error) => bail!("{error}; if this is no zone file, give --read-as list"),
            };
            drop(text);
            Self::of_picked(under_apex(&owners, origin)?)
        } else if origin.is_some() || text::lines(&text).all(|line| names_in(line).is_empty()) {
            Self::of_picked(pick(names_in(&text), origin)?)
        } else {
            Ok(Self { text, unchecked: None })
        }
    }

    /// An answer on no names would read as an all-clear.
    fn of_picked(Picked { labels, unchecked, .. }: Picked) -> Result<Self> {
        if labels.is_empty() {
            bail!("{}", [&["no name was read from it".to_owned()], &unchecked[..]].concat().join("; "));
        }
        Ok(Self { text: labels.join("\n"), unchecked: Some(unchecked) })
    }

    /// The names as they are written, unless the list is a zone file or has an origin.
    pub fn full_names(&self) -> Option<Vec<&str>> {
        self.unchecked.is_none().then(|| names_in(&self.text))
    }

    pub fn labels(&self) -> Result<Picked<'_>> {
        match &self.unchecked {
            Some(unchecked) => {
                Ok(Picked { labels: self.text.split('\n').collect(), unchecked: unchecked.clone(), zones: Vec::new() })
            }
            None => pick(names_in(&self.text), None),
        }
    }
}

/// The names of a list, without its comments and blank lines.
fn names_in(text: &str) -> Vec<&str> {
    let contents = text::lines(text).map(|line| line.split(['#', '＃']).next().unwrap_or(line).trim_matches(is_blank));
    let unquoted = contents.map(|line| line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line));
    unquoted.filter(|line| !line.is_empty()).collect()
}

fn split(name: &str) -> Vec<&str> {
    name.split(DOTS).filter(|label| !label.is_empty()).collect()
}

/// The labels of a text that was typed or pasted.
pub fn labels_in(text: &str, origin: Option<&str>) -> Result<Vec<String>> {
    let names = names_in(text).into_iter();
    names.map(|name| label_of(name, origin).map(String::from)).collect()
}

/// The labels directly under `origin`, or without one under the zone's own name.
fn under_apex<'t>(owners: &'t zone_file::Owners, origin: Option<&'t str>) -> Result<Picked<'t>> {
    if let (None, Some(deep)) = (origin, &owners.deep_delegation) {
        let parent = deep.split_once('.').map_or("", |(_, parent)| parent);
        bail!("{deep} is registered under {parent}, below the zone itself; say with --origin whose names are meant");
    }
    let is_origin_given = origin.is_some();
    let (mut apex, origin) = (owners.apex.as_deref().map(split).unwrap_or(vec![UNSTATED_ORIGIN]), origin.map(split));
    // A name server starts with the zone's name as the origin.
    let first_origin = match apex[..] {
        [UNSTATED_ORIGIN] => origin.clone().unwrap_or(apex.clone()),
        [.., UNSTATED_ORIGIN] => Vec::new(),
        _ => apex.clone(),
    };
    let resolve = |name: &mut Vec<&'t str>| {
        if name.pop_if(|last| *last == UNSTATED_ORIGIN).is_some() {
            name.extend(&first_origin);
        }
    };
    resolve(&mut apex);
    let names = Vec::from_iter(owners.names.lines()).into_iter().map(split).map(|mut name| {
        resolve(&mut name);
        name
    });
    let mut picked = under(&origin.unwrap_or(apex), names, |_| false);
    picked.labels.retain(|label| !label.starts_with(['_', '*']));
    // A name server ignores what lies outside its zone, and with an origin the user has said which part is meant.
    if (is_origin_given || owners.apex.is_some()) && !picked.labels.is_empty() {
        picked.unchecked.clear();
    }
    picked.unchecked.extend(owners.unfollowed.iter().map(|line| format!("the zone file's {line} was not followed")));
    Ok(picked)
}

fn is_same(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other)
        || !(one.is_ascii() && other.is_ascii())
            && Idna::V2008.parse(one).is_ok_and(|one| Idna::V2008.parse(other) == Ok(one))
}

/// The label directly under `zone` of each name, once. A name that `is_relative` lacks the zone's labels.
fn under<'t>(
    zone: &[&str],
    names: impl ExactSizeIterator<Item = Vec<&'t str>>,
    is_relative: impl Fn(&[&str]) -> bool,
) -> Picked<'t> {
    let (mut picked, mut outside) = (Picked::default(), Vec::new());
    let mut seen = FxHashSet::with_capacity_and_hasher(names.len(), Default::default());
    for name in names {
        let is_within = name.len() >= zone.len()
            && name.iter().rev().zip(zone.iter().rev()).all(|(one, other)| is_same(one, other));
        let label = match (is_relative(&name), is_within) {
            (true, _) => name.last(),
            (false, true) => name[..name.len() - zone.len()].last(),
            (false, false) => {
                outside.push(name.join("."));
                None
            }
        };
        picked.labels.extend(label.filter(|label| seen.insert(**label)));
    }
    picked.unchecked.extend(outside.first().map(|first| {
        let (count, first) = (counted(outside.len(), "name"), excerpt(first, 60));
        match zone {
            [UNSTATED_ORIGIN] => {
                format!("left out {count} such as {first}: the file does not name its zone, as --origin does")
            }
            _ => format!("left out {count} not under {}, such as {first}", zone.join(".")),
        }
    }));
    picked
}

const MOST_ZONES: usize = 20;

/// What follows the first label of a full name.
pub fn zone_of(name: &str) -> Option<&str> {
    name.trim_end_matches(DOTS).split_once(DOTS).map(|(_, zone)| zone)
}

/// Whether two zones are the same, in whichever form they are written, or both among the variant TLDs.
pub fn are_one_zone(zones: [&str; 2], variant_tlds: &[String]) -> bool {
    let is_equal = |one: &str, other: &str| {
        let (one, other) = (split(one), split(other));
        one.len() == other.len() && one.iter().zip(other).all(|(one, other)| is_same(one, other))
    };
    is_equal(zones[0], zones[1]) || zones.iter().all(|zone| variant_tlds.iter().any(|tld| is_equal(zone, tld)))
}

/// The label that is registered in a name: the one directly under `origin`, or without one the first of at most two.
pub fn label_of<'t>(name: &'t str, origin: Option<&str>) -> Result<&'t str> {
    if origin.is_some() {
        let Picked { mut labels, unchecked, .. } = pick(vec![name], origin)?;
        return labels
            .pop()
            .ok_or_else(|| Error::new(unchecked.first().map_or("the name is the zone's own", String::as_str)));
    }
    let label = first_label(name);
    if label.len() < name.len() && name.split(DOTS).filter(|label| !label.is_empty()).count() > 2 {
        bail!(
            "{} has more than two labels; name its zone with --origin, to say which one is registered",
            excerpt(name, 80)
        );
    }
    Ok(label)
}

/// The label of each name. With an `origin`, each stands once, and names outside it are left out.
pub fn pick<'t>(mut names: Vec<&'t str>, origin: Option<&str>) -> Result<Picked<'t>> {
    if let Some(origin) = origin {
        return Ok(under(&split(origin), names.into_iter().map(split), |name| name.len() == 1));
    }
    let mut zones = Vec::new();
    for name in &mut names {
        let label = label_of(name, None)?;
        let zone = zone_of(name).filter(|zone| zones.len() < MOST_ZONES && !zones.contains(zone));
        zones.extend(zone);
        *name = label;
    }
    Ok(Picked { labels: names, unchecked: Vec::new(), zones })
}

/// A name that exists, as it is registered. Those who list such names also write them with capitals, or decomposed.
pub fn as_registered(label: &str) -> Cow<'_, str> {
    let may_differ =
        |c: char| !c.is_ascii() && (c.is_uppercase() || is_mark(c) || ('\u{1100}'..='\u{11FF}').contains(&c));
    if !label.chars().any(may_differ) || Idna::V2008.parse(label).is_ok() {
        return label.into();
    }
    idna2008::map_for_lookup(label).into()
}

#[cfg(test)]
mod tests;
