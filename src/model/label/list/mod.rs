//! Files that list names: one a line, or a zone file.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::zone_file::{self, UNSTATED_ORIGIN};
use super::{DOTS, Idna, first_label};
use crate::error::{Result, bail};
use crate::limits;
use crate::model::text::encoding::{self, Encoding};
use crate::model::text::{self, file, is_blank};
use crate::model::unicode::display::{counted, excerpt};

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
}

/// A list with at least one name. Its labels are borrowed from it: a zone can have millions.
pub struct LabelList {
    /// The file, or once they have been picked, its labels, one a line.
    text: String,
    /// What was said in picking them.
    picked_with: Option<Vec<String>>,
    /// Set if the encoding had to be guessed. Labels, unlike comments, change with a wrong guess.
    pub doubt: Option<String>,
}

/// The labels that were taken from some names, and what the user should know of the choice.
#[derive(Default)]
pub struct Picked<'t> {
    pub labels: Vec<&'t str>,
    pub warnings: Vec<String>,
}

impl LabelList {
    pub fn read(path: &Path, options: ListOptions) -> Result<Self> {
        let bytes = file::read(path, limits::LABEL_FILE_BYTES)?;
        let (text, storage) =
            encoding::decode(bytes, options.encoding).map_err(|error| error.within(path.display()))?;
        let list = Self::of_text(text, options).map_err(|error| error.within(path.display()))?;
        Ok(Self { doubt: storage.doubt(&path.display().to_string()), ..list })
    }

    pub fn of_text(text: String, ListOptions { kind, origin, .. }: ListOptions) -> Result<Self> {
        if kind.map_or_else(|| zone_file::is_zone_file(&text), |kind| kind == ListKind::Zone) {
            let owners = match zone_file::owners(&text) {
                Ok(owners) => owners,
                Err(error) if kind.is_some() => return Err(error),
                Err(error) => bail!("{error}; if this is no zone file, give --read-as list"),
            };
            drop(text);
            Self::of_picked(under_apex(&owners, origin))
        } else if origin.is_some() || text::lines(&text).all(|line| names_in(line).is_empty()) {
            Self::of_picked(pick(names_in(&text), origin))
        } else {
            Ok(Self { text, picked_with: None, doubt: None })
        }
    }

    /// An answer on no names would read as an all-clear.
    fn of_picked(Picked { labels, warnings }: Picked) -> Result<Self> {
        if labels.is_empty() {
            bail!("{}", [&["no name was read from it".to_owned()], &warnings[..]].concat().join("; "));
        }
        Ok(Self { text: labels.join("\n"), picked_with: Some(warnings), doubt: None })
    }

    /// The names as they are written, unless the list is a zone file or has an origin.
    pub fn full_names(&self) -> Option<Vec<&str>> {
        self.picked_with.is_none().then(|| names_in(&self.text))
    }

    pub fn labels(&self) -> Picked<'_> {
        match &self.picked_with {
            Some(warnings) => Picked { labels: self.text.split('\n').collect(), warnings: warnings.clone() },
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
pub fn labels_in(text: &str) -> Vec<String> {
    let list = LabelList::of_text(text.into(), ListOptions::default());
    list.iter().flat_map(|list| list.labels().labels).map(String::from).collect()
}

/// The labels directly under `origin`, or without one under the zone's own name.
fn under_apex<'t>(owners: &'t zone_file::Owners, origin: Option<&'t str>) -> Picked<'t> {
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
    picked.warnings.extend(
        owners.has_includes.then(|| "the zone file's $INCLUDE and $GENERATE lines were not followed".to_owned()),
    );
    picked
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
    picked.warnings.extend(outside.first().map(|first| {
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

/// The label of a name that is directly under `origin`, or that is a label alone.
pub fn label_under<'t>(name: &'t str, origin: Option<&str>) -> Option<&'t str> {
    let Some((label, zone)) = name.trim_end_matches(DOTS).split_once(DOTS) else { return Some(name) };
    let is_its_zone = |origin: &str| {
        zone == origin
            || split(zone).len() == split(origin).len()
                && split(zone).iter().zip(split(origin)).all(|(one, other)| is_same(one, other))
    };
    origin.is_none_or(is_its_zone).then_some(label)
}

/// The label of each name that is directly under `origin`; without one, its first.
pub fn pick<'t>(mut names: Vec<&'t str>, origin: Option<&str>) -> Picked<'t> {
    if let Some(origin) = origin {
        return under(&split(origin), names.into_iter().map(split), |name| name.len() == 1);
    }
    let mut deep = (0, None);
    for name in &mut names {
        let label = first_label(name);
        if label.len() < name.len() && split(name).len() > 2 {
            deep = (deep.0 + 1, deep.1.or(Some(*name)));
        }
        *name = label;
    }
    let warning = deep.1.map(|first| {
        format!(
            "only the first labels were taken of {} with three or more, such as {}; --origin takes the label under a zone",
            counted(deep.0, "name"), excerpt(first, 60)
        )
    });
    Picked { labels: names, warnings: Vec::from_iter(warning) }
}

#[cfg(test)]
mod tests;
