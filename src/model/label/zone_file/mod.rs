//! The names that own records in a DNS zone file.
//!
//! The `domain` crate reads the names, origins, types and records. It gets each entry restated without what BIND adds
//! to RFC 1035: times with units, letters beyond ASCII, and the data of types that the crate does not know.

mod entries;

use std::fmt::Write;
use std::str::FromStr;

use domain::base::iana::{Class, Rtype};
use domain::base::name::{Name, ToLabelIter, ToName};
use domain::zonefile::inplace::{self, ScannedRecord, Zonefile};
use entries::{Entries, ZoneFileEntry};

use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::unicode::display::excerpt;

/// The last label of a name that is relative to an origin which the file does not state.
pub const UNSTATED_ORIGIN: &str = "\\000";

/// The types whose data are read. A delegation that has run into the next line then is an error.
const READ_TYPES: [Rtype; 7] = [Rtype::NS, Rtype::A, Rtype::AAAA, Rtype::SOA, Rtype::CNAME, Rtype::DNAME, Rtype::MX];

/// Names are in lower case and have no final dot. An octet that could be misread is written as `\DDD`.
#[derive(Default)]
pub struct Owners {
    /// One a line.
    pub names: String,
    /// The owner of the SOA record, or else the first origin.
    pub apex: Option<String>,
    /// The first few lines that bring in further names.
    pub unfollowed: Vec<String>,
    /// The first name that is delegated from more than one label below the apex.
    pub deep_delegation: Option<String>,
}

/// Whether `word` is a number of seconds, or a time such as `1h30m`.
fn is_time(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit()) && word.bytes().all(|byte| b"0123456789smhdwSMHDW".contains(&byte))
}

fn directive<'t>(entry: &ZoneFileEntry<'t>) -> Option<&'t str> {
    let first = entry.words.first().filter(|_| !entry.starts_with_blank)?;
    ["$ORIGIN", "$TTL", "$INCLUDE", "$GENERATE", "$DATE"].into_iter().find(|known| known.eq_ignore_ascii_case(first))
}

/// A record's type and data.
fn typed_data<'e, 't>(entry: &'e ZoneFileEntry<'t>) -> Result<(Rtype, &'e [&'t str])> {
    let words = &entry.words[usize::from(!entry.starts_with_blank)..];
    let skipped = words.iter().take(2).take_while(|word| is_time(word) || Class::from_str(word).is_ok()).count();
    let Some((written, data)) = words[skipped..].split_first() else {
        bail!("expected a record's type after the name")
    };
    let unknown = |_| Error::new(format!("expected a record's type, found \"{}\"", excerpt(written, 24)));
    Ok((Rtype::from_str(written).map_err(unknown)?, data))
}

/// Whether `text` has a directive among its first entries, or most of those are records.
pub fn is_zone_file(text: &str) -> bool {
    const EXAMINED: usize = 20;
    let (mut entries, mut entry) = (Entries::new(text), ZoneFileEntry::default());
    let (mut count, mut records) = (0, 0);
    while count < EXAMINED {
        let has_more = entries.read(&mut entry);
        if entry.words.is_empty() {
            break;
        } else if directive(&entry).is_some() {
            return true;
        }
        count += 1;
        records += usize::from(typed_data(&entry).is_ok_and(|(_, data)| !data.is_empty()));
        if has_more.is_err() {
            break;
        }
    }
    records * 2 > count
}

fn push_name(name: &impl ToLabelIter, text: &mut String) {
    for (place, label) in name.iter_labels().filter(|label| !label.is_root()).enumerate() {
        text.extend((place > 0).then_some('.'));
        for chunk in label.as_slice().utf8_chunks() {
            for c in chunk.valid().chars() {
                if c.is_ascii() && !c.is_ascii_alphanumeric() && !"-_*".contains(c) {
                    _ = write!(text, "\\{:03}", c as u8);
                } else {
                    text.push(c.to_ascii_lowercase())
                }
            }
            chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\{byte:03}"));
        }
    }
}

fn spelled(name: &impl ToLabelIter) -> String {
    let mut text = String::new();
    push_name(name, &mut text);
    text
}

/// The crate's reader, which is given one entry at a time.
struct ZoneFileReader {
    zone: Zonefile,
    line: String,
}

impl ZoneFileReader {
    fn new() -> Result<Self> {
        let mut zone = Zonefile::with_capacity(64 << 10);
        zone.set_default_class(Class::IN);
        zone.set_origin(Name::from_str(UNSTATED_ORIGIN).map_err(Error::new)?);
        Ok(Self { zone, line: String::new() })
    }

    fn push(&mut self, word: &str) {
        if word.bytes().all(|byte| byte.is_ascii_graphic()) {
            self.line += word;
        } else {
            let mut is_escaped = false;
            for byte in word.bytes() {
                if byte.is_ascii_graphic() {
                    self.line.push(byte.into())
                } else {
                    _ = write!(self.line, "{}{byte:03}", if is_escaped { "" } else { "\\" });
                }
                is_escaped = !is_escaped && byte == b'\\';
            }
        }
        self.line.push(' ');
    }

    /// Hands over the words that were pushed. `None` for a directive.
    fn finish(&mut self) -> Result<Option<ScannedRecord>> {
        self.line.push('\n');
        self.zone.extend_from_slice(self.line.as_bytes());
        self.line.clear();
        match self.zone.next_entry() {
            Ok(Some(inplace::Entry::Record(record))) => Ok(Some(record)),
            Ok(_) => Ok(None),
            // The crate's own line and column count in the restated text.
            Err(error) => bail!(
                "the record cannot be read: {}",
                error.to_string().split_once(": ").map_or("", |(_, cause)| cause)
            ),
        }
    }

    fn set_origin(&mut self, entry: &ZoneFileEntry) -> Result<String> {
        if entry.words[1..] != ["@"] {
            entry.words.iter().for_each(|word| self.push(word));
            self.finish()?;
        }
        Ok(spelled(&self.zone.origin().map_err(Error::new)?))
    }

    fn record(&mut self, entry: &ZoneFileEntry) -> Result<Option<ScannedRecord>> {
        let (rtype, data) = typed_data(entry)?;
        self.push(if entry.starts_with_blank { "" } else { entry.words[0] });
        self.push(entry.words[entry.words.len() - data.len() - 1]);
        if !READ_TYPES.contains(&rtype) || data.first() == Some(&"\\#") {
            // Empty data in the form of RFC 3597.
            self.line += "\\# 0";
        } else {
            for (place, word) in data.iter().enumerate() {
                self.push(if rtype == Rtype::SOA && place >= 2 && is_time(word) { "0" } else { word });
            }
        }
        self.finish()
    }
}

/// Whether `entry` is the NS record before it with another server. Half of a registry's zone is, and names nothing new.
fn is_further_server(entry: &ZoneFileEntry, last_words: &[&str]) -> bool {
    match (&entry.words[..], last_words) {
        ([start @ .., _], [last_start @ .., _]) => {
            !entry.starts_with_blank && start == last_start && matches!(start, [_, .., "NS"])
        }
        _ => false,
    }
}

const MOST_LISTED: usize = 20;

/// Whether `name` is two or more labels below `apex`, and no service's.
fn is_deep(name: &impl ToLabelIter, apex: &str) -> bool {
    let depth = name.iter_labels().filter(|label| !label.is_root()).count();
    let apex_depth = apex.split('.').filter(|label| !label.is_empty()).count();
    depth > apex_depth + 1 && {
        let name = spelled(name);
        !name.contains('_') && (apex.is_empty() || name.ends_with(&format!(".{apex}")))
    }
}

/// Fails at the first entry that cannot be read, since the names after it would be in doubt.
pub fn owners(text: &str) -> Result<Owners> {
    let (mut entries, mut entry, mut reader) = (Entries::new(text), ZoneFileEntry::default(), ZoneFileReader::new()?);
    let (mut owners, mut first_origin, mut last_owner) = (Owners::default(), None, None);
    let (mut last_words, mut count) = (Vec::new(), 0);
    while entries.read(&mut entry)? {
        if is_further_server(&entry, &last_words) {
            continue;
        }
        last_words.clear();
        if !entry.starts_with_blank && directive(&entry).is_none() {
            last_words.extend_from_slice(&entry.words);
        }
        let placed = |error| Error::new(format!("line {}: {error}", entry.line));
        match directive(&entry) {
            Some("$ORIGIN") => _ = first_origin.get_or_insert(reader.set_origin(&entry).map_err(placed)?),
            Some("$TTL" | "$DATE") => {}
            Some(_) if owners.unfollowed.len() >= MOST_LISTED => {}
            Some(_) => owners.unfollowed.push(format!("line {}, {},", entry.line, excerpt(&entry.words.join(" "), 80))),
            None => {
                let Some(record) = reader.record(&entry).map_err(placed)? else { continue };
                if record.rtype() == Rtype::SOA {
                    owners.apex.get_or_insert_with(|| spelled(record.owner()));
                }
                if record.rtype() == Rtype::NS
                    && owners.deep_delegation.is_none()
                    && let Some(apex) = owners.apex.as_ref().or(first_origin.as_ref())
                    && is_deep(record.owner(), apex)
                {
                    owners.deep_delegation = Some(spelled(record.owner()));
                }
                // The owners of these are hashes, or have other records too.
                let is_of_dnssec = [Rtype::NSEC3, Rtype::RRSIG].contains(&record.rtype());
                if !is_of_dnssec && !last_owner.as_ref().is_some_and(|last| record.owner().name_eq(last)) {
                    push_name(record.owner(), &mut owners.names);
                    owners.names.push('\n');
                    count += 1;
                    if count > limits::NAMES {
                        return Err(Error::past_limit(format!(
                            "the zone has more than the limit of {} names",
                            limits::NAMES
                        )));
                    }
                    last_owner = Some(record.into_owner_and_data().0);
                }
            }
        }
    }
    Ok(Owners { apex: owners.apex.or(first_origin), ..owners })
}
