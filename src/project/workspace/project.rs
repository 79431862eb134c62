//! The one way to assemble a zone. One table's trouble never stops the others.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::open_file::FileId;
use super::opened::Opened;
use super::owner::Workspace;
use crate::engine::register::Policy;
use crate::engine::zone::{Zone, ZoneTable};
use crate::error::{Error, Result};
use crate::model::text::file;

/// Which tables are a zone.
#[derive(Clone, Debug)]
pub enum ZoneTables {
    /// By their paths or their languages. With none, those of the current folder's `lvt.toml`.
    Named(Vec<PathBuf>),
    /// Tables that are loaded already, and belong to no project.
    Loaded(Vec<Opened>),
}

impl ZoneTables {
    /// As far as they are known without reading anything.
    pub fn paths(&self) -> Vec<PathBuf> {
        match self {
            Self::Named(paths) => paths.clone(),
            Self::Loaded(tables) => tables.iter().map(|table| table.path.clone()).collect(),
        }
    }
}

/// Which references a zone is read with.
#[derive(Clone, Copy)]
pub enum References<'a> {
    /// For running a registry, which goes by the tables alone.
    None,
    Configured,
    /// In place of those of `lvt.toml`. From a folder among them, each table's tag picks one.
    Named(&'a [PathBuf]),
}

pub struct Member {
    pub path: PathBuf,
    pub opened: Result<Opened>,
    /// Its index in the zone, or why it is not there.
    pub index: Result<usize>,
    /// Why its reference cannot be used.
    pub reference_trouble: Option<Error>,
}

/// A zone, with the files that it was read from.
pub struct Project {
    pub members: Vec<Member>,
    pub zone: Zone,
}

impl Workspace {
    /// The zone that an open table is looked at with: the tables of `lvt.toml`, or without a project those that are open.
    pub fn zone_tables_for(&self, id: FileId) -> ZoneTables {
        let configs = [&self[id]].into_iter().chain(self.files.values()).map(|open| &open.opened.config);
        match configs.into_iter().find(|config| !config.is_bundled && !config.tables.is_empty()) {
            Some(config) => ZoneTables::Named(config.table_paths()),
            None => ZoneTables::Loaded(self.files.values().map(|open| open.shared().clone()).collect()),
        }
    }
}

impl Project {
    /// The first table's `lvt.toml` sets the policy.
    pub fn read(workspace: &mut Workspace, tables: &ZoneTables, references: References) -> Result<Self> {
        let tables: Vec<(PathBuf, Result<Opened>)> = match tables {
            ZoneTables::Loaded(tables) => tables.iter().map(|table| (table.path.clone(), Ok(table.clone()))).collect(),
            ZoneTables::Named(named) => {
                let mut identities = BTreeSet::new();
                let mut paths = workspace.table_paths(named)?;
                paths.retain(|path| identities.insert(file::identity(path)));
                let tables = workspace.read_files(&paths);
                paths.into_iter().zip(tables).collect()
            }
        };
        let read = Vec::from_iter(tables.iter().filter_map(|(_, opened)| opened.as_ref().ok()));
        let policy = match read.first() {
            Some(first) => first.policy,
            None => workspace.policy_here()?,
        };
        let further = further_references(workspace, &read, references)?;
        let mut own_files = Vec::new();
        for (_, opened) in &tables {
            own_files.push(match (opened, references) {
                (Ok(opened), References::Configured) => workspace.configured_reference(opened),
                _ => Ok(None),
            });
        }
        // They are read side by side, and each only once.
        let files = Vec::from_iter(BTreeSet::from_iter(own_files.iter().flatten().flatten().chain(&further).cloned()));
        let versions = Vec::from_iter(workspace.read_files(&files).into_iter().map(|opened| opened?.version()));
        let version_at = |path: &PathBuf| versions[files.partition_point(|file| file < path)].clone();

        let (mut members, mut in_zone, mut troubles) = (Vec::new(), Vec::new(), Vec::new());
        for ((path, opened), own_file) in tables.into_iter().zip(own_files) {
            let reference = own_file.and_then(|file| file.as_ref().map(version_at).transpose());
            let reference_trouble = reference.as_ref().err().cloned();
            let index = opened.clone().and_then(|opened| {
                let version = workspace.version_of(&opened)?;
                let reference = reference.ok().flatten().map(|reference| opened.reference_table(reference));
                in_zone.push(ZoneTable { path: path.clone(), version, reference });
                Ok(in_zone.len() - 1)
            });
            troubles.extend(index.clone().err().or(reference_trouble.clone()));
            members.push(Member { path, opened, index, reference_trouble });
        }
        let further = further.iter().map(version_at).collect::<Result<_>>()?;
        Ok(Self { members, zone: Zone::new(in_zone, further, policy, troubles) })
    }

    /// The same, for a question that has no answer while any table is missing.
    pub fn read_whole(workspace: &mut Workspace, tables: &ZoneTables, references: References) -> Result<Self> {
        let project = Self::read(workspace, tables, references)?;
        project.zone.troubles().into_iter().next().map_or(Ok(project), Err)
    }

    /// The tables of the zone, in its order.
    pub fn usable(&self) -> Vec<&Opened> {
        let in_zone = self.members.iter().filter(|member| member.index.is_ok());
        in_zone.filter_map(|member| member.opened.as_ref().ok()).collect()
    }
}

/// The files whose variants count for the whole zone.
fn further_references(workspace: &mut Workspace, tables: &[&Opened], references: References) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    match references {
        References::None => {}
        References::Configured => {
            files.extend(tables.first().into_iter().flat_map(|first| first.config.zone_references()))
        }
        References::Named(all) => {
            for named in all {
                if !named.is_dir() {
                    files.push(named.clone());
                    continue;
                }
                for table in tables {
                    files.extend(workspace.find_reference(named, &table.path, table.tag(), Some(table.table()))?);
                }
            }
        }
    }
    Ok(files)
}

/// The zone of tables that a program has loaded itself. It fails if any cannot be used.
pub fn zone_of(tables: &[&Opened], references: &[&Opened], policy: Policy) -> Result<Zone> {
    let member =
        |table: &&Opened| Ok(ZoneTable { path: table.path.clone(), version: table.version()?, reference: None });
    let references = references.iter().map(|reference| reference.version()).collect::<Result<_>>()?;
    Ok(Zone::new(tables.iter().map(member).collect::<Result<_>>()?, references, policy, Vec::new()))
}
