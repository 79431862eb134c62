//! What each action asks for. The review has the first word, then the panes, and then the workbench.

use super::action::Action;
use super::action::Group;
use super::dialogs::saving::Then;
use super::dialogs::{
    adding, auditing, citing, description, exporting, finding, fixing, harmonizing, header, help, impact, labels,
    letters, linking, look_alikes, opening, overview, pasting, rule_forms, rule_list, saving, sets, variant_types,
    versions, words, zone,
};
use super::dialogs::{applying, history, merging, reviewing};
use super::dialogs::{menus, policy, project, submitting};
use super::focus::PaneId;
use super::panes::{PaneRequest, Place};
use super::request::Request;
use super::review::Reply;
use super::scene::Scene;
use crate::error::{Error, Result, bail};
use crate::model::unicode::display::{counted, excerpt, glyph, glyphs};
use crate::project::workspace::{Direction, SampleEdit};

pub fn perform(scene: &mut Scene, action: Action) -> Result<Request> {
    if scene.loupe.take(action) {
        return Ok(Request::Nothing);
    } else if let Some(request) = in_review(scene, action)? {
        return Ok(request);
    }
    let focus = scene.focus;
    for id in [focus].into_iter().chain(PaneId::ALL.into_iter().filter(|id| *id != focus)) {
        let (pane, context) = scene.pane_mut(id);
        if let Some(request) = pane.take(action, context)? {
            return for_pane(scene, id, request);
        }
    }
    for_workbench(scene, action)
}

/// What the request of the pane `id` comes to.
pub fn for_pane(scene: &Scene, id: PaneId, request: PaneRequest) -> Result<Request> {
    let key = |action: Action| scene.keymap.key(action);
    Ok(match request {
        PaneRequest::Nothing => Request::Nothing,
        PaneRequest::All(all) => {
            Request::All(all.into_iter().map(|one| for_pane(scene, id, one)).collect::<Result<_>>()?)
        }
        PaneRequest::TakeFocus => Request::Focus(id),
        PaneRequest::Say(message) => Request::say(message),
        PaneRequest::Perform(action) => Request::Perform(action),
        PaneRequest::Edit(edit, report) => Request::Edit(edit, report),
        PaneRequest::Copy(text) => {
            let report = format!("Copied {}  ({} quits)", excerpt(&text, 40), key(Action::Quit));
            Request::Copy(text).and(Request::say(report))
        }
        PaneRequest::CopyRows(entries) => {
            let (count, shown) = (counted(entries.len(), "row"), glyphs(&entries));
            let report =
                format!("Copied {count}: {shown}  ({} pastes, {} quits)", key(Action::Paste), key(Action::Quit));
            Request::CopyRows(entries).and(Request::say(report))
        }
        PaneRequest::Jump(place) => Request::Jump(place),
        PaneRequest::ShowProblem(position, offset) => Request::ShowProblem(position, offset),
        PaneRequest::AddRows(text) if pasting::is_copied(scene, &text) => pasting::paste(scene)?,
        PaneRequest::AddRows(text) => adding::add(&text),
        PaneRequest::Find(text) => finding::find(&text),
        PaneRequest::TryLabel(text) => labels::try_label(&text),
        PaneRequest::RemoveSample(label) => {
            let report = format!("Removed the sample {}", glyph(&label));
            Request::EditSamples(SampleEdit::Remove(label), report)
        }
        PaneRequest::Inspect(label) => labels::inspector(&label),
        PaneRequest::ShowRules => rule_list::open_at_refusal(scene).unwrap_or_else(|| rule_list::open_at_cursor(scene)),
        PaneRequest::ExplainRefusal => rule_list::open_at_refusal(scene).map_or_else(|| labels::steps(scene), Ok)?,
        PaneRequest::ExplainVariant => labels::origins(scene)?,
    })
}

fn for_workbench(scene: &Scene, action: Action) -> Result<Request> {
    Ok(match action {
        Action::AddByName => adding::by_name(),
        Action::Letters => letters::choose_source(scene),
        Action::Undo => Request::UndoOrRedo(Direction::Undo),
        Action::Redo => Request::UndoOrRedo(Direction::Redo),
        Action::Paste => pasting::paste(scene)?,
        Action::Cite => citing::open(scene)?,
        Action::References => header::references(),
        Action::Header => header::fields(),
        Action::Description => description::open(scene)?,
        Action::Bump => versions::bump(scene),
        Action::Format => fixing::lay_out(scene),
        Action::Link => linking::link(scene, None),
        Action::Unlink => linking::unlink(scene)?,
        Action::Prefer => linking::prefer(scene)?,
        Action::Type => variant_types::at_cursor(scene)?,
        Action::Suggest => look_alikes::of_entry(scene)?,
        Action::LookAlikes => look_alikes::of_table(scene),
        Action::Words => words::open(scene),
        Action::Detail => Request::show("Character", scene.detail().lines()),
        Action::Fix => fixing::fix(scene)?,
        Action::Explain => help::explain(scene),
        Action::Find => finding::find(""),
        Action::FindNext => finding::find_next(scene)?,
        Action::GoToLine => finding::go_to_line(),
        Action::Filter => finding::filter(scene),
        Action::Sort => finding::sort(),
        Action::Rules => rule_list::open_at_cursor(scene),
        Action::AddRule => rule_forms::add(scene),
        Action::Tag => rule_forms::tag_rows(scene)?,
        Action::Context => rule_forms::give_context(scene)?,
        Action::Sets => sets::open(scene),
        Action::Sample => labels::try_label(""),
        Action::Steps => labels::steps(scene)?,
        Action::Expect => labels::expect(scene)?,
        Action::Languages => labels::languages(),
        Action::Policy => policy::open(),
        Action::Project => project::start(scene)?,
        Action::Reference => project::choose_reference(),
        Action::ZoneReference => project::choose_zone_reference(),
        Action::Update => project::update(scene)?,
        Action::AsRuleset => project::as_ruleset(scene)?,
        Action::BumpAll => project::bump_all(),
        Action::SubmitAll => submitting::all(scene)?,
        Action::SaveAll => saving::save_all(scene),
        Action::Menu => menus::open(),
        Action::Audit => auditing::open(scene),
        Action::Harmony => harmonizing::open(scene)?,
        Action::Overview => overview::open(scene)?,
        Action::Impact => impact::open(),
        Action::Inspect => labels::inspector(""),
        Action::Zone => zone::open(scene),
        Action::Review => reviewing::open(scene),
        Action::Accept | Action::Object => {
            bail!("decisions are answered in the review, which {} opens", scene.keymap.key(Action::Review))
        }
        Action::History => history::open(scene)?,
        Action::Apply => applying::open(),
        Action::Merge => merging::open(scene),
        Action::Revert => {
            let row = scene.cursor().row.ok_or_else(|| Error::new("the cursor is on no row"))?;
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
        Action::Submit => submitting::one(scene),
        Action::Close => saving::close(scene, Then::Close),
        Action::Quit => saving::close(scene, Then::Quit),
        Action::Palette => help::palette(),
        Action::Help => help::keys(scene),
        Action::Theme => help::themes(scene),
        Action::NextPane => Request::Focus(scene.focus.next()),
        Action::PreviousPane => Request::Focus(scene.focus.previous()),
        Action::Delete => bail!("there is nothing to delete in this pane"),
        Action::Copy => bail!("there is nothing to copy here"),
        // The others are for panes, and none had a use for this one.
        _ => Request::Nothing,
    })
}

/// What an open review asks for, if it takes the action.
fn in_review(scene: &mut Scene, action: Action) -> Result<Option<Request>> {
    let Some(review) = &mut scene.review else { return Ok(None) };
    let (reply, entry) = (review.take(action), review.entry().cloned());
    match reply {
        Reply::Taken => return Ok(Some(Request::Nothing)),
        Reply::Own => return scene.review.as_ref().map(|review| reviewing::perform(scene, review, action)).transpose(),
        Reply::Close => {
            scene.review = None;
            return Ok(Some(Request::Nothing));
        }
        Reply::Passed | Reply::CloseAndPass => {}
    }
    // The grid lies behind the review, and its cursor must be on the row that is shown.
    let is_about_row = action.entry().group == Group::Sets || [Action::Cite, Action::History].contains(&action);
    match entry.filter(|entry| scene.table().row(entry).is_some()) {
        Some(entry) => {
            scene.focus = PaneId::Table;
            let (tab, file) = scene.tab_mut();
            tab.table.clear_selection();
            tab.table.go_to(file, &Place::Entry(entry));
        }
        None if is_about_row => bail!("the new version has no row for this decision"),
        None => {}
    }
    if matches!(reply, Reply::CloseAndPass) {
        scene.review = None;
    }
    Ok((action == Action::Edit).then_some(Request::Nothing))
}
