//! The workbench. Components show a [`scene::Scene`] and return a [`request::Request`]; only the [`app::App`] carries one out.

mod action;
mod app;
mod bursts;
mod canvas;
mod dialog_view;
mod dialogs;
mod field;
mod focus;
mod glossary;
mod graphics;
mod input;
mod job;
mod keymap;
mod later;
mod loupe;
mod marks;
mod painter;
mod panes;
mod perform;
mod preview;
mod request;
mod review;
mod scene;
mod scroll;
mod tab;
mod terminal;
mod text;
mod theme;
mod trying;
mod view;
mod wording;
mod words;
mod zone_edit;

pub use app::Launch;
pub use terminal::run;

#[cfg(test)]
mod tests;
