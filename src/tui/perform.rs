//! What each action does: it moves the view, or asks for something.

use super::action::Action;
use super::dialogs::saving::Then;
use super::dialogs::{
    adding, auditing, exporting, finding, fixing, harmonizing, header, help, labels, linking, opening, saving,
    versions, zone,
};
use super::dialogs::{impact, overview, rule_forms, rule_list, sets};
use super::pane::Pane;
use super::panes::detail;
use super::request::Request;
use super::review::Reply;
use super::scene::Scene;
use super::tab::Place;
use super::tab::grid::{Filter, Item};
use super::trying;
use super::wording::Part;
use crate::error::{Error, Result, bail};
use crate::table::{Change, Column};
use crate::unicode::display::{counted, excerpt, glyph, glyphs};
use crate::workspace::{Direction, Edit, Restored};

pub fn perform(scene: &mut Scene, action: Action) -> Result<Request> {
    if let Some(request) = in_review(scene, action)? {
        return Ok(request);
    }
    Ok(match action {
        Action::Add if scene.pane.is_preview() => labels::try_label(""),
        Action::Add if !scene.tab().shows_source => adding::add(""),
        Action::AddByName => adding::by_name(),
        Action::Edit if scene.pane == Pane::Samples && scene.tab().samples.is_empty() => labels::try_label(""),
        Action::Edit | Action::Follow if scene.pane.is_preview() && rule_list::refusing(scene).is_some() => {
            rule_list::open_at_cursor(scene)
        }
        Action::Edit if scene.pane == Pane::Package => labels::origins(scene)?,
        Action::Delete => delete(scene)?,
        Action::Undo => undo_or_redo(scene, Direction::Undo, action)?,
        Action::Redo => undo_or_redo(scene, Direction::Redo, action)?,
        Action::Copy => copy(scene)?,
        Action::References => header::references(),
        Action::Header => header::fields(),
        Action::Bump => versions::bump(scene),
        Action::Format => fixing::lay_out(scene),
        Action::Link => linking::link(scene, None),
        Action::Unlink => linking::unlink(scene)?,
        Action::Prefer => linking::prefer(scene)?,
        Action::Suggest => linking::suggest(scene)?,
        Action::LookAlikes => linking::look_alikes(scene),
        Action::Detail => Request::show("Character", detail::lines(scene)),
        Action::Fix => fixing::fix(scene)?,
        Action::Explain => help::explain(scene),
        Action::Find => finding::find(""),
        Action::FindNext => finding::find_next(scene)?,
        Action::GoToLine => finding::go_to_line(),
        Action::Follow => follow(scene)?,
        Action::Back => {
            let entry = scene.tab_mut().0.trail.pop().ok_or_else(|| Error::new("there is no jump to go back from"))?;
            Request::GoTo(Place::Entry(entry))
        }
        Action::Filter => finding::filter(scene),
        Action::Rules => rule_list::open_at_cursor(scene),
        Action::AddRule => rule_forms::add(scene),
        Action::Tag => rule_forms::tag_rows(scene)?,
        Action::Context => rule_forms::give_context(scene)?,
        Action::Sets => sets::open(scene),
        Action::Sample => labels::try_label(""),
        Action::Steps => labels::steps(scene)?,
        Action::Expect => labels::expect(scene)?,
        Action::Languages => labels::languages(),
        Action::Policy => labels::policy(),
        Action::SingleScript => {
            scene.preview.is_single_script ^= true;
            scene.preview.package.forget();
            Request::Nothing
        }
        Action::Audit => auditing::open(scene),
        Action::Harmony => harmonizing::open(scene),
        Action::Overview => overview::open(scene)?,
        Action::Impact => impact::open(),
        Action::Inspect => labels::inspector(scene),
        Action::Zone => zone::open(scene),
        Action::Review => versions::review(scene),
        Action::Revert => {
            let row = scene.tab().row(scene.file()).ok_or_else(|| Error::new("the cursor is on no row"))?;
            versions::revert(scene, row.entry())
        }
        Action::Baseline => versions::baseline(scene),
        Action::Save => saving::save(scene, Then::Stay),
        Action::SaveAs => saving::save_as(scene, Then::Stay),
        Action::Open => opening::open(),
        Action::New => opening::new(),
        Action::Examples => opening::examples(),
        Action::NextTable => Request::ShowTab(scene.tabs[(scene.current + 1) % scene.tabs.len()].id),
        Action::PreviousTable => {
            Request::ShowTab(scene.tabs[(scene.current + scene.tabs.len() - 1) % scene.tabs.len()].id)
        }
        Action::Export => exporting::export(scene),
        Action::Submit => exporting::submit(scene),
        Action::Close => saving::close(scene, Then::Close),
        Action::Quit => saving::close(scene, Then::Quit),
        Action::Palette => help::palette(),
        Action::Help => help::keys(scene),
        Action::Theme => help::themes(scene),
        Action::NextProblem | Action::PreviousProblem => seek_problem(scene, action == Action::NextProblem),
        Action::Add
        | Action::Edit
        | Action::Cancel
        | Action::Source
        | Action::NextPane
        | Action::PreviousPane
        | Action::Select
        | Action::SelectUp
        | Action::SelectDown
        | Action::Up
        | Action::Down
        | Action::Left
        | Action::Right
        | Action::PageUp
        | Action::PageDown
        | Action::First
        | Action::Last => {
            move_view(scene, action)?;
            Request::Nothing
        }
    })
}

/// What an open review asks for, if it takes the action.
fn in_review(scene: &mut Scene, action: Action) -> Result<Option<Request>> {
    let Some(review) = &mut scene.review else { return Ok(None) };
    let reply = review.take(action);
    let request = match &reply {
        Reply::Taken | Reply::Close | Reply::GoTo(None) => Some(Request::Nothing),
        Reply::LineDiff => Some(versions::line_diff(review)),
        Reply::ChooseFilter => Some(versions::review_filters(review)),
        Reply::Revert(Some(entry)) => Some(versions::revert(scene, entry)),
        Reply::Revert(None) => bail!("only the change of a row can be reverted here; the source view edits the rest"),
        Reply::GoTo(Some(entry)) => Some(Request::GoTo(Place::Entry(entry.clone()))),
        Reply::Passed | Reply::CloseAndPass => None,
    };
    if matches!(reply, Reply::Close | Reply::GoTo(_) | Reply::CloseAndPass) {
        scene.review = None;
    }
    Ok(request)
}

fn move_view(scene: &mut Scene, action: Action) -> Result<()> {
    let pane = scene.pane;
    scene.pane = match (action, pane) {
        (Action::NextPane, _) | (Action::Edit, Pane::Samples) => pane.next(),
        (Action::PreviousPane, _) => pane.previous(),
        (Action::Add | Action::Edit | Action::Cancel | Action::Source, _) => Pane::Table,
        _ => pane,
    };
    let sample_count = scene.tab().samples.len();
    let (tab, file) = scene.tab_mut();
    match (action, pane) {
        (Action::Add, _) => {
            tab.start_new_line(file);
            trying::try_out(scene);
        }
        (Action::Edit, Pane::Table) => tab.start_typing(file)?,
        (Action::Edit, Pane::Problems) => tab.go_to_problem(file, tab.problems.list.position),
        (Action::Source, _) => tab.switch_view(file),
        (Action::Cancel, Pane::Table) if !tab.grid.selected.is_empty() => tab.grid.selected.clear(),
        (Action::Cancel, Pane::Table) if tab.grid.filter != Filter::All => tab.set_filter(file, Filter::All),
        (Action::Select | Action::SelectUp | Action::SelectDown, _) if !tab.shows_source => {
            tab.grid.select(file.table(), action)
        }
        _ if !action.is_movement() || action == Action::Cancel => {}
        (_, Pane::Table) => tab.step(file, action),
        (_, Pane::Problems) => _ = tab.problems.list.step(action, tab.problems.order.len()),
        (_, Pane::Samples) => _ = scene.preview.list.step(action, sample_count),
        (_, Pane::Package) => scene.preview.package.step(action),
    }
    Ok(())
}

fn seek_problem(scene: &mut Scene, is_forward: bool) -> Request {
    let (tab, file) = scene.tab_mut();
    let Some(position) = tab.problems.neighbour(file.diagnostics(), tab.span(file), is_forward) else {
        return Request::say("There are no problems");
    };
    tab.go_to_problem(file, position);
    Request::Nothing
}

/// Undoes or redoes one step, and goes to where it was.
fn undo_or_redo(scene: &mut Scene, direction: Direction, action: Action) -> Result<Request> {
    let offset = match scene.workspace.undo_or_redo(scene.tab().id, direction)? {
        None => return Ok(Request::say(format!("Nothing to {}", action.entry().name))),
        Some(Restored::Configuration) => return Ok(Request::say("The rules in lvt.toml are changed")),
        Some(Restored::Text(offset)) => offset,
    };
    scene.settle();
    let (tab, file) = scene.tab_mut();
    if tab.shows_source || file.document().row_at(offset).is_some_and(|row| Some(row) != tab.row_index(file)) {
        tab.go_to(file, &Place::Offset(offset));
    }
    Ok(Request::Nothing)
}

fn delete_line(scene: &Scene, line: usize) -> Request {
    Request::Edit(
        Edit::Source(vec![scene.file().document().source().remove_line(line)]),
        format!("Deleted line {}", line + 1),
    )
}

pub fn paste_lines(scene: &Scene, text: &str) -> Request {
    let text = text.trim_end_matches(['\r', '\n']).replace('\0', "");
    let lines: Vec<String> = crate::text::lines(&text).map(String::from).collect();
    let edit = scene.file().document().source().insert_lines(scene.tab().lines.position + 1, &lines);
    Request::Edit(Edit::Source(vec![edit]), format!("Pasted {}", counted(lines.len(), "line")))
}

fn delete(scene: &Scene) -> Result<Request> {
    match scene.pane {
        Pane::Table if scene.tab().shows_source => Ok(delete_line(scene, scene.tab().lines.position)),
        Pane::Table => delete_in_grid(scene),
        Pane::Samples => labels::forget(scene),
        Pane::Problems | Pane::Package => bail!("there is nothing to delete in this pane"),
    }
}

/// Deletes the selected rows, or else what is under the cursor.
fn delete_in_grid(scene: &Scene) -> Result<Request> {
    let (grid, table) = (&scene.tab().grid, scene.table());
    if !grid.selected.is_empty() {
        let changes = grid.selected.iter().map(|entry| Change::RemoveRow(entry.as_str().into())).collect();
        let report = format!("Deleted {}: {}", counted(grid.selected.len(), "row"), glyphs(&grid.selected));
        return Ok(Request::Edit(Edit::Changes(changes), report).and(Request::ClearSelection));
    }
    let index = match grid.item() {
        Some(Item::Row(index)) => index,
        Some(Item::Broken(line)) => return Ok(delete_line(scene, line)),
        None => bail!("there is no row to delete"),
    };
    let (key, entry) = (table.key_of(index), glyph(table.rows()[index].entry()));
    let (change, report) = match (grid.part(table), grid.mention(table)) {
        (Part::Mentions(Column::Valid), _) => (Change::RemoveRow(key), format!("Deleted the row of {entry}")),
        (Part::Comment, _) => (Change::SetComment(key, String::new()), format!("Deleted the comment of {entry}")),
        (Part::Mentions(column), Some(gone)) => {
            let kept = grid.cell(table).into_iter().filter(|other| !std::ptr::eq(*other, gone)).cloned().collect();
            (Change::SetCell(key, column, kept), format!("Removed {} from {entry}", glyph(&gone.text)))
        }
        (Part::Mentions(_), None) => bail!("this cell is empty"),
    };
    Ok(Request::Edit(Edit::Changes(vec![change]), report))
}

fn follow(scene: &Scene) -> Result<Request> {
    let (entry, row) =
        scene.entry().zip(scene.tab().row(scene.file())).ok_or_else(|| Error::new("the cursor is on no character"))?;
    let first_variant = || row.links().map(|link| link.text.as_str()).find(|text| *text != entry);
    let target = if entry == row.entry() { first_variant() } else { Some(entry) };
    let target = target.ok_or_else(|| Error::new(format!("{} has no variants", glyph(entry))))?;
    if scene.table().row(target).is_none() {
        bail!("{} has no row of its own", glyph(target));
    }
    Ok(Request::Jump(Place::Entry(target.into())))
}

fn copy(scene: &Scene) -> Result<Request> {
    let (tab, file) = (scene.tab(), scene.file());
    let selected: Vec<&str> = tab.grid.selected.iter().map(|entry| entry.as_str()).collect();
    let text = match scene.pane {
        Pane::Table if tab.shows_source => Some(file.document().source().slice(tab.span(file)).to_owned()),
        Pane::Table if !selected.is_empty() => Some(selected.join(" ")),
        Pane::Table => scene.entry().map(String::from),
        Pane::Problems => tab.problem(file).map(|problem| problem.violation.message.clone()),
        Pane::Samples => scene.sample().map(String::from),
        Pane::Package => scene.preview.package.label().map(String::from),
    };
    let text = text.ok_or_else(|| Error::new("there is nothing to copy here"))?;
    let report = format!("Copied {}  ({} quits)", excerpt(&text, 40), scene.keymap.key(Action::Quit));
    Ok(Request::Copy(text).and(Request::say(report)))
}
