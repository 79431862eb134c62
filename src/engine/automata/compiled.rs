//! A table in the terms that automata need, which are the same for a text table and for a ruleset.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{State, Terms};
use crate::model::label::{Idna, TooComplex, idna2003};
use crate::model::table::rules::{ACTIVATED, Action, Context, DEFAULT_TYPES, Quantifier, Rules, Standing, VALID};
use crate::model::table::{Entry, Mention, Row, Table};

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

/// Those of one row. A question's pared-down tables share them with the whole ones wherever they keep them all.
pub type Mappings = Arc<[Mapping]>;

/// With one allocation of the right size, or none for no mappings.
fn shared(mappings: SmallVec<[Mapping; 8]>) -> Mappings {
    if mappings.is_empty() { Mappings::default() } else { Mappings::from(&mappings[..]) }
}

/// Those of `mappings` that `keeps` takes.
pub fn kept(mappings: &Mappings, keeps: impl Fn(&Mapping) -> bool) -> Mappings {
    if mappings.iter().all(&keeps) {
        mappings.clone()
    } else {
        shared(mappings.iter().filter(|mapping| keeps(mapping)).cloned().collect())
    }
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
pub struct CompiledAction<'t> {
    pub required: Types,
    pub forbidden: Types,
    pub condition: Option<Condition>,
    pub decision: Decision<'t>,
}

/// A bit of [`Types`]: whether a type was used that is in `listed`, or that is not.
struct TypeTest<'t> {
    listed: Vec<&'t str>,
    is_inside: bool,
}

#[derive(Debug, Clone)]
pub struct CompiledTable<'t> {
    pub table: &'t Table,
    /// The zone's own rules. A label that meets one is dropped.
    pub vetoes: Vec<Condition>,
    /// In their order, with the default ones last. A text table has one for each column.
    pub actions: Vec<CompiledAction<'t>>,
    rules: FxHashMap<&'t str, State>,
    listed_types: FxHashMap<&'t str, Types>,
    unlisted_type: Types,
    /// For each bit that makes an action certain, the bits that still matter then.
    certainties: Vec<(Types, Types)>,
    idna: Idna,
    is_transitive: bool,
}

impl<'t> CompiledTable<'t> {
    pub fn new(table: &'t Table, idna: Idna, is_transitive: bool, terms: &mut Terms) -> Result<Self, TooComplex> {
        let conditions = table.zone_rules.actions.iter().filter_map(|action| action.condition.as_ref());
        let mut compiled = Self {
            table,
            vetoes: conditions.map(|context| Condition::of(context, &table.zone_rules, terms)).collect(),
            rules: table.rules.patterns.iter().map(|(name, rule)| (name.as_str(), terms.rule(&rule.value))).collect(),
            actions: Vec::new(),
            listed_types: FxHashMap::default(),
            unlisted_type: HAS_TYPE,
            certainties: Vec::new(),
            idna,
            is_transitive,
        };
        if table.has_variant_types() {
            compiled.read_actions(&table.rules.actions)?;
        } else {
            compiled.read_columns();
        }
        Ok(compiled)
    }

    /// A table without preferred variants does the same as one whose column for them is empty.
    fn columns(&self) -> u8 {
        self.table.preferred_columns().max(1)
    }

    fn read_columns(&mut self) {
        let preferred = (0..self.columns()).map(|column| (left_preferred(column), 0, Standing::Zone));
        for (forbidden, action, standing) in preferred.chain([(LEFT_VARIANTS, 1, Standing::Reserved)]) {
            let decision = Decision { action, standing, disposition: None };
            self.actions.push(CompiledAction { required: 0, forbidden, condition: None, decision });
        }
    }

    fn read_actions(&mut self, actions: &'t [Action]) -> Result<(), TooComplex> {
        let written = actions.iter().map(|action| {
            let listed = |listed: &'t [Entry]| listed.iter().map(Entry::as_str).collect();
            let trigger = action.trigger.as_ref().map(|(quantifier, types)| (*quantifier, listed(types)));
            (action.disposition.as_str(), trigger, action.condition.as_ref())
        });
        let defaults = DEFAULT_TYPES.into_iter().map(|kind| (kind, Some((Quantifier::Any, vec![kind])), None));
        let mut tests: Vec<TypeTest> = Vec::new();
        let mut relevant = 0;
        for (action, (word, trigger, context)) in written.chain(defaults).chain([(VALID, None, None)]).enumerate() {
            let (required, forbidden) = match trigger {
                None => (0, 0),
                // The default action for `activated` asks it of all predefined types (RFC 7940 sections 7.6 and 8.3).
                Some((_, listed)) if action >= actions.len() && word == ACTIVATED => {
                    (bit_for(&mut tests, listed, true)?, bit_for(&mut tests, vec![VALID], true)?)
                }
                Some((Quantifier::Any, listed)) => (bit_for(&mut tests, listed, true)?, 0),
                Some((Quantifier::All, listed)) => (HAS_TYPE, bit_for(&mut tests, listed, false)?),
                Some((Quantifier::Only, listed)) => (HAS_TYPE, bit_for(&mut tests, listed, false)? | HAS_UNMAPPED),
            };
            relevant |= required | forbidden;
            let decision = Decision { action, standing: Standing::of(word), disposition: Some(word) };
            self.actions.push(CompiledAction {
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
            let is_met = |test: &TypeTest| kind.is_some_and(|kind| test.listed.contains(&kind)) == test.is_inside;
            let met = tests.iter().enumerate().filter(|(_, test)| is_met(test));
            met.fold(HAS_TYPE, |types, (index, _)| types | 4 << index)
        };
        self.unlisted_type = answers(None);
        let listed = tests.iter().flat_map(|test| &test.listed);
        self.listed_types = listed.map(|&kind| (kind, answers(Some(kind)))).collect();
        Ok(())
    }

    fn condition(&self, context: &Context) -> Condition {
        let rule = self.rules.get(context.rule.as_str());
        rule.map_or(Condition::NEVER, |&rule| Condition { rule, negated: context.negated })
    }

    /// The condition on an entry or a variant. A text table has none.
    pub fn context(&self, mention: &Mention) -> Option<Condition> {
        if self.table.holds_rules() { mention.context().map(|context| self.condition(context)) } else { None }
    }

    /// The conditions on whole labels: the zone's and the actions'.
    pub fn whole_label_conditions(&self) -> impl Iterator<Item = Condition> {
        self.vetoes.iter().copied().chain(self.actions.iter().filter_map(|action| action.condition))
    }

    /// What the table, or its zone, calls `rule`.
    pub fn name_of(&self, rule: State) -> Option<&'t str> {
        let in_table = self.rules.iter().filter(|(_, state)| **state == rule).map(|(name, _)| *name).min();
        let veto = self.vetoes.iter().position(|veto| veto.rule == rule);
        in_table
            .or(veto.and_then(|index| self.table.zone_rules.actions.get(index)).map(|action| action.comment.as_str()))
    }

    /// The conditions that [`Self::whole_label_conditions`] gives, to be replaced by equivalent ones.
    pub fn whole_label_conditions_mut(&mut self) -> impl Iterator<Item = &mut Condition> {
        self.vetoes.iter_mut().chain(self.actions.iter_mut().filter_map(|action| action.condition.as_mut()))
    }

    /// Whether every label that matches `rule` is dropped, whatever its types are.
    pub fn drops_matches_of(&self, rule: State) -> bool {
        let matching = Condition { rule, negated: false };
        let mut first_actions = self.actions.iter().take_while(|action| action.decision.standing == Standing::Dropped);
        self.vetoes.contains(&matching)
            || first_actions.any(|action| action.required | action.forbidden == 0 && action.condition == Some(matching))
    }

    /// What may stand for the entry of `row`, in order and each once. See also [`Self::unmapped`].
    pub fn mappings(&self, row: &Row) -> Mappings {
        let mut mappings =
            if self.table.has_variant_types() { self.typed_mappings(row) } else { self.column_mappings(row) };
        mappings.sort_unstable();
        mappings.dedup_by(|later, earlier| {
            let is_repeat = if self.table.has_variant_types() { later == earlier } else { later.text == earlier.text };
            if is_repeat {
                earlier.types &= later.types;
            }
            is_repeat
        });
        shared(mappings)
    }

    fn typed_mappings(&self, row: &Row) -> SmallVec<[Mapping; 8]> {
        let types_of = |kind: &str| self.listed_types.get(kind).copied().unwrap_or(self.unlisted_type);
        let mapping = |link: &Mention| Mapping {
            text: link.text.clone(),
            types: link.kind().map_or(0, types_of),
            condition: self.context(link),
        };
        row.links().map(mapping).collect()
    }

    fn column_mappings(&self, row: &Row) -> SmallVec<[Mapping; 8]> {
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
        self.table.has_variant_types().then_some(HAS_UNMAPPED)
    }

    /// The types of two parts of a label together, less what can no longer matter.
    /// `None` if no column of a text table makes both.
    pub fn join(&self, one: Types, other: Types) -> Option<Types> {
        let types = one | other;
        if !self.table.has_variant_types() {
            return self.actions.iter().any(|action| types & action.forbidden == 0).then_some(types);
        }
        let certainty = self.certainties.iter().find(|(required, _)| types & required == *required);
        Some(certainty.map_or(types, |(_, relevant)| types & relevant))
    }

    /// The decisions that a label can still get once it has `types`, if it can gain only the bits of `available`.
    pub fn possible_decisions(&self, types: Types, available: Types) -> impl Iterator<Item = Decision<'t>> {
        let is_certain = |action: &CompiledAction| {
            action.required & !types == 0 && action.forbidden == 0 && action.condition.is_none()
        };
        let count = self.actions.iter().position(is_certain).map_or(self.actions.len(), |place| place + 1);
        let may_apply = move |action: &&CompiledAction| {
            action.required & !(types | available) == 0 && action.forbidden & types == 0
        };
        self.actions[..count].iter().filter(may_apply).map(|action| action.decision)
    }

    /// RFC 7940 section 8.3, or the column that makes the label. `holds` answers for the whole label.
    pub fn decide(&self, types: Types, mut holds: impl FnMut(Condition) -> bool) -> Option<Decision<'t>> {
        for action in &self.actions {
            let is_triggered = types & action.required == action.required && types & action.forbidden == 0;
            if is_triggered && action.condition.is_none_or(&mut holds) {
                return Some(action.decision);
            }
        }
        None
    }
}

fn bit_for<'t>(tests: &mut Vec<TypeTest<'t>>, listed: Vec<&'t str>, is_inside: bool) -> Result<Types, TooComplex> {
    let known = tests.iter().position(|test| test.listed == listed && test.is_inside == is_inside);
    let index = known.unwrap_or_else(|| {
        tests.push(TypeTest { listed, is_inside });
        tests.len() - 1
    });
    // The two lowest bits are taken.
    Types::checked_shl(1, index as u32 + 2).ok_or(TooComplex)
}
