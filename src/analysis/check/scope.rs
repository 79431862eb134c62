//! What rules can see: the table, the options, and facts that are worked out once for all rows.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Options;
use crate::engine::version::VersionRef;
use crate::format::Document;
use crate::model::table::usage::Usage;
use crate::model::table::{Entry, FieldKind, Row, Table};
use crate::model::text::Span;
use crate::model::unicode::charset::Charset;
use crate::model::unicode::language::Tag;

/// Everything outside the rows that row rules depend on. While it stays the same, their results hold.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct CheckSetting {
    references: Vec<(Entry, String)>,
    fields: Vec<String>,
    /// The actions that tell which rows are only variants.
    actions: Vec<String>,
    policy: crate::engine::register::Policy,
    levels: BTreeMap<&'static str, super::Level>,
    strict: bool,
    deny_warnings: bool,
    /// Whether a code point that cites nothing stands out.
    pub expects_citations: bool,
}

impl CheckSetting {
    pub fn of(document: &Document, options: &Options) -> Self {
        let table = document.table();
        Self {
            references: table
                .meta
                .references
                .iter()
                .map(|reference| (reference.id.clone(), reference.description.clone()))
                .collect(),
            fields: table.meta.fields_of(FieldKind::Tag).map(|field| field.value.clone()).collect(),
            actions: table
                .rules
                .actions
                .iter()
                .filter(|action| action.condition.is_none())
                .map(ToString::to_string)
                .collect(),
            policy: options.policy,
            levels: options.levels.clone(),
            strict: options.strict,
            deny_warnings: options.deny_warnings,
            expects_citations: document.expects_citations() && table.citation_lists().any(|list| !list.is_empty()),
        }
    }
}

/// What follows from a [`CheckSetting`], and is slow enough to keep.
#[derive(Debug, Default)]
pub struct Facts {
    pub setting: CheckSetting,
    pub tags: Vec<Tag>,
    pub charsets: Vec<CitedCharsets>,
}

/// A reference that names character sets, with those.
pub type CitedCharsets = (Entry, Vec<Charset>);

impl Facts {
    pub fn of(setting: CheckSetting, table: &Table) -> Self {
        let mut seen = FxHashSet::default();
        let references = setting.references.iter().filter(|(id, _)| seen.insert(id));
        let charsets = references
            .map(|(id, description)| (id.clone(), Charset::named_in(description)))
            .filter(|(_, sets)| !sets.is_empty());
        Self { charsets: charsets.collect(), tags: table.meta.tags(), setting }
    }
}

/// What is asked of a large row once for each row that lists it.
struct Members {
    /// Its entry and links, as the blocks of a bit set that are not empty.
    blocks: Vec<(u32, u64)>,
    is_outsider: bool,
}

impl Members {
    fn block(&self, number: u32) -> u64 {
        self.blocks.binary_search_by_key(&number, |(number, _)| *number).map_or(0, |index| self.blocks[index].1)
    }
}

/// A row with more links than this is looked into through a bit set.
const LARGE_ROW: usize = 24;

pub struct Scope<'a> {
    pub document: &'a Document,
    pub table: &'a Table,
    pub options: &'a Options,
    pub facts: &'a Facts,
    cited_charsets: OnceCell<FxHashMap<&'a str, Vec<&'a CitedCharsets>>>,
    usage: OnceCell<Usage<'a>>,
    members: RefCell<FxHashMap<*const Row, Rc<Members>>>,
    /// The bit of each text in [`Members`].
    bits: RefCell<FxHashMap<&'a str, u32>>,
}

impl<'a> Scope<'a> {
    pub fn new(document: &'a Document, options: &'a Options, facts: &'a Facts) -> Self {
        Self {
            document,
            table: document.table(),
            options,
            facts,
            cited_charsets: OnceCell::new(),
            usage: OnceCell::new(),
            members: RefCell::default(),
            bits: RefCell::default(),
        }
    }

    pub fn version(&self) -> VersionRef<'a> {
        VersionRef::for_checks(self.document, self.options.policy)
    }

    /// Where a part of the row of `entry` is written. Rules that are not run row by row need this.
    pub fn span_of(&self, entry: &str, span: impl Fn(&Row) -> Span) -> Span {
        let place = |index: usize| span(&self.table.rows()[index]).after(self.table.row_start(index));
        self.table.index_of(entry).map(place).unwrap_or_default()
    }

    /// The references in a list of citations that name character sets.
    pub fn cited_charsets(&self, citations: &str) -> &[&'a CitedCharsets] {
        let of_list = |list: &'a Entry| {
            let cited = self.facts.charsets.iter().filter(|(id, _)| list.split(',').any(|cited| cited == id));
            (list.as_str(), cited.collect())
        };
        let by_list = self.cited_charsets.get_or_init(|| self.table.citation_lists().map(of_list).collect());
        by_list.get(citations).map_or(&[], Vec::as_slice)
    }

    pub fn usage(&self) -> &Usage<'a> {
        self.usage.get_or_init(|| self.table.usage())
    }

    /// Where the row at `index` has `name` as a word of an attribute, or else its entry.
    pub fn span_of_name(&self, index: usize, name: &str) -> Span {
        let span = self.table.row_span(index);
        let text = self.document.source().slice(span);
        let is_edge = |c: char| c.is_whitespace() || c == '"' || c == '\'';
        let is_word =
            |&(at, _): &(usize, &str)| text[..at].ends_with(is_edge) && text[at + name.len()..].starts_with(is_edge);
        match text.match_indices(name).find(is_word) {
            Some((at, _)) => Span::new(at, at + name.len()).after(span.start()),
            None => self.table.rows()[index].valid.span.after(self.table.row_start(index)),
        }
    }

    fn members(&self, row: &Row) -> Option<Rc<Members>> {
        let row = (row.others.len() > LARGE_ROW).then(|| self.table.row(row.entry()))??;
        let mut known = self.members.borrow_mut();
        let members = known.entry(std::ptr::from_ref(row)).or_insert_with(|| {
            let (mut bits, mut blocks) = (self.bits.borrow_mut(), BTreeMap::new());
            for mention in row.mentions() {
                let next = bits.len() as u32;
                let bit = *bits.entry(&mention.text).or_insert(next);
                *blocks.entry(bit / 64).or_default() |= 1 << (bit % 64);
            }
            Rc::new(Members { blocks: Vec::from_iter(blocks), is_outsider: self.table.is_outsider(row) })
        });
        Some(members.clone())
    }

    /// Whether `text` stands anywhere in `row`.
    pub fn has(&self, row: &Row, text: &str) -> bool {
        match self.members(row) {
            Some(members) => {
                self.bits.borrow().get(text).is_some_and(|bit| members.block(bit / 64) >> (bit % 64) & 1 == 1)
            }
            None => row.mentions().any(|mention| mention.is(text)),
        }
    }

    /// As [`Table::is_outsider`], which reads the whole row at every call.
    pub fn is_outsider(&self, row: &Row) -> bool {
        self.members(row).map_or_else(|| self.table.is_outsider(row), |members| members.is_outsider)
    }

    /// Whether a large row is known to hold all that another does, which spares looking for each.
    pub fn covers(&self, row: &Row, other: &Row) -> bool {
        let members = self.members(row).zip(self.members(other));
        members.is_some_and(|(whole, part)| part.blocks.iter().all(|(number, bits)| bits & !whole.block(*number) == 0))
    }
}
