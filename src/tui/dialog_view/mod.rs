//! A dialog while it is open: what has been typed, and which choice is the current one.

mod drawing;
mod editor;

use crossterm::event::{Event, KeyCode, KeyModifiers};
use editor::Editor;
use tui_input::Input;

use crate::error::{Error, Result};
use crate::tui::action::Action;
use crate::tui::canvas::Hit;
use crate::tui::field::type_into;
use crate::tui::request::{Choice, Command, Content, Dialog, Purpose, Request};
use crate::tui::scene::Scene;
use crate::tui::scroll::Scroll;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// How far from the cursor the choices of a long list are made. No terminal has so many lines.
const REACH: usize = 400;

pub struct DialogView {
    dialog: Dialog,
    fields: Vec<(String, Input)>,
    editor: Option<Editor>,
    focus: usize,
    content: Content,
    details: Vec<Text>,
    /// For the word that is being typed.
    completions: Vec<String>,
    choice: Scroll,
    text: Scroll,
    error: Option<String>,
    /// Those of the open tables when it was opened.
    revisions: Vec<u64>,
}

/// What a dialog makes of a key or a click.
pub enum Reply {
    Stay,
    Close,
    Chosen(Choice),
    /// An action of the workbench, which may concern the dialog or not.
    Passed(Action),
}

impl DialogView {
    pub fn new(dialog: Dialog, scene: &Scene) -> Self {
        let fields = dialog.fields.iter().map(|(label, value)| (label.clone(), Input::new(value.clone()))).collect();
        let (content, details, choice, text, error) = Default::default();
        let mut view = Self {
            focus: dialog.first_field,
            editor: dialog.prose.clone().map(Editor::new),
            dialog,
            fields,
            content,
            details,
            completions: Vec::new(),
            choice,
            text,
            error,
            revisions: scene.revisions(),
        };
        view.rebuild(scene, false);
        view
    }

    pub fn is_urgent(&self) -> bool {
        self.dialog.purpose == Purpose::Urgent
    }

    pub fn is_screen(&self) -> bool {
        self.dialog.purpose == Purpose::Screen
    }

    /// What brings a screen up to date, if it is not.
    pub fn renewal(&self, scene: &Scene) -> Option<Result<Request>> {
        self.dialog.renewal.as_ref().filter(|_| self.revisions != scene.revisions()).map(|renew| renew(scene))
    }

    /// Shows what has come in from the background, and says whether anything has.
    pub fn take_news(&mut self, scene: &Scene) -> bool {
        let has_news = self.dialog.has_news.as_ref().is_some_and(|has_news| has_news());
        if has_news {
            self.rebuild(scene, true);
        }
        has_news
    }

    pub fn is_stale(&self, scene: &Scene) -> bool {
        self.dialog.renewal.is_some() && self.revisions != scene.revisions()
    }

    pub fn position(&self) -> usize {
        self.choice.position
    }

    pub fn point_at(&mut self, position: usize, scene: &Scene) {
        self.choice.place(position, self.content.choices.len());
        self.show_details(scene);
    }

    /// Those of the current choice come first.
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        let current = self.content.choices.get(self.choice.position);
        current.into_iter().flat_map(|choice| &choice.commands).chain(&self.content.commands)
    }

    /// With an input method on, letters never arrive, so a screen's commands are in a menu too.
    fn menu(&self, scene: &Scene) -> Choice {
        let choice = |command: &Command| {
            let line = Text::of(Role::Key, scene.keymap.keys(command.action).first().unwrap_or(&""))
                .padded(12)
                .and(Role::Text, command.title);
            Choice { decide: command.decide.clone(), ..Choice::inert(line) }
        };
        let passed = [Action::Undo, Action::Redo, Action::Save]
            .map(|action| Command::new(action, action.entry().name, move |_| Ok(Request::Perform(action))));
        let content = Content::new([], self.commands().chain(&passed).map(choice));
        Choice::asking(Text::default(), move || Dialog::fixed("Commands", content.clone()).into()).keeping_dialog()
    }

    /// What an action does on a screen, if it does anything of its own there.
    pub fn command(&mut self, action: Action, scene: &Scene) -> Option<Reply> {
        if let Some(command) = self.commands().find(|command| command.action == action && action != Action::Edit) {
            return Some(Reply::Chosen(Choice {
                decide: command.decide.clone(),
                ..Choice::inert(Text::default()).keeping_dialog()
            }));
        }
        match action {
            Action::Edit => Some(self.choose(self.choice.position)),
            Action::Cancel => Some(Reply::Close),
            Action::Palette | Action::Menu => Some(Reply::Chosen(self.menu(scene))),
            Action::Undo | Action::Redo | Action::Save | Action::Help | Action::Loupe | Action::NextFont => {
                Some(Reply::Chosen(Choice::asking(Text::default(), move || Request::Perform(action)).keeping_dialog()))
            }
            Action::Left | Action::Right => {
                self.text.turn(if action == Action::Left { Action::PageUp } else { Action::PageDown });
                Some(Reply::Stay)
            }
            _ => None,
        }
    }

    pub fn shows_words(&self) -> bool {
        self.dialog.shows_words
    }

    /// Shows what the words have to say now, and leaves the cursor and any error as they are.
    pub fn take_words(&mut self, scene: &Scene) {
        let (error, text) = (self.error.take(), self.text.clone());
        if self.shows_words() {
            self.rebuild(scene, true)
        } else {
            self.show_details(scene)
        }
        (self.error, self.text) = (error, text);
    }

    pub fn shapes(&self) -> &[crate::model::table::Entry] {
        self.content.choices.get(self.choice.position).map_or(&[], |choice| &choice.shapes)
    }

    /// Whether the loupe has anything to show for it.
    pub fn has_shapes(&self) -> bool {
        self.content.choices.iter().any(|choice| !choice.shapes.is_empty())
    }

    pub fn is_editor(&self) -> bool {
        self.editor.is_some()
    }

    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty() || self.is_editor()
    }

    /// Whether closing it would lose something that was typed.
    pub fn holds_work(&self) -> bool {
        let mut fields = self.fields.iter().zip(&self.dialog.fields);
        self.dialog.purpose == Purpose::Form && fields.any(|((_, input), (_, first))| input.value() != first)
            || self.editor.as_ref().is_some_and(Editor::is_changed)
    }

    /// What to ask first, if closing would lose something.
    pub fn question_before_closing(&self) -> Option<Dialog> {
        let keep = self.editor.as_ref().map(|editor| editor.keeping().and_then(|| Request::CloseDialog).on("k"));
        let discard = Choice::asking(Text::plain("Discard what was typed"), || Request::CloseDialog).on("d");
        let choices = keep.into_iter().chain([Choice::cancel("Go on writing"), discard]);
        self.holds_work()
            .then(|| Dialog::fixed(format!("{}: not saved yet", self.dialog.title), Content::new([], choices)))
    }

    pub fn fail(&mut self, error: &Error) {
        (self.error, self.text) = (Some(error.to_string()), Scroll::default());
    }

    fn choose(&self, index: usize) -> Reply {
        match self.content.choices.get(index) {
            Some(choice) => Reply::Chosen(choice.clone()),
            None if self.has_fields() => Reply::Stay,
            None => Reply::Close,
        }
    }

    pub fn click(&mut self, hit: Hit, scene: &Scene) -> Reply {
        match hit {
            Hit::Action(action) => return self.command(action, scene).unwrap_or(Reply::Stay),
            Hit::Choice(index) if self.is_screen() && index != self.choice.position => self.point_at(index, scene),
            Hit::Choice(index) => return self.choose(index),
            Hit::Field(index) => (self.focus, self.completions) = (index, Vec::new()),
            _ => {}
        }
        Reply::Stay
    }

    pub fn take(&mut self, event: &Event, action: Option<Action>, scene: &Scene) -> Reply {
        if let Some(editor) = &mut self.editor {
            self.error = None;
            return match editor.take(event, action) {
                None => Reply::Stay,
                Some(Action::Cancel) => Reply::Close,
                Some(Action::Save) => Reply::Chosen(editor.keeping()),
                Some(action) => Reply::Passed(action),
            };
        }
        if let Some(has_changed) = self.input().and_then(|input| type_into(input, event)) {
            self.completions.clear();
            if has_changed {
                self.rebuild(scene, false);
                self.find_completions(scene);
            }
            return Reply::Stay;
        }
        let Event::Key(key) = event else { return Reply::Stay };
        if let Some(reply) = action.filter(|_| self.is_screen()).and_then(|action| self.command(action, scene)) {
            return reply;
        }
        let letter = key.code.as_char().filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty());
        let takes = |choice: &Choice| letter.is_some_and(|c| choice.letters.contains(c.to_ascii_lowercase()));
        if let Some(lettered) = self.content.choices.iter().position(takes) {
            return self.choose(lettered);
        }
        let is_command =
            |action: &Action| *action != Action::Edit && self.commands().any(|command| command.action == *action);
        if let Some(reply) = action.filter(is_command).and_then(|action| self.command(action, scene)) {
            return reply;
        }
        match (key.code, action) {
            (KeyCode::Enter, _) => return self.choose(self.choice.position),
            (KeyCode::Esc, _) | (_, Some(Action::Cancel)) => return Reply::Close,
            (_, Some(Action::Quit)) if letter.is_some() => return Reply::Close,
            (KeyCode::Tab, _) if !self.completions.is_empty() => self.complete(scene),
            (KeyCode::Tab | KeyCode::BackTab, _) => {
                self.move_focus(key.code == KeyCode::Tab && !key.modifiers.contains(KeyModifiers::SHIFT))
            }
            (_, Some(action)) if action.is_movement() => self.step(action, scene),
            (_, Some(action)) => return Reply::Passed(action),
            (_, None) => {}
        }
        Reply::Stay
    }

    fn find_completions(&mut self, scene: &Scene) {
        let field = self.dialog.vocabularies.get(self.focus).zip(self.fields.get(self.focus));
        self.completions = field.map_or(Vec::new(), |(vocabulary, (_, input))| {
            vocabulary.completions(scene.table(), crate::tui::field::word_before_cursor(input))
        });
    }

    fn complete(&mut self, scene: &Scene) {
        let words = std::mem::take(&mut self.completions);
        self.input().into_iter().for_each(|input| crate::tui::field::complete(input, &words));
        self.rebuild(scene, false);
        self.find_completions(scene);
    }

    pub fn theme(&self) -> Option<usize> {
        self.content.choices.get(self.choice.position)?.theme
    }

    /// Types for the user, and starts the choices over.
    pub fn set_field(&mut self, index: usize, value: &str) {
        self.fields.get_mut(index).into_iter().for_each(|(_, input)| *input = value.into());
        self.choice.position = 0;
    }

    pub fn focus_field(&mut self, index: usize) {
        self.focus = index.min(self.fields.len().saturating_sub(1));
    }

    pub fn input(&mut self) -> Option<&mut Input> {
        self.fields.get_mut(self.focus).map(|(_, input)| input)
    }

    pub fn rebuild(&mut self, scene: &Scene, keeps_choice: bool) {
        let values: Vec<&str> = self.fields.iter().map(|(_, input)| input.value().trim()).collect();
        let complaint = |error: Error| Content::new([Text::warning(error)], []);
        self.content = (self.dialog.build)(scene, &values).unwrap_or_else(complaint);
        let position = if keeps_choice { self.choice.position } else { self.content.suggested };
        self.choice.place(position, self.content.choices.len());
        self.show_details(scene);
    }

    fn make_choices_in_reach(&mut self, scene: &Scene) {
        let Content { choices, make_choice: Some(make), .. } = &mut self.content else { return };
        let places = choices.iter_mut().enumerate().skip(self.choice.position.saturating_sub(REACH)).take(2 * REACH);
        for (place, choice) in places.filter(|(_, choice)| choice.line.pieces.is_empty()) {
            *choice = make(scene, place);
        }
    }

    fn show_details(&mut self, scene: &Scene) {
        self.make_choices_in_reach(scene);
        let details = self.content.choices.get(self.choice.position).and_then(|choice| choice.details.as_ref());
        (self.details, self.text, self.error) = (details.map_or(Vec::new(), |of| of(scene)), Scroll::default(), None);
    }

    /// Arrows go to the choices if there are several, else to the fields, else to the text. Pages prefer the text.
    pub fn step(&mut self, action: Action, scene: &Scene) {
        let is_arrow = matches!(action, Action::Up | Action::Down);
        let has_text = self.content.lines.len() + self.details.len() > 3;
        if let Some(editor) = &mut self.editor {
            editor.scroll(action);
        } else if self.content.choices.len() > 1 && (is_arrow || !has_text || self.is_screen()) {
            self.choice.step(action, self.content.choices.len());
            if self.content.choices[self.choice.position].is_heading {
                self.choice
                    .step(if action == Action::Up { Action::Up } else { Action::Down }, self.content.choices.len());
            }
            self.show_details(scene);
        } else if self.fields.len() > 1 && is_arrow {
            self.move_focus(action == Action::Down);
        } else {
            self.text.turn(action);
        }
    }

    fn move_focus(&mut self, is_forward: bool) {
        let count = self.fields.len().max(1);
        self.completions.clear();
        self.focus = (self.focus + if is_forward { 1 } else { count - 1 }) % count;
    }
}
