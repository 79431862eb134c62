//! Whether two names that end at a node are wanted.
//!
//! Each text is judged by itself, since every condition reads the rules of only one. A package is taken to hold a text
//! only where that is sure, so ways that were lost can only add candidates.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::product::{DIRECTIONS, ENDED, PairNode, PairProduct, PairSetting, SHARED};
use super::question::{FIRST, SECOND, SOURCE};
use crate::engine::automata::{Arrivals, Condition, Terms, Types};
use crate::engine::prove::answer::Cause;
use crate::engine::prove::automaton::StateId;
use crate::engine::prove::ending::{Assumptions, Ending, for_all_answers, is_guarded};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::product::Reading;
use crate::model::table::rules::Standing;

/// For each text, each set of answers to its rules under which the names are wanted.
pub type Answers = [Rc<[Assumptions]>; 3];

pub struct Judge {
    /// For the table of each name, the bits of all the types that a way from that name can have.
    available: [Types; 2],
    known: FxHashMap<(usize, [StateId; 4]), Rc<[Assumptions]>>,
    pub steps: usize,
}

fn available_types(setting: PairSetting, side: usize) -> Types {
    let holds = |c: char| setting.moves.iter().any(|one| one.replacement.texts[side].contains(c));
    let table = &setting.problem.tables[side];
    if !table.actions.iter().any(|action| action.decision.standing == Standing::Dropped) {
        return Types::MAX;
    }
    // Merged moves stand for others with the same mappings to their own targets, which their rows here have too.
    let rows = setting.problem.lexicon.rows().iter().filter(|row| row.entry.chars().all(holds));
    let mappings = rows.flat_map(|row| &row.by_table[side]).flat_map(|row| row.mappings.iter());
    mappings.fold(table.unmapped().unwrap_or_default(), |types, mapping| types | mapping.types)
}

/// Whether the table keeps a variant that has the ways which were followed, and no better one.
fn keeps(ending: &mut Ending, table: usize, arrivals: &Arrivals, reading: &Reading) -> bool {
    let (decision, _) = ending.decide(table, if reading.split.is_covered(table) { &arrivals.best } else { &[] });
    ending.judge(table, Subject::Variant, decision).ruling.is_some()
}

/// Whether the text is registered under `table`, or for the source only accepted by it (RFC 7940 section 7.3).
fn is_label_of(setting: PairSetting, ending: &mut Ending, table: usize, reading: &Reading) -> bool {
    let is_acceptance_enough = table == SOURCE || !setting.followed.own_disposition;
    let ruling = ending.judge_as_label(table, reading).ruling;
    ruling.is_some_and(|ruling| is_acceptance_enough || ruling.disposition.is_none() || ruling.is_zone_label())
}

impl Judge {
    pub fn new(setting: PairSetting) -> Self {
        let available = [FIRST, SECOND].map(|side| available_types(setting, side));
        Self { available, known: FxHashMap::default(), steps: 0 }
    }

    /// Whether some way of the table could make the text invalid.
    fn may_drop(available: Types, ending: &mut Ending, table: usize) -> bool {
        let problem = ending.problem;
        for action in problem.tables[table].actions.iter().filter(|action| action.required & !available == 0) {
            let (drops, is_for_all) =
                (action.decision.standing == Standing::Dropped, action.required | action.forbidden == 0);
            if (drops || is_for_all) && action.condition.is_none_or(|condition| ending.holds(condition)) {
                return drops;
            }
        }
        false
    }

    /// The answers under which one text is as wanted. The way that counts in the source is never lost in the run that
    /// has its mappings as moves.
    fn of_text(
        &mut self,
        product: &PairProduct,
        node: PairNode,
        text: usize,
        terms: &Terms,
    ) -> Result<Rc<[Assumptions]>, Cause> {
        if node.readings[text] == ENDED {
            return Ok(Rc::new([Assumptions::new()]));
        }
        let directions = Vec::from_iter((0..DIRECTIONS.len()).filter(|&direction| DIRECTIONS[direction][1] == text));
        let [one, other] = [directions[0], directions[directions.len() - 1]].map(|direction| node.ways[direction]);
        let key = (text, [node.readings[text], node.rules[text], one, other]);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let (setting, available) = (product.setting, self.available);
        let (reading, states) = (&product.readings[text][node.readings[text]], &product.rules[text][node.rules[text]]);
        let ways = |direction: usize| &product.ways[direction][node.ways[direction]];
        let is_held = |ending: &mut Ending, direction: usize| {
            let table = DIRECTIONS[direction][0];
            let arrivals = ways(direction).arrivals(table);
            keeps(ending, table, &arrivals, reading)
                && !(arrivals.has_lost_rival && Self::may_drop(available[table], ending, table))
        };
        let is_variant_in_source = setting.question.source().is_some_and(|(_, label)| text == 1 - label);
        let is_invalid = |ending: &mut Ending| {
            text == SHARED && setting.shared_tests.iter().any(|&rule| ending.holds(Condition { rule, negated: false }))
        };
        let wanted = |ending: &mut Ending| {
            let is_wanted = setting.judges_of(text).all(|table| is_label_of(setting, ending, table, reading))
                && (!is_variant_in_source || keeps(ending, SOURCE, &ways(directions[0]).arrivals(SOURCE), reading))
                && (!directions.iter().all(|&direction| is_held(ending, direction)) || is_invalid(ending));
            is_wanted.then(|| ending.assumptions.clone())
        };
        let followed = &setting.followed.texts[text];
        let may_end = reading.may_end(terms)
            && !is_guarded(followed, states, terms)
            && directions.iter().all(|&direction| ways(direction).may_end(terms));
        let found = if may_end {
            for_all_answers(setting.problem, followed, states, terms, &mut self.steps, wanted)?
        } else {
            Vec::new()
        };
        Ok(self.known.entry(key).or_insert(found.into()).clone())
    }

    /// `None` if the names are not wanted under any answers.
    pub fn answers(&mut self, product: &PairProduct, node: PairNode, terms: &Terms) -> Result<Option<Answers>, Cause> {
        let mut answers = Answers::default();
        for text in [SECOND, FIRST, SHARED] {
            answers[text] = self.of_text(product, node, text, terms)?;
            if answers[text].is_empty() {
                return Ok(None);
            }
        }
        Ok(Some(answers))
    }
}

/// Whether a way has been given up on the way to `node`.
pub fn has_lost_way(product: &PairProduct, node: PairNode) -> bool {
    let is_lost_in = |direction: usize| {
        let tables = [DIRECTIONS[direction][0], SOURCE];
        tables.into_iter().any(|table| product.ways[direction][node.ways[direction]].arrivals(table).has_lost_rival)
    };
    (0..DIRECTIONS.len()).filter(|&direction| node.ways[direction] != ENDED).any(is_lost_in)
}
