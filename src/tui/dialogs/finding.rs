//! Finding rows and lines, and filtering the grid.

use crate::analysis::table::explain::Subject;
use crate::error::{Result, bail};
use crate::format::{Citing, typed};
use crate::model::unicode::display::{code_points, excerpt, glyph, glyphs};
use crate::model::unicode::names;
use crate::tui::panes::Place;
use crate::tui::panes::table::filter::{Filter, Order, category_of};
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_MATCHES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Match {
    Row(usize),
    Line(usize),
}

/// Best first: the valid column, then variants, names, and last comments and whatever else the text holds.
fn matches(scene: &Scene, query: &str) -> Vec<(Match, &'static str)> {
    let (table, source) = (scene.table(), scene.file().document().source());
    let entries: Vec<_> =
        typed::parse(query).unwrap_or_default().into_iter().take(16).map(|typed| typed.text).collect();
    let letters = entries.iter().filter(|entry| !entry.is_ascii()).flat_map(|entry| entry.chars());
    let wanted = entries
        .iter()
        .filter(|_| entries.len() == 1 || !query.is_ascii() || query.contains(|c: char| c.is_ascii_digit()));
    let valid =
        wanted.clone().filter_map(|entry| table.index_of(entry)).chain(letters.filter_map(|c| table.index_of_char(c)));
    let naming = wanted.flat_map(|entry| table.rows_naming(entry)).filter_map(|row| table.index_of(row.entry()));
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
    let in_text = offsets.into_iter().map(|offset| {
        match scene.file().document().row_at(offset).filter(|_| !scene.tab().table.shows_source()) {
            Some(index) => Match::Row(index),
            None => Match::Line(source.line_at(offset)),
        }
    });
    let mut seen = rustc_hash::FxHashSet::default();
    (valid.map(|index| (Match::Row(index), "valid")))
        .chain(naming.map(|index| (Match::Row(index), "variant")))
        .chain(named.into_iter().map(|(_, index)| (Match::Row(index), "name")))
        .chain(in_text.map(|found| (found, "text")))
        .filter(|&(found, _)| match found {
            Match::Row(_) => seen.insert(found),
            Match::Line(line) => {
                scene
                    .file()
                    .document()
                    .row_at(source.line_start(line))
                    .is_none_or(|index| !seen.contains(&Match::Row(index)))
                    && seen.insert(found)
            }
        })
        .take(MOST_MATCHES)
        .collect()
}

impl Match {
    fn line(self, scene: &Scene) -> usize {
        match self {
            Self::Row(index) => scene.file().document().line_of_row(index) - 1,
            Self::Line(line) => line,
        }
    }

    fn text(self, scene: &Scene) -> Text {
        let Self::Row(index) = self else {
            return Text::plain(scene.file().document().source().line(self.line(scene)).trim());
        };
        let row = &scene.table().rows()[index];
        let variants = glyphs(scene.table().other_variants(row).map(|link| &link.text));
        let remark = if row.comment().is_empty() { names::names(row.entry()) } else { row.comment().into() };
        let text =
            Text::of(Role::Strong, glyph(row.entry())).padded(3).and(Role::Code, code_points(row.entry())).padded(11);
        text.and(Role::Text, variants).padded(20).and(Role::Dim, remark)
    }

    fn go(self, scene: &Scene) -> Request {
        Request::Jump(match self {
            Self::Row(index) => Place::Row(index),
            Self::Line(line) => Place::Offset(scene.file().document().source().line_start(line)),
        })
    }
}

pub fn find(text: &str) -> Request {
    std::thread::spawn(names::index);
    let build = |scene: &Scene, values: &[&str]| {
        let query = values[0];
        if query.is_empty() {
            return Ok(Content::hint("A character, its hex, or words of its name or comment."));
        }
        let choice = |(found, place): (Match, &str)| {
            let (line, query) = (Text::dim(format!("{:>6}  {place:<8}", found.line(scene) + 1)), query.to_owned());
            Choice::new(line.then(found.text(scene)), move |scene| {
                Ok(Request::RememberSearch(query.clone()).and(found.go(scene)))
            })
        };
        let found = matches(scene, query);
        let none =
            found.is_empty().then(|| Text::of(Role::Warning, format!("▲ Nothing matches {}", excerpt(query, 40))));
        Ok(Content::new(none, found.into_iter().map(choice)))
    };
    Dialog::new("Find", build).field("Find", text).into()
}

pub fn find_next(scene: &Scene) -> Result<Request> {
    if scene.last_search.is_empty() {
        return Ok(find(""));
    }
    let (tab, file, found) = (scene.tab(), scene.file(), matches(scene, &scene.last_search));
    let is_here = |(candidate, _): &(Match, &str)| match *candidate {
        Match::Row(index) => tab.table.row_index(file) == Some(index),
        Match::Line(line) => file.document().source().line_at(tab.table.span(file).start()) == line,
    };
    let next = found.iter().position(is_here).map_or(0, |here| (here + 1) % found.len());
    let Some((target, _)) = found.get(next) else { bail!("nothing matches {}", excerpt(&scene.last_search, 40)) };
    Ok(target.go(scene).and(Request::say(format!("Match {} of {}", next + 1, found.len()))))
}

pub fn go_to_line() -> Request {
    let build = |scene: &Scene, values: &[&str]| {
        let count = scene.file().document().source().line_count();
        let line = match values[0].chars().map(crate::model::text::narrow).collect::<String>().parse::<usize>() {
            _ if values[0].is_empty() => return Ok(Content::hint(&format!("From 1 to {count}."))),
            Ok(number) => Match::Line(number.clamp(1, count) - 1),
            Err(_) => bail!("type the number of a line"),
        };
        Ok(Content::new([], [Choice::new(line.text(scene), move |scene| Ok(line.go(scene)))]))
    };
    Dialog::new("Go to line", build).field("Line", "").into()
}

pub fn filter(scene: &Scene) -> Request {
    let table = scene.table();
    let mut filters = Vec::from(
        [Filter::All, Filter::Problems, Filter::Variants, Filter::Changes].map(|filter| (filter, String::new())),
    );
    if scene.file().document().format().citing() != Citing::Impossible {
        filters.push((Filter::Uncited, String::new()));
    }
    for category in table.rows().iter().map(|row| Filter::Category(category_of(row))) {
        filters.extend(filters.iter().all(|(known, _)| *known != category).then_some((category, String::new())));
    }
    let tags = table.usage().tags.into_keys().map(|tag| Subject::Tag(tag.clone()));
    filters.extend(tags.map(|tag| (Filter::Naming(tag.clone(), tag.title(table)), String::new())));
    filters.extend(
        table.meta.references.iter().map(|cited| (Filter::Citing(cited.id.clone()), cited.description.clone())),
    );
    let build = move |scene: &Scene, values: &[&str]| {
        let words = values[0].to_lowercase();
        let is_found = |(filter, remark): &&(Filter, String)| {
            format!("{} {remark}", filter.title()).to_lowercase().contains(&words)
        };
        let by_words = Filter::Words(words.clone());
        let has_any =
            !words.is_empty() && (0..scene.table().rows().len()).any(|index| by_words.admits(scene.file(), index));
        let choice = |(filter, remark): (Filter, String)| {
            let line = Text::plain(filter.title()).and(Role::Dim, format!("  {remark}"));
            Choice::asking(line, move || Request::SetFilter(filter.clone()))
        };
        let found =
            has_any.then_some((by_words, String::new())).into_iter().chain(filters.iter().filter(is_found).cloned());
        Ok(Content::new([], found.map(choice)))
    };
    Dialog::new("Show", build).field("Words of a name", "").into()
}

pub fn sort() -> Request {
    let choice = |order: Order| Choice::asking(Text::plain(order.title()), move || Request::SetOrder(order));
    Dialog::fixed("Sort the view", Content::new([], Order::ALL.map(choice))).into()
}
