//! Reading the rows of a ruleset a stretch at a time, and the rest without them.
//!
//! If the rest is well-formed and so is each stretch, then so is the whole, and it says what the pieces say. That lets
//! several threads read a large file, and an edit be followed by reading only its piece.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::markup::{self, element_tags, name_of};
use super::read::{Sections, content_span};
use super::repeats;
use super::rows::{self, Rows};
use super::schema::Schema;
use crate::format::Problem;
use crate::limits;
use crate::model::table::rules::Rules;
use crate::model::table::{Meta, Model, Row, Table};
use crate::model::text::Span;

/// Bytes of a stretch. The parser's tree for this many stays in the cache.
const STRETCH: usize = 64 << 10;

/// Where the rows stand.
#[derive(Debug, Clone)]
pub struct Frame {
    /// The start tags of the root and of `<data>`, which declare the namespaces.
    pub root_tag: String,
    pub data_tag: String,
    /// All between the tags of `<data>`.
    pub content: Range<usize>,
}

pub struct Rest {
    pub meta: Meta,
    pub rules: Rules,
    pub problems: Vec<Problem>,
}

impl Rest {
    pub fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let of_problems = self.problems.iter_mut().map(|problem| &mut problem.span);
        self.meta.spans_mut().chain(self.rules.spans_mut()).chain(of_problems)
    }
}

impl Frame {
    /// `data` is where the element is, or is taken to be.
    pub fn of(text: &str, data: Range<usize>) -> Option<Self> {
        let data_tag = markup::start_tag(text, data.clone());
        let end = data_tag.end() + text.get(data_tag.end()..data.end)?.rfind("</")?;
        let root_tag = text[element_tags(text).next()?].into();
        Some(Self { root_tag, data_tag: text[data_tag.range()].into(), content: data_tag.end()..end })
    }

    /// A guess, which [`Self::read_rest`] puts to the test.
    fn guess(text: &str) -> Option<Self> {
        let tag = element_tags(text).find(|tag| name_of(&text[tag.clone()]).rsplit(':').next() == Some("data"))?;
        let closing = format!("</{}", name_of(&text[tag.clone()]));
        Self::of(text, tag.start..memchr::memmem::rfind(text.as_bytes(), closing.as_bytes())? + closing.len())
    }

    /// The rows and problems of a stretch of the content. `None` if it is not well-formed by itself.
    pub fn read_rows(&self, text: &str, stretch: Range<usize>) -> Option<(Rows, Vec<Problem>)> {
        let (root, data) = (self.root_tag.as_str(), self.data_tag.as_str());
        let wrapped = [root, data, &text[stretch.clone()], "</", name_of(data), "></", name_of(root), ">"].concat();
        let (xml, mut schema) = (markup::parse(&wrapped).ok()?, Schema::default());
        let whole = xml.root_element().first_child().filter(|data| data.next_sibling().is_none())?;
        let mut rows = rows::read(whole, &mut schema);
        let in_text = |offset: usize| offset + stretch.start - root.len() - data.len();
        for (start, _) in &mut rows {
            *start = in_text(*start);
        }
        for problem in &mut schema.problems {
            problem.span = Span::new(in_text(problem.span.start()), in_text(problem.span.end()));
        }
        Some((rows, schema.problems))
    }

    /// All but the content. `None` if that is not well-formed, or its `<data>` is not this frame's.
    pub fn read_rest(&self, text: &str, rows: &[Arc<Row>]) -> Option<Rest> {
        let outline = [&text[..self.content.start], &text[self.content.end..]].concat();
        let (xml, mut schema) = (markup::parse(&outline).ok()?, Schema::default());
        let sections = Sections::of(xml.root_element(), &mut schema);
        let data = sections.data?;
        let is_in_place = content_span(data) == Span::at(self.content.start)
            && outline[data.range()].starts_with(&self.data_tag)
            && outline[xml.root_element().range()].starts_with(&self.root_tag);
        if !is_in_place {
            return None;
        }
        let (meta, rules) = sections.header_and_rules(rows, &mut schema);
        let mut rest = Rest { meta, rules, problems: schema.problems };
        for span in rest.spans_mut().filter(|span| span.start() >= self.content.start) {
            *span = span.after(self.content.len());
        }
        Some(rest)
    }

    /// A cut that falls within a comment leaves a stretch that is not well-formed.
    fn stretches(&self, text: &str, length: usize) -> Vec<Range<usize>> {
        let opening = format!("<{}char ", name_of(&self.data_tag).trim_end_matches("data"));
        let (mut stretches, mut start) = (Vec::new(), self.content.start);
        while start < self.content.end {
            let from = self.content.end.min(start + length);
            let cut = memchr::memmem::find(&text.as_bytes()[from..self.content.end], opening.as_bytes());
            let end = cut.map_or(self.content.end, |cut| from + cut);
            stretches.push(start..end);
            start = end;
        }
        stretches
    }
}

/// `None` if the text is small, or must be read as a whole to know what it says.
pub fn read(name: &str, text: &str) -> Option<(Table, Vec<Problem>, Frame)> {
    (text.len() > 2 * STRETCH).then(|| read_in_stretches(name, text, STRETCH))?
}

pub(super) fn read_in_stretches(name: &str, text: &str, length: usize) -> Option<(Table, Vec<Problem>, Frame)> {
    let frame = Frame::guess(text)?;
    // A few ranges can stand for more rows than fit in memory.
    let count = AtomicUsize::new(0);
    let read_flawless = |samples: &str| {
        let (rows, problems) = frame.read_rows(samples, 0..samples.len())?;
        problems.is_empty().then_some(rows)
    };
    let read_stretch = |stretch: Range<usize>| {
        let (rows, problems) = match repeats::read(text, stretch.clone(), read_flawless) {
            Some(rows) => (rows, Vec::new()),
            None => frame.read_rows(text, stretch)?,
        };
        let size = rows.len() + problems.len();
        (count.fetch_add(size, Ordering::Relaxed) + size <= limits::READING_PROBLEMS).then_some((rows, problems))
    };
    let pieces: Vec<_> = frame.stretches(text, length).into_par_iter().map(read_stretch).collect::<Option<_>>()?;
    let (mut rows, mut problems) = (Rows::with_capacity(count.into_inner()), Vec::new());
    for (more_rows, more_problems) in pieces {
        rows.extend(more_rows);
        problems.extend(more_problems);
    }
    let mut table = Some(Table::new(name, Model::Actions, rows)).filter(|table| !table.rows().is_empty())?;
    let rest = frame.read_rest(text, table.rows())?;
    (table.meta, table.rules) = (rest.meta, Arc::new(rest.rules));
    problems.extend(rest.problems);
    Some((table, problems, frame))
}
