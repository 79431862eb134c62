//! Exporting to another format, and the guided IANA submission.

use std::path::PathBuf;

use super::opening::{tab_of, typed_path};
use crate::error::{Result, bail};
use crate::format::ReferenceStyle;
use crate::format::convert::{Target, Written, convert};
use crate::report::checklist::{Item, PROCEDURE, Status};
use crate::report::submission::{self, Details, Files, Submission};
use crate::text::file;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::unicode::display::counted;
use crate::workspace::Opened;

fn confirm_export(app: &mut App, target: Target, written: Written<Vec<u8>>) {
    let loses_meaning = written.losses.iter().any(|loss| loss.changes_meaning);
    let loss = |loss: &crate::format::convert::Loss| match loss.changes_meaning {
        true => Text::of(Role::Warning, format!("▲ It cannot hold {}", loss.what)),
        false => Text::dim(format!("· It cannot hold {}", loss.what)),
    };
    let (lines, bytes): (Vec<Text>, _) = (written.losses.iter().map(loss).collect(), std::rc::Rc::new(written.text));
    let build = move |app: &App, values: &[&str]| {
        let (path, bytes) = (typed_path(values[0]), bytes.clone());
        if values[0].is_empty() || tab_of(app, &path).is_some() {
            bail!("name a file other than an open table's");
        }
        let line = match (path.exists(), loses_meaning) {
            (false, false) => Text::plain("Write it"),
            (false, true) => Text::of(Role::Warning, "Write it, although some labels would fare differently"),
            (true, _) => Text::of(Role::Warning, "Replace the file that is there"),
        };
        let cautious = (path.exists() || loses_meaning).then(|| Choice::cancel("Cancel"));
        let write = Choice::new(line, move |app| {
            file::write_atomically(&path, &bytes).map(|()| app.say(format!("Wrote {}", path.display())))
        });
        Ok(Content::new(lines.clone(), cautious.into_iter().chain([write])))
    };
    let own = &app.tab().opened.path;
    let is_taken = own.extension().is_some_and(|extension| extension == target.extension());
    let path = own.with_extension(if is_taken {
        format!("{}.{}", target.name(), target.extension())
    } else {
        target.extension().into()
    });
    app.open(Dialog::new(format!("Export as {}", target.name()), build).field("File", path.display().to_string()));
}

/// Where the preview runs on several tables, a ruleset merges them.
pub fn export(app: &mut App) {
    let merged = app.previewed_tabs().len();
    let choice = |(target, merges): (Target, bool)| {
        let about = match target {
            _ if merges => format!("RFC 7940, merging the preview's {merged} tables"),
            Target::Table(format) => format.title().into(),
            _ => "spreadsheet".into(),
        };
        Choice::doing(Text::plain(target.name()).padded(10).and(Role::Dim, about), move |app| {
            let tabs = if merges { app.previewed_tabs() } else { vec![app.tab()] };
            let documents: Vec<_> = tabs.iter().map(|tab| tab.document().clone()).collect();
            app.start_job(
                "Converting",
                move |_| convert(&Vec::from_iter(&documents), target),
                move |app, written| {
                    confirm_export(app, target, written);
                    Ok(())
                },
            );
        })
    };
    let targets = Target::ALL
        .map(|target| (target, false))
        .into_iter()
        .chain((merged > 1).then_some((Target::Table(crate::Format::Lgr), true)));
    let content = Content::new([], targets.map(choice));
    app.open(Dialog::fixed("Export", content));
}

fn write_submission(app: &mut App, folder: &std::path::Path, files: &Files, details: &Details) -> Result<()> {
    submission::write(folder, files)?;
    app.dialogs.clear();
    let mut lines = vec![Text::of(
        Role::Good,
        format!("✔ Wrote {}. Its tables were read back, and mean the same as this one.", folder.display()),
    )];
    lines.extend(files.keys().map(|name| Text::plain(format!("  {name}"))));
    lines.push(Text::dim(match app.tab_mut().opened.config.keep_submission(details) {
        Ok(()) => "The registry's details are kept in lvt.toml.".into(),
        Err(error) => format!("The registry's details were not kept: {error}"),
    }));
    lines.push(Text::dim(format!("Nothing was sent. IANA's procedure has the final word: {PROCEDURE}")));
    app.show("Submission", lines);
    Ok(())
}

fn show_checklist(app: &mut App, checklist: &[Item], files: Option<Files>, folder: PathBuf, details: Details) {
    let line = |item: &Item| {
        let role = [Role::Good, Role::Error, Role::Warning][item.status as usize];
        Text::of(role, format!("{} {}", item.mark(), item.name))
            .and(Role::Dim, format!(" [{}]", item.source))
            .and(Role::Text, format!(": {}", item.detail))
    };
    let mut items: Vec<&Item> = checklist.iter().collect();
    items.sort_by_key(|item| item.status != Status::Failed);
    let write = files.map(|files| {
        let line = Text::plain(format!("Write {} to {}", counted(files.len(), "file"), folder.display()));
        Choice::new(line, move |app| write_submission(app, &folder, &files, &details))
    });
    let choices = write.into_iter().chain([Choice::cancel("Back to the details")]);
    app.open(Dialog::fixed("Submission checklist", Content::new(items.into_iter().map(line), choices)));
}

pub fn submit(app: &mut App) {
    let build = |_: &App, values: &[&str]| {
        let [registry, tlds, tag, effective, contact, email, url, previous, folder] =
            std::array::from_fn(|index| values[index].to_owned());
        if folder.is_empty() {
            bail!("name the folder to write");
        }
        let tlds = tlds.split([' ', ',']).filter(|tld| !tld.is_empty()).map(String::from).collect();
        let details = Details { registry, tlds, tag, effective, contact, email, url };
        let check = move |app: &mut App| {
            let (opened, options, overrides) = (app.tab().opened.clone(), app.tab().options.clone(), app.overrides);
            let (details, folder) = (details.clone(), typed_path(&folder));
            let previous = Some(typed_path(&previous)).filter(|_| !["", "-"].contains(&previous.as_str()));
            let prepare = move |_: &_| {
                let mut previous = previous.map(|path| Opened::open(&path, &overrides)).transpose()?;
                previous.iter_mut().for_each(|previous| previous.share_zone_rules(&opened));
                let (previous, options) =
                    (previous.as_ref().map(|own| &own.document), &crate::check::Options { baseline: None, ..options });
                let submission = Submission {
                    document: &opened.document,
                    previous,
                    details,
                    options,
                    references: ReferenceStyle::Keep,
                };
                let checklist = submission.checklist();
                let files = checklist
                    .iter()
                    .all(|item| item.status != Status::Failed)
                    .then(|| submission.files())
                    .transpose()?;
                Ok((checklist, files, submission.details))
            };
            app.start_job("Checking the submission", prepare, move |app, (checklist, files, details)| {
                show_checklist(app, &checklist, files, folder, details);
                Ok(())
            });
        };
        let hint = Text::dim("The previous submission is a file or REV:PATH; leave it empty for a first one.");
        Ok(Content::new([hint], [Choice::doing(Text::plain("Go through the checklist"), check).keeping_dialog()]))
    };
    let (details, path) = (app.tab().opened.submission_details(), &app.tab().opened.path);
    let folder = path.with_file_name(format!("{}-submission", path.file_stem().unwrap_or_default().display()));
    let fields = [
        ("Registry", details.registry),
        ("TLDs", details.tlds.join(" ")),
        ("Language or script", details.tag),
        ("Effective date", details.effective),
        ("Contact", details.contact),
        ("Email", details.email),
        ("Web address", details.url),
        ("Previous submission", String::new()),
        ("Folder to write", folder.display().to_string()),
    ];
    app.open(
        fields
            .into_iter()
            .fold(Dialog::new("IANA submission", build), |dialog, (label, value)| dialog.field(label, value)),
    );
}
