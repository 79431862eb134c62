//! When the character or the sample under the cursor changed, and why.

use crate::error::{Result, bail};
use crate::model::table::Entry;
use crate::ops::history::{Event, History, Topic};
use crate::project::git::Repository;
use crate::tui::focus::PaneId;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::{ops, report};

fn choice(event: &Event, path: &std::path::Path) -> Choice {
    let (heading, details) = report::history::item(event);
    let line = Text::of(Role::Code, event.date.clone().unwrap_or_default()).padded(11).and(Role::Text, &event.summary);
    let spec = std::path::PathBuf::from(format!("{}:{}", event.revision, path.display()));
    let lines = Vec::from_iter([Text::of(Role::Strong, heading)].into_iter().chain(details.iter().map(Text::plain)));
    Choice::new(line, move |scene| super::versions::load_baseline(scene, &spec)).detailed(move |_| lines.clone())
}

pub fn open(scene: &Scene) -> Result<Request> {
    let (file, overrides) = (scene.file(), scene.workspace.overrides.clone());
    if !file.has_file() || Repository::holding(file.path())?.is_none() {
        bail!("a history comes from git, and this table is in no repository");
    }
    let is_on_sample = scene.review.is_none() && [PaneId::Samples, PaneId::Package].contains(&scene.focus);
    let topic = match (is_on_sample, scene.sample()) {
        (true, Some(label)) => Topic { label: Some(label.into()), ..Topic::default() },
        _ => Topic { entries: Vec::from_iter(scene.entry().map(Entry::from)), ..Topic::default() },
    };
    let (path, asked) = (file.path().to_owned(), topic.clone());
    let read = move |progress: &_| ops::history::of_commits(&overrides, &path, &asked, progress);
    Ok(Request::job("Reading the history", read, move |scene, History { events, unread }| {
        let page = report::history::page(scene.file().file_name(), &topic, &events, 0);
        let hint = if events.is_empty() { "No commit has it." } else { "Enter makes that version the baseline." };
        let lines = unread.iter().map(Text::warning).chain([Text::dim(hint)]);
        let choices = events.iter().map(|event| choice(event, scene.file().path()));
        Ok(Dialog::fixed(page.title, Content::new(lines, choices)).filling_screen().into())
    }))
}
