//! Merging the texts of two branches, block by block. What only one side has changed comes in that side's own bytes.
//!
//! Rows that both have changed, ranges, and rows that one has removed are left to the merge by meaning.

use std::collections::BTreeMap;
use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, DiffTag};

use super::Referee;
use super::blocks::{self, Block, Key};
use crate::format::Document;
use crate::model::table::compare_versions;
use crate::model::text::{date, diff, lines};
use crate::model::unicode::display::excerpt;

/// What makes a block the same one in each version.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Id<'d> {
    Named(Key<'d>),
    /// By its index in the base.
    Kept(usize),
    /// By where it stands among the base's blocks, or for an action among its actions.
    New {
        place: usize,
        key: Key<'d>,
        repeat: usize,
    },
}

struct Side<'d> {
    blocks: Vec<Block<'d>>,
    ids: Vec<Id<'d>>,
    indices: FxHashMap<Id<'d>, usize>,
    /// The new lines and actions that stand where one of the base stood, by its index.
    replacements: BTreeMap<usize, Vec<Id<'d>>>,
}

impl<'d> Side<'d> {
    fn new(blocks: Vec<Block<'d>>, base: &[Block<'d>]) -> Self {
        let keys = [base, &blocks].map(|blocks| Vec::from_iter(blocks.iter().map(|block| &block.key)));
        let is_action = |key: &Key| matches!(key, Key::Action(_));
        let (mut ids, mut replacements) = (Vec::new(), BTreeMap::new());
        let mut repeats: FxHashMap<(usize, &Key), usize> = FxHashMap::default();
        let mut earlier_actions = 0;
        for step in diff::steps(Algorithm::Patience, &keys[0], &keys[1], None) {
            let (tag, old, new) = step.as_tag_tuple();
            for (offset, &key) in keys[1][new.clone()].iter().enumerate() {
                ids.push(if key.is_named() {
                    Id::Named(key.clone())
                } else if tag == DiffTag::Equal {
                    Id::Kept(old.start + offset)
                } else {
                    let place = if is_action(key) { earlier_actions } else { old.start };
                    let repeat = *repeats.entry((place, key)).and_modify(|count| *count += 1).or_default();
                    Id::New { place, key: key.clone(), repeat }
                });
            }
            earlier_actions += keys[0][old.clone()].iter().filter(|key| is_action(key)).count();
            for index in old.filter(|&index| {
                tag != DiffTag::Equal && !keys[0][index].is_named() && *keys[0][index] != Key::Line("")
            }) {
                let is_alike =
                    |id: &&Id| matches!(id, Id::New { key, .. } if is_action(key) == is_action(keys[0][index]));
                replacements.insert(index, ids[new.clone()].iter().filter(is_alike).cloned().collect());
            }
        }
        let indices = ids.iter().cloned().zip(0..).collect();
        Self { blocks, ids, indices, replacements }
    }

    fn text(&self, id: &Id) -> Option<&'d str> {
        self.indices.get(id).map(|&index| self.blocks[index].text)
    }

    /// The new actions at each place.
    fn new_actions(&self) -> BTreeMap<usize, Vec<Id<'d>>> {
        let mut actions: BTreeMap<usize, Vec<Id>> = BTreeMap::new();
        for id in &self.ids {
            if let Id::New { place, key: Key::Action(_), .. } = id {
                actions.entry(*place).or_default().push(id.clone());
            }
        }
        actions
    }
}

fn is_same(one: Option<&str>, other: Option<&str>) -> bool {
    one == other || one.zip(other).is_some_and(|(one, other)| lines(one.trim_end()).eq(lines(other.trim_end())))
}

fn is_same_but_for_spaces(one: Option<&str>, other: Option<&str>) -> bool {
    one.zip(other).map_or(one == other, |(one, other)| one.split_whitespace().eq(other.split_whitespace()))
}

/// Blocks in the line endings of one document.
fn joined<'d>(document: &Document, texts: impl IntoIterator<Item = (&'d str, bool)>) -> Document {
    let (ending, mut result) = (document.source().line_ending(0), String::with_capacity(document.text().len()));
    for (text, is_foreign) in texts {
        if document.is_line_based() && !result.is_empty() && !result.ends_with(['\n', '\r']) {
            result += ending;
        }
        if is_foreign { result += &text.replace("\r\n", "\n").replace('\n', ending) } else { result += text }
    }
    document.with_text(&result)
}

pub(super) struct TextMerge<'d> {
    base_document: Option<&'d Document>,
    documents: [&'d Document; 2],
    base: Side<'d>,
    ours: Side<'d>,
    theirs: Side<'d>,
    /// Whether only what is no row, reference or rule is carried over.
    is_only_of_remarks: bool,
}

impl<'d> TextMerge<'d> {
    pub fn new(base_document: Option<&'d Document>, documents: [&'d Document; 2]) -> Self {
        let of_base = base_document.map(blocks::of).unwrap_or_default();
        let (ours, theirs) = rayon::join(
            || Side::new(blocks::of(documents[0]), &of_base),
            || Side::new(blocks::of(documents[1]), &of_base),
        );
        let id = |(index, block): (usize, &Block<'d>)| {
            if block.key.is_named() { Id::Named(block.key.clone()) } else { Id::Kept(index) }
        };
        let ids = Vec::from_iter(of_base.iter().enumerate().map(id));
        let base = Side {
            indices: ids.iter().cloned().zip(0..).collect(),
            ids,
            blocks: of_base,
            replacements: BTreeMap::new(),
        };
        Self { base_document, documents, base, ours, theirs, is_only_of_remarks: false }
    }

    /// The new lines and actions that lose a conflict.
    fn losers(&self, referee: &mut Referee) -> FxHashSet<Id<'d>> {
        let mut losers = FxHashSet::default();
        let mut settle = |ours: &[Id<'d>], theirs: &[Id<'d>], message: String| {
            let is_settled = ours.iter().chain(theirs).any(|id| losers.contains(id));
            if !is_settled {
                let [lost, won] =
                    if referee.takes_theirs_in_conflict(None, message) { [ours, theirs] } else { [theirs, ours] };
                losers.extend(lost.iter().filter(|id| !won.contains(id)).cloned());
            }
        };
        for (index, ours) in &self.ours.replacements {
            let texts = |side: &Side<'d>, ids: &[Id<'d>]| {
                Vec::from_iter(ids.iter().map(|id| side.blocks[side.indices[id]].key.clone()))
            };
            if let Some(theirs) = self
                .theirs
                .replacements
                .get(index)
                .filter(|theirs| texts(&self.theirs, theirs) != texts(&self.ours, ours))
            {
                settle(
                    ours,
                    theirs,
                    format!("both sides changed \"{}\"", excerpt(self.base.blocks[*index].text.trim(), 50)),
                );
            }
        }
        // The first action that applies decides, so nobody but the authors can put new ones in order.
        let their_actions = self.theirs.new_actions();
        for (place, ours) in self.ours.new_actions() {
            let holds = |all: &[Id], some: &[Id]| all.iter().filter(|id| some.contains(id)).eq(some);
            if let Some(theirs) =
                their_actions.get(&place).filter(|theirs| !holds(theirs, &ours) && !holds(&ours, theirs))
            {
                let only_refuses =
                    |id: &Id| matches!(id, Id::New { key: Key::Action(text), .. } if text.starts_with("invalid"));
                if !ours.iter().chain(theirs).all(only_refuses) {
                    settle(&ours, theirs, "both sides added other actions at the same place".into());
                }
            }
        }
        losers
    }

    fn has_higher_version(&self) -> bool {
        let [ours, theirs] = self.documents.map(|document| &document.table().meta);
        let [our_date, their_date] = [ours, theirs].map(|meta| meta.date().and_then(|text| date::read(text).date()));
        compare_versions(theirs.version().unwrap_or_default(), ours.version().unwrap_or_default())
            .then(their_date.cmp(&our_date))
            .is_gt()
    }

    fn carries(&self, key: &Key) -> bool {
        !self.is_only_of_remarks || matches!(key, Key::Line(_) | Key::Version(..))
    }

    /// Whether a block gets their text, or goes if they have none.
    fn takes_theirs(&self, id: &Id, key: &Key, referee: &mut Referee) -> bool {
        let [base, ours, theirs] = [&self.base, &self.ours, &self.theirs].map(|side| side.text(id));
        if is_same(theirs, base) || is_same(theirs, ours) || !self.carries(key) {
            return false;
        }
        match key {
            Key::Rows(..) => false,
            Key::Row(_) => is_same(ours, base) && theirs.is_some(),
            _ if is_same(ours, base) => true,
            Key::Version(..) => self.has_higher_version(),
            Key::Definition(_) if is_same_but_for_spaces(theirs, base) || is_same_but_for_spaces(theirs, ours) => false,
            Key::Definition(_) if is_same_but_for_spaces(ours, base) => true,
            Key::Definition(name) => {
                referee.takes_theirs_in_conflict(None, format!("both sides changed the rule {name}"))
            }
            Key::Reference(_) | Key::Action(_) | Key::Line(_) => theirs.is_none(),
        }
    }

    /// Whether a block that we lack comes in.
    fn is_added(&self, id: &Id, block: &Block, referee: &mut Referee) -> bool {
        let tables = [self.base_document, Some(self.documents[0])].into_iter().flatten().map(Document::table);
        let mut rows = self.documents[1].table().rows()[block.rows.clone()].iter();
        match &block.key {
            key if !self.carries(key) => false,
            Key::Row(_) | Key::Rows(..) => {
                rows.all(|row| tables.clone().all(|table| table.index_of(row.entry()).is_none()))
            }
            key => self.takes_theirs(id, key, referee),
        }
    }

    pub fn settled_by(&self, referee: &mut Referee) -> Document {
        let (ours, losers) = (&self.ours, self.losers(referee));
        let (mut additions, mut place): (BTreeMap<usize, Vec<&str>>, _) = (BTreeMap::new(), 0);
        for (id, block) in self.theirs.ids.iter().zip(&self.theirs.blocks) {
            if let Some(index) = ours.indices.get(id) {
                place = index + 1;
            } else if !losers.contains(id) && self.is_added(id, block, referee) {
                // What we added at the same place comes first, but rows stay in order.
                let comes_first = |index: usize| {
                    let (id, key) = (&ours.ids[index], &ours.blocks[index].key);
                    let is_ours_alone = !self.base.indices.contains_key(id) && !self.theirs.indices.contains_key(id);
                    match (key, &block.key) {
                        (Key::Row(own), Key::Row(other)) => is_ours_alone && own < other,
                        _ => is_ours_alone && discriminant(key) == discriminant(&block.key),
                    }
                };
                place += (place..ours.ids.len()).take_while(|&index| comes_first(index)).count();
                additions.entry(place).or_default().push(block.text);
            }
        }
        let mut texts = Vec::new();
        for (index, (id, block)) in ours.ids.iter().zip(&ours.blocks).enumerate() {
            texts.extend(additions.remove(&index).into_iter().flatten().map(|text| (text, true)));
            if self.takes_theirs(id, &block.key, referee) {
                texts.extend(self.theirs.text(id).map(|text| (text, true)));
            } else if !losers.contains(id) {
                texts.push((block.text, false));
            }
        }
        texts.extend(additions.into_values().flatten().map(|text| (text, true)));
        joined(self.documents[0], texts)
    }
}

/// A text table with the header and the comment lines of `other`. Its rows and its references stay.
pub fn with_remarks_of(document: &Document, other: &Document) -> Document {
    // A merge does not move a line, so all are taken out first.
    let kept =
        blocks::of(document).into_iter().filter(|block| !matches!(block.key, Key::Line(line) if line.starts_with('#')));
    let bare = document.with_text(&String::from_iter(kept.map(|block| block.text)));
    let merge = TextMerge { is_only_of_remarks: true, ..TextMerge::new(Some(&bare), [&bare, other]) };
    merge.settled_by(&mut Referee::preferring_ours())
}
