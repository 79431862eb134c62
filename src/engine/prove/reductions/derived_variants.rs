//! A text table has every variant whose parts it can make.
//!
//! **Lemma.** A column of a text table makes every mixture of its mappings. Let one column make, piece by piece, each
//! mapping that another table can use in a variant of some standing. Then it makes each such variant too, and the text
//! table gives it that column's standing or a better one. It keeps the variant unless one of its zone's rules drops
//! it. That cannot be if the other table has those rules too, or if the text table accepts the variant as a label.
//!
//! A question is answered if every combination that it wants contradicts this. So new character variants never change
//! a text table's zone labels, and a text table that lists all the variants of its reference leaves none free.

use std::collections::BTreeSet;

use crate::engine::automata::{CompiledAction, JointRow, Lexicon, Types};
use crate::engine::prove::demands::{Combination, Demands};
use crate::engine::prove::judgement::Subject;
use crate::engine::prove::problem::Problem;
use crate::model::table::rules::Standing;

/// Whether a column of the table at `place` turns `text` into `variant`.
pub fn derives(lexicon: &Lexicon, place: usize, column: &CompiledAction, text: &str, variant: &str) -> bool {
    let mappings = |id| lexicon[id].by_table[place].iter().flat_map(|compiled| compiled.mappings.iter());
    let is_in_column = |types: Types| types & column.forbidden == 0;
    let mut direct = lexicon.find(text).into_iter().flat_map(mappings);
    if direct.any(|mapping| mapping.text == variant && is_in_column(mapping.types)) {
        return true;
    }
    let mut pending = BTreeSet::from([(0, 0)]);
    while let Some((read, made)) = pending.pop_first() {
        if (read, made) == (text.len(), variant.len()) {
            return true;
        }
        for id in lexicon.with_prefixes(lexicon.longest_in(&text[read..])) {
            let fitting = mappings(id)
                .filter(|mapping| is_in_column(mapping.types) && variant[made..].starts_with(mapping.text.as_str()));
            pending.extend(fitting.map(|mapping| (read + lexicon[id].entry.len(), made + mapping.text.len())));
        }
    }
    false
}

/// Whether the table `text` gives `standing`, or a better one, to every variant to which the table `other` gives it.
fn has_all(problem: &Problem, [text, other]: [usize; 2], standing: Standing) -> bool {
    let (lexicon, [ours, theirs]) = (&problem.lexicon, [text, other].map(|place| &problem.tables[place]));
    let is_never_vetoed = text == 0 && problem.scope.needs_registrable_variant
        || ours.vetoes.iter().all(|veto| theirs.vetoes.contains(veto));
    if ours.table.has_variant_types() || !is_never_vetoed {
        return false;
    }
    let is_made_by = |column: &CompiledAction, action: &CompiledAction| {
        let may_lead_to_action = |types: Types| {
            types & action.forbidden == 0
                && theirs.possible_decisions(types, Types::MAX).any(|decision| decision == action.decision)
        };
        let covers = |row: &JointRow| {
            let Some(compiled) = &row.by_table[other] else { return true };
            let listed = compiled.mappings.iter().map(|mapping| (&mapping.text, mapping.types));
            let mut mappings = listed.chain(theirs.unmapped().map(|types| (&row.entry, types)));
            mappings.all(|(variant, types)| {
                !may_lead_to_action(types)
                    || !problem.variant_chars.spell(variant)
                    || derives(lexicon, text, column, &row.entry, variant)
            })
        };
        lexicon.rows().iter().filter(|row| problem.may_stand_in_label(row)).all(covers)
    };
    let mut actions = theirs.actions.iter().filter(|action| action.decision.standing == standing);
    actions.all(|action| {
        ours.actions.iter().rev().any(|column| column.decision.standing <= standing && is_made_by(column, action))
    })
}

pub fn proves(problem: &Problem, demands: &Demands) -> bool {
    if problem.scope.subject != Subject::Variant || problem.tables.len() != 2 {
        return false;
    }
    let mut known: Vec<(([usize; 2], Standing), bool)> = Vec::new();
    let mut is_impossible = |combination: &Combination, [text, other]: [usize; 2]| {
        let kept = |place: usize| combination[place].judgement.ruling.and(combination[place].decision);
        let Some(standing) = kept(other).map(|decision| decision.standing) else { return false };
        if kept(text).is_some_and(|decision| decision.standing <= standing) {
            return false;
        }
        let key = ([text, other], standing);
        if !known.iter().any(|(asked, _)| *asked == key) {
            known.push((key, has_all(problem, [text, other], standing)));
        }
        known.contains(&(key, true))
    };
    demands.wanted.iter().all(|wanted| is_impossible(wanted, [0, 1]) || is_impossible(wanted, [1, 0]))
}
