//! Turning a revision into the smallest text edits.

use std::collections::BTreeMap;

use super::departure::Departure;
use super::dialect::Dialect;
use super::habits::{Gap, Habits, comment_layout};
use super::note::Note;
use super::parts::{body_of, parts_of};
use super::row;
use super::scan::{Lines, header_end};
use crate::error::{Error, Result, bail};
use crate::model::table::{Column, Mention, MetaChange, Revision, Row, Table};
use crate::model::text::{Source, Span, TextEdit, is_blank, one_line};
use crate::model::unicode::display::glyph;
use crate::model::unicode::single;

impl Lines {
    pub fn edits_for(&self, source: &Source, table: &Table, revision: &Revision) -> Result<Vec<TextEdit>> {
        // Neighbouring rows share their habits, so a sweeping change need not work them out for each.
        let mut known: BTreeMap<usize, Habits> = BTreeMap::new();
        let mut habits = |index: usize| {
            known.entry(index / 32).or_insert_with(|| Habits::near(source, table, self.dialect, index)).clone()
        };
        let mut edits = self.header_edits(source, table, &revision.meta)?;
        let mut last_range = None;
        for (&index, row) in &revision.rows {
            let number = source.line_at(table.row_start(index));
            if self.departures[number].has(Departure::Range) {
                row.iter().try_for_each(|row| self.refuse_unwritable(row, table))?;
                if last_range.replace(number) != Some(number) {
                    edits.push(split_range(source, table, number, revision, &habits(index)));
                }
                continue;
            } else if row.is_some() && self.notes_on(number).any(|note| matches!(note, Note::Positional)) {
                bail!("line {} has variants by position, which would be lost; change it in the source", number + 1);
            }
            edits.push(match row {
                None => source.remove_line(number),
                Some(row) => {
                    self.refuse_unwritable(row, table)?;
                    let line = rewrite(&row::with_hash(source.line(number), self.dialect), row, &habits(index))?;
                    if body_of(&line).len() > crate::limits::LINE_BYTES {
                        bail!(
                            "line {} would be longer than the limit of {} KiB",
                            number + 1,
                            crate::limits::LINE_BYTES >> 10
                        );
                    }
                    TextEdit::new(source.line_span(number), line)
                }
            });
        }
        for row in revision.added.values() {
            self.refuse_unwritable(row, table)?;
            let place = table.place_for(row.entry());
            let number = match place.checked_sub(1) {
                Some(previous) => source.line_at(table.row_start(previous)) + 1,
                None => header_end(source, table),
            };
            edits.push(source.insert_lines(number, &[habits(place).line(row)]));
        }
        for change in &revision.meta {
            match change {
                MetaChange::Text(edit) => edits.push(edit.clone()),
                MetaChange::Rule(_) | MetaChange::Description(_) => {
                    crate::error::bail!("only a ruleset can hold that; convert the table to one first")
                }
                MetaChange::Conform => edits.extend(self.conform(source, table)),
                MetaChange::CommentOutProse => edits.extend(self.prose_commented_out(source, table)),
                MetaChange::SortRows => edits.push(sorted(source, table)),
                MetaChange::Unbury(key) => {
                    edits.extend(table.find(key).into_iter().flat_map(|index| unbury(source, table, index)))
                }
                _ => {}
            }
        }
        Ok(edits)
    }

    fn refuse_unwritable(&self, row: &Row, table: &Table) -> Result<()> {
        // A table that has such rows already may have more.
        if self.dialect != Dialect::Bars && single(row.entry()).is_none() && !table.has_sequences() {
            bail!("RFC 3743 has one code point in the first column, so {} cannot have a row", glyph(row.entry()));
        }
        for mention in row.mentions() {
            if mention.text.is_empty() || mention.extras.is_some() {
                bail!("only an RFC 7940 table has empty variants, types and contexts");
            } else if !self.dialect.columns().contains(&mention.column) {
                bail!("this table has no such column of preferred variants");
            } else if let Some(id) = mention.cited().find(|id| !id.bytes().all(|byte| byte.is_ascii_digit())) {
                bail!("a reference is cited by its number, and \"{}\" is none", glyph(id));
            }
        }
        Ok(())
    }
}

/// `line` saying what `new` says, with every untouched part as it was written.
fn rewrite(line: &str, new: &Row, habits: &Habits) -> Result<String> {
    let old = row::scan(line, habits.dialect).map_err(|problem| Error::new(problem.message))?;
    let spell = |mention: &Mention| {
        let mut alike = old.row.mentions().filter(|written| written.same_as(mention));
        let kept = alike.clone().find(|written| written.span == mention.span).or_else(|| alike.next());
        kept.filter(|_| old.repair.is_none())
            .map_or_else(|| habits.mention(mention), |written| line[written.span.range()].to_owned())
    };
    let cell = |column: Column| new.cell(column).map(spell).collect::<Vec<_>>().join(&habits.between_variants);
    let is_changed = |column: Column| {
        old.row.cell(column).count() != new.cell(column).count()
            || old.row.cell(column).zip(new.cell(column)).any(|(a, b)| !a.same_as(b))
    };
    let (body, comment) = parts_of(line);
    let columns = habits.dialect.columns();
    let mut edits = Vec::new();
    let last_used = columns.iter().rposition(|&column| new.cell(column).next().is_some()).unwrap_or(0);
    for (index, (&column, span)) in columns.iter().zip(old.cells).enumerate() {
        match span {
            Some(_) if !is_changed(column) => {}
            Some(span) if index > last_used && habits.dialect == Dialect::Bars => {
                edits.push(TextEdit::new(old.row.valid.span.end()..span.end(), ""));
            }
            Some(span) => edits.push(TextEdit::new(span, cell(column))),
            None if index <= last_used => {
                edits.push(TextEdit::insert(body.end, habits.between_columns.clone() + &cell(column)))
            }
            None => {}
        }
    }
    let start = TextEdit::apply_all(&line[..body.end], edits);
    let tail = &line[body.end..];
    Ok(match (comment, comment_layout(line)) {
        (Some(comment), Some((column, gap, _))) if new.comment.is_some() => {
            let is_aligned =
                gap.starts_with(' ') && matches!(habits.comment_gap, Gap::AlignedAt(_)) && start != line[..body.end];
            let new_gap = if is_aligned { Gap::AlignedAt(column).after(&start) } else { gap.into() };
            let text =
                if new.comment() == old.row.comment() { line[comment.clone()].into() } else { one_line(new.comment()) };
            format!("{start}{new_gap}{}{text}{}", &line[body.end + gap.len()..comment.start], &line[comment.end..])
        }
        (Some(comment), _) => start + &line[comment.end..],
        (None, _) => habits.commented(start, new.comment()) + tail,
    })
}

/// Splits the range on the line `number` around its changed and removed code points. Its comment goes above them.
fn split_range(source: &Source, table: &Table, number: usize, revision: &Revision, habits: &Habits) -> TextEdit {
    let start = source.line_start(number);
    let members = Vec::from_iter(table.first_row_from(start)..table.first_row_from(start + 1));
    let comment = row::scan(source.line(number), habits.dialect).ok().and_then(|scanned| scanned.row.comment);
    let mut lines = Vec::from_iter(comment.map(|comment| format!("{}# {}", habits.indent, comment.text)));
    for run in members.chunk_by(|one, next| !revision.rows.contains_key(one) && !revision.rows.contains_key(next)) {
        let [first, last] = [run[0], run[run.len() - 1]].map(|index| &table.rows()[index]);
        match revision.rows.get(&run[0]) {
            Some(row) => lines.extend(row.iter().map(|row| habits.line(row))),
            None if run.len() == 1 => lines.push(habits.line(first)),
            None => {
                let from = habits.mention(&Mention::new(Column::Valid, first.entry()));
                lines.push(format!("{}{from}..{}", habits.indent, habits.line(last).trim_start()));
            }
        }
    }
    if lines.is_empty() {
        source.remove_line(number)
    } else {
        TextEdit::new(source.line_span(number), lines.join(source.line_ending(number)))
    }
}

fn unbury(source: &Source, table: &Table, index: usize) -> Vec<TextEdit> {
    let number = source.line_at(table.row_start(index));
    let line = source.line(number);
    let indent =
        Some(&line[..body_of(line).start]).filter(|indent| indent.chars().all(char::is_whitespace)).unwrap_or("");
    let hidden = table.rows()[index].cell(Column::Buried).filter(|buried| table.index_of(&buried.text).is_none());
    let line_break = |buried: &Mention| {
        let blanks = Span::new(line[..buried.span.start()].trim_end_matches(is_blank).len(), buried.span.start());
        TextEdit::new(blanks.after(source.line_start(number)), format!("{}{indent}", source.line_ending(number)))
    };
    hidden.map(line_break).collect()
}

/// Sorts the rows. Each takes along the comment lines above it, and the line endings stay where they are.
fn sorted(source: &Source, table: &Table) -> TextEdit {
    let firsts = Vec::from_iter(table.first_rows_of_places());
    let numbers: Vec<usize> = firsts.iter().map(|&index| source.line_at(table.row_start(index))).collect();
    let (Some(&first), Some(&last)) = (numbers.first(), numbers.last()) else { return TextEdit::insert(0, "") };
    let mut order: Vec<usize> = (0..numbers.len()).collect();
    order.sort_by_key(|&place| table.rows()[firsts[place]].entry());
    let moved = order
        .into_iter()
        .flat_map(|index| index.checked_sub(1).map_or(first, |above| numbers[above] + 1)..=numbers[index]);
    let ending = |number: usize| &source.slice(source.whole_line(number))[source.line(number).len()..];
    let text: String = moved.zip(first..).flat_map(|(from, to)| [source.line(from), ending(to)]).collect();
    TextEdit::new(source.line_start(first)..source.line_start(last + 1), text)
}
