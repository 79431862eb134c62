//! Answering and reverting the decisions of a review, and writing its reports.

use std::path::Path;

use super::{exporting, versions};
use crate::error::{Error, Result, bail};
use crate::model::text::diff::unified;
use crate::model::unicode::display::{excerpt, grouped};
use crate::project::review_file::{self, Answer};
use crate::project::workspace::Edit;
use crate::report::notes::ChangeNotes;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::review::{Review, ReviewFilter};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::{ops, report};

/// Compares the table with its baseline in the background.
pub fn open(scene: &Scene) -> Request {
    let file = scene.file();
    let (revision, samples, words) = (file.revision(), file.samples().to_vec(), scene.tab().words.words().cloned());
    let tables = [file.baseline().clone(), file.shared().clone()];
    let answers = (file.has_file() || file.opened().is_committed).then(|| review_file::path_for(file.path()));
    let compare = move |progress: &_| {
        let versions = [tables[0].version()?, tables[1].version()?];
        let verdicts = answers.as_deref().map(review_file::read).transpose()?.unwrap_or_default();
        let mut review =
            Review::new(revision, samples, ops::compare::run(&versions, Default::default(), progress), answers);
        review.words = words.and_then(|words| ops::words::change(&versions, &words, progress).ok());
        review.take_verdicts(&verdicts);
        Ok(review)
    };
    Request::job("Comparing", compare, |_, review| Ok(Request::ShowReview(Box::new(review))))
}

fn line_diff(review: &Review) -> Request {
    let [old, new] = review.comparison.versions.each_ref().map(|version| version.document.clone());
    Request::job(
        "Comparing lines",
        move |_| Ok(unified(old.text(), new.text())),
        |_, lines| Ok(Request::ShowLineDiff(lines)),
    )
}

fn filters(review: &Review) -> Request {
    let choice = |filter: ReviewFilter| {
        let line = Text::plain(filter.title()).padded(38).and(Role::Dim, grouped(review.count(filter)));
        Choice::asking(line, move || Request::FilterReview(filter))
    };
    Dialog::fixed("Show", Content::new([], ReviewFilter::all().map(choice))).into()
}

fn reviewer(scene: &Scene, file: &Path) -> String {
    scene.reviewer.clone().unwrap_or_else(|| ops::review::usual_reviewer(file))
}

/// An acceptance takes one key once the reviewer's name is known.
fn answer(scene: &Scene, review: &Review, answer: Answer) -> Result<Request> {
    let decision = review.decision().ok_or_else(|| Error::new("there is no decision to answer"))?;
    let file = review
        .file
        .as_deref()
        .ok_or_else(|| Error::new("the answers are kept beside the table; save it to a folder first"))?;
    let by = reviewer(scene, file);
    if answer == Answer::Accepted && (scene.reviewer.is_some() || !by.is_empty()) {
        return Ok(Request::Answer { answer, by, comment: String::new() });
    }
    let (summary, verb) = (decision.summary(), if answer == Answer::Accepted { "Accept" } else { "Object" });
    let build = move |_: &Scene, values: &[&str]| {
        let [comment, by] = [values[0], values[1]].map(String::from);
        if answer == Answer::Objected && comment.is_empty() {
            return Ok(Content::new([Text::plain(&summary), Text::dim("Say what is wrong with it.")], []));
        }
        let record = move || Request::Answer { answer, by: by.clone(), comment: comment.clone() };
        Ok(Content::new([Text::plain(&summary)], [Choice::asking(Text::plain(verb), record)]))
    };
    let first_field = usize::from(answer == Answer::Accepted);
    Ok(Dialog::form(verb, build).field("Comment", "").field("Your name", by).starting_at(first_field).into())
}

fn revert(review: &Review) -> Result<Request> {
    let decision = review.decision().ok_or_else(|| Error::new("there is no decision to revert"))?;
    let text = decision.reverted(&review.comparison)?.text().to_owned();
    Ok(Request::Edit(Edit::Text(text), format!("Reverted: {}", excerpt(&decision.summary(), 45))))
}

fn export() -> Request {
    let choice = |title: &str, kind: &'static str, page: fn(&Review) -> report::section::Page| {
        Choice::new(Text::plain(title), move |scene| {
            exporting::report(
                scene,
                kind,
                &page(scene.review.as_ref().ok_or_else(|| Error::new("the review is closed"))?),
            )
        })
    };
    let choices = [
        choice("The review, with its answers", "review", |review| {
            report::review::page(&review.comparison, &review.decisions, &review.statuses, usize::MAX)
        }),
        choice("Change notes, for registrars and the public", "notes", |review| {
            ChangeNotes::of(&review.comparison, None).page()
        }),
    ];
    Dialog::fixed("Write a report", Content::new([], choices)).into()
}

/// What an action means in the review.
pub fn perform(scene: &Scene, review: &Review, action: Action) -> Result<Request> {
    match (action, review.entry()) {
        (Action::Source, _) => Ok(line_diff(review)),
        (Action::Filter, _) => Ok(filters(review)),
        (Action::Accept, _) => answer(scene, review, Answer::Accepted),
        (Action::Object, _) => answer(scene, review, Answer::Objected),
        (Action::Export, _) => Ok(export()),
        (Action::Delete, Some(entry)) => Ok(versions::revert(scene, entry)),
        (Action::Delete, None) => {
            bail!("this decision has no row; {} reverts all of it", scene.keymap.key(Action::Revert))
        }
        _ => revert(review),
    }
}
