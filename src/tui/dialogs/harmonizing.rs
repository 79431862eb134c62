//! The harmony screen: the gaps between the variants of the open tables.

use std::sync::Arc;

use super::exporting;
use super::proposing::foresee;
use crate::error::Result;
use crate::format::Document;
use crate::harmonize::{self, Gap};
use crate::report::harmony as report;
use crate::table::Table;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Command, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::tab::Place;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;
use crate::unicode::display::counted;
use crate::workspace::{Edit, FileId};

/// Gaps that are listed of each table.
const MOST_LISTED: usize = 1_000;

/// The open tables as they were searched, and their gaps.
struct Survey {
    ids: Vec<FileId>,
    documents: Vec<Document>,
    gaps: Vec<Gap>,
}

/// Closes the gap at `index`, or with `None` all of them.
fn close(scene: &Scene, survey: Arc<Survey>, index: Option<usize>) -> Request {
    let (policy, count) = (scene.file().policy(), index.map_or(survey.gaps.len(), |_| 1));
    let work = move |progress: &_| {
        let closed = match index.map(|index| &survey.gaps[index]) {
            Some(gap) => {
                vec![(gap.table, harmonize::closed(&survey.documents[gap.table], [gap].into_iter(), policy, progress)?)]
            }
            None => harmonize::all_closed(&Vec::from_iter(&survey.documents), &survey.gaps, policy, progress)?,
        };
        Ok(closed
            .into_iter()
            .map(|(place, document)| (survey.ids[place], Edit::Text(document.text().into())))
            .collect())
    };
    Request::job("Closing gaps", work, move |_, edits| {
        Ok(Request::EditAll(edits, format!("Closed {}", counted(count, "gap"))))
    })
}

fn gap_choice(survey: &Arc<Survey>, index: usize) -> Choice {
    let gap = &survey.gaps[index];
    let line = Text::dim(short_name(survey.documents[gap.table].name())).padded(18).and(Role::Text, gap.message());
    let (id, entry, shown, fixed) = (survey.ids[gap.table], gap.entry.clone(), survey.clone(), survey.clone());
    let go = move |_: &Scene| {
        Ok(Request::All(vec![Request::CloseDialogs, Request::ShowTab(id), Request::GoTo(Place::Entry(entry.clone()))]))
    };
    let details = move |_: &Scene| {
        let (gap, tables): (&Gap, Vec<&Table>) =
            (&shown.gaps[index], shown.documents.iter().map(Document::table).collect());
        let edit = foresee(&shown.documents[gap.table], &Vec::from_iter(gap.changes()));
        report::details(gap, &tables).iter().map(Text::plain).chain(edit).collect()
    };
    Choice::new(line, go.clone())
        .detailed(details)
        .command(Action::Fix, "close it", move |scene| Ok(close(scene, fixed.clone(), Some(index))))
        .command(Action::Edit, "go to the row", go)
}

fn content(survey: Arc<Survey>) -> Content {
    let page = report::page(&survey.gaps, &Vec::from_iter(&survey.documents), 0);
    let mut lines = vec![if page.is_good {
        Text::of(Role::Good, format!("✔ {}", page.verdict))
    } else {
        Text::warning(&page.verdict)
    }];
    lines.extend(
        (survey.ids.len() == 1)
            .then(|| Text::dim("Open the zone's other tables too, or list them in lvt.toml with harmonize = true.")),
    );
    let mut choices = Vec::new();
    if !survey.gaps.is_empty() {
        let shared = survey.clone();
        let fix = move |scene: &Scene| Ok(close(scene, shared.clone(), None));
        let all =
            Choice::new(Text::of(Role::Key, "Close all the gaps with reserved variants"), fix.clone()).keeping_dialog();
        choices.push(all.detailed(move |_| page.summary.iter().map(Text::plain).collect()).command(
            Action::Fix,
            "close all",
            fix,
        ));
    }
    for place in 0..survey.ids.len() {
        let indices = (0..survey.gaps.len()).filter(|&index| survey.gaps[index].table == place);
        choices.extend(indices.take(MOST_LISTED).map(|index| gap_choice(&survey, index)));
    }
    let export = move |scene: &Scene| {
        exporting::report(scene, "harmony", &report::page(&survey.gaps, &Vec::from_iter(&survey.documents), usize::MAX))
    };
    Content { commands: vec![Command::new(Action::Export, "report", export)], ..Content::new(lines, choices) }
}

fn run(scene: &Scene) -> Result<Request> {
    scene.files().try_for_each(|file| file.document().refuse_unusable())?;
    let (ids, documents): (Vec<FileId>, Vec<Document>) =
        scene.files().map(|file| (file.id, file.document().clone())).unzip();
    let policy = scene.file().policy();
    let work = move |_: &_| {
        let tables: Vec<&Table> = documents.iter().map(Document::table).collect();
        Ok(Survey { gaps: harmonize::gaps(&tables, tables.len(), policy)?, ids, documents })
    };
    Ok(Request::job("Looking for gaps", work, |_, survey| {
        let title = format!("Harmony of {}", counted(survey.ids.len(), "open table"));
        let content = content(Arc::new(survey));
        Ok(Request::Renew(Dialog::screen(title, move |_| Ok(content.clone())).renewed_by(run)))
    }))
}

/// Where `lvt.toml` asks for harmony, its tables are opened first.
pub fn open(scene: &Scene) -> Request {
    let config = &scene.file().opened().config;
    let paths = config.table_paths().into_iter().filter(|_| config.harmonize);
    Request::All(paths.map(|path| Request::OpenBehind(Origin::File(path))).chain([Request::later(run)]).collect())
}
