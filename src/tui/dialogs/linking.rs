//! Thinking in variant sets: linking, unlinking, the preferred variant, and suggestions.

use std::collections::{BTreeMap, BTreeSet};

use super::proposing::{changing, citing};
use crate::error::{Error, Result, bail};
use crate::format::typed;
use crate::table::{Column, Entry, Table};
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::panes::detail::introduction;
use crate::tui::panes::grid::Part;
use crate::tui::panes::grid_view::heading;
use crate::tui::tab::Tab;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::{code_points, glyph, glyphs};
use crate::unicode::{han, lookalike, single};

const LARGEST_SET: usize = 200;

fn entry_here(app: &App) -> Result<Entry> {
    app.tab().entry().map(Entry::from).ok_or_else(|| Error::new("the cursor is on no character"))
}

/// What the links among `members` cite already.
fn cited_within<'t>(table: &'t Table, members: &BTreeSet<Entry>) -> &'t str {
    let mut links = members.iter().filter_map(|member| table.row(member)).flat_map(|row| table.other_variants(row));
    links.next().map_or("", |link| &link.citations)
}

fn link_content(tab: &Tab, text: &str) -> Result<Content> {
    let entries: BTreeSet<Entry> = typed::parse(text).map_err(Error::new)?.into_iter().map(|own| own.text).collect();
    let members: BTreeSet<Entry> =
        entries.iter().take(LARGEST_SET + 1).flat_map(|entry| tab.table().variant_set(entry)).collect();
    if members.len() < 2 {
        return Ok(Content::hint("Two or more characters, or their hex, with spaces between."));
    } else if members.len() > LARGEST_SET {
        bail!("a set of more than {LARGEST_SET} is not linked from here");
    }
    let shown = |text: Text, member: &Entry| {
        text.and(Role::Strong, format!(" {} ", glyph(member))).and(Role::Code, code_points(member))
    };
    let lines = vec![members.iter().fold(Text::dim("The whole set:"), shown)];
    let (report, entries) = (format!("Linked {}", glyphs(&members)), Vec::from_iter(entries));
    let mut content = citing(tab, "Link", &report, cited_within(tab.table(), &members), move |tab, id| {
        tab.table().link(&entries, id)
    });
    content.choices =
        content.choices.into_iter().map(|choice| choice.and_then(|app| app.tab_mut().grid.selected.clear())).collect();
    Ok(Content { lines, ..content })
}

/// Starts from `entries`, or else from the selected rows or the character under the cursor.
pub fn link(app: &mut App, entries: Option<Vec<Entry>>) {
    let selected = Some(Vec::from_iter(app.tab().grid.selected.iter().cloned())).filter(|own| !own.is_empty());
    let entries = entries.or(selected).unwrap_or_else(|| Vec::from_iter(entry_here(app)));
    let text: String = entries.iter().map(|entry| typed::show(entry) + " ").collect();
    app.open(
        Dialog::new("Link as variants", |app, values| link_content(app.tab(), values[0])).field("Characters", text),
    );
}

pub fn unlink(app: &mut App) -> Result<()> {
    let entry = entry_here(app)?;
    let others: Vec<Entry> =
        app.tab().table().variant_set(&entry).into_iter().filter(|other| *other != entry).collect();
    if others.is_empty() {
        bail!("{} is in no variant set", glyph(&entry));
    }
    let (own, others) = (glyph(&entry), glyphs(others));
    let line = Text::plain(format!("Take {own} away from {others}"));
    let choice = changing(line, format!("Took {own} out of its set"), move |tab| tab.table().unlink(&entry));
    app.open(Dialog::fixed("Take out of its set", Content::new([], [choice])));
    Ok(())
}

pub fn prefer(app: &mut App) -> Result<()> {
    let (entry, tab) = (entry_here(app)?, app.tab());
    if tab.table().preferred_columns() == 0 {
        bail!("an {} table has no preferred variants", tab.document().format().title());
    }
    let column = if let Part::Mentions(Column::Preferred(column)) = tab.part() { column } else { 0 };
    let members = tab.table().whole_set(&entry)?;
    let title = heading(Part::Mentions(Column::Preferred(column)), tab.table());
    let choice = |member: &Entry| {
        let cell = tab.table().row(member).and_then(|row| row.cell(Column::Preferred(column)).next());
        let known = cell.map(|own| own.citations.as_str()).unwrap_or(cited_within(tab.table(), &members));
        let (member, citations) = (member.clone(), tab.citation.clone().unwrap_or(known.into()));
        let report = format!("{} is now the {title} variant of its set", glyph(&member));
        changing(introduction(&member), report, move |tab| tab.table().prefer(&member, column, &citations))
    };
    let suggested = members.iter().position(|member| *member == entry).unwrap_or(0);
    let content = Content { suggested, ..Content::new([], members.iter().map(choice)) };
    app.open(Dialog::fixed(format!("The {title} variant of the whole set"), content));
    Ok(())
}

pub fn suggest(app: &mut App) -> Result<()> {
    let entry = entry_here(app)?;
    let (entries, own) = (app.tab().table().clone(), entry.clone());
    let find = move |_: &_| {
        let mut reasons: BTreeMap<Entry, Vec<String>> = BTreeMap::new();
        for (variant, kind) in single(&own).map(han::variants).unwrap_or_default() {
            reasons.entry(variant.to_string().into()).or_default().push(format!("Unihan: {kind}"));
        }
        let groups = lookalike::groups(entries.entries().map(|row| row.entry()));
        for other in groups.into_iter().filter(|group| group.contains(&own.as_str())).flatten() {
            reasons.entry(other.into()).or_default().push("looks alike (UTS 39)".into());
        }
        Ok(reasons)
    };
    app.start_job("Looking for variants", find, move |app, reasons| {
        let (table, set) = (app.tab().table(), app.tab().table().variant_set(&entry));
        let choice = |(other, reasons): (&Entry, &Vec<String>)| {
            let (pair, state) = (
                vec![entry.clone(), other.clone()],
                if table.row(other).is_some() { "" } else { "; not in the table" },
            );
            let line = Text::of(Role::Strong, glyph(other)).padded(3).and(Role::Code, code_points(other)).padded(12);
            Choice::doing(line.and(Role::Text, reasons.join(", ")).and(Role::Dim, state), move |app| {
                link(app, Some(pair.clone()))
            })
        };
        let choices: Vec<Choice> = reasons.iter().filter(|(other, _)| !set.contains(*other)).map(choice).collect();
        let hint = if choices.is_empty() {
            "Unihan and UTS 39 suggest nothing that is not linked already."
        } else {
            "Choosing one shows the link before it is made."
        };
        app.open(Dialog::fixed(format!("Suggestions for {}", glyph(&entry)), Content::new([Text::dim(hint)], choices)));
        Ok(())
    });
    Ok(())
}

pub fn look_alikes(app: &mut App) {
    let table = app.tab().table().clone();
    let find = move |_: &_| {
        Ok(table.unlinked_look_alikes().into_iter().map(|group| group.into_iter().map(Entry::from).collect()).collect())
    };
    app.start_job("Looking for look-alikes", find, |app, groups: Vec<Vec<Entry>>| {
        let choice = |group: Vec<Entry>| {
            let line = group.iter().fold(Text::default(), |text, own| {
                text.and(Role::Strong, glyph(own)).and(Role::Code, format!(" {}  ", code_points(own)))
            });
            Choice::doing(line, move |app| link(app, Some(group.clone())))
        };
        let hint = if groups.is_empty() {
            "None is left unlinked."
        } else {
            "These are easily confused (UTS 39), but are not variants."
        };
        app.open(Dialog::fixed("Look-alikes", Content::new([Text::dim(hint)], groups.into_iter().map(choice))));
        Ok(())
    });
}
