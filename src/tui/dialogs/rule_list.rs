//! The rules screen: a table's rules, actions, classes and tags, each with what it does.

use super::{rule_effects, rule_forms};
use crate::analysis::table::explain::Subject;
use crate::engine::register::RefusalCause;
use crate::error::Result;
use crate::model::table::Table;
use crate::model::unicode::display::{counted, glyph};
use crate::project::authoring::editing;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::panes::table::filter::Filter;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::wording::with_offence;

fn line(subject: &Subject, table: &Table) -> Text {
    let said = match subject {
        Subject::Class(_) | Subject::Tag(_) => Text::plain(rule_effects::characters(&subject.members(table), 40)),
        _ => Text::of(Role::Code, subject.notation(table)),
    };
    Text::dim(subject.kind()).padded(7).and(Role::Strong, subject.name(table)).and(Role::Text, "  ").then(said)
}

fn details(scene: &Scene, subject: &Subject) -> Vec<Text> {
    let table = scene.table();
    let mut lines = rule_effects::lines(scene, table, subject, None);
    if !matches!(subject, Subject::Tag(_)) {
        lines.push(Text::dim("Written").padded(16).and(Role::Code, subject.notation(table)));
    }
    lines.extend(
        Some(subject.comment(table))
            .filter(|comment| !comment.is_empty())
            .map(|comment| Text::dim("Comment").padded(16).and(Role::Comment, comment)),
    );
    lines
}

/// What is in use goes only after a question.
fn delete(scene: &Scene, subject: &Subject) -> Result<Request> {
    let (table, users) = (scene.table(), subject.users(scene.table()));
    let (proposal, report) = (editing::removal(table, subject)?, format!("Deleted the {}", subject.title(table)));
    if users.rows.is_empty() && users.others.is_empty() {
        return rule_effects::carry_out(scene, &proposal, &report);
    }
    let title = format!(
        "Delete it, take it from {}, and delete {}",
        counted(users.rows.len(), "row"),
        counted(users.others.len(), "action")
    );
    let choices = [Choice::cancel("Keep it"), rule_effects::choice(&title, report, proposal)];
    Ok(Dialog::fixed(format!("The {} is in use", subject.title(table)), Content::new([], choices)).into())
}

/// Lets the item at `index` change places with the one at `other`.
fn swap(scene: &Scene, index: usize, other: usize) -> Result<Request> {
    let all = Subject::all(scene.table());
    let Some((one, neighbour)) = all.get(index).zip(all.get(other)) else { return Ok(Request::Nothing) };
    let report = format!("Moved the {}", one.title(scene.table()));
    Ok(rule_effects::carry_out(scene, &editing::swap(one, neighbour)?, &report)?.and(Request::PointAt(other + 1)))
}

fn choice(scene: &Scene, index: usize, subject: Subject) -> Choice {
    let (table, [edited, shown, deleted]) = (scene.table(), [subject.clone(), subject.clone(), subject.clone()]);
    let edit = move |scene: &Scene| Ok(rule_forms::edit(scene, &edited));
    let mut choice = Choice::new(line(&subject, table), edit.clone())
        .keeping_dialog()
        .detailed(move |scene| details(scene, &shown))
        .command(Action::Edit, "edit", edit)
        .command(Action::Add, "add", |scene| Ok(rule_forms::add(scene)))
        .command(Action::Delete, "delete", move |scene| delete(scene, &deleted));
    if let Subject::Rule(_) | Subject::Tag(_) = subject {
        let filter = Filter::Naming(subject.clone(), subject.title(table));
        choice = choice.command(Action::Filter, "rows", move |_| {
            Ok(Request::CloseDialogs.and(Request::SetFilter(filter.clone())))
        });
    }
    if !matches!(subject, Subject::Tag(_)) {
        choice = choice
            .command(Action::SelectUp, "move up", move |scene| swap(scene, index, index.wrapping_sub(1)))
            .command(Action::SelectDown, "move down", move |scene| swap(scene, index, index + 1));
    }
    match subject.span(table) {
        Some(span) => choice.command(Action::Source, "XML", move |_| {
            Ok(Request::CloseDialogs.and(Request::GoTo(Place::Offset(span.start()))))
        }),
        None => choice,
    }
}

/// `label` with the characters that `bar` is about in brackets and underlined, or that it is no longer refused.
fn marked(table: &Table, label: &str) -> Text {
    let Some(bar) = table.bar(label) else {
        return Text::of(Role::Good, format!("✔ {} is accepted now", glyph(label)));
    };
    Text::of(Role::Error, "✖ ")
        .then(with_offence(label, table.barred_part(&bar, label)))
        .and(Role::Dim, format!(" is refused by {}", table.name_of_bar(&bar)))
}

/// The screen, pointing at `start`. A `label` stands above the list with what refuses it.
pub fn open(start: Option<Subject>, label: Option<String>) -> Request {
    let build = move |scene: &Scene| {
        let table = scene.table();
        let place = if scene.table().holds_rules() {
            "They are kept in the ruleset"
        } else {
            "A text table's rules are kept with its project"
        };
        let about = [
            Text::plain("A rule limits which labels may be registered."),
            Text::dim(format!("{place}. Select rows first to write a rule for them.")),
        ];
        let add = Choice::new(Text::of(Role::Key, "Add a rule…"), |scene| Ok(rule_forms::add(scene)))
            .keeping_dialog()
            .detailed(move |_| about.to_vec());
        let mut choices = vec![add.command(Action::Add, "add", |scene| Ok(rule_forms::add(scene)))];
        choices
            .extend(Subject::all(table).into_iter().enumerate().map(|(index, subject)| choice(scene, index, subject)));
        let suggested = start
            .as_ref()
            .and_then(|subject| rule_effects::position_of(subject, table))
            .unwrap_or(1.min(choices.len() - 1));
        let commands = vec![Command::new(Action::Sample, "try a label", |_| Ok(Request::Perform(Action::Sample)))];
        Ok(Content { suggested, commands, ..Content::new(label.iter().map(|label| marked(table, label)), choices) })
    };
    Dialog::screen("Rules", build).into()
}

/// The screen at the rule that refuses the current sample, if one does.
pub fn open_at_refusal(scene: &Scene) -> Option<Request> {
    let (table, label) = (scene.table(), scene.file().policy().idna.parse(scene.sample()?).ok()?.unicode);
    let bar: RefusalCause = table.fault.is_none().then(|| table.bar(&label))??;
    Some(open(Some(Subject::behind(&bar, table)?), Some(label)))
}

pub fn open_at_cursor(scene: &Scene) -> Request {
    let context = scene.cursor().mention.and_then(|mention| mention.context());
    let of_row = context.map(|context| Subject::Rule(context.rule.clone()));
    let of_sample = (of_row.is_none() && !scene.file().samples().is_empty()).then(|| open_at_refusal(scene));
    of_sample.flatten().unwrap_or_else(|| open(of_row, None))
}
