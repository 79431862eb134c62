//! The index labels of a zone.

use std::path::PathBuf;

use crate::analysis::index::Index;
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::model::label::Idna;
use crate::model::table::Entry;
use crate::project::workspace::project::{Project, References, ZoneTables};
use crate::project::workspace::{Opened, Workspace};

pub struct ZoneIndex {
    pub index: Index,
    pub idna: Idna,
    /// Two entries that a reference makes variants and no table does, so that their index labels differ.
    pub unenforced: Option<[Entry; 2]>,
}

/// It goes by the variants that the tables enforce.
pub fn of_zone(zone: &Zone) -> Index {
    Index::of(&zone.procedure())
}

/// For tables that are loaded already.
pub fn of_tables(tables: Vec<Opened>) -> Result<Index> {
    let project = Project::read_whole(&mut Workspace::default(), &ZoneTables::Loaded(tables), References::None)?;
    Ok(of_zone(&project.zone))
}

pub fn run(workspace: &mut Workspace, tables: &[PathBuf]) -> Result<ZoneIndex> {
    let project = Project::read(workspace, &ZoneTables::Named(tables.into()), References::Configured)?;
    // An index that left out one of the zone's tables would be wrong for all. A reference plays no part in it.
    project.members.iter().try_for_each(|member| member.index.clone().map(drop))?;
    let index = of_zone(&project.zone);
    let unenforced = index.unenforced_variants(&project.zone)?;
    Ok(ZoneIndex { index, idna: project.zone.policy().idna, unenforced })
}
