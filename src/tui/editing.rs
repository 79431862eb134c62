//! Typing into a cell or a line. Each key is tried out on the document, so that checks and preview follow it.

use crossterm::event::Event;
use tui_input::Input;

use super::dialog::type_into;
use super::panes::grid::{Item, Part};
use super::tab::Tab;
use super::text::Text;
use super::theme::Role;
use crate::error::{Error, Result, bail};
use crate::format::typed::{self, Typed};
use crate::format::{Format, Undo};
use crate::limits;
use crate::table::{Change, Column, Extras, Mention, Row, RowKey};
use crate::text::TextEdit;
use crate::unicode::display::describe;

#[derive(Clone)]
enum Target {
    Cell(RowKey, Part),
    Line(usize),
    NewLine(usize),
}

pub struct Editing {
    target: Target,
    pub input: Input,
    original: String,
    /// Takes back the last trial.
    trial: Undo,
    error: Option<Error>,
    is_untried: bool,
}

/// A ruleset is read again in full for each trial. One larger than this waits for a pause in the typing.
const LARGEST_LIVE_RULESET: usize = 128 << 10;

impl Editing {
    pub fn is_line(&self) -> bool {
        !matches!(self.target, Target::Cell(..))
    }

    /// What the typing is taken to mean, or why it cannot be used.
    pub fn reading(&self) -> Option<Text> {
        if let Some(error) = &self.error {
            return Some(Text::of(Role::Error, format!("✖ {error}")));
        }
        let Target::Cell(_, Part::Mentions(_)) = self.target else { return None };
        let entries: Vec<String> =
            typed::parse(self.input.value()).ok()?.iter().map(|own| describe(&own.text)).collect();
        let hint = || Text::dim("characters or hex, with spaces between; (2) cites a reference");
        Some(if entries.is_empty() { hint() } else { Text::plain(entries.join(", ")) })
    }
}

/// A mention as it is typed. Its citations are left out, and kept unless others are typed.
fn spelled(mention: &Mention) -> String {
    let extras = mention.extras.as_ref().map(|_| format!("[{}]", typed::show_extras(mention)));
    typed::show(&mention.text) + &extras.unwrap_or_default()
}

impl Tab {
    fn begin(&mut self, target: Target, text: String) {
        let (input, trial) = (Input::new(text.clone()), Undo::default());
        self.editing = Some(Editing { target, input, original: text, trial, error: None, is_untried: false });
    }

    pub fn edit_here(&mut self) -> Result<()> {
        match self.grid.item().filter(|_| !self.shows_source) {
            Some(Item::Row(index)) => {
                let (row, part) = (&self.table().rows()[index], self.part());
                let text = match part {
                    Part::Comment => row.comment().into(),
                    Part::Mentions(column) => row.cell(column).map(spelled).collect::<Vec<_>>().join(" "),
                };
                self.begin(Target::Cell(self.table().key_of(index), part), text);
            }
            None if !self.shows_source => bail!("there is no row to edit"),
            _ => {
                let source = self.document().source();
                let line = source.line_at(self.offset());
                if source.line(line).len() > limits::LINE_BYTES {
                    bail!("this line is too long to edit; laying the table out breaks it up");
                }
                self.begin(Target::Line(line), source.line(line).into());
            }
        }
        Ok(())
    }

    pub fn edit_new_line(&mut self) {
        let (source, line) = (self.document().source(), self.source.lines.position);
        let indent: String = source.line(line).chars().take_while(|c| [' ', '\t'].contains(c)).collect();
        let is_last_and_empty = line + 1 == source.line_count() && source.line(line).is_empty();
        let line = line + usize::from(!is_last_and_empty);
        self.begin(Target::NewLine(line), indent);
        self.try_typing();
        self.source.lines.place(line, self.opened.document.source().line_count());
    }

    /// What a new link cites: what it or the way back did before, else the user's last pick or the only reference.
    fn usual_citations(&self, row: &Row, column: Column, text: &str) -> String {
        let references = &self.table().meta.references;
        let former =
            self.baseline().table().row(row.entry()).and_then(|old| old.cell(column).find(|own| own.text == text));
        let back = || self.table().row(text)?.cell(column).find(|own| own.text == row.entry());
        let known = former.or_else(back).filter(|own| own.cited().all(|id| self.table().meta.reference(id).is_some()));
        let only = references.first().filter(|_| references.len() == 1).map(|reference| &reference.id);
        let usual = self.citation.as_ref().or(only).filter(|_| self.document().expects_citations());
        known.map(|own| &own.citations).or(usual).map_or(String::new(), ToString::to_string)
    }

    fn mentions_typed(&self, row: &Row, column: Column, text: &str) -> Result<Vec<Mention>> {
        let mut unused: Vec<&Mention> = row.cell(column).collect();
        let mut mention = |Typed { text, citations, extras }| {
            let old = unused.iter().position(|own| own.text == text).map(|index| unused.remove(index));
            let mention = match (old, column) {
                (_, Column::Valid) => Mention { text, ..row.valid.clone() },
                (Some(old), _) => old.clone(),
                (None, _) => {
                    Mention { column, ..self.table().new_variant(&text, &self.usual_citations(row, column, &text)) }
                }
            };
            let mention = Mention { citations: citations.unwrap_or(mention.citations.clone()), ..mention };
            match extras {
                Some(Extras { tags, context, .. }) if column != Column::Valid => {
                    mention.with_extras(Extras { kind: tags.into_iter().next(), context, tags: Vec::new() })
                }
                None if old.is_none() => mention,
                extras => mention.with_extras(extras.unwrap_or_default()),
            }
        };
        let mentions: Vec<Mention> = typed::parse(text).map_err(Error::new)?.into_iter().map(&mut mention).collect();
        if column == Column::Valid && mentions.len() != 1 {
            bail!("the first column holds one entry");
        } else if mentions.len() > limits::VARIANTS_IN_ROW / 2 {
            bail!("that is too many variants for one cell");
        }
        Ok(mentions)
    }

    fn edits_typed(&self, editing: &Editing) -> Result<Vec<TextEdit>> {
        let (document, text) = (self.document(), editing.input.value());
        match &editing.target {
            Target::NewLine(line) => Ok(vec![document.source().insert_lines(*line, &[text.into()])]),
            _ if text == editing.original => Ok(Vec::new()),
            Target::Line(line) => Ok(vec![document.line_edit(*line, text)]),
            Target::Cell(key, Part::Comment) => document.edits(&[Change::SetComment(key.clone(), text.trim().into())]),
            Target::Cell(key, Part::Mentions(column)) => {
                let index = self.table().find(key).ok_or_else(|| Error::new("the row is gone"))?;
                let mentions = self.mentions_typed(&self.table().rows()[index], *column, text)?;
                document.edits(&[Change::SetCell(key.clone(), *column, mentions)])
            }
        }
    }

    fn try_typing(&mut self) {
        let Some(mut editing) = self.editing.take() else { return };
        self.opened.document.revert(std::mem::take(&mut editing.trial));
        let edits = self.edits_typed(&editing);
        (editing.error, editing.is_untried) = (edits.as_ref().err().cloned(), false);
        editing.trial = self.opened.document.apply(edits.unwrap_or_default());
        self.editing = Some(editing);
        self.refresh();
    }

    /// Tries what was typed since the last trial, and says whether there was anything.
    pub fn settle_typing(&mut self) -> bool {
        let is_untried = self.editing.as_ref().is_some_and(|editing| editing.is_untried);
        if is_untried {
            self.try_typing();
        }
        is_untried
    }

    /// Gives a key or a paste to the cell being edited, and says whether it was taken.
    pub fn type_event(&mut self, event: &Event) -> bool {
        let Some(editing) = &mut self.editing else { return false };
        let Some(has_changed) = type_into(&mut editing.input, event) else { return false };
        editing.is_untried |= has_changed;
        if self.as_opened.format() != Format::Lgr || self.document().text().len() <= LARGEST_LIVE_RULESET {
            self.settle_typing();
        }
        true
    }

    /// Ends the typing as one step of the history. Returns a warning if the file's encoding lacks a character.
    pub fn commit_typing(&mut self) -> Result<Option<String>> {
        self.settle_typing();
        if let Some(error) = self.editing.as_ref().and_then(|editing| editing.error.clone()) {
            return Err(error);
        }
        let Some(editing) = self.editing.take() else { return Ok(None) };
        self.remember_place();
        self.record(editing.trial);
        let (storage, written) = (&self.document().storage, self.document().source().slice(self.span()));
        let warning =
            |c: char| format!("{} does not fit this file's encoding, {}", describe(&c.to_string()), storage.name());
        Ok(storage.first_misfit(written).map(warning))
    }

    pub fn cancel_typing(&mut self) {
        if let Some(editing) = self.editing.take() {
            self.opened.document.revert(editing.trial);
            self.refresh();
        }
    }
}
