//! Small random tables, and the registration procedure by plain enumeration, to hold the engine against.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::engine::register::{Activation, Policy, Procedure, Standing};
use crate::format::Document;
use crate::model::unicode::display::hex;

/// The hyphen makes some labels and variants invalid.
const ALPHABET: [&str; 4] = ["a", "b", "é", "-"];

pub type Labels = BTreeSet<String>;

/// Each entry with its preferred and its character variants.
#[derive(Debug, Clone)]
pub struct Model {
    rows: BTreeMap<String, (Vec<String>, Vec<String>)>,
    has_preferred: bool,
}

/// Every label of up to `longest` characters.
pub fn labels(longest: usize) -> Vec<String> {
    let shorter = if longest > 1 { labels(longest - 1) } else { Vec::new() };
    let extended = shorter.iter().flat_map(|start| ALPHABET.map(|last| format!("{start}{last}")));
    ALPHABET.map(String::from).into_iter().chain(extended).collect()
}

fn text(longest: usize) -> impl Strategy<Value = String> {
    prop_oneof![4 => prop::sample::select(labels(1)), 1 => prop::sample::select(labels(longest))]
}

/// RFC 3743 or RFC 4290 tables that need be neither symmetric nor transitive.
pub fn tables() -> impl Strategy<Value = Model> {
    any::<bool>().prop_flat_map(|has_preferred| {
        let preferred = prop::collection::vec(text(2), 0..if has_preferred { 3 } else { 1 });
        let cells = (preferred, prop::collection::vec(text(2), 0..3));
        prop::collection::btree_map(text(if has_preferred { 1 } else { 2 }), cells, 2..5)
            .prop_map(move |rows| Model { rows, has_preferred })
    })
}

/// A table and a next version that shares most of its rows.
pub fn versions() -> impl Strategy<Value = [Model; 2]> {
    (tables(), tables(), 0..3usize, 0..8usize).prop_map(|(old, other, taken, removed)| {
        if old.has_preferred != other.has_preferred && removed == 0 {
            return [old, other];
        }
        let mut new = old.clone();
        new.rows.extend(other.rows.into_iter().take(if old.has_preferred == other.has_preferred { taken } else { 0 }));
        old.rows.keys().nth(removed).and_then(|entry| new.rows.remove(entry));
        [old, new]
    })
}

impl Model {
    pub fn document(&self) -> Document {
        let cell = |texts: &[String], within, between| {
            texts.iter().map(|text| hex(text, "U+", within)).collect::<Vec<_>>().join(between)
        };
        let line = |(entry, (preferred, variants)): (&String, &(Vec<_>, Vec<_>))| {
            if self.has_preferred {
                format!("{};{};{}\n", hex(entry, "U+", ""), cell(preferred, " ", ","), cell(variants, " ", ","))
            } else {
                format!("{}|{}\n", hex(entry, "U+", "-"), cell(variants, "-", ":"))
            }
        };
        super::document(&self.rows.iter().map(line).collect::<String>())
    }

    /// What each way of splitting `label` gives, with the preferred variants or with the character variants.
    fn spell(&self, label: &str, by_preferred: bool) -> Labels {
        let mut found = Labels::from_iter(label.is_empty().then(String::new));
        for (entry, (preferred, variants)) in &self.rows {
            let Some(rest) = label.strip_prefix(entry) else { continue };
            let mut choices = if by_preferred { preferred } else { variants }.clone();
            choices.extend((choices.is_empty() || !by_preferred).then(|| entry.clone()));
            for tail in self.spell(rest, by_preferred) {
                found.extend(choices.iter().map(|head| format!("{head}{tail}")));
            }
        }
        found
    }

    /// The zone and the reserved labels, or `None` for a label that is refused.
    pub fn package(&self, label: &str) -> Option<[Labels; 2]> {
        self.package_under(Policy::default(), label)
    }

    /// [`Self::package`] under a policy. Nameprep changes no label of this alphabet.
    pub fn package_under(&self, policy: Policy, label: &str) -> Option<[Labels; 2]> {
        let mut closed = self.clone();
        for _ in 0..if policy.transitive { self.rows.len() } else { 0 } {
            for (_, variants) in closed.rows.values_mut() {
                let further =
                    variants.iter().filter_map(|variant| self.rows.get(variant)).flat_map(|row| row.1.clone());
                *variants = Vec::from_iter(Labels::from_iter(further.chain(variants.clone())));
            }
        }
        let is_valid = |label: &String| policy.idna.to_ascii(label).is_ok();
        let variants = closed.spell(label, false);
        let preferred = closed.spell(label, true);
        let zone = match policy.activate {
            Activation::Preferred => preferred.clone(),
            Activation::All => &preferred | &variants,
            Activation::Base => Labels::new(),
        };
        let zone: Labels = zone.into_iter().chain([label.into()]).filter(is_valid).collect();
        let reserved = (&preferred | &variants).difference(&zone).filter(|label| is_valid(label)).cloned().collect();
        (is_valid(&label.to_owned()) && !variants.is_empty()).then_some([zone, reserved])
    }

    /// The pairs of `labels` that collide, by comparing all of them.
    pub fn collisions(&self, labels: &[String]) -> BTreeSet<[String; 2]> {
        let packages: BTreeMap<&String, _> =
            labels.iter().filter_map(|label| Some((label, self.package(label)?))).collect();
        let held = packages.iter().flat_map(|(label, sets)| sets.iter().flatten().map(move |other| (*label, other)));
        let pairs = held.filter(|(label, other)| label != other && packages.contains_key(other));
        pairs.map(|(label, other)| [label.min(other).clone(), label.max(other).clone()]).collect()
    }
}

/// The engine's answer, in the terms of [`Model::package`].
pub fn package_by(procedure: &Procedure, label: &str) -> Option<[Labels; 2]> {
    let (variants, _) = procedure.run(label).ok()?.list(usize::MAX);
    let having = |standing| {
        variants.iter().filter(|variant| variant.standing == standing).map(|variant| variant.label.clone()).collect()
    };
    Some([Standing::Zone, Standing::Reserved].map(having))
}

/// `None` also for a text that IDNA2003 would map to another label.
pub fn package_as_written(procedure: &Procedure, label: &str) -> Option<[Labels; 2]> {
    procedure.accepted(label).and_then(|_| package_by(procedure, label))
}

pub fn package_in(document: &Document, label: &str) -> Option<[Labels; 2]> {
    package_by(&Procedure::new([document.table()], Default::default()), label)
}
