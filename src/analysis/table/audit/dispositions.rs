//! Labels that the table puts in the zone, and the reference does not.

use rayon::prelude::*;

use super::exclusive_types;
use super::finding::{Finding, Ground};
use super::inquiry::{Depth, Inquiry};
use super::remedy::Remedy;
use crate::engine::deviation::FindingKind;
use crate::engine::prove::{Example, Prover, Question};
use crate::engine::register::{Activation, Package, RefusalCause, Ruling, Standing};
use crate::model::table::{Column, Mention, Row};

/// Candidates of a short label's package that are tried.
const MOST_TRIED: usize = 64;

fn is_in_zone(ruling: Option<Ruling>) -> bool {
    ruling.is_some_and(|ruling| ruling.standing == Standing::Zone)
}

fn is_looser([ours, theirs]: &[Package; 2], variant: &str) -> bool {
    is_in_zone(ours.ruling(variant)) && !is_in_zone(theirs.ruling(variant))
}

/// What may stand for the entry of `row` in a zone label.
fn zone_choices<'t>(inquiry: &Inquiry, row: &'t Row) -> Vec<&'t Mention> {
    let is_any = inquiry.table.has_variant_types() || inquiry.policy.activate == Activation::All;
    row.links().filter(|link| is_any || link.column != Column::Variants).collect()
}

/// Taking over the action that decides, keeping types apart, demoting the blamed entry's variant, and then each other's.
fn remedies(inquiry: &Inquiry, ours: &Package, example: &Example, entry: &str) -> Vec<Remedy> {
    let table = inquiry.table;
    let action =
        inquiry.reference.ways(&example.label, &example.variant).first().map(|way| RefusalCause::Action(way.action));
    let mut remedies = action.map_or(Vec::new(), |action| Remedy::taking_over(inquiry.tables(), &action, |_| false));
    if example.label == example.variant {
        remedies.push(Remedy::dropping(inquiry.tables(), entry));
        return remedies;
    }
    let origins = ours.origins(&example.variant);
    let mappings = Vec::from_iter(origins.iter().map(|origin| [origin.entry, origin.replacement]));
    remedies.extend(Remedy::blocking_mixtures(table, example, &mappings));
    if let Some(types) = exclusive_types::of(inquiry.tables(), &mappings) {
        remedies.push(Remedy::separating(table, types));
        // Demoting would take the variant out of the labels that the reference allows too.
        if !table.holds_rules() {
            return remedies;
        }
    }
    // Of several preferred variants, a table lists the usual one first.
    let place_in_row = |text: &&str| table.row(entry).and_then(|row| row.links().position(|link| link.text == *text));
    let replacements = origins.iter().filter(|origin| origin.entry == entry).map(|origin| origin.replacement);
    remedies.push(Remedy::demoting(table, entry, replacements.max_by_key(place_in_row).unwrap_or(entry)));
    let others = origins.iter().filter(|origin| origin.entry != entry && origin.entry != origin.replacement);
    // In a text table that would only work around the fix which the blamed entry needs.
    let others = others.filter(|_| table.holds_rules());
    remedies.extend(others.map(|origin| Remedy::demoting(table, origin.entry, origin.replacement)));
    remedies
}

fn finding(inquiry: &Inquiry, [ours, theirs]: &[Package; 2], variant: &str, entry: &str) -> Finding {
    let example = Example { label: ours.label.unicode.clone(), variant: variant.into() };
    let cause = Ground::Disposition(theirs.ruling(variant).map(|ruling| ruling.name().into()));
    let remedies = remedies(inquiry, ours, &example, entry);
    Finding::new(FindingKind::Disposition, example, entry, cause, remedies)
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
struct ZoneChoice<'t> {
    is_entry_itself: bool,
    kind: Option<&'t str>,
    is_in_reference: bool,
    kind_in_reference: Option<&'t str>,
}

/// Rows that are alike in this fare alike in any label.
fn signature<'t>(inquiry: &Inquiry<'t>, row: &'t Row) -> Vec<ZoneChoice<'t>> {
    let theirs = inquiry.reference.row(row.entry());
    let describe = |link: &'t Mention| {
        let twin = theirs.and_then(|theirs| theirs.links().find(|other| other.text == link.text));
        ZoneChoice {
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
        let (cause, remedies) = (Ground::Disposition(None), vec![Remedy::last(inquiry.table)]);
        return (Finding::new(FindingKind::Disposition, example.clone(), first_entry, cause, remedies), Vec::new());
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
    let is_about_rule = first.remedy().adds_rule() && example.label == example.variant;
    if inquiry.depth == Depth::OnePerCause || is_about_rule {
        return (first, Vec::new());
    }
    let is_new = |entry: &&&str| {
        **entry != blamed
            && inquiry.findings.iter().all(|known| known.kind != FindingKind::Disposition || known.entry != **entry)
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
