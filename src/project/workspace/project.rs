//! All the tables of a zone with their references, read at once. One table's trouble never stops the others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::opened::Opened;
use super::owner::Workspace;
use crate::analysis::zone::harmony;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::format::Document;
use crate::model::table::Table;
use crate::model::text::file;

pub struct Member {
    pub path: PathBuf,
    pub opened: Result<Opened>,
    pub reference: Result<Option<Arc<Table>>>,
}

pub struct Project {
    pub members: Vec<Member>,
    /// Those that were named for the whole zone.
    further_references: Vec<Arc<Table>>,
    /// The first table's `lvt.toml` sets it.
    pub policy: Policy,
}

impl Member {
    /// The table, if labels can be run against it.
    pub fn usable(&self) -> Result<&Opened> {
        let opened = self.opened.as_ref().map_err(Error::clone)?;
        opened.document.refuse_unusable().map(|()| opened)
    }
}

impl Project {
    /// With any `references`, those in `lvt.toml` do not count. From a folder among them, each table's tag picks one.
    pub fn read(workspace: &mut Workspace, paths: &[PathBuf], references: &[PathBuf]) -> Result<Self> {
        let mut identities = std::collections::BTreeSet::new();
        let paths = Vec::from_iter(paths.iter().filter(|path| identities.insert(file::identity(path))).cloned());
        let tables = workspace.read_files(&paths);
        let config = match tables.iter().flatten().next() {
            Some(first) => first.config.clone(),
            None => workspace.config(Path::new("."))?,
        };
        let (folders, mut further): (Vec<PathBuf>, _) = references.iter().cloned().partition(|named| named.is_dir());
        if references.is_empty() {
            further.extend(config.zone_references());
        }
        let mut own = Vec::new();
        for opened in &tables {
            let named = opened
                .iter()
                .filter(|_| references.is_empty())
                .find_map(|opened| opened.config.reference_of(&opened.path));
            own.push(match opened.as_ref().ok().zip(named) {
                Some((opened, named)) => workspace.find_reference(&named, &opened.path, opened.tag()),
                None => Ok(None),
            });
            for (opened, folder) in opened.iter().flat_map(|opened| folders.iter().map(move |folder| (opened, folder)))
            {
                further.extend(workspace.find_reference(folder, &opened.path, opened.tag())?);
            }
        }
        let mut files = Vec::from_iter(own.iter().flatten().flatten().chain(&further).cloned());
        files.sort();
        files.dedup();
        let usable =
            |opened: Opened| opened.document.refuse_unusable().map(|()| Arc::new(opened.document.table().clone()));
        let read = Vec::from_iter(workspace.read_files(&files).into_iter().map(|opened| opened.and_then(usable)));
        let table_at = |path: &PathBuf| read[files.partition_point(|file| file < path)].clone();
        let member = |((path, opened), own): (_, Result<Option<PathBuf>>)| Member {
            path,
            opened,
            reference: own.and_then(|path| path.as_ref().map(table_at).transpose()),
        };
        Ok(Self {
            members: paths.into_iter().zip(tables).zip(own).map(member).collect(),
            further_references: further.iter().map(table_at).collect::<Result<_>>()?,
            policy: workspace.overrides.policy(&config),
        })
    }

    /// The tables that labels can be run against, with their places among all.
    pub fn usable(&self) -> impl Iterator<Item = (usize, &Opened)> {
        self.members.iter().enumerate().filter_map(|(place, member)| Some((place, member.usable().ok()?)))
    }

    pub fn documents(&self) -> Vec<&Document> {
        self.usable().map(|(_, opened)| &opened.document).collect()
    }

    pub fn references(&self) -> Vec<&Table> {
        let own = self.members.iter().filter_map(|member| member.reference.as_ref().ok()?.as_ref());
        harmony::distinct(own.chain(&self.further_references).map(Arc::as_ref))
    }

    /// Why some tables or references cannot be used.
    pub fn troubles(&self) -> Vec<Error> {
        let of_member = |member: &Member| member.usable().err().or(member.reference.clone().err());
        let mut errors = Vec::from_iter(self.members.iter().filter_map(of_member));
        errors.dedup();
        errors
    }
}
