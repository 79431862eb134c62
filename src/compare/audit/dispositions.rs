//! Labels that the table puts in the zone, and the reference does not.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::finding::{Finding, Kind};
use super::inquiry::{Depth, Inquiry};
use super::remedy::{Means, Remedy};
use crate::label::Idna;
use crate::prove::{Example, Judgement, Question, Reach};
use crate::register::{Activation, Bar, Package, Ruling, Standing};
use crate::table::{Change, Column, Entry, Mention, Model, Row, Table};
use crate::unicode::display::glyph;
use crate::unicode::single;

/// Candidates of a short label's package that are tried.
const MOST_TRIED: usize = 64;

fn is_in_zone(ruling: Option<Ruling>) -> bool {
    ruling.is_some_and(|ruling| ruling.standing == Standing::Zone)
}

/// A ruleset's own word counts, whatever the registry's policy would make of it.
fn is_allowed_in_zone(ruling: Option<Ruling>) -> bool {
    ruling.is_some_and(|ruling| ruling.disposition.map_or(ruling.standing, Standing::of) == Standing::Zone)
}

fn is_looser([ours, theirs]: &[Package; 2], variant: &str) -> bool {
    is_in_zone(ours.ruling(variant)) && !is_allowed_in_zone(theirs.ruling(variant))
}

/// What may stand for the entry of `row` in a zone label.
fn zone_choices<'t>(inquiry: &Inquiry, row: &'t Row) -> Vec<&'t Mention> {
    let is_any = inquiry.table.model == Model::Actions || inquiry.policy.activate == Activation::All;
    row.links().filter(|link| is_any || link.column != Column::Variants).collect()
}

/// Makes the row prefer something else, with which the reference allows the variant in the zone.
fn preferring_another(
    inquiry: &Inquiry,
    theirs: &Package,
    variant: &str,
    entry: &str,
    present: &str,
) -> Option<Remedy> {
    let (table, row) = (inquiry.table, inquiry.table.row(entry)?);
    let column = (0..table.preferred_columns()).find(|&column| row.preferred(column).any(|text| text == present))?;
    let options = inquiry.reference.row(entry)?.links().map(|link| link.text.as_str());
    let mut options = options.filter(|text| *text != present && table.spells(text));
    let better = options.find(|text| is_allowed_in_zone(theirs.ruling(&variant.replacen(present, text, 1))))?;
    if row.preferred(column).any(|text| text == better) {
        return None;
    }
    let column = Column::Preferred(column);
    let mut cell: Vec<Mention> =
        row.cell(column).filter(|link| link.text != present && link.text != better).cloned().collect();
    cell.push(Mention::new(column, better).citing(&row.valid.citations));
    let kept = [present, better]
        .into_iter()
        .filter(|text| *text != entry)
        .map(|text| Change::Reserve(entry.into(), text.into()));
    let changes = [Change::SetCell(entry.into(), column, cell)].into_iter().chain(kept).collect();
    Some(Remedy {
        title: format!("let {} prefer {} in place of {}", glyph(entry), glyph(better), glyph(present)),
        means: Means::Edit(changes),
    })
}

fn remedy(inquiry: &Inquiry, [ours, theirs]: &[Package; 2], example: &Example, entry: &str) -> Remedy {
    let tables = [inquiry.table, inquiry.reference];
    let ways = inquiry.reference.ways(&example.label, &example.variant);
    let action = ways.first().filter(|_| inquiry.reference.model == Model::Actions).map(|way| Bar::Action(way.action));
    if let Some(remedy) = action.and_then(|action| Remedy::taking_over(tables, &action)) {
        return remedy;
    }
    let origins = ours.origins(&example.variant);
    // Of several preferred variants, a table lists the usual one first.
    let place_in_row =
        |text: &&str| inquiry.table.row(entry).and_then(|row| row.links().position(|link| link.text == *text));
    let replacements = origins.iter().filter(|origin| origin.entry == entry).map(|origin| origin.replacement);
    let present = replacements.max_by_key(place_in_row).unwrap_or(entry);
    let demoting = || Remedy {
        title: format!("keep {} as a reserved variant of {}", glyph(present), glyph(entry)),
        means: Means::Edit(inquiry.table.demoting(entry, present).into()),
    };
    (example.label != example.variant)
        .then(|| preferring_another(inquiry, theirs, &example.variant, entry, present))
        .flatten()
        .or_else(|| (present != entry).then(demoting))
        .unwrap_or_else(|| Remedy::dropping(entry))
}

fn finding(inquiry: &Inquiry, packages: &[Package; 2], variant: &str, entry: &str) -> Finding {
    let example = Example { label: packages[0].label.unicode.clone(), variant: variant.into() };
    let cause = match packages[1].ruling(variant) {
        Some(ruling) => format!("{} in the reference", ruling.name()),
        None => "not in the reference's package".into(),
    };
    Finding {
        kind: Kind::Disposition,
        remedy: remedy(inquiry, packages, &example, entry),
        example,
        entry: entry.into(),
        cause,
    }
}

/// `None` unless both tables accept `label`. Else a finding for `entry`, if one of the first zone labels shows one.
fn in_package(inquiry: &Inquiry, label: &str, entry: &str) -> Option<Option<Finding>> {
    let packages = inquiry.packages(label)?;
    let zone = packages[0].sorted(0).ok()?.having(Standing::Zone);
    let variant = zone.iter().take(MOST_TRIED).find(|variant| is_looser(&packages, variant));
    Some(variant.map(|variant| finding(inquiry, &packages, &variant, entry)))
}

/// What the two tables say of one of a row's zone choices.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Choice<'t> {
    is_entry_itself: bool,
    kind: Option<&'t str>,
    is_in_reference: bool,
    kind_in_reference: Option<&'t str>,
}

/// Rows that are alike in this fare alike in any label.
fn signature<'t>(inquiry: &Inquiry<'t>, row: &'t Row) -> Vec<Choice<'t>> {
    let theirs = inquiry.reference.row(row.entry());
    let describe = |link: &'t Mention| {
        let twin = theirs.and_then(|theirs| theirs.links().find(|other| other.text == link.text));
        Choice {
            is_entry_itself: link.text == row.valid.text,
            kind: link.kind(),
            is_in_reference: twin.is_some(),
            kind_in_reference: twin.and_then(Mention::kind),
        }
    };
    let mut choices = zone_choices(inquiry, row);
    if choices.is_empty() {
        choices.push(&row.valid);
    }
    let mut signature: Vec<_> = choices.into_iter().map(describe).collect();
    signature.sort_unstable();
    signature.dedup();
    signature
}

/// Two rows can be looser only together. The one of the rarer kind is blamed, and so are all that are like it.
fn explain(inquiry: &Inquiry, example: &Example) -> Vec<Finding> {
    let Some(packages) = inquiry.packages(&example.label).filter(|packages| is_looser(packages, &example.variant))
    else {
        return Vec::new();
    };
    let table = inquiry.table;
    let signatures: Vec<_> = table.repertoire().map(|row| (row.entry(), signature(inquiry, row))).collect();
    let alike = |row: &Row| {
        let wanted = signatures.iter().find(|(entry, _)| *entry == row.entry()).map(|(_, signature)| signature);
        Vec::from_iter(signatures.iter().filter(|(_, signature)| Some(signature) == wanted).map(|(entry, _)| *entry))
    };
    let is_replaced = |entry: &str| !example.variant.contains(entry);
    let groups = table.rows_within(&example.label).map(|row| (row.entry(), alike(row)));
    let Some((blamed, group)) = groups.min_by_key(|(entry, group)| (group.len(), !is_replaced(entry))) else {
        return Vec::new();
    };
    let first = finding(inquiry, &packages, &example.variant, blamed);
    let is_about_rule = !matches!(&first.remedy.means, Means::Drop(_)) && example.label == example.variant;
    if inquiry.depth == Depth::OnePerCause || is_about_rule {
        return vec![first];
    }
    let is_new = |entry: &&&str| {
        **entry != blamed
            && inquiry.findings.iter().all(|known| known.kind != Kind::Disposition || known.entry != **entry)
    };
    let others = group
        .par_iter()
        .filter(is_new)
        .filter_map(|entry| in_package(inquiry, &example.label.replace(blamed, entry), entry)?);
    [first].into_iter().chain(others.collect::<Vec<_>>()).collect()
}

/// Whether a text table's character variants can have no say in what goes into the zone.
fn is_zone_by_preference(inquiry: &Inquiry) -> bool {
    inquiry.table.model != Model::Actions
        && inquiry.policy.activate != Activation::All
        && inquiry.policy.idna == Idna::V2008
        && !inquiry.policy.transitive
}

/// Leaves out the variants that no zone label of a text table can be made of.
fn pare(inquiry: &Inquiry, table: Table, _: &FxHashSet<Entry>) -> Option<[Table; 2]> {
    if !is_zone_by_preference(inquiry) {
        return Some([table, inquiry.reference.clone()]);
    }
    let table = table.with_links(|_, link| link.column != Column::Variants);
    if inquiry.reference.model != Model::Actions {
        return Some([table, inquiry.reference.with_links(|_, link| link.column != Column::Variants)]);
    }
    let is_one_for_one =
        |table: &Table| table.entries().flat_map(Row::mentions).all(|mention| single(&mention.text).is_some());
    let is_aligned = is_one_for_one(&table) && is_one_for_one(inquiry.reference);
    let reference = inquiry.reference.with_links(|row, link| {
        !is_aligned
            || link.column != Column::Variants
            || link.text == row.valid.text
            || table.links(row.entry(), &link.text)
    });
    Some([table, reference])
}

pub fn find(inquiry: &mut Inquiry) {
    let has_choice = |row: &&Row| zone_choices(inquiry, row).iter().any(|link| link.text != row.valid.text);
    let entries: Vec<&str> = inquiry
        .table
        .repertoire()
        .filter(has_choice)
        .map(Row::entry)
        .filter(|entry| !inquiry.foreign.contains(*entry))
        .collect();
    let in_row = |entry: &&str| inquiry.hosts.find(entry, |label| in_package(inquiry, label, entry))?;
    let found = match inquiry.depth {
        Depth::Every | Depth::NextFixes => entries.par_iter().filter_map(in_row).collect(),
        Depth::OnePerCause => Vec::from_iter(entries.iter().find_map(in_row)),
    };
    let wants = |judgements: &[Judgement]| {
        judgements[1].accepts && is_in_zone(judgements[0].ruling) && !is_allowed_in_zone(judgements[1].ruling)
    };
    let is_about_difference = inquiry.policy.activate != Activation::All;
    let question = |reach| Question { is_about_difference, is_accepted_by_first: true, ..Question::new(reach, &wants) };
    let prefers_others = inquiry.table.entries().any(|row| !inquiry.table.meaning(row).preferred.is_empty());
    let has_zone_variants = prefers_others || !is_zone_by_preference(inquiry);
    let questions =
        Vec::from_iter([Reach::Label].into_iter().chain(has_zone_variants.then_some(Reach::Variants)).map(question));
    inquiry.search_on(found, &questions, pare, explain);
}
