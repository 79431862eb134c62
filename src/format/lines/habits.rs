//! How a file spells its rows, so that new text looks like the old.

use unicode_width::UnicodeWidthStr;

use super::dialect::Dialect;
use super::parts::parts_of;
use super::row;
use crate::model::table::{Column, Mention, Row, Table};
use crate::model::text::{Source, is_blank, one_line};

#[derive(Debug, Clone)]
pub struct Habits {
    pub dialect: Dialect,
    pub prefix: &'static str,
    pub is_lower_case: bool,
    pub between_variants: String,
    pub between_columns: String,
    /// Whether empty columns at the end of a row are left off.
    pub omits_columns: bool,
    pub indent: String,
    pub comment_gap: Gap,
    pub comment_sign: String,
}

/// What stands between a row and its comment.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Text(String),
    /// Spaces, up to this column.
    AlignedAt(usize),
}

impl Gap {
    pub fn after(&self, before: &str) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::AlignedAt(column) => " ".repeat(column.saturating_sub(before.width()).max(1)),
        }
    }
}

/// Rows on each side of a new one that show it the habits.
const NEIGHBOURS: usize = 40;

fn commonest<T: Ord + Clone>(values: impl Iterator<Item = T>) -> Option<(T, usize)> {
    let mut values: Vec<T> = values.collect();
    values.sort();
    values.chunk_by(|one, other| one == other).max_by_key(|run| run.len()).map(|run| (run[0].clone(), run.len()))
}

fn adopt<T: Ord + Clone>(habit: &mut T, values: impl Iterator<Item = T>) {
    if let Some((value, _)) = commonest(values) {
        *habit = value;
    }
}

impl Habits {
    /// What the RFCs prescribe.
    pub fn standard(dialect: Dialect) -> Self {
        let [between_columns, between_variants, _] = dialect.separators();
        Self {
            dialect,
            prefix: if dialect == Dialect::Bars { "U+" } else { "" },
            is_lower_case: false,
            between_variants: between_variants.into(),
            between_columns: between_columns.into(),
            omits_columns: dialect == Dialect::Bars,
            indent: String::new(),
            comment_gap: Gap::Text("  ".into()),
            comment_sign: "# ".into(),
        }
    }

    /// The habits of the rows around the one at `index`.
    pub fn near(source: &Source, table: &Table, dialect: Dialect, index: usize) -> Self {
        let mut habits = Self::standard(dialect);
        let around = index.saturating_sub(NEIGHBOURS)..table.rows().len().min(index + NEIGHBOURS);
        let lines = around.map(|index| source.line(source.line_at(table.row_start(index))));
        let rows: Vec<_> = lines
            .filter_map(|line| Some((line, row::scan(line, dialect).ok().filter(|row| row.repair.is_none())?)))
            .collect();
        let entries = || rows.iter().map(|(line, scanned)| &line[scanned.row.valid.span.range()]);

        adopt(
            &mut habits.prefix,
            entries().map(|entry| ["U+", "u+"].into_iter().find(|prefix| entry.starts_with(prefix)).unwrap_or("")),
        );
        let letters = entries().flat_map(str::chars).filter(|c| c.is_ascii_hexdigit() && c.is_alphabetic());
        adopt(&mut habits.is_lower_case, letters.map(char::is_lowercase));
        let indents = rows.iter().map(|(line, scanned)| &line[..scanned.row.span.start()]);
        adopt(&mut habits.indent, indents.filter(|indent| indent.chars().all(char::is_whitespace)).map(String::from));
        let neighbours = || {
            rows.iter().flat_map(|(line, scanned)| {
                let pairs = scanned.row.mentions().zip(scanned.row.links());
                pairs.map(|(one, next)| (one.column == next.column, line[one.span.end()..next.span.start()].to_owned()))
            })
        };
        adopt(&mut habits.between_variants, neighbours().filter(|(same_cell, _)| *same_cell).map(|(_, text)| text));
        let is_one_separator = |text: &String| text.trim_matches(is_blank).len() == 1;
        adopt(
            &mut habits.between_columns,
            neighbours().filter(|(same_cell, _)| !same_cell).map(|(_, text)| text).filter(is_one_separator),
        );
        let last = dialect.columns().len() - 1;
        let bare = rows.iter().filter(|(_, scanned)| scanned.row.cell(Column::Variants).next().is_none());
        adopt(&mut habits.omits_columns, bare.map(|(_, scanned)| scanned.cells[last].is_none()));

        let comments: Vec<_> = rows.iter().filter_map(|(line, _)| comment_layout(line)).collect();
        adopt(
            &mut habits.comment_sign,
            comments.iter().map(|layout| layout.2.to_owned()).filter(|sign| sign.ends_with(' ')),
        );
        let aligned = commonest(comments.iter().filter(|layout| layout.1.starts_with(' ')).map(|layout| layout.0));
        habits.comment_gap = match (commonest(comments.iter().map(|layout| layout.1)), aligned) {
            (Some((gap, same)), Some((column, lined_up))) if lined_up > same || lined_up == same && gap.len() > 2 => {
                Gap::AlignedAt(column)
            }
            (Some((gap, _)), _) => Gap::Text(gap.into()),
            (None, _) => habits.comment_gap,
        };
        habits
    }

    pub fn mention(&self, mention: &Mention) -> String {
        let citations = if mention.citations.is_empty() { String::new() } else { format!("({})", mention.citations) };
        let code_points = mention.text.chars().map(|c| self.code_point(c) + &citations);
        code_points.collect::<Vec<_>>().join(&self.dialect.separators()[2].to_string())
    }

    fn code_point(&self, c: char) -> String {
        if self.is_lower_case {
            format!("{}{:04x}", self.prefix, c as u32)
        } else {
            format!("{}{:04X}", self.prefix, c as u32)
        }
    }

    fn body(&self, row: &Row, spell: impl Fn(&Mention) -> String) -> String {
        let cell = |&column: &Column| row.cell(column).map(&spell).collect::<Vec<_>>().join(&self.between_variants);
        let mut cells: Vec<String> = self.dialect.columns().iter().map(cell).collect();
        while self.omits_columns && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells.join(&self.between_columns).trim_end().into()
    }

    /// The columns of a row from `line`, in these habits. Each code point of a sequence keeps its own citations.
    pub fn respelled(&self, line: &str, row: &Row) -> String {
        self.body(row, |mention| {
            let written: String = line[mention.span.range()].chars().map(crate::model::text::narrow).collect();
            let lists: Vec<&str> = written.split(['(', ')']).skip(1).step_by(2).collect();
            if lists.len() < 2 || lists.len() != mention.text.chars().count() {
                return self.mention(mention);
            }
            let cited = mention
                .text
                .chars()
                .zip(lists)
                .map(|(c, list)| format!("{}({})", self.code_point(c), list.replace(is_blank, "")));
            cited.collect::<Vec<_>>().join(&self.dialect.separators()[2].to_string())
        })
    }

    /// A whole new line.
    pub fn line(&self, row: &Row) -> String {
        self.commented(format!("{}{}", self.indent, self.body(row, |mention| self.mention(mention))), row.comment())
    }

    pub fn commented(&self, body: String, comment: &str) -> String {
        if comment.is_empty() {
            return body;
        }
        format!("{body}{}{}{}", self.comment_gap.after(&body), self.comment_sign, one_line(comment))
    }
}

/// For a row with a comment: the column of its hash sign, the blanks before that, and the sign with what follows it.
pub fn comment_layout(line: &str) -> Option<(usize, &str, &str)> {
    let (body, comment) = parts_of(line);
    let between = &line[body.end..comment?.start];
    let sign = between.trim_start_matches(is_blank);
    let gap = &between[..between.len() - sign.len()];
    let short_sign = &sign[..sign.find(' ').map_or(sign.len(), |space| space + 1)];
    Some((line[..body.end + gap.len()].width(), gap, short_sign))
}
