//! Every command, every action of the workbench and the library's main calls, on inputs of three sizes.
//! It flags what grows faster than its input, a slow key, and a long wait without a sign of life.

mod actions;
mod commands;
mod inputs;
mod library;

use inputs::{SIZES, Shape};

/// Ten times the input may take this many times as long.
const MOST_GROWTH: f64 = 13.0;
/// Below this many milliseconds, the machine's noise is larger than any growth.
const LEAST_JUDGED: f64 = 100.0;

/// One thing, timed on each size.
struct Row {
    name: String,
    milliseconds: [f64; 3],
    flags: Vec<&'static str>,
}

impl Row {
    fn judged_by_growth(name: String, milliseconds: [f64; 3]) -> Self {
        let has_grown = milliseconds.windows(2).any(|pair| pair[1] > LEAST_JUDGED && pair[1] > pair[0] * MOST_GROWTH);
        Self { name, milliseconds, flags: Vec::from_iter(has_grown.then_some("grows too fast")) }
    }
}

/// Prints a row for each thing that `is_wanted` by its name, and returns how many are flagged.
pub fn run(is_wanted: &dyn Fn(&str) -> bool) -> usize {
    let (mut count, mut flagged) = (0, 0);
    let mut print = |Row { name, milliseconds: [small, usual, tenfold], flags }| {
        if count == 0 {
            println!(
                "\n| Sweep | {} rows | {} rows | {} rows | Flags |\n|---|--:|--:|--:|---|",
                SIZES[0], SIZES[1], SIZES[2]
            );
        }
        println!("| {name} | {small:.1} ms | {usual:.1} ms | {tenfold:.1} ms | {} |", flags.join(", "));
        (count, flagged) = (count + 1, flagged + usize::from(!flags.is_empty()));
    };
    for shape in Shape::ALL {
        let made = std::cell::OnceCell::new();
        let projects = || made.get_or_init(|| SIZES.map(|size| inputs::project(shape, size)));
        let named = |kind: &str, name: &str| {
            Some(format!("sweep, {}, {kind} {name}", shape.name())).filter(|name| is_wanted(name))
        };
        for (command, line) in commands::all() {
            named("command", command).into_iter().for_each(|name| print(commands::row(name, line, shape, projects())));
        }
        for (call, work) in library::CALLS {
            named("library", call).into_iter().for_each(|name| print(library::row(name, work, shape, projects())));
        }
        for action in actions::all() {
            named("action", &action).into_iter().for_each(|name| print(actions::row(name, &action, shape, projects())));
        }
    }
    if count > 0 {
        println!("\n{flagged} of {count} rows are flagged.");
    }
    flagged
}
