//! Applying a language panel's request, as one step.

use super::browsing::typed_path;
use crate::error::Result;
use crate::format::request::ChangeRequest;
use crate::model::unicode::display::{counted, excerpt};
use crate::ops;
use crate::project::workspace::Edit;
use crate::tui::request::{Choice, Content, Dialog, Request};
use crate::tui::scene::Scene;
use crate::tui::text::Text;

const HINT: &str = "The request's file, or its lines with ; between them, such as 堃; 甯 = 寧. One character is added, and several are linked.";

fn read(scene: &Scene, typed: &str) -> Result<ChangeRequest> {
    let path = typed_path(typed);
    if path.is_file() {
        ops::apply::read(&scene.workspace.overrides, &path, scene.file().opened())
    } else {
        Ok(ChangeRequest::of_lines(&typed.replace([';', '；'], "\n"), scene.table()))
    }
}

fn try_out(scene: &Scene, typed: &str, source: String) -> Result<Request> {
    let (table, request) = (scene.file().shared().clone(), read(scene, typed)?);
    let report = format!("Applied {}", excerpt(&source, 40));
    Ok(Request::job(
        "Applying",
        move |_| ops::apply::run(&table, request, &source),
        move |_, applied| {
            let (text, lines) = (applied.document.text().to_owned(), applied.lines());
            let line =
                |line: &String| if line.starts_with("Not applied") { Text::warning(line) } else { Text::plain(line) };
            let title = match applied.unread.len() {
                0 => "Apply".into(),
                count => format!("Apply all but {}", counted(count, "line")),
            };
            let apply = Choice::asking(Text::plain(title), move || {
                Request::CloseDialogs.and(Request::Edit(Edit::Text(text.clone()), report.clone()))
            });
            Ok(Dialog::fixed("The request", Content::new(lines.iter().map(line), [apply, Choice::cancel("Back")]))
                .into())
        },
    ))
}

pub fn open() -> Request {
    let build = |_: &Scene, values: &[&str]| {
        let [request, source] = [values[0], values[1]].map(String::from);
        if request.is_empty() {
            return Ok(Content::hint(HINT));
        } else if source.is_empty() {
            return Ok(Content::hint(
                "Next, the source that the new rows and variants will cite, such as the request's name and date.",
            ));
        }
        let see = Choice::new(Text::plain("See what it does"), move |scene| try_out(scene, &request, source.clone()));
        Ok(Content::new([], [see.keeping_dialog()]))
    };
    Dialog::form("Apply a request", build).field("Request", "").field("Source", "").into()
}
