//! The registration procedure: RFC 3743 section 3.2.3, RFC 4290's CreateBundle and RFC 7940 section 8.

mod allocation;
pub mod collisions;
mod columns;
mod entitlement;
mod holders;
mod listing;
mod package;
mod refusal_cause;
mod ruleset;
mod ruling;
pub mod sample;
mod screening;
mod sorting;
mod split;
mod symbolic;
pub mod trace;
mod zone_policy;

use std::sync::Arc;

pub use allocation::{Allocation, Dispositions};
pub use entitlement::Entitlement;
pub use package::{Package, Variant};
pub use refusal_cause::RefusalCause;
pub use ruleset::Way;
pub use ruling::Ruling;
pub use screening::Screening;
pub use sorting::{Sets, Sorted};
pub use zone_policy::{Conflicts, ZonePolicy};

use crate::model::label::{Idna, Label, Refusal, RefusalKind};
use crate::model::table::Table;
use crate::model::table::pattern::{Class, Origin, Pattern};
use crate::model::table::rules::INVALID;
pub use crate::model::table::rules::Standing;
use crate::model::unicode::age::{UnicodeVersion, describe_age};

/// Which labels of a package go into the zone (RFC 4290 section 1.8.2).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activation {
    /// The label and its preferred variants.
    #[default]
    Preferred,
    /// Every label of the package but those that a ruleset blocks.
    All,
    /// The label alone. What a ruleset allows in the zone waits until the holder asks for it.
    Base,
}

impl Activation {
    pub(crate) const NAMES: [&str; 3] = ["preferred", "all", "base"];

    /// What the tables' ruling on a label, or on one of its variants, comes to under this policy.
    pub(crate) fn applied(self, ruling: Ruling, is_label_itself: bool) -> Ruling {
        Ruling { standing: Entitlement::of(ruling, self, is_label_itself).standing(), ..ruling }
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        match name {
            "preferred" => Some(Self::Preferred),
            "all" => Some(Self::All),
            "base" => Some(Self::Base),
            _ => None,
        }
    }
}

/// A registry's choices in running the procedure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Policy {
    /// The edition of IDNA.
    pub idna: Idna,
    /// What goes into the zone.
    pub activate: Activation,
    /// Whether variants of variants count, in text tables.
    pub transitive: bool,
    /// The version of Unicode that the registry's software has, if it is not the current one.
    pub(crate) unicode: Option<UnicodeVersion>,
    pub(crate) zone: ZonePolicy,
}

impl Policy {
    /// The policy under which an edit must gain no zone label. Under `base`, one that became preferred would pass unseen.
    pub(crate) fn for_promises(self) -> Self {
        if self.activate == Activation::Base { Self { activate: Activation::Preferred, ..self } } else { self }
    }

    /// The choices that decide a package.
    pub(crate) fn in_words(self) -> String {
        let activation = match self.activate {
            Activation::Preferred => "preferred variants are activated",
            Activation::All => "all variants are activated",
            Activation::Base => "no variant is activated",
        };
        let mut parts = vec![self.idna.name().to_owned()];
        parts.extend(self.unicode.map(|version| format!("Unicode {version}")));
        parts.push(activation.into());
        parts.extend(self.transitive.then(|| "variants of variants count".into()));
        parts.join(", ")
    }

    /// Whether a table gives every label the same package under both. The rest of a policy concerns the whole zone.
    pub(crate) fn makes_packages_like(self, other: Self) -> bool {
        Self { zone: other.zone, ..self } == other
    }

    /// Whether the registry's version of Unicode has every character of `text`.
    pub(crate) fn has_characters_of(self, text: &str) -> bool {
        self.unicode.is_none_or(|version| text.chars().all(|c| version.holds(c)))
    }

    /// Why the registry's version of Unicode rules `label` out, if it does.
    pub(crate) fn apply_unicode_version(self, label: &str) -> Result<(), Refusal> {
        let Some(version) = self.unicode else { return Ok(()) };
        match label.chars().enumerate().find(|&(_, c)| !version.holds(c)) {
            Some((index, c)) => {
                let complaint = format!("is unassigned in Unicode {version}: it came with {}", describe_age(c));
                Err(Refusal::at(RefusalKind::Characters, index, c, &complaint))
            }
            None => Ok(()),
        }
    }

    /// What [`Self::apply_unicode_version`] refuses, for automata.
    pub(crate) fn unassigned(self) -> Option<Arc<Pattern>> {
        let members = Arc::new(self.unicode?.younger());
        Some(Arc::new(Pattern::Class(Class { origin: Origin::Listed, members })))
    }
}

/// The tables of a registration's languages, and the policy.
#[derive(Debug, Clone)]
pub struct Procedure<'t> {
    pub tables: Vec<&'t Table>,
    pub policy: Policy,
}

impl<'t> Procedure<'t> {
    pub fn new(tables: impl IntoIterator<Item = &'t Table>, policy: Policy) -> Self {
        Self { tables: tables.into_iter().collect(), policy }
    }

    /// The procedure for a plain ASCII name, if the zone takes those.
    pub fn for_plain_ascii(&self) -> Option<Self> {
        self.policy.zone.ascii_table().map(|table| Self::new([table], self.policy))
    }

    /// The ways to register a name under one of the tables, or under none.
    pub fn alternatives(&self) -> Vec<Self> {
        self.tables.iter().map(|table| Self::new([*table], self.policy)).chain(self.for_plain_ascii()).collect()
    }

    /// Runs the procedure on a U-label or A-label as a person gave it.
    pub fn run(&self, input: &str) -> Result<Package<'t>, Refusal> {
        self.package_of(self.policy.idna.parse(input).map_err(|refusal| self.with_mapped_form_tried(input, refusal))?)
    }

    /// IDNA's refusal names the form that a browser makes of the label. That is advice only if the tables take it.
    fn with_mapped_form_tried(&self, input: &str, refusal: Refusal) -> Refusal {
        let mapped =
            refusal.to_string().contains("the mapped form").then(|| self.policy.idna.mapped_form(input.trim()));
        match mapped
            .flatten()
            .and_then(|mapped| self.policy.idna.parse(&mapped).ok())
            .map(|label| self.package_of(label))
        {
            Some(Ok(_)) => refusal.adding(", which would pass"),
            Some(Err(_)) => refusal.adding(", but that is refused too"),
            None => refusal,
        }
    }

    /// Gives the refusal of `input` its exact kind and position. Refusals lack them, since that takes time.
    pub fn blame(&self, input: &str, refusal: Refusal) -> Refusal {
        let Ok(Label { unicode, .. }) = self.policy.idna.parse(input) else {
            return self.policy.idna.blame_decoded(input, refusal);
        };
        let is_by_rule = matches!(refusal.kind(), RefusalKind::Action | RefusalKind::ZoneRule);
        match self.tables.iter().filter(|_| is_by_rule).find_map(|table| Some((table, table.bar(&unicode)?))) {
            Some((_, RefusalCause::Character(index))) => refusal.blaming(RefusalKind::Repertoire, Some(index)),
            Some((table, bar)) => {
                let (kind, part) = (refusal.kind(), table.barred_part(&bar, &unicode));
                refusal.blaming(kind, (part.len() < unicode.chars().count()).then_some(part.start))
            }
            None => refusal,
        }
    }

    /// The plain sentence of the rule that refuses `input`, if a rule does. Refusals lack it, since it takes time.
    pub fn rule_against(&self, input: &str) -> Option<String> {
        let label = self.policy.idna.parse(input).ok()?.unicode;
        let usable = self.tables.iter().take_while(|table| table.fault.is_none());
        let (table, bar) = usable.into_iter().find_map(|table| Some((table, table.bar(&label)?)))?;
        table.sentence_of_bar(&bar)
    }

    pub fn package_of(&self, label: Label) -> Result<Package<'t>, Refusal> {
        Package::new(self, label)
    }

    /// The package of a text that is a U-label as it stands, if the tables accept it.
    pub fn accepted(&self, label: &str) -> Option<Package<'t>> {
        self.package_of(self.policy.idna.parse(label).ok().filter(|parsed| parsed.unicode == label)?).ok()
    }

    /// Whether a text is a U-label as it stands, and may be registered.
    pub fn admits(&self, label: &str) -> bool {
        self.policy.idna.parse(label).is_ok_and(|parsed| parsed.unicode == label && self.accepts(&parsed))
    }

    /// Whether a valid U-label may be registered, found without making its package where that is possible.
    pub fn accepts(&self, label: &Label) -> bool {
        self.takes(label, |word| word != INVALID)
    }

    /// Whether every table takes the label, and every ruleset gives it a disposition that `is_enough`.
    fn takes(&self, Label { unicode: text, .. }: &Label, is_enough: fn(&str) -> bool) -> bool {
        let is_taken = |table: &&Table| {
            let is_spelled = || {
                if table.has_variant_types() {
                    table.own_disposition(text).is_some_and(is_enough)
                } else {
                    table.spells(text)
                }
            };
            table.fault.is_none() && is_spelled() && table.apply_zone_rules(text).is_ok()
        };
        self.tables.iter().all(is_taken) && self.policy.has_characters_of(text)
    }
}

impl Table {
    /// Whether the rows alone decide everything.
    pub fn is_plain(&self) -> bool {
        !self.holds_rules() && self.zone_rules.is_empty() && self.fault.is_none()
    }

    /// Whether the entries spell `label`; in a ruleset, each the longest that fits (RFC 7940 section 8.1).
    pub fn is_eligible(&self, label: &str) -> bool {
        if self.prefers_longest_entry() {
            return split::check_eligible(self, label, &Vec::from_iter(label.chars())).is_ok();
        }
        self.spells(label)
    }

    /// The ways in which this ruleset makes `variant` of `label`, the one that counts first. A text table has none.
    pub fn ways(&self, label: &str, variant: &str) -> Vec<Way<'_>> {
        if !self.has_variant_types() {
            return Vec::new();
        }
        let chars: Vec<char> = label.chars().collect();
        let Ok(segments) = split::split(self, label, &chars) else { return Vec::new() };
        ruleset::Permuter { table: self, label: &chars, segments: &segments }.ways(&Vec::from_iter(variant.chars()))
    }

    /// The types of the mappings that make `variant` of `label`, on the way that counts.
    pub fn types_behind(&self, label: &str, variant: &str) -> Vec<&str> {
        let chars: Vec<char> = label.chars().collect();
        let Ok(segments) = split::split(self, label, &chars) else { return Vec::new() };
        ruleset::Permuter { table: self, label: &chars, segments: &segments }.types(&Vec::from_iter(variant.chars()))
    }

    /// RFC 3743 steps 4 and 6.
    fn apply_zone_rules(&self, label: &str) -> Result<(), Refusal> {
        if self.zone_rules.is_empty() {
            return Ok(());
        }
        match self.zone_rules.dispose(Some(&Vec::from_iter(label.chars())), &Default::default()) {
            (INVALID, index) => Err(Refusal::new(
                RefusalKind::ZoneRule,
                format!("it breaks the zone's rule \"{}\"", self.zone_rules.actions[index].comment),
            )),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests;
