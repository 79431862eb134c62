//! Finding rows and lines, and filtering the grid.

use crate::error::{Error, Result, bail};
use crate::format::typed;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::panes::Pane;
use crate::tui::panes::grid::Filter;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{code_points, excerpt, glyph, glyphs};
use crate::unicode::names;

const MOST_MATCHES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Match {
    Row(usize),
    Line(usize),
}

/// Best first: the valid column, then variants, names, and last comments and whatever else the text holds.
fn matches(tab: &Tab, query: &str) -> Vec<(Match, &'static str)> {
    let (table, source) = (tab.table(), tab.document().source());
    let entries: Vec<_> = typed::parse(query).unwrap_or_default().into_iter().take(16).map(|own| own.text).collect();
    let letters = entries.iter().filter(|entry| !entry.is_ascii()).flat_map(|entry| entry.chars());
    let own = entries
        .iter()
        .filter(|_| entries.len() == 1 || !query.is_ascii() || query.contains(|c: char| c.is_ascii_digit()));
    let valid =
        own.clone().filter_map(|entry| table.index_of(entry)).chain(letters.filter_map(|c| table.index_of_char(c)));
    let naming = own.flat_map(|entry| table.rows_naming(entry)).filter_map(|row| table.index_of(row.entry()));
    let words = query.to_ascii_uppercase().replace('-', " ");
    let is_name = words.len() > 2 && words.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b' ');
    let index = if is_name { names::index() } else { &[] };
    let mut named: Vec<(usize, usize)> = (index.iter())
        .filter_map(|(c, name)| {
            table.index_of_char(*c).filter(|_| names::matches(name, &words)).map(|row| (name.len(), row))
        })
        .take(MOST_MATCHES)
        .collect();
    named.sort_unstable();
    let spellings = [query.to_owned(), query.to_uppercase(), query.to_lowercase()];
    let find = |spelling: &String| {
        memchr::memmem::find_iter(source.text().as_bytes(), spelling).take(4 * MOST_MATCHES).collect::<Vec<_>>()
    };
    let mut offsets: Vec<usize> = spellings.iter().flat_map(find).collect();
    offsets.sort_unstable();
    let in_text = offsets.into_iter().map(|offset| match tab.row_at(offset).filter(|_| !tab.shows_source) {
        Some(index) => Match::Row(index),
        None => Match::Line(source.line_at(offset)),
    });
    let mut seen = rustc_hash::FxHashSet::default();
    (valid.map(|index| (Match::Row(index), "valid")))
        .chain(naming.map(|index| (Match::Row(index), "variant")))
        .chain(named.into_iter().map(|(_, index)| (Match::Row(index), "name")))
        .chain(in_text.map(|found| (found, "text")))
        .filter(|&(found, _)| match found {
            Match::Row(_) => seen.insert(found),
            Match::Line(line) => {
                tab.row_at(source.line_start(line)).is_none_or(|index| !seen.contains(&Match::Row(index)))
                    && seen.insert(found)
            }
        })
        .take(MOST_MATCHES)
        .collect()
}

impl Match {
    fn line(self, tab: &Tab) -> usize {
        match self {
            Self::Row(index) => tab.document().line_of_row(index) - 1,
            Self::Line(line) => line,
        }
    }

    fn text(self, tab: &Tab) -> Text {
        let Self::Row(index) = self else { return Text::plain(tab.document().source().line(self.line(tab)).trim()) };
        let row = &tab.table().rows()[index];
        let variants = glyphs(tab.table().other_variants(row).map(|link| &link.text));
        let remark = if row.comment().is_empty() { names::names(row.entry()) } else { row.comment().into() };
        let text =
            Text::of(Role::Strong, glyph(row.entry())).padded(3).and(Role::Code, code_points(row.entry())).padded(11);
        text.and(Role::Text, variants).padded(20).and(Role::Dim, remark)
    }

    fn go(self, app: &mut App) {
        app.pane = Pane::Table;
        let tab = app.tab_mut();
        tab.leave_trail();
        tab.source.lines.position = self.line(tab);
        match self {
            Self::Row(index) => tab.reveal_row(index),
            Self::Line(line) => tab.go_to(tab.document().source().line_start(line)),
        }
        tab.follow_cursor();
    }
}

pub fn find(app: &mut App, text: &str) {
    std::thread::spawn(names::index);
    let build = |app: &App, values: &[&str]| {
        let (tab, query) = (app.tab(), values[0]);
        if query.is_empty() {
            return Ok(Content::hint("A character, its hex, or words of its name or comment."));
        }
        let choice = |(found, place): (Match, &str)| {
            let (line, query) = (Text::dim(format!("{:>6}  {place:<8}", found.line(tab) + 1)), query.to_owned());
            Choice::doing(line.then(found.text(tab)), move |app| {
                app.last_search.clone_from(&query);
                found.go(app);
            })
        };
        let found = matches(tab, query);
        let none =
            found.is_empty().then(|| Text::of(Role::Warning, format!("▲ Nothing matches {}", excerpt(query, 40))));
        Ok(Content::new(none, found.into_iter().map(choice)))
    };
    app.open(Dialog::new("Find", build).field("Find", text));
}

pub fn find_next(app: &mut App) -> Result<()> {
    if app.last_search.is_empty() {
        find(app, "");
        return Ok(());
    }
    let (tab, found) = (app.tab(), matches(app.tab(), &app.last_search));
    let is_here = |(own, _): &(Match, &str)| match *own {
        Match::Row(index) => tab.row_index() == Some(index),
        Match::Line(line) => tab.document().source().line_at(tab.offset()) == line,
    };
    let next = found.iter().position(is_here).map_or(0, |here| (here + 1) % found.len());
    found.get(next).ok_or_else(|| Error::new(format!("nothing matches {}", excerpt(&app.last_search, 40))))?.0.go(app);
    app.say(format!("Match {} of {}", next + 1, found.len()));
    Ok(())
}

pub fn go_to_line(app: &mut App) {
    let build = |app: &App, values: &[&str]| {
        let count = app.tab().document().source().line_count();
        let line = match values[0].chars().map(crate::text::narrow).collect::<String>().parse::<usize>() {
            _ if values[0].is_empty() => return Ok(Content::hint(&format!("From 1 to {count}."))),
            Ok(number) => Match::Line(number.clamp(1, count) - 1),
            Err(_) => bail!("type the number of a line"),
        };
        Ok(Content::new([], [Choice::doing(line.text(app.tab()), move |app| line.go(app))]))
    };
    app.open(Dialog::new("Go to line", build).field("Line", ""));
}

pub fn filter(app: &mut App) {
    let meta = &app.tab().table().meta;
    let plain = [Filter::All, Filter::Problems, Filter::Variants, Filter::Changes].map(|filter| (filter, ""));
    let citing = meta.references.iter().map(|own| (Filter::Citing(own.id.clone()), own.description.as_str()));
    let choice = |(filter, remark): (Filter, &str)| {
        Choice::doing(Text::plain(filter.title()).and(Role::Dim, format!("  {remark}")), move |app| {
            (app.pane, app.tab_mut().shows_source) = (Pane::Table, false);
            app.tab_mut().set_filter(filter.clone());
        })
    };
    let content = Content::new([], plain.into_iter().chain(citing).map(choice));
    app.open(Dialog::fixed("Show", content));
}
