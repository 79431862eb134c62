//! Proving that a zone is in harmony, or finding its gaps and closing them.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::analysis::zone::harmony::{Gap, Harmonized, Harmonizer, Harmony};
use crate::engine::prove::Effort;
use crate::engine::version::Version;
use crate::engine::zone::Zone;
use crate::error::{Error, Result, bail};
use crate::progress::Progress;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{TableEdit, Workspace};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Find the gaps, and what stands in the way of closing each.
    Check,
    /// Close them, unless some cannot be closed.
    CloseAll,
    /// Close those that can be closed.
    CloseSome,
}

pub struct ZoneHarmony {
    /// The zone with the gaps closed.
    pub zone: Zone,
    pub closed: Vec<Gap>,
    /// Of the zone with the gaps closed.
    pub harmony: Harmony,
    /// What refusing conflicts would leave, where that could help.
    pub if_refused: Option<Harmony>,
    /// Set for a zone in harmony that would not be so if it took plain ASCII names.
    pub if_ascii: Option<Harmony>,
    pub edits: Vec<TableEdit>,
    /// Why the edits are not to be made.
    pub refusal: Option<Error>,
}

/// With any `references`, those in `lvt.toml` do not count.
pub fn project(workspace: &mut Workspace, tables: &ZoneTables, references: &[PathBuf]) -> Result<Project> {
    let references = if references.is_empty() { References::Configured } else { References::Named(references) };
    Project::read(workspace, tables, references)
}

/// Every gap, without trying to close any.
pub fn survey(zone: &Zone, progress: &Progress) -> Result<Harmony> {
    Harmonizer::new(zone, progress).survey()
}

fn refusal(left: &Harmony) -> Option<Error> {
    let (gap, obstacle) = left.gaps.iter().find_map(|gap| Some((gap, gap.obstacle()?)))?;
    let cause = format!(
        "{}, and variants cannot close that, because {}. Nothing was written; --partial closes the gaps that can be closed",
        gap.message(),
        obstacle.text()
    );
    Some(Error::at(left.table_name(gap), cause))
}

fn edits_of(project: &Project, versions: impl IntoIterator<Item = (usize, Version)>) -> Vec<TableEdit> {
    let tables = project.usable();
    versions.into_iter().filter_map(|(index, version)| TableEdit::of(tables[index], version.document.clone())).collect()
}

pub fn run(project: &Project, mode: Mode, effort: Effort, progress: &Progress) -> Result<ZoneHarmony> {
    let harmonizer = Harmonizer::new(&project.zone, progress).with(effort);
    let Harmonized { closed, versions, left } = match mode {
        Mode::Check => Harmonized { closed: Vec::new(), versions: BTreeMap::new(), left: harmonizer.try_closing()?.0 },
        Mode::CloseAll | Mode::CloseSome => harmonizer.close_all()?,
    };
    let zone = project.zone.revised(versions.clone());
    let if_refused = Harmonizer::new(&zone, progress).with(effort).survey_if_refused(&left)?;
    let if_ascii = Harmonizer::new(&zone, progress).with(effort).survey_if_ascii(&left)?;
    let refusal = if mode == Mode::CloseAll { refusal(&left) } else { None };
    Ok(ZoneHarmony { zone, closed, harmony: left, if_refused, if_ascii, edits: edits_of(project, versions), refusal })
}

/// The edit that closes one gap.
pub fn close_gap(project: &Project, gap: &Gap, progress: &Progress) -> Result<Vec<TableEdit>> {
    let mut gaps = [gap.clone()];
    let harmonizer = Harmonizer::new(&project.zone, progress);
    let closed = gap.table.and_then(|index| Some((index, harmonizer.close_in(index, &mut gaps)?)));
    if let (None, Some(obstacle)) = (&closed, gaps[0].obstacle()) {
        bail!("variants cannot close it, because {}", obstacle.text());
    }
    Ok(edits_of(project, closed))
}
