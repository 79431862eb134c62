//! Candidates for variants: from Unihan, from UTS 39, and by their drawn shapes. Each is advice, and one key links it.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::linking;
use crate::error::{Error, Result};
use crate::glyph::{ADVICE, Fonts, Shapes};
use crate::model::table::{Entry, Row, Table};
use crate::model::unicode::display::{code_points, counted, glyph, glyphs};
use crate::model::unicode::joining::joining;
use crate::model::unicode::properties::script;
use crate::model::unicode::{han, lookalike, single};
use crate::progress::Progress;
use crate::project::workspace::Opened;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const NEAREST_OF_ENTRY: usize = 12;
/// Of any script, and of any open table.
const NEAREST_ELSEWHERE: usize = 4;
const JOINER: &str = "\u{200D}";
const NEAREST_IN_TABLE: usize = 2;
const MOST_PAIRS: usize = 300;
/// With more pairs to compare than this, shapes are ranked for one character at a time.
const MOST_COMPARISONS: usize = 30_000_000;

#[derive(Default)]
struct LookAlikeEvidence {
    sources: Vec<String>,
    score: Option<f32>,
}

#[derive(Default)]
struct Found {
    pairs: BTreeMap<[Entry; 2], LookAlikeEvidence>,
    remarks: Vec<String>,
}

/// What a search in the background needs. The current table comes first.
struct LookAlikeSearch {
    tables: Vec<Opened>,
    fonts: crate::glyph::FontSource,
    language: String,
}

fn scripts(entry: &str) -> Option<icu_properties::props::Script> {
    entry.chars().next().map(script)
}

impl LookAlikeSearch {
    fn of(scene: &Scene) -> Self {
        let others = scene.files().filter(|file| file.id != scene.tab().id);
        let tables = [scene.file()].into_iter().chain(others).map(|file| file.shared().clone()).collect();
        Self { tables, fonts: scene.folders.fonts, language: scene.language() }
    }

    /// The closest shapes among the table's letters of the entry's script: alone, and joined if the entry joins.
    fn in_own_script(&self, entry: &str, nearest: usize, found: &mut Found, progress: &Progress) -> Result<()> {
        let letters = Vec::from_iter(
            self.tables[0].table().repertoire().map(Row::entry).filter(|other| scripts(other) == scripts(entry)),
        );
        let joins = |text: &str| single(text).and_then(joining).is_some();
        let positions = [("", ""), ("", JOINER), (JOINER, JOINER), (JOINER, "")];
        for (before, after) in positions.into_iter().take(if joins(entry) { 4 } else { 1 }) {
            let shapes = |entries: &[&str]| {
                let texts = Vec::from_iter(entries.iter().map(|entry| format!("{before}{entry}{after}")));
                Shapes::of(
                    &Vec::from_iter(texts.iter().map(String::as_str)),
                    Fonts::of(self.fonts),
                    &self.language,
                    progress,
                )
            };
            let (own, others) = (shapes(&[entry])?, shapes(&letters)?);
            for near in (0..own.drawn.len()).flat_map(|place| own.nearest(place, &others, nearest, true)) {
                let score = &mut found.of(entry, near.entry.trim_matches('\u{200D}')).score;
                *score = Some(score.map_or(near.score, |known| known.max(near.score)));
            }
        }
        Ok(())
    }

    /// The pairs of one of `own` and an entry of any open table.
    fn run(&self, own: &[&str], nearest: usize, progress: &Progress) -> Result<Found> {
        let mut all = Vec::from_iter(
            self.tables
                .iter()
                .flat_map(|opened| opened.table().repertoire())
                .map(Row::entry)
                .chain(own.iter().copied()),
        );
        all.sort_unstable();
        all.dedup();
        let mut found = Found::default();
        for group in lookalike::groups(all.iter().copied()) {
            for one in group.iter().filter(|one| own.binary_search(one).is_ok()) {
                group
                    .iter()
                    .filter(|other| *other != one)
                    .for_each(|other| found.of(one, other).sources = vec!["UTS 39".into()]);
            }
        }
        let fonts = Fonts::of(self.fonts);
        if fonts.is_empty() {
            found.remarks.push("No fonts are installed, so no shapes are compared.".into());
        } else if own.len() * all.len() > MOST_COMPARISONS {
            found
                .remarks
                .push("So many shapes are ranked only for one character at a time, by suggesting its variants.".into());
        } else {
            let (texts, own) = (own, Shapes::of(own, fonts, &self.language, progress)?);
            let all = Shapes::of(&all, fonts, &self.language, progress)?;
            for (place, entry) in own.drawn.iter().enumerate() {
                progress.refuse_if_cancelled()?;
                let count = if texts.len() == 1 { NEAREST_ELSEWHERE } else { nearest };
                own.nearest(place, &all, count, true)
                    .into_iter()
                    .for_each(|near| found.of(entry, &near.entry).score = Some(near.score));
            }
            if let [entry] = texts {
                self.in_own_script(entry, nearest, &mut found, progress)?;
            }
            found.remarks.push(format!("{ADVICE} Drawn in {}.", all.fonts.join(", ")));
            let undrawn = glyphs(all.undrawn.iter().map(|(entry, _)| entry));
            found.remarks.extend(
                (!undrawn.is_empty())
                    .then(|| format!("No font draws {}: {undrawn}", counted(all.undrawn.len(), "row"))),
            );
        }
        Ok(found)
    }
}

impl Found {
    /// A pair is listed once, whichever way round it was found.
    fn of(&mut self, one: &str, other: &str) -> &mut LookAlikeEvidence {
        let reversed = [other, one].map(Entry::from);
        let key = if self.pairs.contains_key(&reversed) { reversed } else { [one, other].map(Entry::from) };
        self.pairs.entry(key).or_default()
    }

    fn screen(self, title: String) -> Request {
        let mut pairs = Vec::from_iter(self.pairs);
        let rank = |([one, other], evidence): &([Entry; 2], LookAlikeEvidence)| {
            evidence.score.unwrap_or(0.0)
                + 2.0 * f32::from(!evidence.sources.is_empty())
                + f32::from(scripts(one) == scripts(other))
        };
        pairs.sort_by(|one, other| rank(other).total_cmp(&rank(one)));
        pairs.truncate(MOST_PAIRS);
        let (pairs, remarks) = (Rc::new(pairs), self.remarks);
        let build = move |scene: &Scene| {
            let none = pairs.is_empty().then(|| "Nothing suggests a variant.".to_owned());
            let commands = vec![Command::new(Action::Loupe, "loupe", |_| Ok(Request::Perform(Action::Loupe)))];
            let choices = pairs.iter().map(|(pair, evidence)| choice(scene.table(), pair, evidence));
            Ok(Content { commands, ..Content::new(none.iter().chain(&remarks).map(Text::dim), choices) })
        };
        Dialog::screen(title, build).into()
    }
}

fn choice(table: &Table, pair: &[Entry; 2], LookAlikeEvidence { sources, score }: &LookAlikeEvidence) -> Choice {
    let member =
        |entry: &Entry| Text::of(Role::Strong, glyph(entry)).padded(3).and(Role::Code, code_points(entry)).padded(12);
    let state = match pair {
        [one, other] if table.links(one, other) || table.links(other, one) => "  linked",
        [_, other] if table.row(other).is_none() => "  not in this table",
        _ => "",
    };
    let line = member(&pair[0])
        .then(member(&pair[1]))
        .and(Role::Text, score.map_or("    ".into(), |score| format!("{score:.2}")));
    let (line, linked) =
        (line.and(Role::Text, format!("  {}", sources.join(", "))).and(Role::Dim, state), pair.to_vec());
    let link = move |scene: &Scene| Ok(linking::link(scene, Some(linked.clone())));
    Choice::new(line, link.clone()).showing(pair.clone()).keeping_dialog().command(Action::Link, "link", link)
}

pub fn of_entry(scene: &Scene) -> Result<Request> {
    let entry = Entry::from(scene.entry().ok_or_else(|| Error::new("the cursor is on no character"))?);
    let (search, title) = (LookAlikeSearch::of(scene), format!("Suggestions for {}", glyph(&entry)));
    let find = move |progress: &Progress| {
        let mut found = search.run(&[&entry], NEAREST_OF_ENTRY, progress)?;
        for (variant, kind) in single(&entry).map(han::variants).unwrap_or_default() {
            found.of(&entry, &variant.to_string()).sources.push(format!("Unihan: {kind}"));
        }
        Ok(found)
    };
    Ok(Request::job("Looking for variants", find, |_, found| Ok(found.screen(title))))
}

pub fn of_table(scene: &Scene) -> Request {
    let search = LookAlikeSearch::of(scene);
    let find = move |progress: &Progress| {
        let mut own = Vec::from_iter(search.tables[0].table().repertoire().map(Row::entry));
        own.sort_unstable();
        search.run(&own, NEAREST_IN_TABLE, progress)
    };
    Request::job("Looking for look-alikes", find, |_, found| Ok(found.screen("Look-alikes".into())))
}
