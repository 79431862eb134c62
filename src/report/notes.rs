//! What a registry tells its registrars and the public of a new version. It names no line, file or term of lvt's.

use std::collections::BTreeSet;

use serde::Serialize;

use super::section::{Page, Section};
use crate::analysis::table::decisions::{self, Decision, Subject};
use crate::analysis::table::diff::{ChangedNames, Comparison, Fate, Verdict};
use crate::engine::prove::{Effect, Example};
use crate::model::table::Entry;
use crate::model::text::date;
use crate::model::unicode::display::{code_points, counted, glyph, grouped};
use crate::model::unicode::names::names;

#[derive(Serialize)]
pub struct ChangeNotes {
    pub title: String,
    pub summary: String,
    pub added: Vec<String>,
    pub removed: Vec<String>,
    pub variants: Vec<String>,
    pub rules: Vec<String>,
    pub reasons: Vec<String>,
    pub sources: Vec<String>,
    pub existing_names: Vec<String>,
    #[serde(skip)]
    keeps_names: bool,
}

fn consequence(effect: Effect, Example { label, variant }: &Example) -> String {
    let (name, variant) = (glyph(label), glyph(variant));
    match effect {
        Effect::Refused => format!("Some names that were allowed can no longer be registered, such as {name}."),
        Effect::ZoneLost => format!("Some variants can no longer be used, such as {variant} for the name {name}."),
        Effect::ZoneGained => {
            format!("Some names get further variants that their holders can use, such as {variant} for {name}.")
        }
        Effect::ReservedLost => {
            format!("Some variants are no longer kept from others, such as {variant} for the name {name}.")
        }
        Effect::ReservedGained => {
            format!("Some names keep further variants from others, such as {variant} for {name}.")
        }
        Effect::Disposition => format!("Some variants get another status, such as {variant} for the name {name}."),
    }
}

fn of_registered_names(names: &ChangedNames) -> Vec<String> {
    let fates = [
        (Fate::NewlyRefused, "would no longer be allowed"),
        (Fate::PackageChanged, "get other variants"),
        (Fate::Undecided, "could not be judged"),
    ];
    let line = |(fate, what): (Fate, &str)| {
        format!("Of {} that were checked, {} {what}.", counted(names.total(), "name"), grouped(names.count(fate)))
    };
    let mut lines = Vec::from_iter(
        fates.into_iter().filter(|(fate, _)| *fate != Fate::Undecided || names.count(*fate) > 0).map(line),
    );
    lines.extend(
        (!names.collisions.is_empty())
            .then(|| format!("{} of them become variants of each other.", counted(names.collisions.len(), "pair"))),
    );
    lines
}

fn title(comparison: &Comparison) -> String {
    let meta = &comparison.versions[1].table().meta;
    let table = meta.tags().first().map_or("the IDN table".into(), |tag| format!("the IDN table {}", tag.designator()));
    let versions = match comparison.numbers() {
        [Some(old), Some(new)] if old != new => format!(", from version {old} to {new}"),
        _ => String::new(),
    };
    let dated = meta
        .effective_date()
        .or(meta.date())
        .and_then(|text| date::read(text).date())
        .filter(|_| comparison.is_bumped());
    format!("Changes to {table}{versions}{}", dated.map_or(String::new(), |date| format!(" of {date}")))
}

impl ChangeNotes {
    pub fn of(comparison: &Comparison, registered: Option<&ChangedNames>) -> Self {
        let mut decisions = decisions::of(comparison);
        decisions.retain(|decision| !decision.rows.is_empty() || matches!(decision.subject, Subject::Rule(_)));
        let entries = |part: fn(&Decision) -> &Vec<Entry>| {
            Vec::from_iter(BTreeSet::from_iter(decisions.iter().flat_map(part)).into_iter().map(ToString::to_string))
        };
        let [old, new] = comparison.versions.each_ref().map(|version| &version.table().meta);
        let (summary, mut existing_names) = match &comparison.verdict {
            _ if !comparison.has_changes() => {
                ("The same names are allowed as before, with the same variants.", Vec::new())
            }
            Verdict::Compatible => (
                "No existing name is affected.",
                vec!["Every name that was allowed stays allowed, with the same variants.".into()],
            ),
            Verdict::Incompatible(_) => {
                let effects =
                    comparison.verdict.counterexamples().map(|(effect, example)| consequence(effect, example));
                ("Existing names can be affected.", effects.collect())
            }
            Verdict::Undecided(_) => ("It is not known whether existing names are affected.", Vec::new()),
        };
        existing_names.extend(registered.into_iter().flat_map(of_registered_names));
        Self {
            title: title(comparison),
            summary: summary.into(),
            added: entries(|decision| &decision.sentences.added),
            removed: entries(|decision| &decision.sentences.removed),
            variants: decisions.iter().flat_map(|decision| decision.sentences.variants.clone()).collect(),
            rules: decisions
                .iter()
                .flat_map(|decision| [&decision.sentences.rules[..], &decision.sentences.others].concat())
                .collect(),
            reasons: new.reasons_since(old),
            sources: BTreeSet::from_iter(decisions.iter().flat_map(|decision| decision.sources.clone()))
                .into_iter()
                .collect(),
            existing_names,
            keeps_names: comparison.is_compatible(),
        }
    }

    /// Nothing is left off, since the reader cannot ask for more.
    pub fn page(&self) -> Page {
        let listed =
            |title: &str, lines: &[String]| Section::of(title, lines, usize::MAX, |line| (line.clone(), Vec::new()));
        let characters = |title: &str, entries: &[String]| {
            listed(
                title,
                &Vec::from_iter(
                    entries.iter().map(|entry| format!("{} {} {}", glyph(entry), code_points(entry), names(entry))),
                ),
            )
        };
        let told = |title: &str, lines| listed(title, lines).map(|section| Section { title: title.into(), ..section });
        let sections = [
            told("Why", &self.reasons),
            told("What it means for existing names", &self.existing_names),
            characters("Characters added", &self.added),
            characters("Characters removed", &self.removed),
            listed("Variants", &self.variants),
            listed("Rules", &self.rules),
            told("Sources", &self.sources),
        ];
        let (title, verdict) = (self.title.clone(), self.summary.clone());
        Page {
            title,
            verdict,
            is_good: self.keeps_names,
            summary: Vec::new(),
            sections: sections.into_iter().flatten().collect(),
        }
    }
}
