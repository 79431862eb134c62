//! Reading rows whose tags repeat. Thousands of tags differ only in their code point, so the parser gets one of each.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rows::Rows;
use super::schema::Schema;
use crate::limits;
use crate::model::table::{Entry, Mention, Row};
use crate::model::text::Span;

const END_OF_ROW: &str = "</char>";

/// All that a tag says besides its code point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Form<'t> {
    is_variant: bool,
    /// The places of the later attributes depend on it.
    digit_count: usize,
    after_digits: &'t str,
}

/// A `<char>` with all its content, or a `<var>`.
struct Element {
    range: Range<usize>,
    code_point: char,
    /// The row of the samples that has its form.
    sample: usize,
}

struct Scanner<'t> {
    text: &'t str,
    at: usize,
    /// Each `<char>` is followed by its variants.
    elements: Vec<Element>,
    /// Where the rows are among the elements.
    rows: Vec<Range<usize>>,
    forms: FxHashMap<Form<'t>, usize>,
    /// A row for each form.
    samples: String,
    schema: Schema,
}

impl Scanner<'_> {
    /// Passes over white space, and over `expected` if that comes next.
    fn takes(&mut self, expected: &str) -> bool {
        let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r' | b'\n');
        self.at += self.text.as_bytes()[self.at..].iter().take_while(is_space).count();
        let is_next = self.text[self.at..].starts_with(expected);
        self.at += if is_next { expected.len() } else { 0 };
        is_next
    }

    /// Reads the rest of the tag whose `opening` was just taken, and says whether it closes itself. A `>` in a value
    /// cuts the tag short, and the parser then refuses its sample.
    fn tag(&mut self, opening: &str, is_variant: bool) -> Option<bool> {
        let (start, rest) = (self.at - opening.len(), &self.text[self.at..]);
        let rest = &rest[..=memchr::memchr(b'>', rest.as_bytes())?];
        let (digits, after_digits) = rest.split_at(rest.bytes().position(|byte| byte == b'"')?);
        let code_point = self.schema.code_point(digits, Span::default()).filter(|_| self.schema.problems.is_empty())?;
        self.at += rest.len();

        let (tag, is_empty) = (&self.text[start..self.at], rest.ends_with("/>"));
        let next_sample = self.forms.len();
        let form = Form { is_variant, digit_count: digits.len(), after_digits };
        let sample = *self.forms.entry(form).or_insert(next_sample);
        if sample == next_sample {
            let before = if is_variant { "<char cp=\"0061\">" } else { "" };
            self.samples.extend([before, tag, if is_variant || !is_empty { END_OF_ROW } else { "" }]);
        }
        self.elements.push(Element { range: start..self.at, code_point, sample });
        Some(is_empty)
    }

    fn scan(&mut self) -> Option<()> {
        const CHAR: &str = "<char cp=\"";
        const VAR: &str = "<var cp=\"";
        while self.takes(CHAR) {
            let first = self.elements.len();
            if !self.tag(CHAR, false)? {
                while self.takes(VAR) {
                    self.tag(VAR, true)?;
                    if self.elements.len() - first > limits::VARIANTS_IN_ROW {
                        return None;
                    }
                }
                self.takes(END_OF_ROW).then_some(())?;
                self.elements[first].range.end = self.at;
            }
            self.rows.push(first..self.elements.len());
        }
        (self.at == self.text.len()).then_some(())
    }
}

fn row(elements: &[Element], samples: &Rows) -> (usize, Arc<Row>) {
    let start = elements[0].range.start;
    let span = |element: &Element| Span::new(element.range.start - start, element.range.end - start);
    let mention = |element: &Element, sample: &Mention, span| Mention {
        text: Entry::new(element.code_point.encode_utf8(&mut [0; 4])),
        citations: sample.citations.clone(),
        column: sample.column,
        span,
        extras: sample.extras.clone(),
    };
    let variant = |element: &Element| mention(element, &samples[element.sample].1.others[0], span(element));
    let sample = &samples[elements[0].sample].1;
    let row = Row {
        valid: mention(&elements[0], &sample.valid, sample.valid.span),
        others: elements[1..].iter().map(variant).collect(),
        comment: sample.comment.clone(),
        span: span(&elements[0]),
    };
    (start, Arc::new(row))
}

/// The rows of a stretch that holds only `<char>` and `<var>` tags, each starting with one code point. `read_flawless`
/// gives the rows of a text in which it finds no problem. `None` if the parser must read the stretch itself.
pub fn read(text: &str, stretch: Range<usize>, read_flawless: impl Fn(&str) -> Option<Rows>) -> Option<Rows> {
    let mut scanner = Scanner {
        text: &text[..stretch.end],
        at: stretch.start,
        elements: Vec::with_capacity(memchr::memchr_iter(b'<', &text.as_bytes()[stretch.clone()]).count()),
        rows: Vec::new(),
        forms: FxHashMap::default(),
        samples: String::new(),
        schema: Schema::default(),
    };
    scanner.scan()?;
    let samples = read_flawless(&scanner.samples)?;
    Some(scanner.rows.iter().map(|range| row(&scanner.elements[range.clone()], &samples)).collect())
}
