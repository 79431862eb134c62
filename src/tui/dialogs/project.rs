//! The steps of a project: starting it, giving a table its reference, and doing one thing for all tables.

use std::path::{Path, PathBuf};

use super::browsing::{browse, typed_path};
use super::{exporting, merging};
use crate::engine::prove::Effort;
use crate::engine::register::Conflicts;
use crate::error::{Error, Result, bail};
use crate::format::merge_markers;
use crate::model::text::{date, file};
use crate::model::unicode::display::{counted, glyphs, grouped};
use crate::ops;
use crate::ops::audit::FixedProject;
use crate::ops::harmonize::Mode;
use crate::ops::update::{UpdateOptions, Updated};
use crate::progress::Progress;
use crate::project::workspace::config_edit::ConfigChange;

use crate::project::workspace::{Opened, TableEdit, Writes};
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

fn refuse_without_file(scene: &Scene) -> Result<()> {
    if !scene.file().has_file() {
        bail!("save the table to a folder first");
    }
    Ok(())
}

/// Takes `writes`, and lists what could not be done.
fn concluding(writes: Writes, report: String, errors: Vec<Error>) -> Request {
    let listed = if errors.is_empty() {
        Request::Nothing
    } else {
        Request::show("Left as it is", errors.iter().map(Text::warning).collect())
    };
    Request::take(writes, report).and(listed)
}

fn initialize(scene: &Scene, references: Option<PathBuf>, conflicts: Conflicts, takes_ascii: bool) -> Request {
    let (folder, mut workspace) = (file::folder_of(scene.file().path()).to_owned(), scene.workspace.snapshot());
    workspace.overrides.conflicts = Some(conflicts);
    let work = move |_: &_| ops::init::run(&mut workspace, &folder, references.as_deref(), &|_| Some(takes_ascii));
    Request::job("Reading the tables", work, |_, started| {
        let report = format!("Started a project of {}", counted(started.entries.len(), "table"));
        Ok(Request::All(vec![
            Request::CloseDialogs,
            Request::take(started.writes, report),
            Request::Perform(Action::Overview),
        ]))
    })
}

fn choose_policy(references: Option<PathBuf>) -> Request {
    let conflicts =
        [(Conflicts::Refuse, "Refuse the name"), (Conflicts::LeaveOut, "Take the name, without that variant")];
    let ask_about_ascii = move |conflicts: Conflicts| {
        let choice = |(takes_ascii, title, letter)| {
            let references = references.clone();
            Choice::new(Text::plain(title), move |scene| {
                Ok(initialize(scene, references.clone(), conflicts, takes_ascii))
            })
            .on(letter)
        };
        let question = Text::plain("Does your registry also take plain ASCII names, under no table?");
        Dialog::fixed("Start a project", Content::new([question], [(true, "Yes", "y"), (false, "No", "n")].map(choice)))
            .into()
    };
    let choice = |(conflicts, title)| {
        let next = ask_about_ascii.clone();
        Choice::asking(Text::plain(title), move || next(conflicts)).keeping_dialog()
    };
    let question = Text::plain(
        "Somebody applies for a name, and another holder has one of its variants. What does your registry do?",
    );
    Dialog::fixed("Start a project", Content::new([question], conflicts.map(choice))).into()
}

/// The folders that start with `typed`, to go into.
fn folders(typed: &str) -> impl Iterator<Item = Choice> {
    browse(typed, |_, _| Ok(Request::Nothing)).into_iter().filter(|choice| choice.keeps_dialog)
}

pub fn start(scene: &Scene) -> Result<Request> {
    refuse_without_file(scene)?;
    let (table, name) = (scene.file().opened(), scene.file().file_name());
    if table.entry().is_some() {
        bail!("{name} is in a project already");
    } else if table.config.exists {
        return Ok(Request::configure(scene, ConfigChange::Join, format!("Added {name} to the project")));
    }
    let build = |_: &Scene, values: &[&str]| {
        let folder = Some(typed_path(values[0])).filter(|_| !values[0].is_empty());
        let title = if folder.is_some() {
            "Give each table its reference from this folder"
        } else {
            "Go on without references"
        };
        let go_on = folder.as_ref().is_none_or(|folder| folder.is_dir()).then(|| {
            Choice::asking(Text::of(Role::Key, title), move || choose_policy(folder.clone())).keeping_dialog()
        });
        let hint = "A project is the tables of this folder, which share one zone. ICANN holds each against its reference table: name the folder that has those.";
        Ok(Content::new([Text::dim(hint)], go_on.into_iter().chain(folders(values[0]))))
    };
    Ok(Dialog::new("Start a project", build).field("References", "").into())
}

/// Asks for a table, or for a folder from which the current table picks one.
pub fn browse_references(title: &str, hint: &'static str, take: fn(&Scene, &Path) -> Result<Request>) -> Request {
    let build = move |_: &Scene, values: &[&str]| {
        let folder = typed_path(values[0]);
        let by_tag = folder.is_dir().then(|| {
            Choice::new(Text::of(Role::Key, "Pick the one in this folder that suits the table"), move |scene| {
                take(scene, &folder)
            })
        });
        Ok(Content::new([Text::dim(hint)], by_tag.into_iter().chain(browse(values[0], take))))
    };
    Dialog::new(title, build).field("Reference", "").into()
}

pub fn keep_reference(scene: &Scene, named: &Path) -> Result<Request> {
    refuse_without_file(scene)?;
    let (named, table, mut workspace) = (named.to_owned(), scene.file().shared().clone(), scene.workspace.snapshot());
    let work = move |_: &_| {
        let file = workspace.reference_file(&named, &table.path, table.tag(), Some(table.table()))?;
        workspace.read_reference(&file, &table).map(|_| file)
    };
    Ok(Request::job("Reading the reference", work, |scene, file| {
        let report = format!("The table's reference is now {}", short_name(&file.to_string_lossy()));
        let keep = Request::configure(scene, ConfigChange::Reference(file), report);
        Ok(Request::All(vec![Request::CloseDialogs, keep, Request::Perform(Action::Audit)]))
    }))
}

pub fn choose_reference() -> Request {
    browse_references(
        "The table's reference",
        "The table may be no looser than its reference. The project keeps your choice.",
        keep_reference,
    )
}

pub fn choose_zone_reference() -> Request {
    let keep = |scene: &Scene, path: &Path| {
        refuse_without_file(scene)?;
        let (path, mut workspace) = (path.to_owned(), scene.workspace.snapshot());
        Ok(Request::job(
            "Reading the reference",
            move |_| workspace.read_version(&path).map(|_| path),
            |scene, path| {
                Ok(Request::configure(
                    scene,
                    ConfigChange::ZoneReference(path),
                    "Its variants now count for the whole zone",
                ))
            },
        ))
    };
    let hint = "ICANN's reference for a script leaves its variants in other scripts to the Common LGR.";
    Dialog::new("A reference for the whole zone", move |_, values| {
        Ok(Content::new([Text::dim(hint)], browse(values[0], keep)))
    })
    .field("Reference", "")
    .into()
}

fn follow_reference(scene: &Scene, new: &Path) -> Result<Request> {
    let (new, table, mut workspace) = (new.to_owned(), scene.file().shared().clone(), scene.workspace.snapshot());
    let work = move |progress: &Progress| {
        let mut run = |adds_new_entries| {
            ops::update::run(
                &mut workspace,
                &table,
                &UpdateOptions { new: &new, old: None, adds_new_entries },
                progress,
            )
        };
        let plain = run(false)?;
        let adding = (!plain.new_entries.is_empty()).then(|| run(true)).transpose()?;
        Ok((plain, adding))
    };
    Ok(Request::job("Comparing the references", work, |_, (plain, adding)| {
        let new_entries = Text::plain(format!("New in the reference: {}", glyphs(&plain.new_entries)));
        let lines = Vec::from_iter(adding.as_ref().map(|_| new_entries));
        let choice = |(title, Updated { result, writes, .. }): (&str, Updated)| {
            let details = Vec::from_iter(result.lines().iter().map(Text::warning));
            Choice::asking(Text::plain(title), move || {
                let show = Request::later(|scene| {
                    Ok(if merge_markers::has_markers(scene.file().document().source()) {
                        merging::settle(scene)
                    } else {
                        Request::Perform(Action::Review)
                    })
                });
                Request::take(writes.clone(), "The table follows the new reference").and(show)
            })
            .detailed(move |_| details.clone())
        };
        let choices = [("Carry the changes over, and keep the table's own", plain)]
            .into_iter()
            .chain(adding.map(|adding| ("The same, and add the new characters", adding)));
        Ok(Dialog::fixed("Follow the new reference", Content::new(lines, choices.map(choice))).into())
    }))
}

pub fn update(scene: &Scene) -> Result<Request> {
    if scene.file().options().reference.is_none() {
        bail!("first give the table the reference that it was made from, in the Project menu");
    }
    Ok(browse_references(
        "The new version of the reference",
        "What has changed in the reference is carried into the table.",
        follow_reference,
    ))
}

/// In a project, the ruleset takes the table's place. Elsewhere it opens in a tab of its own.
pub fn as_ruleset(scene: &Scene) -> Result<Request> {
    let table = scene.file().shared().clone();
    if table.table().holds_rules() {
        bail!("this table is a ruleset already");
    } else if table.entry().is_none() || !scene.file().has_file() {
        return Ok(exporting::as_ruleset(scene));
    }
    let path = table.path.with_extension("xml");
    let work = move |progress: &Progress| {
        let ruleset = ops::convert::to_ruleset(&table.version()?, &path.display().to_string(), progress)?;
        let report = replacement(&table, &path);
        let new_files = vec![(path.clone(), ruleset.document.to_bytes()?)];
        Ok((
            Writes { new_files, config: vec![(table, ConfigChange::ReplaceByRuleset(path))], ..Writes::default() },
            report,
        ))
    };
    Ok(Request::job("Converting", work, |_, (writes, report)| {
        Ok(Request::CloseDialogs.and(Request::take(writes, report)))
    }))
}

pub fn replacement(table: &Opened, ruleset: &Path) -> String {
    let [old, new] = [&*table.path, ruleset].map(|path| short_name(&path.to_string_lossy()));
    format!("{new} has taken the place of {old}, whose file stays as it is")
}

/// Applies the fixes of every audit. A text table that cannot conform becomes a ruleset.
pub fn audit_all(scene: &Scene) -> Request {
    let (tables, mut workspace) = (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot());
    let work = move |progress: &Progress| ops::audit::fix_project(&mut workspace, &tables, progress);
    Request::job("Proving the fixes", work, |_, FixedProject { count, writes, errors }| {
        let rulesets = match writes.new_files.len() {
            0 => String::new(),
            count => format!(", {} of them as rulesets", grouped(count)),
        };
        Ok(concluding(writes, format!("Brought {} in line{rulesets}", counted(count, "table")), errors))
    })
}

/// Closes the gaps that reserved variants can close. If there are none such, it shows the gaps.
pub fn harmonize_all(scene: &Scene) -> Request {
    let (tables, mut workspace) = (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot());
    let work = move |progress: &Progress| {
        ops::harmonize::run(
            &ops::harmonize::project(&mut workspace, &tables, &[])?,
            Mode::CloseSome,
            Effort::default(),
            progress,
        )
    };
    Request::job("Closing gaps", work, |_, result| {
        if result.edits.is_empty() {
            return Ok(Request::CloseDialogs.and(Request::Perform(Action::Harmony)));
        }
        let report =
            format!("Closed {} in {}", counted(result.closed.len(), "gap"), counted(result.edits.len(), "table"));
        Ok(Request::take(Writes::of_edits(result.edits), report))
    })
}

pub fn bump_all() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let (date, reason) = (
            date::parse_iso(values[1]).ok_or_else(|| Error::new("write the date as YYYY-MM-DD"))?,
            values[0].to_owned(),
        );
        let bump = move |scene: &Scene| {
            let (tables, mut workspace, reason) =
                (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot(), reason.clone());
            let work =
                move |progress: &Progress| ops::bump::due(&mut workspace, &tables, None, date, &reason, progress);
            Ok(Request::job("Comparing", work, |_, bumped| {
                let edits: Vec<TableEdit> = bumped.tables.into_iter().filter_map(|table| table.edit).collect();
                let report = format!("Bumped {}", counted(edits.len(), "table"));
                Ok(concluding(Writes::of_edits(edits), report, bumped.errors))
            }))
        };
        Ok(Content::new([], [Choice::new(Text::plain("Bump each table whose meaning has changed"), bump)]))
    };
    Dialog::form("Bump the versions", build).field("Why", "").field("Date", date::today().to_string()).into()
}
