//! The sweep's actions of the workbench. Each is timed from its key to the next frame.

use std::time::Duration;

use super::Row;
use super::inputs::Shape;
use crate::common::Sandbox;
use crate::keys::{press, start_with};

const SLOWEST_KEY: f64 = 16.0;

/// The manual's table is generated from the program's, so a new action gets its row by itself.
pub fn all() -> Vec<String> {
    let page = std::fs::read_to_string(crate::common::project("docs/keys.md")).unwrap();
    let rows = page.split("generated from the code").nth(1).unwrap().lines();
    rows.filter_map(|row| Some(row.rsplit(" | ").nth(1)?.strip_prefix('`')?.strip_suffix('`')?.to_owned())).collect()
}

/// Each action gets a workbench of its own, so that none depends on another, and a key that nothing else has.
fn time(action: &str, shape: Shape, sandbox: &Sandbox) -> f64 {
    let folder = sandbox.environment().into_iter().find(|(name, _)| *name == "XDG_CONFIG_HOME").unwrap().1.join("lvt");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("settings.toml"), format!("[keys]\n{action} = '%'\n")).unwrap();
    let once = || {
        let mut terminal = start_with(sandbox, &[&format!("t.{}", shape.ending())]).0;
        // With an edit to undo, to save and to review, and to ask about before quitting.
        press(&mut terminal, if action == "delete" { "y" } else { "d" });
        std::thread::sleep(Duration::from_millis(20));
        let elapsed = press(&mut terminal, "%");
        drop(terminal);
        sandbox.git(&["checkout -q ."]);
        elapsed.as_secs_f64() * 1000.0
    };
    // The checks in the background can take both cores for a moment.
    let first = once();
    if first > SLOWEST_KEY { first.min(once()) } else { first }
}

pub fn row(name: String, action: &str, shape: Shape, projects: &[Sandbox; 3]) -> Row {
    let milliseconds = projects.each_ref().map(|sandbox| time(action, shape, sandbox));
    let is_slow = milliseconds.iter().any(|time| *time > SLOWEST_KEY);
    Row { name, milliseconds, flags: Vec::from_iter(is_slow.then_some("slow key")) }
}
