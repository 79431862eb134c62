//! Finding the names of a list that are variants of each other.

use std::path::PathBuf;

use crate::analysis::table::diff::judge_names;
use crate::engine::variants::Variants;
use crate::engine::zone::Zone;
use crate::error::Result;
use crate::progress::Progress;
use crate::project::workspace::Workspace;
use crate::project::workspace::project::{Project, References, ZoneTables};

#[derive(Clone, Copy)]
pub struct CollisionOptions {
    /// Whether a name counts if one of the tables accepts it. Otherwise all must.
    pub needs_any_table: bool,
    pub variants: Variants,
}

pub struct Collisions {
    /// The distinct names.
    pub total: usize,
    pub refused: usize,
    pub pairs: Vec<[String; 2]>,
}

pub fn zone(workspace: &mut Workspace, tables: &[PathBuf], variants: Variants) -> Result<Zone> {
    let references = if variants == Variants::Intended { References::Configured } else { References::None };
    Ok(Project::read_whole(workspace, &ZoneTables::Named(tables.into()), references)?.zone)
}

pub fn run(zone: &Zone, names: &[&str], options: CollisionOptions, progress: &Progress) -> Result<Collisions> {
    let procedure = zone.procedure();
    let routes = if options.needs_any_table {
        procedure.alternatives()
    } else {
        [procedure.clone()].into_iter().chain(procedure.for_plain_ascii()).collect()
    };
    let judged = judge_names(names, &[zone.policy().idna], progress, |label| {
        label.is_some_and(|label| routes.iter().any(|route| route.accepts(&label)))
    });
    let accepted = Vec::from_iter(judged.iter().filter(|(_, is_accepted)| *is_accepted).map(|(name, _)| &**name));
    let refused = judged.len() - accepted.len();
    let pairs = zone.variant_pairs(options.variants, accepted)?;
    Ok(Collisions {
        total: judged.len(),
        refused,
        pairs: pairs.into_iter().map(|pair| pair.map(String::from)).collect(),
    })
}
