//! Files that list names: one a line, or a zone file.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{DOTS, Idna, first_label, zone_file};
use crate::error::Result;
use crate::limits;
use crate::text::encoding::{self, Encoding};
use crate::text::{self, file, is_blank};
use crate::unicode::display::{counted, excerpt};

/// The text of a list of names. Its labels are borrowed from it: a zone can have millions.
pub struct LabelList {
    text: String,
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
    pub fn read(path: &Path, chosen: Option<&'static Encoding>) -> Result<Self> {
        let bytes = file::read(path, limits::LABEL_FILE_BYTES)?;
        let (text, storage) = encoding::decode(bytes, chosen).map_err(|error| error.within(path.display()))?;
        Ok(Self { text, doubt: storage.doubt(&path.display().to_string()) })
    }

    pub fn is_empty(&self) -> bool {
        text::lines(&self.text).all(|line| names_in(line).is_empty())
    }

    /// The names as they are written, unless the list is a zone file.
    pub fn full_names(&self) -> Option<Vec<&str>> {
        (!zone_file::is_zone_file(&self.text)).then(|| names_in(&self.text))
    }

    pub fn labels(&self, origin: Option<&str>) -> Picked<'_> {
        labels_in(&self.text, origin)
    }
}

/// The names of a list, without its comments and blank lines.
pub fn names_in(text: &str) -> Vec<&str> {
    let contents = text::lines(text).map(|line| line.split(['#', '＃']).next().unwrap_or(line).trim_matches(is_blank));
    let unquoted = contents.map(|line| line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line));
    unquoted.filter(|line| !line.is_empty()).collect()
}

fn split(name: &str) -> Vec<&str> {
    name.split(DOTS).filter(|label| !label.is_empty()).collect()
}

/// The labels of a list of names or of a zone file.
pub fn labels_in<'t>(text: &'t str, origin: Option<&str>) -> Picked<'t> {
    if !zone_file::is_zone_file(text) {
        return pick(names_in(text), origin);
    }
    let owners = zone_file::owners(text);
    let apex = owners.apex.filter(|apex| !apex.is_empty());
    let has_relative_names = apex.is_none();
    let zone = origin.map(split).or(apex).unwrap_or_default();
    let names = owners.names.into_iter().filter(|name| !name.is_empty());
    let is_relative = |name: &[&str]| {
        has_relative_names && !name.last().zip(zone.last()).is_some_and(|(one, other)| is_same(one, other))
    };
    let mut picked = under(&zone, names, is_relative);
    picked.labels.retain(|label| !label.starts_with(['_', '*']));
    picked.warnings.extend(
        owners.has_includes.then(|| "the zone file's $INCLUDE and $GENERATE lines were not followed".to_owned()),
    );
    picked.warnings.extend(zone.is_empty().then(|| {
        "the zone file does not name its zone, so the last label of each name was taken; --origin names it".to_owned()
    }));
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
    names: impl Iterator<Item = Vec<&'t str>>,
    is_relative: impl Fn(&[&str]) -> bool,
) -> Picked<'t> {
    let (mut picked, mut seen, mut outside) = (Picked::default(), FxHashSet::default(), Vec::new());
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
        format!(
            "left out {} not under {}, such as {}",
            counted(outside.len(), "name"),
            zone.join("."),
            excerpt(first, 60)
        )
    }));
    picked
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
mod tests {
    use super::labels_in;

    #[test]
    fn lists_as_people_write_them() {
        let text = "# samples\r\n例子.tw\r\n\r\n\u{3000}台灣。tw  # a note\rxn--fiqs8s\n\"quoted\"\n.odd";
        assert_eq!(labels_in(text, None).labels, ["例子", "台灣", "xn--fiqs8s", "quoted", ".odd"]);
    }

    #[test]
    fn an_origin_is_matched_in_either_form() {
        let picked = labels_in("www.a.xn--fiqs8s.\nb.中国\nc\nmail.a.中国\nd.example\n", Some("中国"));
        assert_eq!((picked.labels, picked.warnings.len()), (vec!["a", "b", "c"], 1));
    }

    #[test]
    fn a_zone_file_gives_the_labels_under_its_apex() {
        let text = "; dump\n$ORIGIN example.\n@ IN SOA ns h (\n1 2 3\n4 5 )\n  NS ns.nic\nxn--fa-hia 60 IN NS a.net.\n\
                    b.example. TXT \"(;\"\nns.b A 192.0.2.1\n_dmarc TXT x\n0p9mh NSEC3 1 0 0 -\n$ORIGIN c.example.\nwww A 192.0.2.1\n";
        let picked = labels_in(text, None);
        assert_eq!((picked.labels, picked.warnings.len()), (vec!["xn--fa-hia", "b", "c"], 0));
        assert_eq!(
            labels_in("a IN NS x.\nns.b IN A 192.0.2.1\nc.example. IN NS x.\n", Some("example")).labels,
            ["a", "b", "c"]
        );
    }
}
