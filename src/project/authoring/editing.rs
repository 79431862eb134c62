//! The edits of tags, classes, rules and actions, from the texts that were typed.

use std::collections::BTreeSet;

use super::proposal::{Flaw, Proposal};
use crate::analysis::table::explain::{Subject, Users};
use crate::error::{Error, Result, bail};
use crate::model::table::notation::{Names, is_name, parse_action, parse_rule};
use crate::model::table::rule_edit::{Body, RuleEdit};
use crate::model::table::rules::{Action, Context, INVALID};
use crate::model::table::{Change, Column, Entry, Mention, Row, Table};
use crate::model::text::one_line;
use crate::model::unicode::single;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;

type Drafted = std::result::Result<Proposal, Flaw>;

/// What a new rule is put to.
#[derive(Debug, Clone, Copy)]
pub enum Purpose<'a> {
    /// The labels that match it are refused, or else those that do not.
    Action {
        refuses_match: bool,
    },
    /// It becomes the context of these entries.
    Context {
        entries: &'a [Entry],
        negated: bool,
    },
    Unused,
}

/// The names that a text may use, where it defines `subject` or something new.
pub fn names_for<'t>(table: &'t Table, subject: Option<&Subject>) -> Names<'t> {
    Names {
        ruleset: (table.holds_rules()).then_some(table),
        place: subject.and_then(|subject| subject.span(table)).map(|span| span.start()),
    }
}

/// The name is the first field of every form that has one.
fn checked_name(table: &Table, old: Option<&Subject>, name: &str) -> std::result::Result<Entry, Flaw> {
    match old.and_then(Subject::named) {
        Some((_, former)) if former == name => Ok(former.clone()),
        _ if !is_name(name) => Err(Flaw::new(0, "a name starts with a letter, and has letters, digits and hyphens")),
        _ if table.rules.free_name(name) != name => Err(Flaw::new(0, "a class or a rule has this name already")),
        _ => Ok(name.into()),
    }
}

/// Revises the entry and the variants of each row that names `subject`.
fn revising_rows(table: &Table, subject: &Subject, revise: impl Fn(&Mention) -> Mention) -> Vec<Change> {
    let mut changes = Vec::new();
    for (index, row) in table.rows().iter().enumerate().filter(|(_, row)| subject.is_named_by(row)) {
        for column in [Column::Valid, Column::Variants] {
            changes.push(Change::SetCell(table.key_of(index), column, row.cell(column).map(&revise).collect()));
        }
    }
    changes
}

/// Gives `subject` the name `new` in the rules and in contexts.
fn renaming(table: &Table, subject: Option<&Subject>, new: &Entry) -> Vec<Change> {
    let Some((subject, (kind, old))) =
        subject.and_then(|subject| Some((subject, subject.named()?))).filter(|(_, (_, old))| *old != new)
    else {
        return Vec::new();
    };
    let renamed = |name: &Entry| if name == old { new.clone() } else { name.clone() };
    let mut changes = match subject {
        Subject::Rule(_) => revising_rows(table, subject, |mention| {
            mention.clone().with_context(
                mention.context().map(|context| Context { rule: renamed(&context.rule), negated: context.negated }),
            )
        }),
        _ => Vec::new(),
    };
    changes.push(RuleEdit::Rename(kind, old.clone(), new.clone()).into());
    changes
}

/// The changes that write `body` in the place of `old`. What was not retyped keeps its XML.
fn setting(table: &Table, old: Option<&Subject>, body: Body, [text, comment]: [&str; 2]) -> Vec<Change> {
    let item = old.and_then(Subject::item);
    let edit = match (old, item) {
        (Some(old), Some(item)) if old.notation(table) == text => RuleEdit::SetComment(item, comment.into()),
        (_, item) => RuleEdit::Set { old: item, body, comment: comment.into() },
    };
    vec![edit.into()]
}

pub fn set_class(table: &Table, old: Option<&Subject>, [name, text, comment]: [&str; 3]) -> Drafted {
    let name = checked_name(table, old, name)?;
    let class = super::groups::parse(table, text, names_for(table, old)).map_err(Flaw::at(1))?;
    let changes = [setting(table, old, Body::Class(name.clone(), class), [text, comment]), renaming(table, old, &name)];
    Ok(Proposal::Changes(changes.concat(), Some(Subject::Class(name))))
}

pub fn set_rule(table: &Table, old: Option<&Subject>, [name, text, comment]: [&str; 3], purpose: Purpose) -> Drafted {
    let name = checked_name(table, old, name)?;
    let pattern = parse_rule(text, names_for(table, old)).map_err(Flaw::at(1))?;
    let is_asked = matches!(purpose, Purpose::Action { .. })
        || old.is_some_and(|old| old.users(table).others.iter().any(|user| matches!(user, Subject::Action(_))));
    if is_asked && pattern.has_anchor() {
        return Err(Flaw::new(1, "an action asks this rule about whole labels, so it cannot hold this"));
    }
    let mut changes =
        [setting(table, old, Body::Rule(name.clone(), pattern), [text, comment]), renaming(table, old, &name)].concat();
    match purpose {
        Purpose::Action { refuses_match } => {
            let condition = Some(Context { rule: name.clone(), negated: !refuses_match });
            changes.push(RuleEdit::InsertAction(0, Action { condition, ..Action::new(INVALID, None, "") }).into());
        }
        Purpose::Context { entries, negated } => {
            changes.extend(giving_context(entries, Some(Context { rule: name.clone(), negated })))
        }
        Purpose::Unused => {}
    }
    Ok(Proposal::Changes(changes, Some(Subject::Rule(name))))
}

/// A new action goes before the one that takes every label, after which it could never apply.
pub fn set_action(table: &Table, old: Option<&Subject>, [text, comment]: [&str; 2]) -> Drafted {
    let action =
        Action { comment: one_line(comment), ..parse_action(text, names_for(table, old)).map_err(Flaw::at(0))? };
    if old.is_some() {
        return Ok(Proposal::Changes(setting(table, old, Body::Action(action), [text, comment]), old.cloned()));
    }
    let actions = &table.rules.actions;
    let place = actions
        .iter()
        .position(|action| action.condition.is_none() && action.trigger.is_none())
        .unwrap_or(actions.len());
    Ok(Proposal::Changes(vec![RuleEdit::InsertAction(place, action).into()], Some(Subject::Action(place))))
}

/// A rule in `lvt.toml` keeps its keys unless its pattern is retyped.
pub fn set_zone_rule(table: &Table, old: Option<&Subject>, [name, text]: [&str; 2]) -> Drafted {
    if name.is_empty() {
        return Err(Flaw::new(0, "the name is what a refused registrant is told"));
    }
    if parse_rule(text, Names::default()).map_err(Flaw::at(1))?.has_anchor() {
        return Err(Flaw::only_in_ruleset(1, "contexts, which this stands in"));
    }
    let keys = vec![("name", name.to_owned()), ("refuse", text.to_owned())];
    Ok(Proposal::Zone(match old {
        Some(old @ Subject::ZoneRule(index)) if old.notation(table) == text => {
            ZoneRuleEdit::Rename(*index, name.into())
        }
        Some(Subject::ZoneRule(index)) => ZoneRuleEdit::Replace(*index, keys),
        _ => ZoneRuleEdit::Add(vec![keys]),
    }))
}

fn checked_tag(name: &str) -> std::result::Result<Entry, Flaw> {
    let is_tag = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "-_.:".contains(c));
    is_tag.then(|| name.into()).ok_or_else(|| Flaw::new(0, "a tag is one word of letters, digits and hyphens"))
}

/// Gives each row the tags that `tags_of` works out for it.
fn retagging(table: &Table, tags_of: impl Fn(char, &Row) -> Vec<Entry>) -> Vec<Change> {
    let change = |(index, row): (usize, &std::sync::Arc<Row>)| {
        let tags = tags_of(single(row.entry())?, row);
        (tags != row.valid.tags()).then(|| Change::SetTags(table.key_of(index), tags))
    };
    table.rows().iter().enumerate().filter_map(change).collect()
}

/// The tags of `row`, with `new` in the place of `old` if it is to have it, and else without either.
fn with_tag(row: &Row, old: &Entry, new: &Entry, has_it: bool) -> Vec<Entry> {
    let mut tags: Vec<Entry> = row
        .valid
        .tags()
        .iter()
        .filter(|tag| has_it || *tag != old)
        .map(|tag| if tag == old { new.clone() } else { tag.clone() })
        .collect();
    tags.extend((has_it && !tags.contains(new)).then(|| new.clone()));
    tags
}

/// Makes the tag's members exactly the entries in `text`.
pub fn set_tag(table: &Table, old: Option<&Subject>, [name, text]: [&str; 2]) -> Drafted {
    let name = checked_tag(name)?;
    let former = old.and_then(Subject::named).map_or(&name, |(_, former)| former);
    if (old.is_none() || *former != name) && table.tagged(&name).next().is_some() {
        return Err(Flaw::new(0, "some rows have this tag already"));
    }
    let members = super::groups::parse(table, text, names_for(table, None)).map_err(Flaw::at(1))?.members;
    let mut changes = retagging(table, |c, row| with_tag(row, former, &name, members.contains(c)));
    if !table.slots().iter().any(|slot| slot.single.is_some_and(|c| members.contains(c))) {
        return Err(Flaw::new(1, "none of these characters has a row"));
    }
    changes.extend(renaming(table, old, &name));
    Ok(Proposal::Changes(changes, Some(Subject::Tag(name))))
}

/// Gives `entries` a tag, or takes it from them. A sequence takes none (RFC 7940 section 5.5).
pub fn tag_entries(table: &Table, entries: &[Entry], name: &str, has_it: bool) -> Drafted {
    let (name, chars): (Entry, BTreeSet<char>) =
        (checked_tag(name)?, entries.iter().filter_map(|entry| single(entry)).collect());
    let changes = retagging(table, |c, row| {
        if chars.contains(&c) { with_tag(row, &name, &name, has_it) } else { row.valid.tags().to_vec() }
    });
    Ok(Proposal::Changes(changes, Some(Subject::Tag(name))))
}

pub fn giving_context(entries: &[Entry], context: Option<Context>) -> Vec<Change> {
    entries.iter().map(|entry| Change::SetContext(entry.as_str().into(), context.clone())).collect()
}

/// Removes `subject`, with the contexts and the actions that name it.
pub fn removal(table: &Table, subject: &Subject) -> Result<Proposal> {
    if let Subject::ZoneRule(index) = subject {
        return Ok(Proposal::Zone(ZoneRuleEdit::Remove(*index)));
    }
    let Users { rows, others } = subject.users(table);
    if let Some(user) = others.iter().find(|user| !matches!(user, Subject::Action(_))) {
        bail!("the {} uses it; change that first", user.title(table));
    }
    if let Some(row) = rows.iter().find(|row| {
        row.links().any(|link| link.context().is_some_and(|context| *subject == Subject::Rule(context.rule.clone())))
    }) {
        bail!(
            "a variant of {} has it as its context; change that first",
            crate::model::unicode::display::describe(row.entry())
        );
    }
    let mut changes = match subject {
        Subject::Tag(tag) => retagging(table, |_, row| with_tag(row, tag, tag, false)),
        _ => giving_context(&Vec::from_iter(rows.iter().map(|row| row.valid.text.clone())), None),
    };
    changes.extend(others.iter().chain([subject]).filter_map(Subject::item).map(|item| RuleEdit::Remove(item).into()));
    Ok(Proposal::Changes(changes, None))
}

/// Lets two of one kind change places.
pub fn swap(one: &Subject, other: &Subject) -> Result<Proposal> {
    match (one, other) {
        (Subject::ZoneRule(one), Subject::ZoneRule(other)) => Ok(Proposal::Zone(ZoneRuleEdit::Swap(*one, *other))),
        (Subject::Tag(_), _) => bail!("tags have no order"),
        _ => {
            let items = one.item().zip(other.item()).filter(|_| one.kind() == other.kind());
            let (one, other) = items.ok_or_else(|| Error::new(format!("there is no {} beyond it", one.kind())))?;
            Ok(Proposal::Changes(vec![RuleEdit::Swap(one, other).into()], None))
        }
    }
}
