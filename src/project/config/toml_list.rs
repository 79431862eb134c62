//! A list of entries in a TOML file, written as `[[name]]` sections or inline. Comments move with their entries.

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, RawString, Table, TableLike, Value};

use crate::error::{Error, Result};

pub enum EntryList<'d> {
    Sections(&'d mut ArrayOfTables),
    Inline(&'d mut Array),
}

/// An entry with the comments in it, directly above it and beside it.
#[derive(Debug, Clone)]
pub enum WrittenEntry {
    Section(Table),
    Inline(InlineEntry),
}

#[derive(Debug, Clone)]
pub struct InlineEntry {
    /// From the end of the line before.
    above: String,
    value: Value,
    /// From the comma to the end of the line.
    beside: String,
}

/// An inline list, taken apart.
struct InlineLayout {
    /// What follows the opening bracket on its line.
    opening: String,
    entries: Vec<InlineEntry>,
    closing: String,
}

fn text_of(raw: Option<&RawString>) -> &str {
    raw.and_then(RawString::as_str).unwrap_or_default()
}

impl WrittenEntry {
    pub fn of<'k>(keys: impl IntoIterator<Item = (&'k str, Value)>) -> Self {
        Self::Section(Table::from_iter(keys))
    }

    /// Its lines, in no order.
    pub fn text(&self) -> String {
        match self {
            Self::Section(table) => {
                format!("{}\n{}\n{table}\n", text_of(table.decor().prefix()), text_of(table.decor().suffix()))
            }
            Self::Inline(InlineEntry { above, value, beside }) => format!("{above}{value}{beside}\n"),
        }
    }
}

impl InlineLayout {
    fn of(array: &Array) -> Self {
        let mut layout = Self { opening: String::new(), entries: Vec::new(), closing: String::new() };
        let mut end = text_of(Some(array.trailing())).to_owned();
        for (place, written) in array.iter().enumerate() {
            let above = layout.end_line(text_of(written.decor().prefix()));
            let mut value = written.clone();
            value.decor_mut().set_prefix("");
            if place + 1 == array.len() && !array.trailing_comma() {
                end.insert_str(0, text_of(written.decor().suffix()));
                value.decor_mut().set_suffix("");
            }
            layout.entries.push(InlineEntry { above, value, beside: String::new() });
        }
        layout.closing = layout.end_line(&end);
        layout
    }

    /// Gives the first line of `gap` to what stands before it, and returns the rest.
    fn end_line(&mut self, gap: &str) -> String {
        let (beside, rest) = gap.split_at(gap.find('\n').unwrap_or(0));
        *self.entries.last_mut().map_or(&mut self.opening, |last| &mut last.beside) = beside.into();
        rest.into()
    }

    /// What stands before an entry without comments.
    fn indentation(&self) -> String {
        let on_own_line = self.entries.iter().find_map(|entry| Some(&entry.above[entry.above.rfind('\n')?..]));
        on_own_line.unwrap_or(" ").into()
    }

    fn write_to(self, array: &mut Array) {
        // A comment runs to the end of its line.
        let joined = |beside: &str, next: &str| {
            if beside.is_empty() || next.starts_with('\n') {
                format!("{beside}{next}")
            } else {
                format!("{beside}\n{next}")
            }
        };
        array.clear();
        let mut before = self.opening;
        for InlineEntry { above, mut value, beside } in self.entries {
            let spacing = if array.is_empty() { "" } else { " " };
            value.decor_mut().set_prefix(joined(&before, if above.contains('\n') { &above } else { spacing }));
            array.push_formatted(value);
            before = beside;
        }
        array.set_trailing(joined(&before, &self.closing));
    }
}

/// The part of `prefix` that belongs to the entry below it: the comments after its last empty line.
fn attached(prefix: &str) -> &str {
    prefix.rfind("\n\n").map_or(prefix, |blank| &prefix[blank + 1..])
}

impl<'d> EntryList<'d> {
    /// The list `name` of `parent`, which is made if there is none. Only an inline one fits into an inline table.
    pub fn named(parent: &'d mut dyn TableLike, name: &str, is_parent_inline: bool) -> Result<Self> {
        let empty = if is_parent_inline { toml_edit::value(Array::new()) } else { toml_edit::array() };
        match parent.entry(name).or_insert(empty) {
            Item::ArrayOfTables(sections) => Ok(Self::Sections(sections)),
            Item::Value(Value::Array(array)) => Ok(Self::Inline(array)),
            _ => Err(Error::new(format!("{name} is no list of tables"))),
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Sections(sections) => sections.len(),
            Self::Inline(array) => array.len(),
        }
    }

    pub fn is_inline(&self) -> bool {
        matches!(self, Self::Inline(_))
    }

    pub fn get(&mut self, place: usize) -> Result<&mut dyn TableLike> {
        let entry: Option<&mut dyn TableLike> = match self {
            Self::Sections(sections) => sections.get_mut(place).map(|table| table as _),
            Self::Inline(array) => array.get_mut(place).and_then(Value::as_inline_table_mut).map(|table| table as _),
        };
        entry.ok_or_else(|| Error::new("an entry of a list is no table"))
    }

    /// `place` must be that of an entry.
    pub fn take(&mut self, place: usize) -> WrittenEntry {
        match self {
            Self::Sections(sections) => {
                let mut table = sections.remove(place);
                // What stands above a file's first section speaks of the whole file.
                let is_first = table.position().is_some_and(|position| position <= 1);
                let prefix = if is_first { "" } else { attached(text_of(table.decor().prefix())) }.to_owned();
                table.decor_mut().set_prefix(prefix);
                table.set_position(None);
                WrittenEntry::Section(table)
            }
            Self::Inline(array) => {
                let mut layout = InlineLayout::of(array);
                let mut entry = layout.entries.remove(place);
                entry.above = attached(&entry.above).into();
                layout.write_to(array);
                WrittenEntry::Inline(entry)
            }
        }
    }

    pub fn insert(&mut self, place: usize, entry: WrittenEntry) {
        match (self, entry) {
            (Self::Sections(sections), WrittenEntry::Section(table)) => sections.insert(place, table),
            (Self::Sections(sections), WrittenEntry::Inline(entry)) => {
                sections.insert(
                    place,
                    entry.value.as_inline_table().cloned().map(InlineTable::into_table).unwrap_or_default(),
                );
            }
            (Self::Inline(array), entry) => {
                let mut layout = InlineLayout::of(array);
                let entry = match entry {
                    WrittenEntry::Inline(entry) => entry,
                    WrittenEntry::Section(table) => {
                        let value = Value::from(table.into_inline_table()).decorated("", "");
                        InlineEntry { above: layout.indentation(), value, beside: String::new() }
                    }
                };
                layout.entries.insert(place, entry);
                layout.write_to(array);
            }
        }
    }

    /// Adds an entry at the end, and gives its place.
    pub fn push(&mut self, entry: WrittenEntry) -> usize {
        let place = self.count();
        self.insert(place, entry);
        place
    }
}

/// Sets a key, and keeps the comments around it.
pub fn set(table: &mut dyn TableLike, key: &str, new: impl Into<Value>) {
    let mut new = new.into();
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) => {
            *new.decor_mut() = old.decor().clone();
            *old = new;
        }
        None => _ = table.insert(key, Item::Value(new)),
    }
}
