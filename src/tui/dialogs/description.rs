//! A ruleset's description, edited a line at a time.

use super::proposing::changing;
use crate::table::{Change, LineEdit, MetaChange};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::workspace::Edit;

const REPORT: &str = "Changed the description";

fn line_form(first_value: &str, edit: impl Fn(String) -> LineEdit + 'static) -> Request {
    let build = move |_: &Scene, values: &[&str]| {
        let change = Change::Meta(MetaChange::Description(edit(values[0].into())));
        Ok(Content::new([], [changing(Text::plain("Save"), REPORT.into(), move |_| vec![change.clone()])]))
    };
    Dialog::form("A line of the description", build).field("Text", first_value).into()
}

fn choice(index: usize, line: &str) -> Choice {
    let text = line.to_owned();
    let edit = move |_: &Scene| Ok(line_form(&text, move |text| LineEdit::Replace(index, text)));
    let remove = Edit::Changes(vec![Change::Meta(MetaChange::Description(LineEdit::Remove(index)))]);
    Choice::new(Text::plain(line), edit.clone())
        .keeping_dialog()
        .command(Action::Edit, "edit", edit)
        .command(Action::Add, "add below", move |_| Ok(line_form("", move |text| LineEdit::AddAfter(index, text))))
        .command(Action::Delete, "delete", move |_| Ok(Request::Edit(remove.clone(), REPORT.into())))
}

pub fn open() -> Request {
    let build = |scene: &Scene| {
        let prose = &scene.table().meta.prose;
        let lines = prose.iter().map(String::as_str).chain(prose.is_empty().then_some(""));
        Ok(Content::new([], lines.enumerate().map(|(index, line)| choice(index, line))))
    };
    Dialog::screen("Description", build).into()
}
