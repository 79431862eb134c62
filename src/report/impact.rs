//! What the report on a zone's registrations says, and the sheet from which letters to their holders are written.

use std::collections::BTreeSet;

use super::section::{Page, Section};
use crate::analysis::zone::impact::{Affected, Impact, Registrations, SplitSet};
use crate::engine::prove::Effect;
use crate::error::Result;
use crate::format::sheet;
use crate::model::label::Idna;
use crate::model::unicode::display::{code_points, counted, glyph, grouped};
use crate::model::unicode::lookalike::told_apart;
use crate::project::sandbox::Loaded;

/// How many of the other names of a group one line gives.
const NAMED_OTHERS: usize = 20;

const HEADINGS: [&str; 10] =
    ["Name", "A-label", "Table", "Holder", "Effect", "New", "Explanation", "Group", "Other names", "Other holders"];

/// What happens to the name, in a sentence for its holder.
pub fn explanation(impact: &Impact, affected: &Affected) -> String {
    let sentence = |(effect, label): &(Effect, String)| {
        let [label, _] = told_apart([label, impact.label(affected.index)]);
        match effect {
            Effect::Refused => format!("it is refused: {}", affected.refusal.as_deref().unwrap_or_default()),
            Effect::ZoneLost => format!("it loses zone labels, such as {label}"),
            Effect::ZoneGained => format!("it gains zone labels, such as {label}"),
            Effect::ReservedLost => format!("it no longer reserves labels such as {label}"),
            Effect::ReservedGained => format!("it now reserves labels such as {label}"),
            Effect::Disposition => format!("labels such as {label} get another disposition"),
        }
    };
    if affected.effects.is_empty() {
        "its package is past the limit on complexity, so it could not be compared".into()
    } else {
        Vec::from_iter(affected.effects.iter().map(sentence)).join("; ")
    }
}

/// Each name of the group with its holder, and its code points, since variants often look alike.
pub fn members(impact: &Impact, group: &SplitSet) -> Vec<String> {
    let line = |&index: &usize| {
        let (label, registrations) = (impact.label(index), impact.registrations);
        format!(
            "{} of {}, row {}: {}",
            glyph(&impact.name(index)),
            registrations.holder(index),
            registrations.row(index),
            code_points(label)
        )
    };
    let remark = impact.registrations.remark_on_holders(&group.members).map(String::from);
    group.members.iter().take(NAMED_OTHERS).map(line).chain(remark).collect()
}

fn columns_read(registrations: &Registrations) -> String {
    let columns = registrations.columns().into_iter().map(|(role, heading)| format!("\"{heading}\" as the {role}"));
    format!("Columns read: {}", Vec::from_iter(columns).join(", "))
}

pub fn headline(impact: &Impact) -> String {
    let (names, groups) = (impact.affected.len(), impact.groups.len());
    match (impact.is_clear(), impact.has_baseline) {
        (true, true) => "No name is refused or fares differently, and no variants are split between holders".into(),
        (true, false) => "No name is refused, and no variants are split between holders".into(),
        (false, _) => format!(
            "Affected: {}. Split between holders: {} of variants",
            counted(names, "name"),
            counted(groups, "set")
        ),
    }
}

/// `limit` is for the items of each list.
pub fn page(impact: &Impact, limit: usize) -> Page {
    let registrations = impact.registrations;
    let tell = |affected: &&Affected| {
        let (index, table) = (affected.index, impact.table_of(affected));
        let under = if table.is_empty() { String::new() } else { format!(", under {table}") };
        let line = format!(
            "{} of {}{under}, row {}",
            glyph(&impact.name(index)),
            registrations.holder(index),
            registrations.row(index)
        );
        (line, vec![explanation(impact, affected)])
    };
    let mut by_effect = Vec::from_iter(&impact.affected);
    let kind = |affected: &Affected| (affected.effects.first().map(|(effect, _)| *effect), !affected.is_new);
    by_effect.sort_by_key(|affected| kind(affected));
    let title = |affected: &Affected| match kind(affected) {
        (Some(Effect::Refused), true) if impact.has_baseline => "Names that the baseline refused too",
        (effect, _) => effect.map_or("Names that could not be compared", Effect::title),
    };
    let of_names = by_effect.chunk_by(|one, next| kind(one) == kind(next)).map(|alike| (title(alike[0]), alike));
    let (new, known): (Vec<&SplitSet>, Vec<&SplitSet>) = impact.groups.iter().partition(|group| group.is_new);
    let of_groups =
        [("Variants that are newly split between holders", new), ("Variants that are split between holders", known)];
    let tell_group = |group: &&SplitSet| {
        let names = group.members.iter().take(NAMED_OTHERS).map(|&index| glyph(&impact.name(index)));
        (Vec::from_iter(names).join(", "), members(impact, group))
    };
    let counts = of_names
        .clone()
        .map(|(title, alike)| (title, alike.len()))
        .chain(of_groups.iter().map(|(title, groups)| (*title, groups.len())));
    let mut summary = Vec::from_iter(
        counts.filter(|(_, count)| *count > 0).map(|(title, count)| format!("{title}: {}", grouped(count))),
    );
    let indices = impact
        .affected
        .iter()
        .map(|affected| affected.index)
        .chain(impact.groups.iter().flat_map(|group| group.members.iter().copied()));
    let holders = rustc_hash::FxHashSet::from_iter(indices.map(|index| registrations.holder(index))).len();
    summary.extend((holders > 0).then(|| format!("Holders to write to: {}", grouped(holders))));
    summary.extend(
        (impact.elsewhere > 0)
            .then(|| format!("Not judged, since they are under other tables: {}", counted(impact.elsewhere, "name"))),
    );
    summary.extend(impact.unknown.iter().map(ToString::to_string));
    summary.push(columns_read(registrations));
    let sections = of_names.map(|(title, alike)| Section::of(title, alike, limit, tell));
    let sections =
        sections.chain(of_groups.iter().map(|(title, groups)| Section::of(title, groups, limit, tell_group)));
    Page {
        title: format!(
            "{} in {}, under {}",
            counted(registrations.count(), "registration"),
            registrations.source,
            counted(impact.tables.len(), "table")
        ),
        verdict: headline(impact),
        is_good: impact.is_clear(),
        summary,
        sections: sections.flatten().collect(),
    }
}

/// What became of an export that was loaded into the sandbox.
pub fn of_loading(loaded: &Loaded, registrations: &Registrations, limit: usize) -> Page {
    let name = |index: usize| {
        format!(
            "{} of {}, row {}",
            glyph(registrations.name(index)),
            registrations.holder(index),
            registrations.row(index)
        )
    };
    let known = (loaded.known > 0).then(|| format!("The zone already had {}", counted(loaded.known, "name")));
    let sections = [
        Section::of("Left out", &loaded.left_out, limit, |(index, reason)| (name(*index), vec![reason.clone()])),
        Section::of("Kept, and marked as conflicts", &loaded.conflicts, limit, |(index, other)| {
            (name(*index), vec![format!("another holder has its variant {}", glyph(other))])
        }),
        Section::of("Kept without variants, since their tables refuse them", &loaded.without_table, limit, |&index| {
            (name(index), Vec::new())
        }),
    ];
    Page {
        title: format!("{} in {}", counted(registrations.count(), "registration"), registrations.source),
        verdict: format!(
            "{} loaded, with {}",
            counted(loaded.count, "name"),
            counted(loaded.conflicts.len(), "conflict")
        ),
        is_good: sections.iter().all(Option::is_none),
        summary: known.into_iter().chain([columns_read(registrations)]).collect(),
        sections: sections.into_iter().flatten().collect(),
    }
}

/// A row for each name and each thing that its holder must be told, with the rows of one holder together.
pub fn sheet(impact: &Impact, idna: Idna) -> Result<Vec<u8>> {
    let registrations = impact.registrations;
    let record = |index: usize, table: &str, effect: &str, is_new: bool, rest: [String; 4]| {
        let (label, holder) = (impact.label(index), registrations.holder(index));
        let is_new = if !impact.has_baseline {
            ""
        } else if is_new {
            "yes"
        } else {
            "no"
        };
        let (name, a_label) = (impact.name(index), idna.to_ascii(label).unwrap_or_default());
        let start = [&*name, &*a_label, table, holder, effect, is_new].map(String::from);
        Vec::from_iter(start.into_iter().chain(rest).chain(registrations.other_cells(index).map(String::from)))
    };
    let of_name = |affected: &Affected| {
        let rest = [explanation(impact, affected), String::new(), String::new(), String::new()];
        record(affected.index, impact.table_of(affected), affected.effect_name(), affected.is_new, rest)
    };
    let of_member = |index: usize, number: usize| {
        let group = &impact.groups[number];
        let others = group
            .members
            .iter()
            .filter(|&&other| registrations.holder(other) != registrations.holder(index))
            .take(NAMED_OTHERS);
        let names = Vec::from_iter(others.clone().map(|&other| impact.name(other))).join(" ");
        let holders = Vec::from_iter(BTreeSet::from_iter(others.map(|&other| registrations.holder(other)))).join("; ");
        let rest = ["another holder has a variant of it".into(), (number + 1).to_string(), names, holders];
        record(index, registrations.table(index), "split", group.is_new, rest)
    };
    let in_groups = impact
        .groups
        .iter()
        .enumerate()
        .flat_map(|(number, group)| group.members.iter().map(move |&index| (index, Err(number))));
    let mut rows =
        Vec::from_iter(impact.affected.iter().map(|affected| (affected.index, Ok(affected))).chain(in_groups));
    rows.sort_by_key(|(index, _)| (registrations.holder(*index), *index));
    let headings = HEADINGS.into_iter().chain(registrations.other_headings()).map(String::from).collect();
    let records = rows.into_iter().map(|(index, about)| about.map_or_else(|number| of_member(index, number), of_name));
    sheet::delimited([headings].into_iter().chain(records), b',')
}
