//! Sample labels and the preview's settings; the procedure's steps; the label inspector.

use crate::analysis::table::explain::Subject;
use crate::engine::register::{RefusalCause, trace};
use crate::error::{Error, Result, bail};
use crate::model::label::inspect::inspect;
use crate::model::label::list::labels_in;
use crate::model::table::Table;
use crate::model::text::one_line;
use crate::model::unicode::display::{counted, describe, glyph};
use crate::project::config::FILE_NAME;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::{OpenFile, SampleEdit};
use crate::tui::panes::Place;
use crate::tui::request::{Choice, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

const MOST_AT_ONCE: usize = 100;

fn sample(scene: &Scene) -> Result<String> {
    scene.sample().map(String::from).ok_or_else(|| Error::new("there is no sample label"))
}

fn keep(scene: &Scene, labels: Vec<String>) -> Request {
    let place = scene.file().opened().config.folder.join(FILE_NAME);
    let report = if scene.file().has_file() {
        format!("Kept in {}", place.display())
    } else {
        "Added. It is kept once the table is saved to a file".into()
    };
    let show = Request::ShowSample(labels[0].clone());
    Request::EditSamples(SampleEdit::Add(labels), report).and(show)
}

pub fn try_label(text: &str) -> Request {
    let build = |scene: &Scene, values: &[&str]| {
        let labels =
            labels_in(&values[0].replace(char::is_whitespace, "\n"), scene.workspace.overrides.origin.as_deref())?;
        if labels.is_empty() {
            return Ok(Content::hint("A name or its xn-- form, or several with spaces between."));
        } else if labels.len() > MOST_AT_ONCE {
            bail!("that is more than {MOST_AT_ONCE} labels; try a long list as words");
        }
        let outcome = |label: &String| match scene.procedure().run(label) {
            Ok(package) => Text::of(Role::Good, "✔ ")
                .and(Role::Text, glyph(&package.label.unicode))
                .and(Role::Dim, format!("  {}  {}", package.label.ascii, counted(package.count(), "label"))),
            Err(refusal) => {
                let rule = scene.procedure().rule_against(label).map_or(String::new(), |rule| format!("  {rule}"));
                Text::of(Role::Error, "✖ ").and(Role::Text, glyph(label) + &rule).and(Role::Dim, format!("  {refusal}"))
            }
        };
        let lines: Vec<Text> = labels.iter().take(12).map(outcome).collect();
        Ok(Content::new(
            lines,
            [Choice::new(Text::plain("Add to the samples"), move |scene| Ok(keep(scene, labels.clone())))],
        ))
    };
    Dialog::new("Try a label", build)
        .field("Label", labels_in(text, None).unwrap_or_else(|_| vec![one_line(text)]).join(" "))
        .into()
}

pub fn expect(scene: &Scene) -> Result<Request> {
    let (label, file) = (sample(scene)?, scene.file());
    if scene.previewed().iter().any(|other| other.id != file.id) || !file.has_file() {
        bail!("an outcome is kept for one table, which must be saved to a file first");
    } else if file.policy() != file.opened().config.policy {
        bail!(
            "the preview's policy differs from the project's, under which this test would be run; choose that one first"
        );
    }
    let sets = match scene.procedure().run(&label) {
        Ok(package) => {
            let sets = package.sets(crate::limits::ENUMERATION).ok().filter(|sets| sets.is_exact);
            Some(sets.ok_or_else(|| Error::new("this package cannot be counted exactly"))?)
        }
        Err(_) => None,
    };
    let stated = match &sets {
        Some(sets) => format!("has {} zone and {} reserved labels", sets.zone.count(), sets.reserved.count()),
        None => "is refused".into(),
    };
    let report = format!("From now on, the checks fail unless {} {stated}", glyph(&label));
    Ok(Request::EditSamples(SampleEdit::Configure(ConfigChange::Expect(vec![(label, sets)])), report))
}

pub fn steps(scene: &Scene) -> Result<Request> {
    let label = sample(scene)?;
    let mut lines = Vec::new();
    for (heading, details) in trace::steps(&scene.procedure(), &label) {
        lines.push(Text::of(Role::Strong, heading));
        lines.extend(details.into_iter().map(|detail| Text::plain(format!("   {detail}"))));
    }
    Ok(Request::show(format!("The procedure for {}", glyph(&label)), lines))
}

/// In a ruleset, the types that made `variant` and the action that decided on it, with a way to that action.
fn decision(table: &Table, label: &str, variant: &str) -> (Vec<Text>, Option<Choice>) {
    let ways = table.ways(label, variant);
    let Some(way) = ways.first() else { return (Vec::new(), None) };
    let types = Some(table.types_behind(label, variant).join(" ")).filter(|types| !types.is_empty());
    let mut lines = vec![
        Text::dim("Types").padded(12).and(Role::Citation, types.unwrap_or("none".into())),
        Text::dim("Decided by").padded(12).and(Role::Text, table.name_of_bar(&RefusalCause::Action(way.action))),
    ];
    let subject = Subject::Action(way.action);
    lines.extend(subject.sentences(table).into_iter().map(Text::dim));
    let go = Choice::asking(Text::plain(format!("Go to the {}", subject.title(table))), move || {
        super::rule_list::open(Some(subject.clone()), None)
    });
    (lines, (way.action < table.rules.actions.len()).then_some(go))
}

/// The rows that made the variant under the cursor, or that made it in the baseline.
pub fn origins(scene: &Scene) -> Result<Request> {
    let (label, Some(variant)) = (sample(scene)?, scene.tab().package.label()) else { return steps(scene) };
    let [new, old] =
        [scene.procedure(), scene.sources().baseline_procedure()].map(|procedure| procedure.run(&label).ok());
    let judged = new.as_ref().and_then(|package| package.judge(variant.into()));
    let mut lines = vec![match &judged {
        Some(judged) => {
            let remark = judged.reason.as_ref().map(ToString::to_string).or(judged.a_label.clone()).unwrap_or_default();
            Text::plain(&judged.disposition).and(Role::Dim, format!("  {remark}"))
        }
        None => Text::of(Role::Removed, "No longer in the package. In the baseline these rows made it:"),
    }];
    let package = if judged.is_some() { new } else { old };
    let choice = |origin: trace::Origin| {
        let holds_it = |file: &&OpenFile| {
            [file.table(), file.baseline().table()].into_iter().any(|table| std::ptr::eq(table, origin.table))
        };
        let file = scene.files().find(holds_it).unwrap_or(scene.file());
        let place = file
            .document()
            .line_of(origin.entry)
            .map_or(String::new(), |line| format!("  {}, line {line}", file.file_name()));
        let line =
            Text::plain(format!("{} → {}", describe(origin.entry), describe(origin.replacement))).and(Role::Dim, place);
        let (id, row) = (file.id, Place::Entry(origin.entry.into()));
        Choice::new(line, move |scene| {
            let show = if id == scene.tab().id { Request::Nothing } else { Request::ShowTab(id) };
            Ok(show.and(Request::GoTo(row.clone())))
        })
    };
    let mut choices: Vec<Choice> = package.iter().flat_map(|package| package.origins(variant)).map(choice).collect();
    lines.extend(choices.is_empty().then(|| Text::dim("This is the label itself.")));
    if let Some(package) = package.filter(|_| judged.is_some()) {
        let (told, go) = decision(scene.table(), &package.label.unicode, variant);
        lines.extend(told);
        choices.extend(go);
    }
    Ok(Dialog::fixed(format!("Where {} comes from", glyph(variant)), Content::new(lines, choices)).into())
}

pub fn ticked(is_on: bool, title: &str) -> Text {
    Text::of(Role::Key, if is_on { "[x] " } else { "[ ] " }).and(Role::Text, title)
}

/// The open tables, and those that `lvt.toml` names, which are opened when they are ticked.
pub fn languages() -> Request {
    let build = |scene: &Scene, _: &[&str]| {
        let (config, previewed) = (&scene.file().opened().config, scene.previewed());
        let mut choices = Vec::new();
        for file in scene.files() {
            let (id, is_on) = (file.id, previewed.iter().any(|other| other.id == file.id));
            choices.push(Choice::asking(ticked(is_on, file.file_name()), move || Request::ToggleLanguage(id)));
        }
        let origin = if config.is_bundled { Origin::Example } else { Origin::File };
        for path in config.table_paths().into_iter().filter(|path| scene.workspace.id_within(config, path).is_none()) {
            let line = ticked(false, &path.display().to_string()).and(Role::Dim, "  not open yet");
            choices.push(Choice::asking(line, move || Request::OpenLanguage(origin(path.clone()))));
        }
        let hint =
            Text::dim("A label must be valid in every ticked table, as in a registration for several languages.");
        Ok(Content::new([hint], choices.into_iter().map(Choice::keeping_dialog)))
    };
    Dialog::new("Tables of the preview", build).into()
}

pub fn inspector(label: &str) -> Request {
    let build = |scene: &Scene, values: &[&str]| {
        if values[0].is_empty() {
            return Ok(Content::hint("Any name or its xn-- form. Give its other form too, to check the pair."));
        }
        let choice = |(title, lookup): (&str, bool)| {
            let account =
                inspect(values[0], Some(values[1]).filter(|pair| !pair.is_empty()), lookup, scene.file().policy().idna)
                    .account();
            let lines: Vec<Text> = account
                .into_iter()
                .map(|(fails, line)| Text::of(if fails { Role::Error } else { Role::Text }, line))
                .collect();
            Choice::inert(Text::plain(title)).detailed(move |_| lines.clone())
        };
        Ok(Content::new(
            [],
            [("Registration (RFC 5891 section 4)", false), ("Lookup (RFC 5891 section 5)", true)].map(choice),
        ))
    };
    Dialog::new("Label inspector", build).field("Label", label).field("Other form", "").into()
}
