//! A failure of git is never taken for "no earlier version".
#![cfg(unix)]

use super::cases;
use crate::common::{LVT, Ran, Sandbox};

const NEW_ROW: &str = "U+00F6\n";

#[test]
fn a_hook_in_a_linked_worktree_finds_the_earlier_version() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = cases();
    sandbox.commit();
    sandbox
        .write(".git/hooks/pre-commit", format!("#!/bin/sh\ncd project; '{LVT}' status > ../status.txt 2>&1; true\n"));
    std::fs::set_permissions(sandbox.path(".git/hooks/pre-commit"), PermissionsExt::from_mode(0o755)).unwrap();
    sandbox.git(&["worktree add -q linked"]);
    sandbox.append("linked/project/de.txt", NEW_ROW).git(&["-C linked commit -q -a -m row"]);
    assert!(sandbox.read("linked/status.txt").contains("lvt bump --due"), "{}", sandbox.read("linked/status.txt"));
}

#[test]
fn a_repository_that_git_distrusts_is_an_error() {
    let sandbox = Sandbox::with_cases("defaults/project");
    sandbox.commit();
    sandbox.append("de.txt", NEW_ROW);
    let mut status = sandbox.command(LVT, &["status"]);
    Ran::of(status.env("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1").env("GIT_CONFIG_NOSYSTEM", "1"))
        .exits(2)
        .says("dubious ownership");
}

#[test]
fn a_version_that_cannot_be_fetched_is_an_error() {
    let sandbox = Sandbox::with_cases("defaults/project");
    sandbox.commit();
    sandbox.append("de.txt", NEW_ROW).git(&["commit -q -a -m row", "config uploadpack.allowFilter true"]);
    sandbox.git(&[&format!("clone -q --filter=blob:none file://{} clone", sandbox.path("").display())]);
    std::fs::remove_dir_all(sandbox.path(".git")).unwrap();
    let ran = sandbox.lvt_in("clone", "bump --due --baseline HEAD~1").exits(2).says("git");
    assert!(!ran.out.contains("No bump is due"));
}

#[test]
fn a_file_in_a_submodule_is_the_one_that_the_outer_commit_records() {
    let sandbox = cases();
    sandbox.write("sub/de.txt", sandbox.read("de.txt")).git(&[
        "init -q sub",
        "-C sub add .",
        "-C sub commit -q -m table",
    ]);
    sandbox.commit();
    sandbox.append("sub/de.txt", NEW_ROW).git(&["-C sub commit -q -a -m row"]);
    sandbox.lvt("diff HEAD:sub/de.txt sub/de.txt").exits(1).says("ö");
}
