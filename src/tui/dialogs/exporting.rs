//! Exporting to another format.

use std::path::PathBuf;
use std::rc::Rc;

use super::browsing::typed_path;
use crate::error::{Result, bail};
use crate::format::Format;
use crate::format::convert::{Loss, Target, Written};
use crate::ops;
use crate::report::section::Page;
use crate::report::{page_html, page_markdown, table_html};
use crate::tui::request::{Choice, Content, Dialog, Origin, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;
use crate::tui::theme::Role;

/// Asks where to write a result. `warning` is why that may be unwise.
pub fn write_file(
    title: String,
    lines: Vec<Text>,
    warning: Option<&'static str>,
    path: PathBuf,
    bytes: Vec<u8>,
) -> Request {
    let bytes = Rc::new(bytes);
    let build = move |scene: &Scene, values: &[&str]| {
        if values[0].is_empty() {
            bail!("name a file");
        }
        let (path, bytes) = (typed_path(values[0]), bytes.clone());
        scene.workspace.refuse_to_replace(&path)?;
        let warning = if path.exists() { Some("Replace the file that is there") } else { warning };
        let line = warning.map_or(Text::plain("Write it"), |warning| Text::of(Role::Warning, warning));
        let write =
            move || Request::Write(path.clone(), bytes.clone()).and(Request::say(format!("Wrote {}", path.display())));
        let cautious = warning.map(|_| Choice::cancel("Cancel"));
        Ok(Content::new(lines.clone(), cautious.into_iter().chain([Choice::asking(line, write)])))
    };
    Dialog::new(title, build).field("File", path.display().to_string()).into()
}

fn confirm_export(scene: &Scene, [name, ending]: [&str; 2], written: Written<Vec<u8>>) -> Request {
    let line = |loss: &Loss| {
        if loss.changes_meaning {
            Text::warning(format!("It cannot hold {}", loss.what))
        } else {
            Text::dim(format!("· It cannot hold {}", loss.what))
        }
    };
    let loses_meaning = written.losses.iter().any(|loss| loss.changes_meaning);
    let warning = loses_meaning.then_some("Write it, although some labels would fare differently");
    let source = scene.file().path();
    let path = if source.extension().is_some_and(|extension| extension == ending) {
        source.with_extension(format!("{name}.{ending}"))
    } else {
        source.with_extension(ending)
    };
    write_file(format!("Export as {name}"), written.losses.iter().map(line).collect(), warning, path, written.text)
}

/// Where the preview runs on several tables, a ruleset merges them.
pub fn export(scene: &Scene) -> Request {
    let merged = scene.previewed().len();
    let choice = |(target, merges): (Target, bool)| {
        let about = match target {
            _ if merges => format!("RFC 7940, merging the preview's {merged} tables"),
            Target::Table(format) => format.title().into(),
            _ => "spreadsheet".into(),
        };
        Choice::new(Text::plain(target.name()).padded(10).and(Role::Dim, about), move |scene| {
            let files = if merges { scene.previewed() } else { vec![scene.file()] };
            let versions = files.iter().map(|file| file.shared().version()).collect::<Result<Vec<_>>>()?;
            let work = move |progress: &_| ops::convert::run(&versions, target, progress);
            Ok(Request::job("Converting", work, move |scene, written| {
                Ok(confirm_export(scene, [target.name(), target.extension()], written))
            }))
        })
    };
    let merging = (merged > 1).then_some((Target::Table(Format::Lgr), true));
    let targets = Target::ALL.map(|target| (target, false)).into_iter().chain(merging);
    let page = Choice::new(Text::plain("html").padded(10).and(Role::Dim, "a document for reading"), |scene| {
        Ok(as_document(scene))
    });
    let regex = Choice::new(
        Text::plain("regex").padded(10).and(Role::Dim, "for a registry's system: the names that can be registered"),
        |scene| {
            Ok(confirm_export(scene, ["regex", "regex"], ops::convert::to_regex(&scene.file().shared().version()?)))
        },
    );
    Dialog::fixed("Export", Content::new([], targets.map(choice).chain([page, regex]))).into()
}

fn as_document(scene: &Scene) -> Request {
    let (document, policy) = (scene.file().document().clone(), scene.file().policy());
    let words = scene.tab().words.words().cloned();
    let work = move |_: &_| table_html(&document, policy, words.as_deref());
    Request::job("Writing the document", work, |scene, page| {
        let path = scene.file().path().with_extension("html");
        Ok(write_file("Export as a document".into(), Vec::new(), None, path, page.into_bytes()))
    })
}

/// Offers to write a screen's report, next to the table and named after it and `kind`.
pub fn report(scene: &Scene, kind: &str, page: &Page) -> Result<Request> {
    let forms = [("HTML", "html", page_html(page, &[scene.table()])?), ("Markdown", "md", page_markdown(page))];
    let choice = |(name, extension, text): (&'static str, &str, String)| {
        let path = scene.file().path().with_extension(format!("{kind}.{extension}"));
        Choice::asking(Text::plain(name), move || {
            write_file(format!("The report as {name}"), Vec::new(), None, path.clone(), text.clone().into())
        })
    };
    Ok(Dialog::fixed("Write the report", Content::new([], forms.map(choice))).into())
}

/// Opens the table as a ruleset in a tab of its own, with its rules from `lvt.toml`. Its file stays as it is.
pub fn as_ruleset(scene: &Scene) -> Request {
    let version = scene.file().shared().version();
    let name = scene.file().path().with_extension("xml").display().to_string();
    let work = move |progress: &_| ops::convert::to_ruleset(&version?, &name, progress);
    Request::job("Converting", work, move |_, ruleset| {
        let (name, text) = (ruleset.name().to_owned(), ruleset.document.text().to_owned());
        let report = Request::say("This ruleset is proved to mean the same as the text table. It is not saved yet");
        Ok(Request::All(vec![Request::CloseDialogs, Request::OpenTab(Origin::Unsaved { name, text }), report]))
    })
}
