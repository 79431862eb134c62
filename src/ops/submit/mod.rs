//! Preparing the folder that a registry sends to IANA. Nothing is sent from here.

pub mod checklist;
pub mod forms;
pub mod remedy;
mod review;
mod submission;

pub use submission::{Enclosures, Submission};

use std::path::{Path, PathBuf};

use crate::analysis::check::Diagnostic;
use crate::analysis::check::Options;
use crate::analysis::table::diff::find_difference;
use crate::engine::prove::Answer;
use crate::engine::version::Version;
use crate::error::{Error, ErrorKind, Result};
use crate::format::starter::parse_tag;
use crate::format::{Document, ReferenceStyle};
use crate::limits;
use crate::model::text::file;
use crate::progress::Progress;
use crate::project::config::details::Details;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::previous::{Previous, submissions_near};
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Workspace};
use checklist::{ChecklistItem, ItemStatus};
use rayon::prelude::*;
use remedy::{Field, Remedy};
use std::collections::BTreeMap;

pub const PROCEDURE: &str = "https://www.iana.org/help/idn-repository-procedure";

#[derive(Clone)]
pub struct SubmitOptions {
    /// They win over `lvt.toml`, and that over the table's header.
    pub details: Details,
    /// The table as last submitted. For a whole project, a folder or a revision.
    pub previous: Option<PathBuf>,
    pub references: ReferenceStyle,
    pub folder: PathBuf,
}

/// One table's submission.
pub struct PreparedSubmission {
    pub table: Opened,
    pub folder: PathBuf,
    pub details: Details,
    pub checklist: Vec<ChecklistItem>,
    /// `None` if the checklist has a failure.
    pub enclosures: Option<Enclosures>,
}

/// A version that has been sent must keep its meaning.
pub fn refuse_other_meaning(folder: &Path, enclosures: &Enclosures, progress: &Progress) -> Result<()> {
    for (written, _) in enclosures.forms.iter().flat_map(|forms| forms.described()) {
        let path = folder.join(written.name());
        let Some(bytes) =
            file::read(&path, limits::FILE_BYTES).ok().filter(|bytes| bytes != written.document.text().as_bytes())
        else {
            continue;
        };
        let Ok(mut earlier) = Document::from_bytes(written.name(), bytes, None) else { continue };
        earlier.set_zone_rules(written.table().zone_rules.clone());
        if written
            .revised(earlier)
            .is_ok_and(|earlier| !matches!(find_difference(&earlier, written, progress), Answer::None))
        {
            let cause = format!(
                "this holds version {} with another meaning, and is not replaced; bump the version, or remove the folder if it was never sent",
                enclosures.number
            );
            return Err(Error::at(path.display(), cause).of_kind(ErrorKind::WouldLoseWork));
        }
    }
    Ok(())
}

/// What the workspace knows of one table's submission. The rest of the work needs no workspace.
struct Gathered<'t> {
    table: &'t Opened,
    folder: PathBuf,
    details: Details,
    previous: Previous,
    checking: Options,
}

fn gather<'t>(
    workspace: &mut Workspace,
    table: &'t Opened,
    named_previous: Option<Version>,
    folder: PathBuf,
    options: &SubmitOptions,
    progress: &Progress,
) -> Result<Gathered<'t>> {
    let details = options.details.clone().or(&table.submission_details());
    let previous = if options.previous.is_some() {
        named_previous.map_or(Previous::None, Previous::Found)
    } else {
        let tag = parse_tag(&details.tag).map(|tag| tag.designator()).unwrap_or_default();
        workspace.previous_version(table, &tag, &submissions_near(&options.folder, &table.config.folder), progress)?
    };
    Ok(Gathered { table, folder, details, previous, checking: workspace.check_options(table)? })
}

impl Gathered<'_> {
    fn prepare(self, references: ReferenceStyle, is_forced: bool, progress: &Progress) -> Result<PreparedSubmission> {
        let Self { table, folder, details, previous, checking } = self;
        let (previous, ambiguous_previous) = match previous {
            Previous::Found(version) => (Some(version), None),
            Previous::Ambiguous(number) => (None, Some(number)),
            Previous::None => (None, None),
        };
        let (document, version, options) = (&*table.document, table.version(), &checking);
        let submission =
            Submission { document, version, previous, ambiguous_previous, details, options, references, progress };
        let checklist = submission.checklist();
        let has_passed = checklist.iter().all(|item| item.status != ItemStatus::Failed);
        let enclosures = has_passed.then(|| submission.enclosures()).transpose()?;
        if let (Some(enclosures), false) = (&enclosures, is_forced) {
            refuse_other_meaning(&folder, enclosures, progress)?;
        }
        Ok(PreparedSubmission { table: table.clone(), folder, details: submission.details, checklist, enclosures })
    }
}

pub fn one(
    workspace: &mut Workspace,
    table: &Opened,
    options: &SubmitOptions,
    progress: &Progress,
) -> Result<PreparedSubmission> {
    let mut previous = None;
    if let Some(spec) = &options.previous {
        let earlier = workspace.read_earlier(spec, table)?;
        previous = Some(workspace.version_of(&earlier)?);
    }
    let gathered = gather(workspace, table, previous, options.folder.clone(), options, progress)?;
    gathered.prepare(options.references, workspace.overrides.is_forced, progress)
}

/// IANA keeps all files in one place, so no two tables may be sent under one name.
fn withdraw_namesakes(prepared: &mut Vec<PreparedSubmission>) -> Vec<Error> {
    let mut tables_by_stem: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for one in prepared.iter() {
        for forms in one.enclosures.iter().flat_map(|enclosures| &enclosures.forms) {
            tables_by_stem.entry(forms.stem.to_lowercase()).or_default().push(one.table.name().into());
        }
    }
    tables_by_stem.retain(|_, tables| tables.len() > 1);
    prepared.retain(|one| !tables_by_stem.values().flatten().any(|name| name == one.table.name()));
    let error = |(stem, tables): (String, Vec<String>)| {
        Error::new(format!(
            "{} would all be named {stem}, so none was written; give each its own language, with a script such as -Cyrl",
            tables.join(" and ")
        ))
    };
    tables_by_stem.into_iter().map(error).collect()
}

/// Every table of `lvt.toml`, each in a folder of its own. With the errors of those that could not be prepared.
pub fn project(
    workspace: &mut Workspace,
    tables: &ZoneTables,
    options: &SubmitOptions,
    progress: &Progress,
) -> Result<(Vec<PreparedSubmission>, Vec<Error>)> {
    let project = Project::read(workspace, tables, References::Configured)?;
    let (mut prepared, mut errors, tables) = (Vec::new(), project.zone.troubles(), project.usable());
    let baseline = options.previous.as_deref().map(|named| Baseline::read(workspace, named, &tables)).transpose()?;
    // A table whose last submission cannot be read would pass for a new one.
    if let Some(baseline) = baseline.as_ref().filter(|baseline| !baseline.troubles.is_empty()) {
        return Ok((prepared, baseline.troubles.clone()));
    }
    super::check::survey_zone(workspace, &Vec::from_iter(tables.iter().map(|table| table.path.clone())), progress);
    let stem_of = |table: &Opened| table.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut gathered = Vec::new();
    for (index, table) in tables.iter().enumerate() {
        let is_alone = tables.iter().filter(|other| stem_of(other).eq_ignore_ascii_case(&stem_of(table))).count() == 1;
        let name = if is_alone { stem_of(table) } else { table.config.name_of(&table.path).replace(['/', ':'], "_") };
        let previous = baseline.as_ref().and_then(|baseline| baseline.version(index));
        gathered.push(gather(workspace, table, previous, options.folder.join(name), options, progress));
    }
    let is_forced = workspace.overrides.is_forced;
    let prepare = |one: Result<Gathered>| one?.prepare(options.references, is_forced, progress);
    let results: Vec<_> = gathered.into_par_iter().with_max_len(1).map(prepare).collect();
    for (result, table) in results.into_iter().zip(&tables) {
        match result {
            Ok(one) => prepared.push(one),
            Err(error) => errors.push(error.within(table.name())),
        }
    }
    errors.extend(withdraw_namesakes(&mut prepared));
    errors.dedup();
    Ok((prepared, errors))
}

/// The failures of the checklist that lie in the table itself, and that need no audit and no other table.
pub fn obstacles(
    table: &Opened,
    options: &Options,
    diagnostics: &[Diagnostic],
    progress: &Progress,
) -> Vec<ChecklistItem> {
    let submission = Submission {
        document: &table.document,
        version: table.version(),
        previous: None,
        ambiguous_previous: None,
        details: table.submission_details(),
        options,
        references: ReferenceStyle::Keep,
        progress,
    };
    let is_asked_for = |remedy| matches!(remedy, Remedy::Field(field) if field != Field::Tag);
    let mut items = submission.items_about_table(diagnostics);
    items.retain(|item| item.status == ItemStatus::Failed && !item.remedy.is_some_and(is_asked_for));
    items
}
