//! Rules that two tables write differently, and that mean the same, become one. Their guesses then cancel.
//!
//! **Lemma.** Let two conditions give the same answer around one entry, or on whole labels, in every text of the
//! characters that a wanted label or variant can hold. Then one may stand for the other in that one place, and no
//! judgement changes. Each place is replaced by itself and only once, so what holds in one is never assumed in another.
//!
//! Where Nameprep can join two variants, the result may hold other characters, so rules on whole labels stay apart.

use rustc_hash::FxHashMap;

use crate::engine::automata::{CompiledRow, Condition, JointRow, Letters, Place, State, Terms};
use crate::engine::prove::problem::Problem;
use crate::model::table::Entry;

struct Comparer<'a> {
    /// One character for each class that the tables' rules tell apart.
    letters: &'a Letters,
    representative: &'a dyn Fn(char) -> char,
    terms: &'a mut Terms,
    /// By the two conditions, and their anchor in representatives.
    answers: FxHashMap<([Condition; 2], Entry), bool>,
}

impl Comparer<'_> {
    /// What is too complex to compare counts as different.
    fn agree_around(&mut self, contexts: [Option<Condition>; 2], anchor: &str) -> bool {
        let pair = contexts.map(|context| context.unwrap_or(Condition::ALWAYS));
        let anchor: Entry = anchor.chars().map(self.representative).collect();
        let compare = || self.terms.agree(pair, Place::Around(&[&anchor]), self.letters) == Ok(true);
        *self.answers.entry((pair, anchor.clone())).or_insert_with(compare)
    }

    fn agree_on_labels(&mut self, rules: [State; 2]) -> bool {
        let pair = rules.map(|rule| Condition { rule, negated: false });
        self.terms.agree(pair, Place::WholeLabel, self.letters) == Ok(true)
    }

    fn unify_row(&mut self, entry: &str, first: &CompiledRow, other: &mut CompiledRow) {
        if other.context != first.context && self.agree_around([first.context, other.context], entry) {
            other.context = first.context;
        }
        let mappings = std::sync::Arc::make_mut(&mut other.mappings);
        for mapping in mappings.iter_mut() {
            let mut alike = first.mappings.iter().filter(|known| known.text == mapping.text);
            if alike.clone().any(|known| known.condition == mapping.condition) {
                continue;
            }
            if let Some(known) =
                alike.find(|known| self.agree_around([known.condition, mapping.condition], &mapping.text))
            {
                mapping.condition = known.condition;
            }
        }
        mappings.sort_unstable();
    }
}

/// Whether a later table has a condition in the row that the first has not, or the other way round.
fn has_other_conditions(row: &JointRow) -> bool {
    let has_condition = row.contexts().next().is_some() || row.mappings().any(|mapping| mapping.condition.is_some());
    has_condition
        && row.by_table[0].is_some()
        && row.by_table.iter().flatten().any(|one| Some(one) != row.by_table[0].as_ref())
}

pub fn unify(problem: &mut Problem, terms: &mut Terms) {
    let rules_of = |place: usize| Vec::from_iter(problem.tables[place].whole_label_conditions().map(|one| one.rule));
    let on_labels = Vec::from_iter((0..problem.tables.len()).map(rules_of));
    let is_shared = |rule: &State| on_labels.iter().all(|rules| rules.contains(rule));
    let has_other_rules = !problem.scope.may_compose && !on_labels.iter().flatten().all(is_shared);
    if !has_other_rules && !problem.lexicon.rows().iter().any(has_other_conditions) {
        return;
    }
    let letters = problem.lexicon.letters().clone();
    let representatives = letters.representatives(terms, problem.rules());
    let representative = &|c| representatives.of(c);
    let mut comparer =
        Comparer { letters: &representatives.letters, representative, terms, answers: FxHashMap::default() };
    for row in problem.lexicon.rows_mut().iter_mut().filter(|row| has_other_conditions(row)) {
        if let [Some(first), others @ ..] = &mut row.by_table[..] {
            others.iter_mut().flatten().for_each(|other| comparer.unify_row(&row.entry, first, other));
        }
    }
    if !has_other_rules {
        return;
    }
    let only_in_first = Vec::from_iter(on_labels[0].iter().copied().filter(|rule| !is_shared(rule)));
    for (place, table) in problem.tables.iter_mut().enumerate() {
        for condition in table.whole_label_conditions_mut().filter(|condition| !is_shared(&condition.rule)) {
            let mut candidates = [State::NEVER].iter().chain(if place == 0 { &[] } else { &only_in_first[..] });
            if let Some(&equivalent) = candidates.find(|&&rule| comparer.agree_on_labels([rule, condition.rule])) {
                condition.rule = equivalent;
            }
        }
    }
}
