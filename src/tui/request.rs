//! What a component asks for, and the dialogs through which the user is asked.

use std::path::PathBuf;
use std::rc::Rc;

use super::action::Action;
use super::focus::PaneId;
use super::panes::Place;
use super::panes::table::filter::{Filter, Order};
use super::review::{Review, ReviewFilter};
use super::scene::Scene;
use super::text::Text;
use super::zone_edit::ZoneEdit;
use crate::engine::register::Policy;
use crate::error::{Error, Result};
use crate::model::table::Entry;
use crate::progress::Progress;
use crate::project::authoring::Flaw;
use crate::project::authoring::completion::Vocabulary;
use crate::project::review_file::Answer;
use crate::project::workspace::config_edit::{ConfigChange, ReadingChoice};
use crate::project::workspace::recovery::Orphan;
use crate::project::workspace::zone_rule_edit::ZoneRuleEdit;
use crate::project::workspace::{Direction, Edit, FileId, Opened, SampleEdit, Writes};

/// Decides what to ask for, from the scene as it is by then.
pub type Continuation = Box<dyn FnOnce(&Scene) -> Result<Request> + Send>;
pub type Work = Box<dyn FnOnce(&Progress) -> Result<Continuation> + Send>;
type ErrorHandler = Box<dyn FnOnce(&Scene, Error) -> Request>;

/// What can be opened in a tab.
pub enum Origin {
    /// A file, or `REV:PATH`.
    File(PathBuf),
    FileAs(PathBuf, ReadingChoice),
    Example(PathBuf),
    Unsaved {
        name: String,
        text: String,
    },
    Draft(Orphan),
}

/// Those about a table are about the current one.
pub enum Request {
    Nothing,
    /// In order, up to the first that fails.
    All(Vec<Request>),
    Later(Continuation),
    /// The second is asked if the first fails.
    Otherwise(Box<Request>, ErrorHandler),
    Perform(Action),
    /// Long work, on a thread of its own.
    Job(&'static str, Work),

    Say(Text),
    Open(Dialog),
    /// Takes the place of the screen that is shown, with the cursor where it was.
    Renew(Dialog),
    /// Closes the dialog that is shown, whatever it holds.
    CloseDialog,
    CloseDialogs,
    /// Moves the dialog's cursor to a choice.
    PointAt(usize),
    /// Fills the first field of the dialog.
    SetField(String),
    FocusField(usize),
    /// The words of the source that the variants being typed cite.
    CiteInTyping(String),
    /// Adds a character to whatever is being typed in.
    Type(char),
    Copy(String),
    CopyRows(Vec<Entry>),

    /// One step of the history, with the words that report it.
    Edit(Edit, String),
    /// Edits of several open tables, which are undone together.
    EditAll(Vec<(FileId, Edit)>, String),
    /// One step that changes the table's rules in `lvt.toml`, and perhaps its text too.
    EditZoneRules(ZoneRuleEdit, Option<Edit>, String),
    /// What a command would write, as one step. The tables' edits stay unsaved.
    Take(Box<Writes>, String),
    EditSamples(SampleEdit, String),
    UndoOrRedo(Direction),
    Save,
    SaveAs(PathBuf),
    UseUtf8,
    Reload,
    Write(PathBuf, Rc<Vec<u8>>),

    Configure(ConfigChange),
    OpenTab(Origin),

    /// Gives up the table's unsaved edits. The examples take the place of the last one.
    CloseTab,
    Quit,
    /// Gives up all unsaved edits.
    QuitWithoutSaving,
    DiscardDraft(Orphan),
    SetBaseline(Option<Box<Opened>>),
    /// From now on, these tables are compared with what they are now.
    Submitted(Vec<FileId>),
    SetPolicy(Policy),

    ShowTab(FileId),
    Focus(PaneId),
    /// By its position in the list, and its offset.
    ShowProblem(usize, usize),
    GoTo(Place),
    /// Goes there, and remembers the way back.
    Jump(Place),
    SetFilter(Filter),
    SetOrder(Order),
    ClearSelection,
    RememberCitation(Option<Entry>),
    RememberSearch(String),
    ShowSample(String),
    /// The files of the table's words.
    LoadWords(Vec<PathBuf>),
    /// Adds a table to those of the preview, or takes it out.
    ToggleLanguage(FileId),
    /// Opens a table behind the current one, and adds it to those of the preview.
    OpenLanguage(Origin),
    ShowReview(Box<Review>),
    FilterReview(ReviewFilter),
    /// Answers the review's current decision.
    Answer {
        answer: Answer,
        by: String,
        comment: String,
    },
    ShowLineDiff(Vec<String>),
    OpenZone(PathBuf),
    EditZone(ZoneEdit),
    ZoneChanged,
    SetTheme(usize),
}

impl Request {
    pub fn say(message: impl AsRef<str>) -> Self {
        Self::Say(Text::plain(message))
    }

    pub fn take(writes: Writes, report: impl Into<String>) -> Self {
        Self::Take(Box::new(writes), report.into())
    }

    /// Changes what the project says of the current table, as a step that can be undone.
    pub fn configure(scene: &Scene, change: ConfigChange, report: impl Into<String>) -> Self {
        Self::take(Writes { config: vec![(scene.file().shared().clone(), change)], ..Writes::default() }, report)
    }

    /// Shows text, to be read and closed.
    pub fn show(title: impl Into<String>, lines: Vec<Text>) -> Self {
        Dialog::fixed(title, Content::new(lines, [])).into()
    }

    pub fn later(continuation: impl FnOnce(&Scene) -> Result<Self> + Send + 'static) -> Self {
        Self::Later(Box::new(continuation))
    }

    /// `work` only computes. What comes of it is for `continuation` to ask.
    pub fn job<T: Send + 'static>(
        title: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
        continuation: impl FnOnce(&Scene, T) -> Result<Self> + Send + 'static,
    ) -> Self {
        let with_continuation = |result: T| Box::new(move |scene: &Scene| continuation(scene, result)) as Continuation;
        Self::Job(title, Box::new(|progress| work(progress).map(with_continuation)))
    }

    pub fn and(self, next: Self) -> Self {
        Self::All(vec![self, next])
    }

    pub fn otherwise(self, handler: impl FnOnce(&Scene, Error) -> Self + 'static) -> Self {
        Self::Otherwise(Box::new(self), Box::new(handler))
    }
}

impl From<Dialog> for Request {
    fn from(dialog: Dialog) -> Self {
        Self::Open(dialog)
    }
}

type Decide = Rc<dyn Fn(&Scene) -> Result<Request>>;
type ChoiceDetails = Rc<dyn Fn(&Scene) -> Vec<Text>>;
type MakeChoice = Rc<dyn Fn(&Scene, usize) -> Choice>;
type Build = Rc<dyn Fn(&Scene, &[&str]) -> Result<Content>>;

#[derive(Clone)]
pub struct Choice {
    pub line: Text,
    pub decide: Decide,
    /// Shown while this choice is the current one.
    pub details: Option<ChoiceDetails>,
    /// Letters that take it at once, in a dialog without fields.
    pub letters: &'static str,
    pub keeps_dialog: bool,
    /// The cursor passes over it.
    pub is_heading: bool,
    /// The theme that the screen is drawn in while this choice is the current one.
    pub theme: Option<usize>,
    pub commands: Vec<Command>,
    /// What the loupe shows while this choice is the current one.
    pub shapes: Vec<Entry>,
}

/// What one of the workbench's actions does on a screen.
#[derive(Clone)]
pub struct Command {
    pub action: Action,
    pub title: &'static str,
    pub decide: Decide,
}

impl Command {
    pub fn new(action: Action, title: &'static str, decide: impl Fn(&Scene) -> Result<Request> + 'static) -> Self {
        Self { action, title, decide: Rc::new(decide) }
    }
}

#[derive(Clone, Default)]
pub struct Content {
    pub lines: Vec<Text>,
    pub choices: Vec<Choice>,
    /// The choice that is current at first.
    pub suggested: usize,
    /// Those that do not depend on the current choice.
    pub commands: Vec<Command>,
    /// For a long list: makes the choice at a place, once the cursor is near. Until then it is blank.
    pub make_choice: Option<MakeChoice>,
    /// What is wrong in one of the fields.
    pub flaw: Option<Flaw>,
}

/// What a dialog holds, as far as that decides which keys may close it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Ordinary,
    /// What is typed into it would be missed.
    Form,
    /// It stays when the dialogs that it covers have become pointless.
    Urgent,
    /// A list with the details of its current item. It stays while the table is edited, saved and undone.
    Screen,
}

/// The one kind of dialog: fields to type in, text that follows what is typed, and choices.
pub struct Dialog {
    pub title: String,
    /// Each with its first value.
    pub fields: Vec<(String, String)>,
    pub first_field: usize,
    /// What is completed in each field.
    pub vocabularies: Vec<Vocabulary>,
    pub build: Build,
    pub fills_screen: bool,
    pub purpose: Purpose,
    /// For a screen that shows the result of a job: what asks for it again once a table has changed.
    pub renewal: Option<Decide>,
    /// For a screen that fills in from the background: whether there is more to show since this was last asked.
    pub has_news: Option<Rc<dyn Fn() -> bool>>,
    pub prose: Option<Prose>,
    /// Whether it shows all that the table's words say, which is worked out only for such a screen.
    pub shows_words: bool,
}

/// Running text to edit, which takes up a whole dialog.
#[derive(Clone)]
pub struct Prose {
    pub lines: Vec<String>,
    /// What keeps the lines as the user leaves them.
    pub keep: fn(Vec<String>) -> Request,
}

impl Choice {
    pub fn new(line: Text, decide: impl Fn(&Scene) -> Result<Request> + 'static) -> Self {
        Self {
            line,
            decide: Rc::new(decide),
            details: None,
            letters: "",
            keeps_dialog: false,
            is_heading: false,
            theme: None,
            commands: Vec::new(),
            shapes: Vec::new(),
        }
    }

    /// A choice that asks for the same whatever the scene.
    pub fn asking(line: Text, request: impl Fn() -> Request + 'static) -> Self {
        Self::new(line, move |_| Ok(request()))
    }

    pub fn inert(line: Text) -> Self {
        Self::asking(line, || Request::Nothing)
    }

    pub fn cancel(title: &str) -> Self {
        Self::inert(Text::plain(title)).on("c")
    }

    pub fn on(self, letters: &'static str) -> Self {
        Self { letters, ..self }
    }

    pub fn detailed(self, details: impl Fn(&Scene) -> Vec<Text> + 'static) -> Self {
        Self { details: Some(Rc::new(details)), ..self }
    }

    pub fn and_then(self, next: impl Fn() -> Request + 'static) -> Self {
        let decide = self.decide.clone();
        Self { decide: Rc::new(move |scene| Ok(decide(scene)?.and(next()))), ..self }
    }

    pub fn command(
        mut self,
        action: Action,
        title: &'static str,
        decide: impl Fn(&Scene) -> Result<Request> + 'static,
    ) -> Self {
        self.commands.push(Command::new(action, title, decide));
        self
    }

    pub fn showing(self, shapes: impl IntoIterator<Item = Entry>) -> Self {
        Self { shapes: shapes.into_iter().collect(), ..self }
    }

    pub fn in_theme(self, theme: usize) -> Self {
        Self { theme: Some(theme), ..self }
    }

    pub fn into_heading(self) -> Self {
        Self { is_heading: true, keeps_dialog: true, ..self }
    }

    pub fn keeping_dialog(self) -> Self {
        Self { keeps_dialog: true, ..self }
    }
}

impl Content {
    pub fn new(lines: impl IntoIterator<Item = Text>, choices: impl IntoIterator<Item = Choice>) -> Self {
        Self { lines: Vec::from_iter(lines), choices: Vec::from_iter(choices), ..Self::default() }
    }

    pub fn long_list(count: usize, make_choice: impl Fn(&Scene, usize) -> Choice + 'static) -> Self {
        let choices = vec![Choice::inert(Text::default()); count];
        Self { choices, make_choice: Some(Rc::new(make_choice)), ..Self::default() }
    }

    pub fn hint(text: &str) -> Self {
        Self::new([Text::dim(text)], [])
    }
}

impl Dialog {
    /// `build` gets the fields' values whenever one changes. Its error is shown in place of the content.
    pub fn new(title: impl Into<String>, build: impl Fn(&Scene, &[&str]) -> Result<Content> + 'static) -> Self {
        let (title, build) = (title.into(), Rc::new(build));
        Self {
            title,
            fields: Vec::new(),
            first_field: 0,
            vocabularies: Vec::new(),
            build,
            fills_screen: false,
            purpose: Purpose::Ordinary,
            renewal: None,
            has_news: None,
            prose: None,
            shows_words: false,
        }
    }

    pub fn form(title: impl Into<String>, build: impl Fn(&Scene, &[&str]) -> Result<Content> + 'static) -> Self {
        Self { purpose: Purpose::Form, ..Self::new(title, build) }
    }

    pub fn screen(title: impl Into<String>, build: impl Fn(&Scene) -> Result<Content> + 'static) -> Self {
        Self { purpose: Purpose::Screen, ..Self::new(title, move |scene, _| build(scene)).filling_screen() }
    }

    pub fn editor(title: impl Into<String>, prose: Prose) -> Self {
        Self { prose: Some(prose), ..Self::form(title, |_, _| Ok(Content::default())) }
    }

    pub fn renewed_by(self, renewal: impl Fn(&Scene) -> Result<Request> + 'static) -> Self {
        Self { renewal: Some(Rc::new(renewal)), ..self }
    }

    pub fn filling_in(self, has_news: impl Fn() -> bool + 'static) -> Self {
        Self { has_news: Some(Rc::new(has_news)), ..self }
    }

    pub fn fixed(title: impl Into<String>, content: Content) -> Self {
        Self::new(title, move |_, _| Ok(content.clone()))
    }

    pub fn field(mut self, label: &str, value: impl Into<String>) -> Self {
        self.fields.push((label.into(), value.into()));
        self
    }

    pub fn completing(self, vocabularies: &[Vocabulary]) -> Self {
        Self { vocabularies: vocabularies.into(), ..self }
    }

    pub fn starting_at(self, first_field: usize) -> Self {
        Self { first_field, ..self }
    }

    pub fn filling_screen(self) -> Self {
        Self { fills_screen: true, ..self }
    }

    pub fn urgent(self) -> Self {
        Self { purpose: Purpose::Urgent, ..self }
    }
}
