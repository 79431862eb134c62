//! Rules that two tables write differently and that mean the same. Treating them as one lets them cancel.

use std::collections::{BTreeMap, BTreeSet};

use crate::automata::{Condition, Grammar, Letters, Place, State, Terms};

/// Where a table uses a rule, and the rules that another table has in those places.
#[derive(Default)]
struct Uses<'t> {
    anchors: Vec<&'t str>,
    is_on_whole_labels: bool,
    counterparts: BTreeSet<State>,
}

fn uses<'t>(first: &Grammar<'t>, grammar: &Grammar<'t>) -> BTreeMap<State, Uses<'t>> {
    let mut uses: BTreeMap<State, Uses> = BTreeMap::new();
    for row in grammar.table.entries() {
        for mention in row.mentions() {
            let Some(condition) = grammar.context(mention) else { continue };
            let of_rule = uses.entry(condition.rule).or_default();
            of_rule.anchors.push(&mention.text);
            let mentions = first.table.row(row.entry()).into_iter().flat_map(|row| row.mentions());
            let alike = mentions.filter(|other| other.text == mention.text && other.column == mention.column);
            of_rule.counterparts.extend(alike.filter_map(|other| first.context(other)).map(|other| other.rule));
        }
    }
    for condition in grammar.whole_label_conditions() {
        let of_rule = uses.entry(condition.rule).or_default();
        of_rule.is_on_whole_labels = true;
        of_rule.counterparts.extend(first.whole_label_conditions().map(|other| other.rule));
    }
    uses
}

/// Lets `grammar` use the rules of `first` in place of those of its own that agree with them.
pub fn adopt<'t>(first: &Grammar<'t>, grammar: &mut Grammar<'t>, terms: &mut Terms) {
    let mut uses = uses(first, grammar);
    uses.retain(|rule, of_rule| !of_rule.counterparts.is_empty() && !of_rule.counterparts.contains(rule));
    if uses.is_empty() {
        return;
    }
    let mentions =
        [first.table, grammar.table].into_iter().flat_map(|table| table.rows()).flat_map(|row| row.mentions());
    let letters: Letters = mentions.flat_map(|mention| mention.text.chars()).collect();
    for (rule, of_rule) in uses {
        let is_twin = |&counterpart: &State| {
            let pair = [rule, counterpart].map(|rule| Condition { rule, negated: false });
            (of_rule.anchors.is_empty() || terms.agree(pair, Place::Around(&of_rule.anchors), &letters) == Ok(true))
                && (!of_rule.is_on_whole_labels || terms.agree(pair, Place::WholeLabel, &letters) == Ok(true))
        };
        if let Some(twin) = of_rule.counterparts.iter().copied().find(is_twin) {
            grammar.substitute(rule, twin);
        }
    }
}
