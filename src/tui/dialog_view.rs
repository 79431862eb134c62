//! A dialog while it is open: what has been typed, which choice is the current one, and its drawing.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::layout::Rect;
use tui_input::Input;

use super::action::Action;
use super::canvas::{Canvas, Hit, after, split_top};
use super::field::type_into;
use super::request::{Choice, Content, Dialog, Purpose};
use super::scene::Scene;
use super::scroll::Scroll;
use super::text::Text;
use super::theme::Role;
use crate::error::Error;

pub struct DialogView {
    dialog: Dialog,
    fields: Vec<(String, Input)>,
    focus: usize,
    content: Content,
    details: Vec<Text>,
    choice: Scroll,
    text: Scroll,
    error: Option<String>,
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
        let mut view = Self { focus: dialog.first_field, dialog, fields, content, details, choice, text, error };
        view.rebuild(scene, false);
        view
    }

    pub fn is_urgent(&self) -> bool {
        self.dialog.purpose == Purpose::Urgent
    }

    pub fn has_fields(&self) -> bool {
        !self.fields.is_empty()
    }

    /// Whether closing it would lose something that was typed.
    pub fn holds_work(&self) -> bool {
        let mut fields = self.fields.iter().zip(&self.dialog.fields);
        self.dialog.purpose == Purpose::Form && fields.any(|((_, input), (_, first))| input.value() != first)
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

    pub fn click(&mut self, hit: Hit) -> Reply {
        match hit {
            Hit::Choice(index) => return self.choose(index),
            Hit::Field(index) => self.focus = index,
            _ => {}
        }
        Reply::Stay
    }

    pub fn take(&mut self, event: &Event, action: Option<Action>, scene: &Scene) -> Reply {
        if let Some(has_changed) = self.input().and_then(|input| type_into(input, event)) {
            if has_changed {
                self.rebuild(scene, false);
            }
            return Reply::Stay;
        }
        let Event::Key(key) = event else { return Reply::Stay };
        let letter = key.code.as_char().filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty());
        let takes = |choice: &Choice| letter.is_some_and(|c| choice.letters.contains(c.to_ascii_lowercase()));
        if let Some(lettered) = self.content.choices.iter().position(takes) {
            return self.choose(lettered);
        }
        match (key.code, action) {
            (KeyCode::Enter, _) => return self.choose(self.choice.position),
            (KeyCode::Esc, _) | (_, Some(Action::Cancel)) => return Reply::Close,
            (_, Some(Action::Quit)) if letter.is_some() => return Reply::Close,
            (KeyCode::Tab | KeyCode::BackTab, _) => self.move_focus(key.code == KeyCode::Tab),
            (_, Some(action)) if action.is_movement() => self.step(action, scene),
            (_, Some(action)) => return Reply::Passed(action),
            (_, None) => {}
        }
        Reply::Stay
    }

    pub fn theme(&self) -> Option<usize> {
        self.content.choices.get(self.choice.position)?.theme
    }

    /// Types for the user, and starts the choices over.
    pub fn set_field(&mut self, index: usize, value: &str) {
        self.fields.get_mut(index).into_iter().for_each(|(_, input)| *input = value.into());
        self.choice.position = 0;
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

    fn show_details(&mut self, scene: &Scene) {
        let details = self.content.choices.get(self.choice.position).and_then(|choice| choice.details.as_ref());
        (self.details, self.text, self.error) = (details.map_or(Vec::new(), |of| of(scene)), Scroll::default(), None);
    }

    /// Arrows go to the choices if there are several, else to the fields, else to the text. Pages prefer the text.
    pub fn step(&mut self, action: Action, scene: &Scene) {
        let is_arrow = matches!(action, Action::Up | Action::Down);
        let has_text = self.content.lines.len() + self.details.len() > 3;
        if self.content.choices.len() > 1 && (is_arrow || !has_text) {
            self.choice.step(action, self.content.choices.len());
            self.show_details(scene);
        } else if self.fields.len() > 1 && is_arrow {
            self.move_focus(action == Action::Down);
        } else {
            self.text.turn(action);
        }
    }

    fn move_focus(&mut self, is_forward: bool) {
        let count = self.fields.len().max(1);
        self.focus = (self.focus + if is_forward { 1 } else { count - 1 }) % count;
    }

    fn keys(&self) -> Text {
        let hints = [
            (!self.content.choices.is_empty(), "Enter", "choose"),
            (self.content.choices.len() > 1, "↑↓", "move"),
            (self.fields.len() > 1, "Tab", "next field"),
            (true, "Esc", "close"),
        ];
        let shown = hints.into_iter().filter(|hint| hint.0);
        let mut text = shown.fold(Text::default(), |text, (_, key, what)| {
            text.and(Role::Key, key).and(Role::Dim, format!(" {what}")).and(Role::Text, "  ")
        });
        text.pieces.pop();
        text
    }

    pub fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let width = if self.dialog.fills_screen || screen.width < 112 { screen.width } else { 104 };
        let error = self.error.iter().map(Text::error);
        let wrap = |line: Text| line.wrapped(usize::from(width) - 4);
        let above: Vec<Text> = error.chain(self.content.lines.iter().cloned()).flat_map(wrap).collect();
        let below: Vec<Text> = self.details.iter().cloned().flat_map(wrap).collect();
        let gap = |is_needed: bool| usize::from(is_needed);
        let (choices, lines) = (self.content.choices.len(), above.len() + below.len());
        let fields = self.fields.len() + gap(!self.fields.is_empty() && choices + lines > 0);
        let gaps = gap(!above.is_empty() && choices > 0) + gap(!below.is_empty());
        let margin = if self.dialog.fills_screen { 0 } else { screen.height.saturating_sub(22) / 6 };
        let room = usize::from(screen.height - margin - 2).saturating_sub(fields + gaps);
        let choice_rows = choices.min(room.saturating_sub(lines).max(room / 3).max(1));
        let text_rows = lines.min(room.saturating_sub(choice_rows));
        let height =
            if self.dialog.fills_screen { screen.height } else { (fields + gaps + choice_rows + text_rows + 2) as u16 };

        // What the current choice would do stands under the choices, unless the text has to scroll.
        let window = self.text.page(lines, text_rows as u16);
        let scrolls =
            (text_rows < lines).then(|| format!("  PgUp PgDn {}–{} of {lines}", window.start + 1, window.end));
        let note = self.keys().and(Role::Dim, scrolls.unwrap_or_default());
        let area = Rect { x: screen.x + (screen.width - width) / 2, y: screen.y + margin, width, height };
        canvas.drawn = Default::default();
        let inside = canvas.frame(area.intersection(screen), Text::of(Role::Strong, &self.dialog.title), note, true);
        let (field_area, rest) = split_top(inside.inner(ratatui::layout::Margin::new(1, 0)), fields);
        let label_width = self.fields.iter().map(|(label, _)| Text::plain(label).width()).max().unwrap_or(0).min(24);
        for (index, (row, (label, input))) in field_area.rows().zip(&self.fields).enumerate() {
            canvas.line(row, &Text::of(if index == self.focus { Role::Strong } else { Role::Dim }, label));
            canvas.input(after(row, label_width + 2), input, index == self.focus);
            canvas.on_click(row, Hit::Field(index));
        }
        let shown_above = &above[window.start.min(above.len())..window.end.min(above.len())];
        let shown_below = &below[window.start.saturating_sub(above.len())..window.end.saturating_sub(above.len())];
        let (above_area, rest) = split_top(rest, shown_above.len() + gap(!above.is_empty()));
        let (choice_area, rest) = split_top(rest, choice_rows);
        canvas.paragraph(above_area, shown_above);
        canvas.paragraph(split_top(rest, 1).1, shown_below);
        for (row, index) in choice_area.rows().zip(self.choice.window(choices, choice_area.height)) {
            let choice = &self.content.choices[index];
            canvas.item(row, choice.line.clone(), index == self.choice.position, Hit::Choice(index));
            if let Some(letter) = choice.letters.get(..1).filter(|_| self.fields.is_empty()) {
                canvas.right(row, &Text::of(Role::Key, format!(" {letter} ")));
            }
        }
    }
}
