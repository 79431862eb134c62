//! What a submission says besides the table.

use crate::table::FieldKind;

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

    /// What a table's header says.
    pub fn of_header(meta: &crate::table::Meta) -> Self {
        let value = |kind| meta.value(kind).unwrap_or_default().to_owned();
        let contact = value(FieldKind::Contact);
        let email = email_in(&value(FieldKind::Email)).or(email_in(&contact)).unwrap_or(value(FieldKind::Email));
        let name = contact.replace(&email, "").replace("<>", "").replace("()", "");
        let name = name.trim_matches(|c: char| c.is_whitespace() || ",;".contains(c));
        Self {
            registry: value(FieldKind::Registry),
            tlds: meta.tlds().map(String::from).collect(),
            tag: meta.written_tag().unwrap_or_default().into(),
            effective: meta.effective_date().or(meta.date()).unwrap_or_default().into(),
            contact: if name.is_empty() { contact.clone() } else { name.into() },
            email,
            url: value(FieldKind::Url),
        }
    }
}

/// The address in a text such as `Operations, ops@example.org` or `Policy desk <desk@example.org>`.
fn email_in(text: &str) -> Option<String> {
    let word = text.split(|c: char| c.is_whitespace() || ",;:<>()[]".contains(c)).find(|word| word.contains('@'))?;
    Some(word.trim_end_matches('.').into())
}
