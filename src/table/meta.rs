//! What a table says about itself: references, version and header fields.

use std::cmp::Ordering;

use super::Entry;
use crate::text::Span;
use crate::unicode::language::Tag;

#[derive(Debug, Clone, Default)]
pub struct Meta {
    pub references: Vec<Reference>,
    /// The one that counts is the first: a Version line comes before a header.
    pub versions: Vec<Version>,
    pub fields: Vec<Field>,
    /// Header text that is no field, line by line.
    pub prose: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Reference {
    pub id: Entry,
    pub description: String,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Version {
    pub number: String,
    pub span: Span,
    /// The date that goes with it by the format's grammar, and so must be a real one.
    pub date: Option<(String, Span)>,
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
    Contact,
    Email,
    Url,
    UnicodeVersion,
}

impl FieldKind {
    pub fn of(key: &str) -> Option<Self> {
        let key: String = key.chars().filter(char::is_ascii_alphanumeric).collect();
        Some(match key.to_ascii_lowercase().as_str() {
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
            "version" | "versionnumber" | "versionno" | "tableversion" => Self::Version,
            "date" | "effectivedate" | "effective" | "versiondate" | "validitystart" => Self::Date,
            "contact" | "contactname" | "contactperson" | "registrycontact" => Self::Contact,
            "email" | "emailaddress" | "contactemail" => Self::Email,
            "url" | "website" => Self::Url,
            "unicodeversion" => Self::UnicodeVersion,
            _ => return None,
        })
    }
}

impl Meta {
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

    /// Each TLD in the header, as written.
    pub fn tlds(&self) -> impl Iterator<Item = &str> {
        self.fields_of(FieldKind::Tld)
            .flat_map(|field| field.value.split([',', ' ']))
            .filter(|tld| !tld.trim_matches('.').is_empty())
    }

    /// The declared languages and scripts, as far as they can be understood.
    pub fn tags(&self) -> Vec<Tag> {
        let values = self.fields_of(FieldKind::Tag).map(|field| field.value.as_str());
        values.flat_map(|value| value.split([',', '/'])).filter_map(Tag::guess).collect()
    }

    pub fn reference(&self, id: &str) -> Option<&Reference> {
        self.references.iter().find(|reference| reference.id == id)
    }

    pub fn next_reference_id(&self) -> Entry {
        let highest = self.references.iter().filter_map(|reference| reference.id.parse::<u32>().ok()).max();
        highest.map_or(1, |highest| u64::from(highest) + 1).to_string().into()
    }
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

/// `version` with its last number raised; 1 for a table that has none.
pub fn next_version(version: Option<&str>) -> String {
    let version = version.unwrap_or_default();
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
            assert_eq!(next_version(Some(old)), new);
            assert!(compare_versions(new, old).is_gt());
        }
        assert!(compare_versions("2", "2.0").is_eq());
    }
}
