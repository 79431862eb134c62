//! An edit of the rules that has not been made yet.

use std::sync::Arc;

use crate::analysis::table::explain::Subject;
use crate::error::{Error, Result, bail};
use crate::format::Document;
use crate::model::table::Change;
use crate::model::table::notation::Mistake;
use crate::model::table::zone_rules::ZoneRule;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;

#[derive(Debug, Clone)]
pub enum Proposal {
    /// The changes to a ruleset, and what they are about once they are made.
    Changes(Vec<Change>, Option<Subject>),
    Zone(ZoneRuleEdit),
}

/// What is wrong with one of the texts that were typed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flaw {
    /// The place of the text among the form's fields.
    pub field: usize,
    pub mistake: Mistake,
}

impl Flaw {
    pub(super) fn at(field: usize) -> impl Fn(Mistake) -> Self {
        move |mistake| Self { field, mistake }
    }

    pub(super) fn new(field: usize, message: impl Into<String>) -> Self {
        Self { field, mistake: Mistake { at: 0, message: message.into(), needs_ruleset: false } }
    }

    pub(super) fn only_in_ruleset(field: usize, what: &str) -> Self {
        Self { field, mistake: Mistake { at: 0, message: format!("only a ruleset has {what}"), needs_ruleset: true } }
    }
}

impl Proposal {
    /// The document as it would be, and what the edit is about there. Fails if a table that runs would stop running.
    pub fn tried_on(&self, document: &Document) -> Result<(Document, Option<Subject>)> {
        let (mut tried, mut rules) = (document.clone(), document.table().zone_rules.clone());
        let subject = match self {
            Self::Changes(changes, subject) => {
                tried.change(changes)?;
                subject.clone()
            }
            Self::Zone(ZoneRuleEdit::Add(added)) => {
                for keys in added {
                    ZoneRule::of_keys(keys)
                        .and_then(|rule| rule.compile(Arc::make_mut(&mut rules)))
                        .map_err(Error::new)?;
                }
                rules.actions.len().checked_sub(1).map(Subject::ZoneRule)
            }
            Self::Zone(ZoneRuleEdit::Replace(index, keys)) if *index < rules.actions.len() => {
                ZoneRule::of_keys(keys).and_then(|rule| rule.compile(Arc::make_mut(&mut rules))).map_err(Error::new)?;
                Arc::make_mut(&mut rules).actions.swap_remove(*index);
                Some(Subject::ZoneRule(*index))
            }
            Self::Zone(ZoneRuleEdit::Remove(index)) if *index < rules.actions.len() => {
                Arc::make_mut(&mut rules).actions.remove(*index);
                None
            }
            Self::Zone(ZoneRuleEdit::Rename(index, _)) => Some(Subject::ZoneRule(*index)),
            Self::Zone(_) => None,
        };
        tried.set_zone_rules(rules);
        if let Some(fault) = tried.table().fault.as_ref().filter(|_| document.table().fault.is_none()) {
            bail!("the ruleset could not be run afterwards ({fault}); what a rule names must stand above it");
        }
        tried.refuse_schema_breach_since(document)?;
        Ok((tried, subject))
    }
}
