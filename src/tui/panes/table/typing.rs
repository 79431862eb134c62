//! Typing into a cell or a line. Each key is tried out on the document, so that checks and preview follow it.

use tui_input::Input;

use crate::error::{Error, Result, bail};
use crate::format::typed::{self, Typed};
use crate::limits;
use crate::model::table::{Change, Column, Entry, Extras, Mention, Row, RowKey, Sources};
use crate::model::unicode::display::{code_points, describe, excerpt, glyph};
use crate::project::workspace::{Edit, OpenFile};
use crate::tui::action::Action;
use crate::tui::panes::pane::Context;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::Part;

enum Target {
    Cell(RowKey, Part),
    Line(usize),
    NewLine(usize),
}

pub struct Typing {
    target: Target,
    pub input: Input,
    original: String,
    /// The reference that the user picked last.
    citation: Option<Entry>,
    /// The words of the source that the user has chosen for this cell.
    source: Option<String>,
    /// Why the last trial failed.
    pub error: Option<Error>,
    pub is_untried: bool,
}

/// A mention as it is typed. Its citations are left out, and kept unless others are typed.
fn spelled(mention: &Mention) -> String {
    let extras = mention.extras.as_ref().map(|_| format!("[{}]", typed::show_extras(mention)));
    typed::show(&mention.text) + &extras.unwrap_or_default()
}

impl Typing {
    fn new(target: Target, text: String) -> Self {
        let is_untried = matches!(target, Target::NewLine(_));
        Self {
            target,
            input: Input::new(text.clone()),
            original: text,
            citation: None,
            source: None,
            error: None,
            is_untried,
        }
    }

    pub fn in_cell(file: &OpenFile, index: usize, part: Part, citation: Option<Entry>) -> Self {
        let row = &file.table().rows()[index];
        let text = match part {
            Part::Comment => row.comment().into(),
            Part::Mentions(column) => row.cell(column).map(spelled).collect::<Vec<_>>().join(" "),
        };
        Self { citation, ..Self::new(Target::Cell(file.table().key_of(index), part), text) }
    }

    pub fn in_line(file: &OpenFile, line: usize) -> Result<Self> {
        let text = file.document().source().line(line);
        if text.len() > limits::LINE_BYTES {
            bail!("this line is too long to edit; laying the table out breaks it up");
        }
        Ok(Self::new(Target::Line(line), text.into()))
    }

    /// With the number that the new line will have.
    pub fn below_line(file: &OpenFile, line: usize) -> (Self, usize) {
        let source = file.document().source();
        let indent: String = source.line(line).chars().take_while(|c| [' ', '\t'].contains(c)).collect();
        let is_last_and_empty = line + 1 == source.line_count() && source.line(line).is_empty();
        let line = line + usize::from(!is_last_and_empty);
        (Self::new(Target::NewLine(line), indent), line)
    }

    pub fn is_untouched(&self) -> bool {
        self.input.value() == self.original
    }

    pub fn cite(&mut self, source: String) {
        (self.source, self.is_untried) = (Some(source), true);
    }

    pub fn is_line(&self) -> bool {
        !matches!(self.target, Target::Cell(..))
    }

    /// What the typing is taken to mean, or why it cannot be used.
    pub fn reading(&self, Context { file, keymap, cursor, .. }: Context) -> Option<Text> {
        if let Some(error) = &self.error {
            return Some(Text::error(error));
        }
        let Target::Cell(_, Part::Mentions(column)) = self.target else { return None };
        let known = typed::parse(&self.original).unwrap_or_default();
        let new =
            cursor.row.and_then(|row| row.cell(column).find(|link| known.iter().all(|old| old.text != link.text)));
        if let Some(link) = new.filter(|_| column != Column::Valid && file.document().expects_citations()) {
            let source =
                file.table().meta.sources_of(link).first().map_or("no source".into(), |source| excerpt(source, 36));
            let key = keymap.keys(Action::Cite).into_iter().max_by_key(|key| key.len()).unwrap_or_default();
            let line = Text::plain(format!("{} {} cites ", glyph(&link.text), code_points(&link.text)))
                .and(Role::Citation, source);
            return Some(line.and(Role::Key, format!("  {key}")).and(Role::Dim, " changes it"));
        }
        let entries: Vec<String> =
            typed::parse(self.input.value()).ok()?.iter().map(|entry| describe(&entry.text)).collect();
        let hint = || Text::dim("characters or hex, with spaces between; (2) cites a reference");
        Some(if entries.is_empty() { hint() } else { Text::plain(entries.join(", ")) })
    }

    /// What a new link cites: what it or the way back did before, else the user's last pick or the only reference.
    fn usual_citations(&self, file: &OpenFile, row: &Row, column: Column, text: &str) -> String {
        let references = &file.table().meta.references;
        let former =
            file.baseline().table().row(row.entry()).and_then(|old| old.cell(column).find(|link| link.text == text));
        let back = || file.table().row(text)?.cell(column).find(|link| link.text == row.entry());
        let known =
            former.or_else(back).filter(|link| link.cited().all(|id| file.table().meta.reference(id).is_some()));
        let only = references.first().filter(|_| references.len() == 1).map(|reference| &reference.id);
        let usual = self.citation.as_ref().or(only).filter(|_| file.document().expects_citations());
        known.map(|link| &link.citations).or(usual).map_or(String::new(), ToString::to_string)
    }

    fn mentions_typed(&self, file: &OpenFile, row: &Row, column: Column, text: &str) -> Result<Vec<Mention>> {
        let mut unused: Vec<&Mention> = row.cell(column).collect();
        let mut mention = |Typed { text, citations, extras }| {
            let old = unused.iter().position(|link| link.text == text).map(|index| unused.remove(index));
            let mention = match (old, column) {
                (_, Column::Valid) => Mention { text, ..row.valid.clone() },
                (Some(old), _) => old.clone(),
                (None, _) => Mention {
                    column,
                    ..file.table().new_variant(&text, &self.usual_citations(file, row, column, &text))
                },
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

    /// What the typing does to the table as it was when the typing began.
    pub fn edit(&self, file: &OpenFile) -> Result<Edit> {
        let (document, text) = (file.document(), self.input.value());
        Ok(match &self.target {
            Target::NewLine(line) => Edit::Source(vec![document.source().insert_lines(*line, &[text.into()])]),
            _ if text == self.original => Edit::Source(Vec::new()),
            Target::Line(line) => Edit::Source(vec![document.line_edit(*line, text)]),
            Target::Cell(key, Part::Comment) => {
                Edit::Changes(vec![Change::SetComment(key.clone(), text.trim().into())])
            }
            Target::Cell(key, Part::Mentions(column)) => {
                let index = file.table().find(key).ok_or_else(|| Error::new("the row is gone"))?;
                let (row, mut sources) = (&file.table().rows()[index], Sources::of(file.table()));
                let mut mentions = self.mentions_typed(file, row, *column, text)?;
                let is_new = |link: &&mut Mention| {
                    *column != Column::Valid && row.cell(*column).all(|old| old.text != link.text)
                };
                for (link, source) in mentions.iter_mut().filter(is_new).zip(self.source.iter().cycle()) {
                    link.citations = sources.id_of(source);
                }
                Edit::Changes([sources.changes, vec![Change::SetCell(key.clone(), *column, mentions)]].concat())
            }
        })
    }
}
