//! What a tag, a class, a rule or an action does, in sentences and in real labels.

use crate::analysis::table::explain::{ExampleGroup, Examples, Subject, Users};
use crate::analysis::table::words::WordRefusal;
use crate::engine::register::Procedure;
use crate::model::table::Table;
use crate::model::unicode::display::{counted, glyph, glyphs, grouped};
use crate::project::authoring::Proposal;
use crate::project::workspace::Edit;
use crate::tui::request::{Choice, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_SAMPLES: usize = 12;
const MOST_WORDS: usize = 12;
const HEADING_WIDTH: usize = 16;

fn headed(heading: &str) -> Text {
    Text::dim(heading).padded(HEADING_WIDTH)
}

/// The first `most` of `members`, as characters.
pub fn characters(members: &[char], most: usize) -> String {
    let shown: Vec<String> = members.iter().take(most).map(|c| glyph(&c.to_string())).collect();
    match members.len() - shown.len() {
        _ if members.is_empty() => "no entry".into(),
        0 => shown.join(" "),
        more => format!("{} and {} more", shown.join(" "), grouped(more)),
    }
}

fn group_line(ExampleGroup { heading, is_refusal, labels }: ExampleGroup) -> Text {
    if labels.is_empty() {
        headed(heading).and(Role::Dim, "none found among short labels that IDNA allows")
    } else {
        headed(heading).and(if is_refusal { Role::Removed } else { Role::Good }, labels.join("  "))
    }
}

fn users_line(subject: &Subject, table: &Table) -> Option<Text> {
    let Users { rows, others } = subject.users(table);
    let rows = (!rows.is_empty() && !matches!(subject, Subject::Tag(_))).then(|| counted(rows.len(), "row"));
    let shared = if let Subject::Tag(tag) = subject { table.context_of_tagged(tag) } else { None };
    let rows = rows.or(shared.map(|context| format!("its rows, which all have the context {context}")));
    let names: Vec<String> = rows.into_iter().chain(others.iter().take(30).map(|user| user.title(table))).collect();
    match subject {
        Subject::Action(_) | Subject::ZoneRule(_) => None,
        _ if names.is_empty() => Some(headed("Used by").and(Role::Warning, "nothing, so it has no effect")),
        _ => Some(headed("Used by").and(Role::Text, names.join(", "))),
    }
}

/// Each sample under `table`. Those whose outcome differs from the present one come first.
fn samples_line(scene: &Scene, table: &Table) -> Option<Text> {
    let outcome = |table: &Table, label: &str| {
        let package = Procedure::new([table], scene.file().policy()).run(label).ok()?;
        Some(
            package
                .sets(crate::tui::preview::summaries::BUDGET)
                .ok()
                .map(|sets| [sets.zone.count(), sets.reserved.count()]),
        )
    };
    let mut told = Vec::new();
    for label in scene.file().samples().iter().take(MOST_SAMPLES) {
        let (before, after) = (outcome(scene.table(), label), outcome(table, label));
        let change = match &after {
            _ if before == after => String::new(),
            None => " (now refused)".into(),
            Some(Some([zone, reserved])) if before.is_some() => format!(" (now {zone} zone + {reserved})"),
            Some(_) => " (now accepted)".into(),
        };
        let (sign, role) = if after.is_some() { ("✔", Role::Good) } else { ("✖", Role::Error) };
        told.push((
            before == after,
            Text::of(role, sign).and(Role::Text, format!(" {}", glyph(label))).and(Role::Changed, change + "  "),
        ));
    }
    told.sort_by_key(|(is_same, _)| *is_same);
    let untold = scene.file().samples().len() - told.len();
    let more = if untold > 0 { format!("and {} that are not tried here", grouped(untold)) } else { String::new() };
    (!told.is_empty())
        .then(|| told.into_iter().fold(headed("Samples"), |line, (_, text)| line.then(text)).and(Role::Dim, more))
}

/// The words that `subject` refuses under `table`, which `proposal` makes of the scene's if there is one.
fn words_lines(scene: &Scene, table: &Table, subject: Option<&Subject>, proposal: Option<&Proposal>) -> Vec<Text> {
    let (state, file) = (&scene.tab().words, scene.file());
    let Some(words) = state.words() else { return Vec::new() };
    let trial = proposal.map(|proposal| state.trial(file, format!("{proposal:?}"), table));
    let survey =
        trial.as_ref().map_or_else(|| state.survey(file)?.ok(), |trial| trial.as_ref().map(|trial| &trial.survey));
    let Some(survey) = survey else { return vec![headed("Words").and(Role::Dim, "counting…")] };
    let is_its = |group: &&crate::analysis::table::words::Group| match (&group.cause, subject) {
        (WordRefusal::Action(index), Some(Subject::Action(own))) => index == own,
        (cause, _) => subject.is_some() && super::refused_words::subject_of(cause, table).as_ref() == subject,
    };
    let refused = Vec::from_iter(survey.groups.iter().filter(is_its).flat_map(|group| &group.refused));
    let count = format!("refuses {} of {}  ", grouped(refused.len()), grouped(survey.words));
    let own = headed("Words").and(if refused.is_empty() { Role::Good } else { Role::Error }, count);
    let own = refused
        .iter()
        .take(MOST_WORDS)
        .fold(own, |line, one| line.then(super::refused_words::marked(words, one)).and(Role::Text, "  "));
    let mut lines =
        Vec::from_iter(subject.filter(|subject| !matches!(subject, Subject::Tag(_) | Subject::Class(_))).map(|_| own));
    for change in trial.iter().flatten().map(|trial| &trial.change) {
        let changes = [("Words lost", Role::Removed, &change.lost), ("Words gained", Role::Good, &change.gained)];
        let told = changes.into_iter().filter(|(.., changed)| !changed.is_empty());
        lines.extend(told.map(|(heading, role, changed)| {
            headed(heading).and(role, grouped(changed.len())).and(Role::Text, format!("  {}", glyphs(changed)))
        }));
    }
    lines
}

/// `table` is the scene's, or what `proposal` would make of it.
pub fn lines(scene: &Scene, table: &Table, subject: &Subject, proposal: Option<&Proposal>) -> Vec<Text> {
    let mut lines: Vec<Text> = subject.sentences(table).into_iter().map(Text::plain).collect();
    if let Subject::Class(_) | Subject::Tag(_) = subject {
        lines.push(headed("Members").and(Role::Text, characters(&subject.members(table), 200)));
    }
    if let Some(fault) = &table.fault {
        lines.push(Text::warning(format!("No label is judged until this is mended: {fault}")));
        return lines;
    }
    lines.extend(words_lines(scene, table, Some(subject), proposal));
    let examples = Examples::of(table, subject, scene.file().policy());
    lines.extend(examples.groups(subject).into_iter().map(group_line));
    let baseline = scene.file().baseline().table();
    let changes = (baseline.fault.is_none()).then(|| examples.changes_since(baseline));
    lines.extend(changes.into_iter().flatten().filter(|group| !group.labels.is_empty()).map(group_line));
    lines.extend(samples_line(scene, table));
    lines.extend(users_line(subject, table));
    lines
}

/// The place of `subject` on the rules screen, whose first line adds a rule.
pub fn position_of(subject: &Subject, table: &Table) -> Option<usize> {
    Subject::all(table).iter().position(|listed| listed == subject).map(|index| index + 1)
}

/// Makes `proposal` one step of the history. The rules screen, if it is open, then points at what was edited.
pub fn carry_out(scene: &Scene, proposal: &Proposal, report: &str) -> crate::error::Result<Request> {
    let (_, subject) = proposal.tried_on(scene.file().document())?;
    let edit = match proposal.clone() {
        Proposal::Changes(changes, _) => Request::Edit(Edit::Changes(changes), report.into()),
        Proposal::Zone(edit) => Request::EditZoneRules(edit, None, report.into()),
    };
    let point = move |scene: &Scene| {
        Ok(subject.and_then(|subject| position_of(&subject, scene.table())).map_or(Request::Nothing, Request::PointAt))
    };
    Ok(edit.and(Request::later(point)))
}

/// A choice that carries `proposal` out, and shows beforehand what that would do.
pub fn choice(title: &str, report: String, proposal: Proposal) -> Choice {
    let shown = proposal.clone();
    let details = move |scene: &Scene| match shown.tried_on(scene.file().document()) {
        Ok((tried, Some(subject))) => lines(scene, tried.table(), &subject, Some(&shown)),
        Ok((tried, None)) => words_lines(scene, tried.table(), None, Some(&shown))
            .into_iter()
            .chain(samples_line(scene, tried.table()))
            .collect(),
        Err(error) => vec![Text::warning(error)],
    };
    Choice::new(Text::plain(title), move |scene| carry_out(scene, &proposal, &report)).detailed(details)
}
