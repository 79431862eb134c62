//! The time from a key to the end of its frame, in a pseudo-terminal of 160x50.

use std::time::{Duration, Instant};

use crate::common::Sandbox;
use crate::common::terminal::{BACKSPACE, DELETE, DOWN, ENTER, RIGHT, Terminal, UNDO, UP};

const END_OF_FRAME: &[u8] = b"\x1b[?2026l";

fn frame(terminal: &mut Terminal, started: Instant) -> Duration {
    let mut bytes = Vec::new();
    while !bytes.windows(END_OF_FRAME.len()).any(|window| window == END_OF_FRAME) {
        bytes.extend(terminal.output.recv_timeout(Duration::from_secs(60)).unwrap());
    }
    let elapsed = started.elapsed();
    terminal.parser.process(&bytes);
    elapsed
}

pub fn press(terminal: &mut Terminal, key: &str) -> Duration {
    // About as fast as anybody types.
    std::thread::sleep(Duration::from_millis(40));
    terminal.output.try_iter().for_each(|bytes| terminal.parser.process(&bytes));
    let started = Instant::now();
    frame(terminal.send(&[key]), started)
}

fn start(sandbox: &Sandbox, table: &str) -> (Terminal, Duration) {
    start_with(sandbox, &[table, "--labels", "samples"])
}

pub fn start_with(sandbox: &Sandbox, arguments: &[&str]) -> (Terminal, Duration) {
    let _ = std::fs::remove_dir_all(sandbox.recovery_folder());
    let started = Instant::now();
    let mut terminal = Terminal::start(sandbox, arguments, (160, 50));
    let elapsed = frame(&mut terminal, started);
    (terminal, elapsed)
}

pub fn first_frames(sandbox: &Sandbox, table: &str) -> Vec<Duration> {
    (0..9).map(|_| start(sandbox, table).1).collect()
}

/// Moving, deleting, undoing and typing around the row of 團, with the checks and the preview following.
pub fn editing(sandbox: &Sandbox, table: &str, in_source: bool) -> Vec<Duration> {
    let (mut terminal, _) = start(sandbox, table);
    terminal.send(&["/團", ENTER, RIGHT, RIGHT, if in_source { "v" } else { "" }]).see("團 U+5718").see_no("Find");
    // In a ruleset's source, the first variant has the next line.
    terminal.send(&[if in_source && table.ends_with(".xml") { DOWN } else { "" }]);
    std::thread::sleep(Duration::from_secs(1));
    let keys = [DOWN, UP, DELETE, UNDO, ENTER, BACKSPACE, BACKSPACE, BACKSPACE, "7", ENTER, UNDO];
    let mut has_changed = false;
    let mut timed = |key: &&str| {
        let elapsed = press(&mut terminal, key);
        has_changed |= terminal.parser.screen().contents().contains("bump due");
        elapsed
    };
    let times = keys.iter().cycle().take(keys.len() * 10).map(&mut timed).collect();
    assert!(has_changed);
    times
}

/// Finding by character, hex and name, and linking with the edit shown.
pub fn dialogs(sandbox: &Sandbox, table: &str) -> Vec<Duration> {
    let (mut terminal, _) = start(sandbox, table);
    let keys = "/團\r/56E2\r/digit\r/臺\rl坮\r\x1a".chars().map(String::from);
    keys.cycle().take(120).map(|key| press(&mut terminal, &key)).collect()
}

/// Adding a row, typing and saving a rule, and tagging a row, each with its undo.
pub fn rules(sandbox: &Sandbox, table: &str) -> Vec<Duration> {
    let (mut terminal, _) = start(sandbox, table);
    terminal.send(&["/團", ENTER]).see("團 U+5718").see_no("Find");
    std::thread::sleep(Duration::from_secs(1));
    let keys = "aé\r\x1aWrnew\tstart 團+\r\x1a#mine\r\x1a".chars().map(String::from);
    let times = keys.clone().cycle().take(5 * keys.count()).map(|key| press(&mut terminal, &key)).collect();
    terminal.see_no("●");
    times
}

/// Each of `keys` five times over, after the `first` ones.
pub fn cycle(sandbox: &Sandbox, table: &str, first: &str, keys: &[&str]) -> Vec<Duration> {
    let (mut terminal, _) = start_with(sandbox, &[table]);
    first.chars().for_each(|key| _ = press(&mut terminal, &key.to_string()));
    std::thread::sleep(Duration::from_secs(1));
    keys.iter().cycle().take(5 * keys.len()).map(|key| press(&mut terminal, key)).collect()
}

/// The time from `keys` until the part of the screen that `shown` picks is there, and is another.
fn until_other(terminal: &mut Terminal, keys: &[&str], shown: fn(&str) -> String) -> Duration {
    std::thread::sleep(Duration::from_millis(100));
    terminal.output.try_iter().for_each(|bytes| terminal.parser.process(&bytes));
    let (before, started) = (shown(&terminal.parser.screen().contents()), Instant::now());
    terminal.send(keys).until("a change", |screen| ![before.as_str(), ""].contains(&shown(screen).as_str()));
    started.elapsed()
}

/// In the form of the rule for Malayalam's vowel signs, naming another class and then the first again.
pub fn counts_of_words(sandbox: &Sandbox, table: &str) -> Vec<Duration> {
    let (mut terminal, _) = start(sandbox, table);
    terminal.send(&["E"]).see("words accepted").send(&[&DOWN.repeat(5), ENTER]).see("Add a rule");
    terminal.send(&[ENTER]).see("Only after  @C").see("refuses 100 of");
    let count = |screen: &str| {
        screen.split_once(" of 142").and_then(|(start, _)| start.rsplit(' ').next()).unwrap_or("").into()
    };
    ["V", "C"].iter().cycle().take(20).map(|class| until_other(&mut terminal, &[BACKSPACE, class], count)).collect()
}

/// Moving down from 團 with the loupe open, in block characters.
pub fn pictures(sandbox: &Sandbox, table: &str) -> Vec<Duration> {
    let (mut terminal, _) = start(sandbox, table);
    terminal.send(&["/團", ENTER]).see("團 U+5718").see_no("Find").send(&["k"]).see("█");
    let blocks = |screen: &str| screen.chars().filter(|c| ('▀'..='▟').contains(c)).collect();
    (0..50).map(|_| until_other(&mut terminal, &[DOWN], blocks)).collect()
}
