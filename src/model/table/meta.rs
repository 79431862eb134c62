//! What a table says about itself: references, version and header fields.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::Entry;
use crate::model::text::Span;
use crate::model::text::date::{self, Date, Reading};
use crate::model::unicode::language::Tag;

#[derive(Debug, Clone, Default)]
pub struct Meta {
    pub references: Vec<Reference>,
    /// The one that counts is the first: a Version line comes before a header.
    pub versions: Vec<StatedVersion>,
    pub fields: Vec<Field>,
    /// Header text that is no field, line by line.
    pub prose: Vec<String>,
    /// Whether a ruleset says that its description is HTML.
    pub is_prose_html: bool,
    /// A line of the header that seems to state a version, where none could be read.
    pub unread_version: Option<String>,
}

#[derive(Debug, Clone)]
pub struct Reference {
    pub id: Entry,
    pub description: String,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct StatedVersion {
    pub number: String,
    pub span: Span,
    /// The date that goes with it by the format's grammar, and so must be a real one.
    pub date: Option<(String, Span)>,
}

impl StatedVersion {
    /// This version in a text that has `offset` more bytes before it.
    pub fn after(&self, offset: usize) -> Self {
        let date = self.date.as_ref().map(|(text, span)| (text.clone(), span.after(offset)));
        Self { number: self.number.clone(), span: self.span.after(offset), date }
    }
}

#[derive(Debug, Clone)]
pub struct Field {
    pub key: String,
    pub value: String,
    /// Of the value.
    pub span: Span,
}

/// The header fields that mean something to us, under all the keys that tables give them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldKind {
    Registry,
    Tld,
    Tag,
    Version,
    Date,
    ValidUntil,
    Contact,
    Email,
    Phone,
    Url,
    UnicodeVersion,
}

impl FieldKind {
    pub fn of(key: &str) -> Option<Self> {
        let key = String::from_iter(key.chars().filter(char::is_ascii_alphanumeric)).to_ascii_lowercase();
        // "Table language" says no more than "Language".
        let subject = ["idntable", "table", "idn"].iter().find_map(|start| key.strip_prefix(start));
        Some(match subject.unwrap_or(&key) {
            "registry" | "registryname" | "registryoperator" => Self::Registry,
            "tld" | "tlds" | "scope" => Self::Tld,
            "script"
            | "language"
            | "languagetag"
            | "scripttag"
            | "scriptlanguage"
            | "languagescript"
            | "scriptlanguageidentifier"
            | "languageidentifier"
            | "scriptidentifier"
            | "languagecode"
            | "scriptcode" => Self::Tag,
            "version" | "versionnumber" | "versionno" => Self::Version,
            "date" | "effectivedate" | "effective" | "versiondate" | "validitystart" | "published"
            | "datepublished" | "publicationdate" | "releasedate" | "issued" => Self::Date,
            "validuntil" | "validityend" | "expirydate" => Self::ValidUntil,
            "contact" | "contactname" | "contactperson" | "registrycontact" => Self::Contact,
            "email" | "emailaddress" | "contactemail" | "registryemail" => Self::Email,
            "phone" | "telephone" | "tel" | "phonenumber" | "telephonenumber" | "contactphone" => Self::Phone,
            "url" | "website" | "homepage" | "referralurl" | "registryurl" | "registrywebsite" => Self::Url,
            "unicodeversion" => Self::UnicodeVersion,
            _ => return None,
        })
    }
}

impl Meta {
    /// Every place in the source that the header remembers.
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let of_versions = self
            .versions
            .iter_mut()
            .flat_map(|version| [&mut version.span].into_iter().chain(version.date.iter_mut().map(|(_, span)| span)));
        let of_fields = self.fields.iter_mut().map(|field| &mut field.span);
        self.references.iter_mut().map(|reference| &mut reference.span).chain(of_versions).chain(of_fields)
    }

    pub fn version(&self) -> Option<&str> {
        self.versions.first().map(|version| version.number.as_str())
    }

    pub fn fields_of(&self, kind: FieldKind) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| FieldKind::of(&field.key) == Some(kind))
    }

    pub fn value(&self, kind: FieldKind) -> Option<&str> {
        self.fields_of(kind).map(|field| field.value.as_str()).find(|value| !value.is_empty())
    }

    /// The date as written, from the Version line or else the header.
    pub fn date(&self) -> Option<&str> {
        let own = self.versions.first().and_then(|version| version.date.as_ref());
        own.map(|(date, _)| date.as_str()).or_else(|| self.value(FieldKind::Date))
    }

    /// The date, as written, that the header calls effective.
    pub fn effective_date(&self) -> Option<&str> {
        self.fields_of(FieldKind::Date)
            .find(|field| field.key.to_lowercase().contains("effective"))
            .map(|field| field.value.as_str())
    }

    /// The highest of the versions that the table states.
    pub fn highest_version(&self) -> Option<&str> {
        self.versions
            .iter()
            .rev()
            .map(|version| version.number.as_str())
            .max_by(|one, other| compare_versions(one, other))
    }

    /// Each TLD in the header, as written.
    pub fn tlds(&self) -> impl Iterator<Item = &str> {
        self.fields_of(FieldKind::Tld).flat_map(|field| names_in(&field.value))
    }

    /// The declared languages and scripts, as far as they can be understood.
    pub fn tags(&self) -> Vec<Tag> {
        let values = self.fields_of(FieldKind::Tag).map(|field| field.value.as_str());
        let mut tags = Vec::new();
        for tag in values.flat_map(|value| value.split([',', '/'])).filter_map(Tag::guess).take(MOST_TAGS) {
            if !tags.contains(&tag) {
                tags.push(tag);
            }
        }
        tags
    }

    /// The declared language or script, as written. A valid tag goes before a name, and so does one beside its name.
    pub fn written_tag(&self) -> Option<String> {
        let values = || self.fields_of(FieldKind::Tag).map(|field| field.value.as_str());
        let beside_name =
            || values().filter(|value| value.contains('(')).find_map(Tag::guess).map(|tag| tag.designator());
        let valid = values().find(|value| Tag::parse(value).is_some()).map(String::from);
        valid.or_else(beside_name).or_else(|| self.value(FieldKind::Tag).map(String::from))
    }

    pub fn reference(&self, id: &str) -> Option<&Reference> {
        self.references.iter().find(|reference| reference.id == id)
    }

    /// All the references of several tables, and for each table the ids that its own now have.
    pub fn with_references_of<'m>(sources: impl Iterator<Item = &'m Self>) -> (Self, Vec<BTreeMap<Entry, Entry>>) {
        let mut meta = Self::default();
        let mut renumbered = Vec::new();
        for source in sources {
            let mut ids = BTreeMap::new();
            for reference in &source.references {
                let twin = meta
                    .references
                    .iter()
                    .find(|known| known.description == reference.description && !renumbered.is_empty());
                let id = match twin {
                    Some(twin) => twin.id.clone(),
                    None => {
                        let id = if meta.reference(&reference.id).is_some() {
                            meta.next_reference_id()
                        } else {
                            reference.id.clone()
                        };
                        meta.references.push(Reference { id: id.clone(), ..reference.clone() });
                        id
                    }
                };
                ids.entry(reference.id.clone()).or_insert(id);
            }
            renumbered.push(ids);
        }
        (meta, renumbered)
    }

    pub fn next_reference_id(&self) -> Entry {
        let highest = self.references.iter().filter_map(|reference| reference.id.parse::<u32>().ok()).max();
        highest.map_or(1, |highest| u64::from(highest) + 1).to_string().into()
    }
}

/// More languages than any table is for.
const MOST_TAGS: usize = 500;

/// The domain names that a list starts with, up to where it turns into a remark.
fn names_in(text: &str) -> Vec<&str> {
    const REMARKS: [&str; 12] =
        ["all", "and", "any", "as", "etc", "for", "more", "of", "other", "others", "see", "the"];
    let list = text.split(['(', '[']).next().unwrap_or_default();
    let words: Vec<&str> =
        list.split([',', ';', '/', '&', ' ', '\t']).filter(|word| !word.trim_matches('.').is_empty()).collect();
    if words.len() == 1 {
        return words;
    }
    if words.iter().any(|word| word.starts_with('.')) {
        return words.into_iter().filter(|word| word.starts_with('.')).collect();
    }
    let is_name = |word: &&str| {
        !REMARKS.contains(&word.trim_end_matches('.').to_lowercase().as_str()) && word.contains(char::is_alphanumeric)
    };
    words.into_iter().filter(|word| !["and", "or"].contains(word)).take_while(is_name).collect()
}

fn numbers(version: &str) -> Vec<(usize, &str)> {
    let runs = version.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    let mut numbers: Vec<_> = runs.map(|run| run.trim_start_matches('0')).map(|run| (run.len(), run)).collect();
    while numbers.pop_if(|(length, _)| *length == 0).is_some() {}
    numbers
}

/// Whether `version` is digits alone, or groups of them joined by dots.
pub fn is_numeric_version(version: &str) -> bool {
    version.split('.').all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Compares number by number: 1.10 is above 1.9, and 2 equals 2.0.
pub fn compare_versions(one: &str, other: &str) -> Ordering {
    numbers(one).cmp(&numbers(other))
}

/// The version after `version`, for a table that is dated `today`. One that is a date, or has one in brackets, gets the new date.
pub fn next_version(version: Option<&str>, today: Date) -> String {
    let version = version.unwrap_or_default();
    let is_date = |text: &str| matches!(date::read(text), Reading::Date(date) if (1990..2200).contains(&date.year()));
    if let Some((number, rest)) = version.split_once('(')
        && let Some((remark, end)) = rest.split_once(')')
    {
        let remark = if is_date(remark) { date::respell(remark, today) } else { remark.into() };
        return format!("{}({remark}){end}", raised(number));
    }
    // As in a zone's serial number, two digits can count the versions of a day.
    let is_serial = version.len() == 10 && version.bytes().all(|byte| byte.is_ascii_digit());
    let (day, count) = match version.split_once('.') {
        _ if is_serial => (&version[..8], "01"),
        Some((day, _)) if day.len() == 8 => (day, ""),
        _ => (version, ""),
    };
    if !is_date(day) {
        return raised(version);
    }
    let dated = date::respell(day, today) + count;
    match compare_versions(&dated, version) {
        Ordering::Greater => dated,
        _ if day == version => format!("{version}.1"),
        _ => raised(version),
    }
}

/// `version` with its last number raised; 1 if it has none.
fn raised(version: &str) -> String {
    let Some(last) = version.rfind(|c: char| c.is_ascii_digit()) else { return "1".into() };
    let (head, tail) = version.split_at(last + 1);
    let (prefix, digits) = head.split_at(head.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let raised = digits.parse::<num_bigint::BigUint>().unwrap_or_default() + 1u8;
    format!("{prefix}{raised:0width$}{tail}", width = digits.len().min(20))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_rise_by_their_last_number() {
        for (old, new) in [("1", "2"), ("1.9", "1.10"), ("v2.09b", "v2.10b"), ("01", "02")] {
            assert_eq!(next_version(Some(old), Date::constant(2027, 3, 1)), new);
            assert!(compare_versions(new, old).is_gt());
        }
        assert!(compare_versions("2", "2.0").is_eq());
    }
}
