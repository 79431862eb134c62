//! Changes to the policy, each with a label that shows it.

use super::evidence::{Evidence, Reason, Witness};
use super::pair::Pair;
use super::rules::RuleChange;
use crate::engine::prove::examples::ShortLabels;
use crate::engine::prove::{Answer, Budget, Cause, Effort, Prover, Question};
use crate::engine::register::Policy;
use crate::model::table::Row;
use crate::progress::Progress;

/// A key under `[policy]` that bears on packages.
struct Key {
    name: &'static str,
    value: fn(Policy) -> String,
    /// The first policy with this key of the second.
    take: fn(Policy, Policy) -> Policy,
}

impl Key {
    fn change(&self, old: Policy, new: Policy) -> RuleChange {
        RuleChange::new(format!("the policy's {}", self.name), Some((self.value)(old)), Some((self.value)(new)))
    }
}

const KEYS: [Key; 4] = [
    Key {
        name: "activate",
        value: |policy| policy.activate.name().into(),
        take: |policy, other| Policy { activate: other.activate, ..policy },
    },
    Key {
        name: "transitive",
        value: |policy| policy.transitive.to_string(),
        take: |policy, other| Policy { transitive: other.transitive, ..policy },
    },
    Key {
        name: "unicode",
        value: |policy| policy.unicode.map_or("the current version".into(), |version| version.to_string()),
        take: |policy, other| Policy { unicode: other.unicode, ..policy },
    },
    Key {
        name: "idna",
        value: |policy| policy.idna.name().into(),
        take: |policy, other| Policy { idna: other.idna, ..policy },
    },
];

/// Short labels that fare differently under two editions of IDNA, which no search compares. The worst comes first.
pub(super) fn short_witnesses(pair: Pair) -> Vec<Witness> {
    let editions = [pair.old, pair.new].map(|side| side.policy().idna);
    let is_disputed = |label: &str| editions[0].allows(label) != editions[1].allows(label);
    let (table, mut witnesses) = (pair.old.table(), Vec::new());
    let short_labels = ShortLabels::new(table);
    for row in table.repertoire() {
        let entry = row.entry();
        // IDNA2008 alone refuses hyphens in the third and fourth place.
        let with_hyphens = format!("{entry}{entry}--{entry}");
        if witnesses.len() < 20 && is_disputed(&with_hyphens) {
            witnesses.extend(pair.witnesses(&with_hyphens));
        }
        if !entry.chars().all(|c| c.is_ascii_alphabetic()) && witnesses.len() < 200 && is_telling(row, &is_disputed) {
            let shown = |label: &str| Some(pair.witnesses(label)).filter(|found| !found.is_empty());
            witnesses.extend(short_labels.find(entry, shown).into_iter().flatten());
        }
    }
    witnesses.sort_by_key(|witness| (witness.effect.is_none(), witness.example.label.chars().count()));
    witnesses
}

/// Whether the editions may differ on a label with the entry: on one of the row's texts, or on its neighbours.
fn is_telling(row: &Row, is_disputed: &dyn Fn(&str) -> bool) -> bool {
    row.mentions().any(|mention| is_disputed(&mention.text) || !mention.text.starts_with(char::is_alphabetic))
}

/// The keys are taken back one after another from the new version, so that none hides behind another.
pub(super) fn changes(pair: Pair, effort: Effort, progress: &Progress) -> Vec<RuleChange> {
    let (old, new) = (pair.old.policy(), pair.new.policy());
    let (mut later, mut changes) = (pair.new, Vec::new());
    for key in KEYS.iter().filter(|key| (key.value)(old) != (key.value)(new)) {
        let earlier = later.under((key.take)(later.policy(), old));
        let answer = Prover::new(&[earlier, later], progress).with(effort).ask(Question::Difference, Budget::VERDICT);
        let example = match answer {
            Answer::Found(example) => Ok(example),
            Answer::None => Err(Evidence::NoEffect(Reason::SameWithoutIt)),
            Answer::Undecided(undecided) if undecided.cause == Cause::IdnaEdition => {
                let shortest = short_witnesses(Pair { old: earlier, new: later }).into_iter().next();
                shortest.map(|witness| witness.example).ok_or(Evidence::Undecided(undecided.cause))
            }
            Answer::Undecided(undecided) => Err(Evidence::Undecided(undecided.cause)),
        };
        let evidence = example.map_or_else(|evidence| evidence, |example| pair.evidence_in(example));
        changes.push(RuleChange { evidence, ..key.change(old, new) });
        later = earlier;
    }
    changes
}

pub(super) fn unproved_changes(old: Policy, new: Policy) -> impl Iterator<Item = RuleChange> {
    KEYS.iter().filter(move |key| (key.value)(old) != (key.value)(new)).map(move |key| key.change(old, new))
}

/// The keys that concern the whole zone, and change no package.
pub(super) fn notes_on_zone(old: Policy, new: Policy) -> Vec<String> {
    let keys = |policy: Policy| {
        [
            ("conflicts", policy.zone.conflicts.name().to_owned()),
            ("ascii", policy.zone.takes_ascii.to_string()),
            ("max-zone-labels", policy.zone.max_zone_labels.map_or("none".into(), |most| most.to_string())),
        ]
    };
    let changed = keys(old).into_iter().zip(keys(new)).filter(|(before, after)| before != after);
    let note = |((key, before), (_, after))| {
        format!("the policy's {key} went from {before} to {after}, which concerns the zone and not this table")
    };
    changed.map(note).collect()
}
