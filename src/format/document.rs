//! A table's text together with what it says. Every change is a list of text edits.

use std::ops::Range;
use std::sync::Arc;

use super::accounting::Passage;
use super::kind::{Citing, Format};
use super::options::{ReadAs, ReadOptions};
use super::problem::{Problem, ProblemKind};
use super::second_column;
use super::sheet::Imported;
use super::sheet::Omission;
use super::syntax::Columns;
use super::syntax::{Reading, Syntax, Token};
use super::{accounting, lgr, lines, page, sheet};
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::model::table::rule_edit::Item;
use crate::model::table::rule_edit::RuleEdit;
use crate::model::table::rules::Rules;
use crate::model::table::{Change, Revision, Table};
use crate::model::text::encoding::{self, Encoding, Storage};
use crate::model::text::lies_in;
use crate::model::text::{Source, Span, TextEdit, is_blank};
use crate::model::unicode::display::counted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum ReaderKind {
    Ruleset,
    Page,
    Lines,
}

#[derive(Debug, Clone)]
pub struct Document {
    source: Source,
    pub storage: Storage,
    table: Table,
    syntax: Box<dyn Syntax>,
    reader: ReaderKind,
    /// The reader that the user chose, if any.
    read_as: Option<ReadAs>,
    /// How the user wants a second column read.
    columns: Option<Columns>,
    /// A spreadsheet, or the like, is read through a text table made from it, which must not be saved over it.
    pub is_imported: bool,
    /// What the import left out or had to judge, each with its line.
    omissions: Vec<(usize, Problem)>,
    /// The code points that the reader passed over without a report, when it last read the whole text.
    unaccounted: Option<Problem>,
}

/// The edits that take a change back, last first.
#[derive(Debug, Clone, Default)]
pub struct Undo(Vec<TextEdit>);

impl Undo {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Where the change was made.
    pub fn offset(&self) -> Option<usize> {
        self.0.last().map(|edit| edit.span.start())
    }
}

/// More edits than this are cheaper as one.
const SEPARATE_EDITS: usize = 16;

impl Document {
    pub fn from_bytes(name: &str, bytes: Vec<u8>, encoding: Option<&'static Encoding>) -> Result<Self> {
        Self::read(name, bytes, ReadOptions { encoding, ..ReadOptions::default() })
    }

    pub fn read(name: &str, bytes: Vec<u8>, options: ReadOptions) -> Result<Self> {
        let read = || {
            if sheet::is_workbook(&bytes) {
                return Self::imported(name, sheet::import_workbook(&bytes)?);
            }
            let declared = |bytes: &[u8]| {
                lgr::declared_encoding(bytes).or_else(|| page::declared_encoding(bytes, options.read_as))
            };
            let (text, storage) = encoding::decode_for_editing(bytes, options.encoding, declared)?;
            if text.chars().all(is_blank) {
                bail!("the file is empty; `lvt new` starts a table");
            }
            encoding::refuse_endless(&text, limits::LINES)?;

            if let Some(imported) = import(name, &text, options).transpose() {
                // An import keeps nothing in place.
                storage.refuse_kept_bytes(&text, |_| false)?;
                return Self::imported(name, imported?);
            }
            let document = Self { storage, ..Self::of_text(name, text, options.read_as)? };
            document.refuse_kept_bytes_outside_comments()?;
            Ok(document)
        };
        read().map_err(|error| error.within(name))
    }

    fn refuse_kept_bytes_outside_comments(&self) -> Result<()> {
        if !self.storage.has_kept_bytes() {
            return Ok(());
        }
        let (text, is_remark) = (self.text(), self.syntax.remarks(&self.source));
        let xml_comments = lgr::comment_ranges(text);
        // Prose without a hash sign could be a row in another encoding.
        let follows_hash = |at: usize| text[self.source.line_start(self.source.line_at(at))..at].contains('#');
        self.storage.refuse_kept_bytes(text, |at| match self.reader {
            ReaderKind::Ruleset => lies_in(&xml_comments, at),
            ReaderKind::Page => lies_in(&xml_comments, at) || follows_hash(at) && is_remark(at),
            ReaderKind::Lines => follows_hash(at),
        })
    }

    /// Fails if a comment holds bytes that can stay in this file, and cannot go into another.
    pub fn refuse_kept_bytes(&self) -> Result<()> {
        self.storage.refuse_kept_bytes(self.text(), |_| false).map_err(|error| error.within(self.name()))
    }

    /// Once the table that was made from a file is saved, it is the table, and what the import left out is given up.
    pub fn forget_import(&mut self) {
        (self.is_imported, self.omissions) = (false, Vec::new());
    }

    fn imported(name: &str, Imported { text, omissions, passages }: Imported) -> Result<Self> {
        let document = Self::from_text(name, text)?;
        let doubts = omissions.into_iter().map(|Omission { line, text, is_unsettled }| {
            (line, Problem { is_unsettled, ..Problem::new(ProblemKind::Doubt, 0..0, text) })
        });
        let unread = accounting::of_import(&passages, document.text(), &document.table).map(|problem| (0, problem));
        Ok(Self { is_imported: true, omissions: doubts.chain(unread).collect(), ..document })
    }

    /// Fails only past the limits on size; anything else that is wrong becomes a [`Problem`].
    pub fn from_text(name: &str, text: String) -> Result<Self> {
        Self::of_text(name, text, None)
    }

    fn of_text(name: &str, text: String, read_as: Option<ReadAs>) -> Result<Self> {
        let source = Source::new(text);
        let reader = reader_for(source.text(), read_as);
        let (table, syntax) = read(reader, name, &source, None);
        let mentions: usize = table.rows().iter().map(|row| row.others.len() + 1).sum();
        let excess = if table.rows().len() > limits::ROWS || mentions > limits::MENTIONS {
            let (rows, mentions) = (counted(limits::ROWS, "row"), counted(limits::MENTIONS, "code point"));
            format!("the table is larger than the limit of {rows} or {mentions}")
        } else if table.meta.references.len() > limits::REFERENCES {
            format!("the table has more than the limit of {}", counted(limits::REFERENCES, "reference"))
        } else if syntax.problem_count() > limits::READING_PROBLEMS {
            let limit = counted(limits::READING_PROBLEMS, "syntax error");
            format!("the file has more than the limit of {limit}, and is probably no table")
        } else {
            let (storage, columns, omissions) = Default::default();
            let mut document = Self {
                source,
                storage,
                table,
                syntax,
                reader,
                read_as,
                columns,
                is_imported: false,
                omissions,
                unaccounted: None,
            };
            document.note_fault();
            document.account_for_code_points();
            return Ok(document);
        };
        Err(Error::past_limit(excess).within(name))
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn text(&self) -> &str {
        self.source.text()
    }

    pub fn table(&self) -> &Table {
        &self.table
    }

    pub fn name(&self) -> &str {
        &self.table.name
    }

    pub fn rename(&mut self, name: &str) {
        self.table.name = name.into();
    }

    pub fn set_zone_rules(&mut self, rules: Arc<Rules>) {
        self.table.zone_rules = rules;
    }

    pub fn format(&self) -> Format {
        self.syntax.format()
    }

    pub fn is_line_based(&self) -> bool {
        self.syntax.is_line_based()
    }

    /// Whether the rows' variants are worked out from the text, and do not stand in it.
    pub fn derives_variants(&self) -> bool {
        self.syntax.columns() == Columns::Canonical
    }

    pub fn expects_citations(&self) -> bool {
        self.format().citing() == Citing::Expected && !self.derives_variants()
    }

    pub fn set_columns(&mut self, columns: Option<Columns>) {
        if std::mem::replace(&mut self.columns, columns) != columns {
            self.read_again();
        }
    }

    fn read_again(&mut self) {
        let zone_rules = self.table.zone_rules.clone();
        self.reader = reader_for(self.text(), self.read_as);
        (self.table, self.syntax) = read(self.reader, self.name(), &self.source, self.columns);
        self.table.zone_rules = zone_rules;
        self.note_fault();
        self.account_for_code_points();
    }

    fn account_for_code_points(&mut self) {
        self.unaccounted = accounting::of_text(&self.source, &self.table, &*self.syntax);
    }

    fn note_fault(&mut self) {
        let placed = |fault: Problem| format!("line {}: {}", self.source.position(fault.span.start()).0, fault.message);
        self.table.fault = self.syntax.fault(&self.source, &self.table).map(placed);
    }

    /// Fails if the table has no rows, or a fault that leaves its meaning open.
    pub fn refuse_unusable(&self) -> Result<()> {
        if self.table.rows().is_empty() {
            let first = self.problems().into_iter().find(|problem| problem.skips);
            let cause = first.map_or(String::new(), |problem| {
                format!("; line {}: {}", self.source.position(problem.span.start()).0, problem.message)
            });
            return Err(Error::at(self.name(), format!("there are no rows that could be read{cause}")));
        }
        self.table
            .fault
            .as_ref()
            .map_or(Ok(()), |fault| Err(Error::at(self.name(), format!("the table cannot be run: {fault}"))))
    }

    fn refusal_for(&self, problem: &Problem) -> Error {
        let line = self.source.position(problem.span.start()).0;
        let cause = if problem.is_unsettled { "can be read in two ways" } else { "could not be read" };
        let message = format!("line {line} {cause}, so the table gives no answer: {}", problem.message);
        Error::at(self.name(), message).of_unread_part()
    }

    /// Fails unless the whole table was read, and has only one reading.
    pub fn refuse_incomplete(&self) -> Result<()> {
        self.refuse_unusable()?;
        let problems = self.reading_problems();
        let first = problems.iter().find(|problem| problem.skips || problem.is_unsettled);
        first.map_or(Ok(()), |problem| Err(self.refusal_for(problem)))
    }

    /// Takes a text that lvt has written at its word, where a stranger's would have two readings. It must be read whole.
    pub fn take_as_written(&mut self) -> Result<()> {
        if self.has_open_columns() {
            self.set_columns(Some(Columns::Variants));
        }
        self.refuse_unusable()?;
        let problems = self.problems_of_reader();
        problems.iter().find(|problem| problem.skips).map_or(Ok(()), |problem| Err(self.refusal_for(problem)))
    }

    /// Whether the user must say what the second column holds.
    pub fn has_open_columns(&self) -> bool {
        second_column::doubt(&self.table, self.columns).is_some()
    }

    /// Whether the rows mean what their format's RFC says.
    pub fn has_usual_columns(&self) -> bool {
        self.syntax.columns() == Columns::Variants
    }

    /// What the reader or the import reports, and the code points that it has passed over without a report.
    fn problems_of_reader(&self) -> Vec<Problem> {
        // Whatever else seems wrong comes of the markers, and no repair may keep both sides.
        if let Some(marker) = super::merge_markers::problem(&self.source) {
            return vec![marker];
        }
        let mut problems = Vec::new();
        for (line, omission) in &self.omissions {
            let span = self.source.line_span((*line).min(self.source.line_count() - 1));
            problems.push(Problem { span, ..omission.clone() });
        }
        problems.extend(self.syntax.problems(&self.source, &self.table));
        problems.extend(self.unaccounted.clone());
        problems
    }

    /// All problems but the departures from the grammar.
    pub fn reading_problems(&self) -> Vec<Problem> {
        let mut problems = self.problems_of_reader();
        problems.extend(second_column::doubt(&self.table, self.columns));

        problems
    }

    /// Fails if the text breaks its format's schema in a way that `earlier` does not.
    pub fn refuse_schema_breach_since(&self, earlier: &Self) -> Result<()> {
        let known = earlier.problems();
        let is_new = |problem: &Problem| {
            problem.kind == super::ProblemKind::Schema && known.iter().all(|old| old.message != problem.message)
        };
        self.problems().into_iter().find(is_new).map_or(Ok(()), |problem| Err(Error::new(problem.message)))
    }

    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = self.reading_problems();
        if !self.is_imported {
            problems.extend(self.syntax.departures(&self.source, &self.table));
        }
        problems
    }

    /// The stretches of one line that deserve a colour.
    pub fn highlight(&self, line: &str) -> Vec<(Range<usize>, Token)> {
        self.syntax.highlight(line)
    }

    /// The lines, from 1, on which something could not be read.
    pub fn skipped_lines(&self) -> Vec<usize> {
        let skipping = self.problems_of_reader().into_iter().filter(|problem| problem.skips);
        let mut lines: Vec<usize> = skipping
            .flat_map(|problem| problem.also_at.into_iter().chain([problem.span]))
            .map(|span| self.source.line_at(span.start()) + 1)
            .collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    /// The line, from 1, of the row at `index`.
    pub fn line_of_row(&self, index: usize) -> usize {
        self.source.line_at(self.table.row_start(index)) + 1
    }

    pub fn line_of(&self, entry: &str) -> Option<usize> {
        self.table.index_of(entry).map(|index| self.line_of_row(index))
    }

    /// The line of the row of `entry`, or for a sequence without a row, that of its first character.
    pub fn line_near(&self, entry: &str) -> Option<usize> {
        self.line_of(entry).or_else(|| self.line_of(self.table().rows_within(entry).next()?.entry()))
    }

    /// The comments that stand on their own among the rows.
    pub fn loose_comments(&self) -> Vec<String> {
        self.syntax.loose_comments(&self.source, &self.table)
    }

    /// The row that is written at a byte offset.
    pub fn row_at(&self, offset: usize) -> Option<usize> {
        let (table, source) = (&self.table, &self.source);
        let last = table.first_row_from(offset + 1).checked_sub(1);
        let around = last.filter(|&last| offset <= table.row_span(last).end());
        let next = Some(table.first_row_from(offset)).filter(|&next| next < table.rows().len());
        let on_line = next.filter(|&next| source.line_at(table.row_start(next)) == source.line_at(offset));
        // A range is many rows at one place.
        around.map(|last| table.first_row_from(table.row_start(last))).or(on_line)
    }

    /// The text edits that carry `changes` out, in this file's own habits.
    pub fn edits(&self, changes: &[Change]) -> Result<Vec<TextEdit>> {
        self.edits_for(&Revision::of(&self.table, changes)?)
    }

    pub fn edits_for(&self, revision: &Revision) -> Result<Vec<TextEdit>> {
        self.syntax.edits(&self.source, &self.table, revision)
    }

    /// Lays the table out evenly.
    pub fn lay_out(&mut self) -> Result<Undo> {
        let before = self.table.clone();
        let undo = self.apply_unseen(self.syntax.layout(&self.source, &self.table)?)?;
        if !self.table.has_rows_of(&before) {
            self.revert(undo);
            bail!("laid out, its rows would be read differently, so it is left as it is; mend its problems first");
        }
        Ok(undo)
    }

    pub fn change(&mut self, changes: &[Change]) -> Result<Undo> {
        let is_to_header = |change: &Change| matches!(change, Change::Meta(meta) if meta.is_to_header());
        let before = (!self.table.holds_rules() && changes.iter().all(is_to_header)).then(|| self.table.clone());
        let undo = self.apply_unseen(self.edits(changes)?)?;
        if before.is_some_and(|before| !self.table.has_rows_of(&before)) {
            self.revert(undo);
            bail!("with that in its header, its rows would be read differently; mend its problems first");
        }
        Ok(undo)
    }

    /// Removes the classes and rules that nothing names, and then those that only they named, but for those that are `kept`.
    pub fn remove_unused_names(&mut self, kept: &[Item]) -> Result<()> {
        loop {
            let unused = self.table.unused_names().into_iter().filter(|item| !kept.contains(item));
            if self.change(&Vec::from_iter(unused.map(|item| RuleEdit::Remove(item).into())))?.is_empty() {
                return Ok(());
            }
        }
    }

    /// This document with another text.
    pub fn with_text(&self, text: &str) -> Self {
        let mut document = self.clone();
        document.apply(vec![TextEdit::between(self.text(), text)]);
        document
    }

    /// Most rows decide the format, so in a file that mixes two, any edit can change which rows are read.
    pub fn apply_unseen(&mut self, edits: Vec<TextEdit>) -> Result<Undo> {
        let (model, was_whole) = (self.table.model, self.skipped_lines().is_empty());
        let undo = self.apply(edits);
        if self.table.model != model && !(was_whole && self.skipped_lines().is_empty()) {
            self.revert(undo);
            bail!("the rows mix two formats, and would be read differently afterwards; mend its problems first");
        }
        Ok(undo)
    }

    /// Applies edits that all refer to the present text. One that overlaps an earlier one is left out.
    pub fn apply(&mut self, mut edits: Vec<TextEdit>) -> Undo {
        edits.retain(|edit| self.source.slice(edit.span) != edit.text);
        edits.sort_by_key(|edit| edit.span);
        edits.dedup_by(|later, earlier| later.span.start() < earlier.span.end());
        if edits.len() > SEPARATE_EDITS {
            let edited = TextEdit::apply_all(self.text(), edits);
            edits = vec![TextEdit::between(self.text(), &edited)];
        }
        self.revert(Undo(edits))
    }

    /// Takes a change back, and returns what makes it again.
    pub fn revert(&mut self, undo: Undo) -> Undo {
        if undo.is_empty() {
            return undo;
        }
        let mut redo = Vec::new();
        let mut is_current = true;
        for edit in undo.0.iter().rev() {
            let (inverse, splice) = self.source.apply(edit);
            redo.push(inverse);
            is_current = is_current && self.syntax.update(&self.source, &mut self.table, edit.span, &splice);
        }
        if is_current
            && reader_for(self.text(), self.read_as) == self.reader
            && second_column::meaning(&self.table, self.columns) == Columns::Variants
        {
            self.note_fault();
            // It looks at every row, which is too slow for every key.
            if self.unaccounted.is_some() {
                self.account_for_code_points();
            }
        } else {
            self.read_again();
        }
        Undo(redo)
    }

    /// An edit that replaces a line's content, counted from 0.
    pub fn line_edit(&self, line: usize, text: &str) -> TextEdit {
        let edit = TextEdit::between(self.source.line(line), text);
        TextEdit { span: Span::after(edit.span, self.source.line_start(line)), ..edit }
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.storage.encode(self.text()).map_err(|error| error.within(self.name()))
    }
}

/// The table that is made of a text which cannot be edited in place. `None` for one that can.
fn import(name: &str, text: &str, options: ReadOptions) -> Result<Option<Imported>> {
    match options.read_as {
        _ if lgr::is_draft(text) => {
            let passages = vec![Passage { place: "the draft".into(), text: text.into() }];
            Ok(Some(Imported { text: lgr::import_draft(text.into())?, omissions: Vec::new(), passages }))
        }
        _ if lgr::is_lgr(text) => Ok(None),
        Some(ReadAs::Text) => Ok(None),
        None if !page::is_page(text) || sheet::is_named_as_sheet(name) => {
            sheet::import_delimited(name, text).transpose()
        }
        None | Some(ReadAs::Page) => {
            page::refuse_unreadable(text)?;
            page::import(text, options.page_tables)
        }
    }
}

fn read(reader: ReaderKind, name: &str, source: &Source, columns: Option<Columns>) -> Reading {
    let reading = match reader {
        ReaderKind::Ruleset => lgr::read(name, source),
        ReaderKind::Page => page::read(name, source),
        ReaderKind::Lines => lines::read(name, source),
    };
    second_column::interpreted(reading, columns)
}

fn reader_for(text: &str, read_as: Option<ReadAs>) -> ReaderKind {
    match read_as {
        _ if lgr::is_lgr(text) => ReaderKind::Ruleset,
        Some(ReadAs::Page) => ReaderKind::Page,
        None if page::is_page(text) => ReaderKind::Page,
        _ => ReaderKind::Lines,
    }
}
