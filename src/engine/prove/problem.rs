//! The tables as one kind of question sees them.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::judgement::Subject;
use crate::engine::automata::{CompiledTable, Decision, JointRow, Letters, Lexicon, RowId, State, Terms, idna};
use crate::engine::register::Policy;
use crate::model::label::Idna;
use crate::model::table::Entry;
use crate::model::table::sets::Partition;
use crate::model::unicode::single;

/// All of a question that the reductions may use to pare the tables down. Questions with one scope share a problem.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct QuestionScope<'t> {
    pub subject: Subject,
    /// For each table, whether it accepts every wanted label.
    pub must_accept: Vec<bool>,
    /// For each table that has every wanted subject in its package, what it may decide on it.
    pub must_keep_as: Vec<Option<Vec<Decision<'t>>>>,
    /// Whether the first table accepts every wanted variant as a label of its own.
    pub needs_registrable_variant: bool,
    /// The entries that no wanted label holds.
    pub avoided: Vec<Entry>,
    /// Whether Nameprep can join the variants of two neighbouring entries in a text table.
    pub may_compose: bool,
}

/// Some characters, or all.
#[derive(Debug, Clone, Default)]
pub struct Chars {
    /// A bit for each code point, up to the highest.
    bits: Option<Vec<u64>>,
}

pub struct Problem<'t> {
    pub scope: QuestionScope<'t>,
    /// That of each table. All have one edition of IDNA.
    pub policies: Vec<Policy>,
    pub tables: Vec<CompiledTable<'t>>,
    pub lexicon: Lexicon,
    /// What wanted labels and their wanted variants are made of.
    pub label_chars: Chars,
    pub variant_chars: Chars,
    pub avoided: FxHashSet<RowId>,
    /// See [`unaligned_chars`].
    pub unaligned: FxHashSet<char>,
    pub idna_tests: OnceCell<Vec<State>>,
}

impl QuestionScope<'_> {
    /// Whether `other` differs only by avoiding more entries.
    pub fn includes(&self, other: &Self) -> bool {
        let avoided = FxHashSet::from_iter(&other.avoided);
        self.avoided.iter().all(|entry| avoided.contains(entry))
            && *other == Self { avoided: other.avoided.clone(), ..self.clone() }
    }
}

impl Chars {
    fn place(c: char) -> (usize, u64) {
        (c as usize / 64, 1 << (c as usize % 64))
    }

    pub fn contains(&self, c: char) -> bool {
        let (word, bit) = Self::place(c);
        self.bits.as_ref().is_none_or(|bits| bits.get(word).is_some_and(|word| word & bit != 0))
    }

    pub fn spell(&self, text: &str) -> bool {
        text.chars().all(|c| self.contains(c))
    }

    /// Keeps only those that are in `others` too.
    pub fn narrow_to(&mut self, others: impl IntoIterator<Item = char>) {
        let mut bits = Vec::new();
        others.into_iter().filter(|&c| self.contains(c)).map(Self::place).for_each(|(word, bit)| {
            bits.resize(bits.len().max(word + 1), 0);
            bits[word] |= bit;
        });
        self.bits = Some(bits);
    }

    /// Does nothing while all characters are in.
    pub fn remove(&mut self, c: char) {
        let (word, bit) = Self::place(c);
        self.bits.iter_mut().filter_map(|bits| bits.get_mut(word)).for_each(|word| *word &= !bit);
    }
}

/// The characters that stand in a sequence or in a mapping that changes the length, or are linked to such a one.
///
/// Every other character is *aligned*: it maps to one aligned character, so all ways to a variant pass it together.
/// `further` links count like mappings.
pub fn unaligned_chars<'a>(lexicon: &'a Lexicon, further: impl IntoIterator<Item = [&'a str; 2]>) -> FxHashSet<char> {
    let mut seeds = lexicon.chars_in_sequences();
    let mut links = Vec::new();
    let of_row = |row: &'a JointRow| row.mappings().map(|mapping| [row.entry.as_str(), mapping.text.as_str()]);
    for [from, to] in lexicon.rows().iter().flat_map(of_row).chain(further).filter(|[from, to]| from != to) {
        match single(from).zip(single(to)) {
            Some(link) => links.push(link),
            None => seeds.extend(from.chars().chain(to.chars())),
        }
    }
    if seeds.is_empty() {
        return seeds;
    }
    let mut sets = Partition::default();
    for &(c, target) in &links {
        sets.join(c as u32, target as u32);
    }
    let roots: FxHashSet<u32> = seeds.iter().map(|&c| sets.root(c as u32)).collect();
    links.retain(|&(c, _)| roots.contains(&sets.root(c as u32)));
    seeds.extend(links.into_iter().flat_map(<[char; 2]>::from));
    seeds
}

impl<'t> Problem<'t> {
    /// The tables as they are, for a search that pares them down by itself.
    pub fn unreduced(tables: Vec<CompiledTable<'t>>, lexicon: Lexicon, policy: Policy) -> Self {
        let scope = QuestionScope {
            subject: Subject::Variant,
            must_accept: vec![false; tables.len()],
            must_keep_as: vec![None; tables.len()],
            needs_registrable_variant: false,
            avoided: Vec::new(),
            may_compose: false,
        };
        let (label_chars, variant_chars, avoided, unaligned, idna_tests) = Default::default();
        Self {
            scope,
            policies: vec![policy; tables.len()],
            tables,
            lexicon,
            label_chars,
            variant_chars,
            avoided,
            unaligned,
            idna_tests,
        }
    }

    pub fn idna(&self) -> Idna {
        self.policies[0].idna
    }

    /// Whether a wanted label may hold the entry of `row`.
    pub fn may_stand_in_label(&self, row: &JointRow) -> bool {
        self.label_chars.spell(&row.entry)
    }

    /// Every rule that the tables use, in order.
    pub fn rules(&self) -> Vec<State> {
        let rows = self.lexicon.rows().iter();
        let of_rows = rows.flat_map(|row| row.contexts().chain(row.mappings().filter_map(|mapping| mapping.condition)));
        let conditions = of_rows.chain(self.tables.iter().flat_map(CompiledTable::whole_label_conditions));
        Vec::from_iter(conditions.map(|condition| condition.rule).collect::<BTreeSet<State>>())
    }

    /// Rules that no valid label of `letters` matches. Every call must give the same letters.
    pub fn idna_tests(&self, letters: &Letters, terms: &mut Terms) -> &[State] {
        self.idna_tests.get_or_init(|| {
            let patterns = idna::breaches(self.idna(), letters).into_iter().chain(idna::distant_composition(letters));
            patterns.map(|pattern| terms.rule(&Arc::new(pattern))).collect()
        })
    }

    pub fn names_of(&self, rules: &[State]) -> Vec<String> {
        let names = rules.iter().flat_map(|&rule| self.tables.iter().filter_map(move |table| table.name_of(rule)));
        names.collect::<BTreeSet<&str>>().into_iter().map(String::from).collect()
    }
}
