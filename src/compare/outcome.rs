//! How one label fares under two versions.

use super::RowChange;
use crate::label::{LabelSet, Refusal};
use crate::register::{Package, Sets, Standing};
use crate::unicode::display::{counted, glyphs};

/// The labels that came and went.
#[derive(Debug, Clone, Default)]
pub struct Delta {
    pub added: LabelSet,
    pub removed: LabelSet,
}

#[derive(Debug, Clone)]
pub struct Outcome {
    /// Why each version refuses the label, if it does.
    pub refusals: [Option<Refusal>; 2],
    pub zone: Delta,
    pub reserved: Delta,
    /// False if a difference was too large to judge label by label, so that it may hold dropped labels.
    pub is_exact: bool,
}

pub type Side<'a, 't> = &'a Result<Package<'t>, Refusal>;

impl Outcome {
    /// Up to `budget` labels of a package or a difference are judged one by one.
    pub fn between(old: Side, new: Side, budget: usize) -> Self {
        let sets = |side: Side| {
            side.as_ref().map_or(Sets { is_exact: true, ..Sets::default() }, |package| package.sets(budget))
        };
        let (before, after) = (sets(old), sets(new));
        let is_settled = before.is_exact && after.is_exact;
        let mut is_exact = true;
        // Two huge packages often differ in few labels, and those few can be judged.
        let mut only = |own: &LabelSet, other: &LabelSet, standing: Standing, [has, lacks]: [Side; 2]| {
            let apart = own.minus(other);
            if is_settled || apart.size() > budget {
                is_exact &= is_settled;
                return apart;
            }
            let holds =
                |side: Side, label: &str| side.as_ref().is_ok_and(|package| package.standing(label) == standing);
            LabelSet::of(apart.iter().filter(|label| holds(has, label) && !holds(lacks, label)).collect())
        };
        let [zone, reserved] =
            [(Standing::Zone, &before.zone, &after.zone), (Standing::Reserved, &before.reserved, &after.reserved)].map(
                |(standing, before, after)| Delta {
                    added: only(after, before, standing, [new, old]),
                    removed: only(before, after, standing, [old, new]),
                },
            );
        Self { refusals: [old, new].map(|side| side.as_ref().err().cloned()), zone, reserved, is_exact }
    }

    pub fn is_same(&self) -> bool {
        self.parts().is_empty() && self.refusals[0].is_some() == self.refusals[1].is_some()
    }

    /// Each way in which labels moved, if any did: a sign, a name and the labels.
    pub fn parts(&self) -> Vec<(&'static str, &'static str, LabelSet)> {
        let (zone, reserved) = (&self.zone, &self.reserved);
        let parts = [
            ("+", "zone", zone.added.minus(&reserved.removed)),
            ("−", "zone", zone.removed.minus(&reserved.added)),
            ("~", "reserved → zone", zone.added.intersection(&reserved.removed)),
            ("~", "zone → reserved", zone.removed.intersection(&reserved.added)),
            ("+", "reserved", reserved.added.minus(&zone.removed)),
            ("−", "reserved", reserved.removed.minus(&zone.added)),
        ];
        parts.into_iter().filter(|(.., labels)| !labels.is_empty()).collect()
    }

    pub fn headline(&self) -> String {
        match &self.refusals {
            [None, Some(refusal)] => format!("newly refused: {refusal}"),
            [Some(_), None] => "newly accepted".into(),
            _ if self.is_same() => "no difference".into(),
            _ => "package changed".into(),
        }
    }

    /// One line for each part, with a few of its labels.
    pub fn lines(&self, shown: usize) -> Vec<String> {
        let line = |(sign, name, labels): (&str, &str, LabelSet)| {
            let listed = glyphs(labels.iter().take(shown));
            let noun = if self.is_exact { "label" } else { "candidate" };
            let total =
                if labels.size() > shown { format!(" … ({})", counted(labels.count(), noun)) } else { String::new() };
            format!("{sign} {name}: {listed}{total}")
        };
        self.parts().into_iter().map(line).collect()
    }

    /// The changed rows behind the difference: those of the label, or else those of the labels that moved.
    pub fn causes<'r>(&self, label: &str, rows: &'r [RowChange]) -> Vec<&'r RowChange> {
        let starting = |c: char| {
            let first = rows.partition_point(|row| row.entry.chars().next() < Some(c));
            rows[first..].iter().take_while(move |row| row.entry.starts_with(c))
        };
        let mut causes: Vec<&RowChange> =
            label.chars().flat_map(starting).filter(|row| label.contains(row.entry.as_str())).collect();
        if causes.is_empty() {
            let moved = [&self.zone, &self.reserved]
                .into_iter()
                .flat_map(|delta| delta.added.alphabet().chain(delta.removed.alphabet()));
            causes.extend(moved.flat_map(starting));
        }
        causes.sort_by_key(|row| &row.entry);
        causes.dedup_by_key(|row| &row.entry);
        causes
    }
}
