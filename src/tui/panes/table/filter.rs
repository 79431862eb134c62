//! Which rows the grid lists, and in what order.

use icu_properties::props::GeneralCategory;

use crate::analysis::table::explain::Subject;
use crate::model::table::{Entry, Row, Table};
use crate::model::text::Span;
use crate::model::unicode::names;
use crate::model::unicode::properties::{category, name_of_category};
use crate::project::workspace::OpenFile;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Filter {
    #[default]
    All,
    Problems,
    Variants,
    Changes,
    Uncited,
    Citing(Entry),
    Category(GeneralCategory),
    /// The rows whose name or comment has these words.
    Words(String),
    /// The rows that have a tag or a context, with its title.
    Naming(Subject, String),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Order {
    #[default]
    File,
    CodePoint,
    Name,
    Category,
    Tags,
    Context,
    Variants,
}

/// That of the entry's first character.
pub fn category_of(row: &Row) -> GeneralCategory {
    row.entry().chars().next().map_or(GeneralCategory::Unassigned, category)
}

impl Filter {
    pub fn admits(&self, file: &OpenFile, index: usize) -> bool {
        let (table, row) = (file.table(), &file.table().rows()[index]);
        match self {
            Self::All => true,
            Self::Problems => file.worst_in(Span::new(table.row_start(index), table.row_span(index).end())).is_some(),
            Self::Variants => row.is_linked(),
            Self::Naming(subject, _) => subject.is_named_by(row),
            Self::Changes => file.difference(index).is_some(),
            Self::Uncited => row.valid.citations.is_empty(),
            Self::Citing(id) => row.mentions().any(|mention| mention.cited().any(|cited| cited == id)),
            Self::Category(wanted) => category_of(row) == *wanted,
            Self::Words(words) => {
                let said = format!("{} {}", names::names(row.entry()), row.comment()).to_lowercase();
                words.split_whitespace().all(|word| said.contains(word))
            }
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::All => "all rows".into(),
            Self::Problems => "rows with problems".into(),
            Self::Variants => "rows with variants".into(),
            Self::Naming(_, title) => format!("rows with the {title}"),
            Self::Changes => "rows added or changed".into(),
            Self::Uncited => "rows that cite nothing".into(),
            Self::Citing(id) => format!("rows citing reference {id}"),
            Self::Category(category) => format!("rows of the category {}", name_of_category(*category)),
            Self::Words(words) => format!("rows with \"{words}\" in their name or comment"),
        }
    }
}

impl Order {
    pub const ALL: [Self; 7] =
        [Self::File, Self::CodePoint, Self::Name, Self::Category, Self::Tags, Self::Context, Self::Variants];

    pub fn title(self) -> &'static str {
        match self {
            Self::File => "as in the file",
            Self::CodePoint => "by code point",
            Self::Name => "by name",
            Self::Category => "by category",
            Self::Tags => "by tags",
            Self::Context => "by context",
            Self::Variants => "most variants first",
        }
    }

    /// Rows that are equal in this order stay as they are in the file.
    pub fn sort(self, table: &Table, indices: &mut [usize]) {
        let row = |index: &usize| &table.rows()[*index];
        match self {
            Self::File => {}
            Self::CodePoint => indices.sort_by_key(|index| row(index).entry()),
            Self::Name => indices.sort_by_cached_key(|index| names::names(row(index).entry())),
            Self::Category => indices.sort_by_cached_key(|index| category_of(row(index)) as u8),
            Self::Tags => indices.sort_by_key(|index| row(index).valid.tags()),
            Self::Context => indices.sort_by_key(|index| std::cmp::Reverse(row(index).valid.context())),
            Self::Variants => {
                indices.sort_by_cached_key(|index| std::cmp::Reverse(table.other_variants(row(index)).count()))
            }
        }
    }
}
