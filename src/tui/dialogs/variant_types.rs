//! Choosing the type of a variant and of its way back, knowing what each leads to.

use super::proposing::foresee;
use crate::analysis::table::explain::Subject;
use crate::error::{Result, bail};
use crate::model::table::notation::is_name_token;
use crate::model::table::{Change, Column, Entry, Table};
use crate::model::unicode::display::{describe, glyph};
use crate::project::authoring::variant_types::{Outlook, known_types, outlook, usual_way_back};
use crate::project::workspace::Edit;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

fn present_type<'t>(table: &'t Table, from: &str, to: &str) -> Option<&'t str> {
    table.row(from)?.links().find(|link| link.text == to)?.kind()
}

/// The types that start with what was typed, and that text itself if it can be a new one.
fn offered(table: &Table, typed: &str) -> Vec<Entry> {
    let mut kinds = known_types(table);
    kinds.retain(|kind| kind.starts_with(typed));
    let is_new = is_name_token(typed) && !typed.starts_with('_') && kinds.iter().all(|kind| kind != typed);
    kinds.extend(is_new.then(|| typed.into()));
    kinds
}

/// The line of `kind`, with its result in the same column as those of the other `kinds`.
fn line(table: &Table, kind: &str, kinds: &[Entry]) -> Text {
    let column = kinds.iter().map(|kind| Text::plain(kind.as_str()).width() + 2).fold(16, usize::max);
    let Outlook { throughout: (throughout, _), among_others: (among_others, _) } = outlook(table, kind);
    let result = if throughout == among_others {
        format!("makes a label {throughout}")
    } else {
        format!("makes it {throughout} if all its characters have such a type, else {among_others}")
    };
    Text::of(Role::Citation, kind).padded(column).and(Role::Text, result)
}

/// The actions behind [`line`].
fn reasons(table: &Table, kind: &str) -> Vec<Text> {
    let Outlook { throughout: (_, first), among_others: (_, second) } = outlook(table, kind);
    let reason = |index: usize| match Subject::Action(index).sentences(table).pop() {
        Some(sentence) => Text::dim(format!("Action {}: {sentence}", index + 1)),
        None => Text::dim("No action of the ruleset applies, so a default one of RFC 7940 decides."),
    };
    [first].into_iter().chain((second != first).then_some(second)).map(reason).collect()
}

/// The choice of `kind` that ends the picking, and makes `changes`.
fn finishing(table: &Table, kind: &Entry, kinds: &[Entry], changes: Vec<Change>, report: String) -> Choice {
    let (reasons, shown) = (reasons(table, kind), changes.clone());
    Choice::asking(line(table, kind, kinds), move || Request::Edit(Edit::Changes(changes.clone()), report.clone()))
        .detailed(move |scene| [reasons.clone(), foresee(scene, scene.file().document(), &shown)].concat())
}

fn way_back(from: Entry, to: Entry, kind: Entry) -> Request {
    let title = format!("The way back: {} → {}", describe(&to), describe(&from));
    let build = move |scene: &Scene, values: &[&str]| {
        let (table, kinds) = (scene.table(), offered(scene.table(), values[0]));
        let (there, report) =
            (table.typing(&from, &to, Some(&kind)), format!("{} maps to {} as {kind}", glyph(&from), glyph(&to)));
        let choice = |back: &Entry| {
            let changes = vec![there.clone(), table.typing(&to, &from, Some(back))];
            finishing(table, back, &kinds, changes, format!("{report}, and back as {back}"))
        };
        let mut choices = Vec::from_iter(kinds.iter().map(choice));
        let (present, usual) = (present_type(table, &to, &from), usual_way_back(table, &kind));
        if !table.links(&to, &from) || present.is_none() {
            let alone = finishing(table, &kind, &kinds, vec![there], report);
            choices.push(Choice { line: Text::plain("Leave the way back as it is"), ..alone });
        }
        let now = present.map(|present| format!("It is now {present}. "));
        let habit = usual.map(|usual| format!("In this ruleset, the way back of {kind} is most often {usual}."));
        let suggested = kinds.iter().position(|kind| Some(kind.as_str()) == present.or(usual)).unwrap_or(0);
        Ok(Content {
            suggested,
            ..Content::new([Text::dim(now.unwrap_or_default() + &habit.unwrap_or_default())], choices)
        })
    };
    Dialog::new(title, build).field("Type", "").into()
}

/// The picker for the mapping from `from`, which has a row, to `to`.
pub fn open(from: Entry, to: Entry) -> Request {
    let title = format!("{} → {}", describe(&from), describe(&to));
    let build = move |scene: &Scene, values: &[&str]| {
        let (table, kinds) = (scene.table(), offered(scene.table(), values[0]));
        let choice = |kind: &Entry| {
            if from == to || table.row(&to).is_none() {
                let report = format!("{} maps to {} as {kind}", glyph(&from), glyph(&to));
                return finishing(table, kind, &kinds, vec![table.typing(&from, &to, Some(kind))], report);
            }
            let (chosen, reasons) = ([from.clone(), to.clone(), kind.clone()], reasons(table, kind));
            let go_on = move || {
                let [from, to, kind] = chosen.clone();
                way_back(from, to, kind)
            };
            Choice::asking(line(table, kind, &kinds), go_on).detailed(move |_| reasons.clone())
        };
        let hint = Text::dim("What each type leads to, unless a rule or another type in the label decides first:");
        let suggested =
            kinds.iter().position(|kind| Some(kind.as_str()) == present_type(table, &from, &to)).unwrap_or(0);
        Ok(Content { suggested, ..Content::new([hint], kinds.iter().map(choice)) })
    };
    Dialog::new(title, build).field("Type", "").into()
}

/// On the entry itself, the type is the reflexive one.
pub fn at_cursor(scene: &Scene) -> Result<Request> {
    let cursor = scene.cursor();
    match cursor.row.zip(cursor.mention) {
        _ if !scene.table().has_variant_types() => {
            bail!("only a ruleset has types; in a text table, the column decides")
        }
        Some((row, mention)) if mention.column != Column::Buried => {
            Ok(open(row.valid.text.clone(), mention.text.clone()))
        }
        _ => bail!("the cursor is on no character"),
    }
}
