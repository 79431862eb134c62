//! `lvt diff` of two folders.

use std::path::Path;

use rayon::prelude::*;
use serde_json::{Value, json};

use super::inputs::fail_with;
use super::output::{complain, watched};
use super::{Context, Found};
use crate::analysis::table::diff::Comparison;
use crate::engine::prove::{Cause, Effort};
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::model::unicode::display::counted;
use crate::progress::Progress;
use crate::project::workspace::Opened;
use crate::project::workspace::folder::{Folder, pair};
use crate::report::section::{Page, Section};

/// The two versions of a table, of which one may be missing.
struct Pair<'a> {
    versions: [Option<&'a Opened>; 2],
    comparison: Result<Option<Comparison>>,
}

impl<'a> Pair<'a> {
    fn compared(versions: [Option<&'a Opened>; 2], policy: Policy, effort: Effort, progress: &Progress) -> Self {
        let [Some(old), Some(new)] = versions else { return Self { versions, comparison: Ok(None) } };
        let (mut old, mut new) = (old.clone(), new.clone());
        old.share_zone_rules(&new);
        new.share_zone_rules(&old);
        let usable = old.document.refuse_unusable().and(new.document.refuse_unusable());
        Self {
            versions,
            comparison: usable
                .map(|()| Some(Comparison::within(effort, &old.document, &new.document, policy, progress))),
        }
    }

    fn verdict(&self) -> &'static str {
        match (&self.comparison, self.versions) {
            (Ok(Some(comparison)), _) => comparison.verdict.name(),
            (Ok(None), [None, _]) => "added",
            (Ok(None), _) => "removed",
            (Err(_), _) => "undecided",
        }
    }

    fn comparison(&self) -> Option<&Comparison> {
        self.comparison.as_ref().ok()?.as_ref()
    }

    fn has_changes(&self) -> bool {
        self.comparison().is_none_or(Comparison::has_changes)
    }

    fn json(&self) -> Value {
        let [old, new] = self.versions.map(|version| version.map(|opened| opened.document.name()));
        let comparison = self.comparison();
        let cause = self.comparison.as_ref().map_or(Some(Cause::Faulty), |_| comparison?.verdict.undecided_because());
        json!({
            "old": old, "new": new, "verdict": self.verdict(), "changed": self.has_changes(),
            "undecided_because": cause.map(Cause::name),
            "bumped": comparison.map(Comparison::is_bumped), "reasons": comparison.map_or(Vec::new(), |one| one.verdict.reasons()),
        })
    }

    fn item(&self) -> (String, Vec<String>) {
        let names = Vec::from_iter(self.versions.iter().flatten().map(|opened| opened.document.name())).join(" → ");
        let details = match &self.comparison {
            Ok(Some(comparison)) if comparison.has_changes() => {
                [vec![comparison.tally()], comparison.verdict.reasons(), vec![comparison.version_note()]].concat()
            }
            Ok(_) => Vec::new(),
            Err(error) => vec![error.to_string()],
        };
        (names, details)
    }
}

fn page([old, new]: [&Path; 2], pairs: &[Pair], limit: usize) -> Page {
    let kinds = [
        ("incompatible", true, "Not compatible"),
        ("removed", true, "Removed, so that their names are refused"),
        ("undecided", true, "Undecided"),
        ("compatible", true, "Changed, and compatible"),
        ("added", true, "Added"),
        ("compatible", false, "Without a change of meaning"),
    ];
    let having = |verdict: &str, has_changes| {
        Vec::from_iter(pairs.iter().filter(|pair| pair.verdict() == verdict && pair.has_changes() == has_changes))
    };
    let sections = kinds.map(|(verdict, has_changes, title)| {
        Section::of(title, &having(verdict, has_changes), limit, |pair| pair.item())
    });
    let unproved = pairs.iter().filter(|pair| !["compatible", "added"].contains(&pair.verdict())).count();
    Page {
        title: format!("{} → {}", old.display(), new.display()),
        verdict: match unproved {
            0 => "Compatible: it is proved that every label keeps its outcome under its table".into(),
            count => format!("Not compatible, or not proved to be: {} of {}", count, counted(pairs.len(), "table")),
        },
        is_good: unproved == 0,
        summary: vec![
            "`lvt diff` of two files has the changes of one table, and `lvt impact` says whom they affect".into(),
        ],
        sections: sections.into_iter().flatten().collect(),
    }
}

pub fn run(folders: [&Path; 2], limit: Option<usize>, effort: Effort, context: &mut Context) -> Result<Found> {
    let (old, new) =
        (Folder::read(&mut context.workspace, folders[0])?, Folder::read(&mut context.workspace, folders[1])?);
    old.others.iter().chain(&new.others).for_each(|cause| complain("note", &format!("left out {cause}")));
    if let Some((_, empty)) = [&old, &new].into_iter().zip(folders).find(|(folder, _)| folder.tables.is_empty()) {
        return Err(Error::at(empty.display(), "the folder holds no table that can be read"));
    }
    let partners = pair(&Vec::from_iter(&old.tables), &Vec::from_iter(&new.tables));
    let paired =
        partners.iter().zip(&new.tables).map(|(partner, table)| [partner.map(|place| &old.tables[place]), Some(table)]);
    let removed = (0..old.tables.len())
        .filter(|place| !partners.contains(&Some(*place)))
        .map(|place| [Some(&old.tables[place]), None]);
    let (versions, policy) =
        (Vec::from_iter(paired.chain(removed)), context.workspace.overrides.policy(&new.tables[0].config));
    let pairs: Vec<Pair> = watched("Comparing", |progress| {
        versions.into_par_iter().map(|versions| Pair::compared(versions, policy, effort, progress)).collect()
    });
    if context.out.is_json() {
        context.out.json(&json!({ "pairs": Vec::from_iter(pairs.iter().map(Pair::json)) }));
    } else {
        context.out.page(&page(folders, &pairs, limit.unwrap_or(1000)), &[])?;
    }
    let faults = pairs.iter().filter_map(|pair| pair.comparison.as_ref().err());
    fail_with(old.troubles.iter().chain(&new.troubles).chain(faults).cloned().collect())?;
    Ok(pairs.iter().any(Pair::has_changes))
}
