//! The rules of two versions, matched by where they are used and compared by what they do.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::engine::automata::{Condition, Letters, Place, Terms};
use crate::model::table::rules::{Context, Rules};
use crate::model::table::{Entry, Mention, Row, Table};

/// Where a rule that both versions have is used.
#[derive(Default)]
struct Uses<'t> {
    anchors: Vec<&'t str>,
    is_on_whole_labels: bool,
}

pub struct Contexts<'t> {
    rules: [&'t Rules; 2],
    /// The old names of the rules that were renamed, with their new ones.
    pub renamed: BTreeMap<&'t Entry, &'t Entry>,
    /// The characters that both versions have, with the same tags.
    pub letters: Letters,
    terms: Terms,
    /// By the rule's old name.
    uses: BTreeMap<&'t Entry, Uses<'t>>,
    /// By the two contexts and their anchor.
    answers: FxHashMap<([Option<&'t Context>; 2], Option<&'t str>), bool>,
}

/// The tags of `row` that the rules of both versions depend on. A tag that was renamed is felt through its rules.
pub fn shared_tags<'t>(row: &'t Row, rules: [&Rules; 2]) -> BTreeSet<&'t Entry> {
    row.valid.tags().iter().filter(|tag| rules.iter().all(|rules| rules.used_tags.contains(*tag))).collect()
}

fn common_letters([old, new]: [&Table; 2], rules: [&Rules; 2]) -> Letters {
    let letters = |table: &Table| -> Letters {
        let is_listed = |mention: &&Mention| {
            mention.column != crate::model::table::Column::Valid && table.row(&mention.text).is_some()
        };
        let mentions = table.entries().flat_map(Row::mentions).filter(|mention| !is_listed(mention));
        mentions.flat_map(|mention| mention.text.chars()).collect()
    };
    let keeps_tags = |c: &char| match [old, new].map(|table| table.index_of_char(*c).map(|index| &*table.rows()[index]))
    {
        [Some(before), Some(after)] => {
            before.valid.tags() == after.valid.tags() || shared_tags(before, rules) == shared_tags(after, rules)
        }
        [before, after] => before.is_none() && after.is_none(),
    };
    let (before, after) = rayon::join(|| letters(old), || letters(new));
    before.shared_with(&after).chars().iter().copied().filter(keeps_tags).collect()
}

/// A rule was renamed if its name is gone, and one new name stands wherever it stood.
fn renamings<'t>([old, new]: [&'t Table; 2], rules: [&'t Rules; 2]) -> BTreeMap<&'t Entry, &'t Entry> {
    let mut pairs: BTreeSet<(&Entry, &Entry)> = BTreeSet::new();
    let mut meet = |before: &'t Context, after: &'t Context| {
        let is_gone = !rules[1].patterns.contains_key(&before.rule);
        if is_gone && !rules[0].patterns.contains_key(&after.rule) && before.negated == after.negated {
            pairs.insert((&before.rule, &after.rule));
        }
    };
    for row in old.entries() {
        for (mention, before) in row.mentions().filter_map(|mention| Some((mention, mention.context()?))) {
            let counterparts = new.row(row.entry()).into_iter().flat_map(|row| row.cell(mention.column));
            for after in counterparts.filter(|other| other.text == mention.text).filter_map(Mention::context) {
                meet(before, after);
            }
        }
    }
    let is_unique = |(before, after): &&(&Entry, &Entry)| {
        pairs.iter().filter(|(one, other)| one == before || other == after).count() == 1
    };
    pairs.iter().filter(is_unique).copied().collect()
}

impl<'t> Contexts<'t> {
    pub fn new(tables: [&'t Table; 2], rules: [&'t Rules; 2]) -> Self {
        let has_rules = rules.iter().any(|rules| !rules.patterns.is_empty());
        Self {
            rules,
            renamed: if has_rules { renamings(tables, rules) } else { BTreeMap::new() },
            letters: if has_rules { common_letters(tables, rules) } else { Letters::default() },
            terms: Terms::default(),
            uses: BTreeMap::new(),
            answers: FxHashMap::default(),
        }
    }

    pub fn new_name(&self, old_name: &'t Entry) -> &'t Entry {
        self.renamed.get(old_name).copied().unwrap_or(old_name)
    }

    /// Whether both name one rule. If that has changed, the change is the rule's and not its user's.
    fn is_one_rule(&self, old: &'t Context, new: &Context) -> bool {
        old.negated == new.negated && *self.new_name(&old.rule) == new.rule
    }

    /// Whether the condition on `anchor`, or with `None` on a whole label, is no change in itself.
    pub fn is_kept(&mut self, old: Option<&'t Context>, new: Option<&'t Context>, anchor: Option<&'t str>) -> bool {
        match (old, new) {
            (None, None) => true,
            (Some(old), Some(new)) if self.is_one_rule(old, new) => {
                let uses = self.uses.entry(&old.rule).or_default();
                uses.anchors.extend(anchor);
                uses.is_on_whole_labels |= anchor.is_none();
                true
            }
            _ => {
                if let Some(&answer) = self.answers.get(&([old, new], anchor)) {
                    return answer;
                }
                let answer = match anchor {
                    Some(anchor) => self.letters.spells(anchor) && self.agree([old, new], Place::Around(&[anchor])),
                    None => self.agree([old, new], Place::WholeLabel),
                };
                self.answers.insert(([old, new], anchor), answer);
                answer
            }
        }
    }

    /// What is too complex to compare counts as different.
    fn agree(&mut self, contexts: [Option<&Context>; 2], place: Place) -> bool {
        let pair = [0, 1].map(|side| {
            contexts[side]
                .map_or(Condition::ALWAYS, |context| Condition::of(context, self.rules[side], &mut self.terms))
        });
        self.terms.agree(pair, place, &self.letters) == Ok(true)
    }

    /// The old names of the rules that [`Self::is_kept`] has met, each with whether it still does the same there.
    pub fn used_rules(&mut self) -> Vec<(&'t Entry, bool)> {
        let mut used = Vec::new();
        for (name, uses) in std::mem::take(&mut self.uses) {
            let [old, new] = [name, self.new_name(name)].map(|rule| Context { rule: rule.clone(), negated: false });
            let contexts = [Some(&old), Some(&new)];
            let is_same = (uses.anchors.is_empty() || self.agree(contexts, Place::Around(&uses.anchors)))
                && (!uses.is_on_whole_labels || self.agree(contexts, Place::WholeLabel));
            used.push((name, is_same));
        }
        used
    }
}
