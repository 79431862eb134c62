//! The harmony screen: the gaps between the variants of the open tables.

use std::sync::Arc;

use super::exporting;
use super::proposing::foresee;
use crate::analysis::zone::harmony::{self, Harmonizer, Harmony, RestOfZone};
use crate::engine::register::Policy;
use crate::error::{Result, bail};
use crate::format::Document;
use crate::model::table::Table;
use crate::model::unicode::display::counted;
use crate::progress::Progress;
use crate::project::workspace::{Edit, FileId};
use crate::report::harmony as report;
use crate::report::section::Page;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// Gaps that are listed of each table.
const MOST_LISTED: usize = 1_000;

/// The open tables as they were searched, and their gaps.
struct Survey {
    ids: Vec<FileId>,
    documents: Vec<Document>,
    references: Vec<Arc<Table>>,
    policy: Policy,
    harmony: Harmony,
    /// What refusing conflicts would leave, and which tables are missing.
    remarks: Vec<String>,
}

impl Survey {
    fn with_harmonizer<T>(
        &self,
        progress: &Progress,
        work: impl FnOnce(Harmonizer, &[&Document], &[&Table]) -> T,
    ) -> T {
        let references = harmony::distinct(self.references.iter().map(Arc::as_ref));
        let tables = Vec::from_iter(self.documents.iter().map(Document::table));
        work(Harmonizer::new(&references, self.policy, progress), &Vec::from_iter(&self.documents), &tables)
    }

    fn page(&self, limit: usize) -> Page {
        let mut page = report::page(&self.harmony, &Vec::from_iter(&self.documents), limit);
        page.summary.extend(self.remarks.iter().cloned());
        page
    }

    /// Closes the gap at `index`, or with `None` all that can be. Gives the changed tables, and the number of gaps.
    fn closed(&self, index: Option<usize>, progress: &Progress) -> Result<(Vec<(usize, Document)>, usize)> {
        self.with_harmonizer(progress, |harmonizer, documents, tables| {
            let Some(index) = index else {
                let result = harmonizer.close_all(documents)?;
                return Ok((result.documents.into_iter().collect(), result.closed.len()));
            };
            let mut gap = [self.harmony.gaps[index].clone()];
            let closed =
                gap[0].table.and_then(|place| Some((place, harmonizer.close_in(documents[place], &mut gap, tables)?)));
            match (closed, gap[0].obstacle()) {
                (None, Some(obstacle)) => bail!("variants cannot close it, because {}", obstacle.text()),
                (closed, _) => Ok((Vec::from_iter(closed), 1)),
            }
        })
    }
}

fn close(survey: Arc<Survey>, index: Option<usize>) -> Request {
    let work = move |progress: &_| {
        let (closed, count) = survey.closed(index, progress)?;
        Ok((
            closed
                .into_iter()
                .map(|(place, document)| (survey.ids[place], Edit::Text(document.text().into())))
                .collect(),
            count,
        ))
    };
    Request::job("Closing gaps", work, |_, (edits, count)| {
        Ok(Request::EditAll(edits, format!("Closed {}", counted(count, "gap"))))
    })
}

fn gap_choice(survey: &Arc<Survey>, index: usize) -> Choice {
    let gap = &survey.harmony.gaps[index];
    let mark = if gap.obstacle().is_some() { Text::of(Role::Error, "✖ ") } else { Text::plain("  ") };
    let line = mark
        .then(Text::dim(short_name(report::table_name(&survey.harmony, gap))).padded(18))
        .and(Role::Text, gap.message());
    let (id, entry) = match gap.table {
        Some(place) => (Some(survey.ids[place]), gap.entry.clone()),
        None => (gap.example().second_table.map(|place| survey.ids[place]), gap.example().variant.clone()),
    };
    let go = move |_: &Scene| {
        let show = id.map_or(Request::Nothing, Request::ShowTab);
        Ok(Request::All(vec![Request::CloseDialogs, show, Request::GoTo(Place::Entry(entry.clone()))]))
    };
    let (shown, fixed) = (survey.clone(), survey.clone());
    let details = move |_: &Scene| {
        let (gap, lines) = (&shown.harmony.gaps[index], report::details(&shown.harmony, &shown.harmony.gaps[index]));
        let changes = Vec::from_iter(gap.changes());
        let edit = gap.table.filter(|_| !changes.is_empty()).map(|place| foresee(&shown.documents[place], &changes));
        lines.iter().map(Text::plain).chain(edit.into_iter().flatten()).collect()
    };
    Choice::new(line, go.clone())
        .detailed(details)
        .command(Action::Fix, "close it", move |_| Ok(close(fixed.clone(), Some(index))))
        .command(Action::Edit, "go to the row", go)
}

fn content(survey: Arc<Survey>) -> Content {
    let (page, gaps) = (survey.page(0), &survey.harmony.gaps);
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
    if gaps.iter().any(|gap| gap.changes().next().is_some()) {
        let shared = survey.clone();
        let fix = move |_: &Scene| Ok(close(shared.clone(), None));
        let all = Choice::new(Text::of(Role::Key, "Close all the gaps that reserved variants can close"), fix.clone())
            .keeping_dialog();
        choices.push(all.detailed(move |_| page.summary.iter().map(Text::plain).collect()).command(
            Action::Fix,
            "close all",
            fix,
        ));
    } else {
        lines.extend(page.summary.iter().map(Text::dim));
    }
    let indices = Vec::from_iter(0..gaps.len());
    for of_table in indices.chunk_by(|&one, &next| gaps[one].table == gaps[next].table) {
        choices.extend(of_table.iter().take(MOST_LISTED).map(|&index| gap_choice(&survey, index)));
    }
    let export = move |scene: &Scene| exporting::report(scene, "harmony", &survey.page(usize::MAX));
    Content { commands: vec![Command::new(Action::Export, "report", export)], ..Content::new(lines, choices) }
}

fn run(scene: &Scene) -> Result<Request> {
    scene.file().document().refuse_unusable()?;
    let usable = || scene.files().filter(|file| file.document().refuse_unusable().is_ok());
    let (ids, documents) = usable().map(|file| (file.id, file.document().clone())).unzip();
    let RestOfZone { references: of_zone, troubles: unread, .. } =
        scene.file().options().rest_of_zone.unwrap_or_default();
    let references = usable().filter_map(|file| file.options().reference).chain(of_zone).collect();
    let troubles = scene.files().filter_map(|file| file.document().refuse_unusable().err()).chain(unread);
    let remarks = Vec::from_iter(troubles.map(|trouble| format!("Left out: {trouble}")));
    let mut survey =
        Survey { ids, documents, references, policy: scene.file().policy(), harmony: Harmony::default(), remarks };
    let work = move |progress: &_| {
        let (harmony, if_refused) = survey.with_harmonizer(progress, |harmonizer, documents, tables| {
            let (harmony, _) = harmonizer.try_closing(documents)?;
            harmonizer.survey_if_refused(tables, &harmony).map(|if_refused| (harmony, if_refused))
        })?;
        survey.harmony = harmony;
        if !survey.remarks.is_empty() {
            survey.harmony.undecided.get_or_insert(crate::engine::prove::Cause::Faulty.into());
        }
        survey.remarks.extend(if_refused.as_ref().map(report::if_refused));
        Ok(survey)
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
    Request::OpenBehind(if config.harmonize { config.table_paths() } else { Vec::new() }).and(Request::later(run))
}
