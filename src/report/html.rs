//! Self-contained HTML pages: a report and a comparison. The templates escape every value.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use minijinja::Environment;
use minijinja::value::Serde;
use serde_json::{Value, json};

use super::changes::Report;
use super::section::{Page, omitted};
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::table::{Column, Entry, Table};
use crate::model::unicode::display::{code_points, glyph, visible};
use crate::model::unicode::language::Tag;
use crate::model::unicode::names::names;
use crate::model::unicode::properties::is_right_to_left;

const TEMPLATES: [(&str, &str); 2] =
    [("page.html", include_str!("templates/page.html")), ("changes.html", include_str!("templates/changes.html"))];
/// A set with more members than this is listed but not drawn.
const LARGEST_DRAWN: usize = 12;

fn render(template: &str, values: Value) -> Result<String> {
    let mut environment = Environment::new();
    // A right-to-left run ends in a mark, so that it cannot reorder what follows it in the sentence.
    environment.add_filter("text", |text: &str| crate::model::unicode::display::isolated(&visible(text)));
    TEMPLATES.into_iter().try_for_each(|(name, source)| environment.add_template(name, source)).map_err(Error::new)?;
    environment
        .get_template(template)
        .and_then(|page| page.render(Serde(values)))
        .map(|page| page + "\n")
        .map_err(Error::new)
}

/// The language decides which of a Han character's regional shapes is drawn.
pub(super) fn language(tables: &[&Table]) -> String {
    let tag = tables.iter().flat_map(|table| table.meta.tags()).next().as_ref().map_or("und".into(), Tag::bcp47);
    [("und-Jpan", "ja"), ("und-Kore", "ko"), ("und-Hans", "zh-Hans"), ("und-Hant", "zh-Hant")]
        .iter()
        .find(|(script, _)| *script == tag)
        .map_or(tag, |(_, language)| (*language).into())
}

fn character(text: &str) -> Value {
    let direction = if text.chars().any(is_right_to_left) { "rtl" } else { "ltr" };
    json!({ "glyph": glyph(text), "code": code_points(text), "name": names(text), "dir": direction })
}

/// The members on a circle, with a line for each link. `other` shows which links are this version's alone.
fn picture(members: &[&Entry], table: &Table, other: &Table) -> Value {
    let radius = 26.0 + 9.0 * members.len() as f64;
    let place = |index: usize| {
        let angle = TAU * index as f64 / members.len() as f64 + if members.len() == 2 { TAU / 2.0 } else { TAU * 0.75 };
        [radius * angle.cos(), radius * angle.sin()]
    };
    let mut edges = Vec::new();
    for (one, another) in (0..members.len()).flat_map(|one| (0..one).map(move |another| (one, another))) {
        let directions =
            |table: &Table| [table.links(members[one], members[another]), table.links(members[another], members[one])];
        let [forward, backward] = directions(table);
        let (from, to) = if forward { (place(one), place(another)) } else { (place(another), place(one)) };
        let shortening = 23.0 / (to[0] - from[0]).hypot(to[1] - from[1]);
        let point = |share: f64| [0, 1].map(|axis| (from[axis] + (to[axis] - from[axis]) * share).round() as i64);
        edges.extend((forward || backward).then(|| {
            json!({ "from": point(shortening), "to": point(1.0 - shortening), "one_way": forward != backward, "differs": directions(other) != [forward, backward] })
        }));
    }
    let is_preferred = |member: &str| {
        let mut rows = members.iter().filter_map(|other| table.row(other)).filter(|row| row.entry() != member);
        rows.any(|row| row.links().any(|link| link.column != Column::Variants && link.text == member))
    };
    let node = |(index, member): (usize, &&Entry)| json!({ "at": place(index).map(|axis| axis.round() as i64), "char": character(member), "valid": table.row(member).is_some(), "preferred": is_preferred(member) });
    let height = if members.len() == 2 { 0.0 } else { radius } + 36.0;
    json!({ "half": [radius as i64 + 36, height as i64], "edges": edges, "nodes": members.iter().enumerate().map(node).collect::<Vec<_>>() })
}

pub fn changes(report: &Report) -> Result<String> {
    let ([old, new], comparison) = (report.comparison.documents().map(Document::table), report.comparison);
    let set = |set: &crate::analysis::table::diff::SetChange| {
        let members = Vec::from_iter(set.before.iter().chain(&set.after).flatten().collect::<BTreeSet<_>>());
        let pictures =
            (members.len() <= LARGEST_DRAWN).then(|| [picture(&members, old, new), picture(&members, new, old)]);
        json!({ "title": set.title(), "text": set.picture(), "pictures": pictures })
    };
    let row = |row: &crate::analysis::table::diff::RowChange| {
        let comment = new.row(&row.entry).or(old.row(&row.entry)).map_or("", |found| found.comment());
        json!({
            "kind": row.kind.name(), "char": character(&row.entry), "place": report.place(row), "detail": row.detail,
            "witness": row.evidence.note(), "comment": if comment == names(&row.entry) { "" } else { comment },
        })
    };
    let values = json!({
        "title": report.title(), "lang": language(&[new, old]), "verdict": comparison.verdict.headline(), "compatible": comparison.is_compatible(),
        "summary": report.summary(), "opening": report.opening_sections(), "closing": Vec::from_iter(report.cosmetic_section()),
        "sets": comparison.sets.iter().take(report.limit).map(set).collect::<Vec<_>>(), "sets_omitted": omitted(comparison.sets.len(), report.limit),
        "rows": report.rows().into_iter().take(report.limit).map(row).collect::<Vec<_>>(), "rows_omitted": omitted(comparison.rows.len(), report.limit),
    });
    render("changes.html", values)
}

/// A report about `tables`.
pub fn page(page: &Page, tables: &[&Table]) -> Result<String> {
    let values = json!({
        "title": page.title, "lang": language(tables), "verdict": page.verdict, "compatible": page.is_good,
        "summary": page.summary, "opening": page.sections, "closing": [],
    });
    render("changes.html", values)
}
