//! One table of a zone in its two versions, and what they make of a name.

use rustc_hash::FxHashSet;

use super::tables::ZoneTable;
use crate::analysis::table::diff::{changed_characters, effects};
use crate::engine::prove::Effect;
use crate::engine::register::{Policy, Procedure};
use crate::model::label::{Label, TooComplex};

pub struct Versions<'a> {
    pub old: Option<Procedure<'a>>,
    pub new: Option<Procedure<'a>>,
    /// A name without any of these fares alike in both. `None` if any name can fare differently.
    changed: Option<FxHashSet<char>>,
}

pub fn takes(version: &Option<Procedure>, label: &Label) -> bool {
    version.as_ref().is_some_and(|procedure| procedure.registers(label))
}

impl<'a> Versions<'a> {
    pub fn of(table: &ZoneTable<'a>, policy: Policy) -> Self {
        let [old, new] = [table.old, table.new].map(|version| version.map(|table| Procedure::new([table], policy)));
        Self { old, new, changed: table.old.zip(table.new).and_then(|(old, new)| changed_characters(old, new, policy)) }
    }

    pub fn may_differ_on(&self, label: &Label) -> bool {
        self.changed
            .as_ref()
            .is_none_or(|changed| !changed.is_empty() && label.unicode.chars().any(|c| changed.contains(&c)))
    }
}

/// The effects on a name that both procedures take, the worst first, each with a label that shows it.
pub fn effects_on(label: &Label, [old, new]: [&Procedure; 2]) -> Result<Vec<(Effect, String)>, TooComplex> {
    match [old, new].map(|procedure| procedure.package_of(label.clone())) {
        [Ok(old), Ok(new)] => effects(&old, &new),
        _ => Err(TooComplex),
    }
}
