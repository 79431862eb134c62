//! One row of a table: an entry with its variants.

use std::sync::Arc;

use super::Entry;
use super::rules::Context;
use crate::model::text::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Column {
    Valid,
    Preferred(u8),
    Variants,
    /// Not a column: the entry of another row, which a lost line break left in this row's comment.
    Buried,
}

/// What only RFC 7940 says about an entry or a variant.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Extras {
    pub kind: Option<Entry>,
    pub context: Option<Context>,
    pub tags: Vec<Entry>,
}

/// An entry or variant where it stands in a row.
#[derive(Debug, Clone)]
pub struct Mention {
    pub text: Entry,
    /// Reference numbers, joined by commas.
    pub citations: Entry,
    pub column: Column,
    /// From the row's start. Empty if the mention is not in the source yet.
    pub span: Span,
    pub extras: Option<Arc<Extras>>,
}

#[derive(Debug, Clone)]
pub struct Comment {
    pub text: Entry,
    pub span: Span,
}

#[derive(Debug, Clone)]
pub struct Row {
    pub valid: Mention,
    pub others: Vec<Mention>,
    pub comment: Option<Box<Comment>>,
    pub span: Span,
}

impl Mention {
    #[inline]
    pub fn new(column: Column, text: &str) -> Self {
        Self { text: text.into(), citations: Entry::default(), column, span: Span::default(), extras: None }
    }

    #[inline]
    pub fn citing(mut self, citations: &str) -> Self {
        self.citations = citations.into();
        self
    }

    pub fn with_extras(mut self, extras: Extras) -> Self {
        self.extras = (extras != Extras::default()).then(|| Arc::new(extras));
        self
    }

    pub fn with_context(self, context: Option<Context>) -> Self {
        let extras = Extras { context, ..self.extras.as_deref().cloned().unwrap_or_default() };
        self.with_extras(extras)
    }

    pub fn with_tags(self, tags: Vec<Entry>) -> Self {
        let extras = Extras { tags, ..self.extras.as_deref().cloned().unwrap_or_default() };
        self.with_extras(extras)
    }

    pub fn with_kind(self, kind: Option<Entry>) -> Self {
        let extras = Extras { kind, ..self.extras.as_deref().cloned().unwrap_or_default() };
        self.with_extras(extras)
    }

    /// A copy for another place, which has no source text yet.
    pub fn copied(&self, column: Column, text: &str) -> Self {
        Self { text: text.into(), column, span: Span::default(), ..self.clone() }
    }

    /// Whether its text is `text`. For a few bytes, a loop is quicker than the call that `==` makes.
    #[inline]
    pub fn is(&self, text: &str) -> bool {
        self.text.len() == text.len() && self.text.bytes().zip(text.bytes()).all(|(own, other)| own == other)
    }

    pub fn cited(&self) -> impl Iterator<Item = &str> {
        self.citations.split(',').filter(|id| !id.is_empty())
    }

    pub fn kind(&self) -> Option<&str> {
        self.extras.as_ref()?.kind.as_deref()
    }

    pub fn context(&self) -> Option<&Context> {
        self.extras.as_ref()?.context.as_ref()
    }

    pub fn tags(&self) -> &[Entry] {
        self.extras.as_ref().map_or(&[], |extras| &extras.tags)
    }

    /// Whether the two would be written alike.
    pub fn same_as(&self, other: &Self) -> bool {
        self.text == other.text && self.citations == other.citations && self.extras == other.extras
    }

    /// Whether one row may not hold both (RFC 7940 section 5.3.1).
    pub fn repeats(&self, other: &Self) -> bool {
        self.column == other.column && self.is(&other.text) && self.context() == other.context()
    }

    pub fn cite(&mut self, id: &str) {
        if !self.cited().any(|cited| cited == id) {
            self.citations = self.cited().chain([id]).collect::<Vec<_>>().join(",").into();
        }
    }
}

impl Row {
    pub fn new(valid: Mention) -> Self {
        Self { valid, others: Vec::new(), comment: None, span: Span::default() }
    }

    pub fn of(entry: &str) -> Self {
        Self::new(Mention::new(Column::Valid, entry))
    }

    pub fn entry(&self) -> &str {
        &self.valid.text
    }

    pub fn comment(&self) -> &str {
        self.comment.as_ref().map_or("", |comment| &comment.text)
    }

    pub fn set_comment(&mut self, text: &str) {
        self.comment = (!text.is_empty()).then(|| Box::new(Comment { text: text.into(), span: Span::default() }));
    }

    pub fn cell(&self, column: Column) -> impl Iterator<Item = &Mention> + Clone {
        let own = (column == Column::Valid).then_some(&self.valid);
        own.into_iter().chain(self.others.iter().filter(move |mention| mention.column == column))
    }

    /// The preferred and the character variants.
    pub fn links(&self) -> impl Iterator<Item = &Mention> + Clone {
        self.others.iter().filter(|mention| mention.column != Column::Buried)
    }

    /// Whether `text` is among the preferred or character variants.
    pub fn links_to(&self, text: &str) -> bool {
        self.links().any(|link| link.is(text))
    }

    /// Whether any variant is something other than the entry itself.
    pub fn is_linked(&self) -> bool {
        self.links().any(|link| !link.is(self.entry()))
    }

    pub fn mentions(&self) -> impl Iterator<Item = &Mention> + Clone {
        [&self.valid].into_iter().chain(self.links())
    }

    pub fn mentions_mut(&mut self) -> impl Iterator<Item = &mut Mention> {
        [&mut self.valid].into_iter().chain(self.others.iter_mut().filter(|mention| mention.column != Column::Buried))
    }

    /// The preferred variants in one column. An empty column keeps the entry.
    pub fn preferred(&self, column: u8) -> impl Iterator<Item = &str> + Clone {
        let listed = self.cell(Column::Preferred(column)).map(|mention| mention.text.as_str());
        let is_empty = listed.clone().next().is_none();
        listed.chain(is_empty.then(|| self.entry()))
    }

    /// Adds `mention`, or only its citations if the cell has it already.
    pub fn add(&mut self, mention: Mention) {
        match self.others.iter_mut().find(|listed| listed.repeats(&mention)) {
            Some(listed) => mention.cited().for_each(|id| listed.cite(id)),
            None => self.others.push(mention),
        }
    }

    /// Like [`Self::add`] for each, without searching a long row for those that are plainly new.
    pub fn add_all(&mut self, mentions: impl IntoIterator<Item = Mention>) {
        let mut seen: rustc_hash::FxHashSet<Entry> = self.others.iter().map(|listed| listed.text.clone()).collect();
        for mention in mentions {
            if seen.insert(mention.text.clone()) { self.others.push(mention) } else { self.add(mention) }
        }
    }

    /// Takes in what a duplicate of this row says.
    pub fn absorb(&mut self, duplicate: &Row) {
        duplicate.valid.cited().for_each(|id| self.valid.cite(id));
        self.add_all(duplicate.links().map(|mention| mention.copied(mention.column, &mention.text)));
    }

    /// Whether the two would be written alike.
    pub fn same_as(&self, other: &Self) -> bool {
        let same_mentions = self.mentions().count() == other.mentions().count()
            && self
                .mentions()
                .zip(other.mentions())
                .all(|(listed, other)| listed.column == other.column && listed.same_as(other));
        same_mentions && self.comment() == other.comment()
    }
}
