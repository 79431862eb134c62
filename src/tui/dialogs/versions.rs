//! The baseline, the bump, and reverting a row.

use std::path::Path;

use super::browsing::browse;
use super::proposing::changing;
use crate::analysis::table::diff::{self, Comparison, Reversal};
use crate::engine::prove::Effort;
use crate::error::{Error, Result, bail};
use crate::model::table::Column;
use crate::model::text::{date, file};
use crate::model::unicode::display::{glyph, grouped};
use crate::ops;
use crate::project::git;
use crate::project::workspace::{Edit, Opened, Workspace};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::review;
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

const SHOWN_ROWS: usize = 5;

/// What has changed since the baseline.
fn summary(comparison: &Comparison) -> Vec<Text> {
    let mut lines = vec![Text::of(Role::Strong, format!("Since the baseline: {}", comparison.tally()))];
    lines.extend(review::summary(comparison));
    lines.extend(comparison.rows.iter().take(SHOWN_ROWS).map(review::row_line));
    lines.extend(
        (comparison.rows.len() > SHOWN_ROWS)
            .then(|| Text::dim(format!("  … and {} more", grouped(comparison.rows.len() - SHOWN_ROWS)))),
    );
    lines
}

fn bump_form(scene: &Scene, lines: Vec<Text>, next_action: Option<Action>) -> Request {
    let build = move |scene: &Scene, values: &[&str]| {
        let date = date::parse_iso(values[1]).ok_or_else(|| Error::new("write the date as YYYY-MM-DD"))?;
        let (_, version) = ops::bump::change(scene.table(), Some(values[0]), date)?;
        let old = scene.table().meta.version();
        let remark = if diff::is_higher(Some(&version), old) { "" } else { "  ▲ that is no higher" };
        let line = Text::plain(format!("Bump: {} → {version}", old.unwrap_or("no version"))).and(Role::Warning, remark);
        let reason = values[2].to_owned();
        let bump = move |scene: &Scene| {
            let (bumped, version) = ops::bump::bumped(scene.file().document(), Some(&version), date, &reason)?;
            let edit = Request::Edit(Edit::Text(bumped.text().into()), format!("Bumped to version {version}"));
            Ok(edit.and(next_action.map_or(Request::Nothing, Request::Perform)))
        };
        Ok(Content::new(lines.clone(), [Choice::new(line, bump)]))
    };
    let next = ops::bump::change(scene.table(), None, date::today()).map(|(_, next)| next).unwrap_or_default();
    Dialog::form("Bump the version", build)
        .field("Version", next)
        .field("Date", date::today().to_string())
        .field("Why", "")
        .into()
}

pub fn bump(scene: &Scene) -> Request {
    bump_and(scene, None)
}

pub fn bump_and(scene: &Scene, next: Option<Action>) -> Request {
    let tables = [scene.file().baseline().clone(), scene.file().shared().clone()];
    let compare = move |progress: &_| match (tables[0].version(), tables[1].version()) {
        (Ok(old), Ok(new)) => Ok(summary(&ops::compare::run(&[old, new], Effort::default(), progress))),
        // A broken table can be bumped all the same.
        (Err(cause), _) | (_, Err(cause)) => Ok(vec![Text::warning(format!("What has changed is not known: {cause}"))]),
    };
    Request::job("Comparing", compare, move |scene, lines| Ok(bump_form(scene, lines, next)))
}

/// Where the row has several changes, asks which to take back.
pub fn revert(scene: &Scene, entry: &str) -> Request {
    let (old, new) = (scene.file().baseline().table(), scene.table());
    let (changes, report) =
        (diff::reverted(&[entry.into()], old, new), format!("Reverted {} to the baseline", glyph(entry)));
    let reversals = diff::reversals(entry, old, new);
    if reversals.len() < 2 {
        return Request::Edit(Edit::Changes(changes), report);
    }
    let here = scene.cursor().mention.filter(|mention| mention.column != Column::Valid && scene.review.is_none());
    let is_here = |reversal: &Reversal| here.is_some_and(|here| reversal.variant.as_deref() == Some(&here.text));
    let suggested = reversals.iter().position(is_here).map_or(0, |index| index + 1);
    let one = |Reversal { title, changes, .. }| {
        changing(Text::plain(title), format!("Reverted one change to {}", glyph(entry)), move |_| changes.clone())
    };
    let whole = changing(Text::plain("Revert the whole row"), report, move |_| changes.clone());
    let content = Content { suggested, ..Content::new([], [whole].into_iter().chain(reversals.into_iter().map(one))) };
    Dialog::fixed(format!("Revert {}", glyph(entry)), content).into()
}

pub fn load_baseline(scene: &Scene, spec: &Path) -> Result<Request> {
    if file::is_stdin(spec) {
        bail!("standard input is the keyboard here");
    }
    let (spec, overrides, present) =
        (spec.to_owned(), scene.workspace.overrides.clone(), scene.file().shared().clone());
    Ok(Request::job(
        "Reading the baseline",
        move |_| Workspace::new(overrides).read_earlier(&spec, &present),
        |_, opened: Opened| {
            let remarks: String = opened.remark.iter().map(|doubt| format!(". {doubt}")).collect();
            let report = format!("The baseline is now {}{remarks}", short_name(opened.document.name()));
            Ok(Request::SetBaseline(Some(Box::new(opened))).and(Request::say(report)))
        },
    ))
}

pub fn baseline(scene: &Scene) -> Request {
    let path = scene.file().has_file().then(|| scene.file().path().to_owned());
    let history = move |_: &_| path.map_or(Ok(Vec::new()), |path| git::history(&path));
    Request::job("Reading the history", history, |_, commits| {
        let build = move |scene: &Scene, values: &[&str]| {
            if !values[0].is_empty() {
                return Ok(Content::new([], browse(values[0], load_baseline)));
            }
            let as_opened = Choice::asking(Text::plain("The table as it was opened"), || Request::SetBaseline(None));
            let choice = |commit: &git::LogEntry| {
                let spec = format!("{}:{}", commit.id, scene.file().path().display());
                let line = Text::of(Role::Code, &commit.id).and(Role::Text, format!(" {}", commit.summary));
                Choice::new(line, move |scene| load_baseline(scene, Path::new(&spec)))
            };
            Ok(Content::new([], [as_opened].into_iter().chain(commits.iter().map(choice))))
        };
        Ok(Dialog::new("Baseline", build).field("Another file", "").into())
    })
}
