//! The harmony screen: the gaps between the variants of the zone's tables.

use std::sync::Arc;

use super::exporting;
use super::proposing::foresee;
use crate::analysis::zone::harmony::Harmony;
use crate::engine::prove::Effort;
use crate::error::Result;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::harmonize::{Mode, ZoneHarmony};
use crate::project::workspace::project::Project;
use crate::project::workspace::{Opened, Writes};
use crate::report::harmony as report;
use crate::report::section::Page;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Command, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// Gaps that are listed of each table.
const MOST_LISTED: usize = 1_000;

/// The zone as it was searched, and its gaps.
struct ZoneSurvey {
    project: Project,

    harmony: Harmony,
    /// What refusing conflicts would leave, and which tables are missing.
    remarks: Vec<String>,
}

impl ZoneSurvey {
    fn page(&self, limit: usize) -> Page {
        let mut page = report::page(&self.harmony, &self.project.zone, limit);
        page.summary.extend(self.remarks.iter().cloned());
        page
    }
}

/// Closes the gap at `index`, or with `None` all that can be closed.
fn close(survey: Arc<ZoneSurvey>, index: Option<usize>) -> Request {
    let work = move |progress: &_| {
        let (edits, count) = match index {
            Some(index) => (ops::harmonize::close_gap(&survey.project, &survey.harmony.gaps[index], progress)?, 1),
            None => {
                let result = ops::harmonize::run(&survey.project, Mode::CloseSome, Effort::default(), progress)?;
                (result.edits, result.closed.len())
            }
        };
        Ok((Writes::of_edits(edits), count))
    };
    Request::job("Closing gaps", work, |_, (writes, count)| {
        Ok(Request::take(writes, format!("Closed {}", counted(count, "gap"))))
    })
}

fn gap_choice(survey: &Arc<ZoneSurvey>, index: usize) -> Choice {
    let gap = &survey.harmony.gaps[index];
    let mark = if gap.obstacle().is_some() { Text::of(Role::Error, "✖ ") } else { Text::plain("  ") };
    let line =
        mark.then(Text::dim(short_name(survey.harmony.table_name(gap))).padded(18)).and(Role::Text, gap.message());
    let (place, entry) = match gap.table {
        Some(place) => (Some(place), gap.entry.clone()),
        None => (gap.example().second_table, gap.example().variant.clone()),
    };
    let zone = survey.clone();
    let go = move |scene: &Scene| {
        let open = |table: &Opened| {
            scene
                .workspace
                .id_without_file(table)
                .map_or_else(|| Request::OpenTab(Origin::File(table.path.clone())), Request::ShowTab)
        };
        let show = place.map_or(Request::Nothing, |place| open(zone.project.usable()[place]));
        Ok(Request::All(vec![Request::CloseDialogs, show, Request::GoTo(Place::Entry(entry.clone()))]))
    };
    let (shown, fixed) = (survey.clone(), survey.clone());
    let details = move |scene: &Scene| {
        let (gap, lines) = (&shown.harmony.gaps[index], report::details(&shown.harmony, &shown.harmony.gaps[index]));
        let changes = Vec::from_iter(gap.changes());
        let edit = match gap.table {
            Some(index) if !changes.is_empty() => {
                foresee(scene, &shown.project.zone.members()[index].version.document, &changes)
            }
            _ => Vec::new(),
        };
        lines.iter().map(Text::plain).chain(edit).collect()
    };
    Choice::new(line, go.clone())
        .detailed(details)
        .command(Action::Fix, "close it", move |_| Ok(close(fixed.clone(), Some(index))))
        .command(Action::Edit, "go to the row", go)
}

fn content(survey: Arc<ZoneSurvey>) -> Content {
    let (page, gaps) = (survey.page(0), &survey.harmony.gaps);
    let mut lines = vec![if page.is_good {
        Text::of(Role::Good, format!("✔ {}", page.verdict))
    } else {
        Text::warning(&page.verdict)
    }];
    lines.extend(
        (survey.project.zone.members().len() == 1)
            .then(|| Text::dim("The zone has only this table. Open the others, or add them to the project.")),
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

pub fn open(scene: &Scene) -> Result<Request> {
    let (tables, mut workspace) = (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot());
    let work = move |progress: &_| {
        let project = ops::harmonize::project(&mut workspace, &tables, &[])?;
        if let ([], Some(trouble)) = (project.zone.members(), project.zone.troubles().pop()) {
            return Err(trouble);
        }
        Ok((ops::harmonize::run(&project, Mode::Check, Effort::default(), progress)?, project))
    };
    Ok(Request::job("Looking for gaps", work, |_, (ZoneHarmony { harmony, if_refused, .. }, project)| {
        let left_out = project.zone.troubles().into_iter().map(|trouble| format!("Left out: {trouble}"));
        let remarks = left_out.chain(if_refused.as_ref().map(report::if_refused)).collect();
        let survey = ZoneSurvey { project, harmony, remarks };
        let title = format!("Harmony of {}", counted(survey.project.zone.members().len(), "table"));
        let content = content(Arc::new(survey));
        Ok(Request::Renew(Dialog::screen(title, move |_| Ok(content.clone())).renewed_by(open)))
    }))
}
