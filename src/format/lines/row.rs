//! Reading one row. Errors name the production of RFC 3743 section 5.1 that was expected.

use std::borrow::Cow;
use std::ops::Range;

use super::departure::{Departure, Departures};
use super::dialect::Dialect;
use super::parts::{content_of, parts_of, unpadded};
use super::prose;
use crate::format::{Problem, ProblemKind};
use crate::limits;
use crate::model::table::{Column, Comment, Entry, Mention, MetaChange, Row};
use crate::model::text::{Span, TextEdit, is_blank, narrow};
use crate::model::unicode::display::{describe_char, excerpt, is_invisible};
use crate::model::unicode::properties::is_mark;
use crate::model::unicode::{from_hex, single};

pub struct ScannedRow {
    pub row: Row,
    /// The columns that are written out; one that is empty has an empty span where its content would go.
    pub cells: [Option<Span>; 4],
    pub departures: Departures,
    /// A syntax error whose intent was plain, so that the row was read all the same.
    pub repair: Option<Problem>,
    /// The last code point, if the row is the first of a range.
    pub last: Option<char>,
    /// Where a name, a note or a column of properties starts that has no hash sign before it.
    pub gloss: Option<usize>,
}

type Scan<T> = Result<T, Box<Problem>>;

struct Scanner<'a> {
    line: &'a str,
    at: usize,
    end: usize,
    dialect: Dialect,
    departures: Departures,
    repairs: Vec<TextEdit>,
    /// What the first repair is for.
    complaint: String,
    /// Whether a repair may hide that something was left out.
    has_guessed: bool,
    last: Option<char>,
    gloss: Option<usize>,
}

impl Scanner<'_> {
    fn rest(&self) -> &str {
        &self.line[self.at..self.end]
    }

    fn peek(&self) -> Option<char> {
        match *self.line.as_bytes()[..self.end].get(self.at)? {
            byte if byte.is_ascii() => Some(byte as char),
            _ => self.rest().chars().next().map(narrow),
        }
    }

    fn repair(&mut self, range: Range<usize>, text: &str, complaint: impl FnOnce() -> String) {
        if self.repairs.is_empty() {
            self.complaint = complaint();
        }
        self.repairs.push(TextEdit::new(range, text));
    }

    /// In an empty cell a lone character is a variant, but a name is none.
    fn is_at_long_name(&self, entry: &str) -> bool {
        self.rest().contains(' ') && !self.rest().contains(';') && self.is_at_name(entry)
    }

    /// Steps over a character, which should have been `expected`.
    fn take(&mut self, expected: char) {
        if self.line.as_bytes().get(self.at) == Some(&(expected as u8)) {
            self.at += 1;
        } else if let Some(found) = self.rest().chars().next() {
            let range = self.at..self.at + found.len_utf8();
            self.at = range.end;
            let production = if self.dialect == Dialect::Bars { "an RFC 4290 row" } else { "VariantEntry" };
            let complaint = || format!("expected \"{expected}\" in {production}, found {}", describe_char(found));
            self.repair(range, &expected.to_string(), complaint);
        }
    }

    fn accept(&mut self, expected: char) -> bool {
        let is_next = self.peek() == Some(expected);
        if is_next {
            self.take(expected);
        }
        is_next
    }

    fn skip_blanks(&mut self) -> bool {
        let start = self.at;
        while let Some(blank) = self.peek().filter(|&c| !c.is_ascii_graphic() && is_blank(c)) {
            self.at += blank.len_utf8();
        }
        self.at > start
    }

    fn skip_padding(&mut self) {
        let is_padded = self.skip_blanks();
        self.departures.add_if(is_padded, Departure::Spacing);
    }

    /// An error at the word or sign that starts at `start`.
    fn unexpected(&self, start: usize, expected: &str) -> Box<Problem> {
        let rest = &self.line[start..self.end];
        let word = rest.len() - rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '+').len();
        let length = if word > 0 { word } else { rest.chars().next().map_or(0, char::len_utf8) };
        let found =
            if length == 0 { "the end of the row".into() } else { format!("\"{}\"", excerpt(&rest[..length], 24)) };
        Box::new(
            Problem::new(ProblemKind::Syntax, start..start + length, format!("expected {expected}, found {found}"))
                .skipping(),
        )
    }

    fn ends_mention(&self, text: &str) -> bool {
        text.chars().next().map(narrow).is_none_or(|c| is_blank(c) || ";,|:(-".contains(c))
    }

    /// A character typed in place of its hex.
    fn literal(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        let is_plain = if c.is_ascii() {
            // A lone letter or digit is too like a page number or a list item.
            (c.is_ascii_alphanumeric() || c == '-') && self.line[..self.end].contains([';', '|'])
        } else {
            narrow(c) == c && !is_invisible(c) && c != '\u{FFFD}'
        };
        let range = self.at..self.at + c.len_utf8();
        if !is_plain || !self.ends_mention(&self.line[range.end..self.end]) {
            return None;
        }
        self.at = range.end;
        let prefix = if self.dialect == Dialect::Bars || self.line[..self.end].contains("U+") { "U+" } else { "" };
        let complaint = || format!("expected a CodePoint in hex, found the character {}", describe_char(c));
        self.repair(range, &format!("{prefix}{:04X}", c as u32), complaint);
        Some(c)
    }

    /// Whether the next code point follows the last without anything between, as libidn writes a sequence.
    fn is_at_juxtaposed(&self) -> bool {
        self.dialect == Dialect::Bars && self.rest().starts_with("U+")
    }

    /// The code point that stands next with its prefix, if one does.
    fn peek_code_point(text: &str) -> Option<char> {
        let digits = text.strip_prefix("U+")?;
        from_hex(&digits[..digits.bytes().take_while(u8::is_ascii_hexdigit).count()])
    }

    fn is_at_name(&self, entry: &str) -> bool {
        self.line[..self.at].ends_with(is_blank)
            && prose::is_name(self.rest(), entry, self.line[..self.at].contains("U+"))
    }

    fn note_prefix(&mut self, has_prefix: bool) {
        let is_bars = self.dialect == Dialect::Bars;
        self.departures.add_if(has_prefix != is_bars, if is_bars { Departure::BareHex } else { Departure::Prefix });
    }

    fn code_point(&mut self, production: &str) -> Scan<char> {
        let start = self.at;
        if self.rest().as_bytes().get(1).is_none_or(|&byte| byte != b'+' && !byte.is_ascii_digit())
            && let Some(c) = self.literal()
        {
            return Ok(c);
        }
        let letter = self.peek().filter(|c| matches!(c, 'U' | 'u'));
        let has_prefix = letter.is_some_and(|letter| self.accept(letter) && self.accept('+'));
        let is_in_c_style = self.rest().starts_with("0x");
        self.at += 2 * usize::from(is_in_c_style);
        let (first_digit, mut value, mut digits) = (self.at, 0u64, 0);
        while let Some(digit) = self.peek().filter(|c| c.is_ascii_hexdigit() && digits < 9) {
            self.take(digit);
            (value, digits) = (value << 4 | u64::from(digit.to_digit(16).unwrap_or(0)), digits + 1);
        }
        let runs_on = self.peek().is_some_and(char::is_alphanumeric) && !self.is_at_juxtaposed();
        let is_cut_short = runs_on || letter.is_some() != has_prefix;
        if is_cut_short || digits > 8 || digits < if has_prefix || is_in_c_style { 2 } else { 4 } {
            return Err(self.unexpected(start, &format!("{production} (a CodePoint is 4 to 8 hex digits)")));
        }
        if digits < 4 && !is_in_c_style {
            let complaint = || format!("expected a CodePoint of at least 4 hex digits, found {digits}");
            self.has_guessed = true;
            self.repair(first_digit..first_digit, &"0".repeat(4 - digits), complaint);
        }
        self.note_prefix(has_prefix || is_in_c_style && self.dialect != Dialect::Bars);
        char::from_u32(value as u32).ok_or_else(|| {
            let why = if value > 0x10FFFF {
                "is above 10FFFF, the last code point"
            } else {
                "is a surrogate, not a character"
            };
            Box::new(
                Problem::new(ProblemKind::InvalidCodePoint, start..self.at, format!("U+{value:04X} {why}")).skipping(),
            )
        })
    }

    fn citations(&mut self, mention: &mut Mention) -> Scan<()> {
        let before = self.at;
        let is_padded = self.skip_blanks();
        let is_name =
            is_padded && self.peek() == Some('(') && self.dialect == Dialect::Bars && self.is_at_name(&mention.text);
        if is_name || !self.accept('(') {
            self.at = before;
            return Ok(());
        }
        self.departures.add_if(is_padded, Departure::Spacing);
        self.departures.add_if(self.dialect == Dialect::Bars, Departure::Citation);
        let is_first_list = mention.citations.is_empty();
        let mut list = Entry::default();
        loop {
            self.skip_padding();
            let start = list.len();
            while let Some(digit) = self.peek().filter(char::is_ascii_digit) {
                if list[start..] == *"0" {
                    list.pop();
                }
                list.push(digit);
                self.take(digit);
            }
            if list.len() == start {
                return Err(self.unexpected(self.at, "a RefNo (the number of a reference)"));
            }
            self.skip_padding();
            if self.accept(')') {
                break;
            } else if !self.accept(',') {
                return Err(self.unexpected(self.at, "a closing bracket, or a comma and another reference (RefList)"));
            }
            list.push(',');
        }
        if is_first_list {
            mention.citations = list
        } else {
            list.split(',').for_each(|id| mention.cite(id))
        }
        Ok(())
    }

    /// Whether code points follow, and then all the columns. With one too few, the space stands for a separator.
    fn is_within_first_column(&self) -> bool {
        let columns = Vec::from_iter(self.rest().split([';', '；']));
        columns.len() >= self.dialect.columns().len() && prose::is_list_of_code_points(columns[0])
    }

    /// Whether the row ends here with the number of a note, such as `(1)`, that belongs to no code point.
    fn is_at_note(&self) -> bool {
        let numbers = self.rest().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        numbers.is_some_and(|list| list.split(',').all(|number| number.trim().parse::<u8>().is_ok()))
            && self.line[..self.at].trim_end_matches(is_blank).ends_with([';', '|'])
    }

    /// Whether another code point of the same sequence follows; if so, steps up to it.
    fn continues(&mut self, column: Column, entry: &str) -> bool {
        let before = self.at;
        let is_padded = self.skip_blanks();
        let continues = if self.dialect != Dialect::Bars {
            let goes_on = is_padded && self.peek().is_some_and(|c| !";,|:".contains(c)) && !self.is_at_name(entry);
            let is_entry = goes_on && column == Column::Valid && self.is_within_first_column();
            self.departures.add_if(is_entry, Departure::SequenceEntry);
            is_entry || goes_on && column != Column::Valid
        } else if self.peek() == Some('-') && !self.is_at_name(entry) {
            self.take('-');
            self.departures.add_if(is_padded, Departure::Spacing);
            self.skip_padding();
            true
        } else {
            // After a space, only a mark is sure to be no second entry.
            let is_joined = Self::peek_code_point(self.rest()).is_some_and(|next| !is_padded || is_mark(next));
            self.departures.add_if(is_joined, Departure::Joining);
            is_joined
        };
        if !continues {
            self.at = before;
        }
        continues
    }

    /// A shortcut for what nearly every mention is: one code point in ASCII, tight against what follows.
    fn plain_mention(&mut self, column: Column) -> Option<Mention> {
        let rest = self.rest();
        let bare = rest.strip_prefix("U+").unwrap_or(rest);
        let hex = bare.bytes().take(7).map_while(|byte| char::from(byte).to_digit(16));
        let (digits, value) = hex.fold((0, 0), |(digits, value), digit| (digits + 1, value << 4 | digit));
        let c = char::from_u32(value).filter(|_| digits >= 4)?;
        let (list, after) = match bare[digits..].strip_prefix('(') {
            Some(open) => {
                let (list, closed) =
                    open.split_at(open.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b',')).count());
                let is_number = |id: &[u8]| matches!(id, [_] | [b'1'..=b'9', ..]);
                (list, closed.strip_prefix(')').filter(|_| list.as_bytes().split(|&byte| byte == b',').all(is_number))?)
            }
            None => ("", &bare[digits..]),
        };
        if !matches!(after.as_bytes(), [] | [b';' | b',' | b'|' | b':', ..]) {
            return None;
        }
        let (span, has_prefix) = (Span::new(self.at, self.end - after.len()), bare.len() < rest.len());
        let mention = Mention { span, ..Mention::new(column, c.encode_utf8(&mut [0; 4])).citing(list) };
        self.note_prefix(has_prefix);
        self.departures.add_if(self.dialect == Dialect::Bars && !mention.citations.is_empty(), Departure::Citation);
        self.at = span.end();
        Some(mention)
    }

    /// `entry` is that of the row, once it is known.
    fn mention(&mut self, column: Column, entry: Option<&str>) -> Scan<Mention> {
        if let Some(mention) = self.plain_mention(column) {
            return Ok(mention);
        }
        let production = match column {
            Column::Valid | Column::Buried => "a ValidCodePoint",
            Column::Preferred(_) => "a PreferredVariant",
            Column::Variants => "a CharacterVariant",
        };
        let (start, mut mention) = (self.at, Mention::new(column, ""));
        for _ in 0..limits::SEQUENCE_LENGTH {
            mention.text.push(self.code_point(production)?);
            self.citations(&mut mention)?;
            mention.span = Span::new(start, self.at);
            if !self.continues(column, entry.unwrap_or(&mention.text)) {
                return Ok(mention);
            }
        }
        Err(self.unexpected(
            self.at,
            &format!("a CodePointSet within the limit of {} code points", limits::SEQUENCE_LENGTH),
        ))
    }

    /// Reads a cell's variants into `row`, and returns where they stand.
    fn cell(&mut self, column: Column, row: &mut Row) -> Scan<Span> {
        let [between_columns, between_variants, _] = self.dialect.separators();
        let mut span = Span::at(self.at);
        self.skip_padding();
        while self.peek().is_some_and(|c| c != between_columns)
            && !(span.is_empty() && (self.is_at_note() || self.is_at_long_name(row.entry())))
        {
            if row.others.len() >= limits::VARIANTS_IN_ROW {
                return Err(self.unexpected(
                    self.at,
                    &format!("the row to end within the limit of {} variants", limits::VARIANTS_IN_ROW),
                ));
            }
            let mention = self.mention(column, Some(row.entry()))?;
            span = Span::new(if span.is_empty() { mention.span.start() } else { span.start() }, mention.span.end());
            // Most rows have one, where a vector would make room for four.
            row.others.reserve_exact(usize::from(row.others.is_empty()));
            row.others.push(mention);
            self.skip_padding();
            let separator = self.at;
            if !matches!(self.peek(), Some(',' | ':')) {
                break;
            }
            self.take(between_variants);
            self.skip_padding();
            if self.peek().is_none_or(|c| c == between_columns) {
                self.has_guessed = true;
                self.repairs.pop_if(|repair| repair.span.start() == separator);
                self.repair(separator..self.at, "", || {
                    format!("expected another CodePointSet after \"{between_variants}\"")
                });
            }
        }
        Ok(span)
    }

    /// Steps over a character that stands before its own code point.
    fn skip_shown_character(&mut self) {
        let mut chars = self.rest().chars();
        let shown = chars.next();
        let after = chars.as_str().trim_start_matches(is_blank);
        if after.len() < chars.as_str().len() && Self::peek_code_point(after) == shown {
            self.at = self.end - after.len();
            self.departures.add_if(true, Departure::Name);
        }
    }

    /// Reads the end of a range such as `U+0061..U+007A`, if `row` starts one.
    fn range(&mut self, row: &mut Row) -> Scan<()> {
        let dots = self.rest().trim_start_matches(is_blank);
        let Some((first, end)) = single(row.entry()).zip(dots.strip_prefix("..")) else { return Ok(()) };
        self.at = self.end - end.trim_start_matches('.').trim_start_matches(is_blank).len();
        let start = self.at;
        let last = self.code_point("the end of the range")?;
        if last < first {
            return Err(self.unexpected(start, "the range to run upwards"));
        }
        self.citations(&mut row.valid)?;
        row.valid.span = Span::new(row.valid.span.start(), self.at);
        self.last = Some(last);
        self.departures.add_if(true, Departure::Range);
        Ok(())
    }

    fn row(&mut self) -> Scan<(Row, [Option<Span>; 4])> {
        let [between_columns, between_variants, _] = self.dialect.separators();
        self.skip_shown_character();
        let mut row = Row::new(self.mention(Column::Valid, None)?);
        self.range(&mut row)?;
        let mut cells = [Some(row.valid.span), None, None, None];
        let spacing = self.departures;
        self.skip_padding();
        if !self.rest().is_empty() && self.peek() != Some(between_columns) {
            self.departures = spacing;
        }
        for (index, &column) in self.dialect.columns().iter().enumerate().skip(1) {
            if !self.accept(between_columns) {
                self.departures.add_if(self.dialect != Dialect::Bars, Departure::ShortRow);
                break;
            }
            cells[index] = Some(self.cell(column, &mut row)?);
        }
        self.departures.add_if(self.dialect == Dialect::FourColumns, Departure::FourColumns);
        let rest = self.at..self.end;
        if rest.is_empty() {
        } else if self.rest().chars().all(|c| narrow(c) == between_columns || is_blank(c)) {
            self.repair(rest, "", || format!("expected the VariantEntry to end, found another \"{between_columns}\""));
        } else if self.is_at_note() {
            self.gloss = Some(rest.start);
            self.departures.add_if(true, Departure::Note);
        } else if self.is_at_name(row.entry()) {
            self.gloss = Some(rest.start);
            self.departures.add_if(true, Departure::Name);
        } else if self.dialect == Dialect::Bars && prose::is_property_column(self.rest()) {
            if ["DISALLOWED", "UNASSIGNED"].iter().any(|class| self.rest().contains(class)) {
                let message = "expected a character that the table allows, found one that it calls not valid";
                return Err(Box::new(Problem::new(ProblemKind::Syntax, rest, message).skipping()));
            }
            self.gloss = Some(rest.start);
            self.departures.add_if(true, Departure::Properties);
        } else {
            let (next_column, other_format) = match self.dialect {
                Dialect::Bars => (cells[1].is_none(), ';'),
                dialect => (cells[dialect.columns().len() - 1].is_none(), '|'),
            };
            let expected = match (cells[1].is_some(), next_column) {
                (false, _) => format!("\"{between_columns}\" after the ValidCodePoint"),
                (true, true) => format!("\"{between_variants}\" or \"{between_columns}\" after the PreferredVariant"),
                (true, false) => format!("\"{between_variants}\" or a Comment after the CharacterVariant"),
            };
            let mut problem = self.unexpected(self.at, &expected);
            if self.peek() == Some(other_format) {
                problem.message += &format!(": the other rows are in {} format", self.dialect.format().title());
            }
            return Err(problem);
        }
        if let Some(variant) = row.others.first().filter(|_| self.last.is_some()) {
            return Err(self.unexpected(variant.span.start(), "no variants after a range"));
        }
        Ok((row, cells))
    }
}

fn scanner(line: &str, body: Range<usize>, dialect: Dialect) -> Scanner<'_> {
    let (departures, repairs, complaint) = Default::default();
    Scanner {
        line,
        at: body.start,
        end: body.end,
        dialect,
        departures,
        repairs,
        complaint,
        has_guessed: false,
        last: None,
        gloss: None,
    }
}

pub fn scan(line: &str, dialect: Dialect) -> Scan<ScannedRow> {
    scan_parts(line, parts_of(line), dialect)
}

/// Like [`scan`], for a line whose body and comment are known.
pub fn scan_parts(line: &str, parts: (Range<usize>, Option<Range<usize>>), dialect: Dialect) -> Scan<ScannedRow> {
    let (body, comment) = parts;
    let mut scanner = scanner(line, body.clone(), dialect);
    let (mut row, cells) = scanner.row()?;
    row.span = if comment.is_some() { content_of(line) } else { body.clone() }.into();
    if let Some(start) = scanner.gloss {
        let text = line[start..row.span.end()].trim_start_matches(|c| c == ';' || is_blank(c));
        let span = Span::new(row.span.end() - text.len(), row.span.end());
        row.comment = Some(Box::new(Comment { text: unpadded(text).into(), span }));
    } else if let Some(comment) = comment {
        if let Some(hash) = line[body.end..comment.start].find('＃').map(|at| at + body.end) {
            (scanner.at, scanner.end) = (hash, comment.start);
            scanner.take('#');
        }
        row.others.extend(buried(line, comment.clone(), dialect));
        row.comment = Some(Box::new(Comment { text: unpadded(&line[comment.clone()]).into(), span: comment.into() }));
    }
    let repair = scanner.repairs.first().map(|first| first.span).map(|span| {
        let edit = TextEdit::between(line, &TextEdit::apply_all(line, scanner.repairs));
        let title =
            if edit.text.is_empty() { "remove it".into() } else { format!("write \"{}\"", excerpt(&edit.text, 40)) };
        Problem::new(ProblemKind::Syntax, span, scanner.complaint)
            .repaired(title, MetaChange::Text(edit))
            .guessed_if(scanner.has_guessed)
    });
    Ok(ScannedRow { row, cells, departures: scanner.departures, repair, last: scanner.last, gloss: scanner.gloss })
}

/// `line` with a hash sign before a name or a column of properties that lacks one.
pub fn with_hash(line: &str, dialect: Dialect) -> Cow<'_, str> {
    let glossed = scan(line, dialect).ok().and_then(|scanned| scanned.gloss.zip(scanned.row.comment));
    match glossed {
        Some((start, comment)) => {
            let gap = if line[..start].ends_with(is_blank) { "" } else { " " };
            format!("{}{gap}# {}", &line[..start], &line[comment.span.start()..]).into()
        }
        None => line.into(),
    }
}

/// The rows that a comment swallowed. A mere mention of a code point is none: it has no columns and no comment.
fn buried(line: &str, comment: Range<usize>, dialect: Dialect) -> Vec<Mention> {
    let mut found = Vec::new();
    let text = &line[comment.clone()];
    if text.len() > limits::LINE_BYTES || !text.contains(['#', ';', '|']) {
        return found;
    }
    let mut start = comment.start;
    for piece in text.split('#') {
        let end = start + piece.trim_end_matches(is_blank).len();
        let has_comment = start + piece.len() < comment.end;
        let starts_word = |at: usize| !line[..at].ends_with(|c: char| c.is_ascii_hexdigit() || "+,;:|(-".contains(c));
        let likely =
            (start..end).filter(|&at| line.is_char_boundary(at) && (starts_word(at) || line[at..].starts_with("U+")));
        let is_coded = |at: &usize| line[*at..].starts_with(|c: char| c.is_ascii_hexdigit() || c == 'U');
        let rows = likely.filter(is_coded).take(200).find_map(|at| {
            let mut scanner = scanner(line, at..end, dialect);
            let (row, cells) = scanner.row().ok().filter(|_| scanner.repairs.is_empty() && scanner.gloss.is_none())?;
            let has_columns = cells[if dialect == Dialect::Bars { 1 } else { 2 }].is_some();
            (has_columns || has_comment && line[at..].starts_with("U+")).then_some(row.valid)
        });
        found.extend(rows.map(|valid| Mention { column: Column::Buried, ..valid }));
        start += piece.len() + 1;
    }
    found
}
