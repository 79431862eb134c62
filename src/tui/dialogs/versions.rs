//! The baseline, the bump, and reverting a row.

use std::path::Path;

use super::opening::browse;
use super::proposing::changing;
use crate::compare::{self, Comparison};
use crate::error::{Error, Result};
use crate::table::next_version;
use crate::text::date;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Content, Dialog};
use crate::tui::text::Text;
use crate::tui::theme::Role;
use crate::tui::{review, view};
use crate::unicode::display::{glyph, grouped};
use crate::workspace::{Opened, git};

const SHOWN_ROWS: usize = 5;

fn bump_form(app: &mut App, comparison: &Comparison) {
    let mut lines = vec![Text::of(Role::Strong, format!("Since the baseline: {}", comparison.tally()))];
    lines.extend(review::summary(comparison));
    lines.extend(comparison.rows.iter().take(SHOWN_ROWS).map(review::row_line));
    lines.extend(
        (comparison.rows.len() > SHOWN_ROWS)
            .then(|| Text::dim(format!("  … and {} more", grouped(comparison.rows.len() - SHOWN_ROWS)))),
    );
    let build = move |app: &App, values: &[&str]| {
        let date = date::parse_iso(values[1]).ok_or_else(|| Error::new("write the date as YYYY-MM-DD"))?;
        let (change, version) = crate::check::bump(app.tab().table(), Some(values[0]), date);
        let old = app.tab().table().meta.version();
        let remark = if compare::is_higher(Some(&version), old) { "" } else { "  ▲ that is no higher" };
        let line = Text::plain(format!("Bump: {} → {version}", old.unwrap_or("no version"))).and(Role::Warning, remark);
        Ok(Content::new(
            lines.clone(),
            [changing(line, format!("Bumped to version {version}"), move |_| vec![change.clone()])],
        ))
    };
    let next = next_version(app.tab().table().meta.version());
    app.open(Dialog::new("Bump the version", build).field("Version", next).field("Date", date::today().to_string()));
}

pub fn bump(app: &mut App) {
    let tab = app.tab();
    let (old, new, policy) = (tab.baseline().clone(), tab.document().clone(), tab.options.policy);
    app.start_job(
        "Comparing",
        move |progress| Ok(Comparison::of(&old, &new, policy, progress)),
        |app, comparison| {
            bump_form(app, &comparison);
            Ok(())
        },
    );
}

pub fn revert(app: &mut App, entry: &str) -> Result<()> {
    let changes = compare::reverted(entry, app.tab().baseline().table(), app.tab().table());
    match app.tab_mut().change(&changes)? {
        true => app.report_edit(&format!("Reverted {} to the baseline", glyph(entry))),
        false => app.say(format!("{} is as in the baseline", glyph(entry))),
    }
    Ok(())
}

fn load_baseline(app: &mut App, spec: &Path) -> Result<()> {
    if crate::text::file::is_stdin(spec) {
        return Err(Error::new("standard input is the keyboard here"));
    }
    let (spec, overrides) = (spec.to_owned(), app.overrides);
    app.start_job(
        "Reading the baseline",
        move |_| Opened::open(&spec, &overrides),
        |app, opened| {
            app.say(format!("The baseline is now {}", view::short_name(opened.document.name())));
            app.tab_mut().compare_with(opened);
            Ok(())
        },
    );
    Ok(())
}

pub fn baseline(app: &mut App) {
    let path = app.tab().stored.has_file().then(|| app.tab().opened.path.clone());
    // Outside a repository, or without git, there is simply no history to offer.
    let history = move |_: &_| Ok(path.and_then(|path| git::history(&path).ok()).unwrap_or_default());
    app.start_job("Reading the history", history, |app, commits| {
        let build = move |app: &App, values: &[&str]| {
            if !values[0].is_empty() {
                return Ok(Content::new([], browse(values[0], load_baseline)));
            }
            let as_opened = Choice::doing(Text::plain("The table as it was opened"), |app| {
                let document = app.tab().as_opened.clone();
                app.tab_mut().set_baseline(document);
            });
            let choice = |commit: &git::Commit| {
                let spec = format!("{}:{}", commit.id, app.tab().opened.path.display());
                Choice::new(
                    Text::of(Role::Code, &commit.id).and(Role::Text, format!(" {}", commit.summary)),
                    move |app| load_baseline(app, Path::new(&spec)),
                )
            };
            Ok(Content::new([], [as_opened].into_iter().chain(commits.iter().map(choice))))
        };
        app.open(Dialog::new("Baseline", build).field("Another file, or REV:PATH", ""));
        Ok(())
    });
}
