//! The workbench driven by keys, without a terminal.

mod editing;
mod evidence;
mod files;
mod forms;
mod project;
mod random;
mod rows;
mod rules;
mod screens;
mod together;
mod traps;

use std::path::Path;

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::app::{App, Colours};
use super::keymap::parse_key;
use super::text::char_width;
use super::{Launch, input, view};
use crate::project::settings::Folders;
use crate::project::workspace::{Direction, Opened, Workspace, examples};

struct User {
    app: App,
    buffer: Buffer,
    cursor: Option<Position>,
}

fn example(name: &str) -> Opened {
    examples::open(Path::new(name)).unwrap()
}

fn unsaved(text: &str) -> Opened {
    Opened::governed(
        crate::engine::testing::document(text),
        Path::new("table"),
        Default::default(),
        &Default::default(),
    )
}

fn ruleset(data: &str, rules: &str) -> Opened {
    let references =
        r#"<reference id="1">One</reference><reference id="2">Two</reference><reference id="3">Three</reference>"#;
    let meta = format!("<meta>\n<version>1</version>\n<references>{references}</references>\n</meta>");
    let root = r#"<lgr xmlns="urn:ietf:params:xml:ns:lgr-1.0">"#;
    unsaved(&format!("{root}\n{meta}\n<data>\n{data}\n</data>\n<rules>\n{rules}\n</rules>\n</lgr>\n"))
}

impl User {
    fn launching(launch: Launch, folders: Folders) -> Self {
        let app = App::new(launch, folders, Colours::Many).unwrap();
        let mut user = Self { app, buffer: Buffer::default(), cursor: None };
        user.resize(80, 24);
        user
    }

    fn of(table: Opened) -> Self {
        let mut workspace = Workspace::default();
        let tables = vec![workspace.adopt(table)];
        Self::launching(Launch { workspace, tables, ..Launch::default() }, Folders::default())
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.buffer = Buffer::empty(Rect::new(0, 0, width, height));
        self.send(Event::Resize(width, height))
    }

    fn send(&mut self, event: Event) -> &mut Self {
        input::handle(&mut self.app, event);
        while self.app.job.is_some() {
            std::thread::yield_now();
            input::poll_job(&mut self.app);
        }
        self.cursor = view::frame(&mut self.app, &mut self.buffer).0;
        while self.app.waits_for_background() {
            std::thread::yield_now();
            if self.app.poll_background() {
                self.cursor = view::frame(&mut self.app, &mut self.buffer).0;
            }
        }
        self
    }

    /// Each word is a key. One that names none is typed, with `_` for a space.
    fn press(&mut self, words: &str) -> &mut Self {
        for word in words.split_whitespace() {
            let typed = || word.chars().filter_map(|c| parse_key(&c.to_string().replace('_', "Space"))).collect();
            for key in parse_key(word).map_or_else(typed, |key| vec![key]) {
                self.send(Event::Key(key));
            }
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    fn click(&mut self, text: &str) -> &mut Self {
        self.point(text, MouseEventKind::Down(MouseButton::Left), KeyModifiers::NONE)
    }

    fn point(&mut self, text: &str, kind: MouseEventKind, modifiers: KeyModifiers) -> &mut Self {
        let place = |(row, line): (usize, &String)| {
            Some((line[..line.find(text)?].chars().map(char_width).sum::<usize>(), row))
        };
        let (column, row) = self.lines().iter().enumerate().find_map(place).unwrap();
        self.send(Event::Mouse(MouseEvent { kind, column: column as u16, row: row as u16, modifiers }))
    }

    fn lines(&self) -> Vec<String> {
        let line = |cells: &[ratatui::buffer::Cell]| {
            let is_covered = |index: usize| index > 0 && cells[index - 1].symbol().chars().any(|c| char_width(c) == 2);
            (0..cells.len()).filter(|&index| !is_covered(index)).map(|index| cells[index].symbol()).collect()
        };
        self.buffer.content.chunks(self.buffer.area.width.max(1).into()).map(line).collect()
    }

    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Self {
        let screen = self.lines().join("\n");
        assert!(screen.contains(text), "{text:?} is not in:\n{screen}");
        self
    }

    #[track_caller]
    fn sees_no(&mut self, text: &str) -> &mut Self {
        let screen = self.lines().join("\n");
        assert!(!screen.contains(text), "{text:?} is in:\n{screen}");
        self
    }

    fn text(&self) -> &str {
        self.app.scene.file().document().text()
    }

    #[track_caller]
    fn has(&mut self, text: &str) -> &mut Self {
        assert!(self.text().contains(text), "{text:?} is not in:\n{}\n{}", self.text(), self.lines().join("\n"));
        self
    }
}
