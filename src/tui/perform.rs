//! What each action does.

use super::action::Action;
use super::app::App;
use super::dialogs::{
    adding, exporting, finding, fixing, header, help, labels, linking, opening, saving, versions, zone,
};
use super::panes::grid::Filter;
use super::panes::{Pane, detail};
use crate::error::{Error, Result, bail};
use crate::unicode::display::{excerpt, glyph};

impl App {
    pub fn perform(&mut self, action: Action) -> Result<()> {
        if self.review.is_some() && self.perform_in_review(action)? {
            return Ok(());
        }
        match action {
            Action::Up | Action::Down | Action::Left | Action::Right => self.step(action),
            Action::PageUp | Action::PageDown | Action::First | Action::Last => self.step(action),
            Action::NextPane => self.pane = self.pane.after(1),
            Action::PreviousPane => self.pane = self.pane.after(3),
            Action::Cancel => self.back_out(),
            Action::Edit => self.open_current()?,
            Action::Add if matches!(self.pane, Pane::Samples | Pane::Package) => labels::try_label(self, ""),
            Action::Add if self.tab().shows_source => {
                self.pane = Pane::Table;
                self.tab_mut().edit_new_line();
            }
            Action::Add => adding::add(self, ""),
            Action::AddByName => adding::by_name(self),
            Action::Delete => self.delete()?,
            Action::Undo | Action::Redo => {
                let (is_undo, name) = (action == Action::Undo, action.entry().name);
                if !self.tab_mut().travel(is_undo) {
                    self.say(format!("Nothing to {name}"));
                }
            }
            Action::Select | Action::SelectUp | Action::SelectDown => self.tab_mut().select(action),
            Action::Copy => self.copy()?,
            Action::References => header::references(self),
            Action::Header => header::fields(self),
            Action::Bump => versions::bump(self),
            Action::Format => fixing::lay_out(self),
            Action::Link => linking::link(self, None),
            Action::Unlink => linking::unlink(self)?,
            Action::Prefer => linking::prefer(self)?,
            Action::Suggest => linking::suggest(self)?,
            Action::LookAlikes => linking::look_alikes(self),
            Action::Detail => self.show("Character", detail::lines(self.tab())),
            Action::Fix => fixing::fix(self)?,
            Action::NextProblem | Action::PreviousProblem => {
                if !self.tab_mut().seek_problem(action == Action::NextProblem) {
                    self.say("There are no problems");
                }
            }
            Action::Explain => help::explain(self),
            Action::Find => finding::find(self, ""),
            Action::FindNext => finding::find_next(self)?,
            Action::GoToLine => finding::go_to_line(self),
            Action::Follow => self.follow()?,
            Action::Back => {
                let entry = self.tab_mut().trail.pop().ok_or_else(|| Error::new("there is no jump to go back from"))?;
                self.tab_mut().go_to_entry(&entry);
            }
            Action::Filter => finding::filter(self),
            Action::Source => {
                self.pane = Pane::Table;
                self.tab_mut().switch_view();
            }
            Action::Rules => help::table_rules(self),
            Action::Sample => labels::try_label(self, ""),
            Action::Steps => labels::steps(self)?,
            Action::Expect => labels::expect(self)?,
            Action::Languages => labels::languages(self),
            Action::Policy => labels::policy(self),
            Action::Inspect => labels::inspector(self),
            Action::Zone => zone::open(self),
            Action::Review => self.start_review(),
            Action::Revert => {
                let entry = self.tab().row().ok_or_else(|| Error::new("the cursor is on no row"))?.valid.text.clone();
                versions::revert(self, &entry)?;
            }
            Action::Baseline => versions::baseline(self),
            Action::Save => saving::save(self, saving::Then::Stay),
            Action::SaveAs => saving::save_as(self, saving::Then::Stay),
            Action::Open => opening::open(self),
            Action::New => opening::new(self),
            Action::Examples => opening::examples(self),
            Action::NextTable => self.switch_to(self.current + 1),
            Action::PreviousTable => self.switch_to(self.current + self.tabs.len() - 1),
            Action::Export => exporting::export(self),
            Action::Submit => exporting::submit(self),
            Action::Close => saving::close(self, saving::Then::Close),
            Action::Quit => saving::close(self, saving::Then::Quit),
            Action::Palette => help::palette(self),
            Action::Help => help::keys(self),
            Action::Theme => help::themes(self),
        }
        Ok(())
    }

    fn step(&mut self, action: Action) {
        let tab = &mut self.tabs[self.current];
        match self.pane {
            Pane::Table if tab.shows_source => tab.move_in_source(action),
            Pane::Table => tab.move_in_grid(action),
            Pane::Problems => return tab.move_in_problems(action),
            Pane::Samples => _ = self.samples.list.step(action, tab.samples.len()),
            Pane::Package => self.package.step(action),
        }
        tab.follow_cursor();
    }

    fn back_out(&mut self) {
        let tab = &mut self.tabs[self.current];
        if self.pane != Pane::Table {
            self.pane = Pane::Table;
        } else if !tab.grid.selected.is_empty() {
            tab.grid.selected.clear();
        } else if tab.grid.filter != Filter::All {
            tab.set_filter(Filter::All);
        }
    }

    fn open_current(&mut self) -> Result<()> {
        match self.pane {
            Pane::Table => self.tab_mut().edit_here()?,
            Pane::Problems => {
                let position = self.tab().problems.list.position;
                self.tab_mut().go_to_problem(position);
                self.pane = Pane::Table;
            }
            Pane::Samples if self.tab().samples.is_empty() => labels::try_label(self, ""),
            Pane::Samples => self.pane = Pane::Package,
            Pane::Package => labels::origins(self)?,
        }
        Ok(())
    }

    fn delete(&mut self) -> Result<()> {
        let tab = &mut self.tabs[self.current];
        let report = match self.pane {
            Pane::Table if tab.shows_source => tab.delete_line(tab.source.lines.position),
            Pane::Table => tab.delete_in_grid()?,
            Pane::Samples => return labels::forget(self),
            Pane::Problems | Pane::Package => bail!("there is nothing to delete in this pane"),
        };
        self.report_edit(&report);
        Ok(())
    }

    fn follow(&mut self) -> Result<()> {
        let tab = self.tab();
        let (entry, row) = tab.entry().zip(tab.row()).ok_or_else(|| Error::new("the cursor is on no character"))?;
        let first_variant = || row.links().map(|link| link.text.as_str()).find(|text| *text != entry);
        let target = if entry == row.entry() { first_variant() } else { Some(entry) };
        let target = target.ok_or_else(|| Error::new(format!("{} has no variants", glyph(entry))))?.to_owned();
        if tab.table().row(&target).is_none() {
            bail!("{} has no row of its own", glyph(&target));
        }
        self.tab_mut().leave_trail();
        self.tab_mut().go_to_entry(&target);
        Ok(())
    }

    fn copy(&mut self) -> Result<()> {
        let tab = self.tab();
        let selected: Vec<&str> = tab.grid.selected.iter().map(|entry| entry.as_str()).collect();
        let text = match self.pane {
            Pane::Table if tab.shows_source => Some(tab.document().source().slice(tab.span()).to_owned()),
            Pane::Table if !selected.is_empty() => Some(selected.join(" ")),
            Pane::Table => tab.entry().map(String::from),
            Pane::Problems => tab.problem().map(|problem| problem.finding.message.clone()),
            Pane::Samples => self.sample().map(String::from),
            Pane::Package => self.package.label().map(String::from),
        };
        let text = text.ok_or_else(|| Error::new("there is nothing to copy here"))?;
        self.say(format!("Copied {}  ({} quits)", excerpt(&text, 40), self.keymap.key(Action::Quit)));
        self.copied = Some(text);
        Ok(())
    }
}
