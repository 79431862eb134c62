//! Reading again only the piece that an edit was within, which keeps a large ruleset quick to edit.

use std::ops::Range;
use std::sync::Arc;

use super::markup;
use super::pieces::{self, Frame};
use super::read;
use crate::format::Problem;
use crate::limits;
use crate::model::table::{Entry, Model, Row, Table};
use crate::model::text::Span;

/// What is known of a text beside its table.
#[derive(Debug, Clone)]
pub struct State {
    /// In the order of the source.
    pub problems: Vec<Problem>,
    frame: Option<Frame>,
    /// Set while an edit has left the XML not well-formed.
    last_good: Option<Box<LastGood>>,
}

#[derive(Debug, Clone)]
struct LastGood {
    table: Table,
    state: State,
    since: Difference,
}

/// The bytes of an earlier text that were replaced, and how much longer their replacement is.
#[derive(Debug, Clone)]
pub struct Difference {
    pub replaced: Range<usize>,
    pub growth: isize,
}

impl Difference {
    fn moved(&self, offset: usize) -> usize {
        offset.saturating_add_signed(self.growth)
    }

    /// This difference and a later one as one.
    fn and(&self, later: &Self) -> Self {
        let end = self.moved(self.replaced.end).max(later.replaced.end).saturating_add_signed(-self.growth);
        Self { replaced: self.replaced.start.min(later.replaced.start)..end, growth: self.growth + later.growth }
    }

    fn move_spans<'s>(&self, from: usize, spans: impl Iterator<Item = &'s mut Span>) {
        for span in spans.filter(|span| span.start() >= from) {
            *span = Span::new(self.moved(span.start()), self.moved(span.end()));
        }
    }
}

/// The entries of `rows` with each of their tags that a class is made from.
fn telling_tags<'r>(rows: impl Iterator<Item = &'r Arc<Row>>, table: &Table) -> Vec<(&'r str, &'r Entry)> {
    let pairs = rows.flat_map(|row| row.valid.tags().iter().map(|tag| (row.entry(), tag)));
    pairs.filter(|(_, tag)| table.rules.used_tags.contains(*tag)).collect()
}

/// All between the rows that the bytes `edited` leave whole.
fn stretch_around(edited: &Range<usize>, table: &Table, frame: &Frame) -> Range<usize> {
    let end_of_last_before = |offset: usize| {
        table.first_row_from(offset).checked_sub(1).map(|index| (table.row_start(index), table.row_span(index).end()))
    };
    let previous = match end_of_last_before(edited.start) {
        Some((start, end)) if end > edited.start => end_of_last_before(start),
        whole => whole,
    };
    let next = Some(table.first_row_from(edited.end)).filter(|next| *next < table.rows().len());
    previous.map_or(frame.content.start, |(_, end)| end)..next.map_or(frame.content.end, |index| table.row_start(index))
}

impl State {
    fn new(mut problems: Vec<Problem>, frame: Option<Frame>) -> Self {
        problems.sort_by_key(|problem| problem.span.start());
        Self { problems, frame, last_good: None }
    }

    pub fn read(name: &str, text: &str) -> (Table, Self) {
        if let Some((table, problems, frame)) = pieces::read(name, text) {
            return (table, Self::new(problems, Some(frame)));
        }
        match markup::parse(text) {
            Ok(xml) => {
                let (table, problems, data) = read::read(name, &xml);
                let frame = data.and_then(|data| Frame::of(text, data)).filter(|_| !table.rows().is_empty());
                (table, Self::new(problems, frame))
            }
            Err(problem) => (Table::new(name, Model::Actions, Vec::new()), Self::new(vec![*problem], None)),
        }
    }

    /// All between the tags of `<data>`. Empty if that is not known.
    pub fn place_of_rows(&self) -> Range<usize> {
        self.frame.as_ref().map_or(0..0, |frame| frame.content.clone())
    }

    /// Follows an edit. False if the whole text must be read again.
    pub fn update(&mut self, text: &str, table: &mut Table, mut edit: Difference) -> bool {
        if let Some(good) = self.last_good.take() {
            let LastGood { table: mut restored, state, since } = *good;
            (restored.name, restored.zone_rules) = (table.name.clone(), table.zone_rules.clone());
            (*table, *self, edit) = (restored, state, since.and(&edit));
        }
        let Some(frame) = self.frame.clone() else { return false };
        let (content, replaced) = (&frame.content, &edit.replaced);
        let (followed, known_end) = if content.start <= replaced.start && replaced.end <= content.end {
            let stretch = stretch_around(replaced, table, &frame);
            (self.follow_rows(text, table, &frame, stretch.clone(), &edit), stretch.start)
        } else if replaced.start > content.end {
            (self.follow_rest(text, table, frame.clone(), content.clone()), content.end)
        } else if replaced.end < content.start {
            let moved = Frame { content: edit.moved(content.start)..edit.moved(content.end), ..frame.clone() };
            let followed = self.follow_rest(text, table, moved, content.clone());
            if followed.is_some() {
                table.splice(0..0, edit.growth, Vec::new());
            }
            (followed, content.start)
        } else {
            return false;
        };
        match followed {
            Some(()) => (1..=limits::ROWS).contains(&table.rows().len()),
            None => self.follow_breakage(text, table, content.start..known_end, edit),
        }
    }

    /// `None`, with nothing changed, if the stretch is not well-formed.
    fn follow_rows(
        &mut self,
        text: &str,
        table: &mut Table,
        frame: &Frame,
        stretch: Range<usize>,
        edit: &Difference,
    ) -> Option<()> {
        let (rows, problems) = frame.read_rows(text, stretch.start..edit.moved(stretch.end))?;
        let old = &table.rows()[table.first_row_from(stretch.start)..table.first_row_from(stretch.end)];
        let has_same_classes = telling_tags(old.iter(), table) == telling_tags(rows.iter().map(|(_, row)| row), table);
        table.splice(stretch.clone(), edit.growth, rows);
        self.problems.retain(|problem| !stretch.contains(&problem.span.start()));
        let of_problems = self.problems.iter_mut().map(|problem| &mut problem.span);
        edit.move_spans(
            stretch.end,
            of_problems.chain(table.meta.spans_mut()).chain(Arc::make_mut(&mut table.rules).spans_mut()),
        );
        self.problems.extend(problems);
        let grown = Frame { content: frame.content.start..edit.moved(frame.content.end), ..frame.clone() };
        *self = Self::new(std::mem::take(&mut self.problems), Some(grown.clone()));
        if !has_same_classes {
            // The rest has not changed, so it is well-formed.
            self.follow_rest(text, table, grown.clone(), grown.content);
        }
        Some(())
    }

    /// `None`, with nothing changed, if all but the rows is not well-formed. They stood at `former`.
    fn follow_rest(&mut self, text: &str, table: &mut Table, frame: Frame, former: Range<usize>) -> Option<()> {
        let mut rest = frame.read_rest(text, table.rows())?;
        (table.meta, table.rules) = (rest.meta, Arc::new(rest.rules));
        let in_text = |offset: usize| offset + frame.content.start - former.start;
        for mut problem in self.problems.drain(..).filter(|problem| former.contains(&problem.span.start())) {
            problem.span = Span::new(in_text(problem.span.start()), in_text(problem.span.end()));
            rest.problems.push(problem);
        }
        *self = Self::new(rest.problems, Some(frame));
        Some(())
    }

    /// Finds the first error without parsing the rows in `known`, and keeps the table for when it is mended.
    fn follow_breakage(&mut self, text: &str, table: &mut Table, known: Range<usize>, since: Difference) -> bool {
        let shortened = if known.is_empty() {
            text.into()
        } else {
            std::borrow::Cow::from([&text[..known.start], &text[known.end..]].concat())
        };
        let Err(mut problem) = markup::parse(&shortened) else { return false };
        if problem.span.start() >= known.start {
            problem.span = problem.span.after(known.len());
        }
        let mut empty = Table::new(&table.name, Model::Actions, Vec::new());
        empty.zone_rules = table.zone_rules.clone();
        let state = std::mem::replace(self, Self::new(vec![*problem], None));
        self.last_good = Some(Box::new(LastGood { table: std::mem::replace(table, empty), state, since }));
        true
    }
}
