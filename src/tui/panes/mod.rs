//! The panes of the main screen.

pub mod detail;
pub mod grid;
pub mod grid_view;
pub mod package;
pub mod problems;
pub mod samples;
pub mod source;

/// The panes that can have the focus, in the order that Tab visits them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Pane {
    #[default]
    Table,
    Problems,
    Samples,
    Package,
}

impl Pane {
    pub fn after(self, steps: usize) -> Self {
        [Self::Table, Self::Problems, Self::Samples, Self::Package][(self as usize + steps) % 4]
    }
}
