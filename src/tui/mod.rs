//! The workbench: state (`app`, `tab`), one table of actions (`action`, `perform`), and a view of the state (`view`).

mod action;
mod app;
mod canvas;
mod dialog;
mod dialogs;
mod editing;
mod input;
mod job;
mod keymap;
mod panes;
mod perform;
mod review;
mod scroll;
mod storing;
mod tab;
mod terminal;
mod text;
mod theme;
mod view;

pub use app::Launch;
pub use tab::Tab;
pub use terminal::run;

#[cfg(test)]
mod tests;
