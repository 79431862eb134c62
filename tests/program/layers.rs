//! The direction in which the parts of the code use each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::common::project;

/// Each module of a folder, and the others there that it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

/// The names of a path in the code, such as `["table", "Row"]`.
type Names = Vec<String>;

fn name_of(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into_owned()
}

/// The modules in a folder, without its tests.
fn children(folder: &Path) -> Vec<PathBuf> {
    let is_test = |name: &str| name.ends_with("tests") || name == "testing";
    let is_code = |path: &PathBuf| {
        if path.is_dir() {
            path.join("mod.rs").exists()
        } else {
            path.extension().is_some_and(|extension| extension == "rs")
        }
    };
    let paths = fs::read_dir(folder).unwrap().flatten().map(|file| file.path());
    paths.filter(is_code).filter(|path| !is_test(&name_of(path))).collect()
}

/// `path`, and all the files and folders below it.
fn tree(path: &Path) -> Vec<PathBuf> {
    let below = if path.is_dir() { children(path) } else { Vec::new() };
    [path.to_owned()].into_iter().chain(below.iter().flat_map(|child| tree(child))).collect()
}

/// A file's code, without its comments and its tests.
fn code_of(file: &Path) -> String {
    let code = fs::read_to_string(file).unwrap().replace("\r\n", "\n");
    let lines = code.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//"))).join("\n")
}

fn module_of(path: &Path) -> Names {
    let within = path.strip_prefix(project("src")).unwrap().iter().map(|part| name_of(Path::new(part)));
    within.filter(|name| !["mod", "lib"].contains(&name.as_str())).collect()
}

/// Each path that `text` starts with, where braces give several. Moves `text` past them.
fn paths_at(text: &mut &str) -> Vec<Names> {
    *text = text.trim_start();
    if let Some(list) = text.strip_prefix('{') {
        let mut paths = Vec::new();
        *text = list;
        while !text.starts_with('}') {
            paths.extend(paths_at(text));
            *text = text[text.find([',', '}']).unwrap()..].trim_start_matches(',').trim_start();
        }
        *text = &text[1..];
        return paths;
    }
    let (name, rest) = text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    *text = rest.strip_prefix("::").unwrap_or(rest);
    let tails = if rest.starts_with("::") { paths_at(text) } else { vec![Names::new()] };
    tails.into_iter().map(|tail| [vec![name.to_owned()], tail].concat()).collect()
}

/// What the code of `module` names with `crate::` or `super::`, counted from the root.
fn paths_in(code: &str, module: &[String]) -> Vec<Names> {
    let starts = code.match_indices("crate::").chain(code.match_indices("super::"));
    let starts = starts.filter(|(at, _)| !code[..*at].ends_with("::"));
    let from_root = |path: Names| {
        let steps_up = path.iter().take_while(|name| *name == "super").count();
        if steps_up == 0 {
            path[1..].to_vec()
        } else {
            [&module[..module.len() - steps_up], &path[steps_up..]].concat()
        }
    };
    starts.flat_map(|(at, _)| paths_at(&mut &code[at..])).map(from_root).collect()
}

/// Each name that a folder's top file takes from one of its modules, with that module.
fn reexports(code: &str) -> BTreeMap<String, String> {
    let imports = code.match_indices("use ").flat_map(|(at, _)| paths_at(&mut &code[at + "use ".len()..]));
    imports.filter(|path| path.len() > 1).map(|path| (path[path.len() - 1].clone(), path[0].clone())).collect()
}

fn uses_within(folder: &Path) -> Uses {
    let top = folder.join(if folder == project("src") { "lib.rs" } else { "mod.rs" });
    let (module, reexports) = (module_of(folder), reexports(&code_of(&top)));
    let mut uses = Uses::new();
    for child in children(folder).into_iter().filter(|child| *child != top) {
        let files = tree(&child).into_iter().filter(|path| path.is_file());
        let paths = files.flat_map(|file| paths_in(&code_of(&file), &module_of(&file)));
        let names = paths.filter_map(|path| path.strip_prefix(&module[..])?.first().cloned());
        let origins = names.map(|name| reexports.get(&name).cloned().unwrap_or(name));
        uses.insert(name_of(&child), origins.filter(|name| *name != name_of(&child)).collect());
    }
    uses
}

/// The modules that are in a circle, or between two.
fn entangled(mut uses: Uses) -> Vec<String> {
    loop {
        let is_free = |name: &&String| {
            uses[*name].iter().all(|used| !uses.contains_key(used)) || uses.values().all(|used| !used.contains(*name))
        };
        let Some(free) = uses.keys().find(is_free).cloned() else { return uses.into_keys().collect() };
        uses.remove(&free);
    }
}

fn layers() -> Vec<String> {
    let root = code_of(&project("src/lib.rs"));
    let names = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    names.filter(|name| *name != "testing").map(String::from).collect()
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let (layers, uses) = (layers(), uses_within(&project("src")));
    assert!(uses["cli"].contains("project") && uses["analysis"].contains("engine"));
    for (place, layer) in layers.iter().enumerate() {
        for later in &layers[place + 1..] {
            assert!(!uses[layer].contains(later), "{layer} uses {later}");
        }
    }
}

#[test]
fn the_files_of_no_folder_form_a_circle() {
    let folders = Vec::from_iter(tree(&project("src")).into_iter().filter(|path| path.is_dir()));
    assert!(folders.contains(&project("src/engine/prove/reductions")));
    let circles = folders.iter().map(|folder| (module_of(folder).join("::"), entangled(uses_within(folder))));
    assert_eq!(Vec::from_iter(circles.filter(|(_, modules)| !modules.is_empty())), []);
}

#[test]
fn nothing_after_the_formats_asks_for_a_table_s_model() {
    let layers = layers();
    let later = layers.iter().skip_while(|layer| *layer != "format").skip(1);
    let files = later.map(|layer| project("src").join(layer)).filter(|path| path.is_dir()).flat_map(|path| tree(&path));
    for file in files.filter(|path| path.is_file()) {
        let code = code_of(&file);
        assert!(!["Model::", ".model", "is_ruleset"].iter().any(|word| code.contains(word)), "{}", file.display());
    }
}

#[test]
fn a_circle_is_noticed_through_a_reexport() {
    let module = |name: &str| ["folder".to_owned(), name.to_owned()];
    let reexports = reexports("pub use a::{Thing, inner::Other};");
    let uses = [("a", "use super::{b, c::{self, X}};"), ("b", "fn f(_: crate::folder::Other) {}"), ("c", "")];
    let resolved = |(name, code): (&str, &str)| {
        let names = paths_in(code, &module(name)).into_iter().map(|path| path[1].clone());
        (name.to_owned(), names.map(|name| reexports.get(&name).cloned().unwrap_or(name)).collect())
    };
    assert_eq!(entangled(Uses::from(uses.map(resolved))), ["a", "b"]);
}

fn files_naming(layer: &str, words: &[&str]) -> Vec<PathBuf> {
    let files = tree(&project("src").join(layer)).into_iter().filter(|path| path.is_file());
    files.filter(|file| words.iter().any(|word| code_of(file).contains(word))).collect()
}

#[test]
fn the_folders_are_those_of_the_architecture() {
    let folders = layers().into_iter().filter(|layer| project("src").join(layer).is_dir());
    let expected = "model format engine analysis glyph project ops report tui cli api";
    assert_eq!(BTreeSet::from_iter(folders), expected.split(' ').map(String::from).collect());
}

#[test]
fn no_front_end_or_report_puts_a_question_together() {
    let questions = ["Comparison::of", "Auditor::new", "Harmonizer::new", "Prover::new", "Project::read", " Zone::new"];
    assert!(!files_naming("ops", &questions).is_empty());
    for layer in ["report", "tui", "cli", "api"] {
        assert_eq!(files_naming(layer, &questions), [] as [PathBuf; 0]);
    }
}

#[test]
fn no_operation_prints() {
    let printing = ["println!", "stdout()", "stderr()"];
    assert!(!files_naming("cli", &printing).is_empty());
    for layer in ["model", "format", "engine", "analysis", "glyph", "project", "ops", "report", "api"] {
        assert_eq!(files_naming(layer, &printing), [] as [PathBuf; 0]);
    }
}
