//! Labels that the table puts in the zone, and the reference does not.

use rayon::prelude::*;

use super::finding::{Finding, Ground, Kind};
use super::inquiry::{Depth, Inquiry};
use super::remedy::{Means, Remedy};
use crate::prove::{Example, Prover, Question};
use crate::register::{Activation, Bar, Package, Ruling, Standing};
use crate::table::{Change, Column, Mention, Row};
use crate::unicode::display::glyph;

/// Candidates of a short label's package that are tried.
const MOST_TRIED: usize = 64;

fn is_in_zone(ruling: Option<Ruling>) -> bool {
    ruling.is_some_and(|ruling| ruling.standing == Standing::Zone)
}

fn is_allowed_in_zone(ruling: Option<Ruling>) -> bool {
    ruling.is_some_and(Ruling::allows_in_zone)
}

fn is_looser([ours, theirs]: &[Package; 2], variant: &str) -> bool {
    is_in_zone(ours.ruling(variant)) && !is_allowed_in_zone(theirs.ruling(variant))
}

/// What may stand for the entry of `row` in a zone label.
fn zone_choices<'t>(inquiry: &Inquiry, row: &'t Row) -> Vec<&'t Mention> {
    let is_any = inquiry.table.has_variant_types() || inquiry.policy.activate == Activation::All;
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
    let action = inquiry.reference.ways(&example.label, &example.variant).first().map(|way| Bar::Action(way.action));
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
    let cause = Ground::Disposition(packages[1].ruling(variant).map(|ruling| ruling.name().into()));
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
fn explain(inquiry: &Inquiry, example: &Example) -> (Finding, Vec<Finding>) {
    let first_entry = inquiry.first_entry(&example.label);
    let Some(packages) = inquiry.packages(&example.label) else {
        let (entry, remedy) = (first_entry.into(), Remedy::dropping(first_entry));
        let cause = Ground::Disposition(None);
        return (Finding { kind: Kind::Disposition, example: example.clone(), entry, cause, remedy }, Vec::new());
    };
    let table = inquiry.table;
    let signatures: Vec<_> = table.repertoire().map(|row| (row.entry(), signature(inquiry, row))).collect();
    let alike = |row: &Row| {
        let wanted = signatures.iter().find(|(entry, _)| *entry == row.entry()).map(|(_, signature)| signature);
        Vec::from_iter(signatures.iter().filter(|(_, signature)| Some(signature) == wanted).map(|(entry, _)| *entry))
    };
    let is_replaced = |entry: &str| !example.variant.contains(entry);
    let groups = table.rows_within(&example.label).map(|row| (row.entry(), alike(row)));
    let groups = groups.filter(|(_, group)| !group.is_empty());
    let rarest = groups.min_by_key(|(entry, group)| (group.len(), !is_replaced(entry)));
    let (blamed, group) = rarest.unwrap_or((first_entry, Vec::new()));
    let first = finding(inquiry, &packages, &example.variant, blamed);
    let is_about_rule = !matches!(&first.remedy.means, Means::Drop(_)) && example.label == example.variant;
    if inquiry.depth == Depth::OnePerCause || is_about_rule {
        return (first, Vec::new());
    }
    let is_new = |entry: &&&str| {
        **entry != blamed
            && inquiry.findings.iter().all(|known| known.kind != Kind::Disposition || known.entry != **entry)
    };
    let others = group
        .par_iter()
        .filter(is_new)
        .filter_map(|entry| in_package(inquiry, &example.label.replace(blamed, entry), entry)?);
    (first, others.collect())
}

pub fn find(inquiry: &mut Inquiry, prover: &mut Prover) {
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
        Depth::OnePerCause | Depth::Verdict => Vec::from_iter(entries.iter().find_map(in_row)),
    };
    inquiry.ask_until_none(prover, Question::ZoneLabelBeyondReference, found, explain);
}
