//! A ruleset's description.

use crate::error::{Result, bail};
use crate::model::table::{Change, MetaChange};
use crate::project::workspace::Edit;
use crate::tui::request::{Dialog, Prose, Request};
use crate::tui::scene::Scene;

fn keep(lines: Vec<String>) -> Request {
    Request::Edit(Edit::Changes(vec![Change::Meta(MetaChange::Description(lines))]), "Changed the description".into())
}

pub fn open(scene: &Scene) -> Result<Request> {
    let table = scene.table();
    if !table.holds_rules() {
        bail!("only a ruleset has a description; a text table has comments, which the source view edits");
    }
    let title = if table.meta.is_prose_html { "Description, in HTML" } else { "Description" };
    Ok(Dialog::editor(title, Prose { lines: table.meta.prose.clone(), keep }).into())
}
