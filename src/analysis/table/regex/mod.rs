//! A table as one ECMAScript regular expression, which matches a valid U-label if and only if it can be registered.
//!
//! Its body spells the label with the table's entries, each under its context. Before the body stands what the
//! actions and the zone's rules ask of the whole label.

mod conditions;
mod entries;
mod spelling;

use conditions::{Condition, Writer};
use entries::Entries;

use crate::engine::register::Standing;
use crate::engine::version::Version;
use crate::format::convert::{Loss, Written};
use crate::model::table::Entry;
use crate::model::table::rules::{Action, BLOCKED, INVALID, Quantifier};

/// Whether the types of the label's own reflexive mappings trigger an action (RFC 7940 section 7.2).
fn trigger(entries: &Entries, quantifier: Quantifier, listed: &[Entry], writer: &Writer) -> Condition {
    let is_listed = |kind: &str| listed.iter().any(|own| own == kind);
    let some_listed = entries.has(&|mapping| mapping.flatten().is_some_and(is_listed), writer);
    if quantifier == Quantifier::Any || some_listed == Condition::Never {
        return some_listed;
    }
    let is_other = |mapping: Option<Option<&str>>| match mapping {
        None => quantifier == Quantifier::Only,
        Some(kind) => kind.is_some_and(|kind| !is_listed(kind)),
    };
    some_listed.and(entries.has(&is_other, writer).not())
}

/// Whether the first action that applies lets the label be registered.
fn of_actions(actions: &[Action], applies: impl Fn(&Action) -> Condition) -> Condition {
    let mut registers = Condition::Always;
    for action in actions.iter().rev() {
        let allows = Standing::of(&action.disposition) == Standing::Zone;
        registers = match (allows, registers) {
            (true, Condition::Always) => Condition::Always,
            (false, Condition::Never) => Condition::Never,
            (true, later) => applies(action).or(later),
            (false, later) => applies(action).not().and(later),
        };
    }
    registers
}

/// One line, for the flag `u`.
pub fn write(version: &Version) -> Written<Vec<u8>> {
    let table = version.table();
    let entries = Entries::of(table, version.policy);
    let writer = Writer::new(entries.characters());
    let defaults = [INVALID, BLOCKED].map(|kind| Action::new(kind, Some((Quantifier::Any, vec![kind.into()])), ""));
    let mut conditions = Condition::Always;
    for (rules, defaults) in [(&table.rules, &defaults[..]), (&table.zone_rules, &[])] {
        let applies = |action: &Action| {
            let by_type =
                action.trigger.as_ref().map(|(quantifier, listed)| trigger(&entries, *quantifier, listed, &writer));
            match (by_type.unwrap_or(Condition::Always), &action.condition) {
                (by_type, Some(rule)) if by_type != Condition::Never => by_type.and(writer.of_label(rules, rule)),
                (by_type, _) => by_type,
            }
        };
        conditions = conditions.and(of_actions(&[&rules.actions[..], defaults].concat(), applies));
    }
    let text = format!("^{}{}+$\n", conditions.text(), entries.any(&writer));
    let losses = writer.into_losses().into_iter().map(|what| Loss { what, changes_meaning: true });
    Written { text: text.into_bytes(), losses: losses.collect() }
}

#[cfg(test)]
mod tests;
