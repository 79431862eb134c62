//! Row changes grouped by the variant sets that they touch.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Aspect, Kind, RowChange};
use crate::model::table::sets::Partition;
use crate::model::table::{Entry, Table};
use crate::model::unicode::display::glyphs;
use crate::model::unicode::single;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetKind {
    Appeared,
    Vanished,
    Merged,
    Split,
    Grew,
    Shrank,
    Regrouped,
    Preferred,
    Relinked,
}

impl SetKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Appeared => "appeared",
            Self::Vanished => "vanished",
            Self::Merged => "merged",
            Self::Split => "split",
            Self::Grew => "grew",
            Self::Shrank => "shrank",
            Self::Regrouped => "regrouped",
            Self::Preferred => "preferred",
            Self::Relinked => "relinked",
        }
    }
}

#[derive(Debug, Clone)]
pub struct SetChange {
    pub kind: SetKind,
    /// The sets that these characters formed in each version.
    pub before: Vec<Vec<Entry>>,
    pub after: Vec<Vec<Entry>>,
}

impl SetChange {
    pub fn title(&self) -> &'static str {
        match self.kind {
            SetKind::Preferred => "changed its preferred form",
            SetKind::Relinked => "changed its links",
            kind => kind.name(),
        }
    }

    /// `{团 團} {団} → {团 団 團}`.
    pub fn picture(&self) -> String {
        let side = |sets: &[Vec<Entry>]| {
            sets.iter()
                .map(|set| format!("{{{}}}", glyphs(set)))
                .reduce(|all, next| all + " " + &next)
                .unwrap_or("nothing".into())
        };
        if self.before == self.after {
            side(&self.before)
        } else {
            format!("{} → {}", side(&self.before), side(&self.after))
        }
    }
}

pub fn changes(old: &Table, new: &Table, rows: &[RowChange]) -> Vec<SetChange> {
    if rows.is_empty() {
        return Vec::new();
    }
    let mut sequences: FxHashMap<Entry, u32> = FxHashMap::default();
    let mut id = |text: &Entry| {
        let next = char::MAX as u32 + 1 + sequences.len() as u32;
        single(text).map_or_else(|| *sequences.entry(text.clone()).or_insert(next), u32::from)
    };
    let (mut apart, mut together) = ([Partition::default(), Partition::default()], Partition::default());
    // For each linked character: its text, and the sides on which it is linked.
    let mut linked: FxHashMap<u32, (&Entry, [bool; 2])> = FxHashMap::default();
    for (side, table) in [old, new].into_iter().enumerate() {
        for row in table.entries() {
            for link in row.links().filter(|link| link.text != row.valid.text) {
                let ids = [&row.valid.text, &link.text].map(|text| (id(text), text));
                ids.into_iter().for_each(|(id, text)| linked.entry(id).or_insert((text, [false; 2])).1[side] = true);
                apart[side].join(ids[0].0, ids[1].0);
                together.join(ids[0].0, ids[1].0);
            }
        }
    }
    let mut groups: BTreeMap<u32, (Vec<usize>, Vec<u32>)> = BTreeMap::new();
    for (index, member) in
        rows.iter().map(|row| id(&row.entry)).enumerate().filter(|(_, member)| linked.contains_key(member))
    {
        groups.entry(together.root(member)).or_default().0.push(index);
    }
    for &member in linked.keys() {
        groups.entry(together.root(member)).and_modify(|group| group.1.push(member));
    }
    let describe = |(indices, mut members): (Vec<usize>, Vec<u32>)| {
        members.sort_by_key(|member| linked[member].0);
        let [before, after] = [(0, old), (1, new)].map(|(side, table)| {
            let mut present: Vec<u32> = members
                .iter()
                .copied()
                .filter(|member| linked[member].1[side] || table.index_of(linked[member].0).is_some())
                .collect();
            present.sort_by_key(|&member| apart[side].root(member));
            let sets = present.chunk_by(|&one, &other| apart[side].root(one) == apart[side].root(other));
            sets.map(|set| set.iter().map(|member| linked[member].0.clone()).collect()).collect::<Vec<Vec<Entry>>>()
        });
        let size = |sets: &[Vec<Entry>]| sets.iter().map(Vec::len).sum::<usize>();
        let kind = match (before.len(), after.len()) {
            (0, _) => SetKind::Appeared,
            (_, 0) => SetKind::Vanished,
            (2.., 1) => SetKind::Merged,
            (1, 2..) => SetKind::Split,
            (..=1, ..=1) if size(&after) > size(&before) => SetKind::Grew,
            (..=1, ..=1) if size(&after) < size(&before) => SetKind::Shrank,
            _ if before != after => SetKind::Regrouped,
            _ if indices.iter().all(|&index| {
                rows[index].kind == Kind::Changed && rows[index].aspects.contains(&Aspect::Preferred)
            }) =>
            {
                SetKind::Preferred
            }
            _ => SetKind::Relinked,
        };
        SetChange { kind, before, after }
    };
    groups.into_values().map(describe).collect()
}
