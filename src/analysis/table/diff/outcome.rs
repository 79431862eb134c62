//! How one label fares under two versions.

use super::{Kind, RowChange};
use crate::engine::register::{Package, Sorted, Standing};
use crate::model::label::{LabelSet, Refusal};
use crate::model::unicode::display::{counted, glyphs};

/// The labels that came and went.
#[derive(Debug, Clone, Default)]
pub struct Delta {
    pub added: LabelSet,
    pub removed: LabelSet,
}

/// Labels that moved in one way.
#[derive(Debug, Clone)]
pub struct Part {
    pub kind: Kind,
    /// Such as `zone` or `allocatable → valid`.
    pub name: String,
    pub labels: LabelSet,
}

#[derive(Debug, Clone, Default)]
pub struct Outcome {
    /// Why each version refuses the label, if it does.
    pub refusals: [Option<Refusal>; 2],
    pub zone: Delta,
    pub reserved: Delta,
    /// The labels that keep their standing under another disposition.
    pub reworded: Vec<Part>,
    /// False if IDNA's length limit or normalization could drop some labels of a difference.
    pub is_exact: bool,
    /// False if a package is past the limit on complexity, so that nothing is known of the difference.
    pub is_known: bool,
}

pub type Side<'a, 't> = &'a Result<Package<'t>, Refusal>;

impl Outcome {
    /// Where sets cannot be exact, up to `budget` labels of a difference are judged one by one.
    pub fn between(old: Side, new: Side, budget: usize) -> Self {
        Self::of_sides([old.as_ref(), new.as_ref()], budget)
    }

    pub(super) fn of_sides(sides: [Result<&Package, &Refusal>; 2], budget: usize) -> Self {
        let refusals = sides.map(|side| side.err().cloned());
        let nothing = Sorted { groups: Vec::new(), is_exact: true };
        let [Ok(before), Ok(after)] =
            sides.map(|side| side.map_or(Ok(nothing.clone()), |package| package.sorted(budget)))
        else {
            return Self { refusals, ..Self::default() };
        };
        let is_settled = before.is_exact && after.is_exact;
        let idna = sides.iter().flatten().next().map(|package| package.idna()).unwrap_or_default();
        let mut is_exact = true;
        // Two huge packages often differ in few labels, and those few can be judged.
        let mut settled = |labels: LabelSet| {
            if is_settled || labels.size() > budget {
                is_exact &= is_settled;
                return labels;
            }
            LabelSet::of(labels.iter().filter(|label| idna.allows(label)).collect())
        };
        let [zone, reserved] = [Standing::Zone, Standing::Reserved].map(|standing| {
            let (before, after) = (before.having(standing), after.having(standing));
            Delta { added: settled(after.minus(&before)), removed: settled(before.minus(&after)) }
        });
        let mut reworded = Vec::new();
        for (old, old_labels) in &before.groups {
            for (new, new_labels) in after.groups.iter().filter(|(new, _)| new.standing == old.standing) {
                if let Some((from, to)) = old.disposition.zip(new.disposition).filter(|(from, to)| from != to) {
                    let labels = settled(old_labels.intersection(new_labels));
                    reworded.push(Part { kind: Kind::Changed, name: format!("{from} → {to}"), labels });
                }
            }
        }
        reworded.retain(|part| !part.labels.is_empty());
        Self { refusals, zone, reserved, reworded, is_exact, is_known: true }
    }

    pub fn is_same(&self) -> bool {
        self.is_known && self.parts().is_empty() && self.refusals[0].is_some() == self.refusals[1].is_some()
    }

    /// Each way in which labels moved, if any did.
    pub fn parts(&self) -> Vec<Part> {
        let (zone, reserved) = (&self.zone, &self.reserved);
        let parts = [
            (Kind::Added, "zone", zone.added.minus(&reserved.removed)),
            (Kind::Removed, "zone", zone.removed.minus(&reserved.added)),
            (Kind::Changed, "reserved → zone", zone.added.intersection(&reserved.removed)),
            (Kind::Changed, "zone → reserved", zone.removed.intersection(&reserved.added)),
            (Kind::Added, "reserved", reserved.added.minus(&zone.removed)),
            (Kind::Removed, "reserved", reserved.removed.minus(&zone.added)),
        ];
        let moved = parts.into_iter().filter(|(.., labels)| !labels.is_empty());
        moved
            .map(|(kind, name, labels)| Part { kind, name: name.into(), labels })
            .chain(self.reworded.clone())
            .collect()
    }

    pub fn headline(&self) -> String {
        match &self.refusals {
            [None, Some(refusal)] => format!("newly refused: {refusal}"),
            [Some(_), None] => "newly accepted".into(),
            _ if !self.is_known => "undecided: its package is past the limit on complexity".into(),
            _ if self.is_same() => "no difference".into(),
            _ => "package changed".into(),
        }
    }

    /// One line for each part, with a few of its labels.
    pub fn lines(&self, shown: usize) -> Vec<String> {
        let line = |Part { kind, name, labels }: Part| {
            let listed = glyphs(labels.iter().take(shown));
            let noun = if self.is_exact { "label" } else { "candidate" };
            let total =
                if labels.size() > shown { format!(" … ({})", counted(labels.count(), noun)) } else { String::new() };
            format!("{} {name}: {listed}{total}", kind.sign())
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
