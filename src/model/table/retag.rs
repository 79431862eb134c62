//! What a ruleset's rules would be if some characters had other tags.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Entry;
use super::pattern::{Class, Origin, Pattern};
use super::rules::{Definition, Rules};
use crate::model::unicode::CharSetBuilder;

pub struct Retagging {
    pub c: char,
    pub tag: Entry,
    pub has_tag: bool,
}

/// Classes and rules may name each other many times over, so each is worked out once.
struct Retagger<'a> {
    rules: &'a Rules,
    retaggings: &'a [Retagging],
    classes: FxHashMap<Entry, Class>,
    patterns: FxHashMap<Entry, Arc<Pattern>>,
}

pub fn retagged(rules: &Rules, retaggings: &[Retagging]) -> BTreeMap<Entry, Definition<Arc<Pattern>>> {
    let mut patterns = rules.patterns.clone();
    if !retaggings.is_empty() {
        let mut retagger =
            Retagger { rules, retaggings, classes: FxHashMap::default(), patterns: FxHashMap::default() };
        for (name, rule) in &mut patterns {
            rule.value = retagger.named(name, &rule.value);
        }
    }
    patterns
}

impl Retagger<'_> {
    fn named(&mut self, name: &Entry, pattern: &Pattern) -> Arc<Pattern> {
        if !self.patterns.contains_key(name) {
            let pattern = Arc::new(self.pattern(pattern));
            self.patterns.insert(name.clone(), pattern);
        }
        self.patterns[name].clone()
    }

    fn pattern(&mut self, pattern: &Pattern) -> Pattern {
        match pattern {
            Pattern::Class(class) => Pattern::Class(self.class(class)),
            Pattern::Named(name, rule) => Pattern::Named(name.clone(), self.named(name, rule)),
            Pattern::Repeat { pattern, min, max } => self.pattern(pattern).repeat(*min, *max),
            Pattern::Sequence(parts) => Pattern::Sequence(self.parts(parts)),
            Pattern::Choice(parts) => Pattern::Choice(self.parts(parts)),
            Pattern::LookBehind(parts) => Pattern::LookBehind(self.parts(parts)),
            Pattern::LookAhead(parts) => Pattern::LookAhead(self.parts(parts)),
            Pattern::Any | Pattern::Start | Pattern::End | Pattern::Anchor | Pattern::Literal(_) => pattern.clone(),
        }
    }

    fn parts(&mut self, parts: &[Pattern]) -> Vec<Pattern> {
        parts.iter().map(|part| self.pattern(part)).collect()
    }

    fn class(&mut self, class: &Class) -> Class {
        match &class.origin {
            Origin::Listed | Origin::Property(_) => class.clone(),
            Origin::Combined(operator, operands) => {
                Class::combined(*operator, operands.iter().map(|operand| self.class(operand)).collect())
            }
            Origin::Named(name) => {
                if !self.classes.contains_key(name) {
                    // Stands in while its own definition is read, should that name it again.
                    self.classes.insert(name.clone(), class.clone());
                    let defined = self.rules.classes.get(name).map_or(class, |definition| &definition.value);
                    let members = self.class(defined).members;
                    self.classes.insert(name.clone(), Class { origin: class.origin.clone(), members });
                }
                self.classes[name].clone()
            }
            Origin::Tag(tag) => {
                let mut members = CharSetBuilder::new();
                members.add_set(&class.members);
                for retagging in self.retaggings.iter().filter(|retagging| retagging.tag == *tag) {
                    if retagging.has_tag { members.add_char(retagging.c) } else { members.remove_char(retagging.c) }
                }
                Class { origin: class.origin.clone(), members: Arc::new(members.build()) }
            }
        }
    }
}
