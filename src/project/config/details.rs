//! What a submission says besides the table.

use crate::format::field_in;
use crate::model::table::{Field, FieldKind, Meta};
use crate::model::text::one_line;

/// What a submission says besides the table. The tag and the date are each table's own, so `lvt.toml` omits them.
#[derive(Debug, Clone, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Details {
    pub registry: String,
    pub tlds: Vec<String>,
    #[serde(skip)]
    pub tag: String,
    #[serde(skip)]
    pub effective: String,
    pub contact: String,
    pub email: String,
    pub phone: String,
    pub url: String,
}

impl Details {
    /// Fills what is still empty from `other`.
    pub fn or(mut self, other: &Self) -> Self {
        let pairs = [
            (&mut self.registry, &other.registry),
            (&mut self.tag, &other.tag),
            (&mut self.effective, &other.effective),
            (&mut self.contact, &other.contact),
            (&mut self.email, &other.email),
            (&mut self.phone, &other.phone),
            (&mut self.url, &other.url),
        ];
        pairs
            .into_iter()
            .filter(|(value, _)| value.is_empty())
            .for_each(|(value, fallback)| value.clone_from(fallback));
        if self.tlds.is_empty() {
            self.tlds.clone_from(&other.tlds);
        }
        self
    }

    /// The registry and its contact, as far as they are given, by their keys in a header.
    pub fn of_registry(&self) -> Vec<(&'static str, String)> {
        let all = [
            ("Registry", &self.registry),
            ("Contact", &self.contact),
            ("Email", &self.email),
            ("Telephone", &self.phone),
            ("Website", &self.url),
        ];
        all.into_iter().map(|(key, value)| (key, one_line(value))).filter(|(_, value)| !value.is_empty()).collect()
    }

    /// What a table's header says.
    pub fn of_header(meta: &Meta) -> Self {
        let described = described_fields(meta);
        let in_description = |kind| described.iter().find(|field| FieldKind::of(&field.key) == Some(kind));
        let value = |kind| {
            meta.value(kind).or(in_description(kind).map(|field| field.value.as_str())).unwrap_or_default().to_owned()
        };
        let contact = value(FieldKind::Contact);
        let email = email_in(&value(FieldKind::Email)).or(email_in(&contact)).unwrap_or(value(FieldKind::Email));
        let name = contact.replace(&email, "").replace("<>", "").replace("()", "");
        let name = name.trim_matches(|c: char| c.is_whitespace() || ",;".contains(c));
        Self {
            registry: value(FieldKind::Registry),
            tlds: meta.tlds().map(String::from).collect(),
            tag: meta.written_tag().unwrap_or_default(),
            effective: meta.effective_date().or(meta.date()).unwrap_or_default().into(),
            contact: if name.is_empty() { contact.clone() } else { name.into() },
            email,
            phone: value(FieldKind::Phone),
            url: value(FieldKind::Url),
        }
    }
}

/// A line of a description without its HTML tags.
pub fn plain_line(meta: &Meta, line: &str) -> String {
    if meta.is_prose_html {
        String::from_iter(scraper::Html::parse_fragment(line).root_element().text()).trim().into()
    } else {
        line.into()
    }
}

/// The lines of a description that read as `Key: value`, but for placeholders.
fn described_fields(meta: &Meta) -> Vec<Field> {
    let lines = meta.prose.iter().filter(|line| line.contains(':') && line.len() < 300);
    let fields = lines.filter_map(|line| field_in(&plain_line(meta, line)));
    fields.filter(|field| !field.value.is_empty() && !field.value.starts_with('[')).collect()
}

/// The address in a text such as `Operations, ops@example.org` or `Policy desk <desk@example.org>`.
fn email_in(text: &str) -> Option<String> {
    let word = text.split(|c: char| c.is_whitespace() || ",;:<>()[]".contains(c)).find(|word| word.contains('@'))?;
    Some(word.trim_end_matches('.').into())
}
