//! The one kind of dialog: fields to type in, text that follows what is typed, and choices.

use std::rc::Rc;

use crossterm::event::{Event, KeyCode};
use ratatui::layout::Rect;
use tui_input::Input;
use tui_input::backend::crossterm::EventHandler;

use super::action::Action;
use super::app::App;
use super::canvas::{Canvas, Hit, after, split_top};
use super::scroll::Scroll;
use super::text::Text;
use super::theme::Role;
use crate::error::{Error, Result};

type Effect = Rc<dyn Fn(&mut App) -> Result<()>>;
type Details = Rc<dyn Fn(&App) -> Vec<Text>>;
type Build = Rc<dyn Fn(&App, &[&str]) -> Result<Content>>;

#[derive(Clone)]
pub struct Choice {
    line: Text,
    effect: Effect,
    /// Shown while this choice is the current one.
    details: Option<Details>,
    /// Letters that take it at once, in a dialog without fields.
    letters: &'static str,
    keeps_dialog: bool,
    /// The theme that the screen is drawn in while this choice is the current one.
    theme: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Content {
    pub lines: Vec<Text>,
    pub choices: Vec<Choice>,
    /// The choice that is current at first.
    pub suggested: usize,
}

pub struct Dialog {
    title: String,
    fields: Vec<(String, Input)>,
    focus: usize,
    build: Build,
    content: Content,
    details: Vec<Text>,
    choice: Scroll,
    text: Scroll,
    error: Option<String>,
    fills_screen: bool,
    /// Whether it stays when the dialogs that it covers have become pointless.
    is_urgent: bool,
}

impl Choice {
    pub fn new(line: Text, effect: impl Fn(&mut App) -> Result<()> + 'static) -> Self {
        Self { line, effect: Rc::new(effect), details: None, letters: "", keeps_dialog: false, theme: None }
    }

    /// A choice that cannot fail.
    pub fn doing(line: Text, effect: impl Fn(&mut App) + 'static) -> Self {
        Self::new(line, move |app| {
            effect(app);
            Ok(())
        })
    }

    pub fn cancel(title: &str) -> Self {
        Self::doing(Text::plain(title), |_| {}).on("c")
    }

    pub fn on(self, letters: &'static str) -> Self {
        Self { letters, ..self }
    }

    pub fn detailed(self, details: impl Fn(&App) -> Vec<Text> + 'static) -> Self {
        Self { details: Some(Rc::new(details)), ..self }
    }

    pub fn and_then(self, sequel: impl Fn(&mut App) + 'static) -> Self {
        let effect = self.effect.clone();
        Self { effect: Rc::new(move |app| effect(app).map(|()| sequel(app))), ..self }
    }

    pub fn in_theme(self, theme: usize) -> Self {
        Self { theme: Some(theme), ..self }
    }

    pub fn keeping_dialog(self) -> Self {
        Self { keeps_dialog: true, ..self }
    }
}

impl Content {
    pub fn new(lines: impl IntoIterator<Item = Text>, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { lines: Vec::from_iter(lines), choices: Vec::from_iter(choices), suggested: 0 }
    }

    pub fn hint(text: &str) -> Self {
        Self::new([Text::dim(text)], [])
    }
}

/// Types `text` at the cursor, on one line.
pub fn insert(input: &mut Input, text: &str) {
    let (value, cursor) = (input.value(), input.cursor());
    let at = value.char_indices().nth(cursor).map_or(value.len(), |(at, _)| at);
    let text = text.trim_end_matches(['\r', '\n']).replace(['\r', '\n', '\0'], " ");
    *input = Input::new([&value[..at], &text, &value[at..]].concat()).with_cursor(cursor + text.chars().count());
}

/// Gives a key or a paste to `input`. Says whether the value changed, or `None` if the event was not for it.
pub fn type_into(input: &mut Input, event: &Event) -> Option<bool> {
    if let Event::Paste(text) = event {
        insert(input, text);
        return Some(true);
    }
    tui_input::backend::crossterm::to_input_request(event)?;
    Some(input.handle_event(event).is_some_and(|change| change.value))
}

impl Dialog {
    /// `build` gets the fields' values whenever one changes. Its error is shown in place of the content.
    pub fn new(title: impl Into<String>, build: impl Fn(&App, &[&str]) -> Result<Content> + 'static) -> Self {
        let (fields, focus, content, details, choice, text, error) = Default::default();
        let (title, build) = (title.into(), Rc::new(build));
        Self {
            title,
            fields,
            focus,
            build,
            content,
            details,
            choice,
            text,
            error,
            fills_screen: false,
            is_urgent: false,
        }
    }

    pub fn fixed(title: impl Into<String>, content: Content) -> Self {
        Self::new(title, move |_, _| Ok(content.clone()))
    }

    pub fn field(mut self, label: &str, value: impl Into<String>) -> Self {
        self.fields.push((label.into(), Input::new(value.into())));
        self
    }

    pub fn starting_at(self, focus: usize) -> Self {
        Self { focus, ..self }
    }

    pub fn filling_screen(self) -> Self {
        Self { fills_screen: true, ..self }
    }

    pub fn urgent(self) -> Self {
        Self { is_urgent: true, ..self }
    }

    pub fn is_urgent(&self) -> bool {
        self.is_urgent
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

    fn rebuild(&mut self, app: &App, keeps_choice: bool) {
        let values: Vec<&str> = self.fields.iter().map(|(_, input)| input.value().trim()).collect();
        let complaint = |error: Error| Content::new([Text::of(Role::Warning, format!("▲ {error}"))], []);
        self.content = (self.build)(app, &values).unwrap_or_else(complaint);
        let position = if keeps_choice { self.choice.position } else { self.content.suggested };
        self.choice.place(position, self.content.choices.len());
        self.show_details(app);
    }

    fn show_details(&mut self, app: &App) {
        let details = self.content.choices.get(self.choice.position).and_then(|choice| choice.details.as_ref());
        (self.details, self.text, self.error) = (details.map_or(Vec::new(), |of| of(app)), Scroll::default(), None);
    }

    /// Arrows go to the choices if there are several, else to the fields, else to the text. Pages prefer the text.
    fn step(&mut self, action: Action, app: &App) {
        let is_arrow = matches!(action, Action::Up | Action::Down);
        let has_text = self.content.lines.len() + self.details.len() > 3;
        if self.content.choices.len() > 1 && (is_arrow || !has_text) {
            self.choice.step(action, self.content.choices.len());
            self.show_details(app);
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
        let width = if self.fills_screen || screen.width < 112 { screen.width } else { 104 };
        let error = self.error.iter().map(|error| Text::of(Role::Error, format!("✖ {error}")));
        let wrap = |line: Text| line.wrapped(usize::from(width) - 4);
        let above: Vec<Text> = error.chain(self.content.lines.iter().cloned()).flat_map(wrap).collect();
        let below: Vec<Text> = self.details.iter().cloned().flat_map(wrap).collect();
        let gap = |is_needed: bool| usize::from(is_needed);
        let (choices, lines) = (self.content.choices.len(), above.len() + below.len());
        let fields = self.fields.len() + gap(!self.fields.is_empty() && choices + lines > 0);
        let gaps = gap(!above.is_empty() && choices > 0) + gap(!below.is_empty());
        let margin = if self.fills_screen { 0 } else { screen.height.saturating_sub(22) / 6 };
        let room = usize::from(screen.height - margin - 2).saturating_sub(fields + gaps);
        let choice_rows = choices.min(room.saturating_sub(lines).max(room / 3).max(1));
        let text_rows = lines.min(room.saturating_sub(choice_rows));
        let height =
            if self.fills_screen { screen.height } else { (fields + gaps + choice_rows + text_rows + 2) as u16 };

        // What the current choice would do stands under the choices, unless the text has to scroll.
        let window = self.text.page(lines, text_rows as u16);
        let scrolls =
            (text_rows < lines).then(|| format!("  PgUp PgDn {}–{} of {lines}", window.start + 1, window.end));
        let note = self.keys().and(Role::Dim, scrolls.unwrap_or_default());
        let area = Rect { x: screen.x + (screen.width - width) / 2, y: screen.y + margin, width, height };
        canvas.drawn = Default::default();
        let inside = canvas.frame(area.intersection(screen), Text::of(Role::Strong, &self.title), note, true);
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

impl App {
    pub fn open(&mut self, mut dialog: Dialog) {
        dialog.rebuild(self, false);
        self.dialogs.push(dialog);
    }

    /// Shows text, to be read and closed.
    pub fn show(&mut self, title: impl Into<String>, lines: Vec<Text>) {
        self.open(Dialog::fixed(title, Content::new(lines, [])));
    }

    fn with_dialog(&mut self, work: impl FnOnce(&mut Dialog, &Self)) {
        if let Some(mut dialog) = self.dialogs.pop() {
            work(&mut dialog, self);
            self.dialogs.push(dialog);
        }
    }

    pub fn refresh_dialog(&mut self) {
        self.with_dialog(|dialog, app| dialog.rebuild(app, true));
    }

    /// Shows an error in the dialog if one is open, else in the footer.
    pub fn fail(&mut self, error: &Error) {
        match self.dialogs.last_mut() {
            Some(dialog) => (dialog.error, dialog.text) = (Some(error.to_string()), Scroll::default()),
            None => self.message = Some(Text::of(Role::Error, format!("✖ {error}"))),
        }
    }

    /// A choice that fails leaves its dialog open, with what was typed.
    fn choose(&mut self, index: usize) {
        let Some(dialog) = self.dialogs.last() else { return };
        let Some(choice) = dialog.content.choices.get(index).cloned() else {
            return drop(self.dialogs.pop_if(|dialog| dialog.fields.is_empty()));
        };
        let closed = self.dialogs.pop_if(|_| !choice.keeps_dialog);
        let depth = self.dialogs.len();
        match (choice.effect)(self) {
            Ok(()) if self.dialogs.len() == depth => self.refresh_dialog(),
            Ok(()) => {}
            Err(error) => {
                self.dialogs.extend(closed);
                self.fail(&error);
            }
        }
    }

    pub fn click_dialog(&mut self, hit: Hit) {
        match hit {
            Hit::Choice(index) => self.choose(index),
            Hit::Field(index) => self.with_dialog(|dialog, _| dialog.focus = index),
            _ => {}
        }
    }

    pub fn step_dialog(&mut self, action: Action) {
        self.with_dialog(|dialog, app| dialog.step(action, app));
    }

    pub fn dialog_event(&mut self, event: &Event, action: Option<Action>) -> Result<()> {
        let Some(dialog) = self.dialogs.last_mut() else { return Ok(()) };
        if let Some(has_changed) = dialog.input().and_then(|input| type_into(input, event)) {
            if has_changed {
                self.with_dialog(|dialog, app| dialog.rebuild(app, false));
            }
            return Ok(());
        }
        let Event::Key(key) = event else { return Ok(()) };
        let letter = key.code.as_char().filter(|_| (key.modifiers - crossterm::event::KeyModifiers::SHIFT).is_empty());
        let takes = |choice: &Choice| letter.is_some_and(|c| choice.letters.contains(c.to_ascii_lowercase()));
        let lettered = dialog.content.choices.iter().position(takes);
        match (key.code, action) {
            _ if key.code == KeyCode::Enter || lettered.is_some() => {
                let index = lettered.unwrap_or(dialog.choice.position);
                self.choose(index);
            }
            _ if key.code == KeyCode::Esc
                || action == Some(Action::Cancel)
                || action == Some(Action::Quit) && letter.is_some() =>
            {
                self.dialogs.pop();
                self.refresh_dialog();
            }
            (KeyCode::Tab | KeyCode::BackTab, _) => dialog.move_focus(key.code == KeyCode::Tab),
            (_, Some(action)) if action.is_movement() => self.step_dialog(action),
            (_, Some(Action::AddByName)) if !dialog.fields.is_empty() => self.perform(Action::AddByName)?,
            (_, Some(action @ (Action::Quit | Action::Save | Action::Palette))) => {
                self.dialogs.clear();
                self.tab_mut().commit_typing()?;
                self.perform(action)?;
            }
            _ => {}
        }
        Ok(())
    }
}
