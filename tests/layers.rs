//! The direction in which the parts of the code use each other.

mod common;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use common::project;

/// Each module of a folder, and the others there that it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

fn children(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().flatten().map(|file| file.path());
    paths
        .filter(|path| !name_of(path).contains("test") && (path.is_dir() || path.extension().unwrap() == "rs"))
        .collect()
}

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

/// The code of a file or a folder, without its tests.
fn code_of(path: &Path) -> String {
    if path.is_dir() {
        return children(path).iter().map(|child| code_of(child)).collect();
    }
    let code = fs::read_to_string(path).unwrap();
    code.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

/// The names that follow `prefix`, alone or in a list in braces.
fn names_after(prefix: &str, code: &str) -> Vec<String> {
    let mut names = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let items = match rest.strip_prefix('{') {
            Some(list) => list.split(';').next().unwrap().split(',').collect(),
            None => vec![rest],
        };
        for item in items {
            names.push(item.trim_start().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect());
        }
    }
    names
}

fn uses_within(module: &str) -> Uses {
    let mut uses = Uses::new();
    for child in children(&project("src").join(module.replace("::", "/"))) {
        let mut names = names_after(&format!("crate::{module}::").replace("::::", "::"), &code_of(&child));
        let top = if child.is_dir() { child.join("mod.rs") } else { child.clone() };
        if top.exists() {
            names.extend(names_after("super::", &code_of(&top)));
        }
        uses.insert(name_of(&child), names.into_iter().filter(|name| *name != name_of(&child)).collect());
    }
    uses
}

/// The modules that are in a circle or depend on one.
fn entangled(mut uses: Uses) -> Vec<String> {
    loop {
        let is_free = |name: &&String| uses[*name].iter().all(|used| !uses.contains_key(used));
        let Some(free) = uses.keys().find(is_free).cloned() else { return uses.into_keys().collect() };
        uses.remove(&free);
    }
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let root = fs::read_to_string(project("src/lib.rs")).unwrap();
    let layers: Vec<&str> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let uses = uses_within("");
    assert!(uses["cli"].contains("workspace"));
    for (place, layer) in layers.iter().enumerate().filter(|(_, layer)| **layer != "testing") {
        for later in &layers[place + 1..] {
            assert!(!uses[*layer].contains(*later), "{layer} uses {later}");
        }
    }
}

#[test]
fn the_files_of_a_folder_form_no_circle() {
    let folders = "tui format format::lines format::lgr format::convert format::sheet format::page format::canonical report workspace compare prove";
    for folder in folders.split(' ') {
        assert_eq!(entangled(uses_within(folder)), [""; 0], "{folder}");
    }
}

#[test]
fn a_circle_is_noticed() {
    let uses = [("a", "use super::{b, c};"), ("b", "use super::a::Thing;"), ("c", "")]
        .map(|(name, code)| (name.to_owned(), names_after("super::", code).into_iter().collect()));
    assert_eq!(entangled(Uses::from(uses)), ["a", "b"]);
}
