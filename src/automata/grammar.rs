//! A table in the terms that automata need, which are the same for a text table and for a ruleset.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{State, Terms};
use crate::label::{Idna, TooComplex, idna2003};
use crate::table::rules::{Action, Context, DEFAULT_TYPES, Quantifier, Rules, Standing};
use crate::table::{Entry, Mention, Model, Row, Table};

/// A context, or an action's condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Condition {
    pub rule: State,
    pub negated: bool,
}

impl Condition {
    pub const NEVER: Self = Self { rule: State::NEVER, negated: false };
    pub const ALWAYS: Self = Self { rule: State::NEVER, negated: true };

    /// An undefined rule never lets a context hold, as in [`Rules::holds`].
    pub fn of(context: &Context, rules: &Rules, terms: &mut Terms) -> Self {
        let defined = rules.patterns.get(&context.rule);
        defined.map_or(Self::NEVER, |rule| Self { rule: terms.rule(&rule.value), negated: context.negated })
    }
}

/// All that the actions can tell about the mappings that made a label. Those of a label's parts join by `|`.
///
/// In a ruleset a bit says that a type in a list, or one outside it, was used. In a text table it says that the
/// label has left a column.
pub type Types = u128;
const HAS_TYPE: Types = 1;
const HAS_UNMAPPED: Types = 2;
const LEFT_VARIANTS: Types = 1;

fn left_preferred(column: u8) -> Types {
    2 << column
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mapping {
    pub text: Entry,
    pub types: Types,
    pub condition: Option<Condition>,
}

/// What the first action that applies says of a label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decision<'t> {
    /// The action's place, where the default actions follow the ruleset's own.
    pub action: usize,
    pub standing: Standing,
    /// A ruleset's word for it.
    pub disposition: Option<&'t str>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Step<'t> {
    required: Types,
    forbidden: Types,
    condition: Option<Condition>,
    decision: Decision<'t>,
}

/// A bit of [`Types`]: whether a type was used that is in `listed`, or that is not.
struct Question<'t> {
    listed: Vec<&'t str>,
    is_inside: bool,
}

#[derive(Debug, Clone)]
pub struct Grammar<'t> {
    pub table: &'t Table,
    /// The zone's own rules. A label that meets one is dropped.
    pub vetoes: Vec<Condition>,
    rules: FxHashMap<&'t str, State>,
    steps: Vec<Step<'t>>,
    listed_types: FxHashMap<&'t str, Types>,
    unlisted_type: Types,
    /// For each bit that makes an action certain, the bits that still matter then.
    certainties: Vec<(Types, Types)>,
    idna: Idna,
    is_transitive: bool,
}

impl<'t> Grammar<'t> {
    pub fn new(table: &'t Table, idna: Idna, is_transitive: bool, terms: &mut Terms) -> Result<Self, TooComplex> {
        let conditions = table.zone_rules.actions.iter().filter_map(|action| action.condition.as_ref());
        let mut grammar = Self {
            table,
            vetoes: conditions.map(|context| Condition::of(context, &table.zone_rules, terms)).collect(),
            rules: table.rules.patterns.iter().map(|(name, rule)| (name.as_str(), terms.rule(&rule.value))).collect(),
            steps: Vec::new(),
            listed_types: FxHashMap::default(),
            unlisted_type: HAS_TYPE,
            certainties: Vec::new(),
            idna,
            is_transitive,
        };
        match table.model {
            Model::Actions => grammar.read_actions(&table.rules.actions)?,
            Model::Columns(_) => grammar.read_columns(),
        }
        Ok(grammar)
    }

    /// A table without preferred variants does the same as one whose column for them is empty.
    fn columns(&self) -> u8 {
        self.table.preferred_columns().max(1)
    }

    /// For each column of a text table, the bit that says that a label has left it.
    pub fn column_bits(&self) -> impl Iterator<Item = Types> {
        self.steps.iter().map(|step| step.forbidden)
    }

    fn read_columns(&mut self) {
        let preferred = (0..self.columns()).map(|column| (left_preferred(column), 0, Standing::Zone));
        for (forbidden, action, standing) in preferred.chain([(LEFT_VARIANTS, 1, Standing::Reserved)]) {
            let decision = Decision { action, standing, disposition: None };
            self.steps.push(Step { required: 0, forbidden, condition: None, decision });
        }
    }

    fn read_actions(&mut self, actions: &'t [Action]) -> Result<(), TooComplex> {
        let written = actions.iter().map(|action| {
            let listed = |listed: &'t [Entry]| listed.iter().map(Entry::as_str).collect();
            let trigger = action.trigger.as_ref().map(|(quantifier, types)| (*quantifier, listed(types)));
            (action.disposition.as_str(), trigger, action.condition.as_ref())
        });
        let defaults = DEFAULT_TYPES.into_iter().map(|kind| (kind, Some((Quantifier::Any, vec![kind])), None));
        let mut questions: Vec<Question> = Vec::new();
        let mut relevant = 0;
        for (action, (word, trigger, context)) in written.chain(defaults).chain([("valid", None, None)]).enumerate() {
            let (required, forbidden) = match trigger {
                None => (0, 0),
                Some((Quantifier::Any, listed)) => (bit_for(&mut questions, listed, true)?, 0),
                Some((Quantifier::All, listed)) => (HAS_TYPE, bit_for(&mut questions, listed, false)?),
                Some((Quantifier::Only, listed)) => (HAS_TYPE, bit_for(&mut questions, listed, false)? | HAS_UNMAPPED),
            };
            relevant |= required | forbidden;
            let decision = Decision { action, standing: Standing::of(word), disposition: Some(word) };
            self.steps.push(Step {
                required,
                forbidden,
                condition: context.map(|context| self.condition(context)),
                decision,
            });
            if forbidden == 0 && context.is_none() {
                self.certainties.push((required, relevant));
            }
        }
        let answers = |kind: Option<&str>| {
            let is_met =
                |question: &Question| kind.is_some_and(|kind| question.listed.contains(&kind)) == question.is_inside;
            let met = questions.iter().enumerate().filter(|(_, question)| is_met(question));
            met.fold(HAS_TYPE, |types, (index, _)| types | 4 << index)
        };
        self.unlisted_type = answers(None);
        let listed = questions.iter().flat_map(|question| &question.listed);
        self.listed_types = listed.map(|&kind| (kind, answers(Some(kind)))).collect();
        Ok(())
    }

    pub fn is_ruleset(&self) -> bool {
        self.table.model == Model::Actions
    }

    fn condition(&self, context: &Context) -> Condition {
        let rule = self.rules.get(context.rule.as_str());
        rule.map_or(Condition::NEVER, |&rule| Condition { rule, negated: context.negated })
    }

    /// The condition on an entry or a variant. A text table has none.
    pub fn context(&self, mention: &Mention) -> Option<Condition> {
        mention.context().filter(|_| self.is_ruleset()).map(|context| self.condition(context))
    }

    /// The conditions on whole labels: the zone's and the actions'.
    pub fn whole_label_conditions(&self) -> impl Iterator<Item = Condition> {
        self.vetoes.iter().copied().chain(self.steps.iter().filter_map(|step| step.condition))
    }

    /// What the table, or its zone, calls `rule`.
    pub fn name_of(&self, rule: State) -> Option<&'t str> {
        let in_table = self.rules.iter().filter(|(_, state)| **state == rule).map(|(name, _)| *name).min();
        let veto = self.vetoes.iter().position(|veto| veto.rule == rule);
        in_table
            .or(veto.and_then(|index| self.table.zone_rules.actions.get(index)).map(|action| action.comment.as_str()))
    }

    /// Lets `twin` stand for `rule`, with which it agrees wherever the table uses it.
    pub fn substitute(&mut self, rule: State, twin: State) {
        let conditions = self.vetoes.iter_mut().chain(self.steps.iter_mut().filter_map(|step| step.condition.as_mut()));
        for state in conditions.map(|condition| &mut condition.rule).chain(self.rules.values_mut()) {
            if *state == rule {
                *state = twin;
            }
        }
    }

    /// Whether both turn the same types into the same dispositions, by the same rules.
    pub fn decides_like(&self, other: &Self) -> bool {
        self.steps == other.steps && self.vetoes == other.vetoes
    }

    /// What may stand for the entry of `row`, in order and each once. See also [`Self::unmapped`].
    pub fn mappings(&self, row: &Row) -> SmallVec<[Mapping; 2]> {
        let mut mappings = if self.is_ruleset() { self.typed_mappings(row) } else { self.column_mappings(row) };
        mappings.sort_unstable();
        mappings.dedup_by(|later, earlier| {
            let is_repeat = if self.is_ruleset() { later == earlier } else { later.text == earlier.text };
            if is_repeat {
                earlier.types &= later.types;
            }
            is_repeat
        });
        mappings
    }

    fn typed_mappings(&self, row: &Row) -> SmallVec<[Mapping; 2]> {
        let types_of = |kind: &str| self.listed_types.get(kind).copied().unwrap_or(self.unlisted_type);
        let mapping = |link: &Mention| Mapping {
            text: link.text.clone(),
            types: link.kind().map_or(0, types_of),
            condition: self.context(link),
        };
        row.links().map(mapping).collect()
    }

    fn column_mappings(&self, row: &Row) -> SmallVec<[Mapping; 2]> {
        let columns = self.columns();
        let left_all = (0..columns).fold(LEFT_VARIANTS, |types, column| types | left_preferred(column));
        let mut mappings = SmallVec::new();
        let mut add = |text: &str, kept: Types| {
            let text = if self.idna == Idna::V2003 { idna2003::nameprep(text).into() } else { text.into() };
            mappings.push(Mapping { text, types: left_all & !kept, condition: None });
        };
        for column in 0..columns {
            row.preferred(column).for_each(|text| add(text, left_preferred(column)));
        }
        if self.is_transitive {
            self.table.closure(row.entry()).into_iter().for_each(|text| add(text, LEFT_VARIANTS));
        } else {
            self.table.variants(row).for_each(|mention| add(&mention.text, LEFT_VARIANTS));
            add(row.entry(), LEFT_VARIANTS);
        }
        mappings
    }

    /// The types of an entry that stays as it is where no reflexive mapping applies. A text table has no such case.
    pub fn unmapped(&self) -> Option<Types> {
        self.is_ruleset().then_some(HAS_UNMAPPED)
    }

    /// The types of two parts of a label together, less what can no longer matter.
    /// `None` if no column of a text table makes both.
    pub fn join(&self, one: Types, other: Types) -> Option<Types> {
        let types = one | other;
        if !self.is_ruleset() {
            return self.steps.iter().any(|step| types & step.forbidden == 0).then_some(types);
        }
        let certainty = self.certainties.iter().find(|(required, _)| types & required == *required);
        Some(certainty.map_or(types, |(_, relevant)| types & relevant))
    }

    /// The bits of [`Types`] of which each makes a label invalid, whatever else it holds.
    pub fn fatal_types(&self) -> Types {
        let first_steps = self.steps.iter().take_while(|step| step.decision.standing == Standing::Dropped);
        let certain = first_steps.filter(|step| step.forbidden == 0 && step.condition.is_none());
        certain.fold(0, |types, step| types | step.required)
    }

    /// RFC 7940 section 8.3, or the column that makes the label. `holds` answers for the whole label.
    pub fn decide(&self, types: Types, mut holds: impl FnMut(Condition) -> bool) -> Option<Decision<'t>> {
        for step in &self.steps {
            let is_triggered = types & step.required == step.required && types & step.forbidden == 0;
            if is_triggered && step.condition.is_none_or(&mut holds) {
                return Some(step.decision);
            }
        }
        None
    }

    /// The length of the longest entry that `text` starts with and whose context holds.
    pub fn longest_fit(&self, text: &str, mut holds: impl FnMut(Condition, &str) -> bool) -> Option<usize> {
        let rows: SmallVec<[&Row; 4]> = self.table.prefixes(text).collect();
        for row in rows.into_iter().rev() {
            if self.context(&row.valid).is_none_or(|condition| holds(condition, row.entry())) {
                return Some(row.entry().chars().count());
            }
        }
        None
    }
}

fn bit_for<'t>(questions: &mut Vec<Question<'t>>, listed: Vec<&'t str>, is_inside: bool) -> Result<Types, TooComplex> {
    let known = questions.iter().position(|question| question.listed == listed && question.is_inside == is_inside);
    let index = known.unwrap_or_else(|| {
        questions.push(Question { listed, is_inside });
        questions.len() - 1
    });
    // The two lowest bits are taken.
    Types::checked_shl(1, index as u32 + 2).ok_or(TooComplex)
}
