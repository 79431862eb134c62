//! The screen of a table's real words: why some are refused, and what the others suggest.

use std::path::Path;
use std::sync::Arc;

use super::browsing::browse;
use super::proposing::changing;
use super::refused_words::{marked, subject_of};
use super::{adding, rule_forms, rule_list};
use crate::analysis::table::words::{self, Group, Suggestion, Survey, WordRefusal, Words};
use crate::error::{Result, bail};
use crate::format::typed;
use crate::model::table::Change;
use crate::model::table::{Entry, Table};
use crate::model::text::file;
use crate::model::unicode::display::{counted, glyph, grouped};
use crate::project::authoring::templates::{Template, typed_class};
use crate::project::workspace::config_edit::ConfigChange;
use crate::tui::action::Action;
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Command, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_LISTED: usize = 300;

fn listed(items: impl Iterator<Item = Text>, count: usize) -> Text {
    let shown = items.take(MOST_LISTED).fold(Text::default(), |line, item| line.then(item).and(Role::Text, "  "));
    shown.and(
        Role::Dim,
        count.checked_sub(MOST_LISTED + 1).map_or(String::new(), |more| format!("and {} more", grouped(more + 1))),
    )
}

fn in_words<'e>(entries: impl IntoIterator<Item = &'e Entry, IntoIter: ExactSizeIterator>) -> Text {
    let entries = entries.into_iter();
    let count = entries.len();
    listed(entries.map(|entry| Text::plain(glyph(entry))), count)
}

fn item(count: usize, role: Role, title: &str) -> Text {
    Text::of(role, format!("{:>7}  ", grouped(count))).and(Role::Text, title)
}

/// Asks which of the words the table is meant to refuse.
fn rightly_refused(words: &[String]) -> Request {
    let choice = |title: String, words: Vec<String>| {
        Choice::new(Text::plain(title), move |scene| {
            let report = format!("{} no longer counted", counted(words.len(), "word"));
            Ok(Request::configure(scene, ConfigChange::RefusedWords(words.clone()), report))
        })
    };
    let all =
        (2..=MOST_LISTED).contains(&words.len()).then(|| choice(format!("All {}", grouped(words.len())), words.into()));
    let each = words.iter().take(MOST_LISTED).map(|word| choice(glyph(word), vec![word.clone()]));
    Dialog::fixed("Which is rightly refused?", Content::new([], all.into_iter().chain(each))).into()
}

/// Words say nothing about digits and the hyphen, so those stay.
fn drop_unused(unused: &[Entry]) -> Result<Request> {
    let letters =
        Vec::from_iter(unused.iter().filter(|entry| !entry.chars().any(|c| c.is_numeric() || c == '-')).cloned());
    if letters.is_empty() {
        bail!("only digits and the hyphen are unused, and those stay");
    }
    let (count, shown) = (counted(letters.len(), "row"), in_words(&letters));
    let remove = move |table: &Table| {
        let of_entry = |entry: &Entry| {
            let naming = table.rows_naming(entry).filter(|row| !letters.contains(&row.valid.text));
            Vec::from_iter(
                naming
                    .map(|row| Change::Remove(row.entry().into(), entry.clone()))
                    .chain([Change::RemoveRow(entry.as_str().into())]),
            )
        };
        letters.iter().flat_map(of_entry).collect()
    };
    let choice = changing(Text::plain(format!("Delete {count}, also as variants")), format!("Deleted {count}"), remove);
    Ok(Dialog::fixed("Drop what no word uses", Content::new([shown], [choice, Choice::cancel("Cancel")])).into())
}

fn of_cause(table: &Table, words: &Arc<Words>, Group { cause, text, refused }: &Group) -> Choice {
    let (subject, count) = (subject_of(cause, table), refused.len());
    let first = refused.first().map(|one| words.words[one.word].clone());
    let (title, go): (_, Box<dyn Fn() -> Request>) = match (cause.clone(), subject.clone(), first.clone()) {
        (WordRefusal::Missing(c), ..) => {
            ("add the character", Box::new(move || adding::add(&typed::show(&c.to_string()))))
        }
        (_, Some(subject), first) => (
            "go to the rule",
            Box::new(move || rule_list::open(Some(subject.clone()), first.as_deref().map(String::from))),
        ),
        _ => ("", Box::new(|| Request::say("No table can allow these words"))),
    };
    let all = Vec::from_iter(refused.iter().take(MOST_LISTED + 1).map(|one| words.words[one.word].to_string()));
    let (words, shown) = (words.clone(), refused[..count.min(MOST_LISTED)].to_vec());
    let details = move |scene: &Scene| {
        let sentences = subject.iter().flat_map(|subject| subject.sentences(scene.table())).map(Text::dim);
        sentences.chain([listed(shown.iter().map(|one| marked(&words, one)), count)]).collect()
    };
    let choice = Choice::asking(item(count, Role::Error, text), go).keeping_dialog().showing(first).detailed(details);
    let choice = choice.command(Action::Accept, "rightly refused", move |_| Ok(rightly_refused(&all)));
    let decide = choice.decide.clone();
    if title.is_empty() { choice } else { choice.command(Action::Edit, title, move |scene| decide(scene)) }
}

fn of_suggestion(suggestion: &Suggestion) -> Choice {
    let class = |chars: &[char]| typed_class(&Vec::from_iter(chars.iter().map(|c| Entry::from(c.to_string()))));
    let (template, neighbours) = match &suggestion.place {
        words::Place::OnlyAfter(usual) => (Template::OnlyAfter, Some(class(usual))),
        words::Place::OnlyBefore(usual) => (Template::OnlyBefore, Some(class(usual))),
        words::Place::NotAtStart => (Template::NotAtStart, None),
        words::Place::NotAtEnd => (Template::NotAtEnd, None),
    };
    let details = vec![
        Text::plain(suggestion.text()),
        Text::dim("Words show what is usual, and cannot show what is impossible."),
        Text::plain(format!("{}  ", counted(suggestion.exceptions.len(), "exception")))
            .then(in_words(&suggestion.exceptions)),
    ];
    let values = Vec::from_iter([class(&[suggestion.character])].into_iter().chain(neighbours));
    let write = move |_: &Scene| Ok(rule_forms::filled_template(template, values.clone()).into());
    let line = Text::of(Role::Info, "   idea  ").and(Role::Text, suggestion.text());
    Choice::new(line, write.clone()).keeping_dialog().detailed(move |_| details.clone()).command(
        Action::Edit,
        "draft the rule",
        write,
    )
}

/// What takes longer to work out than the causes.
fn beyond_causes(survey: &Survey, suggestions: &[Suggestion]) -> Vec<Choice> {
    let pairs = survey
        .collisions
        .iter()
        .take(MOST_LISTED)
        .map(|[one, other]| Text::plain(glyph(one)).and(Role::Dim, " = ").and(Role::Text, glyph(other)));
    let largest = survey
        .largest
        .iter()
        .map(|(word, count)| Text::plain(glyph(word)).and(Role::Dim, format!("  {}", counted(count, "label"))));
    let telling = |count: usize, title: &str, lines: Vec<Text>| {
        Choice::inert(item(count, Role::Text, title)).keeping_dialog().detailed(move |_| lines.clone())
    };
    let mut unused = telling(survey.unused.len(), "entries are in no word", vec![in_words(&survey.unused)]);
    if let Some(first) = survey.unused.first().cloned() {
        let all = survey.unused.clone();
        unused = unused.command(Action::Delete, "drop them", move |_| drop_unused(&all)).command(
            Action::Follow,
            "go to the first",
            move |_| Ok(Request::CloseDialogs.and(Request::Jump(Place::Entry(first.clone())))),
        );
    }
    let colliding = telling(survey.collisions.len(), "pairs of words collide as variants", pairs.collect());
    let largest = telling(survey.largest.len(), "words with the largest packages", largest.collect());
    let of_variants = [colliding.showing(survey.collisions.first().cloned().into_iter().flatten()), largest];
    [unused].into_iter().chain(of_variants).chain(suggestions.iter().take(MOST_LISTED).map(of_suggestion)).collect()
}

fn content(scene: &Scene) -> Result<Content> {
    let (state, file) = (&scene.tab().words, scene.file());
    let commands = vec![
        Command::new(Action::Open, "other words", |_| Ok(choose_file(false))),
        Command::new(Action::Add, "more words", |_| Ok(choose_file(true))),
        Command::new(Action::Loupe, "loupe", |_| Ok(Request::Perform(Action::Loupe))),
    ];
    let current = state.survey(file);
    let (survey, words) = match (current, state.last_survey().zip(state.words())) {
        (Some(Err(error)), _) => return Ok(Content { commands, ..Content::new([Text::error(error)], []) }),
        (_, None) => return Ok(Content { commands, ..Content::hint("Trying the words…") }),
        (_, Some(known)) => known,
    };
    let headline = match current {
        Some(_) => Text::of(if survey.groups.is_empty() { Role::Good } else { Role::Strong }, survey.headline()),
        None => Text::dim("Trying the words again…"),
    };
    let lines = [headline.and(Role::Dim, format!("  {}", words.title()))]
        .into_iter()
        .chain(words.remarks.iter().chain(&survey.about_mapped()).map(Text::dim))
        .collect::<Vec<_>>();
    let mut choices =
        Vec::from_iter(survey.groups.iter().take(MOST_LISTED).map(|group| of_cause(file.table(), words, group)));
    choices
        .extend(state.in_full(file).into_iter().flat_map(|(survey, suggestions)| beyond_causes(survey, suggestions)));
    Ok(Content { commands, ..Content::new(lines, choices) })
}

fn screen() -> Request {
    Dialog { shows_words: true, ..Dialog::screen("Words", content) }.into()
}

fn load(scene: &Scene, path: &Path, is_addition: bool) -> Result<Request> {
    if file::is_stdin(path) {
        bail!("standard input is the keyboard here");
    }
    let earlier =
        scene.tab().words.paths().iter().filter(|earlier| is_addition && !file::is_same(earlier, path)).cloned();
    let paths = Vec::from_iter(earlier.chain([file::identity(path)]));
    let reading = scene.file().opened().word_reading(&scene.workspace.overrides);
    // A file that cannot be read is not remembered.
    let read = move |_: &_| Words::read(&paths[paths.len() - 1..], &reading).map(|_| paths);
    Ok(Request::job("Reading the words", read, |scene, paths| {
        let remember = if scene.file().has_file() {
            Request::Configure(ConfigChange::Words(paths.clone()))
                .otherwise(|_, error| Request::Say(Text::warning(format!("The words are not remembered: {error}"))))
        } else {
            Request::say("The words are remembered once the table is saved")
        };
        Ok(Request::All(vec![Request::CloseDialogs, Request::LoadWords(paths), remember, screen()]))
    }))
}

fn choose_file(is_addition: bool) -> Request {
    let build = move |_: &Scene, values: &[&str]| {
        let hint =
            Text::dim("A list of words, a Hunspell dictionary such as /usr/share/hunspell/hi_IN.dic, or running text.");
        Ok(Content::new([hint], browse(values[0], move |scene, path| load(scene, path, is_addition))))
    };
    Dialog::new("Words to try", build).field("File", "").into()
}

pub fn open(scene: &Scene) -> Request {
    if scene.tab().words.paths().is_empty() { choose_file(false) } else { screen() }
}
