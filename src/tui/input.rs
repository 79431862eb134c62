//! Where a key, a paste or a click goes: to the job, the dialog, the cell being edited, or the table of actions.

use crossterm::event::{Event, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::action::Action;
use super::app::App;
use super::canvas::Hit;
use super::dialog_view::{DialogView, Reply};
use super::dialogs::{adding, help};
use super::job::Job;
use super::panes::Pointer;
use super::request::{Choice, Request};
use super::scene::Scene;
use super::text::Text;
use super::{perform, trying, view};
use crate::error::{Result, bail};

const WHEEL_STEPS: usize = 3;

pub fn handle(app: &mut App, event: Event) {
    let action = event.as_key_event().and_then(|key| app.scene.keymap.action(key));
    let is_input = match &event {
        Event::Key(key) => key.kind != KeyEventKind::Release,
        Event::Paste(_) => true,
        Event::Mouse(mouse) => {
            app.job.is_none() && !matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Up(_))
        }
        _ => false,
    };
    if !is_input || app.has_quit {
        return;
    } else if app.job.take_if(|job| job.is_shown() && action == Some(Action::Cancel)).is_some() {
        app.typed_ahead.clear();
        close_stale_screens(app);
        return app.message = Some(Text::plain("Cancelled"));
    } else if app.job.is_some() {
        return app.typed_ahead.push(event);
    }
    if matches!(action, Some(Action::Help | Action::Palette | Action::Menu)) {
        app.scene.terms_in_view = view::terms_in_view(app);
    }
    app.message = None;
    let result = route(app, &event, action);
    conclude(app, result);
}

/// If the job has ended, carries out its continuation and then the keys that were typed meanwhile.
pub fn poll_job(app: &mut App) {
    let Some(ended) = app.job.as_ref().and_then(Job::poll) else { return };
    app.job = None;
    let result = ended.and_then(|continuation| app.carry_out(Request::Later(continuation)));
    if result.is_err() {
        close_stale_screens(app);
    } else if app.dialogs.last().is_some_and(DialogView::is_screen) {
        refresh_dialog(app);
    }
    conclude(app, result);
    for event in std::mem::take(&mut app.typed_ahead) {
        handle(app, event);
    }
}

fn is_review_stale(scene: &Scene) -> bool {
    scene.review.as_ref().is_some_and(|review| review.revision != scene.file().revision())
}

fn close_stale_screens(app: &mut App) {
    if is_review_stale(&app.scene) {
        app.scene.review = None;
    }
    app.dialogs.retain(|dialog| !dialog.is_stale(&app.scene));
}

/// What lets the review or the screen that is shown follow a change of the tables.
fn renewal(app: &App) -> Result<Request> {
    if app.job.is_some() {
        return Ok(Request::Nothing);
    }
    if is_review_stale(&app.scene) {
        return Ok(super::dialogs::reviewing::open(&app.scene));
    }
    app.dialogs.last().and_then(|dialog| dialog.renewal(&app.scene)).unwrap_or(Ok(Request::Nothing))
}

/// Tells how an event ended.
fn conclude(app: &mut App, result: Result<()>) {
    let renewed = renewal(app).and_then(|request| app.carry_out(request));
    if renewed.is_err() {
        close_stale_screens(app);
    }
    if let Err(error) = renewed.and(result) {
        app.fail(&error);
    }
    app.show_notes();
}

fn route(app: &mut App, event: &Event, action: Option<Action>) -> Result<()> {
    if let Event::Mouse(event) = event {
        return mouse(app, *event);
    } else if let Some(dialog) = app.dialogs.last_mut() {
        let reply = dialog.take(event, action, &app.scene);
        return follow_dialog(app, reply);
    } else if app.scene.is_typing() {
        return typing_event(app, event, action);
    }
    let is_text = |key: &KeyEvent| (key.modifiers - KeyModifiers::SHIFT).is_empty();
    let typed = event.as_key_event().filter(is_text).and_then(|key| key.code.as_char());
    let (scene, (pane, context)) = (&app.scene, app.scene.pane(app.scene.focus));
    let request = match (action, typed, event) {
        (Some(action), ..) => Request::Perform(action),
        _ if scene.review.is_some() => Request::Nothing,
        (_, Some(c), _) => perform::for_pane(scene, scene.focus, pane.take_character(c))?,
        (.., Event::Paste(text)) => perform::for_pane(scene, scene.focus, pane.take_paste(text, context))?,
        _ => Request::Nothing,
    };
    app.carry_out(request)
}

fn refresh_dialog(app: &mut App) {
    if let Some(dialog) = app.dialogs.last_mut() {
        dialog.rebuild(&app.scene, true);
    }
}

fn follow_dialog(app: &mut App, reply: Reply) -> Result<()> {
    let is_typed_in = app.dialogs.last().is_some_and(DialogView::has_fields);
    match reply {
        Reply::Close => match app.dialogs.last().and_then(DialogView::question_before_closing) {
            Some(question) => app.carry_out(question.into())?,
            None => {
                app.dialogs.pop();
                refresh_dialog(app);
            }
        },
        Reply::Passed(Action::Help) if is_typed_in => app.carry_out(Request::later(|scene| Ok(help::keys(scene))))?,
        Reply::Chosen(choice) => choose(app, &choice)?,
        Reply::Passed(Action::Source) => {
            app.scene.shows_edited_lines ^= true;
            refresh_dialog(app);
        }
        Reply::Passed(Action::AddByName) if is_typed_in => app.carry_out(adding::by_name())?,
        Reply::Passed(Action::Save) if app.dialogs.iter().any(DialogView::has_fields) => {
            bail!("nothing was saved: finish this with Enter, or leave it with Esc, and then save")
        }
        Reply::Passed(Action::Quit | Action::Palette) if app.dialogs.iter().any(DialogView::holds_work) => {
            bail!("finish this form with Enter, or give it up with Esc")
        }
        Reply::Passed(action @ (Action::Quit | Action::Save | Action::Palette)) => {
            app.dialogs.clear();
            commit(app)?;
            app.carry_out(Request::Perform(action))?;
        }
        Reply::Stay | Reply::Passed(_) => {}
    }
    Ok(())
}

/// A choice that fails leaves its dialog open, with what was typed.
fn choose(app: &mut App, choice: &Choice) -> Result<()> {
    let request = (choice.decide)(&app.scene)?;
    let closed = app.dialogs.pop_if(|_| !choice.keeps_dialog);
    let depth = app.dialogs.len();
    let result = app.carry_out(request);
    match result {
        Ok(()) if app.dialogs.len() <= depth => refresh_dialog(app),
        Ok(()) => {}
        Err(_) => app.dialogs.extend(closed),
    }
    result
}

fn commit(app: &mut App) -> Result<()> {
    let request = trying::commit(&mut app.scene)?;
    app.carry_out(request)
}

/// Any action that is not about the typing itself commits it first.
fn typing_event(app: &mut App, event: &Event, action: Option<Action>) -> Result<()> {
    if trying::take(&mut app.scene, event) {
        return Ok(());
    }
    match action {
        None => {}
        Some(Action::Cancel | Action::Undo) => trying::cancel(&mut app.scene),
        Some(Action::AddByName) => app.carry_out(adding::by_name())?,
        Some(Action::Cite) => app.carry_out(super::dialogs::citing::for_typing(&app.scene)?)?,
        Some(Action::Edit) => commit(app)?,
        Some(Action::NextPane) if !app.scene.tab().table.shows_source() => {
            commit(app)?;
            let (tab, file) = app.scene.tab_mut();
            tab.table.go_to_next_cell(file);
        }
        Some(action) => {
            // Typing that cannot be used must not stand in the way of quitting.
            if action == Action::Quit && commit(app).is_err() {
                trying::cancel(&mut app.scene);
            }
            commit(app)?;
            app.carry_out(Request::Perform(action))?;
        }
    }
    Ok(())
}

fn mouse(app: &mut App, mouse: MouseEvent) -> Result<()> {
    let is_under_pointer = |(area, _): &&(ratatui::layout::Rect, Hit)| area.contains((mouse.column, mouse.row).into());
    let mut hits = app.hits.iter().rev().filter(is_under_pointer).map(|(_, hit)| *hit);
    let top = hits.clone().next();
    let pane = hits.find_map(|hit| if let Hit::Pane(pane) = hit { Some(pane) } else { None });
    let wheel = match mouse.kind {
        MouseEventKind::ScrollUp => Some(Action::Up),
        MouseEventKind::ScrollDown => Some(Action::Down),
        MouseEventKind::Down(MouseButton::Left) => None,
        MouseEventKind::Drag(MouseButton::Left) if app.dialogs.is_empty() && pane == Some(app.scene.focus) => {
            // A press on the cursor's own cell has opened it, but the user meant to drag.
            trying::cancel_if_untouched(&mut app.scene);
            let dragged = top.filter(|hit| matches!(hit, Hit::Cell(..)) && !app.scene.is_typing());
            let request = dragged.map_or(Ok(Request::Nothing), |hit| click(&mut app.scene, hit, Pointer::Drag))?;
            return app.carry_out(request);
        }
        _ => return Ok(()),
    };
    if let Some(dialog) = app.dialogs.last_mut() {
        wheel.into_iter().for_each(|action| dialog.step(action, &app.scene));
        let reply = top.filter(|_| wheel.is_none()).map_or(Reply::Stay, |hit| dialog.click(hit, &app.scene));
        return follow_dialog(app, reply);
    }
    let (was_typing, had_focus) = (app.scene.is_typing(), pane == Some(app.scene.focus));
    if top == Some(Hit::Action(Action::Cancel)) {
        trying::cancel(&mut app.scene);
    }
    commit(app)?;
    app.scene.focus = pane.unwrap_or(app.scene.focus);
    // Many terminals keep a click with Shift for themselves, so Ctrl and Alt do the same.
    let pointer = match mouse.modifiers.is_empty() {
        false => Pointer::ShiftClick,
        true if had_focus && !was_typing => Pointer::Click,
        true => Pointer::FirstClick,
    };
    let request = match (wheel, top) {
        (Some(action), _) => Request::All((0..WHEEL_STEPS).map(|_| Request::Perform(action)).collect()),
        (_, Some(Hit::Action(Action::Edit | Action::Cancel))) if was_typing => Request::Nothing,
        (_, Some(hit)) => click(&mut app.scene, hit, pointer)?,
        (None, None) => Request::Nothing,
    };
    app.carry_out(request)
}

fn click(scene: &mut Scene, hit: Hit, pointer: Pointer) -> Result<Request> {
    Ok(match hit {
        Hit::Cell(..) | Hit::Item(_) => {
            let id = scene.focus;
            let (pane, context) = scene.pane_mut(id);
            let request = pane.point(hit, pointer, context);
            perform::for_pane(scene, id, request)?
        }
        Hit::Change(position) => {
            scene.review.iter_mut().for_each(|review| review.point_at(position));
            Request::Nothing
        }
        Hit::Tab(index) => Request::ShowTab(scene.tabs[index].id),
        Hit::Action(action) => Request::Perform(action),
        Hit::Pane(_) | Hit::Field(_) | Hit::Choice(_) => Request::Nothing,
    })
}
