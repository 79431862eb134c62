//! The guided IANA submission, of one table or of all.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::browsing::typed_path;
use super::{saving, versions};
use crate::analysis::table::diff::is_bump_due;
use crate::error::{Error, Result, bail};
use crate::format::ReferenceStyle;
use crate::model::text::date;
use crate::model::unicode::display::counted;
use crate::ops;
use crate::ops::submit::checklist::{ChecklistItem, ItemStatus};
use crate::ops::submit::remedy::{Field, Remedy};
use crate::ops::submit::{PROCEDURE, PreparedSubmission, SubmitOptions};
use crate::progress::Progress;
use crate::project::config::details::Details;
use crate::project::workspace::Writes;
use crate::project::workspace::baseline::Baseline;
use crate::project::workspace::config_edit::ConfigChange;
use crate::project::workspace::previous::SUBMISSIONS;
use crate::project::workspace::project::ZoneTables;
use crate::project::workspace::submitted::Files;
use crate::report::submission;
use crate::tui::action::Action;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::{Text, short_name};
use crate::tui::theme::Role;

/// In the order of the form. The last two are for one table alone.
const FIELDS: [(Field, &str); 9] = [
    (Field::Registry, "Registry"),
    (Field::Tlds, "TLDs"),
    (Field::Contact, "Contact"),
    (Field::Email, "Email"),
    (Field::Phone, "Telephone"),
    (Field::Url, "Web address"),
    (Field::Effective, "Effective date"),
    (Field::Tag, "Language or script"),
    (Field::Previous, "Previous submission"),
];
const FOR_ALL: usize = 7;

fn position(field: Field) -> usize {
    FIELDS.iter().position(|(own, _)| *own == field).unwrap_or(0)
}

/// A table with its checklist, and with its files if it has passed.
struct Checked {
    prepared: PreparedSubmission,
    files: Option<Files>,
}

impl Checked {
    fn of(prepared: PreparedSubmission) -> Result<Self> {
        Ok(Self { files: prepared.enclosures.as_ref().map(submission::files).transpose()?, prepared })
    }

    fn items(&self, status: ItemStatus) -> impl Iterator<Item = &ChecklistItem> {
        self.prepared.checklist.iter().filter(move |item| item.status == status)
    }
}

/// The action that leads to the remedy.
pub fn action_for(remedy: Remedy) -> Option<Action> {
    Some(match remedy {
        Remedy::Field(_) => return None,
        Remedy::Problems | Remedy::Fix(_) => Action::NextProblem,
        Remedy::SetVersion | Remedy::Bump => Action::Bump,
        Remedy::AddRule => Action::AddRule,
        Remedy::Reference => Action::Reference,
        Remedy::Audit => Action::Audit,
        Remedy::Project => Action::Project,
        Remedy::Harmonize => Action::Harmony,
    })
}

pub fn item_line(scene: &Scene, item: &ChecklistItem) -> Text {
    let role = if item.status == ItemStatus::Failed { Role::Error } else { Role::Warning };
    let remedy = match item.remedy.map(|remedy| (remedy, action_for(remedy))) {
        Some((Remedy::Field(field), _)) => format!("  See the field \"{}\".", FIELDS[position(field)].1),
        Some((_, Some(action))) => match scene.keymap.keys(action).first() {
            Some(key) => format!("  {key}: {}.", action.entry().name.replace('-', " ")),
            None => format!("  Project menu: {}.", action.entry().name),
        },
        _ => String::new(),
    };
    Text::of(role, format!("{} {}", item.mark(), item.name))
        .and(Role::Text, format!(": {}.", item.finding))
        .and(Role::Key, remedy)
}

/// Saves the tables too, so that what was submitted is what their files hold.
fn write(scene: &Scene, tables: &[Checked], details: Details, folder: &Path) -> Request {
    let passed =
        Vec::from_iter(tables.iter().filter_map(|one| Some((one.prepared.folder.clone(), one.files.clone()?))));
    let mut lines = vec![Text::of(Role::Good, format!("✔ Wrote {}", folder.display()))];
    match &passed[..] {
        [(_, files)] if tables.len() == 1 => lines.extend(files.keys().map(|name| Text::plain(format!("  {name}")))),
        _ => lines.extend(
            passed.iter().map(|(folder, _)| Text::plain(format!("  {}", short_name(&folder.to_string_lossy())))),
        ),
    }
    let closing = [
        "Each complete table is proved to mean the same as yours.",
        "Nothing was sent. IANA's procedure has the final word:",
        PROCEDURE,
    ];
    lines.extend(closing.map(Text::dim));
    let submitted = tables
        .iter()
        .filter(|one| one.files.is_some())
        .filter_map(|one| scene.workspace.id_of(&one.prepared.table.path));
    let submitted = Vec::from_iter(submitted);
    let saves =
        Vec::from_iter(saving::unsaved(scene).into_iter().filter(|id| tables.len() > 1 || submitted.contains(id)));
    let keep = Request::Configure(ConfigChange::Submission(details))
        .otherwise(|_, error| Request::Say(Text::warning(format!("The registry's details were not kept: {error}"))));
    Request::All(vec![
        Request::take(
            Writes { saves, folders: passed, ..Writes::default() },
            "The project keeps the registry's details",
        ),
        Request::CloseDialogs,
        Request::Submitted(submitted),
        keep,
        Request::show("Submission", lines),
    ])
}

fn checklist(scene: &Scene, tables: Vec<Checked>, errors: &[Error], details: Details, folder: PathBuf) -> Request {
    let mut lines = Vec::from_iter(errors.iter().map(Text::error));
    let has_several = tables.len() + errors.len() > 1;
    let (mut ready, mut stopped): (Vec<&Checked>, Vec<&Checked>) = tables.iter().partition(|one| one.files.is_some());
    let first_field = stopped.iter().flat_map(|one| one.items(ItemStatus::Failed)).find_map(|item| match item.remedy {
        Some(Remedy::Field(field)) => Some(position(field)).filter(|place| !has_several || *place < FOR_ALL),
        _ => None,
    });
    let count = ready.len();
    stopped.append(&mut ready);
    for one in stopped {
        let (role, sign) = if one.files.is_some() { (Role::Good, "✔") } else { (Role::Error, "✖") };
        let passed = Text::dim(format!("{} passed", counted(one.items(ItemStatus::Passed).count(), "check")));
        lines.push(Text::of(role, format!("{sign} {}  ", short_name(one.prepared.table.name()))).then(passed));
        for item in one.items(ItemStatus::Failed).chain(one.items(ItemStatus::Advice)) {
            // The form for all tables lacks some fields.
            let is_in_form = |remedy: &Remedy| {
                !has_several || !matches!(remedy, Remedy::Field(field) if position(*field) >= FOR_ALL)
            };
            lines.push(
                Text::plain("  ")
                    .then(item_line(scene, &ChecklistItem { remedy: item.remedy.filter(is_in_form), ..item.clone() })),
            );
        }
    }
    let (tables, title) = (Rc::new(tables), format!("Write {} to {}", counted(count, "submission"), folder.display()));
    let write = Choice::new(Text::plain(title), move |scene| Ok(write(scene, &tables, details.clone(), &folder)));
    let back = Choice::asking(Text::plain("Back to the details"), move || {
        first_field.map_or(Request::Nothing, Request::FocusField)
    });
    let choices = (count > 0).then_some(write).into_iter().chain([back.on("c")]);
    Dialog::fixed("Submission checklist", Content::new(lines, choices)).into()
}

/// Without `tables`, of the current table alone.
fn check(scene: &Scene, options: SubmitOptions, tables: Option<ZoneTables>) -> Request {
    let (table, mut workspace) = (scene.file().shared().clone(), scene.workspace.snapshot());
    let (details, folder) = (options.details.clone(), options.folder.clone());
    let prepare = move |progress: &Progress| {
        let (prepared, errors) = match &tables {
            Some(tables) => ops::submit::project(&mut workspace, tables, &options, progress)?,
            None => (vec![ops::submit::one(&mut workspace, &table, &options, progress)?], Vec::new()),
        };
        Ok((prepared.into_iter().map(Checked::of).collect::<Result<Vec<_>>>()?, errors))
    };
    Request::job("Checking the submission", prepare, move |scene, (tables, errors)| {
        Ok(checklist(scene, tables, &errors, details, folder))
    })
}

fn form(details: Details, folder: &Path, is_for_all: bool) -> Request {
    let count = if is_for_all { FOR_ALL } else { FIELDS.len() };
    let build = move |_: &Scene, values: &[&str]| {
        let (folder, values) = (values[count], &values[..count]);
        let [registry, tlds, contact, email, phone, url, effective, tag, previous] =
            std::array::from_fn(|index| values.get(index).copied().unwrap_or_default().to_owned());
        if folder.is_empty() {
            bail!("name the folder to write");
        }
        let tlds = tlds.split([' ', ',']).filter(|tld| !tld.is_empty()).map(String::from).collect();
        let details = Details { registry, tlds, tag, effective, contact, email, phone, url };
        let (previous, folder) =
            (Some(typed_path(&previous)).filter(|_| !["", "-"].contains(&previous.as_str())), typed_path(folder));
        let check = move |scene: &Scene| {
            let options = SubmitOptions {
                details: details.clone(),
                previous: previous.clone(),
                references: ReferenceStyle::Keep,
                folder: folder.clone(),
            };
            Ok(check(scene, options, is_for_all.then(|| scene.workspace.zone_tables_for(scene.tab().id))))
        };
        let hint = if is_for_all {
            "What is left empty is taken from each table's header."
        } else {
            "lvt finds the previous submission by itself, unless you name its folder or file."
        };
        Ok(Content::new(
            [Text::dim(hint)],
            [Choice::new(Text::plain("Go through the checklist"), check).keeping_dialog()],
        ))
    };
    let Details { registry, tlds, tag, effective, contact, email, phone, url } = details;
    let values = [registry, tlds.join(" "), contact, email, phone, url, effective, tag, String::new()];
    let fields = FIELDS.iter().zip(values).take(count).map(|((_, label), value)| (*label, value));
    let fields = fields.chain([("Folder to write", folder.display().to_string())]);
    fields.fold(Dialog::form("IANA submission", build), |dialog, (label, value)| dialog.field(label, value)).into()
}

fn home(scene: &Scene) -> PathBuf {
    let table = scene.file().opened();
    if table.config.exists && !table.config.is_bundled {
        table.config.folder.join(SUBMISSIONS)
    } else {
        table.path.with_file_name(SUBMISSIONS)
    }
}

fn form_for_one(scene: &Scene) -> Request {
    let (stem, version) =
        (scene.file().path().file_stem().unwrap_or_default(), scene.table().meta.version().unwrap_or("1"));
    let name = format!("{}-{}", stem.display(), version.replace(|c: char| !c.is_alphanumeric() && c != '.', "_"));
    form(scene.file().opened().submission_details(), &home(scene).join(name), false)
}

/// Stops first if the table's meaning has changed under its number.
pub fn one(scene: &Scene) -> Request {
    let (table, mut workspace) = (scene.file().shared().clone(), scene.workspace.snapshot());
    let (is_known_due, has_file) = (scene.file().is_bump_due(), scene.file().has_file());
    let work = move |progress: &Progress| {
        let earlier =
            (has_file && !is_known_due).then(|| Baseline::for_bump(&mut workspace, &[&table]).ok()?.version(0));
        let versions = earlier.flatten().zip(table.version().ok());
        Ok(is_known_due || versions.is_some_and(|(old, new)| is_bump_due(&old, &new, progress).unwrap_or(true)))
    };
    Request::job("Comparing", work, |scene, is_due| {
        if !is_due {
            return Ok(form_for_one(scene));
        }
        let choices = [
            Choice::new(Text::plain("Bump the version, and go on"), |scene| {
                Ok(versions::bump_and(scene, Some(Action::Submit)))
            })
            .on("b"),
            Choice::new(Text::plain("Go on: the table has never been published as it was"), |scene| {
                Ok(form_for_one(scene))
            })
            .on("g"),
            Choice::cancel("Cancel"),
        ];
        let line = Text::warning("The table's meaning has changed, and its version has not.");
        Ok(Dialog::fixed("A bump is due", Content::new([line], choices)).into())
    })
}

/// Stops first if any table's meaning has changed under its number.
pub fn all(scene: &Scene) -> Result<Request> {
    let (tables @ ZoneTables::Named(_), mut workspace) =
        (scene.workspace.zone_tables_for(scene.tab().id), scene.workspace.snapshot())
    else {
        bail!("these tables are no project yet; the Project menu starts one");
    };
    let work = move |progress: &Progress| {
        Ok(ops::bump::due(&mut workspace, &tables, None, date::today(), "", progress).map_or(0, |due| due.tables.len()))
    };
    Ok(Request::job("Comparing", work, |scene, due| {
        let open_form = |scene: &Scene| {
            let today = date::today().to_string();
            let names = (1..).map(|number| if number == 1 { today.clone() } else { format!("{today}-{number}") });
            let folder = names.map(|name| home(scene).join(name)).find(|folder| !folder.exists()).unwrap_or_default();
            Ok(form(
                Details { effective: today.clone(), ..scene.file().opened().config.submission.clone() },
                &folder,
                true,
            ))
        };
        if due == 0 {
            return open_form(scene);
        }
        let choices = [
            Choice::asking(Text::plain("Bump them"), || Request::Perform(Action::BumpAll)).on("b"),
            Choice::new(Text::plain("Go on: their versions have never been published"), open_form).on("g"),
            Choice::cancel("Cancel"),
        ];
        let line =
            Text::warning(format!("The meaning of {} has changed under the same version.", counted(due, "table")));
        Ok(Dialog::fixed("A bump is due", Content::new([line], choices)).into())
    }))
}
