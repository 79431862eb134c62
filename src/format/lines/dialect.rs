//! Which of the line formats a text is in.

use super::parts::{body_of, starts_with_word};
use super::prose;
use crate::format::Format;
use crate::model::table::{Column, Model};
use crate::model::text::{Source, narrow};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// RFC 3743.
    ThreeColumns,
    /// RFC 3743 with simplified and traditional columns (RFC 7940 appendix B).
    FourColumns,
    /// RFC 4290.
    Bars,
}

/// Rows with separators after which the vote is taken as settled.
const ENOUGH_VOTES: usize = 200;

#[derive(Default)]
struct Votes {
    three: usize,
    four: usize,
    bars: usize,
    /// Rows that RFC 4290 has no place for, but that do not tell the number of columns.
    hints: usize,
    has_header_line: bool,
    has_prefix: bool,
}

impl Votes {
    fn count(&mut self, body: &str) {
        if starts_with_word(body, "Reference") || starts_with_word(body, "Version") {
            self.has_header_line = true;
            return;
        }
        self.has_prefix |= body.starts_with("U+") || body.starts_with("0x");
        let (mut semicolons, mut has_bar, mut cites, mut has_digit) = (0, false, false, false);
        for c in body.chars().map(narrow) {
            semicolons += usize::from(c == ';');
            has_bar |= c == '|';
            cites |= c == '(' && has_digit;
            has_digit |= c.is_ascii_digit() || !c.is_ascii();
        }
        if !has_digit || semicolons == 0 && !has_bar && !cites || !prose::resembles_row(body) {
            return;
        }
        match semicolons {
            0 if has_bar => self.bars += 1,
            0 => self.hints += usize::from(body.ends_with(')') && !body.contains(' ')),
            _ if body.find(';').is_some_and(|at| prose::is_property_column(&body[at..])) => self.bars += 1,
            3 if !body.ends_with(';') => self.four += 1,
            // A separator too many, or an empty last column: the other rows decide.
            3 => self.hints += 1,
            _ => self.three += 1,
        }
    }

    fn winner(self) -> Dialect {
        let Self { three, four, bars, hints, has_header_line, has_prefix } = self;
        let is_hinted = hints > 0 || has_header_line && !has_prefix;
        if bars > three + four || three + four == 0 && !is_hinted {
            Dialect::Bars
        } else if four > three || four == three && four > 1 {
            Dialect::FourColumns
        } else {
            Dialect::ThreeColumns
        }
    }
}

impl Dialect {
    /// Goes by what most rows do, so that one broken row changes nothing.
    ///
    /// Also gives the line that settled the vote, if one did. No later line is looked at.
    pub fn of(source: &Source) -> (Self, Option<usize>) {
        let mut votes = Votes::default();
        for number in 0..source.line_count() {
            let line = source.line(number);
            votes.count(&line[body_of(line)]);
            if votes.three + votes.four + votes.bars >= ENOUGH_VOTES {
                return (votes.winner(), Some(number));
            }
        }
        (votes.winner(), None)
    }

    pub fn for_table(format: Format, preferred_columns: u8) -> Self {
        match (format, preferred_columns) {
            (Format::Rfc4290, _) => Self::Bars,
            (_, 2..) => Self::FourColumns,
            _ => Self::ThreeColumns,
        }
    }

    pub fn format(self) -> Format {
        if self == Self::Bars { Format::Rfc4290 } else { Format::Rfc3743 }
    }

    pub fn model(self) -> Model {
        Model::Columns(self.columns().len() as u8 - 2)
    }

    pub fn columns(self) -> &'static [Column] {
        match self {
            Self::ThreeColumns => &[Column::Valid, Column::Preferred(0), Column::Variants],
            Self::FourColumns => &[Column::Valid, Column::Preferred(0), Column::Preferred(1), Column::Variants],
            Self::Bars => &[Column::Valid, Column::Variants],
        }
    }

    /// What stands between columns, between variants, and between the code points of a sequence.
    pub fn separators(self) -> [char; 3] {
        if self == Self::Bars { ['|', ':', '-'] } else { [';', ',', ' '] }
    }
}
